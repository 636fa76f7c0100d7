"""The displacement diagram as the page shows and edits it, in the design's unit, and the plots beneath."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from cadgen.cam import track_edits
from cadgen.cam.dynamics import rate_units
from cadgen.cam.model import Disk
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.traces import Trace
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.findings import Change, Edit
from cadgen.core.plot_axes import thinned
from cadgen.core.units import unit_size
from cadgen.design.edits import changes_of, value_at
from cadgen.design.inch_edits import in_own_units
from cadgen.design.schema import Design
from cadgen.geometry.arcs import Array
from cadgen.report.cam import TURN_LABEL, travels
from cadgen.report.chart import TURN, Chart, Series, level

DRAGGED = ("segments", "radii", "lifts")


def _ends(spec: TrackSpec) -> tuple[list[float], list[float]]:
    """The angle and the level, in mm, at which each step starts."""
    levels = list(spec.radii or accumulate(track_edits.lifts_of(spec)[:-1], initial=0.0))
    spans = [segment.angle for segment in spec.segments] or [360 / len(levels)] * len(levels)
    return list(accumulate(spans[:-1], initial=0.0)), levels


def _curve(track: Track) -> list[list[float]]:
    """Above the start of step 1."""
    trace = Trace.joined([step.trace for step in track.steps])
    height = trace.travel if track.spec.segments else track.follower.radius(trace.travel)
    turn, height = thinned(np.degrees(trace.turn - trace.turn[0]), (height - height[0]) / unit_size(), 900)
    return [turn.round(3).tolist(), height.round(5).tolist()]


def diagram(index: int, spec: TrackSpec, track: Track | None) -> dict[str, Any]:
    angles, levels = _ends(spec)
    return {
        "track": index,
        "name": spec.name,
        "source": spec.source,
        "angles": [round(angle, 9) for angle in angles],
        "levels": [round(value / unit_size(), 10) for value in levels],
        "laws": [segment.law.kind if segment.law else "" for segment in spec.segments],
        "law": spec.law.kind,
        "curve": _curve(track) if track else None,
    }


def moved_ends(
    design: Design, data: dict[str, Any], index: int, angles: Sequence[float], levels: Sequence[float]
) -> list[Change]:
    """Only the values that differ are set."""
    spec: TrackSpec | None = value_at(design, ("track", index))
    if spec is None or spec.source not in DRAGGED or len(_ends(spec)[1]) != len(levels):
        raise InputError("The track has changed since it was drawn. Try again.")
    heights = [value * unit_size() for value in levels]
    old = list(spec.radii) or track_edits.lifts_of(spec)
    new = heights if spec.radii else [b - a for a, b in pairwise([*heights, heights[0]])]
    new = [a if abs(a - b) < 1e-6 else round(b, 9) for a, b in zip(old, new, strict=True)]
    written = data["track"][index][spec.source]
    if spec.segments:
        spans = (round(b - a, 6) for a, b in pairwise([*angles, 360]))
        edits = [
            Edit(("segments", k, "angle"), span)
            for k, (segment, span) in enumerate(zip(spec.segments, spans, strict=True))
            if abs(span - segment.angle) > 1e-6
        ]
        edits += track_edits.with_lifts(spec, new, "")
    elif any(isinstance(entry, dict) for entry in written):
        edits = (
            [Edit((spec.source,), [round(value, 6 if spec.radii else 9) for value in new])]
            if new != old
            else []
        )
    else:
        edits = [Edit((spec.source, k), value) for k, value in enumerate(new) if value != old[k]]
    *_, exact = in_own_units(design, [[edit._replace(path=("track", index, *edit.path)) for edit in edits]])
    return list(changes_of(exact, data, design))


def _wall_radii(track: Track) -> Array:
    """Where the wall is flat or hollow, the plot stops at 1.5 times the track's greatest radius."""
    bend = track.trace.curvature if track.is_plate else np.abs(track.trace.curvature)
    return np.minimum(1 / np.maximum(bend, 1e-9) - track.spec.roller / 2, 1.5 * track.radii[1])


def plots(disk: Disk, with_travel: bool) -> Iterator[Chart]:
    def chart(title: str, unit: str, values: Sequence[Array], *limit: float) -> Chart:
        series = [Series(t.name, np.degrees(t.trace.turn), v) for t, v in zip(tracks, values, strict=True)]
        return Chart(title, TURN_LABEL, unit, [*series, *(level("limit", v, 0, 360) for v in limit)], TURN)

    tracks, limits = disk.tracks, disk.design.limits
    if with_travel:
        yield Chart("Follower travel", TURN_LABEL, "travel, mm", travels(disk), TURN, shape="wide")
    for order, title in enumerate(("Velocity", "Acceleration"), 1):
        factor, unit = rate_units(order, disk.speed)
        yield chart(title, unit, [factor * getattr(track.trace, title.lower()) for track in tracks])
    yield chart(
        "Pressure angle",
        "degrees",
        [np.degrees(t.trace.pressure_angle) for t in tracks],
        limits.pressure_angle,
    )
    least = [limits.curvature_radius] if any(track.is_smooth for track in tracks) else []
    yield chart("Radius of curvature", "mm, of the convex wall", list(map(_wall_radii, tracks)), *least)
