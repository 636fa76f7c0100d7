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
    meaning="A table's stitch numbers skip, repeat or are out of order.",
    action="",
)


_MIN_UNNAMED = 4
"""Fewer whole numbers may be consecutive by chance."""


def _is_a_counter(label: str, numbers: Sequence[float | None]) -> bool:
    """Tell a column of stitch numbers in any order, by its header or by its holding each number once."""
    given = [number for number in numbers if number is not None]
    if 2 * len(set(given)) <= len(numbers) or not all(number.is_integer() for number in given):
        return False
    is_complete = len(set(given)) == len(numbers) == max(given) - min(given) + 1
    # A longer header is no counter's, and would be slow to match.
    is_named = len(label) < 24 and COUNTER.fullmatch(plain(label))
    return bool(is_named or (is_complete and len(numbers) >= _MIN_UNNAMED and min(given) in (0, 1)))


def _breaks(rows: Sequence[Row], numbers: Sequence[float | None]) -> list[int]:
    """List the lines at which the count breaks. It may go up by any even stride, as 10, 20, 30 does."""
    given = [number for number in numbers if number is not None]
    strides = {after - before for before, after in pairwise(given)}
    stride = max(strides.pop(), 1) if len(strides) == 1 else 1
    pairs = zip(rows[1:], pairwise(numbers), strict=True)
    return [row.line for row, (before, here) in pairs if before is not None and here != before + stride]


def stitch_number_warnings(grid: Grid, rows: Sequence[Row], header: Header) -> list[Finding]:
    columns = {column for row in rows[:2] for column in row.numbers} - set(header.columns)
    found = []
    for column in sorted(columns):
        numbers = [number_in(row.cell(column)) for row in rows]
        leads = column == rows[0].numbers[0] < min(header.columns) and numbers[:2] in ([0, 1], [1, 2])
        if leads or _is_a_counter(header.labels[column] if column < len(header.labels) else "", numbers):
            found.append(_breaks(rows, numbers))
    if not (broken := next(filter(None, found), None)):
        return []
    message = (
        f"{grid.path.name}: the stitch numbers break at {numbered(grid.noun, broken)}. Rows are sewn in the "
        "order in which they stand: sort them by number, and check for a missing or extra row."
    )
    return [warning(STITCH_NUMBERS, message)]
