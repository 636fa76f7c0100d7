"""The probe's ball: its diameter as the user gives it, and as the bore shows it."""

import math
from pathlib import Path
from typing import NamedTuple

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length, format_number
from cadgen.core.units import INCH, unit_name
from cadgen.measuring.codes import BORE_DIFFERS, PROBE_IN_DOUBT
from cadgen.measuring.inputs.measured import Measured
from cadgen.measuring.rings import BoreCircle
from cadgen.reading.quantities import parse_quantity
from cadgen.standards import fits

BORE_MEASURED = FindingType(
    "bore-measured",
    "note",
    meaning="That the points include the bore or both walls, and what those measure.",
    action="",
)


_PRETRAVEL = 0.1
"""A probe bends before it trips, so its ball may seem smaller than it is by this much, in mm."""
_ANOTHER_BALL = 0.8
"""A bore that is further off than this, in mm, is not worn: it was probed with another ball."""


class Ball(NamedTuple):
    diameter: float
    uncertainty: float | None = None
    """Of its radius, if the bore has shown it."""
    findings: tuple[Finding, ...] = ()


def probe_flag(diameter: float) -> str:
    """Gives the flag for a ball, with its unit if the design is in inches."""
    inches = round(32 * diameter / INCH) / 32
    if unit_name() == "in" and inches and abs(inches * INCH - diameter) < 0.03:
        return f"--probe {format_number(inches, 5)}in"
    return f"--probe {format_number(diameter, 2)}{'' if unit_name() == 'mm' else 'mm'}"


def given_diameter(given: float | str | None, track: Track) -> float | None:
    """Reads `--probe`, in which a bare number is in the design's unit. From Python, a number is in mm."""
    if given is None:
        return None
    text = given.strip() if isinstance(given, str) else ""
    try:
        diameter = (
            parse_quantity(f"{text} {unit_name()}" if text[-1:].isdigit() else text, "mm") if text else given
        )
        diameter = float(diameter or 0)
    except ValueError as problem:
        raise InputError(f"The probe's diameter {problem}.") from None
    largest = (
        max(track.radii[0] - track.half_width, track.spec.roller) if track.is_plate else track.spec.width
    )
    in_inches = unit_name() == "in" and text[-1:].isdigit()
    if in_inches and diameter >= 25.4 and abs(diameter - track.spec.roller) > 0.01:
        raise InputError(
            f"--probe {text} is a ball of {text} inches, since the design is in inches. Write "
            f"--probe {text}mm if it is in mm."
        )
    if not (math.isfinite(diameter) and 0 <= diameter <= largest):
        what = "cam" if track.is_plate else "groove"
        raise InputError(
            f"The probe's diameter must be from 0 to {format_length(largest)} for this {what}, not "
            f"{format_length(diameter)}. Correct --probe, and write its unit: 3mm or 0.125in."
        )
    return diameter


def ball_of(given: float | None, measured: Measured, bore: BoreCircle | None, disk: Disk, path: Path) -> Ball:
    """Settles the ball's diameter. With none given, a probed bore shows it."""
    probing = getattr(disk.design, "probing", None)
    stylus = probing.stylus if probing else 3.0
    if bore is None:
        if given is not None or not measured.from_a_probe:
            return Ball(given or 0.0)
        message = (
            f"{path.name} is a probe's log, whose points are the centres of its ball. That is taken to be "
            f"the design's stylus. Give its diameter: {probe_flag(stylus)} if that is right, or --probe 0 if "
            "the points are on the wall."
        )
        return Ball(stylus, None, (warning(PROBE_IN_DOUBT, message),))
    upper, lower = fits.deviations(disk.body.bore, disk.design.drawing.bore_fit)
    shown = disk.body.bore + (upper + lower) / 2 - bore.diameter
    diameter = taken = given or 0.0
    if given is None:
        likely = (stylus,) if measured.from_a_probe else (0.0, stylus)
        near = [each for each in likely if abs(shown - each) < _ANOTHER_BALL]
        diameter, taken = (near[0], near[0]) if near else (max(shown, 0.0), likely[0])
    left_out = f", without {bore.left_out} of its points that are off its circle" if bore.left_out else ""
    ball = f"With a ball of {format_length(taken)} it" if taken else "It"
    found = (
        f"The bore was measured too{left_out}, and gives the axis at X{format_bare_length(bore.centre.real)} "
        f"Y{format_bare_length(bore.centre.imag)}. {ball} measures {format_length(bore.diameter + taken)}"
    )
    uncertainty = (abs(shown - diameter) + (upper - lower) / 2) / 2 if diameter else 0.0
    if abs(shown - taken) <= _PRETRAVEL + upper - lower:
        return Ball(diameter, uncertainty, (note(BORE_MEASURED, f"{found}."),))
    found += f", where the design has {format_length(disk.body.bore)}."
    if not taken and shown < _ANOTHER_BALL:
        return Ball(0.0, 0.0, (warning(BORE_DIFFERS, f"{found} Check disk.bore, and the machine's scale."),))
    cure = (
        f"Use {probe_flag(max(shown, 0))} if the bore is to size. Otherwise it is worn, or the design's bore "
        "or the machine's scale is wrong."
    )
    uncertainty = max(uncertainty, abs(shown - taken) / 2)
    return Ball(diameter, uncertainty, (warning(PROBE_IN_DOUBT, f"{found} {cure}"),))
