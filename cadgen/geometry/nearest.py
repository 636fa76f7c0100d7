"""Finds exact distances from many points to many arcs, with a bounding volume hierarchy."""

from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Arcs, Array, Contour, cross

_BATCH = 4096
"""The search takes this many points at a time, which limits its memory."""


class Foot(NamedTuple):
    """Holds, for each point, its distance from the arcs, and the nearest point with its arc and station."""

    distance: Array
    point: Array
    arc: Array
    station: Array


class NearestPoints:
    """Finds nearest points by branch and bound, in a binary tree of circles round runs of arcs."""

    def __init__(self, arcs: Arcs) -> None:
        self.arcs = arcs
        self._levels: list[tuple[Array, Array]] = []
        size, count = 1, len(arcs)
        while True:
            first = np.arange(0, count, size)
            # Each circle's centre lies on the curve, so it also bounds the distance from above.
            centres = arcs.middles[(first + np.minimum(first + size, count) - 1) // 2]
            spread = np.abs(arcs.middles - np.repeat(centres, size)[:count]) + arcs.lengths / 2
            self._levels.insert(0, (centres, np.maximum.reduceat(spread, first)))
            if len(first) <= 4:
                break
            size *= 2

    def nearest(self, points: Array) -> Foot:
        """Returns the nearest point of the arcs to each of `points`."""
        points = np.atleast_1d(np.asarray(points, complex))
        batches = [self._search(points[k : k + _BATCH]) for k in range(0, len(points), _BATCH)]
        return Foot(*map(np.concatenate, zip(*batches, strict=True)))

    def _search(self, points: Array) -> Foot:
        """Descends the tree for all points at once, and drops the circles that are too far away."""
        top = len(self._levels[0][0])
        query, node = np.repeat(np.arange(len(points)), top), np.tile(np.arange(top), len(points))
        best = np.full(len(points), np.inf)
        for depth, (centres, radii) in enumerate(self._levels):
            if depth:
                query, node = np.repeat(query, 2), (2 * node[:, None] + (0, 1)).ravel()
                exists = node < len(centres)
                query, node = query[exists], node[exists]
            gap = np.abs(points[query] - centres[node])
            np.minimum.at(best, query, gap)
            is_candidate = gap - radii[node] <= best[query] + 1e-9
            query, node = query[is_candidate], node[is_candidate]
        station = self.arcs.stations(node, points[query])
        foot = self.arcs.at(node, station)
        gap = np.abs(points[query] - foot)
        best = np.full(len(points), np.inf)
        np.minimum.at(best, query, gap)
        winners = np.flatnonzero(gap == best[query])
        pick = np.empty(len(points), int)
        pick[query[winners]] = winners
        return Foot(best, foot[pick], node[pick], station[pick])


class Region(NearestPoints):
    """Measures signed distances from a closed contour."""

    def __init__(self, contour: Contour) -> None:
        super().__init__(contour)

    def outside_by(self, points: Array) -> Array:
        """Returns the signed distance to the contour, which is positive outside and negative inside."""
        return self.distance_and_foot(points)[0]

    def distance_and_foot(self, points: Array) -> tuple[Array, Array]:
        """Returns the signed distance, and the nearest point of the contour."""
        arcs, foot = self.arcs, self.nearest(points)
        tangent = arcs.tangents(foot.arc, foot.station)
        # At a sharp corner, the side is decided by the mean of the two tangents that meet there.
        side = np.where(foot.station > 0, 1, -1)
        other = (foot.arc + side) % len(arcs)
        at_corner = np.abs(foot.station) >= arcs.lengths[foot.arc] / 2
        tangent = tangent + at_corner * arcs.tangents(other, -side * arcs.lengths[other] / 2)
        return np.where(cross(tangent, points - foot.point) > 0, -foot.distance, foot.distance), foot.point


def min_signed_distance(moving: Arcs, region: Region, sign: int = 1) -> tuple[float, complex]:
    """Returns the minimum of `sign` times the signed distance from `moving` to `region`, and where it is.

    The arcs are sampled within 0.001 mm, at most 0.5 mm apart.
    """
    points = moving.sample(1e-3, 0.5)
    values = sign * region.outside_by(points)
    at = int(values.argmin())
    return float(values[at]), complex(points[at])
