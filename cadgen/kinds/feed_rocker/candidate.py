"""One profile, as the method judges it and as a real roller meets it."""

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
"""By how much, in mm, the roller may miss a profile's end that bends too sharply for it."""


@dataclass(frozen=True)
class Candidate:
    design: FeedRockerDesign
    profile: Profile

    @property
    def epsilon(self) -> Array:
        """The roll's angular acceleration for each rad² of the main shaft, along `profile.angles`."""
        motion = self.profile(self.profile.angles)
        return motion.acceleration / (self.design.feed.distance + motion.x)

    @property
    def has_inflection(self) -> bool:
        return self.profile.name == "sine" and self.profile.stroke > self.profile.in_cloth

    @cached_property
    def end_angle(self) -> float:
        """The main shaft's angle at which the edge ends: where it would begin to fold, or else 180°."""
        angles = self.profile.angles
        if not self.has_inflection:
            return math.pi
        edge, centre = np.diff(self.edge(angles)[0]), np.diff(self.pitch_curve(angles))
        folding = np.flatnonzero(dot(edge, centre) < 0.2 * np.abs(centre) ** 2)
        return float(angles[folding[0]]) if len(folding) else math.pi

    @cached_property
    def run_on(self) -> float:
        """How far the roller must go on straight from there to feed the whole stitch; inf if it never does.

        The method takes the swing's tangent for the swing, so the profile itself ends a little short.
        """
        turn = cmath.rect(1, self.design.feed.stitch / self.design.feed.roll_radius)
        end, tangent = self.pitch_curve(self.end_angle) / turn, self.edge(self.end_angle)[1] / turn
        return float(-end.imag / tangent.imag) if tangent.imag > 0.05 else math.inf

    @property
    def full_stroke(self) -> float:
        """The roller's working stroke that feeds the whole stitch."""
        if self.run_on == math.inf:
            return math.inf
        return (
            float(abs(self.pitch_curve(self.end_angle) + self.run_on * self.edge(self.end_angle)[1]))
            - self.design.feed.distance
        )

    @property
    def fault(self) -> str:
        """Why it is not admissible, if it is not."""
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
                "with a stroke longer than needle_in_cloth it bends back, and is undercut by "
                f"{format_length(missed)}"
            )
        if self.run_on == math.inf:
            return "its end runs along the roller's line, so no stroke feeds the whole stitch"
        return ""

    def pitch_curve(self, phi: Array) -> Array:
        """The theoretical profile: the path of the roller's centre on the rocker."""
        motion = self.profile(phi)
        return self.design.feed.distance + motion.x + 1j * motion.y

    def values(self) -> dict[str, Any]:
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
        """The real profile, a roller's radius below the theoretical one, and its tangent."""
        tangent = np.exp(1j * np.arctan(self.profile(phi).slope))
        return self.pitch_curve(phi) - 1j * tangent * self.design.rocker.roller / 2, tangent


def max_slope(design: FeedRockerDesign) -> float:
    return math.tan(math.radians(design.limits.pressure_angle))


def min_roll_radius(design: FeedRockerDesign, name: str) -> float:
    """The roll radius at which a profile needs the longest stroke that it may have."""
    feed = design.feed
    stroke = min(design.limits.stroke, feed.needle_in_cloth if name == "sine" else math.inf)
    return (
        feed.stitch
        * (stroke + feed.distance)
        / Profile(name, stroke, feed.needle_in_cloth, max_slope(design)).rise
    )


def roll_radius(design: FeedRockerDesign, stroke: Array, rise: Array) -> Array:
    return design.feed.stitch / np.arctan(rise / (design.feed.distance + stroke))
