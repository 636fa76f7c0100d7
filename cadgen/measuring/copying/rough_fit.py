"""A quick, robust fit of a shape and its set-up, by which candidates are compared.

It is Gauss-Newton with Cauchy's weights, whose scale shrinks with the residuals.
"""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.observations import Comparison, Observations, ProgramModel, Setup
from cadgen.measuring.statistics import spread

S = TypeVar("S", bound=ProgramModel)

_LIKELY = (0.5, 0.5, 1.5, 1.5, 0.1)
"""Prior standard deviations, in mm: of the centre's x and y, the ball's and the arcs' radii, and wear."""
_FIRST_SCALE = 0.1
"""The first rounds may start far off, so their weights have at least this scale, in mm."""
_LONGEST_STEP = 2.0
"""Of the set-up in one round, in mm."""
_NUDGE = 0.01
"""For finite differences, in mm."""


@dataclass(frozen=True)
class RoughFit(Generic[S]):
    shape: S
    setup: Setup
    found: Comparison
    wear: float
    """The metal that a flank which is square to the ray would have lost."""
    residual: Array
    """Without that wear, and positive for excess metal."""

    def losses(self, noise: Array) -> Array:
        """Gives each point's part of a chi-square, in which an outlier counts for little.

        Missing metal may be wear, so it counts for less than excess metal.
        """
        scale = np.where(self.residual < 0, 3.0, 8.0)
        return scale * np.log1p((self.residual / noise) ** 2 / scale)


def linearised(seen: Observations, shape: ProgramModel, setup: Setup, found: Comparison) -> tuple[Any, Array]:
    """Gives the residual's columns for the shape's parameters; and for the centre, the ball and the arcs."""
    shape, turn = shape.with_larger_arcs(setup.arcs) if setup.arcs else shape, found.turn
    columns = sparse.csr_array(shape.columns(turn).multiply(found.gain[:, None]))
    raised, larger = (
        shape.with_levels(seen.gauge.raised(shape.levels, _NUDGE)),
        shape.with_larger_arcs(_NUDGE),
    )
    by_radius, by_arcs = ((each.at(turn) - shape.at(turn)) * found.gain / _NUDGE for each in (raised, larger))
    ball = (seen.metal + seen.ball_shift * by_radius) * (not seen.is_travel)
    normal = found.normal * (not seen.centred)
    return columns, np.column_stack([normal.real, normal.imag, ball, by_arcs])


def _weights(seen: Observations, found: Comparison, residual: Array, lap: int) -> Array:
    steep = ~found.level
    sigma = np.hypot(
        max(spread(residual[found.level]), seen.finest, _FIRST_SCALE / 2.5**lap),
        found.slope * spread(residual[steep] / found.slope[steep]),
    )
    missing = (residual * seen.metal < 0) & seen.wears_one_way & (lap > 1)
    return 1 / (sigma**2 + np.where(missing, 0.5, 0.2) * residual**2)


def rough_fit(
    seen: Observations, shape: S, setup: Setup, rounds: int, *, other_arcs: bool = False
) -> RoughFit[S]:
    """Flanks that are timed alike may all be worn in proportion to their slope. With `other_arcs` they are
    not, and the radius of their arcs is fitted instead."""
    wear, setup = 0.0, setup._replace(drift=0.0)
    priors = np.array(_LIKELY) ** -2
    for lap in range(rounds + 1):
        found = seen.compare(shape, setup)
        wearing = -seen.metal * found.slope * (shape.moves_are_timed_alike and not other_arcs)
        residual = found.residual - wear * wearing
        if lap == rounds:
            break
        weight, (columns, shared) = (
            _weights(seen, found, residual, lap),
            linearised(seen, shape, setup, found),
        )
        shared = np.column_stack([shared * [1, 1, 1, other_arcs], wearing])
        across = columns.T @ (shared * weight[:, None])
        own = (columns.T @ columns.multiply(weight[:, None])).toarray() + np.eye(columns.shape[1])
        normal = np.block(
            [[own, across], [across.T, shared.T @ (shared * weight[:, None]) + np.diag(priors)]]
        )
        now = np.array([setup.centre.real, setup.centre.imag, setup.ball, setup.arcs * other_arcs, wear])
        pull = np.concatenate(
            [columns.T @ (weight * residual), shared.T @ (weight * residual) - priors * now]
        )
        change = np.linalg.solve(normal, pull)
        if wear <= 0 and change[-1] < 0 and seen.wears_one_way:  # Wear adds no metal.
            change = np.append(np.linalg.solve(normal[:-1, :-1], pull[:-1]), 0)
        x, y, ball, arcs, more = change[len(own) :].clip(-_LONGEST_STEP, _LONGEST_STEP)
        shape, wear = (
            shape.moved(change[: len(own)]),
            float(np.clip(wear + more, 0 if seen.wears_one_way else -1, 1)),
        )
        setup = Setup(setup.centre + complex(x, y), setup.ball + ball, arcs=setup.arcs + arcs)
    return RoughFit(shape, setup, found, wear, residual * seen.metal)
