"""Finds the cam's axis in a drawing or a scan: from its bore, from `--centre`, or else with a warning."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length
from cadgen.measuring.inputs.drawings.shapes import (
    Hole,
    base_circle_centre,
    dwells_about,
    goes_round,
    is_circle_about,
    separate_keyways,
)
from cadgen.measuring.inputs.drawings.sketch import Curve
from cadgen.measuring.inputs.drawings.survey import ROUND, Survey

LIKE_THE_BORE = 0.25
"""A hole within this part of the design's bore has about its size."""
_CONCENTRIC = 0.03
"""Holes whose centres are within this part of the smaller's diameter share an axis, as a bore and hub do."""
_LETTERING = 0.15
"""An outline smaller than this part of the cam is a letter or a symbol, and no second cam."""
_DWELL = 0.002
"""How near, in mm, a drawn dwell is to its circle."""


class Axis(NamedTuple):
    centre: complex
    bore: Hole | None
    source: str
    """What gives it, as the subject of a sentence."""
    known: bool = True
    findings: Sequence[Finding] = ()


class _Candidate(NamedTuple):
    bore: Hole
    walls: list[Curve]
    signs: int
    """How many of these it has: the design's size, a keyway, and a dwell about it."""
    has_dwell: bool


def _around(survey: Survey, centre: complex) -> list[Curve]:
    return [
        wall
        for wall in survey.walls
        if goes_round(wall, centre) and not is_circle_about(wall, centre, ROUND / survey.size)
    ]


def _is_inside(hole: Hole, wall: Curve) -> bool:
    """A base circle touches its wall, and a groove's inner wall fills most of the outer. A bore does not."""
    if hole.is_round:
        return bool(np.abs(wall.coarse - hole.centre).min() > 1.02 * hole.diameter / 2)
    return wall.area > 4 * hole.loop.area and wall.contains(hole.loop)


def _candidate(survey: Survey, holes: list[Hole], walls: list[Curve]) -> _Candidate:
    """Picks the bore among concentric holes, and weighs it."""

    def with_keyways(hole: Hole) -> Hole:
        if hole.keyways or not hole.is_round:
            return hole
        closed = (
            loop for loop in survey.loops if not loop.aside and loop not in (each.loop for each in holes)
        )
        lines = [loop.points if loop.gaps else np.append(loop.points, loop.points[0]) for loop in closed]
        lines += [chain.points for chain in survey.chains]
        return hole._replace(keyways=separate_keyways(hole, lines))

    def misfit(hole: Hole) -> float:
        return abs(hole.diameter * survey.size / survey.request.body.bore - 1)

    def rank(hole: Hole) -> tuple[bool, bool, float, float]:
        on_layer = hole.loop.layer == survey.layer
        return (
            not hole.keyways,
            bool(hole.keyways) and not on_layer,
            min(misfit(hole), LIKE_THE_BORE),
            hole.diameter,
        )

    bore = min(map(with_keyways, holes), key=rank)
    has_dwell = any(dwells_about(wall, bore.centre, 5 * _DWELL / survey.size) for wall in walls)
    return _Candidate(bore, walls, (misfit(bore) < LIKE_THE_BORE) + bool(bore.keyways) + has_dwell, has_dwell)


def _candidates(survey: Survey) -> list[_Candidate]:
    """Gives one candidate for each place where holes lie inside a wall, the likeliest first."""
    places: list[list[Hole]] = []
    for hole in survey.holes:
        near = (each for each in places if abs(each[0].centre - hole.centre) < _CONCENTRIC * hole.diameter)
        if (place := next(near, None)) is None:
            places.append(place := [])
        place.append(hole)
    candidates = []
    for place in places:
        walls = _around(survey, place[-1].centre)
        if holes := [hole for hole in place if any(_is_inside(hole, wall) for wall in walls)]:
            candidates.append(
                _candidate(survey, holes, [wall for wall in walls if _is_inside(holes[-1], wall)])
            )
    return sorted(candidates, key=lambda each: (-each.signs, each.bore.centre.real))


def _given(survey: Survey, centre: complex) -> Axis:
    if not _around(survey, centre) and survey.walls:
        largest = survey.walls[0]
        raise InputError(
            f"{survey.request.path}: no outline of a cam goes round --centre {survey.sketch.place(centre)}. "
            f"The largest lies between {' and '.join(map(survey.sketch.place, largest.box))}. Give the axis "
            "in the file's own coordinates."
        )
    holes = (each.bore for each in _candidates(survey))
    bore = min(holes, key=lambda hole: abs(hole.centre - centre), default=None)
    if bore is None or abs(bore.centre - centre) > bore.diameter / 2:
        return Axis(centre, None, "--centre")
    # An answer that was copied from a question is the bore's centre, but for its rounding.
    return Axis(bore.centre if abs(bore.centre - centre) < 1e-5 else centre, bore, "--centre")


