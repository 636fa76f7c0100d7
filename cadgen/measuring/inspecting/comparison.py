"""Brings a track's measurements onto its drawing: the deviation of each point, and of each dwell."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.geometry.arcs import Array
from cadgen.measuring.deviations import Deviations, best_placement, deviations
from cadgen.measuring.dwell_readings import DwellReadings, dwell_readings
from cadgen.measuring.inspecting.noise_filter import Filtered, filtered, short_peaks
from cadgen.measuring.measured_track import MeasuredTrack, widest_gap
from cadgen.measuring.statistics import scatter

_STRAY = 3.0
"""A few points that lie further off than this, in mm, may not be of the wall."""
_SPOT_CHECKS = 24
"""Fewer points on a groove's second wall only check its width."""
_FEWEST_DWELLS = 12
"""Fewer single readings cannot show their own scatter."""


def profile_tolerance(subject: MeasuredTrack) -> float:
    return subject.disk.design.drawing.profile_tolerance


@dataclass(frozen=True)
class DwellLevels:
    """Where each step starts: how far the pitch curve lies outside the drawn one. NaN if not measured."""

    value: Array
    deviation: Array


@dataclass(frozen=True)
class PointComparison:
    """Points, in their order along each wall."""

    subject: MeasuredTrack
    spin: float
    """How far the part is turned counter-clockwise, seen from the front, in radians."""
    found: Deviations
    noise: float
    """The standard deviation of a point, without that of its rounding."""
    shift: complex
    """How far the track lies off the axis."""
    about_own_axis: Deviations
    """The deviations without that shift."""

    @cached_property
    def centred(self) -> "PointComparison":
        """The same about the track's own axis, for what does not depend on the bore."""
        return replace(self, found=self.about_own_axis, shift=0j)

    @property
    def is_exact(self) -> bool:
        return self.subject.is_exact

    @property
    def only_dwells(self) -> bool:
        """Whether every dwell was measured, and no flank was."""
        level = np.abs(self.found.by_turning) < 0.02 * np.abs(self.found.foot)
        few = len(level) <= 4 * len(self.subject.track.steps)
        return bool(few and level.all() and not np.isnan(self.levels.value).any())

    def pitch(self, wall: Array) -> float:
        """Gives the usual distance between a wall's points, in mm."""
        foot, normal = self.found.foot[wall], self.found.normal[wall]
        points = foot + normal * self.found.side[wall] * self.subject.wall_distance
        return float(np.median(np.abs(np.diff(points)))) if len(wall) > 1 else math.inf

    @cached_property
    def _filtered(self) -> list[Filtered]:
        outward, zone = self.found.outward, profile_tolerance(self.subject)
        return [filtered(outward[wall], self.noise, zone, self.pitch(wall)) for wall in self.found.walls]

    @cached_property
    def smooth(self) -> Array:
        return np.concatenate([each.values for each in self._filtered])

    @cached_property
    def deviation(self) -> Array:
        """The standard deviation of each smoothed value."""
        return np.concatenate([each.deviation for each in self._filtered])

    @property
    def filter_width(self) -> int:
        return max(each.width for each in self._filtered)

    @property
    def _repeats(self) -> Array:
        """Whether each lift is the same as the one before it, although the follower should have moved."""
        measured, found = self.subject.measured, self.found
        taken = slice(0, len(measured.values) - measured.filled_in)
        still = np.abs(np.diff(measured.values[taken])) <= 5 * self.noise
        same = np.isin(found.angle, measured.turn[taken][1:][still])
        slope, row = np.abs(found.by_turning), np.radians(np.median(np.abs(np.diff(measured.turn))))
        moving = (slope > 0.002 * np.abs(found.foot)) & (
            slope * row > 10 * self.noise + 3 * measured.rounding
        )
        off = np.abs(found.outward - np.median(found.outward)) > max(
            2 * measured.rounding, 4 * self.noise, 0.005
        )
        return same & moving & off & ((same & moving).sum() < moving.sum() / 2)

    @property
    def _elsewhere(self) -> Array:
        """Whether each point lies far from its wall: in the air, in the bore or on the rim."""
        subject, found, body = self.subject, self.found, self.subject.disk.body
        radius = np.abs(found.foot + found.normal * (found.side * subject.wall_distance + found.outward))
        on_the_rim = (np.abs(radius - body.radius - subject.probe / 2) < 0.5) & (not subject.track.is_plate)
        far = np.abs(found.outward - np.median(found.outward)) > _STRAY
        return far & ((radius < body.core + 1) | on_the_rim | (found.excess > 0)) & (far.mean() < 0.3)

    @cached_property
    def suspects(self) -> Array:
        """Whether each point may be on dust, a gauge's repeated reading, or not of the wall at all."""
        found, subject, measured = self.about_own_axis, self.subject, self.subject.measured
        noise = math.hypot(self.noise, measured.rounding / 2)
        chosen = np.concatenate(
            [
                short_peaks(found.excess[wall], noise, profile_tolerance(subject), self.pitch(wall))
                for wall in self.found.walls
            ]
        )
        if measured.kind == "travel":
            chosen |= self._repeats
            if not found.side.any() and not subject.track.is_plate:  # The roller may be on either wall.
                chosen |= short_peaks(
                    -found.excess, noise, profile_tolerance(subject), self.pitch(found.walls[0])
                )
        else:
            chosen |= self._elsewhere
        return chosen & (not self.is_exact)

    @cached_property
    def cleaned(self) -> "PointComparison":
        """The same without the suspect points."""
        if (kept := ~self.suspects).all():
            return self
        return replace(self, found=self.found.only(kept), about_own_axis=self.about_own_axis.only(kept))

    @property
    def form(self) -> Array:
        """The smoothed deviations about the middle of each wall's zone. Where no zone holds them all, that
        is their median, so that one speck does not put a whole wall outside."""

        def middle(own: Array) -> float:
            return float(
                (own.max() + own.min()) / 2
                if np.ptp(own) <= profile_tolerance(self.subject)
                else np.median(own)
            )

        return np.concatenate([self.smooth[wall] - middle(self.smooth[wall]) for wall in self.found.walls])

    @cached_property
    def levels(self) -> DwellLevels:
        found = self.found
        means, counts = np.array(
            [_dwell_means(self.subject.track, found.turn[w], found.outward[w]) for w in main_walls(found)]
        ).transpose(1, 0, 2)
        return DwellLevels(
            means.mean(axis=0), self.noise * np.sqrt((1 / counts.clip(1)).sum(axis=0)) / len(counts)
        )


