"""What a cam sews, with the needle's timing: solved, checked, and as data and tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.findings import Edit, Finding, FindingType, Remedy, offer, passed, warning
from cadgen.core.notation import format_bare_length, format_fixed_length, format_length, format_number
from cadgen.core.table import Table
from cadgen.core.units import unit_name
from cadgen.sewing.movement_limit import movement_limit
from cadgen.sewing.schema import NeedleSpec
from cadgen.sewing.sewout import SewOut, levers, sew_out
from cadgen.sewing.timing import Timing, check_timing, needle_timing

AXIS_NOT_DRIVEN = FindingType(
    "axis-not-driven",
    "warning",
    meaning="The tracks cannot sew the pattern between them.",
    action="",
)
STEPS_DIFFER = FindingType(
    "steps-differ",
    "warning",
    meaning="The tracks cannot sew the pattern between them.",
    action="",
)


@dataclass(frozen=True)
class Sewing:
    sew_out: SewOut
    timing: Timing | None
    """None unless the steps are equal."""
    fit: str
    limit: float
    """How far the work may move with the needle in it."""

    def data(self) -> dict[str, Any]:
        return {"sew_out": self.sew_out.data()} | (
            {"needle_timing": self.timing.data() | {"limit": self.limit}} if self.timing else {}
        )

    def table(self) -> Table:
        sewn, rows = self.sew_out, []
        if sewn.wanted:
            rows.append(
                ["worst distance from the pattern", f"{format_fixed_length(sewn.worst, 4)} {unit_name()}"]
            )
        sizes = {
            "size": complex(np.ptp(sewn.drops.real), np.ptp(sewn.drops.imag)),
            f"play with the groove at the tight end of {self.fit}": sewn.allowed.tightest,
            f"play at the loose end of {self.fit}": sewn.allowed.loosest,
            "worst error of a stitch within the tolerances, with that play": sewn.allowed.stitch,
            "worst shift of the whole pattern within R1's tolerance": sewn.allowed.shift,
        }
        rows += [
            [label, f"{format_bare_length(size.real)} x {format_length(size.imag)}"]
            for label, size in sizes.items()
        ]
        if timing := self.timing:
            rows += [
                ["main shaft's turn with the needle out", f"{format_number(timing.window, 1)}°"],
                ["best phase: needle out after a step starts", f"{format_number(timing.best_phase, 1)}°"],
                [
                    f"cloth moves with the needle in, at phase {format_number(timing.phase, 1)}°",
                    f"{format_fixed_length(timing.movement.max())} {unit_name()}",
                ],
                ["its limit", f"{format_fixed_length(self.limit)} {unit_name()}"],
            ]
        return Table("Sew-out", ["", "value"], rows)


def sew(
    disk: Disk, drops: Sequence[complex], given: NeedleSpec | None, window: float | None
) -> tuple[Sewing | None, list[Finding]]:
    """`drops` are the pattern's, and `window` is the needle's if a mechanism gives it."""
    findings: list[Finding] = []
    if not passed(disk.findings) or not (chain := levers(disk.tracks, drops)):
        return None, findings
    needle = given or NeedleSpec()
    # Only the kinds of design that sew have a pattern.
    limit = movement_limit(disk.design.limits, getattr(disk.design, "pattern", None), needle, drops)
    first, last = (np.array([step.move.turn for step in chain[k].track.steps]) for k in (0, -1))
    lag = math.remainder(last[0] - first[0], math.tau)
    if abs(lag) > math.pi / len(first):
        message = "The tracks for x and y are over half a step out of phase, so they sew another pattern."
        in_phase = chain[-1].track.edit("phase", chain[0].track.spec.phase)
        return None, [warning(STEPS_DIFFER, message, offer(in_phase), advice="Give both the same phase.")]
    if len(first) != len(last) or not np.allclose(first - first[0], last - last[0], 0, 1e-9):
        message = "The tracks for x and y have different steps, so they sew no pattern."
        alone = [_not_sewing(lever.track) for lever in chain if lever.track.spec.source != "pattern"]
        finding = warning(STEPS_DIFFER, message, offer(*alone), advice="Give both the same steps.")
        return None, [finding]
    for axis, values in (("x", [drop.real for drop in drops]), ("y", [drop.imag for drop in drops])):
        size = max(values) - min(values) if drops else 0
        if size > 1e-6 and all(track.spec.cloth_axis != axis for track in disk.tracks):
            message = f"The pattern moves {format_length(size)} along {axis}, but no track does."
            advice = f'Add one with axis = "{axis}".'
            findings.append(
                warning(AXIS_NOT_DRIVEN, message, offer(_second_track(disk, axis)), advice=advice)
            )
    sewn = sew_out(chain, drops, {track.name: track.walls for track in disk.tracks}, disk.design.drawing)
    findings += sewn.findings()
    timing = None
    if np.allclose(first - first[0], math.tau * np.arange(len(first)) / len(first), 0, 1e-9):
        timing = needle_timing(chain, window or needle.window, needle.phase)
        findings += check_timing(chain, timing, needle.phase, limit)
    elif given:
        message = "The needle's timing is not checked: it needs equal steps, one for each stitch."
        findings.append(
            warning(
                STEPS_DIFFER,
                message,
                offer(Edit(("needle",), None, "no [needle] table")),
                advice="Use equal steps, or remove [needle].",
            )
        )
    return Sewing(sewn, timing, disk.design.drawing.groove_fit, limit.length), findings


def _not_sewing(track: Track) -> Remedy:
    return [track.edit(key, None) for key in ("axis", "ratio") if key in track.spec.model_fields_set]


def _second_track(disk: Disk, axis: str) -> Remedy:
    """A groove like the one that reads the pattern, on the other face."""
    first = next(track.spec for track in disk.tracks if track.spec.source == "pattern")
    face = "back" if first.face == "front" else "front"
    keys = first.model_dump(exclude_unset=True) | {"name": axis, "axis": axis, "face": face}
    return [Edit(("track", len(disk.tracks)), keys, f'a track with axis = "{axis}" on the {face} face')]
