"""Collects what a table's file says in words: titles, footers, comments, side cells and names."""

import re
from collections.abc import Iterable, Iterator, Sequence

from cadgen.core.notation import quoted
from cadgen.reading.cells import MAX_NOTE_LENGTH, Grid, Row, TextNote
from cadgen.reading.unit_names import words_of
from cadgen.reading.vocabulary import plain

_WORDS_OF_A_NAME = re.compile(
    r"(?<!\d )\b(?:mm|millimet(?:re|er)s|inch(?:es)?|thou|microns)\b"
    r"|\b(?:c?cw|(?:counter|anti)? ?clockwise)\b"
    r"|\bcrank ?(?:deg\w*|angles?)\b|\bvalve ?lifts?\b"
)
"""Only these words of a file's name count. The "in" of lift_in.csv may be an intake, and "2 inch" a size."""
_NUMBER = r"\d{1,6}(?:[.,]\d{1,6})?"
_RATIO = re.compile(
    rf"(?: factor| by| of| is)?[ :=x×]*(?P<over>{_NUMBER})(?: ?[:/] ?(?P<under>{_NUMBER})| ?(?P<per_cent>%))?"
    r"(?![.,]?\d| ?(?:mm|in\b|[µu]m))"
)


def is_a_comment(row: Row) -> bool:
    """Tells whether a row starts with "#" or "//"."""
    return bool(re.match(r"#( |$)|//", row.cells[0]))


def _note(grid: Grid, row: Row, text: str) -> TextNote:
    return TextNote(f"{quoted(text)} in {grid.noun} {row.line}", text[:MAX_NOTE_LENGTH], row.line)


def titles(grid: Grid, first_line: int) -> list[TextNote]:
    """Returns the rows above the first reading, with the header."""
    return [_note(grid, row, " ".join(row.cells)) for row in grid.rows if row.line < first_line]


def _among_the_rows(grid: Grid, first_line: int) -> Iterator[TextNote]:
    """Yields the text from the first reading on: comments, footers, and cells beside the numbers."""
    wordings = set()
    for row in grid.rows:
        if row.line < first_line or len(row.numbers) == len(row.cells):
            continue
        is_a_reading = len(row.numbers) >= 2 and not is_a_comment(row)
        cells = (cell for k, cell in enumerate(row.cells) if not (is_a_reading and k in row.numbers))
        text = " ".join(filter(None, cells))
        # Rows that carry a time or a point's name would otherwise give thousands of notes.
        if (wording := re.sub(r"\d+", "0", text) if is_a_reading else text) not in wordings:
            wordings.add(wording)
            yield _note(grid, row, text)


def other_notes(grid: Grid, first_line: int) -> list[TextNote]:
    """Returns all text of the file that is no title, and the words of its name that count."""
    name = re.sub(r"[\W_]+", " ", grid.path.stem.lower())
    in_the_name = [
        TextNote("the file's name", words, is_a_name=True) for words in _WORDS_OF_A_NAME.findall(name)
    ]
    return [*_among_the_rows(grid, first_line), *grid.notes, *in_the_name]


def all_notes(grid: Grid, first_line: int) -> list[TextNote]:
    """Returns all text of the file. `first_line` is the line of its first reading."""
    return [*titles(grid, first_line), *other_notes(grid, first_line)]


def is_in_the_header(note: TextNote, labels: Sequence[str]) -> bool:
    """Tells whether a note stands in a row and has only words of the header's `labels`."""
    return bool(note.line) and set(words_of(note.text)) <= {
        word for label in labels for word in words_of(label)
    }


def notes_without_header(grid: Grid, first_line: int, labels: Sequence[str]) -> list[TextNote]:
    """Returns all notes but the header, whose cells are read one by one."""
    notes = all_notes(grid, first_line)
    return [note for note in notes if note.line >= first_line or not is_in_the_header(note, labels)]


def first_matching(notes: Iterable[TextNote], words: re.Pattern[str]) -> TextNote | None:
    """Returns the first note in which a pattern of `vocabulary` is found."""
    return next((note for note in notes if words.search(plain(note.text))), None)


def stated_ratio(notes: Iterable[TextNote], words: re.Pattern[str]) -> tuple[TextNote, float] | None:
    """Finds a ratio other than 1 that follows one of `words`, as in "Scale 2:1". Returns it with its note."""
    for note in notes:
        text = plain(note.text)
        if (word := words.search(text)) and (match := _RATIO.match(text, word.end())):
            under = "100" if match["per_cent"] else match["under"] or "1"
            above, below = (float(number.replace(",", ".")) for number in (match["over"], under))
            if above and below and above != below:
                return note, above / below
    return None
