"""The rows of a lift table's file, on one turn. What cannot be told for certain is asked."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.motion.tables import closure
from cadgen.motion.tables.angles import cam_degrees, direction_named, is_of_turning
from cadgen.motion.tables.gaps import fill_gaps
from cadgen.motion.tables.meaning import base_reading, downward_warning, statements, value_warnings
from cadgen.motion.tables.questions import confirmable
from cadgen.motion.tables.scale_questions import scale_warnings
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.cells import Grid, TextNote
from cadgen.reading.grids import read_grid
from cadgen.reading.header import find_header, length_unit
from cadgen.reading.questions import Question
from cadgen.reading.table import read_columns
from cadgen.reading.text_notes import all_notes, first_matching, notes_without_header
from cadgen.reading.vocabulary import FROM_THE_BACK

_NEARLY_HALF_A_TURN = 165
_WAYS = {True: "clockwise", False: "counter-clockwise"}


@dataclass(frozen=True)
class Rows:
    """Angles are degrees from 0 to 360, rising, and values are mm."""

    angle: Array
    value: Array
    lines: Array
    """These say where the rows stand in their file. A row that was filled in has 0."""
    name: str = "the table"
    how: str = ""
    """This says what was taken for granted in reading them."""
    findings: tuple[Finding, ...] = ()
    """These say what was asked or found in reading them."""
    readings: Array | None = None
    """These are the values as the gauge showed them, if a drift has been removed from `value`."""
    noun: str = "row"
    """This is what `lines` count."""
    downwards_from: float | None = None
    """This is the reading at no lift, if the file counts downwards."""


def _check_order(grid: Grid, angles: Array, lines: Array) -> None:
    strides = np.diff(angles)
    if len(back := np.flatnonzero(strides * np.median(strides) < 0)):
        raise InputError(
            f"{grid.path}, {grid.noun} {lines[back[0] + 1]}: the angles turn back here. Give the rows in "
            f"their order, or choose the angle and the value with {grid.purpose.option('columns')}."
        )


def _used_rows(angles: Array) -> Array:
    """Tell which rows shape the curve. An overlap of a part of a turn only checks the closure."""
    turned, pitch = np.abs(angles - angles[0]), np.median(np.abs(np.diff(angles)))
    turns = max(1, (turned[-1] + 2.5 * pitch) // 360)
    end = 360 * turns + 1e-6
    return (turned <= end) | (turned[-1] <= end + 1.5 * pitch) | ~closure.repeated_rows(angles)


def _check_repeats(grid: Grid, angles: Array, values: Array, lines: Array, drift: float) -> None:
    """Refuse two readings of one place that disagree by more than the `drift` of each turn between them."""
    turned = np.abs(angles - angles[0])
    level = values - drift * turned / 360
    _, first, which = np.unique((angles % 360).round(6) % 360, return_index=True, return_inverse=True)
    earlier = first[which]
    apart = np.abs(level - level[earlier]) * _used_rows(angles)
    overlap = closure.overlap_of(angles, values)
    if (worst := int(apart.argmax())) and apart[worst] > closure.repeat_tolerance(values):
        difference = values[worst] - values[earlier[worst]]
        doubt = (
            f"{grid.noun}s {lines[earlier[worst]]} and {lines[worst]} are at the same angle of the cam, "
            f"but {format_length(abs(difference))} apart."
        )
    elif len(overlap.differences) > 1 and not overlap.agrees:
        difference = float(np.median(overlap.differences))
        doubt = (
            f"from {grid.noun} {lines[closure.repeated_rows(angles)][0]} on, the rows lie a turn "
            "past the first ones, but differ from them by up to "
            f"{format_length(np.abs(overlap.differences).max())}."
        )
    else:
        return
    doubt += (
        f" Correct them, or set {grid.purpose.option('per_turn')} if the angles are not the cam's degrees."
    )
    if len(overlap.differences) and np.abs(
        overlap.differences - difference
    ).max() <= closure.repeat_tolerance(values):
        raise closure.drift_refusal(grid, doubt, difference)
    raise InputError(f"{grid.path}: {doubt}")


def _averaged(angles: Array, lines: Array, *columns: Array) -> Array:
    """Give the angle, the line and `columns` side by side, with the rows of one angle averaged."""
    used = _used_rows(angles)
    unique, first, which = np.unique(
        (angles[used] % 360).round(6) % 360, return_index=True, return_inverse=True
    )
    means = (np.bincount(which, column[used]) / np.bincount(which) for column in columns)
    return np.column_stack([unique, lines[used][first], *means])


def on_a_turn(
    grid: Grid, spec: TableFile, label: str, angles: Array, values: Array, lines: Array, lifts: bool
) -> Rows:
    """Put a file's rows on one turn of the cam. `label` heads the column of angles."""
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
    if len(table) < 3:
        raise InputError(f"{grid.path}: its rows fall on only {len(table)} angles of the cam. Add more.")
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
        grid.path.name,
        how + filling.how,
        findings + filling.findings,
        reading if spec.drift else None,
        grid.noun,
    )


