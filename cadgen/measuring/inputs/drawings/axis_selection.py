"""Finds the cam's axis in a drawing or a scan: from its bore, from `--centre`, or else with a warning."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.hole_recognition import DrawnHole, separate_keyways
from cadgen.measuring.inputs.drawings.loop_classification import (
    MIN_WALL_TO_HOLE_AREA,
    ROUNDNESS_TOLERANCE,
    ClassifiedLoops,
)
from cadgen.measuring.inputs.drawings.outline_errors import gap_error, no_outline_error
from cadgen.measuring.inputs.drawings.shape_recognition import (
    base_circle_centre,
    goes_round,
    has_dwell_about,
    is_circle_about,
)

BORE_SIZE_TOLERANCE = 0.25
"""A hole within this fraction of the design's bore has about its size."""
_CONCENTRIC = 0.03
"""Holes whose centres are within this fraction of the smaller one's diameter share an axis, as a bore and a
hub do."""
_LETTERING = 0.15
"""An outline that is smaller than this fraction of the cam is a letter or a symbol, and not a second cam."""
_DWELL_TOLERANCE = 0.002
"""A drawn dwell is this near to its own circle, in mm."""
_DWELL_ABOUT_BORE = 5 * _DWELL_TOLERANCE
"""A dwell's radii from the bore's centre agree within this, in mm, which allows for the error of that
centre."""
_MIN_WALL_RADIUS = 1.02
"""A wall stays outside so many times a bore's radius. A circle that comes nearer is the base circle."""
_SAME_POINT = 1e-5
"""A question rounds coordinates to this, so an answer that is this near to the bore's centre means that
centre."""
_DECISIVE_SIGNS = 2
"""A hole with so many signs of being the bore wins against other holes of the same cam."""
_MAX_DWELL_SEARCHES = 3
"""Only so many of the largest walls are searched for a base circle, since the search is slow."""
_MAX_ANSWERS = 6
"""A question offers at most so many holes."""
_LARGE_WALL = 1 / 4
"""An outline with over this fraction of the largest one's area may be another cam or another view."""


class FoundAxis(NamedTuple):
    """Holds the cam's axis in the file's coordinates, with the bore if there is one."""

    centre: complex
    bore: DrawnHole | None
    source: str
    """These words name what gives the axis, as the subject of a sentence."""
    known: bool = True
    """It is false if the axis is only a guess."""
    findings: Sequence[Finding] = ()


class _BoreCandidate(NamedTuple):
    """Holds a hole that may be the bore, with the walls round it."""

    bore: DrawnHole
    walls: list[DrawnCurve]
    signs: int
    """It has so many of these three: the design's size, a keyway, and a dwell about it."""
    has_dwell: bool


def _walls_around(drawing: ClassifiedLoops, centre: complex) -> list[DrawnCurve]:
    """Returns the walls that go round a point, without the circles about it."""
    return [
        wall
        for wall in drawing.walls
        if goes_round(wall, centre)
        and not is_circle_about(wall, centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit)
    ]


def _is_inside(hole: DrawnHole, wall: DrawnCurve) -> bool:
    """Tells whether a hole is well inside a wall, as a bore is.

    A base circle touches its wall, and a groove's inner wall fills most of the outer.
    """
    if hole.is_round:
        return bool(np.abs(wall.coarse - hole.centre).min() > _MIN_WALL_RADIUS * hole.diameter / 2)
    return wall.area > MIN_WALL_TO_HOLE_AREA * hole.loop.area and wall.contains(hole.loop)


def _candidate(drawing: ClassifiedLoops, holes: list[DrawnHole], walls: list[DrawnCurve]) -> _BoreCandidate:
    """Picks the bore among concentric holes, and counts its signs."""

    def with_keyways(hole: DrawnHole) -> DrawnHole:
        if hole.keyways or not hole.is_round:
            return hole
        hole_loops = [other.loop for other in holes]
        closed = (loop for loop in drawing.loops if not loop.exclusion and loop not in hole_loops)
        lines = [loop.points if loop.gaps else np.append(loop.points, loop.points[0]) for loop in closed]
        lines += [chain.points for chain in drawing.chains]
        return hole._replace(keyways=separate_keyways(hole, lines))

    def misfit(hole: DrawnHole) -> float:
        """Returns the fraction by which a hole differs from the design's bore."""
        return abs(hole.diameter * drawing.mm_per_unit / drawing.request.body.bore - 1)

    def rank(hole: DrawnHole) -> tuple[bool, bool, float, float]:
        """Prefers a keyway, then a keyed hole on the wall's layer, then the design's size, then a small
        hole."""
        on_layer = hole.loop.layer == drawing.layer
        return (
            not hole.keyways,
            bool(hole.keyways) and not on_layer,
            min(misfit(hole), BORE_SIZE_TOLERANCE),
            hole.diameter,
        )

    bore = min(map(with_keyways, holes), key=rank)
    has_dwell = any(
        has_dwell_about(wall, bore.centre, _DWELL_ABOUT_BORE / drawing.mm_per_unit) for wall in walls
    )
    signs = [misfit(bore) < BORE_SIZE_TOLERANCE, bool(bore.keyways), has_dwell]
    return _BoreCandidate(bore, walls, sum(signs), has_dwell)


