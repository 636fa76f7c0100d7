"""Solids from contours. Every edge is one of our arcs: the kernel offsets nothing."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import cadquery as cq
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeVertex
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.Geom import Geom_Circle
from OCP.gp import gp_Ax2, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopoDS import TopoDS, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire

from cadgen.cam.body import Body, Groove
from cadgen.core.errors import refusal
from cadgen.core.findings import FindingType
from cadgen.geometry.arcs import WELD, Contour
from cadgen.geometry.nearest import Region
from cadgen.geometry.shapes import Slab
from cadgen.solid.spec import Shape
from cadgen.solid.step_file import reads_back
from cadgen.solid.validity import is_valid

PLATES_GRAZE = FindingType(
    "plates-graze",
    "error",
    meaning="Two [plates that touch](shafts.md#stacked-plates) give no sound STEP file. Only a build "
    "finds this.",
    action="",
)
SOLID_INVALID = FindingType(
    "solid-invalid",
    "error",
    meaning="The kernel's solid is valid, and has the volume computed from the contours.",
    action="",
)


Topo = Any
"""A shape of the kernel's own, which has no type stubs."""


def make(shape: Shape) -> cq.Solid:
    """The solid, once the kernel finds it valid and its volume agrees with our own closed form."""
    try:
        made = _disk(shape) if isinstance(shape, Body) else _fused(shape)
        solids = made.Solids()
    except Exception as problem:  # The kernel's exceptions have no common base.
        raise refusal(
            SOLID_INVALID,
            f"The CAD kernel failed ({problem}). Change a size slightly, and report this design.",
        ) from None
    expected = shape.volume if isinstance(shape, Body) else sum(slab.volume for slab in shape)
    # Only a set screw has edges that are not arcs, and needs the slower, adaptive integration.
    precision = 1e-8 if isinstance(shape, Body) and shape.screw else None
    if len(solids) != 1 or not is_valid(solids[0]) or abs(solids[0].Volume(precision) / expected - 1) > 5e-7:
        raise refusal(
            SOLID_INVALID,
            "The CAD kernel's solid is not the one designed, so it was not written. "
            "Move apart any features that only just touch, and report this design.",
        )
    # Where glued outlines cross at a very flat angle, the kernel widens tolerances that STEP loses.
    if isinstance(shape, Body) and len(shape.layers) > 1 and not reads_back(solids[0]):
        raise refusal(
            PLATES_GRAZE,
            "The edges of two plates that touch run too nearly along each other for a sound STEP file, so "
            "nothing was written. Give the plates a thickness that leaves a gap between them.",
        )
    return solids[0]


def _wire(contour: Contour, z: float) -> Topo:
    """Counter-clockwise seen from +Z."""

    def at(point: complex) -> Topo:
        return gp_Pnt(point.real, point.imag, z)

    arcs, builder, wire = list(contour), BRep_Builder(), TopoDS_Wire()
    if len(arcs) == 2 and all(arc.sweep == math.pi for arc in arcs):
        return cq.Wire.makeCircle(
            arcs[0].chord / 2, (arcs[0].centre.real, arcs[0].centre.imag, z), (0, 0, 1)
        ).wrapped
    builder.MakeWire(wire)
    corners = [BRepBuilderAPI_MakeVertex(at(arc.start)).Vertex() for arc in arcs]
    for arc, first, last in zip(arcs, corners, [*corners[1:], corners[0]], strict=True):
        # A radius of hundreds of metres is more than CAD programs can hold.
        if arc.sagitta < WELD / 10:
            builder.Add(wire, BRepBuilderAPI_MakeEdge(first, last).Edge())
            continue
        # The circle's seam lies opposite the arc, where no reader has to split a face at it.
        seam = arc.centre - arc.at(0.5)
        axes = gp_Ax2(
            at(arc.centre), gp_Dir(0, 0, math.copysign(1, arc.sweep)), gp_Dir(seam.real, seam.imag, 0)
        )
        circle = Geom_Circle(axes, 1 / abs(arc.curvature))
        ends = math.pi - abs(arc.sweep) / 2, math.pi + abs(arc.sweep) / 2
        builder.Add(wire, BRepBuilderAPI_MakeEdge(circle, first, last, *ends).Edge())
    wire.Closed(True)
    return wire


