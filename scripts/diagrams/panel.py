"""Gives the diagrams their lines, labels and dimensions. A point is a complex number in mm."""

import math

import numpy as np
from matplotlib.axes import Axes

from scripts.example_cams import polar

INK, GREY, METAL, FLOOR = "#1b2430", "#7a8594", "#dfe3e8", "#f7f9fb"
BLUE, RED, GREEN, STEEL = "#0b64ad", "#c2410c", "#14783c", "#b9d5ec"
CENTRE_LINE = (0, (9, 2.5, 1.5, 2.5))
TEXT_SIZE = 11


def arc(radius: float, start: float = 0, end: float = 360, centre: complex = 0) -> np.ndarray:
    """Returns points along an arc between two angles in degrees. By default it is a whole circle."""
    return centre + polar(radius, np.linspace(start, end, 181))


def rectangle(corner: complex, opposite: complex) -> np.ndarray:
    """Returns the corners of an upright rectangle."""
    return np.array(
        [corner, complex(opposite.real, corner.imag), opposite, complex(corner.real, opposite.imag)]
    )


def bore_outline(disk: dict, mirror: int = 1) -> np.ndarray:
    """Returns the bore of a `[disk]` table, with its keyway. A `mirror` of -1 reverses the keyway's angle."""
    radius, keyway = disk["bore"] / 2, disk["keyway"]
    half_angle = math.degrees(math.asin(keyway["width"] / 2 / radius))
    corner = complex(radius + keyway["depth"], keyway["width"] / 2)
    outline = np.append(arc(radius, half_angle, 360 - half_angle), [corner.conjugate(), corner])
    return outline * polar(1, mirror * keyway["angle"])


class Panel:
    """Draws one view to scale, between two opposite corners. What is drawn later lies on top."""

    def __init__(self, axes: Axes, corner: complex, opposite: complex, title: str = "") -> None:
        self.axes = axes
        axes.set(xlim=(corner.real, opposite.real), ylim=(corner.imag, opposite.imag), aspect="equal")
        axes.set_title(title, fontsize=TEXT_SIZE + 1, color=INK, weight="bold")
        axes.set_axis_off()

    def line(self, points, colour=INK, width=1.0, style="solid") -> None:
        points = np.asarray(points, complex)
        self.axes.plot(points.real, points.imag, color=colour, lw=width, ls=style, zorder=2)

    def shape(self, points, fill=METAL, edge=INK, width=1.2) -> None:
        self.axes.fill(points.real, points.imag, fc=fill, ec=edge, lw=width, zorder=2)

    def dot(self, point: complex, colour=INK) -> None:
        self.axes.plot([point.real], [point.imag], "o", color=colour, ms=4, zorder=3)

    def text(self, point: complex, words: str, colour=INK, align="center", **style) -> None:
        self.axes.text(
            point.real, point.imag, words, color=colour, ha=align, va="center", size=TEXT_SIZE, **style
        )

    def key(self, point: complex, name: str, align="center") -> None:
        """Writes a key of the design file, or a flag."""
        self.text(point, name, RED, align, family="monospace", weight="bold")

    def arrow(self, start: complex, end: complex, colour=INK, heads="-|>", width=1.2) -> None:
        style = {"arrowstyle": heads, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)

    def dimension(self, start: complex, end: complex, offset: float = 0, colour=RED) -> None:
        """Draws a dimension line. It stands `offset` to the left of the way from `start` to `end`."""
        aside = 1j * (end - start) / abs(end - start) * offset
        for point in (start, end) if offset else ():
            self.line([point, point + aside * (1 + 1.5 / abs(offset))], colour, 0.6)
        self.arrow(start + aside, end + aside, colour, "<|-|>")

    def curved_arrow(self, radius: float, start: float, end: float, colour=INK, both_ends=False) -> None:
        """Draws an arrow round the axis, between two angles in degrees."""
        points = arc(radius, start, end)
        self.line(points, colour, 1.2)
        self.arrow(points[-3], points[-1], colour)
        if both_ends:
            self.arrow(points[2], points[0], colour)

    def label(self, target: complex, place: complex, words: str, colour=INK) -> None:
        """Writes words at `place`, with a leader to `target`."""
        towards_right = place.real > target.real
        self.line([target, place], colour, 0.7)
        self.dot(target, colour)
        self.text(place + (1 if towards_right else -1), words, colour, "left" if towards_right else "right")

    def grooved_face(self, disk: dict, inner: np.ndarray, outer: np.ndarray, mirror: int = 1) -> None:
        """Draws the face of a disk, with the two walls of its groove."""
        self.shape(arc(disk["diameter"] / 2))
        self.shape(outer, FLOOR)
        self.shape(inner)
        self.shape(bore_outline(disk, mirror), "white")

    def zero_line(self, length: float, words: str = "0°") -> None:
        """Draws +X from the axis."""
        self.line([0, length], INK, 0.8, CENTRE_LINE)
        self.dot(0j)
        self.text(length + 2, words, align="left")
