"""Fits the smoothest periodic curve that stays within the noise of a table's rows.

The curve is a penalised B-spline (P-spline; Eilers and Marx, 1996) of degree 5, with a penalty on the fourth
differences of its coefficients. The penalty grows until the residual equals the noise, which is Morozov's
discrepancy principle. The curve is then moved as little as possible, in the same measure, to meet linear
conditions: each row within its bound, no dip beside a dwell, and no undercut.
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
"""A quintic has a smooth acceleration and a smooth jerk."""

Conditions = tuple[Any, Array]
"""Conditions are a sparse matrix and a vector, and require matrix @ coefficients >= vector."""
CurvatureConditions = Callable[[Array, Array, Array], list[tuple[Array, Array, Array]]]
"""This takes the travel and its two derivatives by radians. It returns arrays (p, q, r), each for the
condition p · travel + q · acceleration >= r, in about mm.
"""
_DENSE_ROWS = 400
"""A table with more rows than this gets a knot every half degree, and any other a knot every degree."""
_MOVE_SPANS = _DEGREE + 3
"""Two dwells are at least this many knot spans apart, which leaves the move three free coefficients."""
_PENALTY_SCALE = 30
"""This scales the penalty, and so only shifts the range of weights that is searched."""
_MAX_POWER = 8
"""The penalty's weight is searched for from 10 to minus this power up to 10 to this power."""
_LEAD_POINTS = 40
"""Beside a dwell, the curve is kept on the side of its move at this many points."""
_MET = 1e-6
"""The search ends when no condition fails by this many mm."""
_VIOLATED = 1e-7
"""A condition that fails by this many mm may be added. It is under `_MET`, so each round finds one."""
_MAX_ROUNDS = 40
"""The search gives up after adding conditions this many times."""
_MAX_ACTIVE = 3
"""It also gives up at this many conditions for each coefficient, since so many are seldom compatible."""
_INFEASIBLE = 1e-13
"""A smaller last residual of the non-negative least squares means that no curve meets the conditions."""
_POINTS_PER_SPAN = 4
"""The curvature is checked at this many points in each knot span."""
_MAX_LINEARISATIONS = 4
"""The conditions on the curvature are linearised at most this many times."""
_CURVATURE_SLACK = 0.02
"""They count as met within this many mm, which allows for the finite differences that impose them."""
_ON_A_KNOT = 1e-6
"""A dwell's end within this part of a span from a knot is on it, but for floating-point error."""


