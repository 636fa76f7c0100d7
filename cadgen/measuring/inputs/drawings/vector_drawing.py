"""Turns the curves of a DXF or an SVG into a wall's points about the axis, with their uncertainties."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import NOWHERE, Finding, note, warning
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import OUTLINE_READ
from cadgen.measuring.inputs.drawings.alignment import Alignment, keyway_rotation
from cadgen.measuring.inputs.drawings.axis_selection import FoundAxis, find_axis
from cadgen.measuring.inputs.drawings.drawing_scale import check_scale, find_unit
from cadgen.measuring.inputs.drawings.drawn_curves import DrawingFile, DrawnCurve, OutlineRequest
from cadgen.measuring.inputs.drawings.loop_classification import ClassifiedLoops
from cadgen.measuring.inputs.drawings.loop_joining import JOIN_TOLERANCE, find_loops
from cadgen.measuring.inputs.drawings.outline_errors import no_outline_error
from cadgen.measuring.inputs.drawings.polylines import LONG_SIDE, resample, sagittas, subtended_angles
from cadgen.measuring.inputs.drawings.splicing import with_named_branches
from cadgen.measuring.inputs.drawings.wall_selection import find_walls
from cadgen.measuring.inputs.measurements import Measurements
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT

_WALL_POINTS = 7200
"""An exact wall is resampled to so many points, which is 20 for each degree."""
_EXACT = 0.001
"""No drawing counts as finer than this, in mm. Chords that are nearer to their curve are the curve itself."""
_MAX_CHORD = math.radians(6.1)
"""Vertices that are further apart, seen from the axis, are too few to stand for the wall alone."""
_MIN_REPORTED_SAGITTA = 5 * _EXACT
"""Chords that are nearer to their curve than this, in mm, are not worth a remark."""
_MAX_LINE_POINTS = 360
"""A straight edge gets at most so many points."""
_MAX_COORDINATE = 1e15
"""Past this, a floating-point number hardly holds a fraction, so the file is damaged."""
_MIN_SIZE_IN_TOLERANCES = 1000
"""A drawing is at least so many tolerances for joining wide, even if its unit is wrong."""
_MIN_ROUNDED_POINTS = 24
"""The round coordinates of a loop with fewer points were typed, and are exact."""
_MAX_DECIMALS = 6
"""Coordinates with more decimals than this count as not rounded."""
_MIN_STEPS_ACROSS = 20
"""A loop is over so many rounding steps wide. On a coarser grid, it was designed so."""
_ON_GRID = 1e-4
"""A rounded number is a multiple of its step within this fraction of the step."""
_AXIS_COVERAGE = 3
"""The uncertainty of the bore's centre is so many standard deviations."""
_MAX_INDEPENDENT_POINTS = 50
"""Neighbouring points of a curve share their errors, so at most so many count as independent."""


class _WallPoints(NamedTuple):
    """Holds a wall's points in the file's unit. The other lengths are in mm."""

    points: Array
    noise: float
    """This is the standard deviation of their place."""
    sagitta: float = 0.0
    """The chords are up to this far from the true curve. It is 0 if that needs no remark."""
    uses_chords: bool = False
    """It is true if points on those chords are used, and false if only their ends are."""


def _classify(file: DrawingFile, request: OutlineRequest, size: float) -> ClassifiedLoops:
    """Joins the file's curves into loops and sorts them, for a unit of this `size` in mm."""
    curves = [curve for curve in file.curves if len(curve.points) > 1]
    everything = np.concatenate([np.zeros(1), *(curve.points - curves[0].points[0] for curve in curves)])
    if not np.isfinite(everything).all() or np.abs(everything).max() > _MAX_COORDINATE:
        raise InputError(f"{request.path}: one of its coordinates is not a finite number. Save it again.")
    # The unit may yet prove wrong, so the drawing's own size bounds the tolerance too.
    tolerance = min(JOIN_TOLERANCE / size, np.abs(everything).max() / _MIN_SIZE_IN_TOLERANCES)
    loops, chains = find_loops(curves, tolerance)
    drawing = ClassifiedLoops(
        request, file, [replace(loop, rounding=_rounding(loop)) for loop in loops], chains, size
    )
    drawing = with_named_branches(drawing)
    if not drawing.walls:
        raise no_outline_error(drawing)
    return drawing


def _rounding(loop: DrawnCurve) -> float:
    """Returns the step to which a loop's coordinates were rounded, in the file's unit."""
    if loop.rounding or len(loop.points) < _MIN_ROUNDED_POINTS:
        return loop.rounding
    numbers = np.concatenate([loop.points.real, loop.points.imag])
    for decimals in range(_MAX_DECIMALS + 1):
        step = 10.0**-decimals
        if (
            step < loop.extent / _MIN_STEPS_ACROSS
            and np.abs(numbers / step - np.round(numbers / step)).max() < _ON_GRID
        ):
            return step
    return 0.0


