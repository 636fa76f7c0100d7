"""The smoothest periodic curve that keeps to a table's rows.

The curve is a quintic spline, with a penalty on its fourth derivative. The penalty grows until the
residual equals the noise. The curve is then moved as little as possible, in the same measure, to meet
linear conditions: each row within its bound, no dip beside a dwell, and no undercut.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import linalg, optimize, sparse
from scipy.interpolate import BSpline

from cadgen.core.search import find_root
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.dwells import Dwell
from cadgen.motion.tables.noise import Noise

_DEGREE = 5

Conditions = tuple[Any, Array]
"""A sparse matrix and a vector: matrix @ coefficients >= vector."""
CurvatureConditions = Callable[[Array, Array, Array], list[tuple[Array, Array, Array]]]
"""Given the travel and its two derivatives by radians: conditions p · travel + q · acceleration >= r."""


class Smoother:
    """Angles are degrees."""

    def __init__(self, angle: Array, value: Array, noise: Noise, dwells: Sequence[Dwell]) -> None:
        self.value, self.noise = value, noise
        self.count = 360 if len(angle) <= 400 else 720
        self.pitch = 360 / self.count
        self.dwells = self._on_knots(dwells)
        self.rows = self.basis(angle)
        fixed = np.full(self.count, np.nan)
        for dwell in self.dwells:
            spans = np.arange(round(dwell.start / self.pitch), round(dwell.end / self.pitch) + _DEGREE)
            fixed[spans % self.count] = dwell.level
        self.free = np.isnan(fixed)
        self.fixed = np.where(self.free, value.mean(), fixed)
        self.moving = self.rows @ self.free > 0
        self.smoothest, self.freedom = self._penalised()

    def _on_knots(self, dwells: Sequence[Dwell]) -> list[Dwell]:
        """Shortened to whole spans, and so that a move has a few spans to itself."""
        kept: list[Dwell] = []
        ordered = sorted(dwells, key=lambda dwell: dwell.start % 360)
        for dwell, following in zip(ordered, [*ordered[1:], *ordered[:1]], strict=True):
            start = math.ceil(dwell.start / self.pitch - 1e-6) * self.pitch
            room = (following.start - dwell.end) % 360 - (_DEGREE + 3) * self.pitch if dwell.leads else 0
            end = math.floor((dwell.end + min(room, 0)) / self.pitch + 1e-6) * self.pitch
            if end > start:
                kept.append(dwell._replace(start=start, end=end))
        return kept

    @property
    def _knots(self) -> Array:
        return self.pitch * np.arange(-_DEGREE, self.count + _DEGREE + 1)

    def basis(self, angle: Array) -> Any:
        """The matrix that takes the coefficients to the curve's values."""
        index = np.arange(self.count + _DEGREE)
        wrap = sparse.csr_array((np.ones(len(index)), (index, index % self.count)))
        return BSpline.design_matrix(angle % 360, self._knots, _DEGREE) @ wrap

    def spline(self, coefficients: Array) -> BSpline:
        """Over the turn in radians."""
        closed = np.append(coefficients, coefficients[:_DEGREE])
        return BSpline(np.radians(self._knots), closed, _DEGREE, extrapolate="periodic")

    def _penalised(self) -> tuple[Array, Array]:
        """The coefficients, and a matrix whose columns are changes that each cost 1."""
        if not self.moving.any():
            return self.fixed, None
        rows, wanted = self.rows[:, self.free], self.value - self.rows @ self.fixed
        ring = np.eye(self.count)
        rough = 30 * math.sqrt(len(wanted) / self.count) * np.diff(np.vstack([ring, ring[:4]]), 4, axis=0)
        squares, axes = linalg.eigh((rows.T @ rows).toarray())
        # One basis makes both sums of squares diagonal, so that each weight is tried by a division.
        top = np.sqrt(squares.clip(0))[:, None] * axes.T
        q, r = linalg.qr(np.vstack([top, rough[:, self.free]]), mode="economic")
        _, sines, turn = linalg.svd(q[len(top) :], full_matrices=False)
        modes = linalg.solve_triangular(r, turn.T)
        close = ((q[: len(top)] @ turn.T) ** 2).sum(axis=0)
        pull, stiff = modes.T @ (rows.T @ wanted), modes.T @ (rough[:, self.free].T @ (rough @ self.fixed))

        def change(power: float) -> Array:
            return modes @ ((pull - 10**power * stiff) / (close + 10**power * sines**2))

        def excess(power: float) -> float:
            residual = (rows @ change(round(power, 3)) - wanted)[self.moving]
            return math.sqrt(np.mean(residual**2)) - self.noise.typical

        power = -8 if excess(-8) > 0 else 8 if excess(8) < 0 else round(find_root(excess, -8, 8), 2)
        coefficients, freedom = self.fixed.copy(), np.zeros((self.count, len(close)))
        coefficients[self.free] += change(power)
        freedom[self.free] = modes / np.sqrt(close + 10**power * sines**2)
        return coefficients, freedom

    def _kept(self) -> list[Conditions]:
        rows, value, bound = self.rows[self.moving], self.value[self.moving], self.noise.bound
        found = [(rows, value - bound), (-rows, -value - bound)]
        for dwell in self.dwells:
            for edge, (lead, side) in zip((dwell.start, dwell.end), dwell.leads, strict=False):
                found.append(
                    (side * self.basis(np.linspace(edge, lead, 40)), np.full(40, side * dwell.level))
                )
        return found

    def _nearest(self, conditions: Sequence[Conditions]) -> Array | None:
        """Least distance programming (Lawson and Hanson), on the conditions that turn out to matter."""
        matrix = sparse.vstack([each for each, _ in conditions], format="csr")
        least = np.concatenate([each for _, each in conditions])
        coefficients, active = self.smoothest, np.zeros(len(least), bool)
        for _ in range(40):
            lack = least - matrix @ coefficients
            if lack.max() < 1e-6:
                return coefficients
            worst = (lack > 1e-7) & (lack >= np.roll(lack, 1)) & (lack >= np.roll(lack, -1))
            if self.freedom is None or not (worst & ~active).any() or active.sum() > 3 * self.count:
                return None
            active |= worst
            ways, needs = matrix[active] @ self.freedom, (least - matrix @ self.smoothest)[active]
            system = np.column_stack([ways, needs]) / np.linalg.norm(ways, axis=1, keepdims=True).clip(1e-30)
            scale = system[:, -1].max()
            system[:, -1] /= scale
            goal = np.eye(system.shape[1])[-1]
            try:
                rest = system.T @ optimize.nnls(system.T, goal, maxiter=30 * len(system))[0] - goal
            except RuntimeError:
                return None
            if rest[-1] > -1e-13:
                return None
            coefficients = self.smoothest - self.freedom @ rest[:-1] / rest[-1] * scale
        return None

    def within_noise(self) -> Array | None:
        return self._nearest(self._kept()) if self.moving.any() else self.smoothest

    def without_undercut(self, start: Array, bends: CurvatureConditions) -> Array | None:
        """`bends` is linear only for a given curve, so it is worked out again from each result."""
        grid = np.arange(0, 360, self.pitch / 4)
        values, pitch = self.basis(grid), math.radians(self.pitch / 4)
        ahead = sparse.eye_array(len(grid), k=1) + sparse.eye_array(len(grid), k=1 - len(grid))
        second = (ahead @ values - 2 * values + ahead.T @ values) / pitch**2
        coefficients: Array | None = start
        for _ in range(4):
            curve = self.spline(coefficients)
            rates = [curve(np.radians(grid), order) for order in range(3)]
            if all((p * rates[0] + q * rates[2] - r).min() > -0.02 for p, q, r in bends(*rates)):
                break
            found = [
                (sparse.diags_array(p) @ values + sparse.diags_array(q) @ second, r)
                for p, q, r in bends(*rates)
            ]
            if (coefficients := self._nearest([*self._kept(), *found])) is None:
                break
        return coefficients
