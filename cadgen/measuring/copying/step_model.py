"""Models a program of equal steps, each of which is one move followed by a dwell."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, ClassVar, Self, get_args

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.follower_geometry import RANGE_MARGIN, FollowerGeometry, TravelCurve
from cadgen.motion import laws
from cadgen.motion.law_schema import SmoothLaw

SMOOTH_LAWS = get_args(SmoothLaw)
STEP_LAWS = ("two-arc", *SMOOTH_LAWS)
STEP_KEYS = ("radii", "lifts", "pattern")
"""These keys give a track equal steps."""
MIN_LIFT = 0.02
"""A step with a smaller lift than this, in mm, may be a dwell."""
PHASE, MOTION_ANGLE = -2, -1
"""These are the indices of the two parameters that follow the levels."""

_ALONG_ARC, _ALONG_MOVE = np.linspace(0, 1, 41), np.linspace(0, 1, 81)
"""Each arc of a two-arc move, and each smooth move, is sampled at these fractions."""
_LEVEL_DIFFERENCE, _ANGLE_DIFFERENCE = 1e-3, 1e-4
"""Finite differences use these steps, in mm and in radians."""
_LEVEL_DERIVATIVE_LIMITS = (-0.5, 1.5)
"""A travel's derivative by a level is between about 0 and 1. These limits remove numerical spikes."""
_UPDATES_PER_STEP = 10
"""The phase and the motion angle need at least this many updates to change by a step, so they stay in it."""
_MAX_MOVES_PER_STEP = 20
"""The motion angle is at least a step divided by this, so that a move cannot shrink to a jump."""
_MAX_LIFT_PER_ARC_RADIUS = 1.9
"""Two arcs cannot lift by more than twice their radius, so a trial's lifts are limited to this multiple."""
_MAX_ARC_SHRINKAGE = 4
"""A trial may divide the arcs' radius by at most this, which keeps it positive."""
_MAX_OVERRUN = 1.02
"""A fitted move may last this many steps. That allows for the fit's error if a move fills its step."""
_TINY = 1e-9
"""This prevents a division by zero in a dwell."""


def max_motion_angle(step_count: int) -> float:
    """Returns one step's angle in degrees, rounded down to the two decimals that a copy writes."""
    return math.floor(36_000 / step_count) / 100


@cache
def _unit_rise(law: str) -> Array:
    """Returns a law's travel from 0 to 1, at the times `_ALONG_MOVE`."""
    return laws.named(law)(_ALONG_MOVE)[0]


