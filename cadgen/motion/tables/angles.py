"""Finds what a lift table's angles count: cam or crank degrees, radians or steps, and in which direction."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cadgen.core.findings import Finding
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.closure import overlap_of, repeat_tolerance
from cadgen.motion.tables.crank_or_cam import (
    ANY_CRANK,
    CAM,
    CRANK,
    own_words,
    says_crank_degrees,
    says_halved,
)
from cadgen.motion.tables.questions import confirmable
from cadgen.motion.tables.schema import TableFile
from cadgen.reading import text_notes, vocabulary
from cadgen.reading.angle_units import ROWS_OVER, ROWS_SHORT, covers, row_spacing
from cadgen.reading.cells import Grid, unit_in
from cadgen.reading.non_length_units import says_degrees
from cadgen.reading.questions import Question
from cadgen.reading.unit_names import ANGLE_UNITS, has_word, words_of

_COUNTED = re.compile(r"steps?|counts?|encoder|pulses?|ticks?|крок\w*|імпульс\w*")
_DEAD_CENTRE = re.compile(r"[ab]?[tb]dc|вмт|нмт")
_DEGREES = re.compile(r"angle|deg\w*|grad|winkel|кут|град\w*|угол")
_RADIANS = re.compile(r"rad|radians?")
_SHORTEST_VALVE_EVENT = 160
"""A valve is open for more crank degrees than this, so a narrower lobe is in the cam's degrees."""
_FEW_MISSING = 15
"""Rows that leave out no more degrees than this were meant as a whole turn."""
_SAME_LOBE = 0.2
"""Two halves of a table show the same motion if they differ by less than this part of the stroke."""
_MIN_DEGREES = 10
"""Angles that span less than this are more likely radians, turns or step numbers than degrees."""


class CamAngles(NamedTuple):
    """Holds a table's first column as angles of the cam."""

    degrees: Array
    """These are the cam's degrees, in the order of the rows. They may run past a turn."""
    how: str
    """These words say how the angles were read. They continue a sentence of the table's note."""
    findings: tuple[Finding, ...]
    halving: Question | None = None
    """This is the question whether the angles were rightly halved, if that is uncertain."""


def direction_named(text: str) -> bool | None:
    """Returns True if a header or a title says clockwise, False if counter-clockwise, and otherwise None."""
    words = " ".join(words_of(text))
    if vocabulary.COUNTERCLOCKWISE.search(words):
        return False
    return True if vocabulary.CLOCKWISE.search(words) else None


def is_of_turning(text: str) -> bool:
    """Tells whether a direction is that of the cam's turn. In "Winkel rechtsdrehend" it is the angles'."""
    text = vocabulary.plain(text)
    return bool(
        vocabulary.TURNING.search(text.replace("drehend", "") if vocabulary.ANGLE.match(text) else text)
    )


def says_clockwise(text: str) -> bool | None:
    """Tells whether a header or a title says that the angles run clockwise, if it gives a direction."""
    return None if is_of_turning(text) else direction_named(text)


def _is_crank(label: str) -> bool:
    """Tells whether a label names the crank, or names a dead centre and no cam."""
    return has_word(label, CRANK) or (has_word(label, _DEAD_CENTRE) and not has_word(label, CAM))


def _runs_backwards(label: str) -> bool:
    """Tells whether the angles count degrees before a dead centre, which fall as the shaft turns.

    They rise after all if the header gives them a minus sign.
    """
    words = set(words_of(label))
    is_signed = re.search(r"neg|minus|<|(?:^|[\s(\[,])[-−]", label.lower())
    return bool(words & {"btdc", "bbdc"} and not words & {"atdc", "abdc"} and not is_signed)


def _unwrapped(angles: Array, period: float, widest_stride: float) -> Array:
    """Continues angles that start again from 0 after each `period`.

    A jump against the usual direction is such a wrap if it is within `widest_stride` of a period.
    """
    jumps = np.diff(angles, prepend=angles[0])
    against = (jumps * np.median(jumps) < 0) & (period - np.abs(jumps) < widest_stride)
    return angles if np.ptp(angles) > period else angles - period * np.cumsum(against * np.sign(jumps))


def _question(grid: Grid, angles: Array, problem: str, answers: Mapping[float, str]) -> Question:
    """Returns a question that `per_turn` settles. `problem` follows the range of the angles."""
    problem = f"its angles run from {format_number(angles[0])} to {format_number(angles[-1])}, and {problem}."
    return Question(grid.path, problem, "per_turn", answers, grid.purpose.key)


