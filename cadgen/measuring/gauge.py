"""What a gauge's radii run from and to: the axis or the bore's edge, and the wall or the centre of a ball."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array
from cadgen.measuring.ball import probe_flag
from cadgen.measuring.inputs.measured import Measured
from cadgen.reading.questions import OPTIONS, Question

_AS_DRAWN = 1 / 8
"""Radii that are the design's within this part of the ball's diameter show that they are its centres."""


def from_the_tip(measured: Measured, sides: Array, probe: float, path: Path) -> Measured:
    """Gives the centres of a gauge's ball, which was set to read the wall's own radius in a dwell."""
    if not probe:
        raise InputError(
            f"{path}: --reading tip needs the diameter of the gauge's ball. Give it with --probe."
        )
    values = measured.values
    return replace(measured, values=values * (1 - sides * probe / 2 / np.abs(values)))


def which_tip(path: Path, doubt: str, ball: float) -> Question:
    answers = {"tip": f"{probe_flag(ball)} if it was set to read the wall's own radius", "radius": "if not"}
    return Question(path, doubt, "reading", answers, OPTIONS)


def gauge_doubts(
    measured: Measured, sides: Array, probe: float, disk: Disk, track: Track, path: Path
) -> list[Finding]:
    """Asks what a gauge's radii are, unless the user has said so or the design's size shows it."""
    is_gauged = measured.is_polar or (measured.kind == "dwells" and measured.reading == "radius")
    if not is_gauged or measured.reading_stated:
        return []
    pitch = np.abs(measured.values) - sides * (track.half_width - probe / 2)
    short = float(np.mean(track.radii) - np.quantile(pitch, [0.02, 0.98]).mean())
    if abs(short - disk.body.bore / 2) < disk.body.bore / 8:
        doubt = (
            f"its radii are {format_length(short, 1)} short of the design's, which is about the bore's "
            "radius."
        )
        answers = {"bore-edge": "if they are from the bore's edge", "radius": "if they are from the axis"}
        return [Question(path, doubt, "reading", answers, OPTIONS).warning()]
    if probe and sides.all() and abs(short) > _AS_DRAWN * probe:
        return [
            which_tip(path, "its radii are taken to run to the centre of the gauge's ball.", probe).warning()
        ]
    return []
