"""Defines what the motion layer reads of one solved step, and solves a step that has a smooth law."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.moves import Move
from cadgen.motion.samples import NO_TURN, MotionSamples, joined


class StepMotion(Protocol):
    """Gives the motion of one step: first the move, and then the dwell. Angles are radians of the turn.

    `LawStep` provides this for a move that has a law. A cam provides it itself where its geometry makes the
    motion, as two arcs do, or where it adds its own values to the samples.
    """

    @property
    def move(self) -> Move:
        """Returns the move as the program gives it."""

    @property
    def moving_turn(self) -> float:
        """Returns how far the cam turns while the follower moves."""

    @property
    def dwell(self) -> float:
        """Returns how far the cam turns after the move. It is negative if the move is too long."""

    @property
    def fits(self) -> bool:
        """Tells whether the move can be made within its step. Only then are the samples valid."""

    @property
    def moving(self) -> MotionSamples | None:
        """Returns dense samples of the move, or None if the whole step is a dwell."""

    @property
    def trace(self) -> MotionSamples:
        """Returns dense samples of the move, and the two ends of the dwell."""

    def at(self, turn: Array) -> MotionSamples:
        """Samples the step at rising turns that lie within it."""


@dataclass(frozen=True)
class LawStep:
    """Provides `StepMotion` for a smooth move or a dwell."""

    move: Move

    @property
    def moving_turn(self) -> float:
        return self.move.motion

    @property
    def dwell(self) -> float:
        return self.move.span - self.moving_turn

    @property
    def fits(self) -> bool:
        return self.dwell > -NO_TURN

    @cached_property
    def moving(self) -> MotionSamples | None:
        return self.move.dense_samples() if self.move.law else None

    @cached_property
    def trace(self) -> MotionSamples:
        if self.moving and self.dwell < NO_TURN:
            return self.moving
        resting = self.move.resting(dwell_ends(self))
        return joined([self.moving, resting]) if self.moving else resting

    def at(self, turn: Array) -> MotionSamples:
        during = turn < self.move.turn + self.moving_turn
        if not self.move.law:
            return self.move.resting(turn)
        moving = self.move.samples_at((turn[during] - self.move.turn) / self.move.motion)
        return joined([moving, self.move.resting(turn[~during])])


def dwell_ends(step: StepMotion) -> Array:
    """Returns the turns at which a step's dwell starts and ends."""
    return step.move.turn + np.linspace(step.moving_turn, step.move.span, 2)
