"""Reads a filled-in caliper worksheet: a row for each step, and a column for each kind of reading."""

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.notation import quoted
from cadgen.measuring.inputs.measured import Measured
from cadgen.measuring.inputs.precision import rounding_of
from cadgen.measuring.inputs.target import Target
from cadgen.reading.cells import Grid, Row, number_in, unit_in
from cadgen.reading.fields import MAX_STEPS
from cadgen.reading.header import Header, length_unit, words_of


def _kind_of(label: str, target: Target) -> str | None:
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
    """Gives each row's step, counted from 0."""
    if column is None:
        return list(range(len(rows)))
    steps: list[int] = []
    for row in rows:
        number = number_in(row.cell(column))
        if number is None or not number.is_integer() or not 1 <= number <= MAX_STEPS:
            raise grid.refuse(row, f"{quoted(row.cell(column))} is no step's number. Number them from 1.")
        if number - 1 in steps:
            raise grid.refuse(row, f"step {number:.0f} has a row already. Keep one row for each step.")
        steps.append(int(number) - 1)
    return steps


def _reading(grid: Grid, row: Row, column: int, unit: str) -> float:
    cell = row.cell(column)
    if cell.lower() in ("", "-", "–", "—", "x", "n/a", "keyway"):
        return np.nan
    if (value := number_in(cell)) is None or value <= 0 or unit_in(cell) not in (None, "", unit):
        raise grid.refuse(
            row,
            f"in column {column + 1}, {quoted(cell)} is not a length in {unit}. Correct it, or leave it "
            "empty.",
        )
    return value


def read_worksheet(grid: Grid, target: Target) -> Measured | None:
    """Gives the readings, or None if no header names a caliper's readings."""
    named = ([_kind_of(cell, target) for cell in row.cells] for row in grid.rows[:20])
    headers = (
        (index, kinds)
        for index, kinds in enumerate(named)
        if len(kinds) > 1 and {"inner", "outer", "rim"} & set(kinds) and not grid.rows[index].numbers
    )
    index, kinds = next(headers, (0, []))
    if not kinds:
        return None
    head = grid.rows[index]
    if "step" not in kinds and any({"angle", "deg"} & set(words_of(cell)) for cell in head.cells):
        return None
    rows = [row for row in grid.rows[index + 1 :] if row.numbers]
    if wide := next((row for row in rows if max(row.numbers) >= len(head.cells)), None):
        raise grid.refuse(
            wide, 'has more numbers than the header has names. With decimal commas, put ";" between cells.'
        )
    steps = _steps(grid, rows, kinds.index("step") if "step" in kinds else None)
    columns = [k for k, kind in enumerate(kinds) if kind not in (None, "step")]
    header = Header(index + 1, columns, head.cells)
    units = [length_unit(grid, target.options, header, [column, *columns]) for column in columns]
    table = np.full((max(steps, default=-1) + 1, len(kinds)), np.nan)
    for step, row in zip(steps, rows, strict=True):
        table[step, columns] = [
            _reading(grid, row, k, unit) for k, (unit, _) in zip(columns, units, strict=True)
        ]
    if np.isnan(table[:, [k for k in columns if kinds[k] != "width"]]).all():
        raise InputError(f"{grid.path}: the worksheet has no readings yet. Fill in its empty columns.")
    table[:, columns] *= [size for _, size in units]
    readings = {
        str(kind): table[:, [k for k in columns if kinds[k] == kind]] for kind in {kinds[k] for k in columns}
    }
    values = table[:, columns][~np.isnan(table[:, columns])]
    rounding = rounding_of([row.cell(k) for row in rows for k in columns], values, units[0][1])
    return Measured("dwells", values, rounding=rounding, reading="worksheet", worksheet=readings)
