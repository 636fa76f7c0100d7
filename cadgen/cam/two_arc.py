"""One step along two tangent arcs of equal radius r.

O is the disk axis. The lower arc's centre A lies at OA = R + r, the upper arc's centre B at
OB = R + lift - r, and the arcs touch at C, the middle of AB. R is always the step's lower radius:
a fall is the mirror image of a rise.
"""

import cmath
import math
from dataclasses import dataclass


def motion_angle(radius: float, lift: float, r: float) -> float:
    """The cosine rule in triangle OAB, in the half-angle form that stays exact for tiny lifts."""
    return 2 * math.asin(math.sqrt(lift * (4 * r - lift) / (4 * (radius + r) * (radius + lift - r))))


def start_radius(angle: float, lift: float, r: float) -> float:
    """The lower radius at which the move takes `angle`: the exact root of the cosine rule."""
    product = lift * (4 * r - lift) / (4 * math.sin(angle / 2) ** 2)  # OA · OB
    return math.sqrt((r - lift / 2) ** 2 + product) - lift / 2


def lift_for_pressure_angle(pressure: float, r: float, radius: float) -> float:
    """The exact lift at which the pressure angle at C is `pressure`, from the lower radius."""
    near = r * math.cos(pressure)
    oc = math.sqrt(near**2 + radius**2 + 2 * radius * r) - near
    return math.sqrt(oc**2 + r**2 - 2 * oc * near) + r - radius


@dataclass(frozen=True)
class TwoArc:
    """A rise that starts on the +X axis and runs counter-clockwise."""

    radius: float
    lift: float
    r: float

    @property
    def possible(self) -> bool:
        """At a lift of 2r the profile at C runs along a ray, and beyond it overhangs."""
        return self.lift < 2 * self.r and self.r <= self.radius

    @property
    def angle(self) -> float:
        return motion_angle(self.radius, self.lift, self.r)

    @property
    def a(self) -> complex:
        return complex(self.radius + self.r)

    @property
    def b(self) -> complex:
        return cmath.rect(self.radius + self.lift - self.r, self.angle)

    @property
    def c(self) -> complex:
        return (self.a + self.b) / 2

    @property
    def angle_oab(self) -> float:
        return -cmath.phase(self.a - self.b)

    @property
    def phi1(self) -> float:
        """The part of the motion angle spent on the lower arc."""
        return cmath.phase(self.c)

    @property
    def pressure_angle(self) -> float:
        """At C, the steepest point, for a follower that slides along a ray."""
        return self.angle_oab + self.phi1
