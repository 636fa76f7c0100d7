"""Fits a smooth curve with few tangent arcs, to a stated error, by greedy biarc approximation."""

import cmath
import math
from collections.abc import Callable

import numpy as np

from cadgen.geometry.arcs import Arc, Array

ParametricCurve = Callable[[Array], tuple[Array, Array]]
"""A curve returns its points and unit tangents at parameters from 0 to 1."""

_MIN_SAMPLES = 12
"""Each biarc is measured against at least this many intervals of the true curve."""
_MARGIN = 0.95
"""The samples must be within this fraction of the error, which leaves room for the error between them."""
_STRAIGHT = 1e-6
"""An arc with a lower curvature than this, in 1/mm, is written as a line."""
_SAMPLE_COUNTS = (384, 1536, 6144, 24576, 98304)
"""The curve is sampled at each of these counts in turn, until a fit succeeds. A curve that fails at the last
one is taken to have a corner.
"""
_SEARCH_RESOLUTION = 24
"""The search for the longest biarc ends within one part in this many. Searching on would save few arcs."""


class FitError(Exception):
    """Means that the curve has a corner or a cusp, which no tangent arcs can follow."""


def biarc(start: complex, leave: complex, end: complex, arrive: complex) -> tuple[Arc, Arc]:
    """Returns two tangent arcs with equal chords that match both points and both unit tangents."""
    chord = end - start
    lean = (cmath.phase(leave / chord) - cmath.phase(arrive / chord)) / 4
    joint = (start + end) / 2 + 0.5j * chord * math.tan(lean)
    first = Arc(start, joint, 2 * cmath.phase((joint - start) / leave))
    second = Arc(joint, end, 2 * cmath.phase(arrive / (end - joint)))
    return _straightened(first), _straightened(second)


def _straightened(arc: Arc) -> Arc:
    """Returns a line in place of an arc that is almost straight."""
    return Arc(arc.start, arc.end) if abs(arc.sweep) < _STRAIGHT * min(arc.chord, 1) else arc


def _deviation(arcs: tuple[Arc, Arc], points: Array) -> float:
    """Returns the maximum distance from `points` to a biarc.

    Each point is measured to the arc on its side.
    """
    first, second = arcs
    if max(abs(first.sweep), abs(second.sweep)) > math.pi / 2:
        return math.inf
    local = (points - second.start) / second.tangent(0)
    curvature = np.where(local.real < 0, first.curvature, second.curvature)
    across = (2 * local.imag - curvature * np.abs(local) ** 2) / (1 + np.abs(curvature * local - 1j))
    return float(np.abs(across).max())


def fit(curve: ParametricCurve, error: float) -> tuple[list[Arc], float]:
    """Returns arcs that follow `curve` within `error`, and the error that they reach, both in mm."""
    for count in _SAMPLE_COUNTS:
        if fitted := _greedy(*curve(np.linspace(0, 1, count + 1)), error * _MARGIN):
            return fitted
    raise FitError


def _greedy(points: Array, tangents: Array, error: float) -> tuple[list[Arc], float] | None:
    """Covers the samples by bisecting for the longest biarc that fits, again and again.

    It returns the arcs and their error, or None if the samples are too coarse.
    """
    last, here, worst = len(points) - 1, 0, 0.0
    arcs: list[Arc] = []

    def attempt(there: int) -> tuple[tuple[Arc, Arc], float] | None:
        ends = (
            complex(points[here]),
            complex(tangents[here]),
            complex(points[there]),
            complex(tangents[there]),
        )
        if abs(ends[2] - ends[0]) < 1e-9:
            return None
        pair = biarc(*ends)
        deviation = _deviation(pair, points[here : there + 1])
        return (pair, deviation) if deviation <= error else None

    while here < last:
        good, best = last, attempt(last)
        if best is None:
            good, bad = here + _MIN_SAMPLES - 1, last - _MIN_SAMPLES + 1
            while bad - good > max(1, (good - here) // _SEARCH_RESOLUTION):
                middle = (good + bad) // 2
                if fitted := attempt(middle):
                    good, best = middle, fitted
                else:
                    bad = middle
            if best is None:
                return None
        arcs += best[0]
        here, worst = good, max(worst, best[1])
    return arcs, worst
