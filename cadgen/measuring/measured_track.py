"""Reads a file of measurements, and pairs it with the track of the design that it was taken on."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import InputError, refusal
from cadgen.core.findings import Finding, FindingType, note
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array
from cadgen.kinds.registry import SolvedDesign
from cadgen.measuring.ball_diameter import SAME_AS_ROLLER, ball_of, given_diameter
from cadgen.measuring.bore_and_walls import BoreCircle, sides_of, without_the_bore
from cadgen.measuring.codes import TOO_FEW_POINTS
from cadgen.measuring.gauge_radii import gauge_questions, tip_readings_to_centres
from cadgen.measuring.inputs.drawings.read import read_drawing
from cadgen.measuring.inputs.measurements import Measurements, Outlines
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.measuring.inputs.tables import read_table
from cadgen.measuring.request import (
    MeasuringRequest,
    given_uncertainty,
    given_wall,
    reading_options,
    requested_track,
    track_place,
)
from cadgen.reading.questions import OPTIONS, Question

BOTH_WALLS = FindingType(
    "both-walls",
    "note",
    meaning="The file has points on both walls of the groove, although `--wall` names only one.",
    action="Nothing. The points of both walls are used, so you can leave out `--wall`.",
)

SIDES = {"inner": -1, "centre": 0, "outer": 1}
"""This gives each wall's side of the pitch curve, along the outward normal."""
WALLS = {side: wall for wall, side in SIDES.items()}
MIN_POINTS_PER_STEP = 8
"""The user is asked for this many points in each step, which is twice what a search for steps needs."""
_MIN_POINTS = 24
"""Fewer points than this, one in 15°, show neither a cam's shape nor their own noise."""
_EXACT_RESOLUTION = 0.0015
"""A drawing with a finer resolution than this, in mm, is exact. A scan or a rough polyline is coarser."""


@dataclass(frozen=True)
class MeasuredTrack:
    """Holds one track of a design, together with its measurements.

    Points are seen from the front, with the bore's axis as their origin. Lengths are in mm.
    """

    solved: SolvedDesign
    disk: Disk
    track: Track
    path: Path
    """This is the file of measurements."""
    measured: Measurements
    wall: str
    """This is a key of `SIDES`, or "both"."""
    probe: float
    """The points are the centres of a ball of this diameter. It is 0 if they are on the wall."""
    probe_given: bool
    sides: Array
    """For each measured value, this holds its wall's entry in `SIDES`."""
    uncertainty: float | None
    """This is the uncertainty of the measurements, if the user states it."""
    ball_uncertainty: float | None
    """This is the uncertainty of the ball's radius, if a measured bore has checked the ball."""
    bore: BoreCircle | None

    @property
    def wall_distance(self) -> float:
        """Returns the distance from the pitch curve to the measured points of a wall."""
        return self.track.half_width - self.probe / 2

    @property
    def is_exact(self) -> bool:
        """Tells whether the measurements are a drawing's own curves, which have neither noise nor wear."""
        return self.measured.outlines is not None and self.measured.resolution < _EXACT_RESOLUTION

    def mirrored(self) -> "MeasuredTrack":
        """Returns the same measurements with their angles running the other way."""
        return replace(self, measured=_mirrored(self.measured))

    def read_with_a_tip(self, ball: float) -> "MeasuredTrack":
        """Returns the measurements as `--reading tip` reads them, for a ball of this diameter."""
        centres = tip_readings_to_centres(self.measured, self.sides, ball, self.path)
        return replace(self, measured=centres, probe=ball)


