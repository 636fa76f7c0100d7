"""Tells what a column of readings is: radii, distances from the bore's edge, or a follower's lifts."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from cadgen.core.findings import Finding
from cadgen.core.notation import format_bare_length, format_length, quoted
from cadgen.core.units import INCH, unit_name
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.rounding_step import rounding_step
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.measuring.inputs.unit_checks import agrees, check_stroke, radius_factor
from cadgen.reading.cells import Row, unit_in
from cadgen.reading.header import Header
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import MILLIMETRES, unit_of_label, words_of

_LIFT = {"lift", "travel", "displacement", "stroke", "s", "hub", "підйом", "переміщення"}
_RADIUS = {"radius", "radii", "r", "rho", "радіус", "радиус"}
_DOWNWARDS = {"drop", "depth", "fall", "down", "tiefe", "глибина", "глубина"}
_NEAR_ZERO = 0.05
"""Readings whose maximum is under this fraction of their range start at about 0, and run downwards."""
_RANGE_QUANTILES = (0.02, 0.98)
"""The range of the readings is taken between these quantiles, so that outliers do not widen it."""
_MAX_STROKE_TO_RADIUS = 3
"""No cam has a stroke of more than so many times its minimum radius, in any unit."""
_RADIUS_MARGIN = 2
"""Radii may differ from the design's by half of the bore's radius and so many mm, as a ball's centres do."""
_Meaning = Literal["radius", "tip", "bore-edge", "lift", "drop"]
"""These are the values of `--reading`."""


@dataclass(frozen=True)
class ReadingColumn:
    """Holds a column of lengths in mm, with what the file says of it."""

    values: Array
    words: frozenset[str]
    """These are the words of its heading."""
    unit: str
    unit_stated: bool
    rounding: float
    """The readings are rounded to this step, in mm."""

    def scaled(self, factor: float) -> "ReadingColumn":
        return replace(self, values=self.values * factor, rounding=self.rounding * factor)


def column_of(
    target: TableRequest, header: Header, rows: list[Row], values: Array, unit: str
) -> ReadingColumn:
    """Describes the last of the wanted columns, which was read in `unit`."""
    cells = [row.cell(header.columns[-1]) for row in rows]
    labelled = any(unit_of_label(label) for label in header.labels)
    stated = bool(target.options.units or unit != unit_name() or labelled or unit_in(cells[0]))
    words = frozenset(words_of(header.label(-1)))
    return ReadingColumn(values, words, unit, stated, rounding_step(cells, values, MILLIMETRES[unit]))


def which_sign(path: Path, problem: str) -> Question:
    """Asks whether lifts count upwards or downwards."""
    answers = {"lift": "if the gauge reads more as the cam's radius grows", "drop": "if it reads less"}
    return Question(path, problem, "reading", answers, OPTIONS)


def _lift_questions(target: TableRequest, column: ReadingColumn) -> list[Finding]:
    """Asks about lifts that may count downwards, or that may not be the follower's."""
    if target.options.reading:
        return []
    if np.ptp(column.values) and column.values.max() < _NEAR_ZERO * np.ptp(column.values):
        return [
            which_sign(target.path, "its readings run downwards from 0. They are taken as lifts.").warning()
        ]
    if column.words & _LIFT or not column.words or target.track.spec.knife_edge:
        return []
    problem = (
        "its readings are taken as the travel of the design's follower. If the gauge touched the wall "
        "itself, add the radius at which it was zeroed to each reading, and name the column radius."
    )
    return [Question(target.path, problem, "reading", {"lift": "if it read the follower"}, OPTIONS).warning()]


def _meaning(target: TableRequest, column: ReadingColumn) -> _Meaning:
    """Tells whether readings are radii, lifts, or distances from the bore's edge."""
    if target.options.reading:
        return target.options.reading
    if downwards := column.words & _DOWNWARDS:
        raise which_sign(
            target.path, f"its header says {quoted(min(downwards))}, so the readings may count downwards."
        ).refusal()
    if column.words & {"bore", "edge"}:
        return "bore-edge"
    if column.words & (_LIFT | _RADIUS):
        return "lift" if column.words & _LIFT else "radius"
    low, high = np.quantile(column.values, _RANGE_QUANTILES)
    middle, stroke = (low + high) / 2, high - low
    if low < stroke / _MAX_STROKE_TO_RADIUS:
        return "lift"
    as_radius = abs(middle - target.radius) < target.bore_radius / 2 + _RADIUS_MARGIN
    if as_radius and agrees(middle, target.radius):
        return "radius"
    if not column.unit_stated and not agrees(stroke, target.track.stroke):
        # They may be radii in the other one of mm and inches.
        factors = (mm_per_unit / MILLIMETRES[column.unit] for mm_per_unit in (1, INCH))
        if any(factor != 1 and agrees(middle * factor, target.radius) for factor in factors):
            return "radius"
    problem = (
        f"it does not say what its readings of {format_bare_length(low)} to {format_length(high)} are. The "
        f"design's wall has a radius of about {format_length(target.radius, 0)}."
    )
    answers = {
        "radius": "if they are from the axis to the wall",
        "bore-edge": "if they are from the bore's edge to the wall",
        "lift": "if a gauge on the follower read them",
    }
    if not target.can_hold(low) and low > target.bore_radius:
        return "radius"  # They are in another unit, which is asked for next.
    raise Question(target.path, problem, "reading", answers, OPTIONS).refusal()


def readings_of(target: TableRequest, column: ReadingColumn) -> tuple[bool, ReadingColumn, list[Finding]]:
    """Returns whether the readings are lifts, then the lifts or else the radii, and then the findings."""
    meaning = _meaning(target, column)
    if meaning in ("lift", "drop"):
        findings = check_stroke(target, float(np.ptp(column.values)), column.unit, column.unit_stated)
        lifts = column if meaning == "lift" else replace(column, values=column.values.max() - column.values)
        return True, lifts, [*findings, *_lift_questions(target, column)]
    low, high = np.quantile(column.values, _RANGE_QUANTILES)
    if meaning == "radius" and low < _NEAR_ZERO * (high - low):
        problem = (
            "its radii go down to about 0, which no cam's do. If the gauge touched the wall, add the radius "
            "at which you zeroed it to each reading."
        )
        raise Question(
            target.path, problem, "reading", {"lift": "if it read the follower"}, OPTIONS
        ).refusal()
    if meaning == "bore-edge":
        column = replace(column, values=column.values + target.bore_radius, unit_stated=True)
    factor, unit_findings = radius_factor(
        target, float(np.median(column.values)), column.unit, column.unit_stated
    )
    return False, column.scaled(factor), unit_findings
