"""Reads a column of angles whose file states another unit than degrees: per cent, turns, gon or time."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.findings import Finding, note
from cadgen.core.notation import format_number, quoted
from cadgen.reading.cells import AS_A_PERCENTAGE, Grid, Row, unit_in
from cadgen.reading.codes import UNITS_TAKEN
from cadgen.reading.header import Header
from cadgen.reading.non_length_units import non_length_unit, says_degrees, unit_in_a_note
from cadgen.reading.questions import Question
from cadgen.reading.text_notes import all_notes

_PER_TURN = {
    "per cent": 100.0,
    "turns": 1.0,
    "gon": 400.0,
    "radians": math.tau,
    "milliradians": 1000 * math.tau,
    "minutes of arc": 21_600.0,
    "seconds of arc": 1_296_000.0,
}
"""This gives how many of each unit make one turn."""
_NOT_DEGREES = {*_PER_TURN, "time", "counts", "a sensor's signal"}
_ANGLE = r"angles?|theta|phi|winkel|кут|угол"
_SUBJECTS = ("turn", "cycle", "revolution", "step")
"""A header that ends in one of these, as "Cam turn" does, may name what is measured and not its unit."""
ROWS_SHORT = 2.5
"""Rows still cover a turn if they stop this many row spacings short of it. A table with no closing row stops
one short, and it may also lack one more row.
"""
ROWS_OVER = 1.5
"""Rows still cover just one turn if they pass it by this many row spacings, which allows one extra row."""
_MIN_ANGLES = 3
"""Fewer different angles than this do not show how much of a turn they cover."""


class _StatedAngleUnit(NamedTuple):
    """Holds a unit of angle that a file states, and words that say where it does so."""

    name: str
    where: str
    is_certain: bool
    """This is true if that place surely speaks of the column of angles."""


def row_spacing(angles: Sequence[float] | np.ndarray) -> float:
    """Returns the median distance from one row's angle to the next."""
    return float(np.median(np.abs(np.diff(angles))))


def covers(angles: Sequence[float] | np.ndarray, whole: float) -> bool:
    """Tells whether the angles span `whole`, with a closing row or without one."""
    spacing = row_spacing(angles)
    return bool(whole - ROWS_SHORT * spacing <= np.ptp(angles) <= whole + ROWS_OVER * spacing)


def _stated(grid: Grid, header: Header, rows: Sequence[Row]) -> _StatedAngleUnit | None:
    """Finds a unit other than degrees in the header, in a workbook's number format, or in the file's text."""
    label, column = header.label(0), header.columns[0]
    if says_degrees(label) or unit_in(rows[0].cell(column)) or re.search(r"(?i)\brad(ians?)?\b|_rad", label):
        return None
    name = non_length_unit(label)
    # A column that is only headed "step" may number dwells, which the table's own reader decides.
    if name in _NOT_DEGREES and (name != "counts" or re.search(_ANGLE, label.lower())):
        return _StatedAngleUnit(name, f"the header {quoted(label)}", not label.lower().endswith(_SUBJECTS))
    shown = rows[len(rows) // 2].formats.get(column, "")
    if (name := non_length_unit(f"({shown})")) in _NOT_DEGREES:
        unit = "turns" if shown == AS_A_PERCENTAGE else name
        return _StatedAngleUnit(unit, f"the number format of column {column + 1}", is_certain=True)
    for text_note in all_notes(grid, rows[0].line):
        if (name := unit_in_a_note(text_note.text, _ANGLE)) in _NOT_DEGREES - {"counts"}:
            return _StatedAngleUnit(name, text_note.where, is_certain=False)
    return None


def in_degrees(
    grid: Grid, header: Header, rows: Sequence[Row], angles: list[float]
) -> tuple[list[float], list[Finding]]:
    """Returns the angles in degrees, and the findings on their unit.

    A stated unit is converted if the rows make one turn in it. Otherwise the user is asked how much of the
    column makes a turn, and the angles stay as they are.
    """
    if header.per_turn or len(set(angles)) < _MIN_ANGLES or (stated := _stated(grid, header, rows)) is None:
        return angles, []
    name, where, is_certain = stated
    whole, as_degrees = _PER_TURN.get(name), covers(angles, 360) or covers(angles, 720)
    if whole and covers(angles, whole) and not as_degrees:
        message = (
            f"{grid.path.name}: its angles are read as {format_number(whole)} to a turn, as {where} says."
        )
        return [angle * 360 / whole for angle in angles], [
            note(UNITS_TAKEN, message, place=grid.purpose.file_place())
        ]
    if as_degrees and not is_certain and name == "turns":
        return angles, []
    span = round(float(np.ptp(angles)) + row_spacing(angles), 6)
    answers = {whole: f"if they are {name}"} if whole else {span: "if the rows cover one whole turn"}
    answers[360.0] = "if they are the cam's degrees"
    problem = (
        f"its angles run from {format_number(angles[0])} to {format_number(angles[-1])}, but {where} gives "
        f"{name}."
    )
    question = Question(grid.path, problem, "per_turn", answers, grid.purpose.key)
    if is_certain and not as_degrees:
        raise question.refusal()
    return angles, [question.warning()]
