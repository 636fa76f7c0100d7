"""Finds curves that are not in the wall's outline, but that meet it as a lobe, a notch or a flat would."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import NOWHERE, Finding, warning
from cadgen.core.notation import format_length, quoted
from cadgen.geometry.arcs import Array, cross, dot
from cadgen.measuring.inputs.drawings.drawn_curves import DrawnCurve
from cadgen.measuring.inputs.drawings.loop_classification import (
    NEARLY_ON,
    ROUNDNESS_TOLERANCE,
    ClassifiedLoops,
)
from cadgen.measuring.inputs.drawings.loop_joining import JOIN_TOLERANCE, is_straight
from cadgen.measuring.inputs.drawings.polylines import (
    distances,
    nearest_chords,
    point_tree,
    resample,
    signed_area,
    typical_sagitta,
)
from cadgen.measuring.inputs.drawings.shape_recognition import goes_round, is_circle_about, is_frame
from cadgen.measuring.inputs.drawings.splicing import spliced
from cadgen.measuring.statistics import fit_circle
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT

_MIN_BRANCH = math.radians(3)
"""A branch that takes up less of the turn than this may be a mark, so it is not refused."""
_MIN_STRAY = math.radians(1)
"""A curve that takes up less of the turn than this is a mark, and not another shape of the wall."""
_MIN_SHARED = math.radians(15)
"""A shape that follows the wall for this long shares an edge with it. A follower only touches it."""
ROLLER_TOLERANCE = 0.1
"""A circle is the roller if its radius and its place are right within this fraction of the roller's
radius."""
_ARROWHEAD = 0.4
"""An arrowhead is a triangle whose base is less than this fraction of its sides. The usual one has a
third."""
_HATCH_LINES = 4
"""So many parallel lines across the wall are hatching. Two may be a pair of flats."""
_SAMPLES, _WALL_SAMPLES = 200, 8000
"""An open curve and the wall are resampled to so many points, to find where they meet."""
_MAX_LISTED = 3
"""A message names at most so many curves, and counts the others."""
_BRANCH_SAMPLES = 50
"""A branch's distance from the wall is measured at so many points."""
_SPOKE_RADIUS = 1 / 2
"""A curve that comes within this fraction of the base radius from the axis is a spoke or a centre line."""
_MIN_ARC_POINTS = 5
"""A curve with fewer vertices can have them all at one radius without being an arc."""
_MIN_DIMENSION_SPAN = math.pi / 2
"""Lines at right angles that take up more of the turn than this are a dimension with its extension lines."""
_PARALLEL = 0.01
"""Lines are parallel if twice the angle between them is less than this, in radians."""


def check_branches(drawing: ClassifiedLoops, centre: complex, wall: DrawnCurve) -> None:
    """Refuses a curve on the wall's layer that leaves the wall and joins it again, unless it is a line or a
    circle."""
    for chain in drawing.chains:
        if (
            chain.layer != wall.layer
            or is_straight(chain)
            or is_circle_about(chain, centre, ROUNDNESS_TOLERANCE / drawing.mm_per_unit)
        ):
            continue
        points = resample(chain.points, _BRANCH_SAMPLES, closed=False)
        local = points - centre
        if (
            np.abs(local).min() < _SPOKE_RADIUS * np.abs(wall.coarse - centre).min()
            or chain.length > wall.length
        ):
            continue
        off = distances(points, wall.points) * drawing.mm_per_unit
        if max(off[0], off[-1]) < JOIN_TOLERANCE < off.max() and _span(local) > _MIN_BRANCH:
            raise InputError(
                f"{drawing.request.path}: two curves run from {drawing.file.format_point(points[0])} to "
                f"{drawing.file.format_point(points[-1])}, up to {format_length(off.max(), 2)} apart. Delete "
                "the one that is not the cam's."
            )


def _span(local: Array) -> float:
    """Returns the angle that points take up, seen from the origin, in radians."""
    return float(np.ptp(np.unwrap(np.angle(local)))) if len(local) else 0.0


def _is_arrowhead(loop: DrawnCurve) -> bool:
    sides = np.abs(loop.points - np.roll(loop.points, 1))
    return len(sides) == 3 and bool(sides.min() < _ARROWHEAD * sides.max())


