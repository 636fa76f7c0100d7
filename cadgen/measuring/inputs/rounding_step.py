"""Finds the step to which a gauge's readings are rounded."""

import re
from collections.abc import Sequence

import numpy as np

from cadgen.geometry.arcs import Array

_MIN_DISTINCT_VALUES = 12
"""So many different values do not all fall on a coarser step by chance."""
_MAX_STEP = 0.05
"""No gauge for cams has coarser divisions, in mm. Values on a coarser step are a designer's round ones."""
_SAMPLE_CELLS = 2000
"""So many cells are enough to show how many decimals a file has."""
_FULL_PRECISION = 8
"""Numbers with so many decimals were computed, and are not a gauge's counts."""
_DECIMALS = re.compile(r"[.,](\d+)(?:[eE]([-+]?\d{1,2}))?")
"""This matches a number's decimals and its exponent."""


def rounding_step(cells: Sequence[str], values: Array, mm_per_unit: float) -> float:
    """Returns the step in mm: the last printed decimal, or the round multiple of it that the gauge counts in.

    `cells` are the readings as they are printed, and `values` are the same in mm.
    """
    matches = filter(None, map(_DECIMALS.search, cells[:_SAMPLE_CELLS]))
    decimals = max((len(match[1]) - int(match[2] or 0) for match in matches), default=0)
    step = 10.0**-decimals * mm_per_unit
    if decimals >= _FULL_PRECISION:
        return step
    counts = np.unique((values / step).round())
    if len(counts) < _MIN_DISTINCT_VALUES:
        return step
    for zeros in range(max(decimals, 1), -1, -1):
        for digit in (5, 2, 1):
            multiple = digit * 10.0**zeros
            if multiple * step <= _MAX_STEP and not np.ptp(counts % multiple):
                return step * multiple
    return step
