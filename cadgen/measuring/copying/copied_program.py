"""Holds a track's copied program, as the lines and values that go into a design file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cadgen.cam.track import Track
from cadgen.core.findings import Finding, KeyPath
from cadgen.core.notation import format_bare_length, format_number, round_up
from cadgen.core.units import decimals, unit_size

_MIN_UNCERTAINTY = 0.001
"""No ± is written smaller than this, in mm or degrees, which is its last decimal."""


class CopiedValue(NamedTuple):
    """Holds one number that a copy writes, with its uncertainty. Both are in mm or degrees."""

    path: KeyPath
    """This is the path of its key inside the track."""
    label: str
    """This names the value in the report."""
    value: float
    uncertainty: float
    is_angle: bool = False
    with_known_ball: float | None = None
    """This uncertainty remains if the ball is exactly as stated. It is None if the ball does not matter."""

    @property
    def _unit_size(self) -> float:
        return 1.0 if self.is_angle else unit_size()

    @property
    def text(self) -> str:
        """Returns the value in the design's unit, as it is written in the design file."""
        return format_number(self.value / self._unit_size, 3 if self.is_angle else decimals(4))

    def _format_uncertainty(self, uncertainty: float) -> str:
        places = 3 if self.is_angle else decimals(3)
        return format_number(round_up(max(uncertainty, _MIN_UNCERTAINTY) / self._unit_size, places), places)

    @property
    def uncertainty_text(self) -> str:
        """Returns the uncertainty in the design's unit, rounded up."""
        return self._format_uncertainty(self.uncertainty)

    @property
    def comment(self) -> str:
        """Returns the ± for a comment. If the ball causes at least half of it, it also gives the rest."""
        if self.with_known_ball is None or self.with_known_ball > self.uncertainty / 2:
            return f"± {self.uncertainty_text}"
        rest = self._format_uncertainty(self.with_known_ball)
        return f"± {self.uncertainty_text} ({rest} if the ball is as stated)"

    def data(self, track_path: KeyPath) -> dict[str, Any]:
        """Returns the entry for `values` in the JSON output."""
        return {
            "path": [*track_path, *self.path],
            "value": float(self.text),
            "uncertainty": float(self.uncertainty_text),
        }


@dataclass(frozen=True)
class CopiedProgram:
    """Holds everything that a copy has found for one track."""

    lines: Sequence[str]
    """These are the program's keys as TOML with comments, in the design's unit."""
    summary: str
    """This describes the program for the `copied` note. It lacks the last full stop."""
    findings: Sequence[Finding] = ()
    files: dict[str, bytes] = field(default_factory=dict)
    """This maps the end of a file's name to its content. The name starts like that of the design."""
    values: Sequence[CopiedValue] = ()
    centre: complex = 0j
    """The cam's axis lay at this point of the measurements, in mm."""
    ball_error: float = 0.0
    """The ball's radius was this many mm larger than stated. It is 0 unless both walls show it."""
    keeps_arc_radius: bool = False
    """This is True if the copy has two-arc steps, or the design's own segments. It keeps `arc_radius`."""


def unmeasured_base_line(track: Track) -> str:
    """Returns the line that keeps the design's base radius, which a follower's travel does not show."""
    radius = track.size if track.spec.anchor == "base_radius" else track.radii[0] - track.spec.roller / 2
    return f"base_radius = {format_bare_length(radius, 4)}  # not measured"


def phase_line(phase: CopiedValue, noun: str) -> str:
    """Returns the line for a fitted phase. `noun` is "step" or "segment"."""
    return (
        f"phase = {phase.text}  # ± {phase.uncertainty_text}: the turn from the measurements' 0° to {noun} 1"
    )
