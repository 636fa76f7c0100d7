"""Reads a plate cam's rim from a flatbed scan, with the bore as the check of its scale.

A scanner sees from below, and its picture shows the face that lies on the glass as you would see it.
"""

import cmath
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import NOWHERE, Finding, note, warning
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import OUTLINE_READ, SCALE_IN_DOUBT
from cadgen.measuring.inputs.drawings.alignment import Alignment, bore_differs, keyway_rotation
from cadgen.measuring.inputs.drawings.axis_selection import FoundAxis, find_axis
from cadgen.measuring.inputs.drawings.drawn_curves import DrawingFile, DrawnCurve, OutlineRequest
from cadgen.measuring.inputs.drawings.hole_recognition import DrawnHole
from cadgen.measuring.inputs.drawings.loop_classification import MAX_WALLS, ClassifiedLoops
from cadgen.measuring.inputs.drawings.scan_image import ScanImage, open_scan
from cadgen.measuring.inputs.drawings.wall_selection import find_walls
from cadgen.measuring.inputs.measurements import BORE_PLACE, Measurements

_EDGE_PIXELS, _EDGE_BLUR = 0.5, 0.25
"""The threshold or a shadow may move every edge by half a pixel, or by a quarter of its blurred width."""
_NOISE = 0.3
"""Single points of an edge scatter by so many pixels."""
_BORE_FIT = 0.015
"""A real bore's radius may be this far from the design's, in mm. That is about half of an H8 tolerance."""
_SCANNER_ERROR = 0.02
"""A working scanner's scale is within this fraction of its stated resolution."""


@dataclass(frozen=True)
class _ScanFile(DrawingFile):
    """Holds a scan's curves in square pixels, each as wide as the file's pixel."""

    aspect: float = 1.0
    """The file's pixel is so many times as high as it is wide."""

    def coordinates(self, point: complex) -> tuple[float, float]:
        """Returns a point in the file's own whole pixels, from its top left corner."""
        return float(round(point.real)), float(round(-point.imag / self.aspect))


class _ScanScale(NamedTuple):
    """Holds the scale of a scan, and says where it comes from."""

    size: float
    """This is the size of a pixel, in mm."""
    stretch: complex
    """This is the bore's second harmonic over its radius. Taking it out makes the bore round."""
    uncertainty: float
    """This is a fraction of each radius."""
    source: str
    """These words follow "The scale is from" in a message."""
    findings: tuple[Finding, ...] = ()


def _ellipse(bore: DrawnHole) -> tuple[complex, float, complex]:
    """Fits the bore's radius with a Fourier series up to the second harmonic, by least squares.

    It returns the centre, the mean radius and that harmonic, in pixels.
    """
    local = bore.edge - bore.centre
    direction = local / np.abs(local)
    rows = np.column_stack(
        [np.ones(len(direction)), direction.real, direction.imag, (direction**2).real, (direction**2).imag]
    )
    radius, x, y, cosine, sine = np.linalg.lstsq(rows, np.abs(local))[0]
    return bore.centre + complex(x, y), float(radius), complex(cosine, sine)


def _scale(
    request: OutlineRequest, stated: float | None, radius: float, oval: complex, bias: float
) -> _ScanScale:
    """Weighs the stated mm of a pixel against the bore's `radius`, which is uncertain by `bias` pixels.

    One bore cannot tell a wrong scale from a shifted edge, so the uncertainty covers both.
    """
    name, bore = request.path.name, request.body.bore
    from_bore, ovality = bore / 2 / radius, abs(oval) / radius
    allowed = bias / radius + 2 * _BORE_FIT / bore
    stretch, findings = 0j, list[Finding]()
    if abs(oval) > bias / 2:
        stretch = oval / radius
        smallest, largest = (
            format_length(2 * (radius + sign * abs(oval)) * (stated or from_bore), 2) for sign in (-1, 1)
        )
        message = (
            f"{name}: its bore measures {smallest} in one direction and {largest} in the other. The scan is "
            "taken to be stretched, and is corrected. To check that, scan the cam again, turned by 90°."
        )
        findings.append(warning(SCALE_IN_DOUBT, message, place=BORE_PLACE))
    if stated is None:
        return _ScanScale(
            from_bore, stretch, allowed + ovality, f"the bore's {format_length(bore)}", tuple(findings)
        )
    error = abs(stated / from_bore - 1)
    measures = f"the bore measures {format_length(2 * radius * stated, 2)}"
    if error <= allowed:
        uncertainty = min(error + allowed, _SCANNER_ERROR) + ovality
        return _ScanScale(
            stated, stretch, uncertainty, f"its resolution, at which {measures}", tuple(findings)
        )
    message = (
        f"{name}: at its stated resolution {measures}, but the design has {format_length(bore)}. The scale "
        "is taken from the design's bore. Correct disk.bore if it is wrong, or scan again with no shadow in "
        "the bore."
    )
    # A resolution that is far off cannot be the true one: the picture was resized, or the design is wrong.
    uncertainty = max(allowed, error if error < 2 * _SCANNER_ERROR + allowed else 0) + ovality
    findings.append(warning(SCALE_IN_DOUBT, message, place=BORE_PLACE))
    return _ScanScale(from_bore, stretch, uncertainty, f"the bore's {format_length(bore)}", tuple(findings))


