"""Where a table's follower stands still."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.tables.noise import Noise

_CLEAR = 10
"""A row so many times the noise away from a dwell is clearly on the move."""


class Dwell(NamedTuple):
    """Angles are degrees, and may lie outside 0 to 360."""

    start: float
    end: float
    level: float
    leads: tuple[tuple[float, float], ...] = ()
    """For each end: the angle of the first row that has clearly left it, and to which side, 1 or -1."""


def _flat_runs(value: Array, first: int, width: float) -> Iterator[range]:
    start, low, high = first, value[first], value[first]
    for k in range(first + 1, first + len(value) // 3 + 1):
        low, high = min(low, value[k]), max(high, value[k])
        if high - low > width:
            yield range(start, k)
            start, low, high = k, value[k], value[k]


def _edge(angle: Array, off: Array, bound: float) -> tuple[float, tuple[float, float]] | None:
    """Going from a dwell's middle along rows that are `off` its level: where the move begins, and its lead.

    A move hides in the noise at first, so it is traced back as a cubic. Traced back so, the two sides of
    a rounded peak pass each other, and leave no dwell.
    """
    clear = np.flatnonzero(np.abs(off) >= _CLEAR * bound)
    if not len(clear):
        return None
    far, last = clear[0], int((np.abs(off) > 1.01 * bound).argmax()) - 1
    part = (bound / abs(off[far])) ** (1 / 3)
    return angle[last] - (angle[far] - angle[last]) * part / (1 - part), (angle[far], np.sign(off[far]))


def find_dwells(angle: Array, value: Array, noise: Noise) -> list[Dwell]:
    count = len(angle)
    if np.ptp(value) <= 2.01 * noise.bound and not noise.rounding:
        return [Dwell(0, 360, float(value.mean()))] if value.std() <= 1.3 * noise.typical else []
    steepest = int(np.abs(value - np.roll(value, 1)).argmax())
    angle, value = np.concatenate([angle - 360, angle, angle + 360]), np.tile(value, 3)
    runs = [run for run in _flat_runs(value, steepest, 2.01 * noise.bound) if len(run) >= 3]
    dwells: list[Dwell] = []
    for run in sorted(runs, key=len, reverse=True):
        middle, level = run[len(run) // 2] % count + count, float(np.median(value[run.start : run.stop]))
        if abs(value[middle] - level) > noise.bound or any(
            (angle[middle] - dwell.leads[0][0]) % 360 < dwell.leads[1][0] - dwell.leads[0][0]
            for dwell in dwells
        ):
            continue
        back, forth = (
            _edge(angle[rows], value[rows] - level, noise.bound)
            for rows in (middle - np.arange(count), middle + np.arange(count))
        )
        if back and forth and forth[0] - back[0] >= 3:
            inside = value[(angle >= back[0]) & (angle <= forth[0])]
            if len(inside) and inside.std() <= 1.3 * noise.typical:
                dwells.append(Dwell(back[0], forth[0], float(inside.mean()), (back[1], forth[1])))
    return dwells
