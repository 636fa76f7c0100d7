"""One track of a design, with what was measured on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import DesignError, InputError, refusal, suggest
from cadgen.core.findings import Finding, FindingType, note
from cadgen.core.notation import format_length, quoted
from cadgen.core.units import unit_name, unit_size
from cadgen.geometry.arcs import Array
from cadgen.kinds.registry import SolvedDesign
from cadgen.measuring.ball import ball_of, given_diameter
from cadgen.measuring.codes import TOO_FEW_POINTS
from cadgen.measuring.gauge import from_the_tip, gauge_doubts
from cadgen.measuring.inputs.drawings.read import read_drawing
from cadgen.measuring.inputs.measured import Measured, Outlines
from cadgen.measuring.inputs.options import Options
from cadgen.measuring.inputs.tables import read_table
from cadgen.measuring.inputs.target import Target
from cadgen.measuring.rings import BoreCircle, sides_of, without_the_bore
from cadgen.reading.quantities import parse_quantity
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.source import Source

BOTH_WALLS = FindingType(
    "both-walls",
    "note",
    meaning="That the points include the bore or both walls, and what those measure.",
    action="",
)


SIDES = {"inner": -1, "centre": 0, "outer": 1}
WALLS = {side: wall for wall, side in SIDES.items()}
_FEWEST = 24
_EXACT = 0.0015
"""A drawing whose resolution is finer than this, in mm, is exact."""
_COARSEST = 5.0
"""The largest `--uncertainty`, in mm."""


@dataclass(frozen=True)
class MeasuringRequest:
    """What the user asks of `copy` or `inspect`. `reading` holds the keys of `Options`."""

    path: Path
    track: str | None
    wall: str | None
    probe: float | str | None
    uncertainty: float | str | None
    reading: Mapping[str, Any]


@dataclass(frozen=True)
class MeasuredTrack:
    """Points are seen from the front, about the bore's axis. Lengths are mm."""

    solved: SolvedDesign
    disk: Disk
    track: Track
    path: Path
    measured: Measured
    wall: str
    probe: float
    probe_given: bool
    sides: Array
    """For each value, its wall's entry in `SIDES`."""
    uncertainty: float | None
    """Of the measurements, if the user states it."""
    ball_uncertainty: float | None
    """Of the ball's radius, if the bore has shown it."""
    bore: BoreCircle | None

    @property
    def wall_distance(self) -> float:
        """How far the measured points of a wall lie from the pitch curve."""
        return self.track.half_width - self.probe / 2

    @property
    def is_exact(self) -> bool:
        """Whether the measurements are a drawing's own curves, which have neither noise nor wear."""
        return self.measured.outlines is not None and self.measured.resolution < _EXACT

    def mirrored(self) -> "MeasuredTrack":
        """Gives the same measurements with their angles running the other way."""
        return replace(self, measured=_mirrored(self.measured))

    def read_with_a_tip(self, ball: float) -> "MeasuredTrack":
        """Gives the same measurements as `--reading tip` takes them."""
        return replace(self, measured=from_the_tip(self.measured, self.sides, ball, self.path), probe=ball)


