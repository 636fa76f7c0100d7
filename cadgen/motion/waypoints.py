"""Reads from a track's keys where and when each step starts, and checks that the steps close the turn."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import format_length, format_number
from cadgen.motion.codes import ANGLES_DO_NOT_CLOSE, LIFTS_DO_NOT_CLOSE
from cadgen.motion.finding_places import track_refusal
from cadgen.motion.program_edits import lifts_of, with_lifts
from cadgen.motion.schema import MotionSpec

_LIFT_CLOSURE = 1e-4
"""The lifts may miss 0 by this much, in mm, as rounded numbers do. The last moving step takes it up."""
_ANGLE_CLOSURE = 1e-4
"""The segments may miss a full turn by this many degrees, as rounded numbers do. The last one takes it up."""


def waypoints_of(spec: MotionSpec, drops: Sequence[complex]) -> list[float]:
    """Returns the follower's position at the start of each step, in mm.

    `drops` are the needle's drops on the cloth, for a track that follows a pattern.

    Raises:
        DesignError: The lifts do not add up to 0.
    """
    if spec.source == "pattern":
        gain = (-1 if spec.reverse else 1) / spec.ratio
        return [gain * (drop.real if spec.axis == "x" else drop.imag) for drop in drops]
    if positions := spec.positions:
        return positions
    lifts = lifts_of(spec)
    miss = math.fsum(lifts)
    last = max((k for k, lift in enumerate(lifts) if lift), default=0)
    lifts[last] -= miss
    if abs(miss) > _LIFT_CLOSURE:
        words = f"a lift of {format_length(lifts[last], 6)} in step {last + 1}"
        raise track_refusal(
            spec,
            LIFTS_DO_NOT_CLOSE,
            f"the lifts add up to {format_length(miss, 6)}, not 0, so the track does not close.",
            lambda: [with_lifts(spec, lifts, words), *_closed_lifts(spec, miss)],
            "Correct them, or write equal lifts as { total = ..., steps = ... }.",
            spec.source_path,
        )
    return list(accumulate(lifts[:-1], initial=0.0))


def _closed_lifts(spec: MotionSpec, miss: float) -> Iterator[Remedy]:
    """Scales the moves that go against the miss or, if there are none, turns the dwells into such moves."""
    lifts = lifts_of(spec)
    if back := math.fsum(lift for lift in lifts if lift * miss < 0):
        gain, moves = 1 - miss / back, "falls" if miss > 0 else "rises"
        new = [lift * gain if lift * miss < 0 else lift for lift in lifts]
        yield with_lifts(spec, new, f"{moves} that are all {format_number(gain, 4)} times as large")
    elif dwells := lifts.count(0):
        new = [lift or -miss / dwells for lift in lifts]
        yield with_lifts(spec, new, f"a lift of {format_length(-miss / dwells)} in place of each dwell")


def turns_of(spec: MotionSpec, step_count: int) -> list[float]:
    """Returns the turn at which each step starts, and then the full turn, in radians and without the phase.

    Raises:
        DesignError: The angles of the segments do not add up to 360°.
    """
    if spec.table:
        return [math.radians(angle) for angle, _ in spec.rows] + [math.tau]
    if not spec.segments:
        return [math.tau * k / step_count for k in range(step_count + 1)]
    *starts, total = accumulate((segment.angle for segment in spec.segments), initial=0.0)
    if abs(total - 360) > _ANGLE_CLOSURE:
        raise track_refusal(
            spec,
            ANGLES_DO_NOT_CLOSE,
            f"the segments' angles add up to {format_number(total, 4)}°, not 360°.",
            lambda: _closed_angles(spec, total),
            f"Change them by {format_number(360 - total, 4)}° in all.",
            ("segments",),
        )
    return [math.radians(start) for start in starts] + [math.tau]


def _closed_angles(spec: MotionSpec, total: float) -> Iterator[Remedy]:
    """Gives the difference to the longest dwell, or else to the longest move. Then shares it among all."""
    segments = spec.segments
    longest = max(
        range(len(segments)), key=lambda k: (not (segments[k].lift or segments[k].swing), segments[k].angle)
    )
    yield [Edit(("segments", longest, "angle"), round(segments[longest].angle + 360 - total, 6))]
    words = f"angles that are all {format_number(360 / total, 4)} times as large"
    yield [
        Edit(("segments", k, "angle"), round(segment.angle * 360 / total, 9), words)
        for k, segment in enumerate(segments)
    ]
