"""Which plates of a stack a three-axis mill can reach from a face."""

from cadgen.cam.body import Body
from cadgen.cam.overhang import FLUSH, either_side, first_overhanging, overhang
from cadgen.cam.track import Track
from cadgen.geometry.shapes import Slab

BREAK_THROUGH = 0.2
"""How far past a plate cam the cutter goes, where it may."""


def hidden_by(body: Body, track: Track) -> Slab | None:
    """A layer that overhangs a plate, seen from its face."""
    return first_overhanging(either_side(body, track)[0], track) if track.is_plate else None


def plate_depth(body: Body, track: Track) -> float:
    """From its face to the plate's far side, and a little further unless that would cut the next plate."""
    depth, room = max(abs(z - body.level(track.spec.face)) for z in track.z_range), 0.0
    for layer in either_side(body, track)[1]:
        if overhang(layer, track) > FLUSH:
            return depth + min(BREAK_THROUGH, room / 2)
        room += layer.high - layer.low
    return depth + BREAK_THROUGH
