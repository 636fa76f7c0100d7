"""Prepares measurements for a fit, and compares them with a model of the program in a given set-up."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array, dot
from cadgen.measuring.codes import POOR_FIT
from cadgen.measuring.copying.follower_geometry import FollowerGeometry, TravelSamples
from cadgen.measuring.copying.program_model import ProgramModel
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import robust_sigma

DWELL_SLOPE = 0.02
"""A point with a smaller slope than this, about 1°, counts as part of a dwell."""
_MIN_FLAT_FRACTION = 0.15
"""At least this fraction of the points count as flat, so that a cam with no dwell still shows its noise."""
_MAX_WALL_POINTS = 16_000
"""For speed, a wall with more points than this is thinned."""
_MIN_NOISE = 0.0005
"""No points are trusted to a smaller standard deviation than this, in mm: the models are no more exact."""
_STATED_SIGMAS = 4
"""An uncertainty that the user states is taken to be at most this many standard deviations of the noise."""
_STEEP_QUANTILE, _MIN_STEEP_POINTS = 0.7, 12
"""The flanks' noise is estimated from the slopes above this quantile, if at least this many points are."""
_FLANK_NOISE_RATIO = 1.4
"""Flanks get their own noise if they scatter this many times more than dwells. Less may be chance."""
_RADIUS_QUANTILES = (0.02, 0.5, 0.98)
"""These quantiles stand for the minimum, the typical and the maximum radius, and ignore outliers."""
_BASE_QUANTILE = 0.05
"""This quantile of a gauge's lifts stands for the base circle."""
_ORDERED_MARGIN = 0.4
"""Rows are in the order of measuring if the fraction that run one way is this far from a half: over 90 %."""


class Setup(NamedTuple):
    """Holds the ways in which a measurement differs from what its user stated. Lengths are in mm."""

    centre: complex = 0j
    """The cam's axis lay at this point."""
    ball_error: float = 0.0
    """The ball's radius was this much larger. A model's levels are those that the stated ball gives."""
    drift: float = 0.0
    """The last reading was this much too high, and the others in proportion."""
    arc_error: float = 0.0
    """The radius of two-arc moves is this much larger than the design's."""


@dataclass(frozen=True)
class Comparison:
    """Compares observations with a model. Each array has one entry for each observation."""

    residual: Array
    """This is the observation minus the model, in mm: along the normal, or along the follower's path."""
    turn: Array
    """The follower touches the observed place at this turn, in radians."""
    normal: Array
    """This is the outward normal. For a travel it is divided by the gain, to give the effect of a shift."""
    normal_angle: Array
    """This is the angle from the radial direction to the normal, in radians."""
    gain: Array
    """This is the change of the residual for each mm of the model's travel, without its sign."""

    @cached_property
    def slope(self) -> Array:
        """Returns the sine of the normal's angle, without its sign. It is 0 in a dwell."""
        return np.abs(np.sin(self.normal_angle))

    @cached_property
    def is_flat(self) -> Array:
        """Tells which observations are in a dwell or, on a cam with few dwells, among the least steep."""
        return self.slope <= max(np.quantile(self.slope, _MIN_FLAT_FRACTION), DWELL_SLOPE)


