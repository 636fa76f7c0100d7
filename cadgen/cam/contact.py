"""Finds where a follower rests against a wall. It reads only the wall, and not the motion that made it."""

import numpy as np

from cadgen.cam.followers import FlatRocker, Follower
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array, Contour, dot
from cadgen.geometry.nearest import Region

_CHORD_ERROR = 1e-5
"""A flat face rests on points of the wall, whose chords are within this many mm of it."""
_BRACKET_MARGIN = 1e-3
"""The search starts this many mm outside the wall's extremes, so that rounding leaves the root inside."""
_TOUCHING = 1e-9
"""The search ends when the roller is within this many mm of the wall."""
_MAX_ITERATIONS = 60
"""Bisection alone reaches the last bit of a float in this many steps."""


def _flat_on(follower: Follower, points: Array) -> float:
    """Returns the minimum travel at which a flat face has all `points` of the machine's frame behind it."""
    if not isinstance(follower, FlatRocker):
        return float(dot(points, follower.direction(0.0)).max())
    # Seen from the pivot, each point turns the face by its own bearing, and by what the offset adds.
    from_pivot = (follower.pivot_point - points) / follower.pivot_point
    angles = np.arcsin(np.clip(follower.offset / follower.pivot / np.abs(from_pivot), -1, 1))
    return float(follower.arm * (angles + follower.side * np.angle(from_pivot)).max())


def rest(track: Track, wall: Contour, side: int, turns: Array) -> Array:
    """Returns the travel at which the follower touches `wall`, for each of the turns in radians.

    It comes from outside if `side` is 1, and otherwise from inside. The method is Newton's, safeguarded by
    bisection.
    """
    follower, spin = track.follower, np.exp(1j * track.sense * np.atleast_1d(turns))
    if follower.flat:
        points = wall.sample(_CHORD_ERROR)
        return np.array([_flat_on(follower, points / rotation) for rotation in spin])
    region, gap, (nearest, farthest) = Region(wall), side * track.spec.roller / 2, wall.radius_range()
    ends = np.clip(
        [nearest + gap - _BRACKET_MARGIN, farthest + gap + _BRACKET_MARGIN], *follower.radius_range
    )
    low, high = (np.full(len(spin), follower.travel(radius)) for radius in ends)
    travel = (low + high) / 2
    for _ in range(_MAX_ITERATIONS):
        # Newton's step where it stays inside the bracket, and bisection elsewhere.
        centre = follower.position(travel) * spin
        distance, foot = region.distance_and_foot(centre)
        miss = distance - gap
        if np.abs(miss).max() < _TOUCHING:
            break
        low, high = np.where(miss < 0, travel, low), np.where(miss < 0, high, travel)
        slope = dot(centre - foot, follower.direction(travel) * spin) / np.where(distance == 0, 1, distance)
        newton = travel - miss / np.maximum(slope, 1e-9)
        travel = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
    return travel


def freedom(track: Track, walls: tuple[Contour, ...], turns: Array) -> tuple[Array, Array]:
    """Returns the minimum and the maximum travel that the walls allow.

    A spring holds a plate cam's follower at the minimum.
    """
    minimum = rest(track, walls[0], 1, turns)
    return minimum, rest(track, walls[1], -1, turns) if len(walls) > 1 else minimum
