"""Recognises circles, frames, outlines that go round a point, and dwells."""

import math

import numpy as np

from cadgen.geometry.arcs import Array, dot
from cadgen.measuring.inputs.drawings.drawn_curves import COARSE_POINTS, DrawnCurve
from cadgen.measuring.inputs.drawings.polylines import (
    subtended_angles,
    typical_sagitta,
)
from cadgen.measuring.statistics import fit_circle

_BEZIER_ERROR = 3e-4
"""A circle that is drawn as four Bézier curves is off by this fraction of its radius."""
_MIN_DWELL = 30
"""So many degrees of a wall must lie on a circle to count as a dwell."""
_MAX_DWELL = 340
"""A loop with so many degrees on one circle is that circle, and not a cam with a dwell."""
_DWELL_SEARCH_STEP = 6
"""The search for a dwell starts at every so many degrees, which is several times within the shortest one."""
_DWELL_REFITS = 4
"""A dwell's circle is fitted so many times, each time to the points that were near the last one."""
_LOOSE_TOLERANCE, _MAX_DWELL_GROWTH = 10, 1.4
"""Within so many times the tolerance, a true dwell grows by less than this factor. A smooth curve about
doubles."""
_DWELL_END_DIVISOR = 8
"""One part in so many is cut from each end of a dwell, since the ends are already on the flanks."""
_ROUNDING_RANGE = 3
"""Rounding can change a circle's radii by up to about so many steps."""
_FRAME_ANGLE = 0.15
"""A frame's side is parallel or square to the others within a quarter of this, in radians: about 2°."""
_MIN_FRAME_FRACTION = 0.75
"""More than this fraction of a frame is such sides. The rest may be rounded corners."""
_MAX_OVERHANG = math.radians(30)
"""Seen from the axis, a wall may run back and forth by this angle in all, as noise or a slight undercut
does."""


def is_circle_about(loop: DrawnCurve, centre: complex, tolerance: float) -> bool:
    """Tells whether a loop's vertices are all at one radius from a point. Then it lifts no follower."""
    radii = np.abs(loop.points - centre)
    return bool(np.ptp(radii) <= tolerance + _ROUNDING_RANGE * loop.rounding + _BEZIER_ERROR * radii.max())


def is_frame(loop: DrawnCurve) -> bool:
    """Tells whether a loop is nearly all straight sides at right angles, as frames, tables and sheets are."""
    sides = np.roll(loop.coarse, -2) - loop.coarse
    # Four times the angle makes the four directions of a rectangle one.
    headings = np.exp(4j * np.angle(sides))
    is_aligned = dot(headings, np.exp(1j * np.angle(headings.sum()))) > math.cos(_FRAME_ANGLE)
    return bool(np.mean(is_aligned) > _MIN_FRAME_FRACTION)


def goes_round(loop: DrawnCurve, centre: complex) -> bool:
    """Tells whether each ray from a point meets the loop once, apart from a slight overhang."""
    if not loop.encloses(centre):
        return False
    steps = subtended_angles(loop.coarse, centre)
    return bool(np.abs(steps).sum() - abs(steps.sum()) < _MAX_OVERHANG)


def _longest_run(flags: Array) -> int:
    """Returns the length of the longest run of True round a ring."""
    breaks = np.flatnonzero(~flags)
    return int(np.diff(breaks, append=breaks[0] + len(flags)).max()) - 1 if len(breaks) else len(flags)


def has_dwell_about(loop: DrawnCurve, centre: complex, tolerance: float) -> bool:
    """Tells whether a stretch of a wall is an arc about a point. `tolerance` is in the file's unit."""
    points, chord_error = loop.coarse, typical_sagitta(loop.points)
    angles = np.angle(points - centre, deg=True)
    radii = np.interp(np.arange(360 + _MIN_DWELL), angles, np.abs(points - centre), period=360)
    windows = np.lib.stride_tricks.sliding_window_view(radii, _MIN_DWELL)
    return bool(np.ptp(windows, axis=1).min() < tolerance + 2 * loop.rounding + 2 * chord_error)


def base_circle_centre(loop: DrawnCurve, tolerance: float) -> complex | None:
    """Finds the centre of the longest arc of a wall that nothing lies inside, if it is clearly a dwell.

    Any smooth curve follows a circle for a while. A dwell is told by its sharp ends: it is hardly longer
    within a much wider tolerance. `tolerance` is in the file's unit.
    """
    points = loop.coarse
    tolerance += loop.rounding + typical_sagitta(loop.points)
    loose = _LOOSE_TOLERANCE * tolerance
    dwell, longest = None, _MIN_DWELL
    for start in range(0, COARSE_POINTS, _DWELL_SEARCH_STEP):
        on_circle = np.roll(np.arange(COARSE_POINTS) < _MIN_DWELL, start)
        for _ in range(_DWELL_REFITS):
            centre, radius = fit_circle(points[on_circle])
            errors = np.abs(points - centre) - radius
            on_circle = np.abs(errors) < tolerance
            if on_circle.sum() < _MIN_DWELL:
                break
        run, is_inscribed = _longest_run(on_circle), errors.min() > -loose
        has_sharp_ends = _longest_run(np.abs(errors) < loose) < _MAX_DWELL_GROWTH * run
        if longest < run < _MAX_DWELL and is_inscribed and has_sharp_ends:
            dwell, longest = on_circle, run
    if dwell is None:
        return None
    trim = longest // _DWELL_END_DIVISOR
    centre, _ = fit_circle(points[dwell & np.roll(dwell, trim) & np.roll(dwell, -trim)])
    return centre if loop.encloses(centre) else None
