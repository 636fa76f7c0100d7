"""Asks which way a file's angles or lifts run, if the other way would give another cam."""

import math

import numpy as np

from cadgen.core.findings import Finding
from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.inputs.gauge_readings import which_sign
from cadgen.measuring.measured_track import assumes_clockwise
from cadgen.reading.questions import OPTIONS, Question

_GRID = np.arange(3600) * math.tau / 3600
"""Profiles are compared at these angles, 0.1° apart."""
_MAX_DIFFERENCE = 0.25
"""Two profiles are alike if they differ by less than this fraction of their own RMS."""
_MIN_RMS = 0.01
"""A profile that varies by less than this RMS, in mm, is round and has no upside down."""
_SYMMETRY_TOLERANCE, _RELATIVE_SYMMETRY_TOLERANCE = 0.02, 0.005
"""A profile equals its mirror image within this RMS in mm, for noise, plus this fraction of its own RMS."""


def _profile(points: Array) -> Array:
    """Returns the radius minus its mean, at the angles of `_GRID`."""
    radius = np.interp(_GRID, np.angle(points), np.abs(points), period=math.tau)
    return radius - radius.mean()


def _rms_differences(first: Array, second: Array) -> Array:
    """Returns the RMS difference at each rotation of one profile, from their circular cross-correlation."""
    correlation = np.fft.irfft(np.fft.rfft(first) * np.fft.rfft(second).conj(), len(first)) / len(first)
    return np.sqrt((first.var() + second.var() - 2 * correlation).clip(0))


def _design_profile(observations: Observations) -> Array:
    """Returns the profile that the design's own program would give, scaled to an RMS of 1."""
    track = observations.measured_track.track
    trace = track.trace
    if observations.is_travel:
        points = trace.travel * np.exp(1j * track.sense * trace.turn)
    else:
        normals, side = -1j * track.sense * trace.tangent, observations.side[observations.main_wall[0]]
        points = trace.point + normals * side * observations.measured_track.wall_distance
    profile = _profile(points)
    return profile / max(profile.std(), 1e-9)


def _clearly_matches(difference: float, rival_difference: float) -> bool:
    """Tells whether a profile is like the design's, and at least twice as near to it as its rival is."""
    return difference < min(_MAX_DIFFERENCE, rival_difference / 2)


def _is_upside_down(measured: Array, design: Array) -> bool:
    """Tells whether lifts are like the design's only with the other sign, in either direction of angle."""

    def difference(sign: int) -> float:
        both_ways = (measured, measured[::-1])
        return min(float(_rms_differences(sign * lifts / lifts.std(), design).min()) for lifts in both_ways)

    return bool(measured.std() > _MIN_RMS) and _clearly_matches(difference(-1), difference(1))


def _answers(observations: Observations) -> dict[bool, str]:
    """Returns what each value of `--clockwise` means for this kind of file."""
    if observations.is_travel:
        assumed = assumes_clockwise(observations.measured_track.measured, observations.measured_track.track)
        return {
            assumed: "if the cam was turned in its working direction, as was assumed",
            not assumed: "if it was turned backwards",
        }
    if observations.measured_track.measured.direction == "unknown":
        return {
            False: "if they run counter-clockwise on the track's face, as was assumed",
            True: "if they run clockwise, as when a table turns counter-clockwise under a fixed gauge",
        }
    return {False: "if it shows the track's face, as was assumed", True: "if it shows the other face"}


def direction_question(observations: Observations, centre: complex) -> Finding | None:
    """Returns a question, or None if the direction is stated, does not matter, or agrees with the design.

    `centre` is where the cam's axis lay among the points.
    """
    measured_track = observations.measured_track
    measured, path = measured_track.measured, measured_track.path
    points = observations.points[observations.main_wall] - (0 if observations.is_travel else centre)
    as_read, mirrored, design = _profile(points), _profile(points.conj()), _design_profile(observations)
    if observations.is_travel and not measured.reading_stated and _is_upside_down(as_read, design):
        return which_sign(path, "its lifts are like the design's only upside down.").warning()
    if measured.direction == "stated":
        return None
    tolerance = _SYMMETRY_TOLERANCE + _RELATIVE_SYMMETRY_TOLERANCE * as_read.std()
    asymmetry = _rms_differences(as_read, mirrored)
    is_symmetric = asymmetry.min() < tolerance
    if is_symmetric and (not measured_track.disk.timing_feature or asymmetry[0] < tolerance):
        return None

    def difference(profile: Array) -> float:
        by_rotation = _rms_differences(profile / profile.std(), design)
        # The mirror image of a symmetric cam differs only in its timing, so it must not be rotated.
        return float(by_rotation[0] if is_symmetric else by_rotation.min())

    if _clearly_matches(difference(as_read), difference(mirrored)):
        return None
    if _clearly_matches(difference(mirrored), difference(as_read)):
        problem = "its mirror image is more like the design's own cam than the file as it was read."
    elif measured.direction == "unknown":
        problem = "it does not say which way its angles run, and the other way gives the cam's mirror image."
    else:
        return None
    return Question(path, problem, "clockwise", _answers(observations), OPTIONS).warning()
