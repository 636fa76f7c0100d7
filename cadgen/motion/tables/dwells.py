"""Finds the dwells of a lift table, where the follower stands still. Angles are degrees, and values mm."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.tables.noise import Noise

_CLEAR = 10
"""A row that is this many times the noise bound away from a dwell is clearly part of a move."""
_MIN_ROWS = 3
"""A dwell has at least this many level rows, since two may lie on either side of a peak."""
_MIN_WIDTH = 3
"""A dwell spans at least this many degrees. A narrower one cannot be told from the top of a peak."""
_PAST_BOUND = 1.01
"""A row has left a dwell at this many noise bounds. A row exactly on the bound has not."""


class Lead(NamedTuple):
    """Marks the first row that has clearly left a dwell, at one of its ends."""

    angle: float
    side: float
    """This is 1 if the row lies above the dwell, and -1 if below."""


class Dwell(NamedTuple):
    """Holds a dwell's extent and its value. Its angles may lie outside 0 to 360."""

    start: float
    end: float
    level: float
    leads: tuple[Lead, ...] = ()
    """These are the leads before the start and after the end. A dwell of a whole turn has none."""


def _flat_runs(value: Array, first: int, width: float) -> Iterator[range]:
    """Splits one turn from the row `first` into runs that stay within `width`. `value` holds three turns."""
    start, low, high = first, value[first], value[first]
    for k in range(first + 1, first + len(value) // 3 + 1):
        low, high = min(low, value[k]), max(high, value[k])
        if high - low > width:
            yield range(start, k)
            start, low, high = k, value[k], value[k]


def _edge(angle: Array, offset: Array, bound: float) -> tuple[float, Lead] | None:
    """Returns the angle at which a move leaves a dwell, and its lead, or None if there is no move.

    The rows run outwards from the dwell's middle, and `offset` is their distance from its level. A move is
    smaller than the noise at first, so it is extrapolated back as a cubic. The two sides of a rounded peak
    then pass each other, and leave no dwell.
    """
    clear = np.flatnonzero(np.abs(offset) >= _CLEAR * bound)
    if not len(clear):
        return None
    far, last = clear[0], int((np.abs(offset) > _PAST_BOUND * bound).argmax()) - 1
    part = (bound / abs(offset[far])) ** (1 / 3)
    edge = angle[last] - (angle[far] - angle[last]) * part / (1 - part)
    return edge, Lead(angle[far], np.sign(offset[far]))


def _is_between_leads(angle: float, dwell: Dwell) -> bool:
    before, after = dwell.leads
    return (angle - before.angle) % 360 < after.angle - before.angle


def find_dwells(angle: Array, value: Array, noise: Noise) -> list[Dwell]:
    """Returns the dwells among rows that rise through one turn. Longer runs of level rows are tried first."""
    count = len(angle)
    if np.ptp(value) <= noise.band and not noise.rounding:
        return [Dwell(0, 360, float(value.mean()))] if value.std() <= noise.max_deviation else []
    # The search starts on the steepest flank, so that it cuts no dwell in two.
    steepest = int(np.abs(value - np.roll(value, 1)).argmax())
    angle, value = np.concatenate([angle - 360, angle, angle + 360]), np.tile(value, 3)
    runs = [run for run in _flat_runs(value, steepest, noise.band) if len(run) >= _MIN_ROWS]
    dwells: list[Dwell] = []
    for run in sorted(runs, key=len, reverse=True):
        middle, level = run[len(run) // 2] % count + count, float(np.median(value[run.start : run.stop]))
        is_known = any(_is_between_leads(angle[middle], dwell) for dwell in dwells)
        if is_known or abs(value[middle] - level) > noise.bound:
            continue
        backwards, forwards = (
            _edge(angle[rows], value[rows] - level, noise.bound)
            for rows in (middle - np.arange(count), middle + np.arange(count))
        )
        if backwards is None or forwards is None:
            continue
        (start, lead_in), (end, lead_out) = backwards, forwards
        inside = value[(angle >= start) & (angle <= end)]
        if end - start >= _MIN_WIDTH and len(inside) and inside.std() <= noise.max_deviation:
            dwells.append(Dwell(start, end, float(inside.mean()), (lead_in, lead_out)))
    return dwells
