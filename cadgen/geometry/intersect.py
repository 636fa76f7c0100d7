"""Finds where arcs cross."""

import math

import numpy as np

from cadgen.geometry.arcs import Arc, Arcs, cross, dot

_SLACK = 1e-8
"""A crossing this far past an arc's end, in mm, still counts, so that rounding loses none at a joint."""


def _part(arc: Arc, point: complex) -> float:
    """Returns how far along `arc` a point of its circle lies: 0 at the start, and 1 at the end."""
    local, curvature = (point - arc.at(0.5)) / arc.tangent(0.5), arc.curvature
    station = (
        math.atan2(curvature * local.real, 1 - curvature * local.imag) / curvature
        if curvature
        else local.real
    )
    return 0.5 + station / arc.length


def crossings(a: Arc, b: Arc) -> list[tuple[float, float]]:
    """Returns each crossing as the fractions of the lengths of `a` and of `b`. `a` must sweep less than a
    turn.

    The rational form of `a` is put into the implicit form of `b`, which gives a quadratic equation. Neither
    form needs a centre, so lines and nearly straight arcs are no special case.
    """
    middle, heading, ka, kb = a.at(0.5), a.tangent(0.5), a.curvature, b.curvature
    apart, normal = middle - b.at(0.5), 1j * b.tangent(0.5)
    level = kb / 2 * abs(apart) ** 2 - dot(normal, apart)
    slope = kb * apart - normal
    square, half_linear = level * ka**2 + 2 * ka * dot(slope, 1j * heading) + 2 * kb, dot(slope, heading)
    discriminant = half_linear**2 - square * level
    if discriminant < 0:
        return []
    q = -(half_linear + math.copysign(math.sqrt(discriminant), half_linear))
    roots = [top / bottom for top, bottom in ((level, q), (q, square)) if abs(bottom) > 1e-30]
    points = [middle + 2 * heading * root / (1 - 1j * ka * root) for root in roots]
    parts = [(_part(a, point), _part(b, point)) for point in points]
    return [
        (min(max(u, 0.0), 1.0), min(max(v, 0.0), 1.0))
        for u, v in parts
        if abs(u - 0.5) <= 0.5 + _SLACK / a.length and abs(v - 0.5) <= 0.5 + _SLACK / b.length
    ]


def crossings_with(arcs: Arcs, line: Arc) -> list[tuple[int, float, float]]:
    """Returns each crossing of a straight `line`: the arc's index, and the fractions of arc and line."""
    near = np.flatnonzero(
        np.abs(cross(line.tangent(0), arcs.middles - line.start)) <= arcs.lengths / 2 + 1e-6
    )
    chosen = Arcs(arcs.start[near], arcs.end[near], arcs.sweep[near])
    return [
        (k, *parts) for k, arc in zip(near.tolist(), chosen, strict=True) for parts in crossings(arc, line)
    ]