@dataclass(frozen=True)
class Observations:
    """Holds the measurements wall by wall, in counter-clockwise order as seen from the front."""

    measured_track: MeasuredTrack
    geometry: FollowerGeometry
    points: Array
    """These are x + iy in mm. A travel is stored as a point too: its radius is the travel, at its turn."""
    side: Array
    """This is -1 on the inner wall, 1 on the outer wall, and 0 on the pitch curve or for a travel."""
    time: Array
    """This runs from 0 for the first measurement to 1 for the last. It is all 0 if the order is unknown."""
    centred: bool = False
    """If this is True, the cam's axis is fixed at 0, 0 and is not fitted."""

    @property
    def is_travel(self) -> bool:
        """Tells whether a gauge read the follower's travel, rather than points of a wall."""
        return self.measured_track.measured.kind == "travel"

    @cached_property
    def metal_sign(self) -> Array:
        """Returns 1 where more metal gives a larger radius, and -1 where it gives a smaller one."""
        return np.where(self.side > 0, -1, 1)

    @property
    def angles(self) -> Array:
        """Returns the angles as the user measured them, in degrees: on the track's face, or the turn."""
        if self.is_travel:
            sign = self.geometry.sense
        else:
            sign = -1 if self.measured_track.track.spec.face == "back" else 1
        return sign * np.angle(self.points, deg=True) % 360

    @property
    def wear_is_one_sided(self) -> bool:
        """Tells whether wear can move the points in only one direction.

        That is not so for a groove's follower or its pitch curve, since either wall may be worn.
        """
        return self.measured_track.track.is_plate or bool(self.side.all())

    @cached_property
    def walls(self) -> list[Array]:
        """Returns the indices of each wall's points."""
        return [np.flatnonzero(self.side == side) for side in np.unique(self.side)]

    @property
    def main_wall(self) -> Array:
        """Returns the indices of the wall that has the most points."""
        return max(self.walls, key=len)

    @property
    def radius_per_ball_error(self) -> int:
        """Returns how the true radii change with the true ball's radius: 1, -1, or 0 with both walls."""
        return -int(self.metal_sign[0]) if len(self.walls) == 1 and not self.is_travel else 0

    @property
    def stated_uncertainty(self) -> float:
        """Returns `--uncertainty` in mm, or 0. An error within it is neither wear nor another shape."""
        return self.measured_track.uncertainty or 0.0

    @property
    def noise_floor(self) -> float:
        """Returns the minimum standard deviation of an observation, in mm."""
        measured = self.measured_track.measured
        rounding_sigma = measured.rounding_step / math.sqrt(12)  # Rounding errors are uniformly distributed.
        return max(_MIN_NOISE, measured.resolution, rounding_sigma, self.stated_uncertainty / _STATED_SIGMAS)

    def samples(self, wall: Array | None = None) -> TravelSamples:
        """Returns the travel that the points with the indices `wall` show. The default is the main wall."""
        if self.is_travel:
            return TravelSamples(self.geometry.sense * np.angle(self.points) % math.tau, np.abs(self.points))
        wall = self.main_wall if wall is None else wall
        return self.geometry.samples(
            self.points[wall], self.side[wall[0]] * self.measured_track.wall_distance
        )

    def thinned(self, max_count: int) -> "Observations":
        """Returns evenly spaced observations, at most `max_count` of them."""
        stride = math.ceil(len(self.points) / max_count)
        return replace(self, points=self.points[::stride], side=self.side[::stride], time=self.time[::stride])

    def compare(self, model: ProgramModel, setup: Setup) -> Comparison:
        """Predicts each observation from `model` in `setup`, at its own angle, and returns the comparison."""
        geometry, sense = self.geometry, self.geometry.sense
        if setup.arc_error:
            model = model.with_larger_arcs(setup.arc_error)
        if setup.ball_error and self.radius_per_ball_error:
            true_levels = geometry.raised(model.levels, self.radius_per_ball_error * setup.ball_error)
            model = model.with_levels(true_levels)
        curve = model.curve()
        profile, normals, gains = geometry.profile(curve)
        # Angles are taken relative to the turn and then added to it, so that they never jump by 360°.
        unturn = np.exp(-1j * sense * curve.turn)
        bearings = curve.turn + sense * np.angle(normals * unturn)
        points = self.points - (0 if self.is_travel else setup.centre)
        predicted = np.empty((5, len(points)))
        for wall in self.walls:
            side, metal_sign = self.side[wall[0]], self.metal_sign[wall[0]]
            offset = side * self.measured_track.wall_distance + metal_sign * setup.ball_error
            outline = profile + offset * normals
            if self.is_travel:
                angles, radii = curve.turn, curve.travel
            else:
                angles = _without_loops(curve.turn + sense * np.angle(outline * unturn))
                radii = np.abs(outline)
            observed_angle = (sense * np.angle(points[wall]) - angles[0]) % math.tau + angles[0]
            predicted[:, wall] = [
                np.interp(observed_angle, angles, values)
                for values in (radii, curve.turn, bearings, np.angle(normals / outline), gains)
            ]
        radius, turn, bearing, normal_angle, gain = predicted
        normal = np.exp(1j * sense * bearing)
        radial_error = np.abs(points) - radius - setup.drift * self.time
        if self.is_travel:
            residual = radial_error - dot(setup.centre, normal) / gain
            return Comparison(residual, turn, normal / gain, normal_angle, np.ones(len(points)))
        return Comparison(radial_error * np.cos(normal_angle), turn, normal, normal_angle, gain)

    def noise(self, comparison: Comparison, residual: Array) -> Array:
        """Returns each observation's standard deviation in mm, from the residual's second differences.

        An error of the measured angle adds noise on the flanks, in proportion to their slope.
        """
        roughness = np.concatenate(
            [
                np.diff(residual[wall], 2, prepend=residual[wall[-1]], append=residual[wall[0]])
                for wall in self.walls
            ]
        )
        roughness /= math.sqrt(6)  # A second difference has six times the variance of one point.
        dwell_noise = max(robust_sigma(roughness[comparison.is_flat]), self.noise_floor)
        steep = ~comparison.is_flat & (comparison.slope >= np.quantile(comparison.slope, _STEEP_QUANTILE))
        flank_noise = robust_sigma(roughness[steep])
        if steep.sum() < _MIN_STEEP_POINTS or flank_noise < _FLANK_NOISE_RATIO * dwell_noise:
            return np.full(len(roughness), max(robust_sigma(roughness), dwell_noise))
        relative_slope = comparison.slope / math.sqrt(np.mean(comparison.slope[steep] ** 2))
        return np.sqrt(dwell_noise**2 + (flank_noise**2 - dwell_noise**2) * relative_slope**2)


