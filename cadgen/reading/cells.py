"""Holds a table as a grid of cells, and reads the number and the unit in a cell."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cadgen.core.errors import InputError
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.table_spec import MAX_COLUMNS, STITCHES, Purpose
from cadgen.reading.unit_names import ANGLE_UNITS, LENGTH_UNITS

AS_A_PERCENTAGE = "% of 1"
"""This stands in `Row.formats` for a spreadsheet's percentage, which shows the value 0.5 as 50 %."""
_MAX_TITLE_ROWS = 200
"""A file may have this many rows of titles and footers, beyond its limit of rows."""
_UNITS = LENGTH_UNITS | ANGLE_UNITS
_NUMBER = re.compile(
    r"([-+]?(?:[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)"
    r"""(?:\s?([^\W\d_]{1,12}|[°"″”]|'')\.?)?"""
)
_DEGREES_AND_MINUTES = re.compile(
    r"([-+]?)([0-9]{1,4}) ?[°º] ?([0-5]?[0-9](?:[.,][0-9]{1,9})?)"
    r"""(?: ?['′’](?: ?([0-5]?[0-9](?:[.,][0-9]{1,9})?) ?(?:["″”]|''))?)?"""
)
MAX_NOTE_LENGTH = 200
"""Only this many characters of a note are kept, which keeps the searches for words quick."""


def _angle(text: str) -> tuple[float, str] | None:
    """Reads degrees with minutes, and perhaps seconds, such as 30°15'."""
    if (match := _DEGREES_AND_MINUTES.fullmatch(text)) is None:
        return None
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0")[1:])
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if match[1] == "-" else 1), "deg"


def _quantity(cell: str) -> tuple[float, str | None] | None:
    """Returns a cell's number and the name of any unit after it, or None if the cell is no number."""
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
    """Reads a cell that is a number, with a decimal point or comma. A unit after it is not applied."""
    quantity = _quantity(cell)
    return quantity[0] if quantity else None


def unit_in(cell: str) -> str | None:
    """Returns the unit after a cell's number: a unit of length, "deg" or "rad"."""
    quantity = None if cell[-1:].isdigit() else _quantity(cell)
    return quantity[1] if quantity else None


@dataclass(frozen=True)
class Row:
    """Holds the cells of one row of a table, as text."""

    line: int
    """This is the row's number in its file, counted from 1."""
    cells: list[str]
    """The cells have no blanks round them, and the empty ones at the end are left out."""
    width: int
    """This counts the cells, with the empty ones at the end."""
    formats: Mapping[int, str] = field(default_factory=dict, compare=False)
    """This has the text that a workbook's number format shows beside the number of a column."""

    @classmethod
    def of(cls, line: int, raw: Sequence[str], formats: Mapping[int, str] | None = None) -> "Row":
        """Makes a row from cells as the file has them."""
        cells = [cell.replace("\u200b", "").strip() for cell in raw[:MAX_COLUMNS]]
        while cells and not cells[-1]:
            cells.pop()
        return cls(line, cells, len(raw), formats or {})

    def cell(self, column: int) -> str:
        """Returns the text in a column, counted from 0. Past the row's end it is empty."""
        return self.cells[column] if column < len(self.cells) else ""

    @cached_property
    def numbers(self) -> list[int]:
        """Returns the indices of the columns that hold numbers."""
        return [k for k, cell in enumerate(self.cells) if number_in(cell) is not None]


class TextNote(NamedTuple):
    """Holds a piece of a file's text that may say how its numbers are meant."""

    where: str
    """A message names the note with these words."""
    text: str
    line: int = 0
    """This is 0 for text that stands in no row."""
    is_a_name: bool = False
    """This is true for the name of a file or a sheet, which may be older than its numbers."""


@dataclass(frozen=True)
class Grid:
    """Holds the rows of a text table or of one sheet, without the empty ones."""

    path: Path
    purpose: Purpose
    rows: list[Row]
    delimiter: str = ""
    """This is empty for a workbook."""
    hidden_columns: frozenset[int] = frozenset()
    notes: tuple[TextNote, ...] = ()
    """These are a workbook's texts outside the rows: the sheet's name, comments, and sheets of text."""
    unit_questions: list[Question] = field(default_factory=list, compare=False)
    """`column_unit` adds its open questions here, and `read_columns` gives the first as a warning."""

    @property
    def noun(self) -> str:
        """Returns what messages call a row of this file."""
        return "line" if self.delimiter else "row"

    def refuse(self, row: Row, message: str) -> InputError:
        """Returns the error for a problem in one row."""
        return InputError(f"{self.path}, {self.noun} {row.line}: {message}")


def too_many(path: Path, purpose: Purpose = STITCHES) -> InputError:
    """Returns the error for a file that has more rows than its limit."""
    rows = "stitches" if purpose.row == "stitch" else f"{purpose.row}s"
    limit = "the limit" if purpose.key == OPTIONS else "the limit for a track"
    return InputError(
        f"{path}: more than {purpose.max_rows:,} {rows}, which is {limit}. Use a shorter {purpose.file}."
    )


def filled(rows: Iterable[Row], path: Path, purpose: Purpose) -> list[Row]:
    """Returns the rows that are not empty, and refuses a file that has too many."""
    kept = list(islice((row for row in rows if row.cells), purpose.max_rows + _MAX_TITLE_ROWS + 1))
    if len(kept) > purpose.max_rows + _MAX_TITLE_ROWS:
        raise too_many(path, purpose)
    return kept
