"""Defines the schema of a disk's `[[track]]`. It adds the geometry to the keys of `motion/schema.py`."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, model_validator

from cadgen.cam.schema.follower import FollowerSpec
from cadgen.cam.schema.radii_lists import read_radii
from cadgen.core.notation import format_bare_length, format_length
from cadgen.core.units import unit_name
from cadgen.motion.schema import LawKeys, LoadKeys, MotionSpec, StepKeys, TrackKeys
from cadgen.motion.step_lists import LIST_SCHEMA
from cadgen.reading.field_types import (
    LENGTHS,
    MIN_SIZE,
    Face,
    Gap,
    KeyProblem,
    PartName,
    Size,
    SizeOrAuto,
    between,
    checked,
    shorthand,
)

FINEST_FIT = 0.0001
"""This is the minimum `fit_error`, in mm."""

_ANCHORS = {
    "radii": (),
    "table": ("base_radius",),
    "lifts": ("start_radius", "base_radius"),
    "segments": ("start_radius", "base_radius"),
    "conjugate": ("base_radius",),
    "pattern": ("min_radius", "base_radius"),
}
"""For each source of the steps, these keys can set the size of the track."""
_CONJUGATE_KEYS = {
    "name",
    "kind",
    "face",
    "roller",
    "thickness",
    "z",
    "conjugate",
    "spacing",
    "base_radius",
    "fit_error",
}
"""A conjugate track may have these keys. All others follow from the first track of its pair."""


class _ShapeKeys(TrackKeys):
    """Holds the keys that give the shape of a groove or a plate."""

    kind: Literal["groove", "plate"] = "groove"
    """A groove in a face of the disk, or a plate cam, whose rim is the profile.

    Several plates may be stacked on one shaft. A track with `conjugate` is always a plate.
    """
    face: Face = "front"
    """The face of the disk that has the groove.

    A plate of a stack is drawn and cut from this face. Its default is the nearer one.
    """
    roller: Gap = 0.0
    """The diameter of the roller. On a plate cam, 0 is a knife edge.

    It is required, except that a flat follower has none, and a conjugate track has the first track's by
    default.
    """
    depth: Size = 0.0
    """The depth of the groove. A groove needs it, and a plate cam has none."""
    thickness: Size | None = None
    """For one plate of a stack: its width along the axis.

    By default it is an equal share of what the other plates leave of `disk.thickness`.
    """
    z: Gap | None = None
    """For one plate of a stack: the distance from the disk's back face to the plate's own back.

    Give it for every plate, or for none. By default, the first plate listed for a face lies at that face.
    """
    clearance: Gap = 0.0
    """How much wider the groove is than the roller. The default is 0."""
    arc_radius: Size | None = None
    """The radius r of the two arcs of a two-arc step. By default it is half of `roller`."""
    radii: Annotated[tuple[float, ...], *checked(read_radii, LIST_SCHEMA), LENGTHS] = ()
    """The radius of the roller's centre at the start of each step. The last step returns to the first radius.

    Give one of `radii`, `lifts`, `segments`, `table` and `conjugate`, or only `axis`. There may be up to
    2,000 steps, which all take the same part of the turn. Short spellings may stand between plain numbers:
    `{ from = 77, to = 71, steps = 26 }` is 26 equal falls, `{ dwell = 4, at = 71 }` is four dwells, and
    `{ repeat = 3, of = [71, 74] }` repeats a block. The entry after a run must start where the run ends, so
    four dwells and a rise to 74 are `{ dwell = 4, at = 71 }, 71, 74`.
    """


class _SizeKeys(TrackKeys):
    """Holds the keys that set how large a track is."""

    conjugate: PartName | None = None
    """The name of another plate cam. This plate returns the follower that the other one lifts.

    The pair then needs no spring. The other plate must have smooth laws, and gives the motion, the follower
    and the loads. This plate's size is `base_radius` or `spacing`, and by default the other's base radius.
    """
    spacing: Size | None = None
    """For a conjugate track: the distance between the centres of the two rollers.

    Give it in place of `base_radius`. For a flat slider it is the distance between the two faces.
    """
    start_radius: SizeOrAuto | None = None
    """The radius of the roller's centre where step 1 starts, or `"auto"`. It is for `lifts` or `segments`.

    With `lifts` and two arcs, `"auto"` is the radius at which the first moving step takes `motion_angle`.
    Otherwise it is the minimum size that works, as for `base_radius`.
    """
    base_radius: SizeOrAuto | None = None
    """The minimum radius of the inner wall, or `"auto"` for the minimum size that works.

    With a `table`, it is the radius at a lift of 0. `"auto"` finds the size, to 0.01 mm, at which every move
    fits its step, every smooth move is within `limits.pressure_angle` and `limits.curvature_radius`, and
    `limits.wall` is left round everything inside the track. A note says which of these decided.
    """
    min_radius: SizeOrAuto | None = None
    """For a track that follows a pattern: the minimum radius of the roller's centre, or `"auto"`.

    The roller is there at the pattern's minimum coordinate. `"auto"` works as for `base_radius`.
    """


class _FollowerKeys(TrackKeys):
    """Holds the keys that say how the motion becomes a profile."""

    fit_error: Annotated[float, *between(FINEST_FIT, 0.05, " mm")] = 0.001
    """How far the arcs of the profile may be from the true curve of a smooth law.

    It is from 0.0001 to 0.05 mm. For both plates of a conjugate pair the default is 0.0004 mm.
    """
    follower: Annotated[FollowerSpec, shorthand(lambda kind: {"kind": kind})] = FollowerSpec()
    """The follower that the track moves: `"radial"`, `"flat"`, or a table. The default is a radial roller.

    A track is right only for its own follower.
    """


# Pydantic lists the keys of the last base first. The editor and the manual show them in that order.
class TrackSpec(MotionSpec, LoadKeys, _FollowerKeys, LawKeys, _SizeKeys, StepKeys, _ShapeKeys):
    """Describes a groove or a plate cam, with its follower."""

    model_config = ConfigDict(defer_build=False)

    @property
    def source(self) -> str:
        if self.radii:
            return "radii"
        return "conjugate" if self.conjugate else super().source

    @property
    def positions(self) -> list[float]:
        return list(self.radii) or super().positions

    @property
    def swing_arm(self) -> float:
        return self.follower.arm

    @property
    def _sizes(self) -> dict[str, float | Literal["auto"] | None]:
        return {
            "start_radius": self.start_radius,
            "base_radius": self.base_radius,
            "min_radius": self.min_radius,
        }

    @property
    def anchor(self) -> str:
        """Returns the key that sets how large the track is. That is `source` if the steps give radii."""
        return next((key for key in _ANCHORS[self.source] if self._sizes[key] is not None), self.source)

    @property
    def stated_size(self) -> float | Literal["auto"] | None:
        """Returns the value of `anchor`, or None if the steps give radii."""
        return self._sizes.get(self.anchor)

    @property
    def width(self) -> float:
        """Returns the width of the groove, in mm."""
        return self.roller + self.clearance

    @property
    def knife_edge(self) -> bool:
        return not self.roller and not self.follower.is_flat

    @property
    def two_arc_radius(self) -> float:
        """Returns the radius of a two-arc step's arcs, in mm."""
        return self.roller / 2 if self.arc_radius is None else self.arc_radius

    def check_two_arc(self) -> None:
        if not self.two_arc_radius:
            needs = "a flat follower needs" if self.follower.is_flat else "a knife edge needs arc_radius or"
            raise KeyProblem("law", f'{needs} a smooth law; set one, such as "cycloidal"')

    @model_validator(mode="before")
    @classmethod
    def _conjugates_are_plates(cls, given: Any) -> Any:
        return {"kind": "plate"} | given if isinstance(given, dict) and "conjugate" in given else given

    def check_keys(self) -> None:
        self.check_noise()
        self._check_conjugate()
        self._check_table_radii()
        self.check_one_source(list(_ANCHORS))
        self._check_size()
        self.check_axis()
        self._check_keys_suit_the_kind()
        self.check_swings()
        self.check_laws()

    def _check_conjugate(self) -> None:
        given = self.model_fields_set
        if "spacing" in given and (not self.conjugate or "base_radius" in given):
            raise KeyProblem("spacing", "sizes a conjugate track in place of base_radius; remove it")
        if not self.conjugate:
            return
        if foreign := given - _CONJUGATE_KEYS:
            raise KeyProblem(min(foreign), f'follows from track "{self.conjugate}"; remove it')
        if self.kind != "plate":
            raise KeyProblem("kind", "a conjugate track is a plate cam; remove it")

    def _check_table_radii(self) -> None:
        if self.base_radius is not None:
            return
        for index, (_, value) in enumerate(self.rows):
            if value < MIN_SIZE:
                raise KeyProblem(
                    ("table", index),
                    f"{format_bare_length(value)} cannot be a radius. If the values are lifts, add "
                    "base_radius",
                )

    def _check_size(self) -> None:
        """Requires steps, and one key that sizes them if they need it."""
        if self.model_fields_set.isdisjoint(_ANCHORS) and self.axis is None:
            raise KeyProblem(
                "radii", "is missing; give radii, lifts, segments or table, or axis for a pattern"
            )
        anchors = [key for key in self._sizes if key in self.model_fields_set]
        for key in anchors:
            if key != self.anchor:
                raise KeyProblem(key, f"has no meaning beside {self.anchor}; remove it")
        if self.source in ("lifts", "segments", "pattern") and not anchors:
            raise KeyProblem(_ANCHORS[self.source][0], f'is missing; give it in {unit_name()}, or as "auto"')

    def _check_keys_suit_the_kind(self) -> None:
        flat, plate, given = self.follower.is_flat, self.kind == "plate", self.model_fields_set
        if flat and not plate:
            raise KeyProblem("follower", 'a flat follower cannot run in a groove; set kind = "plate"')
        for key, needed in (("roller", not flat and not self.conjugate), ("depth", not plate)):
            if needed and key not in given:
                hint = '. For a plate cam, write kind = "plate"' if key == "depth" else ""
                raise KeyProblem(key, f"is missing; give it in {unit_name()}{hint}")
        if self.roller < MIN_SIZE and not flat and (self.roller or not plate):
            raise KeyProblem(
                "roller",
                f'must be at least {format_length(MIN_SIZE)}, or 0 for a knife edge on kind = "plate"',
            )
        for key, unused in (("roller", flat), ("arc_radius", flat), ("depth", plate), ("clearance", plate)):
            if unused and key in given:
                raise KeyProblem(
                    key, f"has no meaning for a {'flat follower' if flat else 'plate cam'}; remove it"
                )
        for key in ("thickness", "z"):
            if key in given and not plate:
                raise KeyProblem(
                    key, "places a plate cam along the axis, and has no meaning for a groove; remove it"
                )
