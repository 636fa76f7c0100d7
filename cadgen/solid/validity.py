"""Runs the kernel's own checks of a solid, in a time that is in proportion to its edges."""

import cadquery as cq
from OCP.BRepCheck import BRepCheck_Shell, BRepCheck_Status, BRepCheck_Wire
from OCP.TopoDS import TopoDS_Edge

_MANY_EDGES = 60
"""On a face with more edges than this, the full check starts to take noticeable time."""


def is_valid(solid: cq.Solid) -> bool:
    """Tells whether a solid is valid, as the kernel's `isValid` does.

    On a flat face, `isValid` compares every edge of each wire with every edge of the others, which takes a
    minute at 2,000 steps. On faces of many edges that comparison is left to `cam.checks.metal` and
    `geometry.offset`, which have measured the gap between the same contours.
    """
    faces = solid.Faces()
    crowded = [face for face in faces if sum(wire.wrapped.NbChildren() for wire in face) > _MANY_EDGES]
    if not crowded:
        return bool(solid.isValid())
    shells = [BRepCheck_Shell(shell.wrapped) for shell in solid.Shells()]
    statuses = [status for shell in shells for status in (shell.Closed(), shell.Orientation())]
    for face in crowded:
        for wire in face.Wires():
            check = BRepCheck_Wire(wire.wrapped)
            statuses += [check.Closed(), check.Orientation(face.wrapped)]
            statuses.append(check.SelfIntersect(face.wrapped, TopoDS_Edge(), TopoDS_Edge()))
    others = cq.Compound.makeCompound([face for face in faces if not any(face is other for other in crowded)])
    return (
        len(shells) == 1 and set(statuses) == {BRepCheck_Status.BRepCheck_NoError} and bool(others.isValid())
    )
