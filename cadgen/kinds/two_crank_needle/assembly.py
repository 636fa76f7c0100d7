"""Every part of one scheme, in its plane and at any turn.

Seen from the front, with the gears' axes on X and the needle bar below them. The cranks start at z = 0, and
the gears lie behind them. Rods that would meet in one plane are staggered, with the carrier between them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.shapes import Slab, link
from cadgen.kinds.two_crank_needle.linkage import Scheme, crank_of, rod_of
from cadgen.kinds.two_crank_needle.schema import TwoCrankDesign

SIDE_PLAY = 1.0
"""Between two planes, in mm: a washer's thickness."""
_BAR_LENGTH = 40.0
"""The length of the stand-in for the needle bar."""


@dataclass(frozen=True)
class Member:
    """In plan, two circles and their tangents. Centres are arrays over the turns asked for."""

    name: str
    centres: tuple[Array, Array]
    diameters: tuple[float, float]
    low: float
    high: float
    holes: tuple[float, ...] = ()
    """The diameters at the centres."""
    touches: tuple[str, ...] = ()
    """The members that it is meant to touch."""

    def slab(self, index: int = 0) -> Slab:
        a, b = (complex(centre[index]) for centre in self.centres)
        first, second = (diameter / 2 for diameter in self.diameters)
        outline = Contour.circle(first, a) if a == b else link(a, first, b, second)
        holes = tuple(
            Contour.circle(hole / 2, centre) for hole, centre in zip(self.holes, (a, b), strict=False)
        )
        return Slab(outline, self.low, self.high, holes)

    def gaps(self, other: "Member") -> Array:
        """How far apart the two are in plan, at each turn."""
        parts = np.linspace(0, 1, 17)[:, None]
        (own, radii), (theirs, others) = (
            (m.centres[0] + parts * (m.centres[1] - m.centres[0]), np.interp(parts, [0, 1], m.diameters) / 2)
            for m in (self, other)
        )
        return (np.abs(own[:, None] - theirs) - radii[:, None] - others).min(axis=(0, 1))


def _cylinder(
    name: str, at: Array, diameter: float, low: float, high: float, *touches: str, bore: float = 0
) -> Member:
    return Member(name, (at, at), (diameter, diameter), low, high, (bore,) if bore else (), touches)


def is_staggered(design: TwoCrankDesign, scheme: Scheme) -> bool:
    """Whether the rods' small ends have no room side by side."""
    apart = design.centre_distance - 2 * scheme.slider_crank.offset
    return apart < rod_of(design, scheme).ends[1] + design.linkage.gap


def members(design: TwoCrankDesign, scheme: Scheme, degrees: Array) -> Iterator[Member]:
    """`degrees` are turns of the main shaft from the needle's lowest point."""
    rod, crank, half, apart = (
        rod_of(design, scheme),
        crank_of(design),
        scheme.slider_crank,
        design.centre_distance,
    )
    angle = scheme.lowest() + np.radians(np.atleast_1d(degrees))
    axis = np.full(len(angle), -apart / 2 + 0j)
    left = axis, axis + half.crank * np.exp(-1j * angle), axis + half.offset - 1j * half.slider(angle)[0]
    first, pitch = crank.thickness + SIDE_PLAY, rod.thickness + SIDE_PLAY
    carrier = first + pitch, first + pitch + rod.thickness
    one_pin = apart - 2 * half.offset < 1e-9
    planes = {"left": first, "right": first + 2 * pitch * is_staggered(design, scheme)}
    for side, plane in planes.items():
        shaft, pin, wrist = left if side == "left" else (-joint.conj() for joint in left)
        gear = -SIDE_PLAY - crank.thickness, -SIDE_PLAY
        top = plane + rod.thickness
        names = [f"{part}-{side}" for part in ("gear", "shaft", "crank", "spacer", "rod", "crank-pin")]
        yield _cylinder(names[0], shaft, apart, *gear, "gear-left", bore=crank.holes[0])
        yield _cylinder(names[1], shaft, crank.holes[0], gear[0] - 20, crank.thickness, names[0])
        yield Member(names[2], (shaft, pin), crank.ends, 0, crank.thickness, crank.holes, (names[1],))
        spacer = min(crank.holes[1] + 4, rod.ends[0], crank.ends[1])
        yield _cylinder(names[3], pin, spacer, crank.thickness, plane, bore=crank.holes[1])
        yield Member(names[4], (pin, wrist), rod.ends, plane, top, rod.holes)
        yield _cylinder(names[5], pin, crank.holes[1], 0, top, *names[2:5])
        if not one_pin:
            ends = min(plane, carrier[0]), max(top, carrier[1])
            yield _cylinder(f"wrist-pin-{side}", wrist, rod.holes[1], *ends, names[4], "carrier")
    if one_pin:
        top = planes["right"] + rod.thickness
        yield _cylinder("wrist-pin", left[2], rod.holes[1], first, top, "rod-left", "rod-right", "carrier")
    eyes = (left[2], left[2] if one_pin else -left[2].conj())
    yield Member("carrier", eyes, (rod.ends[1],) * 2, *carrier, (rod.holes[1],) * (2 - one_pin))
    neck = 1j * (left[2].imag - (rod.ends[1] + rod.holes[1]) / 2)
    yield Member(
        "needle-bar", (neck, neck - 1j * _BAR_LENGTH), (rod.holes[1],) * 2, *carrier, (), ("carrier",)
    )
