"""Chooses the wanted wall among the outlines that go round the axis, or asks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import NOWHERE, Finding, warning
from cadgen.core.notation import format_length
from cadgen.measuring.inputs.drawings.axis_selection import FoundAxis
from cadgen.measuring.inputs.drawings.drawn_curves import OWN_LAYERS, DrawnCurve
from cadgen.measuring.inputs.drawings.loop_classification import ROUNDNESS_TOLERANCE, ClassifiedLoops
from cadgen.measuring.inputs.drawings.outline_errors import gap_error, no_outline_error
from cadgen.measuring.inputs.drawings.pitch_curve_check import (
    cam_drawn_inside,
    drawn_as_pitch_curve,
    rollers_on,
)
from cadgen.measuring.inputs.drawings.polylines import distances, sagittas
from cadgen.measuring.inputs.drawings.shape_recognition import goes_round, is_circle_about
from cadgen.measuring.inputs.drawings.splicing import spliced
from cadgen.measuring.inputs.drawings.unjoined_curves import check_branches, stray_warnings
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT

_SAME = 0.005
"""Outlines that are this near to each other, in mm, are one that was drawn twice."""
_WIDTH_ERROR = 0.1
"""Walls are a pair if they are the width apart within this fraction of it, so that a bad groove is still
read."""
_WIDTH_QUANTILE = 0.8
"""This fraction of a wall must be at that distance. The rest may be at corners, where the walls are further
apart."""
_MIN_WALL_TO_BORE_AREA = 1.5
"""A loop with less than so many times the bore's area is the bore itself, or its chamfer."""
_MAX_PAIRED = 12
"""Only so many of the smallest outlines are tried in pairs, which bounds the time."""
_MAX_LISTED = 6
"""A message names at most so many outlines."""


def _is_same(drawing: ClassifiedLoops, first: DrawnCurve, second: DrawnCurve) -> bool:
    """Tells whether two loops are one outline, apart from their chords and their rounding."""
    noise = sum(sagittas(loop.points).max() + loop.rounding for loop in (first, second))
    return bool(distances(second.coarse, first.points).max() < _SAME / drawing.mm_per_unit + noise)


def _round_the_axis(
    drawing: ClassifiedLoops, axis: FoundAxis, loops: Sequence[DrawnCurve]
) -> list[DrawnCurve]:
    """Returns each outline round the axis once, from the smallest up.

    Of one that is drawn twice, it prefers the whole copy, and then the one on the named layer.
    """
    distinct: list[DrawnCurve] = []
    for loop in sorted(
        loops, key=lambda loop: (bool(loop.gaps), loop.layer != drawing.layer, -len(loop.points))
    ):
        if (
            goes_round(loop, axis.centre)
            and not is_circle_about(loop, axis.centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit)
            and not (axis.bore and loop.area < _MIN_WALL_TO_BORE_AREA * axis.bore.loop.area)
            and not any(_is_same(drawing, other, loop) for other in distinct)
        ):
            distinct.append(loop)
    return sorted(distinct, key=lambda loop: loop.area)


def _are_apart(drawing: ClassifiedLoops, inner: DrawnCurve, outer: DrawnCurve, distance: float) -> bool:
    """Tells whether two loops run parallel at `distance`, in mm."""
    apart = distances(inner.coarse, outer.points) * drawing.mm_per_unit
    return bool(np.quantile(np.abs(apart - distance), _WIDTH_QUANTILE) < _WIDTH_ERROR * distance)


def _ambiguous_wall_error(drawing: ClassifiedLoops, loops: Sequence[DrawnCurve], problem: str) -> InputError:
    """Asks for the layer, if each outline has its own, and otherwise says what to delete."""
    problem = f"{problem}: {'; '.join(map(drawing.describe, loops[:_MAX_LISTED]))}."
    layers = [loop.layer for loop in loops]
    if all(layers) and len(set(layers)) == len(layers):
        answers = {
            loop.layer: f"for the one {format_length(loop.extent * drawing.mm_per_unit, 1)} across"
            for loop in loops[:_MAX_LISTED]
        }
        return drawing.request.question(problem, "layer", answers).refusal()
    return InputError(
        f"{drawing.request.path}: {problem} Delete all but the cam's, or move it to a layer of its own and "
        "name that with --layer."
    )


def _no_pitch_curve_error(drawing: ClassifiedLoops) -> InputError:
    return InputError(f"{drawing.request.path}: it shows walls, but no pitch curve. Use --wall inner.")


def _plate_choices(drawing: ClassifiedLoops, loops: list[DrawnCurve]) -> list[list[DrawnCurve]]:
    """Returns each possible choice of a wall.

    An outline and its pitch curve are the roller's radius apart.
    """
    if (
        drawing.request.wall == "centre"
        and drawing.file.own_output == "outline"
        and drawing.request.track.half_width
    ):
        raise _no_pitch_curve_error(drawing)
    loops = [loop for loop in loops if loop in drawing.eligible]
    if len(loops) == 2 and _are_apart(drawing, loops[0], loops[1], drawing.request.track.half_width):
        return [[loops[1] if drawing.request.wall == "centre" else loops[0]]]
    return [[loop] for loop in loops]


