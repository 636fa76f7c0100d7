"""Sizes a track: as the design states, or to the minimum that works if it says "auto"."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cadgen.cam import track_edits, two_arc
from cadgen.cam.codes import LIFT_TOO_LARGE
from cadgen.cam.curve_samples import envelope
from cadgen.cam.move_curve import Step
from cadgen.cam.schema.design import Limits
from cadgen.cam.track_program import TrackProgram
from cadgen.core import search
from cadgen.core.errors import DesignError
from cadgen.core.findings import Edit, FindingType, Remedy, offer
from cadgen.core.notation import format_length, round_up
from cadgen.motion.finding_places import track_refusal
from cadgen.motion.samples import within_a_turn
from cadgen.reading.field_types import MAX_SIZE, KeyProblem

NO_SIZE = FindingType(
    "no-size",
    "error",
    meaning='`"auto"` finds no size at which every move fits its step and is within the limits of pressure '
    "angle and curvature.",
    action='Write a number in place of `"auto"` to see which check fails. Often the follower\'s `pivot`, '
    "`arm` or `offset` does not suit the track.",
)

MIN_WALL_RADIUS = 1e-3
"""A wall with a smaller convex radius, in mm, is undercut. The fitted arcs could not tell it from a cusp."""
_JAMMING_ANGLE = math.radians(89.9)
"""This pressure angle counts as 90°, which the samples can miss by a little."""
_MAX_SEARCH = 50
"""The search for a size ends at this many times the sum of the smallest radius, the stroke and the roller."""
_SIZE_STEP = 0.01
"""A size of "auto" is found to this many mm."""

StepTest = Callable[[Step], bool]


class WallRadius(NamedTuple):
    """Holds a radius of curvature in mm, and the turn in radians at which the follower meets it."""

    radius: float
    turn: float


def wall_radius(step: Step) -> WallRadius:
    """Returns the minimum convex radius of curvature of the wall in a smooth move, and the turn there.

    It comes from the true curve. At or below zero, the cam is undercut.
    """
    trace, spec = step.moving, step.plan.spec
    if trace is None or step.move.law is None:
        return WallRadius(math.inf, 0.0)
    if step.plan.follower.flat:
        radii = envelope(
            step.plan.follower, step.plan.sense, trace.travel, trace.velocity, trace.acceleration
        )[1]
    else:
        radii = trace.wall_radii(spec.kind == "plate", spec.roller)
    return WallRadius(float(radii.min()), within_a_turn(float(trace.turn[radii.argmin()])))


def within_travel_range(step: Step) -> bool:
    """Tells whether the follower can make the whole move, with any overshoot."""
    low, high = step.plan.follower.travel_range
    return bool(low < step.trace.travel.min() and step.trace.travel.max() < high)


def jams(step: Step) -> bool:
    """Tells whether the pressure angle reaches 90°."""
    return step.pressure_angle >= _JAMMING_ANGLE


def undercut(step: Step) -> bool:
    """Tells whether a smooth move is curved more sharply than the follower can follow."""
    return wall_radius(step).radius < MIN_WALL_RADIUS


def workable(step: Step) -> bool:
    """Tells whether a step has none of the errors that a size can cause."""
    return step.fits and within_travel_range(step) and not jams(step) and not undercut(step)


class Sizer:
    """Tries a track's program at different sizes. `rim` is the disk's radius, if the design gives it."""

    def __init__(self, program: TrackProgram, limits: Limits, rim: float = 0.0) -> None:
        self.program, self.limits, self.spec, self.rim = program, limits, program.spec, rim
        self._order = list(range(len(program.heights)))
        self.reason = ""
        """After `size`, this says what decided a size of "auto"."""

    def varied(self, edits: Remedy) -> "Sizer":
        """Returns the sizer of the same track with some keys changed."""
        other = Sizer(self.program.varied(edits), self.limits, self.rim)
        other._order = self._order
        return other

    def within_pressure_limit(self, step: Step) -> bool:
        return step.possible and step.pressure_angle <= math.radians(self.limits.pressure_angle)

    def within_curvature_limit(self, step: Step) -> bool:
        return wall_radius(step).radius >= max(self.limits.curvature_radius, MIN_WALL_RADIUS)

    def holds(self, test: StepTest, min_radius: float) -> bool:
        """Tells whether every step passes `test`, with the lowest waypoint at `min_radius`."""
        try:
            plan = self.program.plan(min_radius)
        except DesignError:
            return False
        for rank, index in enumerate(self._order):
            if not test(Step(plan, plan.moves[index])):
                # The step that failed is the likeliest to fail next time.
                self._order.insert(0, self._order.pop(rank))
                return False
        return True

    def minimum_radius(self, test: StepTest, above: float) -> float | None:
        """Returns the minimum radius of the lowest waypoint at which every step passes `test`."""
        nearest, farthest = self.program.follower(above).radius_range
        high = min(
            MAX_SIZE / 2, farthest, _MAX_SEARCH * (above + max(self.program.heights) + self.spec.roller)
        )
        return search.smallest_passing(
            lambda min_radius: self.holds(test, min_radius), max(above, nearest), high
        )

    def stated(self) -> float | None:
        """Returns the radius of the lowest waypoint, unless the design leaves it to "auto"."""
        spec, value = self.spec, self.spec.stated_size
        if value is None:
            return self.program.lowest
        if value == "auto":
            return None
        if spec.anchor == "start_radius":
            return self.program.min_radius_for_start(value)
        return self.program.lowest_from_zero(
            float(value + (spec.roller / 2 if spec.anchor == "base_radius" else 0))
        )

    def size(self, floor: float) -> float:
        """Returns the radius of the lowest waypoint that the design asks for. "auto" stays above `floor`."""
        if (stated := self.stated()) is not None:
            return stated
        spec = self.spec
        heights = self.program.heights
        moving = next((k for k, h in enumerate(heights) if h != heights[(k + 1) % len(heights)]), 0)
        if (
            spec.lifts
            and spec.anchor == "start_radius"
            and self.program.motion.law_of(moving)[0].kind == "two-arc"
        ):
            self.reason = "from motion_angle"
            return self._from_motion_angle(moving)
        tests: dict[str, StepTest] = {
            "the minimum at which every move fits its step": lambda step: step.fits,
            "the minimum within limits.pressure_angle": lambda step: (
                bool(step.two_arc) or self.within_pressure_limit(step)
            ),
            "the minimum within limits.curvature_radius": self.within_curvature_limit,
        }

        def passes_all(step: Step) -> bool:
            return all(test(step) for test in tests.values())

        if (min_radius := self.minimum_radius(passes_all, floor)) is None:
            raise track_refusal(
                self.spec,
                NO_SIZE,
                f'{spec.anchor} = "auto" finds no size at which every move fits its step and is within the '
                "limits of pressure angle and curvature.",
                lambda: self._without_auto(floor),
                "Give it a number to see which fails.",
                (spec.anchor,),
            )
        failed = (reason for reason, test in tests.items() if not self.holds(test, min_radius - _SIZE_STEP))
        self.reason = next(
            failed, "the minimum that leaves a wall of limits.wall to the bore, the hub and the holes"
        )
        return min_radius

    def _without_auto(self, floor: float) -> Iterator[Remedy]:
        """Proposes another follower, or a size at which the cam works although it is past the limits."""
        stroke = max(self.program.heights)
        # The size is unknown, so followers are proposed for a small track and for a large one.
        for low in (floor + stroke, 3 * (floor + stroke)):
            yield from track_edits.mountings(self.spec, low, low + stroke, self.rim)
        min_radius = self.minimum_radius(workable, floor) or floor + stroke
        size = track_edits.size_of(self.spec, min_radius, min_radius + self.program.heights[0])
        yield [Edit((self.spec.anchor,), round_up(size))]

    def _from_motion_angle(self, index: int) -> float:
        """Returns the radius of the lowest waypoint at which one two-arc step takes `motion_angle`."""
        heights, r = self.program.heights, self.spec.two_arc_radius
        ends = heights[index], heights[(index + 1) % len(heights)]
        lift, degrees = abs(ends[1] - ends[0]), self.program.motion.law_of(index)[1]
        if degrees is None or degrees >= 180:
            raise KeyProblem(
                "motion_angle", 'start_radius = "auto" needs it: the first move\'s angle, under 180°'
            )
        if lift == 0:
            raise KeyProblem("start_radius", '"auto" needs a step that moves; give the radius in mm')
        if lift >= 2 * r:
            raise track_refusal(
                self.spec,
                LIFT_TOO_LARGE,
                f"the lift of step {index + 1}, {format_length(lift)}, is too large for arcs of radius "
                f"{format_length(r)}.",
                offer(
                    Edit(
                        ("arc_radius",),
                        round_up(lift / (2 - 2 * math.cos(math.radians(self.limits.pressure_angle)))),
                    )
                ),
                "Use a larger arc_radius, or a smaller lift.",
                ("lifts",),
                [index + 1],
            )
        return two_arc.start_radius(math.radians(degrees), lift, r) - min(ends)
