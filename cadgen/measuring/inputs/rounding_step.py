"""Finds the step to which a gauge's readings are rounded."""

import re
from collections.abc import Sequence

import numpy as np

from cadgen.geometry.arcs import Array

_MIN_DISTINCT_VALUES = 12
"""So many different values do not all fall on a coarser step by chance."""
_MAX_STEP = 0.05
"""No gauge for cams has coarser divisions, in mm. Values on a coarser step are a designer's round ones."""


def rounding_step(cells: Sequence[str], values: Array, unit_size: float) -> float:
    """Gives the step in mm: the last printed decimal of the `cells`, or the round multiple of it that the
    gauge counts in. `values` are the readings in mm, and `unit_size` is the mm of the cells' unit."""
    decimals = max(
        (
            len(match[1]) - int(match[2] or 0)
            for cell in cells[:2000]
            if (match := re.search(r"[.,](\d+)(?:[eE]([-+]?\d{1,2}))?", cell))
        ),
        default=0,
    )
    step = 10.0**-decimals * unit_size
    counts = np.unique((values / step).round()) if decimals < 8 else np.zeros(0)
    if len(counts) < _MIN_DISTINCT_VALUES:
        return step
    multiples = (first * 10.0**zeros for zeros in range(max(decimals, 1), -1, -1) for first in (5, 2, 1))
    fitting = (times for times in multiples if times * step <= _MAX_STEP and not np.ptp(counts % times))
    return step * next(fitting, 1.0)
