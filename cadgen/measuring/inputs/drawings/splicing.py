"""Puts the open curves of the layer that `--layer` names into the outline on which they end."""

from dataclasses import replace

import numpy as np

from cadgen.geometry.arcs import Array, dot
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.loop_classification import ClassifiedLoops
from cadgen.measuring.inputs.drawings.loop_joining import EXACT_DIVISOR, JOIN_TOLERANCE
from cadgen.measuring.inputs.drawings.polylines import distances, signed_area

_MIN_KEPT = 0.75
"""An outline keeps this fraction of its area. A line that cuts off more is a centre line, and not a flat."""


def _foot(loop: Array, point: complex) -> tuple[float, float]:
    """Returns a loop's nearest place to a point, as a fractional index, and the distance to it."""
    sides = np.roll(loop, -1) - loop
    parts = (dot(point - loop, sides) / np.maximum(np.abs(sides) ** 2, 1e-300)).clip(0, 1)
    off = np.abs(loop + parts * sides - point)
    side = int(off.argmin())
    return side + float(parts[side]), float(off[side])


def spliced(loop: DrawnCurve, branch: DrawnCurve, mm_per_unit: float) -> DrawnCurve | None:
    """Returns the loop with a branch in place of the stretch beside it, or None if the branch does not end on
    it."""
    (start, start_off), (end, end_off) = (_foot(loop.points, point) for point in branch.points[[0, -1]])
    if max(start_off, end_off) * mm_per_unit > JOIN_TOLERANCE:
        return None

    def closed(line: Array, first: float, last: float) -> Array:
        """Closes a line from `first` to `last` with the rest of the loop. Both are fractional indices."""
        count = len(loop.points)
        rest = np.arange(int(last) + 1, np.ceil(first if first > last else first + count), dtype=int)
        points = np.concatenate([line, loop.points[rest % count]])
        return points[np.abs(points - np.roll(points, 1)) * mm_per_unit > JOIN_TOLERANCE / EXACT_DIVISOR]

    # One way round gives the cam, and the other the sliver between the branch and the old stretch.
    options = closed(branch.points, start, end), closed(branch.points[::-1], end, start)
    points = max(options, key=lambda option: abs(signed_area(option)))
    result = DrawnCurve(points, branch.layer, rounding=max(loop.rounding, branch.rounding))
    return result if result.area > _MIN_KEPT * loop.area else None


def with_named_branches(drawing: ClassifiedLoops) -> ClassifiedLoops:
    """Adds the outlines that the named layer's open curves make.

    An outline is left as it is if that layer has a whole one of at least half of its area.
    """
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
        """Tells whether a loop with a gap is only a long branch, which is now a part of an outline."""
        return bool(loop.gaps) and any(
            distances(loop.points, new.points).max() * drawing.mm_per_unit < JOIN_TOLERANCE
            for new in changed.values()
        )

    kept = (loop for loop in drawing.loops if not is_replaced(loop))
    return replace(
        drawing, loops=sorted((changed.get(old, old) for old in kept), key=lambda loop: -loop.area)
    )
