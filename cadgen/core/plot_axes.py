"""Gives any plot its round tick values, and no more points than can be seen."""

import math
from typing import Any

import numpy as np

_NO_RANGE = 1e-9
"""A range under this part of its values is only rounding. The plot is then a level line in a range of 2."""
_ON_TICK = 1e-6
"""An end of the range within this part of a step from a tick lies on it, and needs no further tick."""
_BACKWARDS = 1e-6
"""A curve whose x falls by more than this turns back, so it cannot be thinned in strips."""


def ticks(low: float, high: float, count: int = 5) -> list[float]:
    """Returns about `count` round values, evenly spaced, from at most `low` to at least `high`."""
    if high - low < _NO_RANGE * max(1, abs(high)):
        low, high = low - 1, high + 1
    power = 10.0 ** math.floor(math.log10((high - low) / count))
    step = next(k * power for k in (1, 2, 5, 10) if k * power * (count + 1) >= high - low)
    return [k * step for k in range(math.floor(low / step + _ON_TICK), math.ceil(high / step - _ON_TICK) + 1)]


def thinned(x: Any, y: Any, columns: int) -> tuple[Any, Any]:
    """Thins a curve of more than `columns` points, without losing a peak.

    It keeps the first, last, lowest and highest point in each strip of two columns.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    if len(x) <= columns or np.any(np.diff(x) < -_BACKWARDS):
        return x, y
    strip = np.maximum.accumulate(((x - x[0]) / (x[-1] - x[0]) * columns / 2).astype(int))
    first = np.flatnonzero(np.diff(strip, prepend=-1))
    last, by_height = np.append(first[1:], len(x)) - 1, np.lexsort((y, strip))
    keep = np.unique([first, last, by_height[first], by_height[last]])
    return x[keep], y[keep]
