"""Makes a first guess at the moves of a smooth cam, from the slope of its measured travel."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from cadgen.measuring.copying.follower_geometry import TravelSamples
from cadgen.measuring.copying.segment_model import LANDMARKS, SegmentModel, landmark_times
from cadgen.measuring.statistics import runs

_GRID = np.arange(720) * math.tau / 720
"""The travel is resampled at these turns, half a degree apart."""
_MEDIAN_WINDOW, _MIN_FILTERED_SAMPLES = 5, 150
"""A median of this many samples removes outliers. With no more than the second number, it would cut peaks."""
_SMOOTHING = 2
"""The Gaussian filter has a standard deviation of this many intervals of the grid, which is 1°."""
_MAX_PAUSE = 4
"""A move continues across a pause of up to this many intervals of the grid, which noise can cause."""
_MAX_MOVES = 12
"""A cam with more moves than this has steps or a free shape, and the search for its laws would be slow."""
_MAX_MOVE_ANGLE = 6
"""A guessed move lasts at most this many radians, which is just under a revolution."""


class _RoughMove(NamedTuple):
    """Locates a move by the turns, in radians, at which it passes the two `LANDMARKS`."""

    early: float
    late: float
    level: float
    direction: int


def _find_moves(samples: TravelSamples, min_velocity: float, min_lift: float) -> list[_RoughMove]:
    """Returns the runs in which the smoothed travel keeps rising or keeps falling, in their order."""
    order = np.argsort(samples.turn)
    window = _MEDIAN_WINDOW if len(order) > _MIN_FILTERED_SAMPLES else 1
    filtered = median_filter(samples.travel[order], window, mode="wrap")
    resampled = np.interp(_GRID, samples.turn[order], filtered, period=math.tau)
    travel = gaussian_filter1d(resampled, _SMOOTHING, mode="wrap")
    velocity = (np.roll(travel, -1) - np.roll(travel, 1)) / (2 * _GRID[1])
    moves = []
    for direction in (1, -1):
        for run in runs(direction * velocity > min_velocity, bridge=_MAX_PAUSE):
            lift = np.maximum.accumulate(direction * (travel[run] - travel[run[0]]))
            if lift[-1] > min_lift:
                early, late = _GRID[run[0]] + np.interp(LANDMARKS, lift / lift[-1], _GRID[: len(run)])
                wrapped = early % math.tau
                moves.append(_RoughMove(wrapped, wrapped + late - early, travel[run[0]], direction))
    return sorted(moves)


def guess_segments(samples: TravelSamples, min_velocity: float, min_lift: float) -> SegmentModel | None:
    """Returns a model with a cycloidal law for each move, or None if the moves cannot make a cam.

    A move must be faster than `min_velocity`, in mm per radian, and larger than `min_lift`, in mm.
    """
    moves = _find_moves(samples, min_velocity, min_lift)
    rises_and_falls = {move.direction for move in moves} == {1, -1}
    if not rises_and_falls or len(moves) > _MAX_MOVES:
        return None
    early, late, levels, _ = np.array(moves).T
    early_time, late_time = landmark_times("cycloidal", rising=True)
    angles = (late - early) / (late_time - early_time)
    starts = early - early_time * angles
    return SegmentModel(
        levels=levels,
        starts=starts,
        ends=starts + angles.clip(0, _MAX_MOVE_ANGLE),
        laws=("cycloidal",) * len(moves),
        joined=np.zeros(len(moves), bool),
    )
