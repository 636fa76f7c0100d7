"""Defines the curves of a drawing or a scan, whatever its format, and the request to find a wall in them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from cadgen.cam.body import Body
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.drawings.polylines import resample, signed_area, subtended_angles
from cadgen.measuring.inputs.measurements import MAX_POINTS
from cadgen.measuring.inputs.options import Options
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.unit_names import MILLIMETRES
from cadgen.reading.vocabulary import PITCH_CURVE

OwnOutput = Literal["", "profile", "outline", "drawing"]
OWN_LAYERS = {"inner": "WALL_INNER", "outer": "WALL_OUTER", "centre": "CENTRE"}
"""This names the layer of each wall in cadgen's profile DXF."""
PITCH_LAYER = re.compile(
    rf"pitch|^cent(re|er)(.?profile)?$|roller|teilkreis|центров|{PITCH_CURVE.pattern}", re.IGNORECASE
)
"""This matches the name of a layer that may hold the pitch curve."""
_CONSTRUCTION_LAYER = re.compile(
    r"(?<![a-z])(pitch|blank|stock|(base|prime).?circles?|constr[a-z]*|guides?|guidelines?|aux|axis|axes"
    r"|cent(re|er)(.?lines?|.?marks?)?|hidden|phantom|frame|border|title(.?block)?|dims?|dimensions?"
    r"|hatch(ing)?|annotations?|notes?|text|defpoints|tool.?paths?)(?![a-z])"
    r"|hilfs|mittellin|rahmen|rohling|bema(ß|ss)|заготов|рамк|осев|осьов|р[ао]зм[еі]р|штрих|вспомог|допоміж",
    re.IGNORECASE,
)
_PART_LAYER = re.compile(r"hole|bore|outline|contour", re.IGNORECASE)
"""A layer with such a name holds edges of the part, even if it has a word for construction too."""
COARSE_POINTS = 360
"""So many points are enough to tell a loop's shape. That is about one for each degree."""
_CONTAINMENT_STRIDE = 60
"""Of a loop's coarse points, one in so many is tested for lying inside another loop."""


class Exclusion(StrEnum):
    """Says why a curve is not taken for an edge of the part. Each value follows "it is" in a message."""

    LAYER_OFF = "on a layer that is off or frozen"
    NOT_PLOTTED = "on a layer that is not plotted"
    CONSTRUCTION = "on a layer for construction"
    DASHED = "dashed"
    ANNOTATION = "an annotation"


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """Holds a polyline of points x + iy in the file's unit, with Y upwards.

    A loop does not repeat its start.
    """

    points: Array
    layer: str = ""
    exclusion: Exclusion | None = None

    rounding: float = 0.0
    """This is the rounding step of its coordinates, or the noise of a scanned edge."""
    gaps: Sequence[tuple[complex, complex]] = ()
    """A loop is open between each of these pairs of points."""

    @property
    def hidden(self) -> bool:
        """Tells whether a CAD program would not show the curve at all."""
        return self.exclusion is Exclusion.LAYER_OFF

    @cached_property
    def length(self) -> float:
        return float(np.abs(np.diff(self.points)).sum())

    @cached_property
    def area(self) -> float:
        return abs(signed_area(self.points))

    @cached_property
    def coarse(self) -> Array:
        """Returns enough evenly spaced points of a loop to tell its shape."""
        return resample(self.points, COARSE_POINTS)

    @cached_property
    def box(self) -> tuple[complex, complex]:
        """Returns the lower left and the upper right corner of the bounding box."""
        x, y = self.points.real, self.points.imag
        return complex(x.min(), y.min()), complex(x.max(), y.max())

    @property
    def extent(self) -> float:
        """Returns the longer side of the bounding box."""
        diagonal = self.box[1] - self.box[0]
        return max(diagonal.real, diagonal.imag)

    def encloses(self, point: complex) -> bool:
        """Tells whether a point is inside the loop, by its winding number."""
        low, high = self.box
        inside_box = low.real < point.real < high.real and low.imag < point.imag < high.imag
        return inside_box and bool(abs(subtended_angles(self.coarse, point).sum()) > math.pi)

    def contains(self, other: "DrawnCurve") -> bool:
        """Tells whether another loop is inside this one, from a few of its points."""
        return self.area > other.area and all(map(self.encloses, other.coarse[::_CONTAINMENT_STRIDE]))


@dataclass(frozen=True)
class DrawingFile:
    """Holds all the curves of one file, with what the file says of its unit."""

    curves: Sequence[DrawnCurve]
    declared_unit: tuple[str, float] | None = None
    """If the file states a unit, these are the words for it and its size in mm."""
    pixel: float | None = None
    """This is the size in mm of an SVG's unit, at 96 pixels to the inch. A DXF has None."""
    y_down: bool = False
    """It is true if the file counts Y downwards from a page's corner, which is not an origin of the part."""
    own_output: OwnOutput = ""
    """This says which of cadgen's own outputs the file is, if any."""

    def mm_per_unit_for(self, units: str) -> float:
        """Returns the size in mm of the file's unit, under a value of `--units`."""
        return self.pixel if units == "px" and self.pixel else MILLIMETRES[units]

    def coordinates(self, point: complex) -> tuple[float, float]:
        """Returns a point's x and y as the file has them."""
        return round(float(point.real), 5), round(float(-point.imag if self.y_down else point.imag), 5)

    def format_point(self, point: complex) -> str:
        """Returns a point in the file's coordinates as text, such as "(57, -23)"."""
        numbers = (format_number(number, 3 if abs(number) >= 1 else 5) for number in self.coordinates(point))
        return f"({', '.join(numbers)})"


@dataclass(frozen=True)
class OutlineRequest:
    """Says which wall is wanted from which file, and holds the design that it belongs to."""

    path: Path
    options: Options
    body: Body
    track: Track
    wall: str

    def question(self, problem: str, key: str, answers: Mapping[Any, str]) -> Question:
        """Makes a question about the file, which the flag `key` answers."""
        return Question(self.path, problem, key, answers, OPTIONS)


def too_many_points(path: Path) -> InputError:
    """Makes the error for a drawing that is over the limit of points."""
    return InputError(
        f"{path}: it has more than {MAX_POINTS:,} points, which is the limit. Save a file with only the cam "
        "in it."
    )


def exclusion_by_layer_name(layer: str) -> Exclusion | None:
    """Returns an exclusion if a layer's name shows that it holds no edges of the part."""
    is_construction = _CONSTRUCTION_LAYER.search(layer) and not _PART_LAYER.search(layer)
    return Exclusion.CONSTRUCTION if is_construction else None
