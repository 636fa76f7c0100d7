"""Reads a lift table's file, and puts its rows on one turn of the cam. It asks what is ambiguous."""

import operator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, identity_of, with_angle
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.motion.tables import closure
from cadgen.motion.tables.angles import cam_degrees, direction_named, is_of_turning
from cadgen.motion.tables.gaps import fill_gaps
from cadgen.motion.tables.questions import confirmable
from cadgen.motion.tables.scale_questions import scale_warnings
from cadgen.motion.tables.schema import TableFile
from cadgen.motion.tables.value_questions import base_reading, downward_warning, statements, value_warnings
from cadgen.reading.angle_units import ROWS_OVER, ROWS_SHORT, row_spacing
from cadgen.reading.cells import Grid, TextNote
from cadgen.reading.header import find_header, length_unit
from cadgen.reading.questions import Question
from cadgen.reading.table import read_columns
from cadgen.reading.table_files import read_grid
from cadgen.reading.text_notes import all_notes, first_matching, notes_without_header
from cadgen.reading.vocabulary import FROM_THE_BACK

_NEARLY_HALF_A_TURN = 165
"""Halved angles that span more degrees than this were nearly a whole turn before they were halved."""
_DIRECTIONS = {True: "clockwise", False: "counter-clockwise"}
_MIN_ANGLES = 4
"""A file needs rows at this many different angles, since one of them may only close the turn."""
_MIN_CAM_ANGLES = 3
"""A closed curve needs rows at this many different angles of the cam."""
_SYMMETRIC = 1e-3
"""A table that is within this many mm of its mirror image gives the same cam in both directions."""
_SAME_ANGLE = 1e-6
"""Angles that differ by fewer degrees than this differ only by floating-point error."""


@dataclass(frozen=True)
class Rows:
    """Holds a table's rows on one turn. Angles are degrees from 0 to 360, rising, and values are mm."""

    angle: Array
    value: Array
    lines: Array
    """These say where the rows stand in their file. A row that was filled in has 0."""
    name: str = "the table"
    how: str = ""
    """This says what was assumed in reading them."""
    findings: tuple[Finding, ...] = ()
    """These say what was asked or found in reading them."""
    readings: Array | None = None
    """These are the values as the gauge showed them, if a drift has been removed from `value`."""
    noun: str = "row"
    """This is what `lines` count."""
    downwards_from: float | None = None
    """This is the reading at no lift, if the file counts downwards."""


def _check_order(grid: Grid, angles: Array, lines: Array) -> None:
    """Refuses angles that do not all rise, or all fall."""
    strides = np.diff(angles)
    if len(back := np.flatnonzero(strides * np.median(strides) < 0)):
        raise InputError(
            f"{grid.path}, {grid.noun} {lines[back[0] + 1]}: the angles turn back here. Give the rows in "
            f"their order, or choose the angle and the value with {grid.purpose.option('columns')}."
        )


