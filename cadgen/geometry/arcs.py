"""Circular arcs and chains of them. A straight line is an arc of zero sweep."""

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
"""A numpy array of floats, complex points or indices, or a scalar that broadcasts as one."""

WELD = 1e-5
"""Points nearer than this, in mm, are one vertex: no contour has a shorter edge."""
_KINK = 1e-5
"""Arcs that meet at a smaller angle, in radians, are tangent. Straightening a flat arc leaves a tenth."""


def dot(a: Array, b: Array) -> Array:
    return a.real * b.real + a.imag * b.imag


def cross(a: Array, b: Array) -> Array:
    return a.real * b.imag - a.imag * b.real


class Arc(NamedTuple):
    """From `start` to `end`, turning by `sweep` radians, counter-clockwise positive."""

    start: complex
    end: complex
    sweep: float = 0.0

    @classmethod
    def about(cls, centre: complex, start: complex, sweep: float) -> Arc:
        return cls(start, centre + (start - centre) * cmath.rect(1, sweep), sweep)

    @property
    def chord(self) -> float:
        return abs(self.end - self.start)

    @property
    def curvature(self) -> float:
        return 2 * math.sin(self.sweep / 2) / self.chord

    @property
    def length(self) -> float:
        return self.sweep / self.curvature if self.sweep else self.chord

    @property
    def centre(self) -> complex:
        return (self.start + self.end) / 2 + 0.5j * (self.end - self.start) / math.tan(self.sweep / 2)

    @property
    def sagitta(self) -> float:
        return abs(self.chord / 2 * math.tan(self.sweep / 4))

    def tangent(self, part: float) -> complex:
        """The unit tangent at `part` of the way along."""
        return (self.end - self.start) / self.chord * cmath.rect(1, self.sweep * (part - 0.5))

    def at(self, part: float) -> complex:
        """The point at `part` of the way along."""
        if part == 1:
            return self.end
        chord_ratio = math.sin(self.sweep * part / 2) / math.sin(self.sweep / 2) if self.sweep else part
        return self.start + (self.end - self.start) * cmath.rect(chord_ratio, self.sweep * (part - 1) / 2)

    def between(self, first: float, last: float) -> Arc:
        return Arc(self.at(first), self.at(last), self.sweep * (last - first))

    def split(self, count: int) -> list[Arc]:
        return [self.between(k / count, (k + 1) / count) for k in range(count)]

    def quarters(self) -> list[Arc]:
        """The arc in equal pieces of at most 90°."""
        return self.split(max(1, math.ceil(abs(self.sweep) / (math.pi / 2) - 1e-9)))

    def reversed(self) -> Arc:
        return Arc(self.end, self.start, -self.sweep)

    def mirrored(self) -> Arc:
        """Reflected in the X axis."""
        return Arc(self.start.conjugate(), self.end.conjugate(), -self.sweep)

    def placed(self, factor: complex, shift: complex = 0j) -> Arc:
        """Turned and scaled about the origin by `factor`, then moved by `shift`."""
        return Arc(self.start * factor + shift, self.end * factor + shift, self.sweep)


@dataclass(frozen=True, eq=False)
class Arcs:
    """Many arcs as parallel arrays, joined or not."""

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
        """Unit tangents at the middles."""
        return (self.end - self.start) / np.abs(self.end - self.start)

    def at(self, index: Array, station: Array) -> Array:
        """Points on arcs `index`, `station` mm past their middles."""
        turn = self.curvatures[index] * station
        along = station * np.sinc(turn / math.tau) * np.exp(0.5j * turn)
        return self.middles[index] + self.headings[index] * along

    def tangents(self, index: Array, station: Array) -> Array:
        return self.headings[index] * np.exp(1j * self.curvatures[index] * station)

    def stations(self, index: Array, points: Array, *, farthest: bool = False) -> Array:
        """Where on arcs `index` each point is nearest (or farthest, on an arc that is not straight)."""
        local = (points - self.middles[index]) / self.headings[index]
        curvature, half = self.curvatures[index], self.lengths[index] / 2
        side = -1 if farthest else 1
        turn = np.arctan2(side * curvature * local.real, side * (1 - curvature * local.imag))
        station = np.divide(turn, curvature, out=local.real.copy(), where=curvature != 0)
        return np.clip(station, -half, half)

    def sample(self, error: float, spacing: float = math.inf) -> Array:
        """Points along every arc, both ends included, whose chords stray at most `error`."""
        counts = np.maximum(np.sqrt(np.abs(self.sweep) * self.lengths / (8 * error)), self.lengths / spacing)
        counts = np.maximum(np.ceil(counts), 1).astype(int)
        index = np.repeat(np.arange(len(self)), counts + 1)
        rank = np.arange(len(index)) - (np.cumsum(counts + 1) - counts - 1)[index]
        return self.at(index, (rank / counts[index] - 0.5) * self.lengths[index])

    def radius_range(self, origin: complex = 0j) -> tuple[float, float]:
        """The least and the greatest distance from `origin`."""
        index = np.arange(len(self))
        near = self.at(index, self.stations(index, origin))
        far = np.concatenate(
            [self.at(index, self.stations(index, origin, farthest=True)), self.start, self.end]
        )
        return float(np.abs(near - origin).min()), float(np.abs(far - origin).max())


class Contour(Arcs):
    """A closed chain of arcs, counter-clockwise."""

    @classmethod
    def closed(cls, arcs: Iterable[Arc]) -> Contour:
        """Joins `arcs` end to start, welds away edges too short to exist, and turns counter-clockwise."""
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
        sweep = self.sweep
        flat = np.abs(sweep) < 1e-3
        fullness = np.divide(sweep - np.sin(sweep), 2 * sweep**2, out=sweep / 12, where=~flat)
        return float((cross(self.start, self.end) / 2 + fullness * self.lengths**2).sum())

    @cached_property
    def corners(self) -> Array:
        """The angle by which it turns at the end of each arc: positive if convex, and 0 if it is smooth."""
        half = np.exp(0.5j * self.sweep)
        angles = np.angle(np.roll(self.headings / half, -1) / (self.headings * half))
        return np.where(np.abs(angles) > _KINK, angles, 0.0)

    def _reversed(self) -> Contour:
        return Contour(self.end[::-1], self.start[::-1], -self.sweep[::-1])

    def mirrored(self) -> Contour:
        """Reflected in the X axis, and still counter-clockwise."""
        return Contour(self.start.conj(), self.end.conj(), -self.sweep)._reversed()

    def placed(self, factor: complex, shift: complex = 0j) -> Contour:
        """Turned and scaled about the origin by `factor`, then moved by `shift`."""
        return Contour(self.start * factor + shift, self.end * factor + shift, self.sweep)
