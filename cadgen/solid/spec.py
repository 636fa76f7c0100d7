"""Describes what the kernel is asked to make, as plain values. Importing this does not load the kernel."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cadgen.cam.body import Body
from cadgen.geometry.shapes import Slab

Shape = Body | Sequence[Slab]
"""A shape is a disk, or slabs that touch and are fused into one solid."""


@dataclass(frozen=True)
class AssemblyPart:
    """Describes one solid of an assembly."""

    name: str
    shape: Shape
    colour: tuple[float, float, float] = (0.7, 0.72, 0.75)
    turn: float = 0.0
    """The part is turned by so many degrees about the Z axis, counter-clockwise."""


@dataclass(frozen=True)
class KernelJob:
    """Describes one file. An assembly holds all its parts; the other formats hold their one part."""

    format: Literal["step", "assembly", "stl", "3mf"]
    name: str
    parts: Sequence[AssemblyPart]
    chord_error: float = 0.02
