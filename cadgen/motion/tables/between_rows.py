"""Checks a fitted curve between its rows, where the fit itself does not look."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.tables.local_fits import neighbours

_SAMPLES = np.linspace(0, 1, 9)[1:-1]
"""The curve is checked at these parts of each interval between two rows."""


class Overshoot(NamedTuple):
    """Says how far a curve goes beyond its rows, in mm, and where."""

    size: float
    row: int
    """The overshoot lies between this row and the next."""


def largest_overshoot(angle: Array, value: Array, curve: Callable[[Array], Array]) -> Overshoot:
    """Finds where the curve goes furthest beyond what its rows allow. Angles are degrees.

    Between two rows it should stay within their values. Where the rows on both sides slope up to them, a
    peak may lie between, which cannot be higher than those slopes lead. The same holds for a trough.
    """
    # The columns of x and y are the row before, the two ends of the interval, and the row after.
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(-1, 3))
    slopes, along = np.diff(y) / np.diff(x), x[:, [2]] * _SAMPLES
    from_before = y[:, [1]] + slopes[:, [0]] * along
    from_after = y[:, [2]] + slopes[:, [2]] * (along - x[:, [2]])
    highest = np.maximum(y[:, 1:3].max(axis=1, keepdims=True), np.minimum(from_before, from_after))
    lowest = np.minimum(y[:, 1:3].min(axis=1, keepdims=True), np.maximum(from_before, from_after))
    fitted = curve(angle[:, None] + along)
    beyond = np.maximum(fitted - highest, lowest - fitted).max(axis=1)
    return Overshoot(float(beyond.max()), int(beyond.argmax()))
