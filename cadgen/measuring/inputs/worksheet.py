"""Reads a filled-in caliper worksheet: a row for each step, and a column for each kind of reading."""

from dataclasses import replace

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.measurements import Measurements
from cadgen.measuring.inputs.rounding_step import rounding_step
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.reading.cells import Grid, Row, number_in, unit_in
from cadgen.reading.field_types import MAX_STEPS
from cadgen.reading.header import Header, length_unit
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import MILLIMETRES, words_of

_HEADER_ROWS = 20
"""The header is among so many first rows."""
_MIN_SIZE_RATIO, _MAX_SIZE_RATIO = 0.15, 6
"""Readings outside these multiples of the design's are nearer to it in the other unit, mm or inches."""
_MIN_DRAWN = 1.0
"""The design's distance from the bore to the wall counts as at least this, in mm, so that it can divide."""
_LETTERS: dict[tuple[str, ...], str] = {("a",): "inner", ("b",): "width", ("c",): "rim"}
"""Beside a column of steps, the worksheet's three letters are enough to name a groove's readings."""
_NO_READING = ("", "-", "–", "—", "x", "n/a", "keyway")
"""A cell with one of these was left out on purpose."""


def _kind_of(label: str, target: TableRequest) -> str | None:
    """Tells what a column holds: "inner" or "outer" from the bore's edge, "rim", "width" or "step"."""
    words = set(words_of(label))
    if words & {"bore", "hole"} and words & {"to", "edge", "wall"}:
        return "outer" if "outer" in words or (target.side > 0 and "inner" not in words) else "inner"
    if {"rim", "wall"} <= words:
        return "rim"
    if "width" in words:
        return "width"
    return "step" if words & {"step", "dwell", "no", "number"} and not words & {"angle", "deg"} else None


def _steps(grid: Grid, rows: list[Row], column: int | None) -> list[int]:
    """Returns each row's step, counted from 0."""
    if column is None:
        return list(range(len(rows)))
    steps: list[int] = []
    for row in rows:
        number = number_in(row.cell(column))
        if number is None or not number.is_integer() or not 1 <= number <= MAX_STEPS:
            raise grid.refuse(
                row, f"{quoted(row.cell(column))} is not a step's number. Number the steps from 1."
            )
        if number - 1 in steps:
            raise grid.refuse(row, f"step {number:.0f} has a row already. Keep one row for each step.")
        steps.append(int(number) - 1)
    return steps


def _reading(grid: Grid, row: Row, column: int, mm_per_unit: float) -> float:
    """Returns a cell's length in mm, or NaN. A unit in the cell overrides that of its column."""
    cell = row.cell(column)
    if cell.lower() in _NO_READING:
        return np.nan
    if (value := number_in(cell)) is None or value <= 0 or (unit_in(cell) or "mm") not in MILLIMETRES:
        raise grid.refuse(
            row, f"in column {column + 1}, {quoted(cell)} is not a length. Correct it, or leave it empty."
        )
    return value * MILLIMETRES.get(unit_in(cell) or "", mm_per_unit)


def _check_unit(target: TableRequest, readings: dict[str, Array], unit: str) -> None:
    """Asks for the unit if the readings are far from the design's sizes.

    The header is cadgen's own, so it does not show which unit the caliper was set to.
    """
    from_the_bore = [values for kind, values in readings.items() if kind in ("inner", "outer")]
    if target.options.units or not from_the_bore or np.isnan(read := np.hstack(from_the_bore)).all():
        return
    length, drawn = float(np.nanmedian(read)), max(target.radius - target.bore_radius, _MIN_DRAWN)
    if not _MIN_SIZE_RATIO < length / drawn < _MAX_SIZE_RATIO:
        other = "in" if length < drawn else "mm"
        problem = (
            f"its readings from the bore are about {format_length(length)}, but the design has about "
            f"{format_length(drawn, 0)}."
        )
        answers = {other: "if the caliper was set to that", unit: "if the readings are right"}
        raise Question(target.path, problem, "units", answers, OPTIONS).refusal()


