"""Charts as SVG lines under HTML labels, so that the text keeps its size on a phone and on paper."""

import re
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
_SIZE = 1000
"""The plot's width and height in its own units."""
_MM = re.compile(r"\bmm\b")


def _size(label: str) -> float:
    """What is shown as 1 on an axis."""
    return unit_size() ** (-1 if "1/mm" in label else 1) if _MM.search(label) else 1.0


def _ticks(low: float, high: float, label: str) -> list[float]:
    return [tick * _size(label) for tick in ticks(low / _size(label), high / _size(label))]


@dataclass(frozen=True)
class Series:
    label: str
    x: Array
    y: Array
    style: Literal["line", "dashed", "bars", "dots", "dots fine", "guide"] = "line"
    """A guide is grey, and has its label at its end."""


@dataclass(frozen=True)
class Chart:
    """An axis whose label names "mm" is given its values in mm, and shows them in the design's unit."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_ticks: Sequence[float] = ()
    bands: Sequence[tuple[float, float]] = ()
    band_label: str = ""
    shape: Literal["half", "wide", "tall"] = "half"

    @property
    def labels(self) -> list[str]:
        return [_MM.sub(unit_name(), label) for label in (self.x_label, self.y_label)]

    @property
    def _has_bars(self) -> bool:
        return any(series.style == "bars" for series in self.series)

    @cached_property
    def _scales(self) -> tuple[Sequence[float], Sequence[float]]:
        bars = self._has_bars
        xs, ys = (np.concatenate([getattr(series, axis) for series in self.series]) for axis in "xy")
        across = self.x_ticks or _ticks(xs.min(), xs.max(), self.x_label)
        if bars:
            across = [*(tick for tick in ticks(0, xs.max()) if tick % 1 == 0 and tick < xs.max()), xs.max()]
        return across, _ticks(min(ys.min(), 0) if bars else ys.min(), ys.max(), self.y_label)

    def _x(self, value: Array) -> Array:
        across = self._scales[0]
        return (np.asarray(value) - across[0]) / (across[-1] - across[0]) * _SIZE

    def _y(self, value: Array) -> Array:
        up = self._scales[1]
        return (up[-1] - np.asarray(value)) / (up[-1] - up[0]) * _SIZE

    @property
    def x_marks(self) -> list[tuple[str, str]]:
        """Each tick's place in per cent, and its text."""
        across = self._scales[0]
        return [
            (format_number(self._x(tick) / 10, 2), f"{tick / _size(self.x_label):z.6g}")
            for tick in across[: -1 if self._has_bars else None]
        ]

    @property
    def y_marks(self) -> list[tuple[str, str]]:
        return [
            (format_number(self._y(tick) / 10, 2), f"{tick / _size(self.y_label):z.6g}")
            for tick in self._scales[1]
        ]

    @property
    def band_path(self) -> str:
        return "".join(
            f"M{self._x(a):.2f} 0H{self._x(b):.2f}V{_SIZE}H{self._x(a):.2f}z" for a, b in self.bands
        )

    def end(self, series: Series) -> tuple[str, str]:
        return format_number(self._x(series.x[-1]) / 10, 2), format_number(self._y(series.y[-1]) / 10, 2)

    def path(self, series: Series) -> str:
        if series.style == "bars":
            group = [other for other in self.series if other.style == "bars"]
            width = float(self._x(1) - self._x(0)) * 0.8 / len(group)
            rank = next(k for k, other in enumerate(group) if other is series)
            left = self._x(np.asarray(series.x) - 0.4) + rank * width
            return "".join(
                f"M{x:.2f} {self._y(0):.0f}V{y:.0f}h{width:.2f}V{self._y(0):.0f}z"
                for x, y in zip(left, self._y(series.y), strict=True)
            )
        x, y = (series.x, series.y) if "dots" in series.style else thinned(series.x, series.y, 1200)
        points = [f"{a:.1f} {b:.0f}" for a, b in zip(self._x(x).tolist(), self._y(y).tolist(), strict=True)]
        return (
            "".join(f"M{point}h0" for point in dict.fromkeys(points))
            if "dots" in series.style
            else "M" + " ".join(points)
        )


def level(label: str, value: float, low: float, high: float) -> Series:
    """A limit, drawn across a chart."""
    return Series(label, [low, high], [value, value], "guide")
