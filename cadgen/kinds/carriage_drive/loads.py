"""Computes the carriage's harmonic motion, the springs that balance it, and the load left on the drive.

Heights are in mm above the carriage's lowest position, and angles are in radians. Forces are in N, and
positive upwards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.kinds.carriage_drive.schema import CarriageDesign, SpringsSpec
from cadgen.motion import laws

GRAVITY = 9.80665
TIME = np.linspace(0, 1, 181)
"""A phase is sampled at these fractions of its angle."""


@dataclass(frozen=True)
class Phase:
    """Describes one move or dwell.

    It begins at the cam angle `start` and at `height`, and lasts for `angle`.
    """

    name: str
    start: float
    angle: float
    height: float
    stroke: float
    """The stroke is negative for the descent, and 0 for a dwell."""

    def motion(self, time: Array = TIME) -> Array:
        """Returns the height, and its first two derivatives by the cam's angle."""
        rows = laws.named("harmonic")(time)[:3] * (self.stroke / self.angle ** np.arange(3))[:, None]
        rows[0] += self.height
        return rows

    def seconds(self, rpm: float) -> float:
        """Returns how long the phase lasts at a speed."""
        return self.angle / (rpm * math.pi / 30)

    def peak_acceleration(self, rpm: float) -> float:
        """Returns the peak acceleration of the harmonic motion, in m/s²."""
        return math.pi**2 / 2 * abs(self.stroke) / 1000 / self.seconds(rpm) ** 2


def cycle(strokes: Sequence[float], angles: Sequence[float], dwells: Sequence[float]) -> list[Phase]:
    """Returns the phases of one turn, without any that has no angle.

    They are the descent, a dwell, the first lift, a dwell, the second lift, and a dwell for the rest of the
    turn.
    """
    names = ("descent", "lower dwell", "first lift", "middle dwell", "second lift", "upper dwell")
    spans = [angles[0], dwells[0], angles[1], dwells[1], angles[2], math.tau - sum(angles) - sum(dwells)]
    moves = [-strokes[0], 0, strokes[1], 0, strokes[0] - strokes[1], 0]
    phases, start, height = [], 0.0, strokes[0]
    for name, span, move in zip(names, spans, moves, strict=True):
        if span > 1e-9:
            phases.append(Phase(name, start, span, height, move))
        start, height = start + span, height + move
    return phases


@dataclass(frozen=True)
class BalanceSpring:
    """Describes a linear spring.

    It gives `force` when most compressed, and `preload` at the other end of the stroke.
    """

    force: float
    preload: float
    stroke: float

    @property
    def rate(self) -> float:
        """Returns the spring rate in N/mm."""
        return (self.force - self.preload) / self.stroke


@dataclass(frozen=True)
class Balance:
    """Holds the two balancing springs.

    The lower one pushes the carriage up, and the upper one pushes it down.
    """

    lower: BalanceSpring
    upper: BalanceSpring
    asymmetry: float
    """This is the load at the top of the stroke, as a fraction of the load at the bottom."""

    @classmethod
    def of(cls, descent: Phase, mass: float, rpm: float, spec: SpringsSpec) -> "Balance":
        """Sizes the springs so that together they supply the whole force at each end of the descent."""
        inertia, weight = mass * descent.peak_acceleration(rpm), mass * GRAVITY
        top, bottom = spec.run_up_factor * inertia - weight, spec.run_out_factor * inertia + weight
        low, high = spec.lower_preload, spec.upper_preload
        lower, upper = (bottom + high * top) / (1 - low * high), (top + low * bottom) / (1 - low * high)
        return cls(
            BalanceSpring(lower, low * lower, -descent.stroke),
            BalanceSpring(upper, high * upper, -descent.stroke),
            top / bottom,
        )

    def push(self, height: Array) -> Array:
        """Returns the net upward force of both springs at a height."""
        return self.lower.force - self.lower.rate * height - self.upper.preload - self.upper.rate * height


def inertia_force(phase: Phase, design: CarriageDesign, rpm: float, time: Array = TIME) -> Array:
    """Returns the force that accelerates the carriage, multiplied by the dynamic factors."""
    factor = np.where(time < 0.5, design.springs.run_up_factor, design.springs.run_out_factor)
    return factor * design.carriage.mass * phase.motion(time)[2] / 1000 * (rpm * math.pi / 30) ** 2


class DriveLoad(NamedTuple):
    """Holds the rod's force on the carriage in N, and the torque on the cam's shaft in N·m."""

    force: Array
    torque: Array


def drive_load(
    phase: Phase, design: CarriageDesign, rpm: float, springs: Balance | None, time: Array = TIME
) -> DriveLoad:
    """Returns the load that the weight and the inertia leave on the drive, with or without springs."""
    height, velocity, _ = phase.motion(time)
    force = design.carriage.mass * GRAVITY + inertia_force(phase, design, rpm, time)
    force -= springs.push(height) if springs else 0
    return DriveLoad(force, force * velocity / 1000)
