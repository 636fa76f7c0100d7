"""Searches for the smallest change of a disk's track after which every step passes a test."""

import math
from collections.abc import Iterator

from cadgen.cam import track_edits
from cadgen.cam.sizing import Sizer, StepTest, workable
from cadgen.core.errors import DesignError
from cadgen.core.findings import Edit, Remedy
from cadgen.core.notation import round_down
from cadgen.motion.remedies import MotionSearch
from cadgen.reading.field_types import KeyProblem

_MAX_GROWTH = 4
"""A track may grow to this many times its size, and its arcs to this many rollers. More is another design."""


class RemedySearch:
    """Finds remedies whose paths start inside the track.

    `min_radius` is the radius of the track's lowest waypoint, and `start` is that of its first.
    """

    def __init__(self, sizer: Sizer, min_radius: float, start: float, test: StepTest) -> None:
        self.sizer, self.spec, self.min_radius, self.test = sizer, sizer.spec, min_radius, test
        self.size = track_edits.size_of(self.spec, sizer.program.zero_from_lowest(min_radius), start)
        self.stroke = max(sizer.program.heights)

    def remedies(self) -> Iterator[Remedy]:
        """Yields one remedy for each kind of change that works. Those that keep the motion come first."""
        mountings = list(self._mountings(0))
        if remounted := next(filter(self._works, mountings), None):
            yield remounted
        # No other change helps a badly mounted follower, so each of them gets a better mounting too.
        base = mountings[0] if mountings and self._badly_mounted() else []
        if not (base and remounted):
            yield from filter(None, self._changes(MotionSearch(self.sizer.program.motion, self._works, base)))

    def _changes(self, search: MotionSearch) -> Iterator[Remedy | None]:
        yield self._larger(search)
        if search.program.is_derived:
            yield self._smaller_roller(search)
            return
        yield search.larger_ratio()
        yield self._other_arcs(search)
        yield search.longer_moves()
        yield self._smaller_roller(search)
        yield search.smaller_lifts()

    def _works(self, edits: Remedy) -> bool:
        try:
            sizer = self.sizer.varied(edits)
            return sizer.holds(
                lambda step: workable(step) and self.test(step), sizer.stated() or self.min_radius
            )
        except (DesignError, KeyProblem):
            return False

    def _mountings(self, shift: float) -> Iterator[Remedy]:
        """Proposes followers for the track after it has moved outwards by `shift`."""
        low = self.min_radius + shift
        return track_edits.mountings(self.spec, low, low + self.stroke, self.sizer.rim)

    def _badly_mounted(self) -> bool:
        """Tells whether the follower takes half of the allowed pressure angle even in a dwell."""
        middle = self.min_radius + self.stroke / 2
        follower = self.sizer.program.follower(middle)
        if not follower.radius_range[0] < middle < follower.radius_range[1]:
            return True
        if follower.flat:
            return False
        along = follower.direction(follower.travel(middle)).real
        return bool(along < math.cos(math.radians(self.sizer.limits.pressure_angle / 2)))

    def _larger(self, search: MotionSearch) -> Remedy | None:
        """Makes the track larger. A rocker is moved with it if that is needed."""

        def alone(value: float) -> Remedy:
            return track_edits.resized(self.spec, self.size, value)

        def with_its_rocker(value: float) -> Remedy:
            return [*alone(value), *next(self._mountings(value - self.size), [])]

        low, high = max(self.size, 0.01), self.size + (_MAX_GROWTH - 1) * (self.min_radius + self.stroke)
        if self.spec.follower.kind != "rocker":
            return search.smallest(alone, low, high)
        if not search.base and (remedy := search.smallest(alone, low, high)):
            return remedy
        return MotionSearch(search.program, self._works).smallest(with_its_rocker, low, high)

    def _other_arcs(self, search: MotionSearch) -> Remedy | None:
        """Changes `arc_radius`. Larger arcs are less steep, and smaller ones take less of the turn."""
        roller, program = self.spec.roller, search.program
        if not any(program.law_of(k)[0].kind == "two-arc" for k in range(len(program.heights))):
            return None
        return search.smallest(
            lambda r: [Edit(("arc_radius",), r)], roller / 2, min(self.min_radius, _MAX_GROWTH * roller)
        )

    def _smaller_roller(self, search: MotionSearch) -> Remedy | None:
        """Takes up to half of the diameter off the roller, in steps of 0.1 mm."""
        if not (roller := self.spec.roller):
            return None
        return search.smallest(
            lambda cut: [Edit(("roller",), round_down(roller - cut, 1))], 0.1, roller / 2, 1
        )
