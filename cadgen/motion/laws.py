"""Defines the motion laws, which give the follower's travel over a move with its exact derivatives."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from cadgen.geometry.arcs import Array

Wave = tuple[float, float, float]
"""This holds the amplitude, the angular frequency and the phase of a sine."""

_SAMPLE_PAIRS, _MIN_SAMPLE_PAIRS = 180, 8
"""A law's table has this many pairs of intervals over a whole move, and at least this many in each piece.

The intervals come in pairs so that the middle of each piece, where many peaks lie, is a sample.
"""


@dataclass(frozen=True)
class Piece:
    """Holds one piece of a law: a polynomial plus sines, in the time since the piece began."""

    duration: float
    powers: tuple[float, ...] = (0.0,)
    waves: tuple[Wave, ...] = ()

    @cached_property
    def _derivatives(self) -> list[Array]:
        return [polynomial.polyder(self.powers, order) for order in range(4)]

    def __call__(self, time: Array) -> Array:
        """Returns the travel, velocity, acceleration and jerk as four rows."""
        rows = []
        for order, powers in enumerate(self._derivatives):
            value = polynomial.polyval(time, powers)
            for size, rate, phase in self.waves:
                value = value + size * rate**order * np.sin(rate * time + phase + order * math.pi / 2)
            rows.append(value)
        return np.array(rows)

    def scaled(self, stretch: float, gain: float, shift: float = 0.0) -> Piece:
        """Returns the piece `stretch` times as long and `gain` times as high, raised by `shift`."""
        powers = [gain * c / stretch**k for k, c in enumerate(self.powers)]
        powers[0] += shift
        waves = tuple((gain * size, rate / stretch, phase) for size, rate, phase in self.waves)
        return Piece(self.duration * stretch, tuple(powers), waves)

    def backwards(self) -> Piece:
        """Returns the piece with its time reversed."""
        powers = polynomial.Polynomial(self.powers)(polynomial.Polynomial([self.duration, -1])).coef
        waves = tuple((size, -rate, phase + rate * self.duration) for size, rate, phase in self.waves)
        return Piece(self.duration, tuple(map(float, powers)), waves)


@dataclass(frozen=True, eq=False)
class Law:
    """Gives a travel that starts at 0, over a time from 0 to 1. The named laws end at a travel of 1."""

    pieces: tuple[Piece, ...]

    def __call__(self, time: Array) -> Array:
        """Returns the travel, velocity, acceleration and jerk as four rows."""
        time = np.atleast_1d(time)
        values, start = np.empty((4, len(time))), 0.0
        for index, piece in enumerate(self.pieces):
            inside = (time >= start) | (index == 0)
            values[:, inside] = piece(time[inside] - start)
            start += piece.duration
        return values

    @cached_property
    def table(self) -> tuple[Array, Array]:
        """Returns dense times and the values there, with both sides of every joint between pieces."""
        times, values, start = [], [], 0.0
        for piece in self.pieces:
            pairs = max(_MIN_SAMPLE_PAIRS, round(_SAMPLE_PAIRS * piece.duration))
            local = np.linspace(0, piece.duration, 2 * pairs + 1)
            times.append(start + local)
            values.append(piece(local))
            start += piece.duration
        return np.concatenate(times), np.concatenate(values, axis=1)

    @cached_property
    def backwards(self) -> Law:
        """Returns the same rise with its time reversed, so that a fall can mirror its rise."""
        return Law(tuple(piece.backwards().scaled(1, -1, 1) for piece in reversed(self.pieces)))


def _integrated(*accelerations: tuple[float, float, Sequence[Wave]]) -> tuple[Piece, ...]:
    """Integrates an acceleration to the first half of a symmetric law.

    Each piece of the acceleration is given as its duration, a constant, and sines.
    """
    pieces, travel, velocity = [], 0.0, 0.0
    for duration, constant, sines in accelerations:
        waves = tuple((-size / rate**2, rate, phase) for size, rate, phase in sines)
        unshifted = Piece(duration, (0.0, 0.0, constant / 2), waves)
        s, v, _, _ = unshifted(0.0)
        pieces.append(replace(unshifted, powers=(travel - s, velocity - v, constant / 2)))
        travel, velocity, _, _ = pieces[-1](duration)
    return tuple(piece.scaled(1, 0.5 / travel) for piece in pieces if piece.duration > 0)


def _up(duration: float) -> tuple[float, float, list[Wave]]:
    """Returns an acceleration that rises from 0 to 1 as a quarter sine."""
    return duration, 0.0, [(1.0, math.pi / 2 / duration, 0.0)]


def _down(duration: float) -> tuple[float, float, list[Wave]]:
    """Returns an acceleration that falls from 1 to 0 as a quarter sine."""
    return duration, 0.0, [(1.0, math.pi / 2 / duration, math.pi / 2)]


def _first_halves(blend: float) -> dict[str, tuple[Piece, ...]]:
    """Returns the first half of each symmetric law, by its name."""
    return {
        "constant-velocity": (
            _integrated((blend, 1, []), (0.5 - blend, 0, [])) if blend else (Piece(0.5, (0, 1)),)
        ),
        "constant-acceleration": _integrated((0.5, 1, [])),
        "harmonic": _integrated(_down(0.5)),
        "cycloidal": _integrated((0.5, 0, [(1, math.tau, 0)])),
        "modified-trapezoid": _integrated(_up(1 / 8), (1 / 4, 1, []), _down(1 / 8)),
        "modified-sine": _integrated(_up(1 / 8), _down(3 / 8)),
        "modified-constant-velocity": _integrated(_up(1 / 16), _down(3 / 16), (1 / 4, 0, [])),
        "3-4-5": (Piece(0.5, (0, 0, 0, 10, -15, 6)),),
        "4-5-6-7": (Piece(0.5, (0, 0, 0, 0, 35, -84, 70, -20)),),
    }


@cache
def named(name: str, inflection: float = 0.5, blend: float = 0.1) -> Law:
    """Returns a standard law. As in VDI 2143, `inflection` scales its two halves to meet at (λ, λ).

    A half law is the first half, from rest to full speed.
    """
    if name == "double-harmonic":
        cosines = ((-0.5, math.pi, math.pi / 2), (0.125, math.tau, math.pi / 2))
        return Law((Piece(1.0, (0.375,), cosines),))
    half = _first_halves(blend)[name.removeprefix("half-")]
    if name.startswith("half-"):
        return Law(tuple(piece.scaled(2, 2) for piece in half))
    early, late = 2 * inflection, 2 * (1 - inflection)
    speeding = [piece.scaled(early, early) for piece in half]
    slowing = [piece.backwards().scaled(late, -late, 1) for piece in reversed(half)]
    return Law((*speeding, *slowing))


def through(start: Sequence[float], end: Sequence[float]) -> Law:
    """Returns the Hermite polynomial with the given travel and its derivatives at each end."""
    degree = len(start) + len(end)
    rows = [
        [math.perm(k, order) * time ** max(k - order, 0) for k in range(degree)]
        for time, values in ((0.0, start), (1.0, end))
        for order in range(len(values))
    ]
    return Law((Piece(1.0, tuple(np.linalg.solve(rows, [*start, *end]).tolist())),))


def periodic_spline(times: Sequence[float], travels: Sequence[float]) -> list[Law]:
    """Returns a law in mm for each interval of a periodic cubic spline. The last point repeats the first."""
    from scipy.interpolate import CubicSpline

    cubics = CubicSpline(times, travels, bc_type="periodic").c.T
    return [
        Law((Piece(1.0, (0.0, c * span, b * span**2, a * span**3)),))
        for (a, b, c, _), span in zip(cubics.tolist(), np.diff(times).tolist(), strict=True)
    ]


def interpolated(knots: Array) -> Law:
    """Returns quintic Hermite pieces through rows of travel, velocity and acceleration at even times."""
    step = 1 / (knots.shape[1] - 1)
    local = (knots * step ** np.arange(3)[:, None]).T.tolist()
    return Law(tuple(through(a, b).pieces[0].scaled(step, 1) for a, b in pairwise(local)))
