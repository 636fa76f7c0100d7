"""Converts between points on a cam's wall and the follower's travel against the turn."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from cadgen.cam.curve_samples import along_the_face, envelope
from cadgen.cam.followers import FlatRocker, Follower, Rocker
from cadgen.geometry.arcs import Array, dot

RANGE_MARGIN = 1e-3
"""Radii and travels stay this many mm inside the follower's range, at whose ends it is singular."""
_HALF_CHORD, _FLAT_HALF_CHORD = 0.8, 2.0
"""A point's normal is square to the chord between its neighbours this many mm to either side.

A shorter chord is noisier, and a longer one rounds off the moves. A flat follower needs the longer one,
since the normal alone gives its turn.
"""


class TravelSamples(NamedTuple):
    """Holds the follower's travel in mm, as measured at scattered turns in radians."""

    turn: Array
    travel: Array


class TravelCurve(NamedTuple):
    """Holds a model's travel in mm over one whole revolution. The turn is in radians, and increases."""

    turn: Array
    travel: Array
    velocity: Array
    """This is the derivative of the travel by the turn, in mm per radian."""


@dataclass(frozen=True)
class FollowerGeometry:
    """Relates a follower's travel to the cam's shape. Where it is mounted only shifts the turn."""

    follower: Follower
    sense: int
    """This is 1 if the steps run counter-clockwise as seen from the front, and -1 if they run clockwise."""

    def swing(self, travel: Array) -> Array:
        """Returns the follower's angle from the +X axis, in radians, in the direction that the steps run."""
        return self.sense * np.angle(self.follower.position(travel))

    def _travel_at(self, radius: Array) -> Array:
        low, high = self.follower.radius_range
        return self.follower.travel(np.clip(radius, low + RANGE_MARGIN, high - RANGE_MARGIN))

    def raised(self, travel: Array, by: Array) -> Array:
        """Returns the travel at a radius that is `by` mm larger than the radius at `travel`."""
        return self._travel_at(self.follower.radius(travel) + by)

    def profile(self, curve: TravelCurve) -> tuple[Array, Array, Array]:
        """Returns the pitch curve's points, its outward normals, and its gain.

        The gain is how far the curve moves along its normal for each mm of travel. For a flat follower, the
        curve is the cam's surface.
        """
        follower, (turn, travel, velocity) = self.follower, curve
        rotation, direction = np.exp(1j * self.sense * turn), follower.direction(travel)
        if follower.flat:
            assert not isinstance(follower, Rocker)
            sideways = envelope(follower, self.sense, travel, velocity, 0)[0]
            point = (follower.radius(travel) + 1j * sideways) * direction
            gain = np.ones(len(travel))
            if isinstance(follower, FlatRocker):
                # The face moves more where it touches the cam further from the pivot.
                gain = along_the_face(follower, self.sense, travel, velocity) / follower.arm
            return point * rotation, direction * rotation, gain
        point = follower.position(travel)
        normal = point - 1j * self.sense * direction * velocity
        normal /= np.abs(normal)
        return point * rotation, normal * rotation, dot(normal, direction)

    def samples(self, points: Array, offset: float) -> TravelSamples:
        """Returns the travel that counter-clockwise points show, if they lie `offset` mm outside the profile.

        It needs no model of the program, so it gives the first guesses.
        """
        normals = _estimate_normals(points, _FLAT_HALF_CHORD if self.follower.flat else _HALF_CHORD)
        on_profile = points - offset * normals
        if self.follower.flat:
            radius, angle = dot(on_profile, normals), np.angle(normals)
        else:
            radius, angle = np.abs(on_profile), np.angle(on_profile)
        travel = self._travel_at(radius)
        return TravelSamples((self.sense * angle - self.swing(travel)) % math.tau, travel)


def _estimate_normals(points: Array, half_chord: float) -> Array:
    """Returns outward unit normals by central differences, after a median filter removes single outliers.

    Rough normals are enough, since the error that one causes in the travel is of second order.
    """
    filtered = median_filter(np.abs(points), 3, mode="wrap") * np.exp(1j * np.angle(points))
    spacing = float(np.abs(filtered - np.roll(filtered, 1)).mean())
    shift = max(1, round(half_chord / spacing))
    chord = np.roll(filtered, -shift) - np.roll(filtered, shift)
    return np.where(chord == 0, points / np.abs(points), -1j * chord / np.abs(chord).clip(1e-12))
