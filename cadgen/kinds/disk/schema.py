"""The schema of a design of the kind "disk"."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cadgen.cam.schema.design import DynamicsSpec
from cadgen.cam.schema.track import TrackSpec
from cadgen.core.errors import suggest
from cadgen.core.notation import format_length
from cadgen.core.units import unit_name
from cadgen.kinds.cam_schema import CamKindDesign
from cadgen.reading.fields import (
    KeyProblem,
)
from cadgen.sewing.schema import NeedleSpec, PatternSpec
from cadgen.standards import fits, materials

MAX_TRACKS = 8


class DiskDesign(CamKindDesign):
    kind: Literal["disk"] = "disk"
    """The kind of design."""
    track: Annotated[list[TrackSpec], Field(min_length=1, max_length=MAX_TRACKS)]
    """A groove or a plate cam, with its follower."""
    pattern: PatternSpec | None = None
    """What the disk sews."""
    needle: NeedleSpec | None = None
    """When the needle is out of the cloth."""
    dynamics: DynamicsSpec | None = None
    """With a speed, the loads are worked out."""

    @model_validator(mode="after")
    def _tracks_agree(self) -> Self:
        for index, track in enumerate(self.track):
            earlier = self.track[:index]
            taken = [other.conjugate for other in earlier]
            leads = [
                t.name for t in self.track if t.kind == "plate" and not t.conjugate and t.name not in taken
            ]
            problems = {
                "name": any(track.name.casefold() == other.name.casefold() for other in earlier)
                and "is another track's name too; each needs its own",
                "conjugate": track.conjugate
                and track.conjugate not in leads
                and f"must name a plate cam that has a program of its own. {suggest(track.conjugate, leads)}",
                "axis": track.cloth_axis
                and any(track.cloth_axis == other.cloth_axis for other in earlier)
                and "another track moves the cloth this way already; give each axis one track",
                "radii": track.source == "pattern"
                and self.pattern is None
                and "is missing; give it, or add a [pattern] table for axis to read",
                "roller": track.width > fits.LARGEST
                and f"with its clearance, must be at most {format_length(fits.LARGEST)}",
                "mass": self.dynamics is None
                and {"mass", "spring", "force"} & track.model_fields_set
                and "loads need a speed; add a [dynamics] table with speed in rpm",
            }
            for key, problem in problems.items():
                if isinstance(problem, str) and problem:
                    raise KeyProblem(("track", index, key), problem)
            if track.mass is None and {"spring", "force"} & track.model_fields_set:
                raise KeyProblem(
                    ("track", index, "mass"), "is missing; a spring or a force needs the follower's mass"
                )
        if self.pattern and all(track.source != "pattern" for track in self.track):
            raise KeyProblem(
                "pattern", "no track reads it; give a track axis, ratio and min_radius, and no radii"
            )
        if self.needle and not any(track.cloth_axis for track in self.track):
            raise KeyProblem("needle", "no track moves the cloth; give a track its axis and ratio")
        if (
            self.dynamics
            and not self.dynamics.cam_material
            and not materials.recognise(self.disk.material or "steel")
        ):
            raise KeyProblem(
                ("dynamics", "cam_material"),
                "is missing, and disk.material is not one that cadgen knows; give it",
            )
        if self.disk.diameter is None and all(track.kind != "plate" for track in self.track):
            raise KeyProblem(("disk", "diameter"), f"is missing; give it in {unit_name()}")
        return self
