"""Reads the curves in a DXF's model space, with its blocks exploded and its layers' states noted."""

import io
import logging
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from scipy.interpolate import BSpline, CubicSpline

from cadgen.core.errors import InputError
from cadgen.core.notation import quoted
from cadgen.geometry.arcs import Arcs, Array
from cadgen.measuring.inputs.drawings.drawn_curves import (
    OWN_LAYERS,
    DrawingFile,
    DrawnCurve,
    Exclusion,
    OwnOutput,
    exclusion_by_layer_name,
    too_many_points,
)
from cadgen.measuring.inputs.drawings.dxf_plane import check_plane
from cadgen.measuring.inputs.drawings.dxf_units import UNITS
from cadgen.measuring.inputs.drawings.polylines import FLATTENING, MAX_FLATTENED, flattened
from cadgen.measuring.inputs.measurements import MAX_POINTS
from cadgen.reading.file_formats import BINARY_DXF
from cadgen.reading.files import marked_encoding

_HEADER_POINTS = 1000
"""A header and its tables may hold so many points, which do not count towards the limit."""
_MAX_NESTING = 16
"""Blocks may be nested so deeply. A block that holds itself would go on for ever."""
_OWN_ANNOTATIONS = {"THIN", "CUTTING_PLANE", "STEP_RAYS", "SYMBOLS", "PICTURES", "BALLOONS", "TABLES"}
"""These layers of cadgen's working drawing hold no edges, though their names do not show it."""
_OWN_STAMP = b"@ 2000-01-01T00:00:00"
"""cadgen gives every DXF this date, so that its files are reproducible."""
_FLOAT_CODES = range(10, 60)
"""The values of these group codes are floating-point numbers."""
_CONTROL_POINT_FLAG = 16
"""This flag marks a vertex of a spline-fit polyline as a control point, which is not on the curve."""
_DASH_LENGTH_CODE = 49
"""This group code holds a length of a linetype's pattern. A negative one is a gap."""
_POLYLINE_SIZE_DIVISOR = 30
"""A polyline's size counts as its length over this. That makes its chords about ten times finer than others,
since a large groove is one polyline, and its width is judged to a micrometre."""


class _InheritedStyle(NamedTuple):
    """Holds what an entity in a block inherits from the block's reference."""

    layer: str = "0"
    linetype: str = "CONTINUOUS"
    frozen: bool = False


def _checked_text(data: bytes, path: Path) -> bytes:
    """Returns a text DXF up to its end mark.

    It refuses one that is too large, is cut short or has a damaged number. ezdxf would repair those silently.
    """
    if encoding := marked_encoding(data[:4096]):
        data = data.decode(encoding, "replace").lstrip("\ufeff").encode()
    lines = [line.rstrip() for line in data.replace(b"\r\r\n", b"\n").strip().splitlines()]
    codes = [code.strip() for code in lines[::2]]
    if codes.count(b"10") > MAX_POINTS + _HEADER_POINTS:
        raise too_many_points(path)
    for pair, (code, value) in enumerate(zip(codes, lines[1::2], strict=False)):
        if code == b"0" and value.strip(b" \t\x1a\0") == b"EOF":
            return b"\n".join([*lines[: 2 * pair + 1], b"EOF\n"])
        line, text = 2 * pair + 1, code
        try:
            if int(code) in _FLOAT_CODES:
                line, text = line + 1, value
                float(value)
        except ValueError:
            raise InputError(
                f"{path}, line {line}: this DXF is damaged, as {quoted(text.decode('latin-1').strip())} is "
                "not a number. Save it again."
            ) from None
    raise InputError(f"{path}: this DXF is cut short at line {len(lines)}. Save or copy it again.")


def _complex(points: Iterable[Any]) -> Array:
    """Returns the x and y of ezdxf's vectors as an array of x + iy."""
    return np.array([complex(point[0], point[1]) for point in points])


def _arc(centre: complex, major: complex, minor: complex, start: float, end: float) -> Array:
    """Flattens an elliptical arc from `start` to `end`, in radians. Equal angles give the whole ellipse."""
    sweep = (end - start) % math.tau
    sweep = sweep if sweep > 1e-9 else math.tau
    angles = start + np.linspace(0, sweep, 2 + int(sweep / math.sqrt(16 * FLATTENING)))
    return centre + major * np.cos(angles) + minor * np.sin(angles)


