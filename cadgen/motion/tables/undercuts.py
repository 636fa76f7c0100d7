"""Traces an undercut to the rows of a table's file, and offers remedies there.

A cam that was measured under a follower does not undercut that follower, so the fault is in the readings.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from cadgen.core.findings import DraftFinding, Edit, Remedy
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.local_fits import fit_cubics, neighbours
from cadgen.motion.track import TrackMotion

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.motion.tables.smoothed_table import SmoothedTable

_NEAR = 2
"""The rows within this many degrees of an undercut are named."""
_NEIGHBOURS = np.arange(-4, 5)
"""A cubic is fitted to each of those rows and to four rows on each side, which leaves five to show errors."""
_MIN_ERROR, _ERROR_IN_NOISES = 0.005, 2
"""A row has an error if it is off that cubic by over this many mm, and over this many typical errors."""


def _rows_near(table: "SmoothedTable", angle: float) -> Array:
    """Lists the rows of the file round an angle of the table, and at least the nearest two."""
    given = np.flatnonzero(table.rows.lines > 0)
    away = np.abs((table.rows.angle[given] - angle + 180) % 360 - 180)
    return given[away <= max(_NEAR, np.sort(away)[1])]


def _shows_errors(table: "SmoothedTable", near: Array) -> bool:
    """Tells whether the rows have errors beyond their rounding. A computed table has none."""
    rows, noise = table.rows, table.noise
    if not table.screening.kept.all() or (table.spec.noise in (None, "auto") and noise.is_scatter):
        return True
    x, y = neighbours(rows.angle, rows.value, near, _NEIGHBOURS)
    is_dense = np.ptp(x, axis=1).max() <= np.ptp(_NEIGHBOURS) * _NEAR
    return bool(
        is_dense and fit_cubics(x, y, x).deviation.max() > max(_ERROR_IN_NOISES * noise.typical, _MIN_ERROR)
    )


def traced_to_rows(
    finding: DraftFinding, table: "SmoothedTable", track: TrackMotion, turn: float
) -> DraftFinding:
    """Names the rows at an undercut, which lies at `turn` in radians, and offers a larger noise.

    Only a computed table keeps the finding's own remedies, such as a larger cam.
    """
    rows = table.rows
    angle = (np.degrees(turn) - track.spec.phase) % 360
    near = _rows_near(table, angle)
    measured = _shows_errors(table, near)

    def remedies() -> Iterator[Remedy]:
        if table.screening.suspect.any():
            yield [Edit((*track.key_path, "table", "outliers"), "drop", "table.outliers = <>")]
        if (noise := table.noise_without_undercut()) is not None:
            yield [Edit((*track.key_path, "noise"), noise, "noise = <> if the rows may be that far off")]
        if not measured:
            yield from finding.remedies()

    message = (
        f"{finding.message} That is at {numbered(rows.noun, sorted(rows.lines[near].tolist()))} of "
        f"{rows.name}, near its {format_number(angle, 0)}°, smoothed within "
        f"{format_length(table.noise.bound, 4)}."
    )
    if not measured:
        return replace(finding, message=message, remedies=remedies)
    return replace(
        finding,
        message=f"{message} A cam does not undercut the follower that measured it, so check those readings.",
        remedies=remedies,
        advice="Check too that the track has the follower and the size with which they were taken.",
    )
