"""Makes followers of plausible size, for the assembly, the report and the check of what they hit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cadgen.cam.body import Body
from cadgen.cam.curve_samples import along_the_face
from cadgen.cam.followers import FlatRocker, Swinging
from cadgen.cam.move_curve import face_needed
from cadgen.cam.stack import SAME_LEVEL
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.nearest import Region
from cadgen.geometry.shapes import link, rectangle

ARM = 6.0
"""An arm is this thick, in mm. Like all sizes here, it is only plausible: the user designs the real one."""
_GAP = 0.5
"""A roller stays this far above a groove's floor, and stands this far above the face, in mm."""
_PAD = 6.0
"""A flat rocker's pad is this thick, in mm. A follower without a roller takes its other sizes from this."""
_FACE_MARGIN = 5.0
"""By default a flat face runs this far past the contact on each side, in mm."""
_SLIDER_FACE, _STEM_HALF_WIDTH, SLIDER_LENGTH = 5.0, 5.0, 45.0
"""A flat slider's face is this thick, its stem at most twice this wide, and the whole this long, in mm."""
_ARM_OVERRUN = 30.0
"""A slider's arm runs at least this far past the rim, in mm."""
_LOWEST_ARM, _BETWEEN_ARMS = 2.0, 1.0
"""The lowest arm is this far above the face or its hub, and each other this far above the last, in mm."""


class FollowerHeights(NamedTuple):
    """Holds the heights of a follower's parts above the track's face, in mm."""

    contact_bottom: float
    contact_top: float
    arm_bottom: float
    arm_top: float


def face_width(track: Track) -> float:
    """Returns the width of a flat follower's face: the design's, or else the contact's with a margin."""
    return track.spec.follower.face_width or face_needed(track.steps[0].plan, track.trace) + 2 * _FACE_MARGIN


