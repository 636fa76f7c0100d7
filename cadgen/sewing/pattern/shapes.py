"""Generates the usual patterns of a bartacker or a button sewer from a few sizes.

A disk goes from the last stitch back to the first, so each shape ends near where it starts.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np

from cadgen.reading.field_types import KeyProblem
from cadgen.sewing.schema import PatternSpec

_TIE = 0.5
"""This is the length of a bartack's tie-off stitches, in mm."""
_BARTACK_TIES = 3
"""A bartack ends with this many tie-off stitches, unless the design gives `tie_off`."""
_MIN_ZIGZAG = 4
"""A zigzag needs this many stitches to have two on each edge."""
_MIN_EYELET = 6
"""An eyelet needs this many stitches to enclose its hole: three inside and three outside."""


def _enough(spec: PatternSpec, count: int, minimum: int) -> None:
    """Refuses a shape that has `count` stitches for a part that needs `minimum`."""
    if count < minimum:
        needed = (spec.stitches or 0) + minimum - count
        raise KeyProblem(
            ("pattern", "stitches"),
            f"must be at least {needed} for this {spec.shape}; raise it, or lower tie_off",
        )


def _bartack(spec: PatternSpec, count: int) -> list[complex]:
    """Sews an underlay along the middle, and a zigzag back over it. With no underlay it zigzags both ways."""
    cover = count - spec.underlay
    _enough(spec, cover, _MIN_ZIGZAG)
    places = np.linspace(1, 0, cover)
    if not spec.underlay:
        # Two stitches whose numbers add up to an odd number lie on opposite edges. So where the way back
        # meets a place of the way out, it takes the other edge, between two holes of the way out.
        mirror = cover if cover % 2 else cover - 1
        places = np.minimum(np.arange(cover), mirror - np.arange(cover)) / (mirror // 2)
    drops = [complex(x, spec.width / 2) for x in np.linspace(0, spec.length, spec.underlay)]
    return drops + [complex(spec.length * x, spec.width * (k % 2)) for k, x in enumerate(places)]


def _between(first: complex, second: complex, count: int) -> list[complex]:
    """Returns `count` drops that alternate between two places."""
    return [second if k % 2 else first for k in range(count)]


def _two_hole(spec: PatternSpec, count: int) -> list[complex]:
    _enough(spec, count, 2)
    return _between(0j, complex(spec.length), count)


def _four_hole(spec: PatternSpec, count: int) -> list[complex]:
    """Sews two bars, or a cross, with half of the stitches in each pair of holes."""
    _enough(spec, count, 4)
    along, across = complex(spec.length), 1j * (spec.width or spec.length)
    ends = (along + across, along) if spec.crossed else (along, along + across)
    return _between(0j, ends[0], count - count // 2) + _between(across, ends[1], count // 2)


def _box(spec: PatternSpec, count: int) -> list[complex]:
    """Puts a stitch at every corner, and shares out the others to make the longest stitch as short as
    possible.
    """
    a, b, c, d = 0j, complex(spec.length), complex(spec.length, spec.width), 1j * spec.width
    corners = [a, b, c, d, a, c, b, d] if spec.crossed else [a, b, c, d]
    _enough(spec, count, len(corners))
    sides = list(zip(corners, [*corners[1:], a], strict=True))
    shares = [1] * len(sides)
    for _ in range(count - len(sides)):
        lengths = [abs(end - start) / share for (start, end), share in zip(sides, shares, strict=True)]
        shares[lengths.index(max(lengths))] += 1
    return [
        start + (end - start) * k / share
        for (start, end), share in zip(sides, shares, strict=True)
        for k in range(share)
    ]


def _eyelet(spec: PatternSpec, count: int) -> list[complex]:
    """Sews once round the ring, inside and outside in turn. An odd last stitch closes the ring."""
    _enough(spec, count, _MIN_EYELET)
    ring = count - count % 2
    return [cmath.rect(spec.diameter / 2 + spec.width * (k % 2), math.tau * k / ring) for k in range(count)]


_SHAPES: dict[str, Callable[[PatternSpec, int], list[complex]]] = {
    "bartack": _bartack,
    "two-hole": _two_hole,
    "four-hole": _four_hole,
    "box": _box,
    "eyelet": _eyelet,
}


def shape_drops(spec: PatternSpec) -> list[complex]:
    """Returns exactly `stitches` drops, as x + iy in mm.

    A bartack's tie-off is short stitches on its middle line. Any other shape's repeats the last drop.
    """
    assert spec.shape and spec.stitches
    bartack = spec.shape == "bartack"
    default_ties = _BARTACK_TIES if bartack else 0
    ties = default_ties if spec.tie_off is None else spec.tie_off
    drops = _SHAPES[spec.shape](spec, spec.stitches - ties)
    middle = 0.5j * spec.width
    drops += _between(middle + min(_TIE, spec.length), middle, ties) if bartack else drops[-1:] * ties
    if spec.direction == "across":
        drops = [complex(drop.imag, drop.real) for drop in drops]
    return [complex(round(drop.real, 6), round(drop.imag, 6)) for drop in drops]
