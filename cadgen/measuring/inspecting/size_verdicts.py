"""Judges each toleranced size of a track, with the guard bands of ISO 14253-1.

A size is within its limits only if it is so by its uncertainty, and out only if it is so by its uncertainty.
In between it is undecided.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from cadgen.cam.characteristics import Characteristic, characteristics
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array
from cadgen.measuring.inspecting.comparison import DwellComparison, PointComparison, main_walls
from cadgen.measuring.measured_track import MeasuredTrack, widest_gap
from cadgen.measuring.rings import probe_scatter
from cadgen.measuring.statistics import coverage_factor

Verdict = Literal["within", "out", "undecided", "not judged"]

COVERAGE = 2.0
"""An uncertainty is so many standard deviations."""
_SLACK = 0.001
"""The drawn arcs follow a smooth law to this, in mm, so a size that is this near to a limit is at it."""
_BALL = 0.003
"""How well a calibrated ball's diameter is known, in mm."""
_UNTIMED = 5.0
"""Points that leave the turn this uncertain, in degrees, are on no flank."""
_WIDEST_GAP = 12.0
"""In degrees."""


class SizeEstimate(NamedTuple):
    """A deviation from the nominal size: of one that is measured in many places, the worst."""

    off: float
    uncertainty: float
    to_fail: float
    """How far past a limit it must be to be out. Of many noisy values, the worst is further off than one."""
    angle: float | None = None
    """Where it was measured, in degrees."""


@dataclass(frozen=True)
class JudgedSize:
    size: Characteristic
    verdict: Verdict
    result: SizeEstimate | None = None

    @property
    def uncertainty(self) -> float | None:
        """The guard band that applies: the wider one, if the measured value is past a limit."""
        if self.result is None:
            return None
        return self.result.to_fail if _beyond(self.size, self.result) > 0 else self.result.uncertainty

    @property
    def measured(self) -> float | None:
        return self.size.nominal + self.result.off if self.result else None


def _beyond(size: Characteristic, result: SizeEstimate) -> float:
    """Gives how far a result is past its nearer limit. No profile is too good."""
    beyond = max(result.off - size.upper, -math.inf if size.kind == "profile" else size.lower - result.off)
    return beyond - (_SLACK / 10 if size.is_angle else _SLACK)


def _judged(size: Characteristic, result: SizeEstimate | None) -> JudgedSize:
    if result is None or math.isnan(result.off):
        return JudgedSize(size, "not judged")
    if (beyond := _beyond(size, result)) + result.uncertainty <= 0:
        return JudgedSize(size, "within", result)
    return JudgedSize(size, "out" if beyond > result.to_fail else "undecided", result)


def _fixed_uncertainty(survey: PointComparison | DwellComparison, readings: int, length: float) -> float:
    """Gives what no averaging lessens, for a size of this `length` that so many readings make up."""
    measured = survey.subject.measured
    if isinstance(survey, PointComparison) and survey.is_exact:
        return 0.0
    rounding = measured.rounding if survey.subject.uncertainty is None else 0.0
    each = COVERAGE * math.hypot(rounding / math.sqrt(12), measured.resolution)
    return each * math.sqrt(readings) + measured.scale_uncertainty * abs(length)


def _axis_uncertainty(survey: PointComparison | DwellComparison) -> float:
    """A measured axis is given to 3.5 standard deviations."""
    return (
        0.0
        if survey.subject.is_exact
        else (survey.subject.measured.centre_uncertainty or 0.0) * COVERAGE / 3.5
    )


def _result(
    subject: MeasuredTrack, off: float, deviation: float, fixed: float, count: int, angle: float | None = None
) -> SizeEstimate:
    """`count` is of how many values like it this one is the worst."""
    stated = subject.uncertainty or 0.0
    bands = (
        max(stated, math.hypot(factor * deviation, fixed))
        for factor in (COVERAGE, coverage_factor(count, 0.02))
    )
    return SizeEstimate(float(off), next(bands), next(bands), angle)


def largest_gap(subject: MeasuredTrack) -> float:
    """Gives the widest gap between points, in degrees, that still leaves a wall measured."""
    track = subject.track
    moves = [math.degrees(step.move.span) for step in track.steps if step.move.lift and track.lists_its_steps]
    return min(_WIDEST_GAP, *moves, math.inf)


def gaps(survey: PointComparison) -> Iterator[tuple[int, float, float]]:
    """Gives the side, the start and the size of each wall's widest gap, if that is too wide."""
    for wall in main_walls(survey.found):
        start, gap = widest_gap(survey.found.angle[wall])
        if gap > largest_gap(survey.subject) + 1e-6:
            yield int(survey.found.side[wall[0]]), start, gap


