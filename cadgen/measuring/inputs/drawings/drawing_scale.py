"""Finds the size of a drawing's unit, with the design's bore and size as checks."""

import math
from typing import NamedTuple

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_length, format_number
from cadgen.core.units import unit_name
from cadgen.measuring.codes import SCALE_IN_DOUBT
from cadgen.measuring.inputs.drawings.alignment import bore_differs
from cadgen.measuring.inputs.drawings.axis_selection import BORE_SIZE_TOLERANCE
from cadgen.measuring.inputs.drawings.hole_recognition import DrawnHole
from cadgen.measuring.inputs.drawings.loop_classification import ClassifiedLoops
from cadgen.measuring.inputs.measurements import BORE_PLACE

_WORDS = {
    "mm": "mm",
    "in": "inches",
    "cm": "centimetres",
    "px": "pixels at 96 to the inch",
    "pt": "points at 72 to the inch",
    "px90": "pixels at 90 to the inch",
}
_OTHER_PIXELS = ("pt", "px90")
"""Illustrator writes the first of these, and Inkscape before 0.92 the second. Only a bore can suggest them,
and it is no proof: one of 15 mm at 96 to the inch is one of 16 mm at 90."""
_SAME_BORE = 0.05
"""Bores that differ by less than this, in mm, differ only by their fit."""
_CONFIRMS = 0.03
"""A hole within this fraction of the design's bore confirms a unit."""
_MAX_SIZE_FACTOR = 8
"""A cam this many times larger or smaller than the design's is in another unit."""
_DRAWING_SCALES = (2, 2.5, 4, 5, 10)
"""These are the scales of ISO 5455 and GOST 2.302, which enlarge or reduce."""
_SCALE_TOLERANCE = 0.002
"""A bore must match such a scale within this fraction, so that a bore of another size is not taken for
one."""
_MAX_GIVEN_SIZE_FACTOR = 2.5 * _MAX_SIZE_FACTOR
"""A unit that the user gives is only questioned past this factor, which still catches inches taken for mm."""


class DrawingUnit(NamedTuple):
    """Holds the unit in which a drawing is read: the words for it, and its size in mm."""

    words: str
    mm: float
    stated: bool
    """It is true if the user or the file states the unit."""
    is_other_pixel: bool = False
    """It is true if the unit is one of `_OTHER_PIXELS`, which only the bore suggests."""


def _likely_units(drawing: ClassifiedLoops) -> list[str]:
    """Returns the values of `--units` that such a file usually has, the likeliest first."""
    if drawing.file.pixel:
        return ["px", "mm", "in", *_OTHER_PIXELS]
    return list(dict.fromkeys([unit_name(), "mm", "in"]))


def _size_factor(drawing: ClassifiedLoops, across: float) -> float:
    """Returns how many times larger or smaller than the design's cam an outline is, from its size in mm."""
    track = drawing.request.track
    ratio = across / (2 * (track.min_waypoint_radius + track.stroke / 2))
    return max(ratio, 1 / ratio)


def _has_the_bore(drawing: ClassifiedLoops, size: float, within: float) -> bool:
    """Tells whether a wall holds a hole of the design's size, `within` a fraction, if the unit is `size`
    mm."""
    return any(
        abs(hole.diameter * size / drawing.request.body.bore - 1) < within
        and any(wall.contains(hole.loop) for wall in drawing.walls)
        for hole in drawing.holes
    )


def _extent(drawing: ClassifiedLoops) -> float:
    """Returns the size of the largest wall, in the file's unit."""
    return drawing.walls[0].extent


def _best_unit(drawing: ClassifiedLoops, names: list[str]) -> str:
    """Returns the unit that brings the cam nearest to the design's size. One that the bore confirms wins."""

    def size_factor(name: str) -> float:
        return _size_factor(drawing, _extent(drawing) * drawing.file.mm_per_unit_for(name))

    confirmed = [
        name
        for name in names
        if size_factor(name) < _MAX_SIZE_FACTOR
        and _has_the_bore(drawing, drawing.file.mm_per_unit_for(name), _CONFIRMS)
    ]
    return min(confirmed or [name for name in names if name not in _OTHER_PIXELS], key=size_factor)


