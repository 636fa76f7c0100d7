"""Finds the places where the follower's velocity jumps. Each one is a corner of the cam's pitch curve."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cadgen.core.notation import format_number
from cadgen.motion.samples import NO_TURN, MotionSamples, within_a_turn
from cadgen.motion.steps import StepMotion

_MIN_JUMP = 1e-5
"""Velocities that differ by less than this, in mm per radian, differ only by rounding."""
_MAX_LISTED = 12
"""A message lists this many corners, as it does steps."""


class Joint(NamedTuple):
    """Holds two steps whose velocities do not meet. Any dwell at the end of `step` lies between the two.

    `leaving` is the last velocity of the move of `step`, and `arriving` is the first of `following`. Both are
    in mm per degree.
    """

    step: StepMotion
    following: StepMotion
    leaving: float
    arriving: float


@dataclass(frozen=True)
class VelocityJump:
    """Describes one jump of the velocity.

    Attributes:
        step: The number of the step in which, or at whose end, the jump lies.
        turn: The turn in degrees, from 0 to 360.
        before: The velocity before the jump, in mm per degree.
        after: The velocity after it.
        sample: Holds the one sample of the motion at the jump.
    """

    step: int
    turn: float
    before: float
    after: float
    sample: MotionSamples

    @property
    def convex(self) -> bool:
        """Tells whether the velocity drops, which makes a point on the wall that lifts the follower."""
        return self.after < self.before

    def data(self) -> dict[str, float | bool]:
        """Returns the jump as the JSON holds it."""
        return {"turn": self.turn, "before": self.before, "after": self.after, "convex": self.convex}


def joints(steps: Sequence[StepMotion]) -> Iterator[Joint]:
    """Yields each pair of neighbouring steps between whose moves the velocity jumps."""
    for step, following in zip(steps, [*steps[1:], steps[0]], strict=True):
        leaving = float(step.moving.velocity[-1]) if step.moving else 0.0
        arriving = float(following.trace.velocity[0])
        jump = abs(leaving - arriving) if step.dwell < NO_TURN else max(abs(leaving), abs(arriving))
        if jump > _MIN_JUMP:
            yield Joint(step, following, math.radians(leaving), math.radians(arriving))


def velocity_jumps(steps: Sequence[StepMotion]) -> list[VelocityJump]:
    """Returns the jumps in the order of their turns. A joint with a dwell may have one at each end of it."""
    jumps = []
    for step, following, leaving, arriving in joints(steps):
        has_dwell = step.dwell >= NO_TURN
        candidates = [(following.trace.picked([0]), 0.0 if has_dwell else leaving, arriving)]
        if step.moving and has_dwell:
            candidates.append((step.moving.picked([-1]), leaving, 0.0))
        for sample, before, after in candidates:
            if abs(after - before) > math.radians(_MIN_JUMP):
                turn = round(math.degrees(within_a_turn(float(sample.turn[0]))), 9) % 360
                jumps.append(VelocityJump(step.move.number, turn, before, after, sample))
    return sorted(jumps, key=lambda jump: jump.turn)


def format_turns(jumps: Sequence[VelocityJump]) -> str:
    """Writes "0°, 180° of the turn", cut short when there are many."""
    turns = ", ".join(f"{format_number(jump.turn, 2)}°" for jump in jumps[:_MAX_LISTED])
    return f"{turns}{', ...' if len(jumps) > _MAX_LISTED else ''} of the turn"


def steps_with(jumps: Sequence[VelocityJump]) -> tuple[int, ...]:
    """Returns the numbers of the steps that have these jumps, in rising order."""
    return tuple(sorted({jump.step for jump in jumps}))
