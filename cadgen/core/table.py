"""Holds tables of formatted cells, for the console, the report and the drawing, and writes CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """Holds a table whose cells are text already. `str` lays it out in columns."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    to_fill_in: bool = False
    """If this is true, the cells are printed as boxes to write in."""

    def __str__(self) -> str:
        lines = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = (
            "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
            for first, *rest in lines
        )
        return "\n".join([self.title, *body])


def to_csv(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """Writes rows as UTF-8 CSV, in which no text can become a spreadsheet formula."""

    def cell(value: str | float | None) -> str | float | None:
        is_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠"))
        return f"'{value}" if is_formula else value

    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_NONNUMERIC).writerows([map(cell, row) for row in rows])
    text = out.getvalue()
    # Excel takes a file for UTF-8 only if it is marked; plain ASCII needs no mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
