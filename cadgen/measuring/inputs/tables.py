"""Reads measurements from text or a workbook: points, a follower's travel, or a reading for each dwell."""

import re
from dataclasses import replace

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs import grbl_log, table_layout
from cadgen.measuring.inputs.meaning import ReadingColumn, column_of, readings_of
from cadgen.measuring.inputs.measured import MAX_MEGABYTES, MAX_POINTS, Measured
from cadgen.measuring.inputs.nominal_columns import check_not_nominal, check_one_set_of_points, reported_range
from cadgen.measuring.inputs.options import POINTS
from cadgen.measuring.inputs.target import Target
from cadgen.measuring.inputs.unit_checks import radius_factor
from cadgen.measuring.inputs.worksheet import read_worksheet
from cadgen.measuring.inputs.z_sections import in_section
from cadgen.motion.tables.angles import says_clockwise
from cadgen.motion.tables.rows import on_a_turn
from cadgen.reading.cells import Grid, Row, too_many, unit_in
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.grids import as_workbook
from cadgen.reading.header import MILLIMETRES, Header, length_unit, words_of
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.table import read_columns
from cadgen.reading.table_spec import names_an_axis

_MENTIONS_ROTATION = re.compile(r"rotat|turn|table|dreh|оберт", re.IGNORECASE)


def _dwells(target: Target, column: ReadingColumn) -> Measured:
    if target.options.clockwise:
        raise InputError(
            f"{target.path}: readings of dwells go by the steps' numbers, and have no direction. Put them in "
            "the order of the steps, and leave out --clockwise."
        )
    lifts, column, findings = readings_of(target, column)
    return Measured(
        "dwells", column.values, findings, rounding=column.rounding, reading="lift" if lifts else "radius"
    )


def _points(target: Target, points: Array, name: str, stated: bool) -> Measured:
    """Takes x and y in mm, which were read in the unit `name`, about `--centre` or else about 0, 0."""
    centre, size = target.options.centre, MILLIMETRES[name]
    points = points - (complex(*centre) * size if centre else 0)
    if not len(points):
        return Measured("points", points)
    if table_layout.is_a_loop(points) and not table_layout.is_a_ring(points):
        middle = points.mean() / size + (complex(*centre) if centre else 0)
        raise InputError(
            f"{target.path}: its points do not lie round {format_number(centre[0] if centre else 0)}, "
            f"{format_number(centre[1] if centre else 0)}. Their middle is near "
            f"{format_number(middle.real, 0)}, {format_number(middle.imag, 0)}. Give the bore's axis with "
            "--centre X,Y."
        )
    factor, findings = radius_factor(target, float(np.median(np.abs(points))), name, stated)
    return Measured("points", points * factor, findings, centre_uncertainty=0.0 if centre else None)


def _stated_direction(grid: Grid, header: Header, target: Target) -> bool | None:
    """Gives True if the header says that the angles run clockwise, and None if it does not say.

    A title that speaks of turning may mean the table's own turn, which is the other way round.
    """
    titles = (" ".join(row.cells) for row in grid.rows[: header.start])
    directions = [says_clockwise(title) for title in titles if not _MENTIONS_ROTATION.search(title)]
    return (
        next((clockwise for clockwise in directions if clockwise is not None), None)
        if target.options.clockwise is None
        else None
    )


def _polar(
    target: Target, grid: Grid, header: Header, rows: list[Row], angles: Array, column: ReadingColumn
) -> Measured:
    options, label = target.options, header.label(0)
    lifts, column, findings = readings_of(target, column)
    if lifts:
        lines = np.array([row.line for row in rows])
        table = on_a_turn(grid, options, label, angles, column.values, lines, True)
        taken = np.flatnonzero(table.lines)[np.argsort(table.lines[table.lines > 0])]
        # The rows that fill in a lobe's base circle come last.
        order = np.concatenate([taken, np.flatnonzero(table.lines == 0)])
        findings += table.findings
        return Measured(
            "travel",
            table.value[order],
            findings,
            table.angle[order],
            rounding=column.rounding,
            filled_in=len(order) - len(taken),
        )
    radians = {"rad", "radians"} & set(words_of(label))
    whole = options.per_turn or (2 * np.pi if radians else 360)
    span, pitch = float(np.ptp(angles)), float(np.median(np.abs(np.diff(angles)))) if len(angles) > 1 else 0
    in_degrees = "°" in label or {"deg", "degrees"} & set(words_of(label))
    if not (options.per_turn or radians or in_degrees) and (
        span > 395 or 0.98 < (span + pitch) / np.pi / 2 < 1.02
    ):
        answers = {round(span + pitch, 4): "if they cover one turn", 360: "if they are degrees"}
        raise Question(
            target.path, f"its angles run over {format_number(span)}.", "per_turn", answers, OPTIONS
        ).refusal()
    clockwise = _stated_direction(grid, header, target)
    radii = column.values - (options.drift or 0) * np.abs(angles - angles[0]) / whole
    points = radii * np.exp(2j * np.pi * angles / whole * (-1 if clockwise else 1))
    centre = complex(*options.centre) * MILLIMETRES[column.unit] if options.centre else 0
    return Measured(
        "points",
        points - centre,
        findings,
        centre_uncertainty=0.0 if options.centre else None,
        rounding=column.rounding,
        is_polar=True,
        direction="unknown" if clockwise is None else "stated",
    )


