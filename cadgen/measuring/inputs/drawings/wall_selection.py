"""Chooses the wanted wall among the outlines that go round the axis, or asks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, quoted
from cadgen.measuring.inputs.drawings.axis_selection import FoundAxis
from cadgen.measuring.inputs.drawings.drawn_curves import OWN_LAYERS, DrawnCurve, resample
from cadgen.measuring.inputs.drawings.loop_classification import ROUNDNESS_TOLERANCE, ClassifiedLoops
from cadgen.measuring.inputs.drawings.shape_recognition import (
    distances,
    goes_round,
    is_circle_about,
    sagittas,
)
from cadgen.measuring.inputs.drawings.splicing import spliced
from cadgen.measuring.inputs.drawings.unjoined_curves import check_branches, stray_warnings
from cadgen.measuring.statistics import fit_circle
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT
from cadgen.reading.vocabulary import PITCH_CURVE, plain

_SAME = 0.005
"""Outlines this near each other, in mm, are one that was drawn twice."""
_WIDTH_ERROR = 0.1
"""Walls are a pair if they are the width apart within this part of it, so that a bad groove is still read."""


def _is_same(drawing: ClassifiedLoops, first: DrawnCurve, second: DrawnCurve) -> bool:
    noise = sum(sagittas(loop.points).max() + loop.rounding for loop in (first, second))
    return bool(distances(second.coarse, first.points).max() < _SAME / drawing.mm_per_unit + noise)


def _round_the_axis(
    drawing: ClassifiedLoops, axis: FoundAxis, loops: Sequence[DrawnCurve]
) -> list[DrawnCurve]:
    """Gives each outline once: whole if it is drawn whole, and from the named layer if it is on that."""
    distinct: list[DrawnCurve] = []
    for loop in sorted(
        loops, key=lambda loop: (bool(loop.gaps), loop.layer != drawing.layer, -len(loop.points))
    ):
        if (
            goes_round(loop, axis.centre)
            and not is_circle_about(loop, axis.centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit)
            and not (axis.bore and loop.area < 1.5 * axis.bore.loop.area)
            and not any(_is_same(drawing, other, loop) for other in distinct)
        ):
            distinct.append(loop)
    return sorted(distinct, key=lambda loop: loop.area)


def _are_apart(drawing: ClassifiedLoops, inner: DrawnCurve, outer: DrawnCurve, distance: float) -> bool:
    apart = distances(inner.coarse, outer.points) * drawing.mm_per_unit
    return bool(np.quantile(np.abs(apart - distance), 0.8) < _WIDTH_ERROR * distance)


def _ambiguous_wall_error(drawing: ClassifiedLoops, loops: Sequence[DrawnCurve], problem: str) -> InputError:
    """Asks for the layer, if each outline has its own, and otherwise says what to delete."""
    problem = f"{problem}: {'; '.join(map(drawing.describe, loops[:6]))}."
    layers = [loop.layer for loop in loops]
    if all(layers) and len(set(layers)) == len(layers):
        answers = {
            loop.layer: f"for the one {format_length(loop.extent * drawing.mm_per_unit, 1)} across"
            for loop in loops[:6]
        }
        return drawing.request.question(problem, "layer", answers).refusal()
    return InputError(
        f"{drawing.request.path}: {problem} Delete all but the cam's, or move it to a layer of its own and "
        "name that with --layer."
    )


def _no_pitch_curve_error(drawing: ClassifiedLoops) -> InputError:
    return InputError(f"{drawing.request.path}: it shows walls, but no pitch curve. Use --wall inner.")


def _plate_choices(drawing: ClassifiedLoops, loops: list[DrawnCurve]) -> list[list[DrawnCurve]]:
    """Gives the possible choices. An outline and its pitch curve are told by the roller's radius."""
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
    """Gives the possible choices. A groove's walls are told by its width."""
    wall, width = drawing.request.wall, drawing.request.track.spec.width
    choices = []
    for inner, outer in combinations(loops[:12], 2):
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
        "stock or construction. Delete it, or the other outline if the cam is that eccentric circle."
    )
    return [warning(MEASUREMENTS_IN_DOUBT, message)]


