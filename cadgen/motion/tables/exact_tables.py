"""Offers `noise` for an inline table that is followed exactly, where its rounding is to blame."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cadgen.core.findings import DraftFinding, Edit, Finding, FindingType, KeyPath, note, offer
from cadgen.core.notation import format_length
from cadgen.motion.schema import MotionSpec
from cadgen.motion.tables import noise as noises
from cadgen.motion.track import TrackMotion

TABLE_ROUNDED = FindingType(
    "table-rounded",
    "note",
    meaning="The spline follows a table exactly, and much of its acceleration comes from the rounding.",
    action='Set `noise` to half the rounding step, or to `"auto"`, so that the table is smoothed.',
)

_MIN_ROWS = 36
"""Fewer rows lie over 10° apart, and are a designer's chosen points rather than a rounded curve."""
_MUCH_OF_THE_PEAK = 0.2
"""The rounding is reported if it can cause more than this part of the peak acceleration."""


def _smoothing(spec: MotionSpec, key_path: KeyPath) -> Edit:
    """Returns the edit that has the table smoothed."""
    angle, value = np.array(spec.rows).T
    noise = noises.estimate(angle, value)
    if noise.rounding >= noise.bound:
        cause = f"the spline follows the table's rounding to {format_length(noise.rounding, 4)}"
    else:
        cause = "the spline swings to pass exactly through each row"
    given = noise.bound if noise == noises.Noise.within(noise.bound, noise.rounding) else "auto"
    return Edit((*key_path, "noise"), given, f"noise = <>: {cause}")


def offer_noise(
    findings: Sequence[Finding],
    specs: Sequence[MotionSpec],
    tracks: Sequence[TrackMotion],
    codes: Collection[str],
) -> Iterator[Finding]:
    """Yields a design's findings, with `noise` as the first remedy where an exact table may be the cause.

    `codes` are those of the findings that rounded rows can cause. If a table causes none of them, but its
    rounding shows in the acceleration, it gets a note.
    """
    exact: dict[KeyPath, MotionSpec] = {
        ("track", k): spec for k, spec in enumerate(specs) if spec.rows and not spec.noise
    }
    blamed = set()
    for finding in findings:
        if isinstance(finding, DraftFinding) and finding.code in codes and finding.identity[:2] in exact:
            key_path = finding.identity[:2]
            blamed.add(key_path)
            finding = replace(finding, first_resort=[_smoothing(exact[key_path], key_path)])
        yield finding
    for track in tracks:
        if (
            track.key_path in set(exact) - blamed
            and track.spec.noise is None
            and len(track.steps) >= _MIN_ROWS
        ):
            step, pitch = noises.rounding_step(np.array(track.spec.rows)[:, 1]), math.tau / len(track.steps)
            # Errors of half a step, with alternating signs, give this second difference.
            if 2 * step / pitch**2 > _MUCH_OF_THE_PEAK * np.abs(track.trace.acceleration).max():
                message = (
                    f'Track "{track.name}": much of its acceleration comes from the rounding of its table.'
                )
                yield note(
                    TABLE_ROUNDED,
                    message,
                    offer(_smoothing(track.spec, track.key_path)),
                    identity=track.key_path,
                    place=track.place("table"),
                )
