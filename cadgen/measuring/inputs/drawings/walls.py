"""Chooses the wanted wall among the outlines that go round the axis, or asks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, quoted
from cadgen.measuring.inputs.drawings.axis import Axis
from cadgen.measuring.inputs.drawings.shapes import (
    distances,
    goes_round,
    is_circle_about,
    sagittas,
)
from cadgen.measuring.inputs.drawings.sketch import OWN_LAYERS, Curve, evenly
from cadgen.measuring.inputs.drawings.splicing import spliced
from cadgen.measuring.inputs.drawings.strays import check_branches, stray_warnings
from cadgen.measuring.inputs.drawings.survey import ROUND, Survey
from cadgen.measuring.statistics import fit_circle
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT
from cadgen.reading.vocabulary import PITCH_CURVE, plain

_SAME = 0.005
"""Outlines this near each other, in mm, are one that was drawn twice."""
_WIDTH_ERROR = 0.1
"""Walls are a pair if they are the width apart within this part of it, so that a bad groove is still read."""


def _is_same(survey: Survey, first: Curve, second: Curve) -> bool:
    noise = sum(sagittas(loop.points).max() + loop.rounding for loop in (first, second))
    return bool(distances(second.coarse, first.points).max() < _SAME / survey.size + noise)


def _round_the_axis(survey: Survey, axis: Axis, loops: Sequence[Curve]) -> list[Curve]:
    """Gives each outline once: whole if it is drawn whole, and from the named layer if it is on that."""
    found: list[Curve] = []
    for loop in sorted(
        loops, key=lambda loop: (bool(loop.gaps), loop.layer != survey.layer, -len(loop.points))
    ):
        if (
            goes_round(loop, axis.centre)
            and not is_circle_about(loop, axis.centre, ROUND / survey.size)
            and not (axis.bore and loop.area < 1.5 * axis.bore.loop.area)
            and not any(_is_same(survey, other, loop) for other in found)
        ):
            found.append(loop)
    return sorted(found, key=lambda loop: loop.area)


def _are_apart(survey: Survey, inner: Curve, outer: Curve, distance: float) -> bool:
    apart = distances(inner.coarse, outer.points) * survey.size
    return bool(np.quantile(np.abs(apart - distance), 0.8) < _WIDTH_ERROR * distance)


def _undecided(survey: Survey, loops: Sequence[Curve], doubt: str) -> InputError:
    """Asks for the layer, if each outline has its own, and otherwise says what to delete."""
    doubt = f"{doubt}: {'; '.join(map(survey.describe, loops[:6]))}."
    layers = [loop.layer for loop in loops]
    if all(layers) and len(set(layers)) == len(layers):
        answers = {
            loop.layer: f"for the one {format_length(loop.across * survey.size, 1)} across"
            for loop in loops[:6]
        }
        return survey.request.question(doubt, "layer", answers).refusal()
    return InputError(
        f"{survey.request.path}: {doubt} Delete all but the cam's, or move it to a layer of its own and name "
        "that with --layer."
    )


def _no_pitch_curve(survey: Survey) -> InputError:
    return InputError(f"{survey.request.path}: it shows walls, but no pitch curve. Use --wall inner.")


def _of_a_plate(survey: Survey, loops: list[Curve]) -> list[list[Curve]]:
    """Gives the possible choices. An outline and its pitch curve are told by the roller's radius."""
    if survey.request.wall == "centre" and survey.sketch.own == "outline" and survey.request.track.half_width:
        raise _no_pitch_curve(survey)
    loops = [loop for loop in loops if loop in survey.named]
    if len(loops) == 2 and _are_apart(survey, loops[0], loops[1], survey.request.track.half_width):
        return [[loops[1] if survey.request.wall == "centre" else loops[0]]]
    return [[loop] for loop in loops]


def _of_a_groove(survey: Survey, loops: list[Curve]) -> list[list[Curve]]:
    """Gives the possible choices. A groove's walls are told by its width."""
    wall, width = survey.request.wall, survey.request.track.spec.width
    choices = []
    for inner, outer in combinations(loops[:12], 2):
        if _are_apart(survey, inner, outer, width):
            between = [loop for loop in loops if inner.area < loop.area < outer.area]
            middle = [loop for loop in between if _are_apart(survey, inner, loop, width / 2)]
            choices.append(
                {"inner": [inner], "outer": [outer], "both": [inner, outer], "centre": middle[:1]}[wall]
            )
    named = [loop for loop in loops if loop in survey.named]
    if wanted := [choice for choice in choices if set(choice) & set(named)]:
        return wanted
    if wall == "both" and named:
        apart = np.median(distances(loops[0].coarse, loops[-1].points)) * survey.size
        found = (
            f"its outlines are {format_length(apart, 2)} apart"
            if len(loops) > 1
            else "it has only one outline"
        )
        raise InputError(
            f"{survey.request.path}: the groove's walls must be {format_length(width)} apart, but {found}. "
            "Correct the design's roller, or read one wall with --wall inner or --wall outer."
        )
    if wall == "centre" and choices and survey.layer is None:
        raise _no_pitch_curve(survey)
    other_wall = {"inner": OWN_LAYERS["outer"], "outer": OWN_LAYERS["inner"]}.get(wall)
    return [[loop] for loop in named if loop.layer != other_wall or loop.layer == survey.layer]


