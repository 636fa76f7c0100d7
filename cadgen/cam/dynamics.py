"""Forces and stresses at a steady speed, for a rigid follower and no friction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from cadgen.cam.followers import FlatRocker
from cadgen.cam.schema.design import CamDesign, DynamicsSpec, Elastic
from cadgen.cam.traces import Trace, along_the_face
from cadgen.cam.track import Track
from cadgen.core.units import unit_name, unit_size
from cadgen.design.schema import hardness
from cadgen.geometry.arcs import Array
from cadgen.standards import materials


def peak(values: Array) -> float:
    return float(np.abs(values).max())


def rate_units(order: int, rpm: float | None) -> tuple[float, str]:
    """The factor that takes a derivative by the turn into SI units if the speed is known, and its unit."""
    power = ("", "²", "³")[order - 1]
    return (
        ((rpm * math.pi / 30) ** order / 1000, f"m/s{power}")
        if rpm
        else (1 / unit_size(), f"{unit_name()}/rad{power}")
    )


def acceleration_jumps(trace: Trace) -> bool:
    """Whether the jerk is unbounded anywhere, with the trace's end joined to its start."""
    same_turn = np.append(np.abs(np.diff(trace.turn)) < 1e-10, True)
    jumps = np.abs(trace.acceleration - np.roll(trace.acceleration, -1))[same_turn]
    return bool(jumps.max() > 1e-6 * max(peak(trace.acceleration), 1))


def _material(given: str | Elastic) -> materials.Material:
    if isinstance(given, str):
        return materials.MATERIALS[given]
    return materials.nearest(given.modulus)._replace(modulus=given.modulus, poisson=given.poisson)


def treatment(design: CamDesign) -> tuple[str, str]:
    """Gives the drawing's words for the hardness and for the material."""
    return hardness(design.disk, design.drawing) or "", design.disk.material or ""


def material_pair(design: CamDesign, spec: DynamicsSpec) -> tuple[materials.Material, materials.Material]:
    """The cam's material, as hard as the drawing asks, and the roller's."""
    cam = (
        _material(spec.cam_material)
        if spec.cam_material
        else materials.recognise(design.disk.material or "steel")
    )
    assert cam is not None
    if cam.is_steel:
        cam = cam._replace(stress_limit=materials.steel_stress_limit(*treatment(design)))
    return cam, _material(spec.roller_material)


def metal_width(track: Track) -> float:
    """The longest that the line of contact can be."""
    return track.z_range[1] - track.z_range[0] if track.is_plate else track.spec.depth


@dataclass(frozen=True)
class Dynamics:
    """One track at the design's speed. Arrays go with `trace`. Units are m, s, N and MPa."""

    track: Track
    trace: Trace
    rpm: float
    hertz_factor: float
    """E*, in MPa, divided by π and by the width of the contact."""
    stress_limit: float
    paired: bool = field(default=False, kw_only=True)
    """Whether it is one of a conjugate pair, in which each plate takes the push that the other cannot."""
    lead: "Dynamics | None" = field(default=None, kw_only=True)

    @classmethod
    def of(cls, design: CamDesign, spec: DynamicsSpec, track: Track) -> "Dynamics":
        pair, metal = material_pair(design, spec), metal_width(track)
        compliance = sum((1 - each.poisson**2) / each.modulus for each in pair)
        stiffness = 1 / compliance / (math.pi * min(spec.contact_width or metal, metal))
        limit = design.limits.contact_stress or min(each.stress_limit for each in pair)
        return cls(track, track.trace, spec.speed, stiffness, limit)

    def rate(self, order: int) -> Array:
        """Velocity, acceleration or jerk."""
        per_radian = (self.trace.velocity, self.trace.acceleration, self.trace.jerk)[order - 1]
        return per_radian * rate_units(order, self.rpm)[0]

    @cached_property
    def _holding(self) -> Array:
        """The spring and the steady force, pressing the follower towards the axis."""
        spec = self.track.spec
        return (
            spec.spring.preload
            + spec.spring.rate * (self.trace.travel - self.track.trace.travel.min())
            + spec.force
        )

    @cached_property
    def push(self) -> Array:
        """What the cam must exert along the follower's path. A negative push takes a groove's outer wall."""
        if self.lead:
            return -self.lead.push
        return self._holding + (self.track.spec.mass or 0) * self.rate(2)

    @property
    def _own_push(self) -> Array:
        return np.maximum(self.push, 0) if self.paired else self.push

    @property
    def contact_force(self) -> Array:
        follower, trace = self.track.follower, self.trace
        if isinstance(follower, FlatRocker):
            lever = along_the_face(follower, self.track.sense, trace.travel, trace.velocity)
            return self._own_push * follower.arm / lever
        return self._own_push / np.cos(trace.pressure_angle)

    @property
    def torque(self) -> Array:
        return self._own_push * self.trace.velocity / 1000

    @property
    def has_corner(self) -> bool:
        bend = self.trace.curvature if self.track.is_plate else np.abs(self.trace.curvature)
        return bool(bend.max() * self.track.half_width > 1 - 1e-7)

    def stress_on(self, side: Array) -> Array:
        """Hertz's line contact on the inner wall where `side` is 1, and on the outer where it is -1."""
        bend, spec = side * self.trace.curvature, self.track.spec
        relative = bend / np.maximum(1 - bend * self.track.half_width, 1e-12) + (
            2 / spec.roller if spec.roller else 0
        )
        force = np.maximum(self.contact_force, 0) if self.track.is_plate else np.abs(self.contact_force)
        return np.sqrt(force * self.hertz_factor * np.maximum(relative, 0))

    @property
    def stress(self) -> Array | None:
        """None for a knife edge, or a wall with a sharp corner, on which the stress is not finite."""
        return (
            None
            if self.has_corner or self.track.spec.knife_edge
            else self.stress_on(1 if self.track.is_plate else np.where(self.push < 0, -1, 1))
        )

    @property
    def separation_speed(self) -> float | None:
        """The rpm from which the roller leaves the cam, or a groove's inner wall; None if it never does."""
        slowing = self.trace.acceleration < -1e-9
        if self.paired:
            return None
        if self._holding.min() < 0 or any(corner.convex for corner in self.track.corners):
            return 0.0
        if not slowing.any() or not self.track.spec.mass:
            return None
        squares = 1000 * self._holding[slowing] / (self.track.spec.mass * -self.trace.acceleration[slowing])
        return math.sqrt(squares.min()) * 30 / math.pi

    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "speed": self.rpm,
            "velocity": peak(self.rate(1)),
            "acceleration": peak(self.rate(2)),
        }
        data["jerk"] = None if acceleration_jumps(self.trace) else peak(self.rate(3))
        if self.track.spec.mass:
            data |= {"contact_force": peak(self.contact_force), "torque": peak(self.torque)}
            data["contact_stress"] = None if self.stress is None else peak(self.stress)
            data["stress_limit"] = float(self.stress_limit)
            data["separation_speed"] = self.separation_speed
        if self.track.corners:
            # A jump in velocity is a blow, in which a rigid follower has no finite load.
            unbounded = ("acceleration", "jerk", "contact_force", "torque", "contact_stress")
            data |= {key: None for key in unbounded if key in data}
        return data


def loads_of(design: CamDesign, spec: DynamicsSpec, tracks: Sequence[Track]) -> list[Dynamics]:
    loads = {track.name: Dynamics.of(design, spec, track) for track in tracks}
    for track in tracks:
        if first := track.spec.conjugate:
            loads[first] = replace(loads[first], paired=True)
            loads[track.name] = replace(loads[track.name], paired=True, lead=loads[first])
    return list(loads.values())
