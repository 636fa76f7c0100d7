"""Reads and changes the lifts, positions and laws that a track gives. Paths start inside the track."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import format_length, format_number
from cadgen.motion.schema import MotionSpec


def lifts_of(spec: MotionSpec) -> list[float]:
    """Returns the lifts of `lifts` or `segments` in mm. A swing counts as the length of its arc."""
    return list(spec.lifts) or [
        segment.lift if segment.swing is None else math.radians(segment.swing) * spec.swing_arm
        for segment in spec.segments
    ]


def levels_of(spec: MotionSpec) -> list[float]:
    """Returns where each step starts, in mm: at the positions given, or at the sum of the lifts before it."""
    return spec.positions or list(accumulate(lifts_of(spec)[:-1], initial=0.0))


def lifts_between(levels: Sequence[float]) -> list[float]:
    """Returns the lift from each level to the next, and from the last one back to the first."""
    return [end - start for start, end in pairwise([*levels, levels[0]])]


def with_positions(spec: MotionSpec, positions: Sequence[float], words: str) -> Remedy:
    """Replaces the positions that the design lists. `words` describe the change in a cure."""
    rounded = [round(position, 6) for position in positions]
    if not spec.rows:
        return [Edit((spec.source,), rounded, words)]
    rows = [[angle, position] for (angle, _), position in zip(spec.rows, rounded, strict=True)]
    return [Edit(("table",), rows, words)]


def with_lifts(spec: MotionSpec, lifts: Sequence[float], words: str) -> Remedy:
    """Replaces the lifts of `lifts` or `segments`. Only the segments that change are edited."""
    if spec.lifts:
        return [Edit(("lifts",), [round(lift, 9) for lift in lifts], words)]
    edits = []
    for k, (segment, old, new) in enumerate(zip(spec.segments, lifts_of(spec), lifts, strict=True)):
        if new == old:
            continue
        if segment.swing is None:
            edits.append(Edit(("segments", k, "lift"), round(new, 9), words))
        else:
            edits.append(Edit(("segments", k, "swing"), round(math.degrees(new / spec.swing_arm), 9), words))
    return edits


def scaled_rates(spec: MotionSpec, gain: float, words: str) -> Remedy:
    """Multiplies every polynomial's end conditions by `gain`, so that those which met still meet."""
    return [
        Edit((*path, end), [round(gain * rate, 9) for rate in rates], words)
        for path, law in spec.laws_by_path().items()
        for end, rates in (("start", law.start), ("end", law.end))
        if any(rates)
    ]


def scaled(spec: MotionSpec, gain: float) -> Remedy:
    """Multiplies all lifts by `gain`. The steps must be written in the design, and not come from a file."""
    positions = spec.positions
    lifts = lifts_between(positions) if positions else lifts_of(spec)
    if spec.table:
        stroke = gain * (max(positions) - min(positions))
        words = f"a stroke of {format_length(stroke)} (all lifts times {format_number(gain)})"
    else:
        largest = gain * max(map(abs, lifts))
        words = f"lifts of at most {format_length(largest)} (all times {format_number(gain)})"
    if positions:
        lowest = min(positions)
        edits = with_positions(spec, [lowest + gain * (position - lowest) for position in positions], words)
    else:
        edits = with_lifts(spec, [gain * lift for lift in lifts], words)
    return [*edits, *scaled_rates(spec, gain, words)]
