"""The remedies for a table from a file that undercuts.

A cam that was measured under a follower does not undercut that follower, so the fault is in the readings.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from cadgen.cam.sizing import wall_radius
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, Edit, Remedy
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.geometry.arcs import Array
from cadgen.motion.tables.local_fits import fit_cubics, neighbours

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.cam.tables.fitted import FittedProgram

_NEAR = 2
"""The rows within this many degrees of an undercut are named."""


def _rows_near(program: "FittedProgram", angle: float) -> Array:
    """List the rows of the file round an angle of the table, and at least the nearest two."""
    given = np.flatnonzero(program.rows.lines > 0)
    away = np.abs((program.rows.angle[given] - angle + 180) % 360 - 180)
    return given[away <= max(_NEAR, np.sort(away)[1])]


def _shows_errors(program: "FittedProgram", near: Array) -> bool:
    """Tell whether the rows have errors beyond their rounding. A computed table has none."""
    rows, noise = program.rows, program.noise
    if not program.screening.kept.all() or (program.spec.noise in (None, "auto") and noise.is_scatter):
        return True
    x, y = neighbours(rows.angle, rows.value, near, np.arange(-4, 5))
    is_dense = np.ptp(x, axis=1).max() <= 8 * _NEAR
    return bool(is_dense and fit_cubics(x, y, x).deviation.max() > max(2 * noise.typical, 0.005))


def with_remedies_in_the_rows(finding: DraftFinding, program: "FittedProgram", track: Track) -> DraftFinding:
    """Name the rows at an undercut, and offer a larger noise. Only a computed table gets a larger cam too."""
    rows = program.rows
    angle = (np.degrees(min(map(wall_radius, track.steps))[1]) - track.spec.phase) % 360
    near = _rows_near(program, angle)
    measured = _shows_errors(program, near)

    def remedies() -> Iterator[Remedy]:
        if program.screening.suspect.any():
            yield [Edit((*track.key_path, "table", "outliers"), "drop", "table.outliers = <>")]
        if (noise := program.noise_without_undercut()) is not None:
            yield [Edit((*track.key_path, "noise"), noise, "noise = <> if the rows may be that far off")]
        if not measured:
            yield from finding.remedies()

    message = (
        f"{finding.message} That is at {numbered(rows.noun, sorted(rows.lines[near].tolist()))} of "
        f"{rows.name}, near its {format_number(angle, 0)}°, smoothed within "
        f"{format_length(program.noise.bound, 4)}."
    )
    if not measured:
        return replace(finding, message=message, remedies=remedies)
    return replace(
        finding,
        message=f"{message} A cam does not undercut the follower that measured it, so check those readings.",
        remedies=remedies,
        advice="Check too that the track has the follower and the size with which they were taken.",
    )
