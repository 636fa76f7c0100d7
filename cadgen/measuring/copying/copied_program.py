"""A track's program as it was recovered, in the terms of a design file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cadgen.core.findings import Finding, KeyPath
from cadgen.core.notation import format_number, round_up
from cadgen.core.units import decimals, unit_size


class CopiedValue(NamedTuple):
    """A number that the copy writes, in mm or degrees. `path` starts inside the track."""

    path: KeyPath
    label: str
    value: float
    uncertainty: float
    is_angle: bool = False
    with_known_ball: float | None = None
    """The uncertainty that is left if the ball is just as stated, where that is much less."""

    @property
    def _size(self) -> float:
        return 1.0 if self.is_angle else unit_size()

    @property
    def text(self) -> str:
        """The value in the design's unit, as the design file has it."""
        return format_number(self.value / self._size, 3 if self.is_angle else decimals(4))

    def _rounded_up(self, uncertainty: float) -> str:
        places = 3 if self.is_angle else decimals(3)
        return format_number(round_up(max(uncertainty, 0.001) / self._size, places), places)

    @property
    def margin(self) -> str:
        """The uncertainty in the design's unit."""
        return self._rounded_up(self.uncertainty)

    @property
    def remark(self) -> str:
        """The uncertainty as a design's comment has it."""
        if self.with_known_ball is None or self.with_known_ball > self.uncertainty / 2:
            return f"± {self.margin}"
        return f"± {self.margin} ({self._rounded_up(self.with_known_ball)} if the ball is as stated)"

    def data(self, track: KeyPath) -> dict[str, Any]:
        return {"path": [*track, *self.path], "value": float(self.text), "uncertainty": float(self.margin)}


@dataclass(frozen=True)
class CopiedProgram:
    lines: Sequence[str]
    """The program's keys as commented TOML, in the design's unit."""
    summary: str
    findings: Sequence[Finding] = ()
    files: dict[str, bytes] = field(default_factory=dict)
    """By the end of their names."""
    values: Sequence[CopiedValue] = ()
    centre: complex = 0j
    """Where the cam's axis lay among the points."""
    ball: float = 0.0
    """How much larger than stated the ball's radius was, where both walls show that."""
