"""Turns a track's keys into the moves of its follower."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self

from cadgen.core.findings import KeyPath
from cadgen.motion import laws
from cadgen.motion.law_schema import LawSpec, Segment, StepLaw
from cadgen.motion.moves import DWELL, Move, MoveShape, with_joins
from cadgen.motion.schema import MotionSpec
from cadgen.motion.step_lists import without_small_moves
from cadgen.motion.waypoints import turns_of, waypoints_of
from cadgen.reading.field_types import KeyProblem

MIN_LIFT = 1e-6
"""A lift up to this size, in mm, is only rounding, and the step is a dwell."""
_WHOLE_STEP = 1e-7
"""A motion angle this close to its step's angle, in radians, is that angle as a user would round it."""


@dataclass(frozen=True)
class MotionProgram:
    """Holds a track's waypoints and laws. Make one with `of`, or with `derived`.

    Attributes:
        spec: The track's keys.
        waypoints: The follower's position at the start of each step, in mm.
        turns: The turn at which each step starts, and then the end of the last, in radians with the phase.
        shapes: The moves whose shape does not come from the track's laws, by the index of their step.
        drops: The needle's drops on the cloth, for a track that follows a pattern.
        is_derived: Says that the steps come from a smoothed table or from another track. No edit of this
            track's laws or lifts then changes them.
    """

    spec: MotionSpec
    waypoints: Sequence[float]
    turns: Sequence[float]
    shapes: Mapping[int, MoveShape] = field(default_factory=dict)
    drops: Sequence[complex] = ()
    is_derived: bool = False

    @classmethod
    def of(cls, spec: MotionSpec, drops: Sequence[complex] = ()) -> Self:
        """Reads the program that a track's keys give. A smoothed table has `SmoothedTable.program` instead.

        Raises:
            DesignError: The lifts or the angles do not close.
            KeyProblem: `step_laws` names a step that does not exist.
        """
        waypoints = without_small_moves(waypoints_of(spec, drops), MIN_LIFT)
        turns = _with_phase(turns_of(spec, len(waypoints)), spec.phase)
        for index, entry in enumerate(spec.step_laws):
            if entry.step > len(waypoints):
                raise KeyProblem(
                    ("step_laws", index), f"names step {entry.step}, but there are {len(waypoints)} steps"
                )
        return cls(spec, waypoints, turns, drops=drops)

    @classmethod
    def derived(
        cls, spec: MotionSpec, waypoints: Sequence[float], turns: Sequence[float], shapes: Sequence[MoveShape]
    ) -> Self:
        """Makes a program from steps that are worked out elsewhere. The track's phase is added to `turns`."""
        return cls(
            spec,
            without_small_moves(waypoints, MIN_LIFT),
            _with_phase(turns, spec.phase),
            dict(enumerate(shapes)),
            is_derived=True,
        )

    def with_spec(self, spec: MotionSpec) -> Self:
        """Returns the program of the same track with other keys. A derived program keeps its steps."""
        if self.is_derived:
            return replace(self, spec=spec)
        return replace(self.of(spec, self.drops), shapes=self.shapes)

    @cached_property
    def lowest(self) -> float:
        """Returns the position of the lowest waypoint, in mm."""
        return min(self.waypoints)

    @cached_property
    def heights(self) -> list[float]:
        """Returns each waypoint's height above the lowest one, in mm."""
        return [waypoint - self.lowest for waypoint in self.waypoints]

    def moves(self, travels: Sequence[float] | None = None) -> Sequence[Move]:
        """Returns one move for each step.

        `travels` are the follower's travel at each waypoint, for a cam that measures it from another zero or
        along another path. By default they are the `heights`.

        Raises:
            KeyProblem: A step has no law that the cam can make, or no motion angle.
        """
        starts = self.heights if travels is None else travels
        closed = [*starts, starts[0]]
        is_exact_table = self.spec.table and not self.is_derived
        splines = laws.periodic_spline(self.turns, closed) if is_exact_table else []
        moves = []
        for k in range(len(starts)):
            span, lift = self.turns[k + 1] - self.turns[k], closed[k + 1] - closed[k]
            if splines:
                shape = MoveShape("spline", span, splines[k])
            else:
                shape = self.shapes.get(k) or self._shape_of(k, lift, span)
            motion = span if shape.motion is None else shape.motion
            gain = lift if shape.gain is None else shape.gain
            travel = closed[k], closed[k + 1]
            moves.append(Move(k + 1, self.turns[k], span, travel, shape.kind, motion, shape.law, gain))
        return with_joins(moves)

    @cached_property
    def _step_law_indices(self) -> dict[int, int]:
        """Maps the index of a step to that of its entry in `step_laws`."""
        return {entry.step - 1: k for k, entry in enumerate(self.spec.step_laws)}

    def _overrides(self, index: int) -> list[tuple[KeyPath, Segment | StepLaw]]:
        """Returns the tables that may override the track's law in one step, with the strongest first."""
        overrides: list[tuple[KeyPath, Segment | StepLaw]] = []
        if (entry := self._step_law_indices.get(index)) is not None:
            overrides.append((("step_laws", entry), self.spec.step_laws[entry]))
        if self.spec.segments:
            overrides.append((("segments", index), self.spec.segments[index]))
        return overrides

    def law_of(self, index: int) -> tuple[LawSpec, float | None]:
        """Returns the law and the motion angle, in degrees, that the design gives to one step."""
        law, motion = self.spec.law, self.spec.motion_angle
        for _, table in reversed(self._overrides(index)):
            law, motion = table.law or law, table.motion_angle or motion
        return law, motion

    def key_path_of(self, index: int, key: Literal["law", "motion_angle"]) -> KeyPath:
        """Returns the path, inside the track, at which one step's `law` or `motion_angle` is written."""
        for path, table in self._overrides(index):
            if table.law if key == "law" else table.motion_angle:
                return *path, key
        return (key,)

    def _shape_of(self, index: int, lift: float, span: float) -> MoveShape:
        """Returns the shape that the track's laws give to one step."""
        law, degrees = self.law_of(index)
        if not lift and not any([*law.start, *law.end]) and law.kind != "join":
            return DWELL
        if law.kind == "two-arc":
            self.spec.check_two_arc()
            return MoveShape(law.kind)
        if degrees is None and not self.spec.segments:
            raise KeyProblem(
                "motion_angle", f'is missing; the law "{law.kind}" needs the angle that each move takes'
            )
        if degrees is None or abs(math.radians(degrees) - span) < _WHOLE_STEP:
            motion = span
        else:
            motion = math.radians(degrees)
        if law.kind == "join":
            return MoveShape(law.kind, motion)
        if law.kind == "polynomial":
            start, end = (
                [rate * math.degrees(motion) ** order for order, rate in enumerate(rates, 1)]
                for rates in (law.start, law.end)
            )
            return MoveShape(law.kind, motion, laws.through([0, *start], [lift, *end]))
        rise = laws.named(law.kind, law.inflection, law.blend)
        mirrors_its_rise = lift < 0 and law.kind == "double-harmonic"
        slows_to_rest = law.is_half and not self._ends_at_speed(index)
        return MoveShape(
            law.kind, motion, rise.backwards if mirrors_its_rise or slows_to_rest else rise, lift
        )

    def _ends_at_speed(self, index: int) -> bool:
        """Tells whether a move may end at speed.

        A half law does, unless the move before it ends at speed in the same direction.
        """
        law, count = self.law_of(index)[0], len(self.heights)
        if not law.is_half:
            return law.kind == "join" or law.blend == 0 or any(law.end[:1])
        if law.half:
            return law.half == "first"
        before, start, end = (self.heights[(index + k) % count] for k in (-1, 0, 1))
        return (start - before) * (end - start) <= 0 or not self._ends_at_speed((index - 1) % count)


def _with_phase(turns: Sequence[float], phase: float) -> list[float]:
    """Delays turns in radians by a phase in degrees, so that the first one lies from 0 to 360°."""
    delay = (turns[0] + math.radians(phase)) % math.tau - turns[0]
    return [turn + delay for turn in turns]
