"""Rows of cells, and splitting a text table into them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cadgen.core.errors import InputError
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.table_spec import STITCHES, Purpose, TableSpec
from cadgen.reading.unit_names import ANGLE_UNITS, LENGTH_UNITS

AS_A_PERCENTAGE = "% of 1"
"""This stands in `Row.formats` for a spreadsheet's percentage, which shows the value 0.5 as 50 %."""
_MAX_TITLE_ROWS = 200
"""Room for titles and footers, beside the limit of rows."""
_DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}
_UNITS = LENGTH_UNITS | ANGLE_UNITS
_NUMBER = re.compile(
    r"([-+]?(?:[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)"
    r"""(?:\s?([^\W\d_]{1,12}|[°"″”]|'')\.?)?"""
)
_DEGREES_AND_MINUTES = re.compile(
    r"([-+]?)([0-9]{1,4}) ?[°º] ?([0-5]?[0-9](?:[.,][0-9]{1,9})?)"
    r"""(?: ?['′’](?: ?([0-5]?[0-9](?:[.,][0-9]{1,9})?) ?(?:["″”]|''))?)?"""
)
_IN_BRACKETS = re.compile(r"[ \t]*+[(\[{][ \t(\[{]*+([^()\[\]{}]*+)[)\]}][ \t)\]},;]*+")
_BRACKETS_ALONE = re.compile(r"[ \t()\[\]{},;]*")


def _angle(text: str) -> tuple[float, str] | None:
    """Read degrees with minutes, and perhaps seconds: 30°15'."""
    if (match := _DEGREES_AND_MINUTES.fullmatch(text)) is None:
        return None
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0")[1:])
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if match[1] == "-" else 1), "deg"


def _quantity(cell: str) -> tuple[float, str | None] | None:
    text = cell.lstrip("'").replace("−", "-").replace("–", "-")
    match = _NUMBER.fullmatch(text)
    if match is None:
        return _angle(text)
    name = match[2] and _UNITS.get(match[2].lower())
    # "220M" is a name, and no length.
    if match[2] and (not name or match[2] in ("M", "М")):
        return None
    return float(match[1].replace(",", ".")), name


def number_in(cell: str) -> float | None:
    """Read a cell that is a number, with a decimal point or comma. A unit after it is not applied."""
    quantity = _quantity(cell)
    return quantity[0] if quantity else None


def unit_in(cell: str) -> str | None:
    """Name the unit after a cell's number: a unit of length, "deg" or "rad"."""
    quantity = None if cell[-1:].isdigit() else _quantity(cell)
    return quantity[1] if quantity else None


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    """Without the blanks round them, and without the empty ones at the end."""
    width: int
    """With the empty ones."""
    formats: Mapping[int, str] = field(default_factory=dict, compare=False)
    """This has the text that a workbook's number format shows beside the number of a column."""

    @classmethod
    def of(cls, line: int, raw: Sequence[str], formats: Mapping[int, str] | None = None) -> "Row":
        cells = [cell.replace("\u200b", "").strip() for cell in raw[:1000]]
        while cells and not cells[-1]:
            cells.pop()
        return cls(line, cells, len(raw), formats or {})

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @cached_property
    def numbers(self) -> list[int]:
        """The columns that hold numbers."""
        return [k for k, cell in enumerate(self.cells) if number_in(cell) is not None]


class TextNote(NamedTuple):
    """A note is a piece of a file's text that may say how its numbers are meant."""

    where: str
    text: str
    line: int = 0
    is_a_name: bool = False
    """This is true for the name of a file or a sheet, which may be older than its numbers."""


@dataclass(frozen=True)
class Grid:
    path: Path
    purpose: Purpose
    rows: list[Row]
    delimiter: str = ""
    hidden_columns: frozenset[int] = frozenset()
    notes: tuple[TextNote, ...] = ()
    """These are a workbook's texts outside the rows: the sheet's name, comments, and sheets of text."""
    unit_questions: list[Question] = field(default_factory=list, compare=False)
    """`column_unit` adds what it leaves in doubt, and `read_columns` gives the first as a warning."""

    @property
    def noun(self) -> str:
        return "line" if self.delimiter else "row"

    def refuse(self, row: Row, message: str) -> InputError:
        return InputError(f"{self.path}, {self.noun} {row.line}: {message}")


def too_many(path: Path, purpose: Purpose = STITCHES) -> InputError:
    rows = "stitches" if purpose.row == "stitch" else f"{purpose.row}s"
    limit = "the limit" if purpose.key == OPTIONS else "the limit for a track"
    return InputError(
        f"{path}: more than {purpose.max_rows:,} {rows}, which is {limit}. Use a shorter {purpose.file}."
    )


def filled(rows: Iterable[Row], path: Path, purpose: Purpose) -> list[Row]:
    """Without the empty rows."""
    kept = list(islice((row for row in rows if row.cells), purpose.max_rows + _MAX_TITLE_ROWS + 1))
    if len(kept) > purpose.max_rows + _MAX_TITLE_ROWS:
        raise too_many(path, purpose)
    return kept


def _spaced(line: str) -> list[str]:
    return [cell.strip('"') if cell.startswith('"') else cell for cell in line.split()]


def _with_units_joined(row: Row) -> Row:
    """Give each number its unit back, where spaces have split "1.25 in" or "30° 15'" in two."""
    cells: list[str] = []
    for cell in row.cells:
        is_a_part = cell.lower() in _UNITS or cell.endswith(tuple("'′’\"″”"))
        if cells and is_a_part and number_in(f"{cells[-1]} {cell}") is not None:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return row if len(cells) == len(row.cells) else Row.of(row.line, cells)


def _without_brackets(text: str) -> str:
    """Take the brackets off rows such as "(30 1.25)" or "[30, 1.25],", if most rows have them."""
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
    """List the first lines that hold a digit."""
    return [match[0][:2000] for match in islice(re.finditer(r"^[^\n\d]*+\d.*", text, re.MULTILINE), 60)]


def _split(text: str, delimiter: str, path: Path) -> Iterator[Row]:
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
