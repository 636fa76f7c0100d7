"""What the design says about the part that was measured, by which a reader tells a likely reading."""

from dataclasses import dataclass
from pathlib import Path

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.measuring.inputs.options import Options

_LARGEST_PLATE = 4
"""A measured plate cam may be this many times as large as the design that it is like."""


@dataclass(frozen=True)
class Target:
    """A file, the options for reading it, and the track that it should describe."""

    path: Path
    options: Options
    disk: Disk
    track: Track
    side: int
    """-1 for the inner wall, 1 for the outer, and 0 for the pitch curve or both walls."""

    @property
    def radius(self) -> float:
        """The middle radius of the design's wall."""
        return sum(self.track.radii) / 2 + self.side * self.track.half_width

    @property
    def bore_radius(self) -> float:
        return self.disk.body.bore / 2

    def can_hold(self, radius: float) -> bool:
        """Tells whether a wall at this radius would lie on the part."""
        rim = _LARGEST_PLATE * self.radius if self.track.is_plate else max(self.disk.body.radius, self.radius)
        return self.bore_radius < radius < 1.1 * rim
