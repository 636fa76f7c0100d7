"""The model of a measurement: what a given cam, in a given set-up, would have been measured as."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array, dot
from cadgen.measuring.codes import POOR_FIT
from cadgen.measuring.copying.follower_geometry import FollowerGeometry, TravelCurve, TravelSamples
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import spread

_MOST = 16_000
"""More points on one wall are thinned out."""
_FINEST = 0.0005
"""The smallest noise that is believed, in mm."""


class ProgramModel(Protocol):
    """A family of cams. Its first parameters are its `levels`: the travels at which the follower rests."""

    moves_are_timed_alike: ClassVar[bool]
    """Whether all moves share their timing. If each has its own, wear of a whole flank only shifts it."""

    @property
    def levels(self) -> Array: ...

    def with_levels(self, levels: Array) -> Self: ...

    def moved(self, change: Array) -> Self:
        """Adds `change` to its parameters, as far as the result is still such a cam."""

    def curve(self) -> TravelCurve: ...

    def at(self, turn: Array) -> Array:
        """Gives the travel."""

    def columns(self, turn: Array) -> Any:
        """Gives the travel's derivatives by each parameter, as a sparse matrix with a row for each turn."""

    def with_larger_arcs(self, by: float) -> Self:
        """Changes the radius of two-arc moves, and no other law."""

    def moves_at(self, turn: Array) -> tuple[Array, Array]:
        """Gives the number of the move that each turn belongs to, and that move's lift."""


class Setup(NamedTuple):
    """How the measurement differs from what its user said of it."""

    centre: complex = 0j
    """Where the cam's axis lay."""
    ball: float = 0.0
    """How much larger the ball's radius was. A shape's levels are those that the stated ball gives."""
    drift: float = 0.0
    """How much too high the last reading was."""
    arcs: float = 0.0
    """How much larger than the design's the radius of two-arc moves is."""


@dataclass(frozen=True)
class Comparison:
    """Each observation against the model. Normals point away from the axis."""

    residual: Array
    """Along the normal; for a travel, along the follower's path."""
    turn: Array
    normal: Array
    lean: Array
    """The angle from the ray to the normal."""
    gain: Array
    """How far the wall moves along its normal for each mm of travel."""

    @cached_property
    def slope(self) -> Array:
        return np.abs(np.sin(self.lean))

    @cached_property
    def level(self) -> Array:
        """Whether each is in a dwell or, with few dwells, among the least steep."""
        return self.slope <= max(np.quantile(self.slope, 0.15), 0.02)


