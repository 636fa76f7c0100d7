"""Defines the keys that are shared by every kind of design that makes a cam."""

from cadgen.cam.schema.design import CamDesign
from cadgen.design.schema import AssemblySpec
from cadgen.machining.schema import MachiningSpec, ProbingSpec


class CamKindDesign(CamDesign):
    """Adds the tables for the CNC programs and the assembly to the keys of a cam."""

    machining: MachiningSpec | None = None
    """The cutter and the cutting data. With this table, each track also gets a G-code program."""
    probing: ProbingSpec = ProbingSpec()
    """The settings of the probing program, which measures a finished part.

    `cadgen build --also probe` writes that program.
    """
    assembly: AssemblySpec = AssemblySpec()
    """The position in which the assembly shows the cam and its followers."""
