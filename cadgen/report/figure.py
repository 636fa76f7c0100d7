"""Drawings to scale in a report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array


@dataclass(frozen=True)
class Layer:
    """`style` is a list of classes from the style sheet. A labelled layer appears in the legend."""

    data: str
    style: str
    label: str = ""
    role: str = ""
    """The name by which the player's script finds it."""


@dataclass(frozen=True)
class Label:
    """Text that is centred on a point. Its `size` is in the figure's own unit."""

    point: complex
    text: str
    size: float


@dataclass(frozen=True)
class Figure:
    title: str
    layers: Sequence[Layer]
    extent: Array
    """Points that must be in view."""
    labels: Sequence[Label] = ()
    wide: bool = False

    @property
    def view_box(self) -> str:
        points = np.asarray(self.extent)
        margin = max(0.04 * max(np.ptp(points.real), np.ptp(points.imag)), 0.5)
        box = (
            points.real.min() - margin,
            -points.imag.max() - margin,
            np.ptp(points.real) + 2 * margin,
            np.ptp(points.imag) + 2 * margin,
        )
        return " ".join(format_number(value) for value in box)
