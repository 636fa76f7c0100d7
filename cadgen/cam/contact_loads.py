"""Adds to a follower's loads what depends on a disk's geometry: the contact force and the Hertz stress."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cadgen.cam.curve_samples import Trace, along_the_face
from cadgen.cam.followers import FlatRocker
from cadgen.cam.schema.design import CamDesign
from cadgen.cam.track import Track
from cadgen.design.schema import hardness
from cadgen.geometry.arcs import Array
from cadgen.motion.contact_stress import DynamicsSpec, MaterialPair, hertz_stress
from cadgen.motion.loads import FollowerLoads

_SHARP = 1e-7
"""A wall whose radius of curvature is under this part of the pitch curve's has none, but for rounding."""


def treatment(design: CamDesign) -> tuple[str, str]:
    """Returns the drawing's words for the hardness and for the material."""
    return hardness(design.disk, design.drawing) or "", design.disk.material or ""


def material_pair(design: CamDesign, spec: DynamicsSpec) -> MaterialPair:
    """Returns the cam's material, as hard as the drawing asks, and the roller's."""
    return MaterialPair.of(spec, *treatment(design))


def metal_width(track: Track) -> float:
    """Returns the maximum length of the line of contact, in mm."""
    return track.z_range[1] - track.z_range[0] if track.is_plate else track.spec.depth


def contact_width(track: Track, spec: DynamicsSpec) -> float:
    """Returns the length of the line of contact for which the stress is worked out, in mm."""
    return min(spec.contact_width or metal_width(track), metal_width(track))


@dataclass(frozen=True)
class Dynamics(FollowerLoads):
    """Holds the loads of one track of a disk. `hertz_factor` is that of `MaterialPair`."""

    track: Track
    trace: Trace
    hertz_factor: float

    @classmethod
    def of(cls, design: CamDesign, spec: DynamicsSpec, track: Track) -> "Dynamics":
        """Returns a track's loads at the design's speed."""
        pair = material_pair(design, spec)
        limit = design.limits.contact_stress or pair.stress_limit
        return cls(track, track.trace, spec.speed, limit, pair.hertz_factor(contact_width(track, spec)))

    @property
    def contact_force(self) -> Array:
        follower, trace = self.track.follower, self.trace
        if isinstance(follower, FlatRocker):
            lever = along_the_face(follower, self.track.sense, trace.travel, trace.velocity)
            return self.own_push * follower.arm / lever
        return self.own_push / np.cos(trace.pressure_angle)

    @property
    def has_corner(self) -> bool:
        """Tells whether a wall has a sharp convex corner."""
        curvature = self.trace.convex_curvature(self.track.is_plate)
        return bool(curvature.max() * self.track.half_width > 1 - _SHARP)

    def stress_on(self, side: Array) -> Array:
        """Returns the Hertz stress on the inner wall where `side` is 1, and on the outer where it is -1."""
        curvature, roller = side * self.trace.curvature, self.track.spec.roller
        of_wall = curvature / np.maximum(1 - curvature * self.track.half_width, 1e-12)
        of_roller = 2 / roller if roller else 0
        force = np.maximum(self.contact_force, 0) if self.track.is_plate else np.abs(self.contact_force)
        return hertz_stress(force, self.hertz_factor, of_wall + of_roller)

    @property
    def stress(self) -> Array | None:
        """Returns the Hertz stress, or None for a knife edge or a sharp corner, where it is not finite."""
        if self.has_corner or self.track.spec.knife_edge:
            return None
        return self.stress_on(1 if self.track.is_plate else np.where(self.push < 0, -1, 1))


def loads_of(design: CamDesign, spec: DynamicsSpec, tracks: Sequence[Track]) -> list[Dynamics]:
    """Returns the loads of each track. The two tracks of a conjugate pair share one push."""
    loads = {track.name: Dynamics.of(design, spec, track) for track in tracks}
    for track in tracks:
        if first := track.spec.conjugate:
            loads[first] = replace(loads[first], paired=True)
            loads[track.name] = replace(loads[track.name], paired=True, lead=loads[first])
    return list(loads.values())
