"""Defines what the charts of the report and of the editor read of a whole cam."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from cadgen.geometry.arcs import Array
from cadgen.motion.loads import FollowerLoads
from cadgen.motion.track import TrackMotion


class LimitedValues(NamedTuple):
    """Holds one array for each track, which goes with that track's `trace`, and the design's limit."""

    per_track: Sequence[Array]
    limit: float | None


class CamMotion(Protocol):
    """Gives the motion and the loads of all tracks of a cam, and the two values that its geometry adds."""

    @property
    def tracks(self) -> Sequence[TrackMotion]:
        """Returns the tracks in the design's order."""

    @property
    def dynamics(self) -> Sequence[FollowerLoads]:
        """Returns the loads of each track, or nothing if the design gives no speed."""

    @property
    def speed(self) -> float | None:
        """Returns the speed in rpm, if the design gives it."""

    def pressure_angles(self) -> LimitedValues:
        """Returns the pressure angles in degrees."""

    def wall_curvature_radii(self) -> LimitedValues:
        """Returns the convex wall's radius of curvature in mm, cut off where the wall is flat or hollow."""
