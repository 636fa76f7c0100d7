"""Smooths a track's lift table within its noise, and cuts the curve into dwells and moves."""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cadgen.core.findings import Edit
from cadgen.design.edits import varied
from cadgen.geometry.arcs import Array
from cadgen.motion import laws
from cadgen.motion.moves import DWELL, MoveShape
from cadgen.motion.program import MotionProgram
from cadgen.motion.schema import MotionSpec
from cadgen.motion.tables.between_rows import largest_overshoot
from cadgen.motion.tables.dwells import find_dwells
from cadgen.motion.tables.noise import Noise
from cadgen.motion.tables.rows import Rows, read_rows
from cadgen.motion.tables.schema import TableFile
from cadgen.motion.tables.screening import screen
from cadgen.motion.tables.smoothing import Smoother

_MIN_NOISE = 1e-5
"""A stated noise is raised to this, in mm, since the smoothing needs some room."""
_NOISES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)
"""These bounds, in mm, are tried when the rows need more noise than they were given."""
_CLEARLY_MORE = 1.1
"""A bound is only tried if it is this many times the present one. A closer one gives the same curve."""
_MAX_NOISE = 0.05
"""A curve that may miss its rows by more than this part of the stroke is another cam."""
_MIN_OVERSHOOT, _OVERSHOOT_IN_NOISES = 0.01, 1.25
"""An overshoot counts once it is over this many mm, and over this many times the noise."""
_WIDENINGS = (1.5, 2, 3)
"""A real gauge errs further than normal errors would, so an estimated bound may grow by these factors."""
_WORSE_FIT = 1.25
"""The bound may only grow if the RMS residual grows by less than this factor, as for a few stray rows."""
_SAMPLES_PER_DEGREE = 8
"""The spline has up to two knots in a degree, so this puts at least four samples in each of its spans."""
_SAME_LEVEL = 1e-4
"""An extreme that is this close to a dwell's level, in mm, lies in that dwell."""
_MIN_STEP = 1
"""An extreme starts no step if another step starts less than this many degrees from it."""

UndercutRemover = Callable[[Smoother, Array], Array | None]
"""Changes a spline's coefficients to remove an undercut. It gives None if the noise is too small."""


@dataclass(frozen=True, eq=False)
class _SplineLaw(laws.Law):
    """Gives a part of a spline over the turn in radians, in mm from where that part starts."""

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
        time = np.linspace(0, 1, _SAMPLES_PER_DEGREE * math.ceil(math.degrees(self.span)) + 1)
        return time, self(time)


def rows_of(
    spec: MotionSpec,
    beside: Callable[[str], Path],
    lifts: bool = True,
    sense: int = 1,
    knife_edge: bool = False,
) -> Rows:
    """Returns the rows of a track's table. `beside` finds its file; `read_rows` takes the other arguments."""
    if isinstance(spec.table, TableFile):
        return read_rows(beside(spec.table.file), spec.table, lifts, sense, knife_edge)
    angle, value = np.array(spec.table).T
    return Rows(angle, value, np.arange(len(angle)) + 1)


@lru_cache(maxsize=4)
def _smooth(angle: bytes, value: bytes, noise: Noise) -> tuple[Smoother, Array | None]:
    """Returns the smoother, and the coefficients of a curve within the noise if there is one.

    The curve has exact dwells if the rows allow them.
    """
    rows = np.frombuffer(angle), np.frombuffer(value)
    dwells = find_dwells(*rows, noise)
    smoother = Smoother(*rows, noise, dwells)
    if (coefficients := smoother.within_noise()) is None and dwells:
        smoother = Smoother(*rows, noise, [])
        coefficients = smoother.within_noise()
    return smoother, coefficients


def _never_undercut(smoother: Smoother, coefficients: Array) -> Array:
    return coefficients


