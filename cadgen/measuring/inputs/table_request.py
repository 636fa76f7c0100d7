"""Describes which table is to be read, and what the design leads its reader to expect."""

from dataclasses import dataclass
from pathlib import Path

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.measuring.inputs.options import Options

_LARGEST_PLATE = 4
"""A measured plate cam may be so many times as large as the design that it is like."""
_RIM_MARGIN = 1.1
"""A radius may be so many times the rim's, since it may be that of a ball's centre or of a larger disk."""


@dataclass(frozen=True)
class TableRequest:
    """Holds a file, the options for reading it, and the track that it should describe."""

    path: Path
    options: Options
    disk: Disk
    track: Track
    side: int
    """This is -1 for the inner wall, 1 for the outer, and 0 for the pitch curve or both walls."""

    @property
    def radius(self) -> float:
        """Returns the radius in mm that lies midway between the minimum and the maximum of the design's
        wall."""
        return sum(self.track.radii) / 2 + self.side * self.track.half_width

    @property
    def bore_radius(self) -> float:
        return self.disk.body.bore / 2

    def can_hold(self, radius: float) -> bool:
        """Tells whether a wall at this radius would lie on the part."""
        rim = _LARGEST_PLATE * self.radius if self.track.is_plate else max(self.disk.body.radius, self.radius)
        return self.bore_radius < radius < _RIM_MARGIN * rim