def _per_turn(grid: Grid, label: str, angles: Array, values: Array) -> float:
    """Works out how much of the first column makes one turn of the cam, or asks."""
    if has_word(label, _RADIANS):
        return math.tau
    # Exactly 360° from a dead centre may be a whole turn of the cam, which is asked later.
    if has_word(label, CRANK) or (_is_crank(label) and not covers(angles, 360)):
        return 720
    span, spacing = float(np.ptp(angles)), row_spacing(angles)
    has_degrees = "°" in label or has_word(label, _DEGREES) or has_word(label, _DEAD_CENTRE)
    counts = {round(span + spacing, 6): "if the rows count the steps of one whole turn"}
    if has_word(label, _COUNTED) and not has_degrees:
        raise _question(grid, angles, "they seem to count an encoder's steps", counts).refusal()
    overlap = overlap_of(angles, values)
    if covers(angles, 720):
        one_turn_later = np.interp(angles + 360, angles, values, period=720)
        if np.abs(one_turn_later - values).max() < _SAME_LOBE * np.ptp(values):
            answers = {720.0: "for a cam with two lobes", 360.0: "if the cam was turned twice"}
            raise _question(grid, angles, "the motion comes twice", answers).refusal()
        return 720
    if span > 360 + ROWS_OVER * spacing and not (overlap.agrees and (has_degrees or overlap.moves)):
        answers = {360.0: "if the last rows repeat the first"} if overlap.agrees else {}
        answers = answers | counts | {720.0: "for crank degrees"}
        problem = "that is more than a turn"
        if not overlap.agrees:
            problem += ", after which the lifts do not repeat"
        raise _question(grid, angles, problem, answers).refusal()
    is_a_count = span < 360 and (span < _MIN_DEGREES or (spacing == 1 and angles.min() in (0, 1)))
    if is_a_count and not has_degrees and not covers(angles, 360):
        answers = counts | {360.0: "if they are degrees"}
        raise _question(grid, angles, "no header says that they are degrees", answers).refusal()
    return 360


def _is_one_turn(angles: Array) -> bool:
    """Tells whether the rows span 360 degrees, or only a few less."""
    return covers(angles, 360) or bool(360 - _FEW_MISSING <= np.ptp(angles) <= 360)


def _may_be_cam(label: str, angles: Array) -> bool:
    """Tells whether rows that were taken as an engine's crank degrees may be the cam's after all.

    The cam of a press or a sewing machine turns once with its crank.
    """
    if covers(angles, 720):
        return False
    within_a_turn = _is_one_turn(angles) or 0 <= angles.min() <= angles.max() <= 360
    is_narrow = np.ptp(angles) < _SHORTEST_VALVE_EVENT
    return bool(within_a_turn or is_narrow or has_word(label, CAM) or says_halved(label))


def _may_be_crank(label: str, titles: str, angles: Array, values: Array) -> bool:
    """Tells whether rows that were taken as the cam's degrees may be one lobe in crank degrees."""
    if has_word(label, CAM):
        return False
    if has_word(label, ANY_CRANK) or (_is_crank(titles) and not has_word(titles, CAM)):
        return True
    span, lifts = np.ptp(angles), values - values.min()
    is_open = lifts > repeat_tolerance(values)
    lobe = angles[is_open]
    if _is_one_turn(angles) or not len(lobe) or is_open[0] or is_open[-1]:
        return False
    if span > 360:
        return bool(np.ptp(lobe) >= _SHORTEST_VALVE_EVENT and not overlap_of(angles, values).moves)
    return bool(np.ptp(lobe) >= _SHORTEST_VALVE_EVENT or np.abs(angles).max() > 360)


def cam_degrees(
    grid: Grid, spec: TableFile, label: str, angles: Array, values: Array, line: int
) -> CamAngles:
    """Turns the first column into the cam's degrees. `label` heads it, and its first row is on `line`."""
    label = own_words(label)
    first_row = next(row for row in grid.rows if row.line == line)
    shows_degrees = any(map(says_degrees, first_row.formats.values()))
    if shows_degrees or any(unit_in(cell) in ANGLE_UNITS.values() for cell in first_row.cells):
        label += " deg"
    period = spec.per_turn or (math.tau if has_word(label, _RADIANS) else 360)
    angles = _unwrapped(angles, period, period / 2)
    as_written, spacing = angles, row_spacing(angles)
    if period == 720:  # A degree wheel on the crank starts again at 360.
        angles = _unwrapped(angles, 360, ROWS_SHORT * spacing)
    elif not spec.per_turn:
        angles = _unwrapped(angles, 720, 360 if _is_crank(label) else ROWS_SHORT * spacing)
    wraps_at_720 = not spec.per_turn and not np.array_equal(angles, as_written)
    per_turn = spec.per_turn or (720 if wraps_at_720 else _per_turn(grid, label, angles, values))
    findings = []
    titles = " ".join(own_words(title.text) for title in text_notes.titles(grid, line))
    crank_note = next(
        (note for note in text_notes.all_notes(grid, line) if says_crank_degrees(note.text)), None
    )
    is_noted = crank_note and not has_word(label, CAM)
    if not spec.per_turn and per_turn == 360 and (is_noted or _may_be_crank(label, titles, angles, values)):
        answers = {720.0: "for crank degrees, which halves the lobe's width", 360.0: "for the cam's"}
        problem = "they are taken as the cam's degrees, but may be the crank's"
        if crank_note:
            problem += f", as {crank_note.where} says"
        findings.append(confirmable(_question(grid, angles, problem, answers), 360.0).warning())
    halving = None
    if not spec.per_turn and per_turn == 720 and not wraps_at_720 and _may_be_cam(label, angles):
        answers = {360.0: "if the cam turns once in 360 of them", 720.0: "if it turns at half that speed"}
        problem = "they are taken as an engine's crank degrees and halved, but may be the cam's too"
        halving = _question(grid, angles, problem, answers)
        findings.append(confirmable(halving, 720.0).warning())
    how = f", {format_number(per_turn)} to a turn" if per_turn != 360 else ""
    if _runs_backwards(label):
        angles, how = -angles, f"{how}, counted backwards from the dead centre"
    return CamAngles(angles * 360 / per_turn, how, tuple(findings), halving)
