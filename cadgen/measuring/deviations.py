"""Computes how far measurements lie from a track, and the rotation and shift that align them best."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from cadgen.cam.sampling import trace_at
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array, cross, dot
from cadgen.measuring.measured_track import SIDES, MeasuredTrack

_TURN_SAMPLES = 14_400
"""The turn at a point of the pitch curve is looked up among this many samples, 0.025° apart."""
_WALL_SAMPLES = 7200
"""The coarse search interpolates the drawn wall between this many samples, 0.05° apart."""
_COARSE_POINTS, _FINE_POINTS = 700, 3000
"""For speed, the coarse search and the refinement thin the measurements to about this many points."""
_TIE_RATIO, _TIE_MARGIN = 1.1, 0.002
"""Rotations fit equally well if their mean error is within this ratio of the best, plus this many mm.

The lobes of a symmetric cam differ only by noise, which must not choose between them.
"""
_REWEIGHTINGS = 4
"""The robust regression is solved this many times, each time with the weights from the last."""
_CAUCHY_SCALE, _MIN_CAUCHY_SCALE = 5, 1e-4
"""The scale of the Cauchy weights is this multiple of the median residual, plus this many mm.

The second part avoids a division by zero for exact points.
"""
_RANK_CUTOFF = 1e-6
"""Smaller relative singular values count as zero, such as that for the rotation of a round cam."""
_MAX_ITERATIONS = 6
_MAX_ROTATION_STEP = 0.02
"""One Gauss-Newton step rotates by at most this many radians, since the coarse search is already close."""
_ROTATION_TOLERANCE, _SHIFT_TOLERANCE = 1e-6, 1e-4
"""The iteration stops at steps below these, in radians and mm. Both move a wall by about 0.1 µm."""


@dataclass(frozen=True)
class Deviations:
    """Compares measurements with a track. Each array has one entry for each measurement.

    Points and normals are complex numbers in the track's own frame. Lengths are in mm.
    """

    turn: Array
    """The follower is at the measured place at this turn, in radians."""
    foot: Array
    """This is the nearest point of the pitch curve."""
    normal: Array
    """This is the pitch curve's outward unit normal at `foot`."""
    side: Array
    """This is -1 on the inner wall, 1 on the outer wall, and 0 on the pitch curve."""
    outward: Array
    """The measured wall lies this far outside the drawn wall."""
    angle: Array
    """This is the measured angle in degrees: counter-clockwise on the track's face, or a travel's turn."""
    index: Array
    """This is the measurement's position in the order of measuring."""

    @property
    def excess(self) -> Array:
        """Returns how much more metal there is than the drawing shows."""
        return np.where(self.side > 0, -self.outward, self.outward)

    @property
    def walls(self) -> list[Array]:
        """Returns the indices of each wall's measurements."""
        return [np.flatnonzero(self.side == side) for side in np.unique(self.side)]

    @property
    def rotation_derivative(self) -> Array:
        """Returns the derivative of `outward` by the part's counter-clockwise rotation, in mm per radian."""
        return cross(self.foot, self.normal)

    def only(self, chosen: Array) -> "Deviations":
        """Returns the entries that a mask or an array of indices selects."""
        return Deviations(
            turn=self.turn[chosen],
            foot=self.foot[chosen],
            normal=self.normal[chosen],
            side=self.side[chosen],
            outward=self.outward[chosen],
            angle=self.angle[chosen],
            index=self.index[chosen],
        )


def _turns_at(track: Track, feet: Array) -> Array:
    """Returns the turn, in radians, at which the follower reaches each point of the pitch curve."""
    turn = np.arange(_TURN_SAMPLES) * math.tau / _TURN_SAMPLES
    points = trace_at(track, turn).point
    tree = KDTree(np.column_stack([points.real, points.imag]))
    _, nearest = tree.query(np.column_stack([feet.real, feet.imag]))
    return turn[nearest]


def _travel_deviations(
    measured_track: MeasuredTrack, track: Track, rotation: float, stride: int
) -> Deviations:
    """Compares readings of the follower's travel. Their zero is unknown, so the median is subtracted."""
    measured = measured_track.measured
    used = slice(0, len(measured.values) - measured.filled_in, stride)
    turn = (np.radians(measured.turn[used]) - track.sense * rotation) % math.tau
    trace = trace_at(track, turn)
    error = measured.values[used] - trace.travel
    return Deviations(
        turn=turn,
        foot=trace.point,
        normal=-1j * track.sense * trace.tangent,
        side=np.full(len(turn), SIDES.get(measured_track.wall, 0)),
        outward=(error - np.median(error)) * np.cos(trace.pressure_angle),
        angle=measured.turn[used],
        index=np.arange(len(turn)),
    )


def deviations(
    measured_track: MeasuredTrack,
    track: Track,
    rotation: float,
    shift: complex = 0,
    stride: int = 1,
    with_turns: bool = True,
) -> Deviations:
    """Returns the deviations of the measurements from `track`.

    Args:
        measured_track: The measurements.
        track: The track to compare them with.
        rotation: How far the part was rotated counter-clockwise, in radians, after its shift.
        shift: How far the part was shifted, as x + iy in mm.
        stride: Only every so many measurements are used.
        with_turns: If False, the slow look-up of each point's `turn` is skipped, and that field is None.
    """
    measured = measured_track.measured
    if measured.kind == "travel":
        return _travel_deviations(measured_track, track, rotation, stride)
    points = measured.values[::stride] * np.exp(-1j * rotation) - shift
    nearest = track.region.nearest(points)
    normal = -1j * track.pitch_curve.tangents(nearest.arc, nearest.station)
    signed_distance = np.copysign(nearest.distance, dot(points - nearest.point, normal))
    if measured_track.wall == "both":
        side = np.where(signed_distance > 0, 1, -1)
    else:
        side = np.full(len(points), SIDES[measured_track.wall])
    return Deviations(
        turn=_turns_at(track, nearest.point) if with_turns else None,
        foot=nearest.point,
        normal=normal,
        side=side,
        outward=signed_distance - side * measured_track.wall_distance,
        angle=np.angle(track.seen_point(measured.values[::stride]), deg=True) % 360,
        index=np.arange(len(points)),
    )


