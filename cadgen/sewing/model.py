"""Solves and checks what a disk sews and the needle's timing, and gives them as data and as a table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.findings import Edit, Finding, FindingType, Place, Remedy, offer, passed, warning
from cadgen.core.notation import format_bare_length, format_fixed_length, format_length, format_number
from cadgen.core.table import Table
from cadgen.core.units import unit_name
from cadgen.geometry.arcs import Array
from cadgen.reading.field_types import other_face
from cadgen.sewing.movement_limit import movement_limit
from cadgen.sewing.schema import NeedleSpec, PatternSpec
from cadgen.sewing.sewout import Lever, SewOut, levers, sew_out
from cadgen.sewing.timing import Timing, check_timing, needle_timing

AXIS_NOT_DRIVEN = FindingType(
    "axis-not-driven",
    "warning",
    meaning="The pattern moves along x or y, but no track drives that axis, so the disk sews only the "
    "other direction.",
    action="Add a track with that `axis`. If another disk or mechanism makes that movement, you need to "
    "change nothing.",
)
STEPS_DIFFER = FindingType(
    "steps-differ",
    "warning",
    meaning="The tracks for x and y have different steps or are over half a step out of phase, so cadgen "
    "cannot show what they sew. It is also given if the design has `[needle]` but its steps are "
    "unequal, so that the timing is not checked.",
    action="Give both tracks the same steps and the same `phase`, or remove `axis` and `ratio` from a "
    "track that does not sew. For the timing, use equal steps or remove `[needle]`.",
)
_SAME_TURN = 1e-9
"""Steps that start within this many radians of each other differ only by floating-point error."""
_NO_MOVEMENT = 1e-6
"""A pattern that spans no more mm than this along an axis needs no track for it."""


@dataclass(frozen=True)
class Sewing:
    """Holds what a disk sews, and how its moves fit the needle's timing."""

    sew_out: SewOut
    timing: Timing | None
    """This is None unless the steps are equal."""
    fit: str
    """This is the fit of the groove's width, such as "H8"."""
    limit: float
    """The work may move this many mm with the needle in it."""

    def data(self) -> dict[str, Any]:
        """Returns the results for the JSON output."""
        data = {"sew_out": self.sew_out.data()}
        if self.timing:
            data["needle_timing"] = self.timing.data() | {"limit": self.limit}
        return data

    def table(self) -> Table:
        """Returns the results as a table for people, in the design's unit."""
        sewn, rows = self.sew_out, []
        if sewn.wanted:
            rows.append(
                ["worst distance from the pattern", f"{format_fixed_length(sewn.worst, 4)} {unit_name()}"]
            )
        sizes = {
            "size": complex(np.ptp(sewn.drops.real), np.ptp(sewn.drops.imag)),
            f"play with the groove at the tight end of {self.fit}": sewn.tolerance_effects.tightest,
            f"play at the loose end of {self.fit}": sewn.tolerance_effects.loosest,
            "worst error of a stitch within the tolerances, with that play": sewn.tolerance_effects.stitch,
            "worst shift of the whole pattern within R1's tolerance": sewn.tolerance_effects.shift,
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
                ["limit of that movement", f"{format_fixed_length(self.limit)} {unit_name()}"],
            ]
        return Table("Sew-out", ["", "value"], rows)


def _start_turns(lever: Lever) -> Array:
    """Returns the turn at which each step of a lever's track starts, in radians."""
    return np.array([step.move.turn for step in lever.track.steps])


