"""Defines the keys of a design of the kind "two-crank-needle"."""

from typing import Annotated, Literal

from cadgen.design.schema import AssemblySpec, Design, PartSpec
from cadgen.reading.field_types import Acute, Gap, SchemaModel, Size, between, counting
from cadgen.standards import fits

Length = Annotated[float, *between(1, fits.LARGEST, " mm")]


class Gears(SchemaModel):
    """Holds the size of the two equal gears."""

    module: Annotated[float, *between(0.1, 20, " mm", needs_unit=True)]
    """The module of both gears (m in the paper)."""
    teeth: Annotated[int, *counting(8, 400)]
    """The number of teeth on each gear (z in the paper).

    The gears' axes are `module` × `teeth` apart. That must be at least 2 × `linkage.crank` + `linkage.head` +
    `linkage.gap`.
    """


class Linkage(SchemaModel):
    """Holds the sizes of the cranks and the rods, and the choice of scheme."""

    crank: Length
    """The radius of each crank (r in the paper)."""
    head: Length
    """The outer diameter of the rod's head, round the crank pin (D in the paper).

    It must be at least 3 mm larger than `parts.crank_pin`.
    """
    gap: Gap = 2.0
    """The minimum gap between two parts that share a plane, through the whole turn."""
    pressure_angle: Acute = 30.0
    """The maximum angle between a rod and the needle bar (θ in the paper). It sets the shortest rods."""
    offset_reduction: Gap
    """How far each wrist pin stands out from the needle bar in scheme M2 (Δ in the paper).

    The offset e is half the gears' centre distance in M1, and Δ less in M2. So Δ can be at most half that
    distance.
    """
    rod_m1: Size | None = None
    """The length of the rods in scheme M1. By default it is the shortest that keeps to `pressure_angle`.

    The shortest rod is L = (e + r) / sin θ.
    """
    rod_m2: Size | None = None
    """The length of the rods in scheme M2. By default it is the shortest that keeps to `pressure_angle`."""
    needle_in_cloth: Size
    """How far the needle bar rises from its lowest point until the needle is out of the cloth."""
    scheme: Literal["M1", "M2"] = "M2"
    """The scheme that is assembled. In M1 both rods meet on the needle bar; in M2 their pins stand out from
    it, which allows shorter rods.

    Only this scheme can refuse the design. A disk that names this design in `needle.mechanism` gets this
    scheme's timing.
    """


class NeedleParts(PartSpec):
    """Holds the sizes and the material of the shafts, pins, cranks and rods."""

    shaft: Length = 10.0
    """The diameter of each gear's shaft."""
    crank_pin: Length = 8.0
    """The diameter of the pin between a crank and its rod."""
    wrist_pin: Length = 6.0
    """The diameter of the pin between a rod and the needle bar's carrier."""
    rod_thickness: Length = 5.0
    """The thickness of each rod."""
    crank_thickness: Length = 8.0
    """The thickness of each crank."""


class TwoCrankDesign(Design):
    """Describes a two-crank needle drive."""

    kind: Literal["two-crank-needle"]
    """The kind of design."""
    gears: Gears
    """The two equal meshing gears that turn the cranks."""
    linkage: Linkage
    """The sizes of the cranks and the rods, and the choice of scheme."""
    parts: NeedleParts = NeedleParts()
    """The diameters of the shafts and pins, and the thickness and material of the links."""
    assembly: AssemblySpec = AssemblySpec()
    """The position in which the assembly shows the drive. Its `turn` counts from the needle's lowest point.
    """

    @property
    def centre_distance(self) -> float:
        return self.gears.module * self.gears.teeth
