"""Reads measurements from text or a workbook: points, a follower's travel, or a reading for each dwell."""

import re
from dataclasses import replace

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs import grbl_log, table_layout
from cadgen.measuring.inputs.gauge_readings import ReadingColumn, column_of, readings_of
from cadgen.measuring.inputs.measurements import MAX_MEGABYTES, MAX_POINTS, Measurements
from cadgen.measuring.inputs.nominal_columns import check_not_nominal, check_one_set_of_points, reported_range
from cadgen.measuring.inputs.options import POINTS
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.measuring.inputs.unit_checks import radius_factor
from cadgen.measuring.inputs.worksheet import read_worksheet
from cadgen.measuring.inputs.z_sections import in_section
from cadgen.motion.tables.angles import says_clockwise
from cadgen.motion.tables.rows import on_a_turn
from cadgen.reading.cells import Grid, Row, too_many, unit_in
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.header import Header, length_unit
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.table import read_columns
from cadgen.reading.table_files import as_workbook
from cadgen.reading.table_spec import names_an_axis
from cadgen.reading.unit_names import MILLIMETRES, words_of

_MENTIONS_ROTATION = re.compile(r"rotat|turn|table|dreh|оберт", re.IGNORECASE)
_MAX_DEGREES = 395
"""Angles with no unit that span more than this may be grads, which have 400 to a turn, or an encoder's
counts."""
_RADIANS_TOLERANCE = 0.02
"""Angles with no unit that span 2π within this fraction may be radians."""
_MIN_DEGREE_ROWS = 355
"""A column that counts up by 1 for so many rows holds degrees, unless the track has that many steps."""


def _dwells(target: TableRequest, column: ReadingColumn) -> Measurements:
    """Takes a column as one reading for each dwell."""
    if target.options.clockwise:
        raise InputError(
            f"{target.path}: it has one reading for each dwell, and no angles. Put the readings in the order "
            "of the steps, and leave out --clockwise."
        )
    lifts, column, findings = readings_of(target, column)
    return Measurements(
        "dwells",
        column.values,
        findings,
        rounding_step=column.rounding,
        reading="lift" if lifts else "radius",
    )


def _points(target: TableRequest, points: Array, unit: str, unit_stated: bool) -> Measurements:
    """Takes points x + iy in mm, which were read in `unit`, about `--centre` or else about 0, 0."""
    given, mm_per_unit = target.options.centre, MILLIMETRES[unit]
    centre = complex(*given) if given else 0j
    points = points - centre * mm_per_unit
    if not len(points):
        return Measurements("points", points)
    if table_layout.is_a_loop(points) and not table_layout.is_a_ring(points):
        middle = points.mean() / mm_per_unit + centre
        raise InputError(
            f"{target.path}: its points do not lie round {format_number(centre.real)}, "
            f"{format_number(centre.imag)}. Their middle is near {format_number(middle.real, 0)}, "
            f"{format_number(middle.imag, 0)}. Give the bore's axis with --centre X,Y."
        )
    factor, findings = radius_factor(target, float(np.median(np.abs(points))), unit, unit_stated)
    return Measurements("points", points * factor, findings, centre_uncertainty=0.0 if given else None)


def _stated_direction(grid: Grid, header: Header, target: TableRequest) -> bool | None:
    """Tells whether the header says that the angles run clockwise.

    The result is None if it does not say, or if the user does. A title that speaks of turning is ignored: it
    may mean the rotary table's own turn, which is the other way round.
    """
    if target.options.clockwise is not None:
        return None
    titles = (" ".join(row.cells) for row in grid.rows[: header.start])
    directions = [says_clockwise(title) for title in titles if not _MENTIONS_ROTATION.search(title)]
    return next((clockwise for clockwise in directions if clockwise is not None), None)


def _travel(
    target: TableRequest, grid: Grid, label: str, rows: list[Row], angles: Array, lifts: ReadingColumn
) -> Measurements:
    """Takes lifts against angles as the follower's travel. `label` heads the angles."""
    lines = np.array([row.line for row in rows])
    table = on_a_turn(grid, target.options, label, angles, lifts.values, lines, True)
    taken = np.flatnonzero(table.lines)[np.argsort(table.lines[table.lines > 0])]
    # The rows that fill in a lobe's base circle have no line, and come last.
    order = np.concatenate([taken, np.flatnonzero(table.lines == 0)])
    return Measurements(
        "travel",
        table.value[order],
        list(table.findings),
        table.angle[order],
        rounding_step=lifts.rounding,
        filled_in=len(order) - len(taken),
    )


def _per_turn(target: TableRequest, label: str, angles: Array) -> float:
    """Returns how many of the angles' units make one turn, and asks if they do not look like degrees."""
    if target.options.per_turn:
        return target.options.per_turn
    words = set(words_of(label))
    if words & {"rad", "radians"}:
        return 2 * np.pi
    if "°" in label or words & {"deg", "degrees"}:
        return 360
    span = float(np.ptp(angles))
    spacing = float(np.median(np.abs(np.diff(angles)))) if len(angles) > 1 else 0
    if span > _MAX_DEGREES or abs((span + spacing) / (2 * np.pi) - 1) < _RADIANS_TOLERANCE:
        problem = f"its angles have a range of {format_number(span)}, so they may not be degrees."
        answers = {round(span + spacing, 4): "if they cover one turn", 360: "if they are degrees"}
        raise Question(target.path, problem, "per_turn", answers, OPTIONS).refusal()
    return 360