def _classify(image: ScanImage, request: OutlineRequest) -> tuple[ClassifiedLoops, float]:
    """Returns the scan's sorted loops, and the height of the file's pixel as a fraction of its width."""
    aspect = image.pixel[1] / image.pixel[0] if image.pixel else 1.0
    curves = [
        DrawnCurve(edge.real + 1j * aspect * edge.imag, rounding=_NOISE * image.step)
        for edge in image.edges()
    ]
    loops = sorted(curves, key=lambda loop: -loop.area)[:MAX_WALLS]
    if centre := request.options.centre:
        request = replace(
            request, options=request.options.model_copy(update={"centre": (centre[0], centre[1] * aspect)})
        )
    drawing = ClassifiedLoops(request, _ScanFile(loops, y_down=True, aspect=aspect), loops, [], 1.0)
    if image.pixel:
        return replace(drawing, mm_per_unit=image.pixel[0]), aspect
    # Until the bore is known, the cam is taken to have about the design's size.
    across = drawing.walls[0].extent if drawing.walls else 1.0
    return replace(drawing, mm_per_unit=2 * request.track.wall_radii[1] / across), aspect


def _axis(drawing: ClassifiedLoops, has_resolution: bool) -> FoundAxis:
    """Finds the axis, and refuses a scan with no bore or with nothing to give its scale."""
    path = drawing.request.path
    has_hole = any(wall.contains(hole.loop) for wall in drawing.walls for hole in drawing.holes)
    if not has_hole and not (drawing.walls and drawing.request.options.centre):
        raise InputError(
            f"{path}: no cam with a bore can be seen. Scan the whole cam, clear of the picture's edges, "
            "against a plain background that shows through its bore."
        )
    axis = find_axis(drawing)
    if not has_resolution and not (axis.bore and axis.bore.is_round):
        raise InputError(
            f"{path}: it states no resolution, and shows no round bore to give its scale. Save it from the "
            "scanner as PNG or TIFF."
        )
    return axis


def read_scan(data: bytes, request: OutlineRequest) -> Measurements:
    """Returns the points of a plate cam's rim in mm about the axis, with the uncertainties of the scan."""
    if not request.track.is_plate:
        raise InputError(
            f"{request.path}: a scan shows only a plate cam's rim. Measure a groove with a gauge or a probe."
        )
    image = open_scan(data, request.path)
    drawing, aspect = _classify(image, request)
    stated = image.pixel[0] if image.pixel else None
    axis = _axis(drawing, stated is not None)
    (wall,), findings = find_walls(drawing, axis)
    bore = axis.bore
    edges = [wall.points, *([bore.loop.points] if bore else [])]
    blur = max(image.blur(edge.real + 1j * edge.imag / aspect) for edge in edges)
    bias = max(_EDGE_PIXELS * image.step * max(aspect, 1), _EDGE_BLUR * blur)

    # A point that the user gives in pixels only picks the hole, whose own centre is more exact.
    centre, oval = bore.centre if bore else axis.centre, 0j
    if bore and bore.is_round:
        centre, radius, oval = _ellipse(bore)
        scale = _scale(request, stated, radius, oval, bias)
    else:
        other = (bore_differs(request, bore, bore.diameter * drawing.mm_per_unit),) if bore else ()
        scale = _ScanScale(
            drawing.mm_per_unit, 0j, _SCANNER_ERROR, "its resolution, which no round bore checks", other
        )

    def unstretched(points: Array) -> Array:
        return points - scale.stretch * np.conj(points - centre)

    def corrected(loop: DrawnCurve) -> DrawnCurve:
        return replace(loop, points=unstretched(loop.points))

    keyways = [
        cmath.phase(unstretched(centre + cmath.rect(1, a)) - centre) for a in (bore.keyways if bore else ())
    ]
    turn, timing_findings = keyway_rotation(request, keyways)
    alignment = Alignment(centre, scale.size * (turn or 1))
    values = alignment.apply(unstretched(wall.points))
    off_centre = bias + abs(oval) + (0 if bore else 1)
    message = (
        f"{request.path.name}: a scan is seen from below, and this is taken to show the "
        f"{request.track.spec.face} face, lying on the glass. If the other face lay on the glass, use "
        f"--clockwise. The scale is from {scale.source}, so radii may be off by "
        f"{format_length(scale.uncertainty * np.abs(values).max(), 2)}; a pixel is "
        f"{format_number(scale.size, 4)} mm. {'The bore' if bore else axis.source} gives the axis"
        f".{' The keyway gives the timing.' if turn else ''}"
    )
    others = [
        corrected(loop) for loop in drawing.loops if loop is not wall and not (bore and loop is bore.loop)
    ]
    shown_bore = bore._replace(loop=corrected(bore.loop)) if bore else None
    return Measurements(
        "points",
        values,
        [
            note(OUTLINE_READ, message, place=NOWHERE),
            *scale.findings,
            *axis.findings,
            *findings,
            *timing_findings,
        ],
        resolution=bias * scale.size / 2,
        centre_uncertainty=off_centre * scale.size if axis.known else None,
        scale_uncertainty=scale.uncertainty,
        angle_uncertainty=math.degrees(off_centre / (bore.diameter / 2)) if turn and bore else 0.0,
        outlines=alignment.outlines([corrected(wall)], shown_bore, others, []),
    )
