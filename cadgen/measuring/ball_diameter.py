"""Determines the diameter of the probe's ball, from `--probe` and from the measured bore."""

import math
from pathlib import Path
from typing import NamedTuple

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, Place, note, warning
from cadgen.core.notation import format_bare_length, format_length, format_number
from cadgen.core.units import INCH, unit_name
from cadgen.kinds.cam_schema import CamKindDesign
from cadgen.machining.schema import ProbingSpec
from cadgen.measuring.bore_and_walls import BoreCircle
from cadgen.measuring.codes import BORE_DIFFERS, PROBE_IN_DOUBT
from cadgen.measuring.inputs.measurements import Measurements
from cadgen.reading.quantities import parse_quantity
from cadgen.standards import fits

BORE_MEASURED = FindingType(
    "bore-measured",
    "note",
    meaning="The file includes points in the bore. They give the cam's axis, and the bore's size agrees "
    "with the design and the probe's ball.",
    action="Nothing. The wall's points are measured from this axis.",
)

SAME_AS_ROLLER = 0.01
"""A ball within this many mm of the roller's diameter stands for the roller. It allows for rounding."""
_PRETRAVEL = 0.1
"""A probe deflects before it trips, so its ball may seem smaller than it is by this much, in mm."""
_MAX_BORE_ERROR = 0.8
"""A bore that differs by more than this, in mm, is not worn: it was probed with another ball."""
_INCH_SIZE_TOLERANCE = 0.03
"""A ball within this many mm of a multiple of 1/32 inch is an inch size. A 3 mm ball is not."""
_BORE = Place(("disk", "bore"))


class Ball(NamedTuple):
    """Holds the ball that the points are taken to be the centres of. Lengths are in mm."""

    diameter: float
    uncertainty: float | None = None
    """This is the uncertainty of the ball's radius, or None if no bore was measured."""
    findings: tuple[Finding, ...] = ()


def probe_flag(diameter: float) -> str:
    """Returns the `--probe` flag for a diameter in mm. In a design in inches, the flag states its unit."""
    if unit_name() == "mm":
        return f"--probe {format_number(diameter, 2)}"
    inches = round(32 * diameter / INCH) / 32
    if inches and abs(inches * INCH - diameter) < _INCH_SIZE_TOLERANCE:
        return f"--probe {format_number(inches, 5)}in"
    return f"--probe {format_number(diameter, 2)}mm"


def given_diameter(given: float | str | None, track: Track) -> float | None:
    """Returns the value of `--probe` in mm, or None if it was not given.

    Text without a unit is in the design's unit. A number, as Python callers pass it, is in mm.

    Raises:
        InputError: If the value is not a length, or the ball is too large for the track.
    """
    if given is None:
        return None
    text = given.strip() if isinstance(given, str) else ""
    has_no_unit = text[-1:].isdigit()
    try:
        if text:
            diameter = float(parse_quantity(f"{text} {unit_name()}" if has_no_unit else text, "mm") or 0)
        else:
            diameter = float(given or 0)
    except ValueError as problem:
        raise InputError(f"The probe's diameter {problem}.") from None
    is_roller = abs(diameter - track.spec.roller) <= SAME_AS_ROLLER
    if unit_name() == "in" and has_no_unit and diameter >= INCH and not is_roller:
        raise InputError(
            f"--probe {text} is a ball of {text} inches, since the design is in inches. Write "
            f"--probe {text}mm if it is in mm."
        )
    if track.is_plate:
        part, maximum = "cam", max(track.radii[0] - track.half_width, track.spec.roller)
    else:
        part, maximum = "groove", track.spec.width
    if not (math.isfinite(diameter) and 0 <= diameter <= maximum):
        raise InputError(
            f"The probe's diameter must be from 0 to {format_length(maximum)} for this {part}, not "
            f"{format_length(diameter)}. Correct --probe, and write its unit: 3mm or 0.125in."
        )
    return diameter


def _describe_bore(bore: BoreCircle, ball: float) -> str:
    """Returns the start of a message on the bore's axis and size. It lacks the last full stop."""
    outliers = (
        f" (without {bore.excluded_count} of its points that are off its circle)"
        if bore.excluded_count
        else ""
    )
    opening = f"With a ball of {format_length(ball)} it" if ball else "It"
    return (
        f"The bore was measured too{outliers}, and gives the axis at X{format_bare_length(bore.centre.real)} "
        f"Y{format_bare_length(bore.centre.imag)}. {opening} measures {format_length(bore.diameter + ball)}"
    )


def _ball_from_bore(given: float | None, usual: tuple[float, ...], bore: BoreCircle, disk: Disk) -> Ball:
    """Checks a given ball against the bore, or else chooses one. `usual` has the likeliest diameter first."""
    upper, lower = fits.deviations(disk.body.bore, disk.design.drawing.bore_fit)
    # This ball would put the bore in the middle of its tolerance.
    implied = disk.body.bore + (upper + lower) / 2 - bore.diameter
    if given is not None:
        diameter = expected = given or 0.0
    elif matching := [size for size in usual if abs(implied - size) < _MAX_BORE_ERROR]:
        diameter = expected = matching[0]
    else:
        diameter, expected = max(implied, 0.0), usual[0]
    message = _describe_bore(bore, expected)
    uncertainty = (abs(implied - diameter) + (upper - lower) / 2) / 2 if diameter else 0.0
    if abs(implied - expected) <= _PRETRAVEL + upper - lower:
        return Ball(diameter, uncertainty, (note(BORE_MEASURED, f"{message}.", place=_BORE),))
    message += f", where the design has {format_length(disk.body.bore)}."
    if not expected and implied < _MAX_BORE_ERROR:
        message += " Check disk.bore and the scale of the measuring machine."
        return Ball(0.0, 0.0, (warning(BORE_DIFFERS, message, place=_BORE),))
    message += (
        f" Use {probe_flag(max(implied, 0))} if the bore has the design's size. Otherwise the bore is worn, "
        "or disk.bore or the scale of the measuring machine is wrong."
    )
    uncertainty = max(uncertainty, abs(implied - expected) / 2)
    return Ball(diameter, uncertainty, (warning(PROBE_IN_DOUBT, message, place=_BORE),))


def ball_of(
    given: float | None, measured: Measurements, bore: BoreCircle | None, disk: Disk, path: Path
) -> Ball:
    """Returns the ball to use: the `given` one, or else the one that the bore shows or the design names."""
    probing = disk.design.probing if isinstance(disk.design, CamKindDesign) else ProbingSpec()
    stylus = probing.stylus
    if bore is not None:
        usual = (stylus,) if measured.from_a_probe else (0.0, stylus)
        return _ball_from_bore(given, usual, bore, disk)
    if given is not None or not measured.from_a_probe:
        return Ball(given or 0.0)
    message = (
        f"{path.name} is a probe's log, so its points are the centres of the probe's ball. The ball is "
        f"assumed to be the design's stylus. Use {probe_flag(stylus)} if that is right, or --probe 0 if the "
        "points are on the wall."
    )
    return Ball(stylus, None, (warning(PROBE_IN_DOUBT, message, place=Place(("probing", "stylus"))),))
