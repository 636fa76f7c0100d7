"""Other readings of a file, under which a part that seems to be out would fit its drawing."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, quoted
from cadgen.core.units import unit_size
from cadgen.geometry.arcs import dot
from cadgen.measuring.ball import probe_flag
from cadgen.measuring.codes import PROBE_IN_DOUBT
from cadgen.measuring.deviations import causes
from cadgen.measuring.gauge import which_tip
from cadgen.measuring.inputs.meaning import which_sign
from cadgen.measuring.inspecting.comparison import (
    DwellComparison,
    PointComparison,
    compare_dwells,
    compare_points,
    profile_tolerance,
)
from cadgen.measuring.measured_track import SIDES
from cadgen.measuring.statistics import spread
from cadgen.reading.questions import OPTIONS, Question

_SMALLEST_BALL, _LARGEST_TIP = 0.9, 10.0
"""In mm."""
_ANOTHER_TRACK = 0.3
"""A part that is further than this from its track, in mm RMS, may be another track."""


def _left_over(survey: PointComparison) -> float:
    return spread(causes(survey.about_own_axis, survey.subject.measured.kind == "travel")[1])


def _drift_or_tip(survey: PointComparison, left: float) -> Question | None:
    """Asks whether a gauge that read radii drifted, or had a ball at its tip. `left` is the misfit."""
    subject, found, measured = survey.subject, survey.about_own_axis, survey.subject.measured
    if not measured.is_polar or subject.wall == "both":
        return None
    angles = np.unwrap(np.angle(measured.values))
    wall = found.foot + found.normal * found.side * subject.wall_distance
    upright = dot(found.normal, wall) / np.abs(wall)
    (*_, drift), rest = causes(found, False, np.abs(angles - angles[0])[found.index] / math.tau * upright)
    if not measured.drift_stated and abs(drift) > profile_tolerance(subject) / 4 and spread(rest) < left / 3:
        doubt = (
            f"its readings stray from the drawing evenly, by {format_length(drift)} from the first to the "
            "last."
        )
        answers = {round(drift / unit_size(), 4): "if the gauge drifted", 0.0: "if the wall has a step there"}
        return Question(subject.path, doubt, "drift", answers, OPTIONS)
    if measured.reading_stated or subject.probe or subject.wall == "centre":
        return None
    # A ball's centre is further off a flank, along the radius, than it is off a dwell.
    ball = round(4 * causes(found, False, -found.side * (1 - upright))[0][-1]) / 2
    if (
        not _SMALLEST_BALL < ball <= _LARGEST_TIP
        or _left_over(compare_points(subject.read_with_a_tip(ball))) > left / 3
    ):
        return None
    return which_tip(
        subject.path,
        f"its readings fit far better if the gauge had a ball of {format_length(ball, 1)}.",
        ball,
    )


def misreadings(survey: PointComparison) -> Iterator[Finding]:
    """For a part that seems to be out: asks about each other reading of the file that fits far better."""
    subject, found = survey.subject, survey.found
    left, path, measured = _left_over(survey), subject.path, subject.measured
    misfits = left > profile_tolerance(subject) / 2
    if misfits and measured.kind == "travel" and not measured.reading_stated:
        inverted = replace(subject, measured=replace(measured, values=-measured.values))
        if _left_over(compare_points(inverted)) < left / 3:
            yield which_sign(path, "upside down, its lifts fit the drawing far better.").warning()
            return
    if (
        misfits
        and measured.direction != "stated"
        and _left_over(compare_points(subject.mirrored())) < left / 3
    ):
        answers = {
            True: "if its angles run clockwise, or it shows the other face",
            False: "if the part is a mirror image",
        }
        yield Question(
            path, "its mirror image fits the drawing far better.", "clockwise", answers, OPTIONS
        ).warning()
        return
    if question := _drift_or_tip(survey, left):
        yield question.warning()
        return
    if (
        subject.measured.kind != "points"
        or left > 2 * profile_tolerance(subject)
        or (subject.wall == "centre" and not subject.track.half_width)
    ):
        return
    offset = float(np.median(found.outward)) + SIDES.get(subject.wall, 0) * subject.wall_distance
    others = {
        wall: side
        for wall, side in SIDES.items()
        if wall != subject.wall and (side <= 0 or not subject.track.is_plate)
    }
    for wall, side in others.items() if subject.wall != "both" and subject.wall_distance > 0.5 else ():
        if abs(offset - side * subject.wall_distance) < subject.wall_distance / 2:
            doubt = f"its points lie where --wall {wall} would have them, not --wall {subject.wall}."
            yield Question(path, doubt, "wall", {wall: "if that is what was measured"}, OPTIONS).warning()
            return
    ball = 2 * float(np.median(found.excess))
    if ball > _SMALLEST_BALL and not (subject.probe_given or subject.probe or subject.measured.outlines):
        yield warning(
            PROBE_IN_DOUBT,
            f"The points of {path.name} all stand {format_length(ball / 2, 2)} off the wall, as the centres "
            f"of a ball do. Use {probe_flag(round(ball, 1))} if they are, or --probe 0 if they are on the "
            "wall.",
        )


def another_track(survey: PointComparison | DwellComparison) -> Iterator[Finding]:
    """Asks about each other track of the disk that the measurements fit far better."""

    def misfit(each: PointComparison | DwellComparison) -> float:
        off = each.found.outward if isinstance(each, PointComparison) else each.levels.value
        return spread(off[~np.isnan(off)])

    subject, own = survey.subject, misfit(survey)
    for track in subject.disk.tracks if own > _ANOTHER_TRACK else ():
        if track is subject.track or track.is_plate != subject.track.is_plate:
            continue
        other = replace(subject, track=track)
        if isinstance(survey, PointComparison):
            turned_over = subject.measured.kind == "points" and track.spec.face != subject.track.spec.face
            fit = misfit(compare_points(other.mirrored() if turned_over else other))
        else:
            fit = misfit(compare_dwells(other)) if len(track.steps) == len(subject.track.steps) else math.inf
        if fit < own / 5:
            doubt = f"it fits the track {quoted(track.name)} far better than {quoted(subject.track.name)}."
            answers = {track.name: "if that was measured, and otherwise check which program was cut"}
            yield Question(subject.path, doubt, "track", answers, OPTIONS).warning()
