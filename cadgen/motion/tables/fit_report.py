"""Reports on a smoothed table: how it was read, which rows were set aside, and how well the curve fits.

The paths in these findings start inside the track.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cadgen.core.findings import (
    DraftFinding,
    Edit,
    Finding,
    FindingType,
    Place,
    Remedy,
    note,
    offer,
    warning,
    with_angle,
)
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered, round_up
from cadgen.geometry.arcs import Array
from cadgen.motion.codes import STALE_READINGS
from cadgen.motion.tables.noise import MIN_NOISE, comes_from_corners, rounding_step
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.questions import Question

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.motion.tables.smoothed_table import SmoothedTable

TABLE_MISFIT = FindingType(
    "table-misfit",
    "warning",
    meaning="No smooth curve passes all rows of a table within its `noise`, or the table has sharp corners "
    "that the curve rounds off.",
    action="Check the rows at the angle that is named. If they are right, raise `noise`, or give the motion "
    "as `segments`.",
)
TABLE_NOISY = FindingType(
    "table-noisy",
    "warning",
    meaning="The estimated noise of a table is over 24 rounding steps and over 1 % of its stroke. Its angles "
    "may have been misread.",
    action="Check the column of angles. If 2.30 means 2°30', give it the header `deg.min`. If the readings "
    "really scatter so much, state `noise`.",
)
TABLE_OVERSHOOTS = FindingType(
    "table-overshoots",
    "warning",
    meaning="Between two rows of a table, the smoothed curve swings beyond both. The motion has a corner "
    "there, or too few rows.",
    action="Add rows there, raise `noise` to round the corner, or give the motion as `segments`.",
)
TABLE_FIT = FindingType(
    "table-fit",
    "note",
    meaning="This says how a lift table was read, within which noise it was smoothed, and how far the curve "
    "is from its rows.",
    action="Nothing, if the noise is about the error of your gauge. Otherwise state `noise`.",
)
ROWS_SET_ASIDE = FindingType(
    "rows-set-aside",
    "note",
    meaning="Some rows of a lift table lie far from their neighbours. They were taken as outliers, and were "
    "not used.",
    action='Nothing, if those readings are wrong. If the cam has that shape, set `table.outliers = "keep"`.',
)

_NOISE_MARGIN = 1.5
"""A proposed noise is this many times the largest miss, so that the curve has room to be smooth."""
_ROOM_FOR_A_FEATURE = 7
"""An outlier whose neighbours are more degrees apart than this may be a bump that is on the cam."""
_MANY_STEPS, _MUCH_OF_THE_STROKE = 24, 0.01
"""A noise of more rounding steps, and of a larger part of the stroke, is more likely a misread column."""
_MAYBE_ROUNDING = 0.7
"""Scatter of under this many rounding steps may be only the rounding, if few rows lie on the moves."""


@dataclass(frozen=True)
class TableFit:
    """Compares a smoothed curve with its table. Each array has one entry for each row that the table gives.

    Angles are degrees of the turn. A residual is the row less the curve, in mm.
    """

    track: str
    noise: float
    angle: Array
    residual: Array
    outliers: Array
    stale: Array

    @property
    def kept(self) -> Array:
        """Marks the rows to which the curve was fitted."""
        return ~(self.outliers | self.stale)

    @property
    def largest(self) -> float:
        """Returns the largest residual of a row that was kept."""
        return float(np.abs(self.residual[self.kept]).max())

    @property
    def rms(self) -> float:
        """Returns the root mean square of the residuals of the rows that were kept."""
        return math.sqrt(np.mean(self.residual[self.kept] ** 2))

    def data(self) -> dict[str, Any]:
        """Returns the fit as the JSON holds it."""
        return {
            "rows": len(self.angle),
            "noise": self.noise,
            "largest_residual": self.largest,
            "rms_residual": self.rms,
            "set_aside": self.angle[~self.kept].tolist(),
            "stale": self.angle[self.stale].tolist(),
        }


class _NamedRows(NamedTuple):
    """Names some rows, with the angle in degrees and the residual of the one furthest from the curve."""

    lines: str
    angle: float
    residual: str


def _place(table: "SmoothedTable", angle: float | None = None) -> Place:
    return Place(("table",), table.spec.name, angle=angle)


def _summary(table: "SmoothedTable", fit: TableFit) -> DraftFinding:
    """Makes the note that every smoothed table gets."""
    spec, rows, noise = table.spec, table.rows, table.noise
    why = (
        f", half their rounding step of {format_bare_length(noise.rounding, 4)}"
        if noise.rounding >= noise.bound
        else ""
    )
    source = "as given" if spec.noise == noise.bound else "as estimated from the rows"
    hint = ""
    step = rounding_step(rows.value[rows.lines > 0])
    if spec.noise in (None, "auto") and noise.is_scatter and noise.typical < _MAYBE_ROUNDING * step:
        hint = (
            f" If the rows are exact but for their rounding, set noise = {format_bare_length(step / 2, 4)}. "
            "The curve then keeps closer to them."
        )
    return note(
        TABLE_FIT,
        f'Track "{spec.name}": {len(fit.angle)} rows of {rows.name}{f" ({rows.how})" if rows.how else ""} '
        f"are smoothed with noise = {format_bare_length(noise.bound, 4)}, {source}{why}. The largest "
        f"residual is {format_length(fit.largest, 4)}, and their RMS {format_bare_length(fit.rms, 4)}.{hint}",
        place=_place(table),
    )


def _named(table: "SmoothedTable", which: Array) -> _NamedRows:
    rows = table.rows
    worst = int(np.where(which, np.abs(table.residuals), -1).argmax())
    lines = numbered(rows.noun, sorted(rows.lines[which].tolist()))
    return _NamedRows(lines, float(rows.angle[worst]), format_length(abs(table.residuals[worst])))


def _screened(table: "SmoothedTable") -> Iterator[Finding]:
    """Notes the rows that were set aside."""
    rows, screening, at = table.rows, table.screening, f'Track "{table.spec.name}"'
    given = rows.lines > 0
    if (stale := screening.stale & given).any():
        lines, angle, size = _named(table, stale)
        yield note(
            STALE_READINGS,
            f"{at}: the gauge repeated its last reading while the follower moved, in {lines} of {rows.name}. "
            f"These stale readings are set aside. The worst, at {format_number(angle)}°, lags by {size}.",
            place=_place(table, angle=angle),
        )
    if (outliers := screening.outliers & given).any():
        lines, angle, size = _named(table, outliers)
        verb, kind = ("are", "outliers") if outliers.sum() > 1 else ("is", "an outlier")
        yield note(
            ROWS_SET_ASIDE,
            f"{at}: {lines} of {rows.name} {verb} set aside as {kind}. "
            f"The worst, at {format_number(angle)}°, is {size} off its neighbours.",
            place=_place(table, angle=angle),
        )


def _ambiguous_rows(table: "SmoothedTable") -> Iterator[Finding]:
    """Asks about rows that stand apart over enough of the turn to be on the cam."""
    rows, screening, source = table.rows, table.screening, table.spec.table
    if not isinstance(source, TableFile) or source.outliers:
        return
    given = rows.lines > 0
    answers = {"drop": "if the readings are bad", "keep": "if the cam has that shape"}
    width = (np.roll(rows.angle, -1) - np.roll(rows.angle, 1)) % 360
    if (wide := screening.outliers & given & (width > _ROOM_FOR_A_FEATURE)).any():
        lines = _named(table, wide).lines
        problem = f"the curve does not follow {lines}, but rows so far apart may show a real feature."
        yield Question(Path(rows.name), problem, "outliers", answers, "table").warning()
    elif (suspect := screening.suspect & given).any():
        lines, first = _named(table, suspect).lines, float(rows.angle[suspect][0])
        problem = (
            f"{lines} stand far off their neighbours, from {format_number(first)}° on. The curve "
            "follows them."
        )
        question = Question(Path(rows.name), problem, "outliers", answers, "table").warning()
        yield replace(question, place=replace(question.place, angle=first))


def _misfit(table: "SmoothedTable", fit: TableFit) -> DraftFinding:
    """Warns that no curve passes all rows within the noise."""
    angle = _named(table, table.screening.kept & (table.rows.lines > 0)).angle
    return warning(
        TABLE_MISFIT,
        f'Track "{table.spec.name}": no smooth curve stays within the noise. It misses the row at '
        f"{format_number(angle)}° by {format_length(fit.largest)}.",
        offer(*(Edit(("noise",), value) for value in ("auto", round_up(_NOISE_MARGIN * fit.largest, 3)))),
        place=_place(table, angle=angle),
        advice="Check the rows there.",
    )


def _overshoot(table: "SmoothedTable") -> DraftFinding:
    """Warns of the largest swing of the curve between two rows."""

    def remedies() -> Iterator[Remedy]:
        if (noise := table.noise_without_overshoot()) is not None:
            yield [Edit(("noise",), noise, "noise = <> to round the corner")]

    size, row = table.overshoot
    start, end = np.roll(table.rows.angle[table.screening.kept], -row)[:2]
    return warning(
        TABLE_OVERSHOOTS,
        f'Track "{table.spec.name}": between the rows of {table.rows.name} at {format_number(start)}° '
        f"and {format_number(end)}°, the curve swings {format_length(size)} beyond them. The motion has a "
        "corner near there, or too few rows.",
        remedies,
        place=_place(table, angle=float(start)),
        advice="Add rows there, or give the motion as segments.",
    )


def _rounded_corners(table: "SmoothedTable", fit: TableFit) -> DraftFinding:
    """Warns that the estimated noise comes from sharp corners, and not from scatter."""
    return warning(
        TABLE_MISFIT,
        f'Track "{table.spec.name}": the rows of {table.rows.name} make straight moves with sharp '
        f"corners, which no smooth curve can follow. It misses them by up to {format_length(fit.largest)}.",
        offer(
            Edit(
                ("noise",),
                round_up(fit.largest, 3),
                "noise = <> to accept that, or give the motion as segments",
            )
        ),
        place=_place(table),
        advice="Give the motion as segments, or state the noise.",
    )


def _too_noisy(table: "SmoothedTable") -> Iterator[Finding]:
    """Warns of an estimated noise that a gauge which shows so many digits is unlikely to have."""
    rows, bound = table.rows, table.noise.bound
    step = max(rounding_step(rows.value if rows.readings is None else rows.readings), MIN_NOISE)
    stroke = float(np.ptp(rows.value[table.screening.kept]))
    if stroke and bound > max(_MANY_STEPS * step, _MUCH_OF_THE_STROKE * stroke):
        yield warning(
            TABLE_NOISY,
            f'Track "{table.spec.name}": the rows of {rows.name} scatter by up to '
            f"{format_length(bound, 4)}, which is {format_number(100 * bound / stroke, 1)} % of the stroke "
            "and far more than their rounding. "
            'Their angles may be wrong: if 2.30 means 2°30\', give that column the header "deg.min".',
            offer(Edit(("noise",), bound, "noise = <> if the readings really scatter so much")),
            place=_place(table),
            advice="Check the angles, or state the noise.",
        )


def report_fit(table: "SmoothedTable") -> tuple[TableFit, list[Finding]]:
    """Returns a table's residuals, and all findings on how it was read and fitted."""
    spec, rows, screening = table.spec, table.rows, table.screening
    given = rows.lines > 0
    fit = TableFit(
        spec.name,
        table.noise.bound,
        (rows.angle[given] + spec.phase) % 360,
        table.residuals[given],
        screening.outliers[given],
        screening.stale[given],
    )
    findings = [*rows.findings, _summary(table, fit), *_screened(table), *_ambiguous_rows(table)]
    if not table.within_noise:
        findings.append(_misfit(table, fit))
    elif table.overshoots:
        findings.append(_overshoot(table))
    elif spec.noise in (None, "auto") and comes_from_corners(rows.angle, rows.value, table.noise):
        findings.append(_rounded_corners(table, fit))
    elif spec.noise in (None, "auto"):
        findings += _too_noisy(table)
    # A message names the table's own angle, and its place has that of the turn.
    return fit, [with_angle(finding, lambda angle: angle + spec.phase) for finding in findings]
