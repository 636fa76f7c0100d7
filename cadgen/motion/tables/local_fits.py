"""Fits cubics by least squares to a few rows round many places at once. Angles are degrees."""

from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array

_DEGREE = 3
"""A cubic follows a cam over a few degrees, and cannot bend to pass through an error."""


def neighbours(angle: Array, value: Array, rows: Array, offsets: Array) -> tuple[Array, Array]:
    """Returns the angles from each of `rows` to the rows at `offsets` from it, and the values there.

    The rows go on round the turn.
    """
    laps, index = np.divmod(rows[:, None] + offsets, len(angle))
    return angle[index] + 360 * laps - angle[rows, None], value[index]


class LocalFit(NamedTuple):
    """Holds the results of one cubic for each window of rows."""

    predicted: Array
    deviation: Array
    """This is the standard deviation of each window's rows about its cubic."""


def fit_cubics(x: Array, y: Array, at: Array) -> LocalFit:
    """Fits a cubic to each row of `x` and `y`, and evaluates it at the same row of `at`."""
    middle, width = x.mean(axis=1, keepdims=True), np.ptp(x, axis=1, keepdims=True)
    powers, wanted = (((angles - middle) / width)[..., None] ** np.arange(_DEGREE + 1) for angles in (x, at))
    coefficients = np.linalg.pinv(powers) @ y[..., None]
    residuals = y - (powers @ coefficients)[..., 0]
    deviation = np.sqrt((residuals**2).sum(axis=1) / (x.shape[1] - _DEGREE - 1))
    return LocalFit((wanted @ coefficients)[..., 0], deviation)
