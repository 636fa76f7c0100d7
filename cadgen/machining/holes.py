"""The bore, the holes and the index mark as operations: drilled, reamed or milled, and checked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cadgen.cam.model import Disk
from cadgen.core.notation import format_bare_length, format_length, round_up
from cadgen.geometry.arcs import Arc
from cadgen.machining.parser import ParsedProgram, Unsafe
from cadgen.machining.paths import AIR_FEED, ToolPath, levels
from cadgen.machining.plate_access import BREAK_THROUGH
from cadgen.machining.schema import MachiningSpec
from cadgen.machining.settings import Cutting
from cadgen.machining.verify import TOLERANCE
from cadgen.standards import fits

_END_MILLS = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20)
_REAMED = 0.2
"""What a drill leaves for its reamer, on the diameter."""


@dataclass(frozen=True)
class Pocket:
    """A round hole as the mill sees it, with Z0 on the face. `diameter` is the middle of its zone."""

    name: str
    centre: complex
    diameter: float
    top: float
    bottom: float
    through: bool
    fit: str = ""

    @property
    def limit(self) -> float:
        """The lowest that a tool may go: under a hole that goes through, a drill's point needs room."""
        return self.bottom - (0.3 * self.diameter + 0.5 if self.through else 0)


@dataclass(frozen=True)
class Operation:
    """All that one tool does."""

    kind: str
    cutting: Cutting
    pockets: Sequence[Pocket]

    @property
    def tool(self) -> str:
        return f"{self.kind}, diameter {format_bare_length(self.cutting.spec.cutter)}"

    @property
    def reach(self) -> float:
        return round_up(max(pocket.top - pocket.limit for pocket in self.pockets) + 0.5, 1)


def _aimed(size: float, fit: str) -> float:
    return size + sum(fits.deviations(size, fit)) / 2


def pockets_of(disk: Disk, face: str) -> list[Pocket]:
    """Those that open on `face`, with the bore last."""
    body, blank, way = disk.body, disk.design.disk, 1 if face == "front" else -1

    def pocket(
        name: str, centre: complex, size: float, seat: tuple[float, float], through: bool, fit: str = ""
    ) -> Pocket:
        bottom, top = sorted(way * (z - body.level(face)) for z in seat)
        seen = centre if face == "front" else centre.conjugate()
        return Pocket(name, seen, _aimed(size, fit) if fit else size, top, bottom, through, fit)

    pins = [pin.fit for pin in blank.pins] + [""] * len(body.holes)
    found = [
        pocket(hole.label, hole.centre, hole.diameter, body.z_range_of(hole), not hole.depth, fit)
        for hole, fit in zip(body.holes, pins, strict=False)
        if hole.face in ("", face)
    ]
    if (mark := body.mark) and mark.face == face:
        found.append(
            pocket("the index mark", complex(mark.radius), mark.diameter, body.under(face, mark.depth), False)
        )
    return [*found, pocket("the bore", 0j, body.bore, body.z_range, True, disk.design.drawing.bore_fit)]


def _tools(pocket: Pocket, cutter: float) -> Iterator[tuple[str, float]]:
    if pocket.name != "the bore" and pocket.through:
        yield "drill", round(pocket.diameter - (_REAMED if pocket.fit else 0), 1 if pocket.fit else 4)
        yield from [(f"reamer for {pocket.fit}", round(pocket.diameter, 4))] if pocket.fit else []
        return
    # A long bore wants a stiff cutter, and the track's own saves a tool.
    sizes = [size for size in _END_MILLS if size <= 0.76 * pocket.diameter] or [
        round(0.7 * pocket.diameter, 3)
    ]
    stiff = (pocket.top - pocket.bottom) / 3 <= cutter <= 0.76 * pocket.diameter
    yield (
        "flat end mill",
        cutter
        if stiff
        else next((s for s in sizes if 3 * s >= pocket.top - pocket.bottom and s > cutter), sizes[-1]),
    )


