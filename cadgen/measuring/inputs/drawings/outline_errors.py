"""Makes the errors that say why a drawing has no usable outline, and how to repair it."""

from cadgen.core.errors import InputError
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import cross
from cadgen.measuring.inputs.drawings.drawn_curves import PITCH_LAYER, DrawnCurve
from cadgen.measuring.inputs.drawings.loop_classification import (
    MAX_WALLS,
    NEARLY_ON,
    ROUNDNESS_TOLERANCE,
    ClassifiedLoops,
)
from cadgen.measuring.inputs.drawings.loop_joining import JOIN_TOLERANCE
from cadgen.measuring.inputs.drawings.polylines import signed_area
from cadgen.measuring.inputs.drawings.shape_recognition import is_circle_about
from cadgen.measuring.statistics import fit_circle

_MIN_LOBE_WIDTH = 10 * NEARLY_ON
"""A lobe's ends are over this fraction of the base radius apart. Nearer ends are a gap in a dwell."""
_MAX_LISTED = 3
"""A message names at most so many excluded outlines."""
_FEW_POINTS = 8
"""An open curve with no more points than this is a line or a mark, and not a broken outline."""


def _untrimmed_circle_error(
    drawing: ClassifiedLoops, curve: DrawnCurve, start: complex, end: complex
) -> InputError | None:
    """Returns the error if an open curve stands on a whole circle, as a lobe may on its base circle."""
    file = drawing.file
    whole = (loop for loop in drawing.loops[:MAX_WALLS] if not loop.gaps and not loop.hidden)
    for circle in filter(drawing.is_circle, whole):
        centre, radius = fit_circle(circle.points)
        distance = max(abs(abs(point - centre) - radius) for point in (start, end))
        if (
            distance < NEARLY_ON * 2 * radius
            and abs(end - start) > _MIN_LOBE_WIDTH * radius
            and not is_circle_about(curve, centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit)
        ):
            return InputError(
                f"{drawing.request.path}: an open curve ends at {file.format_point(start)} and "
                f"{file.format_point(end)}, on a whole circle "
                f"{format_length(2 * radius * drawing.mm_per_unit, 1)} across. Trim the circle at those "
                "points, so that the rest of it joins the curve in one outline."
            )
    return None


def gap_error(drawing: ClassifiedLoops, loop: DrawnCurve) -> InputError:
    """Returns the error that names a loop's widest gap or overlap."""
    start, end = max(loop.gaps, key=lambda gap: abs(gap[1] - gap[0]))
    if untrimmed := _untrimmed_circle_error(drawing, loop, start, end):
        return untrimmed
    middle, file = complex(loop.coarse.mean()), drawing.file
    overlaps = cross(start - middle, end - middle) * signed_area(loop.points) < 0
    others = f", and is open in {len(loop.gaps)} places in all" if len(loop.gaps) > 1 else ""
    return InputError(
        f"{drawing.request.path}: the outline has {'an overlap' if overlaps else 'a gap'} of "
        f"{format_length(abs(end - start) * drawing.mm_per_unit)} between {file.format_point(start)} and "
        f"{file.format_point(end)}{others}. Make its ends meet, or delete it if it is not the cam."
    )


def _layer_answer(wall: str, loop: DrawnCurve) -> str:
    """Returns the words after a loop's `--layer`, with the other flag that a pitch curve needs."""
    if wall == "centre":
        return "if that is the pitch curve"
    if PITCH_LAYER.search(loop.layer):
        return "--wall centre if that is the pitch curve, or without --wall centre if it is the wall"
    return "if that is the wall, and add --wall centre if it is the pitch curve"


def no_outline_error(drawing: ClassifiedLoops) -> InputError:
    """Returns the error that names the likeliest reason why no wall was found."""
    request = drawing.request
    excluded = drawing.outlines([loop for loop in drawing.loops if loop.exclusion])
    cams = [loop for loop in excluded if not drawing.is_round(loop)][:_MAX_LISTED]
    if cams and drawing.layer is None:
        listed = "; ".join(f"{drawing.describe(loop)} is {loop.exclusion}" for loop in cams)
        problem = f"it shows no outline of a cam. These outlines were left out: {listed}."
        if not all(loop.layer for loop in cams):
            return InputError(
                f"{request.path}: {problem} Draw the cam with a solid line, and use --wall centre if it is "
                "the pitch curve."
            )
        answers = {loop.layer: _layer_answer(request.wall, loop) for loop in cams}
        return request.question(problem, "layer", answers).refusal()
    where = f" on layer {quoted(drawing.layer)}" if drawing.layer else ""
    open_curves = [chain for chain in drawing.chains if len(chain.points) > _FEW_POINTS]
    if drawing.file.own_output == "outline":
        cause = "It is cadgen's outline of what is cut through, which has no groove. Use the profile DXF."
    elif open_curves:
        longest = max(open_curves, key=lambda chain: chain.length)
        ends = longest.points[[0, -1]]
        if untrimmed := _untrimmed_circle_error(drawing, longest, *ends):
            return untrimmed
        places = " to ".join(map(drawing.file.format_point, ends))
        cause = f"Its longest open curve runs from {places}. Trim and join the curves into one outline."
    elif len(drawing.chains) > MAX_WALLS:
        cause = (
            f"{len(drawing.chains)} of its lines do not join. Make their ends meet within "
            f"{format_length(JOIN_TOLERANCE)}."
        )
    else:
        cause = "A frame or a circle about the axis is not a cam. Draw the wall as one closed outline."
    return InputError(f"{request.path}: no outline of a cam{where} goes round the axis. {cause}")