class Smoother:
    """Fits a periodic spline to rows, and holds their dwells exactly. Angles are degrees, and values mm.

    Attributes:
        count: The number of knot spans in a turn, which is also that of the coefficients.
        knot_spacing: The width of a span.
        rows: The matrix that takes the coefficients to the curve's values at the rows.
        free: Tells whether each coefficient is outside the dwells.
        fixed: The coefficients that the dwells set, with the mean value in the free places.
        moving: Tells whether each row depends on a free coefficient.
        smoothest: The coefficients of the penalised fit, before any condition is applied.
        freedom: A matrix whose columns are changes of the coefficients that each cost 1, if any can change.
    """

    def __init__(self, angle: Array, value: Array, noise: Noise, dwells: Sequence[Dwell]) -> None:
        self.value, self.noise = value, noise
        self.count = 360 if len(angle) <= _DENSE_ROWS else 720
        self.knot_spacing = 360 / self.count
        self.dwells = self._on_knots(dwells)
        self.rows = self.basis(angle)
        fixed = np.full(self.count, np.nan)
        for dwell in self.dwells:
            spans = np.arange(
                round(dwell.start / self.knot_spacing), round(dwell.end / self.knot_spacing) + _DEGREE
            )
            fixed[spans % self.count] = dwell.level
        self.free = np.isnan(fixed)
        self.fixed = np.where(self.free, value.mean(), fixed)
        self.moving = self.rows @ self.free > 0
        self.smoothest, self.freedom = self._penalised()

    def _on_knots(self, dwells: Sequence[Dwell]) -> list[Dwell]:
        """Shortens the dwells to whole knot spans, and so that each move has a few spans to itself."""
        kept: list[Dwell] = []
        ordered = sorted(dwells, key=lambda dwell: dwell.start % 360)
        for dwell, following in zip(ordered, [*ordered[1:], *ordered[:1]], strict=True):
            start = math.ceil(dwell.start / self.knot_spacing - _ON_A_KNOT) * self.knot_spacing
            room = (following.start - dwell.end) % 360 - _MOVE_SPANS * self.knot_spacing if dwell.leads else 0
            end = math.floor((dwell.end + min(room, 0)) / self.knot_spacing + _ON_A_KNOT) * self.knot_spacing
            if end > start:
                kept.append(dwell._replace(start=start, end=end))
        return kept

    @property
    def _knots(self) -> Array:
        return self.knot_spacing * np.arange(-_DEGREE, self.count + _DEGREE + 1)

    def basis(self, angle: Array) -> Any:
        """Returns the sparse matrix that takes the coefficients to the curve's values at `angle`."""
        index = np.arange(self.count + _DEGREE)
        wrap = sparse.csr_array((np.ones(len(index)), (index, index % self.count)))
        return BSpline.design_matrix(angle % 360, self._knots, _DEGREE) @ wrap

    def spline(self, coefficients: Array) -> BSpline:
        """Returns the curve as a periodic function of the turn in radians."""
        closed = np.append(coefficients, coefficients[:_DEGREE])
        return BSpline(np.radians(self._knots), closed, _DEGREE, extrapolate="periodic")

    def _penalised(self) -> tuple[Array, Array]:
        """Returns `smoothest` and `freedom`, by penalised least squares.

        A generalised singular value decomposition makes both sums of squares diagonal, so that each weight of
        the penalty is tried by a division.
        """
        if not self.moving.any():
            return self.fixed, None
        rows, wanted = self.rows[:, self.free], self.value - self.rows @ self.fixed
        identity = np.eye(self.count)
        penalty = (
            _PENALTY_SCALE
            * math.sqrt(len(wanted) / self.count)
            * np.diff(np.vstack([identity, identity[:4]]), 4, axis=0)
        )
        eigenvalues, eigenvectors = linalg.eigh((rows.T @ rows).toarray())
        root = np.sqrt(eigenvalues.clip(0))[:, None] * eigenvectors.T
        q, r = linalg.qr(np.vstack([root, penalty[:, self.free]]), mode="economic")
        _, sines, rotation = linalg.svd(q[len(root) :], full_matrices=False)
        modes = linalg.solve_triangular(r, rotation.T)
        cosines_squared = ((q[: len(root)] @ rotation.T) ** 2).sum(axis=0)
        from_rows = modes.T @ (rows.T @ wanted)
        from_dwells = modes.T @ (penalty[:, self.free].T @ (penalty @ self.fixed))

        def change(power: float) -> Array:
            return modes @ ((from_rows - 10**power * from_dwells) / (cosines_squared + 10**power * sines**2))

        def excess(power: float) -> float:
            residual = (rows @ change(round(power, 3)) - wanted)[self.moving]
            return math.sqrt(np.mean(residual**2)) - self.noise.typical

        power: float
        if excess(-_MAX_POWER) > 0:
            power = -_MAX_POWER
        elif excess(_MAX_POWER) < 0:
            power = _MAX_POWER
        else:
            power = round(find_root(excess, -_MAX_POWER, _MAX_POWER), 2)
        coefficients, freedom = self.fixed.copy(), np.zeros((self.count, len(cosines_squared)))
        coefficients[self.free] += change(power)
        freedom[self.free] = modes / np.sqrt(cosines_squared + 10**power * sines**2)
        return coefficients, freedom

    def _row_conditions(self) -> list[Conditions]:
        """Returns the conditions that each row is within its bound, and that no dwell has a dip beside it."""
        rows, value, bound = self.rows[self.moving], self.value[self.moving], self.noise.bound
        conditions = [(rows, value - bound), (-rows, -value - bound)]
        for dwell in self.dwells:
            for edge, lead in zip((dwell.start, dwell.end), dwell.leads, strict=False):
                basis = self.basis(np.linspace(edge, lead.angle, _LEAD_POINTS))
                conditions.append((lead.side * basis, np.full(_LEAD_POINTS, lead.side * dwell.level)))
        return conditions

    def _nearest(self, conditions: Sequence[Conditions]) -> Array | None:
        """Returns the coefficients nearest to `smoothest` that meet the conditions, or None if it finds none.

        This is least distance programming by non-negative least squares (Lawson and Hanson, Solving Least
        Squares Problems). Each round adds the conditions that fail worse than their neighbours.
        """
        matrix = sparse.vstack([left for left, _ in conditions], format="csr")
        minimum = np.concatenate([right for _, right in conditions])
        coefficients, active = self.smoothest, np.zeros(len(minimum), bool)
        for _ in range(_MAX_ROUNDS):
            shortfall = minimum - matrix @ coefficients
            if shortfall.max() < _MET:
                return coefficients
            worst = (
                (shortfall > _VIOLATED)
                & (shortfall >= np.roll(shortfall, 1))
                & (shortfall >= np.roll(shortfall, -1))
            )
            if self.freedom is None or not (worst & ~active).any() or active.sum() > _MAX_ACTIVE * self.count:
                return None
            active |= worst
            effects, needs = matrix[active] @ self.freedom, (minimum - matrix @ self.smoothest)[active]
            system = np.column_stack([effects, needs]) / np.linalg.norm(effects, axis=1, keepdims=True).clip(
                1e-30
            )
            scale = system[:, -1].max()
            system[:, -1] /= scale
            goal = np.eye(system.shape[1])[-1]
            try:
                residual = system.T @ optimize.nnls(system.T, goal, maxiter=30 * len(system))[0] - goal
            except RuntimeError:
                return None
            if residual[-1] > -_INFEASIBLE:
                return None
            coefficients = self.smoothest - self.freedom @ residual[:-1] / residual[-1] * scale
        return None

    def within_noise(self) -> Array | None:
        """Returns the coefficients of a curve within the noise of every row, or None if there is none."""
        return self._nearest(self._row_conditions()) if self.moving.any() else self.smoothest

    def without_undercut(self, start: Array, curvature_conditions: CurvatureConditions) -> Array | None:
        """Returns coefficients that also meet the conditions on the curvature, or None if the noise forbids
        it.

        The conditions are linear only near a given curve, so they are linearised at `start`, and again at
        each result.
        """
        grid = np.arange(0, 360, self.knot_spacing / _POINTS_PER_SPAN)
        values, spacing = self.basis(grid), math.radians(self.knot_spacing / _POINTS_PER_SPAN)
        ahead = sparse.eye_array(len(grid), k=1) + sparse.eye_array(len(grid), k=1 - len(grid))
        second = (ahead @ values - 2 * values + ahead.T @ values) / spacing**2
        coefficients: Array | None = start
        for _ in range(_MAX_LINEARISATIONS):
            curve = self.spline(coefficients)
            rates = [curve(np.radians(grid), order) for order in range(3)]
            if all(
                (p * rates[0] + q * rates[2] - r).min() > -_CURVATURE_SLACK
                for p, q, r in curvature_conditions(*rates)
            ):
                break
            conditions = [
                (sparse.diags_array(p) @ values + sparse.diags_array(q) @ second, r)
                for p, q, r in curvature_conditions(*rates)
            ]
            if (coefficients := self._nearest([*self._row_conditions(), *conditions])) is None:
                break
        return coefficients
