"""Finds points that may not show the wall: those on dirt, on another surface, or from a gauge that stuck.

No outlier is dropped. A size that is out only because of outliers is undecided.
"""

import math

import numpy as np
from scipy.ndimage import median_filter

from cadgen.geometry.arcs import Array
from cadgen.measuring.deviations import Deviations
from cadgen.measuring.inspecting.noise_filter import MIN_SPACING
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import runs

_MAX_PEAK_LENGTH = 5.0
"""A ball rides over a chip for no longer than this, in mm."""
_MEDIAN_HALF_LENGTH = 1.5 * _MAX_PEAK_LENGTH
"""The running median looks this far each way, in mm, so that a peak fills at most a third of its window."""
_MEDIAN_MIN_POINTS, _MEDIAN_ENOUGH_POINTS = 3, 25
"""The median takes at least the first number of points each way. Past the second, it skips some for speed."""
_EDGE_NOISES, _EDGE_TOLERANCE_DIVISOR = 2, 20
"""A point belongs to a peak if it is above both twice the noise and a twentieth of the profile tolerance."""
_TOP_NOISES, _TOP_TOLERANCE_DIVISOR = 5, 4
"""A peak's top is above both 5 times the noise and a quarter of the tolerance. A lower one hardly matters."""
_MAX_PEAK_FRACTION, _FEW_PEAKS = 0.02, 4
"""More peaks than this fraction of the points, and than this number, are the wall's own roughness."""
_DENSE_SPACING = 0.3
"""Points that are closer than this, in mm, do not raise the number of peaks that is allowed."""

_REPEAT_NOISES = 5
"""Two readings that differ by no more than so many times the noise count as the same."""
_MIN_SLOPE = 0.002
"""The follower moves where the sine of the angle between the wall and a circle is more than this."""
_MOVE_NOISES, _MOVE_ROUNDING_STEPS = 10, 3
"""A gauge must show a move that is larger than the sum of so many noises and so many rounding steps."""
_STUCK_NOISES, _STUCK_ROUNDING_STEPS, _MIN_STUCK_ERROR = 4, 2, 0.005
"""A repeated reading matters if it is off by more than so many noises, rounding steps and mm."""

_OFF_WALL_DISTANCE = 3.0
"""A point that is further than this from its wall, in mm, may be on another surface."""
_MAX_OFF_WALL_FRACTION = 0.3
"""If this fraction of the points is so far off, the wall itself is wrong."""
_RIM_MARGIN, _CORE_MARGIN = 0.5, 1
"""A point within these distances, in mm, is on the disk's rim, or on its bore or hub."""


def short_peaks(excess: Array, noise: float, tolerance: float, spacing: float) -> Array:
    """Returns a mask of the points that may be on dirt: a few short runs above the wall's running median.

    `excess` is the extra metal at each point of one wall, in order. `tolerance` is the profile tolerance, and
    `spacing` is the distance between points. All are in mm.
    """
    count = len(excess)
    half_window = max(_MEDIAN_MIN_POINTS, math.ceil(_MEDIAN_HALF_LENGTH / max(spacing, MIN_SPACING)))
    half_window = min(half_window, count // 4)
    stride = max(1, half_window // _MEDIAN_ENOUGH_POINTS)
    median = median_filter(excess[::stride], 2 * (half_window // stride) + 1, mode="wrap")
    height = excess - np.repeat(median, stride)[:count]
    peaks = [
        run
        for run in runs(height > max(_EDGE_NOISES * noise, tolerance / _EDGE_TOLERANCE_DIVISOR))
        if height[run].max() > max(_TOP_NOISES * noise, tolerance / _TOP_TOLERANCE_DIVISOR)
        and (len(run) <= 2 or (len(run) - 1) * spacing <= _MAX_PEAK_LENGTH)
    ]
    is_peak = np.zeros(count, bool)
    if len(peaks) <= max(_FEW_PEAKS, _MAX_PEAK_FRACTION * count * min(1, spacing / _DENSE_SPACING)):
        for run in peaks:
            is_peak[run] = True
    return is_peak


def stuck_readings(measured_track: MeasuredTrack, deviations: Deviations, noise: float) -> Array:
    """Returns a mask of the lifts that repeat the one before, although the follower should have moved.

    If half of the moving readings repeat, the cam itself is different, and none is marked.
    """
    measured = measured_track.measured
    taken = slice(0, len(measured.values) - measured.filled_in)
    is_unchanged = np.abs(np.diff(measured.values[taken])) <= _REPEAT_NOISES * noise
    repeats = np.isin(deviations.angle, measured.turn[taken][1:][is_unchanged])

    slope = np.abs(deviations.rotation_derivative)
    angle_step = np.radians(np.median(np.abs(np.diff(measured.turn))))
    visible_move = _MOVE_NOISES * noise + _MOVE_ROUNDING_STEPS * measured.rounding_step
    moving = (slope > _MIN_SLOPE * np.abs(deviations.foot)) & (slope * angle_step > visible_move)

    min_error = max(_STUCK_ROUNDING_STEPS * measured.rounding_step, _STUCK_NOISES * noise, _MIN_STUCK_ERROR)
    is_off = np.abs(deviations.outward - np.median(deviations.outward)) > min_error
    are_few = (repeats & moving).sum() < moving.sum() / 2
    return repeats & moving & is_off & are_few


def off_the_wall(measured_track: MeasuredTrack, deviations: Deviations) -> Array:
    """Returns a mask of the points that lie far from their wall: in the air, in the bore or on the rim."""
    body = measured_track.disk.body
    from_pitch_curve = deviations.side * measured_track.wall_distance + deviations.outward
    radius = np.abs(deviations.foot + deviations.normal * from_pitch_curve)
    is_elsewhere = (radius < body.core + _CORE_MARGIN) | (deviations.excess > 0)
    if not measured_track.track.is_plate:
        is_elsewhere |= np.abs(radius - body.radius - measured_track.probe / 2) < _RIM_MARGIN
    is_far = np.abs(deviations.outward - np.median(deviations.outward)) > _OFF_WALL_DISTANCE
    return is_far & is_elsewhere & (is_far.mean() < _MAX_OFF_WALL_FRACTION)
