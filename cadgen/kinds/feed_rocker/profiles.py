"""Defines the four profiles of a feed rocker.

A roller on the needle bar is at x = a - e(1 + cos φ) along the rocker. It lifts the rocker by y(x), from the
angle φ0 at which the needle leaves the cloth until the top of its stroke, at φ = 180°. Lengths are in mm, and
angles in radians.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cadgen.core.search import find_root
from cadgen.geometry.arcs import Array

POWERS = {"line": 1, "square": 2, "cubic": 3, "sine": 0}
"""These are the exponents n in y = Cxⁿ. The sine profile is no power of x, and has 0."""
_MAX_STROKE = 1e4
"""The search for a working stroke ends here, in mm, far beyond any real machine."""


class RollerMotion(NamedTuple):
    """Holds the roller's position on the rocker, the slope dy/dx, and the first two derivatives of y by φ."""

    x: Array
    y: Array
    slope: Array
    velocity: Array
    acceleration: Array


@dataclass(frozen=True)
class Profile:
    """Gives the roller's motion on one profile, when it is called with angles of the main shaft."""

    name: str
    stroke: float
    """This is the roller's working stroke a."""
    in_cloth: float
    """This is the needle's travel in the cloth, Sm."""
    max_slope: float
    """This is the tangent of the allowed pressure angle."""

    @property
    def eccentricity(self) -> float:
        """Returns the needle bar's crank radius e."""
        return (self.stroke + self.in_cloth) / 2

    @property
    def start(self) -> float:
        """Returns the angle φ0 at which the roller reaches the profile."""
        return math.acos(self.stroke / self.eccentricity - 1)

    @cached_property
    def angles(self) -> Array:
        """Returns closely spaced angles from φ0 to 180°."""
        return np.linspace(self.start, math.pi, 721)

    def __call__(self, phi: Array) -> RollerMotion:
        a, e, tan, phi0 = self.stroke, self.eccentricity, self.max_slope, self.start
        x, x1, x2 = np.maximum(a - e * (1 + np.cos(phi)), 0), e * np.sin(phi), e * np.cos(phi)
        if n := POWERS[self.name]:
            y, slope = tan * a / n * (x / a) ** n, tan * (x / a) ** (n - 1)
            second = tan * (n - 1) / a * (x / a) ** max(n - 2, 0) * x1**2 + slope * x2
        else:
            y = tan * e / 2 * ((phi - phi0) * math.cos(phi0) - (np.sin(2 * phi - phi0) - math.sin(phi0)) / 2)
            slope, second = tan * np.sin(phi - phi0), tan * e * np.sin(2 * phi - phi0)
        return RollerMotion(x, y, slope, slope * x1, second)

    @property
    def rise(self) -> float:
        """Returns y at the end of the working stroke."""
        return float(self(math.pi).y)


def profile_for(name: str, turn: float, distance: float, in_cloth: float, max_slope: float) -> Profile | None:
    """Returns the profile whose rise is `turn` · (a + `distance`), or None if no stroke gives that rise."""

    def surplus(stroke: float) -> float:
        return Profile(name, stroke, in_cloth, max_slope).rise - turn * (stroke + distance)

    if surplus(1e-9) > 0 or surplus(_MAX_STROKE) < 0:
        return None
    return Profile(name, find_root(surplus, 1e-9, _MAX_STROKE), in_cloth, max_slope)
