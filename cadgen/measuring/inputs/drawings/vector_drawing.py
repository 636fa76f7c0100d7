"""From the curves of a DXF or an SVG to a wall's points about the axis, with their uncertainties."""

import math
from dataclasses import replace

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import OUTLINE_READ
from cadgen.measuring.inputs.drawings.alignment import Alignment, keyway_rotation
from cadgen.measuring.inputs.drawings.axis_selection import FoundAxis, find_axis
from cadgen.measuring.inputs.drawings.drawing_scale import check_scale, find_unit
from cadgen.measuring.inputs.drawings.drawn_curves import (
    DrawingFile,
    DrawnCurve,
    OutlineRequest,
    resample,
    subtended_angles,
)
from cadgen.measuring.inputs.drawings.loop_classification import ClassifiedLoops
from cadgen.measuring.inputs.drawings.loop_joining import JOIN_TOLERANCE, find_loops
from cadgen.measuring.inputs.drawings.shape_recognition import sagittas
from cadgen.measuring.inputs.drawings.splicing import with_named_branches
from cadgen.measuring.inputs.drawings.wall_selection import find_walls
from cadgen.measuring.inputs.measured import Measured
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT

_WALL_POINTS = 7200
"""Of an exact wall."""
_EXACT = 0.001
"""No drawing counts as finer than this, in mm, and chords that stray less are the curve itself."""
_MAX_CHORD = math.radians(6.1)
"""Vertices that are further apart, seen from the axis, are too few to stand for the wall alone."""


def _classify(file: DrawingFile, request: OutlineRequest, size: float) -> ClassifiedLoops:
    curves = [curve for curve in file.curves if len(curve.points) > 1]
    everything = np.concatenate([np.zeros(1), *(curve.points - curves[0].points[0] for curve in curves)])
    if not np.isfinite(everything).all() or np.abs(everything).max() > 1e15:
        raise InputError(f"{request.path}: one of its coordinates is not a finite number. Save it again.")
    # The unit may yet prove wrong, so the drawing's own size bounds the tolerance too.
    tolerance = min(JOIN_TOLERANCE / size, np.abs(everything).max() / 1000)
    loops, chains = find_loops(curves, tolerance)
    drawing = ClassifiedLoops(
        request, file, [replace(loop, rounding=_rounding(loop)) for loop in loops], chains, size
    )
    drawing = with_named_branches(drawing)
    if not drawing.walls:
        raise drawing.no_outline_error()
    return drawing


def _rounding(loop: DrawnCurve) -> float:
    """Gives the step to which a loop's coordinates were rounded, in the file's unit."""
    numbers = np.concatenate([loop.points.real, loop.points.imag])
    steps = (10.0**-places for places in range(7) if 10.0**-places < loop.extent / 20)
    fitting = (step for step in steps if np.abs(numbers / step - np.round(numbers / step)).max() < 1e-4)
    # A few round numbers were typed, and are exact.
    return loop.rounding or (next(fitting, 0.0) if len(loop.points) >= 24 else 0.0)


def _sampled(wall: DrawnCurve, centre: complex, size: float) -> tuple[Array, float, str]:
    """Gives a wall's points, the standard deviation of their place in mm, and a remark on its chords."""
    points, sagitta = wall.points, sagittas(wall.points) * size
    noise, is_chord = max(wall.rounding * size / math.sqrt(12), _EXACT), sagitta > _EXACT
    if not is_chord.any() and len(points) <= _WALL_POINTS:
        return resample(points, _WALL_POINTS), noise, ""
    remark = f" Its chords cut up to {format_length(sagitta.max())} off the curve through their ends"
    if (np.abs(subtended_angles(points, centre))[is_chord] > _MAX_CHORD).any():
        return (
            resample(points, _WALL_POINTS),
            max(noise, float(sagitta.max())),
            f"{remark}, which the ± includes.",
        )
    # Long straight lines are true edges, and get points of their own.
    sides = np.roll(points, -1) - points
    is_line = (sagitta == 0) & (np.abs(sides) > 4 * np.median(np.abs(sides)))
    counts = np.where(is_line, np.abs(sides) / np.median(np.abs(sides)), 1).clip(1, 360).astype(int)
    parts = np.concatenate([np.arange(count) / count for count in counts])
    filled = np.repeat(points, counts) + parts * np.repeat(sides, counts)
    return filled, noise, f"{remark}, so only the ends are used." if sagitta.max() > 5 * _EXACT else ""