def widest_gap(angle: Array) -> tuple[float, float]:
    """Gives the start and the size of the widest gap between angles, in degrees."""
    ordered = np.sort(angle % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float(ordered[gaps.argmax()]), float(gaps.max())


def _track(opened: SolvedDesign, inquiry: MeasuringRequest) -> tuple[Disk, Track]:
    disk: Disk | None = getattr(opened.solution, "cam", None)
    if disk is None and opened.design.kind not in ("disk", "carriage-drive"):
        raise InputError(f"{opened.path}: this design has no cam. Name one that has.")
    names = [track.name for track in getattr(opened.design, "track", ())] or ["cam"]
    # A probing program and a worksheet name their track in the name of their file.
    named = [each for each in names if inquiry.path.stem.endswith((f"-{each}-probe", f"-{each}-readings"))]
    name = inquiry.track or (max(named, key=len) if named else None)
    if name not in names and (name is not None or len(names) > 1):
        problem = "name the track with --track" if name is None else f"there is no track {quoted(name)}"
        raise InputError(f"{opened.path}: {problem}. {suggest(name or '', names)}")
    track = next((each for each in (disk.tracks if disk else ()) if each.name == (name or names[0])), None)
    if disk is None or track is None:
        raise DesignError(opened.findings)
    return disk, track


def _given_wall(wall: str | None, track: Track) -> str | None:
    wall = "centre" if wall == "center" else wall
    if wall is not None and wall not in (
        walls := ("inner", "centre") if track.is_plate else (*SIDES, "both")
    ):
        plate = "A plate cam's rim is its inner wall. " if track.is_plate else ""
        raise InputError(f"{quoted(str(wall))} is no wall of this track. {plate}{suggest(str(wall), walls)}")
    return wall or ("inner" if track.is_plate else None)


def _given_uncertainty(given: float | str | None) -> float | None:
    if given is None:
        return None
    try:
        text = f"{given} {unit_name()}" if isinstance(given, str) and given[-1:].isdigit() else given
        uncertainty = parse_quantity(text, "mm") if isinstance(text, str) else float(text)
    except ValueError as problem:
        raise InputError(f"--uncertainty {problem}.") from None
    if not (math.isfinite(uncertainty) and 0 <= uncertainty <= _COARSEST):
        raise InputError(
            f"--uncertainty must be from 0 to {format_length(_COARSEST)}, not {format_length(uncertainty)}."
        )
    return uncertainty


def _options(inquiry: MeasuringRequest) -> Options:
    keys = {key: value for key, value in inquiry.reading.items() if value is not None}
    for key in sorted(keys.keys() & {"downwards", "values", "outliers"}):
        raise InputError(
            f"{key} is a key of a design's table, and no option. For what a gauge read, give reading."
        )
    source = Source.of({"file": "", **keys})
    # Bare lengths are in the design's unit, whatever the file's is.
    lengths = {
        key: keys[key] * unit_size() for key in ("zero", "drift") if isinstance(keys.get(key), float | int)
    }
    return replace(source, path=Path("the options")).validate(Options).model_copy(update=lengths)


def _mirrored(measured: Measured) -> Measured:
    if measured.kind == "travel":
        return replace(measured, turn=-measured.turn % 360)
    if outlines := measured.outlines:
        bore = None if outlines.bore is None else outlines.bore.conj()
        outlines = Outlines(
            [each.conj() for each in outlines.walls], bore, [each.conj() for each in outlines.left_out]
        )
    return replace(measured, values=measured.values.conj(), outlines=outlines)


def _read(inquiry: MeasuringRequest, disk: Disk, track: Track, wall: str | None) -> Measured:
    options, path = _options(inquiry), inquiry.path
    measured = read_drawing(path, options, disk, track, wall or "both")
    if measured is None:
        if options.layer:
            raise InputError(f"{path}: this is a table, which has no layers. Leave out --layer.")
        measured = read_table(Target(path, options, disk, track, SIDES.get(wall or "", 0)))
    if options.clockwise is not None:
        measured = replace(_mirrored(measured) if options.clockwise else measured, direction="stated")
    if options.zero and measured.kind != "travel":
        raise InputError(f"{path}: --zero is for lifts against angles, and these are not. Leave it out.")
    if options.drift and measured.kind != "travel" and not measured.is_polar:
        raise InputError(f"{path}: --drift is for readings against angles, and these are not. Leave it out.")
    return replace(
        measured, reading_stated=options.reading is not None, drift_stated=options.drift is not None
    )


def _which_wall(path: Path, doubt: str) -> InputError:
    answers = {
        "inner": "if it is the wall nearer to the bore",
        "outer": "if it is the other",
        "centre": "if it is the path of the roller's centre",
    }
    return Question(path, doubt, "wall", answers, OPTIONS).refusal()


def _walls(
    measured: Measured, track: Track, wall: str | None, probe: float, path: Path
) -> tuple[str, Array, list[Finding]]:
    """Gives the wall, each value's side, and what is to be said of them."""
    count = len(measured.values)
    if measured.kind == "travel" or measured.reading != "radius":
        return wall or "centre", np.zeros(count, int), []
    if measured.kind == "points" and not track.is_plate:
        sides = sides_of(measured.values, max(track.spec.width - probe, 0))
        if sides is not None:
            said = note(BOTH_WALLS, f"{path.name} has points on both walls of the groove. All are used.")
            return "both", sides, [said] if wall not in (None, "both") else []
        if wall == "both":
            return wall, np.zeros(count, int), []
    if wall is None or wall == "both":
        raise _which_wall(path, "it holds one wall of the groove, and does not say which.")
    return wall, np.full(count, SIDES[wall]), []


def _check_ball_applies(measured: Measured, track: Track, probe: float | None, path: Path) -> None:
    if (
        not probe
        or abs(probe - track.spec.roller) < 0.01
        or (measured.kind != "travel" and measured.reading == "radius")
    ):
        return
    if measured.reading == "worksheet":
        raise InputError(f"{path}: a caliper has no ball. Leave out --probe.")
    if measured.kind == "travel":
        raise InputError(
            f"{path}: lifts are taken as the travel of the design's own follower, not of a ball of "
            f"{format_length(probe)}. Leave out --probe if the gauge read the follower. Otherwise add the "
            "ball's "
            'distance from the axis to each reading, and head the column "radius".'
        )


def read_measured_track(opened: SolvedDesign, inquiry: MeasuringRequest) -> MeasuredTrack:
    """Reads the measurements, and settles their track, their wall, their axis and their ball."""
    disk, track = _track(opened, inquiry)
    path, wall = inquiry.path, _given_wall(inquiry.wall, track)
    given, uncertainty = given_diameter(inquiry.probe, track), _given_uncertainty(inquiry.uncertainty)
    measured, bore = _read(inquiry, disk, track, wall), None
    _check_ball_applies(measured, track, given, path)
    if measured.kind == "points" and measured.outlines is None:
        points, bore = without_the_bore(measured.values, disk.body)
        if bore:
            measured = replace(measured, values=points, centre_uncertainty=bore.centre_uncertainty)
    if len(measured.values) < (1 if measured.kind == "dwells" else _FEWEST):
        raise refusal(
            TOO_FEW_POINTS,
            f"{path.name} has {len(measured.values)} points. Measure at least {_FEWEST}, and 8 for each "
            "step.",
        )
    ball = ball_of(
        0.0 if wall == "centre" and given is None and not bore else given, measured, bore, disk, path
    )
    wall, sides, said = _walls(measured, track, wall, ball.diameter, path)
    if inquiry.reading.get("reading") == "tip":
        measured = from_the_tip(measured, sides, ball.diameter, path)
    said += gauge_doubts(measured, sides, ball.diameter, disk, track, path)
    measured = replace(measured, findings=[*measured.findings, *ball.findings, *said])
    if measured.kind == "points" and track.spec.face == "back":
        measured = _mirrored(measured)
    return MeasuredTrack(
        solved=opened,
        disk=disk,
        track=track,
        path=path,
        measured=measured,
        wall=wall,
        probe=ball.diameter,
        probe_given=given is not None,
        sides=sides,
        uncertainty=uncertainty,
        ball_uncertainty=ball.uncertainty,
        bore=bore,
    )
