"""Defines the followers of a disk, which say where the roller is in the machine's frame as it travels.

Travel is measured along the roller's own path, in mm, and grows with the radius. Each follower
is mounted so that its roller lies on +X at the radius `home`, and is then turned about the axis by `mount`.
A flat face's radius is its distance from the axis, and its position is where it touches in a dwell.

All followers have the same members. `travel` and `radius` convert between the two measures, within
`travel_range` and `radius_range`. `position` is a point as a complex number, `direction` is the unit vector
of growing travel, and `curvature` is that of the path in 1/mm, positive if it turns counter-clockwise.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadgen.cam.schema.follower import FollowerSpec
from cadgen.geometry.arcs import Array


@dataclass(frozen=True)
class Slider:
    """Slides along a line that passes `offset` from the axis, on the +Y side if positive."""

    home: float
    offset: float = 0.0
    flat: bool = False
    mount: float = 0.0

    curvature = 0.0

    @property
    def radius_range(self) -> tuple[float, float]:
        return abs(self.offset), math.inf

    @property
    def travel_range(self) -> tuple[float, float]:
        return 0.0, math.inf

    @cached_property
    def _along(self) -> complex:
        """Returns the unit vector along which the follower slides."""
        return complex(self.travel(self.home), -self.offset) / self.home * cmath.rect(1, self.mount)

    def travel(self, radius: Array) -> Array:
        return (radius**2 - self.offset**2) ** 0.5 if self.offset else radius

    def radius(self, travel: Array) -> Array:
        return np.hypot(travel, self.offset)

    def position(self, travel: Array) -> Array:
        return (travel + 1j * self.offset) * self._along

    def direction(self, travel: Array) -> Array:
        return self._along + 0 * travel

    def face_rates(self, travel: Array) -> tuple[Array, Array]:
        """Returns the first two derivatives of a flat face's radius, by the travel."""
        return 1.0, 0.0


@dataclass(frozen=True)
class Rocker:
    """Swings on an `arm` about a point `pivot` from the axis: on the +Y side if `side` is 1, else -1."""

    home: float
    pivot: float
    arm: float
    side: int = 1
    mount: float = 0.0

    flat = False

    @property
    def curvature(self) -> float:
        return self.side / self.arm

    @property
    def radius_range(self) -> tuple[float, float]:
        return abs(self.pivot - self.arm), self.pivot + self.arm

    @property
    def travel_range(self) -> tuple[float, float]:
        return 0.0, math.pi * self.arm

    @cached_property
    def pivot_point(self) -> complex:
        """Returns the pivot in the machine's frame."""
        cosine = (self.home**2 + self.pivot**2 - self.arm**2) / (2 * self.home * self.pivot)
        return cmath.rect(self.pivot, self.side * math.acos(cosine) + self.mount)

    def travel(self, radius: Array) -> Array:
        cosine = (self.pivot**2 + self.arm**2 - radius**2) / (2 * self.pivot * self.arm)
        return self.arm * np.arccos(np.clip(cosine, -1, 1))

    def radius(self, travel: Array) -> Array:
        return np.abs(self.pivot - self.arm * np.exp(1j * travel / self.arm))

    def position(self, travel: Array) -> Array:
        return self.pivot_point * (1 - self.arm / self.pivot * np.exp(1j * self.curvature * travel))

    def direction(self, travel: Array) -> Array:
        return -1j * self.side * self.pivot_point / self.pivot * np.exp(1j * self.curvature * travel)


@dataclass(frozen=True)
class FlatRocker:
    """Swings a flat face about a point `pivot` from the axis.

    The face passes that point at `offset`, on the cam's side if positive. Its travel is `arm` times its angle
    to the line from the pivot to the axis.
    """

    home: float
    pivot: float
    arm: float
    side: int = 1
    offset: float = 0.0
    mount: float = 0.0

    flat = True

    @property
    def curvature(self) -> float:
        return self.side / self.arm

    @property
    def radius_range(self) -> tuple[float, float]:
        return max(-self.pivot - self.offset, 0), self.pivot - self.offset

    @property
    def travel_range(self) -> tuple[float, float]:
        return float(self.travel(self.radius_range[0])), math.pi / 2 * self.arm

    @cached_property
    def pivot_point(self) -> complex:
        """Returns the pivot in the machine's frame."""
        return cmath.rect(
            self.pivot, self.side * (math.pi / 2 - self.travel(self.home) / self.arm) + self.mount
        )

    def travel(self, radius: Array) -> Array:
        return self.arm * np.arcsin(np.clip((radius + self.offset) / self.pivot, -1, 1))

    def radius(self, travel: Array) -> Array:
        return self.pivot * np.sin(travel / self.arm) - self.offset

    def position(self, travel: Array) -> Array:
        return self.radius(travel) * self.direction(travel)

    def direction(self, travel: Array) -> Array:
        """Returns the face's outward normal."""
        return -1j * self.side * self.pivot_point / self.pivot * np.exp(1j * self.curvature * travel)

    def face_rates(self, travel: Array) -> tuple[Array, Array]:
        """Returns the first two derivatives of the face's radius, by the travel."""
        angle = travel / self.arm
        return self.pivot / self.arm * np.cos(angle), -self.pivot / self.arm**2 * np.sin(angle)


Swinging = Rocker | FlatRocker
Follower = Slider | Swinging


def mounted(spec: FollowerSpec, home: float) -> Follower:
    """Returns the follower that a design describes, with its roller on +X at the radius `home`."""
    side = 1 if spec.side == "ccw" else -1
    if spec.kind == "rocker":
        return Rocker(home, spec.pivot, spec.arm, side)
    if spec.kind == "flat-rocker":
        return FlatRocker(home, spec.pivot, spec.arm, side, spec.offset)
    return Slider(home, spec.offset, spec.kind == "flat")