class _StrayCurve(NamedTuple):
    """Holds a curve that meets the wall, but is not a part of its outline."""

    curve: DrawnCurve
    words: str
    """These say what it is, and where it meets the wall."""


class _WallChecker:
    """Measures other curves against a wall, in the file's unit."""

    def __init__(self, drawing: ClassifiedLoops, centre: complex, wall: DrawnCurve) -> None:
        self.drawing, self.centre, self.wall = drawing, centre, wall
        counter_clockwise = wall.points if signed_area(wall.points) > 0 else wall.points[::-1]
        self.line = resample(counter_clockwise, _WALL_SAMPLES)
        self.tree = point_tree(self.line)
        self.base_radius = float(np.abs(self.line - centre).min())
        self.tolerance = JOIN_TOLERANCE / drawing.mm_per_unit + wall.rounding + typical_sagitta(wall.points)

    def heights(self, points: Array) -> Array:
        """Returns each point's distance from the wall, which is negative inside it."""
        nearest, along = nearest_chords(self.tree, self.line, points)
        offset = (points - nearest) * np.exp(-1j * np.angle(along))
        beyond = np.maximum(np.abs(offset.real) - np.abs(along) / 2, 0)
        return np.copysign(np.hypot(offset.imag, beyond), -offset.imag)

    def may_reach(self, curve: DrawnCurve) -> bool:
        """Tells quickly whether a curve is near enough to the wall to meet it."""
        middle = np.array([sum(curve.box) / 2])
        return bool(abs(self.heights(middle)[0]) < curve.extent + NEARLY_ON * self.wall.extent)

    def _is_roller(self, loop: DrawnCurve) -> bool:
        """Tells whether a loop is the roller, drawn in its place on the wall."""
        request = self.drawing.request
        roller_radius = request.track.half_width / self.drawing.mm_per_unit
        middle, radius = fit_circle(loop.points)
        height = abs(self.heights(np.array([middle]))[0])
        errors = radius - roller_radius, height - (0 if request.wall == "centre" else roller_radius)
        return self.drawing.is_circle(loop) and max(map(abs, errors)) < ROLLER_TOLERANCE * roller_radius

    def closed_stray(self, loop: DrawnCurve) -> _StrayCurve | None:
        """Describes a shape that crosses the wall, or shares an edge with it."""
        if goes_round(loop, self.centre) or _is_arrowhead(loop) or self._is_roller(loop):
            return None
        heights, local = self.heights(loop.coarse), loop.coarse - self.centre
        is_on = np.abs(heights) < self.tolerance
        if min(heights.max(), -heights.min()) > self.tolerance and _span(local) > _MIN_STRAY:
            verb = "crosses"
        elif not is_on.all() and _span(local[is_on]) > _MIN_SHARED and not self.drawing.is_circle(loop):
            verb = "shares an edge with"
        else:
            return None
        shape = "a circle" if self.drawing.is_circle(loop) else "a closed shape"
        place = self.drawing.file.format_point(loop.coarse[np.abs(heights).argmin()])
        return _StrayCurve(
            loop,
            f"{shape} {format_length(loop.extent * self.drawing.mm_per_unit, 1)} across {verb} the wall at "
            f"{place}",
        )

    def _is_construction(self, chain: DrawnCurve, end_heights: Array) -> bool:
        """Recognises a centre line of a hole, an arc of the base circle, and a dimension's arc."""
        start, end = chain.points[[0, -1]]
        if is_straight(chain):
            offsets = (hole.centre - start for hole in self.drawing.holes)
            return any(
                abs(cross(end - start, offset)) < self.tolerance * chain.length
                and 0 < dot(end - start, offset) < chain.length**2
                for offset in offsets
            )
        if (
            not is_circle_about(chain, self.centre, ROUNDNESS_TOLERANCE / self.drawing.mm_per_unit)
            or len(chain.points) < _MIN_ARC_POINTS
        ):
            return False
        is_base = abs(abs(start - self.centre) - self.base_radius) < self.tolerance
        return is_base or bool(np.abs(end_heights).max() > self.tolerance)

    def open_stray(self, chain: DrawnCurve) -> _StrayCurve | None:
        """Describes a curve that leaves the wall and meets it again, where it ends or where it crosses."""
        points = resample(chain.points, _SAMPLES, closed=False)
        heights = self.heights(points)
        meets = np.abs(heights) < self.tolerance
        meets[1:] |= heights[1:] * heights[:-1] < 0
        meetings = np.count_nonzero(np.diff(meets.astype(int), prepend=0) > 0)
        if meetings < 2 and not is_straight(chain):
            meets[[0, -1]] |= np.abs(heights[[0, -1]]) < NEARLY_ON * self.wall.extent
        if meets.sum() < 2 or self._is_construction(chain, heights[[0, -1]]):
            return None
        first, last = np.flatnonzero(meets)[[0, -1]]
        local, off = points[first : last + 1] - self.centre, np.abs(heights[first : last + 1]).max()
        is_spoke = np.abs(local).min() < _SPOKE_RADIUS * self.base_radius
        is_dimension = _span(local) > _MIN_DIMENSION_SPAN and not is_straight(chain) and is_frame(chain)
        if off < self.tolerance or _span(local) < _MIN_STRAY or is_spoke or is_dimension:
            return None
        start, end = (self.drawing.file.format_point(points[k]) for k in (first, last))
        shape = "a line" if is_straight(chain) else "an open curve"
        apart = format_length(off * self.drawing.mm_per_unit, 2)
        return _StrayCurve(
            chain, f"{shape} meets the wall near {start} and {end}, and is up to {apart} from it"
        )


