"""Asks about a lift table whose values may be a swing, parts of the stroke, or multiples of the lift."""

from collections.abc import Sequence

import numpy as np

from cadgen.core.findings import Finding
from cadgen.core.notation import quoted
from cadgen.core.units import unit_name
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.schema import TableFile
from cadgen.reading import vocabulary
from cadgen.reading.cells import Grid, Row, TextNote, unit_in
from cadgen.reading.header import Header
from cadgen.reading.questions import Question
from cadgen.reading.text_notes import first_matching, stated_ratio
from cadgen.reading.unit_factors import factor_of_label
from cadgen.reading.unit_names import unit_of_label
from cadgen.reading.valve_lift_questions import CAMS_OWN
from cadgen.reading.vocabulary import plain

_EXACTLY = 1e-4
"""Values run from exactly 0 to exactly 1 if their ends are this close, which is finer than a gauge reads."""


def _not_lengths(label: TextNote, notes: Sequence[TextNote], values: Array) -> str | None:
    """Says why a column with no unit may hold no lengths, or returns None."""
    of_values = [note for note in notes if vocabulary.VALUES.search(plain(note.text))]
    text = plain(label.text)
    if vocabulary.SWING.search(text) and not (vocabulary.LIFT.search(text) or vocabulary.RADIUS.search(text)):
        return (
            f"{label.where} may give a rocker's swing, but it is read in {unit_name()}. Convert degrees to "
            "the arc that the roller's centre travels, which is swing × arm × π / 180."
        )
    advice = (
        f"but they are read in {unit_name()}. If they are parts of the stroke, multiply them by the stroke."
    )
    of_lifts = [note for note in notes if vocabulary.LIFT.search(plain(note.text))]
    if evidence := first_matching([label, *of_values, *of_lifts], vocabulary.NORMALISED):
        return f"{evidence.where} may mean that the values are normalised, {advice}"
    # A stroke of just 1 inch is common, so only a design in mm is asked.
    is_0_to_1 = unit_name() == "mm" and np.allclose(
        [values.min(), values.max()], [0, 1], rtol=0, atol=_EXACTLY
    )
    if is_0_to_1 and not any((unit := unit_of_label(note.text)) and unit.certain for note in notes):
        return f"its values run from 0 to exactly 1 with no unit, {advice}"
    return None


def _multiplied(label: TextNote, notes: Sequence[TextNote]) -> TextNote | None:
    """Finds the label or the note which says that the values are multiplied by a scale or a lever."""
    text = plain(label.text)
    if vocabulary.MULTIPLIED.search(text) and not factor_of_label(label.text):
        return label
    ratio = stated_ratio([label, *notes], vocabulary.SCALE)
    if not ratio and not CAMS_OWN.search(text):
        ratio = stated_ratio([label, *notes], vocabulary.LEVER_RATIO)
    return ratio[0] if ratio else None


def scale_warnings(
    grid: Grid,
    spec: TableFile,
    header: Header,
    row: Row,
    notes: Sequence[TextNote],
    values: Array,
    lifts: bool,
) -> list[Finding]:
    """Warns if the values may be no lengths, or multiples of the follower's own.

    `row` is one of the table's rows, and shows whether the cells state a unit.
    """
    label, column = TextNote(f"the header {quoted(header.label(1))}", header.label(1)), header.columns[1]
    in_cells = unit_in(row.cell(column)) or row.formats.get(column) or unit_of_label(row.cell(column + 1))
    has_unit = spec.units or unit_of_label(label.text) or in_cells
    questions = []
    if not has_unit and (problem := _not_lengths(label, notes, values)):
        questions.append(Question(grid.path, problem, "units", {unit_name(): "if they are lengths"}, "table"))
    if not spec.values and (evidence := _multiplied(label, notes)):
        problem = (
            f"{evidence.where} may mean that the values are a multiple of the follower's own, but they are "
            "used unchanged. If they are a multiple, divide the column by that ratio."
        )
        answers = {"lift" if lifts else "pitch-radius": "if they are the follower's own"}
        questions.append(Question(grid.path, problem, "values", answers, "table"))
    return [question.warning() for question in questions]
