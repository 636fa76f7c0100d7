"""Subtracts polygons from polygons. A polygon is a list of its corners, as complex numbers in mm."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from cadgen.geometry.arcs import Array, cross, dot

Polygon = list[complex]

_PLACES = 6
"""Corners are rounded to so many decimals, so that edges which are meant to coincide do."""
_BESIDE = 1e-7
"""Each side of an edge is tested this far from it, in mm. That is less than one step of the rounding."""
_SAME_POINT = 1e-8
"""Points nearer than this, in mm, are one corner. It is far above the error of computing a crossing."""


def difference(kept: Sequence[Polygon], removed: Sequence[Polygon]) -> list[Polygon]:
    """Returns the outlines of what lies inside one of `kept`, and inside none of `removed`.

    Every edge is split wherever another meets it. The pieces that have the result on one side only are then
    chained. An outer outline runs counter-clockwise, and that of an enclosed hole clockwise.
    """
    kept, removed = ([_rounded(polygon) for polygon in polygons] for polygons in (kept, removed))
    start, end = _pieces([*kept, *removed])
    middle, to_the_left = (start + end) / 2, 1j * _BESIDE * (end - start) / np.abs(end - start)
    left, right = (
        _inside(points, kept) & ~_inside(points, removed)
        for points in (middle + to_the_left, middle - to_the_left)
    )
    edges = [
        *zip(start[left & ~right].tolist(), end[left & ~right].tolist(), strict=True),
        *zip(end[right & ~left].tolist(), start[right & ~left].tolist(), strict=True),
    ]
    return [_without_straight_corners(loop) for loop in _loops(edges)]


def sides(polygon: Polygon) -> Iterator[tuple[complex, complex]]:
    """Yields the two ends of each edge."""
    return pairwise([*polygon, polygon[0]])


def _rounded(polygon: Polygon) -> Polygon:
    return [complex(round(point.real, _PLACES), round(point.imag, _PLACES)) for point in polygon]


def _pieces(polygons: Sequence[Polygon]) -> tuple[Array, Array]:
    """Returns the starts and the ends of all edges, once they are split wherever they meet."""
    start, end = np.array([(a, b) for polygon in polygons for a, b in sides(polygon) if a != b]).T
    along = end - start
    apart, turn = start[None, :] - start[:, None], cross(along[:, None], along[None, :])
    turn = np.where(turn == 0, np.nan, turn)
    own, other = cross(apart, along[None, :]) / turn, cross(apart, along[:, None]) / turn
    meeting = (start[:, None] + own * along[:, None])[(own > 0) & (own < 1) & (other > 0) & (other < 1)]
    points = np.concatenate([start, meeting])
    first_of_its_kind = (np.abs(points[:, None] - points[None, :]) < _SAME_POINT).argmax(axis=1)
    points = points[np.unique(first_of_its_kind)]
    pieces: list[tuple[complex, complex]] = []
    for origin, vector in zip(start, along, strict=True):
        length = abs(vector)
        station, offset = dot(vector, points - origin) / length, cross(vector, points - origin) / length
        on_edge = (np.abs(offset) < _SAME_POINT) & (station > -_SAME_POINT) & (station < length + _SAME_POINT)
        pieces += pairwise(points[on_edge][station[on_edge].argsort()])
    starts, ends = np.array(pieces).T
    return starts, ends


def _inside(points: Array, polygons: Sequence[Polygon]) -> Array:
    """Tells for each point whether one of the polygons holds it, by the even-odd rule."""
    inside = np.zeros(len(points), bool)
    for polygon in polygons:
        odd = np.zeros(len(points), bool)
        for a, b in sides(polygon):
            if a.imag != b.imag:
                x = a.real + (points.imag - a.imag) * (b - a).real / (b - a).imag
                odd ^= ((a.imag > points.imag) != (b.imag > points.imag)) & (points.real < x)
        inside |= odd
    return inside


def _loops(edges: Sequence[tuple[complex, complex]]) -> Iterator[Polygon]:
    """Chains directed edges into closed loops."""
    unused = dict.fromkeys(edges)
    while unused:
        chain = [next(iter(unused))[0]]
        while edge := next((edge for edge in unused if edge[0] == chain[-1]), None):
            del unused[edge]
            chain.append(edge[1])
        yield chain[:-1]


def _without_straight_corners(loop: Polygon) -> Polygon:
    neighbours = zip([loop[-1], *loop[:-1]], loop, [*loop[1:], loop[0]], strict=True)
    return [
        corner
        for before, corner, after in neighbours
        if abs(cross(corner - before, after - before)) > _SAME_POINT * abs(after - before)
    ]