def _without_loops(angle: Array) -> Array:
    """Makes angles monotonic. Where an offset curve loops at a corner, its angle then does not run back."""
    return (np.maximum.accumulate(angle) + np.minimum.accumulate(angle[::-1])[::-1]) / 2


def _follower_geometry(measured_track: MeasuredTrack) -> FollowerGeometry:
    """Returns the design's follower. For points, it is mounted on +X at their median radius."""
    track, measured = measured_track.track, measured_track.measured
    if measured.kind != "points":
        return FollowerGeometry(track.follower, track.sense)
    pitch_radii = np.abs(measured.values) - measured_track.sides * measured_track.wall_distance
    minimum, median, maximum = np.quantile(pitch_radii, _RADIUS_QUANTILES)
    follower = replace(track.follower, home=float(median))
    if minimum <= max(follower.radius_range[0], track.half_width) or maximum >= follower.radius_range[1]:
        raise refusal(
            POOR_FIT,
            f"The design's follower cannot reach the measured radii, {format_length(minimum)} to "
            f"{format_length(maximum)}. Check the follower's sizes, --wall and --units.",
            place=track.place("follower"),
        )
    return FollowerGeometry(follower, track.sense)


def _counter_clockwise(points: Array, indices: Array) -> Array:
    """Sorts indices by their points' angle. Of very many points, each run of neighbours gives its median."""
    ordered = indices[np.argsort(np.angle(points[indices]), kind="stable")]
    run_length = math.ceil(len(ordered) / _MAX_WALL_POINTS)
    if run_length == 1:
        return ordered
    runs = ordered[: len(ordered) // run_length * run_length].reshape(-1, run_length)
    medians = np.argsort(np.abs(points[runs]), axis=1)[:, run_length // 2]
    return runs[np.arange(len(runs)), medians]


def observations_of(measured_track: MeasuredTrack) -> Observations:
    """Prepares points or travels for a fit.

    Raises:
        DesignError: If the design's follower cannot reach the points.
    """
    measured, sides = measured_track.measured, measured_track.sides
    geometry = _follower_geometry(measured_track)
    points = measured.values
    if measured.kind == "travel":
        travel = measured_track.track.trace.travel.min() + points - np.quantile(points, _BASE_QUANTILE)
        points = travel * np.exp(1j * geometry.sense * np.radians(measured.turn))
    order = np.concatenate(
        [_counter_clockwise(points, np.flatnonzero(sides == side)) for side in np.unique(sides)]
    )
    time = np.zeros(len(order))
    if measured.outlines is None and not measured.filled_in:
        advances = np.angle(points[1:] / points[:-1]) > 0
        if abs(advances.mean() - 0.5) > _ORDERED_MARGIN:
            time = order / len(points)
    return Observations(measured_track, geometry, points[order], sides[order], time, measured_track.is_exact)
