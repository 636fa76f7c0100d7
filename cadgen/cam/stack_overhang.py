"""Finds the layers of a stack that stand out past one of its plates."""

from collections.abc import Iterable, Sequence

from cadgen.cam.body import Body
from cadgen.cam.track import Track
from cadgen.geometry.nearest import Region, min_signed_distance
from cadgen.geometry.shapes import Slab

FLUSH = 0.002
"""A layer that stands out by less than this, in mm, is no obstacle: it is twice the error of measuring it."""


def overhang(layer: Slab, track: Track) -> float:
    """Returns the maximum distance by which a layer stands out past a plate cam's profile, in mm."""
    return -min_signed_distance(layer.outline, Region(track.walls[0]), -1)[0]


def either_side(body: Body, track: Track) -> tuple[Sequence[Slab], Sequence[Slab]]:
    """Returns the layers between a plate and its face, and those beyond it, each from the plate outwards."""
    behind = [layer for layer in reversed(body.layers) if layer.high <= track.z_range[0]]
    ahead = [layer for layer in body.layers if layer.low >= track.z_range[1]]
    return (ahead, behind) if track.spec.face == "front" else (behind, ahead)


def first_overhanging(layers: Iterable[Slab], track: Track) -> Slab | None:
    """Returns the first of `layers` that stands out past a plate cam."""
    return next((layer for layer in layers if overhang(layer, track) > FLUSH), None)
