"""Finds rows that lie far from where the rows on both sides agree that they should be."""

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
"""A run is an error if the good rows beside it are within this many degrees: no follower moves so."""
_WIDEST = 21
"""Over more degrees than this, a run is a part of the motion."""
_ABRUPT = 0.65
"""The ends of a run of errors average at least this part of its height, and those of a real bump less."""


def single_outliers(angle: Array, value: Array, noise: Noise) -> Array:
    """Tell whether each row is an outlier that stands alone."""
    if len(angle) < _MIN_ROWS:
        return np.zeros(len(angle), bool)
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(-4, 5))
    # The five fourth differences that hold a row all follow its error, each by the row's own weight.
    weights = [difference_weights(x[:, k : k + 5]) for k in range(5)]
    seen = np.array([(w * y[:, k : k + 5]).sum(axis=1) for k, w in enumerate(weights)])
    share = np.array([w[:, 4 - k] for k, w in enumerate(weights)])
    error = (seen * share).sum(axis=0) / (share**2).sum(axis=0)
    left = np.sqrt(((seen - error * share) ** 2).mean(axis=0))
    return (np.abs(error) > np.maximum(2.5 * noise.bound, 12 * left)) & (x[:, 5] - x[:, 3] <= 2 * MAX_SPACING)


def _windows(angle: Array, value: Array, noise: Noise) -> Iterator[tuple[Array, Array]]:
    """Yield the rows of each window that starts and ends with an outlier, and how far off they are.

    A good row within a window is off by 0.
    """
    smallest = 1.5 * noise.bound
    x, y = neighbours(angle, value, np.arange(len(angle)), np.arange(-3, 1))
    # A run starts with a jump, which shows in the third difference that ends at its first row.
    starts = np.flatnonzero(np.abs((difference_weights(x) * y).sum(axis=1)) > 0.7 * noise.bound)
    for length in range(2, int(np.clip(_MAX_OUTLIER_WIDTH * len(angle) / 360, 6, 12)) + 1):
        x, y = neighbours(angle, value, starts, np.arange(-_SIDE, length + _SIDE))
        inside = slice(_SIDE, -_SIDE)
        fit = fit_cubics(np.delete(x, inside, axis=1), np.delete(y, inside, axis=1), x[:, inside])
        off = y[:, inside] - fit.predicted
        limit = np.maximum(_STANDS_OUT * np.maximum(fit.deviation, noise.typical), smallest)
        off[np.abs(off) <= limit[:, None]] = 0
        found = (off[:, 0] != 0) & (off[:, -1] != 0) & (x[:, -_SIDE] - x[:, _SIDE - 1] <= _WIDEST)
        for k in np.flatnonzero(found):
            yield (starts[k] + np.arange(length)) % len(angle), off[k]


def _is_a_bump(off: Array) -> bool:
    """Tell whether a run grows and fades as a real feature does."""
    ends, height = np.abs(off[[0, -1]]), np.abs(off).max()
    return len(off) > 2 and bool(ends.mean() < _ABRUPT * height)


def outlier_runs(angle: Array, value: Array, noise: Noise) -> tuple[Array, Array]:
    """Tell whether each row is among outliers close together, and whether it is in a suspect run.

    A suspect run starts and ends as abruptly as an error, but is wide enough to be on the cam.
    """
    outliers, suspect = np.zeros((2, len(angle)), bool)
    if 360 / len(angle) > MAX_SPACING:
        return outliers, suspect
    for rows, off in _windows(angle, value, noise):
        bad = np.flatnonzero(off)
        runs = np.split(bad, np.flatnonzero(np.diff(bad) > 1) + 1)
        if any(_is_a_bump(off[run]) for run in runs):
            continue
        for run in runs:
            width = (angle[(rows[run[-1]] + 1) % len(angle)] - angle[rows[run[0]] - 1]) % 360
            (outliers if width <= _MAX_OUTLIER_WIDTH or len(run) == 1 else suspect)[rows[run]] = True
    return outliers, suspect & ~outliers
