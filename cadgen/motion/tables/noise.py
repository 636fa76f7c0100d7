"""Estimates the noise of a table's rows from the rows alone.

Angles are degrees, which rise through one turn, and values are mm.
"""

import math
from typing import NamedTuple

import numpy as np

from cadgen.core.units import INCH
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.local_fits import neighbours

MIN_NOISE = 0.001
"""No table is taken to be better than this, in mm."""
_STEPS = sorted(
    (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, *(INCH * k / 1e4 for k in (50, 10, 5, 2, 1))), reverse=True
)
"""Gauges and spreadsheets round to these steps, in mm. The largest comes first."""
_TRIMMED = 0.789
"""This is the RMS of the smaller nine tenths of normal errors, in standard deviations."""
MAX_SPACING = 7.5
"""Rows that lie further apart, in degrees, cannot tell an error from the motion."""
_KEPT = 0.9
"""The scatter comes from this part of the differences. The largest may come from outliers or corners."""
_UNIFORM_RMS = 0.65
"""Evenly spread errors have an RMS of 0.58 of their bound. With a little more, the bound holds the curve."""
_BAND = 2.01
"""Rows of one level lie within twice the bound of each other. The rest allows for floating-point error."""
_MAX_DEVIATION = 1.3
"""Rows that scatter about a fit by more than this many times the typical noise hold motion that it misses."""
_ON_A_STEP = 1e-4
"""A value is a multiple of a rounding step if it is within this part of a step from one."""
_MIN_STEPS = 20
"""A step is a rounding if the stroke has this many. Fewer are more likely a designer's round numbers."""
_FINE_STEP = 0.03
"""A step of at most this many mm is always a rounding."""
_SAME_SCATTER = 1.5
"""Differences of several orders show noise if their estimates are within this factor of each other."""
_STICKING_SPAN = 2.5
"""A gauge that sticks errs alike in neighbouring rows, so rows this many degrees apart show more of it."""
_MAX_STICKING = 3
"""If those rows show this many times the scatter of neighbours, they show the motion and not the gauge."""
_ONLY_ROUNDING = 1.35
"""Scatter is only rounding if it is within this factor of a rounding's standard deviation, step / √12."""
_BOUND_DEVIATIONS = 4.5
"""The bound is this many standard deviations. Normal errors pass that in about one row of 150,000."""
_TYPICAL_DEVIATIONS = 1.05
"""The curve is smoothed to this many standard deviations, so that a low estimate does not leave ripples."""
_ABOVE_ROUNDING = 1.5
"""Scatter of over this many rounding steps cannot come from the rounding."""


class Noise(NamedTuple):
    """Describes the errors of a table's rows, in mm."""

    bound: float
    """A row may be off by this much."""
    typical: float
    """The curve is smoothed until its residuals have this root mean square (RMS)."""
    rounding: float = 0.0
    """This is the step to which the rows are rounded, if that is all of their noise."""

    @property
    def band(self) -> float:
        """Returns how far apart two rows of one level may be."""
        return _BAND * self.bound

    @property
    def max_deviation(self) -> float:
        """Returns the largest standard deviation about a fit that this noise explains."""
        return _MAX_DEVIATION * self.typical

    @property
    def is_scatter(self) -> bool:
        """Tells whether an estimate found random errors, beyond any rounding."""
        return not self.rounding and self.bound > MIN_NOISE

    @classmethod
    def within(cls, bound: float, rounding: float = 0.0) -> "Noise":
        """Returns the noise of errors that are evenly spread within `bound`."""
        return cls(bound, _UNIFORM_RMS * bound, rounding)


def rounding_step(value: Array) -> float:
    """Returns the step to which values are rounded. It is 0 if they are exact, or chosen round numbers."""
    for step in _STEPS:
        counts = (value - value[0]) / step
        if np.abs(counts - counts.round()).max() < _ON_A_STEP:
            return step if np.ptp(value) >= _MIN_STEPS * step or step <= _FINE_STEP else 0.0
    return 0.0


def difference_weights(x: Array) -> Array:
    """Returns the weights of the highest divided difference in each row of `x`.

    They are scaled to unit length, so that the difference has the standard deviation of independent errors.
    """
    weights = 1 / (x[:, :, None] - x[:, None, :] + np.eye(x.shape[1])).prod(axis=2)
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)


def _scatter(angle: Array, value: Array, order: int, stride: int = 1) -> float:
    """Estimates the errors' standard deviation as the trimmed RMS of divided differences of one `order`.

    A smooth curve has almost no differences of a high order. Equal rows are a dwell, and are left out.
    """
    x, y = neighbours(angle, value, np.arange(len(angle)), stride * np.arange(order + 1))
    sizes = np.abs((difference_weights(x) * (y - y[:, :1])).sum(axis=1))[np.ptp(y, axis=1) > 0]
    kept = np.sort(sizes)[: round(_KEPT * len(sizes))]
    return math.sqrt(np.mean(kept**2)) / _TRIMMED if len(kept) else 0.0


def _deviation(angle: Array, value: Array) -> float:
    """Returns the standard deviation of the rows' errors, or 0 if they cannot be told from the motion."""
    spacing = 360 / len(angle)
    if spacing > MAX_SPACING:
        return 0.0
    by_order = {order: _scatter(angle, value, order) for order in (4, 6, 8)}
    smallest, largest = min(by_order.values()), max(by_order.values())
    # Noise is the same in differences of any order. A motion's die away, and a few corners' spread.
    if largest > _SAME_SCATTER * smallest:
        # Only in a dense table is the motion sure to have died away in one of them.
        return smallest if spacing <= MAX_SPACING / 4 else 0.0
    near = by_order[6]
    wide = _scatter(angle, value, 6, stride=max(1, round(_STICKING_SPAN * len(angle) / 360)))
    return max(near, wide) if wide < _MAX_STICKING * near else near


def estimate(angle: Array, value: Array) -> Noise:
    """Estimates the rows' noise: their rounding, or their scatter if that is clearly larger."""
    step, deviation = rounding_step(value), _deviation(angle, value)
    if deviation <= _ONLY_ROUNDING * step / math.sqrt(12) or deviation < MIN_NOISE / 4:
        return Noise.within(max(step / 2, MIN_NOISE), step)
    return Noise(float(f"{_BOUND_DEVIATIONS * deviation:.2g}"), _TYPICAL_DEVIATIONS * deviation)


def comes_from_corners(angle: Array, value: Array, noise: Noise) -> bool:
    """Tells whether an estimate took the corners of straight moves for scatter.

    It did if most rows lie on a straight line with their neighbours, within the rounding.
    """
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(3))
    second_differences = np.abs((difference_weights(x) * y).sum(axis=1))[np.ptp(y, axis=1) > 0]
    resolution = max(rounding_step(value), MIN_NOISE)
    return (
        noise.is_scatter
        and noise.typical > _ABOVE_ROUNDING * resolution
        and bool(np.median(second_differences) <= resolution / 2)
    )


def stated(bound: float, value: Array) -> Noise:
    """Returns the noise for a `bound` that the user gave.

    Rounded rows are off by up to half a step. A bound down to a quarter of a step was meant as their RMS.
    """
    step = rounding_step(value)
    return Noise.within(step / 2, step) if step / 4 <= bound <= step / 2 else Noise.within(bound)
