"""Reads two columns of numbers from a grid of cells. An ambiguous cell is refused, never guessed."""

import math
import re
from collections.abc import Sequence

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, note
from cadgen.core.notation import numbered, quoted
from cadgen.reading.angle_units import in_degrees
from cadgen.reading.cells import Grid, Row, number_in, unit_in
from cadgen.reading.column_questions import column_warnings
from cadgen.reading.degrees_and_minutes import with_minutes
from cadgen.reading.field_types import MAX_SIZE
from cadgen.reading.header import Header, length_unit
from cadgen.reading.questions import Question
from cadgen.reading.stitch_numbers import stitch_number_warnings
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.text_notes import is_a_comment
from cadgen.reading.unit_names import ANGLE_UNITS, MILLIMETRES, words_of
from cadgen.reading.unsupported_layouts import block_warnings
from cadgen.reading.valve_lift_questions import valve_lift_warnings
from cadgen.reading.vocabulary import STATISTIC, plain

ROWS_SKIPPED = FindingType(
    "rows-skipped",
    "note",
    meaning="Some rows under a table's header were left out, because they are comments or footers, such "
    "as a total. The message names them.",
    action="Nothing, if those rows hold no stitch and no reading. Otherwise give each of them its two "
    "numbers.",
)


_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean|разом|всього|усього|сума|итого)\b", re.IGNORECASE)
_MIN_HUNDREDS = 100
"""Whole numbers above this may be counts that are about to pass a thousand."""
_LEAP = 4
"""No lift falls to less than one part in this many from its hundreds, and then stays there."""


def _is_footer(grid: Grid, row: Row, columns: list[int]) -> bool:
    """Tells whether a row after the last one of numbers is a footer, and cannot be a mistyped row."""
    cells = [row.cell(k) for k in columns]
    if _SUMMARY.match(row.cells[0]):
        return True
    if STATISTIC.match(plain(next(filter(None, row.cells)))) and not set(columns) <= set(row.numbers):
        return True
    wordy = all(not cell or re.match(r"[^\W\d_]{2}", cell) for cell in cells)
    return wordy and (not all(cells) or (grid.delimiter == " " and len(row.cells) > max(columns) + 1))


def _data_rows(grid: Grid, header: Header) -> list[Row]:
    """Returns the rows under the header, without comments and footers."""
    rows = [
        row
        for row in grid.rows[header.start :]
        if not is_a_comment(row) or set(header.columns) <= set(row.numbers)
    ]
    while rows and _is_footer(grid, rows[-1], header.columns):
        rows.pop()
    if not rows:
        raise InputError(
            f"{grid.path}: there is no {grid.purpose.row} under the header. Give each a row with its "
            f"{grid.purpose.pair}."
        )
    return rows


def _check_columns(grid: Grid, rows: list[Row], header: Header, chosen: bool) -> None:
    """Refuses rows whose columns have shifted, as when a comma splits a number or a space splits a name."""
    width = len(header.labels) or len(rows[0].cells)
    narrowest, longest = min(row.width for row in rows), max(len(row.cells) for row in rows)
    for row in rows:
        spilled = any(k >= width for k in row.numbers)
        if grid.delimiter == "," and (
            spilled
            or (len(row.numbers) > 2 and row.width > max(width, narrowest))
            or (not header.labels and 2 <= len(row.numbers) < len(rows[0].numbers))
        ):
            raise grid.refuse(
                row,
                f"has {row.width} cells, not {width}. If commas are also its decimal signs, save the table "
                'with ";" between cells; otherwise correct the row, or set '
                f"{grid.purpose.option('delimiter')}.",
            )
        if grid.delimiter == " " and not chosen and (spilled or longest < width):
            raise grid.refuse(row, f"has {len(row.cells)} cells, not {width}. {grid.purpose.choose}")


def _check_decimals(grid: Grid, rows: list[Row], columns: list[int]) -> None:
    """Refuses a number such as 1,234 in a table whose other cells have a decimal point."""
    cells = [(row, row.cell(k)) for row in rows for k in columns]
    if not any("." in cell for _, cell in cells):
        return
    for row, cell in cells:
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell):
            raise grid.refuse(
                row, f"{quoted(cell)} may be thousands, as other cells have a point. Use one decimal sign."
            )


