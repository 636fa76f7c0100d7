"""Warns where a stitch table's text or other columns say that its rows are not plain needle drops."""

import re
from collections.abc import Iterator, Sequence

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, warning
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
    "may mean that each row is a move from the stitch before, but coordinates must be absolute. If so, "
    "replace each column by its running sum, and head them x and y."
)
_UNMARKED = re.compile(r"|-|0(?:[.,]0+)?|no?|false|nein|falsch|non|nee|nie|ні|нет")


def pattern_header(grid: Grid, spec: PatternSpec) -> Header:
    """Find the header. One that names moves is not told to choose its columns, which would sew them wrong."""
    try:
        return find_header(grid, spec)
    except InputError:
        first = next((row.line for row in grid.rows if len(row.numbers) >= 2), 0)
        if not spec.columns and (said := first_matching(titles(grid, first)[-1:], vocabulary.INCREMENTAL)):
            raise InputError(f"{grid.path}: {said.where} {_ABSOLUTE}") from None
        raise


def _of_the_text(grid: Grid, spec: PatternSpec, notes: Sequence[TextNote]) -> Iterator[Finding]:
    if said := first_matching(notes, vocabulary.INCREMENTAL):
        message = f"{grid.path.name}: {said.where} {_ABSOLUTE} If not, delete those words."
        yield warning(PATTERN_IN_DOUBT, message)
    if "scale" not in spec.model_fields_set and (scaled := stated_ratio(notes, vocabulary.SCALE)):
        doubt = f"{scaled[0].where} gives a scale, but the coordinates are taken as full size."
        answers = {1 / scaled[1]: "if they are to that scale", 1.0: "if they are full size"}
        yield Question(grid.path, doubt, "scale", answers, "pattern").warning()
    for axis, words, way in (("y", vocabulary.Y_DOWN, "upwards"), ("x", vocabulary.X_LEFT, "to the right")):
        if not spec.mirror and min(spec.scale) > 0 and (said := first_matching(notes, words)):
            doubt = (
                f"{said.where} may reverse {axis}, but it is taken to count {way}. The other way gives the "
                "mirror image. If the pattern is right as it is, delete those words."
            )
            yield Question(grid.path, doubt, "mirror", {axis: "if it is reversed"}, "pattern").warning()


def _of_a_column(grid: Grid, label: str, column: int, rows: Sequence[Row]) -> Iterator[Finding]:
    cells = {row.line: plain(row.cell(column)) for row in rows}
    marked = {line: cell for line, cell in cells.items() if not _UNMARKED.fullmatch(cell)}
    where = f"{grid.path.name}: the column {quoted(label) if label else column + 1}"
    is_flag = vocabulary.JUMP.fullmatch(plain(label).rstrip("?")) and len(marked) < len(cells)
    if lines := [line for line, cell in marked.items() if is_flag or vocabulary.JUMP.match(cell)]:
        yield warning(
            PATTERN_IN_DOUBT,
            f"{where} marks a jump or a trim at {numbered(grid.noun, lines)}, but every row is sewn. Delete "
            "the rows at which the needle stays up, or else the marks.",
        )
    is_count = len(marked) == len(cells)  # Among blanks or zeros, a 1 asks for one more stitch.
    lines = [line for line, cell in marked.items() if not (is_count and number_in(cell) == 1)]
    if lines and vocabulary.REPEAT.search(plain(label)):
        yield warning(
            PATTERN_IN_DOUBT,
            f"{where} may repeat the stitch at {numbered(grid.noun, lines)}, but each row is sewn once. Give "
            "each repeat a row of its own, and delete the column.",
        )


def table_warnings(grid: Grid, spec: PatternSpec, header: Header) -> list[Finding]:
    rows = [row for row in grid.rows[header.start :] if set(header.columns) <= set(row.numbers)]
    labels = [TextNote(f"the header {quoted(label)}", label) for label in map(header.label, (0, 1))]
    findings = list(
        _of_the_text(grid, spec, [*labels, *notes_without_header(grid, rows[0].line, header.labels)])
    )
    for column in range(max(len(row.cells) for row in rows)):
        if column not in header.columns:
            label = header.labels[column] if column < len(header.labels) else ""
            findings += _of_a_column(grid, label, column, rows)
    return findings
