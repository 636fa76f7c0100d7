"""Reads a column of angles whose file states another unit than degrees: per cent, turns, gon or time."""

import math
import re
from collections.abc import Sequence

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
_NOT_DEGREES = {*_PER_TURN, "time", "counts", "a sensor's signal"}
_ANGLE = r"angles?|theta|phi|winkel|кут|угол"
_SUBJECTS = ("turn", "cycle", "revolution", "step")
"""A header that ends in one of these, as "Cam turn" does, may name what is measured and not its unit."""


def covers(angles: Sequence[float] | np.ndarray, whole: float) -> bool:
    """Tell whether rows span `whole`, with a closing row or without one."""
    pitch = float(np.median(np.abs(np.diff(angles))))
    return bool(whole - 2.5 * pitch <= np.ptp(angles) <= whole + 1.5 * pitch)


def _stated(grid: Grid, header: Header, rows: Sequence[Row]) -> tuple[str, str, bool] | None:
    """Give the unit, the place that states it, and whether that place is sure to mean the column."""
    label, column = header.label(0), header.columns[0]
    if says_degrees(label) or unit_in(rows[0].cell(column)) or re.search(r"(?i)\brad(ians?)?\b|_rad", label):
        return None
    name = non_length_unit(label)
    # A column that is only headed "step" may number dwells, which the table's own reader decides.
    if name in _NOT_DEGREES and (name != "counts" or re.search(_ANGLE, label.lower())):
        return name, f"the header {quoted(label)}", not label.lower().endswith(_SUBJECTS)
    shown = rows[len(rows) // 2].formats.get(column, "")
    if (name := non_length_unit(f"({shown})")) in _NOT_DEGREES:
        unit = "turns" if shown == AS_A_PERCENTAGE else name
        return unit, f"the number format of column {column + 1}", True
    for each in all_notes(grid, rows[0].line):
        if (name := unit_in_a_note(each.text, _ANGLE)) in _NOT_DEGREES - {"counts"}:
            return name, each.where, False
    return None


def in_degrees(
    grid: Grid, header: Header, rows: Sequence[Row], angles: list[float]
) -> tuple[list[float], list[Finding]]:
    """Obey a stated unit of which the rows make one turn. Otherwise ask how much of it makes a turn."""
    if header.per_turn or len(set(angles)) < 3 or (stated := _stated(grid, header, rows)) is None:
        return angles, []
    name, where, is_certain = stated
    whole, as_degrees = _PER_TURN.get(name), covers(angles, 360) or covers(angles, 720)
    if whole and covers(angles, whole) and not as_degrees:
        message = (
            f"{grid.path.name}: its angles are read as {format_number(whole)} to a turn, as {where} says."
        )
        return [angle * 360 / whole for angle in angles], [note(UNITS_TAKEN, message)]
    if as_degrees and not is_certain and name == "turns":
        return angles, []
    span = round(float(np.ptp(angles) + np.median(np.abs(np.diff(angles)))), 6)
    answers = {whole: f"if they are {name}"} if whole else {span: "if the rows cover one whole turn"}
    answers[360.0] = "if they are the cam's degrees"
    doubt = (
        f"its angles run from {format_number(angles[0])} to {format_number(angles[-1])}, but {where} gives "
        f"{name}."
    )
    question = Question(grid.path, doubt, "per_turn", answers, grid.purpose.key)
    if is_certain and not as_degrees:
        raise question.refusal()
    return angles, [question.warning()]