def _coarse_rotation(measured_track: MeasuredTrack, track: Track) -> float:
    """Returns the part's rotation in radians, by a grid search in quarters of a degree.

    It compares the radius against the angle. Of rotations that fit equally well, the smallest wins.
    """
    measured = measured_track.measured
    stride = max(1, len(measured.values) // _COARSE_POINTS)
    if measured.kind == "travel":
        angle, value = track.sense * np.radians(measured.turn[::stride]), measured.values[::stride]
        curves = [(track.sense * track.trace.turn, track.trace.travel)]
    else:
        angle, value = np.angle(measured.values[::stride]), np.abs(measured.values[::stride])
        trace = trace_at(track, np.arange(_WALL_SAMPLES) * math.tau / _WALL_SAMPLES)
        walls = ("inner", "outer") if measured_track.wall == "both" else (measured_track.wall,)
        outlines = (
            trace.point - 1j * track.sense * trace.tangent * SIDES[wall] * measured_track.wall_distance
            for wall in walls
        )
        curves = [(np.angle(outline), np.abs(outline)) for outline in outlines]
    rotations = np.radians(sorted(np.arange(-180, 180, 0.25), key=abs))
    # The axes are the wall, the rotation and the point. Each point is compared with its nearer wall.
    by_wall = np.array(
        [value - np.interp(angle - rotations[:, None], *curve, period=math.tau) for curve in curves]
    )
    error = np.take_along_axis(by_wall, np.abs(by_wall).argmin(axis=0)[None], axis=0)[0]
    mean_error = np.abs(error - np.median(error, axis=1, keepdims=True)).mean(axis=1)
    best = np.flatnonzero(mean_error <= _TIE_RATIO * mean_error.min() + _TIE_MARGIN)
    return float(rotations[best[0] if len(best) else 0])


def _shifts_and_offsets(deviation: Deviations, centred: bool) -> list[Array]:
    """Returns the deviations from a unit shift in x and in y, unless `centred`, and each wall's offset."""
    shifts = [] if centred else [deviation.normal.real, deviation.normal.imag]
    return [*shifts, *(deviation.side == side for side in np.unique(deviation.side))]


def rotation_signature(deviation: Deviations, centred: bool) -> Array:
    """Returns that effect of a rotation on each point which no shift or offset can imitate, in mm per radian.

    The fitted rotation depends on this part alone (the Frisch-Waugh theorem). A single lobe that is turned
    looks almost like one that is shifted, so its signature is small.
    """
    others, slopes = np.column_stack(_shifts_and_offsets(deviation, centred)), deviation.rotation_derivative
    return slopes - others @ np.linalg.lstsq(others, slopes)[0]


def fit_misalignment(deviation: Deviations, centred: bool = False, *others: Array) -> tuple[Array, Array]:
    """Explains deviations by a rotation, a shift and an offset of each wall.

    The method is iteratively reweighted least squares with Cauchy weights.

    Args:
        deviation: The deviations to explain.
        centred: If True, no shift is fitted.
        others: Further columns of the regression.

    Returns:
        The coefficients and the residuals. The coefficients are the rotation in radians, the shift along x
        and y unless `centred`, each wall's offset, and the multiple of each of `others`.
    """
    matrix = np.column_stack(
        [deviation.rotation_derivative, *_shifts_and_offsets(deviation, centred), *others]
    )
    root_weight = np.ones(len(matrix))
    for _ in range(_REWEIGHTINGS):
        coefficients = np.linalg.lstsq(
            matrix * root_weight[:, None], deviation.outward * root_weight, rcond=_RANK_CUTOFF
        )[0]
        residual = deviation.outward - matrix @ coefficients
        scale = _CAUCHY_SCALE * np.median(np.abs(residual)) + _MIN_CAUCHY_SCALE
        root_weight = 1 / np.hypot(1, residual / scale)
    return coefficients, residual


def best_placement(measured_track: MeasuredTrack, track: Track) -> tuple[float, complex]:
    """Returns the rotation, in radians, and the shift, in mm, at which the measurements fit `track` best.

    A grid search gives the first rotation, and Gauss-Newton steps refine both.
    """
    rotation, shift = _coarse_rotation(measured_track, track), 0j
    stride = max(1, len(measured_track.measured.values) // _FINE_POINTS)
    centred = measured_track.measured.kind == "travel"
    for _ in range(_MAX_ITERATIONS):
        deviation = deviations(measured_track, track, rotation, shift, stride, with_turns=False)
        coefficients, _ = fit_misalignment(deviation, centred)
        rotation_step = float(np.clip(coefficients[0], -_MAX_ROTATION_STEP, _MAX_ROTATION_STEP))
        shift_step = 0j if centred else complex(coefficients[1], coefficients[2])
        rotation += rotation_step
        shift = shift * np.exp(-1j * rotation_step) + shift_step
        if abs(rotation_step) < _ROTATION_TOLERANCE and abs(shift_step) < _SHIFT_TOLERANCE:
            break
    return rotation, complex(shift)
