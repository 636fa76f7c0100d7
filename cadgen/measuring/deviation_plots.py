"""Draws measurements and their deviations, for the HTML reports of a copy and of an inspection."""

import math
from collections.abc import Sequence

import numpy as np

from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array
from cadgen.geometry.svg_path import dots, path, polyline
from cadgen.measuring.deviations import Deviations
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.report.chart import TURN, Chart, LengthAxis, Series
from cadgen.report.figure import Figure, Layer

MAX_SHOWN_POINTS = 3000
"""A figure shows at most this many points. More would enlarge the page, and show nothing new."""
_MAX_OUTLINE_POINTS = 720
"""A curve from a drawing or a scan is thinned to this many points."""
_MAGNIFICATIONS = (2, 5, 10, 20, 50, 100, 200, 500)
_TYPICAL_QUANTILE, _MIN_TYPICAL = 0.99, 1e-3
"""This quantile of the deviations, but at least this many mm, sets the magnification. Outliers do not."""
_TYPICAL_LENGTH, _MAX_LENGTH = 0.1, 0.12
"""As fractions of the track's maximum radius, these limit a typical magnified deviation, and any."""
_AXIS_MARK = 1.5
"""The cross on the axis has arms of this length, in mm."""
_SERIES_NAMES = {-1: "inner wall", 0: "follower", 1: "outer wall"}


def _indices_to_show(outward: Array) -> Array:
    """Returns the indices of the deviations to show. Of very many, each run gives its largest."""
    run_length = math.ceil(len(outward) / MAX_SHOWN_POINTS)
    sizes = np.abs(outward - np.median(outward))
    runs = np.pad(sizes, (0, -len(outward) % run_length), constant_values=-1).reshape(-1, run_length)
    return run_length * np.arange(len(runs)) + runs.argmax(axis=1)


def _wall_points(track: Track, deviation: Deviations, outward: Array) -> Array:
    """Returns the points that lie `outward` of the drawn wall, as seen from the track's face."""
    return track.seen_point(deviation.foot + deviation.normal * (deviation.side * track.half_width + outward))


def _track_figure(measured_track: MeasuredTrack, title: str, *layers: Layer) -> Figure:
    """Draws the bore, the walls and the 0° line, with `layers` on top."""
    body, track = measured_track.disk.body, measured_track.track
    view_radius = (1 + _MAX_LENGTH) * track.wall_radii[1] + track.half_width
    background = [
        Layer(path(track.seen(body.opening)), "metal"),
        Layer(path(*map(track.seen, track.walls)), "c0 thin", "walls"),
        Layer(polyline([body.core, view_radius]), "guide dashed", "0°"),
    ]
    corners = [view_radius * (1 + 1j), -view_radius * (1 + 1j)]
    return Figure(f"{title}, from the {track.spec.face}", [*background, *layers], corners)


def points_figure(measured_track: MeasuredTrack, deviation: Deviations, title: str) -> Figure:
    """Draws the measured points on the track's walls, at their true size."""
    stride = math.ceil(len(deviation.turn) / MAX_SHOWN_POINTS)
    points = _wall_points(measured_track.track, deviation, deviation.outward)[::stride]
    return _track_figure(measured_track, title, Layer(dots(points), "dots c1 fine", "measured"))


def magnified_figure(
    measured_track: MeasuredTrack, deviation: Deviations, outward: Array, title: str
) -> Figure:
    """Draws each deviation `outward`, in mm, as a magnified line: red for missing metal, green for excess."""
    track = measured_track.track
    radius = track.wall_radii[1]
    typical = max(float(np.quantile(np.abs(outward), _TYPICAL_QUANTILE)), _MIN_TYPICAL)
    magnification = max(
        (factor for factor in _MAGNIFICATIONS if factor * typical <= _TYPICAL_LENGTH * radius), default=1
    )
    lengths = (magnification * outward).clip(-_MAX_LENGTH * radius, _MAX_LENGTH * radius)
    starts, ends = _wall_points(track, deviation, 0), _wall_points(track, deviation, lengths)
    is_missing = outward * np.where(deviation.side > 0, 1, -1) > 0
    shown = _indices_to_show(outward)

    def lines(indices: Array) -> str:
        return "".join(polyline([starts[index], ends[index]]) for index in indices)

    return _track_figure(
        measured_track,
        f"{title}, magnified {magnification} times",
        Layer(lines(shown[is_missing[shown]]), "c1 thin", "missing metal"),
        Layer(lines(shown[~is_missing[shown]]), "c2 thin", "excess metal"),
    )


def deviation_chart(deviation: Deviations, outward: Array, title: str, *more: Series) -> Chart:
    """Plots each deviation `outward`, in mm, against its measured angle, with a series for each wall."""
    shown, series = _indices_to_show(outward), []
    for side in np.unique(deviation.side):
        on_wall = shown[deviation.side[shown] == side]
        if len(on_wall):
            series.append(
                Series(_SERIES_NAMES[side], deviation.angle[on_wall], outward[on_wall], "dots fine")
            )
    return Chart(
        title, "angle as measured, °", LengthAxis("outwards, {unit}"), [*series, *more], TURN, shape="wide"
    )


def outline_figures(measured_track: MeasuredTrack) -> list[Figure]:
    """Shows which curves of a drawing or a scan were used as the wall and the bore. A table has none."""
    outlines = measured_track.measured.outlines
    if outlines is None:
        return []

    def lines(curves: Sequence[Array]) -> str:
        thinned = (curve[:: math.ceil(len(curve) / _MAX_OUTLINE_POINTS)] for curve in curves)
        return "".join(polyline(measured_track.track.seen_point(curve)) for curve in thinned)

    cross = polyline([-_AXIS_MARK, _AXIS_MARK]) + polyline([-1j * _AXIS_MARK, 1j * _AXIS_MARK])
    layers = [
        Layer(lines(outlines.left_out), "guide", "left out" if outlines.left_out else ""),
        Layer(lines(outlines.walls), "c1", "taken for the wall"),
        Layer(cross, "c5 thin", "axis"),
    ]
    if outlines.bore is not None:
        layers.append(Layer(lines([outlines.bore]), "c0", "taken for the bore"))
    corner = 1.5 * max(np.abs(wall).max() for wall in outlines.walls) * (1 + 1j)
    return [Figure(f"The curves of {measured_track.path.name}", layers, [corner, -corner])]
