"""What a lift table's first column counts: cam or crank degrees, radians or steps, and in which direction."""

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
from cadgen.reading.angle_units import covers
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


class CamAngles(NamedTuple):
    degrees: Array
    """These are the cam's degrees, in the order of the rows. They may run past a turn."""
    how: str
    findings: tuple[Finding, ...]
    halving: Question | None = None
    """This is the question whether the angles were rightly halved, if that is in doubt."""


def direction_named(text: str) -> bool | None:
    """Give True if a header or a title says clockwise, False if counter-clockwise, and otherwise None."""
    words = " ".join(words_of(text))
    if vocabulary.COUNTERCLOCKWISE.search(words):
        return False
    return True if vocabulary.CLOCKWISE.search(words) else None


def is_of_turning(text: str) -> bool:
    """Tell whether a direction is that of the cam's turn. In "Winkel rechtsdrehend" it is the angles'."""
    text = vocabulary.plain(text)
    return bool(
        vocabulary.TURNING.search(text.replace("drehend", "") if vocabulary.ANGLE.match(text) else text)
    )


def says_clockwise(text: str) -> bool | None:
    """Tell which direction a header or a title gives to the angles, if it gives one."""
    return None if is_of_turning(text) else direction_named(text)


def _is_crank(label: str) -> bool:
    return has_word(label, CRANK) or (has_word(label, _DEAD_CENTRE) and not has_word(label, CAM))


def _runs_backwards(label: str) -> bool:
    """Degrees before a dead centre fall as the shaft turns, unless the header gives them a minus sign."""
    words = set(words_of(label))
    is_signed = re.search(r"neg|minus|<|(?:^|[\s(\[,])[-−]", label.lower())
    return bool(words & {"btdc", "bbdc"} and not words & {"atdc", "abdc"} and not is_signed)


def _unwrapped(angles: Array, period: float, widest_stride: float) -> Array:
    """A count that starts again from 0 is the same turn going on."""
    jumps = np.diff(angles, prepend=angles[0])
    against = (jumps * np.median(jumps) < 0) & (period - np.abs(jumps) < widest_stride)
    return angles if np.ptp(angles) > period else angles - period * np.cumsum(against * np.sign(jumps))


def _question(grid: Grid, angles: Array, doubt: str, answers: Mapping[float, str]) -> Question:
    doubt = f"its angles run from {format_number(angles[0])} to {format_number(angles[-1])}, and {doubt}."
    return Question(grid.path, doubt, "per_turn", answers, grid.purpose.key)


def _per_turn(grid: Grid, label: str, angles: Array, values: Array) -> float:
    """Work out how much of the first column makes one turn of the cam, or ask."""
    if has_word(label, _RADIANS):
        return math.tau
    # Exactly 360° from a dead centre may be a whole turn of the cam, which is asked later.
    if has_word(label, CRANK) or (_is_crank(label) and not covers(angles, 360)):
        return 720
    span, pitch = float(np.ptp(angles)), float(np.median(np.abs(np.diff(angles))))
    degrees = "°" in label or has_word(label, _DEGREES) or has_word(label, _DEAD_CENTRE)
    counts = {round(span + pitch, 6): "if the rows count the steps of one whole turn"}
    if has_word(label, _COUNTED) and not degrees:
        raise _question(grid, angles, "they seem to count an encoder's steps", counts).refusal()
    overlap = overlap_of(angles, values)
    if covers(angles, 720):
        again = np.interp(angles + 360, angles, values, period=720)
        if np.abs(again - values).max() < 0.2 * np.ptp(values):
            answers = {720.0: "for a cam with two lobes", 360.0: "if the cam was turned twice"}
            raise _question(grid, angles, "the motion comes twice", answers).refusal()
        return 720
    if span > 360 + 1.5 * pitch and not (overlap.agrees and (degrees or overlap.moves)):
        answers = {360.0: "if the last rows repeat the first"} if overlap.agrees else {}
        answers = answers | counts | {720.0: "for crank degrees"}
        doubt = "that is more than a turn" + (
            "" if overlap.agrees else ", after which the lifts do not repeat"
        )
        raise _question(grid, angles, doubt, answers).refusal()
    is_a_count = span < 360 and (span < 10 or (pitch == 1 and angles.min() in (0, 1)))
    if is_a_count and not degrees and not covers(angles, 360):
        answers = counts | {360.0: "if they are degrees"}
        raise _question(grid, angles, "no header says that they are degrees", answers).refusal()
    return 360


