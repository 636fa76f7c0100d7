"""Makes the edits that resize a disk's track or move its follower. Paths start inside the track."""

import math
from collections.abc import Iterator

from cadgen.cam.schema.track import TrackSpec
from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import format_length, round_down
from cadgen.motion.program_edits import with_positions

_PIVOT_DISTANCES = (1.5, 2.5)
"""A pivot is proposed at these multiples of the track's radius. The first is compact, and the second gives a
straighter path."""
_NEAREST_PIVOT = 1.2
"""A pivot nearer than this multiple of the track's middle radius leaves too short an arm."""
_FLAT_PIVOT_CLEARANCE = 1.3
"""A flat rocker's pivot is proposed at least this multiple of the blank's radius out, to clear the rim."""


def size_of(spec: TrackSpec, min_radius: float, start: float) -> float:
    """Returns the value of the key that sizes a track with this minimum and this starting radius.

    For a table of lifts, `min_radius` is the radius at a lift of 0.
    """
    return {"start_radius": start, "base_radius": min_radius - spec.roller / 2}.get(spec.anchor, min_radius)


def resized(spec: TrackSpec, size: float, value: float) -> Remedy:
    """Returns the edits that take a track from `size`, which is its `size_of`, to `value`."""
    if spec.anchor != spec.source:
        return [Edit((spec.anchor,), value), *([Edit(("spacing",), None)] if spec.spacing else [])]
    if not spec.positions:
        return []  # They are in a file.
    shift = value - size
    words = f"radii that are all {format_length(abs(shift))} {'larger' if shift > 0 else 'smaller'}"
    return with_positions(spec, [radius + shift for radius in spec.positions], words)


def mountings(spec: TrackSpec, low: float, high: float, clear: float = 0.0) -> Iterator[Remedy]:
    """Proposes followers that travel along the ray in the middle of the radii from `low` to `high`.

    A rocker's pivot stays outside the radius `clear`.
    """
    follower, middle = spec.follower, (low + high) / 2
    if spec.conjugate:
        return
    if follower.kind == "offset":
        yield [Edit(("follower",), None, "a radial follower")]
    if follower.kind == "flat-rocker":
        further = (
            math.ceil(max(factor * high, _FLAT_PIVOT_CLEARANCE * clear)) for factor in _PIVOT_DISTANCES
        )
        yield from (
            [Edit(("follower", "pivot"), float(pivot))] for pivot in further if pivot > follower.pivot
        )
    if follower.kind != "rocker" or middle <= 0:
        return
    nearest = max(_NEAREST_PIVOT * middle, clear + spec.roller, high - low)
    pivots = [follower.pivot] if follower.pivot >= nearest else []
    pivots += [math.ceil(max(factor * middle, nearest)) for factor in _PIVOT_DISTANCES]
    for pivot in dict.fromkeys(pivots):
        # This arm is square to the ray at the middle radius, to the nearest 0.1 mm.
        arm = round_down(math.sqrt(pivot**2 - middle**2) + 0.05, 1)
        if (pivot, arm) != (follower.pivot, follower.arm):
            yield [Edit(("follower", "pivot"), float(pivot)), Edit(("follower", "arm"), arm)]