def _flat(z: float, outer: Topo, holes: Sequence[Topo], up: bool = True) -> Topo:
    """A face at height `z`, from wires that are all counter-clockwise."""
    maker = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, z), gp_Dir(0, 0, 1)), TopoDS.Wire(outer), False)
    for hole in holes:
        maker.Add(TopoDS.Wire(hole.Reversed()))
    return maker.Face() if up else maker.Face().Reversed()


def _slab(slab: Slab) -> cq.Shape:
    face = _flat(slab.low, _wire(slab.outline, slab.low), [_wire(hole, slab.low) for hole in slab.holes])
    return cq.Shape.cast(BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, slab.high - slab.low)).Shape())


def _fused(slabs: Sequence[Slab]) -> cq.Shape:
    first, *others = map(_slab, slabs)
    return first.fuse(*others).clean() if others else first


def _turned(profile: Sequence[tuple[float, float]]) -> cq.Shape:
    """The solid of revolution of a polygon of (radius, z)."""
    points = [(radius, 0, z) for radius, z in dict.fromkeys(profile)]
    return cq.Solid.revolve(
        cq.Face.makeFromWires(cq.Wire.makePolygon(points, close=True)), 360, (0, 0, 0), (0, 0, 1)
    )


def _blank(body: Body) -> cq.Shape:
    """The disk without its grooves. A plate cam's is round as yet, and larger than the cam."""
    (least, most), c, bore = body.z_range, body.chamfer, body.bore / 2
    hub = body.hub.diameter / 2 if body.hub else 0.0
    opening = [(bore + c, most), (bore, most - c), (bore, least + c), (bore + c, least)]
    under = [(hub - c, least), (hub, least + c), (hub, 0.0)] * bool(body.hub_on("back"))
    over = [(hub, body.thickness), (hub, most - c), (hub - c, most)] * bool(body.hub_on("front"))
    rim, bevel = body.radius + (0 if body.outline is None else 1), body.rim_chamfer
    edge = [(rim - bevel, 0.0), (rim, bevel), (rim, body.thickness - bevel), (rim - bevel, body.thickness)]
    blank = _turned([*opening, *under, *edge, *over])
    tools = []
    for hole in body.holes:
        low, high = body.z_range_of(hole)
        low, high = low if hole.face == "front" else least - 1, high if hole.face == "back" else most + 1
        tools.append(
            cq.Solid.makeCylinder(hole.diameter / 2, high - low, (hole.centre.real, hole.centre.imag, low))
        )
    if keyway := body.keyway:
        slot = cq.Solid.makeBox(
            keyway.floor, keyway.key.width, most - least + 2, (0, -keyway.key.width / 2, least - 1)
        )
        tools.append(slot.rotate((0, 0, 0), (0, 0, 1), math.degrees(keyway.angle)))
    if screw := body.screw:
        way = cmath.rect(1, screw.angle)
        tools.append(
            cq.Solid.makeCylinder(screw.minor / 2, hub + 1, (0, 0, screw.z), (way.real, way.imag, 0))
        )
    if mark := body.mark:
        low = min(body.level(mark.face, depth) for depth in (mark.depth, -1))
        tools.append(cq.Solid.makeCylinder(mark.diameter / 2, mark.depth + 1, (mark.radius, 0, low)))
    return blank.cut(*tools) if tools else blank


