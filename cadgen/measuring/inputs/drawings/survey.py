"""Sorts the loops of a drawing or a scan into those that may be a wall and those that may be a bore."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cadgen.core.errors import InputError, suggest
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import cross
from cadgen.measuring.inputs.drawings.loops import JOINED
from cadgen.measuring.inputs.drawings.shapes import Hole, as_hole, is_circle_about, is_frame
from cadgen.measuring.inputs.drawings.sketch import (
    OWN_LAYERS,
    PITCH_LAYER,
    Curve,
    Request,
    Sketch,
    signed_area,
)
from cadgen.measuring.statistics import fit_circle

ROUND = 0.02
"""A loop whose radius varies less than this, in mm, is a circle and no cam."""
NEARLY_ON = 0.02
"""An end within this part of an outline's size from it may have been meant to lie on it."""
_MIN_FILL = 0.95
"""A circle that is drawn with 12 chords or more fills this part of the true one."""
_MAX_WALLS, _MAX_HOLES = 60, 300
"""Only so many of the largest loops are looked at. The rest are lettering and the like."""


@dataclass(frozen=True)
class Survey:
    """`loops` run from the largest down, and `chains` do not close. `size` is the mm of the file's unit."""

    request: Request
    sketch: Sketch
    loops: Sequence[Curve]
    chains: Sequence[Curve]
    size: float

    @cached_property
    def layer(self) -> str | None:
        """Gives the layer of the wall, if the user names it or the file has cadgen's names."""
        layers, named = sorted({curve.layer for curve in self.sketch.curves}), self.request.options.layer
        if named is None:
            own = OWN_LAYERS.get(self.request.wall)
            shown = {loop.layer for loop in self.loops if not loop.hidden}
            return own if own in shown and "WALL_INNER" in shown else None
        matches = (
            [named] if named in layers else [each for each in layers if each.casefold() == named.casefold()]
        )
        if not matches:
            known = [quoted(each)[1:-1] for each in layers[:40] if each]
            cure = suggest(named, known) if known else "It has no layers, so leave out --layer."
            raise InputError(f"{self.request.path}: nothing is drawn on a layer {quoted(named)}. {cure}")
        return matches[0]

    def is_shown(self, curve: Curve) -> bool:
        """Says whether a curve may be an edge of the part, or else the pitch curve if that is wanted."""
        if self.request.wall == "centre" and not curve.hidden and PITCH_LAYER.search(curve.layer):
            return True
        return not curve.aside

    @cached_property
    def holes(self) -> list[Hole]:
        if self.sketch.own == "profile":
            return []
        loops = [loop for loop in self.loops if not loop.aside or (loop.layer == self.layer and loop.hidden)]
        holes = (hole for hole in map(as_hole, loops[:_MAX_HOLES]) if hole)
        return [hole for hole in holes if not self._is_a_wall(hole)]

    def _is_a_wall(self, hole: Hole) -> bool:
        """A large wall with small lifts is nearly a circle, but less true than a bore."""
        is_large = hole.diameter * self.size > 2 * self.request.body.bore
        return is_large and hole.scatter > ROUND / self.size + hole.loop.rounding

    def is_round(self, loop: Curve) -> bool:
        return is_circle_about(loop, fit_circle(loop.points)[0], ROUND / self.size)

    def is_circle(self, loop: Curve) -> bool:
        """Says whether a loop is round and no polygon, since a rectangle's corners lie on a circle too."""
        return self.is_round(loop) and loop.area > _MIN_FILL * math.pi * fit_circle(loop.points)[1] ** 2

    def outlines(self, loops: Sequence[Curve]) -> list[Curve]:
        """Leaves out frames, and bores that have a keyway or flats."""
        outlines = [loop for loop in loops[:_MAX_HOLES] if not is_frame(loop)]

        def is_a_bore(hole: Hole) -> bool:
            larger = (loop for loop in outlines[:_MAX_WALLS] if loop.area > 4 * hole.loop.area)
            has_flats = not hole.is_round and any(loop.contains(hole.loop) for loop in larger)
            return (bool(hole.keyways) or has_flats) and not self._holds_a_hole(hole.loop)

        bores = {hole.loop for hole in self.holes if is_a_bore(hole)}
        return [loop for loop in outlines if loop not in bores][:_MAX_WALLS]

    @cached_property
    def shown(self) -> list[Curve]:
        return self.outlines([loop for loop in self.loops if self.is_shown(loop)])

    @cached_property
    def named(self) -> list[Curve]:
        """Gives the outlines that `--layer` allows. It brings back a layer that was set aside."""
        if self.layer is None:
            return self.shown
        on_layer = [loop for loop in self.loops if loop.layer == self.layer]
        shown = [loop for loop in self.shown if loop.layer == self.layer]
        if any(not loop.aside and self._holds_a_hole(loop) for loop in shown):
            return shown
        return self.outlines(on_layer)

    def _holds_a_hole(self, loop: Curve) -> bool:
        return any(loop.contains(hole.loop) for hole in self.holes)

    @cached_property
    def walls(self) -> list[Curve]:
        """Gives the outlines without the circles round a cam, which are its stock or a disk's rim."""
        shaped = [loop for loop in self.named if not self.is_round(loop)]

        def is_stock(circle: Curve) -> bool:
            inside = [loop for loop in shaped if circle.contains(loop)]
            return any(map(self._holds_a_hole, inside)) or (bool(inside) and not self._holds_a_hole(circle))

        return [loop for loop in self.named if loop in shaped or not is_stock(loop)]

    def describe(self, loop: Curve) -> str:
        layer = f" on layer {quoted(loop.layer)}" if loop.layer else ""
        return f"one {format_length(loop.across * self.size, 1)} across{layer}"

    def _untrimmed(self, curve: Curve, start: complex, end: complex) -> InputError | None:
        """Gives the refusal if an open curve stands on a whole circle, as a lobe may."""
        circles = (loop for loop in self.loops[:_MAX_WALLS] if not loop.gaps and not loop.hidden)
        for circle in filter(self.is_circle, circles):
            centre, radius = fit_circle(circle.points)
            off = max(abs(abs(point - centre) - radius) for point in (start, end))
            # The ends of a small gap in a dwell are on the base circle too, but that gap is to be closed.
            is_wide = abs(end - start) > 10 * NEARLY_ON * radius
            if (
                off < NEARLY_ON * 2 * radius
                and is_wide
                and not is_circle_about(curve, centre, ROUND / self.size)
            ):
                return InputError(
                    f"{self.request.path}: an open curve ends at {self.sketch.place(start)} and "
                    f"{self.sketch.place(end)}, on a whole circle {format_length(2 * radius * self.size, 1)} "
                    "across. Trim the circle at those points, so that the rest of it joins the curve in one "
                    "outline."
                )
        return None

    def gap_error(self, loop: Curve) -> InputError:
        start, end = max(loop.gaps, key=lambda gap: abs(gap[1] - gap[0]))
        if untrimmed := self._untrimmed(loop, start, end):
            return untrimmed
        middle = complex(loop.coarse.mean())
        overlaps = cross(start - middle, end - middle) * signed_area(loop.points) < 0
        others = f", and is open in {len(loop.gaps)} places in all" if len(loop.gaps) > 1 else ""
        return InputError(
            f"{self.request.path}: the outline has {'an overlap' if overlaps else 'a gap'} of "
            f"{format_length(abs(end - start) * self.size)} between {self.sketch.place(start)} and "
            f"{self.sketch.place(end)}{others}. Make its ends meet, or delete it if it is not the cam."
        )

    def _if_wanted(self, loop: Curve) -> str:
        """Gives the words after a loop's `--layer`, with the other flag that a pitch curve needs."""
        if self.request.wall == "centre":
            return "if that is the pitch curve"
        if PITCH_LAYER.search(loop.layer):
            return "--wall centre if that is the pitch curve, or without --wall centre if it is the wall"
        return "if that is the wall, and add --wall centre if it is the pitch curve"

    def no_outline(self) -> InputError:
        """Names the likeliest reason why no wall was found."""
        aside = self.outlines([loop for loop in self.loops if loop.aside])
        cams = [loop for loop in aside if not self.is_round(loop)][:3]
        if cams and self.layer is None:
            listed = "; ".join(f"{self.describe(loop)} is {loop.aside}" for loop in cams)
            doubt = f"it shows no outline of a cam, but {listed}."
            if not all(loop.layer for loop in cams):
                return InputError(
                    f"{self.request.path}: {doubt} Draw it with a solid line, and use --wall centre if it is "
                    "the pitch curve."
                )
            answers = {loop.layer: self._if_wanted(loop) for loop in cams}
            return self.request.question(doubt, "layer", answers).refusal()
        where = f" on layer {quoted(self.layer)}" if self.layer else ""
        open_curves = [chain for chain in self.chains if len(chain.points) > 8]
        if self.sketch.own == "outline":
            cause = "It is cadgen's outline of what is cut through, which has no groove. Use the profile DXF."
        elif open_curves:
            longest = max(open_curves, key=lambda chain: chain.length)
            ends = longest.points[[0, -1]]
            if untrimmed := self._untrimmed(longest, *ends):
                return untrimmed
            places = " to ".join(map(self.sketch.place, ends))
            cause = f"Its longest open curve runs from {places}. Trim and join the curves into one outline."
        elif len(self.chains) > _MAX_WALLS:
            cause = (
                f"{len(self.chains)} of its lines do not join. Make their ends meet within "
                f"{format_length(JOINED)}."
            )
        else:
            cause = "Frames, and circles about the axis, are no cam. Draw the wall as one closed outline."
        return InputError(f"{self.request.path}: no outline of a cam{where} goes round the axis. {cause}")