def _counts_steps(first: Array, words: list[str], target: Target) -> bool:
    """Tells whether a first column numbers the dwells."""
    counts = np.array_equal(first, first[0] + np.arange(len(first))) and first[0] in (0, 1)
    few = len(first) < 355 or len(first) == len(target.track.steps)
    return counts and few and not target.options.per_turn and not {"angle", "deg", "degrees"} & set(words)


def _with_findings(measured: Measured, findings: list[Finding]) -> Measured:
    return replace(measured, findings=[*findings, *measured.findings])


def _one_column(grid: Grid, target: Target) -> Measured:
    first = next(k for k, row in enumerate(grid.rows) if row.numbers)
    header = Header(first, grid.rows[first].numbers, grid.rows[first - 1].cells if first else [])
    name, size = length_unit(grid, target.options, header, header.columns)
    rows, (values,), findings = read_columns(grid, header, [size], True)
    if len(rows) < 2:
        raise InputError(
            f"{grid.path}: only {grid.noun} {rows[0].line} holds a number, so this is no table of "
            "measurements. Give each point or each dwell a row."
        )
    return _with_findings(_dwells(target, column_of(target, header, rows, np.array(values), name)), findings)


def _from_grid(grid: Grid, target: Target) -> Measured:
    options = target.options
    if not options.columns and (worksheet := read_worksheet(grid, target)):
        return worksheet
    if any(row.numbers for row in grid.rows) and all(len(row.numbers) < 2 for row in grid.rows):
        return _one_column(grid, target)
    header = table_layout.header_of(grid, options)
    logged = not header.labels and table_layout.is_probe_log(grid.rows[min(header.start, len(grid.rows) - 1)])
    name, size = length_unit(grid, options, header, header.columns[::-1])
    if logged and not options.units:  # cadgen's probing programs are in mm, whatever the design's unit.
        name, size = "mm", 1.0
    words = words_of(header.label(0))
    top = grid.rows[min(header.start, len(grid.rows) - 1)].cell(header.columns[0])
    is_x = logged or any(names_an_axis(words[:count], 0) for count in (1, 2)) or unit_in(top) in MILLIMETRES
    sizes = [length_unit(grid, options, header, header.columns)[1] if is_x and not logged else None, size]
    rows, columns, findings = read_columns(grid, header, sizes, not header.labels or bool(options.columns))
    first, second = np.array(columns)
    column = column_of(target, header, rows, second, name)
    points = first * (1 if sizes[0] else size) + 1j * second
    reported = reported_range(header, rows, size)
    named_polar = table_layout.POLAR.names(words, 0)
    if is_x or (not named_polar and table_layout.is_a_loop(points)):
        check_one_set_of_points(grid, header, rows, options)
        points, taper, said = in_section(points, rows, header, size, target)
        measured = _points(target, points, name, bool(options.units) if logged else column.unit_stated)
        return _with_findings(
            replace(measured, from_a_probe=logged, taper=taper, reported_range=reported), [*findings, *said]
        )
    check_not_nominal(grid, header, options)
    if _counts_steps(first, words, target):
        return _with_findings(_dwells(target, column), findings)
    return _with_findings(
        replace(_polar(target, grid, header, rows, first, column), reported_range=reported), findings
    )


def read_table(target: Target) -> Measured:
    """Reads any file of measurements that is not a drawing or a scan."""
    path, options = target.path, target.options
    data = read_bytes(path, MAX_MEGABYTES, "file of measurements")
    if workbook := as_workbook(data, path, options):
        measured = _with_findings(_from_grid(workbook[0], target), workbook[1])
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