def _find_header(grid: Grid, target: TableRequest) -> tuple[int, list[str | None]] | None:
    """Returns the index of the row that names a caliper's readings, and the kind of each of its columns."""
    for index, row in enumerate(grid.rows[:_HEADER_ROWS]):
        kinds = [_kind_of(cell, target) for cell in row.cells]
        letters = [tuple(words_of(cell))[:1] for cell in row.cells]
        if "step" in kinds and _LETTERS.keys() <= set(letters) and not target.track.is_plate:
            kinds = [kind or _LETTERS.get(letter) for kind, letter in zip(kinds, letters, strict=True)]
        if len(kinds) > 1 and {"inner", "outer", "rim"} & set(kinds) and not row.numbers:
            return index, kinds
    return None


def _marked_angles(head: Row, rows: list[Row], steps: list[int]) -> dict[int, float]:
    """Returns the angle at which the worksheet told the user to measure each step, where it has one."""
    column = next((k for k, cell in enumerate(head.cells) if "deg" in words_of(cell)), None)
    if column is None:
        return {}
    angles = {step: number_in(row.cell(column)) for step, row in zip(steps, rows, strict=True)}
    return {step: angle for step, angle in angles.items() if angle is not None}


def read_worksheet(grid: Grid, target: TableRequest) -> Measurements | None:
    """Returns the readings, or None if no header names a caliper's readings."""
    if (header_row := _find_header(grid, target)) is None:
        return None
    index, kinds = header_row
    head = grid.rows[index]
    if "step" not in kinds and any({"angle", "deg"} & set(words_of(cell)) for cell in head.cells):
        return None
    if target.options.clockwise:
        raise InputError(
            f"{target.path}: a caliper's readings go by the numbers of their steps, and not by angles. "
            "Number the rows in the direction in which the steps run, and leave out --clockwise."
        )
    rows = [row for row in grid.rows[index + 1 :] if row.numbers]
    if wide := next((row for row in rows if max(row.numbers) >= len(head.cells)), None):
        raise grid.refuse(
            wide, 'has more numbers than the header has names. With decimal commas, put ";" between cells.'
        )
    steps = _steps(grid, rows, kinds.index("step") if "step" in kinds else None)
    columns = [k for k, kind in enumerate(kinds) if kind not in (None, "step")]
    header, titles = Header(index + 1, columns, head.cells), replace(grid, rows=grid.rows[: index + 1])
    units = [
        target.options.units or length_unit(titles, target.options, header, [column, *columns])[0]
        for column in columns
    ]
    table = np.full((max(steps, default=-1) + 1, len(kinds)), np.nan)
    for step, row in zip(steps, rows, strict=True):
        table[step, columns] = [
            _reading(grid, row, k, MILLIMETRES[unit]) for k, unit in zip(columns, units, strict=True)
        ]
    if np.isnan(table[:, [k for k in columns if kinds[k] != "width"]]).all():
        raise InputError(
            f"{grid.path}: the worksheet has no readings yet from the bore or the rim. Fill those in."
        )
    readings = {
        str(kind): table[:, [k for k in columns if kinds[k] == kind]] for kind in {kinds[k] for k in columns}
    }
    _check_unit(target, readings, units[0])
    values = table[:, columns][~np.isnan(table[:, columns])]
    rounding = rounding_step(
        [row.cell(k) for row in rows for k in columns],
        values,
        MILLIMETRES[unit_in(rows[0].cell(columns[0])) or units[0]],
    )
    findings = [question.warning() for question in titles.unit_questions[:1]]
    return Measurements(
        "dwells",
        values,
        findings,
        rounding_step=rounding,
        reading="worksheet",
        worksheet=readings,
        marked_angles=_marked_angles(head, rows, steps),
    )
