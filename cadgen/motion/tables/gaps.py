"""The stretches of a turn where a table has no rows. Angles are degrees, rising through one turn."""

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


class Filling(NamedTuple):
    rows: list[tuple[float, float]]
    """These are the angles and values that the dwells add."""
    how: str
    findings: tuple[Finding, ...]


def _arrives_moving(angle: Array, value: Array, row: int, way: int) -> bool:
    """Tell whether the follower is still moving at the edge of a gap. Its rows lie towards `way`, 1 or -1."""
    rows = (row + way * np.arange(len(angle) - 1)) % len(angle)
    away = (way * (angle[rows] - angle[row])) % 360
    count = max(3, int((away <= 6).sum()))
    rise = value[rows[:count]] - value[row]
    slope = np.polyfit(away[:count], rise, 2)[1]
    # A cam's flanks take about a quarter of a turn each.
    return bool(slope * rise[-1] > 0 and abs(slope) > _AT_REST * max(np.ptp(value), 1) / 45)


def _is_a_hole(gaps: Array, k: int) -> bool:
    """Tell whether an interval is far wider than those on both sides, and not just in a coarser stretch."""
    sides = (np.median(gaps[(k + way * np.arange(1, 4)) % len(gaps)]) for way in (1, -1))
    return bool(gaps[k] > 2.5 * max(sides))


def _dwell_level(value: Array, k: int, outside: bool, lifts: bool) -> float | None:
    """Give the level of a gap that may be a dwell. It follows row `k`.

    It is `outside` if that row ends the file.
    """
    ends, near = value[[k, (k + 1) % len(value)]], 0.02 * np.ptp(value)
    if not outside:
        return float(ends.min()) if np.ptp(ends) <= 1e-9 else None
    if ends.max() <= (min(value.min(), 0) if lifts else value.min()) + near:
        return float(min(ends.min(), 0) if lifts and value[k] != value[k - 1] else ends.min())
    return float(ends.min()) if ends.max() <= value.min() + near else None


def _question(grid: Grid, places: list[str], as_dwells: bool) -> Finding:
    doubt = f"there are no rows {', or '.join(places[:6])}{', and elsewhere' if len(places) > 6 else ''}"
    answers = {"curve": "to accept a smooth curve there"}
    if as_dwells:
        doubt += ". That is taken as a dwell, but the follower is still moving at its ends."
        answers["dwell"] = "if it stands still"
    else:
        doubt += ", where the follower moves, so the curve there is a guess. Add the rows if you can."
    return Question(grid.path, doubt, "gaps", answers, grid.purpose.key).warning()


def fill_gaps(grid: Grid, spec: TableFile, angle: Array, value: Array, lifts: bool, seam: float) -> Filling:
    """Take a gap between equal rows as a dwell, and one round a lobe as its base circle. Ask of the others.

    `seam` is the angle after which the file has no more rows.
    """
    gaps, ahead = np.diff(angle, append=angle[0] + 360), np.roll(value, -1)
    pitch = float(np.median(gaps))
    added, how = [], ""
    bridged: list[str] = []
    held: list[str] = []
    for k in np.flatnonzero(gaps > max(2.5 * pitch, _NARROWEST)).tolist():
        outside = abs(math.remainder(angle[k] - seam, 360)) < 1e-5
        where = f"from {format_number(angle[k])}° to {format_number((angle[k] + gaps[k]) % 360)}°"
        level = _dwell_level(value, k, outside, lifts)
        if level is None and (outside or gaps[k] > _WIDEST):
            raise InputError(
                f"{grid.path}: there are no rows {where}, between {format_length(value[k])} and "
                f"{format_length(ahead[k])}. Add rows there, or set {grid.purpose.option('per_turn')} if the "
                "angles are not the cam's degrees."
            )
        moving = [_arrives_moving(angle, value, *end) for end in ((k, -1), ((k + 1) % len(angle), 1))]
        if level is None:
            differs = abs(ahead[k] - value[k]) > max(0.005 * np.ptp(value), 0.03)
            if (any(moving) or differs) and _is_a_hole(gaps, k):
                bridged.append(where)
            continue
        if any(moving) and not outside:
            if spec.gaps == "curve":
                continue
            held.append(where)
        # An end that is still above the base circle needs room to come down to it.
        before, after = (min(15, gaps[k] / 3) if end > level else 0 for end in (value[k], ahead[k]))
        inside = np.linspace(before, gaps[k] - after, math.ceil(gaps[k] / max(pitch, 1)) + 2)[1:-1]
        added += [((angle[k] + step) % 360, level) for step in inside]
        how += f"; a dwell {where}, where it has no rows"
    doubts = [] if spec.gaps else [(bridged, False), (held, True)]
    return Filling(added, how, tuple(_question(grid, *doubt) for doubt in doubts if doubt[0]))
