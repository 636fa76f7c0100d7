"""Defines the solved motion of one track, which checks, loads, charts and the editor read."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadgen.core.findings import Edit, KeyPath, Place, Remedy
from cadgen.geometry.arcs import Array
from cadgen.motion.corners import VelocityJump, velocity_jumps
from cadgen.motion.samples import MotionSamples, joined
from cadgen.motion.schema import MotionSpec
from cadgen.motion.steps import StepMotion

_JUST_BEFORE = 1e-12
"""A turn that rounding puts this little before the start of a step, in radians, belongs to that step."""
_BOUNDARY = 1e-9
"""A sample within this many radians of the start of a step is on the boundary between two steps."""


@dataclass(frozen=True)
class TrackMotion:
    """Holds a follower's motion over one turn. A cam's own track inherits from it, and adds the geometry."""

    spec: MotionSpec
    steps: Sequence[StepMotion]
    key_path: KeyPath
    """This is the path of the track's table in the design file."""

    @property
    def name(self) -> str:
        return self.spec.name

    @cached_property
    def trace_from_start(self) -> MotionSamples:
        """Returns dense samples of one turn, from the start of step 1."""
        return joined([step.trace for step in self.steps])

    @cached_property
    def trace(self) -> MotionSamples:
        """Returns dense samples from 0 to 360° of the turn."""
        return self.trace_from_start.from_zero()

    @property
    def stroke(self) -> float:
        """Returns the follower's whole travel, in mm."""
        return float(self.trace.travel.max() - self.trace.travel.min())

    @property
    def is_smooth(self) -> bool:
        """Tells whether any step has a smooth law."""
        return any(step.move.law for step in self.steps)

    @cached_property
    def corners(self) -> Sequence[VelocityJump]:
        """Returns the jumps of velocity that the design allows. Any other jump is an error."""
        return velocity_jumps(self.steps) if self.spec.allow_corners else []

    def position(self, travel: Array) -> Array:
        """Converts travel to the measure of a design's `lifts` and positions. A disk makes that a radius."""
        return travel

    def at(self, turn: Array) -> MotionSamples:
        """Samples the motion at a flat array of turns, in radians and in any order."""
        starts = np.array([step.move.turn for step in self.steps])
        turn = starts[0] + (turn - starts[0] + _JUST_BEFORE) % math.tau - _JUST_BEFORE
        order = np.argsort(turn)
        groups = np.split(turn[order], np.searchsorted(turn[order], starts[1:] - _JUST_BEFORE))
        parts = [step.at(group) for step, group in zip(self.steps, groups, strict=True) if len(group)]
        return joined(parts).picked(np.argsort(order)) if parts else self.steps[0].at(turn)

    def steps_where(self, chosen: Array) -> list[int]:
        """Returns the numbers of the steps that hold any `chosen` sample of `trace`."""
        starts = np.array([step.move.turn for step in self.steps])
        turn = self.trace.turn
        # A step's last sample lies on the next step's start, so samples on a boundary are left out.
        inside = (turn[chosen] - starts[0]) % math.tau + starts[0]
        before, after = (np.searchsorted(starts, inside + side * _BOUNDARY) for side in (-1, 1))
        return sorted({int(number) for number in before[before == after]})

    def place(self, key: str = "", steps: Iterable[int] = (), angle: float | None = None) -> Place:
        """Returns a finding's place in this track. Inner keys follow a dot, and `angle` is in degrees."""
        inner = key.split(".") if key else []
        return Place((*self.key_path, *inner), self.name, tuple(steps), angle)

    def edit(self, key: str, value: object) -> Edit:
        """Returns the edit that sets one of the track's keys. Inner keys follow a dot."""
        return Edit((*self.key_path, *key.split(".")), value)

    def edits(self, remedy: Remedy) -> Remedy:
        """Puts the track's key path before edits whose paths start inside the track."""
        return [edit._replace(path=(*self.key_path, *edit.path)) for edit in remedy]
