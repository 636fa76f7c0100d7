"""The carriage's harmonic motion, the springs that balance it, and the load left on the drive.

Heights are mm above the carriage's lowest position, angles radians, and forces N, upwards positive.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.kinds.carriage_drive.schema import CarriageDesign, SpringsSpec
from cadgen.motion import laws

GRAVITY = 9.80665
TIME = np.linspace(0, 1, 181)


@dataclass(frozen=True)
class Phase:
    name: str
    start: float
    angle: float
    height: float
    stroke: float
    """Negative for the descent, and 0 for a dwell."""

    def motion(self, time: Array = TIME) -> Array:
        """The height, and its first two derivatives by the cam's turn."""
        rows = laws.named("harmonic")(time)[:3] * (self.stroke / self.angle ** np.arange(3))[:, None]
        rows[0] += self.height
        return rows

    def seconds(self, rpm: float) -> float:
        return self.angle / (rpm * math.pi / 30)

    def peak_acceleration(self, rpm: float) -> float:
        """In m/s²."""
        return math.pi**2 / 2 * abs(self.stroke) / 1000 / self.seconds(rpm) ** 2


def cycle(strokes: Sequence[float], angles: Sequence[float], dwells: Sequence[float]) -> list[Phase]:
    """Descent, dwell, first lift, dwell, second lift, and a dwell for the rest of the turn."""
    names = ("descent", "lower dwell", "first lift", "middle dwell", "second lift", "upper dwell")
    spans = [angles[0], dwells[0], angles[1], dwells[1], angles[2], math.tau - sum(angles) - sum(dwells)]
    moves = [-strokes[0], 0, strokes[1], 0, strokes[0] - strokes[1], 0]
    phases, start, height = [], 0.0, strokes[0]
    for name, span, move in zip(names, spans, moves, strict=True):
        phases += [Phase(name, start, span, height, move)] * (span > 1e-9)
        start, height = start + span, height + move
    return phases


@dataclass(frozen=True)
class BalanceSpring:
    """`force` is at its most compressed, and `preload` at the other end of the stroke."""

    force: float
    preload: float
    stroke: float

    @property
    def rate(self) -> float:
        """In N/mm."""
        return (self.force - self.preload) / self.stroke


@dataclass(frozen=True)
class Balance:
    """The lower spring pushes the carriage up, and the upper one pushes it down."""

    lower: BalanceSpring
    upper: BalanceSpring
    asymmetry: float
    """The load at the top of the stroke, as a part of that at the bottom."""

    @classmethod
    def of(cls, descent: Phase, mass: float, rpm: float, spec: SpringsSpec) -> "Balance":
        """The two springs together supply the whole force that each end of the descent needs."""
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
        return self.lower.force - self.lower.rate * height - self.upper.preload - self.upper.rate * height


def inertia_force(phase: Phase, design: CarriageDesign, rpm: float, time: Array = TIME) -> Array:
    """With the dynamic factors: one while a move gathers speed, and the other while it slows."""
    factor = np.where(time < 0.5, design.springs.run_up_factor, design.springs.run_out_factor)
    return factor * design.carriage.mass * phase.motion(time)[2] / 1000 * (rpm * math.pi / 30) ** 2


def drive_load(
    phase: Phase, design: CarriageDesign, rpm: float, springs: Balance | None, time: Array = TIME
) -> tuple[Array, Array]:
    """The rods' force on the carriage, and the torque on the cam's shaft in N·m."""
    height, velocity, _ = phase.motion(time)
    force = design.carriage.mass * GRAVITY + inertia_force(phase, design, rpm, time)
    force -= springs.push(height) if springs else 0
    return force, force * velocity / 1000
