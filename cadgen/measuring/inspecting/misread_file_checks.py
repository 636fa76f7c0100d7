"""Checks whether a part only seems to be out of tolerance because its file was read in the wrong way.

Each check reads the file in another way, and asks a question if the part then fits its drawing far better.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, quoted
from cadgen.core.units import unit_size
from cadgen.geometry.arcs import Array, dot
from cadgen.measuring.ball_diameter import probe_flag
from cadgen.measuring.codes import PROBE_IN_DOUBT
from cadgen.measuring.deviations import fit_misalignment
from cadgen.measuring.gauge_radii import tip_question
from cadgen.measuring.inputs.gauge_readings import which_sign
from cadgen.measuring.inspecting.comparison import (
    AnyComparison,
    PointComparison,
    compare_dwells,
    compare_points,
    profile_tolerance,
)
from cadgen.measuring.measured_track import SIDES, MeasuredTrack, assumes_clockwise
from cadgen.measuring.statistics import robust_sigma
from cadgen.reading.questions import OPTIONS, Question

_MIN_BALL, _MAX_TIP = 0.9, 10.0
"""A ball or a gauge's tip is only suggested between these diameters, in mm. The smallest usual ball is 1
mm."""
_FAR_BETTER = 3
"""Another way of reading must divide the misfit by this. A smaller gain can come from a real fault."""
_FAR_BETTER_TRACK = 5
"""Another track must divide the misfit by this, since a disk's tracks can be alike."""
_MIN_TRACK_MISFIT = 0.3
"""A part that is further than this from its track, in mm RMS, may be another track."""
_MIN_SHAPE_MISFIT = 1 / 2
"""With a misfit under this fraction of the profile tolerance, the shape is right and cannot be reversed."""
_MAX_OFFSET_MISFIT = 2
"""With a misfit over so many profile tolerances, the points are not just a parallel curve of the wall."""
_MIN_DRIFT = 1 / 4
"""A drift under this fraction of the profile tolerance does not explain a failure."""
_MIN_WALL_DISTANCE = 0.5
"""Walls that are nearer than this to the pitch curve, in mm, cannot be told from an error of the cutter."""


def _misfit(comparison: PointComparison) -> float:
    """Returns the robust RMS deviation in mm that no rotation, shift or offset of a wall explains."""
    is_travel = comparison.measured_track.measured.kind == "travel"
    _, residuals = fit_misalignment(comparison.about_own_axis, is_travel)
    return robust_sigma(residuals)


def _fits_far_better(other: MeasuredTrack, misfit: float) -> bool:
    """Tells whether measurements that are read in another way have a far smaller misfit than `misfit`."""
    return _misfit(compare_points(other)) < misfit / _FAR_BETTER


def _reversed(measured_track: MeasuredTrack, misfit: float) -> Question | None:
    """Asks whether the lifts count downwards, or the angles run the other way."""
    path, measured = measured_track.path, measured_track.measured
    if not misfit > _MIN_SHAPE_MISFIT * profile_tolerance(measured_track):
        return None
    if measured.kind == "travel" and not measured.reading_stated:
        inverted = replace(measured_track, measured=replace(measured, values=-measured.values))
        if _fits_far_better(inverted, misfit):
            return which_sign(path, "its lifts fit the drawing far better with the opposite sign.")
    if measured.direction != "stated" and _fits_far_better(measured_track.mirrored(), misfit):
        assumed = assumes_clockwise(measured, measured_track.track)
        other_way = "if its angles run clockwise, or it shows the other face"
        answers = {
            not assumed: "if the cam was turned backwards" if measured.kind == "travel" else other_way,
            assumed: "if the part is a mirror image",
        }
        return Question(path, "its mirror image fits the drawing far better.", "clockwise", answers, OPTIONS)
    return None


def _normal_cosines(comparison: PointComparison) -> Array:
    """Returns the cosine of the angle between the radius and the wall's normal, at each point."""
    points = comparison.about_own_axis
    wall = points.foot + points.normal * points.side * comparison.measured_track.wall_distance
    return dot(points.normal, wall) / np.abs(wall)


def _gauge_drift(comparison: PointComparison, misfit: float) -> Question | None:
    """Asks whether a gauge that read radii drifted, by fitting an error that grows evenly with the angle."""
    measured_track, points = comparison.measured_track, comparison.about_own_axis
    if measured_track.measured.drift_stated:
        return None
    angles = np.unwrap(np.angle(measured_track.measured.values))
    turns = np.abs(angles - angles[0])[points.index] / math.tau
    coefficients, residuals = fit_misalignment(points, False, turns * _normal_cosines(comparison))
    drift = coefficients[-1]
    if (
        abs(drift) > _MIN_DRIFT * profile_tolerance(measured_track)
        and robust_sigma(residuals) < misfit / _FAR_BETTER
    ):
        problem = (
            f"the error of its readings changes evenly, by {format_length(drift)} from the first reading to "
            "the last."
        )
        answers = {round(drift / unit_size(), 4): "if the gauge drifted", 0.0: "if the wall has a step there"}
        return Question(measured_track.path, problem, "drift", answers, OPTIONS)
    return None


