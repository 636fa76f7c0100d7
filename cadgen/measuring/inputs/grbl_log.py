"""Reads the hits of a touch probe from a log of grbl's console.

grbl reports each hit in machine coordinates. The part's zero is at the active work offset plus the G92
offset, both of which `$#` lists. A status report's WCO is that sum too.
"""

import re

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import NOWHERE, Finding, FindingType, warning
from cadgen.geometry.arcs import Array
from cadgen.kinds.cam_schema import CamKindDesign
from cadgen.measuring.inputs.measurements import MAX_POINTS
from cadgen.measuring.inputs.options import POINTS
from cadgen.measuring.inputs.table_request import TableRequest
from cadgen.reading.cells import too_many

PROBE_MISSED = FindingType(
    "probe-missed",
    "warning",
    meaning=(
        "Some probing moves in a grbl log ended without touching a wall, so metal may be missing there. An "
        "inspection cannot pass the part."
    ),
    action="Look at the part for missing metal, check the work offset, and probe the part again.",
)


_NUMBER = r"(-?\d{1,9}\.?\d{0,9})"
_HIT = re.compile(rf"\[PRB:{_NUMBER},{_NUMBER},[-\d.,]{{1,99}}:([01])\]")
_REPEATED_HIT = re.compile(r"\[TLO:[^\]]*\]([^\[]{0,80})\[PRB:[^\]]*\]")
"""This matches the last hit, which the answer to `$#` repeats at its end."""
_MAX_ZERO_OFFSET = 1 / 3
"""The part's zero is within this fraction of the hits' radius from their middle. A lobe moves that middle."""


def is_grbl_log(text: str) -> bool:
    return "[PRB:" in text


def reports_inches(text: str) -> bool:
    """Tells whether the log shows grbl's setting for reports in inches."""
    return re.findall(r"\$13=([01])", text)[-1:] == ["1"]


def _last_position(label: str, text: str) -> complex | None:
    """Returns x + iy of the last position in the log that follows the pattern `label`."""
    matches = re.findall(rf"{label}:{_NUMBER},{_NUMBER}", text)
    return complex(*map(float, matches[-1])) if matches else None


def _work_zero(text: str, target: TableRequest) -> complex | None:
    """Returns the machine coordinates of the part's zero while it was probed, if the log shows them."""
    # The program's end selects G54 again, so only the text before the last hit counts.
    before_last_hit = text[: text.rfind("[PRB:")]
    reported = _last_position("WCO", before_last_hit[before_last_hit.find("[PRB:") :])
    if reported is not None:
        return reported
    selections, design = re.findall(r"(?<![\[\w])(G5[4-9])\b", before_last_hit), target.disk.design
    if selections:
        work_offset = selections[-1]
    else:
        work_offset = design.probing.work_offset if isinstance(design, CamKindDesign) else "G54"
    if (listed := _last_position(rf"\[{work_offset}", text)) is not None:
        return listed + (_last_position(r"\[G92", text) or 0)
    return _last_position("WCO", text) if work_offset == "G54" or selections else None


def _is_among(zero: complex, hits: Array) -> bool:
    """Tells whether a zero is near enough to the middle of the hits to be the part's."""
    middle = complex(hits.real.min() + hits.real.max(), hits.imag.min() + hits.imag.max()) / 2
    return bool(abs(middle - zero) < _MAX_ZERO_OFFSET * np.abs(hits - middle).max())


def _check_other_offsets(text: str, hits: Array, target: TableRequest) -> None:
    """Refuses hits that lie round a work offset which is listed in the log, but not selected."""
    g92 = _last_position(r"\[G92", text) or 0
    for name in ("G54", "G55", "G56", "G57", "G58", "G59"):
        offset = _last_position(rf"\[{name}", text)
        if offset and _is_among(offset + g92, hits):
            raise InputError(
                f"{target.path}: its points lie round the work offset {name}, which neither the log nor the "
                "design selects. If that is the part's zero, set the design's probing.work_offset to it."
            )


def grbl_hits(text: str, target: TableRequest) -> tuple[Array, list[Finding]]:
    """Returns the ball's centres about the work zero, in the log's own unit.

    With `--centre`, which is in the log's own coordinates, no offset is taken off.
    """
    text = _REPEATED_HIT.sub(r"\1", text)
    reports = _HIT.findall(text)
    if len(reports) > MAX_POINTS:
        raise too_many(target.path, POINTS)
    hits = np.array([complex(float(x), float(y)) for x, y, touched in reports if touched == "1"], complex)
    findings: list[Finding] = []
    if missed := len(reports) - len(hits):
        message = (
            f"{target.path.name}: {missed} of the probe's moves found no wall, so metal may be missing "
            "there. Look at the part, and probe it again."
        )
        findings.append(warning(PROBE_MISSED, message, place=NOWHERE))
    zero = _work_zero(text, target)
    if target.options.centre not in (None, (0, 0)) or not len(hits):
        return hits, findings
    if not _is_among(zero or 0, hits):
        _check_other_offsets(text, hits, target)
    if zero is None and not _is_among(0, hits):
        raise InputError(
            f"{target.path}: grbl gives its points in machine coordinates, and the log has no work offset. "
            "Send $# and save its answer in the log too, or give the axis with --centre X,Y."
        )
    return hits - (zero or 0), findings