class SmoothedTable:
    """Fits a curve to a table's rows. Its waypoints are the ends of the dwells, and the two extremes.

    Args:
        spec: The track's keys.
        rows: The table's rows.
        travel: The follower's travel at each row, in mm. By default it is the rows' own values.
        remove_undercut: Adapts the curve to the cam's geometry.

    Attributes:
        screening: Says which rows are used.
        noise: The noise within which the curve was fitted.
        within_noise: Says that the curve passes every used row within that noise.
        clears_follower: Says that the curve is also free of undercut.
        residuals: Each row's travel less the curve's, in mm.
        overshoot: The largest swing of the curve between two rows. Its `row` counts only the used rows.
    """

    def __init__(
        self,
        spec: MotionSpec,
        rows: Rows,
        travel: Array | None = None,
        remove_undercut: UndercutRemover = _never_undercut,
    ) -> None:
        self.spec, self.rows, self._remove_undercut = spec, rows, remove_undercut
        self._travel = rows.value if travel is None else travel
        self.screening = screen(
            rows.angle,
            rows.value,
            max(spec.noise, _MIN_NOISE) if isinstance(spec.noise, float) else None,
            rows.readings,
            spec.table.outliers if isinstance(spec.table, TableFile) else None,
        )
        self.noise, kept = self.screening.noise, self.screening.kept
        smoother, fitted = _smooth(rows.angle[kept].tobytes(), self._travel[kept].tobytes(), self.noise)
        cleared = None if fitted is None else remove_undercut(smoother, fitted)
        if cleared is None and self.noise.is_scatter and not isinstance(spec.noise, float):
            smoother, cleared = self._with_stray_rows(smoother)
            self.noise = smoother.noise
        self.within_noise = fitted is not None or cleared is not None
        self.clears_follower = cleared is not None
        best = next(option for option in (cleared, fitted, smoother.smoothest) if option is not None)
        self._spline, self._dwells = smoother.spline(best), smoother.dwells
        self.residuals = self._travel - self._curve(rows.angle)
        self.overshoot = largest_overshoot(rows.angle[kept], self._travel[kept], self._curve)

    @property
    def overshoots(self) -> bool:
        """Tells whether the curve swings beyond its rows by enough to report."""
        return self.overshoot.size > max(_OVERSHOOT_IN_NOISES * self.noise.bound, _MIN_OVERSHOOT)

    def program(self) -> MotionProgram:
        """Returns the curve as dwells and moves."""
        starts = self._step_starts
        turns = [math.radians(start) for start in (*starts, starts[0] + 360)]
        shapes = [
            DWELL
            if start % 360 in self._dwell_starts
            else MoveShape("spline", None, _SplineLaw((), self._spline, turns[k], turns[k + 1] - turns[k]))
            for k, start in enumerate(starts)
        ]
        return MotionProgram.derived(self.spec, self._curve(starts).tolist(), turns, shapes)

    def noise_without_undercut(self) -> float | None:
        """Finds the minimum noise within which a curve clears the follower, if there is one."""
        return next((other.noise.bound for other in self._with_more_noise() if other.clears_follower), None)

    def noise_without_overshoot(self) -> float | None:
        """Finds the minimum noise within which the curve does not swing between its rows, if there is one."""
        stroke = np.ptp(self.rows.value[self.screening.kept]) + _MIN_OVERSHOOT
        for other in self._with_more_noise():
            if (
                other.within_noise
                and not other.overshoots
                and np.ptp(other._curve(other._step_starts)) <= stroke
            ):
                return other.noise.bound
        return None

    def _curve(self, degrees: Array) -> Array:
        return self._spline(np.radians(degrees))

    def _with_stray_rows(self, smoother: Smoother) -> tuple[Smoother, Array | None]:
        """Lets a few rows lie further off than was estimated, if that removes an undercut."""
        for factor in _WIDENINGS:
            wider = copy.copy(smoother)
            wider.noise = smoother.noise._replace(bound=float(f"{factor * smoother.noise.bound:.2g}"))
            fitted = wider.within_noise()
            if fitted is not None and (cleared := self._remove_undercut(wider, fitted)) is not None:
                residuals = (wider.rows @ cleared - wider.value)[wider.moving]
                if np.sqrt(np.mean(residuals**2)) <= _WORSE_FIT * wider.noise.typical:
                    return wider, cleared
        return smoother, None

    def _with_more_noise(self) -> Iterator["SmoothedTable"]:
        for bound in _NOISES:
            if _CLEARLY_MORE * self.noise.bound < bound <= _MAX_NOISE * np.ptp(self.rows.value):
                spec = varied(self.spec, [Edit(("noise",), bound)])
                yield SmoothedTable(spec, self.rows, self._travel, self._remove_undercut)

    @cached_property
    def _dwell_starts(self) -> set[float]:
        return {dwell.start % 360 for dwell in self._dwells}

    @cached_property
    def _step_starts(self) -> list[float]:
        """Returns the rising degrees at which the steps start. Step 1 leaves the lowest point."""
        starts = self._dwell_starts | {dwell.end % 360 for dwell in self._dwells}
        grid = np.arange(3600) / 10
        curve = self._curve(grid)
        for extreme in (curve.argmin(), curve.argmax()):
            distances = [abs(math.remainder(grid[extreme] - start, 360)) for start in starts]
            in_dwell = any(abs(curve[extreme] - dwell.level) < _SAME_LEVEL for dwell in self._dwells)
            if not in_dwell and min(distances, default=360) >= _MIN_STEP:
                starts.add(float(grid[extreme]))
        ordered = sorted(starts)
        levels = self._curve(ordered).round(4)
        # Both ends of the lowest dwell are equally low, and the one that starts a move comes first.
        first = min(range(len(ordered)), key=lambda k: (levels[k], ordered[k] in self._dwell_starts))
        return [*ordered[first:], *(start + 360 for start in ordered[:first])]
