"""What the kinds that make a cam share: the cam's own tables, and those of its programs and assembly."""

from cadgen.cam.schema.design import CamDesign
from cadgen.design.schema import AssemblySpec
from cadgen.machining.schema import MachiningSpec, ProbingSpec


class CamKindDesign(CamDesign):
    machining: MachiningSpec | None = None
    """With this, G-code is written too."""
    probing: ProbingSpec = ProbingSpec()
    """For the program that measures a made part."""
    assembly: AssemblySpec = AssemblySpec()
    """The pose of the assembly."""
