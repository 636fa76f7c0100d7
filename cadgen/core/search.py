"""Searches in one dimension. It avoids scipy.optimize, whose import takes longer than `cadgen check`."""

import math
from collections.abc import Callable

_GROWTH = 1.04
"""Each step of the walk is 4 % larger. A longer step could pass over a narrow window."""


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Finds by bisection, to the last bit, a root between two points where `function` has opposite signs."""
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
    """Returns the smallest number with `places` decimals from `low` to `high` that works, or None.

    It walks up in small steps before it bisects, because the values that work may form a window: a rocker
    reaches only so far.
    """
    unit = 10**places
    good = math.ceil(low * unit - 1e-7)
    bad = good - 1
    while not works(good / unit):
        if good > high * unit:
            return None
        bad, good = good, max(good + 1, round(good * _GROWTH))
    while good - bad > 1:
        middle = (good + bad) // 2
        bad, good = (bad, middle) if works(middle / unit) else (middle, good)
    return float(good / unit)
