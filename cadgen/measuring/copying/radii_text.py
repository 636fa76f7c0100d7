"""Writes a stepped track's radii as a designer would, each with its uncertainty."""

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.copied_program import CopiedValue
from cadgen.measuring.copying.nominal_values import Ramp

_PER_LINE = 6


def _dwells_from(radii: Array, first: int, ramps: dict[int, int]) -> int:
    """Counts the steps from `first` that stay at one radius. The step after them must start there too."""
    count = len(radii)
    same = next(
        (n for n in range(1, count - first) if radii[first + n] != radii[first] or first + n in ramps),
        count - first,
    )
    return same if radii[(first + same) % count] == radii[first] else same - 1


def radii_lines(
    radii: Array, ramps: list[Ramp], uncertainty: Array, remark: str, ball: float = 0.0
) -> tuple[list[str], list[CopiedValue]]:
    """Gives the key `radii` as lines of TOML, and the numbers in it. `remark` ends its first line.

    `ball` is a further uncertainty, which all radii share.
    """
    count, starts = len(radii), dict(ramps)
    lines, values, step, entry = (
        [f"radii = [  # of the roller's centre, where each step starts; {remark}"],
        list[CopiedValue](),
        0,
        0,
    )

    def value(at: int, steps: int, *path: str | int) -> CopiedValue:
        label = f"radius at the start of step {at % count + 1}"
        worst = uncertainty[np.arange(step, step + steps) % count].max() if steps > 1 else uncertainty[at]
        return CopiedValue(
            ("radii", *path),
            label,
            float(radii[at % count]),
            float(worst) + ball,
            with_known_ball=float(worst),
        )

    while step < count:
        if steps := starts.get(step, 0):
            own = [value(step, steps + 1, entry, "from"), value(step + steps, steps + 1, entry, "to")]
            text, entry = f"{{ from = {own[0].text}, to = {own[1].text}, steps = {steps} }},", entry + 1
        elif (steps := _dwells_from(radii, step, starts)) >= 2:
            own = [value(step, steps, entry, "at")]
            text, entry = f"{{ dwell = {steps}, at = {own[0].text} }},", entry + 1
        else:
            ends = (
                n
                for n in range(1, _PER_LINE)
                if step + n == count or step + n in starts or _dwells_from(radii, step + n, starts) >= 2
            )
            steps = next(ends, _PER_LINE)
            # A radius that is far less certain than its neighbours has a line of its own.
            ratios = uncertainty[step : step + steps] / uncertainty[step]
            steps = int((np.abs(np.log(ratios)) > 1).argmax()) or steps
            own = [value(step + n, 1, entry + n) for n in range(steps)]
            text, entry = " ".join(f"{each.text}," for each in own), entry + steps
        which = f"steps {step + 1} to {step + steps}" if steps > 1 else f"step {step + 1}"
        lines.append(f"  {text}  # {which}, {max(own, key=lambda each: each.uncertainty).remark}")
        values += own
        step += steps
    return [*lines, "]"], values
