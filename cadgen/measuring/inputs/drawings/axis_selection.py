"""Finds the cam's axis in a drawing or a scan: from its bore, from `--centre`, or else with a warning."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.loop_classification import ROUNDNESS_TOLERANCE, ClassifiedLoops
from cadgen.measuring.inputs.drawings.shape_recognition import (
    DrawnHole,
    base_circle_centre,
    goes_round,
    has_dwell_about,
    is_circle_about,
    separate_keyways,
)

BORE_SIZE_TOLERANCE = 0.25
"""A hole within this part of the design's bore has about its size."""
_CONCENTRIC = 0.03
"""Holes whose centres are within this part of the smaller's diameter share an axis, as a bore and hub do."""
_LETTERING = 0.15
"""An outline smaller than this part of the cam is a letter or a symbol, and no second cam."""
_DWELL_TOLERANCE = 0.002
"""How near, in mm, a drawn dwell is to its circle."""


class FoundAxis(NamedTuple):
    centre: complex
    bore: DrawnHole | None
    source: str
    """What gives it, as the subject of a sentence."""
    known: bool = True
    findings: Sequence[Finding] = ()


class _BoreCandidate(NamedTuple):
    bore: DrawnHole
    walls: list[DrawnCurve]
    signs: int
    """How many of these it has: the design's size, a keyway, and a dwell about it."""
    has_dwell: bool


def _walls_around(drawing: ClassifiedLoops, centre: complex) -> list[DrawnCurve]:
    return [
        wall
        for wall in drawing.walls
        if goes_round(wall, centre)
        and not is_circle_about(wall, centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit)
    ]


def _is_inside(hole: DrawnHole, wall: DrawnCurve) -> bool:
    """A base circle touches its wall, and a groove's inner wall fills most of the outer. A bore does not."""
    if hole.is_round:
        return bool(np.abs(wall.coarse - hole.centre).min() > 1.02 * hole.diameter / 2)
    return wall.area > 4 * hole.loop.area and wall.contains(hole.loop)


def _candidate(drawing: ClassifiedLoops, holes: list[DrawnHole], walls: list[DrawnCurve]) -> _BoreCandidate:
    """Picks the bore among concentric holes, and weighs it."""

    def with_keyways(hole: DrawnHole) -> DrawnHole:
        if hole.keyways or not hole.is_round:
            return hole
        closed = (
            loop for loop in drawing.loops if not loop.exclusion and loop not in (hole.loop for hole in holes)
        )
        lines = [loop.points if loop.gaps else np.append(loop.points, loop.points[0]) for loop in closed]
        lines += [chain.points for chain in drawing.chains]
        return hole._replace(keyways=separate_keyways(hole, lines))

    def misfit(hole: DrawnHole) -> float:
        return abs(hole.diameter * drawing.mm_per_unit / drawing.request.body.bore - 1)

    def rank(hole: DrawnHole) -> tuple[bool, bool, float, float]:
        on_layer = hole.loop.layer == drawing.layer
        return (
            not hole.keyways,
            bool(hole.keyways) and not on_layer,
            min(misfit(hole), BORE_SIZE_TOLERANCE),
            hole.diameter,
        )

    bore = min(map(with_keyways, holes), key=rank)
    has_dwell = any(
        has_dwell_about(wall, bore.centre, 5 * _DWELL_TOLERANCE / drawing.mm_per_unit) for wall in walls
    )
    return _BoreCandidate(
        bore, walls, (misfit(bore) < BORE_SIZE_TOLERANCE) + bool(bore.keyways) + has_dwell, has_dwell
    )


def _candidates(drawing: ClassifiedLoops) -> list[_BoreCandidate]:
    """Gives one candidate for each place where holes lie inside a wall, the likeliest first."""
    places: list[list[DrawnHole]] = []
    for hole in drawing.holes:
        near = (each for each in places if abs(each[0].centre - hole.centre) < _CONCENTRIC * hole.diameter)
        if (place := next(near, None)) is None:
            places.append(place := [])
        place.append(hole)
    candidates = []
    for place in places:
        walls = _walls_around(drawing, place[-1].centre)
        if holes := [hole for hole in place if any(_is_inside(hole, wall) for wall in walls)]:
            candidates.append(
                _candidate(drawing, holes, [wall for wall in walls if _is_inside(holes[-1], wall)])
            )
    return sorted(candidates, key=lambda each: (-each.signs, each.bore.centre.real))


def _given_axis(drawing: ClassifiedLoops, centre: complex) -> FoundAxis:
    if not _walls_around(drawing, centre) and drawing.walls:
        largest = drawing.walls[0]
        raise InputError(
            f"{drawing.request.path}: no outline of a cam goes round --centre "
            f"{drawing.file.format_point(centre)}. The largest lies between "
            f"{' and '.join(map(drawing.file.format_point, largest.box))}. Give the axis in the file's own "
            "coordinates."
        )
    holes = (candidate.bore for candidate in _candidates(drawing))
    bore = min(holes, key=lambda hole: abs(hole.centre - centre), default=None)
    if bore is None or abs(bore.centre - centre) > bore.diameter / 2:
        return FoundAxis(centre, None, "--centre")
    # An answer that was copied from a question is the bore's centre, but for its rounding.
    return FoundAxis(bore.centre if abs(bore.centre - centre) < 1e-5 else centre, bore, "--centre")


