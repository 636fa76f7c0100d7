"""Samples a track's motion at the turns that a user of the API asks for."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cadgen.core.errors import InputError
from cadgen.geometry.arcs import Array
from cadgen.motion.samples import MotionSamples
from cadgen.motion.track import TrackMotion


@dataclass(frozen=True)
class Motion:
    """Holds a follower's exact motion, as `Model.motion(track, turn)` returns it.

    Each array has the shape of `turn`, which is in degrees. Lengths are in mm, even for a design in inches.
    `Model.motion` raises `InputError` for an unknown track or a turn that is not a finite number, and
    `DesignError` if the track's moves do not fit their steps.

    Attributes:
        travel: The distance along the follower's own path from its lowest position, in mm.
        velocity: The first derivative of the travel, in mm per degree of the turn.
        acceleration: The second derivative, in mm per degree².
        jerk: The third derivative, in mm per degree³.
        pressure_angle: The pressure angle in degrees. It is never negative.
        curvature_radius: The radius of curvature of the cam's surface, or of a groove's inner wall, in mm.
            It is negative in a hollow.

    Example:
        >>> import cadgen
        >>> segments = [{"angle": 120, "lift": 15}, {"angle": 240, "lift": -15}]
        >>> track = {"name": "cam", "kind": "plate", "roller": 16, "base_radius": 40}
        >>> track |= {"law": "cycloidal", "segments": segments}
        >>> model = cadgen.check({"disk": {"thickness": 12, "bore": 20}, "track": [track]})
        >>> motion = model.motion("cam", [0, 60, 120])
        >>> motion.travel.round(6).tolist()
        [0.0, 7.5, 15.0]
        >>> round(float(motion.velocity[1]), 6)
        0.25
    """

    travel: Array
    velocity: Array
    acceleration: Array
    jerk: Array
    pressure_angle: Array
    curvature_radius: Array


def sample_motion(
    track: TrackMotion, degrees: ArrayLike, geometry: Callable[[MotionSamples], tuple[Array, Array]]
) -> Motion:
    """Samples a track at any turns in degrees.

    `geometry` gives the cam's pressure angle in radians, and its radius of curvature in mm, for some samples.
    """
    try:
        turn = np.radians(np.asarray_chkfinite(degrees, float))
    except (TypeError, ValueError):
        raise InputError("The turn must be a number of degrees, or an array of them.") from None
    samples, degree = track.at(turn.ravel()), math.radians(1)
    pressure_angle, curvature_radius = geometry(samples)
    return Motion(
        travel=(samples.travel - track.trace.travel.min()).reshape(turn.shape),
        velocity=(samples.velocity * degree).reshape(turn.shape),
        acceleration=(samples.acceleration * degree**2).reshape(turn.shape),
        jerk=(samples.jerk * degree**3).reshape(turn.shape),
        pressure_angle=np.degrees(pressure_angle).reshape(turn.shape),
        curvature_radius=curvature_radius.reshape(turn.shape),
    )
