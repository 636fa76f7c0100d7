"""Shapes the rocker as a flat part.

In its frame, the roll's axis is at 0, and the roller's line runs along +X while the rocker is at rest.
Lengths are in mm.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadgen.geometry import biarc
from cadgen.geometry.arcs import Arc, Array, Contour
from cadgen.geometry.shapes import Slab
from cadgen.kinds.feed_rocker.profile_evaluation import Candidate

FIT_ERROR = 0.001
"""The arcs of the working edge follow the true curve within this, in mm."""
LAND = 2.0
"""The tip is cut off square to the edge, and is this wide, in mm."""
_MIN_OVERRUN, _SPARE_OVERRUN = 3, 2
"""The straight end of the edge has this minimum length, and this spare length past the roller's last
position, in mm. They keep the roller off the tip.
"""
_MAX_FILLET = 3.0
"""This is the radius of the fillet at the boss, in mm, unless the roller is smaller."""
_MAX_ANCHOR = 0.4
"""The hole for the spring's pin takes at most this fraction of the arm's width, so that the arm stays
strong.
"""


@dataclass(frozen=True)
class RockerPart:
    """Gives the outline and the holes of the rocker with the chosen profile."""

    chosen: Candidate

    @property
    def _roller_radius(self) -> float:
        return self.chosen.design.rocker.roller / 2

    @property
    def _boss_radius(self) -> float:
        return self.chosen.design.rocker.boss / 2

    @property
    def overrun(self) -> float:
        """Returns how far the working edge goes straight on past the profile."""
        return max(_MIN_OVERRUN, math.ceil(self.chosen.run_on + _SPARE_OVERRUN))

    @property
    def fillet(self) -> float:
        """Returns the fillet's radius at the boss.

        It is no larger than the roller, so the roller never rides on it.
        """
        return min(_MAX_FILLET, self._roller_radius)

    @property
    def fillet_centre(self) -> complex:
        y = self.fillet - self._roller_radius
        return complex(math.sqrt((self._boss_radius + self.fillet) ** 2 - y**2), y)

    @property
    def path(self) -> Array:
        """Returns points of the path of the roller's centre on the rocker, over the needle's whole stroke."""
        profile = self.chosen.profile
        return np.append(
            self.chosen.design.feed.distance - profile.in_cloth, self.chosen.pitch_curve(profile.angles[::12])
        )

    @property
    def tip(self) -> tuple[complex, complex]:
        """Returns the two corners of the land at the tip."""
        end, tangent = map(complex, self.chosen.edge(self.chosen.end_angle))
        corner = end + self.overrun * tangent
        room = (corner.imag + self._roller_radius + self.chosen.design.rocker.width) / 2
        return corner, corner - 1j * tangent * min(LAND, room)

    @property
    def heel(self) -> complex:
        """Returns the corner of the arm's back that lies under the tip."""
        return complex(self.tip[1].real, -self._roller_radius - self.chosen.design.rocker.width)

    @property
    def _tangent_point(self) -> complex:
        """Returns the point where the arm's back meets the boss."""
        return cmath.rect(
            self._boss_radius, cmath.phase(self.heel) - math.acos(self._boss_radius / abs(self.heel))
        )

    @property
    def anchor(self) -> tuple[complex, float]:
        """Returns the centre and the diameter of the hole for the return spring's pin, in the middle of the
        arm.
        """
        x = round((self._boss_radius + self.chosen.design.feed.distance) / 2)
        back = float(
            np.interp(
                x, [self._tangent_point.real, self.heel.real], [self._tangent_point.imag, self.heel.imag]
            )
        )
        width = -self._roller_radius - back
        diameter = next(
            (size for size in (4, 3, 2, 1) if size <= _MAX_ANCHOR * width), round(_MAX_ANCHOR * width, 2)
        )
        return complex(x, round(back + width / 2, 1 if width > 2 else 2)), diameter

    @cached_property
    def slab(self) -> Slab:
        """Returns the part, with its working edge fitted by biarcs."""
        chosen, profile, spec = self.chosen, self.chosen.profile, self.chosen.design.rocker
        curve, _ = biarc.fit(
            lambda time: chosen.edge(profile.start + time * (chosen.end_angle - profile.start)), FIT_ERROR
        )
        centre, start = self.fillet_centre, complex(chosen.design.feed.distance, -self._roller_radius)
        on_boss, on_flat = (
            centre * self._boss_radius / abs(centre),
            complex(centre.real, -self._roller_radius),
        )
        corners = [curve[-1].end, *self.tip, self.heel, self._tangent_point]
        outline = [
            Arc(on_boss, on_flat, cmath.phase((on_flat - centre) / (on_boss - centre))),
            Arc(on_flat, start),
            # Where the line begins with a kink, the roller sits in a fillet of its own radius.
            Arc(start, curve[0].start, math.atan(profile(profile.start).slope)),
            *curve,
            *map(Arc, corners, corners[1:]),
            *Arc(
                self._tangent_point, on_boss, -(cmath.phase(self._tangent_point / on_boss) % math.tau)
            ).quarters(),
        ]
        holes = Contour.circle(spec.bore / 2), Contour.circle(self.anchor[1] / 2, self.anchor[0])
        return Slab(Contour.closed(outline), 0, spec.thickness, holes)
