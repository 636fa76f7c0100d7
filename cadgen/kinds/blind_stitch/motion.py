"""A tool's motion over a turn of the main shaft, in degrees."""

from collections.abc import Callable

import numpy as np

from cadgen.core.findings import Edit
from cadgen.core.notation import format_bare_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.kinds.blind_stitch.schema import Curve
from cadgen.reading.curves import without_overshoot

_TURN = np.linspace(0, 360, 36_001)


class ToolMotion:
    """A tool's position above its lowest, at any angle."""

    def __init__(self, curve: Curve) -> None:
        def harmonic(angle: Array) -> Array:
            return curve.stroke / 2 * np.cos(np.radians(angle - curve.peak))

        self._raw: Callable[[Array], Array] = without_overshoot(curve.table) if curve.table else harmonic
        values = self._raw(_TURN)
        self._low, self.stroke, self.peak = values.min(), float(np.ptp(values)), float(_TURN[values.argmax()])
        self.trough = self.peak + (float(_TURN[values.argmin()]) - self.peak) % 360

    def __call__(self, angle: Array) -> Array:
        return self._raw(angle) - self._low

    def over(self, first: float, last: float) -> Array:
        return self(np.linspace(first, last, 3601))


def harmonic_edit(tool: str, stroke: float, peak: float) -> Edit:
    stroke, peak = round(stroke, 3), round(peak % 360, 1)
    words = (
        f"a harmonic reference.{tool} with stroke = {format_bare_length(stroke)} and peak = "
        f"{format_number(peak)}"
    )
    return Edit(("reference", tool), {"stroke": stroke, "peak": peak}, words)