def _polyline(rows: Array, closed: bool) -> Array:
    """Flattens rows of x, y and bulge."""
    corners = rows[:, 0] + 1j * rows[:, 1]
    corners = np.append(corners, corners[:1]) if closed else corners
    sweeps, real = 4 * np.arctan(rows[: len(corners) - 1, 2]), np.diff(corners) != 0
    if not sweeps[real].any():
        return corners
    arcs = Arcs(corners[:-1][real], corners[1:][real], sweeps[real])
    return arcs.sample(FLATTENING * arcs.lengths.sum() / _POLYLINE_SIZE_DIVISOR)


def _spline(entity: Any) -> Array:
    """Flattens a NURBS curve, or a periodic cubic spline if a closed one has only fit points."""
    if entity.closed and not len(entity.control_points):
        through = _complex(entity.fit_points)
        through = np.append(through[np.abs(through - np.roll(through, -1)) > 1e-12], through[0])
        along = np.concatenate([[0], np.abs(np.diff(through)).cumsum()])
        return flattened(CubicSpline(along, through, bc_type="periodic"), along, along[-1] / math.pi)
    tool = entity.construction_tool()
    controls, knots = _complex(tool.control_points), np.array(tool.knots())
    weights = np.array(tool.weights() or np.ones(len(controls)))
    numerator, denominator = (
        BSpline(knots, coefficients, tool.degree) for coefficients in (controls * weights, weights)
    )
    spans = np.unique(knots[tool.degree : len(controls) + 1])
    return flattened(lambda at: numerator(at) / denominator(at), spans, np.abs(controls - controls[0]).max())


def _points(entity: Any) -> tuple[Array, int] | None:
    """Returns a curve as seen from +Z, and the number of points that define it. Other entities give None."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return _complex([dxf.start, dxf.end]), 1
    if kind == "SPLINE":
        return _spline(entity), len(entity.control_points) or len(entity.fit_points)
    if kind == "ELLIPSE":
        centre, major, minor = _complex([dxf.center, dxf.major_axis, entity.minor_axis])
        return _arc(centre, major, minor, dxf.start_param, dxf.end_param), 1
    if kind in ("ARC", "CIRCLE"):
        ends = (math.radians(dxf.start_angle), math.radians(dxf.end_angle)) if kind == "ARC" else (0.0, 0.0)
        flat = _arc(complex(dxf.center.x, dxf.center.y), dxf.radius, 1j * dxf.radius, *ends)
        count, height = 1, dxf.center.z
    elif kind == "LWPOLYLINE":
        flat = _polyline(np.reshape(entity.get_points("xyb"), (-1, 3)), entity.closed)
        count, height = len(entity), dxf.elevation
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        on_curve = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_POINT_FLAG]
        rows = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in on_curve]
        flat = _polyline(np.reshape(rows, (-1, 3)), entity.is_closed)
        count, height = len(rows), dxf.elevation.z
    else:
        return None
    x, y, z = _complex(map(entity.ocs().to_wcs, np.eye(3).tolist()))
    return flat.real * x + flat.imag * y + height * z, count


def _steps(entity: Any, points: Array) -> Array:
    """Returns vectors in space that show in which plane a curve lies, and roughly how long it is."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([(dxf.end - dxf.start).xyz])
    if kind == "SPLINE":
        corners = entity.control_points if len(entity.control_points) else entity.fit_points
        return np.diff([tuple(corner) for corner in corners], axis=0)
    if kind == "POLYLINE" and entity.is_3d_polyline:
        return np.diff(np.reshape([corner.xyz for corner in entity.points()], (-1, 3)), axis=0)
    # The others are flat, and their extrusion is the normal of their plane.
    size = np.abs(np.diff(points)).sum() / 2
    return size * np.array([entity.ocs().to_wcs(axis).xyz for axis in ((1, 0, 0), (0, 1, 0))])


