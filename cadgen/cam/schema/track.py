"""The schema of `[[track]]`."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from cadgen.cam.schema import program
from cadgen.core.notation import format_bare_length, format_length
from cadgen.core.units import unit_name
from cadgen.motion.tables.schema import LiftTable, NoiseOrAuto, TableFile
from cadgen.reading import curves
from cadgen.reading.fields import (
    LENGTHS,
    MAX_STEPS,
    Angle,
    Count,
    Face,
    Gap,
    KeyProblem,
    Mass,
    PartName,
    SchemaModel,
    Shift,
    Size,
    SizeOrAuto,
    Sweep,
    between,
    checked,
    shorthand,
)

FINEST_FIT = 0.0001
"""The minimum `fit_error`, in mm."""

SmoothLaw = Literal[
    "constant-velocity",
    "constant-acceleration",
    "harmonic",
    "double-harmonic",
    "cycloidal",
    "modified-trapezoid",
    "modified-sine",
    "modified-constant-velocity",
    "3-4-5",
    "4-5-6-7",
]
Rates = Annotated[list[Shift], Field(max_length=3)]


class LawSpec(SchemaModel):
    kind: Literal["two-arc", SmoothLaw, "half-harmonic", "half-cycloidal", "join", "polynomial", "spline"] = (
        "two-arc"
    )
    """The motion law."""
    inflection: Annotated[float, *between(0.05, 0.95)] = 0.5
    """The part of the move at which the speed peaks."""
    blend: Annotated[float, *between(0, 0.5)] = 0.1
    """The part of the move that each end's blend takes."""
    half: Literal["first", "second"] | None = None
    """From rest (first) or to rest (second)."""
    start: Rates = Field(default=[0.0, 0.0])
    """A polynomial's velocity, acceleration and jerk at its start, per degree."""
    end: Rates = Field(default=[0.0, 0.0])
    """The same at its end."""

    @model_validator(mode="after")
    def _options_belong(self) -> Self:
        allowed = {
            "inflection": self.kind in get_args(SmoothLaw) and self.kind != "double-harmonic",
            "half": self.kind.startswith("half-"),
            "blend": self.kind == "constant-velocity",
            "start": self.kind == "polynomial",
            "end": self.kind == "polynomial",
        }
        for key, belongs in allowed.items():
            if key in self.model_fields_set and not belongs:
                raise KeyProblem(key, f'has no meaning for the law "{self.kind}"; remove it')
        if 0 < self.blend < 0.01:
            raise KeyProblem("blend", "must be 0, or from 0.01 to 0.5")
        return self


Law = Annotated[LawSpec, shorthand(lambda kind: {"kind": kind})]


_FOLLOWER_KEYS = {
    "radial": ((), ()),
    "offset": (("offset",), ()),
    "rocker": (("pivot", "arm"), ("side",)),
    "flat": ((), ("face_width",)),
    "flat-rocker": (("pivot",), ("arm", "side", "offset", "face_width")),
}
"""The keys that each kind needs, and those that it may have."""


class FollowerSpec(SchemaModel):
    kind: Literal["radial", "offset", "rocker", "flat", "flat-rocker"] = "radial"
    """How the roller or the face is guided."""
    offset: Shift = 0.0
    """Of its line, or its flat face, from the axis or the pivot."""
    pivot: Size = 0.0
    """From the cam's axis to the rocker's."""
    arm: Size = 0.0
    """From the rocker's pivot to the roller."""
    side: Literal["ccw", "cw"] = "ccw"
    """The side on which the pivot lies: ccw is +Y."""
    face_width: Size | None = None
    """Of a flat follower."""

    @property
    def is_flat(self) -> bool:
        return self.kind in ("flat", "flat-rocker")

    @property
    def swings(self) -> bool:
        return self.kind in ("rocker", "flat-rocker")

    @model_validator(mode="before")
    @classmethod
    def _lifts_at_the_axis(cls, given: Any) -> Any:
        """A flat rocker has no roller to end its arm. By default, lifts count at the pivot's distance."""
        if isinstance(given, dict) and given.get("kind") == "flat-rocker" and "pivot" in given:
            return {"arm": given["pivot"]} | given
        return given

    @model_validator(mode="after")
    def _keys_belong(self) -> Self:
        needed, optional = _FOLLOWER_KEYS[self.kind]
        for key in sorted(self.model_fields_set - {"kind", *needed, *optional}):
            owner = next(kind for kind, keys in _FOLLOWER_KEYS.items() if key in (*keys[0], *keys[1]))
            raise KeyProblem(key, f'belongs to a follower with kind = "{owner}"; set that, or remove it')
        for key in needed:
            if key not in self.model_fields_set:
                raise KeyProblem(key, f'is missing; a follower of kind "{self.kind}" needs it')
        return self


