"""Defines the footprint: a hole or pocket in a face, which needs metal all round it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cadgen.cam.checks.thin_wall import Thicken, WallSide
from cadgen.cam.features.cuts import AxialHole, Prism
from cadgen.core.findings import Remedy


@dataclass(frozen=True)
class Footprint:
    """Describes one hole or pocket, and the changes of the design that give it more room."""

    side: WallSide
    """This names it in findings. Footprints with the same key path move together, as a ring of bolts does."""
    cut: AxialHole | Prism
    """Its `low` and `high` are where it really starts and ends."""
    face: str = ""
    """A blind one opens on this face. One that goes through has none."""
    is_marking: bool = False
    """A marking holds nothing: it gives way to all else, is never in a hub, and shows on its face only."""
    move_to: Callable[[float], Remedy] | None = None
    """This returns the edits that put the middle of `cut.radius_range` at a given radius."""
    angle_key: str = ""
    """This key of its table turns it about the axis, in degrees."""
    narrower: Sequence[Thicken] = ()
    """These remedies make it smaller."""
    thicker_floor: Sequence[Thicken] = ()
    """These remedies leave more metal under a blind one."""

    @property
    def z_range(self) -> tuple[float, float]:
        return self.cut.low, self.cut.high
