"""Defines the set screw: a tapped radial hole in the middle of the hub."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from cadgen.cam.checks.thin_wall import (
    FEATURE_TOO_LARGE,
    Wall,
    WallSide,
    change,
    size_error,
)
from cadgen.cam.codes import FEATURES_MEET
from cadgen.cam.features.annotations import (
    AngleDimension,
    DimensionRequest,
    LinearDimension,
    Phrase,
)
from cadgen.cam.features.cuts import RadialHole
from cadgen.cam.features.feature import Feature, switch
from cadgen.cam.features.hub import Hub
from cadgen.cam.features.keyway import Keyway
from cadgen.cam.features.operations import ManualStep
from cadgen.core.findings import DraftFinding, KeyPath
from cadgen.core.notation import format_bare_length, round_up
from cadgen.reading.field_types import Angle, SchemaModel
from cadgen.standards import hardware

if TYPE_CHECKING:
    from cadgen.cam.body import Body
    from cadgen.cam.track import Track


_KEY: KeyPath = ("disk", "set_screw")
_SIDE = WallSide("the set screw", _KEY)
_MAX_SIZE = 0.8
"""A thread wider than this part of the bore would cut away the sides of the bore."""
_SAME_ANGLE = 1e-9
"""Directions that differ by less than this, in radians, differ only by rounding."""
_KEYWAY_MARGIN = 0.02
"""A screw beside the keyway leaves this much of the bore between them, in radians."""


class ScrewSpec(SchemaModel):
    size: Literal["M3", "M4", "M5", "M6", "M8", "M10", "M12", "M16"] = "M6"
    """The screw's ISO metric coarse thread.

    It may be at most 80 % of the bore. The solid has a plain hole of the thread's minor diameter.
    """
    angle: Angle | None = None
    """The direction of the screw, counter-clockwise from +X. By default it is over the key, or else at 90°.

    It must be either exactly over the key, or clear of the keyway.
    """

    def place(self, hub: Hub, keyway: Keyway | None) -> SetScrew:
        default = keyway.angle if keyway else math.pi / 2
        angle = default if self.angle is None else math.radians(self.angle)
        major, minor = hardware.thread_diameters(self.size)
        return SetScrew(self.size, major, minor, angle, hub)


def expand_shorthand(value: object) -> Any:
    """Expands a thread's name, `true` or `false` into the table that it stands for."""
    return {"size": value} if isinstance(value, str) else switch(value)


@dataclass(frozen=True)
class SetScrew(Feature):
    """Describes the set screw's hole. `major` and `minor` are the diameters of its thread."""

    size: str
    major: float
    minor: float
    angle: float
    hub: Hub

    def _z(self, body: Body) -> float:
        return body.level(self.hub.face, -self.hub.length / 2)

    def _angle_from(self, keyway: Keyway) -> float:
        return abs(math.remainder(self.angle - keyway.angle, math.tau))

    def _is_over_key(self, body: Body) -> bool:
        return body.keyway is not None and self._angle_from(body.keyway) < _SAME_ANGLE

    def cuts(self, body: Body) -> Iterator[RadialHole]:
        slot = next(body.keyway.cuts(body)) if body.keyway and self._is_over_key(body) else None
        yield RadialHole(
            _SIDE,
            self.minor,
            self.major,
            self.angle,
            self._z(body),
            body.bore / 2,
            self.hub.diameter / 2,
            slot,
        )

    def walls(self, body: Body) -> Iterator[Wall]:
        gap = (self.hub.length - self.major) / 2 - body.chamfer
        longer = change((*self.hub.key_path, "length"), self.hub.length, 2)
        yield Wall(FEATURES_MEET, _SIDE, WallSide("the hub's end", self.hub.key_path), gap, [longer])

    def size_errors(self, body: Body, tracks: Sequence[Track]) -> Iterator[DraftFinding]:
        largest = _MAX_SIZE * body.bore
        if self.major > largest:
            message = "The set screw is too large for the bore."
            if sizes := [size for size in hardware.PITCHES if hardware.thread_diameters(size)[0] <= largest]:
                yield size_error(FEATURE_TOO_LARGE, (*_KEY, "size"), message, sizes[-1])
            else:
                yield size_error(FEATURE_TOO_LARGE, _KEY, message, None)
        elif (keyway := body.keyway) and not self._is_over_key(body):
            needed = (
                math.asin(self.major / body.bore) + math.asin(keyway.key.width / body.bore) + _KEYWAY_MARGIN
            )
            if self._angle_from(keyway) < needed:
                message = (
                    "The set screw cuts the keyway's side: it must stand over the key, "
                    f"or at least {round_up(math.degrees(needed), 0):.0f}° from it."
                )
                angles = (round(math.degrees(keyway.angle + turn) % 360, 9) for turn in (0, math.pi))
                yield size_error(FEATURES_MEET, (*_KEY, "angle"), message, *angles)

    @property
    def section_angle(self) -> float:
        return self.angle

    def dimensions(self, body: Body) -> Iterator[DimensionRequest]:
        if not self._is_over_key(body):
            yield AngleDimension("angle of set screw", self.angle, Phrase(f"<> ({self.size})"))
        mouth = complex(self._z(body), self.hub.diameter / 2)
        yield LinearDimension(
            "section",
            "set screw",
            self.major,
            mouth + self.major / 2,
            mouth - self.major / 2,
            1j,
            Phrase("M<>"),
            gap=7,
            is_metric=True,
        )
        end = complex(self.hub.levels(body.thickness)[1], mouth.imag)
        yield LinearDimension("section", "position of set screw", self.hub.length / 2, mouth, end, 1j, gap=16)

    def manual_steps(self, body: Body, face_up: str) -> Iterator[ManualStep]:
        yield ManualStep(
            f"Set screw: drill Ø{format_bare_length(self.minor)} through the hub into the bore, and tap "
            f"{self.size}."
        )
