"""Warns where a pattern's column of stitch numbers shows a lost, moved or added row."""

from collections.abc import Sequence
from itertools import pairwise

from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import numbered
from cadgen.reading.cells import Grid, Row, number_in
from cadgen.reading.header import Header
from cadgen.reading.vocabulary import COUNTER, plain

STITCH_NUMBERS = FindingType(
    "stitch-numbers",
    "warning",
    meaning="A pattern's table has a column of stitch numbers that skip, repeat or are out of order. The "
    "rows are sewn in the order in which they stand, not by those numbers.",
    action="Sort the rows by number, and look for a missing or an extra row. If the order is right, "
    "number the rows again or delete that column.",
)


_MIN_UNNAMED = 4
"""Fewer whole numbers may be consecutive by chance."""
_MAX_LABEL = 24
"""A header of this many characters is no counter's, and would be slow to match."""


def _is_a_counter(label: str, numbers: Sequence[float | None]) -> bool:
    """Tells a column of stitch numbers in any order, by its header or because it holds each number once."""
    given = [number for number in numbers if number is not None]
    if 2 * len(set(given)) <= len(numbers) or not all(number.is_integer() for number in given):
        return False
    is_complete = len(set(given)) == len(numbers) == max(given) - min(given) + 1
    is_named = len(label) < _MAX_LABEL and COUNTER.fullmatch(plain(label))
    return bool(is_named or (is_complete and len(numbers) >= _MIN_UNNAMED and min(given) in (0, 1)))


def _breaks(numbers: Sequence[float | None]) -> list[int]:
    """Returns the stitches, counted from 1, at which the count breaks.

    The count may rise by any constant stride, as 10, 20, 30 does.
    """
    given = [number for number in numbers if number is not None]
    strides = {after - before for before, after in pairwise(given)}
    stride = max(strides.pop(), 1) if len(strides) == 1 else 1
    pairs = enumerate(pairwise(numbers), 2)
    return [stitch for stitch, (before, here) in pairs if before is not None and here != before + stride]


def stitch_number_warnings(grid: Grid, rows: Sequence[Row], header: Header) -> list[Finding]:
    """Warns of the first column of stitch numbers whose count breaks. Each of `rows` is one stitch."""
    columns = {column for row in rows[:2] for column in row.numbers} - set(header.columns)
    for column in sorted(columns):
        numbers = [number_in(row.cell(column)) for row in rows]
        leads = column == rows[0].numbers[0] < min(header.columns) and numbers[:2] in ([0, 1], [1, 2])
        if (leads or _is_a_counter(header.label_at(column), numbers)) and (stitches := _breaks(numbers)):
            lines = [rows[stitch - 1].line for stitch in stitches]
            message = (
                f"{grid.path.name}: the stitch numbers break at {numbered(grid.noun, lines)}. Rows are sewn "
                "in the order in which they stand: sort them by number, and check for a missing or extra row."
            )
            return [warning(STITCH_NUMBERS, message, place=grid.purpose.file_place(tuple(stitches)))]
    return []