def _format_size(mm: float) -> str:
    """Formats a size that a wrong unit may have made very large or very small."""
    return f"{mm / 1000:,.0f} m" if mm >= 10_000 else format_length(mm, 1 if mm > 5 else 4)


def find_unit(drawing: ClassifiedLoops) -> DrawingUnit:
    """Returns the stated unit, or else the likeliest. A unit that gives the cam an absurd size is refused."""
    request, file = drawing.request, drawing.file
    if given := request.options.units:
        stated, source = (
            DrawingUnit(_WORDS.get(given, given), file.mm_per_unit_for(given), True),
            f"--units is {given}",
        )
    elif file.declared_unit:
        stated, source = DrawingUnit(*file.declared_unit, True), f"it declares {file.declared_unit[0]}"
    else:
        name = _best_unit(drawing, _likely_units(drawing))
        return DrawingUnit(
            _WORDS[name], file.mm_per_unit_for(name), stated=False, is_other_pixel=name in _OTHER_PIXELS
        )
    if _has_the_bore(drawing, stated.mm, BORE_SIZE_TOLERANCE):
        return stated
    name = _best_unit(drawing, [*_likely_units(drawing), "cm"])
    across, other = _extent(drawing) * stated.mm, _extent(drawing) * file.mm_per_unit_for(name)
    max_factor = _MAX_GIVEN_SIZE_FACTOR if given else _MAX_SIZE_FACTOR
    if _size_factor(drawing, across) > max_factor and _size_factor(drawing, other) < _MAX_SIZE_FACTOR:
        problem = f"{source}, so the cam would be {_format_size(across)} across."
        raise request.question(problem, "units", {name: f"if it is {_format_size(other)} across"}).refusal()
    return stated


def check_scale(
    drawing: ClassifiedLoops, taken: DrawingUnit, bore: DrawnHole | None
) -> tuple[float, list[Finding]]:
    """Returns the factor that brings a view to full size, and warnings if the bore does not confirm the
    scale."""
    request, findings = drawing.request, list[Finding]()
    diameter = bore.diameter * taken.mm if bore else 0.0
    ratio, across = diameter / request.body.bore, _extent(drawing) * taken.mm
    if not taken.stated and (taken.is_other_pixel or abs(ratio - 1) > _CONFIRMS):
        why = ", at which its bore is the design's" if taken.is_other_pixel else ""
        problem = f"it states no unit, and its numbers are taken for {taken.words}{why}."
        sizes = {
            name: _extent(drawing) * drawing.file.mm_per_unit_for(name) for name in _likely_units(drawing)
        }
        ordered = sorted(sizes, key=lambda name: abs(math.log(sizes[name] / across)))
        answers = {name: f"if the outline is {_format_size(sizes[name])} across" for name in ordered}
        findings.append(request.question(problem, "units", answers).warning())
    if bore is None or (bore.is_round and abs(diameter - request.body.bore) < _SAME_BORE):
        return 1.0, findings
    if not bore.is_round or abs(ratio - 1) < _CONFIRMS:
        return 1.0, [*findings, bore_differs(request, bore, diameter)]
    mismatch = (
        f"{request.path.name}: its bore is drawn {format_length(diameter)}, but the design has "
        f"{format_length(request.body.bore)}."
    )
    is_a_scale = any(
        math.isclose(max(ratio, 1 / ratio), preferred, rel_tol=_SCALE_TOLERANCE)
        for preferred in _DRAWING_SCALES
    )
    if (
        is_a_scale
        and not request.options.units
        and _size_factor(drawing, across / ratio) < _size_factor(drawing, across)
    ):
        scale = f"{format_number(ratio, 1)}:1" if ratio > 1 else f"1:{format_number(1 / ratio, 1)}"
        message = f"{mismatch} The view is taken to be at {scale}. If it is at full size, correct disk.bore."
        return 1 / ratio, [*findings, warning(SCALE_IN_DOUBT, message, place=BORE_PLACE)]
    message = f"{mismatch} It is read as drawn. Correct disk.bore, or save the drawing at full size."
    return 1.0, [*findings, warning(SCALE_IN_DOUBT, message, place=BORE_PLACE)]
