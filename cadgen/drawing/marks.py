"""Defines the marks that a sheet is made of, in mm on paper. The DXF, the PDF and the lint all read them."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from cadgen.drawing import lettering
from cadgen.geometry.arcs import Arc, Arcs, Array, dot


class Pen(NamedTuple):
    """Holds a layer's line width in mm, and its line type."""

    weight: float
    line_type: str = "Continuous"


# ISO 128-2 line group 0.5: dashes of 12 d and 24 d, gaps of 3 d.
LINE_TYPES = {"Continuous": (), "DASHDOT2": (6.0, 0.75, 0.25, 0.75), "DASHED2": (3.0, 0.75)}
LAYERS = {
    "FRAME": Pen(0.7),
    "OUTLINE": Pen(0.5),
    "THIN": Pen(0.25),
    "HIDDEN": Pen(0.25, "DASHED2"),
    "CENTRE": Pen(0.25, "DASHDOT2"),
    "CENTRE_PROFILE": Pen(0.25, "DASHDOT2"),
    "CUTTING_PLANE": Pen(0.7),
    "STEP_RAYS": Pen(0.18),
    "HATCH": Pen(0.18),
    "DIMENSIONS": Pen(0.25),
    "SYMBOLS": Pen(0.25),
    "PICTURES": Pen(0.25),
    "BALLOONS": Pen(0.35),
    "TABLES": Pen(0.25),
    "TEXT": Pen(0.25),
}
SMALL, NORMAL = 2.5, 3.5
"""These are the heights of text in notes and tables, and in dimensions and titles."""
ARROW = 3.0
"""An arrowhead is this long."""


class Box(NamedTuple):
    """Describes a rectangle by its middle, its unit direction, and half its width and height."""

    middle: complex
    along: complex
    half: complex

    @property
    def corners(self) -> list[complex]:
        half = self.half
        return [self.middle + self.along * c for c in (-half, half.conjugate(), half, -half.conjugate())]


@dataclass(frozen=True)
class Stroke:
    """Holds a chain of lines and arcs that is drawn with its layer's pen."""

    arcs: tuple[Arc, ...]
    layer: str

    def moved(self, shift: complex) -> Stroke:
        return Stroke(tuple(arc.placed(1, shift) for arc in self.arcs), self.layer)

    def points(self) -> Array:
        """Returns the corners of a polyline that follows the stroke closely."""
        if not any(arc.sweep for arc in self.arcs):
            return np.array([self.arcs[0].start, *(arc.end for arc in self.arcs)])
        return Arcs.of(self.arcs).sample(0.05)


@dataclass(frozen=True)
class Fill:
    """Holds a filled triangle."""

    corners: tuple[complex, ...]
    layer: str

    def moved(self, shift: complex) -> Fill:
        return Fill(tuple(corner + shift for corner in self.corners), self.layer)

    def points(self) -> Array:
        return np.array([*self.corners, self.corners[0]])


@dataclass(frozen=True)
class Hatch:
    """Holds a polygon that is hatched at 45°."""

    corners: tuple[complex, ...]
    spacing: float = 2.5
    layer: str = "HATCH"

    def moved(self, shift: complex) -> Hatch:
        return replace(self, corners=tuple(corner + shift for corner in self.corners))

    def lines(self) -> Iterator[Stroke]:
        """Yields the hatch lines, clipped to the polygon by the even-odd rule."""
        slant = cmath.rect(1, math.pi / 4)
        flat = [corner / slant for corner in (*self.corners, self.corners[0])]
        heights = [point.imag / self.spacing for point in flat]
        for row in range(math.ceil(min(heights)), math.floor(max(heights)) + 1):
            y = row * self.spacing
            cuts = [
                a + (b - a) * (y - a.imag) / (b - a).imag
                for a, b in pairwise(flat)
                if (a.imag > y) != (b.imag > y)
            ]
            cuts.sort(key=lambda point: point.real)
            yield from (
                line(a * slant, b * slant, layer=self.layer)
                for a, b in zip(cuts[::2], cuts[1::2], strict=True)
                if a != b
            )