def main_walls(found: Deviations) -> list[Array]:
    """Gives the indices of each wall's points, without a wall that has only spot checks."""

    def is_checked(wall: Array) -> bool:
        """Many points that are not spread round the wall are a run that was broken off."""
        return len(wall) < _SPOT_CHECKS and (len(wall) < 5 or widest_gap(found.angle[wall])[1] < 180)

    return [wall for wall in found.walls if not is_checked(wall)] or found.walls


def _dwell_means(track: Track, turn: Array, outward: Array) -> tuple[Array, Array]:
    """Gives the mean and the count of the points in the dwell before each step. Where that has hardly any,
    those close beside it count too, at which the follower has barely moved."""
    starts = np.array([step.move.turn for step in track.steps])
    spans = np.array([step.move.span for step in track.steps])
    rests = np.roll([max(step.dwell, 0) for step in track.steps], 1)
    order = np.argsort(turn)
    laps = np.concatenate([turn[order] + lap * math.tau for lap in (-1, 0, 1, 2)])
    sums = np.concatenate([[0], np.tile(outward[order], 4).cumsum()])
    low, high = (np.searchsorted(laps, ends) for ends in (starts - rests, starts))
    for part in (1 / 24, 1 / 12, 1 / 8):
        few = high - low < 4
        low[few] = np.searchsorted(laps, starts - rests - part * np.roll(spans, 1))[few]
        high[few] = np.searchsorted(laps, starts + part * spans)[few]
    return np.where(high > low, (sums[high] - sums[low]) / np.maximum(high - low, 1), np.nan), high - low


def compare_points(subject: MeasuredTrack) -> PointComparison:
    spin, shift = best_placement(subject, subject.track)
    found = deviations(subject, subject.track, spin)
    own = replace(deviations(subject, subject.track, spin, shift), side=found.side) if shift else found
    found, own = (each.only(np.lexsort([found.angle, found.side])) for each in (found, own))
    noise = max(scatter(own.outward[wall]) for wall in main_walls(own))
    noise = math.sqrt(max(noise**2 - subject.measured.rounding**2 / 12, 0))
    return PointComparison(subject, spin, found, noise, shift, own)


@dataclass(frozen=True)
class DwellComparison:
    """Readings of dwells, with a row for each of the track's steps."""

    subject: MeasuredTrack
    readings: DwellReadings
    levels: DwellLevels
    noise: float


def compare_dwells(subject: MeasuredTrack) -> DwellComparison:
    readings, steps = dwell_readings(subject), subject.track.steps
    count, numbered = len(readings.mean), subject.measured.reading == "worksheet"
    if count > len(steps) or (count < len(steps) and not numbered):
        raise InputError(
            f"{subject.path}: it has readings of {count} dwells, and the track has {len(steps)} steps. Give "
            "one for the dwell before each step, from step 1 on."
        )
    rest = (0, len(steps) - count)
    readings = replace(
        readings,
        radii=np.pad(readings.radii, (rest, (0, 0)), constant_values=np.nan),
        widths=np.pad(readings.widths, rest, constant_values=np.nan),
    )
    lifts = subject.measured.reading == "lift"
    off = readings.mean - [step.move.travel[0] if lifts else step.move.radii[0] for step in steps]
    off -= np.nanmedian(off) if lifts else 0
    read = off[~np.isnan(off)]
    # With one reading of each dwell, the gauge's scatter cannot be told from the part's.
    noise = readings.scatter
    if readings.count.max() < 2 and len(read) >= _FEWEST_DWELLS:
        noise = 1.4826 * float(np.median(np.abs(np.diff(read, 2)))) / math.sqrt(6)
    noise = math.sqrt(max(noise**2 - subject.measured.rounding**2 / 12, 0))
    deviation = noise / np.sqrt(readings.count.clip(1)) + readings.apart * readings.disagree / 4
    return DwellComparison(subject, readings, DwellLevels(off, deviation), noise)
