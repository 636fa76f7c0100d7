"""Plans the drilling, reaming and milling of the bore and of the features' holes and slots."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from cadgen.cam.body import Body
from cadgen.cam.features.operations import PocketRequest
from cadgen.cam.model import Disk
from cadgen.core.notation import format_bare_length, round_up
from cadgen.geometry.arcs import Arc, Array, dot
from cadgen.machining.paths import AIR_FEED, ToolPath, levels
from cadgen.machining.plate_access import BREAK_THROUGH
from cadgen.machining.schema import MachiningSpec
from cadgen.machining.settings import Cutting
from cadgen.standards import fits

_END_MILLS = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20)
"""These are the diameters of common metric end mills, in mm."""
_MAX_CUTTER, _SMALL_CUTTER = 0.76, 0.7
"""An end mill is at most 0.76 of its hole, to leave room for a helix. Below all common sizes it is 0.7."""
_MAX_LENGTH = 3
"""An end mill is stiff enough for a depth of up to so many diameters."""
_REAMING_ALLOWANCE = 0.2
"""A drill leaves this much for its reamer, in mm on the diameter."""
_REAMER_SLOWER = 3
"""A reamer turns so many times slower than a drill, or it would chatter."""
_DRILL_POINT = 0.3
"""The point of a 118° drill is this part of its diameter long."""
_TOOL_MARGIN = 0.5
"""A drill's full diameter passes this far through, and a tool is this much longer than its cut, in mm."""
_HELIX = 0.9
"""A helix has at most this part of the cutter's radius, so that it leaves no core standing."""
_FINISHING_DEPTH = 3
"""Each finishing lap is at most so many cutter radii deep."""
_RETRACT, _RAMP_START, _PECK_RETURN = 1.0, 0.2, 0.3
"""In mm: rapids end this far above a hole, a helix starts this far above it, and a drill returns to this far
above its last peck."""
_TRACK_SETTINGS = ("speed", "feed", "plunge_feed", "finish_feed", "step_down", "step_over", "allowance")
"""The design gives these for the track's cutter, so any other tool gets defaults."""


class ToolType(IntEnum):
    """Names the kinds of tool, in the order in which they are used."""

    DRILL = 0
    REAMER = 1
    END_MILL = 2


class HoleTool(NamedTuple):
    """Describes a tool by its type, its diameter in mm and, for a reamer, its tolerance class."""

    type: ToolType
    diameter: float
    fit: str = ""


@dataclass(frozen=True)
class Pocket:
    """Describes a round hole or a slot as the mill sees it, with Z0 on the face that is up."""

    name: str
    centre: complex
    diameter: float
    """This is the middle of its tolerance zone. For a slot it is the width."""
    top: float
    bottom: float
    through: bool
    is_drilled: bool
    fit: str = ""
    run: complex = 0j
    """For a slot, this leads from `centre` to the centre of its other end."""

    @property
    def lowest_z(self) -> float:
        """Returns the lowest that a tool may go. Under a through hole, a drill's point needs room."""
        return self.bottom - (_DRILL_POINT * self.diameter + _TOOL_MARGIN if self.through else 0)

    @property
    def across(self) -> complex:
        """Returns the unit direction from `centre` to where each lap starts."""
        return 1j * self.run / abs(self.run) if self.run else 1 + 0j

    def lap(self, radius: float) -> list[Arc]:
        """Returns one lap at `radius` from the centre line. It runs counter-clockwise, to climb-mill."""
        near, far, offset = self.centre, self.centre + self.run, radius * self.across
        first = Arc.about(near, near + offset, math.pi).quarters()
        second = Arc.about(far, far - offset, math.pi).quarters()
        if not self.run:
            return [*first, *second]
        return [*first, Arc(near - offset, far - offset), *second, Arc(far + offset, near + offset)]

    def distance(self, points: Array) -> Array:
        """Returns each point's distance from the centre, or from a slot's centre line."""
        along = np.clip(dot(points - self.centre, self.run) / abs(self.run) ** 2, 0, 1) if self.run else 0
        return np.abs(points - self.centre - along * self.run)


