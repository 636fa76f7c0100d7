"""What is said of a track's table: how it was read, which rows were set aside, and how well it fits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cadgen.cam.track import placed
from cadgen.core.findings import (
    DraftFinding,
    Edit,
    Finding,
    FindingType,
    KeyPath,
    Remedy,
    note,
    offer,
    warning,
)
from cadgen.core.notation import format_bare_length, format_length, format_number, numbered, round_up
from cadgen.geometry.arcs import Array
from cadgen.motion.codes import STALE_READINGS
from cadgen.motion.tables.meaning import NEAR_ZERO
from cadgen.motion.tables.noise import LEAST, comes_from_corners, rounding_step
from cadgen.motion.tables.questions import length_warning
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.questions import Question

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.cam.tables.fitted import FittedProgram

TABLE_MISFIT = FindingType(
    "table-misfit",
    "warning",
    meaning="No smooth curve keeps within a table's `noise`, or its sharp corners were rounded.",
    action="",
)
TABLE_NOISY = FindingType(
    "table-noisy",
    "warning",
    meaning="A table's estimated noise is over 24 rounding steps and 1 % of its stroke.",
    action="",
)
TABLE_OVERSHOOTS = FindingType(
    "table-overshoots",
    "warning",
    meaning="The smoothed curve swings beyond a table's rows, between two of them.",
    action="",
)
TABLE_FIT = FindingType(
    "table-fit",
    "note",
    meaning="How a lift table was read and smoothed, which rows were outliers, and which repeated the "
    "reading before.",
    action="",
)
ROWS_SET_ASIDE = FindingType(
    "rows-set-aside",
    "note",
    meaning="How a lift table was read and smoothed, which rows were outliers, and which repeated the "
    "reading before.",
    action="",
)


_ROOM_FOR_A_FEATURE = 7
"""An outlier whose neighbours are more degrees apart than this may be a bump that is on the cam."""
_MANY_STEPS, _MUCH_OF_THE_STROKE = 24, 0.01
"""A noise of more rounding steps, and of a larger part of the stroke, is more likely a misread column."""


@dataclass(frozen=True)
class TableFit:
    """Arrays have one entry for each row that the table has. Angles are degrees of the turn."""

    track: str
    noise: float
    angle: Array
    residual: Array
    outliers: Array
    stale: Array

    @property
    def kept(self) -> Array:
        return ~(self.outliers | self.stale)

    @property
    def largest(self) -> float:
        return float(np.abs(self.residual[self.kept]).max())

    @property
    def rms(self) -> float:
        return math.sqrt(np.mean(self.residual[self.kept] ** 2))

    def data(self) -> dict[str, Any]:
        return {
            "rows": len(self.angle),
            "noise": self.noise,
            "largest_residual": self.largest,
            "rms_residual": self.rms,
            "set_aside": self.angle[~self.kept].tolist(),
            "stale": self.angle[self.stale].tolist(),
        }


def _summary(program: "FittedProgram", fit: TableFit) -> DraftFinding:
    spec, rows, noise = program.spec, program.rows, program.noise
    why = (
        f", half their rounding step of {format_bare_length(noise.rounding, 4)}"
        if noise.rounding >= noise.bound
        else ""
    )
    source = "as given" if spec.noise == noise.bound else "as estimated from the rows"
    return note(
        TABLE_FIT,
        f'Track "{spec.name}": {len(fit.angle)} rows of {rows.name}{f" ({rows.how})" if rows.how else ""} '
        f"are smoothed with noise = {format_bare_length(noise.bound, 4)}, {source}{why}. The largest "
        f"residual is {format_length(fit.largest, 4)}, and their RMS {format_bare_length(fit.rms, 4)}.",
    )


def _named(program: "FittedProgram", which: Array) -> tuple[str, str, str]:
    """Give the lines of some rows, and the angle and the residual of the one furthest from the curve."""
    rows = program.rows
    worst = int(np.where(which, np.abs(program.residuals), -1).argmax())
    lines = numbered(rows.noun, sorted(rows.lines[which].tolist()))
    return lines, f"{format_number(rows.angle[worst])}°", format_length(abs(program.residuals[worst]))


def _screened(program: "FittedProgram") -> Iterator[Finding]:
    rows, screening, at = program.rows, program.screening, f'Track "{program.spec.name}"'
    given = rows.lines > 0
    if (stale := screening.stale & given).any():
        lines, angle, size = _named(program, stale)
        yield note(
            STALE_READINGS,
            f"{at}: the gauge repeated its last reading while the follower moved, in {lines} of {rows.name}. "
            f"These stale readings are set aside. The worst, at {angle}, lags by {size}.",
        )
    if (outliers := screening.outliers & given).any():
        lines, angle, size = _named(program, outliers)
        kind = "outliers" if outliers.sum() > 1 else "an outlier"
        yield note(
            ROWS_SET_ASIDE,
            f"{at}: {lines} of {rows.name} set aside as {kind}. "
            f"The worst, at {angle}, is {size} off its neighbours.",
        )


def _doubtful_rows(program: "FittedProgram") -> Iterator[Finding]:
    """Ask about rows that stand apart over enough of the turn to be on the cam."""
    rows, screening, table = program.rows, program.screening, program.spec.table
    if not isinstance(table, TableFile) or table.outliers:
        return
    given = rows.lines > 0
    answers = {"drop": "if the readings are bad", "keep": "if the cam has that shape"}
    width = (np.roll(rows.angle, -1) - np.roll(rows.angle, 1)) % 360
    if (wide := screening.outliers & given & (width > _ROOM_FOR_A_FEATURE)).any():
        lines = _named(program, wide)[0]
        doubt = f"the curve passes over {lines}, but rows so far apart may show a real feature."
        yield Question(Path(rows.name), doubt, "outliers", answers, "table").warning()
    elif (suspect := screening.suspect & given).any():
        lines, first = _named(program, suspect)[0], format_number(rows.angle[suspect][0])
        doubt = (
            f"{lines} stand abruptly apart from their neighbours, from {first}° on. The curve follows them."
        )
        yield Question(Path(rows.name), doubt, "outliers", answers, "table").warning()


def _misfit(program: "FittedProgram", fit: TableFit) -> DraftFinding:
    _, angle, _ = _named(program, program.screening.kept & (program.rows.lines > 0))
    return warning(
        TABLE_MISFIT,
        f'Track "{program.spec.name}": no smooth curve keeps within the noise. It misses the row at '
        f"{angle} by {format_length(fit.largest)}.",
        offer(*(Edit(("noise",), value) for value in ("auto", round_up(1.5 * fit.largest, 3)))),
        advice="Check the rows there.",
    )


def _overshoot(program: "FittedProgram") -> DraftFinding:
    def remedies() -> Iterator[Remedy]:
        if (noise := program.noise_without_overshoot()) is not None:
            yield [Edit(("noise",), noise, "noise = <> to round the corner")]

    size, row = program.overshoot
    start, end = np.roll(program.rows.angle[program.screening.kept], -row)[:2]
    return warning(
        TABLE_OVERSHOOTS,
        f'Track "{program.spec.name}": between the rows of {program.rows.name} at {format_number(start)}° '
        "and "
        f"{format_number(end)}°, the curve swings {format_length(size)} beyond them. The motion has a corner "
        "near there, or too few rows.",
        remedies,
        advice="Add rows there, or give the motion as segments.",
    )


def _rounded_corners(program: "FittedProgram", fit: TableFit) -> DraftFinding:
    return warning(
        TABLE_MISFIT,
        f'Track "{program.spec.name}": the rows of {program.rows.name} make straight moves with sharp '
        f"corners, which no smooth curve can follow. It misses them by up to {format_length(fit.largest)}.",
        offer(
            Edit(
                ("noise",),
                round_up(fit.largest, 3),
                "noise = <> to accept that, or give the motion as segments",
            )
        ),
        advice="Give the motion as segments, or state the noise.",
    )


def _not_zeroed(program: "FittedProgram") -> Iterator[Finding]:
    spec, values = program.spec, program.rows.value[program.screening.kept]
    if not (isinstance(spec.base_radius, float) and isinstance(spec.table, TableFile)):
        return
    lowest = float(values.min())
    if spec.table.zero is None and abs(lowest) > max(NEAR_ZERO * np.ptp(values), 2 * program.noise.bound):
        doubt = (
            f"its minimum lift is {format_length(lowest)}, not 0, so the cam's minimum radius differs from "
            "base_radius by that much."
        )
        base, means = program.rows.downwards_from, "if the gauge read that on the base circle"
        answers = {lowest: means, 0.0: "if that is right"} if base is None else {base - lowest: means}
        yield length_warning(Question(Path(program.rows.name), doubt, "zero", answers, "table"), base is None)


def _too_noisy(program: "FittedProgram") -> Iterator[Finding]:
    """Warn of an estimated noise that a gauge which shows so many digits is unlikely to have."""
    rows, bound = program.rows, program.noise.bound
    step = max(rounding_step(rows.value if rows.readings is None else rows.readings), LEAST)
    stroke = float(np.ptp(rows.value[program.screening.kept]))
    if stroke and bound > max(_MANY_STEPS * step, _MUCH_OF_THE_STROKE * stroke):
        yield warning(
            TABLE_NOISY,
            f'Track "{program.spec.name}": the rows of {rows.name} scatter by up to '
            f"{format_length(bound, 4)}, which "
            f"is {format_number(100 * bound / stroke, 1)} % of the stroke and far more than their rounding. "
            "Their "
            'angles may be wrong: if 2.30 means 2°30\', head that column "deg.min".',
            offer(Edit(("noise",), bound, "noise = <> if the readings are that rough")),
            advice="Check the angles, or state the noise.",
        )


def fit_of(program: "FittedProgram", place: KeyPath) -> tuple[TableFit, list[Finding]]:
    """Give a table's residuals, and all findings on how it was read and fitted. `place` is its track's."""
    spec, rows, screening = program.spec, program.rows, program.screening
    given = rows.lines > 0
    fit = TableFit(
        spec.name,
        program.noise.bound,
        (rows.angle[given] + spec.phase) % 360,
        program.residuals[given],
        screening.outliers[given],
        screening.stale[given],
    )
    findings = [*rows.findings, _summary(program, fit), *_screened(program), *_doubtful_rows(program)]
    if not program.within_noise:
        findings.append(_misfit(program, fit))
    elif program.overshoots:
        findings.append(_overshoot(program))
    elif spec.noise in (None, "auto") and comes_from_corners(rows.angle, rows.value, program.noise):
        findings.append(_rounded_corners(program, fit))
    elif spec.noise in (None, "auto"):
        findings += _too_noisy(program)
    findings += _not_zeroed(program)
    return fit, [placed(each, place) if isinstance(each, DraftFinding) else each for each in findings]
