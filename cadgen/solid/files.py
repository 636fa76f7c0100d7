"""Turns jobs into the bytes of their files."""

from collections.abc import Callable, Mapping, Sequence

import cadquery as cq

from cadgen.solid import step_file
from cadgen.solid.shapes import make
from cadgen.solid.spec import AssemblyPart, KernelJob, Shape

__all__ = ["assemble", "make", "run"]


def assemble(
    name: str, parts: Sequence[AssemblyPart], solid_of: Callable[[Shape], cq.Solid] = make
) -> cq.Assembly:
    assembly = cq.Assembly(name=name)
    for part in parts:
        place = cq.Location((0, 0, 0), (0, 0, 1), part.turn)
        assembly.add(solid_of(part.shape), name=part.name, color=cq.Color(*part.colour), loc=place)
    return assembly


def run(jobs: Mapping[str, KernelJob]) -> dict[str, bytes]:
    """Each shape is made once, however many files it is in."""
    made: dict[int, cq.Solid] = {}

    def solid_of(shape: Shape) -> cq.Solid:
        if id(shape) not in made:
            made[id(shape)] = make(shape)
        return made[id(shape)]

    def file(job: KernelJob) -> bytes:
        solid = solid_of(job.parts[0].shape)
        if job.format == "assembly":
            return step_file.assembly_bytes(assemble(job.name, job.parts, solid_of))
        if job.format == "step":
            return step_file.part_bytes(solid, job.name)
        from cadgen.solid import mesh  # It brings in scipy, which no other file needs.

        triangles = mesh.triangulate(solid, job.chord_error)
        return mesh.stl_bytes(*triangles) if job.format == "stl" else mesh.threemf_bytes(*triangles, job.name)

    return {name: file(job) for name, job in jobs.items()}
