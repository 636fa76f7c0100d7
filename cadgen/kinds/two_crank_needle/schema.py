"""The schema of a design of the kind "two-crank-needle"."""

from typing import Annotated, Literal

from cadgen.design.schema import AssemblySpec, Design, PartSpec
from cadgen.reading.fields import Acute, Gap, SchemaModel, Size, between, counting
from cadgen.standards import fits

Length = Annotated[float, *between(1, fits.LARGEST, " mm")]


class Gears(SchemaModel):
    module: Annotated[float, *between(0.1, 20, " mm", doubtful=True)]
    teeth: Annotated[int, *counting(8, 400)]


class Linkage(SchemaModel):
    crank: Length
    head: Length
    gap: Gap = 2.0
    pressure_angle: Acute = 30.0
    offset_reduction: Gap
    rod_m1: Size | None = None
    rod_m2: Size | None = None
    needle_in_cloth: Size
    scheme: Literal["M1", "M2"] = "M2"


class NeedleParts(PartSpec):
    shaft: Length = 10.0
    crank_pin: Length = 8.0
    wrist_pin: Length = 6.0
    rod_thickness: Length = 5.0
    crank_thickness: Length = 8.0


class TwoCrankDesign(Design):
    kind: Literal["two-crank-needle"]
    gears: Gears
    linkage: Linkage
    parts: NeedleParts = NeedleParts()
    assembly: AssemblySpec = AssemblySpec()

    @property
    def centre_distance(self) -> float:
        return self.gears.module * self.gears.teeth