def _candidates(drawing: ClassifiedLoops) -> list[_BoreCandidate]:
    """Returns one candidate for each place where holes lie inside a wall, the likeliest first."""
    places: list[list[DrawnHole]] = []
    for hole in drawing.holes:
        for place in places:
            if abs(place[0].centre - hole.centre) < _CONCENTRIC * hole.diameter:
                place.append(hole)
                break
        else:
            places.append([hole])
    candidates = []
    for place in places:
        walls = _walls_around(drawing, place[-1].centre)
        if holes := [hole for hole in place if any(_is_inside(hole, wall) for wall in walls)]:
            candidates.append(
                _candidate(drawing, holes, [wall for wall in walls if _is_inside(holes[-1], wall)])
            )
    return sorted(candidates, key=lambda candidate: (-candidate.signs, candidate.bore.centre.real))


def _given_axis(drawing: ClassifiedLoops, centre: complex) -> FoundAxis:
    """Takes the axis from `--centre`, with the bore if that point lies in one."""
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

    return FoundAxis(bore.centre if abs(bore.centre - centre) < _SAME_POINT else centre, bore, "--centre")


def _base_centre(drawing: ClassifiedLoops, walls: Sequence[DrawnCurve]) -> complex | None:
    """Returns the centre of the first clear base circle among the walls, if there is one."""
    centres = (
        base_circle_centre(wall, _DWELL_TOLERANCE / drawing.mm_per_unit)
        for wall in walls[:_MAX_DWELL_SEARCHES]
        if not wall.gaps
    )
    centre = next((centre for centre in centres if centre is not None), None)
    places = 3 + round(math.log10(drawing.mm_per_unit))  # It is known to about a micrometre at best.
    return None if centre is None else complex(np.round(centre, places))


def _without_a_bore(drawing: ClassifiedLoops) -> FoundAxis:
    """Guesses the axis from a base circle or a DXF's origin, with a warning. With neither, it asks."""
    file, request = drawing.file, drawing.request
    shaped = [wall for wall in drawing.walls if not drawing.is_round(wall)]
    at_origin = [] if file.y_down else _walls_around(drawing, 0j)
    if not shaped and not at_origin:
        raise no_outline_error(drawing)
    if (largest := (at_origin or shaped)[0]).gaps:
        raise gap_error(drawing, largest)
    alone = all(
        largest.encloses(complex(wall.coarse.mean()))
        for wall in shaped
        if wall.area > _LARGE_WALL * largest.area
    )
    base = _base_centre(drawing, at_origin or shaped) if alone else None
    sources = {} if base is None else {base: "the centre of its base circle"}
    if at_origin and (base is None or abs(base) * drawing.mm_per_unit < ROUNDNESS_TOLERANCE):
        sources = {0j: "the origin"}
    elif at_origin:
        sources[0j] = "the origin"
    if not sources:
        problem = (
            "it shows no bore, and nothing else marks the axis clearly. Draw the bore, or give the axis."
        )
        raise request.question(problem, "centre", {"X,Y": "in the file's own coordinates"}).refusal()
    centre, source = next(iter(sources.items()))
    answers: dict[object, str] = {file.coordinates(point): f"for {words}" for point, words in sources.items()}
    problem = f"it shows no bore, so {source} is taken for the axis."
    question = request.question(problem, "centre", answers | {"X,Y": "for another point"})
    return FoundAxis(centre, None, source.capitalize(), False, [question.warning()])


def _is_a_rival(other: _BoreCandidate, best: _BoreCandidate) -> bool:
    """Tells whether another candidate is too likely to be ignored.

    A hole of another cam needs only one sign.
    """
    if other.signs == best.signs:
        return True
    if set(other.walls) & set(best.walls):
        return other.signs > 0 and best.signs < _DECISIVE_SIGNS
    return other.signs > 0 and other.walls[0].extent > _LETTERING * best.walls[0].extent


def _hole_answer(drawing: ClassifiedLoops, hole: DrawnHole) -> str:
    """Returns the words that follow a hole's `--centre` in a question."""
    keyway = " with a keyway" if hole.keyways else ""
    return f"for the hole of {format_length(hole.diameter * drawing.mm_per_unit, 2)}{keyway}"


def find_axis(drawing: ClassifiedLoops) -> FoundAxis:
    """Returns the cam's axis. It raises a question as an `InputError` if the file is ambiguous."""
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
            for candidate in [best, *rivals][:_MAX_ANSWERS]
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
