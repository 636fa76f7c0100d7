"""Provides the robust statistics and the circle fit that copies and inspections share."""

import math

import numpy as np
from scipy.special import ndtri

from cadgen.geometry.arcs import Array

_INLIER_FRACTION = 0.8
"""At least this fraction of the values must be free of outliers."""
_INLIER_QUANTILE = 1.282
"""That fraction of a normal distribution lies within this many standard deviations of its mean."""
_TRIM_SIGMAS = 3.5
"""Values beyond this many standard deviations are trimmed. Normal noise loses only 0.05 % of its values."""


def robust_sigma(values: Array) -> float:
    """Returns a robust standard deviation about 0, for values of which up to a fifth may be outliers.

    It is a trimmed root mean square, for which a quantile gives the first estimate of the scale.
    """
    if not len(values):
        return 0.0
    sizes = np.abs(values)
    first_estimate = float(np.quantile(sizes, _INLIER_FRACTION)) / _INLIER_QUANTILE
    return math.sqrt(np.mean(sizes[sizes <= _TRIM_SIGMAS * first_estimate] ** 2))


def noise_sigma(values: Array) -> float:
    """Returns the standard deviation of the noise in values that are in their order along a wall.

    Second differences remove a smooth trend, and have 1 + 4 + 1 times the variance of independent noise.
    """
    return robust_sigma(np.diff(values, 2)) / math.sqrt(6)


def coverage_factor(count: int, risk: float = 0.01) -> float:
    """Returns the number of standard deviations that hold `count` normal errors all at once.

    It uses the Bonferroni correction: the chance that any error is larger is at most `risk`.
    """
    return float(-ndtri(risk / 2 / max(count, 1)))


def runs(mask: Array, bridge: int = 0) -> list[Array]:
    """Returns the indices of each run of True in a circular mask.

    A gap of up to `bridge` entries does not end a run, and its indices are part of the run.
    """
    index = np.flatnonzero(mask)
    if not len(index):
        return []
    groups = np.split(index, np.flatnonzero(np.diff(index) > bridge + 1) + 1)
    wraps_round = len(groups) > 1 and index[0] + len(mask) - index[-1] <= bridge + 1
    if wraps_round:
        groups = [np.concatenate([groups[-1], groups[0] + len(mask)]), *groups[1:-1]]
    return [np.arange(group[0], group[-1] + 1) % len(mask) for group in groups]


def fit_circle(points: Array) -> tuple[complex, float]:
    """Returns the centre and the radius of the circle that fits points x + iy.

    The centre comes from Kåsa's linear least squares. The radius is the points' mean distance from it.
    """
    mean = points.mean()
    local = points - mean
    matrix = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(matrix, np.abs(local) ** 2)[0]
    return complex(mean + complex(x, y)), float(np.abs(local - complex(x, y)).mean())
