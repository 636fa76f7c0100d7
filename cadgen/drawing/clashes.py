"""Finds text boxes that touch lines or each other."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cadgen.drawing.marks import Box, Dimension, Fill, Mark, Stroke, Text, plain
from cadgen.geometry.arcs import Arcs, Array


def touches(middle: Array, along: Array, half: Array, start: Array, end: Array) -> Array:
    """Tells which segments touch which boxes, by the separating-axis test. The arguments broadcast."""
    centre, extent = ((start + end) / 2 - middle) / along, (end - start) / 2 / along
    x, y = np.abs(extent.real), np.abs(extent.imag)
    return (
        (np.abs(centre.real) < half.real + x)
        & (np.abs(centre.imag) < half.imag + y)
        & (np.abs(centre.real * extent.imag - centre.imag * extent.real) <= half.real * y + half.imag * x)
    )


class Ink:
    """Holds the line segments and the text boxes of some marks as arrays, for quick tests of overlap."""

    def __init__(self, marks: Iterable[Mark] = (), reserved: Iterable[Box] = ()) -> None:
        flat = list(plain(marks))
        self.texts = [mark for mark in flat if isinstance(mark, Text)]
        chains = [mark.points() for mark in flat if not isinstance(mark, Text)]
        starts = np.concatenate([[], *(chain[:-1] for chain in chains)])
        ends = np.concatenate([[], *(chain[1:] for chain in chains)])
        self.lines = np.array([starts, ends], complex)
        self.boxes = np.array([*(text.box for text in self.texts), *reserved], complex).reshape(-1, 3).T

    def absorb(self, other: "Ink") -> None:
        """Adds the lines and the boxes of `other`."""
        self.lines, self.boxes = np.hstack([self.lines, other.lines]), np.hstack([self.boxes, other.boxes])

    def edges(self) -> Array:
        """Returns the starts and the ends of each box's four edges, with the shape (2, 4, boxes)."""
        middle, along, half = self.boxes
        corners = middle + along * np.array([-half, half.conj(), half, -half.conj()])
        return np.array([corners, np.roll(corners, 1, axis=0)])

    def comes_near(self, other: "Ink", margin: float) -> bool:
        """Tells whether a line or a box of `other` comes within `margin` of one of these boxes."""
        middle, along, half = self.boxes[:, :, None]
        start, end = np.hstack([other.lines, other.edges().reshape(2, -1)])
        return bool(touches(middle, along, half + complex(margin, margin), start, end).any())

    def crosses_itself(self) -> bool:
        """Tells whether one of these lines runs through one of these texts."""
        middle, along, half = self.boxes[:, : len(self.texts), None]
        return bool(touches(middle, along, half, *self.lines).any())

    def with_gaps(self, mark: Mark) -> list[Mark]:
        """Returns `mark` with gaps where its lines would run through these boxes."""
        if isinstance(mark, Dimension):
            lines = (part for whole in mark.lines for part in self.with_gaps(whole))
            return [replace(mark, lines=tuple(part for part in lines if isinstance(part, Stroke | Fill)))]
        if not isinstance(mark, Stroke):
            return [mark]
        middle, along, half = self.boxes[:, :, None]
        kept: list[Mark] = []
        for arc in mark.arcs:
            count = math.ceil(arc.length)
            bits = Arcs.of(arc.split(count))
            free = ~touches(middle, along, half + (0.4 + 0.4j), bits.start, bits.end).any(axis=0)
            ends = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2) / count
            kept += [Stroke((arc.between(first, last),), mark.layer) for first, last in ends.tolist()]
        return kept
