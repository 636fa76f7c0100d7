"""Offers `noise` for an inline table that is followed exactly, where its rounding is to blame."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, Edit, Finding, FindingType, KeyPath, note, offer
from cadgen.core.notation import format_length
from cadgen.motion.tables import noise as noises

TABLE_ROUNDED = FindingType(
    "table-rounded",
    "note",
    meaning="That an exact table's acceleration comes largely from its rounding.",
    action="",
)


_FROM_ROUNDING = (
    "undercut",
    "small-curvature",
    "follower-jams",
    "pressure-angle",
    "loses-contact",
    "contact-stress",
    "sharp-corner",
    "cutter-too-wide",
    "no-size",
)


def _smoothing(spec: TrackSpec, place: KeyPath) -> Edit:
    angle, value = np.array(spec.rows).T
    noise = noises.estimate(angle, value)
    if noise.rounding >= noise.bound:
        cause = f"the spline follows the table's rounding to {format_length(noise.rounding, 4)}"
    else:
        cause = "the spline swings to pass exactly through each row"
    given = noise.bound if noise == noises.Noise.within(noise.bound, noise.rounding) else "auto"
    return Edit((*place, "noise"), given, f"noise = <>: {cause}")


def with_noise_offered(
    findings: Sequence[Finding], specs: Sequence[TrackSpec], tracks: Sequence[Track]
) -> Iterator[Finding]:
    """For inline tables that are followed exactly. If `noise` cures a finding, it is the only cure."""
    exact: dict[KeyPath, TrackSpec] = {
        ("track", k): spec for k, spec in enumerate(specs) if spec.rows and not spec.noise
    }
    blamed = set()
    for finding in findings:
        if (
            isinstance(finding, DraftFinding)
            and finding.code in _FROM_ROUNDING
            and finding.identity[:2] in exact
        ):
            place = finding.identity[:2]
            blamed.add(place)
            finding = replace(finding, first_resort=[_smoothing(exact[place], place)])
        yield finding
    for track in tracks:
        if track.key_path in set(exact) - blamed and track.spec.noise is None and len(track.steps) >= 36:
            step, pitch = noises.rounding_step(np.array(track.spec.rows)[:, 1]), math.tau / len(track.steps)
            if 2 * step / pitch**2 > 0.2 * np.abs(track.trace.acceleration).max():
                message = (
                    f'Track "{track.name}": much of its acceleration comes from the rounding of its table.'
                )
                yield note(
                    TABLE_ROUNDED,
                    message,
                    offer(_smoothing(track.spec, track.key_path)),
                    identity=track.key_path,
                )
