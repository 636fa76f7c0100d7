"""Asks which way a file's angles run, where its mirror image would be another cam."""

import math

import numpy as np

from cadgen.core.findings import Finding
from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.inputs.meaning import which_sign
from cadgen.reading.questions import OPTIONS, Question

_GRID = np.arange(3600) * math.tau / 3600
_ALIKE = 0.25
"""Two profiles are alike if they differ by less than this part of their own RMS."""


def _profile(points: Array) -> Array:
    radius = np.interp(_GRID, np.angle(points), np.abs(points), period=math.tau)
    return radius - radius.mean()


def _differences(first: Array, second: Array) -> Array:
    """Gives the RMS of the difference at each turn of one profile against the other."""
    products = np.fft.irfft(np.fft.rfft(first) * np.fft.rfft(second).conj(), len(first)) / len(first)
    return np.sqrt((first.var() + second.var() - 2 * products).clip(0))


def _counts_down(seen: Observations, read: Array, drawn: Array) -> Finding | None:
    """Asks about lifts that are like the design's only upside down."""
    if not seen.is_travel or seen.subject.measured.reading_stated:
        return None
    upright, inverted = (
        min(_differences(sign * each / each.std(), drawn).min() for each in (read, read[::-1]))
        for sign in (1, -1)
    )
    if inverted >= min(_ALIKE, upright / 2):
        return None
    return which_sign(seen.subject.path, "its lifts are like the design's only upside down.").warning()


def direction_question(seen: Observations, centre: complex) -> Finding | None:
    """Gives None if the direction is stated, makes no difference, or is confirmed by the design."""
    subject, own = seen.subject, max(seen.walls, key=len)
    track, measured = subject.track, subject.measured
    points = seen.points[own] - (0 if seen.is_travel else centre)
    read, mirrored = _profile(points), _profile(points.conj())
    trace = track.trace
    normals = -1j * track.sense * trace.tangent
    wall = trace.point + normals * seen.side[own[0]] * subject.wall_distance
    drawn = _profile(trace.travel * np.exp(1j * track.sense * trace.turn) if seen.is_travel else wall)
    if read.std() > 0.01 and (question := _counts_down(seen, read, drawn / max(drawn.std(), 1e-9))):
        return question
    if measured.direction == "stated":
        return None
    same = 0.02 + 0.005 * read.std()
    symmetric = _differences(read, mirrored).min() < same
    if symmetric and (not subject.disk.timing_feature or _differences(read, mirrored)[0] < same):
        return None
    # The mirror image of a symmetric cam differs only in its timing.
    turns = slice(0, 1) if symmetric else slice(None)
    as_read, as_mirrored = (
        float(_differences(each / each.std(), drawn / max(drawn.std(), 1e-9))[turns].min())
        for each in (read, mirrored)
    )
    if as_read < min(_ALIKE, as_mirrored / 2):
        return None
    if as_mirrored < min(_ALIKE, as_read / 2):
        doubt = "its mirror image is more like the design's own cam than it is itself."
    elif measured.direction == "unknown":
        doubt = "it does not say which way its angles run, and the other way gives the cam's mirror image."
    else:
        return None
    if seen.is_travel:
        answers = {
            False: "if the cam was turned the way that it works, as was taken",
            True: "if it was turned backwards",
        }
    elif measured.direction == "unknown":
        answers = {
            False: "if they run counter-clockwise on the track's face, as was taken",
            True: "if they run clockwise, as when a table turns counter-clockwise under a fixed gauge",
        }
    else:
        answers = {False: "if it shows the track's face, as was taken", True: "if it shows the other face"}
    return Question(subject.path, doubt, "clockwise", answers, OPTIONS).warning()
