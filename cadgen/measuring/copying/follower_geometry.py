"""A follower as a gauge: from points on a wall to its travel against the turn, and back."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from cadgen.cam.followers import FlatRocker, Follower, Rocker
from cadgen.cam.traces import along_the_face, envelope
from cadgen.geometry.arcs import Array, dot

_CHORD, _FLAT_CHORD = 0.8, 2.0
"""A normal is square to the chord between points this far, in mm, to either side."""


class TravelSamples(NamedTuple):
    """The turn is in radians."""

    turn: Array
    travel: Array


class TravelCurve(NamedTuple):
    """A motion through one whole turn, which rises. The velocity is by radians."""

    turn: Array
    travel: Array
    velocity: Array


@dataclass(frozen=True)
class FollowerGeometry:
    """A track's follower, mounted in any one way: another mounting only shifts the turn."""

    follower: Follower
    sense: int

    def swing(self, travel: Array) -> Array:
        """Gives how far the follower has left the +X ray, the way that steps run."""
        return self.sense * np.angle(self.follower.position(travel))

    def raised(self, travel: Array, by: Array) -> Array:
        """Gives the travel at a radius that is larger `by` so much."""
        low, high = self.follower.radius_range
        return self.follower.travel(np.clip(self.follower.radius(travel) + by, low + 1e-3, high - 1e-3))

    def profile(self, curve: TravelCurve) -> tuple[Array, Array, Array]:
        """Gives the pitch curve, or under a flat face the surface; its outward normals; and how far it
        moves along them for each mm of travel."""
        follower, (turn, travel, velocity) = self.follower, curve
        spin, direction = np.exp(1j * self.sense * turn), follower.direction(travel)
        if follower.flat:
            assert not isinstance(follower, Rocker)
            aside = envelope(follower, self.sense, travel, velocity, 0)[0]
            point = (follower.radius(travel) + 1j * aside) * direction
            gain = np.ones(len(travel))
            if isinstance(
                follower, FlatRocker
            ):  # Its face moves more, the further from the pivot it touches.
                gain = along_the_face(follower, self.sense, travel, velocity) / follower.arm
            return point * spin, direction * spin, gain
        point = follower.position(travel)
        normal = point - 1j * self.sense * direction * velocity
        normal /= np.abs(normal)
        return point * spin, normal * spin, dot(normal, direction)

    def samples(self, points: Array, offset: float) -> TravelSamples:
        """Gives the motion from points in counter-clockwise order, which lie `offset` outside the profile."""
        normals = _own_normals(points, _FLAT_CHORD if self.follower.flat else _CHORD)
        centres = points - offset * normals
        if self.follower.flat:
            radius, angle = dot(centres, normals), np.angle(normals)
        else:
            radius, angle = np.abs(centres), np.angle(centres)
        low, high = self.follower.radius_range
        travel = self.follower.travel(np.clip(radius, low + 1e-3, high - 1e-3))
        return TravelSamples((self.sense * angle - self.swing(travel)) % math.tau, travel)


def _own_normals(points: Array, chord: float) -> Array:
    """Gives normals from neighbours, without single outliers. An error in one counts only by its square."""
    clean = median_filter(np.abs(points), 3, mode="wrap") * np.exp(1j * np.angle(points))
    reach = max(1, round(chord / float(np.abs(clean - np.roll(clean, 1)).mean())))
    along = np.roll(clean, -reach) - np.roll(clean, reach)
    return np.where(along == 0, points / np.abs(points), -1j * along / np.abs(along).clip(1e-12))