def _without_hatching(strays: Sequence[_StrayCurve]) -> Iterator[_StrayCurve]:
    """Leaves out the lines that have many parallel ones."""
    # Doubling the angles makes a line's two directions one.
    ends = {stray: stray.curve.points[[0, -1]] for stray in strays if is_straight(stray.curve)}
    headings = {stray: np.exp(2j * np.angle(end - start)) for stray, (start, end) in ends.items()}
    all_headings = np.array(list(headings.values()))
    for stray in strays:
        if stray not in headings or (np.abs(all_headings - headings[stray]) < _PARALLEL).sum() < _HATCH_LINES:
            yield stray


def _strays(drawing: ClassifiedLoops, centre: complex, wall: DrawnCurve) -> list[_StrayCurve]:
    """Returns the shown curves that meet the wall, the open ones first."""
    checker = _WallChecker(drawing, centre, wall)

    def counts(curve: DrawnCurve) -> bool:
        """Tells whether a curve is shown, is on a layer that is wanted, and is near the wall."""
        is_named = drawing.layer in (None, curve.layer)
        return (
            is_named
            and curve is not wall
            and not (curve.exclusion or curve.gaps)
            and checker.may_reach(curve)
        )

    open_strays = filter(None, map(checker.open_stray, filter(counts, drawing.chains)))
    closed = filter(None, map(checker.closed_stray, filter(counts, drawing.loops)))
    return [*_without_hatching(list(open_strays)), *closed]


def stray_warnings(drawing: ClassifiedLoops, centre: complex, wall: DrawnCurve) -> list[Finding]:
    """Warns of shown curves that may be a part of the wall.

    With `--layer`, only that layer's curves count.
    """
    if not (strays := _strays(drawing, centre, wall)):
        return []
    listed = [
        stray.words + (f", on layer {quoted(stray.curve.layer)}" if stray.curve.layer else "")
        for stray in strays[:_MAX_LISTED]
    ]
    if len(strays) > _MAX_LISTED:
        listed.append(f"and {len(strays) - _MAX_LISTED} more curves meet it")
    problem = (
        f"{'; '.join(listed)}. Such a curve is left out of the wall. If it is a part of the cam, trim and "
        "join the curves into one outline. If not, delete it."
    )
    answers = {}
    if wall.layer and all(stray.curve.layer != wall.layer for stray in strays):
        answers[wall.layer] = "for the wall without it"
    for curve in (stray.curve for stray in strays if stray.curve in drawing.chains):
        if curve.layer not in ("", wall.layer) and spliced(wall, curve, drawing.mm_per_unit):
            answers[curve.layer] = "for the wall with that layer's curves in it"
    if answers:
        return [drawing.request.question(problem, "layer", answers).warning()]
    return [warning(MEASUREMENTS_IN_DOUBT, f"{drawing.request.path.name}: {problem}", place=NOWHERE)]
