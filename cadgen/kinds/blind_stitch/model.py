"""A solved blind-stitch machine, and its values as data and as tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cadgen.core.notation import format_fixed, format_fixed_length, format_length
from cadgen.core.table import Table
from cadgen.core.units import unit_name
from cadgen.design.solution import Solution
from cadgen.geometry.arcs import Array
from cadgen.kinds.blind_stitch.motion import ToolMotion
from cadgen.kinds.blind_stitch.schema import BlindStitchDesign

ANGLES = np.linspace(0, 360, 361)
SYMBOLS = {
    "needle": "S",
    "former": "V",
    "spreader_across": "L",
    "spreader_along": "Y",
    "feed": "T",
    "spreader_lift": "Z",
}


@dataclass(frozen=True)
class ToolStroke:
    tool: str
    needed: float
    """The travel that the sizes call for, between the tool's two events."""
    available: float
    """The reference's travel by which the stroke is scaled."""
    reference: float
    forward: float
    """The reference's travel between the events, the way that the work needs; negative if against it."""
    best_peak: float
    """Where a harmonic motion would have its peak, to have the most of that."""
    lower_bound: float = 0.0

    @property
    def minimum(self) -> float:
        return max(self.reference * self.needed / self.available, self.lower_bound)

    @property
    def k(self) -> float:
        return self.minimum / self.reference


class Grip(NamedTuple):
    """What the dog does to the cloth at its least stroke, from going in until it comes out."""

    enters: float
    leaves: float
    feed: float
    before: float
    after: float
    """The cloth's path while the needle is still in it, and when it is in again."""


@dataclass(frozen=True, kw_only=True)
class BlindStitch(Solution):
    design: BlindStitchDesign
    motions: Mapping[str, ToolMotion]
    events: Mapping[str, float]
    strokes: Sequence[ToolStroke]

    def stroke(self, tool: str) -> ToolStroke:
        return next(stroke for stroke in self.strokes if stroke.tool == tool)

    def dog_depth(self, angle: Array) -> Array:
        lift = self.motions["feed_lift"]
        return self.design.feed.depth - lift.stroke + lift(angle)

    @property
    def feed_angles(self) -> Array:
        """Angles all through the feed."""
        return self.events["feed_start"] + np.linspace(0, self.design.feed.angle, 901)

    @cached_property
    def grip(self) -> Grip | None:
        """None if the dog never leaves the cloth."""
        start, end = self.feed_angles[[0, -1]]
        angles = (start + end) / 2 + np.linspace(-180, 180, 36_001)
        middles = (angles[1:] + angles[:-1]) / 2
        inside = self.dog_depth(middles) > 0
        if inside.all():
            return None
        moves = np.diff(self.stroke("feed").k * self.motions["feed"](angles)) * inside
        first, last = middles[inside][[0, -1]] % 360 if inside.any() else (0, 0)
        before, after = (float(np.abs(moves[part]).sum()) for part in (middles < start, middles > end))
        return Grip(round(float(first), 2), round(float(last), 2), float(moves.sum()), before, after)

    @property
    def swings(self) -> dict[str, float | None]:
        """The total angles of the two tools that swing, in degrees: each least stroke over its radius."""
        sizes = self.design.sizes
        radii = {"needle": sizes.needle_radius, "former": sizes.former_radius}
        return {
            tool: radius and math.degrees(self.stroke(tool).minimum / radius)
            for tool, radius in radii.items()
        }

    def curves(self, angle: Array) -> dict[str, Array]:
        """Each tool at its least stroke."""
        return {stroke.tool: stroke.k * self.motions[stroke.tool](angle) for stroke in self.strokes}

    def data(self) -> dict[str, Any]:
        depths = self.dog_depth(self.feed_angles)
        return {
            "strokes": [
                {
                    "tool": stroke.tool,
                    "needed": stroke.needed,
                    "has": stroke.available,
                    "reference": stroke.reference,
                    "k": stroke.k,
                    "least": stroke.minimum,
                    "symbol": SYMBOLS[stroke.tool],
                }
                for stroke in self.strokes
            ],
            "swings": self.swings,
            "events": dict(self.events),
            "dog_depth": {"least": float(depths.min()), "greatest": float(depths.max())},
            "real_feed": self.grip.feed if self.grip else 0.0,
            "dog_in_cloth": self.grip and self.grip._asdict(),
        }

    def tables(self) -> list[Table]:
        strokes = [
            [
                f"{s.tool.replace('_', ' ')} {SYMBOLS[s.tool]}",
                *map(format_fixed_length, (s.needed, s.available, s.reference)),
                format_fixed(s.k),
                format_fixed_length(s.minimum),
            ]
            for s in self.strokes
        ]
        events = [[name.replace("_", " "), f"{angle:.1f}°"] for name, angle in self.events.items()]
        results = [
            [f"the {tool}'s total angle", f"{swing:.2f}°"] for tool, swing in self.swings.items() if swing
        ]
        results.append(["real feed", format_length(self.grip.feed if self.grip else 0)])
        if grip := self.grip:
            events += [
                ["dog enters the cloth", f"{grip.enters:.1f}°"],
                ["dog leaves it", f"{grip.leaves:.1f}°"],
            ]
            results.append(
                [
                    "of it with the needle in",
                    f"{format_fixed_length(grip.before)} + {format_fixed_length(grip.after)} {unit_name()}",
                ]
            )
        header = ["tool", "travel needed", "reference has", "reference stroke", "K", "least stroke"]
        return [
            Table("Least strokes", header, strokes),
            Table("At the least strokes", ["", "value"], results),
            Table("Events", ["", "main shaft"], events),
        ]