@dataclass(frozen=True)
class Operation:
    """Holds all that one tool does."""

    tool: HoleTool
    cutting: Cutting
    pockets: Sequence[Pocket]

    @property
    def tool_name(self) -> str:
        """Returns the tool as the program's header and the set-up sheet name it."""
        names = {
            ToolType.DRILL: "drill",
            ToolType.REAMER: f"reamer for {self.tool.fit}",
            ToolType.END_MILL: "flat end mill",
        }
        return f"{names[self.tool.type]}, diameter {format_bare_length(self.tool.diameter)}"

    @property
    def tool_reach(self) -> float:
        """Returns the minimum length of the tool's flutes, in mm."""
        return round_up(max(pocket.top - pocket.lowest_z for pocket in self.pockets) + _TOOL_MARGIN, 1)


def pocket_requests(body: Body) -> list[PocketRequest]:
    """Returns what all the features ask of the mill, on either face."""
    return [request for feature in body.features for request in feature.pockets(body)]


def pockets_of(disk: Disk, face: str) -> list[Pocket]:
    """Returns the pockets that open on `face`, with the bore last."""
    body, up = disk.body, 1 if face == "front" else -1
    bore = PocketRequest("the bore", "mill", 0j, body.bore, body.z_range, fit=disk.design.drawing.bore_fit)

    def seen(point: complex) -> complex:
        return point if face == "front" else point.conjugate()

    def pocket(request: PocketRequest) -> Pocket:
        bottom, top = sorted(up * (z - body.level(face)) for z in request.z_range)
        to_mid_zone = sum(fits.deviations(request.diameter, request.fit)) / 2 if request.fit else 0
        return Pocket(
            request.label,
            seen(request.centre),
            request.diameter + to_mid_zone,
            top,
            bottom,
            through=not request.face,
            is_drilled=request.method == "drill",
            fit=request.fit,
            run=seen(request.run),
        )

    return [pocket(request) for request in (*pocket_requests(body), bore) if request.face in ("", face)]


def _end_mill(pocket: Pocket, track_cutter: float) -> float:
    """Returns the track's own cutter if it suits, which saves a tool. Otherwise it chooses a stiff one."""
    depth, largest = pocket.top - pocket.bottom, _MAX_CUTTER * pocket.diameter
    if depth / _MAX_LENGTH <= track_cutter <= largest:
        return track_cutter
    sizes = [size for size in _END_MILLS if size <= largest] or [round(_SMALL_CUTTER * pocket.diameter, 3)]
    return next((size for size in sizes if _MAX_LENGTH * size >= depth and size > track_cutter), sizes[-1])


def _tools(pocket: Pocket, track_cutter: float) -> Iterator[HoleTool]:
    if not pocket.is_drilled:
        yield HoleTool(ToolType.END_MILL, _end_mill(pocket, track_cutter))
    elif pocket.fit:
        yield HoleTool(ToolType.DRILL, round(pocket.diameter - _REAMING_ALLOWANCE, 1))
        yield HoleTool(ToolType.REAMER, round(pocket.diameter, 4), pocket.fit)
    else:
        yield HoleTool(ToolType.DRILL, round(pocket.diameter, 4))


