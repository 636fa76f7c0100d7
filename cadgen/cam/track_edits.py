"""The edits that make a track larger, gentler or better mounted. Paths start inside its `[[track]]`."""

import math
from collections.abc import Iterator, Sequence

from cadgen.cam.schema.track import LawSpec, TrackSpec
from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import format_length, format_number, round_down


def size_of(spec: TrackSpec, least: float, start: float) -> float:
    """The value of the key that sizes a track with these least and starting radii.

    For a table of lifts, `least` is the radius at a lift of 0.
    """
    return {"start_radius": start, "base_radius": least - spec.roller / 2}.get(spec.anchor, least)


def resized(spec: TrackSpec, size: float, value: float) -> Remedy:
    """Takes a track from its `size_of` to `value`."""
    if spec.anchor != spec.source:
        return [Edit((spec.anchor,), value), *([Edit(("spacing",), None)] if spec.spacing else [])]
    if not radii_of(spec):
        return []  # They are in a file.
    shift = value - size
    words = f"radii that are all {format_length(abs(shift))} {'larger' if shift > 0 else 'smaller'}"
    return with_radii(spec, [radius + shift for radius in radii_of(spec)], words)


def radii_of(spec: TrackSpec) -> list[float]:
    return list(spec.radii) or [radius for _, radius in spec.rows]


def with_radii(spec: TrackSpec, radii: Sequence[float], words: str) -> Remedy:
    rounded = [round(radius, 6) for radius in radii]
    if spec.radii:
        return [Edit(("radii",), rounded, words)]
    return [
        Edit(("table",), [[row[0], radius] for row, radius in zip(spec.rows, rounded, strict=True)], words)
    ]


def lifts_of(spec: TrackSpec) -> list[float]:
    """Of `lifts` or `segments`, in mm of travel."""
    return list(spec.lifts) or [
        s.lift if s.swing is None else math.radians(s.swing) * spec.follower.arm for s in spec.segments
    ]


def with_lifts(spec: TrackSpec, lifts: Sequence[float], words: str) -> Remedy:
    if spec.lifts:
        return [Edit(("lifts",), [round(lift, 9) for lift in lifts], words)]
    edits = []
    for k, (segment, old, new) in enumerate(zip(spec.segments, lifts_of(spec), lifts, strict=True)):
        if segment.swing is None:
            edits.append(Edit(("segments", k, "lift"), round(new, 9), words))
        else:
            edits.append(
                Edit(("segments", k, "swing"), round(math.degrees(new / spec.follower.arm), 9), words)
            )
        if new == old:
            edits.pop()
    return edits


def laws_of(spec: TrackSpec) -> Iterator[tuple[tuple[str | int, ...], LawSpec]]:
    """Every law that the track names, and where."""
    yield ("law",), spec.law
    for key in ("segments", "step_laws"):
        yield from (((key, k, "law"), part.law) for k, part in enumerate(getattr(spec, key)) if part.law)


def scaled_rates(spec: TrackSpec, gain: float, words: str) -> Remedy:
    """Every polynomial's end conditions times `gain`, so that those which met still meet."""
    return [
        Edit((*place, end), [round(gain * rate, 9) for rate in rates], words)
        for place, law in laws_of(spec)
        for end, rates in (("start", law.start), ("end", law.end))
        if any(rates)
    ]


def scaled(spec: TrackSpec, gain: float) -> Remedy:
    """All lifts times `gain`. Not for a track that reads a pattern."""
    radii = radii_of(spec)
    lifts = [b - a for a, b in zip(radii, radii[1:] + radii[:1], strict=True)] or lifts_of(spec)
    words = f"lifts of at most {format_length(gain * max(map(abs, lifts)))} (all times {format_number(gain)})"
    if spec.table:
        words = (
            f"a stroke of {format_length(gain * (max(radii) - min(radii)))} (all lifts times "
            f"{format_number(gain)})"
        )
    if radii:
        edits = with_radii(spec, [min(radii) + gain * (radius - min(radii)) for radius in radii], words)
    else:
        edits = with_lifts(spec, [gain * lift for lift in lifts], words)
    return [*edits, *scaled_rates(spec, gain, words)]


def mountings(spec: TrackSpec, low: float, high: float, clear: float = 0.0) -> Iterator[Remedy]:
    """Followers that travel along the ray in the middle of the radii from `low` to `high`.

    A rocker's pivot stays outside the radius `clear`.
    """
    follower, middle = spec.follower, (low + high) / 2
    if spec.conjugate:
        return
    if follower.kind == "offset":
        yield [Edit(("follower",), None, "a radial follower")]
    if follower.kind == "flat-rocker":
        further = (math.ceil(max(factor * high, 1.3 * clear)) for factor in (1.5, 2.5))
        yield from (
            [Edit(("follower", "pivot"), float(pivot))] for pivot in further if pivot > follower.pivot
        )
    if follower.kind != "rocker" or middle <= 0:
        return
    nearest = max(1.2 * middle, clear + spec.roller, high - low)
    pivots = [follower.pivot] if follower.pivot >= nearest else []
    pivots += [math.ceil(max(factor * middle, nearest)) for factor in (1.5, 2.5)]
    for pivot in dict.fromkeys(pivots):
        arm = round_down(math.sqrt(pivot**2 - middle**2) + 0.05, 1)
        if (pivot, arm) != (follower.pivot, follower.arm):
            yield [Edit(("follower", "pivot"), float(pivot)), Edit(("follower", "arm"), arm)]