class Segment(SchemaModel):
    angle: Sweep
    """Its part of the turn."""
    lift: Shift = 0.0
    """The follower's signed travel. With none it is a dwell."""
    swing: Angle | None = None
    """For a rocker, in place of lift."""
    law: Law | None = None
    """How the follower gathers and loses speed."""
    motion_angle: Sweep | None = None
    """The part of the turn that a smooth move takes."""


class StepLaw(SchemaModel):
    step: Count
    """The step's number."""
    law: Law | None = None
    """How the follower gathers and loses speed."""
    motion_angle: Sweep | None = None
    """The part of the turn that a smooth move takes."""


class Spring(SchemaModel):
    rate: Annotated[float, *between(0, 1e6, " N/mm")] = 0.0
    """Its force for each mm."""
    preload: Annotated[float, *between(0, 1e6, " N")] = 0.0
    """Its force at the base circle."""


_LIST = {"type": "array", "items": {"type": ["number", "string", "object"]}}
_ANCHORS = {
    "radii": (),
    "table": ("base_radius",),
    "lifts": ("start_radius", "base_radius"),
    "segments": ("start_radius", "base_radius"),
    "conjugate": ("base_radius",),
    "pattern": ("min_radius", "base_radius"),
}


class TrackSpec(SchemaModel):
    name: PartName
    """Goes into file names."""
    kind: Literal["groove", "plate"] = "groove"
    """A groove in a face, or the rim as a plate cam."""
    face: Face = "front"
    """The face that it is on."""
    roller: Gap = 0.0
    """The roller's diameter."""
    depth: Size = 0.0
    """The groove's depth."""
    thickness: Size | None = None
    """Of one plate in a stack."""
    z: Gap | None = None
    """Where one plate of a stack starts."""
    clearance: Gap = 0.0
    """The groove is this much wider than the roller."""
    arc_radius: Size | None = None
    """Of a two-arc step. By default half the roller."""
    radii: Annotated[tuple[float, ...], *checked(program.radii, _LIST), LENGTHS] = ()
    """Of the roller's centre, at the start of each step."""
    lifts: Annotated[tuple[float, ...], *checked(program.lifts, _LIST), LENGTHS] = ()
    """Each step's change of radius."""
    segments: Annotated[list[Segment], Field(min_length=1, max_length=MAX_STEPS)] = Field(default=[])
    """Steps of unequal angle."""
    table: LiftTable = ()
    """Lifts or radii at given angles."""
    noise: NoiseOrAuto | None = None
    """How far the table's rows may be off, or "auto"."""
    conjugate: PartName | None = None
    """The plate cam whose follower this one returns."""
    spacing: Size | None = None
    """Between the two rollers of a conjugate pair."""
    start_radius: SizeOrAuto | None = None
    """Where step 1 starts, or "auto"."""
    base_radius: SizeOrAuto | None = None
    """The least radius of the inner wall, or "auto"."""
    min_radius: SizeOrAuto | None = None
    """The roller's least radius, or "auto"."""
    axis: Literal["x", "y"] | None = None
    """The direction in which it moves the cloth."""
    ratio: Annotated[float, *between(0.001, 1000)] = 1.0
    """The cloth's travel for each mm of the follower's."""
    reverse: bool = False
    """The lever reverses the motion."""
    phase: Angle = 0.0
    """By how much its whole program comes later."""
    law: Law = LawSpec()
    """How the follower gathers and loses speed."""
    motion_angle: Sweep | None = None
    """The part of the turn that a smooth move takes."""
    step_laws: Annotated[list[StepLaw], Field(max_length=MAX_STEPS)] = Field(default=[])
    """Other laws for single steps."""
    allow_corners: bool = False
    """Accepts jumps in the follower's velocity, as on a heart cam."""
    fit_error: Annotated[float, *between(FINEST_FIT, 0.05, " mm")] = 0.001
    """How far the arcs may stray from a smooth curve."""
    follower: Annotated[FollowerSpec, shorthand(lambda kind: {"kind": kind})] = FollowerSpec()
    """What the track moves."""
    mass: Mass | None = None
    """All that moves, as the roller feels it."""
    spring: Spring = Spring()
    """Holds the follower against the cam."""
    force: Annotated[float, *between(-1e6, 1e6, " N")] = 0.0
    """A steady working load on the follower."""

    @property
    def source(self) -> str:
        """The key that gives the program, or "pattern"."""
        return next((key for key in _ANCHORS if getattr(self, key, None)), "pattern")

    @property
    def anchor(self) -> str:
        """The key that sets how large the track is."""
        return next((key for key in _ANCHORS[self.source] if getattr(self, key) is not None), self.source)

    @property
    def rows(self) -> curves.Curve:
        """Of a table that is written in the design."""
        return () if isinstance(self.table, TableFile) else self.table

    @property
    def smoothed(self) -> bool:
        """Whether its table is fitted within its noise, and not followed exactly."""
        return isinstance(self.table, TableFile) or bool(self.noise)

    @property
    def width(self) -> float:
        return self.roller + self.clearance

    @property
    def knife_edge(self) -> bool:
        return not self.roller and not self.follower.is_flat

    @property
    def r(self) -> float:
        return self.roller / 2 if self.arc_radius is None else self.arc_radius

    @property
    def cloth_axis(self) -> str | None:
        """The direction in which this track moves the cloth, if it does."""
        return self.axis or (self.name.lower() if "ratio" in self.model_fields_set else None)

    @model_validator(mode="before")
    @classmethod
    def _conjugates_are_plates(cls, given: Any) -> Any:
        return {"kind": "plate"} | given if isinstance(given, dict) and "conjugate" in given else given

    @model_validator(mode="after")
    def _keys_have_their_program(self) -> Self:
        given = self.model_fields_set
        if "noise" in given and not self.table:
            raise KeyProblem("noise", "is for a track with a table; remove it")
        if "spacing" in given and (not self.conjugate or "base_radius" in given):
            raise KeyProblem("spacing", "sizes a conjugate track in place of base_radius; remove it")
        own = {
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
        for key in sorted(given - own) if self.conjugate else ():
            raise KeyProblem(key, f'follows from track "{self.conjugate}"; remove it')
        if self.conjugate and self.kind != "plate":
            raise KeyProblem("kind", "a conjugate track is a plate cam; remove it")
        for index, (_, value) in enumerate(self.rows if self.base_radius is None else ()):
            if value < 0.001:
                raise KeyProblem(
                    ("table", index),
                    f"{format_bare_length(value)} is no radius. If the values are lifts, add base_radius",
                )
        return self

    @model_validator(mode="after")
    def _one_program(self) -> Self:
        given = [key for key in _ANCHORS if key in self.model_fields_set]
        if len(given) > 1:
            raise KeyProblem(given[1], f"cannot stand beside {given[0]}; keep one of them")
        if not given and self.axis is None:
            raise KeyProblem(
                "radii", "is missing; give radii, lifts, segments or table, or axis for a pattern"
            )
        anchors = [
            key for key in ("start_radius", "base_radius", "min_radius") if key in self.model_fields_set
        ]
        for key in anchors:
            if key != self.anchor:
                raise KeyProblem(key, f"has no meaning beside {self.anchor}; remove it")
        if self.source in ("lifts", "segments", "pattern") and not anchors:
            raise KeyProblem(_ANCHORS[self.source][0], f'is missing; give it in {unit_name()}, or as "auto"')
        if self.cloth_axis not in (None, "x", "y"):
            raise KeyProblem("axis", 'is missing; with a ratio, say which way the cloth moves: "x" or "y"')
        return self

    @model_validator(mode="after")
    def _sizes_suit_the_kind(self) -> Self:
        flat, plate = self.follower.is_flat, self.kind == "plate"
        if flat and not plate:
            raise KeyProblem("follower", 'a flat follower cannot run in a groove; set kind = "plate"')
        for key, needed in (("roller", not flat and not self.conjugate), ("depth", not plate)):
            if needed and key not in self.model_fields_set:
                raise KeyProblem(key, f"is missing; give it in {unit_name()}")
        if self.roller < 0.001 and not flat and (self.roller or not plate):
            raise KeyProblem(
                "roller", f'must be at least {format_length(0.001)}, or 0 for a knife edge on kind = "plate"'
            )
        for key, unused in (("roller", flat), ("arc_radius", flat), ("depth", plate), ("clearance", plate)):
            if unused and key in self.model_fields_set:
                raise KeyProblem(
                    key, f"has no meaning for a {'flat follower' if flat else 'plate cam'}; remove it"
                )
        for key in sorted({"thickness", "z"} & self.model_fields_set) if not plate else ():
            raise KeyProblem(
                key, "places a plate cam along the axis, and has no meaning for a groove; remove it"
            )
        for index, segment in enumerate(self.segments):
            if segment.swing is not None and (not self.follower.swings or segment.lift):
                raise KeyProblem(
                    ("segments", index, "swing"), "needs a rocker follower, and no lift beside it"
                )
        return self

    @model_validator(mode="after")
    def _laws_suit_the_program(self) -> Self:
        if self.table and (("law" in self.model_fields_set and self.law.kind != "spline") or self.step_laws):
            raise KeyProblem("table", 'takes law = "spline" and no step_laws')
        parts: list[Segment | StepLaw] = [*self.segments, *self.step_laws]
        if not self.table and any(
            law and law.kind == "spline" for law in [self.law, *(p.law for p in parts)]
        ):
            raise KeyProblem(
                "law", '"spline" is the law of a whole track given as table = [[angle, radius], ...]'
            )
        if len({entry.step for entry in self.step_laws}) < len(self.step_laws):
            raise KeyProblem("step_laws", "names one step twice; keep one entry for each")
        return self
