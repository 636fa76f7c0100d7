"""Rows of cells, and splitting a text table into them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.reading.table_spec import STITCHES, Purpose, TableSpec

_TITLES = 200
"""Room for titles and footers, beside the limit of rows."""
_DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}
_NUMBER = re.compile(
    r"([-+]?(?:[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)(?:\s?(?:mm|мм|°))?"
)


def number_in(cell: str) -> float | None:
    """The value of a cell that is a number, with a decimal point or comma, and perhaps "mm" or "°"."""
    match = _NUMBER.fullmatch(cell.lstrip("'").replace("−", "-").replace("–", "-"))
    return float(match[1].replace(",", ".")) if match else None


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    """Without the blanks round them, and without the empty ones at the end."""
    width: int
    """With the empty ones."""

    @classmethod
    def of(cls, line: int, raw: Sequence[str]) -> "Row":
        cells = [cell.replace("\u200b", "").strip() for cell in raw[:1000]]
        while cells and not cells[-1]:
            cells.pop()
        return cls(line, cells, len(raw))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @cached_property
    def numbers(self) -> list[int]:
        """The columns that hold numbers."""
        return [k for k, cell in enumerate(self.cells) if number_in(cell) is not None]


@dataclass(frozen=True)
class Grid:
    path: Path
    purpose: Purpose
    rows: list[Row]
    delimiter: str = ""
    hidden_columns: frozenset[int] = frozenset()

    @property
    def noun(self) -> str:
        return "line" if self.delimiter else "row"

    def refuse(self, row: Row, message: str) -> InputError:
        return InputError(f"{self.path}, {self.noun} {row.line}: {message}")


def too_many(path: Path, purpose: Purpose = STITCHES) -> InputError:
    rows = "stitches" if purpose.row == "stitch" else f"{purpose.row}s"
    return InputError(
        f"{path}: more than {purpose.most:,} {rows}, which is the limit for a track. Use a shorter "
        f"{purpose.file}."
    )


def filled(rows: Iterable[Row], path: Path, purpose: Purpose) -> list[Row]:
    """Without the empty rows."""
    kept = list(islice((row for row in rows if row.cells), purpose.most + _TITLES + 1))
    if len(kept) > purpose.most + _TITLES:
        raise too_many(path, purpose)
    return kept


def _spaced(line: str) -> list[str]:
    return [cell.strip('"') if cell.startswith('"') else cell for cell in line.split()]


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
    lines = [match[0][:2000] for match in islice(re.finditer(r"^[^\n\d]*+\d.*", text, re.MULTILINE), 60)]

    def numeric_rows(delimiter: str) -> int:
        def cells(line: str) -> list[str]:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))

        return sum(
            len(Row.of(0, _spaced(line) if delimiter == " " else cells(line)).numbers) >= 2 for line in lines
        )

    delimiter = _DELIMITERS[spec.delimiter] if spec.delimiter else max(_DELIMITERS.values(), key=numeric_rows)
    # Blanks between a closing quote and the delimiter are common, and not valid CSV.
    text = re.sub(r'"[ \xa0]{1,99}(?=[\t;|,\n])', '"', text + "\n")
    return Grid(path, spec.purpose, filled(_split(text, delimiter, path), path, spec.purpose), delimiter)
