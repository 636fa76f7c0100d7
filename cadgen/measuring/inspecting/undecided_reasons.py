"""Makes the warnings that say why an inspection is undecided, and what to measure again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered
from cadgen.measuring.codes import BORE_DIFFERS, PROBE_IN_DOUBT
from cadgen.measuring.inputs.measurements import BORE_PLACE
from cadgen.measuring.inspecting.comparison import (
    AnyComparison,
    DwellComparison,
    PointComparison,
    profile_tolerance,
)
from cadgen.measuring.inspecting.gaps import allowed_gap, wide_gaps
from cadgen.measuring.inspecting.guard_bands import JudgedSize
from cadgen.measuring.measured_track import WALLS, MeasuredTrack
from cadgen.measuring.statistics import runs

MEASURE_AGAIN = FindingType(
    "measure-again",
    "warning",
    meaning=(
        "The measurements cannot show that the part conforms. For example, they have a gap or outliers, the "
        "wall is tapered, or a size is nearer to its limit than its uncertainty."
    ),
    action=(
        "Clean the part, and measure again at the places that the message names. For a size near its limit, "
        "take more points or use a more precise gauge."
    ),
)
GAUGE_TOO_COARSE = FindingType(
    "gauge-too-coarse",
    "warning",
    meaning=(
        "The measurements scatter by more than a sixth of the profile tolerance. That could hide a fault, "
        "so the part cannot pass."
    ),
    action=(
        "Measure with a more precise gauge, and keep only one run in the file. If the scatter stays, the "
        "wall itself is rough: finish it better, or check `drawing.profile_tolerance`."
    ),
)

_MAX_LISTED = 6
"""A message lists at most so many places or sizes, and counts the others."""
_MIN_SHOWN_UNCERTAINTY = 0.001
"""A smaller uncertainty, in mm or degrees, is shown as this, so that none reads as 0."""
_MIN_NOISES_IN_TOLERANCE = 6
"""The profile tolerance must hold so many standard deviations. Otherwise noise alone fills the zone."""
_MIN_ROUNDING_STEPS_IN_TOLERANCE = 8
"""With fewer rounding steps in the profile tolerance, a message names the rounding as a cause."""
_MIN_REPORTED_RANGE_FACTOR = 2
"""A report's deviations must span so many times those of its points. Less may be another fit of the same
points."""


class _OutlierRun(NamedTuple):
    """Describes the worst point of a run of outliers: its extra metal in mm, and its angle in degrees."""

    excess: float
    angle: float
    side: int


def _on_wall(measured_track: MeasuredTrack, side: int) -> str:
    """Returns the words that name a wall, if both walls were measured."""
    return f" on the {WALLS[side]} wall" if measured_track.wall == "both" else ""


def _listed(items: Sequence[str]) -> str:
    """Joins the first items for a message, and counts the rest."""
    rest = f"; and {len(items) - _MAX_LISTED} more" if len(items) > _MAX_LISTED else ""
    return "; ".join(items[:_MAX_LISTED]) + rest


def _metal(excess: float) -> str:
    """Returns the words for so many mm of extra metal, or of missing metal if it is negative."""
    return f"{format_length(abs(excess))} of {'extra' if excess > 0 else 'missing'} metal"


def _outlier_runs(comparison: PointComparison) -> Iterator[_OutlierRun]:
    points = comparison.about_own_axis
    for wall in points.walls:
        median = float(np.median(points.excess[wall]))
        for run in runs(comparison.outliers[wall]):
            worst = wall[run[np.abs(points.excess[wall[run]] - median).argmax()]]
            yield _OutlierRun(
                float(points.excess[worst]) - median, float(points.angle[worst]), int(points.side[worst])
            )


def outlier_places(comparison: PointComparison) -> Iterator[Finding]:
    """Names the places of the outliers, the largest first."""
    measured_track = comparison.measured_track
    outliers = sorted(_outlier_runs(comparison), key=lambda run: (abs(run.excess), run.angle), reverse=True)
    if not outliers:
        return
    places = [
        f"{_metal(run.excess)} at {format_number(run.angle, 1)}°{_on_wall(measured_track, run.side)}"
        for run in outliers
    ]
    stuck = " The gauge may also have stuck." if measured_track.measured.kind == "travel" else ""
    yield warning(
        MEASURE_AGAIN,
        f"Some points are outliers, which differ from the wall beside them: {_listed(places)}. They may be "
        f"on dust, on a burr or on another surface.{stuck} Clean the part, and measure there again.",
        place=measured_track.track.place(angle=outliers[0].angle),
    )


def unmeasured_places(comparison: AnyComparison, sizes: Sequence[JudgedSize]) -> Iterator[Finding]:
    """Names a gap in a wall's points, or else the dwells that have no reading."""
    measured_track, track = comparison.measured_track, comparison.measured_track.track
    if (
        isinstance(comparison, PointComparison)
        and not comparison.only_dwells
        and (gaps := wide_gaps(comparison))
    ):
        gap = gaps[0]
        end = (gap.start + gap.span) % 360
        yield warning(
            MEASURE_AGAIN,
            f"There are no points from {format_number(gap.start, 1)}° to "
            f"{format_number(end, 1)}°{_on_wall(measured_track, gap.side)}. Measure the whole wall, with no "
            f"more than {format_number(allowed_gap(track), 1)}° between points.",
            place=track.place(angle=gap.start),
        )
        return
    lifts = [judged for judged in sizes if judged.size.kind == "lift" and judged.size.track == track.name]
    needs_dwells = isinstance(comparison, DwellComparison) or any(
        lift.verdict == "not judged" for lift in lifts
    )
    if needs_dwells and (steps := (np.flatnonzero(np.isnan(comparison.levels.value)) + 1).tolist()):
        yield warning(
            MEASURE_AGAIN,
            f"Nothing was measured just before {numbered('step', steps)}. Measure there too.",
            place=track.place(steps=steps),
        )