@dataclass(frozen=True)
class StepModel:
    """Implements `ProgramModel` for equal steps. Angles are in radians, and lengths in mm.

    The parameters are the levels, then the phase, and then the motion angle.
    """

    moves_are_timed_alike: ClassVar[bool] = True

    geometry: FollowerGeometry
    arc_radius: float
    """This is the radius of two-arc moves. Smooth laws ignore it."""
    law: str
    motion_angle: float
    """A move by a smooth law takes this turn. Two-arc moves ignore it."""
    phase: float
    """The first step starts at this turn."""
    levels: Array
    """Each step starts at this travel."""

    @property
    def step_angle(self) -> float:
        return math.tau / len(self.levels)

    @property
    def starts(self) -> Array:
        """Returns the turn at which each step starts."""
        return self.phase + self.step_angle * np.arange(len(self.levels))

    @property
    def lifts(self) -> Array:
        return np.roll(self.levels, -1) - self.levels

    @property
    def is_possible(self) -> bool:
        """Tells whether each move ends within its own step."""
        if self.law != "two-arc":
            return True
        turn, _ = self._two_arc_moves()
        return bool(turn.max() < _MAX_OVERRUN * self.step_angle)

    def with_levels(self, levels: Array) -> Self:
        return replace(self, levels=levels)

    def updated(self, change: Array) -> Self:
        """Adds `change` to the parameters, within the follower's range and the step's angle."""
        limit = self.step_angle / _UPDATES_PER_STEP
        phase_change, angle_change = change[[PHASE, MOTION_ANGLE]].clip(-limit, limit)
        low, high = self.geometry.follower.travel_range
        min_angle = self.step_angle / _MAX_MOVES_PER_STEP
        return replace(
            self,
            levels=(self.levels + change[: len(self.levels)]).clip(low + RANGE_MARGIN, high - RANGE_MARGIN),
            phase=self.phase + phase_change,
            motion_angle=float(np.clip(self.motion_angle + angle_change, min_angle, self.step_angle)),
        )

    def with_larger_arcs(self, by: float) -> Self:
        if self.law != "two-arc":
            return self
        return replace(self, arc_radius=max(self.arc_radius + by, self.arc_radius / _MAX_ARC_SHRINKAGE))

    def _two_arc_moves(self) -> tuple[Array, Array]:
        """Returns the turn since the step's start, and the travel, in a row for each move.

        A rise is a concave arc that touches the lower dwell, and then a convex arc of the same radius that
        touches the upper one. A fall is the mirror image of a rise.
        """
        follower, arc_radius = self.geometry.follower, self.arc_radius
        start_radius = follower.radius(self.levels)[:, None]
        end_radius = np.roll(start_radius, -1)
        low = np.minimum(start_radius, end_radius)
        lift = np.abs(end_radius - start_radius).clip(_TINY, _MAX_LIFT_PER_ARC_RADIUS * arc_radius)
        # The arcs' centres are two radii apart, so the law of cosines gives the angle between them.
        concave_centre, convex_distance = low + arc_radius, low + lift - arc_radius
        half_angle_sine = np.sqrt(
            lift * (4 * arc_radius - lift) / (4 * concave_centre * np.abs(convex_distance).clip(_TINY))
        )
        end_direction = np.exp(2j * np.arcsin(half_angle_sine.clip(0, 1)))
        convex_centre = convex_distance * end_direction
        to_joint = (convex_centre - concave_centre) / 2
        concave = concave_centre - arc_radius * np.exp(1j * np.angle(-to_joint) * _ALONG_ARC)
        convex = convex_centre - to_joint * np.exp(1j * np.angle(end_direction / -to_joint) * _ALONG_ARC[1:])
        rise = np.hstack([concave, convex])
        fall = (end_direction * rise.conj())[:, ::-1]
        points = np.where(end_radius >= start_radius, rise, fall)
        travel = follower.travel(np.abs(points))
        turn = np.angle(points) - self.geometry.swing(travel) + self.geometry.swing(self.levels)[:, None]
        return turn, travel

    def _smooth_moves(self) -> tuple[Array, Array]:
        """Returns the turn since the step's start, and the travel, in a row for each move."""
        lifts, rise = self.lifts[:, None], _unit_rise(self.law)
        progress = np.where(lifts < 0, 1 - rise[::-1], rise)
        turn = np.tile(_ALONG_MOVE * self.motion_angle, (len(lifts), 1))
        return turn, self.levels[:, None] + lifts * progress

    @cached_property
    def _curve(self) -> TravelCurve:
        in_step, travel = self._two_arc_moves() if self.law == "two-arc" else self._smooth_moves()
        velocity = np.zeros(travel.shape)
        velocity[:, 1:-1] = (travel[:, 2:] - travel[:, :-2]) / (in_step[:, 2:] - in_step[:, :-2]).clip(_TINY)
        turn = np.maximum.accumulate((self.starts[:, None] + in_step.clip(0, self.step_angle)).ravel())
        return TravelCurve(
            np.append(turn, self.phase + math.tau), np.append(travel, self.levels[0]), np.append(velocity, 0)
        )

    def curve(self) -> TravelCurve:
        """Returns samples through each move, for one revolution from the phase."""
        return self._curve

    def _wrapped(self, turn: Array) -> Array:
        """Brings turns into the revolution that starts at the phase."""
        return (turn - self.phase) % math.tau + self.phase

    def travel_at(self, turn: Array) -> Array:
        return np.interp(self._wrapped(turn), self._curve.turn, self._curve.travel)

    def moves_at(self, turn: Array) -> tuple[Array, Array]:
        step = ((turn - self.phase) % math.tau // self.step_angle).astype(int) % len(self.levels)
        return step, self.lifts[step]

    def jacobian(self, turn: Array) -> Any:
        """Returns the travel's derivatives by the parameters, by finite differences with graph colouring.

        A travel depends on only two neighbouring levels. The levels get three colours so that neighbours
        differ, and then one trial for each colour gives the derivatives by all of them.
        """
        count, travel = len(self.levels), self.travel_at(turn)
        colours = np.arange(count) % 2
        colours[-1] = 2
        trials = [
            self.with_levels(self.levels + np.where(colours == colour, _LEVEL_DIFFERENCE, 0)).travel_at(turn)
            for colour in range(3)
        ]
        by_colour = ((np.array(trials) - travel) / _LEVEL_DIFFERENCE).clip(*_LEVEL_DERIVATIVE_LIMITS)
        rows = np.arange(len(turn))
        step, _ = self.moves_at(turn)
        next_step = (step + 1) % count
        by_phase = -np.interp(self._wrapped(turn), self._curve.turn, self._curve.velocity)
        by_motion_angle = np.zeros(len(turn))
        if self.law != "two-arc":
            shorter = replace(self, motion_angle=self.motion_angle - _ANGLE_DIFFERENCE)
            by_motion_angle = (travel - shorter.travel_at(turn)) / _ANGLE_DIFFERENCE
        values = [
            by_colour[colours[step], rows],
            by_colour[colours[next_step], rows],
            by_phase,
            by_motion_angle,
        ]
        columns = [step, next_step, np.full(len(turn), count), np.full(len(turn), count + 1)]
        indices = np.tile(rows, len(columns)), np.concatenate(columns)
        return sparse.csr_array((np.concatenate(values), indices), (len(turn), count + 2))
