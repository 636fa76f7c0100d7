"""The few statistics that copies and inspections share."""

import math

import numpy as np
from scipy.special import ndtri

from cadgen.geometry.arcs import Array


def spread(values: Array) -> float:
    """Gives the standard deviation about 0 of values among which a fifth may be outliers."""
    if not len(values):
        return 0.0
    sizes = np.abs(values)
    rough = float(np.quantile(sizes, 0.8)) / 1.282
    return math.sqrt(np.mean(sizes[sizes <= 3.5 * rough] ** 2))


def scatter(values: Array) -> float:
    """Gives the noise of values in their order along a wall, from their second differences."""
    return spread(np.diff(values, 2)) / math.sqrt(6)


def coverage_factor(count: int, risk: float = 0.01) -> float:
    """Gives how many standard deviations hold `count` values all at once, by Bonferroni's bound."""
    return float(-ndtri(risk / 2 / max(count, 1)))


def runs(chosen: Array, bridge: int = 0) -> list[Array]:
    """Gives the indices of each run of True round a ring. Gaps of up to `bridge` do not end a run."""
    index = np.flatnonzero(chosen)
    if not len(index):
        return []
    found = np.split(index, np.flatnonzero(np.diff(index) > bridge + 1) + 1)
    if len(found) > 1 and index[0] + len(chosen) - index[-1] <= bridge + 1:
        found = [np.concatenate([found[-1], found[0] + len(chosen)]), *found[1:-1]]
    return [np.arange(run[0], run[-1] + 1) % len(chosen) for run in found]


def fit_circle(points: Array) -> tuple[complex, float]:
    """Fits a circle by Kåsa's linear least squares, and gives its centre and radius."""
    mean = points.mean()
    local = points - mean
    rows = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(rows, np.abs(local) ** 2)[0]
    return complex(mean + complex(x, y)), float(np.abs(local - complex(x, y)).mean())
