"""What the kinds that make a cam share: the cam's own tables, and those of its programs and assembly."""

from cadgen.cam.schema.design import CamDesign
from cadgen.design.schema import AssemblySpec
from cadgen.machining.schema import MachiningSpec, ProbingSpec


class CamKindDesign(CamDesign):
    machining: MachiningSpec | None = None
    probing: ProbingSpec = ProbingSpec()
    assembly: AssemblySpec = AssemblySpec()
