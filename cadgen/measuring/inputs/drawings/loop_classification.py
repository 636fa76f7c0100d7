"""Sorts the loops of a drawing or a scan into those that may be a wall and those that may be a bore."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cadgen.core.errors import InputError, suggest
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import cross
from cadgen.measuring.inputs.drawings.drawn_curves import (
    OWN_LAYERS,
    PITCH_LAYER,
    DrawingFile,
    DrawnCurve,
    OutlineRequest,
    signed_area,
)
from cadgen.measuring.inputs.drawings.loop_joining import JOIN_TOLERANCE
from cadgen.measuring.inputs.drawings.shape_recognition import DrawnHole, as_hole, is_circle_about, is_frame
from cadgen.measuring.statistics import fit_circle

ROUNDNESS_TOLERANCE = 0.02
"""A loop whose radius varies less than this, in mm, is a circle and no cam."""
NEARLY_ON = 0.02
"""An end within this part of an outline's size from it may have been meant to lie on it."""
_MIN_FILL = 0.95
"""A circle that is drawn with 12 chords or more fills this part of the true one."""
_MAX_WALLS, _MAX_HOLES = 60, 300
"""Only so many of the largest loops are looked at. The rest are lettering and the like."""


@dataclass(frozen=True)
class ClassifiedLoops:
    """`loops` run from the largest down, and `chains` do not close. `size` is the mm of the file's unit."""

    request: OutlineRequest
    file: DrawingFile
    loops: Sequence[DrawnCurve]
    chains: Sequence[DrawnCurve]
    mm_per_unit: float

    @cached_property
    def layer(self) -> str | None:
        """Gives the layer of the wall, if the user names it or the file has cadgen's names."""
        layers, named = sorted({curve.layer for curve in self.file.curves}), self.request.options.layer
        if named is None:
            own = OWN_LAYERS.get(self.request.wall)
            shown = {loop.layer for loop in self.loops if not loop.hidden}
            return own if own in shown and "WALL_INNER" in shown else None
        matches = (
            [named] if named in layers else [name for name in layers if name.casefold() == named.casefold()]
        )
        if not matches:
            known = [quoted(name)[1:-1] for name in layers[:40] if name]
            advice = suggest(named, known) if known else "It has no layers, so leave out --layer."
            raise InputError(f"{self.request.path}: nothing is drawn on a layer {quoted(named)}. {advice}")
        return matches[0]

    def is_shown(self, curve: DrawnCurve) -> bool:
        """Says whether a curve may be an edge of the part, or else the pitch curve if that is wanted."""
        if self.request.wall == "centre" and not curve.hidden and PITCH_LAYER.search(curve.layer):
            return True
        return not curve.exclusion

    @cached_property
    def holes(self) -> list[DrawnHole]:
        if self.file.own_output == "profile":
            return []
        loops = [
            loop for loop in self.loops if not loop.exclusion or (loop.layer == self.layer and loop.hidden)
        ]
        holes = (hole for hole in map(as_hole, loops[:_MAX_HOLES]) if hole)
        return [hole for hole in holes if not self._is_a_wall(hole)]

    def _is_a_wall(self, hole: DrawnHole) -> bool:
        """A large wall with small lifts is nearly a circle, but less true than a bore."""
        is_large = hole.diameter * self.mm_per_unit > 2 * self.request.body.bore
        return is_large and hole.scatter > ROUNDNESS_TOLERANCE / self.mm_per_unit + hole.loop.rounding

    def is_round(self, loop: DrawnCurve) -> bool:
        return is_circle_about(loop, fit_circle(loop.points)[0], ROUNDNESS_TOLERANCE / self.mm_per_unit)

    def is_circle(self, loop: DrawnCurve) -> bool:
        """Says whether a loop is round and no polygon, since a rectangle's corners lie on a circle too."""
        return self.is_round(loop) and loop.area > _MIN_FILL * math.pi * fit_circle(loop.points)[1] ** 2

    def outlines(self, loops: Sequence[DrawnCurve]) -> list[DrawnCurve]:
        """Leaves out frames, and bores that have a keyway or flats."""
        outlines = [loop for loop in loops[:_MAX_HOLES] if not is_frame(loop)]

        def is_a_bore(hole: DrawnHole) -> bool:
            larger = (loop for loop in outlines[:_MAX_WALLS] if loop.area > 4 * hole.loop.area)
            has_flats = not hole.is_round and any(loop.contains(hole.loop) for loop in larger)
            return (bool(hole.keyways) or has_flats) and not self._holds_a_hole(hole.loop)

        bores = {hole.loop for hole in self.holes if is_a_bore(hole)}
        return [loop for loop in outlines if loop not in bores][:_MAX_WALLS]

    @cached_property
    def shown(self) -> list[DrawnCurve]:
        return self.outlines([loop for loop in self.loops if self.is_shown(loop)])

    @cached_property
    def eligible(self) -> list[DrawnCurve]:
        """Gives the outlines that `--layer` allows. It brings back a layer that was set aside."""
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
        """Gives the outlines without the circles round a cam, which are its stock or a disk's rim."""
        shaped = [loop for loop in self.eligible if not self.is_round(loop)]

        def is_stock(circle: DrawnCurve) -> bool:
            inside = [loop for loop in shaped if circle.contains(loop)]
            return any(map(self._holds_a_hole, inside)) or (bool(inside) and not self._holds_a_hole(circle))

        return [loop for loop in self.eligible if loop in shaped or not is_stock(loop)]

    def describe(self, loop: DrawnCurve) -> str:
        layer = f" on layer {quoted(loop.layer)}" if loop.layer else ""
        return f"one {format_length(loop.extent * self.mm_per_unit, 1)} across{layer}"

    def _untrimmed_circle_error(self, curve: DrawnCurve, start: complex, end: complex) -> InputError | None:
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
                and not is_circle_about(curve, centre, ROUNDNESS_TOLERANCE / self.mm_per_unit)
            ):
                return InputError(
                    f"{self.request.path}: an open curve ends at {self.file.format_point(start)} and "
                    f"{self.file.format_point(end)}, on a whole circle "
                    f"{format_length(2 * radius * self.mm_per_unit, 1)} across. Trim the circle at those "
                    "points, so that the rest of it joins the curve in one outline."
                )
        return None

    def gap_error(self, loop: DrawnCurve) -> InputError:
        start, end = max(loop.gaps, key=lambda gap: abs(gap[1] - gap[0]))
        if untrimmed := self._untrimmed_circle_error(loop, start, end):
            return untrimmed
        middle = complex(loop.coarse.mean())
        overlaps = cross(start - middle, end - middle) * signed_area(loop.points) < 0
        others = f", and is open in {len(loop.gaps)} places in all" if len(loop.gaps) > 1 else ""
        return InputError(
            f"{self.request.path}: the outline has {'an overlap' if overlaps else 'a gap'} of "
            f"{format_length(abs(end - start) * self.mm_per_unit)} between {self.file.format_point(start)} "
            f"and {self.file.format_point(end)}{others}. Make its ends meet, or delete it if it is not the "
            "cam."
        )

    def _layer_answer(self, loop: DrawnCurve) -> str:
        """Gives the words after a loop's `--layer`, with the other flag that a pitch curve needs."""
        if self.request.wall == "centre":
            return "if that is the pitch curve"
        if PITCH_LAYER.search(loop.layer):
            return "--wall centre if that is the pitch curve, or without --wall centre if it is the wall"
        return "if that is the wall, and add --wall centre if it is the pitch curve"

    def no_outline_error(self) -> InputError:
        """Names the likeliest reason why no wall was found."""
        excluded = self.outlines([loop for loop in self.loops if loop.exclusion])
        cams = [loop for loop in excluded if not self.is_round(loop)][:3]
        if cams and self.layer is None:
            listed = "; ".join(f"{self.describe(loop)} is {loop.exclusion}" for loop in cams)
            problem = f"it shows no outline of a cam, but {listed}."
            if not all(loop.layer for loop in cams):
                return InputError(
                    f"{self.request.path}: {problem} Draw it with a solid line, and use --wall centre if it "
                    "is the pitch curve."
                )
            answers = {loop.layer: self._layer_answer(loop) for loop in cams}
            return self.request.question(problem, "layer", answers).refusal()
        where = f" on layer {quoted(self.layer)}" if self.layer else ""
        open_curves = [chain for chain in self.chains if len(chain.points) > 8]
        if self.file.own_output == "outline":
            cause = "It is cadgen's outline of what is cut through, which has no groove. Use the profile DXF."
        elif open_curves:
            longest = max(open_curves, key=lambda chain: chain.length)
            ends = longest.points[[0, -1]]
            if untrimmed := self._untrimmed_circle_error(longest, *ends):
                return untrimmed
            places = " to ".join(map(self.file.format_point, ends))
            cause = f"Its longest open curve runs from {places}. Trim and join the curves into one outline."
        elif len(self.chains) > _MAX_WALLS:
            cause = (
                f"{len(self.chains)} of its lines do not join. Make their ends meet within "
                f"{format_length(JOIN_TOLERANCE)}."
            )
        else:
            cause = "Frames, and circles about the axis, are no cam. Draw the wall as one closed outline."
        return InputError(f"{self.request.path}: no outline of a cam{where} goes round the axis. {cause}")
