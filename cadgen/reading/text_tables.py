"""Splits a table that is saved as text, such as CSV, into a grid of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.reading.cells import Grid, Row, filled, number_in
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.unit_names import ANGLE_UNITS, LENGTH_UNITS

_DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}
"""Where two delimiters split the rows equally well, the earlier one is taken."""
_IN_BRACKETS = re.compile(r"[ \t]*+[(\[{][ \t(\[{]*+([^()\[\]{}]*+)[)\]}][ \t)\]},;]*+")
_BRACKETS_ALONE = re.compile(r"[ \t()\[\]{},;]*")
_SAMPLE_LINES = 60
"""The layout is judged from this many lines, so that a large file takes no longer."""
_SAMPLE_WIDTH = 2000
"""Only this many characters of each of those lines count."""


def _spaced(line: str) -> list[str]:
    """Splits a line at its blanks, and takes the quotation marks off its cells."""
    return [cell.strip('"') if cell.startswith('"') else cell for cell in line.split()]


def _with_units_joined(row: Row) -> Row:
    """Gives each number its unit back, where spaces have split "1.25 in" or "30° 15'" in two."""
    cells: list[str] = []
    for cell in row.cells:
        is_a_unit = cell.lower() in LENGTH_UNITS or cell.lower() in ANGLE_UNITS
        is_a_part = is_a_unit or cell.endswith(tuple("'′’\"″”"))
        if cells and is_a_part and number_in(f"{cells[-1]} {cell}") is not None:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return row if len(cells) == len(row.cells) else Row.of(row.line, cells)


def _without_brackets(text: str) -> str:
    """Takes the brackets off rows such as "(30 1.25)" or "[30, 1.25],", if most rows have them."""
    sample = _first_lines(text)
    if 2 * sum(bool(_IN_BRACKETS.fullmatch(line)) for line in sample) <= len(sample):
        return text
    # A list may start with the count of its rows.
    text = re.sub(r"(?m)^[ \t]*+\d++[ \t]*+(?=\n?\([ \t]*+$)", "", text, count=1)

    def inside(line: str) -> str:
        if match := _IN_BRACKETS.fullmatch(line):
            return match[1]
        return "" if _BRACKETS_ALONE.fullmatch(line) else line

    return "\n".join(map(inside, text.split("\n")))


def _first_lines(text: str) -> list[str]:
    """Returns the first lines that hold a digit."""
    lines = re.finditer(r"^[^\n\d]*+\d.*", text, re.MULTILINE)
    return [line[0][:_SAMPLE_WIDTH] for line in islice(lines, _SAMPLE_LINES)]


def _split(text: str, delimiter: str, path: Path) -> Iterator[Row]:
    """Yields the rows of a text, and refuses one whose quotation marks do not pair."""
    if delimiter == " ":
        yield from (Row.of(k, _spaced(line)) for k, line in enumerate(text.split("\n"), 1) if line)
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            inside = (part for cell in cells for part in cell.split("\n")[1:])
            if any(len(Row.of(line, part.split(delimiter)).numbers) >= 2 for part in inside):
                raise csv.Error("a quoted cell runs on over rows of numbers")
            if any(cells):
                yield Row.of(line, cells)
            line = reader.line_num + 1
    except csv.Error as problem:
        raise InputError(
            f"{path}, line {line}: cannot split into cells ({problem}). Check the quotation marks."
        ) from None


def text_grid(text: str, path: Path, spec: TableSpec) -> Grid:
    """Splits a text table into a grid.

    Unless `spec` names the delimiter, it is the one that gives the most rows with two or more numbers.
    """
    text = _without_brackets(text)
    lines = _first_lines(text)

    def numeric_rows(delimiter: str) -> int:
        def cells(line: str) -> list[str]:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))

        return sum(
            len(Row.of(0, _spaced(line) if delimiter == " " else cells(line)).numbers) >= 2 for line in lines
        )

    delimiter = _DELIMITERS[spec.delimiter] if spec.delimiter else max(_DELIMITERS.values(), key=numeric_rows)
    # Blanks between a closing quote and the delimiter are common, and not valid CSV.
    text = re.sub(r'"[ \xa0]{1,99}(?=[\t;|,\n])', '"', text + "\n")
    rows = filled(_split(text, delimiter, path), path, spec.purpose)
    if delimiter == " " and not any(isinstance(column, int) for column in spec.columns):
        rows = list(map(_with_units_joined, rows))
    return Grid(path, spec.purpose, rows, delimiter)
