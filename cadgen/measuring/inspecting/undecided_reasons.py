"""What keeps an inspection undecided, and what is to be measured again."""

from collections.abc import Iterator, Sequence

import numpy as np

from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered
from cadgen.measuring.codes import BORE_DIFFERS, PROBE_IN_DOUBT
from cadgen.measuring.inspecting.comparison import DwellComparison, PointComparison, profile_tolerance
from cadgen.measuring.inspecting.size_verdicts import JudgedSize, gaps, largest_gap
from cadgen.measuring.measured_track import WALLS, MeasuredTrack
from cadgen.measuring.statistics import runs

MEASURE_AGAIN = FindingType(
    "measure-again",
    "warning",
    meaning="Why [an inspection](inspecting.md#the-verdict) is undecided, and where to measure; the "
    "scatter is over a sixth of the profile tolerance.",
    action="",
)
GAUGE_TOO_COARSE = FindingType(
    "gauge-too-coarse",
    "warning",
    meaning="Why [an inspection](inspecting.md#the-verdict) is undecided, and where to measure; the "
    "scatter is over a sixth of the profile tolerance.",
    action="",
)


_NAMED = 6


def _wall(survey: PointComparison, side: int) -> str:
    return f" on the {WALLS[side]} wall" if survey.subject.wall == "both" else ""


def _listed(items: Sequence[str]) -> str:
    return "; ".join(items[:_NAMED]) + (f"; and {len(items) - _NAMED} more" if len(items) > _NAMED else "")


def suspect_places(survey: PointComparison) -> Iterator[Finding]:
    """Names the places where metal stands proud, which may only be dirt."""
    found, places = survey.about_own_axis, []
    for wall in found.walls:
        usual = float(np.median(found.excess[wall]))
        for run in runs(survey.suspects[wall]):
            worst = wall[run[np.abs(found.excess[wall[run]] - usual).argmax()]]
            size = float(found.excess[worst]) - usual
            place = (
                f"{format_length(abs(size))} {'proud' if size > 0 else 'low'} at "
                f"{format_number(found.angle[worst], 1)}°"
            )
            places.append((abs(size), place + _wall(survey, int(found.side[worst]))))
    if places:
        stuck = ", or a gauge that stuck" if survey.subject.measured.kind == "travel" else ""
        yield warning(
            MEASURE_AGAIN,
            "Single places stand off the wall round them: "
            f"{_listed([text for _, text in sorted(places, reverse=True)])}. That may be dust, a burr or a "
            f"point of another surface{stuck}. Clean the part, and measure there again.",
        )


def unmeasured(survey: PointComparison | DwellComparison, sizes: Sequence[JudgedSize]) -> Iterator[Finding]:
    """Names what is lacking for one whole wall, or for a reading of every dwell."""
    subject = survey.subject
    if (
        isinstance(survey, PointComparison)
        and not survey.only_dwells
        and (widest := next(gaps(survey), None))
    ):
        side, start, gap = widest
        yield warning(
            MEASURE_AGAIN,
            f"There are no points from {format_number(start, 1)}° to "
            f"{format_number((start + gap) % 360, 1)}°{_wall(survey, side)}. Measure all the way round, with "
            f"no gap over {format_number(largest_gap(subject), 1)}°.",
        )
        return
    lifts = [each for each in sizes if each.size.kind == "lift" and each.size.track == subject.track.name]
    needed = isinstance(survey, DwellComparison) or any(each.verdict == "not judged" for each in lifts)
    if needed and (steps := (np.flatnonzero(np.isnan(survey.levels.value)) + 1).tolist()):
        yield warning(
            MEASURE_AGAIN, f"Nothing was measured just before {numbered('step', steps)}. Measure there too."
        )


def near_limits(survey: PointComparison | DwellComparison, sizes: Sequence[JudgedSize]) -> Iterator[Finding]:
    """Names the sizes that are nearer to a limit than their uncertainty."""

    def described(each: JudgedSize) -> str:
        assert each.result is not None and each.measured is not None
        shown = (lambda value: f"{format_number(value)}°") if each.size.is_angle else format_bare_length
        where = "" if each.result.angle is None else f", near {format_number(each.result.angle, 1)}°"
        return (
            f"{each.size.feature} ({shown(each.measured)} ± "
            f"{shown(max(each.uncertainty or 0, 0.001))}{where})"
        )

    if near := [described(each) for each in sizes if each.verdict == "undecided"]:
        single = isinstance(survey, DwellComparison) and survey.readings.count.max() < 2
        how = (
            "twice each, "
            if single
            else "with more points, or "
            if isinstance(survey, PointComparison)
            else ""
        )
        rounding = survey.subject.measured.rounding
        coarse = (
            f" The readings are rounded to {format_length(rounding, 4)}."
            if rounding > profile_tolerance(survey.subject) / 8
            else ""
        )
        yield warning(
            MEASURE_AGAIN,
            f"The measurements are too uncertain to decide these: {_listed(near)}.{coarse} Measure them "
            f"again {how}with a finer gauge.",
        )


