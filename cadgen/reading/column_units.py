"""Settles the unit of a table's column, from its header, its cells, its titles and the `units` key."""

from collections.abc import Sequence

from cadgen.core.errors import InputError
from cadgen.core.notation import quoted
from cadgen.core.units import unit
from cadgen.reading.cells import Grid, Row, number_in, unit_in
from cadgen.reading.questions import Question, setting
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.unit_names import (
    ALSO_WORDS,
    LENGTH_UNITS,
    MILLIMETRES,
    StatedUnit,
    unit_of_label,
    words_of,
)

_USUAL_LENGTH = 60
"""A word that may be a unit is taken as one if the column's lengths then stay within this many mm."""
_ABSURD_LENGTH = 1000
"""It is no unit if they would pass this many. Between the two, the user is asked."""


def _which_unit(grid: Grid, doubt: str, other: str) -> InputError:
    answers = {other: "if that is so", unit(): "if not"}
    return Question(grid.path, doubt, "units", answers, grid.purpose.key).refusal()


def _in_cells(grid: Grid, spec: TableSpec, rows: Sequence[Row], column: int) -> StatedUnit | None:
    """Find the unit that follows the column's numbers, in their own cells or in the next ones."""
    units = [unit_in(row.cell(column)) for row in rows]
    if name := next((each for each in units if each in MILLIMETRES), None):
        without = (
            row for row, each in zip(rows, units, strict=True) if not each and number_in(row.cell(column))
        )
        if name != unit() and not spec.units and (row := next(without, None)):
            doubt = f"{grid.noun} {row.line} has no unit, and may be in {name} as other cells are."
            raise Question(grid.path, doubt, "units", {name: "if that is so"}, grid.purpose.key).refusal()
        return StatedUnit(name)
    following = {row.cell(column + 1).lower() for row in rows}
    if len(following) == 1 and (word := following.pop()) in LENGTH_UNITS:
        return StatedUnit(LENGTH_UNITS[word], word not in ALSO_WORDS)
    return None


def _stated(grid: Grid, spec: TableSpec, rows: Sequence[Row], label: str, column: int) -> str | None:
    """Find the unit that the file states for a column. A word that may be no unit is judged by the sizes."""
    rows = [row for row in rows if column in row.numbers]
    found = unit_of_label(label)
    if not (found and found.certain):
        found = _in_cells(grid, spec, rows, column) or found
    if found is None or found.certain:
        return found and found.name
    largest = max((abs(number_in(row.cell(column)) or 0) for row in rows), default=0)
    largest *= MILLIMETRES[found.name]
    if spec.units or largest > _ABSURD_LENGTH or found.name == unit():
        return None
    if largest <= _USUAL_LENGTH:
        return found.name
    where = f"the header {quoted(label)}" if unit_of_label(label) else f"column {column + 2}"
    raise _which_unit(grid, f"{where} may mean that the table is in {found.name}.", found.name)


def _check_titles(grid: Grid, titles: Sequence[Row], labels: Sequence[str]) -> None:
    """Ask about a unit that the file names elsewhere than in the wanted columns."""
    for row in titles:
        text = " ".join(row.cells)
        named = [LENGTH_UNITS[word] for word in words_of(text) if word in LENGTH_UNITS.keys() - ALSO_WORDS]
        is_header = words_of(text) == words_of(" ".join(labels))
        if not is_header and (found := unit_of_label(text)) and found.certain:
            named.insert(0, found.name)
        if other := next((name for name in named if name != unit()), None):
            raise _which_unit(grid, f"{grid.noun} {row.line} may mean that the table is in {other}.", other)


def column_unit(grid: Grid, spec: TableSpec, start: int, labels: Sequence[str], columns: list[int]) -> str:
    """Name the unit of the first of `columns`. `start` is the index of the first row under the header."""
    units = (_stated(grid, spec, grid.rows[start:], labels[k] if k < len(labels) else "", k) for k in columns)
    stated = next(filter(None, units), None)
    if spec.units and stated not in (None, spec.units) and spec.units != "0.1mm":
        given = setting(grid.purpose.key, "units", spec.units)
        doubt = f"the file says {stated}, which contradicts {given}."
        answers = {stated: "if the file is right; otherwise correct the file"}
        raise Question(grid.path, doubt, "units", answers, grid.purpose.key).refusal()
    if not (spec.units or stated):
        _check_titles(grid, grid.rows[:start], labels)
    return spec.units or stated or unit()
