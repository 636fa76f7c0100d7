"""Sorts the loops of a drawing or a scan into those that may be a wall and those that may be a bore."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cadgen.core.errors import InputError, suggest
from cadgen.core.notation import format_length, quoted
from cadgen.measuring.inputs.drawings.drawn_curves import (
    OWN_LAYERS,
    PITCH_LAYER,
    DrawingFile,
    DrawnCurve,
    OutlineRequest,
)
from cadgen.measuring.inputs.drawings.hole_recognition import DrawnHole, as_hole
from cadgen.measuring.inputs.drawings.shape_recognition import is_circle_about, is_frame
from cadgen.measuring.statistics import fit_circle

ROUNDNESS_TOLERANCE = 0.02
"""A loop whose radius varies less than this, in mm, is a circle and not a cam."""
NEARLY_ON = 0.02
"""An end that is within this fraction of an outline's size from it may have been meant to lie on it."""
_MIN_FILL = 0.95
"""A circle that is drawn with 12 chords or more fills this fraction of the true one."""
MAX_WALLS, _MAX_HOLES = 60, 300
"""Only so many of the largest loops are looked at. The rest are lettering and the like."""
_MAX_BORE_FACTOR = 2
"""A nearly round loop that is over so many times the design's bore may be a wall with small lifts."""
MIN_WALL_TO_HOLE_AREA = 4
"""A wall has over so many times the area of a bore that is not round. A groove's two walls are more alike."""
_MAX_LISTED_LAYERS = 40
"""A message suggests from at most so many layers."""


@dataclass(frozen=True)
class ClassifiedLoops:
    """Holds the loops of a file, and tells which of them may be a wall or a hole."""

    request: OutlineRequest
    file: DrawingFile
    loops: Sequence[DrawnCurve]
    """These are the closed curves, from the largest down. Some may have gaps."""
    chains: Sequence[DrawnCurve]
    """These are the curves that do not close."""
    mm_per_unit: float

    @cached_property
    def layer(self) -> str | None:
        """Returns the layer of the wall, if the user names it or the file has cadgen's names."""
        layers, named = sorted({curve.layer for curve in self.file.curves}), self.request.options.layer
        if named is None:
            own = OWN_LAYERS.get(self.request.wall)
            shown = {loop.layer for loop in self.loops if not loop.hidden}
            return own if own in shown and OWN_LAYERS["inner"] in shown else None
        matches = (
            [named] if named in layers else [name for name in layers if name.casefold() == named.casefold()]
        )
        if not matches:
            known = [quoted(name)[1:-1] for name in layers[:_MAX_LISTED_LAYERS] if name]
            advice = suggest(named, known) if known else "It has no layers, so leave out --layer."
            raise InputError(f"{self.request.path}: nothing is drawn on a layer {quoted(named)}. {advice}")
        return matches[0]

    def is_shown(self, curve: DrawnCurve) -> bool:
        """Tells whether a curve may be an edge of the part, or else the pitch curve if that is wanted."""
        if self.request.wall == "centre" and not curve.hidden and PITCH_LAYER.search(curve.layer):
            return True
        return not curve.exclusion

    @cached_property
    def holes(self) -> list[DrawnHole]:
        """Returns the loops that have a clear centre, so that they may be the bore."""
        if self.file.own_output == "profile":
            return []
        loops = [
            loop for loop in self.loops if not loop.exclusion or (loop.layer == self.layer and loop.hidden)
        ]
        holes = (hole for hole in map(as_hole, loops[:_MAX_HOLES]) if hole)
        return [hole for hole in holes if not self._is_a_wall(hole)]

    def _is_a_wall(self, hole: DrawnHole) -> bool:
        """Tells whether a hole is really a large wall with small lifts, which is less round than a bore."""
        is_large = hole.diameter * self.mm_per_unit > _MAX_BORE_FACTOR * self.request.body.bore
        return is_large and hole.scatter > ROUNDNESS_TOLERANCE / self.mm_per_unit + hole.loop.rounding

    def is_round(self, loop: DrawnCurve) -> bool:
        """Tells whether all of a loop's vertices lie on one circle."""
        return is_circle_about(loop, fit_circle(loop.points)[0], ROUNDNESS_TOLERANCE / self.mm_per_unit)

    def is_circle(self, loop: DrawnCurve) -> bool:
        """Tells whether a loop is round and not a polygon, since a rectangle's corners lie on a circle
        too."""
        return self.is_round(loop) and loop.area > _MIN_FILL * math.pi * fit_circle(loop.points)[1] ** 2

    def outlines(self, loops: Sequence[DrawnCurve]) -> list[DrawnCurve]:
        """Returns the loops without frames, and without bores that have a keyway or flats."""
        outlines = [loop for loop in loops[:_MAX_HOLES] if not is_frame(loop)]

        def is_a_bore(hole: DrawnHole) -> bool:
            larger = (
                loop for loop in outlines[:MAX_WALLS] if loop.area > MIN_WALL_TO_HOLE_AREA * hole.loop.area
            )
            has_flats = not hole.is_round and any(loop.contains(hole.loop) for loop in larger)
            return (bool(hole.keyways) or has_flats) and not self._holds_a_hole(hole.loop)

        bores = {hole.loop for hole in self.holes if is_a_bore(hole)}
        return [loop for loop in outlines if loop not in bores][:MAX_WALLS]

    @cached_property
    def shown(self) -> list[DrawnCurve]:
        """Returns the outlines on all layers that may be edges of the part."""
        return self.outlines([loop for loop in self.loops if self.is_shown(loop)])

    @cached_property
    def eligible(self) -> list[DrawnCurve]:
        """Returns the outlines that `--layer` allows. That option also brings back an excluded layer."""
        if self.layer is None:
            return self.shown
        on_layer = [loop for loop in self.loops if loop.layer == self.layer]
        shown = [loop for loop in self.shown if loop.layer == self.layer]
        if any(not loop.exclusion and self._holds_a_hole(loop) for loop in shown):
            return shown
        return self.outlines(on_layer)

    def _holds_a_hole(self, loop: DrawnCurve) -> bool:
        return any(loop.contains(hole.loop) for hole in self.holes)

    @cached_property
    def walls(self) -> list[DrawnCurve]:
        """Returns the eligible outlines without the circles round a cam, which are its stock or a disk's
        rim."""
        shaped = [loop for loop in self.eligible if not self.is_round(loop)]

        def is_stock(circle: DrawnCurve) -> bool:
            """Tells whether a circle lies round a cam, instead of being an eccentric cam with a bore."""
            inside = [loop for loop in shaped if circle.contains(loop)]
            return any(map(self._holds_a_hole, inside)) or (bool(inside) and not self._holds_a_hole(circle))

        return [loop for loop in self.eligible if loop in shaped or not is_stock(loop)]

    def describe(self, loop: DrawnCurve) -> str:
        """Returns the words for a loop's size and layer, such as "one 71.2 mm across"."""
        layer = f" on layer {quoted(loop.layer)}" if loop.layer else ""
        return f"one {format_length(loop.extent * self.mm_per_unit, 1)} across{layer}"