def _check_thousands(grid: Grid, rows: list[Row], column: int, factor: float) -> None:
    """Refuses a column that runs 764, 974, 1.214, where the point can only separate the thousands."""
    grouped = [row for row in rows if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", row.cell(column))]
    whole = [abs(int(row.cell(column))) for row in rows if re.fullmatch(r"-?\d{1,3}", row.cell(column))]
    if not grouped or len(grouped) + len(whole) < len(rows):
        return
    largest = max(abs(number_in(row.cell(column)) or 0) for row in grouped)
    hundreds = {number for number in whole if number > max(_MIN_HUNDREDS, _LEAP * largest)}
    leaps = len(grouped) > 2 and len(hundreds) > 1
    # No lift is only a few micrometres either.
    if leaps or factor == MILLIMETRES["um"]:
        raise grid.refuse(
            grouped[0],
            f"{quoted(grouped[0].cell(column))} seems to have a thousands separator, which would be read as "
            "a decimal sign. Save the column without separators.",
        )


def _has_other_unit(cell: str, factor: float | None) -> bool:
    """Tells whether a cell states another unit than its column's. `factor` is as in `_value`."""
    if (name := unit_in(cell)) is None:
        return False
    return MILLIMETRES.get(name) != factor


def _value(grid: Grid, row: Row, column: int, factor: float | None, in_radians: bool) -> float:
    """Returns a cell's length in mm, or its angle. `factor` is the mm of a length's unit, None for an angle.

    An angle comes out in degrees if its cell has a unit, unless the header says that it is `in_radians`.
    """
    cell = row.cell(column)
    if cell.startswith("="):
        raise grid.refuse(
            row,
            f"the formula in column {column + 1} has no saved value. "
            "Open the file in a spreadsheet and save it.",
        )
    if (value := number_in(cell)) is None or _has_other_unit(cell, factor):
        what = f"{quoted(cell)} is not a number in this column's unit" if cell else "the cell is empty"
        raise grid.refuse(
            row,
            f"in column {column + 1}, {what}. Correct it or delete the row; "
            f"{grid.purpose.option('columns')} chooses other columns.",
        )
    if factor is None:
        if (name := unit_in(cell)) == "deg" and in_radians:
            return math.radians(value)
        return math.degrees(value) if name == "rad" and not in_radians else value
    if abs(value * factor) > MAX_SIZE:
        raise grid.refuse(
            row,
            f"{quoted(cell)} is too large: a length may be at most {MAX_SIZE} mm. Correct it, or set "
            f"{grid.purpose.option('units')}.",
        )
    return value * factor


def read_columns(
    grid: Grid, header: Header, factors: Sequence[float | None], chosen: bool = False
) -> tuple[list[Row], list[list[float]], list[Finding]]:
    """Returns the rows of numbers, the values of each wanted column, and the findings on them.

    Each of `factors` is the mm of a column's unit, or None for a column of angles. Lengths come out in mm.
    `chosen` is true if the user named the columns.
    """
    rows, purpose = _data_rows(grid, header), grid.purpose
    _check_columns(grid, rows, header, chosen)
    _check_decimals(grid, rows, header.columns)
    if factors[0] is None and (factor := factors[-1]):
        _check_thousands(grid, rows, header.columns[-1], factor)
    columns = list(zip(header.columns, factors, strict=True))
    in_radians = any(ANGLE_UNITS.get(word) == "rad" for word in words_of(header.label(0)))
    values = [[_value(grid, row, *column, in_radians) for column in columns] for row in rows]
    findings = [question.warning() for question in grid.unit_questions[:1]]
    if skipped := sorted({row.line for row in grid.rows[header.start :]} - {row.line for row in rows}):
        lines = numbered(grid.noun, skipped)
        message = f"{grid.path.name}: there is no {purpose.row} in {lines}, so that text is left out."
        findings.append(note(ROWS_SKIPPED, message, place=purpose.file_place()))
    if not chosen and grid.hidden_columns & set(header.columns):
        numbers = tuple(column + 1 for column in header.columns)
        message = f"{purpose.pair} are read from {numbered('column', numbers)}, of which one is hidden."
        question = Question(grid.path, message, "columns", {numbers: "if that is right"}, purpose.key)
        findings.append(question.warning())
    wanted = list(map(list, zip(*values, strict=True)))
    if factors[0] is None:  # The columns are an angle and a length.
        wanted[0], on_minutes = with_minutes(grid, header, rows, wanted[0])
        findings += [*on_minutes, *block_warnings(grid, rows, header.labels, header.columns)]
        wanted[0], on_the_unit = in_degrees(grid, header, rows, wanted[0])
        findings += on_the_unit
        if not chosen:
            findings += column_warnings(grid, header, rows, wanted[1]) or valve_lift_warnings(
                grid, header, rows
            )
    return rows, wanted, findings


def table_drops(grid: Grid, spec: TableSpec, header: Header) -> tuple[list[complex], list[Finding]]:
    """Returns a stitch table's needle drops as x + iy in mm, and the findings on them."""
    x_column, y_column = header.columns
    _, x_size = length_unit(grid, spec, header, [x_column, y_column])
    _, y_size = length_unit(grid, spec, header, [y_column, x_column])
    rows, (xs, ys), findings = read_columns(grid, header, [x_size, y_size], bool(spec.columns))
    return list(map(complex, xs, ys)), [*findings, *stitch_number_warnings(grid, rows, header)]