def _polar(
    target: TableRequest, grid: Grid, header: Header, rows: list[Row], angles: Array, column: ReadingColumn
) -> Measurements:
    """Takes readings against angles: lifts as the follower's travel, and radii as points."""
    options, label = target.options, header.label(0)
    are_lifts, column, findings = readings_of(target, column)
    if are_lifts:
        return _with_findings(_travel(target, grid, label, rows, angles, column), findings)
    per_turn, clockwise = _per_turn(target, label, angles), _stated_direction(grid, header, target)
    radii = column.values - (options.drift or 0) * np.abs(angles - angles[0]) / per_turn
    points = radii * np.exp(2j * np.pi * angles / per_turn * (-1 if clockwise else 1))
    centre = complex(*options.centre) * MILLIMETRES[column.unit] if options.centre else 0
    return Measurements(
        "points",
        points - centre,
        findings,
        centre_uncertainty=0.0 if options.centre else None,
        rounding_step=column.rounding,
        is_polar=True,
        direction="unknown" if clockwise is None else "stated",
    )


def _counts_steps(first: Array, words: list[str], target: TableRequest) -> bool:
    """Tells whether a first column numbers the dwells."""
    counts = np.array_equal(first, first[0] + np.arange(len(first))) and first[0] in (0, 1)
    few = len(first) < _MIN_DEGREE_ROWS or len(first) == len(target.track.steps)
    return counts and few and not target.options.per_turn and not {"angle", "deg", "degrees"} & set(words)


def _with_findings(measured: Measurements, findings: list[Finding]) -> Measurements:
    """Puts `findings` before those that the measurements have."""
    return replace(measured, findings=[*findings, *measured.findings])


def _one_column(grid: Grid, target: TableRequest) -> Measurements:
    """Reads a table with one number in each row, which is the reading of a dwell."""
    first = next(k for k, row in enumerate(grid.rows) if row.numbers)
    header = Header(first, grid.rows[first].numbers, grid.rows[first - 1].cells if first else [])
    name, size = length_unit(grid, target.options, header, header.columns)
    rows, (values,), findings = read_columns(grid, header, [size], True)
    if len(rows) < 2:
        raise InputError(
            f"{grid.path}: only {grid.noun} {rows[0].line} holds a number, so this is not a table of "
            "measurements. Give each point or each dwell a row."
        )
    return _with_findings(_dwells(target, column_of(target, header, rows, np.array(values), name)), findings)


def _two_columns(grid: Grid, target: TableRequest) -> Measurements:
    """Reads a table of x and y, of angles and readings, or of steps' numbers and readings."""
    options = target.options
    header = table_layout.header_of(grid, options)
    first_row, first_words = grid.rows[min(header.start, len(grid.rows) - 1)], words_of(header.label(0))
    is_log = not header.labels and table_layout.is_probe_log(first_row)
    unit, mm_per_unit = length_unit(grid, options, header, header.columns[::-1])
    if is_log and not options.units:  # cadgen's probing programs are in mm, whatever the design's unit.
        unit, mm_per_unit = "mm", 1.0
    first_is_x = (
        is_log
        or any(names_an_axis(first_words[:count], 0) for count in (1, 2))
        or unit_in(first_row.cell(header.columns[0])) in MILLIMETRES
    )
    x_scale = length_unit(grid, options, header, header.columns)[1] if first_is_x and not is_log else None
    rows, columns, findings = read_columns(
        grid, header, [x_scale, mm_per_unit], not header.labels or bool(options.columns)
    )
    first, second = np.array(columns)
    column = column_of(target, header, rows, second, unit)
    points = first * (1 if x_scale else mm_per_unit) + 1j * second
    reported = reported_range(header, rows, mm_per_unit)

    if first_is_x or (not table_layout.POLAR.names(first_words, 0) and table_layout.is_a_loop(points)):
        check_one_set_of_points(grid, header, rows, options)
        points, taper, section_findings = in_section(points, rows, header, mm_per_unit, target)
        measured = _points(target, points, unit, bool(options.units) if is_log else column.unit_stated)
        measured = replace(measured, from_a_probe=is_log, taper=taper, reported_range=reported)
        return _with_findings(measured, [*findings, *section_findings])
    check_not_nominal(grid, header, options)
    if _counts_steps(first, first_words, target):
        return _with_findings(_dwells(target, column), findings)
    measured = _polar(target, grid, header, rows, first, column)
    return _with_findings(replace(measured, reported_range=reported), findings)


def _from_grid(grid: Grid, target: TableRequest) -> Measurements:
    """Reads a worksheet, a single column of readings, or two columns."""
    if not target.options.columns and (worksheet := read_worksheet(grid, target)):
        return worksheet
    if any(row.numbers for row in grid.rows) and all(len(row.numbers) < 2 for row in grid.rows):
        return _one_column(grid, target)
    return _two_columns(grid, target)


def read_table(target: TableRequest) -> Measurements:
    """Reads any file of measurements that is not a drawing or a scan."""
    path, options = target.path, target.options
    data = read_bytes(path, MAX_MEGABYTES, "file of measurements")
    if workbook := as_workbook(data, path, options):
        grid, findings = workbook
        measured = _with_findings(_from_grid(grid, target), findings)
    elif grbl_log.is_grbl_log(text := decode(data, path, options.encoding)[0]):
        hits, findings = grbl_log.grbl_hits(text, target)
        name = options.units or ("in" if grbl_log.reports_inches(text) else "mm")
        measured = _points(target, hits * MILLIMETRES[name], name, bool(options.units))
        measured = _with_findings(replace(measured, from_a_probe=True), findings)
    else:
        measured = _from_grid(table_layout.grid_of(text, target), target)
    if len(measured.values) > MAX_POINTS:
        raise too_many(path, POINTS)
    return measured
