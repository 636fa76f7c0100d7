"""The motion laws side by side, on one step of the user's own."""

import math
from dataclasses import replace
from typing import get_args

import numpy as np

from cadgen.cam.corners import Corner, corners_of
from cadgen.cam.dynamics import acceleration_jumps, peak, rate_units
from cadgen.cam.schema.track import SmoothLaw
from cadgen.cam.sizing import wall_radius
from cadgen.cam.step import Step, steps_of
from cadgen.core.notation import format_fixed_length
from cadgen.core.table import Table
from cadgen.core.units import unit_name
from cadgen.motion import laws


def alternatives(step: Step, turn: float) -> dict[str, Step]:
    """The step as designed, then its lift made by each standard law in `turn`."""
    lift = step.move.travel[1] - step.move.travel[0]
    found = {f"{step.move.kind} (as designed)": step}
    for name in get_args(SmoothLaw):
        if (name, turn) == (step.move.kind, step.move.motion):
            continue
        law = laws.named(name).backwards if lift < 0 else laws.named(name)
        found[name] = Step(step.plan, replace(step.move, kind=name, motion=turn, law=law, gain=lift))
    return found


def _corners_at(step: Step) -> list[Corner]:
    """Gives the corners at the two ends of a move of the design. A law that stands in for it has none."""
    if not step.plan.spec.allow_corners or step.move is not step.plan.moves[step.number - 1]:
        return []
    ends = np.degrees([step.move.turn, step.move.turn + step.moving_turn])
    corners = corners_of(steps_of(step.plan))
    return [each for each in corners if any(abs(math.remainder(each.turn - end, 360)) < 1e-6 for end in ends)]


def comparison(title: str, steps: dict[str, Step], rpm: float | None) -> Table:
    """Peaks for each radian of the turn, or in SI units if the speed is known."""
    factors, units = zip(*(rate_units(order, rpm) for order in (1, 2, 3)), strict=True)
    rows = []
    for name, step in steps.items():
        trace = step.trace
        v, a, j = np.array([peak(trace.velocity), peak(trace.acceleration), peak(trace.jerk)]) * factors
        abrupt = acceleration_jumps(trace) or abs(trace.acceleration[0]) > 1e-6 * peak(trace.acceleration)
        radius = step.plan.spec.r - step.plan.spec.width / 2 if step.two_arc else wall_radius(step)[0]
        wall = (
            format_fixed_length(radius, 2)
            if 1e-3 < radius < 1e6
            else "none convex"
            if radius > 1
            else "sharp corner"
            if step.two_arc
            else "undercut"
        )
        figures = [np.format_float_positional(value, 3, fractional=False, trim="-") for value in (v, a, j)]
        if corners := _corners_at(step):
            figures[1], abrupt = "unbounded", True
            wall = "sharp corner" if any(corner.convex for corner in corners) else wall
        rows.append(
            [
                name,
                *figures[:2],
                "unbounded" if abrupt else figures[2],
                f"{math.degrees(step.pressure_angle):.1f}°",
                wall,
            ]
        )
    peaks = (
        f"{what}, {each}" for what, each in zip(("velocity", "acceleration", "jerk"), units, strict=True)
    )
    return Table(title, ["law", *peaks, "pressure angle", f"least wall radius, {unit_name()}"], rows)
