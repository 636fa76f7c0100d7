"""What a follower would hit, at any turn."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from cadgen.cam import track_edits
from cadgen.cam.body import Body
from cadgen.cam.follower_parts import StandIn, stand_ins
from cadgen.cam.followers import Swinging
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding, FindingType, Remedies, Remedy, warning
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array

FOLLOWER_HITS = FindingType(
    "follower-hits",
    "warning",
    meaning="A follower's arm meets the shaft, the hub or another follower's pin. Arms are the "
    "[assembly's stand-ins](design-file.md#followers).",
    action="",
)
PIVOT_OVERHUNG = FindingType(
    "pivot-overhung",
    "warning",
    meaning="A rocker's pivot lies within the rim or a lobe, so its shaft cannot pass the disk.",
    action="",
)


_GAP = 0.5
"""The least room, in mm, between two parts that move past each other."""


def _remounted(body: Body, *tracks: Track) -> Remedies:
    def remedies() -> Iterator[Remedy]:
        for track in tracks:
            spec = track.spec
            yield from map(track.edits, track_edits.mountings(spec, *track.radii, body.rim.radius_range()[1]))
            if len(tracks) > 1 and spec.follower.swings:
                yield [track.edit("follower.side", "cw" if spec.follower.side == "ccw" else "ccw")]
        if len(tracks) > 1:
            yield [tracks[-1].edit("face", "back" if tracks[-1].spec.face == "front" else "front")]

    return remedies


def _when(turns: Array, gaps: Array) -> str:
    return f"at {format_number(math.degrees(turns[gaps.argmin()]), 1)}° of the turn"


def _with_the_disk(follower: StandIn) -> Iterator[DraftFinding]:
    track, body = follower.track, follower.body
    at, remedies = f'Track "{track.name}"', _remounted(body, track)
    # The arm's distance from the axis depends on its travel alone.
    travel, first = np.unique(track.trace.travel.round(2), return_index=True)
    gaps = follower.distance(travel, 0j) - track.spec.clearance / 2
    hub = body.hub_on(track.spec.face) if follower.above else None
    nearest = (
        f"{_when(track.trace.turn[first], gaps)} its edge is {format_length(max(gaps.min(), 0), 1)} from the "
        "axis"
    )
    if gaps.min() < body.bore / 2 + _GAP:
        message = (
            f"{at}: the follower's arm hits the shaft: {nearest}, "
            f"and the shaft's radius is {format_length(body.bore / 2)}."
        )
        yield warning(
            FOLLOWER_HITS, message, remedies, identity=track.key_path, advice="Crank the arm round it."
        )
    elif hub and gaps.min() < hub.diameter / 2:
        message = (
            f"{at}: the follower's arm hits the hub, unless it stands over {format_length(hub.length)} off "
            f"the face: {nearest}, and the hub's radius is {format_length(hub.diameter / 2)}."
        )
        yield warning(
            FOLLOWER_HITS,
            message,
            remedies,
            identity=track.key_path,
            advice="Put the hub on the other face.",
        )
    rocker, reach = track.follower, body.rim.radius_range()[1]
    if (
        isinstance(rocker, Swinging)
        and not track.spec.conjugate
        and rocker.pivot - follower.pivot_pin < reach + _GAP
    ):
        yield warning(
            PIVOT_OVERHUNG,
            f"{at}: the rocker's pivot is {format_length(rocker.pivot)} from the axis, and the "
            f"{'rim' if body.outline is None else 'lobe'} reaches {format_length(reach, 1)}. The pivot's "
            "shaft cannot pass the disk, so it must be overhung from one side.",
            remedies,
            identity=track.key_path,
            advice="Move the pivot further from the axis.",
        )


def _with_each_other(lower: StandIn, upper: StandIn) -> Iterator[DraftFinding]:
    """The upper follower's pin goes down through the plane of the lower one's arm."""
    traces = lower.track.trace, upper.track.trace
    turns = np.unique(
        np.concatenate([np.radians(np.arange(361)), *(trace.turn for trace in traces)]).round(4)
    )
    below, above = (np.interp(turns, trace.turn, trace.travel) for trace in traces)
    play = (lower.track.spec.clearance + upper.track.spec.clearance) / 2
    gaps = lower.distance(below, upper.tip(above)) - upper.pin - play
    if gaps.min() < _GAP:
        yield warning(
            FOLLOWER_HITS,
            f'The arm of track "{lower.track.name}" hits the roller\'s pin of track "{upper.track.name}" '
            f"{_when(turns, gaps)}.",
            _remounted(lower.body, lower.track, upper.track),
            identity=(*lower.track.key_path, *upper.track.key_path),
            advice="Mount the followers further apart.",
        )


def _with_its_plate(follower: StandIn) -> Iterator[DraftFinding]:
    """Between other plates, an arm must lie in the plane of its own."""
    track, turns = follower.track, np.radians(np.arange(0, 360, 3))
    travel = np.interp(turns, track.trace.turn, track.trace.travel)[:, None]
    edge = track.walls[0].sample(0.05, 2) * np.exp(-1j * track.sense * turns)[:, None]
    if (gaps := follower.distance(travel, edge).min(axis=1)).min() < 0:
        yield warning(
            FOLLOWER_HITS,
            f"Track \"{track.name}\": between other plates the follower's arm lies in the cam's own plane, "
            f"and hits it {_when(turns, gaps)}.",
            _remounted(follower.body, track),
            identity=track.key_path,
            advice="Curve the arm round the cam, or leave a gap beside the plate for it.",
        )


def check_followers(body: Body, tracks: Sequence[Track]) -> Iterator[DraftFinding]:
    """A flat slider lies in the cam's own plane, and touches nothing else."""
    followers = [each for each in stand_ins(body, tracks) if each.track.spec.follower.kind != "flat"]
    for follower in followers:
        yield from _with_the_disk(follower)
        if follower.above is None:
            yield from _with_its_plate(follower)
    for lower, upper in combinations((each for each in followers if each.above), 2):
        if lower.track.spec.face == upper.track.spec.face:
            yield from _with_each_other(lower, upper)
