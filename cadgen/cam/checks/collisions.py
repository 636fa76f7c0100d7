"""Checks what a follower would hit, at any turn of the disk."""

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
from cadgen.reading.field_types import other_face

FOLLOWER_HITS = FindingType(
    "follower-hits",
    "warning",
    meaning="A follower's arm hits the shaft, the hub, its own plate cam or another follower's pin. The arm "
    "that is checked is the straight one of the assembly, so your real arm may differ.",
    action="Change the track's `follower`, put the track or the hub on the other `face`, or shape the real "
    "arm so that it passes.",
)
PIVOT_OVERHUNG = FindingType(
    "pivot-overhung",
    "warning",
    meaning="A rocker's pivot lies within the rim or a lobe, so its shaft cannot pass the disk.",
    action="Increase `follower.pivot`, or support the rocker's shaft from one side only.",
)


_TURN_STEP, _CHORD_ERROR, _POINT_SPACING = 3, 0.05, 2.0
"""A plate is tested against its arm at every 3°, on points with this chord error and spacing, in mm."""
_GAP = 0.5
"""Two parts that move past each other need at least this much room, in mm."""


def _remounted(body: Body, *tracks: Track) -> Remedies:
    """Returns the remedies that mount the followers elsewhere."""

    def remedies() -> Iterator[Remedy]:
        for track in tracks:
            spec = track.spec
            yield from map(track.edits, track_edits.mountings(spec, *track.radii, body.rim.radius_range()[1]))
            if len(tracks) > 1 and spec.follower.swings:
                yield [track.edit("follower.side", "cw" if spec.follower.side == "ccw" else "ccw")]
        if len(tracks) > 1:
            yield [tracks[-1].edit("face", other_face(tracks[-1].spec.face))]

    return remedies


def _worst_turn(turns: Array, gaps: Array) -> float:
    """Returns the turn at which the gap is smallest, in degrees."""
    return max(0.0, math.degrees(turns[gaps.argmin()]))  # Rounding can put the first turn just under 0.


def _when(turn: float) -> str:
    return f"at {format_number(turn, 1)}° of the turn"


def _with_the_shaft(follower: StandIn) -> Iterator[DraftFinding]:
    """Warns if an arm hits the shaft, or else the hub."""
    track, body = follower.track, follower.body
    # The arm's distance from the axis depends on its travel alone.
    travel, first = np.unique(track.trace.travel.round(2), return_index=True)
    gaps = follower.distance(travel, 0j) - track.spec.clearance / 2
    hub = body.hub_on(track.spec.face) if follower.above else None
    turn = _worst_turn(track.trace.turn[first], gaps)
    nearest = f"{_when(turn)} its edge is {format_length(max(gaps.min(), 0), 1)} from the axis"
    if gaps.min() < body.bore / 2 + _GAP:
        problem = f"hits the shaft: {nearest}, and the shaft's radius is {format_length(body.bore / 2)}"
        advice = "Give the arm a bend, so that it passes round the shaft."
    elif hub and gaps.min() < hub.diameter / 2:
        problem = (
            f"hits the hub, unless it is more than {format_length(hub.length)} above the face: {nearest}, "
            f"and the hub's radius is {format_length(hub.diameter / 2)}"
        )
        advice = "Put the hub on the other face."
    else:
        return
    yield warning(
        FOLLOWER_HITS,
        f'Track "{track.name}": the follower\'s arm {problem}.',
        _remounted(body, track),
        place=track.place("follower", angle=turn),
        identity=track.key_path,
        advice=advice,
    )


def _with_the_rim(follower: StandIn) -> Iterator[DraftFinding]:
    """Warns if a rocker's own shaft cannot pass the disk. A conjugate pair is checked once."""
    track, body = follower.track, follower.body
    rocker, max_radius = track.follower, body.rim.radius_range()[1]
    if (
        isinstance(rocker, Swinging)
        and not track.spec.conjugate
        and rocker.pivot - follower.pivot_pin < max_radius + _GAP
    ):
        yield warning(
            PIVOT_OVERHUNG,
            f'Track "{track.name}": the rocker\'s pivot is {format_length(rocker.pivot)} from the axis, and '
            "the "
            f"{'rim' if body.outline is None else 'lobe'} reaches {format_length(max_radius, 1)}. The "
            "pivot's shaft cannot pass the disk, so it can be supported on one side only.",
            _remounted(body, track),
            place=track.place("follower.pivot"),
            identity=track.key_path,
            advice="Move the pivot further from the axis.",
        )


def _with_each_other(lower: StandIn, upper: StandIn) -> Iterator[DraftFinding]:
    """Warns if the lower follower's arm hits the upper one's pin, which goes down through its plane."""
    traces = lower.track.trace, upper.track.trace
    turns = np.unique(
        np.concatenate([np.radians(np.arange(361)), *(trace.turn for trace in traces)]).round(4)
    )
    below, above = (np.interp(turns, trace.turn, trace.travel) for trace in traces)
    play = (lower.track.spec.clearance + upper.track.spec.clearance) / 2
    gaps = lower.distance(below, upper.tip(above)) - upper.pin - play
    if gaps.min() < _GAP:
        turn = _worst_turn(turns, gaps)
        yield warning(
            FOLLOWER_HITS,
            f'The arm of track "{lower.track.name}" hits the roller\'s pin of track "{upper.track.name}" '
            f"{_when(turn)}.",
            _remounted(lower.body, lower.track, upper.track),
            place=lower.track.place("follower", angle=turn),
            identity=(*lower.track.key_path, *upper.track.key_path),
            advice="Mount the followers further apart.",
        )


def _with_its_plate(follower: StandIn) -> Iterator[DraftFinding]:
    """Warns if an arm hits its own plate. Between other plates, it must lie in that plate's plane."""
    track, turns = follower.track, np.radians(np.arange(0, 360, _TURN_STEP))
    travel = np.interp(turns, track.trace.turn, track.trace.travel)[:, None]
    edge = track.walls[0].sample(_CHORD_ERROR, _POINT_SPACING) * np.exp(-1j * track.sense * turns)[:, None]
    if (gaps := follower.distance(travel, edge).min(axis=1)).min() < 0:
        turn = _worst_turn(turns, gaps)
        yield warning(
            FOLLOWER_HITS,
            f"Track \"{track.name}\": between other plates the follower's arm lies in the cam's own plane, "
            f"and hits it {_when(turn)}.",
            _remounted(follower.body, track),
            place=track.place("follower", angle=turn),
            identity=track.key_path,
            advice="Curve the arm round the cam, or leave a gap beside the plate for it.",
        )


def check_followers(body: Body, tracks: Sequence[Track]) -> Iterator[DraftFinding]:
    """Yields the warnings for all followers. A flat slider lies in the cam's plane, and hits nothing else."""
    followers = [
        follower for follower in stand_ins(body, tracks) if follower.track.spec.follower.kind != "flat"
    ]
    for follower in followers:
        yield from _with_the_shaft(follower)
        yield from _with_the_rim(follower)
        if follower.above is None:
            yield from _with_its_plate(follower)
    for lower, upper in combinations((follower for follower in followers if follower.above), 2):
        if lower.track.spec.face == upper.track.spec.face:
            yield from _with_each_other(lower, upper)
