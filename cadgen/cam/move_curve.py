"""Lays one move onto the disk, as its true curve and as arcs."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cadgen.cam import curve_samples
from cadgen.cam.curve_samples import Trace
from cadgen.cam.followers import Follower
from cadgen.cam.track_program import DiskMove, Plan
from cadgen.cam.two_arc import TwoArc
from cadgen.geometry import biarc
from cadgen.geometry.arcs import Arc, Array
from cadgen.motion.moves import Move
from cadgen.motion.samples import NO_TURN, MotionSamples, joined
from cadgen.motion.steps import dwell_ends

_SAMPLES_PER_ARC = 65
"""Each of the two arcs is sampled at this many points. Fewer could miss a peak, and more slow a search."""
_LOOKUP_POINTS = 4097
"""A turn is converted to a place on the two arcs by linear interpolation between this many points."""
_MAX_DWELL_ARC = math.pi / 2
"""A dwell is cut into arcs of at most this angle, since the ends of a full circle would not define it."""


# These two are cached, since an edit or the trial of a cure leaves most steps as they were.
@lru_cache(256)
def _fitted(follower: Follower, sense: int, move: Move, error: float) -> tuple[list[Arc], float]:
    def curve(time: Array) -> tuple[Array, Array]:
        trace = curve_samples.from_motion(follower, sense, move.samples_at(time))
        return trace.point, trace.tangent

    return biarc.fit(curve, error)


@lru_cache(256)
def _two_arc_trace(follower: Follower, sense: int, turn: float, *arcs: Arc) -> Trace:
    index, part = np.repeat([0, 1], _SAMPLES_PER_ARC), np.tile(np.linspace(0, 1, _SAMPLES_PER_ARC), 2)
    return curve_samples.from_arcs(follower, sense, turn, arcs, index, part)


@dataclass(frozen=True)
class Step:
    """Provides `StepMotion` for one step of a disk, and adds its geometry.

    Points are in the disk's frame, seen from the front, and angles are radians.
    Each value is worked out when first asked for, so a search can try many sizes cheaply.
    """

    plan: Plan
    move: DiskMove

    @property
    def number(self) -> int:
        return self.move.number

    @cached_property
    def _swing(self) -> tuple[float, float]:
        """Returns how far the roller has left the +X ray at each end, in the direction that steps run."""
        follower, sense = self.plan.follower, self.plan.sense
        first, last = (
            sense * (cmath.phase(follower.position(q) * cmath.rect(1, -follower.mount)) + follower.mount)
            for q in self.move.travel
        )
        return first, last

    @property
    def start_angle(self) -> float:
        """Returns where the move starts on the disk, from +X in the direction that steps run."""
        return self.move.turn + self._swing[0]

    @property
    def bearing(self) -> float:
        """Returns `start_angle` as tables show it: within one turn, if the track does not start at 0."""
        shifted = self.plan.moves[0].turn or self.plan.follower.mount
        return round(self.start_angle, 12) % math.tau if shifted else self.start_angle

    @property
    def room(self) -> float:
        """Returns the angle on the disk from this step's start to the next one's."""
        return self.move.span + self._swing[1] - self._swing[0]

    @cached_property
    def two_arc(self) -> TwoArc | None:
        """Returns the construction of a two-arc step, or None for any other."""
        move = self.move
        return (
            TwoArc(min(move.radii), abs(move.radial_lift), self.plan.spec.two_arc_radius)
            if move.kind == "two-arc"
            else None
        )

    @property
    def possible(self) -> bool:
        """Tells whether the step can be constructed at all. Only two arcs can fail."""
        return self.two_arc is None or self.two_arc.possible

    @property
    def motion_angle(self) -> float:
        """Returns the angle that two arcs span on the disk, or the turn that a smooth law was given."""
        return self.two_arc.angle if self.two_arc else self.move.motion

    @property
    def moving_turn(self) -> float:
        """Returns how far the disk turns while the follower moves."""
        return self.two_arc.angle - self._swing[1] + self._swing[0] if self.two_arc else self.move.motion

    @property
    def dwell(self) -> float:
        return self.move.span - self.moving_turn

    @property
    def fits(self) -> bool:
        return self.possible and self.dwell > -NO_TURN

    def polar(self, radius: float, angle: float) -> complex:
        """Returns the point at `angle` past this step's start."""
        return cmath.rect(radius, self.plan.sense * (self.start_angle + angle))

    @property
    def centres(self) -> tuple[complex, complex]:
        """Returns A and B, the centres of the lower and the upper arc."""
        step = self.two_arc
        assert step is not None
        lower, upper = (0.0, step.angle) if self.move.radial_lift > 0 else (step.angle, 0.0)
        return self.polar(abs(step.a), lower), self.polar(abs(step.b), upper)

    @cached_property
    def _two_arcs(self) -> list[Arc]:
        a, b = self.centres
        first, second = (a, b) if self.move.radial_lift > 0 else (b, a)
        start, joint = self.polar(self.move.radii[0], 0), (a + b) / 2
        end = self.polar(self.move.radii[1], self.motion_angle)
        return [
            Arc(start, joint, cmath.phase((joint - first) / (start - first))),
            Arc(joint, end, cmath.phase((end - second) / (joint - second))),
        ]

    @cached_property
    def moving(self) -> Trace | None:
        """Returns the true motion during the move, or None for a dwell."""
        if self.move.law:
            return curve_samples.from_motion(self.plan.follower, self.plan.sense, self.move.dense_samples())
        if self.two_arc:
            return _two_arc_trace(self.plan.follower, self.plan.sense, self.move.turn, *self._two_arcs)
        return None

    def _on_arcs(self, places: Array) -> Trace:
        """Samples the two arcs. The first has the places from 0 to 1, and the second those from 1 to 2."""
        index = (places > 1).astype(int)
        return curve_samples.from_arcs(
            self.plan.follower, self.plan.sense, self.move.turn, self._two_arcs, index, places - index
        )

    def _resting(self, turn: Array) -> Trace:
        return curve_samples.from_motion(self.plan.follower, self.plan.sense, self.move.resting(turn))

    def at(self, turn: Array) -> Trace:
        """Returns the true motion at rising turns within this step."""
        during = turn < self.move.turn + self.moving_turn
        if not during.any() or self.move.kind == "dwell":
            return self._resting(turn)
        if self.move.law:
            moving = self.curve((turn[during] - self.move.turn) / self.move.motion)
        else:
            places = np.linspace(0, 2, _LOOKUP_POINTS)
            moving = self._on_arcs(np.interp(turn[during], self._on_arcs(places).turn, places))
        return joined([moving, self._resting(turn[~during])])

    @cached_property
    def trace(self) -> Trace:
        """Returns the true motion during the move and the dwell."""
        if self.moving and self.dwell < NO_TURN:
            return self.moving
        resting = self._resting(dwell_ends(self))
        return joined([self.moving, resting]) if self.moving else resting

    @property
    def pressure_angle(self) -> float:
        """Returns the maximum during the step, for this follower and direction of rotation."""
        return float(self.trace.pressure_angle.max())

    def curve(self, time: Array) -> Trace:
        """Samples a smooth move at any times from 0 to 1."""
        return curve_samples.from_motion(self.plan.follower, self.plan.sense, self.move.samples_at(time))

    @cached_property
    def fitted(self) -> tuple[list[Arc], float]:
        """Returns the move as arcs, and their maximum distance from the true curve in mm."""
        if self.move.law is None:
            return self._two_arcs if self.two_arc else [], 0.0
        return _fitted(self.plan.follower, self.plan.sense, self.move, self.plan.spec.fit_error)

    @property
    def arcs(self) -> list[Arc]:
        """Returns the arcs of the move and then of the dwell, in the direction that steps run."""
        arcs = list(self.fitted[0])
        count = math.ceil((self.dwell - NO_TURN) / _MAX_DWELL_ARC)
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


def face_needed(plan: Plan, trace: MotionSamples) -> float:
    """Returns the minimum width of a flat face in mm. A slider's is centred on the axis."""
    across = curve_samples.along_the_face(plan.follower, plan.sense, trace.travel, trace.velocity)
    return float(np.ptp(across) if plan.spec.follower.swings else 2 * np.abs(across).max())
