"""Works out where each plate cam lies along the axis. z runs from the back face to the front, in mm."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from cadgen.cam.schema.track import TrackSpec
from cadgen.core.notation import format_bare_length, format_length
from cadgen.reading.field_types import KeyProblem

ZRange = tuple[float, float]
"""A range of z holds its minimum and its maximum."""
MIN_THICKNESS = 0.1
"""A thinner plate or gap, in mm, is taken for a mistake in the sizes, and would be a sliver in the solid."""
SAME_LEVEL = 1e-6
"""Heights that differ by less than this, in mm, are equal. The heights of plates are rounded to it."""


def _from_given_z(plates: dict[int, TrackSpec], thickness: float) -> dict[int, ZRange]:
    """Places plates that each have a `z`. A plate with no thickness of its own reaches the next one."""
    for index, spec in plates.items():
        if spec.z is None:
            raise KeyProblem(("track", index, "z"), "is missing; give z for every plate cam, or for none")
    lows = dict(sorted(((k, spec.z or 0.0) for k, spec in plates.items()), key=lambda pair: pair[1]))
    next_lows = [*list(lows.values())[1:], thickness]
    return {
        index: (low, low + (plates[index].thickness or next_low - low))
        for (index, low), next_low in zip(lows.items(), next_lows, strict=True)
    }


def _from_order(plates: dict[int, TrackSpec], thickness: float) -> dict[int, ZRange]:
    """Places plates that have no `z`. The first that is listed for each face is outermost.

    The plates with no thickness share what is left. If each has one, what is left becomes equal gaps.
    """
    order = [k for k, spec in plates.items() if spec.face == "back"]
    order += reversed([k for k, spec in plates.items() if spec.face == "front"])
    given = [plates[k].thickness for k in order]
    left = max(thickness - sum(filter(None, given)), 0)
    sizes = [size or left / given.count(None) for size in given]
    gap = 0 if None in given else left / max(len(order) - 1, 1)
    first = gap if len(order) == 1 and plates[order[0]].face == "front" else 0.0
    lows = accumulate((size + gap for size in sizes), initial=first)
    return {k: (low, low + size) for k, low, size in zip(order, lows, sizes, strict=False)}


def z_ranges(specs: Sequence[TrackSpec], thickness: float) -> dict[int, ZRange]:
    """Returns each plate cam's range of z, by its index among the tracks, or raises `KeyProblem`."""
    plates = {k: spec for k, spec in enumerate(specs) if spec.kind == "plate"}
    has_z = any(spec.z is not None for spec in plates.values())
    placed = _from_given_z(plates, thickness) if has_z else _from_order(plates, thickness)
    placed = {k: (round(low, 6), round(high, 6)) for k, (low, high) in placed.items()}
    level = 0.0
    for index, (low, high) in placed.items():
        if low < level or high > round(thickness, 6) or high - low < MIN_THICKNESS:
            raise KeyProblem(
                ("track", index, "thickness"),
                f"the plate does not fit into the stack. It would lie from z = {format_bare_length(low)} to "
                f"{format_length(high)}, but has room from {format_bare_length(level)} to "
                f"{format_bare_length(thickness)}. Change its thickness or z, or raise disk.thickness, the "
                "thickness of the whole stack",
            )
        level = high
    for low, high in gaps(placed.values(), thickness):
        if high - low < MIN_THICKNESS:
            raise KeyProblem(
                ("disk", "thickness"),
                f"the plates leave a gap of {format_length(high - low, 6)} at z = {format_bare_length(low)}; "
                f"close it, or make it at least {format_bare_length(MIN_THICKNESS)}",
            )
    return placed


def gaps(plates: Iterable[ZRange], thickness: float) -> list[ZRange]:
    """Returns the ranges of z that the plates leave to the spacer. A disk without plates has none."""
    if not (ordered := sorted(plates)):
        return []
    neighbours = pairwise([(0.0, 0.0), *ordered, (thickness, thickness)])
    return [(below[1], above[0]) for below, above in neighbours if above[0] - below[1] > SAME_LEVEL]


def axial_gap(first: ZRange, second: ZRange) -> float:
    """Returns the distance between two ranges of z, which is negative if they overlap."""
    return max(first[0] - second[1], second[0] - first[1])


def with_nearer_face(spec: TrackSpec, z_range: ZRange | None, thickness: float) -> TrackSpec:
    """Gives a plate with no `face` of its own the nearer one, from which it is shown and cut."""
    if z_range is None or "face" in spec.model_fields_set or sum(z_range) >= thickness - SAME_LEVEL:
        return spec
    return spec.model_copy(update={"face": "back"})
