"""Warns if the outline that is taken for a wall shows signs of being the pitch curve."""

from collections.abc import Sequence

import numpy as np

from cadgen.core.findings import NOWHERE, Finding, warning
from cadgen.core.notation import quoted
from cadgen.measuring.inputs.drawings.axis_selection import FoundAxis
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.loop_classification import ROUNDNESS_TOLERANCE, ClassifiedLoops
from cadgen.measuring.inputs.drawings.polylines import distances, resample
from cadgen.measuring.inputs.drawings.shape_recognition import is_circle_about
from cadgen.measuring.inputs.drawings.unjoined_curves import ROLLER_TOLERANCE
from cadgen.measuring.statistics import fit_circle
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT
from cadgen.reading.vocabulary import PITCH_CURVE, plain

_MIN_INNER_CURVE = 1 / 8
"""A curve that is shorter than this fraction of the wall may run beside it by chance."""
_SAMPLES = 50
"""A curve's distance from the wall is measured at so many points."""


def _may_be_pitch_curve(drawing: ClassifiedLoops, cause: str, advice: str) -> Finding:
    message = (
        f"{drawing.request.path.name}: the outline that was read may be the pitch curve, since {cause}. If "
        f"so, use --wall centre. If not, {advice}."
    )
    return warning(MEASUREMENTS_IN_DOUBT, message, place=NOWHERE)


def cam_drawn_inside(drawing: ClassifiedLoops, axis: FoundAxis, wall: DrawnCurve) -> list[Finding]:
    """Warns if an open or excluded curve runs inside the wall, just where the cam would be."""
    roller_radius, mm_per_unit = drawing.request.track.half_width, drawing.mm_per_unit
    if drawing.request.wall == "centre" or drawing.layer is not None:
        return []
    for curve in (*drawing.chains, *(loop for loop in drawing.loops if loop.exclusion)):
        is_short = curve.length < _MIN_INNER_CURVE * wall.length
        if is_short or is_circle_about(curve, axis.centre, ROUNDNESS_TOLERANCE / mm_per_unit):
            continue
        points = resample(curve.points, _SAMPLES, closed=False)
        middle = points[_SAMPLES // 2]
        errors = np.abs(distances(points, wall.points) * mm_per_unit - roller_radius)
        if wall.encloses(middle) and errors.max() < ROLLER_TOLERANCE * roller_radius:
            cause = (
                f"a curve that is {curve.exclusion or 'open'} runs the roller's radius inside it, through "
                f"{drawing.file.format_point(middle)}"
            )
            return [_may_be_pitch_curve(drawing, cause, "delete that curve")]
    return []


def rollers_on(drawing: ClassifiedLoops, wall: DrawnCurve) -> list[DrawnCurve]:
    """Lists the circles of the roller's size that are centred on an outline."""
    radius = drawing.request.track.half_width / drawing.mm_per_unit
    circles = [
        loop
        for loop in drawing.loops
        if not loop.hidden
        and abs(loop.extent / 2 - radius) < ROLLER_TOLERANCE * radius
        and drawing.is_circle(loop)
    ]
    if not circles:
        return []
    apart = distances(np.array([fit_circle(loop.points)[0] for loop in circles]), wall.points)
    return [loop for loop, away in zip(circles, apart, strict=True) if away < ROLLER_TOLERANCE * radius]


def drawn_as_pitch_curve(
    drawing: ClassifiedLoops, wall: DrawnCurve, rollers: Sequence[DrawnCurve]
) -> list[Finding]:
    """Warns if the outline has rollers centred on it, or lies on a layer that is named for a pitch curve."""
    if drawing.request.wall == "centre":
        return []
    if rollers:
        centre = drawing.file.format_point(fit_circle(rollers[0].points)[0])
        cause, advice = f"a circle of the roller's size is centred on it, at {centre}", "delete such circles"
    elif drawing.layer is None and PITCH_CURVE.search(plain(wall.layer)):
        cause, advice = f"its layer is {quoted(wall.layer)}", "name that layer with --layer"
    else:
        return []
    return [_may_be_pitch_curve(drawing, cause, advice)]
