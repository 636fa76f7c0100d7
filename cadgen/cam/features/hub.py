"""Defines the hub: a boss round the bore, which is part of the turned profile."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cadgen.cam.checks.thin_wall import (
    BORE,
    FEATURE_TOO_LARGE,
    MIN_METAL,
    SIZE_MARGIN,
    Thicken,
    Wall,
    WallSide,
    change,
    size_error,
    track_moved,
    track_side,
)
from cadgen.cam.codes import FEATURE_MEETS_GROOVE, FEATURES_MEET
from cadgen.cam.features.annotations import (
    AS_DIAMETER,
    DimensionRequest,
    LinearDimension,
)
from cadgen.cam.features.feature import Feature
from cadgen.cam.stack import SAME_LEVEL, axial_gap
from cadgen.core.findings import DraftFinding, KeyPath
from cadgen.core.notation import round_down
from cadgen.geometry.turned_profile import ProfilePoint
from cadgen.reading.field_types import Face, SchemaModel, Size

if TYPE_CHECKING:
    from cadgen.cam.body import Body
    from cadgen.cam.track import Track


class HubSpec(SchemaModel):
    diameter: Size
    """The outer diameter of the hub."""
    length: Size
    """How far the hub stands out from the disk's face."""
    face: Face = "back"
    """The face that the hub stands on."""

    def place(self) -> Hub:
        return Hub(self.diameter, self.length, self.face, ("disk", "hub"))


@dataclass(frozen=True)
class Hub(Feature):
    """Describes a hub. It removes nothing: its corners go into the turned profile."""

    diameter: float
    length: float
    face: str
    key_path: KeyPath

    @property
    def side(self) -> WallSide:
        return WallSide("the hub", self.key_path)

    @property
    def edge_side(self) -> WallSide:
        """Names the hub's outside, as it is met from within the hub."""
        return WallSide("the hub's edge", self.key_path)

    @property
    def wider(self) -> Thicken:
        return change((*self.key_path, "diameter"), self.diameter, 2)

    @property
    def narrower(self) -> Thicken:
        return change((*self.key_path, "diameter"), self.diameter, -2)

    def levels(self, thickness: float) -> tuple[float, float]:
        """Returns the z of the hub's root and of its end, on a disk of this thickness."""
        return (thickness, thickness + self.length) if self.face == "front" else (0.0, -self.length)

    def corners(self, thickness: float, chamfer: float) -> tuple[ProfilePoint, ...]:
        """Returns the hub's corners in the turned profile, in the order of rising z."""
        radius, (root, end) = self.diameter / 2, self.levels(thickness)
        under_the_end = end - chamfer if self.face == "front" else end + chamfer
        from_the_root = (
            ProfilePoint(radius, root),
            ProfilePoint(radius, under_the_end),
            ProfilePoint(radius - chamfer, end),
        )
        return from_the_root if self.face == "front" else from_the_root[::-1]

    def touches(self, body: Body, z_range: tuple[float, float]) -> bool:
        """Tells whether something in this range of z reaches the hub's face."""
        return axial_gap(z_range, body.under(self.face, 0)) < SAME_LEVEL

    def walls(self, body: Body) -> Iterator[Wall]:
        gap = self.diameter / 2 - body.chamfer - body.core
        remedies = [self.wider, change("bore", body.bore, -2)]
        explanation = ""
        if body.chamfer:
            remedies.append(change("chamfer", body.chamfer, -1 if body.keyway else -0.5))
            explanation = "This is at the hub's end, where the chamfers take metal away."
        inside = body.keyway.side if body.keyway else BORE
        yield Wall(FEATURES_MEET, inside, self.edge_side, gap, remedies, explanation)

    def walls_to_track(self, body: Body, track: Track) -> Iterator[Wall]:
        """Yields a wall only for an overlap: a hub stands above the face, so it needs no metal beside it."""
        is_beside = (track.is_plate or track.spec.face == self.face) and self.touches(body, track.z_range)
        gap = track.wall_radii[0] - self.diameter / 2
        if is_beside and gap < MIN_METAL:
            yield Wall(
                FEATURE_MEETS_GROOVE, self.side, track_side(track), gap, [self.narrower, track_moved(track)]
            )

    def size_errors(self, body: Body, tracks: Sequence[Track]) -> Iterator[DraftFinding]:
        face_radius = body.radius - body.chamfer
        if not any(track.is_plate for track in tracks) and self.diameter / 2 > face_radius - MIN_METAL:
            widest = round_down(2 * face_radius - SIZE_MARGIN)
            yield size_error(
                FEATURE_TOO_LARGE, (*self.key_path, "diameter"), "The hub is as wide as the disk.", widest
            )

    def dimensions(self, body: Body) -> Iterator[DimensionRequest]:
        radius, (root, end) = self.diameter / 2, self.levels(body.thickness)
        yield LinearDimension(
            "section", "hub length", self.length, complex(root, -radius), complex(end, -radius), -1j
        )
        outwards = 1 + 0j if self.face == "front" else -1 + 0j
        yield LinearDimension(
            "section",
            "hub diameter",
            self.diameter,
            complex(end, -radius),
            complex(end, radius),
            outwards,
            AS_DIAMETER,
        )
