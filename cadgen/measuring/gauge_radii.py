"""Interprets a gauge's radii. They run from the axis or the bore's edge, to the wall or a ball's centre."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array
from cadgen.measuring.ball_diameter import probe_flag
from cadgen.measuring.inputs.measurements import Measurements
from cadgen.reading.questions import OPTIONS, Question

_MATCH_FRACTION = 1 / 8
"""Radii match an interpretation if they do so within this fraction of the ball's or the bore's diameter.

The other interpretation is half of that diameter away, so the two cannot be confused.
"""
_EXTREME_QUANTILES = (0.02, 0.98)
"""These quantiles stand for the minimum and the maximum radius, since outliers do not move them."""


def tip_readings_to_centres(measured: Measurements, sides: Array, probe: float, path: Path) -> Measurements:
    """Returns the centres of a gauge's ball, if the gauge was set to read the wall's radius in a dwell."""
    if not probe:
        raise InputError(
            f"{path}: --reading tip needs the diameter of the gauge's ball. Give it with --probe."
        )
    values = measured.values
    return replace(measured, values=values * (1 - sides * probe / 2 / np.abs(values)))


def tip_question(path: Path, problem: str, ball: float) -> Question:
    """Returns the question whether a gauge with a ball of this diameter read the wall's own radius."""
    answers = {"tip": f"{probe_flag(ball)} if it was set to read the wall's own radius", "radius": "if not"}
    return Question(path, problem, "reading", answers, OPTIONS)


def gauge_questions(
    measured: Measurements, sides: Array, probe: float, disk: Disk, track: Track, path: Path
) -> list[Finding]:
    """Asks what a gauge's radii are, unless the user has said so or the design's size shows it."""
    is_gauged = measured.is_polar or (measured.kind == "dwells" and measured.reading == "radius")
    if not is_gauged or measured.reading_stated:
        return []
    pitch_radii = np.abs(measured.values) - sides * (track.half_width - probe / 2)
    shortfall = float(np.mean(track.radii) - np.quantile(pitch_radii, _EXTREME_QUANTILES).mean())
    if abs(shortfall - disk.body.bore / 2) < _MATCH_FRACTION * disk.body.bore:
        problem = (
            f"its radii are {format_length(shortfall, 1)} short of the design's, which is about the bore's "
            "radius."
        )
        answers = {"bore-edge": "if they are from the bore's edge", "radius": "if they are from the axis"}
        return [Question(path, problem, "reading", answers, OPTIONS).warning()]
    if probe and sides.all() and abs(shortfall) > _MATCH_FRACTION * probe:
        problem = "its radii are assumed to end at the centre of the gauge's ball."
        return [tip_question(path, problem, probe).warning()]
    return []
