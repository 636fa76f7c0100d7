"""Asks about a column of lengths whose file may mean another unit than the one that is taken."""

import re
from collections.abc import Iterator, Sequence

from cadgen.core.errors import InputError
from cadgen.core.notation import quoted
from cadgen.reading import vocabulary
from cadgen.reading.cells import Grid, TextNote
from cadgen.reading.non_length_units import is_a_rate, non_length_unit, unit_in_a_note, unknown_unit
from cadgen.reading.questions import Question
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.unit_names import ALSO_WORDS, INCH_MARK, LENGTH_UNITS, is_set_apart, words_of

_VALUES = r"lifts?|values?|readings?|radii|radius|travel|displacements?|coordinates|dimensions?|units?"
_OF_A_DECLARATION = re.compile(
    rf"{_VALUES}|note|nb|all|the|table|are|is|given|in|{vocabulary.OF_A_DECLARATION.pattern}"
)
_QUOTATION = re.compile(r"""(?<![\w.])(?:["“„]|'')[^"“”]+?(?:["“”]|'')""")
_SWING = (
    "If they are a rocker's swing, save in their place the arc that the roller's centre travels, which is "
    "swing × arm"
)
_MAY_BE_A_LENGTH = re.compile(r"(?i)/ ?(?:deg|°|rad|angle|step|count|pulse)|(?<![(\[])steps?$|sample")
"""In "feed/step" and "Y step", the last word need not be the unit, so these are only asked about."""
_CONVERSIONS = {
    "degrees": f"{_SWING} × π / 180. Otherwise check the columns.",
    "radians": f"{_SWING}. Otherwise check the columns.",
    "milliradians": f"{_SWING} / 1000. Otherwise check the columns.",
    "per cent": "Multiply each by the full length that it is a part of, and head the column with its unit.",
}
"""This tells the user how to turn each other quantity into lengths."""
_SIGNAL = "a sensor's signal"
_SCALED = ("counts", _SIGNAL)
"""One of these may stand for a unit of length, which the key `units` can then name."""


def refuse_other_quantities(grid: Grid, spec: TableSpec, where: str, label: str) -> None:
    """Refuses a column whose `label` states a unit that is no length."""
    name = None if _MAY_BE_A_LENGTH.search(label) else non_length_unit(label)
    if name in _CONVERSIONS:
        raise InputError(f"{grid.path}: {where} gives {name}, but lengths are needed. {_CONVERSIONS[name]}")
    if name in _SCALED and not spec.units:
        raise InputError(
            f"{grid.path}: {where} gives {name}, but lengths are needed. Multiply the column by the length "
            "that 1 stands for, and head it with that unit. If 1 stands for a whole unit, name it with "
            f"{grid.purpose.option('units')}."
        )


def unit_question(grid: Grid, problem: str, taken: str, other: str | None = None) -> Question:
    """Returns the question whether the numbers are in the unit `taken`, or in `other`.

    By default the other unit is inches beside mm, and mm beside any other.
    """
    other = other or ("in" if taken == "mm" else "mm")
    answers = {other: f"if its numbers are in {spelled(other)}", taken: f"if they are in {spelled(taken)}"}
    return Question(grid.path, problem, "units", answers, grid.purpose.key)


def spelled(name: str) -> str:
    """Returns a unit's name for a sentence, where "in" would read as a word."""
    return "inches" if name == "in" else name


def label_questions(grid: Grid, where: str, label: str, taken: str) -> Iterator[Question]:
    """Asks about a label that states no unit of length, but has something in the place of one."""
    if not unknown_unit(label) and taken != "in" and vocabulary.INCHES.search(vocabulary.plain(label)):
        yield unit_question(grid, f"{where} may mean that the table is in inches.", taken)
    elif word := unknown_unit(label):
        problem = f"{where} has {quoted(word)}, which is no unit of length that cadgen knows."
        yield unit_question(grid, f"{problem} If it is another unit, convert the column.", taken)
    elif (name := non_length_unit(label)) and name != "time":
        yield unit_question(
            grid, f"{where} may give {name}. If it does, convert the column to lengths.", taken
        )


def rate_questions(grid: Grid, label: str, taken: str) -> Iterator[Question]:
    """Asks about a label whose unit is a rate, such as mm/s."""
    if is_a_rate(label):
        problem = f"the header {quoted(label)} gives a rate, but lengths are needed. Check the columns."
        yield Question(grid.path, problem, "units", {taken: "if they are lengths"}, grid.purpose.key)


def _units_named(text: str) -> Iterator[str]:
    """Yields the units of length in free text. A word that may be no unit counts only where a unit stands."""
    text = INCH_MARK.sub('"', _QUOTATION.sub(" ", text.replace("_", " ")))
    for match in re.finditer(r'[^\W\d_]+|["″]', text):
        before, word, after = text[: match.start()], match[0], text[match.end() :]
        name = "in" if vocabulary.INCHES.fullmatch(word.lower()) else LENGTH_UNITS.get(word.lower())
        follows_a_number = bool(re.search(r"\d ?$", before)) and not re.match(r"\s*\w", after)
        if word in ('"', "″"):
            counts = bool(re.search(r"\d ?$", before)) or is_set_apart(before, after)
        elif word.lower() in ALSO_WORDS | {"um"}:  # "Um" is a German word.
            counts = word.islower() and (is_set_apart(before, after) or (name == "in" and follows_a_number))
        else:
            counts = not after[:1].isdigit()  # "CM12" is a name.
        if name and counts:
            yield name


def _is_a_declaration(note: TextNote) -> bool:
    """Tells whether a note only states the table's unit, as "All dimensions in mm" does."""
    rest = [
        word
        for word in words_of(note.text)
        if word not in LENGTH_UNITS and not vocabulary.INCHES.fullmatch(word)
    ]
    return bool(rest) and not note.is_a_name and all(map(_OF_A_DECLARATION.fullmatch, rest))


def note_questions(grid: Grid, notes: Sequence[TextNote], taken: str, is_stated: bool) -> Iterator[Question]:
    """Asks about notes that name another unit, and refuses one that declares it.

    Where the column's own unit `is_stated`, only a declaration is asked about.
    """
    for note in notes:
        named = list(_units_named(note.text))
        other = next((name for name in named if name != taken), None)
        declares = _is_a_declaration(note) and taken not in named
        if other and (declares or not is_stated):
            problem = f"{note.where} may mean that the table is in {spelled(other)}."
            if is_stated:
                answers = {taken: "if the column is right; otherwise correct the file"}
                yield Question(grid.path, problem, "units", answers, grid.purpose.key)
            elif declares:
                raise unit_question(grid, problem, taken, other).refusal()
            else:
                yield unit_question(grid, problem, taken, other)
        elif not is_stated and (name := unit_in_a_note(note.text, _VALUES)) in ("per cent", _SIGNAL):
            problem = f"{note.where} may mean that the table gives {name}. If it does, convert it to lengths."
            yield Question(grid.path, problem, "units", {taken: "if not"}, grid.purpose.key)
