"""How large a track is: as the design states, or the least that "auto" finds."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from cadgen.cam import track_edits, two_arc
from cadgen.cam.codes import LIFT_TOO_LARGE
from cadgen.cam.plan import TrackProgram
from cadgen.cam.schema.design import Limits
from cadgen.cam.step import Step
from cadgen.cam.traces import envelope, within_a_turn
from cadgen.core import search
from cadgen.core.errors import DesignError
from cadgen.core.findings import Edit, FindingType, Remedy, offer
from cadgen.core.notation import format_length, round_up
from cadgen.reading.fields import MAX_SIZE, KeyProblem

NO_SIZE = FindingType(
    "no-size",
    "error",
    meaning='`"auto"` finds no size within the limits.',
    action="",
)


StepTest = Callable[[Step], bool]


def wall_radius(step: Step) -> tuple[float, float]:
    """The least convex radius of curvature that the roller meets in a smooth move, and the turn there.

    It comes from the true curve. At or below zero, the cam is undercut.
    """
    trace, spec = step.moving, step.plan.spec
    if trace is None or step.move.law is None:
        return math.inf, 0.0
    if step.plan.follower.flat:
        radii = envelope(
            step.plan.follower, step.plan.sense, trace.travel, trace.velocity, trace.acceleration
        )[1]
    else:
        bend = trace.curvature if spec.kind == "plate" else np.abs(trace.curvature)
        radii = 1 / np.maximum(bend, 1e-9) - spec.roller / 2
    return float(radii.min()), within_a_turn(float(trace.turn[radii.argmin()]))


def within_travel_range(step: Step) -> bool:
    low, high = step.plan.follower.travel_range
    return bool(low < step.trace.travel.min() and step.trace.travel.max() < high)


def jams(step: Step) -> bool:
    return step.pressure_angle >= math.radians(89.9)


def undercut(step: Step) -> bool:
    return wall_radius(step)[0] < 1e-3


def workable(step: Step) -> bool:
    """Whether a step has none of the errors that a size can cause."""
    return step.fits and within_travel_range(step) and not jams(step) and not undercut(step)


class Sizer:
    def __init__(self, program: TrackProgram, limits: Limits, rim: float = 0.0) -> None:
        """`rim` is the disk's radius, if the design gives it."""
        self.program, self.limits, self.spec, self.rim = program, limits, program.spec, rim
        self._order = list(range(len(program.heights)))
        self.reason = ""
        """What decided a size that was left to "auto"."""

    def varied(self, edits: Remedy) -> "Sizer":
        other = Sizer(self.program.varied(edits), self.limits, self.rim)
        other._order = self._order
        return other

    def within_pressure_limit(self, step: Step) -> bool:
        return step.possible and step.pressure_angle <= math.radians(self.limits.pressure_angle)

    def within_curvature_limit(self, step: Step) -> bool:
        return wall_radius(step)[0] >= max(self.limits.curvature_radius, 1e-3)

    def holds(self, test: StepTest, least: float) -> bool:
        try:
            plan = self.program.plan(least)
        except DesignError:
            return False
        for rank, index in enumerate(self._order):
            if not test(Step(plan, plan.moves[index])):
                # The step that failed is the likeliest to fail next time.
                self._order.insert(0, self._order.pop(rank))
                return False
        return True

    def minimum_radius(self, test: StepTest, above: float) -> float | None:
        """The least radius of the lowest waypoint at which every step passes `test`."""
        reach = self.program.follower(above).radius_range
        high = min(MAX_SIZE / 2, reach[1], 50 * (above + max(self.program.heights) + self.spec.roller))
        return search.smallest_passing(lambda least: self.holds(test, least), max(above, reach[0]), high)

    def stated(self) -> float | None:
        """The radius of the lowest waypoint, unless the design leaves it to "auto"."""
        spec = self.spec
        if spec.anchor == spec.source:
            return self.program.lowest
        if (value := getattr(spec, spec.anchor)) == "auto":
            return None
        if spec.anchor == "start_radius":
            return self.program.min_radius_for_start(value)
        return self.program.lifted(float(value + (spec.roller / 2 if spec.anchor == "base_radius" else 0)))

    def size(self, floor: float) -> float:
        """The least radius that the design states or asks for. "auto" stays above `floor`."""
        if (stated := self.stated()) is not None:
            return stated
        spec = self.spec
        heights = self.program.heights
        moving = next((k for k, h in enumerate(heights) if h != heights[(k + 1) % len(heights)]), 0)
        if spec.lifts and spec.anchor == "start_radius" and self.program.law_of(moving)[0].kind == "two-arc":
            self.reason = "from motion_angle"
            return self._from_motion_angle(moving)
        tests: dict[str, StepTest] = {
            "the least at which every move fits its step": lambda step: step.fits,
            "the least within limits.pressure_angle": lambda step: (
                bool(step.two_arc) or self.within_pressure_limit(step)
            ),
            "the least within limits.curvature_radius": self.within_curvature_limit,
        }

        def good(step: Step) -> bool:
            return all(test(step) for test in tests.values())

        if (least := self.minimum_radius(good, floor)) is None:
            raise self.program.refuse(
                NO_SIZE,
                f'{spec.anchor} = "auto" finds no size at which every move fits its step and keeps to the '
                "limits of pressure angle and curvature.",
                lambda: self._without_auto(floor),
                "Give it a number to see which fails.",
            )
        failed = (reason for reason, test in tests.items() if not self.holds(test, least - 0.01))
        self.reason = next(failed, "the least that leaves limits.wall round what lies inside it")
        return least

    def _without_auto(self, floor: float) -> Iterator[Remedy]:
        """Another follower, which "auto" may suit; or a size at which the cam works, if past the limits."""
        stroke = max(self.program.heights)
        for low in (floor + stroke, 3 * (floor + stroke)):
            yield from track_edits.mountings(self.spec, low, low + stroke, self.rim)
        least = self.minimum_radius(workable, floor) or floor + stroke
        size = track_edits.size_of(self.spec, least, least + self.program.heights[0])
        yield [Edit((self.spec.anchor,), round_up(size))]

    def _from_motion_angle(self, index: int) -> float:
        heights, r = self.program.heights, self.spec.r
        ends = heights[index], heights[(index + 1) % len(heights)]
        lift, degrees = abs(ends[1] - ends[0]), self.program.law_of(index)[1]
        if degrees is None or degrees >= 180:
            raise KeyProblem(
                "motion_angle", 'start_radius = "auto" needs it: the first move\'s angle, under 180°'
            )
        if lift == 0:
            raise KeyProblem("start_radius", '"auto" needs a step that moves; give the radius in mm')
        if lift >= 2 * r:
            raise self.program.refuse(
                LIFT_TOO_LARGE,
                f"the lift of step {index + 1}, {format_length(lift)}, is too large for arcs of radius "
                f"{format_length(r)}.",
                offer(
                    Edit(
                        ("arc_radius",),
                        round_up(lift / (2 - 2 * math.cos(math.radians(self.limits.pressure_angle)))),
                    )
                ),
                advice="Use a larger arc_radius, or a smaller lift.",
            )
        return two_arc.start_radius(math.radians(degrees), lift, r) - min(ends)
