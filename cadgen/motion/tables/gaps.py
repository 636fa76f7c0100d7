"""Fills or asks about the parts of a turn where a table has no rows. Angles are degrees, and rise."""

import math
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.cells import Grid
from cadgen.reading.questions import Question

_NARROWEST = 10
"""A smooth curve bridges fewer degrees than this well."""
_WIDEST = 45
"""No curve is guessed over more degrees of a move than this."""
_AT_REST = 0.1
"""A follower is at rest when it has under this part of its usual speed on a flank."""
_GAP_SPACINGS = 2.5
"""A gap is wider than this many row spacings, so that one missing row makes none."""
_EDGE = 6
"""The follower's speed at the edge of a gap is judged from the rows within this many degrees."""
_USUAL_FLANK = 45
"""The usual top speed is one stroke in this many degrees, since a flank takes about a quarter of a turn."""
_MIN_STROKE = 1
"""A smaller stroke counts as this many mm, so that the noise of a nearly round cam is not taken for speed."""
_NEAR_BASE = 0.02
"""A lobe's table ends on the base circle if it is within this part of the stroke from it."""
_SAME_LEVEL_PART = 0.005
"""The ends of a gap are level if they differ by no more than this part of the stroke."""
_MIN_SAME_LEVEL = 0.03
"""They are always level within this many mm, so that a gauge's noise is not taken for a move."""
_RAMP = 15
"""An end that is above the base circle gets this many degrees to come down, or a third of the gap if less."""
_MAX_LISTED = 6
"""A message lists only this many gaps."""
_SAME_VALUE = 1e-9
"""Rows that differ by no more mm than this are equal, but for floating-point error."""
_SAME_ANGLE = 1e-5
"""A row is at the seam within this many degrees, since the rows' angles are rounded to six places."""


class Filling(NamedTuple):
    """Holds what was done about a table's gaps."""

    rows: list[tuple[float, float]]
    """These are the angles and values that the dwells add."""
    how: str
    """These words name the dwells. They continue a sentence of the table's note."""
    findings: tuple[Finding, ...]


class _Gap(NamedTuple):
    """Holds the angles of the rows before and after a gap."""

    start: float
    end: float

    def __str__(self) -> str:
        return f"from {format_number(self.start)}° to {format_number(self.end)}°"


def _arrives_moving(angle: Array, value: Array, row: int, direction: int) -> bool:
    """Tells whether the follower still moves at the edge of a gap, by the slope of a fitted parabola.

    `row` is at the edge, and the other rows lie in `direction` from it: 1 or -1.
    """
    rows = (row + direction * np.arange(len(angle) - 1)) % len(angle)
    away = (direction * (angle[rows] - angle[row])) % 360
    count = max(3, int((away <= _EDGE).sum()))
    rise = value[rows[:count]] - value[row]
    slope = np.polyfit(away[:count], rise, 2)[1]
    min_speed = _AT_REST * max(np.ptp(value), _MIN_STROKE) / _USUAL_FLANK
    return bool(slope * rise[-1] > 0 and abs(slope) > min_speed)


def _is_a_hole(widths: Array, k: int) -> bool:
    """Tells whether interval `k` is far wider than the three on each side, and not one of a coarser part."""
    sides = (np.median(widths[(k + direction * np.arange(1, 4)) % len(widths)]) for direction in (1, -1))
    return bool(widths[k] > _GAP_SPACINGS * max(sides))


def _dwell_level(value: Array, k: int, outside: bool, lifts: bool) -> float | None:
    """Returns the level of the gap after row `k` if it may be a dwell, and otherwise None.

    The gap is `outside` if that row ends the file. `lifts` is true if the values are lifts, and not radii.
    """
    ends, near = value[[k, (k + 1) % len(value)]], _NEAR_BASE * np.ptp(value)
    if not outside:
        return float(ends.min()) if np.ptp(ends) <= _SAME_VALUE else None
    if ends.max() <= (min(value.min(), 0) if lifts else value.min()) + near:
        return float(min(ends.min(), 0) if lifts and value[k] != value[k - 1] else ends.min())
    return float(ends.min()) if ends.max() <= value.min() + near else None


def _gap_warning(grid: Grid, gaps: list[_Gap], as_dwells: bool) -> Finding:
    """Returns the warning about gaps in a move, which were taken as dwells or else bridged by the curve."""
    problem = f"there are no rows {', or '.join(map(str, gaps[:_MAX_LISTED]))}"
    if len(gaps) > _MAX_LISTED:
        problem += ", and elsewhere"
    answers = {"curve": "to accept a smooth curve there"}
    if as_dwells:
        problem += ". That is taken as a dwell, but the follower is still moving at its ends."
        answers["dwell"] = "if it stands still"
    else:
        problem += ", where the follower moves, so the curve there is a guess. Add the rows if you can."
    return Question(grid.path, problem, "gaps", answers, grid.purpose.key, angle=gaps[0].start).warning()


def fill_gaps(grid: Grid, spec: TableFile, angle: Array, value: Array, lifts: bool, seam: float) -> Filling:
    """Takes a gap between equal rows as a dwell, and one round a lobe as its base circle. Asks about others.

    `seam` is the angle after which the file has no more rows.
    """
    widths, ahead = np.diff(angle, append=angle[0] + 360), np.roll(value, -1)
    spacing = float(np.median(widths))
    added, how = [], ""
    bridged: list[_Gap] = []
    moving_dwells: list[_Gap] = []
    for k in np.flatnonzero(widths > max(_GAP_SPACINGS * spacing, _NARROWEST)).tolist():
        outside = abs(math.remainder(angle[k] - seam, 360)) < _SAME_ANGLE
        gap = _Gap(float(angle[k]), float((angle[k] + widths[k]) % 360))
        level = _dwell_level(value, k, outside, lifts)
        if level is None and (outside or widths[k] > _WIDEST):
            raise InputError(
                f"{grid.path}: there are no rows {gap}, between {format_length(value[k])} and "
                f"{format_length(ahead[k])}. Add rows there, or set {grid.purpose.option('per_turn')} if the "
                "angles are not the cam's degrees."
            )
        moves_before = _arrives_moving(angle, value, k, direction=-1)
        moves_after = _arrives_moving(angle, value, (k + 1) % len(angle), direction=1)
        is_moving = moves_before or moves_after
        if level is None:
            differs = abs(ahead[k] - value[k]) > max(_SAME_LEVEL_PART * np.ptp(value), _MIN_SAME_LEVEL)
            if (is_moving or differs) and _is_a_hole(widths, k):
                bridged.append(gap)
            continue
        if is_moving and not outside:
            if spec.gaps == "curve":
                continue
            moving_dwells.append(gap)
        # An end that is still above the base circle needs room to come down to it.
        before, after = (min(_RAMP, widths[k] / 3) if end > level else 0 for end in (value[k], ahead[k]))
        inside = np.linspace(before, widths[k] - after, math.ceil(widths[k] / max(spacing, 1)) + 2)[1:-1]
        added += [((angle[k] + step) % 360, level) for step in inside]
        how += f"; a dwell {gap}, where it has no rows"
    findings = []
    if bridged and not spec.gaps:
        findings.append(_gap_warning(grid, bridged, as_dwells=False))
    if moving_dwells and not spec.gaps:
        findings.append(_gap_warning(grid, moving_dwells, as_dwells=True))
    return Filling(added, how, tuple(findings))
