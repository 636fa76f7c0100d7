"""Reads a column of angles that its header gives in degrees and minutes."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import quoted
from cadgen.reading.cells import Grid, Row, number_in, unit_in
from cadgen.reading.header import Header

_MINUTES = r"(?:min(?:s|utes?|uten)?\b|мин(?:уты)?\b|хв(?:илини)?\b|['′’])"
_PACKED = re.compile(
    rf"(?:deg\w*|grad|град\w*|°)[\s.,/:+&-]*(?:and |und |[иі] |та )?{_MINUTES}|\bd+[.,°]mm|\bdms\b"
)
"""Such a header says that 2.30 is 2°30'."""
_SECONDS = re.compile(r"se[ck]|сек|mm\.?ss|dms|[\"″]")
_SAME_STEP = 0.02
"""Steps that differ by less, in degrees, differ only by rounding to a minute."""


def _is_even(angles: Sequence[float]) -> bool:
    """Tells whether the angles are evenly spaced."""
    steps = [after - before for before, after in pairwise(angles)]
    return not steps or max(steps) - min(steps) < _SAME_STEP


def _unpacked(angle: float, with_seconds: bool) -> float | None:
    """Turns 2.30 into 2.5 degrees. Returns None if it would have 60 or more minutes or seconds."""
    degrees, minutes = divmod(round(abs(angle) * 100, 6), 100)
    minutes, seconds = divmod(round(minutes * 100, 4), 100) if with_seconds else (minutes, 0)
    if max(minutes, seconds) >= 60:
        return None
    return math.copysign(degrees + minutes / 60 + seconds / 3600, angle)


def _with_next_column(header: Header, rows: Sequence[Row], angles: list[float]) -> list[float]:
    """Adds a column of minutes. "Min" may be a minimum or a time, so it must make the spacing even."""
    column = header.columns[0] + 1
    label = header.label_at(column).lower()
    if column in header.columns or not re.search(rf"(?<!\w){_MINUTES}", label) or _is_even(angles):
        return angles
    minutes = (number_in(row.cell(column)) or 0 for row in rows)
    summed = [
        angle + math.copysign(minute / 60, angle) for angle, minute in zip(angles, minutes, strict=True)
    ]
    return summed if _is_even(summed) else angles


def with_minutes(
    grid: Grid, header: Header, rows: Sequence[Row], angles: list[float]
) -> tuple[list[float], list[Finding]]:
    """Returns the first column in decimal degrees, and a warning if its cells contradict its header."""
    label = header.label(0)
    cells = [row.cell(header.columns[0]) for row in rows]
    if not _PACKED.search(label.lower()) or any(unit_in(cell) or "°" in cell for cell in cells):
        return _with_next_column(header, rows, angles), []
    with_seconds = bool(_SECONDS.search(label.lower()))
    unpacked = [degrees for angle in angles if (degrees := _unpacked(angle, with_seconds)) is not None]
    if len(unpacked) == len(angles) and (_is_even(unpacked) or not _is_even(angles)):
        return unpacked, []
    reason = (
        "some would have 60 or more minutes"
        if len(unpacked) < len(angles)
        else "they are evenly spaced only in that way"
    )
    message = (
        f"{grid.path.name}: {quoted(label)} says degrees and minutes, but the angles are read as decimal "
        f"degrees, since {reason}. Correct the header, or write the angles as 2°30'."
    )
    return angles, [warning(grid.purpose.ambiguity, message, place=grid.purpose.file_place())]
