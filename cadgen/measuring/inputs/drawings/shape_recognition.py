"""Recognises the shapes of loops: circles, bores with their keyways, frames, dwells and chords."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from cadgen.geometry.arcs import Array, cross, dot
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve, resample, signed_area, subtended_angles
from cadgen.measuring.statistics import fit_circle

_ON_CIRCLE = 0.02
"""A hole's edge is this near its circle, as a part of the radius. A polygon of 16 sides is."""
_KEYWAY_ANGLES = math.radians(6), math.radians(80)
"""Standard keyways take up 25° to 45° of their bore."""
_KEYWAY_TAPER = 1.4
"""A keyway narrows by less than this for each unit of depth. A lobe with flanks of 45° narrows by 2."""
_MAX_KEYWAY_RADIUS = 2.0
"""No keyway goes further from the axis, in bore radii."""
_BEZIER_ERROR = 3e-4
"""A circle that is drawn as four Bézier curves strays by this part of its radius."""
_MIN_DWELL = 30
"""Degrees of a wall that must lie on a circle to count as a dwell."""
_CORNER = math.radians(40)
"""A polyline that turns more than this has a real corner there, and not a curve's chords."""


class DrawnHole(NamedTuple):
    """A loop with a clear centre. One that is not round has its size across the flats as its diameter."""

    loop: DrawnCurve
    centre: complex
    diameter: float
    is_round: bool
    keyways: tuple[float, ...] = ()
    """Their angles, in radians."""
    edge: Array = None
    """The points that its circle was fitted to."""

    @property
    def scatter(self) -> float:
        return 0.0 if self.edge is None else float(np.std(np.abs(self.edge - self.centre)))


def _main_circle(points: Array) -> tuple[complex, float]:
    """Finds the circle that most of 360 points lie on, by the least median of circles through triples."""
    a, b, c = (np.roll(points, -shift)[::10] for shift in (0, 70, 140))
    centres = a + 1j * (np.abs(b - a) ** 2 * (a - c) + np.abs(c - a) ** 2 * (b - a)) / (
        2 * cross(b - a, c - a) + 1e-12 * np.abs(c - a).max() ** 2
    )
    off = np.abs(np.abs(points - centres[:, None]) - np.abs(a - centres)[:, None])
    best = off[np.median(off, axis=1).argmin()]
    return fit_circle(points[best <= 3 * np.quantile(best, 0.5)])


def keyway_angles(line: Array, centre: complex, radius: float) -> tuple[float, ...]:
    """Gives the direction of each keyway that a polyline cuts outside a circle: that of its centroid."""
    local = resample(line, 4000, closed=False) - centre
    depth = np.abs(local[1:] + local[:-1]) / 2 - radius
    depth -= max(_ON_CIRCLE * radius, depth.max() / 4)  # This clears a bore that is a little oval.
    first = int(depth.argmin())
    depth, start, end = (np.roll(values, -first) for values in (depth, local[:-1], local[1:]))
    directions = []
    for run in np.split(np.arange(len(depth)), np.flatnonzero(np.diff(depth > 0)) + 1):
        steps, deepest = np.angle(end[run] * start[run].conj()), depth[run].max()
        span = steps.sum()
        if not (_ON_CIRCLE * radius < deepest and np.abs(start[run]).max() < _MAX_KEYWAY_RADIUS * radius):
            continue
        if not (_KEYWAY_ANGLES[0] < abs(span) < _KEYWAY_ANGLES[1]):
            continue
        angle = float(np.angle((depth[run] * steps / span) @ (start[run] + end[run])))
        sideways = (start[run] * np.exp(-1j * angle)).imag
        low, high = (np.ptp(sideways[depth[run] > part * deepest]) for part in (0.1, 0.6))
        if low - high < _KEYWAY_TAPER * 0.5 * deepest:
            directions.append(angle)
    return tuple(directions)


def separate_keyways(hole: DrawnHole, lines: Iterable[Array]) -> tuple[float, ...]:
    """Finds keyways that are drawn apart from the bore's circle, as a rectangle or as three lines."""
    radius, directions = hole.diameter / 2, list[float]()
    for line in lines:
        if abs(line[0] - hole.centre) < _MAX_KEYWAY_RADIUS * radius:
            radii = np.abs(resample(line, 100, closed=False) - hole.centre) / radius
            if radii.min() < 1 + _ON_CIRCLE and radii.max() < _MAX_KEYWAY_RADIUS:
                angles = keyway_angles(line, hole.centre, radius)
                directions += [
                    a for a in angles if all(abs(math.remainder(a - b, math.tau)) > 0.01 for b in directions)
                ]
    return tuple(directions)


def distances(points: Array, loop: Array) -> Array:
    """Gives the distance from each point to a closed polyline."""
    line = resample(loop, 4000)
    nearest = KDTree(np.column_stack([line.real, line.imag])).query(
        np.column_stack([points.real, points.imag])
    )[1]
    along = line[(nearest + 1) % len(line)] - line[nearest - 1]
    return np.abs(cross(along, points - line[nearest])) / np.maximum(np.abs(along), 1e-300)


def _symmetric_hole(loop: DrawnCurve) -> DrawnHole | None:
    """Takes a square, a hexagon, a spline or two flats, which are the same after a part of a turn."""
    local = loop.points - loop.points[0]
    after = np.roll(local, -1)
    centre = complex(loop.points[0] + (local + after) @ cross(local, after) / (6 * signed_area(local)))
    about = loop.coarse - centre
    radii, angles = np.abs(about), np.angle(about)
    if loop.gaps or not loop.encloses(centre) or radii.max() > 2.05 * radii.min():
        return None
    for order in (2, 3, 5, 7, 11, 13):
        turned = np.interp(angles + math.tau / order, angles, radii, period=math.tau)
        if np.abs(turned - radii).mean() < 0.005 * radii.min():
            return DrawnHole(
                loop, centre, 2 * float(np.abs(resample(loop.points, 3600) - centre).min()), False
            )
    return None


