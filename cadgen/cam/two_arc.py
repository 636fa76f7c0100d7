"""Constructs one step along two tangent arcs of equal radius r.

O is the disk axis. The lower arc's centre A lies at OA = R + r, the upper arc's centre B at
OB = R + lift - r, and the arcs touch at C, the middle of AB. R is always the step's lower radius:
a fall is the mirror image of a rise.
"""

import cmath
import math
from dataclasses import dataclass


def motion_angle(radius: float, lift: float, r: float) -> float:
    """Returns the angle AOB in radians.

    It uses the cosine rule in its half-angle form, which stays exact for tiny lifts.
    """
    return 2 * math.asin(math.sqrt(lift * (4 * r - lift) / (4 * (radius + r) * (radius + lift - r))))


def start_radius(angle: float, lift: float, r: float) -> float:
    """Returns the lower radius at which the move takes `angle`, as the exact root of the cosine rule."""
    product = lift * (4 * r - lift) / (4 * math.sin(angle / 2) ** 2)  # OA · OB
    return math.sqrt((r - lift / 2) ** 2 + product) - lift / 2


def lift_for_pressure_angle(pressure_angle: float, r: float, radius: float) -> float:
    """Returns the exact lift from the lower `radius` at which C has this pressure angle, in radians."""
    near = r * math.cos(pressure_angle)
    oc = math.sqrt(near**2 + radius**2 + 2 * radius * r) - near
    return math.sqrt(oc**2 + r**2 - 2 * oc * near) + r - radius


@dataclass(frozen=True)
class TwoArc:
    """Describes a rise that starts on +X and runs counter-clockwise. Lengths are mm, and angles radians."""

    radius: float
    lift: float
    r: float

    @property
    def possible(self) -> bool:
        """Tells whether the arcs exist. From a lift of 2r, the curve would overhang at C."""
        return self.lift < 2 * self.r and self.r <= self.radius

    @property
    def angle(self) -> float:
        """Returns the motion angle AOB."""
        return motion_angle(self.radius, self.lift, self.r)

    @property
    def a(self) -> complex:
        """Returns the centre of the lower arc."""
        return complex(self.radius + self.r)

    @property
    def b(self) -> complex:
        """Returns the centre of the upper arc."""
        return cmath.rect(self.radius + self.lift - self.r, self.angle)

    @property
    def c(self) -> complex:
        """Returns the point at which the arcs touch."""
        return (self.a + self.b) / 2

    @property
    def angle_oab(self) -> float:
        return -cmath.phase(self.a - self.b)

    @property
    def phi1(self) -> float:
        """Returns the part of the motion angle spent on the lower arc."""
        return cmath.phase(self.c)

    @property
    def pressure_angle(self) -> float:
        """Returns the pressure angle of a radial follower at C, which is the steepest point."""
        return self.angle_oab + self.phi1
