"""One move laid onto the disk."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cadgen.cam import traces
from cadgen.cam.followers import Follower
from cadgen.cam.plan import Move, Plan
from cadgen.cam.traces import Trace
from cadgen.cam.two_arc import TwoArc
from cadgen.core.notation import numbered
from cadgen.geometry import biarc
from cadgen.geometry.arcs import Arc, Array


def _smooth(follower: Follower, sense: int, move: Move, time: Array, values: Array) -> Trace:
    rows = values * (move.gain / move.motion ** np.arange(4))[:, None]
    rows[0] += move.travel[0]
    return traces.from_motion(follower, sense, move.turn + time * move.motion, rows)


def _curve(follower: Follower, sense: int, move: Move, time: Array) -> Trace:
    assert move.law is not None
    return _smooth(follower, sense, move, time, move.law(time))


# These two are remembered, since an edit or the trial of a cure leaves most steps as they were.
@lru_cache(256)
def _fitted(follower: Follower, sense: int, move: Move, error: float) -> tuple[list[Arc], float]:
    return biarc.fit(
        lambda time: ((trace := _curve(follower, sense, move, time)).point, trace.tangent), error
    )


@lru_cache(256)
def _two_arc_trace(follower: Follower, sense: int, turn: float, *arcs: Arc) -> Trace:
    return traces.from_arcs(
        follower, sense, turn, arcs, np.repeat([0, 1], 65), np.tile(np.linspace(0, 1, 65), 2)
    )


@dataclass(frozen=True)
class Step:
    """Points are in the disk's frame, seen from the front. Angles are radians.

    Each value is worked out when first asked for, so a search can try many sizes cheaply.
    """

    plan: Plan
    move: Move

    @property
    def number(self) -> int:
        return self.move.number

    @cached_property
    def _swing(self) -> tuple[float, float]:
        """How far the roller has left the +X ray at each end, in the direction that steps run."""
        follower, sense = self.plan.follower, self.plan.sense
        first, last = (
            sense * (cmath.phase(follower.position(q) * cmath.rect(1, -follower.mount)) + follower.mount)
            for q in self.move.travel
        )
        return first, last

    @property
    def start_angle(self) -> float:
        """Where the move starts on the disk, from +X in the direction that steps run."""
        return self.move.turn + self._swing[0]

    @property
    def bearing(self) -> float:
        """The same for people: within one turn, if the track does not start at 0."""
        shifted = self.plan.moves[0].turn or self.plan.follower.mount
        return round(self.start_angle, 12) % math.tau if shifted else self.start_angle

    @property
    def room(self) -> float:
        """The angle on the disk from this step's start to the next one's."""
        return self.move.span + self._swing[1] - self._swing[0]

    @cached_property
    def two_arc(self) -> TwoArc | None:
        move = self.move
        return TwoArc(min(move.radii), abs(move.lift), self.plan.spec.r) if move.kind == "two-arc" else None

    @property
    def possible(self) -> bool:
        return self.two_arc is None or self.two_arc.possible

    @property
    def motion_angle(self) -> float:
        """Two arcs: the angle that they span on the disk. A smooth law: the turn that it was given."""
        return self.two_arc.angle if self.two_arc else self.move.motion

    @property
    def moving_turn(self) -> float:
        """How far the disk turns while the follower moves."""
        return self.two_arc.angle - self._swing[1] + self._swing[0] if self.two_arc else self.move.motion

    @property
    def dwell(self) -> float:
        return self.move.span - self.moving_turn

    @property
    def fits(self) -> bool:
        return self.possible and self.dwell > -1e-9

    def polar(self, radius: float, angle: float) -> complex:
        """The point at `angle` past this step's start."""
        return cmath.rect(radius, self.plan.sense * (self.start_angle + angle))

    @property
    def centres(self) -> tuple[complex, complex]:
        """A and B: the centres of the lower and the upper arc."""
        step = self.two_arc
        assert step is not None
        lower, upper = (0.0, step.angle) if self.move.lift > 0 else (step.angle, 0.0)
        return self.polar(abs(step.a), lower), self.polar(abs(step.b), upper)

    @cached_property
    def _two_arcs(self) -> list[Arc]:
        a, b = self.centres
        first, second = (a, b) if self.move.lift > 0 else (b, a)
        start, joint = self.polar(self.move.radii[0], 0), (a + b) / 2
        end = self.polar(self.move.radii[1], self.motion_angle)
        return [
            Arc(start, joint, cmath.phase((joint - first) / (start - first))),
            Arc(joint, end, cmath.phase((end - second) / (joint - second))),
        ]

    @cached_property
    def moving(self) -> Trace | None:
        """The true motion during the move."""
        if self.move.law:
            return _smooth(self.plan.follower, self.plan.sense, self.move, *self.move.law.table)
        if self.two_arc:
            return _two_arc_trace(self.plan.follower, self.plan.sense, self.move.turn, *self._two_arcs)
        return None

    def _on_arcs(self, index: Array, part: Array) -> Trace:
        return traces.from_arcs(
            self.plan.follower, self.plan.sense, self.move.turn, self._two_arcs, index, part
        )

    def _resting(self, turn: Array) -> Trace:
        rows = np.outer([self.move.travel[1], 0, 0, 0], np.ones(len(turn)))
        return traces.from_motion(self.plan.follower, self.plan.sense, turn, rows)

    def at(self, turn: Array) -> Trace:
        """The true motion at rising turns within this step."""
        during = turn < self.move.turn + self.moving_turn
        if not during.any() or self.move.kind == "dwell":
            return self._resting(turn)
        if self.move.law:
            moving = self.curve((turn[during] - self.move.turn) / self.move.motion)
        else:
            places = np.linspace(0, 2, 4097)
            known = self._on_arcs((places > 1).astype(int), places - (places > 1)).turn
            places = np.interp(turn[during], known, places)
            moving = self._on_arcs((places > 1).astype(int), places - (places > 1))
        return Trace.joined([moving, self._resting(turn[~during])])

    @cached_property
    def trace(self) -> Trace:
        """The true motion during the move and the dwell."""
        if self.moving and self.dwell < 1e-9:
            return self.moving
        resting = self._resting(self.move.turn + np.linspace(self.moving_turn, self.move.span, 2))
        return Trace.joined([self.moving, resting]) if self.moving else resting

    @property
    def pressure_angle(self) -> float:
        """The largest during the step, for this follower and direction of rotation."""
        return float(self.trace.pressure_angle.max())

    def curve(self, time: Array) -> Trace:
        """A smooth move at any times from 0 to 1."""
        return _curve(self.plan.follower, self.plan.sense, self.move, time)

    @cached_property
    def fitted(self) -> tuple[list[Arc], float]:
        """The move as arcs, and how far they stray from the true curve."""
        if self.move.law is None:
            return self._two_arcs if self.two_arc else [], 0.0
        return _fitted(self.plan.follower, self.plan.sense, self.move, self.plan.spec.fit_error)

    @property
    def arcs(self) -> list[Arc]:
        """The move and then the dwell, in the direction that steps run."""
        arcs = list(self.fitted[0])
        count = math.ceil((self.dwell - 1e-9) / (math.pi / 2))
        point = arcs[-1].end if arcs else self.polar(self.move.radii[0], 0)
        if self.plan.follower.flat and self.plan.spec.allow_corners:
            # Where the velocity jumps, the contact jumps along the face.
            point = complex(self._resting(np.array([self.move.turn + self.moving_turn])).point[0])
        for _ in range(count):
            arcs.append(Arc.about(0j, point, self.plan.sense * self.dwell / count))
            point = arcs[-1].end
        return arcs


def steps_of(plan: Plan) -> list[Step]:
    return [Step(plan, move) for move in plan.moves]


def face_needed(plan: Plan, trace: Trace) -> float:
    """The least width of a flat face. A slider's is centred on the axis."""
    across = traces.along_the_face(plan.follower, plan.sense, trace.travel, trace.velocity)
    return float(np.ptp(across) if plan.spec.follower.swings else 2 * np.abs(across).max())


def steps_named(steps: Sequence[Step]) -> str:
    """How a finding about these steps of one track begins."""
    return f'Track "{steps[0].plan.spec.name}", {numbered("step", [step.number for step in steps])}'
