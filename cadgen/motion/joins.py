"""Moves that take their end conditions from their neighbours.

A join is the quintic that has its neighbours' velocity and acceleration at both ends. Where two joins
meet, those are free: they are chosen so that the peak acceleration is least, without overshoot if possible.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion import laws

Rates = tuple[float, float]
"""Velocity and acceleration, by the turn in radians."""
REST: Rates = (0.0, 0.0)


class MoveEnds(NamedTuple):
    lift: float
    motion: float
    rests: bool
    """Whether a dwell follows within its step."""
    ends: tuple[Rates, Rates] | None
    """None for a join."""


@cache
def _unit_quintics() -> Array:
    """For a lift, start velocity, start acceleration, end velocity and end acceleration of 1 each."""
    time = np.linspace(0, 1, 201)
    return np.array([laws.through([0, *row[1:3]], [row[0], *row[3:]])(time) for row in np.eye(5).tolist()])


def _chains(stretches: Sequence[MoveEnds]) -> Iterator[list[int]]:
    """Each run of joins that follow one another with no rest between."""
    count = len(stretches)

    def continues(k: int) -> bool:
        before = stretches[(k - 1) % count]
        return before.ends is None and not before.rests and stretches[k % count].ends is None

    for first in range(count):
        if stretches[first].ends is None and not continues(first):
            length = next(n for n in range(1, count + 1) if not continues(first + n))
            yield [(first + n) % count for n in range(length)]
    if all(map(continues, range(count))):
        yield list(range(count))


@lru_cache(maxsize=256)
def _rates_at_joints(chain: tuple[MoveEnds, ...], ends: tuple[Rates, Rates] | None) -> Array:
    """The rates at each joint, by a linear program. Without `ends`, the chain goes all the way round."""
    from scipy.optimize import linprog

    count = len(chain)
    joints = count + bool(ends)
    # The unknowns: two rates for each joint, a peak for each join, and the peak of them all.
    size = 2 * joints + count + 1
    bounds: list[tuple[float | None, float | None]] = [(None, None)] * size
    peaks, onwards = [], []
    for k, join in enumerate(chain):
        if join.lift * chain[k - 1].lift <= 0:
            bounds[2 * k] = (0, 0)
        rows = np.zeros((2, 201, size + 1))
        places = [size, 2 * k, 2 * k + 1, 2 * ((k + 1) % joints), 2 * ((k + 1) % joints) + 1]
        gains = [join.lift, *[join.motion, join.motion**2] * 2]
        for place, gain, quintic in zip(places, gains, _unit_quintics(), strict=True):
            rows[:, :, place] += gain * quintic[1:3]
        own, greatest = np.eye(size + 1)[[2 * joints + k, size - 1]]
        bend = rows[1] / join.motion**2
        peaks += [bend - own, -bend - own, [own - greatest]]
        onwards.append(-np.sign(join.lift) * rows[0])
    if ends:
        bounds[:2], bounds[2 * count : 2 * count + 2] = ([(rate, rate) for rate in end] for end in ends)
    cost = np.concatenate([np.zeros(2 * joints), np.full(count, 0.01 / count), [1]])
    for conditions in (np.vstack([*peaks, *onwards]), np.vstack(peaks)):
        if (found := linprog(cost, conditions[:, :-1], 1e-9 - conditions[:, -1], bounds=bounds)).success:
            break
    return found.x[: 2 * joints].reshape(-1, 2)[np.arange(count + 1) % joints]


def join_laws(stretches: Sequence[MoveEnds]) -> dict[int, laws.Law]:
    """The law, in mm, of each join among the stretches of a whole turn."""
    found = {}
    for places in _chains(stretches):
        chain = tuple(stretches[k] for k in places)
        before, after = stretches[places[0] - 1], stretches[(places[-1] + 1) % len(stretches)]
        start = REST if before.rests or not before.ends else before.ends[1]
        end = REST if chain[-1].rests or not after.ends else after.ends[0]
        closed = before.ends is None and not before.rests
        rates = _rates_at_joints(chain, None if closed else (start, end)) if len(chain) > 1 else [start, end]
        for k, join in enumerate(chain):
            first, last = ([v * join.motion, a * join.motion**2] for v, a in rates[k : k + 2])
            found[places[k]] = laws.through([0, *first], [join.lift, *last])
    return found