def _timing(
    drawing: ClassifiedLoops, axis: FoundAxis, mirrored: bool
) -> tuple[complex | None, list[Finding]]:
    request, own = drawing.request, drawing.file.own_output
    keyways = [-angle if mirrored else angle for angle in (axis.bore.keyways if axis.bore else ())]
    if own == "profile" and not keyways:
        return None, []
    turn, findings = keyway_rotation(request, keyways)
    if own == "drawing" and request.options.centre and not turn:
        message = (
            f"{request.path.name}: 0° is taken to be on the right of this view, but cadgen's working drawing "
            "has it on the left of a second face. Use the track's profile DXF."
        )
        findings.append(warning(MEASUREMENTS_IN_DOUBT, message))
    return turn, findings


def _centre_uncertainty(axis: FoundAxis, size: float) -> float | None:
    if not axis.known:
        return None
    if axis.bore is None or axis.bore.centre != axis.centre:
        return 0.0
    scatter = max(axis.bore.scatter, axis.bore.loop.rounding / math.sqrt(12)) * size
    count = len(axis.bore.edge if axis.bore.is_round else axis.bore.loop.points)
    # Neighbouring points of a curve share their errors, so few of them count as independent.
    uncertainty = 3 * scatter * math.sqrt(2 / min(count, 50))
    return uncertainty if uncertainty > _EXACT else 0.0


def read_outlines(file: DrawingFile, request: OutlineRequest) -> Measured:
    try:
        return _measured(file, request)
    except InputError as problem:
        if file.own_output != "drawing":
            raise
        raise InputError(
            f"{problem} Or name the track's profile DXF, instead of the working drawing."
        ) from None


def _measured(file: DrawingFile, request: OutlineRequest) -> Measured:
    stated = (
        file.mm_per_unit_for(request.options.units)
        if request.options.units
        else file.declared_unit and file.declared_unit[1]
    )
    drawing = _classify(file, request, stated or 1.0)
    unit = find_unit(drawing)
    if unit.mm != drawing.mm_per_unit:
        drawing = _classify(file, request, unit.mm)
    axis = find_axis(drawing)
    factor, scale_findings = check_scale(drawing, unit, axis.bore)
    if factor != 1:
        drawing = replace(drawing, mm_per_unit=unit.mm * factor)
    walls, findings = find_walls(drawing, axis)

    # cadgen's outline shows the front, even of a cam that is on the back.
    mirrored = file.own_output == "outline" and request.track.spec.face == "back"
    turn, timing_findings = _timing(drawing, axis, mirrored)
    alignment = Alignment(axis.centre, drawing.mm_per_unit * (turn or 1), mirrored)
    points, noises, remarks = zip(
        *(_sampled(wall, axis.centre, drawing.mm_per_unit) for wall in walls), strict=True
    )

    layers = " and ".join(dict.fromkeys(quoted(wall.layer) for wall in walls if wall.layer))
    message = (
        f"{request.path.name}: read in {unit.words}{f', from layer {layers}' if layers else ''}, as seen "
        f"from the {'front' if mirrored else request.track.spec.face}. {axis.source} gives the axis, at "
        f"{file.format_point(axis.centre)}{', and the keyway the timing' if turn else ''}.{max(remarks)}"
    )
    centre_uncertainty, angle_uncertainty = _centre_uncertainty(axis, drawing.mm_per_unit), 0.0
    if turn and axis.bore:
        sideways = (centre_uncertainty or 0) + axis.bore.loop.rounding * drawing.mm_per_unit / 2
        angle_uncertainty = math.degrees(sideways / (axis.bore.diameter * drawing.mm_per_unit / 2))
    return Measured(
        "points",
        alignment.apply(np.concatenate(points)),
        [note(OUTLINE_READ, message), *scale_findings, *axis.findings, *findings, *timing_findings],
        resolution=max(noises),
        centre_uncertainty=centre_uncertainty,
        angle_uncertainty=angle_uncertainty,
        outlines=alignment.outlines(walls, axis.bore, drawing.loops, drawing.chains),
    )
