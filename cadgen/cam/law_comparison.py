"""Compares the motion laws on one step of the user's design."""

import math
from dataclasses import replace
from typing import get_args

import numpy as np

from cadgen.cam.corners import Corner, corners_of
from cadgen.cam.move_curve import Step, steps_of
from cadgen.cam.sizing import MIN_WALL_RADIUS, wall_radius
from cadgen.core.notation import format_fixed_length
from cadgen.core.table import Table
from cadgen.core.units import unit_name
from cadgen.motion import laws
from cadgen.motion.law_schema import SmoothLaw
from cadgen.motion.samples import ACCELERATION_JUMP, RATE_NAMES, peak, rate_units

_STRAIGHT = 1e6
"""A radius of curvature from this many mm stands for a wall that is nowhere convex."""
_SAME_TURN = 1e-6
"""A corner within this many degrees of the end of a move lies at that end."""


def alternatives(step: Step, turn: float) -> dict[str, Step]:
    """Returns the step as designed, and then with each standard law over `turn`, by their names."""
    lift = step.move.travel_lift
    steps = {f"{step.move.kind} (as designed)": step}
    for name in get_args(SmoothLaw):
        if (name, turn) == (step.move.kind, step.move.motion):
            continue
        law = laws.named(name).backwards if lift < 0 else laws.named(name)
        steps[name] = Step(step.plan, replace(step.move, kind=name, motion=turn, law=law, gain=lift))
    return steps


def _corners_at(step: Step) -> list[Corner]:
    """Returns the corners at the two ends of a move of the design. A law that stands in for it has none."""
    if not step.plan.spec.allow_corners or step.move is not step.plan.moves[step.number - 1]:
        return []
    ends = np.degrees([step.move.turn, step.move.turn + step.moving_turn])
    corners = corners_of(steps_of(step.plan))
    return [
        corner
        for corner in corners
        if any(abs(math.remainder(corner.turn - end, 360)) < _SAME_TURN for end in ends)
    ]


def _wall_in_words(step: Step) -> str:
    """Writes the minimum convex radius of a step's wall, or says why it has none."""
    spec = step.plan.spec
    radius = spec.two_arc_radius - spec.width / 2 if step.two_arc else wall_radius(step).radius
    if any(corner.convex for corner in _corners_at(step)):
        return "sharp corner"
    if radius >= _STRAIGHT:
        return "none convex"
    if radius > MIN_WALL_RADIUS:
        return format_fixed_length(radius, 2)
    return "sharp corner" if step.two_arc else "undercut"


def _row(name: str, step: Step, rpm: float | None) -> list[str]:
    """Returns the cells of one law in the comparison."""
    trace = step.trace
    velocity, acceleration, jerk = (
        np.format_float_positional(
            peak(trace.rate(order)) * rate_units(order, rpm)[0], 3, fractional=False, trim="-"
        )
        for order in RATE_NAMES
    )
    starts_abruptly = abs(trace.acceleration[0]) > ACCELERATION_JUMP * peak(trace.acceleration)
    if _corners_at(step):
        acceleration = jerk = "unbounded"
    elif trace.acceleration_jumps or starts_abruptly:
        jerk = "unbounded"
    return [
        name,
        velocity,
        acceleration,
        jerk,
        f"{math.degrees(step.pressure_angle):.1f}°",
        _wall_in_words(step),
    ]


def comparison(title: str, steps: dict[str, Step], rpm: float | None) -> Table:
    """Lists the peaks of each step: per radian of the turn, or in SI units if the speed is known."""
    peaks = [f"{name}, {rate_units(order, rpm)[1]}" for order, name in RATE_NAMES.items()]
    header = ["law", *peaks, "pressure angle", f"minimum wall radius, {unit_name()}"]
    return Table(title, header, [_row(name, step, rpm) for name, step in steps.items()])
