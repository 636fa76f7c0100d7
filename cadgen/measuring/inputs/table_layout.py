"""Finds the rows and the columns of a table of measurements, and the height that is wanted."""

import re
from dataclasses import replace

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.measured import MAX_POINTS
from cadgen.measuring.inputs.options import POINTS, Options
from cadgen.measuring.inputs.target import Target
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.cells import Grid, Row, filled, number_in, text_grid, too_many
from cadgen.reading.header import Header, find_header, named_header

POLAR = POINTS._replace(names=TableFile.purpose.names)


def grid_of(text: str, target: Target) -> Grid:
    """Splits text into cells, of which each line may have just one."""
    path = target.path
    if len(re.findall(r"^[^\n\d]*+\d", text, re.MULTILINE)) > MAX_POINTS + 200:
        raise too_many(path, POINTS)
    lines = [line.strip().rstrip(",;").strip('"') for line in text.split("\n")]
    singles = [number_in(line) for line in lines if re.match(r"[-+]?\d", line)][:200]
    # "71,05" is one reading with a decimal comma, unless the numbers before the commas count up.
    if singles and None not in singles and not target.options.delimiter:
        wholes = np.array([int(each or 0) for each in singles])
        counts = (
            len(wholes) > 3 and wholes[0] in (0, 1) and np.ptp(np.diff(wholes)) == 0 < wholes[1] - wholes[0]
        )
        if not (counts and any("," in line for line in lines[-3:])):
            rows = (Row.of(k, [line]) for k, line in enumerate(lines, 1))
            return Grid(path, POINTS, filled(rows, path, POINTS), "\t")
    grid = text_grid(text, path, target.options)
    # One column of readings may have a column of remarks beside it.
    for delimiter in ";," if not target.options.delimiter else "":
        if not any(row.numbers for row in grid.rows[:200]):
            grid = text_grid(text, path, target.options.model_copy(update={"delimiter": delimiter}))
    return grid


def is_a_ring(points: Array) -> bool:
    """Tells whether most points lie well away from 0, 0, and on at least three sides of it."""
    quarters = np.unique(np.floor(np.angle(points) / (np.pi / 2)))
    near, far = np.quantile(np.abs(points), [0.6, 0.98])
    return len(quarters) >= 3 and bool(near > 0.3 * far)


def is_a_loop(points: Array) -> bool:
    """Tells whether the points go round their own middle, as x and y do and angles and readings do not."""
    width, height = np.ptp(points.real), np.ptp(points.imag)
    middle = complex(points.real.min() + width / 2, points.imag.min() + height / 2)
    steps = np.diff(points.real)
    one_way = max((steps > 0).mean(), (steps < 0).mean()) > 0.9 if len(steps) else True
    return bool(height / 3 < width < 3 * height) and not one_way and is_a_ring(points - middle)


def _header_without_names(grid: Grid, options: Options) -> Header:
    """Measuring machines and probe logs start with x and y, or with a count before them."""
    rows = [row for row in grid.rows if len(row.numbers) >= 2]
    sample = [row for row in rows[:: max(1, len(rows) // 200)] if row.numbers == rows[len(rows) // 2].numbers]
    for k in range(min(2, len(sample[0].numbers) - 1) if sample and not options.columns else 0):
        columns = sample[0].numbers[k : k + 2]
        points = np.array([complex(*(number_in(row.cell(c)) or 0 for c in columns)) for row in sample])
        if is_a_loop(points) or is_probe_log(sample[0]):
            return find_header(grid, options.model_copy(update={"columns": tuple(c + 1 for c in columns)}))
    return find_header(replace(grid, purpose=POLAR), options)


def is_probe_log(row: Row) -> bool:
    """LinuxCNC logs each hit as the positions of its nine axes."""
    return len(row.numbers) == len(row.cells) == 9


def header_of(grid: Grid, options: Options) -> Header:
    """Finds x and y, or else an angle and a reading."""
    named = named_header(grid, options) or named_header(replace(grid, purpose=POLAR), options)
    return named or _header_without_names(grid, options)