@dataclass(frozen=True)
class Observations:
    """The measurements, wall by wall and in counter-clockwise order. A travel is held as a point too, with
    its turn for an angle."""

    subject: MeasuredTrack
    gauge: FollowerGeometry
    points: Array
    side: Array
    time: Array
    """From 0 for the first to 1 for the last. It is 0 throughout if the file is in no order of measuring."""
    centred: bool = False
    """Whether the cam's axis is held at 0, 0."""

    @property
    def is_travel(self) -> bool:
        return self.subject.measured.kind == "travel"

    @cached_property
    def metal(self) -> Array:
        """1 where more metal gives a larger radius, and -1 where it gives a smaller one."""
        return np.where(self.side > 0, -1, 1)

    @property
    def angles(self) -> Array:
        """As the user measured them, in degrees: on the track's face, or for a travel the turn."""
        way = self.gauge.sense if self.is_travel else -1 if self.subject.track.spec.face == "back" else 1
        return way * np.angle(self.points, deg=True) % 360

    @property
    def wears_one_way(self) -> bool:
        """A groove's follower and its pitch curve lie between two walls, of which either may be worn."""
        return self.subject.track.is_plate or bool(self.side.all())

    @cached_property
    def walls(self) -> list[Array]:
        """The indices of each wall's points."""
        return [np.flatnonzero(self.side == side) for side in np.unique(self.side)]

    @property
    def ball_shift(self) -> int:
        """How the true radii change as the true ball grows. With both walls they do not."""
        return -int(self.metal[0]) if len(self.walls) == 1 and not self.is_travel else 0

    @property
    def stated(self) -> float:
        """The uncertainty that the user states. An error within it is neither wear nor another shape."""
        return self.subject.uncertainty or 0.0

    @property
    def finest(self) -> float:
        measured = self.subject.measured
        return max(_FINEST, measured.resolution, measured.rounding / math.sqrt(12), self.stated / 4)

    def samples(self, wall: Array | None = None) -> TravelSamples:
        """Gives the motion that one wall shows by itself, by default the one with most points."""
        own = max(self.walls, key=len) if wall is None else wall
        if self.is_travel:
            return TravelSamples(self.gauge.sense * np.angle(self.points) % math.tau, np.abs(self.points))
        return self.gauge.samples(self.points[own], self.side[own[0]] * self.subject.wall_distance)

    def thinned(self, most: int) -> "Observations":
        stride = math.ceil(len(self.points) / most)
        return replace(self, points=self.points[::stride], side=self.side[::stride], time=self.time[::stride])

    def compare(self, shape: ProgramModel, setup: Setup) -> Comparison:
        gauge, sense = self.gauge, self.gauge.sense
        if setup.arcs:
            shape = shape.with_larger_arcs(setup.arcs)
        if setup.ball and self.ball_shift:
            shape = shape.with_levels(gauge.raised(shape.levels, self.ball_shift * setup.ball))
        curve = shape.curve()
        profile, normals, gains = gauge.profile(curve)
        points = self.points - (0 if self.is_travel else setup.centre)
        found = np.empty((5, len(points)))
        for own in self.walls:
            offset = self.side[own[0]] * self.subject.wall_distance + self.metal[own[0]] * setup.ball
            wall = profile + offset * normals
            lean, angle, radius = np.angle(normals / wall), curve.turn, curve.travel
            if not self.is_travel:
                angle, radius = (
                    _without_loops(angle + sense * np.angle(wall * np.exp(-1j * sense * angle))),
                    np.abs(wall),
                )
            place = (sense * np.angle(points[own]) - angle[0]) % math.tau + angle[0]
            bearing = curve.turn + sense * np.angle(normals * np.exp(-1j * sense * curve.turn))
            found[:, own] = [
                np.interp(place, angle, each) for each in (radius, curve.turn, bearing, lean, gains)
            ]
        radius, turn, bearing, lean, gain = found
        normal, off = np.exp(1j * sense * bearing), np.abs(points) - radius - setup.drift * self.time
        if self.is_travel:
            return Comparison(off - dot(setup.centre, normal) / gain, turn, normal / gain, lean, 1 + 0 * gain)
        return Comparison(off * np.cos(lean), turn, normal, lean, gain)

    def noise(self, found: Comparison, residual: Array) -> Array:
        """Gives each observation's standard deviation, from its neighbours. An error of angle adds to it on
        a flank."""
        bends = np.concatenate(
            [
                np.diff(residual[own], 2, prepend=residual[own[-1]], append=residual[own[0]])
                for own in self.walls
            ]
        )
        bends /= math.sqrt(6)
        resting = max(spread(bends[found.level]), self.finest)
        steep = ~found.level & (found.slope >= np.quantile(found.slope, 0.7))
        if steep.sum() < 12 or (moving := spread(bends[steep])) < 1.4 * resting:
            return np.full(len(bends), max(spread(bends), resting))
        part = found.slope / math.sqrt(np.mean(found.slope[steep] ** 2))
        return np.sqrt(resting**2 + (moving**2 - resting**2) * part**2)


def _without_loops(angle: Array) -> Array:
    """Where an offset curve loops past a corner, its angle stands still instead of running back."""
    return (np.maximum.accumulate(angle) + np.minimum.accumulate(angle[::-1])[::-1]) / 2


def _gauge(subject: MeasuredTrack) -> FollowerGeometry:
    track, measured = subject.track, subject.measured
    if measured.kind != "points":
        return FollowerGeometry(track.follower, track.sense)
    radii = np.quantile(np.abs(measured.values) - subject.sides * subject.wall_distance, [0.02, 0.5, 0.98])
    follower = replace(track.follower, home=float(radii[1]))
    if radii[0] <= max(follower.radius_range[0], track.half_width) or radii[2] >= follower.radius_range[1]:
        raise refusal(
            POOR_FIT,
            f"The design's follower cannot reach the measured radii, {format_length(radii[0])} to "
            f"{format_length(radii[2])}. Check its sizes, --wall and --units.",
        )
    return FollowerGeometry(follower, track.sense)


def _in_order(points: Array, chosen: Array) -> Array:
    """Gives indices, counter-clockwise. Of very many points, each run of neighbours gives its median."""
    ordered = chosen[np.argsort(np.angle(points[chosen]), kind="stable")]
    if (size := math.ceil(len(ordered) / _MOST)) == 1:
        return ordered
    runs = ordered[: len(ordered) // size * size].reshape(-1, size)
    return runs[np.arange(len(runs)), np.argsort(np.abs(points[runs]), axis=1)[:, size // 2]]


def observations_of(subject: MeasuredTrack) -> Observations:
    measured, gauge, sides = subject.measured, _gauge(subject), subject.sides
    points, count = measured.values, len(measured.values) - measured.filled_in
    if measured.kind == "travel":
        travel = subject.track.trace.travel.min() + points - np.quantile(points, 0.05)
        points = travel * np.exp(1j * gauge.sense * np.radians(measured.turn))
    onwards = np.angle(points[1:count] / points[: count - 1]) > 0
    timed = measured.outlines is None and not measured.filled_in and abs(onwards.mean() - 0.5) > 0.4
    order = np.concatenate([_in_order(points, np.flatnonzero(sides == side)) for side in np.unique(sides)])
    return Observations(
        subject, gauge, points[order], sides[order], order / len(points) * timed, subject.is_exact
    )