def _with_its_value(judged: JudgedSize) -> str:
    """Returns a size's name with its measured value, its uncertainty and its place."""
    assert judged.estimate is not None and judged.measured is not None

    def shown(value: float) -> str:
        return f"{format_number(value)}°" if judged.size.is_angle else format_bare_length(value)

    uncertainty, angle = max(judged.uncertainty or 0, _MIN_SHOWN_UNCERTAINTY), judged.estimate.angle
    where = "" if angle is None else f", near {format_number(angle, 1)}°"
    return f"{judged.size.feature} ({shown(judged.measured)} ± {shown(uncertainty)}{where})"


def sizes_near_limits(comparison: AnyComparison, sizes: Sequence[JudgedSize]) -> Iterator[Finding]:
    """Names the sizes that are nearer to a limit than their uncertainty."""
    measured_track = comparison.measured_track
    undecided = [judged for judged in sizes if judged.verdict == "undecided"]
    if not undecided:
        return
    if isinstance(comparison, PointComparison):
        advice = "Measure them again with more points, or with a more precise gauge."
    elif comparison.readings.count.max() < 2:
        advice = "Measure each of them twice, with a more precise gauge."
    else:
        advice = "Measure them again with a more precise gauge."
    rounding_step = measured_track.measured.rounding_step
    if rounding_step > profile_tolerance(measured_track) / _MIN_ROUNDING_STEPS_IN_TOLERANCE:
        advice = f"The readings are rounded to {format_length(rounding_step, 4)}. {advice}"
    steps = sorted(judged.size.step for judged in undecided if judged.size.kind == "lift")
    angles = [
        judged.estimate.angle for judged in undecided if judged.estimate and judged.estimate.angle is not None
    ]
    listed = _listed([_with_its_value(judged) for judged in undecided])
    yield warning(
        MEASURE_AGAIN,
        f"The measurements are too uncertain to show whether these sizes are within tolerance: {listed}. "
        f"{advice}",
        place=measured_track.track.place(steps=steps, angle=angles[0] if angles else None),
    )


def gauge_too_coarse(comparison: AnyComparison) -> Iterator[Finding]:
    """Warns of noise that could hide a fault as large as the tolerance."""
    measured_track = comparison.measured_track
    tolerance, noise = (
        profile_tolerance(measured_track),
        max(comparison.noise, measured_track.measured.resolution),
    )
    if noise > tolerance / _MIN_NOISES_IN_TOLERANCE:
        yield warning(
            GAUGE_TOO_COARSE,
            f"The measurements scatter by {format_length(noise)}, which is too much for a profile tolerance "
            f"of {format_length(tolerance)}. Measure with a more precise gauge. If the scatter stays, the "
            "wall itself is rough. If the file holds two runs of measurements, keep only one.",
            place=measured_track.track.place(),
        )


