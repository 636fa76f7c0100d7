"""Defines the keys of a design of the kind "disk"."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cadgen.cam.schema.track import TrackSpec
from cadgen.core.errors import suggest
from cadgen.core.notation import format_length
from cadgen.core.units import unit_name
from cadgen.kinds.cam_schema import CamKindDesign
from cadgen.motion.contact_stress import DynamicsSpec
from cadgen.reading.field_types import KeyProblem
from cadgen.sewing.schema import NeedleSpec, PatternSpec
from cadgen.standards import fits, materials

MAX_TRACKS = 8


class DiskDesign(CamKindDesign):
    """Describes a disk with groove cams or plate cams."""

    kind: Literal["disk"] = "disk"
    """The kind of design."""
    track: Annotated[list[TrackSpec], Field(min_length=1, max_length=MAX_TRACKS)]
    """A groove or a plate cam, with its follower.

    Write one `[[track]]` table for each, up to 8. Each needs its own name.
    """
    pattern: PatternSpec | None = None
    """The stitch pattern that the disk sews.

    At least one track must read it. Such a track has an `axis` and no radii or lifts of its own.
    """
    needle: NeedleSpec | None = None
    """When the needle is out of the cloth, for the timing check.

    At least one track must move the cloth, with an `axis` and a `ratio`.
    """
    dynamics: DynamicsSpec | None = None
    """The speed and the materials. With this table, cadgen also computes the loads.

    A track's `mass`, `spring` and `force` need it.
    """

    def _check_track(self, index: int) -> None:
        """Raises `KeyProblem` if a track disagrees with an earlier one, or with the other tables."""
        track, earlier = self.track[index], self.track[:index]

        def problem(key: str, message: str) -> KeyProblem:
            return KeyProblem(("track", index, key), message)

        if any(track.name.casefold() == other.name.casefold() for other in earlier):
            raise problem("name", "is another track's name too; each needs its own")
        taken = [other.conjugate for other in earlier]
        leads = [t.name for t in self.track if t.kind == "plate" and not t.conjugate and t.name not in taken]
        if track.conjugate and track.conjugate not in leads:
            raise problem(
                "conjugate",
                "must name a plate cam that has radii or lifts of its own. "
                f"{suggest(track.conjugate, leads)}",
            )
        if track.cloth_axis and any(track.cloth_axis == other.cloth_axis for other in earlier):
            raise problem("axis", "another track moves the cloth this way already; give each axis one track")
        if track.source == "pattern" and self.pattern is None:
            raise problem("radii", "is missing; give it, or add a [pattern] table for axis to read")
        if track.width > fits.LARGEST:
            raise problem("roller", f"with its clearance, must be at most {format_length(fits.LARGEST)}")
        if self.dynamics is None and {"mass", "spring", "force"} & track.model_fields_set:
            raise problem("mass", "loads need a speed; add a [dynamics] table with speed in rpm")
        if track.mass is None and {"spring", "force"} & track.model_fields_set:
            raise problem("mass", "is missing; a spring or a force needs the follower's mass")

    @property
    def track_names(self) -> list[str]:
        return [track.name for track in self.track]

    @model_validator(mode="after")
    def _tracks_agree(self) -> Self:
        for index in range(len(self.track)):
            self._check_track(index)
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
