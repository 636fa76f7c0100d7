"""Places every part of one scheme in its plane, at any angle of the main shaft.

The drive is seen from the front, with the gears' axes on X and the needle bar below them. The cranks start at
z = 0, and the gears lie behind them. Rods that would meet in one plane are staggered, with the carrier
between them. Lengths are in mm.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.shapes import Slab, link
from cadgen.kinds.two_crank_needle.linkage import Scheme, crank_of, rod_of
from cadgen.kinds.two_crank_needle.schema import TwoCrankDesign

SIDE_PLAY = 1.0
"""Two planes are this far apart, in mm, which is a washer's thickness."""
_BAR_LENGTH = 40.0
"""The stand-in for the needle bar is this long, in mm."""


_SHAFT_STUB = 20
"""Each shaft is shown this far behind its gear, in mm."""
_SPACER_WALL = 2
"""A spacer's wall is this thick, in mm, unless the links beside it are narrower."""


@dataclass(frozen=True)
class Member:
    """Describes one part, whose plan is two circles and their tangents, from z = `low` to `high`.

    Each centre is an array, with one point for each angle of the main shaft.
    """

    kind: str
    """This says what the part is, such as "rod" or "crank-pin"."""
    side: str
    """This is "left" or "right", or empty for a part that both halves share."""
    centres: tuple[Array, Array]
    diameters: tuple[float, float]
    low: float
    high: float
    holes: tuple[float, ...] = ()
    """These are the diameters of the holes at the centres."""
    touches: tuple[str, ...] = ()
    """These name the members that it is meant to touch."""

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.side}" if self.side else self.kind

    def slab(self, index: int = 0) -> Slab:
        """Returns the part at one of the angles."""
        a, b = (complex(centre[index]) for centre in self.centres)
        first, second = (diameter / 2 for diameter in self.diameters)
        outline = Contour.circle(first, a) if a == b else link(a, first, b, second)
        holes = tuple(
            Contour.circle(hole / 2, centre) for hole, centre in zip(self.holes, (a, b), strict=False)
        )
        return Slab(outline, self.low, self.high, holes)

    def gaps(self, other: "Member") -> Array:
        """Returns the gap between two members in plan, at each angle. It is negative where they overlap.

        Each member is taken as a row of circles between its two ends.
        """
        parts = np.linspace(0, 1, 17)[:, None]
        (own, radii), (theirs, others) = (
            (m.centres[0] + parts * (m.centres[1] - m.centres[0]), np.interp(parts, [0, 1], m.diameters) / 2)
            for m in (self, other)
        )
        return (np.abs(own[:, None] - theirs) - radii[:, None] - others).min(axis=(0, 1))


def _cylinder(
    kind: str,
    side: str,
    at: Array,
    diameter: float,
    z_range: tuple[float, float],
    touches: tuple[str, ...] = (),
    bore: float = 0,
) -> Member:
    return Member(kind, side, (at, at), (diameter, diameter), *z_range, (bore,) if bore else (), touches)


def is_staggered(design: TwoCrankDesign, scheme: Scheme) -> bool:
    """Tells whether the rods need two planes, because their small ends have no room side by side."""
    apart = design.centre_distance - 2 * scheme.slider_crank.offset
    return apart < rod_of(design, scheme).ends[1] + design.linkage.gap


def members(design: TwoCrankDesign, scheme: Scheme, degrees: Array) -> Iterator[Member]:
    """Yields every part, at angles of the main shaft that count from the needle's lowest point."""
    rod, crank, half = rod_of(design, scheme), crank_of(design), scheme.slider_crank
    apart = design.centre_distance
    (shaft_size, pin_size), wrist_size = crank.holes, rod.holes[1]
    angle = scheme.lowest() + np.radians(np.atleast_1d(degrees))
    axis = np.full(len(angle), -apart / 2 + 0j)
    left_wrist = axis + half.offset - 1j * half.slider(angle)[0]
    left_joints = axis, axis + half.crank * np.exp(-1j * angle), left_wrist
    first, pitch = crank.thickness + SIDE_PLAY, rod.thickness + SIDE_PLAY
    gear_z = -SIDE_PLAY - crank.thickness, -SIDE_PLAY
    shaft_z = gear_z[0] - _SHAFT_STUB, crank.thickness
    carrier_z = first + pitch, first + pitch + rod.thickness
    has_one_wrist_pin = apart - 2 * half.offset < 1e-9
    planes = {"left": first, "right": first + 2 * pitch if is_staggered(design, scheme) else first}
    spacer_size = min(pin_size + 2 * _SPACER_WALL, rod.ends[0], crank.ends[1])
    for side, plane in planes.items():
        shaft, pin, wrist = left_joints if side == "left" else (-joint.conj() for joint in left_joints)
        top = plane + rod.thickness
        yield _cylinder("gear", side, shaft, apart, gear_z, ("gear-left",), bore=shaft_size)
        yield _cylinder("shaft", side, shaft, shaft_size, shaft_z, (f"gear-{side}",))
        yield Member(
            "crank", side, (shaft, pin), crank.ends, 0, crank.thickness, crank.holes, (f"shaft-{side}",)
        )
        yield _cylinder("spacer", side, pin, spacer_size, (crank.thickness, plane), bore=pin_size)
        yield Member("rod", side, (pin, wrist), rod.ends, plane, top, rod.holes)
        on_the_pin = f"crank-{side}", f"spacer-{side}", f"rod-{side}"
        yield _cylinder("crank-pin", side, pin, pin_size, (0, top), on_the_pin)
        if not has_one_wrist_pin:
            wrist_z = min(plane, carrier_z[0]), max(top, carrier_z[1])
            yield _cylinder("wrist-pin", side, wrist, wrist_size, wrist_z, (f"rod-{side}", "carrier"))
    eyes, holes = (left_wrist, -left_wrist.conj()), [wrist_size, wrist_size]
    if has_one_wrist_pin:
        eyes, holes = (left_wrist, left_wrist), [wrist_size]
        wrist_z = first, planes["right"] + rod.thickness
        yield _cylinder(
            "wrist-pin", "", left_wrist, wrist_size, wrist_z, ("rod-left", "rod-right", "carrier")
        )
    yield Member("carrier", "", eyes, (rod.ends[1], rod.ends[1]), *carrier_z, tuple(holes))
    neck = 1j * (left_wrist.imag - (rod.ends[1] + wrist_size) / 2)
    bar = neck, neck - 1j * _BAR_LENGTH
    yield Member("needle-bar", "", bar, (wrist_size, wrist_size), *carrier_z, touches=("carrier",))
