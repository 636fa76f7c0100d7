"""Draws charts as SVG lines under HTML labels, so that the text keeps its size on a phone and on paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from cadgen.core.notation import format_number
from cadgen.core.plot_axes import thinned, ticks
from cadgen.core.units import unit_name, unit_size
from cadgen.geometry.arcs import Array

TURN = tuple(range(0, 361, 60))
"""These are the ticks of an axis that shows one turn, in degrees."""
_SIZE = 1000
"""This is the plot's width and height in its own units."""
_MAX_POINTS = 1200
"""A line with more points is thinned, since a page has no more pixels across a chart."""
_BARS_WIDTH = 0.8
"""The bars of one step together take this part of the distance to the next step."""


@dataclass(frozen=True)
class LengthAxis:
    """Labels an axis whose values are given in mm, and shown in the design's unit.

    In `label`, "{unit}" stands for that unit. `power` is -1 for a curvature.
    """

    label: str = "{unit}"
    power: int = 1


Axis = str | LengthAxis
"""An axis with plain text for its label shows its values as they are given."""


def _size(axis: Axis) -> float:
    """Returns the value that an axis shows as 1."""
    return float(unit_size() ** axis.power) if isinstance(axis, LengthAxis) else 1.0


def _label(axis: Axis) -> str:
    return axis.label.format(unit=unit_name()) if isinstance(axis, LengthAxis) else axis


def _ticks(low: float, high: float, axis: Axis) -> list[float]:
    return [tick * _size(axis) for tick in ticks(low / _size(axis), high / _size(axis))]


@dataclass(frozen=True)
class Series:
    """Holds one line, or one set of bars or dots."""

    label: str
    x: Array
    y: Array
    style: Literal["line", "dashed", "bars", "dots", "dots fine", "guide"] = "line"
    """A guide is grey, and has its label at its end."""


@dataclass(frozen=True)
class Chart:
    """Holds one chart, and scales it for the page's template.

    `bands` are ranges of x that are shaded, and `band_label` names them in the legend.
    """

    title: str
    x_axis: Axis
    y_axis: Axis
    series: Sequence[Series]
    x_ticks: Sequence[float] = ()
    bands: Sequence[tuple[float, float]] = ()
    band_label: str = ""
    shape: Literal["half", "wide", "tall"] = "half"

    @property
    def labels(self) -> list[str]:
        """Returns the labels of the x axis and the y axis, in the design's unit."""
        return [_label(self.x_axis), _label(self.y_axis)]

    @property
    def _has_bars(self) -> bool:
        return any(series.style == "bars" for series in self.series)

    @cached_property
    def _scales(self) -> tuple[Sequence[float], Sequence[float]]:
        """Returns the ticks of both axes. The first and the last tick are the ends of the plot."""
        bars = self._has_bars
        xs = np.concatenate([series.x for series in self.series])
        ys = np.concatenate([series.y for series in self.series])
        across = self.x_ticks or _ticks(xs.min(), xs.max(), self.x_axis)
        if bars:
            across = [*(tick for tick in ticks(0, xs.max()) if tick % 1 == 0 and tick < xs.max()), xs.max()]
        return across, _ticks(min(ys.min(), 0) if bars else ys.min(), ys.max(), self.y_axis)

    def _x(self, value: Array) -> Array:
        across = self._scales[0]
        return (np.asarray(value) - across[0]) / (across[-1] - across[0]) * _SIZE

    def _y(self, value: Array) -> Array:
        up = self._scales[1]
        return (up[-1] - np.asarray(value)) / (up[-1] - up[0]) * _SIZE

    @property
    def x_marks(self) -> list[tuple[str, str]]:
        """Returns each tick's place in per cent from the left, and its text."""
        across = self._scales[0]
        return [
            (format_number(self._x(tick) / 10, 2), f"{tick / _size(self.x_axis):z.6g}")
            for tick in across[: -1 if self._has_bars else None]
        ]

    @property
    def y_marks(self) -> list[tuple[str, str]]:
        """Returns each tick's place in per cent from the top, and its text."""
        return [
            (format_number(self._y(tick) / 10, 2), f"{tick / _size(self.y_axis):z.6g}")
            for tick in self._scales[1]
        ]

    @property
    def band_path(self) -> str:
        """Returns the SVG path of the shaded bands."""
        return "".join(
            f"M{self._x(a):.2f} 0H{self._x(b):.2f}V{_SIZE}H{self._x(a):.2f}z" for a, b in self.bands
        )

    def end(self, series: Series) -> tuple[str, str]:
        """Returns where a series ends, in per cent from the left and from the top."""
        return format_number(self._x(series.x[-1]) / 10, 2), format_number(self._y(series.y[-1]) / 10, 2)

    def path(self, series: Series) -> str:
        """Returns the SVG path of a series."""
        if series.style == "bars":
            group = [other for other in self.series if other.style == "bars"]
            width = float(self._x(1) - self._x(0)) * _BARS_WIDTH / len(group)
            rank = next(k for k, other in enumerate(group) if other is series)
            left = self._x(np.asarray(series.x) - _BARS_WIDTH / 2) + rank * width
            return "".join(
                f"M{x:.2f} {self._y(0):.0f}V{y:.0f}h{width:.2f}V{self._y(0):.0f}z"
                for x, y in zip(left, self._y(series.y), strict=True)
            )
        has_dots = series.style in ("dots", "dots fine")
        x, y = (series.x, series.y) if has_dots else thinned(series.x, series.y, _MAX_POINTS)
        points = [f"{a:.1f} {b:.0f}" for a, b in zip(self._x(x).tolist(), self._y(y).tolist(), strict=True)]
        if has_dots:
            return "".join(f"M{point}h0" for point in dict.fromkeys(points))
        return "M" + " ".join(points)


def level(label: str, value: float, low: float, high: float) -> Series:
    """Returns a limit as a line across a chart, from x = `low` to `high`."""
    return Series(label, [low, high], [value, value], "guide")