@dataclass(frozen=True)
class Text:
    """Holds one line of text, which runs in the unit direction `along`.

    `at` is half-way up the capitals, and at the fraction `align` of the width.
    """

    text: str
    at: complex
    height: float = SMALL
    align: float = 0.5
    along: complex = 1 + 0j
    layer: str = "TEXT"
    feature: str = ""
    """A tolerance frame's text names its toleranced size here, so that the size's balloon goes beside it."""

    def moved(self, shift: complex) -> Text:
        return Text(self.text, self.at + shift, self.height, self.align, self.along, self.layer, self.feature)

    @property
    def width(self) -> float:
        return lettering.width(self.text, self.height)

    @property
    def origin(self) -> complex:
        """Returns the left end of the base line."""
        return self.at - self.along * complex(self.align * self.width, self.height / 2)

    @property
    def box(self) -> Box:
        """Returns the rectangle round the text, with its ascenders and descenders."""
        width = self.width
        middle = self.at + self.along * complex((0.5 - self.align) * width, -0.1 * self.height)
        return Box(middle, self.along, complex(width / 2, 0.68 * self.height))


@dataclass(frozen=True)
class Dimension:
    """Holds a dimension as a CAD program knows it, together with the marks that show it.

    The `points` of a linear dimension are its two ends and a point of its line. Those of a radius or a
    diameter are the centre and a point of the circle. Those of an angle are the vertex, a point on each leg,
    and a point on the arc.

    `template` has "<>" where the value stands. `scale` is mm on paper for each mm of the part.
    """

    kind: Literal["linear", "radius", "diameter", "angle"]
    feature: str
    points: tuple[complex, ...]
    scale: float
    template: str
    text: Text
    lines: tuple[Stroke | Fill, ...]
    along: complex = 1 + 0j
    metric: bool = False

    def moved(self, shift: complex) -> Dimension:
        points, lines = tuple(p + shift for p in self.points), tuple(mark.moved(shift) for mark in self.lines)
        return replace(self, points=points, text=self.text.moved(shift), lines=lines)

    @property
    def measured(self) -> float:
        """Returns what a CAD program measures from the points, in mm or degrees."""
        first, second = self.points[:2]
        if self.kind == "angle":
            return math.degrees(cmath.phase((self.points[2] - first) / (second - first)) % math.tau)
        if self.kind == "linear":
            return float(abs(dot(second - first, self.along))) / self.scale
        return abs(second - first) / self.scale * (2 if self.kind == "diameter" else 1)


Mark = Stroke | Fill | Hatch | Text | Dimension


def plain(marks: Iterable[Mark]) -> Iterator[Stroke | Fill | Text]:
    """Yields `marks`, with hatches and dimensions taken apart into their lines and texts."""
    for mark in marks:
        if isinstance(mark, Dimension):
            yield from (*mark.lines, mark.text)
        elif isinstance(mark, Hatch):
            yield from mark.lines()
        else:
            yield mark


def outline_points(marks: Iterable[Mark]) -> Array:
    """Returns points that together span all the marks."""
    return np.concatenate(
        [mark.box.corners if isinstance(mark, Text) else mark.points() for mark in plain(marks)]
    )


def bounds(marks: Iterable[Mark]) -> tuple[complex, complex]:
    """Returns the lower left and the upper right corner of the marks' bounding box."""
    points = outline_points(marks)
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def line(*points: complex, layer: str = "THIN") -> Stroke:
    """Returns a polyline through the points."""
    return Stroke(tuple(Arc(complex(a), complex(b)) for a, b in pairwise(points)), layer)


def frame(low: complex, high: complex, layer: str = "THIN") -> Stroke:
    """Returns the rectangle between two opposite corners."""
    return line(low, complex(high.real, low.imag), high, complex(low.real, high.imag), low, layer=layer)


def circle(centre: complex, radius: float, layer: str = "OUTLINE") -> Stroke:
    right, left = complex(centre + radius), complex(centre - radius)
    return Stroke((Arc(right, left, math.pi), Arc(left, right, math.pi)), layer)


def arrow(tip: complex, direction: complex, layer: str = "DIMENSIONS", length: float = ARROW) -> Fill:
    """Returns an arrowhead that points in `direction`."""
    back = -length * direction / abs(direction)
    return Fill((tip, tip + back * (1 + 0.15j), tip + back * (1 - 0.15j)), layer)


def paragraph(lines: Iterable[str], at: complex, height: float = SMALL, align: float = 0.0) -> list[Text]:
    """Returns lines of text one under the other, with the first at `at`."""
    return [
        Text(text, at - 1j * k * lettering.PITCH * height, height, align)
        for k, text in enumerate(lines)
        if text
    ]
