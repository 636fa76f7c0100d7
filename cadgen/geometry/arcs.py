"""Defines circular arcs and chains of them. A straight line is an arc with a sweep of zero."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

Array = Any
"""This is a numpy array of floats, complex points or indices, or a scalar that broadcasts as one."""

WELD = 1e-5
"""Points that are nearer than this, in mm, become one vertex, so no contour has a shorter edge."""
_KINK = 1e-5
"""Arcs that meet at a smaller angle than this, in radians, count as tangent. Replacing a nearly straight arc
with a line leaves a tenth of it.
"""
_SMALL_SWEEP = 1e-3
"""Below this sweep, in radians, sweep - sin(sweep) loses its digits, so its Taylor series is used."""


def dot(a: Array, b: Array) -> Array:
    """Returns the dot product of two plane vectors."""
    return a.real * b.real + a.imag * b.imag


def cross(a: Array, b: Array) -> Array:
    """Returns the cross product of two plane vectors, which is positive if `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


class Arc(NamedTuple):
    """Runs from `start` to `end`, and turns by `sweep` radians, counter-clockwise positive."""

    start: complex
    end: complex
    sweep: float = 0.0

    @classmethod
    def about(cls, centre: complex, start: complex, sweep: float) -> Arc:
        """Returns the arc round `centre` that begins at `start`."""
        return cls(start, centre + (start - centre) * cmath.rect(1, sweep), sweep)

    @property
    def chord(self) -> float:
        return abs(self.end - self.start)

    @property
    def curvature(self) -> float:
        """Returns the signed curvature, which is positive if the arc turns left."""
        return 2 * math.sin(self.sweep / 2) / self.chord

    @property
    def length(self) -> float:
        return self.sweep / self.curvature if self.sweep else self.chord

    @property
    def centre(self) -> complex:
        return (self.start + self.end) / 2 + 0.5j * (self.end - self.start) / math.tan(self.sweep / 2)

    @property
    def sagitta(self) -> float:
        """Returns the maximum distance between the arc and its chord."""
        return abs(self.chord / 2 * math.tan(self.sweep / 4))

    def tangent(self, part: float) -> complex:
        """Returns the unit tangent at the fraction `part` of the arc's length."""
        return (self.end - self.start) / self.chord * cmath.rect(1, self.sweep * (part - 0.5))

    def at(self, part: float) -> complex:
        """Returns the point at the fraction `part` of the arc's length."""
        if part == 1:
            return self.end
        chord_ratio = math.sin(self.sweep * part / 2) / math.sin(self.sweep / 2) if self.sweep else part
        return self.start + (self.end - self.start) * cmath.rect(chord_ratio, self.sweep * (part - 1) / 2)

    def between(self, first: float, last: float) -> Arc:
        """Returns the piece between two fractions of the arc's length."""
        return Arc(self.at(first), self.at(last), self.sweep * (last - first))

    def split(self, count: int) -> list[Arc]:
        """Splits the arc into `count` equal pieces."""
        return [self.between(k / count, (k + 1) / count) for k in range(count)]

    def quarters(self) -> list[Arc]:
        """Splits the arc into equal pieces of at most 90°."""
        return self.split(max(1, math.ceil(abs(self.sweep) / (math.pi / 2) - 1e-9)))

    def reversed(self) -> Arc:
        return Arc(self.end, self.start, -self.sweep)

    def mirrored(self) -> Arc:
        """Returns the arc reflected in the X axis."""
        return Arc(self.start.conjugate(), self.end.conjugate(), -self.sweep)

    def placed(self, factor: complex, shift: complex = 0j) -> Arc:
        """Returns the arc turned and scaled about the origin by `factor`, and then moved by `shift`."""
        return Arc(self.start * factor + shift, self.end * factor + shift, self.sweep)


@dataclass(frozen=True, eq=False)
class Arcs:
    """Holds many arcs as parallel arrays. They need not be joined.

    A station is a signed distance along an arc from its middle, in mm.
    """

    start: Array
    end: Array
    sweep: Array

    @classmethod
    def of(cls, arcs: Iterable[Arc]) -> Self:
        start, end, sweep = np.array(list(arcs), complex).reshape(-1, 3).T
        return cls(start, end, sweep.real)

    def __len__(self) -> int:
        return len(self.start)

    def __iter__(self) -> Iterator[Arc]:
        return map(Arc, self.start.tolist(), self.end.tolist(), self.sweep.tolist())

    @cached_property
    def lengths(self) -> Array:
        return np.abs(self.end - self.start) / np.sinc(self.sweep / math.tau)

    @cached_property
    def curvatures(self) -> Array:
        return self.sweep / self.lengths

    @cached_property
    def middles(self) -> Array:
        return (self.start + self.end) / 2 - 0.5j * (self.end - self.start) * np.tan(self.sweep / 4)

    @cached_property
    def headings(self) -> Array:
        """Returns the unit tangent at the middle of each arc."""
        return (self.end - self.start) / np.abs(self.end - self.start)

    def at(self, index: Array, station: Array) -> Array:
        """Returns the points at `station` on the arcs `index`."""
        turn = self.curvatures[index] * station
        along = station * np.sinc(turn / math.tau) * np.exp(0.5j * turn)
        return self.middles[index] + self.headings[index] * along

    def tangents(self, index: Array, station: Array) -> Array:
        """Returns the unit tangents at `station` on the arcs `index`."""
        return self.headings[index] * np.exp(1j * self.curvatures[index] * station)

    def stations(self, index: Array, points: Array, *, farthest: bool = False) -> Array:
        """Returns the station on each arc of `index` that is nearest to its point.

        With `farthest`, it returns the farthest station, which only works on an arc that is not straight.
        """
        local = (points - self.middles[index]) / self.headings[index]
        curvature, half = self.curvatures[index], self.lengths[index] / 2
        side = -1 if farthest else 1
        turn = np.arctan2(side * curvature * local.real, side * (1 - curvature * local.imag))
        station = np.divide(turn, curvature, out=local.real.copy(), where=curvature != 0)
        return np.clip(station, -half, half)

    def sample(self, error: float, spacing: float = math.inf) -> Array:
        """Returns points along every arc, with both ends.

        The chords between them are within `error` of the arc, and at most `spacing` long.
        """
        counts = np.maximum(np.sqrt(np.abs(self.sweep) * self.lengths / (8 * error)), self.lengths / spacing)
        counts = np.maximum(np.ceil(counts), 1).astype(int)
        index = np.repeat(np.arange(len(self)), counts + 1)
        rank = np.arange(len(index)) - (np.cumsum(counts + 1) - counts - 1)[index]
        return self.at(index, (rank / counts[index] - 0.5) * self.lengths[index])

    def radius_range(self, origin: complex = 0j) -> tuple[float, float]:
        """Returns the minimum and the maximum distance from `origin`."""
        index = np.arange(len(self))
        near = self.at(index, self.stations(index, origin))
        far = np.concatenate(
            [self.at(index, self.stations(index, origin, farthest=True)), self.start, self.end]
        )
        return float(np.abs(near - origin).min()), float(np.abs(far - origin).max())


class Contour(Arcs):
    """Holds a closed, counter-clockwise chain of arcs."""

    @classmethod
    def closed(cls, arcs: Iterable[Arc]) -> Contour:
        """Joins `arcs` end to start, drops edges shorter than `WELD`, and makes it counter-clockwise."""
        kept: list[Arc] = []
        for arc in arcs:
            if abs(arc.end - (kept[-1].end if kept else arc.start)) >= WELD:
                kept.append(arc)
        start = np.array([arc.start for arc in kept])
        contour = cls(start, np.roll(start, -1), np.array([arc.sweep for arc in kept], float))
        return contour if contour.area >= 0 else contour._reversed()

    @classmethod
    def circle(cls, radius: float, centre: complex = 0j) -> Contour:
        return cls.closed(
            [Arc(centre + radius, centre - radius, math.pi), Arc(centre - radius, centre + radius, math.pi)]
        )

    @classmethod
    def polygon(cls, *corners: complex) -> Contour:
        return cls.closed(Arc(a, b) for a, b in pairwise([*corners, corners[0]]))

    @cached_property
    def area(self) -> float:
        """Returns the signed area: the shoelace formula on the chords, plus each arc's circular segment."""
        sweep = self.sweep
        flat = np.abs(sweep) < _SMALL_SWEEP
        fullness = np.divide(sweep - np.sin(sweep), 2 * sweep**2, out=sweep / 12, where=~flat)
        return float((cross(self.start, self.end) / 2 + fullness * self.lengths**2).sum())

    @cached_property
    def corners(self) -> Array:
        """Returns the angle of the corner at the end of each arc: positive if convex, and 0 if smooth."""
        half = np.exp(0.5j * self.sweep)
        angles = np.angle(np.roll(self.headings / half, -1) / (self.headings * half))
        return np.where(np.abs(angles) > _KINK, angles, 0.0)

    def _reversed(self) -> Contour:
        return Contour(self.end[::-1], self.start[::-1], -self.sweep[::-1])

    def mirrored(self) -> Contour:
        """Returns the contour reflected in the X axis, and still counter-clockwise."""
        return Contour(self.start.conj(), self.end.conj(), -self.sweep)._reversed()

    def placed(self, factor: complex, shift: complex = 0j) -> Contour:
        """Returns it turned and scaled about the origin by `factor`, and then moved by `shift`."""
        return Contour(self.start * factor + shift, self.end * factor + shift, self.sweep)
