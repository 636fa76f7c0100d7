"""The sections of a cam disk's report."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cadgen.cam import compare
from cadgen.cam.dynamics import Dynamics, rate_units
from cadgen.cam.model import Disk, loads_table, step_table
from cadgen.cam.step import Step
from cadgen.cam.tables.fit_report import TableFit
from cadgen.cam.track import Track
from cadgen.core.notation import degrees_minutes, format_bare_length, format_length
from cadgen.geometry.arcs import Array
from cadgen.report.chart import TURN, Chart, Series, level
from cadgen.report.page import Block, Section
from cadgen.report.player import player

TURN_LABEL = "turn of the disk, °"


def summary(disk: Disk) -> str:
    body = disk.body
    blank = "Plate cam from a blank" if body.outline else "Disk"
    tracks = "; ".join(f'track "{track.name}", {len(track.steps)} steps' for track in disk.tracks)
    return (
        f"{blank} Ø{format_bare_length(2 * body.radius)} × {format_length(body.thickness)}, bore "
        f"Ø{format_bare_length(body.bore)}; {tracks}."
    )


def cam_sections(
    disk: Disk,
    moving: Sequence[Block] = (),
    cyclogram: Sequence[Block] = (),
    before_tables: Sequence[Section] = (),
    tables: Sequence[Block] = (),
) -> list[Section]:
    """`moving` and `cyclogram` take the place of the plain player and chart."""
    travel = Chart("Follower travel", TURN_LABEL, "travel, mm", travels(disk), TURN, shape="wide")
    sections = [
        Section("In motion", [*(moving or [player(disk)]), *disk.follower_tables()]),
        Section("Cyclogram", cyclogram or [travel]),
        Section("The table's rows against the curve", [_residuals(fit) for fit in disk.fits]),
        Section("Pressure angle and use of each step", list(_steps(disk))),
        Section("Motion and loads over a turn", list(_motion(disk))),
        Section("The motion laws compared", [block for track in disk.tracks for block in _laws(disk, track)]),
        *before_tables,
        Section("Step tables", [*map(step_table, disk.tracks), *tables]),
    ]
    return [section for section in sections if section.blocks]


def travels(disk: Disk) -> list[Series]:
    return _over_turn(disk.tracks, lambda track: track.trace.travel - track.trace.travel.min())


def _over_turn(tracks: Sequence[Track], values: Callable[[Track], Array]) -> list[Series]:
    return [Series(track.name, np.degrees(track.trace.turn), values(track)) for track in tracks]


def _residuals(fit: TableFit) -> Chart:
    series = [Series("rows", fit.angle[fit.kept], fit.residual[fit.kept], "dots fine")]
    # A row that was set aside is shown at the edge, so that it does not flatten the others.
    for name, rows, edge in (("outliers", fit.outliers, 1.5), ("stale readings", fit.stale, 1.25)):
        if rows.any():
            series.append(
                Series(name, fit.angle[rows], np.sign(fit.residual[rows]) * edge * fit.noise, "dots")
            )
    series += [level("noise", side * fit.noise, 0, 360) for side in (1, -1)]
    return Chart(
        f'Residuals of track "{fit.track}"', TURN_LABEL, "row less curve, mm", series, TURN, shape="wide"
    )


def _steps(disk: Disk) -> Iterator[Block]:
    def bars(value: Callable[[Step], float]) -> list[Series]:
        return [
            Series(t.name, [s.number for s in t.steps], [value(s) for s in t.steps], "bars")
            for t in disk.tracks
        ]

    last = max(len(track.steps) for track in disk.tracks) + 1
    limit = level("limit", disk.design.limits.pressure_angle, 0, last)
    yield Chart(
        "Largest pressure angle",
        "step",
        "degrees",
        [*bars(lambda step: math.degrees(step.pressure_angle)), limit],
    )
    yield Chart(
        "Part of the step spent moving",
        "step",
        "%",
        [*bars(lambda step: 100 * step.moving_turn / step.move.span), level("all", 100, 0, last)],
    )
    marks = [
        Series(
            f"{track.name}: 2r = {format_bare_length(2 * track.spec.r)}",
            np.array(points)[:, 0],
            np.array(points)[:, 1],
            "dots",
        )
        for track in disk.tracks
        if (
            points := [
                (math.degrees(s.two_arc.pressure_angle), s.two_arc.lift) for s in track.steps if s.two_arc
            ]
        )
    ]
    if marks:
        widest = max(60, 10 * math.ceil(max(max(series.x) for series in marks) / 10))
        theta = np.linspace(0, widest, 61)
        curves = [
            Series(f"d = {format_bare_length(d, 0)}", theta, d * (1 - np.cos(np.radians(theta))), "guide")
            for d in range(6, 21, 2)
        ]
        title = f"δ against θ for rollers d = 2r of {format_bare_length(6, 0)} to {format_length(20, 0)}"
        yield Chart(
            title,
            "θ: the pressure angle for a radial follower, °",
            "δ, mm",
            [*marks, *curves],
            range(0, widest + 1, 10),
            shape="tall",
        )


def _motion(disk: Disk) -> Iterator[Block]:
    tracks, loads = disk.tracks, {each.track.name: each for each in disk.dynamics}
    for order, title in enumerate(("Velocity", "Acceleration", "Jerk"), 1):
        factor, unit = rate_units(order, disk.speed)
        series = [
            Series(t.name, np.degrees(t.trace.turn), factor * getattr(t.trace, title.lower())) for t in tracks
        ]
        yield Chart(
            title + ", between any jumps of acceleration" * (order == 3), TURN_LABEL, unit, series, TURN
        )
    limit = level("limit", disk.design.limits.pressure_angle, 0, 360)
    yield Chart(
        "Pressure angle",
        TURN_LABEL,
        "degrees",
        [*_over_turn(tracks, lambda track: np.degrees(track.trace.pressure_angle)), limit],
        TURN,
    )
    yield Chart(
        "Curvature of the centre profile",
        TURN_LABEL,
        "1/mm, convex positive",
        _over_turn(tracks, lambda track: track.trace.curvature),
        TURN,
    )
    plots: list[tuple[str, str, Callable[[Dynamics], Array]]] = [
        ("Contact force", "N (below 0: the outer wall, or no contact)", lambda each: each.contact_force),
        ("Hertz stress", "MPa", lambda each: each.stress),
        ("Drive torque", "N·m", lambda each: each.torque),
    ]
    for title, unit, values in plots:
        if loaded := [track for track in tracks if track.spec.mass and values(loads[track.name]) is not None]:
            series = [
                Series(track.name, np.degrees(track.trace.turn), values(loads[track.name]))
                for track in loaded
            ]
            yield Chart(title, TURN_LABEL, unit, series, TURN)
    yield from map(loads_table, disk.dynamics)


def _laws(disk: Disk, track: Track) -> Iterator[Block]:
    step, rpm = track.steepest, disk.speed
    # The standard laws go from rest to rest, so they stand in for no table.
    if not step.move.lift or step.moving_turn <= 0 or step.move.kind == "spline":
        return
    where, travel = (
        f'Track "{track.name}", step {step.number}',
        format_length(abs(step.move.travel[1] - step.move.travel[0])),
    )
    steps = compare.alternatives(step, step.moving_turn)
    yield compare.comparison(
        f"{where}: {travel} of travel in {degrees_minutes(step.moving_turn)} of the turn", steps, rpm
    )
    if step.dwell > 1e-3:
        title = f"The same, if the smooth laws take the whole step of {degrees_minutes(step.move.span)}"
        yield compare.comparison(title, compare.alternatives(step, step.move.span), rpm)
    shown = [
        name for name in steps if name in ("cycloidal", "modified-sine", "harmonic") or steps[name] is step
    ]
    for order, title in enumerate(("velocity", "acceleration"), 1):
        factor, unit = rate_units(order, rpm)
        traces = {name: steps[name].trace for name in shown}
        series = [
            Series(name, np.degrees(t.turn - step.move.turn), factor * getattr(t, title))
            for name, t in traces.items()
        ]
        yield Chart(f"{where}: {title}", "turn from the step's start, °", unit, series)
