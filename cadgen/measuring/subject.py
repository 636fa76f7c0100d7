"""One track of a design, with what was measured on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import DesignError, InputError, refusal, suggest
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import dim, num, quoted
from cadgen.core.units import INCH, unit
from cadgen.geometry.arcs import Array
from cadgen.kinds.registry import Opened
from cadgen.measuring.inputs.drawings import read_drawing
from cadgen.measuring.inputs.measured import Measured
from cadgen.measuring.inputs.options import Options
from cadgen.measuring.inputs.tables import read_table
from cadgen.reading.quantities import parse_quantity
from cadgen.reading.source import Source

SIDES = {"inner": -1, "centre": 0, "outer": 1}
_FEWEST = 24


@dataclass(frozen=True)
class Subject:
    """Points are seen from the front."""

    opened: Opened
    disk: Disk
    track: Track
    path: Path
    measured: Measured
    wall: str
    probe: float

    def offset(self, wall: str) -> float:
        """How far outside the centre profile the measured points of a wall lie."""
        return SIDES[wall] * (self.track.half_width - self.probe / 2)


def widest_gap(angle: Array) -> tuple[float, float]:
    """Its start and its size, in degrees."""
    ordered = np.sort(angle % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float(ordered[gaps.argmax()]), float(gaps.max())


def _track(opened: Opened, name: str | None) -> tuple[Disk, Track]:
    disk: Disk | None = getattr(opened.solution, "cam", None)
    if disk is None and opened.design.kind not in ("disk", "carriage-drive"):
        raise InputError(f"{opened.path}: this design has no cam. Name one that has.")
    names = [track.name for track in getattr(opened.design, "track", ())] or ["cam"]
    if name not in names and (name is not None or len(names) > 1):
        problem = "name the track with --track" if name is None else f"there is no track {quoted(name)}"
        raise InputError(f"{opened.path}: {problem}. {suggest(name or '', names)}")
    track = next((each for each in (disk.tracks if disk else ()) if each.name == (name or names[0])), None)
    if disk is None or track is None:
        raise DesignError(opened.findings)
    return disk, track


def _read(path: Path, disk: Disk, track: Track, wall: str, keys: dict[str, Any]) -> Measured:
    options = Source(
        Path("the options"), "", {"file": "", **{k: v for k, v in keys.items() if v is not None}}
    )
    spec = options.validate(Options)
    return read_drawing(path, spec, disk, track, wall) or read_table(path, spec, disk.body.bore)


def _in_mm(measured: Measured, path: Path, track: Track, bore: float) -> Measured:
    """Points that cannot be in the unit that they were read in are in the other."""
    radius, size = float(np.median(np.abs(measured.values))), max(track.least_radius, bore)
    factor = INCH if radius < bore / 2 else 1 / INCH if radius > 8 * size else 1
    if factor == 1 or not bore / 2 < radius * factor < 8 * size:
        return measured
    taken = "inches" if factor > 1 else "mm"
    message = (
        f"{path.name}: its numbers are taken for {taken}, since in {unit()} the cam's radius would be "
        f"{dim(radius)}."
    )
    return replace(
        measured, values=measured.values * factor, findings=[*measured.findings, note("units-taken", message)]
    )


def _check_ball(track: Track, wall: str, probe: float) -> None:
    if wall not in (walls := ("inner", "centre") if track.is_plate else (*SIDES, "both")):
        plate = "A plate cam's rim is its inner wall. " if track.is_plate else ""
        raise InputError(f"{quoted(str(wall))} is no wall of this track. {plate}{suggest(str(wall), walls)}")
    most = 100 if track.is_plate else track.spec.width
    if not (math.isfinite(probe) and 0 <= probe <= most):
        raise InputError(f"The probe's diameter must be from 0 to {dim(most)}, not {dim(probe)}.")


def subject_of(
    opened: Opened, path: Path, name: str | None, wall: str, ball: float | str | None, keys: dict[str, Any]
) -> Subject:
    """`keys` say how a table is to be read."""
    disk, track = _track(opened, name)
    wall = "centre" if wall == "center" else wall
    try:
        # On the command line, a bare number is in the design's unit.
        ball = f"{ball} {unit()}" if isinstance(ball, str) and ball[-1:].isdigit() else ball
        probe = parse_quantity(ball, "mm") if isinstance(ball, str) else float(ball or 0)
    except ValueError as problem:
        raise InputError(f"The probe's diameter {problem}.") from None
    _check_ball(track, wall, probe)
    measured = _read(path, disk, track, wall, keys)
    if len(measured.values) < (1 if measured.kind == "dwells" else _FEWEST):
        raise refusal(
            "too-few-points",
            f"{path.name} has {len(measured.values)} points. Measure at least {_FEWEST}, and 8 for each "
            "step.",
        )
    if measured.kind == "points" or (
        measured.kind == "dwells" and measured.values.min() > np.ptp(measured.values)
    ):
        measured = measured if keys.get("units") else _in_mm(measured, path, track, disk.body.bore)
    findings: Sequence[Finding] = measured.findings
    if measured.from_a_probe and not probe and wall != "centre":
        message = (
            f"{path.name} is a probe's log, whose points are the centres of its ball. Give its diameter "
            "with --probe."
        )
        findings = [*findings, warning("probe-in-doubt", message)]
    values = (
        measured.values.conj() if measured.kind == "points" and track.spec.face == "back" else measured.values
    )
    return Subject(
        opened, disk, track, path, replace(measured, values=values, findings=findings), wall, probe
    )


def check_coverage(subject: Subject) -> None:
    """A copy needs the whole turn."""
    measured = subject.measured
    seen = subject.track.seen_point(measured.values)
    start, gap = widest_gap(measured.turn if measured.kind == "travel" else np.angle(seen, deg=True))
    if gap > min(max(8, 12 * 360 / len(measured.values)), 46):
        raise refusal(
            "missing-sector",
            f"{subject.path.name} has no points from {num(start, 1)}° to {num((start + gap) % 360, 1)}°. "
            "Measure "
            "that sector too, and check that 0, 0 is on the bore's axis.",
        )
