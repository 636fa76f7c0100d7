"""The schema of `[disk]`: the blank and its features."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cadgen.core.notation import format_length
from cadgen.design.schema import PartSpec
from cadgen.reading.fields import (
    Angle,
    Face,
    Fit,
    Gap,
    KeyProblem,
    SchemaModel,
    Size,
    between,
    counting,
    shorthand,
)
from cadgen.standards import fits, hardware


def _switch(value: object) -> Any:
    """`true` stands for a table of defaults, and `false` for none."""
    return ({} if value else None) if isinstance(value, bool) else value


class KeywaySpec(SchemaModel):
    angle: Angle = 0.0
    """From +X, counter-clockwise."""
    width: Size | None = None
    """By default DIN 6885's."""
    depth: Size | None = None
    """Beyond the bore. By default DIN 6885's t2."""
    fit: Fit = "JS9"
    """Of its width."""


class HubSpec(SchemaModel):
    diameter: Size
    """Of the hub."""
    length: Size
    """Beyond the disk's face."""
    face: Face = "back"
    """The face that it is on."""


class ScrewSpec(SchemaModel):
    size: Literal["M3", "M4", "M5", "M6", "M8", "M10", "M12", "M16"] = "M6"
    """M3 to M16."""
    angle: Angle | None = None
    """By default over the key."""


class BoltsSpec(SchemaModel):
    count: Annotated[int, *counting(1, 36)]
    """How many holes."""
    diameter: Size
    """Of each hole."""
    circle: Size
    """The diameter on which they lie."""
    angle: Angle = 0.0
    """Of the first, from +X."""


class PinSpec(SchemaModel):
    diameter: Annotated[float, *between(0.5, fits.LARGEST, " mm")]
    """Of the hole."""
    radius: Size
    """From the axis."""
    angle: Angle = 0.0
    """From +X, counter-clockwise."""
    fit: Fit = "H7"
    """An ISO 286 fit, such as H7."""
    depth: Size | None = None
    """With a depth, the hole is blind."""
    face: Face = "back"
    """The face that it is on."""

    @model_validator(mode="after")
    def _only_blind_holes_have_a_face(self) -> Self:
        if "face" in self.model_fields_set and self.depth is None:
            raise KeyProblem("face", "is for a blind hole; give its depth, or remove it")
        return self


class MarkSpec(SchemaModel):
    radius: Size | None = None
    """Where it lies. By default as far out as there is room."""
    diameter: Size = 2.0
    """Of the mark."""
    depth: Size = 0.5
    """Of the mark."""
    face: Face | None = None
    """The face that it is on."""


class Blank(PartSpec):
    diameter: Size | None = None
    """A plate cam may leave it out."""
    thickness: Size
    """Along the axis."""
    bore: Annotated[float, *between(1, fits.LARGEST, " mm")]
    """The diameter of the shaft's hole."""
    rotation: Literal["cw", "ccw"] = "cw"
    """Seen from the front."""
    chamfer: Gap = 0.0
    """At 45°, on the rim, the bore and the hub."""
    keyway: Annotated[KeywaySpec | None, shorthand(_switch)] = None
    """DIN 6885, sized from the bore."""
    hub: HubSpec | None = None
    """A boss round the bore."""
    spacer: Size | None = None
    """The diameter of what fills the gaps between plates."""
    set_screw: Annotated[
        ScrewSpec | None, shorthand(lambda v: {"size": v} if isinstance(v, str) else _switch(v))
    ] = None
    """Radial, in the hub: M3 to M16."""
    bolts: BoltsSpec | None = None
    """A circle of through holes."""
    pins: Annotated[list[PinSpec], Field(max_length=4)] = Field(default=[])
    """Up to 4 pin holes."""
    index_mark: Annotated[MarkSpec | None, shorthand(_switch)] = None
    """A small blind hole where step 1 starts."""

    @property
    def key(self) -> hardware.Key | None:
        """The key that goes with the keyway: the standard one, with the user's sizes put in."""
        if self.keyway is None:
            return None
        width, depth = self.keyway.width, self.keyway.depth
        key = hardware.key_for_bore(self.bore) if width is None else hardware.key_of_width(width)
        if key is None and width and depth:
            return hardware.Key(self.bore, width, 2 * depth, 1.1 * depth, depth)
        if key is None:
            raise KeyProblem(
                "keyway", "DIN 6885 has no key for this bore or width; give both width and depth"
            )
        if depth is None:
            return key
        return key._replace(hub_depth=depth, height=min(key.height, key.shaft_depth + 0.9 * depth))

    @model_validator(mode="after")
    def _features_agree(self) -> Self:
        if self.set_screw and not self.hub:
            raise KeyProblem("set_screw", "goes through the hub; add hub = { diameter = ..., length = ... }")
        if (key := self.key) and (key.width > 0.7 * self.bore or key.shaft_depth > 0.45 * self.bore):
            raise KeyProblem("keyway", "is too large for the bore; choose a smaller width and depth")
        if 0 < self.chamfer < 0.05:
            raise KeyProblem("chamfer", f"must be 0 or at least {format_length(0.05)}")
        return self
