"""Puts a smoothed table on a disk. It converts radii to travel, and keeps the curve free of undercut."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Self

from cadgen.cam import curve_samples
from cadgen.cam.checks.follower_range import check_radii
from cadgen.cam.followers import Follower, mounted
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.track_program import TrackProgram
from cadgen.core.findings import Remedy
from cadgen.geometry.arcs import Array
from cadgen.motion.samples import MotionSamples
from cadgen.motion.tables.rows import Rows
from cadgen.motion.tables.smoothed_table import SmoothedTable, rows_of
from cadgen.motion.tables.smoothing import Smoother

_MIN_CURVATURE_RADIUS = 0.1
"""This radius, in mm, is a margin on the design's limit. It is tried alone if that limit cannot be met."""


def _curvature_conditions(
    spec: TrackSpec, follower: Follower, sense: int, base: float, minimum: float, q: Array, v: Array, a: Array
) -> list[tuple[Array, Array, Array]]:
    """Linearises the condition that the wall's radius of curvature is at least `minimum`, scaled to about mm.

    `q`, `v` and `a` are the curve's travel, velocity and acceleration, and `base` is added to the travel.
    """
    if follower.flat:

        def face_radius(raised_by: float, acceleration: float) -> Array:
            return curve_samples.envelope(follower, sense, base + q + raised_by, v, acceleration)[1]

        steady = face_radius(0, 0)
        by_travel, by_acceleration = face_radius(1, 0) - steady, face_radius(0, 1) - steady
        return [(by_travel, by_acceleration, minimum - steady + by_travel * q)]

    def curvature(acceleration: float) -> Array:
        samples = MotionSamples(0 * q, base + q, v, acceleration + 0 * a, 0)
        return curve_samples.from_motion(follower, sense, samples).curvature

    steady, accelerating = curvature(0), curvature(1)
    radius = spec.roller / 2 + minimum
    sides = (1,) if spec.kind == "plate" else (1, -1)
    return [
        (0 * q, side * (steady - accelerating) * radius**2, (side * steady * radius - 1) * radius)
        for side in sides
    ]


def _without_undercut(
    spec: TrackSpec, sense: int, rows: Rows, curvature_limit: float, smoother: Smoother, coefficients: Array
) -> Array | None:
    """Removes any undercut at the size that the design states. Returns None if the noise forbids that."""
    if spec.base_radius == "auto":
        return coefficients
    home = spec.base_radius + spec.roller / 2 if spec.base_radius else float(rows.value.min())
    follower = mounted(spec.follower, home)
    (nearest, farthest), (low, high) = follower.radius_range, follower.travel_range
    base = 0.0 if spec.base_radius is None else float(follower.travel(max(home, nearest)))
    if not (
        nearest < home < farthest and low < base + coefficients.min() and base + coefficients.max() < high
    ):
        return coefficients  # The follower cannot reach the track, which a later check reports.
    for minimum in (curvature_limit + _MIN_CURVATURE_RADIUS, _MIN_CURVATURE_RADIUS):
        conditions = partial(_curvature_conditions, spec, follower, sense, base, minimum)
        if (cleared := smoother.without_undercut(coefficients, conditions)) is not None:
            return cleared
    return None


class FittedProgram(TrackProgram):
    """Holds the motion of a smoothed table. `curvature_limit` is the design's `limits.curvature_radius`."""

    def __init__(self, spec: TrackSpec, sense: int, rows: Rows, curvature_limit: float) -> None:
        self._has_radii = spec.base_radius is None
        low, high = float(rows.value.min()), float(rows.value.max())
        follower, travel = mounted(spec.follower, low), rows.value
        if self._has_radii:
            check_radii(spec, follower, [low, high], low, [0.0, high - low], one_per_step=False)
            travel = follower.travel(rows.value)
        remove_undercut = partial(_without_undercut, spec, sense, rows, curvature_limit)
        self.table = SmoothedTable(spec, rows, travel, remove_undercut)
        super().__init__(spec, sense, motion=self.table.program())
        self._lowest = float(follower.radius(self.motion.lowest)) if self._has_radii else self.motion.lowest

    @property
    def lowest(self) -> float:
        return self._lowest

    def varied(self, edits: Remedy) -> Self:
        """Keeps the curve, since a search changes only the track's size and its roller."""
        other = super().varied(edits)
        if self._has_radii and self.spec.rows:
            other._lowest += other.spec.positions[0] - self.spec.positions[0]
        return other


def table_program(
    spec: TrackSpec, sense: int, beside: Callable[[str], Path], curvature_limit: float
) -> FittedProgram:
    """Reads and fits a track's table. `beside` finds the table's file, if it has one."""
    rows = rows_of(spec, beside, spec.base_radius is not None, sense, spec.knife_edge)
    return FittedProgram(spec, sense, rows, curvature_limit)