def as_hole(loop: DrawnCurve) -> DrawnHole | None:
    """Recognises a circle, with any keyways or a flat, or a symmetric hole."""
    centre, radius = _main_circle(loop.coarse)
    off = (np.abs(loop.coarse - centre) - radius) / radius
    band = _ON_CIRCLE + 2 * loop.rounding / radius
    if np.mean(np.abs(off) < band) < 0.55 or not loop.encloses(centre):
        return _symmetric_hole(loop)
    notches = (
        keyway_angles(np.append(loop.points, loop.points[0]), centre, radius) if off.max() > band else ()
    )
    if np.mean(off > 2 * band) > 0.05 and not notches:
        return _symmetric_hole(loop)
    # Only the vertices are truly on the circle. Those that are far off it are trimmed away.
    edge = loop.points[np.abs(np.abs(loop.points - centre) - radius) < 1.5 * band * radius]
    if len(edge) < 8:
        return _symmetric_hole(loop)
    for _ in range(4):
        centre, radius = fit_circle(edge)
        errors = np.abs(np.abs(edge - centre) - radius)
        edge = edge[errors <= 5 * np.median(errors) + 1e-9 * radius]
    return DrawnHole(loop, centre, 2 * radius, True, notches, edge)


def is_circle_about(loop: DrawnCurve, centre: complex, tolerance: float) -> bool:
    """Says whether a loop's vertices are all at one radius. Then it lifts no follower."""
    radii = np.abs(loop.points - centre)
    return bool(np.ptp(radii) <= tolerance + 3 * loop.rounding + _BEZIER_ERROR * radii.max())


def is_frame(loop: DrawnCurve) -> bool:
    """Says whether a loop is nearly all straight sides at right angles, as frames, tables and sheets are."""
    sides = np.roll(loop.coarse, -2) - loop.coarse
    headings = np.exp(4j * np.angle(sides))
    return bool(np.mean(dot(headings, np.exp(1j * np.angle(headings.sum()))) > math.cos(0.15)) > 0.75)


def goes_round(loop: DrawnCurve, centre: complex) -> bool:
    """Says whether each ray from a point meets the loop once, but for a slight overhang."""
    if not loop.encloses(centre):
        return False
    steps = subtended_angles(loop.coarse, centre)
    return bool(np.abs(steps).sum() - abs(steps.sum()) < math.radians(30))


def _points_and_chord_error(loop: DrawnCurve) -> tuple[Array, float]:
    """Gives 360 points of a wall, and how far its chords may be from the true curve."""
    return loop.coarse, float(np.quantile(sagittas(loop.points), 0.9))


def _longest_run(flags: Array) -> int:
    breaks = np.flatnonzero(~flags)
    return int(np.diff(breaks, append=breaks[0] + len(flags)).max()) - 1 if len(breaks) else len(flags)


def has_dwell_about(loop: DrawnCurve, centre: complex, tolerance: float) -> bool:
    """Says whether a stretch of a wall is an arc about a point."""
    points, chord_error = _points_and_chord_error(loop)
    angles = np.angle(points - centre, deg=True)
    radii = np.interp(np.arange(360 + _MIN_DWELL), angles, np.abs(points - centre), period=360)
    windows = np.lib.stride_tricks.sliding_window_view(radii, _MIN_DWELL)
    return bool(np.ptp(windows, axis=1).min() < tolerance + 2 * loop.rounding + 2 * chord_error)


def base_circle_centre(loop: DrawnCurve, tolerance: float) -> complex | None:
    """Finds the centre of the longest arc of a wall that nothing lies inside, if it is clearly a dwell.

    Any smooth curve follows a circle for a while. A dwell is told by its sharp ends: it is hardly longer
    within ten times the tolerance.
    """
    points, chord_error = _points_and_chord_error(loop)
    tolerance += loop.rounding + chord_error
    dwell, longest = None, _MIN_DWELL
    for start in range(0, 360, 6):
        on = np.roll(np.arange(360) < _MIN_DWELL, start)
        for _ in range(4):
            centre, radius = fit_circle(points[on])
            off = np.abs(points - centre) - radius
            if (on := np.abs(off) < tolerance).sum() < _MIN_DWELL:
                break
        run, inscribed = _longest_run(on), off.min() > -10 * tolerance
        if longest < run < 340 and inscribed and _longest_run(np.abs(off) < 10 * tolerance) < 1.4 * run:
            dwell, longest = on, run
    if dwell is None:
        return None
    # The ends of the run are already on the flanks, so the fit is repeated without them.
    centre = fit_circle(points[dwell & np.roll(dwell, longest // 8) & np.roll(dwell, -(longest // 8))])[0]
    return centre if loop.encloses(centre) else None


def sagittas(loop: Array) -> Array:
    """Estimates how far each side of a polygon is from the curve through its vertices.

    A side that is far longer than its neighbours, or that ends in a corner, is a real straight line.
    """
    sides = np.roll(loop, -1) - loop
    lengths, corner_angles = np.abs(sides), np.abs(np.angle(sides * np.roll(sides, 1).conj()))
    turning = np.minimum(corner_angles, np.roll(corner_angles, -1))
    straight = (lengths > 4 * np.maximum(np.roll(lengths, 1), np.roll(lengths, -1))) | (turning > _CORNER)
    return np.where(straight, 0, lengths * turning / 8)
