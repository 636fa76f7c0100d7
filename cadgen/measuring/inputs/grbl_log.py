"""Reads the hits of a touch probe from a log of grbl's console.

grbl reports each hit in machine coordinates. The part's zero is at the active work offset plus the G92
offset, both of which `$#` lists. A status report's WCO is that sum too.
"""

import re

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, warning
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.measured import MAX_POINTS
from cadgen.measuring.inputs.options import POINTS
from cadgen.measuring.inputs.target import Target
from cadgen.reading.cells import too_many

PROBE_MISSED = FindingType(
    "probe-missed",
    "warning",
    meaning="A touch found no wall; a caliper's readings do not check each other.",
    action="",
)


_NUMBER = r"(-?\d{1,9}\.?\d{0,9})"
_HIT = re.compile(rf"\[PRB:{_NUMBER},{_NUMBER},[-\d.,]{{1,99}}:([01])\]")
_REPEATED_HIT = re.compile(r"\[TLO:[^\]]*\]([^\[]{0,80})\[PRB:[^\]]*\]")
"""The answer to `$#` ends by repeating the last hit."""


def is_grbl_log(text: str) -> bool:
    return "[PRB:" in text


def reports_inches(text: str) -> bool:
    """Tells whether the log shows grbl's setting for reports in inches."""
    return re.findall(r"\$13=([01])", text)[-1:] == ["1"]


def _last_position(label: str, text: str) -> complex | None:
    matches = re.findall(rf"{label}:{_NUMBER},{_NUMBER}", text)
    return complex(*map(float, matches[-1])) if matches else None


def _work_zero(text: str, target: Target) -> complex | None:
    # The program's end selects G54 again, so only what was said before the last hit counts.
    running = text[: text.rfind("[PRB:")]
    chosen = re.findall(r"(?<![\[\w])(G5[4-9])\b", running)
    probing = getattr(target.disk.design, "probing", None)
    name = chosen[-1] if chosen else probing.work_offset if probing else "G54"
    reported = _last_position("WCO", running[running.find("[PRB:") :])
    if reported is not None:
        return reported
    if (listed := _last_position(rf"\[{name}", text)) is not None:
        return listed + (_last_position(r"\[G92", text) or 0)
    return _last_position("WCO", text if name == "G54" or chosen else "")


def _is_among(zero: complex, hits: Array) -> bool:
    """Tells whether a zero is near enough to the middle of the hits to be the part's."""
    middle = complex(hits.real.min() + hits.real.max(), hits.imag.min() + hits.imag.max()) / 2
    return bool(abs(middle - zero) < np.abs(hits - middle).max() / 3)


def grbl_hits(text: str, target: Target) -> tuple[Array, list[Finding]]:
    """Gives the ball's centres about the work zero, in the log's own unit.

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
        findings.append(warning(PROBE_MISSED, message))
    zero = _work_zero(text, target)
    if target.options.centre not in (None, (0, 0)) or not len(hits):
        return hits, findings
    if not _is_among(zero or 0, hits):
        listed, shift = (
            {f"G5{k}": _last_position(rf"\[G5{k}", text) for k in range(4, 10)},
            _last_position(r"\[G92", text) or 0,
        )
        if among := [name for name, offset in listed.items() if offset and _is_among(offset + shift, hits)]:
            raise InputError(
                f"{target.path}: its hits lie round the work offset {among[0]}, which neither the log nor "
                "the design selects. If it is the part's, set the design's probing.work_offset to it."
            )
    if zero is None and not _is_among(0, hits):
        raise InputError(
            f"{target.path}: grbl gives its hits in machine coordinates, and the log has no work offset. "
            "Send $# and save its answer in the log too, or give the axis with --centre X,Y."
        )
    return hits - (zero or 0), findings
