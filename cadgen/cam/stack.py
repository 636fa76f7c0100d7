"""Where each plate cam lies along the axis. z runs from the back face to the front."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from cadgen.cam.schema.track import TrackSpec
from cadgen.core.notation import format_bare_length, format_length
from cadgen.reading.fields import KeyProblem

ZRange = tuple[float, float]
"""The least and the greatest z."""
THINNEST = 0.1
"""Of a plate or a gap, in mm."""


def _stated(plates: dict[int, TrackSpec], thickness: float) -> dict[int, ZRange]:
    """A plate with no thickness of its own reaches the next one."""
    for index, spec in plates.items():
        if spec.z is None:
            raise KeyProblem(("track", index, "z"), "is missing; give z for every plate cam, or for none")
    lows = dict(sorted(((k, spec.z or 0.0) for k, spec in plates.items()), key=lambda pair: pair[1]))
    nexts = [*list(lows.values())[1:], thickness]
    return {
        index: (low, low + (plates[index].thickness or room - low))
        for (index, low), room in zip(lows.items(), nexts, strict=True)
    }


def _shared(plates: dict[int, TrackSpec], thickness: float) -> dict[int, ZRange]:
    """The first listed for each face is outermost. What is left is shared out, or else becomes equal gaps."""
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
    """For each plate cam, by its place among the tracks."""
    plates = {k: spec for k, spec in enumerate(specs) if spec.kind == "plate"}
    placed = (_stated if any(spec.z is not None for spec in plates.values()) else _shared)(plates, thickness)
    placed = {k: (round(low, 6), round(high, 6)) for k, (low, high) in placed.items()}
    level = 0.0
    for index, (low, high) in placed.items():
        room = f"it would lie from z = {format_bare_length(low)} to {format_length(high)}"
        if low < level or high > round(thickness, 6) or high - low < THINNEST:
            raise KeyProblem(
                ("track", index, "thickness"),
                f"{room}, but has room from {format_bare_length(level)} to {format_bare_length(thickness)}. "
                "Change its thickness or z, or disk.thickness, which is that of all the plates together",
            )
        level = high
    for low, high in gaps(placed.values(), thickness):
        if high - low < THINNEST:
            raise KeyProblem(
                ("disk", "thickness"),
                f"the plates leave a gap of {format_length(high - low, 6)} at z = {format_bare_length(low)}; "
                f"close it, or make it at least {format_bare_length(THINNEST)}",
            )
    return placed


def gaps(taken: Iterable[ZRange], thickness: float) -> list[ZRange]:
    """What the plates leave to the spacer."""
    if not (ordered := sorted(taken)):
        return []
    edges = pairwise([(0.0, 0.0), *ordered, (thickness, thickness)])
    return [(below[1], above[0]) for below, above in edges if above[0] - below[1] > 1e-6]


def apart(first: ZRange, second: ZRange) -> float:
    """Along the axis. Negative if they overlap."""
    return max(first[0] - second[1], second[0] - first[1])


def facing(spec: TrackSpec, seat: ZRange | None, thickness: float) -> TrackSpec:
    """A plate with no `face` of its own is shown and cut from the nearer one."""
    if seat is None or "face" in spec.model_fields_set or sum(seat) >= thickness - 1e-6:
        return spec
    return spec.model_copy(update={"face": "back"})
