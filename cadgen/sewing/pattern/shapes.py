"""The usual work of a bartacker or a button sewer, generated from a few sizes.

A disk goes from the last stitch back to the first, so each shape ends near where it starts.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np

from cadgen.reading.fields import KeyProblem
from cadgen.sewing.schema import PatternSpec

_TIE = 0.5
"""The length of a bartack's tie-off stitches, in mm."""


def _enough(spec: PatternSpec, count: int, least: int) -> None:
    if count < least:
        needed = (spec.stitches or 0) + least - count
        raise KeyProblem(
            ("pattern", "stitches"),
            f"must be at least {needed} for this {spec.shape}; raise it, or tie off less",
        )


def _bartack(spec: PatternSpec, count: int) -> list[complex]:
    """Underlay down the middle, and a zigzag back over it. With no underlay the zigzag goes both ways."""
    cover = count - spec.underlay
    _enough(spec, cover, 4)
    places = np.linspace(1, 0, cover)
    if not spec.underlay:
        # Two stitches whose numbers add up to an odd number lie on opposite edges. So where the way back
        # meets a place of the way out, it takes the other edge, between two holes of the way out.
        mirror = cover if cover % 2 else cover - 1
        places = np.minimum(np.arange(cover), mirror - np.arange(cover)) / (mirror // 2)
    drops = [complex(x, spec.width / 2) for x in np.linspace(0, spec.length, spec.underlay)]
    return drops + [complex(spec.length * x, spec.width * (k % 2)) for k, x in enumerate(places)]


def _between(first: complex, second: complex, count: int) -> list[complex]:
    return [second if k % 2 else first for k in range(count)]


def _two_hole(spec: PatternSpec, count: int) -> list[complex]:
    _enough(spec, count, 2)
    return _between(0j, complex(spec.length), count)


def _four_hole(spec: PatternSpec, count: int) -> list[complex]:
    _enough(spec, count, 4)
    along, across = complex(spec.length), 1j * (spec.width or spec.length)
    ends = (along + across, along) if spec.crossed else (along, along + across)
    return _between(0j, ends[0], count - count // 2) + _between(across, ends[1], count // 2)


def _box(spec: PatternSpec, count: int) -> list[complex]:
    """Every corner is a stitch. The others are shared out so that the longest stitch is least."""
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
    """In and out by turns, once round. An odd stitch closes the ring."""
    _enough(spec, count, 6)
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
    """Exactly `stitches` drops, in mm. A tie-off repeats the last; a bartack's is short stitches."""
    assert spec.shape and spec.stitches
    bartack = spec.shape == "bartack"
    ties = (3 if bartack else 0) if spec.tie_off is None else spec.tie_off
    drops = _SHAPES[spec.shape](spec, spec.stitches - ties)
    middle = 0.5j * spec.width
    drops += _between(middle + min(_TIE, spec.length), middle, ties) if bartack else drops[-1:] * ties
    if spec.direction == "across":
        drops = [complex(drop.imag, drop.real) for drop in drops]
    return [complex(round(drop.real, 6), round(drop.imag, 6)) for drop in drops]
