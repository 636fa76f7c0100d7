"""Makes plain outlines, and describes the solids that are extruded from them."""

import cmath
import math
from dataclasses import dataclass

from cadgen.geometry.arcs import Arc, Contour


def rectangle(low: complex, high: complex) -> Contour:
    """Returns the upright rectangle between two opposite corners."""
    return Contour.polygon(low, complex(high.real, low.imag), high, complex(low.real, high.imag))


def link(a: complex, radius_a: float, b: complex, radius_b: float) -> Contour:
    """Returns the outline of two circles and the tangents that join them."""
    along = (b - a) / abs(b - a)
    lean = math.acos((radius_a - radius_b) / abs(b - a))
    right, left = along * cmath.rect(1, -lean), along * cmath.rect(1, lean)
    return Contour.closed(
        [
            Arc(a + radius_a * right, b + radius_b * right),
            *Arc.about(b, b + radius_b * right, 2 * lean).quarters(),
            Arc(b + radius_b * left, a + radius_a * left),
            *Arc.about(a, a + radius_a * left, math.tau - 2 * lean).quarters(),
        ]
    )


def slotted_circle(radius: float, width: float, floor: float) -> Contour:
    """Returns a circle with a slot along +X that ends at x = `floor`.

    A floor outside the circle makes a keyway in a bore. One inside makes a key seat in a shaft.
    """
    lip = complex(math.sqrt(radius**2 - width**2 / 4), width / 2)
    corner = complex(floor, width / 2)
    round_part = Arc(lip, lip.conjugate(), math.tau - 2 * cmath.phase(lip))
    sides = [Arc(lip.conjugate(), corner.conjugate()), Arc(corner.conjugate(), corner), Arc(corner, lip)]
    return Contour.closed([*round_part.split(2), *sides])


@dataclass(frozen=True)
class Slab:
    """Describes an outline with holes, extruded from z = `low` to z = `high`."""

    outline: Contour
    low: float
    high: float
    holes: tuple[Contour, ...] = ()

    @property
    def volume(self) -> float:
        return (self.outline.area - sum(hole.area for hole in self.holes)) * (self.high - self.low)
