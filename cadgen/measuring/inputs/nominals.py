"""Keeps the nominal values in a measuring machine's report from being taken for the measured ones."""

import re

import numpy as np

from cadgen.core.notation import quoted
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.options import Options
from cadgen.reading.cells import Grid, Row, number_in
from cadgen.reading.header import Header, words_of
from cadgen.reading.questions import OPTIONS, Question

_NOMINAL = re.compile(r"[xyr]?(nom|nominal|soll\w*|theo\w*|target|design|drawn|cad|ref|ном[іи]нал\w*)[xyr]?")
_MEASURED = re.compile(r"[xyr]?(act|actual|ist\w*|meas\w*|real|gemessen|факт\w*)[xyr]?")
_SAME_PLACE = 0.05
"""Two pairs of columns are of the same places if they differ by less than this part of the points' spread."""


def _says(label: str, pattern: re.Pattern[str]) -> bool:
    return any(map(pattern.fullmatch, words_of(label)))


def _which(grid: Grid, header: Header, doubt: str, others: list[tuple[int, int]]) -> Question:
    def name(pair: tuple[int, int]) -> str:
        label = header.labels[pair[1]] if pair[1] < len(header.labels) else ""
        return f"if {quoted(label) if label else 'that'} is what was measured"

    pairs = [*others, (header.columns[0], header.columns[1])]
    return Question(grid.path, doubt, "columns", {(a + 1, b + 1): name((a, b)) for a, b in pairs}, OPTIONS)


def check_not_nominal(grid: Grid, header: Header, options: Options) -> None:
    """Refuses a column that is headed as nominal, or that stands beside one which is headed as measured."""
    label = header.label(1)
    if options.columns or _says(label, _MEASURED):
        return
    others = [
        (header.columns[0], k)
        for k, each in enumerate(header.labels)
        if k not in header.columns and _says(each, _MEASURED) and k in grid.rows[header.start].numbers
    ]
    if others or _says(label, _NOMINAL):
        raise _which(
            grid, header, f"{quoted(label)} may be the drawing's, and no measurement.", others
        ).refusal()


def check_for_rivals(grid: Grid, header: Header, rows: list[Row], options: Options) -> None:
    """Refuses x and y that may be nominal: by their header, or because other columns nearly repeat them."""
    if options.columns or _says(header.label(1), _MEASURED):
        return
    sample = rows[:: max(1, len(rows) // 200)]

    def column(k: int) -> Array:
        return np.array([number_in(row.cell(k)) for row in sample], float)

    def like(own: int) -> list[int]:
        values, others = column(own), (k for k in sample[0].numbers[:40] if k not in header.columns)
        return [k for k in others if np.median(np.abs(column(k) - values)) < _SAME_PLACE * values.std()]

    if others := list(zip(*map(like, header.columns), strict=False)):
        doubt = "it holds the same points twice, such as the drawing's and the measured ones."
        raise _which(grid, header, doubt, others).refusal()
    if _says(header.label(1), _NOMINAL):
        doubt = f"{quoted(header.label(1))} may be the drawing's, and no measurement."
        raise _which(grid, header, doubt, []).refusal()