def _groove_choices(drawing: ClassifiedLoops, loops: list[DrawnCurve]) -> list[list[DrawnCurve]]:
    """Returns each possible choice of one wall or of both. A groove's walls are its width apart."""
    wall, width = drawing.request.wall, drawing.request.track.spec.width
    choices = []
    for inner, outer in combinations(loops[:_MAX_PAIRED], 2):
        if _are_apart(drawing, inner, outer, width):
            between = [loop for loop in loops if inner.area < loop.area < outer.area]
            middle = [loop for loop in between if _are_apart(drawing, inner, loop, width / 2)]
            choices.append(
                {"inner": [inner], "outer": [outer], "both": [inner, outer], "centre": middle[:1]}[wall]
            )
    named = [loop for loop in loops if loop in drawing.eligible]
    if wanted := [choice for choice in choices if set(choice) & set(named)]:
        return wanted
    if wall == "both" and named:
        apart = np.median(distances(loops[0].coarse, loops[-1].points)) * drawing.mm_per_unit
        actual = (
            f"its outlines are {format_length(apart, 2)} apart"
            if len(loops) > 1
            else "it has only one outline"
        )
        raise InputError(
            f"{drawing.request.path}: the groove's walls must be {format_length(width)} apart, but {actual}. "
            "Correct the design's roller, or read one wall with --wall inner or --wall outer."
        )
    if wall == "centre" and choices and drawing.layer is None:
        raise _no_pitch_curve_error(drawing)
    other_wall = {"inner": OWN_LAYERS["outer"], "outer": OWN_LAYERS["inner"]}.get(wall)
    return [[loop] for loop in named if loop.layer != other_wall or loop.layer == drawing.layer]


def _other_circle(drawing: ClassifiedLoops, circles: Sequence[DrawnCurve]) -> list[Finding]:
    """Warns of a circle off the axis, which may be stock but may be an eccentric cam."""
    if not circles:
        return []
    message = (
        f"{drawing.request.path.name}: a circle off the axis, {drawing.describe(circles[-1])}, is taken for "
        "stock or construction. Delete that circle. If the cam is that eccentric circle, delete the other "
        "outline instead."
    )
    return [warning(MEASUREMENTS_IN_DOUBT, message, place=NOWHERE)]


def _only_choice(
    drawing: ClassifiedLoops, axis: FoundAxis, choices: list[list[DrawnCurve]]
) -> list[DrawnCurve]:
    """Returns the one choice, and refuses if there is none or more than one."""
    if not choices:
        raise no_outline_error(drawing)
    if len(choices) == 1:
        return choices[0]
    single = [choice[0] for choice in choices if len(choice) == 1]
    whole = [loop for loop in single if not loop.gaps]
    for broken in (loop for loop in single if loop.gaps):
        # A long branch that ends on a whole outline is another version of it, and has no gap to close.
        hosts = [
            loop for loop in whole if len(broken.gaps) == 1 and spliced(loop, broken, drawing.mm_per_unit)
        ]
        if not hosts:
            raise gap_error(drawing, broken)
        check_branches(drawing, axis.centre, hosts[0])
    problem = f"{len(choices)} outlines round the axis could be the wall"
    raise _ambiguous_wall_error(drawing, [choice[0] for choice in choices], problem)


def _wall_warnings(drawing: ClassifiedLoops, axis: FoundAxis, wall: DrawnCurve) -> list[Finding]:
    """Warns if the wall looks like a pitch curve, and of other curves that meet it."""
    rollers, without_rollers = rollers_on(drawing, wall), drawing
    if len(rollers) > 1:  # A lone circle may just as well be a lobe, so it keeps its own warning.
        without_rollers = replace(drawing, loops=[loop for loop in drawing.loops if loop not in rollers])
    return [
        *drawn_as_pitch_curve(drawing, wall, rollers),
        *stray_warnings(without_rollers, axis.centre, wall),
    ]


def find_walls(drawing: ClassifiedLoops, axis: FoundAxis) -> tuple[list[DrawnCurve], list[Finding]]:
    """Returns the wall, or the inner and the outer wall for `--wall both`, and the warnings about them."""
    is_plate = drawing.request.track.is_plate
    loops = _round_the_axis(drawing, axis, list(dict.fromkeys([*drawing.eligible, *drawing.shown])))
    without_stock = [loop for loop in loops if loop in drawing.walls or loop not in drawing.eligible]
    choices = _plate_choices(drawing, without_stock) if is_plate else _groove_choices(drawing, without_stock)
    not_round = [choice for choice in choices if not drawing.is_round(choice[0])]
    walls = _only_choice(drawing, axis, not_round or choices)
    for wall in walls:
        if wall.gaps:
            raise gap_error(drawing, wall)
        check_branches(drawing, axis.centre, wall)
    findings = [finding for wall in walls for finding in _wall_warnings(drawing, axis, wall)]
    if is_plate:
        if not_round:
            circles = [loop for loop in loops if loop in drawing.eligible and drawing.is_round(loop)]
            findings += _other_circle(drawing, circles)
        findings += cam_drawn_inside(drawing, axis, walls[0])
    return walls, findings
