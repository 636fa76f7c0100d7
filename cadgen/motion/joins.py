"""Works out joins, which are moves that take their end conditions from their neighbours.

A join is the quintic that has its neighbours' velocity and acceleration at both ends. Where two joins
meet, those are free: they are chosen so that the peak acceleration is a minimum, without overshoot if
possible.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion import laws

_SAMPLES = 201
"""The linear program bounds each join at this many times. With fewer, a peak could lie between them."""
_MINOR_PEAKS_WEIGHT = 0.01
"""The mean of the joins' own peaks has this weight beside the highest, so that it only settles ties."""
_SLACK = 1e-9
"""Each condition may be missed by this much, so that one which holds exactly survives rounding."""


class Rates(NamedTuple):
    """Holds the derivatives of the travel in mm by the turn in radians."""

    velocity: float
    acceleration: float


REST = Rates(0.0, 0.0)


class MoveEnds(NamedTuple):
    """Holds what a join must know of a move.

    Attributes:
        lift: The change of travel, in mm.
        motion: The turn that the move takes, in radians.
        rests: Says that a dwell follows within the move's step.
        ends: The rates at the start and at the end, or None for a join.
    """

    lift: float
    motion: float
    rests: bool
    ends: tuple[Rates, Rates] | None


@cache
def _unit_quintics() -> Array:
    """Samples the five quintics that each have one of these at 1, and the others at 0.

    They are the lift, the start's velocity and acceleration, and the end's velocity and acceleration.
    """
    time = np.linspace(0, 1, _SAMPLES)
    return np.array([laws.through([0, *row[1:3]], [row[0], *row[3:]])(time) for row in np.eye(5).tolist()])


def _chains(moves: Sequence[MoveEnds]) -> Iterator[list[int]]:
    """Yields the indices of each run of joins that follow one another with no rest between."""
    count = len(moves)

    def continues(k: int) -> bool:
        before = moves[(k - 1) % count]
        return before.ends is None and not before.rests and moves[k % count].ends is None

    for first in range(count):
        if moves[first].ends is None and not continues(first):
            length = next(n for n in range(1, count + 1) if not continues(first + n))
            yield [(first + n) % count for n in range(length)]
    if all(map(continues, range(count))):
        yield list(range(count))


@lru_cache(maxsize=256)
def _rates_at_joints(chain: tuple[MoveEnds, ...], ends: tuple[Rates, Rates] | None) -> Array:
    """Chooses the rates at each joint by a minimax linear program.

    Without `ends`, the chain goes round the whole turn.
    """
    from scipy.optimize import linprog

    count = len(chain)
    joints = count + 1 if ends else count
    # The unknowns: two rates for each joint, a peak for each join, and the peak of them all.
    size = 2 * joints + count + 1
    bounds: list[tuple[float | None, float | None]] = [(None, None)] * size
    peak_conditions, no_reversal = [], []
    for k, join in enumerate(chain):
        if join.lift * chain[k - 1].lift <= 0:  # The follower turns back here, so its velocity is 0.
            bounds[2 * k] = (0, 0)
        rows = np.zeros((2, _SAMPLES, size + 1))
        # The last column holds the constant term, which comes from the lift.
        columns = [size, 2 * k, 2 * k + 1, 2 * ((k + 1) % joints), 2 * ((k + 1) % joints) + 1]
        gains = [join.lift, join.motion, join.motion**2, join.motion, join.motion**2]
        for column, gain, quintic in zip(columns, gains, _unit_quintics(), strict=True):
            rows[:, :, column] += gain * quintic[1:3]
        own_peak, highest_peak = np.eye(size + 1)[[2 * joints + k, size - 1]]
        acceleration = rows[1] / join.motion**2
        peak_conditions += [acceleration - own_peak, -acceleration - own_peak, [own_peak - highest_peak]]
        no_reversal.append(-np.sign(join.lift) * rows[0])
    if ends:
        bounds[:2], bounds[2 * count : 2 * count + 2] = ([(rate, rate) for rate in end] for end in ends)
    cost = np.concatenate([np.zeros(2 * joints), np.full(count, _MINOR_PEAKS_WEIGHT / count), [1]])
    for conditions in (np.vstack([*peak_conditions, *no_reversal]), np.vstack(peak_conditions)):
        if (solution := linprog(cost, conditions[:, :-1], _SLACK - conditions[:, -1], bounds=bounds)).success:
            break
    return solution.x[: 2 * joints].reshape(-1, 2)[np.arange(count + 1) % joints]


def join_laws(moves: Sequence[MoveEnds]) -> dict[int, laws.Law]:
    """Returns the law in mm of each join among the moves of a whole turn, by the join's index."""
    by_index = {}
    for indices in _chains(moves):
        chain = tuple(moves[k] for k in indices)
        before, after = moves[indices[0] - 1], moves[(indices[-1] + 1) % len(moves)]
        start = REST if before.rests or not before.ends else before.ends[1]
        end = REST if chain[-1].rests or not after.ends else after.ends[0]
        closed = before.ends is None and not before.rests
        rates = _rates_at_joints(chain, None if closed else (start, end)) if len(chain) > 1 else [start, end]
        for k, join in enumerate(chain):
            first, last = ([v * join.motion, a * join.motion**2] for v, a in rates[k : k + 2])
            by_index[indices[k]] = laws.through([0, *first], [join.lift, *last])
    return by_index
