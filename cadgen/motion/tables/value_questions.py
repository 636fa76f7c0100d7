"""Checks what a lift table's second column holds: lifts or radii, of which curve, and counted which way."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.questions import confirmable
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.cells import TextNote
from cadgen.reading.header import Header
from cadgen.reading.questions import Question
from cadgen.reading.unit_names import words_of
from cadgen.reading.vocabulary import (
    DEPTH,
    DIAMETER,
    DOWNWARDS,
    INCREMENTAL,
    LIFT,
    OTHER_PART,
    PITCH,
    RADIUS,
    SURFACE,
    UPWARDS,
    VALUES,
    plain,
)

NEAR_ZERO = 0.05
"""A reading within this part of the stroke from 0 is that of a gauge that was zeroed there."""

_COPY = "Make a design from radii of the cam's surface with cadgen copy."


def statements(notes: Sequence[TextNote], first_line: int) -> list[TextNote]:
    """Returns the clauses that may say what the values are. "Groove depth" and "Outer radius 44" do not."""
    clauses = []
    for note in notes:
        for clause in re.split(r"[,;.] ", plain(note.text)):
            is_a_title = 0 < note.line < first_line and not re.search(r"\d", clause)
            if VALUES.search(clause) or (is_a_title and not OTHER_PART.search(clause)):
                clauses.append(note._replace(text=clause))
    return clauses


_LIFT_WORDS = {"lift", "підйом", "hub"}
"""These mean a lift in English, Ukrainian and German."""


def _statement_of_size(clauses: Sequence[TextNote]) -> TextNote | None:
    """Finds a statement that the values are diameters, or radii of the cam's surface."""
    for note in clauses:
        of_the_surface = SURFACE.search(note.text) and not PITCH.search(note.text)
        are_diameters = DIAMETER.search(note.text) and VALUES.search(note.text)
        if (of_the_surface and RADIUS.search(note.text)) or (
            are_diameters and not OTHER_PART.search(note.text)
        ):
            return note
    return None


def _refuse_contradictions(path: Path, spec: TableFile, header: Header, values: Array, lifts: bool) -> None:
    """Refuses a table whose header, keys or values contradict what its track takes them for."""
    label = header.label(1)
    words = set(words_of(label))
    if {*words_of(header.label(0)), *words} >= {"x", "y"}:
        raise InputError(f"{path}: these are points x and y, not angles and lifts. Use cadgen copy for them.")
    if lifts and spec.values not in (None, "lift"):
        raise InputError(f'{path}: table.values = "{spec.values}" contradicts base_radius. Remove one.')
    if lifts and not spec.values and words & {"radius", "radii", "радіус"}:
        raise InputError(
            f"{path}: its header says {quoted(label)}, but beside base_radius the values are lifts. {_COPY} "
            'For radii of the roller\'s centre, remove base_radius. For lifts, use table.values = "lift".'
        )
    says_lift = spec.values == "lift" or spec.downwards or words & _LIFT_WORDS
    if not lifts and (values.min() <= 0 or says_lift):
        raise InputError(f"{path}: these are lifts, not radii. Give the track its base_radius.")


def _radii_question(path: Path, label: str, clauses: Sequence[TextNote], knife_edge: bool) -> Question | None:
    """Asks about a column that is taken for radii of the pitch curve, if the file suggests something else."""
    text, answers = plain(label), {"pitch-radius": "if that is right"}
    problem = (
        f"{quoted(label)} is taken for the radius of the pitch curve, on which the follower's centre runs."
    )
    if not any(words.search(text) for words in (PITCH, SURFACE, DIAMETER)) and (
        note := _statement_of_size(clauses)
    ):
        text = note.text
        problem = (
            f"in spite of {note.where}, the values are taken for radii of the pitch curve, on which the "
            "follower's centre runs."
        )
    if DIAMETER.search(text):
        answers = {"pitch-diameter": "if the values are twice that radius"} | answers
    elif DOWNWARDS.search(text) or (LIFT.search(text) and not RADIUS.search(text)):
        return Question(path, f"{problem} Lifts need the track's base_radius.", "values", answers, "table")
    elif knife_edge or PITCH.search(text) or not SURFACE.search(text):
        return None
    question = Question(path, f"{problem} {_COPY}", "values", answers, "table")
    return confirmable(question, "pitch-radius") if len(answers) > 1 else question


def _lifts_question(path: Path, label: str, clauses: Sequence[TextNote], values: Array) -> Question | None:
    """Asks about a column that is taken for lifts, if the file suggests increments, radii or diameters."""
    text = plain(label)
    names_a_size = any(words.search(text) for words in (SURFACE, DIAMETER, RADIUS))
    if INCREMENTAL.search(text):
        problem = (
            f"{quoted(label)} is taken for the whole lift at each angle. If the column holds increments, "
            "replace it by its running sum."
        )
    elif values.min() <= NEAR_ZERO * np.ptp(values):
        return None
    elif names_a_size and not LIFT.search(text):
        problem = f"{quoted(label)} is taken for the follower's lift above base_radius. {_COPY}"
    elif note := _statement_of_size(clauses):
        problem = f"in spite of {note.where}, the values are taken for lifts above base_radius. {_COPY}"
    else:
        return None
    return Question(path, problem, "values", {"lift": "if they are lifts"}, "table")


def value_warnings(
    path: Path,
    spec: TableFile,
    header: Header,
    clauses: Sequence[TextNote],
    values: Array,
    lifts: bool,
    knife_edge: bool,
) -> list[Finding]:
    """Refuses or asks if the column may hold something other than what the track takes it for.

    The pitch curve of a `knife_edge` is the cam's surface. `clauses` are the file's `statements`.
    """
    _refuse_contradictions(path, spec, header, values, lifts)
    label = header.label(1)
    question = (
        _lifts_question(path, label, clauses, values)
        if lifts
        else _radii_question(path, label, clauses, knife_edge)
    )
    return [question.warning()] if question and not spec.values else []


def downward_warning(
    path: Path, spec: TableFile, label: str, clauses: Sequence[TextNote], values: Array
) -> Finding | None:
    """Asks whether a column that is taken for lifts counts downwards, if the file suggests that."""
    lifts, text = values - (spec.zero or 0), plain(label)
    if spec.downwards is not None:
        return None
    if DOWNWARDS.search(text) and not UPWARDS.search(text):
        problem = f"{quoted(label)} may count downwards"
    elif note := next((clause for clause in clauses if DEPTH.search(clause.text)), None):
        problem = f"{note.where} may mean that the values count downwards"
    elif lifts.min() < 0 and lifts.max() <= NEAR_ZERO * np.ptp(lifts):
        problem = f"its lifts fall to {format_length(lifts.min())}, so they may count downwards"
    else:
        return None
    problem += ", but larger values are taken to lie further from the axis. The other way inverts the cam."
    answers = {True: "if the largest value is on the base circle", False: "if the smallest is"}
    return confirmable(Question(path, problem, "downwards", answers, "table"), False).warning()


def base_reading(spec: TableFile, values: Array) -> float:
    """Returns what a gauge that counts downwards read on the base circle, in mm."""
    if spec.zero is not None:
        return spec.zero
    return 0.0 if abs(values.max()) <= NEAR_ZERO * np.ptp(values) else float(values.max())
