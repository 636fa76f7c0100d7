"""Checks that the arcs which stand for a smooth curve are close enough to it for the drawing's tolerance."""

import math
from collections.abc import Iterator, Sequence

from cadgen.cam.schema.design import CamDrawingSpec
from cadgen.cam.schema.track import FINEST_FIT
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, FindingType, Remedy, warning
from cadgen.core.notation import format_bare_length, format_length, round_down

FIT_TOO_COARSE = FindingType(
    "fit-too-coarse",
    "warning",
    meaning="A track's arcs are further from the true curve than half of `drawing.profile_tolerance`. In "
    "a conjugate pair, the errors of both plates count together.",
    action="Use a smaller `fit_error`, or a wider `drawing.profile_tolerance`.",
)

_SHARE_OF_TOLERANCE = 1 / 8
"""A proposed fit takes this part of the zone on each side, which leaves three quarters of it to the shop."""


def _error_of_travel(track: Track) -> float:
    """Bounds how far the arcs take the follower from its law: their error over the cosine of the slope."""
    return max(step.fitted[1] / math.cos(step.pressure_angle) for step in track.steps)


def _finding(tracks: Sequence[Track], fault: str, band: float) -> DraftFinding:
    """Makes the warning for one track or a pair. `band` is the width of the tolerance zone."""

    def remedies() -> Iterator[Remedy]:
        finer = max(round_down(band * _SHARE_OF_TOLERANCE / len(tracks), 4), FINEST_FIT)
        yield [track.edit("fit_error", finer) for track in tracks if track.spec.fit_error > finer]

    return warning(
        FIT_TOO_COARSE,
        f"{fault}. drawing.profile_tolerance = {format_bare_length(band, 4)} allows "
        f"{format_length(band / 2, 4)} either way.",
        remedies,
        identity=tracks[0].key_path,
        place=tracks[0].place("fit_error"),
        advice="Use a smaller fit_error, or a wider profile_tolerance.",
    )


def check_arc_fit(tracks: Sequence[Track], drawing: CamDrawingSpec) -> Iterator[DraftFinding]:
    """Warns of coarse arcs. The errors of a conjugate pair add up, so it is judged as one."""
    band, seconds = drawing.profile_tolerance, {track.spec.conjugate: track for track in tracks}
    for track in tracks:
        if second := seconds.get(track.name):
            if (error := _error_of_travel(track) + _error_of_travel(second)) > band / 2:
                fault = (
                    f'Tracks "{track.name}" and "{second.name}": their arcs stray from the true curves, so '
                    f"even as drawn the pair may bind or be loose by up to {format_length(error, 4)}"
                )
                yield _finding([track, second], fault, band)
        elif not track.spec.conjugate and track.fit_error > band / 2:
            fault = (
                f'Track "{track.name}": its arcs stray {format_length(track.fit_error, 4)} from the true '
                "curve"
            )
            yield _finding([track], fault, band)
