"""Warns where a stitch table's text or other columns say that its rows are not plain needle drops."""

import re
from collections.abc import Iterator, Sequence

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, Place, warning
from cadgen.core.notation import numbered, quoted
from cadgen.reading import vocabulary
from cadgen.reading.cells import Grid, Row, TextNote, number_in
from cadgen.reading.codes import PATTERN_IN_DOUBT
from cadgen.reading.header import Header, find_header
from cadgen.reading.questions import Question
from cadgen.reading.text_notes import first_matching, notes_without_header, stated_ratio, titles
from cadgen.reading.vocabulary import plain
from cadgen.sewing.schema import PatternSpec

_ABSOLUTE = (
    "may mean that each row is a move from the stitch before, but coordinates must be absolute. If the rows "
    "are moves, replace each column by its running sum, and head the columns x and y."
)
_UNMARKED = re.compile(r"|-|0(?:[.,]0+)?|no?|false|nein|falsch|non|nee|nie|ні|нет")
"""A cell that matches this, or is empty, marks nothing in its row."""


def pattern_header(grid: Grid, spec: PatternSpec) -> Header:
    """Finds the header. If it names increments, the refusal says so: choosing its columns would not help."""
    try:
        return find_header(grid, spec)
    except InputError:
        first = next((row.line for row in grid.rows if len(row.numbers) >= 2), 0)
        if not spec.columns and (note := first_matching(titles(grid, first)[-1:], vocabulary.INCREMENTAL)):
            raise InputError(f"{grid.path}: {note.where} {_ABSOLUTE}") from None
        raise


def _of_the_text(grid: Grid, spec: PatternSpec, notes: Sequence[TextNote]) -> Iterator[Finding]:
    """Warns if the file's text speaks of increments, a scale or a reversed axis."""
    if note := first_matching(notes, vocabulary.INCREMENTAL):
        message = f"{grid.path.name}: {note.where} {_ABSOLUTE} If not, delete those words."
        yield warning(PATTERN_IN_DOUBT, message, place=grid.purpose.file_place())
    if "scale" not in spec.model_fields_set and (scaled := stated_ratio(notes, vocabulary.SCALE)):
        note, ratio = scaled
        problem = f"{note.where} gives a scale, but the coordinates are taken as full size."
        answers = {1 / ratio: "if they are to that scale", 1.0: "if they are full size"}
        yield Question(grid.path, problem, "scale", answers, "pattern").warning()
    for axis, words, direction in (
        ("y", vocabulary.Y_DOWN, "upwards"),
        ("x", vocabulary.X_LEFT, "to the right"),
    ):
        if not spec.mirror and min(spec.scale) > 0 and (note := first_matching(notes, words)):
            problem = (
                f"{note.where} may reverse {axis}, but it is taken to count {direction}. The other way gives "
                "the mirror image. If the pattern is right as it is, delete those words."
            )
            yield Question(grid.path, problem, "mirror", {axis: "if it is reversed"}, "pattern").warning()


def _of_a_column(grid: Grid, label: str, column: int, rows: Sequence[Row], count: int) -> Iterator[Finding]:
    """Warns if a column marks jumps or repeats. The first `count` rows are stitches; others are footers."""
    cells = {row.line: plain(row.cell(column)) for row in rows}
    marked = {line: cell for line, cell in cells.items() if not _UNMARKED.fullmatch(cell)}
    where = f"{grid.path.name}: the column {quoted(label) if label else column + 1}"
    stitch_at = {row.line: stitch for stitch, row in enumerate(rows[:count], 1)}

    def place_of(lines: Sequence[int]) -> Place:
        return grid.purpose.file_place(tuple(stitch_at[line] for line in lines if line in stitch_at))

    is_flag = vocabulary.JUMP.fullmatch(plain(label).rstrip("?")) and len(marked) < len(cells)
    if lines := [line for line, cell in marked.items() if is_flag or vocabulary.JUMP.match(cell)]:
        yield warning(
            PATTERN_IN_DOUBT,
            f"{where} marks a jump or a trim at {numbered(grid.noun, lines)}, but every row is sewn. Delete "
            "the rows at which the needle stays up. If every row is a stitch, delete the marks.",
            place=place_of(lines),
        )
    is_count = len(marked) == len(cells)  # Among blanks or zeros, a 1 asks for one more stitch.
    lines = [line for line, cell in marked.items() if not (is_count and number_in(cell) == 1)]
    if lines and vocabulary.REPEAT.search(plain(label)):
        yield warning(
            PATTERN_IN_DOUBT,
            f"{where} may repeat the stitch at {numbered(grid.noun, lines)}, but each row is sewn once. Give "
            "each repeat a row of its own, and delete the column.",
            place=place_of(lines),
        )


def table_warnings(grid: Grid, spec: PatternSpec, header: Header, count: int) -> list[Finding]:
    """Returns the warnings on the text and the other columns of a table of `count` stitches."""
    rows = [row for row in grid.rows[header.start :] if set(header.columns) <= set(row.numbers)]
    labels = [TextNote(f"the header {quoted(label)}", label) for label in map(header.label, (0, 1))]
    findings = list(
        _of_the_text(grid, spec, [*labels, *notes_without_header(grid, rows[0].line, header.labels)])
    )
    for column in range(max(len(row.cells) for row in rows)):
        if column not in header.columns:
            findings += _of_a_column(grid, header.label_at(column), column, rows, count)
    return findings