def operations(disk: Disk, face: str, spec: MachiningSpec) -> list[Operation]:
    """Drills, then reamers, then end mills. Tools are numbered on from the track's cutter."""
    groups: dict[tuple[str, float], list[Pocket]] = {}
    for pocket in pockets_of(disk, face):
        for tool in _tools(pocket, spec.cutter):
            groups.setdefault(tool, []).append(pocket)
    found, number = [], spec.tool
    for (kind, size), pockets in sorted(groups.items(), key=lambda item: "drf".index(item[0][0][0])):
        own = (kind, size) == ("flat end mill", spec.cutter)
        number += not own
        # The speeds and feeds that the design gives are for the track's cutter.
        unset = dict.fromkeys(
            ("speed", "feed", "plunge_feed", "finish_feed", "step_down", "step_over", "allowance")
        )
        cutting = Cutting.of(
            spec if own else spec.model_copy(update=unset | {"cutter": size, "tool": number}),
            disk.design.disk,
        )
        if kind.startswith("reamer"):
            cutting = replace(cutting, speed=max(cutting.speed // 3, 1))
        found.append(Operation(kind, cutting, pockets))
    return found


def _circle(centre: complex, radius: float) -> list[Arc]:
    """Counter-clockwise, which in a hole is climb milling."""
    return (
        Arc.about(centre, centre + radius, math.pi).quarters()
        + Arc.about(centre, centre - radius, math.pi).quarters()
    )


def _mill(path: ToolPath, pocket: Pocket, cutting: Cutting) -> None:
    """Down on a helix that leaves no core, then outwards in rings at each depth, and once round to finish."""
    centre, reach = pocket.centre, pocket.diameter / 2 - cutting.radius
    floor = pocket.bottom - (BREAK_THROUGH if pocket.through else 0)
    rough = max(reach - cutting.allowance, reach / 2)
    helix = min(rough, 0.9 * cutting.radius)
    pitch = math.tau * helix * math.tan(math.radians(cutting.spec.ramp_angle))
    rings = np.linspace(helix, rough, math.ceil((rough - helix) / cutting.step_over - 1e-9) + 1)[1:]
    for z in (pocket.top + level for level in levels(pocket.top - floor, cutting.step_down)):
        path.line(centre + helix, cutting.feed)
        path.ramp(_circle(centre, helix) * math.ceil((path.z - z) / pitch), z, cutting.plunge_feed)
        for radius in (helix, *rings):
            path.line(centre + radius, cutting.feed)
            path.follow(_circle(centre, radius), cutting.feed)
    path.line(centre, cutting.feed)
    for z in (pocket.top + level for level in levels(pocket.top - floor, 3 * cutting.radius)):
        path.vertical(z, cutting.feed)
        path.follow(
            [
                Arc(centre, centre + reach, math.pi),
                *_circle(centre, reach),
                Arc(centre + reach, centre, math.pi),
            ],
            cutting.finish_feed,
        )


def path_of(operation: Operation, safe: float) -> ToolPath:
    cutting, path = operation.cutting, ToolPath(operation.pockets[0].centre, safe)
    for pocket in operation.pockets:
        path.steps.append(f"Make {pocket.name}, {format_bare_length(pocket.diameter, 4)} across")
        path.line(pocket.centre, 0)
        path.vertical(pocket.top + 1)
        if operation.kind == "flat end mill":
            path.vertical(pocket.top + 0.2, cutting.plunge_feed)
            _mill(path, pocket, cutting)
        else:
            peck = cutting.spec.cutter if operation.kind == "drill" else math.inf
            for z in (pocket.top + level for level in levels(pocket.top - pocket.limit, min(peck, 1e6))):
                path.vertical(z, cutting.feed)
                if z > pocket.limit + 1e-6:
                    path.vertical(pocket.top + 1, AIR_FEED)
                    path.vertical(z + 0.3, AIR_FEED)
        path.vertical(pocket.top + 1, cutting.feed if operation.kind.startswith("reamer") else AIR_FEED)
        path.vertical(safe)
    return path


def verify_holes(
    motion: ParsedProgram, done: Sequence[Operation], to_come: Sequence[Operation], obstacle: float
) -> None:
    """`motion` is that of the operations one after another. Each move in the metal stays inside a hole of
    its own tool, and each hole is cut to its size and its floor."""
    arcs = map(Arc, motion.start.tolist(), motion.end.tolist(), motion.sweep.tolist())
    points = np.array([[arc.start, arc.at(0.5) if arc.chord else arc.start, arc.end] for arc in arcs]).T
    for rank, operation in enumerate(done):
        own, radius = motion.section == np.unique(motion.section)[rank], operation.cutting.radius
        allowed = ~own | (motion.bottom > obstacle)
        for pocket in operation.pockets:
            reach = np.abs(points - pocket.centre) + radius
            inside = own & (reach.max(axis=0) < pocket.diameter / 2 + TOLERANCE)
            allowed |= inside & (motion.bottom > np.where(motion.feed > 0, pocket.limit - 0.002, pocket.top))
            at_floor = inside & (motion.bottom < pocket.bottom + 0.002)
            if not at_floor.any():
                raise Unsafe(f"it never reaches the floor of {pocket.name}")
            rings = np.sort(np.abs(points - pocket.centre)[:, at_floor], axis=None)
            last = not any(pocket in later.pockets for later in (*done[rank + 1 :], *to_come))
            left = max(
                rings[0] - radius,
                np.diff(rings).max() / 2 - radius,
                pocket.diameter / 2 - radius - rings[-1] if last else 0,
            )
            if left >= TOLERANCE:
                raise Unsafe(f"it leaves {format_length(left, 4)} of metal in {pocket.name}")
        if not allowed.all():
            raise Unsafe(f"line {motion.line[(~allowed).argmax()]}: it cuts outside its holes")
