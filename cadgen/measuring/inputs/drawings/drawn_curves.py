"""The curves of a drawing or a scan, whatever its format, and what is wanted from them."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from cadgen.cam.body import Body
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array, cross
from cadgen.measuring.inputs.measured import MAX_POINTS
from cadgen.measuring.inputs.options import Options
from cadgen.reading.header import MILLIMETRES
from cadgen.reading.questions import OPTIONS, Question
from cadgen.reading.vocabulary import PITCH_CURVE

OwnOutput = Literal["", "profile", "outline", "drawing"]
OWN_LAYERS = {"inner": "WALL_INNER", "outer": "WALL_OUTER", "centre": "CENTRE"}
"""The layer of each wall in cadgen's profile."""
FLATTENING = 3e-6
"""How far the chords that stand for a true curve may stray from it, as a part of its size."""
MAX_FLATTENED = 25 * MAX_POINTS
"""The limit for the points of all those chords."""
PITCH_LAYER = re.compile(
    rf"pitch|^cent(re|er)(.?profile)?$|roller|teilkreis|центров|{PITCH_CURVE.pattern}", re.IGNORECASE
)
_CONSTRUCTION_LAYER = re.compile(
    r"(?<![a-z])(pitch|blank|stock|(base|prime).?circles?|constr[a-z]*|guides?|guidelines?|aux|axis|axes"
    r"|cent(re|er)(.?lines?|.?marks?)?|hidden|phantom|frame|border|title(.?block)?|dims?|dimensions?"
    r"|hatch(ing)?|annotations?|notes?|text|defpoints|tool.?paths?)(?![a-z])"
    r"|hilfs|mittellin|rahmen|rohling|bema(ß|ss)|заготов|рамк|осев|осьов|р[ао]зм[еі]р|штрих|вспомог|допоміж",
    re.IGNORECASE,
)
_PART_LAYER = re.compile(r"hole|bore|outline|contour", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """A polyline of points x + iy in the file's unit, with Y upwards. A loop does not repeat its start."""

    points: Array
    layer: str = ""
    exclusion: str = ""
    """Why it is not taken for the part, in words that follow "it is"; or nothing."""
    hidden: bool = False
    rounding: float = 0.0
    """The rounding step of its coordinates, or the noise of a scanned edge."""
    gaps: Sequence[tuple[complex, complex]] = ()
    """The places where a loop is open."""

    @cached_property
    def length(self) -> float:
        return float(np.abs(np.diff(self.points)).sum())

    @cached_property
    def area(self) -> float:
        return abs(signed_area(self.points))

    @cached_property
    def coarse(self) -> Array:
        """Gives enough evenly spaced points of a loop to tell its shape."""
        return resample(self.points, 360)

    @cached_property
    def box(self) -> tuple[complex, complex]:
        x, y = self.points.real, self.points.imag
        return complex(x.min(), y.min()), complex(x.max(), y.max())

    @property
    def extent(self) -> float:
        diagonal = self.box[1] - self.box[0]
        return max(diagonal.real, diagonal.imag)

    def encloses(self, point: complex) -> bool:
        low, high = self.box
        inside_box = low.real < point.real < high.real and low.imag < point.imag < high.imag
        return inside_box and bool(abs(subtended_angles(self.coarse, point).sum()) > math.pi)

    def contains(self, other: "DrawnCurve") -> bool:
        return self.area > other.area and all(map(self.encloses, other.coarse[::60]))


@dataclass(frozen=True)
class DrawingFile:
    """All the curves of one file."""

    curves: Sequence[DrawnCurve]
    declared_unit: tuple[str, float] | None = None
    """The words for the unit that the file states, and the mm of that unit."""
    pixel: float | None = None
    """The mm of an SVG's unit at 96 pixels to the inch. A DXF has none."""
    y_down: bool = False
    """Whether the file counts Y downwards from a page's corner, which is no origin of the part."""
    own_output: OwnOutput = ""
    """Which of cadgen's own outputs it is."""

    def mm_per_unit_for(self, units: str) -> float:
        """Gives the mm of the file's unit under a value of `--units`."""
        return self.pixel if units == "px" and self.pixel else MILLIMETRES[units]

    def coordinates(self, point: complex) -> tuple[float, float]:
        """Gives a point as the file has it."""
        return round(float(point.real), 5), round(float(-point.imag if self.y_down else point.imag), 5)

    def format_point(self, point: complex) -> str:
        numbers = (format_number(number, 3 if abs(number) >= 1 else 5) for number in self.coordinates(point))
        return f"({', '.join(numbers)})"


@dataclass(frozen=True)
class OutlineRequest:
    """Which wall is wanted from which file, and the design that it belongs to."""

    path: Path
    options: Options
    body: Body
    track: Track
    wall: str

    def question(self, problem: str, key: str, answers: Mapping[Any, str]) -> Question:
        return Question(self.path, problem, key, answers, OPTIONS)


def too_many_points(path: Path) -> InputError:
    return InputError(f"{path}: more than {MAX_POINTS:,} points, which is the limit. Save the cam alone.")


def exclusion_by_layer_name(layer: str) -> str:
    """Says so if a layer's name shows that it holds no edges of the part."""
    named = _CONSTRUCTION_LAYER.search(layer) and not _PART_LAYER.search(layer)
    return "on a layer for construction" if named else ""


def signed_area(loop: Array) -> float:
    shifted = loop - loop[0]
    return float(cross(shifted, np.roll(shifted, -1)).sum()) / 2


def subtended_angles(loop: Array, point: complex) -> Array:
    """Gives the angle that each side of a loop takes up, seen from a point."""
    return np.angle((np.roll(loop, -1) - point) * (loop - point).conj())


def resample(points: Array, count: int, *, closed: bool = True) -> Array:
    """Gives points at equal distances along a polyline."""
    line = np.append(points, points[0]) if closed else points
    along = np.concatenate([[0], np.abs(np.diff(line)).cumsum()])
    return np.interp(np.linspace(0, along[-1], count, endpoint=not closed), along, line)


def flattened(curve: Callable[[Array], Array], knots: Array, size: float) -> Array:
    """Gives points of a parametric curve, halving each span between its knots until its chord fits."""
    knots = np.unique(
        [np.interp(np.arange(len(knots) - 1) + k / 3, np.arange(len(knots)), knots) for k in range(4)]
    )
    for _ in range(12):
        points, halves = curve(knots), (knots[:-1] + knots[1:]) / 2
        coarse = np.abs(curve(halves) - (points[:-1] + points[1:]) / 2) > FLATTENING * size
        if not coarse.any() or len(knots) > MAX_FLATTENED:
            break
        knots = np.sort(np.concatenate([knots, halves[coarse]]))
    return points
