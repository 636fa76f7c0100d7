"""Words the questions about a lift table. Lengths are given in mm, and shown in the design's unit."""

from dataclasses import replace

from cadgen.core.errors import InputError
from cadgen.core.findings import DraftFinding, Finding
from cadgen.core.notation import format_bare_length
from cadgen.reading.questions import OPTIONS, Question, setting


def confirmable(question: Question, taken: object) -> Question:
    """Moves the answer that confirms the reading `taken` into the question's text.

    A design's cures show only one number for a key, so that answer would otherwise be lost.
    """
    if question.home == OPTIONS:
        return question
    confirming = f"{setting(question.home, question.key, taken)} confirms the present reading."
    others = {value: condition for value, condition in question.answers.items() if value != taken}
    return replace(question, problem=f"{question.problem} {confirming}", answers=others)


def _as_typed(question: Question) -> Question:
    """Returns the question with its answers in the design's unit."""
    answers = {
        float(format_bare_length(length, 4)): condition for length, condition in question.answers.items()
    }
    return replace(question, answers=answers)


def length_refusal(question: Question) -> InputError:
    """Returns the refusal for a question whose answers are lengths."""
    return _as_typed(question).refusal()


def length_warning(question: Question, taken_as_zero: bool = True) -> Finding:
    """Returns the warning with its text in the design's unit, and its remedies in mm as all remedies are.

    `taken_as_zero` is true if the reader has gone on as if the length were 0.
    """
    question = confirmable(question, 0.0) if taken_as_zero else question
    rounded = {round(length, 6): condition for length, condition in question.answers.items()}
    typed, in_mm = _as_typed(question).warning(), replace(question, answers=rounded).warning()
    if isinstance(typed, DraftFinding) and isinstance(in_mm, DraftFinding):
        return replace(typed, remedies=in_mm.remedies)
    return typed
