"""Puts a track's motion on a disk of any size, by giving each waypoint its radius."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from cadgen.cam.checks.follower_range import check_radii, check_travels
from cadgen.cam.followers import Follower, mounted
from cadgen.cam.schema.track import TrackSpec
from cadgen.core.findings import Remedy
from cadgen.design.edits import varied
from cadgen.motion.moves import Move
from cadgen.motion.program import MotionProgram


@dataclass(frozen=True)
class DiskMove(Move):
    """Adds the radii of the roller's centre at the start and at the end of a move, in mm."""

    radii: tuple[float, float] = field(kw_only=True)

    @property
    def radial_lift(self) -> float:
        """Returns the change of radius. Only for a radial follower is that the change of travel."""
        return self.radii[1] - self.radii[0]


@dataclass(frozen=True)
class Plan:
    """Holds a track's moves at one size.

    Attributes:
        spec: The track's keys.
        follower: The follower, mounted so that step 1 starts on +X.
        sense: This is 1 if the steps run counter-clockwise on the disk, and -1 if they run clockwise.
        moves: One move for each step.
        zero: The radius of the lowest waypoint or, for a table of lifts, the radius at a lift of 0.
    """

    spec: TrackSpec
    follower: Follower
    sense: int
    moves: Sequence[DiskMove]
    zero: float


class TrackProgram:
    """Holds a track's motion before its size is known. `plan` puts its lowest waypoint at a given radius.

    Args:
        spec: The track's keys.
        sense: The direction in which the steps run, as in `Plan`.
        drops: The needle's drops on the cloth, for a track that follows a pattern.
        motion: The motion, if it is not the one that `spec` and `drops` give.
    """

    def __init__(
        self, spec: TrackSpec, sense: int, drops: Sequence[complex] = (), motion: MotionProgram | None = None
    ) -> None:
        self.spec, self.sense = spec, sense
        self.motion = motion or MotionProgram.of(spec, drops)

    @property
    def heights(self) -> Sequence[float]:
        """Returns each waypoint's height above the lowest one, in mm of travel or of radius."""
        return self.motion.heights

    @property
    def in_travel(self) -> bool:
        """Tells whether `heights` are measured along the follower's path. Otherwise they are radial."""
        spec = self.spec
        if self.motion.is_derived or spec.source in ("segments", "pattern"):
            return True
        return bool(spec.table and spec.base_radius)

    @property
    def lowest(self) -> float:
        """Returns the lowest waypoint as the design gives it, which is a radius if the design lists radii."""
        return self.motion.lowest

    def varied(self, edits: Remedy) -> Self:
        """Returns the program of the same track with some keys changed."""
        other = copy.copy(self)
        other.spec = varied(self.spec, edits)
        other.motion = self.motion.with_spec(other.spec)
        return other

    def follower(self, home: float) -> Follower:
        """Returns the follower, mounted so that its roller lies on +X at the radius `home`."""
        return mounted(self.spec.follower, home)

    def lowest_from_zero(self, radius: float) -> float:
        """Converts the radius at a table's lift of 0 to that of its lowest waypoint."""
        return self._raised(radius, self.lowest)

    def zero_from_lowest(self, radius: float) -> float:
        """Converts the radius of the lowest waypoint to that at a table's lift of 0."""
        return self._raised(radius, -self.lowest)

    def _raised(self, radius: float, travel: float) -> float:
        """Adds a travel to a radius, if the track is a table of lifts. No other has a zero of its own."""
        follower = self.follower(radius)
        low, high = follower.radius_range
        if not (self.spec.table and self.spec.base_radius and low < radius < high):
            return radius
        return float(follower.radius(follower.travel(radius) + travel))

    def min_radius_for_start(self, start: float) -> float:
        """Returns the radius of the lowest waypoint, given the radius at which step 1 starts."""
        radially = start - self.heights[0]
        if not self.in_travel:
            return radially
        follower = self.follower(start)
        check_radii(self.spec, follower, [start], radially, self.heights)
        travel = follower.travel(start) - self.heights[0]
        check_travels(
            self.spec, follower, [travel + height for height in self.heights], radially, self.heights
        )
        return float(follower.radius(travel))

    def plan(self, min_radius: float) -> Plan:
        """Returns the moves with the lowest waypoint at `min_radius`.

        Raises:
            DesignError: The follower cannot reach a waypoint.
        """
        follower = self.follower(min_radius)
        if self.in_travel:
            check_radii(self.spec, follower, [min_radius] * len(self.heights), min_radius, self.heights)
            base = float(follower.travel(min_radius))
            travels = [base + height for height in self.heights]
            check_travels(self.spec, follower, travels, min_radius, self.heights)
            radii = [float(follower.radius(travel)) for travel in travels]
            check_radii(self.spec, follower, radii, min_radius, self.heights)
        else:
            radii = [min_radius + height for height in self.heights]
            check_radii(self.spec, follower, radii, min_radius, self.heights)
            travels = [float(follower.travel(radius)) for radius in radii]
        moves = [
            _on_disk(move, start, end)
            for move, start, end in zip(
                self.motion.moves(travels), radii, [*radii[1:], radii[0]], strict=True
            )
        ]
        return Plan(self.spec, self.follower(radii[0]), self.sense, moves, self.zero_from_lowest(min_radius))


def _on_disk(move: Move, start: float, end: float) -> DiskMove:
    return DiskMove(
        move.number,
        move.turn,
        move.span,
        move.travel,
        move.kind,
        move.motion,
        move.law,
        move.gain,
        radii=(start, end),
    )
