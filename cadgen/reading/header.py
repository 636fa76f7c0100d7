"""Finds where a table's rows start, which two columns are wanted, and in what unit."""

import re
from typing import NamedTuple

from cadgen.core.errors import InputError
from cadgen.core.notation import quoted
from cadgen.reading import vocabulary
from cadgen.reading.cells import Grid, Row, number_in
from cadgen.reading.column_units import column_unit
from cadgen.reading.non_length_units import is_a_rate, unit_named
from cadgen.reading.table_spec import Purpose, TableSpec
from cadgen.reading.unit_factors import factor_of_label
from cadgen.reading.unit_names import (
    ALSO_WORDS,
    ANGLE_UNITS,
    LENGTH_UNITS,
    MILLIMETRES,
    unit_of_label,
    with_inches_spelled,
    words_of,
)
from cadgen.reading.unsupported_layouts import refuse_blocks, refuse_rows_for_columns

_ANGLE_QUALIFIER = re.compile(r"[ab][tb]dc|ca|c?cw|(?:counter|anti)?clockwise")
"""These words belong to an angle's unit, as in "deg ATDC"."""
_NO_ANGLE = re.compile(r"(?:[°º]|\bdeg) ?[cf]\b|\bn ?[°º]", re.IGNORECASE)
"""The degree sign of a temperature, or of the French "N°", marks no angle."""


class Header(NamedTuple):
    """Says where a table's numbers are, and what its columns are called."""

    start: int
    """This is the index of the first row that must hold numbers."""
    columns: list[int]
    """These are the two wanted columns, counted from 0."""
    labels: list[str]
    """These head all the columns. The list is empty if the table has no header."""
    per_turn: float | None = None
    """This is how much of the first column makes a turn, if the user has said so."""

    def label(self, which: int) -> str:
        """Returns the label of the first wanted column (0) or of the second (1)."""
        return self.label_at(self.columns[which])

    def label_at(self, column: int) -> str:
        """Returns the label of any column, counted from 0. It is empty if the column has none."""
        return self.labels[column] if column < len(self.labels) else ""


def _only_units(cell: str) -> bool:
    """Tells whether a cell holds units of length or angle, and no other word."""
    words = words_of(with_inches_spelled(cell).replace("°", " deg "))
    return bool(words) and all(
        word in LENGTH_UNITS or word in ANGLE_UNITS or _ANGLE_QUALIFIER.fullmatch(word) for word in words
    )


def _is_a_row_of_units(row: Row) -> bool:
    """Tells a row such as "deg, 0.01 mm" from the first row of numbers."""
    rest = [cell for cell in row.cells if cell.strip("-") and not _only_units(cell)]
    has_words = any(map(_only_units, row.cells))
    if all(unit_named(cell) or re.fullmatch(r"[(\[][^\d]+[)\]]", cell) for cell in rest):
        return True
    return has_words and all(map(factor_of_label, rest))


def _with_unit(label: str, unit: str) -> str:
    """Joins a label and its unit."""
    return f"{label} {unit}" if unit[:1] in ("", "(", "[") else f"{label}, {unit}"


def _names(label: str, column: int, wanted: list[str], purpose: Purpose) -> bool:
    """Tells whether a label names the first or second `column`. `wanted` has the user's names, if any."""
    if wanted:
        return words_of(label) == words_of(wanted[column])
    words = words_of(_NO_ANGLE.sub(" ", label).replace("°", " deg "))
    return not is_a_rate(label) and purpose.names(
        [word for word in words if word not in LENGTH_UNITS], column
    )


def _one_angle_and_one_length(labels: list[str], purpose: Purpose) -> list[int]:
    """Chooses a lift table's columns if only one can be its angle, and only one is a length."""
    angles, lengths = [], []
    for column, label in enumerate(labels if purpose.key == "table" else ()):
        text, stated = vocabulary.plain(label), unit_of_label(label)
        if is_a_rate(label):
            continue
        if _names(label, 0, [], purpose) or vocabulary.ANGLE.match(text):
            angles.append(column)
        elif not vocabulary.SOMETHING_ELSE.search(text) and (
            (stated and stated.certain) or vocabulary.LIFT.search(text) or vocabulary.RADIUS.search(text)
        ):
            lengths.append(column)
    return [*angles, *lengths] if len(angles) == len(lengths) == 1 else []


def _cannot_be_the_unit(cell: str, label: str) -> bool:
    """Tells that "Deg" is not the unit of a "Lift" before it, nor "mm" that of a "Lift (in)"."""
    if cell.startswith(("(", "[")):
        return False
    if unit_of_label(cell):
        return bool(unit_of_label(label))
    return not re.search(r"angle|winkel|кут|угол|theta|phi|[θφ]|cam|crank", label.lower())


def _labels(grid: Grid, index: int) -> list[str]:
    """Returns a header's cells, with each unit joined to its name where the delimiter split "X, mm"."""
    cells = grid.rows[index].cells
    # The row under the header may hold units, so the one after it shows how many columns there are.
    width = len(grid.rows[min(index + 2, len(grid.rows) - 1)].cells)
    labels: list[str] = []
    for cell in cells:
        if not (labels and grid.delimiter in (" ", ",")):
            is_unit = False
        elif not _only_units(cell):
            is_bracketed = cell.startswith(("(", "[")) and cell.endswith((")", "]"))
            is_unit = len(cells) > width and (is_bracketed or cell in ("%", "V", "mV", "ms", "gon", "rev"))
        elif len(cells) <= width and _cannot_be_the_unit(cell, labels[-1]):
            is_unit = False
        elif cell.lower() in ALSO_WORDS or _ANGLE_QUALIFIER.fullmatch(cell.lower().strip("()[]")):
            is_unit = len(cells) > width  # Otherwise it heads a column of its own.
        else:
            is_unit = not _only_units(labels[-1])
        if is_unit:
            labels[-1] = _with_unit(labels[-1], cell)
        else:
            labels.append(cell)
    # In "# angle lift", the sign marks a comment and heads no column.
    is_commented = grid.delimiter == " " and labels[0] == "#" and len(labels) == 3
    return labels[1:] if is_commented else labels