def _mirrored(rows: Rows) -> Rows:
    angle = -rows.angle % 360
    order = np.argsort(angle)
    return replace(
        rows,
        angle=angle[order],
        value=rows.value[order],
        lines=rows.lines[order],
        readings=None if rows.readings is None else rows.readings[order],
        how=f"{rows.how}; its angles run against the turn",
    )


def _against(notes: list[TextNote], forwards: bool) -> str | None:
    """Quote what the file says against its angles running clockwise from the front, if that is `forwards`."""
    back = first_matching(notes, FROM_THE_BACK)
    named = [(note, said) for note in notes if (said := direction_named(note.text)) is not None]
    for note, said in named:
        # On a cam that turns clockwise, the angles under the gauge run counter-clockwise.
        if said ^ is_of_turning(note.text) ^ bool(back) != forwards:
            return f"{note.where} says {_WAYS[said]}{', seen from the back' if back else ''}"
    return f"{back.where} speaks of a view from the back" if back and not named else None


def _in_direction(grid: Grid, spec: TableFile, rows: Rows, sense: int) -> Rows:
    """Put the rows in the order in which the follower meets them: counter-clockwise if `sense` is 1."""
    forwards = sense < 0
    if spec.clockwise is not None:
        return rows if spec.clockwise == forwards else _mirrored(rows)
    said = _against(all_notes(grid, int(rows.lines[rows.lines > 0].min())), forwards)
    mirror_image = np.interp(-rows.angle, rows.angle, rows.value, period=360)
    if not said or np.abs(mirror_image - rows.value).max() <= 1e-3:
        return rows
    doubt = (
        f"{said}, but the angles are taken to run {_WAYS[forwards]} on the cam, seen from the front, as "
        "disk.rotation has them. The other way gives its mirror image."
    )
    answers = {way: f"if they run {_WAYS[way]}" for way in (not forwards, forwards)}
    question = Question(grid.path, doubt, "clockwise", answers, grid.purpose.key)
    return replace(rows, findings=(*rows.findings, confirmable(question, forwards).warning()))


def read_rows(path: Path, spec: TableFile, lifts: bool, sense: int = 1, knife_edge: bool = False) -> Rows:
    """Read a track's table. `sense` is 1 if the track's steps run counter-clockwise, and otherwise -1."""
    grid, findings = read_grid(path, spec)
    header = find_header(grid, spec)
    name, size = length_unit(grid, spec, header, header.columns[1:])
    rows, columns, remarks = read_columns(grid, header, [None, size], bool(spec.columns))
    angles, values = np.array(columns)
    if len(set(angles)) < 4:
        raise InputError(f"{path}: a table needs rows at 4 or more angles. Add some, or check the columns.")
    notes = notes_without_header(grid, rows[0].line, header.labels)
    said = statements(notes, rows[0].line)
    remarks += value_warnings(path, spec, header, said, values, lifts, knife_edge)
    if not grid.unit_questions:
        remarks += scale_warnings(grid, spec, header, rows[len(rows) // 2], notes, values, lifts)
    how = f"{'lifts' if lifts else 'radii'} in {'inches' if name == 'in' else name}"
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
    found = table.findings
    if lifts and (doubt := downward_warning(path, spec, header.label(1), said, values)):
        # The sign of a drift depends on the answer, so that is asked afterwards.
        found = (doubt, *(each for each in found if "drift" not in getattr(each, "identity", ())))
    return replace(table, how=how + table.how, findings=(*findings, *remarks, *found), downwards_from=base)