def _is_one_turn(angles: Array) -> bool:
    return covers(angles, 360) or bool(360 - _FEW_MISSING <= np.ptp(angles) <= 360)


def _may_be_cam(label: str, angles: Array) -> bool:
    """Tell whether rows that were taken as an engine's crank degrees may be the cam's after all.

    The cam of a press or a sewing machine turns once with its crank.
    """
    if covers(angles, 720):
        return False
    within_a_turn = _is_one_turn(angles) or 0 <= angles.min() <= angles.max() <= 360
    is_narrow = np.ptp(angles) < _SHORTEST_VALVE_EVENT
    return bool(within_a_turn or is_narrow or has_word(label, CAM) or says_halved(label))


def _may_be_crank(label: str, titles: str, angles: Array, values: Array) -> bool:
    """Tell whether rows that were taken as the cam's degrees may be one lobe in crank degrees."""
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
    """Turn the first column into the cam's degrees. `label` heads it, and its first row is on `line`."""
    label = own_words(label)
    first_row = next(row for row in grid.rows if row.line == line)
    shows_degrees = any(map(says_degrees, first_row.formats.values()))
    if shows_degrees or any(unit_in(cell) in ANGLE_UNITS.values() for cell in first_row.cells):
        label += " deg"
    period = spec.per_turn or (math.tau if has_word(label, _RADIANS) else 360)
    angles = _unwrapped(angles, period, period / 2)
    as_written, pitch = angles, float(np.median(np.abs(np.diff(angles))))
    if period == 720:  # A degree wheel on the crank starts again at 360.
        angles = _unwrapped(angles, 360, 2.5 * pitch)
    elif not spec.per_turn:
        angles = _unwrapped(angles, 720, 360 if _is_crank(label) else 2.5 * pitch)
    wraps_at_720 = not spec.per_turn and not np.array_equal(angles, as_written)
    whole = spec.per_turn or (720 if wraps_at_720 else _per_turn(grid, label, angles, values))
    findings = []
    titles = " ".join(own_words(title.text) for title in text_notes.titles(grid, line))
    noted = next((each for each in text_notes.all_notes(grid, line) if says_crank_degrees(each.text)), None)
    is_noted = noted and not has_word(label, CAM)
    if not spec.per_turn and whole == 360 and (is_noted or _may_be_crank(label, titles, angles, values)):
        answers = {720.0: "for crank degrees, which halves the lobe's width", 360.0: "for the cam's"}
        doubt = "they are taken as the cam's degrees, but may be the crank's"
        doubt += f", as {noted.where} says" if noted else ""
        findings.append(confirmable(_question(grid, angles, doubt, answers), 360.0).warning())
    halving = None
    if not spec.per_turn and whole == 720 and not wraps_at_720 and _may_be_cam(label, angles):
        answers = {360.0: "if the cam turns once in 360 of them", 720.0: "if it turns at half that speed"}
        doubt = "they are taken as an engine's crank degrees and halved, but may be the cam's too"
        halving = _question(grid, angles, doubt, answers)
        findings.append(confirmable(halving, 720.0).warning())
    how = f", {format_number(whole)} to a turn" if whole != 360 else ""
    if _runs_backwards(label):
        angles, how = -angles, f"{how}, counted backwards from the dead centre"
    return CamAngles(angles * 360 / whole, how, tuple(findings), halving)
