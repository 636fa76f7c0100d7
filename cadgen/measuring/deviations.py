"""How far measurements lie from a track, and the turn at which they lie nearest."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from cadgen.cam.sampling import trace_at
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array, cross, dot
from cadgen.measuring.measured_track import SIDES, MeasuredTrack


@dataclass(frozen=True)
class Deviations:
    """One entry for each measurement, in the track's own frame."""

    turn: Array
    """At which the follower is there, in radians."""
    foot: Array
    normal: Array
    """The nearest point of the pitch curve, and its outward normal."""
    side: Array
    """-1 on the inner wall, 1 on the outer, and 0 on the pitch curve."""
    outward: Array
    """How far the measured wall lies outside the drawn one."""
    angle: Array
    """Where it was measured, in degrees: counter-clockwise on the track's face, or for a travel the turn."""
    index: Array
    """Its place in the order of measuring."""

    @property
    def excess(self) -> Array:
        """How much more metal there is than is drawn."""
        return np.where(self.side > 0, -self.outward, self.outward)

    @property
    def walls(self) -> list[Array]:
        """The indices of each wall's measurements."""
        return [np.flatnonzero(self.side == side) for side in np.unique(self.side)]

    @property
    def by_turning(self) -> Array:
        """How `outward` grows as the part is turned counter-clockwise, for each radian."""
        return cross(self.foot, self.normal)

    def only(self, chosen: Array) -> "Deviations":
        return Deviations(*(values[chosen] for values in vars(self).values()))


def _turns_of(track: Track, feet: Array) -> Array:
    turn = np.arange(14_400) * math.tau / 14_400
    points = trace_at(track, turn).point
    return turn[
        KDTree(np.column_stack([points.real, points.imag])).query(np.column_stack([feet.real, feet.imag]))[1]
    ]


def deviations(
    subject: MeasuredTrack,
    track: Track,
    spin: float,
    shift: complex = 0,
    stride: int = 1,
    with_turns: bool = True,
) -> Deviations:
    """With the measured part taken to be moved by `shift`, and then turned counter-clockwise by `spin`."""
    measured = subject.measured
    if measured.kind == "travel":
        taken = slice(0, len(measured.values) - measured.filled_in, stride)
        turn = (np.radians(measured.turn[taken]) - track.sense * spin) % math.tau
        trace = trace_at(track, turn)
        off = measured.values[taken] - trace.travel
        outward = (off - np.median(off)) * np.cos(trace.pressure_angle)
        return Deviations(
            turn,
            trace.point,
            -1j * track.sense * trace.tangent,
            np.full(len(turn), SIDES.get(subject.wall, 0)),
            outward,
            measured.turn[taken],
            np.arange(len(turn)),
        )
    points = measured.values[::stride] * np.exp(-1j * spin) - shift
    near = track.region.nearest(points)
    normal = -1j * track.pitch_curve.tangents(near.arc, near.station)
    away = np.copysign(near.distance, dot(points - near.point, normal))
    side = np.where(away > 0, 1, -1) if subject.wall == "both" else np.full(len(points), SIDES[subject.wall])
    turn = _turns_of(track, near.point) if with_turns else None
    angle = np.angle(track.seen_point(measured.values[::stride]), deg=True) % 360
    outward = away - side * subject.wall_distance
    return Deviations(turn, near.point, normal, side, outward, angle, np.arange(len(points)))


def _coarse_spin(subject: MeasuredTrack, track: Track) -> float:
    """From the radius against the angle, at every quarter of a degree. Of equal fits, the least turn wins."""
    measured, stride = subject.measured, max(1, len(subject.measured.values) // 700)
    if measured.kind == "travel":
        angle, value = track.sense * np.radians(measured.turn[::stride]), measured.values[::stride]
        curves = [(track.sense * track.trace.turn, track.trace.travel)]
    else:
        angle, value = np.angle(measured.values[::stride]), np.abs(measured.values[::stride])
        trace = trace_at(track, np.arange(7200) * math.tau / 7200)
        walls = ("inner", "outer") if subject.wall == "both" else (subject.wall,)
        lines = (
            trace.point - 1j * track.sense * trace.tangent * SIDES[wall] * subject.wall_distance
            for wall in walls
        )
        curves = [(np.angle(line), np.abs(line)) for line in lines]
    spins = np.radians(sorted(np.arange(-720, 720) / 4, key=abs))
    offs = np.array([value - np.interp(angle - spins[:, None], *curve, period=math.tau) for curve in curves])
    off = np.take_along_axis(offs, np.abs(offs).argmin(axis=0)[None], axis=0)[0]
    misses = np.abs(off - np.median(off, axis=1, keepdims=True)).mean(axis=1)
    return float(spins[(misses <= 1.1 * misses.min() + 0.002).argmax()])


def causes(found: Deviations, centred: bool = False, *others: Array) -> tuple[Array, Array]:
    """Gives the turn, the shift along x and y, each wall's own offset and the multiples of `others` that
    explain the deviations best, and the deviations that they leave."""
    shifts = [] if centred else [found.normal.real, found.normal.imag]
    rows = np.column_stack(
        [found.by_turning, *shifts, *(found.side == side for side in np.unique(found.side)), *others]
    )
    weight = np.ones(len(rows))
    for _ in range(4):
        values = np.linalg.lstsq(rows * weight[:, None], found.outward * weight, rcond=1e-6)[0]
        left = found.outward - rows @ values
        weight = 1 / np.hypot(1, left / (5 * np.median(np.abs(left)) + 1e-4))
    return values, left


def best_placement(subject: MeasuredTrack, track: Track) -> tuple[float, complex]:
    """Gives the spin and the shift at which the measurements lie nearest, by Gauss-Newton steps."""
    spin, stride = _coarse_spin(subject, track), max(1, len(subject.measured.values) // 3000)
    shift, centred = 0j, subject.measured.kind == "travel"
    for _ in range(6):
        values = causes(deviations(subject, track, spin, shift, stride, with_turns=False), centred)[0]
        turn, move = float(np.clip(values[0], -0.02, 0.02)), 0j if centred else complex(*values[1:3])
        spin, shift = spin + turn, shift * np.exp(-1j * turn) + move
        if abs(turn) < 1e-6 and abs(move) < 1e-4:
            break
    return spin, complex(shift)
