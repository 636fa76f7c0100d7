"""A track's motion at the turns that a caller asks for."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cadgen.cam.traces import Trace, envelope
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.geometry.arcs import Array


@dataclass(frozen=True)
class Motion:
    """Arrays in the shape of the turns. Lengths are mm and angles degrees."""

    travel: Array
    """Along the follower's own path, from its lowest position."""
    velocity: Array
    acceleration: Array
    jerk: Array
    """Per degree of turn, and its powers."""
    pressure_angle: Array
    curvature_radius: Array
    """Of the cam's surface, or a groove's inner wall. Negative in a hollow."""


def trace_at(track: Track, turn: Array) -> Trace:
    """At any turns in radians, in any order."""
    starts = np.array([step.move.turn for step in track.steps])
    turn = starts[0] + (turn - starts[0] + 1e-12) % math.tau - 1e-12
    order = np.argsort(turn)
    groups = np.split(turn[order], np.searchsorted(turn[order], starts[1:] - 1e-12))
    pairs = [(step, group) for step, group in zip(track.steps, groups, strict=True) if len(group)]
    trace = Trace.joined([step.at(group) for step, group in pairs or [(track.steps[0], turn)]])
    return Trace(*(values[np.argsort(order)] for values in vars(trace).values()))


def motion_at(track: Track, degrees: ArrayLike) -> Motion:
    try:
        turn = np.radians(np.asarray_chkfinite(degrees, float))
    except (TypeError, ValueError):
        raise InputError("The turn must be a number of degrees, or an array of them.") from None
    trace, degree = trace_at(track, turn.ravel()), math.radians(1)
    if track.follower.flat:
        radius = envelope(track.follower, track.sense, trace.travel, trace.velocity, trace.acceleration)[1]
    else:
        with np.errstate(divide="ignore"):
            radius = 1 / trace.curvature - track.half_width
    rates = trace.velocity * degree, trace.acceleration * degree**2, trace.jerk * degree**3
    rows = trace.travel - track.trace.travel.min(), *rates, np.degrees(trace.pressure_angle), radius
    return Motion(*(row.reshape(turn.shape) for row in rows))
