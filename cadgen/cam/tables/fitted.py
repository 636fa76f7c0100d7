"""A track whose table is smoothed: its curve, cut into dwells and moves."""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from cadgen.cam import traces
from cadgen.cam.followers import Follower
from cadgen.cam.plan import TrackProgram
from cadgen.cam.schema.track import TrackSpec
from cadgen.core.findings import Edit, Remedy
from cadgen.design.edits import varied
from cadgen.geometry.arcs import Array
from cadgen.motion import laws
from cadgen.motion.tables.between_rows import largest_overshoot
from cadgen.motion.tables.dwells import find_dwells
from cadgen.motion.tables.noise import Noise
from cadgen.motion.tables.rows import Rows, read_rows
from cadgen.motion.tables.schema import TableFile
from cadgen.motion.tables.screening import screen
from cadgen.motion.tables.smoothing import Smoother

_BARELY = 0.1
"""The least radius of curvature, in mm, that is still tried for if the design's limit cannot be met."""
_NOISES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)
"""These bounds, in mm, are tried when the rows need more noise than they were given."""
_MOST_NOISE = 0.05
"""A curve that may miss its rows by more than this part of the stroke is another cam."""
_LEAST_OVERSHOOT = 0.01
"""An overshoot counts once it is this many mm, and clearly more than the noise."""
_WIDENINGS = (1.5, 2, 3)
"""A real gauge errs further than normal errors would, so an estimated bound may grow by these factors."""
_WORSE_FIT = 1.25
"""It may do so only if the RMS residual grows by less than this factor, as for a few stray rows."""


@dataclass(frozen=True, eq=False)
class _SplineLaw(laws.Law):
    """Part of a spline over the turn in radians, in mm from where that part starts."""

    spline: Any
    start: float
    span: float

    def __call__(self, time: Array) -> Array:
        turn = self.start + self.span * np.atleast_1d(time)
        rows = np.array([self.spline(turn, order) * self.span**order for order in range(4)])
        rows[0] -= self.spline(self.start)
        return rows

    @cached_property
    def table(self) -> tuple[Array, Array]:
        time = np.linspace(0, 1, 8 * math.ceil(math.degrees(self.span)) + 1)
        return time, self(time)


@lru_cache(maxsize=4)
def _smoothers(angle: bytes, value: bytes, noise: Noise) -> tuple[Smoother, Array | None]:
    """With its dwells if the rows allow; and the coefficients, if any curve keeps within the noise."""
    rows = np.frombuffer(angle), np.frombuffer(value)
    dwells = find_dwells(*rows, noise)
    smoother = Smoother(*rows, noise, dwells)
    if (found := smoother.within_noise()) is None and dwells:
        smoother = Smoother(*rows, noise, [])
        found = smoother.within_noise()
    return smoother, found


def _curvature_conditions(
    spec: TrackSpec, follower: Follower, sense: int, base: float, least: float, *rates: Array
) -> list[tuple[Array, Array, Array]]:
    """Conditions, in about mm, for a radius of curvature of `least`. `base` is added to the travel."""
    q, v, a = rates
    if follower.flat:
        at_rest, raised, speeding = (
            traces.envelope(follower, sense, base + q + up, v, more)[1]
            for up, more in ((0, 0), (1, 0), (0, 1))
        )
        return [(raised - at_rest, speeding - at_rest, least - at_rest + (raised - at_rest) * q)]
    at_rest, speeding = (
        traces.from_motion(follower, sense, 0 * q, [base + q, v, more + 0 * a, 0]).curvature
        for more in (0, 1)
    )
    radius = spec.roller / 2 + least
    sides = (1,) if spec.kind == "plate" else (1, -1)
    return [
        (0 * q, side * (at_rest - speeding) * radius**2, (side * at_rest * radius - 1) * radius)
        for side in sides
    ]