def _gauge_tip(comparison: PointComparison, misfit: float) -> Question | None:
    """Asks whether a gauge that read radii had a ball at its tip."""
    measured_track, points = comparison.measured_track, comparison.about_own_axis
    if measured_track.measured.reading_stated or measured_track.probe or measured_track.wall == "centre":
        return None
    # A ball's centre is further off a flank, along the radius, than it is off a dwell.
    coefficients, _ = fit_misalignment(points, False, -points.side * (1 - _normal_cosines(comparison)))
    radius = coefficients[-1]
    ball = round(4 * radius) / 2  # This is the diameter, to the nearest half millimetre.
    if not _MIN_BALL < ball <= _MAX_TIP:
        return None

    def misfit_with(diameter: float) -> float:
        return _misfit(compare_points(measured_track.read_with_a_tip(diameter)))

    if (best := misfit_with(ball)) > misfit / _FAR_BETTER:
        return None
    # The linear estimate is too small for a large ball, so larger ones are tried while they fit better.
    while ball < _MAX_TIP and (larger := misfit_with(ball + 0.5)) < best:
        ball, best = ball + 0.5, larger
    problem = f"its readings fit far better if the gauge had a ball of {format_length(ball, 1)}."
    return tip_question(measured_track.path, problem, ball)


def _other_wall(comparison: PointComparison) -> Question | None:
    """Asks whether the points are of another wall than the user has named."""
    measured_track = comparison.measured_track
    named, distance = measured_track.wall, measured_track.wall_distance
    if named == "both" or distance <= _MIN_WALL_DISTANCE:
        return None
    from_pitch_curve = float(np.median(comparison.about_bore.outward)) + SIDES[named] * distance
    for wall, side in SIDES.items():
        exists = side <= 0 or not measured_track.track.is_plate
        if wall != named and exists and abs(from_pitch_curve - side * distance) < distance / 2:
            problem = f"its points fit --wall {wall}, and do not fit --wall {named}."
            return Question(
                measured_track.path, problem, "wall", {wall: "if that is what you measured"}, OPTIONS
            )
    return None


def _ball_centres(comparison: PointComparison) -> Finding | None:
    """Warns if the points look like the centres of a ball that the user has not given."""
    measured_track = comparison.measured_track
    if measured_track.probe_given or measured_track.probe or measured_track.measured.outlines:
        return None
    ball = 2 * float(np.median(comparison.about_bore.excess))
    if not ball > _MIN_BALL:
        return None
    return warning(
        PROBE_IN_DOUBT,
        f"All points of {measured_track.path.name} are {format_length(ball / 2, 2)} away from the wall, so "
        f"they may be the centres of a probe's ball. Use {probe_flag(round(ball, 1))} if they are, or "
        "--probe 0 if they are on the wall.",
        place=measured_track.track.place(),
    )


def misread_points(comparison: PointComparison) -> Finding | None:
    """Returns a warning about the first other way of reading the points that fits far better, if any does."""
    measured_track, misfit = comparison.measured_track, _misfit(comparison)
    question = _reversed(measured_track, misfit)
    if question is None and measured_track.measured.is_polar and measured_track.wall != "both":
        question = _gauge_drift(comparison, misfit) or _gauge_tip(comparison, misfit)
    if question is None:
        if (
            measured_track.measured.kind != "points"
            or misfit > _MAX_OFFSET_MISFIT * profile_tolerance(measured_track)
            or (measured_track.wall == "centre" and not measured_track.track.half_width)
        ):
            return None
        question = _other_wall(comparison)
    if question is None:
        return _ball_centres(comparison)
    return replace(question.warning(), place=measured_track.track.place())


def _rms_deviation(comparison: AnyComparison) -> float:
    """Returns the robust RMS of all the deviations, in mm."""
    errors = (
        comparison.about_bore.outward if isinstance(comparison, PointComparison) else comparison.levels.value
    )
    return robust_sigma(errors[~np.isnan(errors)])


def other_tracks(comparison: AnyComparison) -> Iterator[Finding]:
    """Asks about each other track of the disk that the measurements fit far better."""
    measured_track, misfit = comparison.measured_track, _rms_deviation(comparison)
    named = measured_track.track
    if not misfit > _MIN_TRACK_MISFIT:
        return
    for track in measured_track.disk.tracks:
        if track is named or track.is_plate != named.is_plate:
            continue
        other = replace(measured_track, track=track)
        if isinstance(comparison, PointComparison):
            turned_over = measured_track.measured.kind == "points" and track.spec.face != named.spec.face
            other_misfit = _rms_deviation(compare_points(other.mirrored() if turned_over else other))
        elif len(track.steps) == len(named.steps):
            other_misfit = _rms_deviation(compare_dwells(other))
        else:
            continue
        if other_misfit < misfit / _FAR_BETTER_TRACK:
            problem = f"it fits the track {quoted(track.name)} far better than {quoted(named.name)}."
            answers = {
                track.name: "if you measured that track. If not, check which program was used for the cut"
            }
            question = Question(measured_track.path, problem, "track", answers, OPTIONS)
            yield replace(question.warning(), place=named.place())
