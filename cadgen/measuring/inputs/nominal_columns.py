"""Keeps the nominal values in a measuring machine's report from being taken for the measured ones."""

import re

import numpy as np

from cadgen.core.notation import quoted
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.options import Options
from cadgen.measuring.inputs.table_layout import is_a_loop
from cadgen.reading.cells import Grid, Row, number_in
from cadgen.reading.header import Header
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import MILLIMETRES, has_word, unit_of_label

_NOMINAL = re.compile(r"[xyr]?(nom|nominal|soll\w*|theo\w*|target|design|drawn|cad|ref|ном[іи]нал\w*)[xyr]?")
_MEASURED = re.compile(r"[xyr]?(act|actual|ist\w*|meas\w*|real|gemessen|факт\w*)[xyr]?")
_DEVIATION = re.compile(r"dev|deviation|error|abw\w*|[eé]cart|відхил\w*|отклон\w*")
_SAME_PLACE = 0.05
"""Two columns hold the same places if they differ by less than this fraction of their standard deviation."""
_SAME_SIZE = 2
"""Another loop of points may be the part too if its size is within this factor of the first one's."""
_SAMPLE_ROWS, _MAX_COLUMNS = 200, 40
"""About so many rows and at most so many columns are compared, so that a large report is read quickly."""


def _which_columns(grid: Grid, header: Header, problem: str, others: list[tuple[int, int]]) -> Question:
    """Asks which pair of columns was measured: one of the `others`, or the one that the header gave."""

    def name(pair: tuple[int, int]) -> str:
        label = header.labels[pair[1]] if pair[1] < len(header.labels) else ""
        return f"if {quoted(label) if label else 'that'} is what was measured"

    pairs = [*others, (header.columns[0], header.columns[1])]
    return Question(grid.path, problem, "columns", {(a + 1, b + 1): name((a, b)) for a, b in pairs}, OPTIONS)


def _may_be_nominal(label: str) -> str:
    return f"the column {quoted(label)} may hold the drawing's values instead of measured ones."


def check_not_nominal(grid: Grid, header: Header, options: Options) -> None:
    """Refuses a column that is headed as nominal, or that stands beside one which is headed as measured."""
    label = header.label(1)
    if options.columns or has_word(label, _MEASURED):
        return
    others = [
        (header.columns[0], k)
        for k, heading in enumerate(header.labels)
        if k not in header.columns and has_word(heading, _MEASURED) and k in grid.rows[header.start].numbers
    ]
    if others or has_word(label, _NOMINAL):
        raise _which_columns(grid, header, _may_be_nominal(label), others).refusal()


def _column(rows: list[Row], k: int) -> Array:
    """Returns the numbers in column `k`, with NaN where a cell has none."""
    return np.array([number_in(row.cell(k)) for row in rows], float)


def _other_points(header: Header, sample: list[Row]) -> list[tuple[int, int]]:
    """Finds other pairs of columns that nearly repeat x and y, or that also go round the part."""
    x, y = (_column(sample, k) for k in header.columns)
    others = {k: _column(sample, k) for k in sample[0].numbers[:_MAX_COLUMNS] if k not in header.columns}
    alike = (
        [k for k, values in others.items() if np.nanmedian(np.abs(values - own)) < _SAME_PLACE * own.std()]
        for own in (x, y)
    )
    pairs, apart = set(zip(*alike, strict=False)), header.columns[1] - header.columns[0]
    for k in (k for k in others if k + apart in others):
        points = others[k] + 1j * others[k + apart]
        if (
            is_a_loop(points[~np.isnan(points)])
            and 1 / _SAME_SIZE < np.nanstd(points) / np.std(x + 1j * y) < _SAME_SIZE
        ):
            pairs.add((k, k + apart))
    return sorted(pairs)


def check_one_set_of_points(grid: Grid, header: Header, rows: list[Row], options: Options) -> None:
    """Refuses x and y that are headed as nominal, or that stand beside other points which are not."""
    if options.columns:
        return
    nominal = {k for k, label in enumerate(header.labels) if has_word(label, _NOMINAL)}
    sample = rows[:: max(1, len(rows) // _SAMPLE_ROWS)]
    if others := [pair for pair in _other_points(header, sample) if pair[1] not in nominal]:
        problem = (
            "it holds more than one set of points. If they are the two walls of a groove, put one under the "
            "other in the same columns."
        )
        raise _which_columns(grid, header, problem, others).refusal()
    if header.columns[1] in nominal:
        problem = _may_be_nominal(header.label(1))
        raise _which_columns(grid, header, problem, []).refusal()


def reported_range(header: Header, rows: list[Row], mm_per_unit: float) -> float:
    """Returns the range of the report's own column of deviations in mm, or 0 if it has none."""
    named = (
        k for k, label in enumerate(header.labels) if has_word(label, _DEVIATION) and k in rows[0].numbers
    )
    ranges = [0.0]
    for k in named:
        if k not in header.columns:
            values, unit = _column(rows, k), unit_of_label(header.labels[k])
            scale = MILLIMETRES[unit.name] if unit else mm_per_unit
            ranges.append(float(np.nanmax(values) - np.nanmin(values)) * scale)
    return max(ranges)
