"""Describes a solid of revolution about the Z axis by its profile, and computes volumes from it."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.intersect import crossings
from cadgen.geometry.nearest import Region

_QUADRATURE_NODES = 24
"""With so many nodes, the smooth integrands of chamfers and cross holes are exact to rounding."""
_SAME_CROSSING = 1e-12
"""Two crossings that are nearer than this part of an arc's length are one crossing."""


class ProfilePoint(NamedTuple):
    """Holds a corner of a turned profile, in mm."""

    radius: float
    z: float


@dataclass(frozen=True)
class TurnedProfile:
    """Holds the half section of a turned part: a polygon in (radius, z), which runs counter-clockwise.

    The polygon is `bore`, `back`, `rim` and `front`, joined in that order. A chamfer, a counterbore, a cone
    and a hub are all just corners of it.
    """

    bore: tuple[ProfilePoint, ...]
    """These corners run through the bore, from the very front of the part to its very back."""
    back: tuple[ProfilePoint, ...]
    """These corners run outwards over whatever stands on the back face."""
    rim: tuple[ProfilePoint, ...]
    """These corners run from the back face to the front face."""
    front: tuple[ProfilePoint, ...]
    """These corners run inwards over whatever stands on the front face."""

    @property
    def corners(self) -> list[ProfilePoint]:
        """Returns the whole polygon, with no corner repeated."""
        return list(dict.fromkeys([*self.bore, *self.back, *self.rim, *self.front]))

    @property
    def edges(self) -> list[tuple[ProfilePoint, ProfilePoint]]:
        corners = self.corners
        return list(pairwise([*corners, corners[0]]))

    @property
    def z_range(self) -> tuple[float, float]:
        """Returns the minimum and the maximum z, which are those of the bore's two ends."""
        return self.bore[-1].z, self.bore[0].z

    @property
    def rim_radius(self) -> float:
        return max(corner.radius for corner in self.rim)

    @property
    def volume(self) -> float:
        """Returns the volume in mm³, by Pappus's centroid theorem: 2π times the polygon's first moment."""
        moment = sum((a.radius**2 + a.radius * b.radius + b.radius**2) * (b.z - a.z) for a, b in self.edges)
        return math.tau * moment / 6

    def volume_within(self, outline: Contour, low: float, high: float) -> float:
        """Returns the volume of metal that lies inside `outline`, between the heights `low` and `high`.

        At each height, the area of metal is the part of `outline` that lies within the outer radius, less
        the part that lies within the bore. So each edge of the profile adds or subtracts one integral.
        """
        nearest, farthest = outline.radius_range()
        encloses_axis = Region(outline).outside_by(0j)[0] < 0

        def area(radius: float) -> float:
            if radius >= farthest:
                return outline.area
            if radius <= nearest:
                return math.pi * radius**2 if encloses_axis else 0.0
            return _area_within(outline, radius)

        # The area is a smooth function of the radius between these radii.
        kinks = {nearest, farthest, *np.abs(outline.start).tolist(), *np.abs(outline.middles).tolist()}
        volume = 0.0
        for first, last in self._edges_between(low, high):
            if first.radius == last.radius:
                volume += area(first.radius) * (last.z - first.z)
                continue
            inner, outer = sorted((first.radius, last.radius))
            stops = [inner, *sorted(kink for kink in kinks if inner < kink < outer), outer]
            total = sum(integrate(np.vectorize(area, otypes=[float]), *ends) for ends in pairwise(stops))
            volume += total / (outer - inner) * (last.z - first.z)
        return volume

    def _edges_between(self, low: float, high: float) -> Iterator[tuple[ProfilePoint, ProfilePoint]]:
        """Yields the part of each edge that lies between two heights, unless that part is level."""
        for a, b in self.edges:
            first, last = (min(max(z, low), high) for z in (a.z, b.z))
            if first != last:
                slope = (b.radius - a.radius) / (b.z - a.z)
                yield (
                    ProfilePoint(a.radius + slope * (first - a.z), first),
                    ProfilePoint(a.radius + slope * (last - a.z), last),
                )


def integrate(function: Callable[[Array], Array], low: float, high: float) -> float:
    """Integrates a smooth function by Gauss-Legendre quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)
    return float(weights @ function(low + (high - low) * (nodes + 1) / 2)) * (high - low) / 2


def _area_within(outline: Contour, radius: float) -> float:
    """Returns the area that `outline` shares with a circle about the origin, by Green's theorem.

    A piece of the outline inside the circle adds the area that it sweeps about the origin. A piece outside
    adds only the circle's sector under it.
    """
    circle, area = list(Contour.circle(radius)), 0.0
    for arc in (quarter for whole in outline for quarter in whole.quarters()):
        stops = sorted({0.0, 1.0, *(part for half in circle for part, _ in crossings(arc, half))})
        for first, last in pairwise(stops):
            if last - first < _SAME_CROSSING:
                continue
            piece = arc.between(first, last)
            if abs(piece.at(0.5)) < radius:
                area += Contour.of([piece]).area
            else:
                # Bits no longer than the radius span under 1 radian, so their angles cannot wrap round.
                bits = piece.split(math.ceil(piece.length / radius))
                area += radius**2 / 2 * sum(cmath.phase(bit.end / bit.start) for bit in bits)
    return area
