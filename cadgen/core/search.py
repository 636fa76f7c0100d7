"""One-dimensional searches. Importing scipy.optimize takes longer than a whole `cadgen check`."""

import math
from collections.abc import Callable


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """The root between two points at which `function` has opposite signs, to the last bit."""
    rising = function(low) < 0
    while low < (middle := (low + high) / 2) < high:
        if (function(middle) < 0) == rising:
            low = middle
        else:
            high = middle
    return middle


def smallest_passing(
    works: Callable[[float], bool], low: float, high: float, places: int = 2
) -> float | None:
    """The least number of `places` decimals from `low` to `high` that works, or None.

    Walks up in steps of 4 % before it bisects, because what works may be a window: a rocker
    reaches only so far.
    """
    unit = 10**places
    good = math.ceil(low * unit - 1e-7)
    bad = good - 1
    while not works(good / unit):
        if good > high * unit:
            return None
        bad, good = good, max(good + 1, round(good * 1.04))
    while good - bad > 1:
        middle = (good + bad) // 2
        bad, good = (bad, middle) if works(middle / unit) else (middle, good)
    return float(good / unit)
