"""Reports on the smoothed table of a disk's track."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cadgen.core.findings import DraftFinding, Finding, KeyPath
from cadgen.core.notation import format_length
from cadgen.motion.finding_places import placed
from cadgen.motion.tables.fit_report import TableFit, report_fit
from cadgen.motion.tables.questions import length_warning
from cadgen.motion.tables.schema import TableFile
from cadgen.motion.tables.value_questions import NEAR_ZERO
from cadgen.reading.questions import Question

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.cam.tables.fitted import FittedProgram

_OFF_ZERO_IN_NOISES = 2
"""The lowest row may be off by the noise, and so may the reading at which the gauge was set to 0."""


def _not_zeroed(program: "FittedProgram") -> Iterator[Finding]:
    """Asks where the gauge's zero was, if the lowest lift of a file is clearly not 0."""
    spec, table, rows = program.spec, program.table, program.table.rows
    if not (isinstance(spec.base_radius, float) and isinstance(spec.table, TableFile)):
        return
    values = rows.value[table.screening.kept]
    lowest, allowed = (
        float(values.min()),
        max(NEAR_ZERO * np.ptp(values), _OFF_ZERO_IN_NOISES * table.noise.bound),
    )
    if spec.table.zero is None and abs(lowest) > allowed:
        problem = (
            f"its minimum lift is {format_length(lowest)}, not 0, so the cam's minimum radius differs from "
            "base_radius by that much."
        )
        base, means = rows.downwards_from, "if the gauge read that on the base circle"
        answers = {lowest: means, 0.0: "if that is right"} if base is None else {base - lowest: means}
        yield length_warning(Question(Path(rows.name), problem, "zero", answers, "table"), base is None)


def fit_of(program: "FittedProgram", key_path: KeyPath) -> tuple[TableFit, list[Finding]]:
    """Returns a table's residuals, and all findings on its reading and fit. `key_path` is its track's."""
    fit, findings = report_fit(program.table)
    return fit, [
        placed(finding, key_path, program.spec.name) if isinstance(finding, DraftFinding) else finding
        for finding in (*findings, *_not_zeroed(program))
    ]
