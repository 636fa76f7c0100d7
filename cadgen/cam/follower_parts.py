"""Followers of plausible size, for the assembly, the report and the check of what they hit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadgen.cam.body import Body
from cadgen.cam.followers import FlatRocker, Swinging
from cadgen.cam.step import face_needed
from cadgen.cam.traces import along_the_face
from cadgen.cam.track import Track
from cadgen.geometry.arcs import Array, Contour
from cadgen.geometry.nearest import Region
from cadgen.geometry.shapes import link, rectangle

ARM = 6.0
"""An arm's thickness."""
_GAP = 0.5
_PAD = 6.0
"""A flat face's thickness."""


def face_width(track: Track) -> float:
    """A flat follower's: the design's, or 5 mm past the contact on each side."""
    return track.spec.follower.face_width or face_needed(track.steps[0].plan, track.trace) + 10


@dataclass(frozen=True)
class StandIn:
    """A roller on a pin, a knife edge or a flat face, which hangs from an arm. Heights are above the face."""

    track: Track
    body: Body
    above: float | None
    """The height of the arm. A plate between others has None: its arm lies within its own thickness."""

    @property
    def size(self) -> float:
        return self.track.spec.roller or _PAD

    @property
    def pin(self) -> float:
        """The radius of the roller's pin."""
        return self.size / 5

    @property
    def pivot_pin(self) -> float:
        """The radius of a rocker's own shaft."""
        return min(0.65 * self.size, self._length / 3) / 2

    @property
    def heights(self) -> tuple[float, float, float, float]:
        """The bottom and the top of what touches the cam, and those of the arm."""
        spec = self.track.spec
        if not self.track.is_plate:
            assert self.above is not None
            return -max(spec.depth - _GAP, spec.depth / 2), _GAP, self.above, self.above + ARM
        near, far = sorted(abs(z - self.body.level(spec.face)) for z in self.track.z_range)
        tenth = (far - near) / 10
        bottom = -far + (tenth if far < self.body.thickness - 1e-6 else 0)
        if self.above is None:
            return bottom, -near - 4.5 * tenth, -near - 4 * tenth, -near - tenth
        return bottom, _GAP - near, self.above, self.above + ARM

    @cached_property
    def _pad(self) -> complex:
        """A flat rocker's: from its pivot to the middle of its pad, with the face's normal along +X."""
        follower, trace = self.track.follower, self.track.trace
        assert isinstance(follower, FlatRocker)
        along = along_the_face(follower, self.track.sense, trace.travel, trace.velocity)
        return complex(_PAD / 2 - follower.offset, -follower.side * (along.min() + along.max()) / 2)

    @property
    def _length(self) -> float:
        return abs(self._pad) if isinstance(self.track.follower, FlatRocker) else self.track.spec.follower.arm

    def tip(self, travel: Array) -> Array:
        """Where the arm ends."""
        follower = self.track.follower
        if isinstance(follower, FlatRocker):
            return follower.pivot_point + self._pad * follower.direction(travel)
        return follower.position(travel)

    def toucher(self, travel: float) -> Contour:
        """The roller, the knife edge or the flat face."""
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
            stem = min(half / 2, 5)
            side = [-1j * half, 5 - 1j * half, 5 - 1j * stem, 45 - 1j * stem]
            outline = Contour.polygon(*side, *(point.conjugate() for point in reversed(side)))
        return outline.placed(complex(follower.direction(travel)), complex(self.tip(travel)))

    @property
    def reach(self) -> float:
        """How far a slider's arm runs outwards from its roller."""
        return max(self.body.radius - self.track.radii[0], 0) + 30

    @cached_property
    def _outline(self) -> Contour:
        """With the tip at 0, and the arm along +X."""
        half = 0.4 * self.size
        if isinstance(self.track.follower, Swinging):
            return link(complex(self._length), 2 * self.pivot_pin, 0j, half)
        # A knife's arm starts behind its edge.
        start = self.size / 2 if self.track.spec.knife_edge else -half
        return rectangle(complex(start, -half), complex(self.reach, half))

    def _frame(self, travel: Array) -> tuple[Array, Array]:
        """The tip, and the arm's direction from it."""
        follower, here = self.track.follower, self.tip(travel)
        if isinstance(follower, Swinging):
            return here, (follower.pivot_point - here) / self._length
        return here, follower.direction(travel)

    def arm(self, travel: float) -> Contour:
        here, along = self._frame(travel)
        return self._outline.placed(complex(along), complex(here))

    def distance(self, travel: Array, points: Array) -> Array:
        """From the arm at each travel to each point, in the machine's frame. Negative inside it."""
        here, along = self._frame(travel)
        local = np.asarray((points - here) / along)
        return Region(self._outline).outside_by(local.ravel()).reshape(local.shape)


def is_outermost(track: Track, tracks: Sequence[Track]) -> bool:
    """Whether no other plate lies between a track and its face."""
    way = 1 if track.spec.face == "front" else -1
    others = (other for other in tracks if other.is_plate and track.is_plate)
    return not any(way * (other.z_range[0] - track.z_range[0]) > 0 for other in others)


def stand_ins(body: Body, tracks: Sequence[Track]) -> list[StandIn]:
    """The arms of a face are stacked above its hub, the outermost lowest, so that the others pass over it."""
    found = [StandIn(track, body, None) for track in tracks if not is_outermost(track, tracks)]
    for face in ("front", "back"):
        own = (track for track in tracks if track.spec.face == face and is_outermost(track, tracks))
        found += [
            StandIn(track, body, body.hub_length(face) + 2 + k * (ARM + 1))
            for k, track in enumerate(sorted(own, key=lambda track: -track.radii[1]))
        ]
    return found
