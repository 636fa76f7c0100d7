"""Holds samples of a follower's motion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypeVar

import numpy as np

from cadgen.core.units import unit_name, unit_size
from cadgen.geometry.arcs import Array

Order = Literal[1, 2, 3]
"""This is the order of a derivative of the travel: velocity, acceleration or jerk."""
RATE_NAMES: dict[Order, str] = {1: "velocity", 2: "acceleration", 3: "jerk"}

NO_TURN = 1e-9
"""A smaller angle, in radians, is only the rounding of a sum or a difference."""
_SAME_TURN = 1e-10
"""Two samples this close, in radians, are the two sides of one joint."""
ACCELERATION_JUMP = 1e-6
"""A change of acceleration at a joint is a jump, and no rounding, if it is over this part of the peak."""


@dataclass(frozen=True)
class MotionSamples:
    """Holds the travel in mm, and its derivatives by the turn in radians. All arrays have one length.

    A joint between two pieces of the motion may have two samples at one turn, one for each side.
    """

    turn: Array
    travel: Array
    velocity: Array
    acceleration: Array
    jerk: Array

    @property
    def columns(self) -> tuple[Array, ...]:
        """Returns all arrays, in the order of the constructor's arguments."""
        return self.turn, self.travel, self.velocity, self.acceleration, self.jerk

    def rate(self, order: Order) -> Array:
        """Returns the velocity, the acceleration or the jerk."""
        return {1: self.velocity, 2: self.acceleration, 3: self.jerk}[order]

    def picked(self, indices: Array) -> Self:
        """Returns the samples with these indices."""
        return type(self)(*(column[indices] for column in self.columns))

    def from_zero(self) -> Self:
        """Cuts a whole turn that starts later than 0 at 360°, and puts the last part first."""
        if self.turn[0] < NO_TURN:
            return self
        k = min(int(np.searchsorted(self.turn, math.tau)), len(self.turn) - 1)
        part = (math.tau - self.turn[k - 1]) / (self.turn[k] - self.turn[k - 1])

        def rolled(values: Array) -> Array:
            cut = [values[k - 1] + part * (values[k] - values[k - 1])]
            return np.concatenate([cut, values[k:], values[:k], cut])

        turn = np.concatenate([[0], self.turn[k:] - math.tau, self.turn[:k], [math.tau]])
        return type(self)(turn, *map(rolled, self.columns[1:]))

    @property
    def acceleration_jumps(self) -> bool:
        """Tells whether the jerk is unbounded anywhere. The last sample is taken to meet the first."""
        at_joint = np.append(np.abs(np.diff(self.turn)) < _SAME_TURN, True)
        jumps = np.abs(self.acceleration - np.roll(self.acceleration, -1))[at_joint]
        return bool(jumps.max() > ACCELERATION_JUMP * max(peak(self.acceleration), 1))


_Samples = TypeVar("_Samples", bound=MotionSamples)


def joined(parts: Sequence[_Samples]) -> _Samples:
    """Returns the samples of all parts, one after the other. A subclass keeps its further columns."""
    columns = zip(*(part.columns for part in parts), strict=True)
    return type(parts[0])(*map(np.concatenate, columns))


def peak(values: Array) -> float:
    """Returns the maximum absolute value."""
    return float(np.abs(values).max())


def within_a_turn(turn: float) -> float:
    """Takes 360° off a turn in radians that is past it, as the last steps of a track with a phase are."""
    return turn - math.tau if turn > math.tau + NO_TURN else turn


def rate_units(order: Order, rpm: float | None) -> tuple[float, str]:
    """Returns the factor that converts a derivative by the turn for display, and the unit that it then has.

    That is an SI unit if the speed is known, and otherwise the design's length per radian.
    """
    power = {1: "", 2: "²", 3: "³"}[order]
    if rpm:
        return (rpm * math.pi / 30) ** order / 1000, f"m/s{power}"
    return 1 / unit_size(), f"{unit_name()}/rad{power}"
