"""Recognises a loop as a hole with a clear centre, and finds its keyways. Lengths are in the file's unit."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array, cross
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.polylines import resample, signed_area
from cadgen.measuring.statistics import fit_circle

_ON_CIRCLE = 0.02
"""A hole's edge is this near to its circle, as a fraction of the radius. A polygon of 16 sides is."""
_KEYWAY_ANGLES = math.radians(6), math.radians(80)
"""A keyway takes up between these angles of its bore. Standard ones take up 25° to 45°."""
_KEYWAY_TAPER = 1.4
"""A keyway narrows by less than this for each unit of depth. A lobe with flanks of 45° narrows by 2."""
_MAX_KEYWAY_RADIUS = 2.0
"""No keyway goes further from the axis, in bore radii."""
_KEYWAY_LEVELS = (0.1, 0.6)
"""A keyway's width is compared at these fractions of its depth, clear of its corners' radii."""
_SAME_KEYWAY = 0.01
"""Keyways within this angle, in radians, are one that was drawn twice."""
_MIN_ON_CIRCLE = 0.55
"""At least this fraction of a round hole is on its circle. The rest may be keyways or a flat."""
_MAX_OUTSIDE = 0.05
"""With no keyway, at most this fraction of a round hole is clearly outside its circle."""
_EDGE_BANDS = 1.5
"""Vertices within so many times the band of the first, rough circle are used for the exact one."""
_MIN_EDGE_POINTS = 8
"""A loop with fewer vertices on its circle is a polygon, such as a square or a hexagon."""
_TRIM_ROUNDS, _TRIM_MEDIANS = 4, 5
"""The exact circle is fitted so many times, each without the points that are over so many median errors
off."""
_INLIER_MEDIANS = 3
"""The rough circle is fitted to the points that are within so many median errors of the best trial."""
_TRIPLE_SHIFTS, _TRIPLE_STRIDE = (0, 70, 140), 10
"""Trial circles go through coarse points with these offsets, starting at every tenth one. Closer points give
a poor circle, and wider ones more often meet a keyway."""
_MAX_RADIUS_RATIO = 2.05
"""A symmetric hole's maximum radius is at most so many times its minimum. A triangle's is twice."""
_SYMMETRY_ORDERS = (2, 3, 5, 7, 11, 13)
"""These primes are tried as orders of symmetry, and so cover all their multiples."""
_SYMMETRY_TOLERANCE = 0.005
"""After such a part of a turn, a symmetric hole's radii agree within this fraction on average."""
_OVAL_DEPTH = 1 / 4
"""A keyway is looked for above this fraction of the maximum depth, which clears a bore that is a little
oval."""
_KEYWAY_SAMPLES, _RADIUS_SAMPLES, _FLAT_SAMPLES = 4000, 100, 3600
"""A line is resampled to so many points to find a keyway's direction, its rough radii, and a hole's flats."""


class DrawnHole(NamedTuple):
    """Holds a loop with a clear centre.

    One that is not round has its size across the flats as its diameter.
    """

    loop: DrawnCurve
    centre: complex
    diameter: float
    is_round: bool
    keyways: tuple[float, ...] = ()
    """These are the directions of its keyways, in radians."""
    edge: Array = None
    """Its circle was fitted to these points. A hole that is not round has None."""

    @property
    def scatter(self) -> float:
        """Returns the standard deviation of the edge's radii."""
        return 0.0 if self.edge is None else float(np.std(np.abs(self.edge - self.centre)))


def _main_circle(points: Array) -> tuple[complex, float]:
    """Finds the circle that most of a loop's coarse points lie on, and returns its centre and radius.

    It is a least-median fit: of the circles through triples of points, the one with the minimum median error
    picks the points for a least-squares fit.
    """
    a, b, c = (np.roll(points, -shift)[::_TRIPLE_STRIDE] for shift in _TRIPLE_SHIFTS)
    # These are the circumcentres. The small term keeps a straight triple from dividing by zero.
    centres = a + 1j * (np.abs(b - a) ** 2 * (a - c) + np.abs(c - a) ** 2 * (b - a)) / (
        2 * cross(b - a, c - a) + 1e-12 * np.abs(c - a).max() ** 2
    )
    off = np.abs(np.abs(points - centres[:, None]) - np.abs(a - centres)[:, None])
    best = off[np.median(off, axis=1).argmin()]
    return fit_circle(points[best <= _INLIER_MEDIANS * np.quantile(best, 0.5)])


