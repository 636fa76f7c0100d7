"""Gives the page its displacement diagrams in the design's unit, and turns a dragged diagram into changes."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.findings import Change, Edit
from cadgen.core.plot_axes import thinned, ticks
from cadgen.core.units import unit_name, unit_size
from cadgen.design.edits import changes_of, value_at
from cadgen.design.inch_edits import in_own_units
from cadgen.design.schema import Design
from cadgen.motion import program_edits
from cadgen.motion.cam_motion import CamMotion
from cadgen.motion.schema import MotionSpec
from cadgen.motion.track import TrackMotion
from cadgen.report import motion_charts
from cadgen.report.chart import TURN, Chart

DRAGGED = ("segments", "radii", "lifts")
"""A track whose steps come from one of these keys has a diagram that can be dragged."""

_SNAP = {"mm": 0.1, "in": 0.005}
"""A dragged level snaps to multiples of this, in the design's unit."""
_ROOM, _MIN_ROOM_IN_SNAPS = 0.2, 10
"""For dragging, this part of the stroke is free above and below the curve, and at least this many snaps."""
_MAX_POINTS = 900
"""A curve with more points is thinned, since the diagram has no more pixels across."""
_UNCHANGED = 1e-6
"""A value that comes back within this many mm or degrees was not dragged, and keeps its spelling."""


def _curve(track: TrackMotion) -> list[list[float]]:
    """Returns the degrees from the start of step 1, and the height above that start."""
    trace = track.trace_from_start
    height = trace.travel if track.spec.segments else track.position(trace.travel)
    turn, height = thinned(
        np.degrees(trace.turn - trace.turn[0]), (height - height[0]) / unit_size(), _MAX_POINTS
    )
    return [turn.round(3).tolist(), height.round(5).tolist()]


def _axes(levels: Sequence[float]) -> dict[str, Any]:
    """Returns the range and the ticks of a diagram, for levels in the design's unit."""
    snap = _SNAP[unit_name()]
    room = max(_ROOM * (max(levels) - min(levels)), _MIN_ROOM_IN_SNAPS * snap)
    low, high = min(levels) - room, max(levels) + room
    level_ticks = [round(tick, 10) for tick in ticks(low, high) if low <= tick <= high]
    return {"snap": snap, "low": low, "high": high, "angleTicks": list(TURN), "levelTicks": level_ticks}


def diagram(index: int, spec: MotionSpec, track: TrackMotion | None) -> dict[str, Any]:
    """Returns the diagram of the track with this index. Without a solved `track`, it has only its points."""
    levels = [round(level / unit_size(), 10) for level in program_edits.levels_of(spec)]
    spans = [segment.angle for segment in spec.segments] or [360 / len(levels)] * len(levels)
    return {
        "track": index,
        "name": spec.name,
        "source": spec.source,
        "angles": [round(angle, 9) for angle in accumulate(spans[:-1], initial=0.0)],
        "levels": levels,
        "laws": [segment.law.kind if segment.law else "" for segment in spec.segments],
        "law": spec.law.kind,
        "curve": _curve(track) if track else None,
        **_axes(levels),
    }


def moved_ends(
    design: Design, data: dict[str, Any], index: int, angles: Sequence[float], levels: Sequence[float]
) -> list[Change]:
    """Returns the changes that start a track's steps at these angles and levels. Equal values stay."""
    spec: MotionSpec | None = value_at(design, ("track", index))
    if spec is None or spec.source not in DRAGGED or len(program_edits.levels_of(spec)) != len(levels):
        raise InputError("The track has changed since it was drawn. Try again.")
    heights = [level * unit_size() for level in levels]
    old = spec.positions or program_edits.lifts_of(spec)
    dragged = heights if spec.positions else program_edits.lifts_between(heights)
    new = [a if abs(a - b) < _UNCHANGED else round(b, 9) for a, b in zip(old, dragged, strict=True)]
    if spec.segments:
        spans = (round(end - start, 6) for start, end in pairwise([*angles, 360]))
        edits = [
            Edit(("segments", k, "angle"), span)
            for k, (segment, span) in enumerate(zip(spec.segments, spans, strict=True))
            if abs(span - segment.angle) > _UNCHANGED
        ]
        edits += program_edits.with_lifts(spec, new, "")
    elif new != old and any(isinstance(entry, dict) for entry in data["track"][index][spec.source]):
        # A short spelling stands for several steps, so the whole list is written out.
        edits = [Edit((spec.source,), [round(value, 6 if spec.positions else 9) for value in new])]
    else:
        edits = [Edit((spec.source, k), value) for k, value in enumerate(new) if value != old[k]]
    *_, exact = in_own_units(design, [[edit._replace(path=("track", index, *edit.path)) for edit in edits]])
    return list(changes_of(exact, data, design))


def plots(cam: CamMotion, with_travel: bool) -> Iterator[Chart]:
    """Chooses the charts that stand under the diagrams."""
    if with_travel:
        yield motion_charts.travel_chart(cam)
    yield motion_charts.rate_chart(cam, 1)
    yield motion_charts.rate_chart(cam, 2)
    yield motion_charts.pressure_angle_chart(cam)
    yield motion_charts.wall_radius_chart(cam)
