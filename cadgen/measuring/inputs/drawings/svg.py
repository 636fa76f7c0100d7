"""Reads the curves that an SVG shows, in the coordinates of its viewBox."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from cadgen.core.errors import InputError
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.drawings.drawn_curves import (
    DrawingFile,
    DrawnCurve,
    Exclusion,
    exclusion_by_layer_name,
    too_many_points,
)
from cadgen.measuring.inputs.drawings.polylines import FLATTENING, MAX_FLATTENED
from cadgen.measuring.inputs.measurements import MAX_POINTS
from cadgen.reading.svg import (
    NUMBER,
    dashes_of,
    layer_of,
    open_svg,
    refusing_damage,
    shown_shapes,
    size_page,
    view_box,
)
from cadgen.reading.unit_names import MILLIMETRES

_TYPED_NUMBERS = 48
"""A path with fewer numbers was probably typed, and its round numbers are exact."""
_MAX_SEGMENT_CHORDS = 5000
"""One segment gets at most so many chords, which bounds the memory for an absurd one."""
_STEP_QUANTILE = 0.4
"""This quantile of the numbers' last decimals gives the rounding step. No single number can, since writers
drop trailing zeros, and some keep significant digits."""
_RELATIVE_PATH = re.compile("[lcsqa]|m[^A-Za-z]{40}")
"""This matches a relative command, or a relative move that is followed by a run of implied lines."""
_MAX_NUMBERS = 2 * MAX_POINTS + 1000
"""A file may have two numbers for each point, and some more for its page and its styles."""
_SAME_ZOOM = 1e-4
"""A page's zooms in x and y may differ by this fraction, which comes from rounding its size."""


def _point(point: Any) -> complex:
    return complex(point.x, point.y)


def _segment(segment: Any, error: float) -> Array:
    """Returns the points after a segment's start, whose chords are at most `error` from it."""
    if isinstance(segment, svgelements.Arc) and segment.sweep:
        count = abs(segment.sweep) * math.sqrt(max(segment.rx, segment.ry) / (8 * error))
        return np.array(segment.npoint(np.linspace(0, 1, 2 + min(int(count), _MAX_SEGMENT_CHORDS))))[1:] @ [
            1,
            1j,
        ]
    if isinstance(segment, svgelements.CubicBezier | svgelements.QuadraticBezier):
        controls = np.array([_point(point) for point in segment])
        degree = len(controls) - 1
        # Wang's formula bounds the number of chords by the control points' second differences.
        count = math.sqrt(degree * (degree - 1) * np.abs(np.diff(controls, 2)).max() / (8 * error))
        t = np.linspace(0, 1, 2 + min(int(count), _MAX_SEGMENT_CHORDS))[1:]
        return sum(math.comb(degree, k) * t**k * (1 - t) ** (degree - k) * c for k, c in enumerate(controls))
    return np.array([_point(segment.end)])


def _subpaths(shape: Any) -> Iterator[Array]:
    """Yields the points of each unbroken part of a shape, before its transform."""
    segments = list(shape.segments(transformed=False))
    nodes = np.array([_point(point) for segment in segments for point in segment if point is not None])
    size = float(np.abs(nodes - nodes[0]).max()) if len(nodes) else 0.0
    if not size:
        return
    parts: list[Array] = []
    for segment in segments:
        if isinstance(segment, svgelements.Move) and parts:
            yield np.concatenate(parts)
            parts = []
        parts.append(_segment(segment, FLATTENING * size))
    if parts:
        yield np.concatenate(parts)


def _rounding(shape: Any) -> float:
    """Returns the rounding step of a path's numbers.

    Relative coordinates add up their rounding, as a random walk.
    """
    text = shape.values.get("d") or shape.values.get("points") or ""
    numbers = NUMBER.findall(text)
    if len(numbers) < _TYPED_NUMBERS:
        return 0.0
    exponents = [int(Decimal(number).as_tuple().exponent) for number in numbers]
    step = 10.0 ** float(np.quantile(exponents, _STEP_QUANTILE))
    return float(step * math.sqrt(len(numbers) / 4) if _RELATIVE_PATH.search(text) else step)


def _curves(shape: Any, corner: complex) -> Iterator[DrawnCurve]:
    """Yields a shape's curves after its transform, with Y upwards. `corner` is that of the viewBox."""
    matrix, layer = shape.transform, layer_of(shape) or shape.id or ""
    x, y, shift = complex(matrix.a, matrix.b), complex(matrix.c, matrix.d), complex(matrix.e, matrix.f)
    exclusion = Exclusion.DASHED if dashes_of(shape) else exclusion_by_layer_name(layer)
    rounding = _rounding(shape) * max(abs(x), abs(y))
    for points in _subpaths(shape):
        yield DrawnCurve(
            (points.real * x + points.imag * y + shift + corner).conj(), layer, exclusion, rounding
        )


def _page(root: Element, path: Path) -> tuple[bool, float]:
    """Returns whether the page has a real size, and the size in mm of the file's unit."""
    physical, box = size_page(root, None) is not None, view_box(root)
    if not box:
        return False, MILLIMETRES["px"]
    zooms = float(root.attrib["width"]) / box[2], float(root.attrib["height"]) / box[3]
    fitting = root.get("preserveAspectRatio", "")
    if "none" in fitting and not math.isclose(*zooms, rel_tol=_SAME_ZOOM):
        raise InputError(
            f"{path}: its page stretches the drawing, as its size and its viewBox differ in shape. Give "
            "them the same proportions."
        )
    return physical, (max(zooms) if "slice" in fitting else min(zooms)) * MILLIMETRES["px"]


def read_svg(data: bytes, path: Path) -> DrawingFile:
    """Reads an SVG. A damaged or an empty one raises an `InputError`."""
    curves: list[DrawnCurve] = []
    with refusing_damage(path), np.errstate(all="raise", under="ignore"):
        root = open_svg(data, path, _MAX_NUMBERS, too_many_points)
        physical, size = _page(root, path)
        size_page(root, "mm")  # With this page, svgelements leaves the file's numbers as they are.
        corner, count = complex(*view_box(root)[:2]), 0
        for shape in shown_shapes(root):
            if not isinstance(shape, svgelements.Shape):
                continue
            for curve in _curves(shape, corner):
                curves.append(curve)
                if (count := count + len(curve.points)) > MAX_FLATTENED:
                    raise too_many_points(path)
    if not curves:
        raise InputError(
            f"{path}: this SVG shows no path or shape. Make the outline's layer visible. If the SVG only "
            "holds a scan, use the scan's own file instead."
        )
    words = "mm" if math.isclose(size, 1) else f"units of {format_number(size, 6)} mm"
    return DrawingFile(curves, (words, size) if physical else None, pixel=size, y_down=True)
