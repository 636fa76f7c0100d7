"""Measures and resamples polylines, which are arrays of points x + iy. A loop does not repeat its start."""

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from cadgen.geometry.arcs import Array, cross
from cadgen.measuring.inputs.measurements import MAX_POINTS

FLATTENING = 3e-6
"""The chords that stand for a true curve may be off it by this fraction of its size."""
MAX_FLATTENED = 25 * MAX_POINTS
"""All those chords may have at most so many points."""
_MAX_HALVINGS = 12
"""A span is halved at most so many times, so that flattening ends at a cusp too."""
_DISTANCE_POINTS = 4000
"""A loop is resampled to so many points for measuring distances to it."""
_CORNER = math.radians(40)
"""A polyline that turns more than this has a real corner there, and not a curve's chords."""
LONG_SIDE = 4
"""A side that is over so many times as long as those near it is a real straight line, and not a chord."""
_TYPICAL_QUANTILE = 0.9
"""This quantile of the sagittas stands for a whole loop, so that a few odd sides do not count."""


def signed_area(loop: Array) -> float:
    """Returns a loop's area by the shoelace formula. It is positive if the loop runs counter-clockwise."""
    shifted = loop - loop[0]
    return float(cross(shifted, np.roll(shifted, -1)).sum()) / 2


def subtended_angles(loop: Array, point: complex) -> Array:
    """Returns the signed angle that each side of a loop takes up, seen from a point, in radians."""
    return np.angle((np.roll(loop, -1) - point) * (loop - point).conj())


def resample(points: Array, count: int, *, closed: bool = True) -> Array:
    """Returns `count` points at equal distances along a polyline."""
    line = np.append(points, points[0]) if closed else points
    along = np.concatenate([[0], np.abs(np.diff(line)).cumsum()])
    return np.interp(np.linspace(0, along[-1], count, endpoint=not closed), along, line)


def flattened(curve: Callable[[Array], Array], knots: Array, size: float) -> Array:
    """Returns points of a parametric curve by adaptive subdivision.

    Each span between its knots is cut in three, and then halved until its chord fits. `size` is the curve's.
    """
    knots = np.unique(
        [np.interp(np.arange(len(knots) - 1) + k / 3, np.arange(len(knots)), knots) for k in range(4)]
    )
    for _ in range(_MAX_HALVINGS):
        points, halves = curve(knots), (knots[:-1] + knots[1:]) / 2
        coarse = np.abs(curve(halves) - (points[:-1] + points[1:]) / 2) > FLATTENING * size
        if not coarse.any() or len(knots) > MAX_FLATTENED:
            break
        knots = np.sort(np.concatenate([knots, halves[coarse]]))
    return points


def point_tree(points: Array) -> KDTree:
    """Returns a k-d tree of points, for finding nearest neighbours."""
    return KDTree(np.column_stack([points.real, points.imag]))


def nearest_chords(tree: KDTree, loop: Array, points: Array) -> tuple[Array, Array]:
    """Returns the loop's nearest vertex to each point, and the vector between that vertex's neighbours.

    `tree` is the `point_tree` of the loop.
    """
    nearest = tree.query(np.column_stack([points.real, points.imag]))[1]
    return loop[nearest], loop[(nearest + 1) % len(loop)] - loop[nearest - 1]


def distances(points: Array, loop: Array) -> Array:
    """Returns the distance from each point to a loop."""
    line = resample(loop, _DISTANCE_POINTS)
    nearest, along = nearest_chords(point_tree(line), line, points)
    return np.abs(cross(along, points - nearest)) / np.maximum(np.abs(along), 1e-300)


def typical_sagitta(loop: Array) -> float:
    """Returns how far most of a loop's chords may be from the true curve."""
    return float(np.quantile(sagittas(loop), _TYPICAL_QUANTILE))


def sagittas(loop: Array) -> Array:
    """Estimates how far each side of a polygon is from the curve through its vertices.

    A side that is far longer than its neighbours, or that ends in a corner, is a real straight line.
    """
    sides = np.roll(loop, -1) - loop
    lengths, corner_angles = np.abs(sides), np.abs(np.angle(sides * np.roll(sides, 1).conj()))
    turning = np.minimum(corner_angles, np.roll(corner_angles, -1))
    straight = (lengths > LONG_SIDE * np.maximum(np.roll(lengths, 1), np.roll(lengths, -1))) | (
        turning > _CORNER
    )
    return np.where(straight, 0, lengths * turning / 8)
