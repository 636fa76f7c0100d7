"""Solves the offset slider-crank: a crank or lever, a rod, and a slider on a line beside the pivot."""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.geometry.arcs import Array


@dataclass(frozen=True)
class SliderCrank:
    """Holds the sizes of an offset slider-crank.

    The pivot is at 0, and the crank's angle counts from +X, in radians. The slider moves on the line x =
    `offset`, on the +Y side.
    """

    crank: float
    rod: float
    offset: float

    def rod_angle(self, angle: Array) -> Array:
        """Returns the angle from the slider's line to the rod, which is the pressure angle."""
        return np.arcsin((self.offset - self.crank * np.cos(angle)) / self.rod)

    def slider(self, angle: Array) -> tuple[Array, Array, Array]:
        """Returns the slider's position, and its first two derivatives by the crank's angle."""
        x, y = self.crank * np.cos(angle), self.crank * np.sin(angle)
        across = self.offset - x
        along = np.sqrt(self.rod**2 - across**2)
        return (
            y + along,
            x - across * y / along,
            -y - (y**2 + across * x) / along - (across * y) ** 2 / along**3,
        )

    def opening(self, position: Array) -> Array:
        """Returns the angle between the crank and the line from the pivot to the slider."""
        distance = np.hypot(self.offset, position)
        return np.arccos(
            np.clip((self.crank**2 + distance**2 - self.rod**2) / (2 * self.crank * distance), -1, 1)
        )

    def angle(self, position: Array) -> Array:
        """Returns the crank's angle for a slider position, on the side where the slider rises with it."""
        return np.arctan2(position, self.offset) - self.opening(position)

    @property
    def farthest(self) -> float:
        """Returns the slider's position at its outer dead centre."""
        return math.sqrt((self.rod + self.crank) ** 2 - self.offset**2)

    @property
    def stroke(self) -> float:
        """Returns the slider's stroke over a full turn of the crank."""
        return self.farthest - math.sqrt((self.rod - self.crank) ** 2 - self.offset**2)