def _steps_warning(chain: Sequence[Lever]) -> Finding | None:
    """Warns if the tracks for x and y do not make their steps together."""
    first, last = _start_turns(chain[0]), _start_turns(chain[-1])
    lag = math.remainder(last[0] - first[0], math.tau)
    if abs(lag) > math.pi / len(first):
        message = "The tracks for x and y are over half a step out of phase, so they sew another pattern."
        track = chain[-1].track
        in_phase = offer(track.edit("phase", chain[0].track.spec.phase))
        advice = "Give both the same phase."
        return warning(STEPS_DIFFER, message, in_phase, advice=advice, place=track.place("phase"))
    if len(first) != len(last) or not np.allclose(first - first[0], last - last[0], rtol=0, atol=_SAME_TURN):
        message = "The tracks for x and y have different steps, so they sew no pattern."
        without_pattern = [lever.track for lever in chain if lever.track.spec.source != "pattern"]
        track = without_pattern[-1] if without_pattern else chain[-1].track
        remedies = offer(*map(_not_sewing, without_pattern))
        return warning(
            STEPS_DIFFER, message, remedies, advice="Give both the same steps.", place=track.place()
        )
    return None


def _axis_warnings(disk: Disk, drops: Sequence[complex]) -> Iterator[Finding]:
    """Warns of each axis along which the pattern moves, but no track does."""
    for axis, values in (("x", [drop.real for drop in drops]), ("y", [drop.imag for drop in drops])):
        size = max(values) - min(values) if drops else 0
        if size > _NO_MOVEMENT and all(track.spec.cloth_axis != axis for track in disk.tracks):
            yield warning(
                AXIS_NOT_DRIVEN,
                f"The pattern moves {format_length(size)} along {axis}, but no track does.",
                offer(_second_track(disk, axis)),
                advice=f'Add a track with axis = "{axis}".',
                place=Place(("track",)),
            )


def _has_equal_steps(lever: Lever) -> bool:
    turns = _start_turns(lever)
    equal = math.tau * np.arange(len(turns)) / len(turns)
    return np.allclose(turns - turns[0], equal, rtol=0, atol=_SAME_TURN)


def sew(
    disk: Disk,
    drops: Sequence[complex],
    pattern: PatternSpec | None,
    given: NeedleSpec | None,
    window: float | None,
) -> tuple[Sewing | None, list[Finding]]:
    """Returns what a disk sews, and the findings on it. The first is None if the disk sews no pattern.

    Args:
        disk: The solved disk.
        drops: The pattern's needle drops, as x + iy in mm. There are none without a pattern.
        given: The design's `[needle]`, if it has one.
        window: The degrees of the main shaft with the needle out, if a mechanism gives them.
    """
    if not passed(disk.findings) or not (chain := levers(disk.tracks, drops)):
        return None, []
    needle = given or NeedleSpec()
    # Only the kinds of design that sew have a pattern.
    limit = movement_limit(disk.design.limits, pattern, needle, drops)
    if steps_differ := _steps_warning(chain):
        return None, [steps_differ]
    findings = list(_axis_warnings(disk, drops))
    sewn = sew_out(chain, drops, {track.name: track.walls for track in disk.tracks}, disk.design.drawing)
    findings += sewn.findings()
    timing = None
    if _has_equal_steps(chain[0]):
        timing = needle_timing(chain, window or needle.window, needle.phase)
        findings += check_timing(chain, timing, needle.phase, limit)
    elif given:
        findings.append(
            warning(
                STEPS_DIFFER,
                "The needle's timing is not checked: it needs equal steps, one for each stitch.",
                offer(Edit(("needle",), None, "no [needle] table")),
                advice="Use equal steps, or remove [needle].",
                place=Place(("needle",)),
            )
        )
    return Sewing(sewn, timing, disk.design.drawing.groove_fit, limit.length), findings


def _not_sewing(track: Track) -> Remedy:
    """Returns the remedy that takes away the keys by which a track moves the cloth."""
    return [track.edit(key, None) for key in ("axis", "ratio") if key in track.spec.model_fields_set]


def _second_track(disk: Disk, axis: str) -> Remedy:
    """Returns the remedy that adds a track like the one that reads the pattern, on the other face."""
    first = next(track.spec for track in disk.tracks if track.spec.source == "pattern")
    face = other_face(first.face)
    keys = first.model_dump(exclude_unset=True) | {"name": axis, "axis": axis, "face": face}
    return [Edit(("track", len(disk.tracks)), keys, f'a track with axis = "{axis}" on the {face} face')]
