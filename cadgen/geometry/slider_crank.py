"""A crank or a lever, a rod, and a slider on a line that passes beside the pivot."""

import math
from dataclasses import dataclass

import numpy as np

from cadgen.geometry.arcs import Array


@dataclass(frozen=True)
class SliderCrank:
    """The pivot is at 0, the crank's angle runs from +X, and the slider moves on x = `offset`, at +Y."""

    crank: float
    rod: float
    offset: float

    def rod_angle(self, angle: Array) -> Array:
        """From the slider's line: the pressure angle."""
        return np.arcsin((self.offset - self.crank * np.cos(angle)) / self.rod)

    def slider(self, angle: Array) -> tuple[Array, Array, Array]:
        """Its position, and the first two derivatives by the crank's angle."""
        x, y = self.crank * np.cos(angle), self.crank * np.sin(angle)
        across = self.offset - x
        along = np.sqrt(self.rod**2 - across**2)
        return (
            y + along,
            x - across * y / along,
            -y - (y**2 + across * x) / along - (across * y) ** 2 / along**3,
        )

    def opening(self, position: Array) -> Array:
        """The angle between the crank and the line from the pivot to the slider."""
        distance = np.hypot(self.offset, position)
        return np.arccos(
            np.clip((self.crank**2 + distance**2 - self.rod**2) / (2 * self.crank * distance), -1, 1)
        )

    def angle(self, position: Array) -> Array:
        """The crank's angle, on the side where the slider rises with it."""
        return np.arctan2(position, self.offset) - self.opening(position)

    @property
    def farthest(self) -> float:
        return math.sqrt((self.rod + self.crank) ** 2 - self.offset**2)

    @property
    def stroke(self) -> float:
        """Over a full turn."""
        return self.farthest - math.sqrt((self.rod - self.crank) ** 2 - self.offset**2)
