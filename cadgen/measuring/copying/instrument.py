"""Gives the uncertainties that come from the measuring instrument, and that more points do not reduce."""

import math

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.final_fit import SIGMAS_PER_LIMIT
from cadgen.measuring.measured_track import MeasuredTrack

FORGOTTEN_BALL_RADIUS = 1.6
"""If a usual ball of 3 mm or 1/8 inch is forgotten, every radius is wrong by up to this, in mm."""
MOUNTING_UNCERTAINTY = 0.02
"""The radius at which the follower is mounted may be wrong by this, in mm, besides the ball's error.

That shifts the phase of a follower that does not move along a radial line.
"""


def instrument_uncertainty(measured_track: MeasuredTrack, length: Array) -> Array:
    """Returns the systematic ± of a measured length, both in mm."""
    measured = measured_track.measured
    constant = math.hypot(
        measured_track.uncertainty or 0,
        SIGMAS_PER_LIMIT * measured.resolution,
        measured.rounding_step / 2,
        measured.centre_uncertainty or 0,
    )
    return constant + measured.scale_uncertainty * np.abs(length)


def known_ball_uncertainty(measured_track: MeasuredTrack) -> float | None:
    """Returns the ± of the ball's radius in mm, or None if only the shape of the points can check it."""
    measured = measured_track.measured
    if measured.kind != "points" or measured_track.wall == "both" or measured.outlines:
        return 0.0
    if measured_track.ball_uncertainty is not None:
        return measured_track.ball_uncertainty
    # A stated uncertainty includes the ball's, and `--probe 0` says that there is no ball.
    if measured_track.uncertainty is not None or (measured_track.probe_given and not measured_track.probe):
        return 0.0
    return None


def ball_advice(measured_track: MeasuredTrack) -> str:
    """Returns the sentences that say how to remove the ball's uncertainty from a copy."""
    surface = "the bore" if measured_track.track.is_plate else "the bore or the other wall"
    no_ball = "" if measured_track.probe else "--probe 0 if the points are on the wall itself, or "
    return (
        f"Measure {surface} too. You can also give {no_ball}--uncertainty if you are sure of the ball's size."
    )
