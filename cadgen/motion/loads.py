"""Works out a follower's loads at a steady speed. The follower is rigid, and there is no friction."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from cadgen.core.notation import format_number
from cadgen.core.table import Table
from cadgen.geometry.arcs import Array
from cadgen.motion.samples import MotionSamples, Order, peak, rate_units
from cadgen.motion.track import TrackMotion

_NO_ACCELERATION = 1e-9
"""A smaller acceleration, in mm per radian², is only rounding."""


@dataclass(frozen=True)
class FollowerLoads(ABC):
    """Holds the loads of one track. Units are m, s, N and MPa, and each array goes with `trace`.

    A cam inherits from this, and gives the two loads that depend on its shape: `contact_force` and `stress`.

    Attributes:
        track: The track's motion and its keys.
        trace: The samples at which the loads are worked out.
        rpm: The cam's speed.
        stress_limit: The contact stress that is allowed.
        paired: Says that the track is one of a conjugate pair, in which each takes the push that the other
            cannot.
        lead: The loads of the first track, if this is the second of such a pair.
    """

    track: TrackMotion
    trace: MotionSamples
    rpm: float
    stress_limit: float
    paired: bool = field(default=False, kw_only=True)
    lead: "FollowerLoads | None" = field(default=None, kw_only=True)

    @property
    @abstractmethod
    def contact_force(self) -> Array:
        """Returns the force along the contact normal, with the sign of `own_push`."""

    @property
    @abstractmethod
    def stress(self) -> Array | None:
        """Returns the Hertz stress, or None if it is not finite."""

    def rate(self, order: Order) -> Array:
        """Returns the velocity, the acceleration or the jerk, by time."""
        return self.trace.rate(order) * rate_units(order, self.rpm)[0]

    @cached_property
    def _holding_force(self) -> Array:
        """Returns the force of the spring and the steady load, which act against the travel."""
        spec, lowest = self.track.spec, self.track.trace.travel.min()
        return spec.spring.preload + spec.spring.rate * (self.trace.travel - lowest) + spec.force

    @cached_property
    def push(self) -> Array:
        """Returns the force that the cam must exert along the follower's path.

        A negative push needs the other wall of a groove.
        """
        if self.lead:
            return -self.lead.push
        return self._holding_force + (self.track.spec.mass or 0) * self.rate(2)

    @property
    def own_push(self) -> Array:
        """Returns the part of the push that this track exerts. One of a pair leaves the rest to the other."""
        return np.maximum(self.push, 0) if self.paired else self.push

    @property
    def torque(self) -> Array:
        """Returns the torque that drives the cam in N·m, by virtual work."""
        return self.own_push * self.trace.velocity / 1000

    @property
    def separation_speed(self) -> float | None:
        """Returns the rpm from which the follower leaves the wall that lifts it, or None if it never does."""
        if self.paired:
            return None
        if self._holding_force.min() < 0 or any(corner.convex for corner in self.track.corners):
            return 0.0
        slowing, mass = self.trace.acceleration < -_NO_ACCELERATION, self.track.spec.mass
        if not slowing.any() or not mass:
            return None
        squared_speeds = 1000 * self._holding_force[slowing] / (mass * -self.trace.acceleration[slowing])
        return math.sqrt(squared_speeds.min()) * 30 / math.pi

    def data(self) -> dict[str, Any]:
        """Returns the peaks as the JSON holds them. An unbounded one is None."""
        data: dict[str, Any] = {
            "speed": self.rpm,
            "velocity": peak(self.rate(1)),
            "acceleration": peak(self.rate(2)),
            "jerk": None if self.trace.acceleration_jumps else peak(self.rate(3)),
        }
        if self.track.spec.mass:
            data |= {"contact_force": peak(self.contact_force), "torque": peak(self.torque)}
            data["contact_stress"] = None if self.stress is None else peak(self.stress)
            data["stress_limit"] = float(self.stress_limit)
            data["separation_speed"] = self.separation_speed
        if self.track.corners:
            # A jump in velocity is a blow, in which a rigid follower has no finite load.
            unbounded = ("acceleration", "jerk", "contact_force", "torque", "contact_stress")
            data |= {key: None for key in unbounded if key in data}
        return data

    def table(self, lifting_wall: str) -> Table:
        """Returns the peaks as a table. `lifting_wall` names the wall that the follower may leave."""
        # Each row has its label, and the word that stands in place of a missing number.
        labels = {
            "velocity": ("velocity, m/s", ""),
            "acceleration": ("acceleration, m/s²", "unbounded"),
            "jerk": ("jerk, m/s³", "unbounded"),
            "contact_force": ("contact force, N", "unbounded"),
            "contact_stress": ("contact stress, MPa", "not finite"),
            "stress_limit": ("its limit, MPa", ""),
            "torque": ("drive torque, N·m", "unbounded"),
            "separation_speed": (f"leaves {lifting_wall} from, rpm", "never"),
        }
        data = self.data()
        rows = [
            [label, missing if data[key] is None else format_number(data[key], 1 if data[key] >= 100 else 3)]
            for key, (label, missing) in labels.items()
            if key in data
        ]
        return Table(f'Track "{self.track.name}" at {format_number(self.rpm)} rpm', ["", "peak"], rows)
