"""Checks the unit in which a table was read against the size of the part."""

import math
from dataclasses import replace

from cadgen.core.errors import InputError
from cadgen.core.findings import NOWHERE, Finding, note
from cadgen.core.notation import format_length
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.reading.codes import UNITS_TAKEN
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import MILLIMETRES

_UNIT_WORDS = {"mm": "mm", "in": "inches", "cm": "cm", "m": "metres", "thou": "thou", "um": "µm"}
_AGREEMENT_FACTOR = 1.25
"""The design confirms a reading whose size is within this factor of its own."""
_LIKELY_FACTOR = 2.0
"""A unit is offered if it gives a size within this factor of the design's."""
_UNLIKELY_STROKE_FACTOR = 8.0
"""A stroke that differs from the design's by this factor may be in another unit."""
_USUAL_UNITS = ("mm", "in")
"""A file is read in one of these without the user's answer, but in no other unit."""


def _factor_between(size: float, expected: float) -> float:
    """Returns how many times larger one size is than the other. It is infinite unless both are positive."""
    return max(size / expected, expected / size) if size > 0 and expected > 0 else math.inf


def agrees(size: float, expected: float) -> bool:
    """Tells whether a size is near enough to the design's to confirm how it was read."""
    return _factor_between(size, expected) < _AGREEMENT_FACTOR


def _likely_units(size: float, unit: str, expected: float) -> dict[str, float]:
    """Returns the size in mm under each other unit that would bring it near to the design's, the nearest
    first."""
    sizes = {
        name: size * MILLIMETRES[name] / MILLIMETRES[unit] for name in _UNIT_WORDS if name in MILLIMETRES
    }
    factors = {name: _factor_between(sizes[name], expected) for name in sizes}
    likely = [name for name in sizes if name != unit and factors[name] < _LIKELY_FACTOR]
    return {name: sizes[name] for name in sorted(likely, key=lambda name: factors[name])}


def _question(target: TableRequest, problem: str, sizes: dict[str, float]) -> Question:
    """Asks for the unit. `sizes` holds the size in mm that each answer would give."""
    answers = {name: f"if it is {format_length(size, 2)}" for name, size in sizes.items()}
    return Question(target.path, problem, "units", answers, OPTIONS)


def radius_factor(
    target: TableRequest, radius: float, unit: str, stated: bool
) -> tuple[float, list[Finding]]:
    """Returns the factor that corrects radii which were read in `unit`, and of which `radius` is the median.

    A unit that the file or the user has `stated` is never changed.
    """
    possible = target.can_hold(radius)
    if possible and (stated or _factor_between(radius, target.radius) < _LIKELY_FACTOR):
        return 1.0, []
    others = _likely_units(radius, unit, target.radius)
    mismatch = (
        f"its numbers are in {_UNIT_WORDS.get(unit, unit)}, the cam's radius is {format_length(radius, 2)}, "
        f"but the design has about {format_length(target.radius, 0)}."
    )
    if possible:
        if not others:
            return 1.0, []
        return 1.0, [_question(target, f"if {mismatch}", {unit: radius} | others).warning()]
    if stated or not others:
        raise InputError(
            f"{target.path}: if {mismatch} That radius does not lie between its bore and its rim. Check the "
            "file's unit, --units and --columns, and the design's sizes."
        )
    question = _question(target, f"it does not state its unit. If {mismatch}", others)
    usual = next((name for name in others if name in _USUAL_UNITS), None)
    if usual is None:
        raise question.refusal()
    if len(others) == 1 and agrees(others[usual], target.radius):
        message = (
            f"{target.path.name}: it is read in {_UNIT_WORDS[usual]}, the only unit that fits. If {mismatch}"
        )
        return others[usual] / radius, [note(UNITS_TAKEN, message, place=NOWHERE)]
    question = replace(question, problem=f"{question.problem} It is read in {_UNIT_WORDS[usual]}.")
    return others[usual] / radius, [question.warning()]


def check_stroke(target: TableRequest, stroke: float, unit: str, stated: bool) -> list[Finding]:
    """Asks for the unit of lifts whose stroke is very different from the design's.

    A stroke that is larger than the cam's diameter is refused.
    """
    expected = target.track.stroke
    if stated or not _UNLIKELY_STROKE_FACTOR < _factor_between(stroke, expected) < math.inf:
        return []
    others = _likely_units(stroke, unit, expected)
    if not others:
        others = {
            name: stroke * MILLIMETRES[name] / MILLIMETRES[unit] for name in _USUAL_UNITS if name != unit
        }
    problem = (
        f"it does not state its unit. If its numbers are in {_UNIT_WORDS.get(unit, unit)}, the stroke is "
        f"{format_length(stroke)}, but the design has {format_length(expected)}."
    )
    question = _question(target, problem, {unit: stroke} | others)
    if stroke > 2 * target.radius:
        raise question.refusal()
    return [question.warning()]
