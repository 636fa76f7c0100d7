"""Evaluates a tool's motion over one turn of the main shaft. Angles are in degrees."""

from collections.abc import Callable

import numpy as np

from cadgen.core.findings import Edit
from cadgen.core.notation import format_bare_length, format_number
from cadgen.geometry.arcs import Array
from cadgen.kinds.blind_stitch.schema import Curve
from cadgen.reading.inline_tables import without_overshoot

_TURN = np.linspace(0, 360, 36_001)
"""A motion's extremes are searched for at these angles, 0.01° apart."""


class ToolMotion:
    """Gives a tool's position above its lowest one, in mm, at any angle of the main shaft.

    `peak` is the angle of the maximum position, and `trough` is the angle of the minimum that follows it.
    """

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
        """Returns closely spaced positions from the angle `first` to the angle `last`."""
        return self(np.linspace(first, last, 3601))


def harmonic_edit(tool: str, stroke: float, peak: float) -> Edit:
    """Returns the edit that gives a tool of the reference a harmonic motion."""
    stroke, peak = round(stroke, 3), round(peak % 360, 1)
    words = (
        f"a harmonic reference.{tool} with stroke = {format_bare_length(stroke)} and peak = "
        f"{format_number(peak)}"
    )
    return Edit(("reference", tool), {"stroke": stroke, "peak": peak}, words)
