"""The forms that questions on a lift table take. Lengths are given in mm, and shown in the design's unit."""

from dataclasses import replace

from cadgen.core.errors import InputError
from cadgen.core.findings import DraftFinding, Finding
from cadgen.core.notation import format_bare_length
from cadgen.reading.questions import OPTIONS, Question, setting


def confirmable(question: Question, taken: object) -> Question:
    """Name the answer that confirms the reading `taken`, since a design's cures show one number for a key."""
    if question.home == OPTIONS:
        return question
    confirming = f"{setting(question.home, question.key, taken)} confirms the present reading."
    others = {value: means for value, means in question.answers.items() if value != taken}
    return replace(question, problem=f"{question.problem} {confirming}", answers=others)


def _as_typed(question: Question) -> Question:
    answers = {float(format_bare_length(length, 4)): means for length, means in question.answers.items()}
    return replace(question, answers=answers)


def length_refusal(question: Question) -> InputError:
    return _as_typed(question).refusal()


def length_warning(question: Question, taken_as_zero: bool = True) -> Finding:
    """Give the warning with its text in the design's unit, and its remedies in mm as all remedies are.

    `taken_as_zero` is whether the reader has gone on as if the length were 0.
    """
    question = confirmable(question, 0.0) if taken_as_zero else question
    rounded = {round(length, 6): means for length, means in question.answers.items()}
    typed, in_mm = _as_typed(question).warning(), replace(question, answers=rounded).warning()
    if isinstance(typed, DraftFinding) and isinstance(in_mm, DraftFinding):
        return replace(typed, remedies=in_mm.remedies)
    return typed