def _used_rows(angles: Array) -> Array:
    """Tells which rows shape the curve. An overlap of a part of a turn only checks the closure."""
    turned, spacing = np.abs(angles - angles[0]), row_spacing(angles)
    turns = max(1, (turned[-1] + ROWS_SHORT * spacing) // 360)
    end = 360 * turns + _SAME_ANGLE
    return (turned <= end) | (turned[-1] <= end + ROWS_OVER * spacing) | ~closure.repeated_rows(angles)


def _check_repeats(grid: Grid, angles: Array, values: Array, lines: Array, drift: float) -> None:
    """Refuses two readings of one place that disagree by more than the `drift` of each turn between them."""
    turned = np.abs(angles - angles[0])
    level = values - drift * turned / 360
    _, first, which = np.unique((angles % 360).round(6) % 360, return_index=True, return_inverse=True)
    earlier = first[which]
    apart = np.abs(level - level[earlier]) * _used_rows(angles)
    overlap = closure.overlap_of(angles, values)
    worst, tolerance = int(apart.argmax()), closure.repeat_tolerance(values)
    if apart[worst] > tolerance:
        difference = values[worst] - values[earlier[worst]]
        problem = (
            f"{grid.noun}s {lines[earlier[worst]]} and {lines[worst]} are at the same angle of the cam, "
            f"but {format_length(abs(difference))} apart."
        )
    elif len(overlap.differences) > 1 and not overlap.agrees:
        difference = float(np.median(overlap.differences))
        problem = (
            f"from {grid.noun} {lines[closure.repeated_rows(angles)][0]} on, the rows lie a turn "
            "past the first ones, but differ from them by up to "
            f"{format_length(np.abs(overlap.differences).max())}."
        )
    else:
        return
    problem += (
        f" Correct them, or set {grid.purpose.option('per_turn')} if the angles are not the cam's degrees."
    )
    if len(overlap.differences) and np.abs(overlap.differences - difference).max() <= tolerance:
        raise closure.drift_refusal(grid, problem, difference)
    raise InputError(f"{grid.path}: {problem}")


def _averaged(angles: Array, lines: Array, *columns: Array) -> Array:
    """Returns the angle, the line and `columns` side by side, with the rows of one angle averaged."""
    used = _used_rows(angles)
    unique, first, which = np.unique(
        (angles[used] % 360).round(6) % 360, return_index=True, return_inverse=True
    )
    means = (np.bincount(which, column[used]) / np.bincount(which) for column in columns)
    return np.column_stack([unique, lines[used][first], *means])


def on_a_turn(
    grid: Grid, spec: TableFile, label: str, angles: Array, values: Array, lines: Array, lifts: bool
) -> Rows:
    """Puts a file's rows on one turn of the cam, removes any stated zero and drift, and fills the gaps.

    `label` heads the column of angles, and `lines` say where the rows stand in the file. `values` are in mm.
    They are lifts if `lifts` is true, and otherwise radii.
    """
    angles, how, findings, halving = cam_degrees(grid, spec, label, angles, values, int(lines[0]))
    _check_order(grid, angles, lines)
    readings = values - (spec.zero or 0)
    values = readings - (spec.drift or 0) * np.abs(angles - angles[0]) / 360
    drift = closure.measured_drift(angles, readings)
    _check_repeats(grid, angles, values, lines, 0 if spec.drift else drift)
    if spec.drift:
        how += f", less a drift of {format_length(spec.drift, 4)} in a turn"
    elif drift and spec.drift is None:
        findings += (closure.drift_warning(grid, angles, drift),)
    if len(differences := closure.overlap_of(angles, values).differences) > 1:
        overlap = format_number(np.ptp(angles) - 360)
        how += f"; its last {overlap}° repeat its first within {format_length(np.abs(differences).max())}"
    table = _averaged(angles, lines, values, readings)
    if len(table) < _MIN_CAM_ANGLES:
        raise InputError(f"{grid.path}: its rows fall on only {len(table)} angles of the cam. Add more rows.")
    seam = angles[_used_rows(angles)].max()
    try:
        filling = fill_gaps(grid, spec, table[:, 0], table[:, 2], lifts, seam)
    except InputError:
        if halving and np.ptp(angles) > _NEARLY_HALF_A_TURN:  # The halving has made the gap.
            raise halving.refusal() from None
        raise
    table = np.vstack([table, *((angle, 0, level, level) for angle, level in filling.rows)])
    angle, line, value, reading = table[np.argsort(table[:, 0])].T
    if spec.drift:  # A row that was filled in has no reading, so it takes that of the row before it.
        reading = reading[np.flatnonzero(line)[np.cumsum(line > 0) - 1]]
    return Rows(
        angle,
        value,
        line.astype(int),
        name=grid.path.name,
        how=how + filling.how,
        findings=findings + filling.findings,
        readings=reading if spec.drift else None,
        noun=grid.noun,
    )


def _mirrored(rows: Rows) -> Rows:
    """Returns the rows with their angles running the other way."""
    angle = -rows.angle % 360
    order = np.argsort(angle)
    return replace(
        rows,
        angle=angle[order],
        value=rows.value[order],
        lines=rows.lines[order],
        readings=None if rows.readings is None else rows.readings[order],
        how=f"{rows.how}; its angles run against the turn",
        findings=tuple(with_angle(finding, operator.neg) for finding in rows.findings),
    )


def _contradiction(notes: list[TextNote], clockwise: bool) -> str | None:
    """Quotes what the file says against the direction that is assumed for its angles, if anything.

    `clockwise` is true if they are assumed to run clockwise, seen from the front.
    """
    back = first_matching(notes, FROM_THE_BACK)
    named = [(note, stated) for note in notes if (stated := direction_named(note.text)) is not None]
    for note, stated in named:
        # On a cam that turns clockwise, the angles under the gauge run counter-clockwise.
        of_the_angles = not stated if is_of_turning(note.text) else stated
        from_the_front = not of_the_angles if back else of_the_angles
        if from_the_front != clockwise:
            return f"{note.where} says {_DIRECTIONS[stated]}{', seen from the back' if back else ''}"
    return f"{back.where} speaks of a view from the back" if back and not named else None


def _in_direction(grid: Grid, spec: TableFile, rows: Rows, sense: int) -> Rows:
    """Puts the rows in the order in which the follower meets them: counter-clockwise if `sense` is 1."""
    clockwise = sense < 0
    if spec.clockwise is not None:
        return rows if spec.clockwise == clockwise else _mirrored(rows)
    contradiction = _contradiction(all_notes(grid, int(rows.lines[rows.lines > 0].min())), clockwise)
    mirror_image = np.interp(-rows.angle, rows.angle, rows.value, period=360)
    if not contradiction or np.abs(mirror_image - rows.value).max() <= _SYMMETRIC:
        return rows
    problem = (
        f"{contradiction}, but the angles are taken to run {_DIRECTIONS[clockwise]} on the cam, seen from "
        "the front, as disk.rotation has them. The other way gives its mirror image."
    )
    answers = {answer: f"if they run {_DIRECTIONS[answer]}" for answer in (not clockwise, clockwise)}
    question = Question(grid.path, problem, "clockwise", answers, grid.purpose.key)
    return replace(rows, findings=(*rows.findings, confirmable(question, clockwise).warning()))


def read_rows(path: Path, spec: TableFile, lifts: bool, sense: int = 1, knife_edge: bool = False) -> Rows:
    """Reads a track's table from its file.

    `lifts` is true if the values are lifts, and not radii. `sense` is 1 if the track's steps run
    counter-clockwise, and otherwise -1. The pitch curve of a `knife_edge` is the cam's surface.
    """
    grid, findings = read_grid(path, spec)
    header = find_header(grid, spec)
    unit, unit_size = length_unit(grid, spec, header, header.columns[1:])
    rows, columns, on_columns = read_columns(grid, header, [None, unit_size], bool(spec.columns))
    angles, values = np.array(columns)
    if len(set(angles)) < _MIN_ANGLES:
        raise InputError(
            f"{path}: a table needs rows at {_MIN_ANGLES} or more angles. Add some, or check the columns."
        )
    notes = notes_without_header(grid, rows[0].line, header.labels)
    clauses = statements(notes, rows[0].line)
    on_columns += value_warnings(path, spec, header, clauses, values, lifts, knife_edge)
    if not grid.unit_questions:
        on_columns += scale_warnings(grid, spec, header, rows[len(rows) // 2], notes, values, lifts)
    how = f"{'lifts' if lifts else 'radii'} in {'inches' if unit == 'in' else unit}"
    base = None
    if spec.values == "pitch-diameter":
        values, how = values / 2, f"{how}, as half of the diameters"
    elif spec.downwards:
        base = base_reading(spec, values)
        values, how = base - values, f"{how}, counted downwards from {format_length(base)}"
        spec = spec.model_copy(update={"zero": None})
    table = on_a_turn(
        grid, spec, header.label(0), angles, values, np.array([row.line for row in rows]), lifts
    )
    table = _in_direction(grid, spec, table, sense)
    on_rows = table.findings
    if lifts and (downwards := downward_warning(path, spec, header.label(1), clauses, values)):
        # The sign of a drift depends on the answer, so that is asked afterwards.
        on_rows = (downwards, *(finding for finding in on_rows if "drift" not in identity_of(finding)))
    return replace(
        table, how=how + table.how, findings=(*findings, *on_columns, *on_rows), downwards_from=base
    )