class FittedProgram(TrackProgram):
    """Its waypoints are the ends of the dwells, and the lowest and the highest point."""

    def __init__(self, spec: TrackSpec, sense: int, rows: Rows, least_radius: float) -> None:
        """`least_radius` is the least radius of curvature that the design allows."""
        self.spec, self.sense, self.rows, self._least_radius = spec, sense, rows, least_radius
        self._gauge = self.follower(float(rows.value.min()))
        self._radii = spec.base_radius is None
        if self._radii:
            self._check_radii(self._gauge, [rows.value.min(), rows.value.max()], float(rows.value.min()))
        travel = self._gauge.travel(rows.value) if self._radii else rows.value
        self.screening = screen(
            rows.angle,
            rows.value,
            max(spec.noise, 1e-5) if isinstance(spec.noise, float) else None,
            rows.readings,
            spec.table.outliers if isinstance(spec.table, TableFile) else None,
        )
        self.noise, kept = self.screening.noise, self.screening.kept
        smoother, found = _smoothers(rows.angle[kept].tobytes(), travel[kept].tobytes(), self.noise)
        rounded = None if found is None else self._rounded(smoother, found, least_radius)
        if rounded is None and self.noise.is_scatter and not isinstance(spec.noise, float):
            smoother, rounded = self._with_stray_rows(smoother)
            self.noise = smoother.noise
        self.within_noise = found is not None or rounded is not None
        self._clears_follower = rounded is not None
        best = next(each for each in (rounded, found, smoother.smoothest) if each is not None)
        self._spline = smoother.spline(best)
        self.residuals = travel - self._spline(np.radians(rows.angle))
        self.overshoot = largest_overshoot(
            rows.angle[kept], travel[kept], lambda angle: self._spline(np.radians(angle))
        )
        """Its row counts only the rows that are kept."""
        self._stops, self._dwelling = self._cut(smoother)
        super().__init__(spec, sense)
        self.in_travel = True
        if self._radii:
            self.lowest = float(self._gauge.radius(self.lowest))

    @property
    def overshoots(self) -> bool:
        return self.overshoot.size > max(1.25 * self.noise.bound, _LEAST_OVERSHOOT)

    def _with_stray_rows(self, smoother: Smoother) -> tuple[Smoother, Array | None]:
        """Let a few rows lie further off than was estimated, if that removes an undercut."""
        for factor in _WIDENINGS:
            wider = copy.copy(smoother)
            wider.noise = smoother.noise._replace(bound=float(f"{factor * smoother.noise.bound:.2g}"))
            found = wider.within_noise()
            if found is not None and (found := self._rounded(wider, found, self._least_radius)) is not None:
                residuals = (wider.rows @ found - wider.value)[wider.moving]
                if np.sqrt(np.mean(residuals**2)) <= _WORSE_FIT * wider.noise.typical:
                    return wider, found
        return smoother, None

    def _with_more_noise(self) -> Iterator["FittedProgram"]:
        for bound in _NOISES:
            if 1.1 * self.noise.bound < bound <= _MOST_NOISE * np.ptp(self.rows.value):
                spec = varied(self.spec, [Edit(("noise",), bound)])
                yield FittedProgram(spec, self.sense, self.rows, self._least_radius)

    def noise_without_undercut(self) -> float | None:
        """Find the smallest noise within which a curve clears the follower, if there is one."""
        return next((other.noise.bound for other in self._with_more_noise() if other._clears_follower), None)

    def noise_without_overshoot(self) -> float | None:
        """Find the smallest noise within which the curve keeps to its rows between them too."""
        stroke = np.ptp(self.rows.value[self.screening.kept]) + _LEAST_OVERSHOOT
        for other in self._with_more_noise():
            if other.within_noise and not other.overshoots and np.ptp(other._waypoints(())) <= stroke:
                return other.noise.bound
        return None

    def _rounded(self, smoother: Smoother, coefficients: Array, least_radius: float) -> Array | None:
        """Remove any undercut at the size that the design states. Give None if the noise forbids that."""
        spec = self.spec
        if spec.base_radius == "auto":
            return coefficients
        home = float(spec.base_radius or 0) + spec.roller / 2 if spec.base_radius else self._gauge.home
        follower = self.follower(home)
        base = 0.0 if self._radii else float(follower.travel(max(home, follower.radius_range[0])))
        low, high = follower.travel_range
        if not (follower.radius_range[0] < home < follower.radius_range[1]) or not (
            low < base + coefficients.min() and base + coefficients.max() < high
        ):
            return coefficients
        for least in (least_radius + _BARELY, _BARELY):
            bends = partial(_curvature_conditions, spec, follower, self.sense, base, least)
            if (found := smoother.without_undercut(coefficients, bends)) is not None:
                return found
        return None

    def _cut(self, smoother: Smoother) -> tuple[list[float], set[float]]:
        """The degrees at which steps start, and those of them at which a dwell does."""
        dwelling = {dwell.start % 360 for dwell in smoother.dwells}
        stops = dwelling | {dwell.end % 360 for dwell in smoother.dwells}
        grid = np.arange(3600) / 10
        curve = self._spline(np.radians(grid))
        for extreme in (curve.argmin(), curve.argmax()):
            apart = [abs(math.remainder(grid[extreme] - stop, 360)) for stop in stops]
            resting = any(abs(curve[extreme] - dwell.level) < 1e-4 for dwell in smoother.dwells)
            if not resting and min(apart, default=360) >= 1:
                stops.add(float(grid[extreme]))
        # Step 1 leaves the lowest point, where the follower is mounted on +X.
        ordered = sorted(stops)
        first = int(
            np.lexsort([[stop in dwelling for stop in ordered], self._spline(np.radians(ordered)).round(4)])[
                0
            ]
        )
        return [*ordered[first:], *(stop + 360 for stop in ordered[:first])], dwelling

    def varied(self, edits: Remedy) -> TrackProgram:
        """Keeps the curve: a search changes only the track's size and its roller."""
        other = copy.copy(self)
        other.spec = varied(self.spec, edits)
        if self._radii and self.spec.rows:
            other.lowest += other.spec.rows[0][1] - self.spec.rows[0][1]
        return other

    def _waypoints(self, drops: object) -> list[float]:
        return list(self._spline(np.radians(self._stops)).tolist())

    def _turns(self) -> list[float]:
        return [math.radians(stop) for stop in (*self._stops, self._stops[0] + 360)]

    @cached_property
    def _laws(self) -> list[laws.Law | None]:
        turns = self._turns()
        return [
            None
            if stop % 360 in self._dwelling
            else _SplineLaw((), self._spline, turns[k], turns[k + 1] - turns[k])
            for k, stop in enumerate(self._stops)
        ]

    def shape_of(self, index: int, lift: float) -> tuple[str, float, laws.Law | None, float]:
        if (law := self._laws[index]) is None:
            return "dwell", 0.0, None, 1.0
        return "spline", self.turns[index + 1] - self.turns[index], law, 1.0


def table_program(
    spec: TrackSpec, sense: int, beside: Callable[[str], Path], least_radius: float
) -> FittedProgram:
    """Fit a track's table. `beside` finds the table's file, if it has one."""
    if isinstance(spec.table, TableFile):
        lifts = spec.base_radius is not None
        rows = read_rows(beside(spec.table.file), spec.table, lifts, sense, spec.knife_edge)
    else:
        angle, value = np.array(spec.table).T
        rows = Rows(angle, value, np.arange(len(angle)) + 1)
    return FittedProgram(spec, sense, rows, least_radius)
