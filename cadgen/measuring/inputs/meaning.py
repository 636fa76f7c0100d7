"""Tells what a column of readings is: radii, distances from the bore's edge, or a follower's lifts."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cadgen.core.findings import Finding
from cadgen.core.notation import format_bare_length, format_length, quoted
from cadgen.core.units import unit_name
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.rounding_step import rounding_step
from cadgen.measuring.inputs.target import Target
from cadgen.measuring.inputs.unit_checks import agrees, check_stroke, radius_factor
from cadgen.reading.cells import Row, unit_in
from cadgen.reading.header import MILLIMETRES, Header, words_of
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import unit_of_label

_LIFT = {"lift", "travel", "displacement", "stroke", "s", "hub", "підйом", "переміщення"}
_RADIUS = {"radius", "radii", "r", "rho", "радіус", "радиус"}
_DOWNWARDS = {"drop", "depth", "fall", "down", "tiefe", "глибина", "глубина"}


@dataclass(frozen=True)
class ReadingColumn:
    """A column of lengths in mm, with what the file says of it."""

    values: Array
    words: frozenset[str]
    unit: str
    unit_stated: bool
    rounding: float

    def scaled(self, factor: float) -> "ReadingColumn":
        return replace(self, values=self.values * factor, rounding=self.rounding * factor)


def column_of(target: Target, header: Header, rows: list[Row], values: Array, name: str) -> ReadingColumn:
    """Describes the last of the wanted columns, which was read in the unit `name`."""
    cells = [row.cell(header.columns[-1]) for row in rows]
    labelled = any(unit_of_label(label) for label in header.labels)
    stated = bool(target.options.units or name != unit_name() or labelled or unit_in(cells[0]))
    words = frozenset(words_of(header.label(-1)))
    return ReadingColumn(values, words, name, stated, rounding_step(cells, values, MILLIMETRES[name]))


def which_sign(path: Path, problem: str) -> Question:
    answers = {"lift": "if the gauge reads more as the cam's radius grows", "drop": "if it reads less"}
    return Question(path, problem, "reading", answers, OPTIONS)


def _lift_questions(target: Target, column: ReadingColumn) -> list[Finding]:
    if target.options.reading:
        return []
    if np.ptp(column.values) and column.values.max() < 0.05 * np.ptp(column.values):
        return [
            which_sign(target.path, "its readings run downwards from 0. They are taken as lifts.").warning()
        ]
    if column.words & _LIFT or not column.words or target.track.spec.knife_edge:
        return []
    problem = (
        "its readings are taken as the travel of the design's follower. If the gauge ran on the wall "
        "itself, add to each the radius at which it was zeroed, and name the column radius."
    )
    return [Question(target.path, problem, "reading", {"lift": "if it read the follower"}, OPTIONS).warning()]


def _meaning(target: Target, column: ReadingColumn) -> str:
    """Tells whether readings are radii, lifts, or distances from the bore's edge."""
    if target.options.reading:
        return target.options.reading
    if downwards := column.words & _DOWNWARDS:
        raise which_sign(target.path, f"its header says {quoted(min(downwards))}.").refusal()
    if column.words & {"bore", "edge"}:
        return "bore-edge"
    if column.words & (_LIFT | _RADIUS):
        return "lift" if column.words & _LIFT else "radius"
    low, high = np.quantile(column.values, [0.02, 0.98])
    middle, stroke = (low + high) / 2, high - low
    # No cam's smallest radius is so small beside its stroke, in any unit.
    if low < stroke / 3:
        return "lift"
    as_radius = abs(middle - target.radius) < target.bore_radius / 2 + 2
    if as_radius and agrees(middle, target.radius):
        return "radius"
    sizes = [1.0] if column.unit_stated else [each / MILLIMETRES[column.unit] for each in (1, 25.4)]
    if any(size != 1 and agrees(middle * size, target.radius) for size in sizes) and not agrees(
        stroke, target.track.stroke
    ):
        return "radius"
    problem = (
        f"it does not say what its readings of {format_bare_length(low)} to {format_length(high)} are, and "
        f"the design's wall has a radius of about {format_length(target.radius, 0)}."
    )
    answers = {
        "radius": "if they are from the axis to the wall",
        "bore-edge": "if they are from the bore's edge to the wall",
        "lift": "if a gauge on the follower read them",
    }
    if not target.can_hold(low) and low > target.bore_radius:
        return "radius"  # They are in another unit, which is asked for next.
    raise Question(target.path, problem, "reading", answers, OPTIONS).refusal()


def readings_of(target: Target, column: ReadingColumn) -> tuple[bool, ReadingColumn, list[Finding]]:
    """Gives whether the readings are lifts, and the lifts or else the radii."""
    meaning = _meaning(target, column)
    if meaning in ("lift", "drop"):
        findings = check_stroke(target, float(np.ptp(column.values)), column.unit, column.unit_stated)
        lifts = column if meaning == "lift" else replace(column, values=column.values.max() - column.values)
        return True, lifts, [*findings, *_lift_questions(target, column)]
    if meaning == "bore-edge":
        column = replace(column, values=column.values + target.bore_radius, unit_stated=True)
    factor, unit_findings = radius_factor(
        target, float(np.median(column.values)), column.unit, column.unit_stated
    )
    return False, column.scaled(factor), unit_findings