def _other_circle(survey: Survey, circles: Sequence[Curve]) -> list[Finding]:
    """Warns of a circle off the axis, which may be stock but may be an eccentric cam."""
    if not circles:
        return []
    message = (
        f"{survey.request.path.name}: a circle off the axis, {survey.describe(circles[-1])}, is taken for "
        "stock or construction. Delete it, or the other outline if the cam is that eccentric circle."
    )
    return [warning(MEASUREMENTS_IN_DOUBT, message)]


def _pitch_curve_taken(survey: Survey, axis: Axis, wall: Curve) -> list[Finding]:
    """Warns if a curve that is open or set aside runs inside the wall, just where the cam would be."""
    roller_radius = survey.request.track.half_width
    if survey.request.wall == "centre" or survey.layer is not None:
        return []
    for curve in (*survey.chains, *(loop for loop in survey.loops if loop.aside)):
        if curve.length < wall.length / 8 or is_circle_about(curve, axis.centre, ROUND / survey.size):
            continue
        points = evenly(curve.points, 50, closed=False)
        off = np.abs(distances(points, wall.points) * survey.size - roller_radius)
        if wall.encloses(points[25]) and off.max() < _WIDTH_ERROR * roller_radius:
            message = (
                f"{survey.request.path.name}: the outline that is taken may be the pitch curve, since a "
                f"curve that is {curve.aside or 'open'} runs the roller's radius inside it, through "
                f"{survey.sketch.place(points[25])}. If so, use --wall centre. If not, delete that curve."
            )
            return [warning(MEASUREMENTS_IN_DOUBT, message)]
    return []


def _rollers_on(survey: Survey, wall: Curve) -> list[Curve]:
    """Lists the circles of the roller's size that are centred on an outline."""
    radius = survey.request.track.half_width / survey.size
    circles = [
        loop
        for loop in survey.loops
        if not loop.hidden
        and abs(loop.across / 2 - radius) < _WIDTH_ERROR * radius
        and survey.is_circle(loop)
    ]
    if not circles:
        return []
    apart = distances(np.array([fit_circle(loop.points)[0] for loop in circles]), wall.points)
    return [loop for loop, away in zip(circles, apart, strict=True) if away < _WIDTH_ERROR * radius]


def _drawn_as_pitch_curve(survey: Survey, wall: Curve, rollers: Sequence[Curve]) -> list[Finding]:
    """Warns if the outline has rollers centred on it, or lies on a layer that is named for a pitch curve."""
    if survey.request.wall == "centre":
        return []
    if rollers:
        centre = survey.sketch.place(fit_circle(rollers[0].points)[0])
        cause, cure = f"a circle of the roller's size is centred on it, at {centre}", "delete such circles"
    elif survey.layer is None and PITCH_CURVE.search(plain(wall.layer)):
        cause, cure = f"its layer is {quoted(wall.layer)}", "name that layer with --layer"
    else:
        return []
    message = (
        f"{survey.request.path.name}: the outline that is taken may be the pitch curve, since {cause}. "
        f"If so, use --wall centre. If not, {cure}."
    )
    return [warning(MEASUREMENTS_IN_DOUBT, message)]


def find_walls(survey: Survey, axis: Axis) -> tuple[list[Curve], list[Finding]]:
    """Gives the wall, or the inner and the outer wall for `--wall both`."""
    loops = _round_the_axis(survey, axis, list(dict.fromkeys([*survey.named, *survey.shown])))
    choose = _of_a_plate if survey.request.track.is_plate else _of_a_groove
    choices = choose(survey, [loop for loop in loops if loop in survey.walls or loop not in survey.named])
    shaped = [choice for choice in choices if not survey.is_round(choice[0])]
    choices = shaped or choices
    if not choices:
        raise survey.no_outline()
    if len(choices) > 1:
        single = [choice[0] for choice in choices if len(choice) == 1]
        whole = [loop for loop in single if not loop.gaps]
        for broken in (loop for loop in single if loop.gaps):
            # A long branch that ends on a whole outline is another version of it, and has no gap to close.
            hosts = [loop for loop in whole if len(broken.gaps) == 1 and spliced(loop, broken, survey.size)]
            if not hosts:
                raise survey.gap_error(broken)
            check_branches(survey, axis.centre, hosts[0])
        doubt = f"{len(choices)} outlines round the axis could be the wall"
        raise _undecided(survey, [choice[0] for choice in choices], doubt)
    for wall in choices[0]:
        if wall.gaps:
            raise survey.gap_error(wall)
        check_branches(survey, axis.centre, wall)
    strays = []
    for wall in choices[0]:
        rollers = _rollers_on(survey, wall)
        # A lone circle may just as well be a lobe, so it keeps its own warning.
        others = [loop for loop in survey.loops if loop not in rollers]
        rest = replace(survey, loops=others) if len(rollers) > 1 else survey
        strays += [*_drawn_as_pitch_curve(survey, wall, rollers), *stray_warnings(rest, axis.centre, wall)]
    if not survey.request.track.is_plate:
        return choices[0], strays
    circles = [loop for loop in loops if shaped and loop in survey.named and survey.is_round(loop)]
    return choices[0], [
        *strays,
        *_other_circle(survey, circles),
        *_pitch_curve_taken(survey, axis, choices[0][0]),
    ]