def bore_form(comparison: AnyComparison) -> Iterator[Finding]:
    """Names a bore that is not round, and those of its points that are off its circle."""
    bore, probe = comparison.measured_track.bore, comparison.measured_track.probe
    if bore is None:
        return
    if not bore.is_round(comparison.noise):
        minimum, maximum = (bore.diameter + probe + 2 * error for error in bore.form)
        yield warning(
            BORE_DIFFERS,
            f"The bore is oval or tapered: it measures from {format_bare_length(minimum)} to "
            f"{format_length(maximum)}. Check it with a bore gauge.",
            place=BORE_PLACE,
        )
    if len(bore.outliers):
        excesses, angles = bore.diameter / 2 - np.abs(bore.outliers), np.angle(bore.outliers, deg=True) % 360
        places = [
            f"{_metal(excess)} at {format_number(angle, 0)}°"
            for excess, angle in zip(excesses, angles, strict=True)
        ]
        yield warning(
            MEASURE_AGAIN,
            f"Some points of the bore are not on its circle: {_listed(places)}. Clean and deburr the bore, "
            "and measure again.",
            place=replace(BORE_PLACE, angle=float(angles[0])),
        )


def tapered_wall(measured_track: MeasuredTrack) -> Iterator[Finding]:
    """Warns of sections that differ by over half of the profile tolerance.

    One of them cannot pass the wall.
    """
    taper, tolerance = measured_track.measured.taper, profile_tolerance(measured_track)
    if taper > tolerance / 2:
        yield warning(
            MEASURE_AGAIN,
            f"The wall is tapered: its sections differ by {format_length(taper)}, and the profile tolerance "
            f"is {format_length(tolerance)}. Check the wall with a square. If it is square to the face, then "
            "the part was tilted or the shank of the stylus touched it. In that case, measure it again.",
            place=measured_track.track.place(),
        )


def bore_or_ball(comparison: AnyComparison, sizes: Sequence[JudgedSize]) -> Iterator[Finding]:
    """Warns that a round bore which is out may only show that the ball is not as large as was stated."""
    measured_track = comparison.measured_track
    judged = next(judged for judged in sizes if judged.size.kind == "bore")
    if judged.verdict != "out" or judged.estimate is None:
        return
    ball_may_be_wrong = measured_track.probe and measured_track.uncertainty is None
    is_round = measured_track.bore and measured_track.bore.is_round(comparison.noise)
    has_warning = any(finding.code == PROBE_IN_DOUBT.code for finding in measured_track.measured.findings)
    if ball_may_be_wrong and is_round and not has_warning:
        ball = measured_track.probe - judged.estimate.error + (judged.size.lower + judged.size.upper) / 2
        yield warning(
            PROBE_IN_DOUBT,
            "Either the bore is out of tolerance, or the probe's ball has an effective diameter of "
            f"{format_length(ball)}. That happens if the stylus bends before the probe triggers. Check the "
            "bore with a gauge, or calibrate the ball and give its diameter with --probe. If you give "
            "--uncertainty, the ball's diameter is taken as correct.",
            place=BORE_PLACE,
        )


def missing_data(comparison: PointComparison) -> Iterator[Finding]:
    """Warns if the points lack a wall that the user names, or deviations that the file reports."""
    measured_track, points = comparison.measured_track, comparison.about_bore
    name, measured, place = measured_track.path.name, measured_track.measured, measured_track.track.place()
    if measured_track.wall == "both" and len(points.walls) < 2 and measured.kind == "points":
        wall = WALLS[int(points.side[0])]
        yield warning(
            MEASURE_AGAIN,
            f"{name} has points of the {wall} wall alone. Add the points of the other wall, or use --wall "
            f"{wall}.",
            place=place,
        )
    explainable = _MIN_REPORTED_RANGE_FACTOR * float(np.ptp(points.outward))
    if measured.reported_range > max(profile_tolerance(measured_track), explainable):
        yield warning(
            MEASURE_AGAIN,
            f"{name} reports deviations over a range of {format_length(measured.reported_range)}, but its "
            "points do not show them. So they may be the nominal points. Export the measured points.",
            place=place,
        )
