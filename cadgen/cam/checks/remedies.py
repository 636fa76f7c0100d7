"""Searches for the least change of a track after which every step passes a test."""

import math
from collections.abc import Callable, Iterator

from cadgen.cam import track_edits
from cadgen.cam.sizing import Sizer, StepTest, workable
from cadgen.core import search
from cadgen.core.errors import DesignError
from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import format_number, round_down
from cadgen.reading.fields import KeyProblem

# Beyond these, a change is another design, and no cure.
_GROWTH = 4
LARGEST_RATIO = 10
_LEAST_GAIN = 0.2


class RemedySearch:
    """`least` is the radius of the track's lowest waypoint, and `start` that of its first."""

    def __init__(self, sizer: Sizer, least: float, start: float, test: StepTest) -> None:
        self.sizer, self.spec, self.least, self.test = sizer, sizer.spec, least, test
        self.size = track_edits.size_of(self.spec, sizer.program.lifted(least, -1), start)
        self.stroke = max(sizer.program.heights)

    def _works(self, edits: Remedy) -> bool:
        try:
            sizer = self.sizer.varied(edits)
            return sizer.holds(lambda step: workable(step) and self.test(step), sizer.stated() or self.least)
        except (DesignError, KeyProblem):
            return False

    def _least(
        self, edits: Callable[[float], Remedy], low: float, high: float, places: int = 2
    ) -> Remedy | None:
        value = search.smallest_passing(
            lambda value: value <= high and self._works(edits(value)), low, high, places
        )
        return None if value is None else edits(value)

    def remedies(self) -> Iterator[Remedy]:
        """One for each way that works. Ways that keep the motion come first."""
        mountings = list(self._mountings(0))
        if moved := next(filter(self._works, mountings), None):
            yield moved
        base = mountings[0] if mountings and self._badly_mounted() else []
        if base and moved:
            return
        ways = (self._larger, self._ratio, self._arcs, self._longer, self._smaller_roller, self._gentler)
        derived = self.spec.conjugate or self.spec.smoothed
        yield from filter(
            None, (way(base) for way in ((self._larger, self._smaller_roller) if derived else ways))
        )

    def _mountings(self, shift: float) -> Iterator[Remedy]:
        low = self.least + shift
        return track_edits.mountings(self.spec, low, low + self.stroke, self.sizer.rim)

    def _badly_mounted(self) -> bool:
        """Whether the follower takes half of the allowed pressure angle even in a dwell."""
        middle = self.least + self.stroke / 2
        follower = self.sizer.program.follower(middle)
        if not follower.radius_range[0] < middle < follower.radius_range[1]:
            return True
        if follower.flat:
            return False
        along = follower.direction(follower.travel(middle)).real
        return bool(along < math.cos(math.radians(self.sizer.limits.pressure_angle / 2)))

    def _larger(self, base: Remedy) -> Remedy | None:
        def alone(value: float) -> Remedy:
            return [*track_edits.resized(self.spec, self.size, value), *base]

        def with_its_rocker(value: float) -> Remedy:
            mounting = next(self._mountings(value - self.size), [])
            return [*track_edits.resized(self.spec, self.size, value), *mounting]

        low, high = max(self.size, 0.01), self.size + (_GROWTH - 1) * (self.least + self.stroke)
        if self.spec.follower.kind != "rocker":
            return self._least(alone, low, high)
        return (None if base else self._least(alone, low, high)) or self._least(with_its_rocker, low, high)

    def _ratio(self, base: Remedy) -> Remedy | None:
        if self.spec.source != "pattern":
            return None
        return self._least(lambda ratio: [Edit(("ratio",), ratio), *base], self.spec.ratio, LARGEST_RATIO)

    def _arcs(self, base: Remedy) -> Remedy | None:
        """Larger arcs are less steep, and smaller ones take less of the turn."""
        spec, program = self.spec, self.sizer.program
        if not any(program.law_of(k)[0].kind == "two-arc" for k in range(len(program.heights))):
            return None
        return self._least(
            lambda r: [Edit(("arc_radius",), r), *base],
            spec.roller / 2,
            min(self.least, _GROWTH * spec.roller),
        )

    def _longer(self, base: Remedy) -> Remedy | None:
        """Gives smooth moves more of the turn, at the cost of the dwells."""
        spec = self.spec
        if spec.motion_angle and spec.law.kind != "two-arc":
            most = min(segment.angle for segment in spec.segments) if spec.segments else self._step_angle()
            return self._least(lambda angle: [Edit(("motion_angle",), angle), *base], spec.motion_angle, most)
        moving = [bool(lift) for lift in track_edits.lifts_of(spec)] if spec.segments else []
        if all(moving) or not any(moving):
            return None
        angles = [segment.angle for segment in spec.segments]
        busy = sum(angle for angle, moves in zip(angles, moving, strict=True) if moves)

        def stretched(factor: float) -> Remedy:
            rest = (360 - factor * busy) / (360 - busy)
            new = [round(a * (factor if moves else rest), 1) for a, moves in zip(angles, moving, strict=True)]
            longest = new.index(max(new))
            new[longest] = round(new[longest] + 360 - sum(new), 6)
            words = f"moves {format_number(factor)} times as long and shorter dwells"
            return [*(Edit(("segments", k, "angle"), angle, words) for k, angle in enumerate(new)), *base]

        return self._least(stretched, 1.01, (busy + 0.9 * (360 - busy)) / busy)

    def _step_angle(self) -> float:
        return round_down(360 / len(self.sizer.program.heights))

    def _smaller_roller(self, base: Remedy) -> Remedy | None:
        roller = self.spec.roller
        if not roller:
            return None
        return self._least(
            lambda cut: [Edit(("roller",), round_down(roller - cut, 1)), *base], 0.1, roller / 2, 1
        )

    def _gentler(self, base: Remedy) -> Remedy | None:
        if self.spec.source == "pattern":
            return None

        def edits(divisor: float) -> Remedy:
            return [*track_edits.scaled(self.spec, round_down(1 / divisor, 3)), *base]

        return self._least(edits, 1.001, 1 / _LEAST_GAIN, 3)
