"""Asks about a column that may be a valve's lift, though its header does not say "valve"."""

import re
from collections.abc import Sequence

from cadgen.core.findings import Finding
from cadgen.core.notation import quoted
from cadgen.reading.cells import Grid, Row, TextNote
from cadgen.reading.header import Header
from cadgen.reading.questions import Question
from cadgen.reading.text_notes import all_notes
from cadgen.reading.vocabulary import OF_THE_CAM, VALVE

_AT_THE_VALVE = (
    r"retainer|\b(?:at|on|off) (?:the )?(?:\w+ )?valve\b(?! (?:cam|lobe|tappet|lifter))|valve (?:stem|tip)"
    r"|\bvalve[ -]?(?:lift|travel|motion|displacement)|ventil(?:hub|erhebung)|federteller|am ventil"
    r"|(?:підйом|подъ[её]м|хід|ход)\w* клапан|тарілц|тарелк"
    r"|(?:incl\w*|with|after|times|through)\W+(?:the )?(?:[\d.:]+ )?rocker ratio"
)
_VALVE_LIFT = re.compile(_AT_THE_VALVE)
_DENIED = re.compile(rf"\b(?:not|no|nicht|kein|не) (?:the )?(?:at (?:the )?)?(?:{_AT_THE_VALVE})")
CAMS_OWN = re.compile(rf"{OF_THE_CAM.pattern}|radi(?:us|i)|рад[іи]ус")
"""A header with one of these words names the cam's own lift or radius."""


def _says_valve(text: str) -> bool:
    """Tells whether a text speaks of the lift at the valve, and does not deny it."""
    return bool(_VALVE_LIFT.search(_DENIED.sub(" ", text.lower().replace("_", " "))))


def valve_lift_warnings(grid: Grid, header: Header, rows: Sequence[Row]) -> list[Finding]:
    """Warns if the header or any note speaks of the valve's lift, unless a header names the cam's own."""
    label = header.label(1)
    other_labels = [
        other for k, other in enumerate(header.labels) if k not in header.columns and k in rows[0].numbers
    ]
    # `column_warnings` has judged a header that says "valve".
    if VALVE.search(label.lower()):
        return []
    if CAMS_OWN.search(label.lower()) and not _says_valve(label):
        return []
    # What the header says of other columns does not describe this one.
    header_line = max(
        (row.line for row in grid.rows[: header.start] if set(other_labels) & set(row.cells)), default=0
    )
    notes = [note for note in all_notes(grid, rows[0].line) if note.line != header_line or not header_line]
    evidence = next(
        (note for note in (TextNote(quoted(label), label), *notes) if _says_valve(note.text)), None
    )
    if evidence is None:
        return []
    problem = (
        f"{evidence.where} may mean that the table gives a valve's lift, but it is taken for the follower's. "
        "If a rocker lies between the valve and the follower, divide the column by the rocker's ratio."
    )
    answers = {tuple(column + 1 for column in header.columns): "if the column is the follower's lift"}
    return [Question(grid.path, problem, "columns", answers, grid.purpose.key).warning()]
