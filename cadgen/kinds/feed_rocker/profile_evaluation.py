"""Evaluates one profile: its values by the paper's method, and the edge that a real roller needs."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cadgen.core.notation import format_bare_length, format_length
from cadgen.geometry.arcs import Array, cross, dot
from cadgen.kinds.feed_rocker.profiles import Profile
from cadgen.kinds.feed_rocker.schema import FeedRockerDesign

_MAX_UNDERCUT = 0.01
"""The roller may miss the end of a profile by this much, in mm, where the curvature is too high for it."""
_MIN_EDGE_ADVANCE = 0.2
"""The edge ends where it advances by less than this fraction of the pitch curve. At 0 it has a cusp, which
no tangent arcs can follow.
"""
_MIN_RUN_ON_SINE = 0.05
"""This is the sine of the minimum angle, about 3°, between the straight end of the edge and the roller's
line. The run-on that feeds the whole stitch grows without limit as that angle nears 0.
"""


@dataclass(frozen=True)
class Candidate:
    """Holds one of the four profiles, applied to a design. Points are in the rocker's frame, in mm."""

    design: FeedRockerDesign
    profile: Profile

    @property
    def epsilon(self) -> Array:
        """Returns the roll's angular acceleration ε at `profile.angles`, per rad² of the main shaft."""
        motion = self.profile(self.profile.angles)
        return motion.acceleration / (self.design.feed.distance + motion.x)

    @property
    def has_inflection(self) -> bool:
        """Tells whether the profile passes its steepest point, and then curves the other way."""
        return self.profile.name == "sine" and self.profile.stroke > self.profile.in_cloth

    @cached_property
    def end_angle(self) -> float:
        """Returns the main shaft's angle at which the edge ends: where it would begin to fold, or else π."""
        angles = self.profile.angles
        if not self.has_inflection:
            return math.pi
        edge, centre = np.diff(self.edge(angles)[0]), np.diff(self.pitch_curve(angles))
        folding = np.flatnonzero(dot(edge, centre) < _MIN_EDGE_ADVANCE * np.abs(centre) ** 2)
        return float(angles[folding[0]]) if len(folding) else math.pi

    @cached_property
    def run_on(self) -> float:
        """Returns how far the roller must go straight on past the edge's end to feed the whole stitch.

        The method takes the tangent of the swing for the swing, so the profile itself ends a little short.
        The result is infinite if no distance is enough.
        """
        turn = cmath.rect(1, self.design.feed.stitch / self.design.feed.roll_radius)
        end, tangent = self.pitch_curve(self.end_angle) / turn, self.edge(self.end_angle)[1] / turn
        return float(-end.imag / tangent.imag) if tangent.imag > _MIN_RUN_ON_SINE else math.inf

    @property
    def full_stroke(self) -> float:
        """Returns the roller's working stroke that feeds the whole stitch."""
        if self.run_on == math.inf:
            return math.inf
        return (
            float(abs(self.pitch_curve(self.end_angle) + self.run_on * self.edge(self.end_angle)[1]))
            - self.design.feed.distance
        )

    @property
    def fault(self) -> str:
        """Returns why the profile is not admissible, or an empty string if it is admissible."""
        profile, limits = self.profile, self.design.limits
        if profile.stroke > limits.stroke + 1e-6:
            return (
                f"its stroke of {format_length(profile.stroke)} is over limits.stroke = "
                f"{format_bare_length(limits.stroke)}"
            )
        missed = cross(
            self.pitch_curve(math.pi) - self.pitch_curve(self.end_angle), self.edge(self.end_angle)[1]
        )
        if missed > _MAX_UNDERCUT:
            return (
                "its stroke is longer than feed.needle_in_cloth, so its end curves back and is undercut by "
                f"{format_length(missed)}"
            )
        if self.run_on == math.inf:
            return "its end runs along the roller's line, so no stroke feeds the whole stitch"
        return ""

    def pitch_curve(self, phi: Array) -> Array:
        """Returns points of the path of the roller's centre, the paper's "theoretical profile"."""
        motion = self.profile(phi)
        return self.design.feed.distance + motion.x + 1j * motion.y

    def values(self) -> dict[str, Any]:
        """Returns the profile's values for NAME.json."""
        profile, feed = self.profile, self.design.feed
        first, end = profile(profile.start), complex(feed.distance + profile.stroke, profile.rise)
        return {
            "name": profile.name,
            "a": profile.stroke,
            "e": profile.eccentricity,
            "start_angle": math.degrees(profile.start),
            "rise": profile.rise,
            "velocity_jump": float(first.velocity),
            "acceleration_jump": float(first.acceleration),
            "end_acceleration": float(self.epsilon[-1]),
            "largest_acceleration": float(np.abs(self.epsilon).max()),
            "pressure_angle": math.degrees(math.atan(profile(profile.angles).slope.max())),
            "exact_stroke": abs(end) - feed.distance,
            "exact_roll_radius": feed.stitch / cmath.phase(end),
            "least_roll_radius": min_roll_radius(self.design, profile.name),
            "admissible": not self.fault and feed.roll_radius <= self.design.limits.roll_radius,
        }

    def edge(self, phi: Array) -> tuple[Array, Array]:
        """Returns points and unit tangents of the working edge, one roller radius below the pitch curve."""
        tangent = np.exp(1j * np.arctan(self.profile(phi).slope))
        return self.pitch_curve(phi) - 1j * tangent * self.design.rocker.roller / 2, tangent


def max_slope(design: FeedRockerDesign) -> float:
    """Returns the tangent of the allowed pressure angle."""
    return math.tan(math.radians(design.limits.pressure_angle))


def min_roll_radius(design: FeedRockerDesign, name: str) -> float:
    """Returns the roll radius at which a profile needs the maximum stroke that it may have."""
    feed = design.feed
    stroke = min(design.limits.stroke, feed.needle_in_cloth if name == "sine" else math.inf)
    return (
        feed.stitch
        * (stroke + feed.distance)
        / Profile(name, stroke, feed.needle_in_cloth, max_slope(design)).rise
    )


def roll_radius(design: FeedRockerDesign, stroke: Array, rise: Array) -> Array:
    """Returns the roll radius at which a stroke and a rise feed one stitch, with no small-angle error."""
    return design.feed.stitch / np.arctan(rise / (design.feed.distance + stroke))
