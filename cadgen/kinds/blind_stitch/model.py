"""Holds a solved blind-stitch machine, and gives its values as data and as tables."""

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
"""The paper uses these letters for the tools' strokes."""


NEGLIGIBLE_TRAVEL = 0.01
"""A travel below this fraction of a tool's stroke counts as none. Scaling it up would give a stroke over a
hundred times the travel that is needed.
"""


@dataclass(frozen=True)
class ToolStroke:
    """Scales one tool of the reference machine to its minimum stroke. Lengths are in mm."""

    tool: str
    needed: float
    """The tool needs this travel between its two events."""
    available: float
    """The reference has this travel, which is scaled to `needed`."""
    reference: float
    """This is the reference's whole stroke."""
    forward: float
    """The reference travels this far between the events. It is negative if it moves against its work."""
    best_peak: float
    """A harmonic motion with its peak at this angle, in degrees, would have the maximum forward travel."""
    lower_bound: float = 0.0
    """The stroke is never less than this, whatever the scaling gives."""

    @property
    def minimum(self) -> float:
        """Returns the minimum stroke with which the tool does its work."""
        return max(self.reference * self.needed / self.available, self.lower_bound)

    @property
    def k(self) -> float:
        """Returns the paper's ratio K of the minimum stroke to the reference's stroke."""
        return self.minimum / self.reference


class Grip(NamedTuple):
    """Describes what the dog does to the cloth at its minimum stroke. The field names are JSON keys.

    Attributes:
        enters: The main shaft's angle at which the dog enters the cloth, in degrees.
        leaves: The angle at which it leaves the cloth.
        feed: The dog's whole advance while it is in the cloth, in mm.
        before: How far it moves the cloth before the needle is out.
        after: How far it moves the cloth after the needle is in again.
    """

    enters: float
    leaves: float
    feed: float
    before: float
    after: float


@dataclass(frozen=True, kw_only=True)
class BlindStitch(Solution):
    """Holds a solved blind-stitch machine. `events` are angles of the main shaft, in degrees."""

    design: BlindStitchDesign
    motions: Mapping[str, ToolMotion]
    events: Mapping[str, float]
    strokes: Sequence[ToolStroke]

    def stroke(self, tool: str) -> ToolStroke:
        return next(stroke for stroke in self.strokes if stroke.tool == tool)

    def dog_depth(self, angle: Array) -> Array:
        """Returns the dog's depth in the cloth, in mm. It is negative while the dog is out."""
        lift = self.motions["feed_lift"]
        return self.design.feed.depth - lift.stroke + lift(angle)

    @property
    def feed_angles(self) -> Array:
        """Returns closely spaced angles from the start of the feed to its end."""
        return self.events["feed_start"] + np.linspace(0, self.design.feed.angle, 901)

    @cached_property
    def grip(self) -> Grip | None:
        """Returns what the dog does to the cloth, or None if it never leaves the cloth."""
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
        """Returns the total angles of the needle and the former, in degrees: minimum stroke over radius."""
        sizes = self.design.sizes
        radii = {"needle": sizes.needle_radius, "former": sizes.former_radius}
        return {
            tool: radius and math.degrees(self.stroke(tool).minimum / radius)
            for tool, radius in radii.items()
        }

    def curves(self, angle: Array) -> dict[str, Array]:
        """Returns each tool's position at `angle`, scaled to its minimum stroke."""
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
                ["dog leaves the cloth", f"{grip.leaves:.1f}°"],
            ]
            results.append(
                [
                    "feed with the needle in the cloth",
                    f"{format_fixed_length(grip.before)} + {format_fixed_length(grip.after)} {unit_name()}",
                ]
            )
        header = ["tool", "travel needed", "reference travel", "reference stroke", "K", "minimum stroke"]
        return [
            Table("Minimum strokes", header, strokes),
            Table("At the minimum strokes", ["", "value"], results),
            Table("Events", ["", "main shaft"], events),
        ]