def keyway_angles(line: Array, centre: complex, radius: float) -> tuple[float, ...]:
    """Returns the direction in radians of each keyway that a polyline cuts outside a circle.

    That is the direction of the keyway's centroid.
    """
    local = resample(line, _KEYWAY_SAMPLES, closed=False) - centre
    depth = np.abs(local[1:] + local[:-1]) / 2 - radius
    depth -= max(_ON_CIRCLE * radius, _OVAL_DEPTH * depth.max())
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
        low, high = (np.ptp(sideways[depth[run] > part * deepest]) for part in _KEYWAY_LEVELS)
        if low - high < _KEYWAY_TAPER * (_KEYWAY_LEVELS[1] - _KEYWAY_LEVELS[0]) * deepest:
            directions.append(angle)
    return tuple(directions)


def separate_keyways(hole: DrawnHole, lines: Iterable[Array]) -> tuple[float, ...]:
    """Finds keyways that are drawn apart from the bore's circle, as a rectangle or as three lines."""
    radius, directions = hole.diameter / 2, list[float]()
    for line in lines:
        if abs(line[0] - hole.centre) < _MAX_KEYWAY_RADIUS * radius:
            radii = np.abs(resample(line, _RADIUS_SAMPLES, closed=False) - hole.centre) / radius
            if radii.min() < 1 + _ON_CIRCLE and radii.max() < _MAX_KEYWAY_RADIUS:
                directions += [
                    angle
                    for angle in keyway_angles(line, hole.centre, radius)
                    if all(
                        abs(math.remainder(angle - known, math.tau)) > _SAME_KEYWAY for known in directions
                    )
                ]
    return tuple(directions)


def _symmetric_hole(loop: DrawnCurve) -> DrawnHole | None:
    """Recognises a hole with rotational symmetry, such as a square, a hexagon, a spline or two flats."""
    local = loop.points - loop.points[0]
    after = np.roll(local, -1)
    centre = complex(loop.points[0] + (local + after) @ cross(local, after) / (6 * signed_area(local)))
    about = loop.coarse - centre
    radii, angles = np.abs(about), np.angle(about)
    if loop.gaps or not loop.encloses(centre) or radii.max() > _MAX_RADIUS_RATIO * radii.min():
        return None
    for order in _SYMMETRY_ORDERS:
        turned = np.interp(angles + math.tau / order, angles, radii, period=math.tau)
        if np.abs(turned - radii).mean() < _SYMMETRY_TOLERANCE * radii.min():
            across_flats = 2 * float(np.abs(resample(loop.points, _FLAT_SAMPLES) - centre).min())
            return DrawnHole(loop, centre, across_flats, is_round=False)
    return None


def as_hole(loop: DrawnCurve) -> DrawnHole | None:
    """Recognises a circle, with any keyways or a flat, or a symmetric hole."""
    centre, radius = _main_circle(loop.coarse)
    off = (np.abs(loop.coarse - centre) - radius) / radius
    band = _ON_CIRCLE + 2 * loop.rounding / radius
    if np.mean(np.abs(off) < band) < _MIN_ON_CIRCLE or not loop.encloses(centre):
        return _symmetric_hole(loop)
    notches = (
        keyway_angles(np.append(loop.points, loop.points[0]), centre, radius) if off.max() > band else ()
    )
    if np.mean(off > 2 * band) > _MAX_OUTSIDE and not notches:
        return _symmetric_hole(loop)
    # Only the vertices are truly on the circle. Those that are far off it are trimmed away.
    edge = loop.points[np.abs(np.abs(loop.points - centre) - radius) < _EDGE_BANDS * band * radius]
    if len(edge) < _MIN_EDGE_POINTS:
        return _symmetric_hole(loop)
    for _ in range(_TRIM_ROUNDS):
        centre, radius = fit_circle(edge)
        errors = np.abs(np.abs(edge - centre) - radius)
        edge = edge[errors <= _TRIM_MEDIANS * np.median(errors) + 1e-9 * radius]
    return DrawnHole(loop, centre, 2 * radius, is_round=True, keyways=notches, edge=edge)
