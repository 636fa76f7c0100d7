"""The corners of a pitch curve: places where the follower's velocity jumps."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cadgen.cam.step import Step
from cadgen.cam.traces import within_a_turn
from cadgen.core.notation import format_number

_JUMP = 1e-5
"""Velocities that differ by less than this, in mm per radian, differ only by rounding."""


class Joint(NamedTuple):
    """Two steps whose velocities do not meet: the one's last and the other's first, in mm per degree.

    Any dwell at the end of `step` lies between the two.
    """

    step: Step
    following: Step
    leaving: float
    arriving: float


class Corner(NamedTuple):
    """`turn` is in degrees, and the velocities in mm per degree. It lies in `step` or at its end."""

    step: Step
    turn: float
    point: complex
    before: float
    after: float

    @property
    def convex(self) -> bool:
        """A drop in velocity turns the curve towards the axis."""
        return self.after < self.before

    @property
    def undercuts(self) -> bool:
        """Only a knife edge can pass over a convex corner, and in a groove one wall always has that."""
        spec = self.step.plan.spec
        return spec.kind == "groove" or (self.convex and not spec.knife_edge)

    def data(self) -> dict[str, float | bool]:
        return {"turn": self.turn, "before": self.before, "after": self.after, "convex": self.convex}


def joints(steps: Sequence[Step]) -> Iterator[Joint]:
    for step, following in zip(steps, [*steps[1:], steps[0]], strict=True):
        leaving = float(step.moving.velocity[-1]) if step.moving else 0.0
        arriving = float(following.trace.velocity[0])
        jump = abs(leaving - arriving) if step.dwell < 1e-9 else max(abs(leaving), abs(arriving))
        if jump > _JUMP:
            yield Joint(step, following, math.radians(leaving), math.radians(arriving))


def corners_of(steps: Sequence[Step]) -> list[Corner]:
    """Gives them in the order of their turns. A joint with a dwell in it may have one at each end of that."""
    found = []
    for step, following, leaving, arriving in joints(steps):
        places = [(following.trace, 0, leaving if step.dwell < 1e-9 else 0.0, arriving)]
        if step.moving and step.dwell >= 1e-9:
            places.append((step.moving, -1, leaving, 0.0))
        for trace, end, before, after in places:
            if abs(after - before) > math.radians(_JUMP):
                turn = round(math.degrees(within_a_turn(float(trace.turn[end]))), 9) % 360
                found.append(Corner(step, turn, complex(trace.point[end]), before, after))
    return sorted(found, key=lambda corner: corner.turn)


def format_turns(corners: Sequence[Corner]) -> str:
    """Writes "0°, 180° of the turn", cut short when there are many."""
    turns = ", ".join(f"{format_number(corner.turn, 2)}°" for corner in corners[:12])
    return f"{turns}{', ...' if len(corners) > 12 else ''} of the turn"