def _sampled(wall: DrawnCurve, centre: complex, mm_per_unit: float) -> _WallPoints:
    """Returns the points that stand for a wall. Of fine chords, only the ends are on the true curve."""
    points, sagitta = wall.points, sagittas(wall.points) * mm_per_unit
    noise, is_chord = max(wall.rounding * mm_per_unit / math.sqrt(12), _EXACT), sagitta > _EXACT
    if not is_chord.any() and len(points) <= _WALL_POINTS:
        return _WallPoints(resample(points, _WALL_POINTS), noise)
    max_sagitta = float(sagitta.max())
    if (np.abs(subtended_angles(points, centre))[is_chord] > _MAX_CHORD).any():
        return _WallPoints(
            resample(points, _WALL_POINTS), max(noise, max_sagitta), max_sagitta, uses_chords=True
        )
    # Long straight lines are true edges, and get points of their own.
    sides = np.roll(points, -1) - points
    lengths = np.abs(sides)
    is_line = (sagitta == 0) & (lengths > LONG_SIDE * np.median(lengths))
    counts = np.where(is_line, lengths / np.median(lengths), 1).clip(1, _MAX_LINE_POINTS).astype(int)
    fractions = np.concatenate([np.arange(count) / count for count in counts])
    filled = np.repeat(points, counts) + fractions * np.repeat(sides, counts)
    return _WallPoints(filled, noise, max_sagitta if max_sagitta > _MIN_REPORTED_SAGITTA else 0.0)


def _chord_remark(walls: list[_WallPoints]) -> str:
    """Returns a sentence about the coarsest wall's chords, after a space, or nothing."""
    coarsest = max(walls, key=lambda wall: wall.sagitta)
    if not coarsest.sagitta:
        return ""
    result = "The uncertainty includes that." if coarsest.uses_chords else "So only the ends are used."
    return (
        f" Its chords cut up to {format_length(coarsest.sagitta)} off the curve through their ends. {result}"
    )


def _timing(
    drawing: ClassifiedLoops, axis: FoundAxis, mirrored: bool
) -> tuple[complex | None, list[Finding]]:
    """Returns the rotation that the keyway gives, if any, and the findings about the timing."""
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
        findings.append(warning(MEASUREMENTS_IN_DOUBT, message, place=NOWHERE))
    return turn, findings


def _centre_uncertainty(axis: FoundAxis, size: float) -> float | None:
    """Returns the uncertainty of the axis in mm, or None if the axis is a guess. The unit is `size` mm."""
    if not axis.known:
        return None
    if axis.bore is None or axis.bore.centre != axis.centre:
        return 0.0
    scatter = max(axis.bore.scatter, axis.bore.loop.rounding / math.sqrt(12)) * size
    count = len(axis.bore.edge if axis.bore.is_round else axis.bore.loop.points)
    uncertainty = _AXIS_COVERAGE * scatter * math.sqrt(2 / min(count, _MAX_INDEPENDENT_POINTS))
    return uncertainty if uncertainty > _EXACT else 0.0


def read_outlines(file: DrawingFile, request: OutlineRequest) -> Measurements:
    """Returns the points of the wanted wall in mm about the axis, or raises an `InputError` that says why
    not."""
    try:
        return _measured(file, request)
    except InputError as problem:
        if file.own_output != "drawing":
            raise
        raise InputError(
            f"{problem} Or use the track's profile DXF instead of the working drawing."
        ) from None


def _measured(file: DrawingFile, request: OutlineRequest) -> Measurements:
    """Finds the unit, the axis, the walls and the timing, in that order, and samples the walls."""
    if request.options.units:
        first_guess = file.mm_per_unit_for(request.options.units)
    else:
        first_guess = file.declared_unit[1] if file.declared_unit else 1.0
    drawing = _classify(file, request, first_guess or 1.0)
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
    sampled = [_sampled(wall, axis.centre, drawing.mm_per_unit) for wall in walls]

    layers = " and ".join(dict.fromkeys(quoted(wall.layer) for wall in walls if wall.layer))
    from_layer = f", from layer {layers}" if layers else ""
    face = "front" if mirrored else request.track.spec.face
    timing = " The keyway gives the timing." if turn else ""
    message = (
        f"{request.path.name}: it is read in {unit.words}{from_layer}, as seen from the {face}. "
        f"{axis.source} gives the axis, at {file.format_point(axis.centre)}.{timing}{_chord_remark(sampled)}"
    )
    centre_uncertainty, angle_uncertainty = _centre_uncertainty(axis, drawing.mm_per_unit), 0.0
    if turn and axis.bore:
        sideways = (centre_uncertainty or 0) + axis.bore.loop.rounding * drawing.mm_per_unit / 2
        angle_uncertainty = math.degrees(sideways / (axis.bore.diameter * drawing.mm_per_unit / 2))
    return Measurements(
        "points",
        alignment.apply(np.concatenate([wall.points for wall in sampled])),
        [
            note(OUTLINE_READ, message, place=NOWHERE),
            *scale_findings,
            *axis.findings,
            *findings,
            *timing_findings,
        ],
        resolution=max(wall.noise for wall in sampled),
        centre_uncertainty=centre_uncertainty,
        angle_uncertainty=angle_uncertainty,
        outlines=alignment.outlines(walls, axis.bore, drawing.loops, drawing.chains),
    )
