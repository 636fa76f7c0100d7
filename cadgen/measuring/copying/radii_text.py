"""Writes the `radii` of equal steps as a designer would, with ramps and dwells, and with uncertainties."""

from collections.abc import Collection

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.copied_program import CopiedValue
from cadgen.measuring.copying.nominal_values import Ramp

_MAX_PER_LINE = 6
"""A line holds at most this many single radii, which leaves room for its comment."""
_MIN_DWELL_STEPS = 2
"""The `dwell` shorthand is used from this many steps on."""
_MAX_LOG_RATIO = 1
"""Radii share a line, and so one ±, while their uncertainties are within a factor of e to this power."""


def _dwell_length(radii: Array, first: int, ramp_starts: Collection[int]) -> int:
    """Counts the steps from index `first` that start and end at its radius, up to the next ramp."""
    end = first + 1
    while end < len(radii) and radii[end] == radii[first] and end not in ramp_starts:
        end += 1
    last_step_moves = radii[end % len(radii)] != radii[first]
    return end - first - 1 if last_step_moves else end - first


def _line_length(radii: Array, uncertainty: Array, first: int, ramp_starts: Collection[int]) -> int:
    """Counts the single radii from index `first` that go on one line."""
    last = min(first + _MAX_PER_LINE, len(radii))
    for step in range(first + 1, last):
        if (
            step in ramp_starts
            or _dwell_length(radii, step, ramp_starts) >= _MIN_DWELL_STEPS
            or abs(np.log(uncertainty[step] / uncertainty[first])) > _MAX_LOG_RATIO
        ):
            return step - first
    return last - first


def radii_lines(
    radii: Array, ramps: list[Ramp], uncertainty: Array, remark: str, ball_uncertainty: float = 0.0
) -> tuple[list[str], list[CopiedValue]]:
    """Returns the key `radii` as lines of TOML, and the values in it.

    Args:
        radii: The pitch curve's radius at the start of each step, in mm.
        ramps: The runs of equal lifts.
        uncertainty: The ± of each radius, in mm.
        remark: A sentence for the comment on the first line.
        ball_uncertainty: A further ± that all radii share, in mm.
    """
    count = len(radii)
    ramp_lengths = {ramp.first: ramp.steps for ramp in ramps}

    def value(step: int, covered: range, *path: str | int) -> CopiedValue:
        """Returns one step's radius, with the maximum uncertainty of the steps that it stands for."""
        maximum = float(max(uncertainty[index % count] for index in covered))
        label = f"radius at the start of step {step % count + 1}"
        return CopiedValue(
            ("radii", *path),
            label,
            float(radii[step % count]),
            maximum + ball_uncertainty,
            with_known_ball=maximum,
        )

    lines = [f"radii = [  # The radius of the roller's centre where each step starts. {remark}"]
    values: list[CopiedValue] = []
    step = entry = 0
    while step < count:
        if length := ramp_lengths.get(step, 0):
            covered = range(step, step + length + 1)
            on_line = [value(step, covered, entry, "from"), value(step + length, covered, entry, "to")]
            entries = [f"{{ from = {on_line[0].text}, to = {on_line[1].text}, steps = {length} }}"]
        elif (length := _dwell_length(radii, step, ramp_lengths)) >= _MIN_DWELL_STEPS:
            on_line = [value(step, range(step, step + length), entry, "at")]
            entries = [f"{{ dwell = {length}, at = {on_line[0].text} }}"]
        else:
            length = _line_length(radii, uncertainty, step, ramp_lengths)
            on_line = [value(step + k, range(step + k, step + k + 1), entry + k) for k in range(length)]
            entries = [radius.text for radius in on_line]
        which = f"steps {step + 1} to {step + length}" if length > 1 else f"step {step + 1}"
        least_certain = max(on_line, key=lambda radius: radius.uncertainty)
        lines.append(f"  {', '.join(entries)},  # {which}, {least_certain.comment}")
        values += on_line
        step += length
        entry += len(entries)
    return [*lines, "]"], values