def operations(disk: Disk, face: str, spec: MachiningSpec) -> list[Operation]:
    """Returns the work of the drills, then the reamers, then the end mills.

    Tools are numbered on from the track's cutter.
    """
    pockets_by_tool: dict[HoleTool, list[Pocket]] = {}
    for pocket in pockets_of(disk, face):
        for tool in _tools(pocket, spec.cutter):
            pockets_by_tool.setdefault(tool, []).append(pocket)
    planned, number = [], spec.tool
    for tool in sorted(pockets_by_tool, key=lambda tool: tool.type):
        settings = spec
        if tool != HoleTool(ToolType.END_MILL, spec.cutter):
            number += 1
            settings = spec.model_copy(
                update=dict.fromkeys(_TRACK_SETTINGS) | {"cutter": tool.diameter, "tool": number}
            )
        cutting = Cutting.of(settings, disk.design.disk)
        if tool.type is ToolType.REAMER:
            cutting = replace(cutting, speed=max(cutting.speed // _REAMER_SLOWER, 1))
        planned.append(Operation(tool, cutting, pockets_by_tool[tool]))
    return planned


def _mill(path: ToolPath, pocket: Pocket, cutting: Cutting) -> None:
    """Goes down on a helix, then outwards in laps at each depth, and at last once round to finish."""
    centre, across, finish = pocket.centre, pocket.across, pocket.diameter / 2 - cutting.radius
    floor = pocket.bottom - (BREAK_THROUGH if pocket.through else 0)
    rough = max(finish - cutting.allowance, finish / 2)
    helix = min(rough, _HELIX * cutting.radius)
    pitch = (math.tau * helix + 2 * abs(pocket.run)) * math.tan(math.radians(cutting.spec.ramp_angle))
    radii = np.linspace(helix, rough, math.ceil((rough - helix) / cutting.step_over - 1e-9) + 1)[1:]
    path.vertical(pocket.top + _RAMP_START, cutting.plunge_feed)
    for z in (pocket.top + level for level in levels(pocket.top - floor, cutting.step_down)):
        path.line(centre + helix * across, cutting.feed)
        path.ramp(pocket.lap(helix) * math.ceil((path.z - z) / pitch), z, cutting.plunge_feed)
        for radius in (helix, *radii):
            path.line(centre + radius * across, cutting.feed)
            path.follow(pocket.lap(radius), cutting.feed)
    path.line(centre, cutting.feed)
    at_the_wall = centre + finish * across
    for z in (pocket.top + level for level in levels(pocket.top - floor, _FINISHING_DEPTH * cutting.radius)):
        path.vertical(z, cutting.feed)
        lead_in, lead_out = Arc(centre, at_the_wall, math.pi), Arc(at_the_wall, centre, math.pi)
        path.follow([lead_in, *pocket.lap(finish), lead_out], cutting.finish_feed)


def _drill(path: ToolPath, pocket: Pocket, cutting: Cutting, peck: float) -> None:
    """Goes down in pecks of at most `peck`, and comes out after each to clear the chips."""
    *pecks, last = (pocket.top + level for level in levels(pocket.top - pocket.lowest_z, peck))
    for z in pecks:
        path.vertical(z, cutting.feed)
        path.vertical(pocket.top + _RETRACT, AIR_FEED)
        path.vertical(z + _PECK_RETURN, AIR_FEED)
    path.vertical(last, cutting.feed)


def path_of(operation: Operation, safe: float) -> ToolPath:
    """Returns one tool's path through all its pockets. Between them it rises to Z = `safe`."""
    tool, cutting, path = operation.tool, operation.cutting, ToolPath(operation.pockets[0].centre, safe)
    for pocket in operation.pockets:
        path.steps.append(f"Make {pocket.name}, {format_bare_length(pocket.diameter, 4)} across")
        path.line(pocket.centre, 0)
        path.vertical(pocket.top + _RETRACT)
        if tool.type is ToolType.END_MILL:
            _mill(path, pocket, cutting)
        elif tool.type is ToolType.DRILL:
            _drill(path, pocket, cutting, peck=tool.diameter)
        else:
            _drill(path, pocket, cutting, peck=pocket.top - pocket.lowest_z)
        path.vertical(pocket.top + _RETRACT, cutting.feed if tool.type is ToolType.REAMER else AIR_FEED)
        path.vertical(safe)
    return path