def _cam_drawn_inside(drawing: ClassifiedLoops, axis: FoundAxis, wall: DrawnCurve) -> list[Finding]:
    """Warns if a curve that is open or set aside runs inside the wall, just where the cam would be."""
    roller_radius = drawing.request.track.half_width
    if drawing.request.wall == "centre" or drawing.layer is not None:
        return []
    for curve in (*drawing.chains, *(loop for loop in drawing.loops if loop.exclusion)):
        if curve.length < wall.length / 8 or is_circle_about(
            curve, axis.centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit
        ):
            continue
        points = resample(curve.points, 50, closed=False)
        off = np.abs(distances(points, wall.points) * drawing.mm_per_unit - roller_radius)
        if wall.encloses(points[25]) and off.max() < _WIDTH_ERROR * roller_radius:
            message = (
                f"{drawing.request.path.name}: the outline that is taken may be the pitch curve, since a "
                f"curve that is {curve.exclusion or 'open'} runs the roller's radius inside it, through "
                f"{drawing.file.format_point(points[25])}. If so, use --wall centre. If not, delete that "
                "curve."
            )
            return [warning(MEASUREMENTS_IN_DOUBT, message)]
    return []


def _rollers_on(drawing: ClassifiedLoops, wall: DrawnCurve) -> list[DrawnCurve]:
    """Lists the circles of the roller's size that are centred on an outline."""
    radius = drawing.request.track.half_width / drawing.mm_per_unit
    circles = [
        loop
        for loop in drawing.loops
        if not loop.hidden
        and abs(loop.extent / 2 - radius) < _WIDTH_ERROR * radius
        and drawing.is_circle(loop)
    ]
    if not circles:
        return []
    apart = distances(np.array([fit_circle(loop.points)[0] for loop in circles]), wall.points)
    return [loop for loop, away in zip(circles, apart, strict=True) if away < _WIDTH_ERROR * radius]


def _drawn_as_pitch_curve(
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
    message = (
        f"{drawing.request.path.name}: the outline that is taken may be the pitch curve, since {cause}. "
        f"If so, use --wall centre. If not, {advice}."
    )
    return [warning(MEASUREMENTS_IN_DOUBT, message)]


def find_walls(drawing: ClassifiedLoops, axis: FoundAxis) -> tuple[list[DrawnCurve], list[Finding]]:
    """Gives the wall, or the inner and the outer wall for `--wall both`."""
    loops = _round_the_axis(drawing, axis, list(dict.fromkeys([*drawing.eligible, *drawing.shown])))
    choose = _plate_choices if drawing.request.track.is_plate else _groove_choices
    choices = choose(
        drawing, [loop for loop in loops if loop in drawing.walls or loop not in drawing.eligible]
    )
    shaped = [choice for choice in choices if not drawing.is_round(choice[0])]
    choices = shaped or choices
    if not choices:
        raise drawing.no_outline_error()
    if len(choices) > 1:
        single = [choice[0] for choice in choices if len(choice) == 1]
        whole = [loop for loop in single if not loop.gaps]
        for broken in (loop for loop in single if loop.gaps):
            # A long branch that ends on a whole outline is another version of it, and has no gap to close.
            hosts = [
                loop for loop in whole if len(broken.gaps) == 1 and spliced(loop, broken, drawing.mm_per_unit)
            ]
            if not hosts:
                raise drawing.gap_error(broken)
            check_branches(drawing, axis.centre, hosts[0])
        problem = f"{len(choices)} outlines round the axis could be the wall"
        raise _ambiguous_wall_error(drawing, [choice[0] for choice in choices], problem)
    for wall in choices[0]:
        if wall.gaps:
            raise drawing.gap_error(wall)
        check_branches(drawing, axis.centre, wall)
    strays = []
    for wall in choices[0]:
        rollers = _rollers_on(drawing, wall)
        # A lone circle may just as well be a lobe, so it keeps its own warning.
        others = [loop for loop in drawing.loops if loop not in rollers]
        rest = replace(drawing, loops=others) if len(rollers) > 1 else drawing
        strays += [*_drawn_as_pitch_curve(drawing, wall, rollers), *stray_warnings(rest, axis.centre, wall)]
    if not drawing.request.track.is_plate:
        return choices[0], strays
    circles = [loop for loop in loops if shaped and loop in drawing.eligible and drawing.is_round(loop)]
    return choices[0], [
        *strays,
        *_other_circle(drawing, circles),
        *_cam_drawn_inside(drawing, axis, choices[0][0]),
    ]
