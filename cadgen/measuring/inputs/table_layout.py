"""Splits a table of measurements into cells, and finds its header and its two columns."""

import re
from dataclasses import replace

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.measurements import MAX_POINTS
from cadgen.measuring.inputs.options import POINTS, Options
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.cells import Grid, Row, filled, number_in, too_many
from cadgen.reading.header import Header, find_header, named_header
from cadgen.reading.text_tables import text_grid

POLAR = POINTS._replace(names=TableFile.purpose.names)
"""This is the purpose of a table whose columns are an angle and a reading, instead of x and y."""
_SAMPLE_ROWS = 200
"""So many rows are enough to show a table's layout."""
_MAX_TITLE_LINES = 200
"""Beside its points, a file may have so many other lines with a digit in them."""
_FEW_ROWS = 3
"""So many rows may count up by chance. It is also how many last lines are searched for a comma."""
_RING_QUANTILES, _MIN_RING_RATIO = (0.6, 0.98), 0.3
"""In a ring, the first quantile of the radii is over this fraction of the second. The quantiles let a bore's
points and a few outliers pass."""
_MAX_ASPECT = 3
"""A cam is less than so many times as wide as it is high, and the reverse."""
_ONE_WAY = 0.9
"""A column that runs one way in more than this fraction of its rows holds angles, and not x."""
_LINUXCNC_AXES = 9
"""LinuxCNC logs each hit as the positions of so many axes."""


def _is_one_column(lines: list[str]) -> bool:
    """Tells whether each line holds one number.

    "71,05" is one reading with a decimal comma, unless the numbers before the commas count up.
    """
    numbers = [number_in(line) for line in lines if re.match(r"[-+]?\d", line)][:_SAMPLE_ROWS]
    if not numbers or None in numbers:
        return False
    wholes = np.array([int(number or 0) for number in numbers])
    counts_up = (
        len(wholes) > _FEW_ROWS
        and wholes[0] in (0, 1)
        and np.ptp(np.diff(wholes)) == 0
        and wholes[1] > wholes[0]
    )
    return not (counts_up and any("," in line for line in lines[-_FEW_ROWS:]))


def grid_of(text: str, target: TableRequest) -> Grid:
    """Splits text into rows of cells. A row may have just one cell."""
    path, options = target.path, target.options
    if len(re.findall(r"^[^\n\d]*+\d", text, re.MULTILINE)) > MAX_POINTS + _MAX_TITLE_LINES:
        raise too_many(path, POINTS)
    if options.delimiter:
        return text_grid(text, path, options)
    lines = [line.strip().rstrip(",;").strip('"') for line in text.split("\n")]
    if _is_one_column(lines):
        rows = (Row.of(number, [line]) for number, line in enumerate(lines, 1))
        return Grid(path, POINTS, filled(rows, path, POINTS), "\t")
    grid = text_grid(text, path, options)
    # One column of readings may have a column of remarks beside it.
    for delimiter in (";", ","):
        if not any(row.numbers for row in grid.rows[:_SAMPLE_ROWS]):
            grid = text_grid(text, path, options.model_copy(update={"delimiter": delimiter}))
    return grid


def is_a_ring(points: Array) -> bool:
    """Tells whether most points lie well away from 0, 0, and on at least three sides of it."""
    quarters = np.unique(np.floor(np.angle(points) / (np.pi / 2)))
    near, far = np.quantile(np.abs(points), _RING_QUANTILES)
    return len(quarters) >= 3 and bool(near > _MIN_RING_RATIO * far)


def is_a_loop(points: Array) -> bool:
    """Tells whether the points go round their own middle, as x and y do and angles and readings do not."""
    width, height = np.ptp(points.real), np.ptp(points.imag)
    middle = complex(points.real.min() + width / 2, points.imag.min() + height / 2)
    steps = np.diff(points.real)
    one_way = not len(steps) or max((steps > 0).mean(), (steps < 0).mean()) > _ONE_WAY
    return (
        bool(height / _MAX_ASPECT < width < _MAX_ASPECT * height)
        and not one_way
        and is_a_ring(points - middle)
    )


def _header_without_names(grid: Grid, options: Options) -> Header:
    """Finds x and y in the first columns of numbers, or after a count, as measuring machines and probes write
    them.

    If those do not go round a part, the columns are an angle and a reading.
    """
    rows = [row for row in grid.rows if len(row.numbers) >= 2]
    stride = max(1, len(rows) // _SAMPLE_ROWS)
    sample = [row for row in rows[::stride] if row.numbers == rows[len(rows) // 2].numbers]
    if sample and not options.columns:
        for first in range(min(2, len(sample[0].numbers) - 1)):
            x, y = sample[0].numbers[first : first + 2]
            points = np.array(
                [complex(number_in(row.cell(x)) or 0, number_in(row.cell(y)) or 0) for row in sample]
            )
            if is_a_loop(points) or is_probe_log(sample[0]):
                return find_header(grid, options.model_copy(update={"columns": (x + 1, y + 1)}))
    return find_header(replace(grid, purpose=POLAR), options)


def is_probe_log(row: Row) -> bool:
    """Tells whether a row looks like one hit in the log of LinuxCNC."""
    return len(row.numbers) == len(row.cells) == _LINUXCNC_AXES


def header_of(grid: Grid, options: Options) -> Header:
    """Finds x and y, or else an angle and a reading."""
    named = named_header(grid, options) or named_header(replace(grid, purpose=POLAR), options)
    return named or _header_without_names(grid, options)
