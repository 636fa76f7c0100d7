"""Settles the size of a drawing's unit, with the design's bore and size as checks."""

import math
from typing import NamedTuple

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, format_number
from cadgen.core.units import unit_name
from cadgen.measuring.codes import SCALE_IN_DOUBT
from cadgen.measuring.inputs.drawings.axis import LIKE_THE_BORE
from cadgen.measuring.inputs.drawings.placing import other_bore
from cadgen.measuring.inputs.drawings.shapes import Hole
from cadgen.measuring.inputs.drawings.survey import Survey

_WORDS = {
    "mm": "mm",
    "in": "inches",
    "cm": "centimetres",
    "px": "pixels at 96 to the inch",
    "pt": "points at 72 to the inch",
    "px90": "pixels at 90 to the inch",
}
_OTHER_PIXELS = ("pt", "px90")
"""Illustrator and Inkscape before 0.92 write these. Only a bore can suggest them, and it is no proof: one of
15 mm at 96 to the inch is one of 16 mm at 90."""
_SAME_BORE = 0.05
"""Bores that differ by less, in mm, differ only by their fit."""
_CONFIRMS = 0.03
"""A hole within this part of the design's bore confirms a unit."""
_UNLIKE = 8
"""A cam this many times larger or smaller than the design's is in another unit."""
_DRAWING_SCALES = (2, 2.5, 4, 5, 10)
"""Those of ISO 5455 and GOST 2.302, which enlarge or reduce."""


class Unit(NamedTuple):
    words: str
    size: float
    stated: bool


def _likely_units(survey: Survey) -> list[str]:
    if survey.sketch.pixel:
        return ["px", "mm", "in", *_OTHER_PIXELS]
    return list(dict.fromkeys([unit_name(), "mm", "in"]))


def _unlikeness(survey: Survey, across: float) -> float:
    """Gives how many times larger or smaller than the design's cam an outline is, from its size in mm."""
    track = survey.request.track
    ratio = across / (2 * (track.min_waypoint_radius + track.stroke / 2))
    return max(ratio, 1 / ratio)


def _has_the_bore(survey: Survey, size: float, within: float) -> bool:
    return any(
        abs(hole.diameter * size / survey.request.body.bore - 1) < within
        and any(wall.contains(hole.loop) for wall in survey.walls)
        for hole in survey.holes
    )


def _across(survey: Survey) -> float:
    return survey.walls[0].across


def _best_unit(survey: Survey, names: list[str]) -> str:
    def rank(name: str) -> tuple[bool, float]:
        size = survey.sketch.size_of(name)
        unlikeness = _unlikeness(survey, _across(survey) * size)
        return not (unlikeness < _UNLIKE and _has_the_bore(survey, size, _CONFIRMS)), unlikeness

    return min((name for name in names if name not in _OTHER_PIXELS or not rank(name)[0]), key=rank)


def _length(mm: float) -> str:
    return f"{mm / 1000:,.0f} m" if mm >= 10_000 else format_length(mm, 1 if mm > 5 else 4)


def find_unit(survey: Survey) -> Unit:
    """Gives the stated unit, or else the likeliest. A unit in which the cam cannot be is refused."""
    request, sketch = survey.request, survey.sketch
    if given := request.options.units:
        stated, says = Unit(_WORDS.get(given, given), sketch.size_of(given), True), f"--units is {given}"
    elif sketch.declared:
        stated, says = Unit(*sketch.declared, True), f"it declares {sketch.declared[0]}"
    else:
        name = _best_unit(survey, _likely_units(survey))
        return Unit(_WORDS[name], sketch.size_of(name), False)
    if _has_the_bore(survey, stated.size, LIKE_THE_BORE):
        return stated
    name = _best_unit(survey, [*_likely_units(survey), "cm"])
    across, other = _across(survey) * stated.size, _across(survey) * sketch.size_of(name)
    # The user's own answer is doubted only if it is absurd.
    if _unlikeness(survey, across) > _UNLIKE * (2.5 if given else 1) and _unlikeness(survey, other) < _UNLIKE:
        doubt = f"{says}, so the cam would be {_length(across)} across."
        raise request.question(doubt, "units", {name: f"if it is {_length(other)} across"}).refusal()
    return stated


def check_scale(survey: Survey, taken: Unit, bore: Hole | None) -> tuple[float, list[Finding]]:
    """Gives the factor that brings a view to full size, and warnings if the bore leaves doubt."""
    request, findings = survey.request, list[Finding]()
    diameter = bore.diameter * taken.size if bore else 0.0
    ratio, across = diameter / request.body.bore, _across(survey) * taken.size
    by_the_bore = taken.words in map(_WORDS.get, _OTHER_PIXELS)
    if not taken.stated and (by_the_bore or abs(ratio - 1) > _CONFIRMS):
        why = ", at which its bore is the design's" if by_the_bore else ""
        doubt = f"it states no unit, and its numbers are taken for {taken.words}{why}."
        sizes = {name: _across(survey) * survey.sketch.size_of(name) for name in _likely_units(survey)}
        ordered = sorted(sizes, key=lambda name: abs(math.log(sizes[name] / across)))
        answers = {name: f"if the outline is {_length(sizes[name])} across" for name in ordered}
        findings.append(request.question(doubt, "units", answers).warning())
    if bore is None or (bore.is_round and abs(diameter - request.body.bore) < _SAME_BORE):
        return 1.0, findings
    if not bore.is_round or abs(ratio - 1) < _CONFIRMS:
        return 1.0, [*findings, other_bore(request, bore, diameter)]
    found = (
        f"{request.path.name}: its bore is drawn {format_length(diameter)}, where the design has "
        f"{format_length(request.body.bore)}."
    )
    is_a_scale = any(math.isclose(max(ratio, 1 / ratio), each, rel_tol=0.002) for each in _DRAWING_SCALES)
    if (
        is_a_scale
        and not request.options.units
        and _unlikeness(survey, across / ratio) < _unlikeness(survey, across)
    ):
        scale = f"{format_number(ratio, 1)}:1" if ratio > 1 else f"1:{format_number(1 / ratio, 1)}"
        message = f"{found} The view is taken to be at {scale}. If it is at full size, correct disk.bore."
        return 1 / ratio, [*findings, warning(SCALE_IN_DOUBT, message)]
    message = f"{found} It is read as drawn. Correct disk.bore, or save the drawing at full size."
    return 1.0, [*findings, warning(SCALE_IN_DOUBT, message)]
