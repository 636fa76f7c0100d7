"""Finds the parts of a wall on which no points were measured."""

import math
from typing import NamedTuple

from cadgen.cam.track import Track
from cadgen.measuring.inspecting.comparison import PointComparison, main_walls
from cadgen.measuring.measured_track import widest_gap

MAX_GAP = 12.0
"""A wall with a wider gap between points, in degrees, cannot pass. A gauge that is read every 10° is
enough."""
_ROUND_OFF = 1e-6
"""A gap may exceed its limit by this, in degrees, so that points at exactly the limit are accepted."""


class WallGap(NamedTuple):
    """Describes a gap between points, in degrees. `side` is -1 on the inner wall and 1 on the outer."""

    side: int
    start: float
    span: float


def allowed_gap(track: Track) -> float:
    """Returns the widest gap between points that is allowed, in degrees. No step's move may fit into it."""
    if not track.lists_its_steps:
        return MAX_GAP
    return min([MAX_GAP, *(math.degrees(step.move.span) for step in track.steps if step.move.radial_lift)])


def wide_gaps(comparison: PointComparison) -> list[WallGap]:
    """Returns each wall's widest gap, if that is wider than is allowed."""
    points, gaps = comparison.about_bore, []
    for wall in main_walls(points):
        start, span = widest_gap(points.angle[wall])
        if span > allowed_gap(comparison.measured_track.track) + _ROUND_OFF:
            gaps.append(WallGap(int(points.side[wall[0]]), start, span))
    return gaps