def _per_turn(spec: TableSpec) -> float | None:
    """Returns a lift table's `per_turn`. A stitch pattern has no angles, and so no such key."""
    return getattr(spec, "per_turn", None)


def named_header(grid: Grid, spec: TableSpec) -> Header | None:
    """Finds the first row that names both columns, if there is one, with any row of units under it."""
    refuse_rows_for_columns(grid, spec)
    wanted = [column for column in spec.columns if isinstance(column, str)]
    numbered = [column - 1 for column in spec.columns if isinstance(column, int)]
    for index, row in enumerate(grid.rows):
        if len(row.numbers) == len(row.cells) and not wanted:
            continue
        labels = _labels(grid, index)
        candidates = [
            [k for k, text in enumerate(labels) if _names(text, column, wanted, grid.purpose)]
            for column in (0, 1)
        ]
        if not all(candidates):
            continue
        if max(map(len, candidates)) > 1 and not numbered:
            refuse_blocks(grid, grid.rows[index + 1 :], labels, candidates[0][0])
            raise grid.refuse(row, f"several columns could be the ones wanted. {grid.purpose.choose}")
        columns = numbered or [matches[0] for matches in candidates]
        if stray := next((above for above in grid.rows[:index] if set(columns) <= set(above.numbers)), None):
            raise grid.refuse(stray, "there are numbers above the header. Keep one table in the file.")
        under = grid.rows[index + 1] if index + 1 < len(grid.rows) else None
        if under and _is_a_row_of_units(under):
            labels = [_with_unit(label, under.cell(k)) for k, label in enumerate(labels)]
            return Header(index + 2, columns, labels, _per_turn(spec))
        return Header(index + 1, columns, labels, _per_turn(spec))
    if wanted:
        raise InputError(
            f"{grid.path}: no header row names {' and '.join(map(quoted, wanted))}. {grid.purpose.choose}"
        )
    return None


def _counts_the_rows(rows: list[Row]) -> bool:
    """Tells whether the first column of numbers counts the rows, from 0 or from 1."""
    columns = rows[0].numbers
    numbers = [number_in(row.cell(columns[0])) for row in rows if row.numbers == columns]
    return len(numbers) > 1 and numbers in ([*range(len(numbers))], [*range(1, len(numbers) + 1)])


def _unnamed(grid: Grid, spec: TableSpec, first: int) -> Header:
    """Chooses the columns where no row names both. `first` is the index of the first row with two numbers."""
    row, labels = grid.rows[first], []
    if first and not (above := grid.rows[first - 1]).numbers and not above.cells[0].startswith("#"):
        cells = _labels(grid, first - 1)
        labels = cells if len(cells) == len(row.cells) or (grid.delimiter != " " and len(cells) > 1) else []
    columns = [int(column) - 1 for column in spec.columns]
    if not columns and len(row.numbers) > 2:
        columns = _one_angle_and_one_length(labels, grid.purpose)
    if not columns:
        if labels and not (grid.purpose.any_two and len(row.numbers) == 2):
            raise grid.refuse(
                grid.rows[first - 1],
                f"the header {quoted(' '.join(labels))} does not name {grid.purpose.pair}. "
                f"{grid.purpose.choose}",
            )
        is_numbered_pair = len(row.numbers) == 3 and _counts_the_rows(grid.rows[first:])
        if len(row.numbers) != 2 and not is_numbered_pair:
            raise grid.refuse(
                row,
                f"there is no header, and it is unclear which numbers are {grid.purpose.pair}. "
                f"{grid.purpose.choose}",
            )
        columns = row.numbers[-2:]
    # A row above with a number in a wanted column is a mistyped one, not a title.
    while (
        first
        and set((above := grid.rows[first - 1]).numbers) & set(columns)
        and len(above.cells) <= len(row.cells)
    ):
        first -= 1
    return Header(first, columns, labels, _per_turn(spec))


def find_header(grid: Grid, spec: TableSpec) -> Header:
    """Finds a table's header and its two wanted columns, or refuses the table."""
    first = next((k for k, row in enumerate(grid.rows) if len(row.numbers) >= 2), None)
    if first is None:
        raise InputError(
            f"{grid.path}: no row holds two numbers. Give each {grid.purpose.row} a row with its "
            f"{grid.purpose.pair}, or set {grid.purpose.option('delimiter')}. "
            "A workbook with formulas must have been saved by a spreadsheet."
        )
    return named_header(grid, spec) or _unnamed(grid, spec, first)


def length_unit(grid: Grid, spec: TableSpec, header: Header, columns: list[int]) -> tuple[str, float]:
    """Returns the name and the size in mm of the unit of the first of `columns`.

    A column that states no unit takes that of the other columns, and then the design's.
    """
    name = column_unit(grid, spec, header.start, header.labels, columns)
    return name, MILLIMETRES[name]