class _EntityReader:
    """Flattens a document's entities, counts their points, and collects their `steps` for `check_plane`."""

    def __init__(self, doc: Any, path: Path) -> None:
        self.doc, self.path = doc, path
        self.layers = {layer.dxf.name.casefold(): layer for layer in doc.layers}
        self.dashed = {
            linetype.dxf.name.upper()
            for linetype in doc.linetypes
            if any(tag.code == _DASH_LENGTH_CODE and tag.value < 0 for tag in linetype.pattern_tags.tags)
        }
        self.is_own_drawing = {name.casefold() for name in _OWN_ANNOTATIONS} <= set(self.layers)
        self.defining, self.flattened = 0, 0
        self.steps: list[Array] = []

    def _style(self, entity: Any, outer: _InheritedStyle) -> _InheritedStyle:
        """Resolves an entity's layer and linetype, which may come from the block reference `outer`."""
        name = outer.layer if entity.dxf.layer == "0" else entity.dxf.layer
        layer = self.layers.get(name.casefold())
        inherited = {"BYBLOCK": outer.linetype, "BYLAYER": layer.dxf.linetype if layer else "CONTINUOUS"}
        linetype = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype).upper()
        return _InheritedStyle(name, linetype, outer.frozen or bool(layer and layer.is_frozen()))

    def _exclusion(self, style: _InheritedStyle) -> Exclusion | None:
        """Returns the reason why a curve of this style is not an edge of the part, if there is one."""
        layer = self.layers.get(style.layer.casefold())
        if style.frozen or (layer and layer.is_off()):
            return Exclusion.LAYER_OFF
        if layer and not layer.dxf.plot:
            return Exclusion.NOT_PLOTTED
        if style.linetype in self.dashed or re.search("DASH|CENT|HIDDEN|PHANTOM|DOT", style.linetype):
            return Exclusion.DASHED
        if self.is_own_drawing and style.layer in _OWN_ANNOTATIONS:
            return Exclusion.ANNOTATION
        return exclusion_by_layer_name(style.layer)

    def _count(self, defining: int, flat: int) -> None:
        """Adds to the counts of defining and of flattened points, and refuses a file with too many."""
        self.defining, self.flattened = self.defining + defining, self.flattened + flat
        if self.defining > MAX_POINTS or self.flattened > MAX_FLATTENED:
            raise too_many_points(self.path)

    def curves(
        self, entities: Iterable[Any], outer: _InheritedStyle, matrices: tuple[Any, ...]
    ) -> Iterator[DrawnCurve]:
        """Yields the curves of entities.

        `matrices` are those of the block references round them, the innermost first.
        """
        if len(matrices) > _MAX_NESTING:
            raise InputError(f"{self.path}: a block holds itself, or is nested too deeply. Explode it.")
        for entity in entities:
            if not entity.dxf.is_supported("invisible") or entity.dxf.invisible:
                continue
            if entity.dxftype() == "INSERT":
                self._count(entity.mcount, 0)
                for reference in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    inner = (reference.matrix44(), *matrices)
                    yield from self.curves(entity.block() or (), self._style(entity, outer), inner)
            elif flat_curve := _points(entity):
                points, defining = flat_curve
                steps = _steps(entity, points)
                self._count(defining, len(points))
                for matrix in matrices:
                    x, y, _, shift = _complex(matrix.rows())
                    points = points.real * x + points.imag * y + shift
                    steps = steps @ np.array(list(matrix.rows()))[:3, :3]
                style = self._style(entity, outer)
                curve = DrawnCurve(points, style.layer, self._exclusion(style))
                if not curve.exclusion:
                    self.steps.append(steps)
                yield curve
            elif matrices:
                self._count(1, 0)


def _own_output(data: bytes, curves: list[DrawnCurve]) -> OwnOutput:
    """Tells by its layers which of cadgen's own outputs a DXF is, if any."""
    layers = {curve.layer for curve in curves if not curve.layer.startswith("HOLE_")}
    if "WALL_INNER" in layers and layers <= set(OWN_LAYERS.values()) and len(curves) == len(layers):
        return "profile"
    if "STEP_RAYS" in layers:
        return "drawing"
    return "outline" if layers == {"OUTLINE", "BORE"} and _OWN_STAMP in data else ""


def read_dxf(data: bytes, path: Path) -> DrawingFile:
    """Reads a text or a binary DXF. A damaged or an empty one raises an `InputError`."""
    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    try:
        with np.errstate(all="raise", under="ignore"):
            if data.startswith(BINARY_DXF):
                doc = Drawing.load(binary_tags_loader(data))
            else:
                doc = recover.read(io.BytesIO(data := _checked_text(data, path)))[0]
            reader = _EntityReader(doc, path)
            curves = list(reader.curves(doc.modelspace(), _InheritedStyle(), ()))
    except InputError:
        raise
    except Exception:  # A damaged drawing fails in any of a dozen ways.
        raise InputError(f"{path}: this DXF is damaged. Save it again as a text DXF.") from None
    if not curves:
        kinds = Counter(entity.dxftype() for entity in doc.modelspace())
        content = (
            f"only {', '.join(f'{n} {kind}' for kind, n in kinds.most_common(4))}" if kinds else "nothing"
        )
        raise InputError(
            f"{path}: this DXF's model space holds {content}. Draw the outline there with lines, arcs, "
            "polylines or splines, or explode it into those."
        )
    check_plane(reader.steps, path)
    # The library gives a file with no header a header of its own, which declares metres.
    declared = UNITS.get(doc.units) if b"$INSUNITS" in data else None
    return DrawingFile(curves, declared, own_output=_own_output(data, curves))
