"""Places the corners of a disk's pitch curve, and tells which of them a follower can pass."""

from collections.abc import Sequence
from dataclasses import dataclass

from cadgen.cam.curve_samples import Trace
from cadgen.cam.move_curve import Step
from cadgen.cam.schema.track import TrackSpec
from cadgen.motion.corners import VelocityJump, velocity_jumps


@dataclass(frozen=True)
class Corner(VelocityJump):
    """Describes a jump of the velocity as a corner of the pitch curve."""

    @property
    def point(self) -> complex:
        """Returns the corner in the disk's frame, seen from the front."""
        assert isinstance(self.sample, Trace)
        return complex(self.sample.point[0])

    def undercuts(self, spec: TrackSpec) -> bool:
        """Tells whether the track's follower cannot pass this corner.

        Only a knife edge can pass a convex corner, and in a groove every corner is convex on one wall.
        """
        return spec.kind == "groove" or (self.convex and not spec.knife_edge)


def corners_of(steps: Sequence[Step]) -> list[Corner]:
    """Returns the corners in the order of their turns."""
    return [
        Corner(jump.step, jump.turn, jump.before, jump.after, jump.sample) for jump in velocity_jumps(steps)
    ]
