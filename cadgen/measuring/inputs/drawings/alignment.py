"""Puts the chosen curves about the axis and in time with the design, and compares the bore with its."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import BORE_DIFFERS
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve, OutlineRequest, resample
from cadgen.measuring.inputs.drawings.shape_recognition import DrawnHole
from cadgen.measuring.inputs.measured import Outlines
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT

KEYWAY_NOT_FOUND = FindingType(
    "keyway-not-found",
    "warning",
    meaning="That bore is not the design's, or a probed one is not round; it shows no keyway, so the "
    "timing is unknown.",
    action="",
)


_SHOWN_POINTS, _SHOWN_CURVES = 720, 200
"""The page gets at most so many points of a curve, and so many of the longest curves that were left out."""


class Alignment(NamedTuple):
    """From the file's coordinates to mm about the axis."""

    centre: complex
    factor: complex
    mirrored: bool = False

    def apply(self, points: Array) -> Array:
        local = points - self.centre
        return (local.conj() if self.mirrored else local) * self.factor

    def outlines(
        self,
        walls: Sequence[DrawnCurve],
        bore: DrawnHole | None,
        loops: Sequence[DrawnCurve],
        chains: Sequence[DrawnCurve],
    ) -> Outlines:
        """Each loop ends on its first point."""

        def thinned(curve: DrawnCurve, closed: bool, count: int) -> Array:
            points = np.append(curve.points, curve.points[0]) if closed else curve.points
            return self.apply(points if len(points) <= count else resample(points, count, closed=False))

        taken = [*walls, *([bore.loop] if bore else [])]
        others = [(loop, True) for loop in loops if loop not in taken and not loop.gaps]
        others = sorted(others + [(chain, False) for chain in chains], key=lambda each: -each[0].length)
        return Outlines(
            [thinned(wall, True, _SHOWN_POINTS) for wall in walls],
            thinned(bore.loop, True, _SHOWN_POINTS) if bore else None,
            [thinned(curve, closed, _SHOWN_POINTS // 4) for curve, closed in others[:_SHOWN_CURVES]],
        )


def keyway_rotation(
    request: OutlineRequest, drawn_angles: Sequence[float]
) -> tuple[complex | None, list[Finding]]:
    """Gives the turn that brings a keyway at one of the angles `found` to the design's, if both have one."""
    name, keyway = request.path.name, request.body.keyway
    if keyway is None:
        message = f"{name}: its bore has a keyway, and the design has none. 0° is along the file's X axis."
        return None, [note(BORE_DIFFERS, message)] if drawn_angles else []
    if not drawn_angles:
        message = (
            f"{name}: the design has a keyway, but none is seen, so the cam's timing is unknown. 0° is taken "
            "along the file's X axis. Show the bore with its keyway, or check the timing yourself."
        )
        return None, [warning(KEYWAY_NOT_FOUND, message)]
    # The points are mirrored afterwards for the back face, and again for --clockwise.
    mirrored = (request.track.spec.face == "back") != bool(request.options.clockwise)
    turns = [
        math.remainder((-keyway.angle if mirrored else keyway.angle) - angle, math.tau)
        for angle in drawn_angles
    ]
    findings: list[Finding] = []
    if len(drawn_angles) > 1:
        angles = " and ".join(f"{format_number(math.degrees(angle) % 360, 1)}°" for angle in drawn_angles)
        message = (
            f"{name}: its bore has keyways at {angles}, and the one nearest the design's gives the timing. "
            "If another one does, remove the rest from the file."
        )
        findings.append(warning(MEASUREMENTS_IN_DOUBT, message))
    return cmath.rect(1, min(turns, key=abs)), findings


def bore_differs(request: OutlineRequest, bore: DrawnHole, diameter: float) -> Finding:
    """Says that the hole is not the design's, whose bore a copy would get."""
    hole = (
        f"its bore is {format_length(diameter)}"
        if bore.is_round
        else f"its hole is not round ({format_length(diameter)} across)"
    )
    return warning(
        BORE_DIFFERS,
        f"{request.path.name}: {hole}, but the design has a round bore of "
        f"{format_length(request.body.bore)}. Check disk.bore, and that the part will fit its shaft.",
    )
