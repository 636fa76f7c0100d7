"""Defines the keyway: a slot along the bore for a parallel key."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cadgen.cam.checks.thin_wall import (
    Wall,
    WallSide,
    change,
    track_moved,
    track_side,
)
from cadgen.cam.codes import FEATURE_MEETS_GROOVE
from cadgen.cam.features.annotations import (
    WITH_LIMITS,
    AngleDimension,
    DimensionRequest,
    LinearDimension,
)
from cadgen.cam.features.cuts import OVERSHOOT, BoreSlot
from cadgen.cam.features.feature import Feature, TimingReference
from cadgen.cam.features.operations import ManualStep
from cadgen.cam.toleranced_sizes import Characteristic, angle_size, fitted_size
from cadgen.core.notation import format_length, format_number
from cadgen.geometry.nearest import min_signed_distance
from cadgen.reading.field_types import Angle, Fit, KeyProblem, SchemaModel, Size
from cadgen.standards import hardware

if TYPE_CHECKING:
    from cadgen.cam.body import Body
    from cadgen.cam.schema.design import CamDrawingSpec
    from cadgen.cam.track import Track


_CUSTOM_KEY_HEIGHT, _CUSTOM_SHAFT_DEPTH = 2.0, 1.1
"""A key of no standard size gets this height and this depth in the shaft, in depths of its keyway."""
_KEY_FILL = 0.9
"""A key fills at most this part of the keyway's depth, so that it has clearance on top."""
_MAX_WIDTH, _MAX_SHAFT_DEPTH = 0.7, 0.45
"""A key that is wider or sits deeper than these parts of the bore leaves almost no shaft round it."""
_SMALL_KEY, _SMALL_KEY_TOLERANCE, _LARGE_KEY_TOLERANCE = 6.0, 0.1, 0.2
"""The depth may be 0.1 mm over for keys up to 6 mm wide, and 0.2 mm over for wider ones."""
_NEARER_THAN_BORE = 0.01
"""The keyway has its own wall to a track only if it is this much nearer than the bore is, in mm."""


class KeywaySpec(SchemaModel):
    angle: Angle = 0.0
    """The direction of the keyway, counter-clockwise from +X, seen from the front."""
    width: Size | None = None
    """The width of the keyway. By default it is that of DIN 6885-1 for the bore.

    The standard covers bores of 6 to 130 mm. For any other bore, give a standard width, or give both `width`
    and `depth`. The width may be at most 70 % of the bore.
    """
    depth: Size | None = None
    """How far the keyway goes beyond the bore. By default it is t2 of DIN 6885-1.

    It is required with a `width` that the standard does not have.
    """
    fit: Fit = "JS9"
    """The ISO 286 tolerance class of the keyway's width."""

    def _key(self, bore: float) -> hardware.Key:
        """Returns the standard key, with the user's sizes put in."""
        width, depth = self.width, self.depth
        key = hardware.key_for_bore(bore) if width is None else hardware.key_of_width(width)
        if key is None and width and depth:
            return hardware.Key(bore, width, _CUSTOM_KEY_HEIGHT * depth, _CUSTOM_SHAFT_DEPTH * depth, depth)
        if key is None:
            if width:
                raise KeyProblem("keyway", f"DIN 6885 has no key {format_length(width)} wide; give depth too")
            raise KeyProblem("keyway", "DIN 6885 has no key for this bore; give both width and depth")
        if depth is None:
            return key
        return key._replace(hub_depth=depth, height=min(key.height, key.shaft_depth + _KEY_FILL * depth))

    def place(self, bore: float) -> Keyway:
        """Returns the keyway for a bore of this diameter, or raises `KeyProblem` if there is none."""
        key = self._key(bore)
        if key.width > _MAX_WIDTH * bore or key.shaft_depth > _MAX_SHAFT_DEPTH * bore:
            raise KeyProblem(
                "keyway",
                "is too large for the bore; choose a smaller width and depth. The width may be "
                f"at most {format_length(_MAX_WIDTH * bore)}",
            )
        return Keyway(self, key, bore / 2 + key.hub_depth)


@dataclass(frozen=True)
class Keyway(Feature):
    """Describes the keyway. It times the disk, ahead of any pin."""

    spec: KeywaySpec
    key: hardware.Key
    floor: float
    """This is the distance from the axis to the keyway's floor."""

    @property
    def angle(self) -> float:
        return math.radians(self.spec.angle)

    @property
    def side(self) -> WallSide:
        return WallSide("the keyway", ("disk", "keyway"))

    def cuts(self, body: Body) -> Iterator[BoreSlot]:
        bottom, top = body.z_range
        yield BoreSlot(self.key.width, self.floor, self.angle, bottom - OVERSHOOT, top + OVERSHOOT)

    def walls_to_track(self, body: Body, track: Track) -> Iterator[Wall]:
        inner_radius = track.wall_radii[0]
        if inner_radius > body.bore / 2:
            gap = min_signed_distance(body.opening, track.region, -1)[0] - track.half_width
            if gap < inner_radius - body.bore / 2 - _NEARER_THAN_BORE:
                remedies = [change("bore", body.bore, -2), track_moved(track)]
                yield Wall(FEATURE_MEETS_GROOVE, self.side, track_side(track), gap, remedies)

    @property
    def timing(self) -> TimingReference:
        return TimingReference("keyway", 0, self.angle)

    def characteristics(self, body: Body, drawing: CamDrawingSpec) -> Iterator[Characteristic]:
        yield fitted_size("keyway width", self.key.width, self.spec.fit)
        tolerance = _SMALL_KEY_TOLERANCE if self.key.width <= _SMALL_KEY else _LARGE_KEY_TOLERANCE
        yield Characteristic("keyway depth", body.bore + self.key.hub_depth, 0, tolerance)
        yield angle_size("keyway", self.spec.angle, drawing, is_timing=body.timing_feature is self)

    def dimensions(self, body: Body) -> Iterator[DimensionRequest]:
        direction, width = cmath.rect(1, self.angle), self.key.width
        corner = complex(self.floor, width / 2)
        yield AngleDimension("angle of keyway", self.angle, WITH_LIMITS)
        yield LinearDimension(
            "mounting",
            "keyway width",
            width,
            direction * corner,
            direction * corner.conjugate(),
            direction,
            WITH_LIMITS,
            gap=5,
            clears_the_view=True,
            is_timing_datum=body.timing_feature is self,
        )
        # The depth stands on the side away from the keyway's angle. At exactly 0° that is below.
        side = 1 if math.sin(self.angle - 1e-6) > 0 else -1
        yield LinearDimension(
            "mounting",
            "keyway depth",
            body.bore + self.key.hub_depth,
            -direction * body.bore / 2,
            direction * complex(self.floor, side * width / 2),
            1j * side * direction,
            WITH_LIMITS,
            gap=6,
            clears_the_view=True,
        )

    def manual_steps(self, body: Body, face_up: str) -> Iterator[ManualStep]:
        angle = math.remainder(self.spec.angle if face_up == "front" else -self.spec.angle, 360)
        yield ManualStep(
            f"Keyway, {format_length(self.key.width)} {self.spec.fit}: broach it, slot it or cut it by wire "
            f"EDM. It lies {format_number(angle)}° counter-clockwise from the scribed line, seen from the "
            f"{face_up}. Mark its position before you unclamp the part."
        )