def _profile(survey: PointComparison) -> SizeEstimate:
    """Gives the range of the deviations on the worse wall."""
    subject, results = survey.subject, []
    # An error of the axis lifts one side of a wall and lowers the other.
    centre = 2 * _axis_uncertainty(survey)
    fixed = math.hypot(_fixed_uncertainty(survey, 2, subject.track.stroke), centre)
    for wall in survey.found.walls:
        values, deviation = survey.smooth[wall], survey.deviation[wall] * (not survey.is_exact)
        margin = coverage_factor(len(wall), 0.1) * deviation
        proved = (values - margin).max() - (values + margin).min()
        worst = survey.found.angle[wall[np.abs(values - np.median(values)).argmax()]]
        result = _result(subject, np.ptp(values), math.sqrt(2) * deviation.min(), fixed, 1, float(worst))
        results.append(
            result._replace(to_fail=max(subject.uncertainty or 0, math.hypot(np.ptp(values) - proved, fixed)))
        )
    return max(results, key=lambda result: result.off)


def _furthest_out(size: Characteristic, values: Array) -> int:
    return int(np.nanargmax(np.abs(values - (size.lower + size.upper) / 2)))


def _width(size: Characteristic, survey: PointComparison) -> SizeEstimate | None:
    """Measures across from each point of either wall that has one of the other nearby."""
    found, columns = survey.found, []
    if len(walls := found.walls) < 2:
        return None
    inner, outer = walls
    for own, other, sign in ((inner, outer, 1), (outer, inner, -1)):
        order = other[np.argsort(found.turn[other])]
        across = np.interp(found.turn[own], found.turn[order], survey.smooth[order], period=math.tau)
        ring = np.concatenate([found.turn[order] + lap * math.tau for lap in (-1, 0, 1)])
        after = np.searchsorted(ring, found.turn[own])
        near = (
            np.minimum(ring[after] - found.turn[own], found.turn[own] - ring[after - 1])
            < math.radians(_WIDEST_GAP) / 2
        )
        columns.append(
            np.array([sign * (across - survey.smooth[own]), survey.deviation[own], found.angle[own]])[:, near]
        )
    wider, deviation, angle = np.hstack(columns)
    if not len(wider):
        return None
    worst = _furthest_out(size, wider)
    both = math.hypot(deviation[worst], deviation.min()) * (not survey.is_exact)
    return _result(
        survey.subject,
        wider[worst],
        both,
        _fixed_uncertainty(survey, 2, size.nominal),
        len(wider),
        angle[worst],
    )


def _timing(survey: PointComparison) -> SizeEstimate | None:
    """The tolerance is on the keyway's angle from the track, which a turn of the track takes back."""
    subject, lever = survey.subject, survey.found.by_turning
    if subject.track.stroke <= 0.01 or not (size := float(np.linalg.norm(lever - lever.mean()))):
        return None
    radius = subject.track.radii[1]
    deviation = (
        0.0 if survey.is_exact else math.hypot(survey.noise, subject.measured.rounding / math.sqrt(12)) / size
    )
    fixed = max(subject.uncertainty or 0, _fixed_uncertainty(survey, 1, 0)) / radius
    uncertainty = (
        math.degrees(math.hypot(COVERAGE * deviation, fixed, _axis_uncertainty(survey) / radius))
        + subject.measured.angle_uncertainty
    )
    return (
        SizeEstimate(-math.degrees(survey.spin), uncertainty, uncertainty) if uncertainty < _UNTIMED else None
    )


def _turn_between_dwells(track: Track, step: int) -> float:
    """Gives the turn from the middle of the dwell before a step to that of the dwell after it."""
    before, own = track.steps[step - 1], track.steps[step]
    return own.move.span + (max(before.dwell, 0) - max(own.dwell, 0)) / 2


def _of_levels(size: Characteristic, survey: PointComparison | DwellComparison) -> SizeEstimate | None:
    subject, levels = survey.subject, survey.levels
    count = len(levels.value)
    if size.kind == "radius":
        if subject.measured.kind == "travel" or subject.measured.reading == "lift":
            return None
        common = (
            survey.readings.common_uncertainty
            if isinstance(survey, DwellComparison)
            else subject.measured.centre_uncertainty
        )
        fixed = math.hypot(_fixed_uncertainty(survey, 1, size.nominal), common or 0)
        return _result(subject, levels.value[0], levels.deviation[0], fixed, 1)
    before, after = size.step - 1, size.step % count
    deviation = math.hypot(levels.deviation[before], levels.deviation[after])
    # An error of the axis differs between two dwells by as much as their directions do.
    apart = 2 * abs(math.sin(_turn_between_dwells(subject.track, before) / 2))
    fixed = math.hypot(_fixed_uncertainty(survey, 2, size.nominal), apart * _axis_uncertainty(survey))
    return _result(subject, levels.value[after] - levels.value[before], deviation, fixed, count)


