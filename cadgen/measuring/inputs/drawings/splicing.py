"""Puts the open curves of the layer that `--layer` names into the outline on which they end."""

from dataclasses import replace

import numpy as np

from cadgen.geometry.arcs import Array, dot
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve, signed_area
from cadgen.measuring.inputs.drawings.loop_classification import ClassifiedLoops
from cadgen.measuring.inputs.drawings.loop_joining import JOIN_TOLERANCE
from cadgen.measuring.inputs.drawings.shape_recognition import distances

_MIN_KEPT = 0.75
"""An outline keeps this part of its area. A line that cuts off more is a centre line, and no flat."""


def _foot(loop: Array, point: complex) -> tuple[float, float]:
    """Gives a loop's nearest place to a point, as a fractional index, and the distance to it."""
    sides = np.roll(loop, -1) - loop
    parts = (dot(point - loop, sides) / np.maximum(np.abs(sides) ** 2, 1e-300)).clip(0, 1)
    off = np.abs(loop + parts * sides - point)
    side = int(off.argmin())
    return side + float(parts[side]), float(off[side])


def spliced(loop: DrawnCurve, branch: DrawnCurve, size: float) -> DrawnCurve | None:
    """Gives the loop with a branch in place of the stretch beside it, or None if that does not end on it."""
    (start, start_off), (end, end_off) = (_foot(loop.points, point) for point in branch.points[[0, -1]])
    if max(start_off, end_off) * size > JOIN_TOLERANCE:
        return None

    def closed(line: Array, first: float, last: float) -> Array:
        count = len(loop.points)
        rest = np.arange(int(last) + 1, np.ceil(first if first > last else first + count), dtype=int)
        points = np.concatenate([line, loop.points[rest % count]])
        return points[np.abs(points - np.roll(points, 1)) * size > JOIN_TOLERANCE / 1000]

    # One way round gives the cam, and the other the sliver between the branch and the old stretch.
    options = closed(branch.points, start, end), closed(branch.points[::-1], end, start)
    points = max(options, key=lambda option: abs(signed_area(option)))
    result = DrawnCurve(points, branch.layer, rounding=max(loop.rounding, branch.rounding))
    return result if result.area > _MIN_KEPT * loop.area else None


def with_named_branches(drawing: ClassifiedLoops) -> ClassifiedLoops:
    """Adds the outlines that the named layer's open curves make, unless that layer has a whole one."""
    if drawing.request.options.layer is None:
        return drawing
    branches = [chain for chain in drawing.chains if chain.layer == drawing.layer]
    whole = max((loop.area for loop in drawing.eligible if not loop.gaps), default=0.0)
    changed = {}
    for host in drawing.shown:
        if not host.gaps and whole < host.area / 2:
            loop = host
            for branch in branches:
                loop = spliced(loop, branch, drawing.mm_per_unit) or loop
            if loop is not host:
                changed[host] = loop
    if not changed:
        return drawing

    def is_replaced(loop: DrawnCurve) -> bool:
        """A long branch was also taken for a loop with a gap."""
        return bool(loop.gaps) and any(
            distances(loop.points, new.points).max() * drawing.mm_per_unit < JOIN_TOLERANCE
            for new in changed.values()
        )

    kept = (loop for loop in drawing.loops if not is_replaced(loop))
    return replace(drawing, loops=sorted((changed.get(old, old) for old in kept), key=lambda e: -e.area))