def _base_centre(survey: Survey, walls: Sequence[Curve]) -> complex | None:
    centres = (base_circle_centre(wall, _DWELL / survey.size) for wall in walls[:3] if not wall.gaps)
    centre = next((centre for centre in centres if centre is not None), None)
    places = 3 + round(math.log10(survey.size))  # It is known to about a micrometre at best.
    return None if centre is None else complex(np.round(centre, places))


def _without_a_bore(survey: Survey) -> Axis:
    sketch, request = survey.sketch, survey.request
    shaped = [wall for wall in survey.walls if not survey.is_round(wall)]
    at_origin = [] if sketch.y_down else _around(survey, 0j)
    if not shaped and not at_origin:
        raise survey.no_outline()
    if (largest := (at_origin or shaped)[0]).gaps:
        raise survey.gap_error(largest)
    alone = all(
        largest.encloses(complex(wall.coarse.mean())) for wall in shaped if wall.area > largest.area / 4
    )
    base = _base_centre(survey, at_origin or shaped) if alone else None
    sources = {} if base is None else {base: "the centre of its base circle"}
    if at_origin and (base is None or abs(base) * survey.size < ROUND):
        sources = {0j: "the origin"}
    elif at_origin:
        sources[0j] = "the origin"
    if not sources:
        doubt = "it shows no bore, and nothing else marks one axis. Draw the bore, or give the axis."
        raise request.question(doubt, "centre", {"X,Y": "in the file's own coordinates"}).refusal()
    centre, source = next(iter(sources.items()))
    answers: dict[object, str] = {
        sketch.coordinates(point): f"for {words}" for point, words in sources.items()
    }
    doubt = f"it shows no bore, so {source} is taken for the axis."
    question = request.question(doubt, "centre", answers | {"X,Y": "for another point"})
    return Axis(centre, None, source.capitalize(), False, [question.warning()])


def _is_a_rival(other: _Candidate, best: _Candidate) -> bool:
    """Another hole of the same cam is outweighed by two signs. Another cam is never outweighed."""
    if other.signs == best.signs:
        return True
    if set(other.walls) & set(best.walls):
        return other.signs > 0 and best.signs < 2
    return other.signs > 0 and other.walls[0].across > _LETTERING * best.walls[0].across


def _naming(survey: Survey, hole: Hole) -> str:
    return (
        "for the hole of "
        f"{format_length(hole.diameter * survey.size, 2)}{' with a keyway' if hole.keyways else ''}"
    )


def find_axis(survey: Survey) -> Axis:
    request, sketch = survey.request, survey.sketch
    if (given := request.options.centre) is not None:
        return _given(survey, complex(given[0], -given[1] if sketch.y_down else given[1]))
    if sketch.own == "profile" and _around(survey, 0j):
        return Axis(0j, None, "The origin of cadgen's own profile")
    if not (candidates := _candidates(survey)):
        return _without_a_bore(survey)
    best, *others = candidates
    rivals = [each for each in others if _is_a_rival(each, best)]
    if rivals:
        answers = {
            sketch.coordinates(each.bore.centre): _naming(survey, each.bore) for each in [best, *rivals][:6]
        }
        doubt = f"{len(rivals) + 1} holes could be the bore of a cam or of one of its views."
        raise request.question(doubt, "centre", answers).refusal()
    bore = best.bore
    answers = {sketch.coordinates(bore.centre): _naming(survey, bore)}
    base = None if best.has_dwell or bore.keyways else _base_centre(survey, best.walls)
    if base is not None and abs(base - bore.centre) > bore.diameter / 2:
        answers[sketch.coordinates(base)] = "for the base circle's centre"
        doubt = "its hole is not at the centre of its base circle, so it may not be the bore."
        raise request.question(doubt, "centre", answers).refusal()
    findings = []
    if not best.signs:
        doubt = "its only hole is taken for the bore, though nothing shows that it is."
        findings.append(request.question(doubt, "centre", {**answers, "X,Y": "for another point"}).warning())
    return Axis(bore.centre, bore, "The bore" if bore.is_round else "The centre of the hole", True, findings)
