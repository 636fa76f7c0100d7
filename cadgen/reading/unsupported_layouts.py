"""Recognises a table that does not run down two columns: one in rows, or one in blocks side by side."""

from collections.abc import Sequence

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, warning
from cadgen.reading.cells import Grid, Row, number_in
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.unit_names import LENGTH_UNITS, words_of

_MAX_ROWS = 6
"""A table that runs across the page has a row for each quantity, and so no more than this."""
_MIN_ACROSS = 4
"""A row with fewer numbers is an ordinary one, such as a count with x and y."""
_MIN_ACROSS_UNNAMED = 10
"""Without names, a row must hold more numbers than the nine of a probe's log."""
_SAME_STRIDE = 0.01
"""Row spacings that differ by less than this part differ only by rounding."""
_MAX_FILE_ROWS = 200
"""A file with more rows than this, titles included, runs down the page."""


def refuse_rows_for_columns(grid: Grid, spec: TableSpec) -> None:
    """Refuses a table that has its angles, or its x, along one row and its values along another."""
    if len(grid.rows) > _MAX_FILE_ROWS:
        return
    rows = [row for row in grid.rows if len(row.numbers) >= 2]
    across = min((len(row.numbers) for row in rows), default=0)
    if len(rows) < 2 or across < _MIN_ACROSS:
        return
    names = [
        [word for word in words_of(" ".join(row.cells[: row.numbers[0]])) if word not in LENGTH_UNITS]
        for row in rows
    ]
    is_named = all(any(grid.purpose.names(words, column) for words in names) for column in (0, 1))
    has_a_header = any(len(row.cells) >= across and not row.numbers for row in grid.rows)
    is_wide = across >= _MIN_ACROSS_UNNAMED and len(rows) <= _MAX_ROWS and not spec.columns
    if (is_named or is_wide) and not has_a_header:
        raise grid.refuse(
            rows[0],
            f"the table runs across the page, but {grid.purpose.pair} must each run down a column. "
            "Transpose it: in a spreadsheet, copy it and choose Paste Special, Transpose.",
        )


def _column(rows: Sequence[Row], column: int) -> list[float]:
    """Returns the numbers in a column."""
    return [number for row in rows if (number := number_in(row.cell(column))) is not None]


def _continuation(rows: Sequence[Row], labels: Sequence[str], column: int) -> int | None:
    """Finds a column with the same label whose angles continue those of `column`, or lead up to them."""
    own = _column(rows, column)
    if len(own) < 2 or column >= len(labels):
        return None
    for other, label in enumerate(labels):
        if other != column and label == labels[column] and (angles := _column(rows, other)):
            stride = own[-1] - own[-2]
            for gap in (angles[0] - own[-1], own[0] - angles[-1]):
                if angles[0] != own[0] and min(abs(gap - stride), abs(gap)) < _SAME_STRIDE * abs(stride):
                    return other
    return None


def _goes_on(column: int) -> str:
    """Returns the message for a table that continues in `column`, counted from 0."""
    return (
        f"the table is in blocks side by side, and another part of it starts in column {column + 1}. Move "
        "the blocks under one another, in two columns."
    )


def refuse_blocks(grid: Grid, rows: Sequence[Row], labels: Sequence[str], column: int) -> None:
    """Refuses a table whose angles in `column` continue in another column."""
    if (other := _continuation(rows, labels, column)) is not None:
        raise InputError(f"{grid.path}: {_goes_on(other)}")


def block_warnings(
    grid: Grid, rows: Sequence[Row], labels: Sequence[str], columns: list[int]
) -> list[Finding]:
    """Warns if the chosen columns are one block of several. Refuses a block that ends far from its start.

    A block whose ends differ by more than half of its stroke cannot be a whole turn.
    """
    if (other := _continuation(rows, labels, columns[0])) is None:
        return []
    values = _column(rows, columns[1])
    if values and abs(values[-1] - values[0]) > (max(values) - min(values)) / 2:
        refuse_blocks(grid, rows, labels, columns[0])
    message = f"{grid.path.name}: {_goes_on(other)} Only one block is read."
    return [warning(grid.purpose.ambiguity, message, place=grid.purpose.file_place())]
