"""How far a table's rows are off, judged from the rows alone. Angles are degrees, rising through one turn."""

import math
from typing import NamedTuple

import numpy as np

from cadgen.core.units import INCH
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.local_fits import neighbours

LEAST = 0.001
"""No table is taken to be better than this, in mm."""
_STEPS = sorted(
    (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, *(INCH * k / 1e4 for k in (50, 10, 5, 2, 1))), reverse=True
)
"""What gauges and spreadsheets round to."""
_TRIMMED = 0.789
"""The RMS of the smaller nine tenths of normal errors, in standard deviations."""
MAX_SPACING = 7.5
"""Rows that lie further apart, in degrees, cannot tell an error from the motion."""


class Noise(NamedTuple):
    bound: float
    """How far a row may be off."""
    typical: float
    """The root mean square to which the curve is smoothed."""
    rounding: float = 0.0
    """The step to which the rows are rounded, if that is all of their noise."""

    @property
    def is_scatter(self) -> bool:
        """Tell whether an estimate found random errors, beyond any rounding."""
        return not self.rounding and self.bound > LEAST

    @classmethod
    def within(cls, bound: float, rounding: float = 0.0) -> "Noise":
        """Evenly spread errors give 0.58 of their bound. With more, the bound is what holds the curve."""
        return cls(bound, 0.65 * bound, rounding)


def rounding_step(value: Array) -> float:
    """0 if the values are exact, or so few and round that they were chosen."""
    for step in _STEPS:
        counts = (value - value[0]) / step
        if np.abs(counts - counts.round()).max() < 1e-4:
            return step if np.ptp(value) >= 20 * step or step <= 0.03 else 0.0
    return 0.0


def difference_weights(x: Array) -> Array:
    """Of the highest divided difference in each window, scaled to keep the size of independent errors."""
    weights = 1 / (x[:, :, None] - x[:, None, :] + np.eye(x.shape[1])).prod(axis=2)
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)


def _scatter(angle: Array, value: Array, order: int, stride: int = 1) -> float:
    """From differences that no smooth curve has. Equal rows are a dwell, and say nothing of it."""
    x, y = neighbours(angle, value, np.arange(len(angle)), stride * np.arange(order + 1))
    sizes = np.abs((difference_weights(x) * (y - y[:, :1])).sum(axis=1))[np.ptp(y, axis=1) > 0]
    kept = np.sort(sizes)[: round(0.9 * len(sizes))]
    return math.sqrt(np.mean(kept**2)) / _TRIMMED if len(kept) else 0.0


def _deviation(angle: Array, value: Array) -> float:
    """The standard deviation of the rows' errors, or 0 if they cannot be told from the motion."""
    if 360 / len(angle) > MAX_SPACING:
        return 0.0
    coarse, near, fine = (_scatter(angle, value, order) for order in (4, 6, 8))
    # Noise is the same in differences of any order. A motion's die away, and a few corners' spread.
    if max(coarse, near, fine) > 1.5 * min(coarse, near, fine):
        return min(coarse, near, fine) if 360 / len(angle) <= MAX_SPACING / 4 else 0.0
    # A gauge that sticks errs alike in neighbouring rows, so rows 2.5° apart show more of it.
    wide = _scatter(angle, value, 6, max(1, round(2.5 * len(angle) / 360)))
    return max(near, wide) if wide < 3 * near else near


def estimate(angle: Array, value: Array) -> Noise:
    step, deviation = rounding_step(value), _deviation(angle, value)
    if deviation <= 1.35 * step / math.sqrt(12) or deviation < LEAST / 4:
        return Noise.within(max(step / 2, LEAST), step)
    return Noise(float(f"{4.5 * deviation:.2g}"), 1.05 * deviation)


def comes_from_corners(angle: Array, value: Array, noise: Noise) -> bool:
    """Tell whether an estimate took the corners of straight moves for scatter."""
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(3))
    bends = np.abs((difference_weights(x) * y).sum(axis=1))[np.ptp(y, axis=1) > 0]
    exact = max(rounding_step(value), LEAST)
    return noise.is_scatter and noise.typical > 1.5 * exact and bool(np.median(bends) <= exact / 2)


def stated(bound: float, value: Array) -> Noise:
    """Rounded rows are off by up to half a step. A bound a little under that was meant as their RMS."""
    step = rounding_step(value)
    return Noise.within(step / 2, step) if step / 4 <= bound <= step / 2 else Noise.within(bound)
