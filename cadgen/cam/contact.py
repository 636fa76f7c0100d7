"""Where a follower comes to rest against a wall. Knows the wall, and nothing of the radii that made it."""

import numpy as np

from cadgen.cam.followers import FlatRocker, Follower
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array, Contour, dot
from cadgen.geometry.nearest import Region


def _flat_on(follower: Follower, points: Array) -> float:
    """The least travel at which a flat face has all `points` of the machine's frame behind it."""
    if not isinstance(follower, FlatRocker):
        return float(dot(points, follower.direction(0.0)).max())
    # Seen from the pivot, each point turns the face by its own bearing, and by what the offset adds.
    seen = (follower.pivot_point - points) / follower.pivot_point
    angles = np.arcsin(np.clip(follower.offset / follower.pivot / np.abs(seen), -1, 1))
    return float(follower.arm * (angles + follower.side * np.angle(seen)).max())


def rest(track: Track, wall: Contour, side: int, turns: Array) -> Array:
    """The travel at which the follower touches `wall`: from outside if `side` is 1, else from inside."""
    follower, spin = track.follower, np.exp(1j * track.sense * np.atleast_1d(turns))
    if follower.flat:
        points = wall.sample(1e-5)
        return np.array([_flat_on(follower, points / way) for way in spin])
    region, gap, (nearest, farthest) = Region(wall), side * track.spec.roller / 2, wall.radius_range()
    ends = np.clip([nearest + gap - 1e-3, farthest + gap + 1e-3], *follower.radius_range)
    low, high = (np.full(len(spin), follower.travel(radius)) for radius in ends)
    travel = (low + high) / 2
    for _ in range(60):
        # Newton's step where it stays inside the bracket, and bisection elsewhere.
        centre = follower.position(travel) * spin
        away, foot = region.probe(centre)
        miss = away - gap
        if np.abs(miss).max() < 1e-9:
            break
        low, high = np.where(miss < 0, travel, low), np.where(miss < 0, high, travel)
        slope = dot(centre - foot, follower.direction(travel) * spin) / np.where(away == 0, 1, away)
        newton = travel - miss / np.maximum(slope, 1e-9)
        travel = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
    return travel


def freedom(track: Track, walls: tuple[Contour, ...], turns: Array) -> tuple[Array, Array]:
    """The least and the greatest travel that the walls allow.

    A spring holds a plate cam's follower at the least.
    """
    least = rest(track, walls[0], 1, turns)
    return least, rest(track, walls[1], -1, turns) if len(walls) > 1 else least