def _disk(body: Body) -> cq.Shape:
    """Puts the tracks' faces straight into the blank's shell.

    The kernel's boolean cuts are slow on many arcs, and lose the solid on nearly straight ones.
    """
    blank = _blank(body)
    if not body.grooves and body.outline is None:
        return blank
    faces = blank.Faces()
    made: list[Topo] = []
    rims: dict[str, Topo] = {}
    if body.outline is not None:
        faces.remove(max((f for f in faces if f.geomType() == "CYLINDER"), key=_farthest))
        made, rims = _plates(body)
    for side in ("front", "back"):
        grooves = sorted((g for g in body.grooves if g.face == side), key=lambda g: -g.outer.area)
        if grooves or rims:
            level = [
                f for f in faces if f.geomType() == "PLANE" and abs(f.Center().z - body.level(side)) < 1e-7
            ]
            (face,) = (f for f in level if abs(f.normalAt().z) > 0.5)
            faces.remove(face)
            made += _grooved(body, side, face, grooves, rims.get(side))
    builder, shell, solid = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for topo in [*(face.wrapped for face in faces), *made]:
        builder.Add(shell, topo)
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return cq.Solid(solid)


def _plates(body: Body) -> tuple[list[Topo], dict[str, Topo]]:
    """The faces round the plate cams and between them, and their counter-clockwise edge on each face."""
    if len(body.layers) == 1:
        front = _wire(body.layers[0].outline, body.thickness)
        wall = BRepPrimAPI_MakePrism(front, gp_Vec(0, 0, -body.thickness))
        return [f.wrapped for f in cq.Shape.cast(wall.Shape()).Faces()], {
            "front": front,
            "back": wall.LastShape(),
        }
    first, *others = map(_slab, body.layers)
    made, rims = [], {}
    for face in first.fuse(*others, glue=True).Faces():
        levels = {round(vertex.Z, 6) for vertex in face.Vertices()}
        if levels == {0}:
            rims["back"] = face.outerWire().wrapped.Reversed()
        elif levels == {round(body.thickness, 6)}:
            rims["front"] = face.outerWire().wrapped
        else:
            made.append(face.wrapped)
    return made, rims


def _farthest(face: cq.Face) -> float:
    """How far from the axis its vertices reach."""
    return max(math.hypot(vertex.X, vertex.Y) for vertex in face.Vertices())


def _grooved(body: Body, side: str, face: cq.Face, grooves: Sequence[Groove], cam: Topo) -> list[Topo]:
    """The faces that replace `face`: lands, walls and floors.

    `grooves` run from the rim inwards. `cam` is a plate cam's edge on this side, to replace the round one.
    """
    z, up = body.level(side), side == "front"
    regions = [Region(groove.inner) for groove in grooves]
    # On a face that looks up, the outer wire runs counter-clockwise and the holes clockwise.
    lands: list[list[Topo]] = [[] for _ in range(len(grooves) + 1)]
    outer = face.outerWire()
    rim = next(wire.wrapped for wire in face.Wires() if wire.isSame(outer))
    for wire in face.Wires():
        if not wire.isSame(outer):
            x, y, _ = wire.Vertices()[0].toTuple()
            ring = sum(region.outside_by(complex(x, y))[0] < 0 for region in regions)
            lands[ring].append(wire.wrapped.Reversed() if up else wire.wrapped)
    made, boundary = [], cam or (rim if up else rim.Reversed())
    for groove, holes in zip(grooves, lands, strict=False):
        down = gp_Vec(0, 0, -groove.depth if up else groove.depth)
        wires = _wire(groove.outer, z), _wire(groove.inner, z)
        walls = [BRepPrimAPI_MakePrism(wire, down) for wire in wires]
        made.append(_flat(z, boundary, [wires[0], *holes], up))
        # Swept down, a prism's faces look outwards; swept up, inwards. Both walls must face the groove.
        for wall, flipped in zip(walls, (up, not up), strict=True):
            made += [
                f.wrapped.Reversed() if flipped else f.wrapped for f in cq.Shape.cast(wall.Shape()).Faces()
            ]
        made.append(_flat(body.level(side, groove.depth), walls[0].LastShape(), [walls[1].LastShape()], up))
        boundary = wires[1]
    return [*made, _flat(z, boundary, lands[-1], up)]