def widest_gap(angle: Array) -> tuple[float, float]:
    """Returns the start and the size of the widest gap between angles, all in degrees."""
    ordered = np.sort(angle % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float(ordered[gaps.argmax()]), float(gaps.max())


def _mirrored(measured: Measurements) -> Measurements:
    """Reverses the direction of all angles, which mirrors points in the X axis."""
    if measured.kind == "travel":
        return replace(measured, turn=-measured.turn % 360, is_backwards=not measured.is_backwards)
    if outlines := measured.outlines:
        bore = None if outlines.bore is None else outlines.bore.conj()
        outlines = Outlines(
            [wall.conj() for wall in outlines.walls], bore, [curve.conj() for curve in outlines.left_out]
        )
    return replace(measured, values=measured.values.conj(), outlines=outlines)


def assumes_clockwise(measured: Measurements, track: Track) -> bool:
    """Tells whether a file's angles are taken to run clockwise on the track's face, if no flag says so.

    A follower's travel is taken to be read in the working direction, in which the steps run.
    """
    return measured.kind == "travel" and track.runs_clockwise


def _read_file(request: MeasuringRequest, disk: Disk, track: Track, wall: str | None) -> Measurements:
    """Reads a drawing, a scan or a table, and refuses options that do not apply to it."""
    options, path = reading_options(request), request.path
    measured = read_drawing(path, options, disk, track, wall or "both")
    if measured is None:
        if options.layer:
            raise InputError(f"{path}: this is a table, which has no layers. Leave out --layer.")
        measured = read_table(TableRequest(path, options, disk, track, SIDES.get(wall or "", 0)))
    if options.clockwise is not None:
        is_mirrored = options.clockwise != assumes_clockwise(measured, track)
        measured = replace(_mirrored(measured) if is_mirrored else measured, direction="stated")
    if options.zero and measured.kind != "travel":
        raise InputError(
            f"{path}: --zero is for lifts against angles, but this file holds something else. Leave it out."
        )
    if options.drift and measured.kind != "travel" and not measured.is_polar:
        raise InputError(
            f"{path}: --drift is for readings against angles, but this file holds something else. Leave it "
            "out."
        )
    return replace(
        measured, reading_stated=options.reading is not None, drift_stated=options.drift is not None
    )


def _assign_walls(
    measured: Measurements, solved: SolvedDesign, track: Track, wall: str | None, probe: float, path: Path
) -> tuple[str, Array, list[Finding]]:
    """Returns the name of the measured wall, each value's side, and any note about them."""
    count = len(measured.values)
    if measured.kind == "travel" or measured.reading != "radius":
        return wall or "centre", np.zeros(count, int), []
    if measured.kind == "points" and not track.is_plate:
        sides = sides_of(measured.values, max(track.spec.width - probe, 0))
        if sides is not None:
            if wall in (None, "both"):
                return "both", sides, []
            message = f"{path.name} has points on both walls of the groove. All are used."
            return "both", sides, [note(BOTH_WALLS, message, place=track_place(solved, track))]
        if wall == "both":
            return wall, np.zeros(count, int), []
    if wall is None or wall == "both":
        answers = {
            "inner": "if it is the wall nearer to the bore",
            "outer": "if it is the wall further from the bore",
            "centre": "if it is the path of the roller's centre",
        }
        problem = "it holds one wall of the groove, and does not say which."
        raise Question(path, problem, "wall", answers, OPTIONS).refusal()
    return wall, np.full(count, SIDES[wall]), []


def _check_ball_applies(measured: Measurements, track: Track, probe: float | None, path: Path) -> None:
    """Refuses `--probe` for readings that no ball affects, unless it only repeats the roller's diameter."""
    if not probe or abs(probe - track.spec.roller) < SAME_AS_ROLLER:
        return
    if measured.reading == "worksheet":
        raise InputError(f"{path}: a caliper has no ball. Leave out --probe.")
    if measured.kind == "travel":
        raise InputError(
            f"{path}: lifts are read as the travel of the design's own follower, not of a ball of "
            f"{format_length(probe)}. Leave out --probe if the gauge read the follower. Otherwise add the "
            'ball\'s distance from the axis to each reading, and name the column "radius".'
        )


def read_measured_track(solved: SolvedDesign, request: MeasuringRequest) -> MeasuredTrack:
    """Reads the measurements, and determines their track, their wall, their axis and their ball.

    Raises:
        InputError: If an argument is wrong, or the file is unreadable or ambiguous.
        DesignError: If the track has errors, or the file has too few points.
    """
    disk, track = requested_track(solved, request)
    path, wall = request.path, given_wall(request.wall, track)
    probe, uncertainty = given_diameter(request.probe, track), given_uncertainty(request.uncertainty)
    measured, bore = _read_file(request, disk, track, wall), None
    _check_ball_applies(measured, track, probe, path)
    if measured.kind == "points" and measured.outlines is None:
        points, bore = without_the_bore(measured.values, disk.body)
        if bore:
            measured = replace(measured, values=points, centre_uncertainty=bore.centre_uncertainty)
    if len(measured.values) < (1 if measured.kind == "dwells" else _MIN_POINTS):
        raise refusal(
            TOO_FEW_POINTS,
            f"{path.name} has {len(measured.values)} points. Measure at least {_MIN_POINTS}, and "
            f"{MIN_POINTS_PER_STEP} for each step.",
            place=track_place(solved, track),
        )
    needs_no_ball = wall == "centre" and probe is None and not bore
    ball = ball_of(0.0 if needs_no_ball else probe, measured, bore, disk, path)
    wall, sides, findings = _assign_walls(measured, solved, track, wall, ball.diameter, path)
    if request.reading.get("reading") == "tip":
        measured = tip_readings_to_centres(measured, sides, ball.diameter, path)
    findings += gauge_questions(measured, sides, ball.diameter, disk, track, path)
    measured = replace(measured, findings=[*measured.findings, *ball.findings, *findings])
    if measured.kind == "points" and track.spec.face == "back":
        measured = _mirrored(measured)
    return MeasuredTrack(
        solved=solved,
        disk=disk,
        track=track,
        path=path,
        measured=measured,
        wall=wall,
        probe=ball.diameter,
        probe_given=probe is not None,
        sides=sides,
        uncertainty=uncertainty,
        ball_uncertainty=ball.uncertainty,
        bore=bore,
    )