def _base_centre(drawing: ClassifiedLoops, walls: Sequence[DrawnCurve]) -> complex | None:
    centres = (
        base_circle_centre(wall, _DWELL_TOLERANCE / drawing.mm_per_unit)
        for wall in walls[:3]
        if not wall.gaps
    )
    centre = next((centre for centre in centres if centre is not None), None)
    places = 3 + round(math.log10(drawing.mm_per_unit))  # It is known to about a micrometre at best.
    return None if centre is None else complex(np.round(centre, places))


def _without_a_bore(drawing: ClassifiedLoops) -> FoundAxis:
    file, request = drawing.file, drawing.request
    shaped = [wall for wall in drawing.walls if not drawing.is_round(wall)]
    at_origin = [] if file.y_down else _walls_around(drawing, 0j)
    if not shaped and not at_origin:
        raise drawing.no_outline_error()
    if (largest := (at_origin or shaped)[0]).gaps:
        raise drawing.gap_error(largest)
    alone = all(
        largest.encloses(complex(wall.coarse.mean())) for wall in shaped if wall.area > largest.area / 4
    )
    base = _base_centre(drawing, at_origin or shaped) if alone else None
    sources = {} if base is None else {base: "the centre of its base circle"}
    if at_origin and (base is None or abs(base) * drawing.mm_per_unit < ROUNDNESS_TOLERANCE):
        sources = {0j: "the origin"}
    elif at_origin:
        sources[0j] = "the origin"
    if not sources:
        problem = "it shows no bore, and nothing else marks one axis. Draw the bore, or give the axis."
        raise request.question(problem, "centre", {"X,Y": "in the file's own coordinates"}).refusal()
    centre, source = next(iter(sources.items()))
    answers: dict[object, str] = {file.coordinates(point): f"for {words}" for point, words in sources.items()}
    problem = f"it shows no bore, so {source} is taken for the axis."
    question = request.question(problem, "centre", answers | {"X,Y": "for another point"})
    return FoundAxis(centre, None, source.capitalize(), False, [question.warning()])


def _is_a_rival(other: _BoreCandidate, best: _BoreCandidate) -> bool:
    """Another hole of the same cam is outweighed by two signs. Another cam is never outweighed."""
    if other.signs == best.signs:
        return True
    if set(other.walls) & set(best.walls):
        return other.signs > 0 and best.signs < 2
    return other.signs > 0 and other.walls[0].extent > _LETTERING * best.walls[0].extent


def _hole_answer(drawing: ClassifiedLoops, hole: DrawnHole) -> str:
    return (
        "for the hole of "
        f"{format_length(hole.diameter * drawing.mm_per_unit, 2)}{' with a keyway' if hole.keyways else ''}"
    )


def find_axis(drawing: ClassifiedLoops) -> FoundAxis:
    request, file = drawing.request, drawing.file
    if (given := request.options.centre) is not None:
        return _given_axis(drawing, complex(given[0], -given[1] if file.y_down else given[1]))
    if file.own_output == "profile" and _walls_around(drawing, 0j):
        return FoundAxis(0j, None, "The origin of cadgen's own profile")
    if not (candidates := _candidates(drawing)):
        return _without_a_bore(drawing)
    best, *others = candidates
    rivals = [candidate for candidate in others if _is_a_rival(candidate, best)]
    if rivals:
        answers = {
            file.coordinates(candidate.bore.centre): _hole_answer(drawing, candidate.bore)
            for candidate in [best, *rivals][:6]
        }
        problem = f"{len(rivals) + 1} holes could be the bore of a cam or of one of its views."
        raise request.question(problem, "centre", answers).refusal()
    bore = best.bore
    answers = {file.coordinates(bore.centre): _hole_answer(drawing, bore)}
    base = None if best.has_dwell or bore.keyways else _base_centre(drawing, best.walls)
    if base is not None and abs(base - bore.centre) > bore.diameter / 2:
        answers[file.coordinates(base)] = "for the base circle's centre"
        problem = "its hole is not at the centre of its base circle, so it may not be the bore."
        raise request.question(problem, "centre", answers).refusal()
    findings = []
    if not best.signs:
        problem = "its only hole is taken for the bore, though nothing shows that it is."
        findings.append(
            request.question(problem, "centre", {**answers, "X,Y": "for another point"}).warning()
        )
    return FoundAxis(
        bore.centre, bore, "The bore" if bore.is_round else "The centre of the hole", True, findings
    )
