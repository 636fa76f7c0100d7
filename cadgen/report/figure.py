"""Describes the figures of a report that are drawn to scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array


@dataclass(frozen=True)
class Layer:
    """Holds SVG path data, and its classes from the style sheet. A layer with a label is in the legend."""

    data: str
    style: str
    label: str = ""
    role: str = ""
    """The player's script finds the layer by this name."""


@dataclass(frozen=True)
class Label:
    """Holds text that is centred on a point. Its `size` is in the figure's own unit."""

    point: complex
    text: str
    size: float


@dataclass(frozen=True)
class Figure:
    """Holds a figure's layers and labels. Its points have Y upwards."""

    title: str
    layers: Sequence[Layer]
    extent: Array
    """These points must be in view."""
    labels: Sequence[Label] = ()
    wide: bool = False

    @property
    def view_box(self) -> str:
        """Returns the SVG viewBox that shows the extent with a margin."""
        points = np.asarray(self.extent)
        margin = max(0.04 * max(np.ptp(points.real), np.ptp(points.imag)), 0.5)
        box = (
            points.real.min() - margin,
            -points.imag.max() - margin,
            np.ptp(points.real) + 2 * margin,
            np.ptp(points.imag) + 2 * margin,
        )
        return " ".join(format_number(value) for value in box)
