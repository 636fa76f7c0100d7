"""Refuses a track whose waypoints its follower cannot reach.

The remedies need to know the whole track. So each check takes `min_radius`, which is about the radius of the
lowest waypoint, and the `heights` of all waypoints above that one.
"""

import math
from collections.abc import Iterator, Sequence

from cadgen.cam import track_edits
from cadgen.cam.codes import UNREACHABLE_RADIUS
from cadgen.cam.followers import Follower
from cadgen.cam.schema.track import TrackSpec
from cadgen.core.findings import Remedy
from cadgen.core.notation import format_bare_length, format_length, numbered, round_up
from cadgen.motion.finding_places import track_refusal

_MARGIN = 1e-3
"""A radius must lie this far inside the follower's range, in mm. At each end of that is a dead point."""
_CLEAR_OF_DEAD_POINT = 1.2
"""A small track is proposed at this many times the follower's minimum radius, plus half a roller and 1 mm.

Nearer to the dead point, the pressure angle is close to 90° even in a dwell.
"""


def _remedies(
    spec: TrackSpec, follower: Follower, min_radius: float, heights: Sequence[float]
) -> Iterator[Remedy]:
    """Proposes another follower, or a larger track."""
    yield from track_edits.mountings(spec, min_radius, min_radius + max(heights))
    needed = _CLEAR_OF_DEAD_POINT * follower.radius_range[0] + spec.roller / 2 + 1
    if min_radius < needed:
        size = track_edits.size_of(spec, min_radius, min_radius + heights[0])
        yield track_edits.resized(spec, size, round_up(size + needed - min_radius, 0))


def check_radii(
    spec: TrackSpec,
    follower: Follower,
    radii: Sequence[float],
    min_radius: float,
    heights: Sequence[float],
    one_per_step: bool = True,
) -> None:
    """Raises `DesignError` if a radius is outside the follower's range.

    If there is `one_per_step`, the finding names the steps.
    """
    low, high = follower.radius_range
    if outside := [
        number for number, radius in enumerate(radii, 1) if not low + _MARGIN < radius < high - _MARGIN
    ]:
        if high < math.inf:
            allowed = f"from {format_bare_length(low)} to {format_length(high)}"
        else:
            allowed = f"above {format_length(low)}"
        steps = outside if one_per_step else []
        where = f" ({numbered('step', steps)})" if steps else ""
        raise track_refusal(
            spec,
            UNREACHABLE_RADIUS,
            f"the follower reaches only radii {allowed}, not {format_length(radii[outside[0] - 1])}{where}.",
            lambda: _remedies(spec, follower, min_radius, heights),
            f"Change {spec.anchor} so that every radius lies in that range.",
            (spec.anchor,),
            steps,
        )


def check_travels(
    spec: TrackSpec, follower: Follower, travels: Sequence[float], min_radius: float, heights: Sequence[float]
) -> None:
    """Raises `DesignError` if the travel at which a step starts is outside the follower's range."""
    low, high = follower.travel_range
    if outside := [number for number, travel in enumerate(travels, 1) if not low < travel < high]:
        excess = max(low - min(travels), max(travels) - high)
        raise track_refusal(
            spec,
            UNREACHABLE_RADIUS,
            f"{numbered('step', outside)} would take the follower {format_length(excess)} past the end of "
            "its reach.",
            lambda: _remedies(spec, follower, min_radius, heights),
            f"Change {spec.anchor} by more than that, or use smaller lifts or a larger ratio.",
            (spec.anchor,),
            outside,
        )
