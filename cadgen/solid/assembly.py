"""Describes the disk on its shaft with its followers, as plain values in the machine's frame.

The rollers are where the walls put them. The shaft and the arms are stand-ins of plausible size.
"""

import cmath
import math
from collections.abc import Iterator, Sequence

from cadgen.cam.body import Body
from cadgen.cam.contact import rest
from cadgen.cam.follower_parts import SLIDER_LENGTH, StandIn, face_width, stand_ins
from cadgen.cam.followers import Swinging
from cadgen.cam.model import Disk
from cadgen.geometry.arcs import Contour
from cadgen.geometry.shapes import Slab, rectangle, slotted_circle
from cadgen.solid.spec import AssemblyPart

_DARK, _BRASS, _RED, _BLUE = (0.35, 0.37, 0.4), (0.85, 0.65, 0.2), (0.8, 0.25, 0.15), (0.15, 0.4, 0.7)
_SHAFT_OVERRUN = 20.0
"""The shaft stands this far out of each end of the bore, in mm."""
_MIN_SEAT_WALL = 0.2
"""A key seat's side walls are at least this high, in mm, so that a wide, shallow key still has a slot."""
_FRAME, _FRAME_CLEARANCE, _FRAME_INSET = 4.0, 2.0, 1.0
"""In mm, a conjugate slider's frame is this wide, this far from the cams, and this far in from the ends of
its arms.
"""


def assembly_parts(disk: Disk, turn: float) -> list[AssemblyPart]:
    """Returns all the parts after `turn` degrees, in the disk's own direction of rotation."""
    body, spin = disk.body, -disk.tracks[0].sense * turn
    parts = [AssemblyPart("disk", body, turn=spin), *_shaft(body, spin)]
    followers = {follower.track.name: follower for follower in stand_ins(body, disk.tracks)}
    seconds = {track.spec.conjugate: followers[track.name] for track in disk.tracks if track.spec.conjugate}
    for name, follower in followers.items():
        travel = float(rest(follower.track, follower.track.walls[0], 1, math.radians(turn))[0])
        parts += _roller(follower, travel)
        if not follower.track.spec.conjugate:
            parts.append(_carrier(follower, travel, seconds.get(name), math.radians(turn)))
    return parts


def _shaft(body: Body, spin: float) -> Iterator[AssemblyPart]:
    """Yields the shaft, and its key if it has one. `spin` is in degrees, counter-clockwise."""
    (low, high), radius = body.z_range, body.bore / 2
    ends = low - _SHAFT_OVERRUN, high + _SHAFT_OVERRUN
    if (keyway := body.keyway) is None:
        yield AssemblyPart("shaft", [Slab(Contour.circle(radius), *ends)], _DARK, spin)
        return
    key, direction = keyway.key, cmath.rect(1, keyway.angle)
    seat = min(radius - key.shaft_depth, math.sqrt(radius**2 - key.width**2 / 4) - _MIN_SEAT_WALL)
    seated = slotted_circle(radius, key.width, seat).placed(direction)
    yield AssemblyPart("shaft", [Slab(seated, *ends)], _DARK, spin)
    outline = rectangle(
        complex(seat, -key.width / 2), complex(min(seat + key.height, keyway.floor), key.width / 2)
    )
    yield AssemblyPart("key", [Slab(outline.placed(direction), low, high)], _BRASS, spin)


def _slab(stand_in: StandIn, outline: Contour, first: float, last: float, *holes: Contour) -> Slab:
    """Returns an outline extruded between two heights above the track's face."""
    low, high = sorted(stand_in.body.level(stand_in.track.spec.face, -height) for height in (first, last))
    return Slab(outline, low, high, holes)


def _roller(stand_in: StandIn, travel: float) -> Iterator[AssemblyPart]:
    if stand_in.track.spec.roller:
        pin, heights = Contour.circle(stand_in.pin, complex(stand_in.tip(travel))), stand_in.heights
        roller = _slab(
            stand_in, stand_in.contact_outline(travel), heights.contact_bottom, heights.contact_top, pin
        )
        yield AssemblyPart(f"roller-{stand_in.track.name}", [roller], _RED)


def _arm(stand_in: StandIn, travel: float, *holes: Contour) -> list[Slab]:
    """Returns the arm, and then the pin, the knife or the pad that hangs from it."""
    spec, (bottom, top, under, over) = stand_in.track.spec, stand_in.heights
    if spec.follower.kind == "flat":
        return [_slab(stand_in, stand_in.contact_outline(travel), bottom, min(top, 0))]
    hanging = (
        Contour.circle(stand_in.pin, complex(stand_in.tip(travel)))
        if spec.roller
        else stand_in.contact_outline(travel)
    )
    return [
        _slab(stand_in, stand_in.arm(travel), under, over, *holes),
        _slab(stand_in, hanging, bottom, under),
    ]


def _tie(first: StandIn, second: StandIn, arms: Sequence[Slab], travels: Sequence[float]) -> list[Slab]:
    """Returns what joins a conjugate pair's arms: a rocker's shaft, or a slider's frame round the cams."""
    follower, low, high = first.track.follower, min(arm.high for arm in arms), max(arm.low for arm in arms)
    if isinstance(follower, Swinging):
        return [Slab(Contour.circle(min(first.pivot_pin, second.pivot_pin), follower.pivot_point), low, high)]
    along, here = complex(follower.direction(0.0)), complex(first.tip(travels[0]))
    near, far = (
        (SLIDER_LENGTH if follower.flat else half.slider_arm_length) - _FRAME_INSET
        for half in (first, second)
    )
    far += sum(travels)
    side = (
        max(first.body.radius, face_width(first.track) / 2)
        + abs(follower.offset)
        + first.size
        + _FRAME_CLEARANCE
    )
    corners = [
        near - _FRAME,
        near,
        complex(near, -side - _FRAME),
        complex(-far, -side - _FRAME),
        -far,
        _FRAME - far,
    ]
    frame = Contour.polygon(
        *reversed([*map(complex, corners), complex(_FRAME - far, -side), complex(near - _FRAME, -side)])
    )
    return [Slab(frame.placed(along, here), low, high)]


def _carrier(stand_in: StandIn, travel: float, second: StandIn | None, turn: float) -> AssemblyPart:
    """Returns the slider or the rocker. `second` is the other half of a conjugate pair."""
    track, follower = stand_in.track, stand_in.track.follower
    swings = isinstance(follower, Swinging)
    kind = "rocker" if swings else "slider"
    name = f"{'follower' if follower.flat else kind}-{track.name}"
    if second is None:
        holes = (
            [Contour.circle(stand_in.pivot_pin, follower.pivot_point)]
            if isinstance(follower, Swinging)
            else []
        )
        return AssemblyPart(name, _arm(stand_in, travel, *holes), _BLUE)
    other = float(rest(second.track, second.track.walls[0], 1, turn)[0])
    one, two = _arm(stand_in, travel), _arm(second, other)
    return AssemblyPart(name, [*one, *two, *_tie(stand_in, second, (one[0], two[0]), (travel, other))], _BLUE)
