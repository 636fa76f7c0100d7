"""What any plot needs: round tick values, and no more points than can be seen."""

import math
from typing import Any

import numpy as np


def ticks(low: float, high: float, count: int = 5) -> list[float]:
    """Round values, evenly spaced, from at most `low` to at least `high`."""
    if high - low < 1e-9 * max(1, abs(high)):
        low, high = low - 1, high + 1
    power = 10.0 ** math.floor(math.log10((high - low) / count))
    step = next(k * power for k in (1, 2, 5, 10) if k * power * (count + 1) >= high - low)
    return [k * step for k in range(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)]


def thinned(x: Any, y: Any, columns: int) -> tuple[Any, Any]:
    """Keeps the first, last, lowest and highest point in each of `columns` strips, so no peak is lost."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    if len(x) <= columns or np.any(np.diff(x) < -1e-6):
        return x, y
    strip = np.maximum.accumulate(((x - x[0]) / (x[-1] - x[0]) * columns / 2).astype(int))
    first = np.flatnonzero(np.diff(strip, prepend=-1))
    last, by_height = np.append(first[1:], len(x)) - 1, np.lexsort((y, strip))
    keep = np.unique([first, last, by_height[first], by_height[last]])
    return x[keep], y[keep]
