"""Finds outliers: rows that lie far from where the rows on both sides agree that they should be.

Angles are degrees, which rise through one turn, and values are mm.
"""

from collections.abc import Iterator

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.tables.local_fits import fit_cubics, neighbours
from cadgen.motion.tables.noise import MAX_SPACING, Noise, difference_weights

_MIN_ROWS = 24
"""A shorter table has no rows to spare for judging the others."""
_SIDE = 5
"""So many rows on each side of a run show where it should be."""
_STANDS_OUT = 6
"""A run lies this many times further from their cubic than they do. A corner of the motion gives under 4."""
_MAX_OUTLIER_WIDTH = 4.6
"""A run is an error if the good rows beside it are within this many degrees, too few for a real move."""
_WIDEST = 21
"""Over more degrees than this, a run is a part of the motion."""
_ABRUPT = 0.65
"""The ends of a run of errors average at least this part of its height, and those of a real bump less."""
_SINGLE_BOUNDS = 2.5
"""A single outlier is off by more than this many noise bounds. With less, good rows would be set aside."""
_SINGLE_STANDS_OUT = 12
"""Its error is also this many times what it leaves unexplained, which a corner of the motion is not."""
_RUN_BOUNDS = 1.5
"""Each row of a run is off by more than this many noise bounds. Several rows need less than one alone."""
_JUMP = 0.7
"""A run can start only where a third difference passes this many noise bounds, which saves most fits."""
_MAX_RUN_ROWS = (6, 12)
"""The longest run that is looked for has the first number of rows, and up to the second in a dense table."""


def single_outliers(angle: Array, value: Array, noise: Noise) -> Array:
    """Tells whether each row is an outlier that stands alone.

    It fits one row's error to the fourth divided differences that hold the row, by least squares.
    """
    if len(angle) < _MIN_ROWS:
        return np.zeros(len(angle), bool)
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(-4, 5))
    # The five fourth differences that hold a row all follow its error, each by the row's own weight.
    weights = [difference_weights(x[:, k : k + 5]) for k in range(5)]
    differences = np.array([(w * y[:, k : k + 5]).sum(axis=1) for k, w in enumerate(weights)])
    influence = np.array([w[:, 4 - k] for k, w in enumerate(weights)])
    error = (differences * influence).sum(axis=0) / (influence**2).sum(axis=0)
    unexplained = np.sqrt(((differences - error * influence) ** 2).mean(axis=0))
    limit = np.maximum(_SINGLE_BOUNDS * noise.bound, _SINGLE_STANDS_OUT * unexplained)
    has_close_neighbours = x[:, 5] - x[:, 3] <= 2 * MAX_SPACING
    return (np.abs(error) > limit) & has_close_neighbours


def _windows(angle: Array, value: Array, noise: Noise) -> Iterator[tuple[Array, Array]]:
    """Yields the rows of each window that starts and ends with an outlier, and how far off they are.

    A good row within a window is off by 0.
    """
    smallest = _RUN_BOUNDS * noise.bound
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(-3, 1))
    # A run starts with a jump, which shows in the third difference that ends at its first row.
    starts = np.flatnonzero(np.abs((difference_weights(x) * y).sum(axis=1)) > _JUMP * noise.bound)
    for length in range(2, int(np.clip(_MAX_OUTLIER_WIDTH * len(angle) / 360, *_MAX_RUN_ROWS)) + 1):
        x, y = neighbours(angle, value, starts, np.arange(-_SIDE, length + _SIDE))
        inside = slice(_SIDE, -_SIDE)
        fit = fit_cubics(np.delete(x, inside, axis=1), np.delete(y, inside, axis=1), x[:, inside])
        errors = y[:, inside] - fit.predicted
        limit = np.maximum(_STANDS_OUT * np.maximum(fit.deviation, noise.typical), smallest)
        errors[np.abs(errors) <= limit[:, None]] = 0
        is_run = (errors[:, 0] != 0) & (errors[:, -1] != 0) & (x[:, -_SIDE] - x[:, _SIDE - 1] <= _WIDEST)
        for k in np.flatnonzero(is_run):
            yield (starts[k] + np.arange(length)) % len(angle), errors[k]


def _is_a_bump(errors: Array) -> bool:
    """Tells whether a run grows and fades as a real feature does."""
    ends, height = np.abs(errors[[0, -1]]), np.abs(errors).max()
    return len(errors) > 2 and bool(ends.mean() < _ABRUPT * height)


def outlier_runs(angle: Array, value: Array, noise: Noise) -> tuple[Array, Array]:
    """Tells whether each row is among outliers close together, and whether it is in a suspect run.

    A suspect run starts and ends as abruptly as an error, but is wide enough to be on the cam.
    """
    outliers, suspect = np.zeros((2, len(angle)), bool)
    if 360 / len(angle) > MAX_SPACING:
        return outliers, suspect
    for rows, errors in _windows(angle, value, noise):
        bad = np.flatnonzero(errors)
        runs = np.split(bad, np.flatnonzero(np.diff(bad) > 1) + 1)
        if any(_is_a_bump(errors[run]) for run in runs):
            continue
        for run in runs:
            width = (angle[(rows[run[-1]] + 1) % len(angle)] - angle[rows[run[0]] - 1]) % 360
            if width <= _MAX_OUTLIER_WIDTH or len(run) == 1:
                outliers[rows[run]] = True
            else:
                suspect[rows[run]] = True
    return outliers, suspect & ~outliers
