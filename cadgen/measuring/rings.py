"""Sorts measured points into the rings that they lie on: the bore, and one wall or two."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, minimum_filter1d

from cadgen.cam.body import Body
from cadgen.geometry.arcs import Array
from cadgen.measuring.statistics import fit_circle

_BEYOND_THE_BORE = 1.0
"""A point of the bore lies at most this far, in mm, outside the keyway's corners."""
_OFF_THE_CIRCLE = 0.05
"""A point that is further than this from the bore's circle, in mm, is in the keyway or on a burr."""
_SPECK, _USUAL_SCATTER = 0.012, 0.003
"""A point nearer than the first, in mm, is never taken for one on dust."""
_ROUND = 7
"""The points of a round bore spread over no more than so many standard deviations."""
_KEYWAY_DEPTH = 0.3
"""A point that is further outside the bore than this, in mm, is in a keyway."""


class BoreCircle(NamedTuple):
    """The circle through the points that were taken in the bore. For a ball, these are its centres."""

    centre: complex
    diameter: float
    centre_uncertainty: float
    diameter_uncertainty: float
    left_out: int
    """How many points are off the circle."""
    form: tuple[float, float]
    """How far the others lie outside it, at the least and at the most."""
    strays: Array
    """The points off the circle that are in no keyway, about its centre."""

    def is_round(self, noise: float) -> bool:
        """Tells whether the scatter of a wall's points, `noise`, explains that of the bore's."""
        return self.form[1] - self.form[0] <= _ROUND * probe_scatter(noise)


def probe_scatter(noise: float) -> float:
    """A probe trips a little differently in each direction, which a wall's scatter does not show."""
    return max(noise, _USUAL_SCATTER / 2)


def _without_the_worst(points: Array) -> Array | None:
    """Gives the other points, if one stands off the circle through them."""
    centre, radius = fit_circle(points)
    off = np.abs(np.abs(points - centre) - radius)
    rest = np.delete(points, off.argmax())
    centre, radius = fit_circle(rest)
    usual = math.sqrt(((np.abs(rest - centre) - radius) ** 2).sum() / (len(rest) - 3))
    apart = abs(abs(points[off.argmax()] - centre) - radius)
    return rest if apart > max(5 * usual, _SPECK) or off.max() > _OFF_THE_CIRCLE else None


def _bore_circle(points: Array) -> BoreCircle | None:
    """Gives None if more than a third of the points are on no circle."""
    kept = every = points[:: math.ceil(len(points) / 200)]
    while len(kept) > max(4, 2 * len(every) / 3) and (rest := _without_the_worst(kept)) is not None:
        kept = rest
    centre, radius = fit_circle(kept)
    off, ways = np.abs(kept - centre) - radius, np.exp(1j * np.angle(kept - centre))
    rows = np.column_stack([ways.real, ways.imag, np.ones(len(kept))])
    if np.abs(off).max() > _OFF_THE_CIRCLE or np.linalg.matrix_rank(rows, 0.05) < 3:
        return None
    # Few points say little of their own scatter, so a probe's usual one counts as three more.
    scatter = math.sqrt(((off**2).sum() + 3 * _USUAL_SCATTER**2) / len(kept))
    x, y, of_radius = scatter * np.sqrt(np.diag(np.linalg.inv(rows.T @ rows)))
    left_out = every[~np.isin(every, kept)] - centre
    form, strays = (float(off.min()), float(off.max())), left_out[np.abs(left_out) < radius + _KEYWAY_DEPTH]
    return BoreCircle(centre, 2 * radius, 3.5 * max(x, y), 4 * of_radius, len(left_out), form, strays)


def in_the_bore(points: Array, body: Body) -> Array:
    """Tells which points lie so near to the axis that they are of no wall."""
    return np.abs(points) < body.core + _BEYOND_THE_BORE


def without_the_bore(points: Array, body: Body) -> tuple[Array, BoreCircle | None]:
    """Gives the points of the walls, and the bore's circle if a ring of points lies well inside those."""
    inside = in_the_bore(points, body)
    if inside.sum() < 3 or inside.mean() > 0.8:
        return points, None
    if np.quantile(np.abs(points[~inside]), 0.01) < np.abs(points[inside]).max() + _BEYOND_THE_BORE:
        return points, None
    bore = _bore_circle(points[inside])
    return (points[~inside] - bore.centre, bore) if bore else (points, None)


def _few_across(radius: Array, apart: float, order: Array) -> Array | None:
    """Finds a few points on the other wall, among many on one. `radius` is in the `order` of their angles."""
    off = radius - median_filter(radius, 5, mode="wrap")
    for side in (1, -1):
        if (across := np.abs(side * off - apart) < 0.2 * apart).sum() >= 3 and apart > 2:
            return np.where(across, side, -side)[np.argsort(order)]
    return None


def sides_of(points: Array, apart: float) -> Array | None:
    """Gives -1 for each point of a groove's inner wall and 1 for its outer, or None if all are on one wall.

    `apart` is about how far the two walls' points are from each other.
    """
    order = np.argsort(np.angle(points))
    angle, radius = np.angle(points)[order], np.abs(points)[order]
    # Round one wall the radius rises and falls in long runs. With two it jumps to and fro.
    jumps = np.diff(radius)[np.abs(np.diff(radius)) > max(0.6 * apart, 0.2)]
    if len(jumps) < max(8, len(points) / 20) or (jumps[1:] * jumps[:-1] < 0).mean() < 0.9:
        return _few_across(radius, apart, order)
    low, high = (each(radius, 7, mode="wrap") for each in (minimum_filter1d, maximum_filter1d))
    paired = np.abs(high - low - apart) < apart / 2
    if paired.mean() < 0.15:
        return _few_across(radius, apart, order)
    outer = radius > np.interp(angle, angle[paired], (low + high)[paired] / 2, period=math.tau)
    if outer.all() or not outer.any():
        return None
    walls = [np.interp(angle, angle[own], radius[own], period=math.tau) for own in (~outer, outer)]
    sides = np.empty(len(points), int)
    sides[order] = np.where(radius > (walls[0] + walls[1]) / 2, 1, -1)
    return sides
