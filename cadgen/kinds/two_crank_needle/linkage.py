"""Computes the needle's motion in one scheme, and shapes the rods and the crank."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.core.findings import KeyPath
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.shapes import Slab, link
from cadgen.geometry.slider_crank import SliderCrank
from cadgen.kinds.two_crank_needle.schema import TwoCrankDesign


@dataclass(frozen=True)
class Scheme:
    """Models one half of the mechanism as an offset slider-crank, whose +Y points down to the cloth."""

    name: str
    slider_crank: SliderCrank
    in_cloth: float

    @property
    def rod_name(self) -> str:
        """Returns the name of the rod, which goes into the names of its files."""
        return f"rod-{self.name.lower()}"

    @property
    def rod_key(self) -> KeyPath:
        """Returns the path of the key that sets the rod's length."""
        return "linkage", f"rod_{self.name.lower()}"

    @property
    def pressure_angle(self) -> float:
        """Returns the maximum angle between the rod and the needle bar, in degrees."""
        return math.degrees(self.slider_crank.rod_angle(math.pi))

    @property
    def window(self) -> float:
        """Returns the angle of the main shaft, in degrees, for which the needle is out of the cloth."""
        return 360 - 2 * math.degrees(self.slider_crank.opening(self.slider_crank.farthest - self.in_cloth))

    def lowest(self) -> float:
        """Returns the crank's angle, in radians, at which the needle is lowest."""
        return math.atan2(self.slider_crank.farthest, self.slider_crank.offset)

    def crossings(self) -> tuple[float, float]:
        """Returns when the needle leaves the cloth and enters it, in degrees from its lowest point."""
        middle = (
            math.degrees(
                math.atan2(self.slider_crank.farthest - self.in_cloth, self.slider_crank.offset)
                - self.lowest()
            )
            + 180
        )
        return middle - self.window / 2, middle + self.window / 2

    def motion(self, degrees: Array) -> dict[str, Array]:
        """Returns the needle's height, its derivatives per radian, and the pressure angle.

        `degrees` count from the needle's lowest point.
        """
        angle = self.lowest() + np.radians(degrees)
        down, velocity, acceleration = self.slider_crank.slider(angle)
        rates = {
            "height": self.slider_crank.farthest - down,
            "velocity": -velocity,
            "acceleration": -acceleration,
        }
        return rates | {"pressure_angle": np.degrees(np.abs(self.slider_crank.rod_angle(angle)))}

    def values(self) -> dict[str, Any]:
        """Returns the scheme's values for NAME.json."""
        slider_crank, motion, (leaves, enters) = (
            self.slider_crank,
            self.motion(np.linspace(0, 360, 3601)),
            self.crossings(),
        )
        return {
            "name": self.name,
            "offset": slider_crank.offset,
            "rod": slider_crank.rod,
            "lambda": slider_crank.crank / slider_crank.rod,
            "stroke": slider_crank.stroke,
            "pressure_angle": self.pressure_angle,
            "peak_velocity": float(np.abs(motion["velocity"]).max()),
            "peak_acceleration": float(np.abs(motion["acceleration"]).max()),
            "window": self.window,
            "leaves_cloth": leaves,
            "enters_cloth": enters,
        }


@dataclass(frozen=True)
class Link:
    """Describes a flat part with a hole at each end.

    `ends` and `holes` are diameters in mm: first at x = 0, and then at x = `length`.
    """

    length: float
    ends: tuple[float, float]
    holes: tuple[float, float]
    thickness: float

    @property
    def slab(self) -> Slab:
        holes = Contour.circle(self.holes[0] / 2), Contour.circle(self.holes[1] / 2, self.length)
        return Slab(
            link(0j, self.ends[0] / 2, complex(self.length), self.ends[1] / 2), 0, self.thickness, holes
        )


def rod_of(design: TwoCrankDesign, scheme: Scheme) -> Link:
    """Returns a scheme's rod, with its head at x = 0."""
    sizes = design.parts
    ends = design.linkage.head, 2 * sizes.wrist_pin + 1
    return Link(scheme.slider_crank.rod, ends, (sizes.crank_pin, sizes.wrist_pin), sizes.rod_thickness)


def crank_of(design: TwoCrankDesign) -> Link:
    """Returns the crank, with its shaft at x = 0."""
    sizes = design.parts
    ends = 2 * sizes.shaft + 1, 2 * sizes.crank_pin + 1
    return Link(design.linkage.crank, ends, (sizes.shaft, sizes.crank_pin), sizes.crank_thickness)
