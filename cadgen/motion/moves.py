"""Defines a move, which takes the follower from one waypoint to the next, and settles the joins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion import joins, laws
from cadgen.motion.samples import NO_TURN, MotionSamples

AT_REST = 1e-9
"""A smaller velocity, in mm per radian, is only rounding."""


class MoveShape(NamedTuple):
    """Says how a move goes between its ends. `Move` explains the fields.

    A `motion` of None takes the whole step, and a `gain` of None is the move's lift.
    """

    kind: str
    motion: float | None = 0.0
    law: laws.Law | None = None
    gain: float | None = 1.0


DWELL = MoveShape("dwell")


@dataclass(frozen=True)
class Move:
    """Describes one step as the follower makes it. Angles are radians of the cam's turn.

    Attributes:
        number: The number of the step, counted from 1.
        turn: The turn at which the step starts.
        span: The turn from there to the start of the next step.
        travel: The follower's travel at the start and at the end, in mm.
        kind: The name of the law, or "dwell".
        motion: The turn that a smooth move takes. The follower dwells for the rest of `span`.
        law: Gives the travel as `travel[0] + gain * law(time)`, for a time from 0 to 1 over `motion`. A dwell
            has no law. Nor has a two-arc step, whose motion follows from the cam's geometry.
        gain: Scales the law to mm.
    """

    number: int
    turn: float
    span: float
    travel: tuple[float, float]
    kind: str
    motion: float = 0.0
    law: laws.Law | None = None
    gain: float = 1.0

    @property
    def travel_lift(self) -> float:
        """Returns the change of the follower's travel, in mm. A fall is negative."""
        return self.travel[1] - self.travel[0]

    def samples_at(self, time: Array) -> MotionSamples:
        """Samples a smooth move at any times from 0 to 1."""
        assert self.law is not None
        return self._scaled(time, self.law(time))

    def dense_samples(self) -> MotionSamples:
        """Samples a smooth move closely enough to find its peaks."""
        assert self.law is not None
        return self._scaled(*self.law.table)

    def resting(self, turn: Array) -> MotionSamples:
        """Samples the dwell that follows the move."""
        return MotionSamples(turn, *np.outer([self.travel[1], 0, 0, 0], np.ones(len(turn))))

    def _scaled(self, time: Array, values: Array) -> MotionSamples:
        rows = values * (self.gain / self.motion ** np.arange(4))[:, None]
        rows[0] += self.travel[0]
        return MotionSamples(self.turn + time * self.motion, *rows)


def _ends_of(move: Move) -> joins.MoveEnds:
    ends: tuple[joins.Rates, joins.Rates] | None = None if move.kind == "join" else (joins.REST, joins.REST)
    if move.law:
        _, (v0, v1), (a0, a1), _ = move.gain * move.law([0.0, 1.0]) / move.motion ** np.arange(4)[:, None]
        ends = joins.Rates(v0, a0), joins.Rates(v1, a1)
    return joins.MoveEnds(move.travel_lift, move.motion, move.motion < move.span - NO_TURN, ends)


def with_joins(moves: Sequence[Move]) -> Sequence[Move]:
    """Gives each join of a whole turn its law.

    A join without a lift becomes a dwell, unless a neighbour meets it at speed.
    """
    if all(move.kind != "join" for move in moves):
        return moves
    moves, move_ends = list(moves), list(map(_ends_of, moves))
    for k, move in enumerate(moves):
        before, after = move_ends[k - 1].ends, move_ends[(k + 1) % len(moves)].ends
        speed = abs(before[1].velocity if before else 0) + abs(after[0].velocity if after else 0)
        if move.kind == "join" and not move.travel_lift and speed < AT_REST:
            moves[k] = replace(move, kind="dwell", motion=0.0)
    join_laws = joins.join_laws(list(map(_ends_of, moves)))
    return [replace(move, law=join_laws.get(k, move.law)) for k, move in enumerate(moves)]
