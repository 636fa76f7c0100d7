"""The schema of a design of the kind "two-crank-needle"."""

from typing import Annotated, Literal

from cadgen.design.schema import AssemblySpec, Design, PartSpec
from cadgen.reading.fields import Acute, Gap, SchemaModel, Size, between, counting
from cadgen.standards import fits

Length = Annotated[float, *between(1, fits.LARGEST, " mm")]


class Gears(SchemaModel):
    module: Annotated[float, *between(0.1, 20, " mm", doubtful=True)]
    """Of the two gears."""
    teeth: Annotated[int, *counting(8, 400)]
    """On each gear."""


class Linkage(SchemaModel):
    crank: Length
    """The crank's radius."""
    head: Length
    """The diameter of the rod's head."""
    gap: Gap = 2.0
    """The least room between parts."""
    pressure_angle: Acute = 30.0
    """The largest allowed pressure angle."""
    offset_reduction: Gap
    """By how much the offset is reduced."""
    rod_m1: Size | None = None
    """In place of the shortest rod of scheme M1."""
    rod_m2: Size | None = None
    """In place of the shortest rod of scheme M2."""
    needle_in_cloth: Size
    """The needle bar's rise from its lowest point until the needle is out."""
    scheme: Literal["M1", "M2"] = "M2"
    """The one that is built."""


class NeedleParts(PartSpec):
    shaft: Length = 10.0
    """The shaft's diameter."""
    crank_pin: Length = 8.0
    """The crank pin's diameter."""
    wrist_pin: Length = 6.0
    """The wrist pin's diameter."""
    rod_thickness: Length = 5.0
    """Of each rod."""
    crank_thickness: Length = 8.0
    """Of each crank."""


class TwoCrankDesign(Design):
    kind: Literal["two-crank-needle"]
    """The kind of design."""
    gears: Gears
    """The pair that turns the cranks."""
    linkage: Linkage
    """The sizes of the links."""
    parts: NeedleParts = NeedleParts()
    """The sizes of the shafts, pins and links."""
    assembly: AssemblySpec = AssemblySpec()
    """The pose of the assembly."""

    @property
    def centre_distance(self) -> float:
        return self.gears.module * self.gears.teeth
