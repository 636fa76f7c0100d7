"""What the second column of a design's table holds: lifts or radii, of which curve, and counted which way."""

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
from cadgen.reading.header import Header, words_of
from cadgen.reading.questions import Question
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
    """List the clauses that may say what the values are. "Groove depth" and "Outer radius 44" do not."""
    found = []
    for note in notes:
        for clause in re.split(r"[,;.] ", plain(note.text)):
            is_a_title = 0 < note.line < first_line and not re.search(r"\d", clause)
            if VALUES.search(clause) or (is_a_title and not OTHER_PART.search(clause)):
                found.append(note._replace(text=clause))
    return found


def _of_a_size(said: Sequence[TextNote]) -> TextNote | None:
    """Find a statement that the values are diameters, or radii of the cam's surface."""
    for note in said:
        of_the_surface = SURFACE.search(note.text) and not PITCH.search(note.text)
        are_diameters = DIAMETER.search(note.text) and VALUES.search(note.text)
        if (of_the_surface and RADIUS.search(note.text)) or (
            are_diameters and not OTHER_PART.search(note.text)
        ):
            return note
    return None


def _refuse_contradictions(path: Path, spec: TableFile, header: Header, values: Array, lifts: bool) -> None:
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
    says_lift = spec.values == "lift" or spec.downwards or words & {"lift", "підйом", "hub"}
    if not lifts and (values.min() <= 0 or says_lift):
        raise InputError(f"{path}: these are lifts, not radii. Give the track its base_radius.")


def _radii_question(path: Path, label: str, said: Sequence[TextNote], knife_edge: bool) -> Question | None:
    text, answers = plain(label), {"pitch-radius": "if that is right"}
    doubt = (
        f"{quoted(label)} is taken for the radius of the pitch curve, on which the follower's centre runs."
    )
    if not any(each.search(text) for each in (PITCH, SURFACE, DIAMETER)) and (note := _of_a_size(said)):
        text = note.text
        doubt = (
            f"in spite of {note.where}, the values are taken for radii of the pitch curve, on which the "
            "follower's centre runs."
        )
    if DIAMETER.search(text):
        answers = {"pitch-diameter": "if the values are twice that radius"} | answers
    elif DOWNWARDS.search(text) or (LIFT.search(text) and not RADIUS.search(text)):
        return Question(path, f"{doubt} Lifts need the track's base_radius.", "values", answers, "table")
    elif knife_edge or PITCH.search(text) or not SURFACE.search(text):
        return None
    question = Question(path, f"{doubt} {_COPY}", "values", answers, "table")
    return confirmable(question, "pitch-radius") if len(answers) > 1 else question


def _lifts_question(path: Path, label: str, said: Sequence[TextNote], values: Array) -> Question | None:
    text = plain(label)
    names_a_size = any(each.search(text) for each in (SURFACE, DIAMETER, RADIUS))
    if INCREMENTAL.search(text):
        doubt = f"{quoted(label)} is taken for the whole lift at each angle. Add up a column of increments."
    elif values.min() <= NEAR_ZERO * np.ptp(values):
        return None
    elif names_a_size and not LIFT.search(text):
        doubt = f"{quoted(label)} is taken for the follower's lift above base_radius. {_COPY}"
    elif note := _of_a_size(said):
        doubt = f"in spite of {note.where}, the values are taken for lifts above base_radius. {_COPY}"
    else:
        return None
    return Question(path, doubt, "values", {"lift": "if they are lifts"}, "table")


def value_warnings(
    path: Path,
    spec: TableFile,
    header: Header,
    said: Sequence[TextNote],
    values: Array,
    lifts: bool,
    knife_edge: bool,
) -> list[Finding]:
    """Refuse or ask if the column may hold something else than the track takes it for.

    The pitch curve of a `knife_edge` is the cam's surface. `said` are the file's `statements`.
    """
    _refuse_contradictions(path, spec, header, values, lifts)
    label = header.label(1)
    question = (
        _lifts_question(path, label, said, values)
        if lifts
        else _radii_question(path, label, said, knife_edge)
    )
    return [question.warning()] if question and not spec.values else []


def downward_warning(
    path: Path, spec: TableFile, label: str, said: Sequence[TextNote], values: Array
) -> Finding | None:
    """Ask if a column that is taken for lifts may count downwards."""
    lifts, text = values - (spec.zero or 0), plain(label)
    if spec.downwards is not None:
        return None
    if DOWNWARDS.search(text) and not UPWARDS.search(text):
        doubt = f"{quoted(label)} may count downwards"
    elif note := next((each for each in said if DEPTH.search(each.text)), None):
        doubt = f"{note.where} may mean that the values count downwards"
    elif lifts.min() < 0 and lifts.max() <= NEAR_ZERO * np.ptp(lifts):
        doubt = f"its lifts fall to {format_length(lifts.min())}, so they may count downwards"
    else:
        return None
    doubt += ", but larger values are taken to lie further from the axis. The other way inverts the cam."
    answers = {True: "if the largest value is on the base circle", False: "if the smallest is"}
    return confirmable(Question(path, doubt, "downwards", answers, "table"), False).warning()


def base_reading(spec: TableFile, values: Array) -> float:
    """Give what a gauge that counts downwards read on the base circle."""
    if spec.zero is not None:
        return spec.zero
    return 0.0 if abs(values.max()) <= NEAR_ZERO * np.ptp(values) else float(values.max())
