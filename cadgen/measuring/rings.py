"""Sorts measured points into the rings that they lie on: the bore, and one wall or two."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from cadgen.cam.body import Body
from cadgen.geometry.arcs import Array

_BEYOND_THE_BORE = 1.0
"""A point of the bore lies at most this far, in mm, outside the keyway's corners."""
_OFF_THE_CIRCLE = 0.05
"""A point that is further than this from the bore's circle, in mm, is in the keyway or on a burr."""


class BoreCircle(NamedTuple):
    """The circle through the points that were taken in the bore. For a ball, these are its centres."""

    centre: complex
    diameter: float
    centre_uncertainty: float
    points: Array


def circle_through(points: Array) -> tuple[complex, float]:
    """Gives the centre and the radius of Kåsa's least-squares circle."""
    rows = np.column_stack([2 * points.real, 2 * points.imag, np.ones(len(points))])
    x, y, rest = np.linalg.lstsq(rows, np.abs(points) ** 2)[0]
    return complex(x, y), math.sqrt(max(rest + x**2 + y**2, 0))


def _bore_circle(points: Array) -> BoreCircle | None:
    """Leaves out the worst point until the rest lie on one circle. Gives None if most do not."""
    kept = points[:: math.ceil(len(points) / 200)]
    for _ in range(len(kept) // 3 + 1):
        centre, radius = circle_through(kept)
        off = np.abs(kept - centre) - radius
        if np.abs(off).max() <= _OFF_THE_CIRCLE:
            ways = (kept - centre) / np.abs(kept - centre).clip(1e-9)
            rows = np.column_stack([ways.real, ways.imag, np.ones(len(kept))])
            if np.linalg.matrix_rank(rows, 0.05) < 3:
                return None
            # Few points say little of their own scatter, so a probe's usual 0.003 mm counts as three more.
            scatter = math.sqrt(((off**2).sum() + 3 * 0.003**2) / len(kept))
            spread = math.sqrt(np.diag(np.linalg.inv(rows.T @ rows))[:2].max())
            return BoreCircle(centre, 2 * radius, 3.5 * scatter * spread, points)
        if len(kept) <= 4:
            return None
        kept = np.delete(kept, np.abs(off).argmax())
    return None


def without_the_bore(points: Array, body: Body) -> tuple[Array, BoreCircle | None]:
    """Gives the points of the walls, and the bore's circle if a ring of points lies well inside those."""
    inside = np.abs(points) < body.core + _BEYOND_THE_BORE
    if inside.sum() < 3 or inside.mean() > 0.8:
        return points, None
    if np.quantile(np.abs(points[~inside]), 0.01) < np.abs(points[inside]).max() + _BEYOND_THE_BORE:
        return points, None
    bore = _bore_circle(points[inside])
    return (points[~inside] - bore.centre, bore) if bore else (points, None)


def sides_of(points: Array, apart: float) -> Array | None:
    """Gives -1 for each point of a groove's inner wall and 1 for its outer, or None if all are on one wall.

    `apart` is about how far the two walls' points are from each other.
    """
    order = np.argsort(np.angle(points))
    angle, radius = np.angle(points)[order], np.abs(points)[order]
    # Round one wall the radius rises and falls in long runs. With two it jumps to and fro.
    jumps = np.diff(radius)[np.abs(np.diff(radius)) > max(0.6 * apart, 0.2)]
    if len(jumps) < max(8, len(points) / 20) or (jumps[1:] * jumps[:-1] < 0).mean() < 0.9:
        return None
    low, high = (each(radius, 7, mode="wrap") for each in (minimum_filter1d, maximum_filter1d))
    paired = np.abs(high - low - apart) < apart / 2
    if paired.mean() < 0.15:
        return None
    outer = radius > np.interp(angle, angle[paired], (low + high)[paired] / 2, period=math.tau)
    if outer.all() or not outer.any():
        return None
    walls = [np.interp(angle, angle[own], radius[own], period=math.tau) for own in (~outer, outer)]
    sides = np.empty(len(points), int)
    sides[order] = np.where(radius > (walls[0] + walls[1]) / 2, 1, -1)
    return sides
