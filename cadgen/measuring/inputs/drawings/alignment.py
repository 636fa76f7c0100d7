"""Moves the chosen curves onto the design's axis and keyway, and compares the bore with the design's."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.findings import Finding, FindingType, Place, note, warning
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import BORE_DIFFERS
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve, OutlineRequest
from cadgen.measuring.inputs.drawings.hole_recognition import DrawnHole
from cadgen.measuring.inputs.drawings.polylines import resample
from cadgen.measuring.inputs.measurements import BORE_PLACE, Outlines
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT

KEYWAY_NOT_FOUND = FindingType(
    "keyway-not-found",
    "warning",
    meaning=(
        "The design has a keyway, but the drawing or the scan shows none, so the cam's timing is not known. "
        "0° is taken along the file's X axis, and an inspection does not judge the timing."
    ),
    action=(
        "Draw or scan the bore together with its keyway. Otherwise check the angle between the cam and its "
        "keyway yourself."
    ),
)


_SHOWN_POINTS, _SHOWN_CURVES = 720, 200
"""The page gets at most so many points of a curve, and so many of the longest curves that were left out."""


class Alignment(NamedTuple):
    """Transforms points from the file's coordinates to mm about the axis."""

    centre: complex
    factor: complex
    """Its size is the mm of the file's unit, and its angle is the rotation."""
    mirrored: bool = False

    def apply(self, points: Array) -> Array:
        """Returns the file's points in mm about the axis."""
        local = points - self.centre
        return (local.conj() if self.mirrored else local) * self.factor

    def outlines(
        self,
        walls: Sequence[DrawnCurve],
        bore: DrawnHole | None,
        loops: Sequence[DrawnCurve],
        chains: Sequence[DrawnCurve],
    ) -> Outlines:
        """Returns the curves for the page, transformed and thinned out. Each loop ends on its first point."""

        def thinned(curve: DrawnCurve, closed: bool, count: int) -> Array:
            points = np.append(curve.points, curve.points[0]) if closed else curve.points
            return self.apply(points if len(points) <= count else resample(points, count, closed=False))

        taken = [*walls, *([bore.loop] if bore else [])]
        others = [(loop, True) for loop in loops if loop not in taken and not loop.gaps]
        others += [(chain, False) for chain in chains]
        others.sort(key=lambda pair: -pair[0].length)
        return Outlines(
            [thinned(wall, True, _SHOWN_POINTS) for wall in walls],
            thinned(bore.loop, True, _SHOWN_POINTS) if bore else None,
            [thinned(curve, closed, _SHOWN_POINTS // 4) for curve, closed in others[:_SHOWN_CURVES]],
        )


def keyway_rotation(
    request: OutlineRequest, drawn_angles: Sequence[float]
) -> tuple[complex | None, list[Finding]]:
    """Returns the rotation that brings a drawn keyway onto the design's, and the findings.

    `drawn_angles` are in radians. The rotation is a complex number of size 1, or None unless both have a
    keyway.
    """
    name, keyway = request.path.name, request.body.keyway
    if keyway is None:
        message = (
            f"{name}: its bore has a keyway, and the design has none. 0° is taken along the file's X axis."
        )
        return None, [note(BORE_DIFFERS, message, place=Place(("disk",)))] if drawn_angles else []
    if not drawn_angles:
        message = (
            f"{name}: the design has a keyway, but the file shows none, so the cam's timing is unknown. 0° "
            "is taken along the file's X axis. Show the bore with its keyway, or check the timing yourself."
        )
        return None, [warning(KEYWAY_NOT_FOUND, message, place=Place(("disk", "keyway")))]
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
            f"{name}: its bore has keyways at {angles}. The one that is nearest to the design's gives the "
            "timing. If that is the wrong one, keep only the right keyway in the file."
        )
        findings.append(warning(MEASUREMENTS_IN_DOUBT, message, place=Place(("disk", "keyway"))))
    return cmath.rect(1, min(turns, key=abs)), findings


def bore_differs(request: OutlineRequest, bore: DrawnHole, diameter: float) -> Finding:
    """Warns that the hole is not the design's bore, which a copy would get. `diameter` is in mm."""
    hole = (
        f"its bore is {format_length(diameter)}"
        if bore.is_round
        else f"its hole is not round ({format_length(diameter)} across)"
    )
    return warning(
        BORE_DIFFERS,
        f"{request.path.name}: {hole}, but the design has a round bore of "
        f"{format_length(request.body.bore)}. Check disk.bore, and that the part will fit its shaft.",
        place=BORE_PLACE,
    )