@dataclass(frozen=True)
class StandIn:
    """Describes a roller on a pin, a knife edge or a flat face, which hangs from an arm.

    Points are in the machine's frame, in mm. `travel` is how far the follower has moved.
    """

    track: Track
    body: Body
    above: float | None
    """This is the arm's height above the face. A plate between others has None: its arm lies beside it."""

    @property
    def size(self) -> float:
        """Returns the size that all others follow from, which is the roller's diameter if there is one."""
        return self.track.spec.roller or _PAD

    @property
    def pin(self) -> float:
        """Returns the radius of the roller's pin."""
        return self.size / 5

    @property
    def pivot_pin(self) -> float:
        """Returns the radius of a rocker's own shaft."""
        return min(0.65 * self.size, self._length / 3) / 2

    @property
    def heights(self) -> FollowerHeights:
        """Returns the bottom and the top of what touches the cam, and those of the arm."""
        spec = self.track.spec
        if not self.track.is_plate:
            assert self.above is not None
            return FollowerHeights(
                -max(spec.depth - _GAP, spec.depth / 2), _GAP, self.above, self.above + ARM
            )
        near, far = sorted(abs(z - self.body.level(spec.face)) for z in self.track.z_range)
        tenth = (far - near) / 10
        bottom = -far + (tenth if far < self.body.thickness - SAME_LEVEL else 0)
        if self.above is None:
            # The roller and its arm share the plate's thickness, with a twentieth of it between them.
            return FollowerHeights(bottom, -near - 4.5 * tenth, -near - 4 * tenth, -near - tenth)
        return FollowerHeights(bottom, _GAP - near, self.above, self.above + ARM)

    @cached_property
    def _pad(self) -> complex:
        """Returns the vector from a flat rocker's pivot to the middle of its pad, with the pad's normal on
        +X.
        """
        follower, trace = self.track.follower, self.track.trace
        assert isinstance(follower, FlatRocker)
        along = along_the_face(follower, self.track.sense, trace.travel, trace.velocity)
        return complex(_PAD / 2 - follower.offset, -follower.side * (along.min() + along.max()) / 2)

    @property
    def _length(self) -> float:
        """Returns the distance from a rocker's pivot to its tip."""
        return abs(self._pad) if isinstance(self.track.follower, FlatRocker) else self.track.spec.follower.arm

    def tip(self, travel: Array) -> Array:
        """Returns where the arm ends."""
        follower = self.track.follower
        if isinstance(follower, FlatRocker):
            return follower.pivot_point + self._pad * follower.direction(travel)
        return follower.position(travel)

    def contact_outline(self, travel: float) -> Contour:
        """Returns the outline of the roller, the knife edge or the flat face."""
        follower = self.track.follower
        if self.track.spec.knife_edge:
            outline = Contour.polygon(0j, self.size * (1 - 0.2j), self.size * (1 + 0.2j))
        elif not follower.flat:
            return Contour.circle(self.size / 2, complex(self.tip(travel)))
        elif isinstance(follower, FlatRocker):
            corner = complex(_PAD, face_width(self.track)) / 2
            outline = rectangle(-corner, corner)
        else:
            half = face_width(self.track) / 2
            stem = min(half / 2, _STEM_HALF_WIDTH)
            side = [-1j * half, _SLIDER_FACE - 1j * half, _SLIDER_FACE - 1j * stem, SLIDER_LENGTH - 1j * stem]
            outline = Contour.polygon(*side, *(point.conjugate() for point in reversed(side)))
        return outline.placed(complex(follower.direction(travel)), complex(self.tip(travel)))

    @property
    def slider_arm_length(self) -> float:
        """Returns how far a slider's arm runs outwards from its roller."""
        return max(self.body.radius - self.track.radii[0], 0) + _ARM_OVERRUN

    @cached_property
    def _outline(self) -> Contour:
        """Returns the arm's outline, with the tip at 0 and the arm along +X."""
        half = 0.4 * self.size
        if isinstance(self.track.follower, Swinging):
            return link(complex(self._length), 2 * self.pivot_pin, 0j, half)
        # A knife's arm starts behind its edge.
        start = self.size / 2 if self.track.spec.knife_edge else -half
        return rectangle(complex(start, -half), complex(self.slider_arm_length, half))

    def _frame(self, travel: Array) -> tuple[Array, Array]:
        """Returns the tip, and the arm's direction from it."""
        follower, here = self.track.follower, self.tip(travel)
        if isinstance(follower, Swinging):
            return here, (follower.pivot_point - here) / self._length
        return here, follower.direction(travel)

    def arm(self, travel: float) -> Contour:
        """Returns the arm's outline."""
        here, along = self._frame(travel)
        return self._outline.placed(complex(along), complex(here))

    def distance(self, travel: Array, points: Array) -> Array:
        """Returns the distance from the arm at each travel to each point, which is negative inside it."""
        here, along = self._frame(travel)
        local = np.asarray((points - here) / along)
        return Region(self._outline).outside_by(local.ravel()).reshape(local.shape)


def is_outermost(track: Track, tracks: Sequence[Track]) -> bool:
    """Tells whether no other plate lies between a track and its face."""
    up = 1 if track.spec.face == "front" else -1
    others = (other for other in tracks if other.is_plate and track.is_plate)
    return not any(up * (other.z_range[0] - track.z_range[0]) > 0 for other in others)


def stand_ins(body: Body, tracks: Sequence[Track]) -> list[StandIn]:
    """Returns a follower for each track.

    The arms of a face are stacked above its hub. The outermost is the lowest, so that the others pass over
    it.
    """
    followers = [StandIn(track, body, None) for track in tracks if not is_outermost(track, tracks)]
    for face in ("front", "back"):
        own = (track for track in tracks if track.spec.face == face and is_outermost(track, tracks))
        followers += [
            StandIn(track, body, body.hub_length(face) + _LOWEST_ARM + k * (ARM + _BETWEEN_ARMS))
            for k, track in enumerate(sorted(own, key=lambda track: -track.radii[1]))
        ]
    return followers
