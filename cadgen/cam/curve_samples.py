"""Converts a follower's motion to the curve on the disk, and a curve of arcs back to the motion.

The disk turns by `turn`. Steps run counter-clockwise on it if `sense` is 1, clockwise if -1, so
a roller at p in the machine's frame lies at p · exp(i · sense · turn) on the disk.
In the formulas, q, v, a and j are the travel and its three derivatives by the turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cadgen.cam.followers import FlatRocker, Follower, Rocker
from cadgen.geometry.arcs import Arc, Arcs, Array, cross, dot
from cadgen.motion.samples import MotionSamples

_TINY = 1e-9
"""A divisor is kept at least this far from 0. The result is then huge but finite, and a check refuses it."""


@dataclass(frozen=True)
class Trace(MotionSamples):
    """Adds the true curve on the disk to samples of the motion.

    Attributes:
        point: The pitch curve, or the cam's surface under a flat face, in the disk's frame.
        tangent: Its unit tangent, in the direction that the steps run.
        curvature: Its curvature in 1/mm, which is positive where it curves towards the axis.
        pressure_angle: The pressure_angle angle in radians. It is never negative.
    """

    point: Array
    tangent: Array
    curvature: Array
    pressure_angle: Array

    @property
    def columns(self) -> tuple[Array, ...]:
        return *super().columns, self.point, self.tangent, self.curvature, self.pressure_angle

    def convex_curvature(self, is_plate: bool) -> Array:
        """Returns the curvature that makes a wall convex. In a groove, either sign does so for one wall."""
        return self.curvature if is_plate else np.abs(self.curvature)

    def wall_radii(self, is_plate: bool, roller: float) -> Array:
        """Returns the convex wall's radius of curvature in mm. It is huge where no wall is convex."""
        return 1 / np.maximum(self.convex_curvature(is_plate), _TINY) - roller / 2


def _rates(follower: Follower, sense: int, q: Array, v: Array, a: Array) -> tuple[Array, Array, Array]:
    """Returns the first three derivatives of the point on the disk, in the machine's frame, at zero jerk."""
    p, d, k, w = follower.position(q), follower.direction(q), 1j * follower.curvature, 1j * sense
    p1, p2, p3 = d * v, d * (a + k * v**2), d * (3 * k * v * a + k**2 * v**3)
    return p1 + w * p, p2 + 2 * w * p1 - p, p3 + 3 * w * p2 - 3 * p1 - w * p


def _pressure_angle(follower: Follower, travel: Array, outward: Array) -> Array:
    """Returns the angle between the curve's outward normal and the follower's direction."""
    return np.abs(np.angle(outward / follower.direction(travel)))


def envelope(follower: Follower, sense: int, q: Array, v: Array, a: Array) -> tuple[Array, Array]:
    """Returns how far beside its position a flat face touches, and the cam's radius of curvature there.

    With the face at the distance h, and its normal at the angle θ on the disk, they are dh/dθ and
    h + d²h/dθ². At or below a radius of zero the cam has a cusp.
    """
    assert not isinstance(follower, Rocker)
    first, second = follower.face_rates(q)
    spin = sense * np.maximum(1 + sense * follower.curvature * v, _TINY)
    aside = first * v / spin
    radius = follower.radius(q) + (first * a + second * v**2 - aside * follower.curvature * a) / spin**2
    return aside, np.where(np.abs(spin) > _TINY, radius, -1.0)


def along_the_face(follower: Follower, sense: int, q: Array, v: Array) -> Array:
    """Returns where a flat face touches, measured from the axis for a slider and from a rocker's pivot."""
    aside = envelope(follower, sense, q, v, 0)[0]
    if isinstance(follower, FlatRocker):
        return follower.pivot * np.cos(q / follower.arm) - follower.side * aside
    return aside


def from_motion(follower: Follower, sense: int, motion: MotionSamples) -> Trace:
    """Returns the curve that gives a motion to the follower."""
    turn, q, v, a, j = motion.turn, motion.travel, motion.velocity, motion.acceleration, motion.jerk
    spin = np.exp(1j * sense * turn)
    if follower.flat:
        aside, radius = envelope(follower, sense, q, v, a)
        normal, pressure_angle = follower.direction(q), 0 * q
        if isinstance(follower, FlatRocker):
            pressure_angle = np.arctan2(abs(follower.offset), along_the_face(follower, sense, q, v))
        point, curvature = (follower.radius(q) + 1j * aside) * normal * spin, 1 / np.maximum(radius, _TINY)
        return Trace(turn, q, v, a, j, point, 1j * sense * normal * spin, curvature, pressure_angle)
    first, second, _ = _rates(follower, sense, q, v, a)
    speed = np.abs(first)
    curvature = sense * cross(first, second) / speed**3
    pressure_angle = _pressure_angle(follower, q, -1j * sense * first)
    return Trace(
        turn, q, v, a, j, follower.position(q) * spin, first / speed * spin, curvature, pressure_angle
    )


def from_arcs(
    follower: Follower, sense: int, start: float, arcs: Sequence[Arc], index: Array, part: Array
) -> Trace:
    """Returns the motion of a roller whose centre follows `arcs` from the turn `start`.

    Each sample lies on the arc `index`, at a `part` of its length from 0 to 1.
    """
    chain = Arcs.of(arcs)
    station = (part - 0.5) * chain.lengths[index]
    point, tangent, curvature = (
        chain.at(index, station),
        chain.tangents(index, station),
        chain.curvatures[index],
    )
    q = follower.travel(np.abs(point))
    spin = point / follower.position(q)
    turn = start + sense * np.angle(spin * np.exp(-1j * sense * start))
    normal = 1j * tangent / spin
    cosine = dot(follower.direction(q), normal)
    cosine = np.where(np.abs(cosine) < _TINY, _TINY, cosine)
    # Each derivative follows from the last: on a circle, z'·n = 0, z''·n = κ|z'|², z'''·n = 3κ z'·z''.
    v = -dot(1j * sense * follower.position(q), normal) / cosine
    first, second, _ = _rates(follower, sense, q, v, 0)
    a = (curvature * np.abs(first) ** 2 - dot(second, normal)) / cosine
    _, second, third = _rates(follower, sense, q, v, a)
    j = (3 * curvature * dot(first, second) - dot(third, normal)) / cosine
    return Trace(
        turn, q, v, a, j, point, tangent, sense * curvature, _pressure_angle(follower, q, -sense * normal)
    )
