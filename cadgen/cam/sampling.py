"""Samples a disk's track at the turns that a caller asks for."""

import numpy as np
from numpy.typing import ArrayLike

from cadgen.cam.curve_samples import Trace, envelope
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array
from cadgen.motion.samples import MotionSamples
from cadgen.motion.sampling import Motion, sample_motion


def trace_at(track: Track, turn: Array) -> Trace:
    """Samples the motion and the curve at a flat array of turns, in radians and in any order."""
    trace = track.at(turn)
    assert isinstance(trace, Trace)
    return trace


def motion_at(track: Track, degrees: ArrayLike) -> Motion:
    """Samples the motion at any turns in degrees, for `Model.motion`."""

    def geometry(trace: MotionSamples) -> tuple[Array, Array]:
        assert isinstance(trace, Trace)
        if track.follower.flat:
            radius = envelope(track.follower, track.sense, trace.travel, trace.velocity, trace.acceleration)[
                1
            ]
        else:
            with np.errstate(divide="ignore"):
                radius = 1 / trace.curvature - track.half_width
        return trace.pressure_angle, radius

    return sample_motion(track, degrees, geometry)
