"""The link between a follower's motion and the curve on the disk, in both directions.

The disk turns by `turn`. Steps run counter-clockwise on it if `sense` is 1, clockwise if -1, so
a roller at p in the machine's frame lies at p · exp(i · sense · turn) on the disk.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from cadgen.cam.followers import FlatRocker, Follower, Rocker
from cadgen.geometry.arcs import Arc, Arcs, Array, cross, dot


@dataclass(frozen=True)
class Trace:
    """Samples of the true motion and curve. Derivatives are by the turn angle, in radians.

    The curve is the roller centre's, or the cam's surface under a flat face. `bend` is its
    curvature, positive where it bends towards the axis.
    """

    turn: Array
    travel: Array
    velocity: Array
    acceleration: Array
    jerk: Array
    point: Array
    tangent: Array
    curvature: Array
    pressure_angle: Array

    @classmethod
    def joined(cls, traces: Sequence[Trace]) -> Trace:
        return cls(*(np.concatenate([getattr(trace, f.name) for trace in traces]) for f in fields(cls)))

    def from_zero(self) -> Trace:
        """A whole turn that starts later than 0, cut at 360° and put in order."""
        if self.turn[0] < 1e-9:
            return self
        k = min(int(np.searchsorted(self.turn, math.tau)), len(self.turn) - 1)
        part = (math.tau - self.turn[k - 1]) / (self.turn[k] - self.turn[k - 1])

        def rolled(values: Array) -> Array:
            cut = [values[k - 1] + part * (values[k] - values[k - 1])]
            return np.concatenate([cut, values[k:], values[:k], cut])

        turn = np.concatenate([[0], self.turn[k:] - math.tau, self.turn[:k], [math.tau]])
        return Trace(turn, *(rolled(getattr(self, field.name)) for field in fields(self)[1:]))


def within_a_turn(turn: float) -> float:
    """A track with a phase runs on past 360°."""
    return turn - math.tau if turn > math.tau + 1e-9 else turn


def _rates(follower: Follower, sense: int, q: Array, v: Array, a: Array) -> tuple[Array, Array, Array]:
    """The first three derivatives of the point on the disk, in the machine's frame, at zero jerk."""
    p, d, k, w = follower.position(q), follower.direction(q), 1j * follower.curvature, 1j * sense
    p1, p2, p3 = d * v, d * (a + k * v**2), d * (3 * k * v * a + k**2 * v**3)
    return p1 + w * p, p2 + 2 * w * p1 - p, p3 + 3 * w * p2 - 3 * p1 - w * p


def _pressure(follower: Follower, travel: Array, outward: Array) -> Array:
    return np.abs(np.angle(outward / follower.direction(travel)))


def envelope(follower: Follower, sense: int, q: Array, v: Array, a: Array) -> tuple[Array, Array]:
    """Under a flat face: how far to the side of its position it touches, and the cam's radius of curvature.

    With the face at the distance h, and its normal at the angle θ on the disk, they are dh/dθ and
    h + d²h/dθ². At or below a radius of zero the cam has a cusp.
    """
    assert not isinstance(follower, Rocker)
    first, second = follower.face_rates(q)
    spin = sense * np.maximum(1 + sense * follower.curvature * v, 1e-9)
    aside = first * v / spin
    radius = follower.radius(q) + (first * a + second * v**2 - aside * follower.curvature * a) / spin**2
    return aside, np.where(np.abs(spin) > 1e-9, radius, -1.0)


def along_the_face(follower: Follower, sense: int, q: Array, v: Array) -> Array:
    """Where a flat face touches: from the axis for a slider, and from the pivot for a rocker."""
    aside = envelope(follower, sense, q, v, 0)[0]
    if isinstance(follower, FlatRocker):
        return follower.pivot * np.cos(q / follower.arm) - follower.side * aside
    return aside


def from_motion(follower: Follower, sense: int, turn: Array, motion: Array) -> Trace:
    """The curve that gives `motion`: rows of travel, velocity, acceleration and jerk."""
    q, v, a, j = motion
    spin = np.exp(1j * sense * turn)
    if follower.flat:
        (aside, radius), normal, pressure = envelope(follower, sense, q, v, a), follower.direction(q), 0 * q
        if isinstance(follower, FlatRocker):
            pressure = np.arctan2(abs(follower.offset), along_the_face(follower, sense, q, v))
        point, bend = (follower.radius(q) + 1j * aside) * normal * spin, 1 / np.maximum(radius, 1e-9)
        return Trace(turn, q, v, a, j, point, 1j * sense * normal * spin, bend, pressure)
    first, second, _ = _rates(follower, sense, q, v, a)
    speed = np.abs(first)
    bend = sense * cross(first, second) / speed**3
    pressure = _pressure(follower, q, -1j * sense * first)
    return Trace(turn, q, v, a, j, follower.position(q) * spin, first / speed * spin, bend, pressure)


def from_arcs(
    follower: Follower, sense: int, start: float, arcs: Sequence[Arc], index: Array, part: Array
) -> Trace:
    """The motion of a roller whose centre follows `arcs` from the turn `start`, at a `part` of each."""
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
    grip = dot(follower.direction(q), normal)
    grip = np.where(np.abs(grip) < 1e-9, 1e-9, grip)
    # Each derivative follows from the last: on a circle, z'·n = 0, z''·n = κ|z'|², z'''·n = 3κ z'·z''.
    v = -dot(1j * sense * follower.position(q), normal) / grip
    first, second, _ = _rates(follower, sense, q, v, 0)
    a = (curvature * np.abs(first) ** 2 - dot(second, normal)) / grip
    _, second, third = _rates(follower, sense, q, v, a)
    j = (3 * curvature * dot(first, second) - dot(third, normal)) / grip
    return Trace(turn, q, v, a, j, point, tangent, sense * curvature, _pressure(follower, q, -sense * normal))