def _of_points(size: Characteristic, survey: PointComparison, timed: bool) -> JudgedSize:
    if size.kind == "timing":
        keyed = all(each.code != "keyway-not-found" for each in survey.subject.measured.findings)
        return _judged(size, _timing(survey) if timed and keyed and not survey.only_dwells else None)
    if size.kind == "width":
        return _judged(size, _width(size, survey.centred))
    if size.kind != "profile":
        return _judged(size, _of_levels(size, survey))
    judged = _judged(size, _profile(survey))
    # Part of a wall can fail, but cannot pass.
    return JudgedSize(size, "not judged") if judged.verdict == "within" and any(gaps(survey)) else judged


def _of_dwells(size: Characteristic, survey: DwellComparison) -> JudgedSize:
    levels, widths = survey.levels, survey.readings.widths - size.nominal
    fixed = _fixed_uncertainty(survey, 1, 0)
    if size.kind in ("radius", "lift"):
        return _judged(size, _of_levels(size, survey))
    if size.kind == "width" and not np.isnan(widths).all():
        worst = widths[_furthest_out(size, widths)]
        # Readings that do not add up may be from a caliper whose zero is off.
        if any(each.code == "readings-disagree" for each in survey.readings.findings):
            fixed += survey.readings.common_uncertainty
        return _judged(size, _result(survey.subject, worst, survey.noise, fixed, len(widths)))
    if size.kind != "profile":
        return JudgedSize(size, "not judged")
    ends = [np.nanargmax(levels.value), np.nanargmin(levels.value)]
    deviation, spread = math.hypot(*levels.deviation[ends]), float(np.ptp(levels.value[ends]))
    judged = _judged(size, _result(survey.subject, spread, deviation, math.sqrt(2) * fixed, len(widths) ** 2))
    # The dwells can fail the profile. They say nothing of its flanks.
    return JudgedSize(size, "not judged") if judged.verdict == "within" else judged


def _bore(size: Characteristic, survey: PointComparison | DwellComparison) -> JudgedSize:
    """A few touches can fail a bore. They are too few to gauge its fit, so a round one that is near a limit
    is not judged. One that is not round is judged where it is worst."""
    subject = survey.subject
    if (bore := subject.bore) is None:
        return JudgedSize(size, "not judged")
    off, uncertainty = bore.diameter + subject.probe - size.nominal, bore.diameter_uncertainty
    if not (is_round := bore.is_round(survey.noise)):
        extremes = off + 2 * np.array(bore.form)
        off, uncertainty = extremes[_furthest_out(size, extremes)], 2 * COVERAGE * probe_scatter(survey.noise)
    uncertainty = max(uncertainty, subject.uncertainty or 0)
    judged = _judged(size, SizeEstimate(float(off), uncertainty, 2 * uncertainty + _BALL))
    near = is_round and judged.result and _beyond(size, judged.result) < uncertainty / 2
    return JudgedSize(size, "not judged") if judged.verdict == "undecided" and near else judged


def _judged_on(size: Characteristic, survey: PointComparison | DwellComparison, timed: bool) -> JudgedSize:
    if size.feature == "bore":
        return _bore(size, survey)
    if size.track != survey.subject.track.name and size.kind != "timing":
        return JudgedSize(size, "not judged")
    if isinstance(survey, DwellComparison):
        return _of_dwells(size, survey)
    judged = _of_points(size, survey, timed)
    if (
        judged.verdict == "out"
        and survey.suspects.any()
        and _of_points(size, survey.cleaned, timed).verdict != "out"
    ):
        return replace(judged, verdict="undecided")
    return judged


def _dwells(subject: MeasuredTrack, every: bool) -> Iterator[Characteristic]:
    """A step with no lift is held to the lift's tolerance too, but has no balloon.

    Points judge a long dwell as part of the profile, so they need not judge `every` one so.
    """
    track, either = subject.track, subject.disk.design.drawing.lift_tolerance
    for step in track.steps if track.lists_its_steps else ():
        if not step.move.lift and (every or not track.spec.segments):
            feature = f"lift of step {step.number} of {track.name}"
            yield Characteristic(feature, 0.0, -either, either, "lift", track=track.name, step=step.number)


def judge_sizes(survey: PointComparison | DwellComparison, timed: bool) -> list[JudgedSize]:
    """`timed` is whether the measurements' 0° is the drawing's."""
    sizes = [_judged_on(size, survey, timed) for size in characteristics(survey.subject.disk).values()]
    dwells = (
        _judged_on(size, survey, timed)
        for size in _dwells(survey.subject, isinstance(survey, DwellComparison))
    )
    return [*sizes, *(each for each in dwells if each.verdict != "within")]
