"""Makes the charts of a follower's motion and loads, for the report and the editor."""

from collections.abc import Iterator, Sequence

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.cam_motion import CamMotion
from cadgen.motion.samples import RATE_NAMES, Order, rate_units
from cadgen.motion.tables.fit_report import TableFit
from cadgen.motion.track import TrackMotion
from cadgen.report.chart import TURN, Axis, Chart, LengthAxis, Series, level

TURN_LABEL = "turn of the disk, °"

_OUTLIERS_AT, _STALE_AT = 1.5, 1.25
"""Rows that were set aside are shown at these multiples of the noise, so as not to flatten the rest."""


def _series(track: TrackMotion, values: Array) -> Series:
    return Series(track.name, np.degrees(track.trace.turn), values)


def turn_chart(
    title: str, unit: Axis, tracks: Sequence[TrackMotion], values: Sequence[Array], limit: float | None = None
) -> Chart:
    """Plots one array for each track over the turn. Each array goes with its track's `trace`."""
    series = [_series(track, own) for track, own in zip(tracks, values, strict=True)]
    if limit is not None:
        series.append(level("limit", limit, 0, 360))
    return Chart(title, TURN_LABEL, unit, series, TURN)


def travels(cam: CamMotion) -> list[Series]:
    """Returns each follower's travel from its lowest position."""
    return [_series(track, track.trace.travel - track.trace.travel.min()) for track in cam.tracks]


def travel_chart(cam: CamMotion) -> Chart:
    return Chart(
        "Follower travel", TURN_LABEL, LengthAxis("travel, {unit}"), travels(cam), TURN, shape="wide"
    )


def rate_chart(cam: CamMotion, order: Order) -> Chart:
    """Plots the velocity, the acceleration or the jerk. It is by time if the speed is known."""
    factor, unit = rate_units(order, cam.speed)
    title = "Jerk, between any jumps of acceleration" if order == 3 else RATE_NAMES[order].capitalize()
    return turn_chart(title, unit, cam.tracks, [factor * track.trace.rate(order) for track in cam.tracks])


def pressure_angle_chart(cam: CamMotion) -> Chart:
    return turn_chart("Pressure angle", "degrees", cam.tracks, *cam.pressure_angles())


def wall_radius_chart(cam: CamMotion) -> Chart:
    return turn_chart(
        "Radius of curvature",
        LengthAxis("{unit}, of the convex wall"),
        cam.tracks,
        *cam.wall_curvature_radii(),
    )


def load_charts(cam: CamMotion) -> Iterator[Chart]:
    """Plots the contact force, the Hertz stress and the torque of the tracks that have a mass."""
    loaded = [loads for loads in cam.dynamics if loads.track.spec.mass]
    plots = [
        (
            "Contact force",
            "N (below 0: the outer wall, or no contact)",
            [loads.contact_force for loads in loaded],
        ),
        ("Hertz stress", "MPa", [loads.stress for loads in loaded]),
        ("Drive torque", "N·m", [loads.torque for loads in loaded]),
    ]
    for title, unit, values in plots:
        series = [
            _series(loads.track, own) for loads, own in zip(loaded, values, strict=True) if own is not None
        ]
        if series:
            yield Chart(title, TURN_LABEL, unit, series, TURN)


def residual_chart(fit: TableFit) -> Chart:
    """Plots how far each row of a table is from the smoothed curve."""
    series = [Series("rows", fit.angle[fit.kept], fit.residual[fit.kept], "dots fine")]
    for name, rows, edge in (
        ("outliers", fit.outliers, _OUTLIERS_AT),
        ("stale readings", fit.stale, _STALE_AT),
    ):
        if rows.any():
            series.append(
                Series(name, fit.angle[rows], np.sign(fit.residual[rows]) * edge * fit.noise, "dots")
            )
    series += [level("noise", side * fit.noise, 0, 360) for side in (1, -1)]
    title = f'Residuals of track "{fit.track}"'
    return Chart(title, TURN_LABEL, LengthAxis("row less curve, {unit}"), series, TURN, shape="wide")
