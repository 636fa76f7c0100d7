"""Hands out a solid only once it has passed its checks."""

from dataclasses import dataclass
from functools import cached_property

import cadquery as cq

from cadgen.cam.body import Body
from cadgen.core.errors import refusal
from cadgen.core.findings import FindingType, Place
from cadgen.solid import step_file
from cadgen.solid.shapes import build
from cadgen.solid.spec import Shape
from cadgen.solid.validity import is_valid

PLATES_GRAZE = FindingType(
    "plates-graze",
    "error",
    meaning="The edges of two plate cams that touch cross at a very flat angle, so their STEP file does not "
    "read back as a valid solid. Only a build finds this.",
    action="Give each plate a `thickness` that leaves a gap between them.",
)
SOLID_INVALID = FindingType(
    "solid-invalid",
    "error",
    meaning="The CAD kernel failed, or its solid is invalid, or does not have the volume that the design "
    "gives. Only a build finds this.",
    action="Move apart any features that only just touch, or change a size slightly. Please report the "
    "design.",
)

_VOLUME_TOLERANCE = 5e-7
"""The two volumes may differ by this part. That passes the kernel's integration error, and is about 0.2 mm³
in a disk of 180 mm, where an index mark takes 1.6 mm³."""
_ADAPTIVE_PRECISION = 1e-8
"""Only a radial hole has edges that are not arcs. They need the kernel's slower, adaptive integration, to
this relative error."""


@dataclass(frozen=True)
class CheckedSolid:
    """Holds a solid with its STEP text, which is written once for both the check and the file."""

    solid: cq.Solid

    @cached_property
    def step_text(self) -> str:
        return step_file.part_text(self.solid)


def checked_solid(shape: Shape) -> CheckedSolid:
    """Builds a solid, and raises `DesignError` unless it is valid and has the volume that we computed."""
    try:
        solids = build(shape).Solids()
    except Exception as problem:  # The kernel's exceptions have no common base.
        raise refusal(
            SOLID_INVALID,
            f"The CAD kernel failed ({problem}). Change a size slightly, and report this design.",
        ) from None
    expected = shape.volume if isinstance(shape, Body) else sum(slab.volume for slab in shape)
    precision = _ADAPTIVE_PRECISION if isinstance(shape, Body) and shape.radial_holes else None
    if (
        len(solids) != 1
        or not is_valid(solids[0])
        or abs(solids[0].Volume(precision) / expected - 1) > _VOLUME_TOLERANCE
    ):
        raise refusal(
            SOLID_INVALID,
            "The CAD kernel's solid is not the one designed, so it was not written. "
            "Move apart any features that only just touch, and report this design.",
        )
    checked = CheckedSolid(solids[0])
    # Where glued outlines cross at a very flat angle, the kernel widens tolerances that STEP loses.
    if isinstance(shape, Body) and len(shape.layers) > 1 and not step_file.reads_back(checked.step_text):
        raise refusal(
            PLATES_GRAZE,
            "The edges of two plates that touch cross at so flat an angle that the STEP file is not valid, "
            "so nothing was written. Give the plates a thickness that leaves a gap between them.",
            place=Place(("disk", "thickness")),
        )
    return checked


def make(shape: Shape) -> cq.Solid:
    """Returns the checked solid of a shape."""
    return checked_solid(shape).solid