def too_coarse(survey: PointComparison | DwellComparison) -> Iterator[Finding]:
    """Noise of this size could hide a fault as large as the tolerance."""
    zone = profile_tolerance(survey.subject)
    if (noise := max(survey.noise, survey.subject.measured.resolution)) > zone / 6:
        yield warning(
            GAUGE_TOO_COARSE,
            f"The measurements scatter by {format_length(noise)}, which is too coarse for a profile "
            f"tolerance of {format_bare_length(zone)}. Measure more finely; if they scatter again, the wall "
            "itself is that rough. If the file holds two runs, keep one.",
        )


def bore_form(survey: PointComparison | DwellComparison) -> Iterator[Finding]:
    """Names a bore that is not round, and those of its points that are off its circle."""
    if (bore := survey.subject.bore) is None:
        return
    if not bore.is_round(survey.noise):
        low, high = (bore.diameter + survey.subject.probe + 2 * off for off in bore.form)
        yield warning(
            BORE_DIFFERS,
            f"The bore is oval or tapered: it measures from {format_bare_length(low)} to "
            f"{format_length(high)}. Gauge it.",
        )
    if len(bore.strays):
        offs, angles = np.abs(bore.strays) - bore.diameter / 2, np.angle(bore.strays, deg=True) % 360
        places = [
            f"{format_length(abs(off))} {'low' if off > 0 else 'proud'} at {format_number(angle, 0)}°"
            for off, angle in zip(offs, angles, strict=True)
        ]
        yield warning(
            MEASURE_AGAIN,
            f"Points of the bore are off its circle: {_listed(places)}. Clean and deburr it, and measure "
            "again.",
        )


def taper(subject: MeasuredTrack) -> Iterator[Finding]:
    """One section cannot pass a wall whose other sections differ from it."""
    if subject.measured.taper > profile_tolerance(subject) / 2:
        yield warning(
            MEASURE_AGAIN,
            f"The wall is tapered: its sections differ by {format_length(subject.measured.taper)}, and the "
            f"profile tolerance is {format_bare_length(profile_tolerance(subject))}. Check it with a square. "
            "If it is upright, the part was tilted or the stylus's shank touched, so measure it again.",
        )


def bore_or_ball(subject: MeasuredTrack, noise: float, sizes: Sequence[JudgedSize]) -> Iterator[Finding]:
    """A bore that is out may only show that the ball is not as large as was stated."""
    bore = next(each for each in sizes if each.size.feature == "bore")
    said = any(each.code == "probe-in-doubt" for each in subject.measured.findings)
    doubted = subject.probe and subject.uncertainty is None and subject.bore and subject.bore.is_round(noise)
    if bore.verdict == "out" and bore.result and doubted and not said:
        ball = subject.probe - bore.result.off + (bore.size.lower + bore.size.upper) / 2
        yield warning(
            PROBE_IN_DOUBT,
            f"The bore is outside its fit, or else the ball acts as one of {format_length(ball)}, as that of "
            "a probe does which bends before it trips. Gauge the bore, or calibrate the ball and give its "
            "size with --probe. With --uncertainty, the ball is taken as right.",
        )


def unread(survey: PointComparison) -> Iterator[Finding]:
    """Names what the file or its user speaks of, but the points do not show."""
    subject, reported = survey.subject, survey.subject.measured.reported_range
    if subject.wall == "both" and len(survey.found.walls) < 2 and subject.measured.kind == "points":
        wall = WALLS[int(survey.found.side[0])]
        yield warning(
            MEASURE_AGAIN,
            f"{subject.path.name} has points of the {wall} wall alone. Add the other, or use --wall {wall}.",
        )
    if reported > max(profile_tolerance(subject), 2 * float(np.ptp(survey.found.outward))):
        yield warning(
            MEASURE_AGAIN,
            f"{subject.path.name} reports deviations over a range of {format_length(reported)}, which its "
            "points do not show, so those may be the nominal ones. Export the measured points.",
        )
