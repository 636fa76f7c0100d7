"""Defines the shapes that features subtract from the turned blank. Lengths are in mm, angles in radians."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from cadgen.cam.checks.thin_wall import WallSide
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.nearest import Region
from cadgen.geometry.shapes import rectangle
from cadgen.geometry.turned_profile import integrate

OVERSHOOT = 1.0
"""A cut runs this far past the metal, in mm, since a CAD kernel is unreliable where two faces coincide."""
_SAMPLE_ERROR, _SAMPLE_SPACING = 1e-3, 0.1
"""Walls are measured from points on an outline. With this chord error and spacing, in mm, a wall is right
to about 0.001 mm."""


@dataclass(frozen=True)
class AxialHole:
    """Describes a cylinder along Z, from z = `low` to z = `high`."""

    centre: complex
    diameter: float
    low: float
    high: float

    @property
    def outline(self) -> Contour:
        return Contour.circle(self.diameter / 2, self.centre)

    @property
    def radius_range(self) -> tuple[float, float]:
        """Returns its minimum and maximum distance from the axis. The first is negative over the axis."""
        return abs(self.centre) - self.diameter / 2, abs(self.centre) + self.diameter / 2

    @property
    def skeleton(self) -> tuple[Array, float]:
        """Returns points, and a margin round them that reaches the outline. Walls are measured from these."""
        return np.array([self.centre]), self.diameter / 2

    def outside_by(self, points: Array) -> Array:
        """Returns each point's distance from the outline, which is negative inside it."""
        return np.abs(points - self.centre) - self.diameter / 2


@dataclass(frozen=True)
class Prism:
    """Describes any outline, extruded from z = `low` to z = `high`. Its members are those of `AxialHole`."""

    outline: Contour
    low: float
    high: float

    @property
    def centre(self) -> complex:
        """Returns the centroid of the outline's length."""
        return complex(np.average(self.outline.middles, weights=self.outline.lengths))

    @cached_property
    def radius_range(self) -> tuple[float, float]:
        return float(self.outside_by(0j)[0]), self.outline.radius_range()[1]

    @cached_property
    def skeleton(self) -> tuple[Array, float]:
        return self.outline.sample(_SAMPLE_ERROR, _SAMPLE_SPACING), 0.0

    def outside_by(self, points: Array) -> Array:
        return Region(self.outline).outside_by(points)


@dataclass(frozen=True)
class BoreSlot:
    """Describes a slot with square corners along the whole bore. A body has at most one."""

    width: float
    floor: float
    """This is the distance from the axis to the slot's floor."""
    angle: float
    low: float
    high: float

    @property
    def outline(self) -> Contour:
        """Returns the rectangle from the axis to the floor."""
        along_x = rectangle(-0.5j * self.width, complex(self.floor, self.width / 2))
        return along_x.placed(cmath.rect(1, self.angle))


@dataclass(frozen=True)
class RadialHole:
    """Describes a tapped hole that runs from the bore, square to the axis, out through a cylinder."""

    side: WallSide
    """This names it in findings."""
    diameter: float
    """This is the thread's minor diameter, which the solid has."""
    major_diameter: float
    angle: float
    z: float
    bore_radius: float
    outer_radius: float
    slot: BoreSlot | None = None
    """This is the slot in whose floor the hole ends, if there is one."""

    def ends(self, offset: Array) -> tuple[Array, Array]:
        """Returns where the metal starts and ends along the hole, at `offset` to one side of its axis."""
        inner = np.sqrt(self.bore_radius**2 - offset**2)
        if self.slot:
            inner = np.where(offset < self.slot.width / 2, self.slot.floor, inner)
        return inner, np.sqrt(self.outer_radius**2 - offset**2)

    @property
    def volume(self) -> float:
        """Returns the volume of metal in the hole, as a sum of slices that are parallel to both axes."""
        radius, half_slot = self.diameter / 2, self.slot.width / 2 if self.slot else 0.0

        def slice_volume(angle: Array) -> Array:
            inner, outer = self.ends(radius * np.sin(angle))
            return 4 * (radius * np.cos(angle)) ** 2 * (outer - inner)

        stops = [0, math.asin(min(half_slot / radius, 1)), math.pi / 2]
        return sum(integrate(slice_volume, *ends) for ends in pairwise(stops))


Cut = AxialHole | Prism | BoreSlot | RadialHole
