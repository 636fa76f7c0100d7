"""Defines the keys of a `[[track]]` that give its follower's motion and loads.

The keys come in groups, so that a cam's own schema can put its keys between them.
"""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from cadgen.core.findings import KeyPath
from cadgen.motion.law_schema import LawOrName, LawSpec, Segment, StepLaw
from cadgen.motion.step_lists import LIST_SCHEMA, read_lifts
from cadgen.motion.tables.schema import LiftTable, NoiseOrAuto, TableFile
from cadgen.reading import inline_tables
from cadgen.reading.field_types import (
    LENGTHS,
    MAX_STEPS,
    Angle,
    KeyProblem,
    Mass,
    PartName,
    SchemaModel,
    Sweep,
    between,
    checked,
)


class Spring(SchemaModel):
    """Describes the spring that holds a follower against its cam."""

    rate: Annotated[float, *between(0, 1e6, " N/mm")] = 0.0
    """The force that the spring gains for each mm of the follower's travel."""
    preload: Annotated[float, *between(0, 1e6, " N")] = 0.0
    """The spring's force when the follower is at its lowest position."""


class TrackKeys(SchemaModel):
    """Is the base of each group of a track's keys."""

    # A group is never validated alone, and building its validator would slow the start of every command.
    model_config = ConfigDict(defer_build=True)

    name: PartName
    """The name of the track. It goes into the names of the output files, so each track needs its own."""


class StepKeys(TrackKeys):
    """Holds the keys that give a track's steps."""

    lifts: Annotated[tuple[float, ...], *checked(read_lifts, LIST_SCHEMA), LENGTHS] = ()
    """The lift of each step, which is its change of radius. All steps take the same part of the turn.

    The lifts must add up to 0 within 0.0001 mm, and the track needs `start_radius` or `base_radius`. There
    may be up to 2,000 steps. Short spellings may stand between plain numbers: `{ total = -6, steps = 26 }` is
    26 equal falls, `{ dwell = 4 }` is four dwells, and `{ repeat = 3, of = [3, -3] }` repeats a block.
    """
    segments: Annotated[list[Segment], Field(min_length=1, max_length=MAX_STEPS)] = Field(default=[])
    """Steps that each have their own angle, lift and law.

    Their angles must add up to 360°, and the track needs `start_radius` or `base_radius`.
    """
    table: LiftTable = ()
    """A table of lifts or radii at given angles, written as rows or kept in a file.

    With `base_radius` the values are lifts, and without it they are radii of the roller's centre. Rows such
    as `[[0, 50], [70, 55], [200, 58]]` start at the angle 0. A periodic cubic spline passes exactly through
    them, unless `noise` is given, and each interval is a step. A file, `{ file = "lobe.csv" }`, is always
    smoothed within its `noise`.
    """
    noise: NoiseOrAuto | None = None
    """How far a row of `table` may be from the true curve, or `"auto"` to estimate that from the rows.

    The curve is smoothed within this distance. The default is `"auto"` for a file, and no smoothing for rows
    in the design. For rounded rows, give half of the rounding step. If you give between a quarter and a
    half of the step, cadgen uses a half.
    """


class LawKeys(TrackKeys):
    """Holds the keys that say how a track follows a stitch pattern, and when and how its steps move."""

    axis: Literal["x", "y"] | None = None
    """The direction in which this track moves the cloth.

    A track that gives no steps of its own takes this coordinate of the `[pattern]`, and needs `min_radius` or
    `base_radius`. A track with its own steps may have `axis` too: the report then shows what it sews. With a
    `ratio`, a track named x or y has that axis by default.
    """
    ratio: Annotated[float, *between(0.001, 1000)] = 1.0
    """The cloth's travel for each mm of the follower's travel."""
    reverse: bool = False
    """Says that the lever reverses the motion, so the pattern's maximum coordinate is at `min_radius`."""
    phase: Angle = 0.0
    """The angle of the turn by which the whole motion of this track comes later."""
    law: LawOrName = LawSpec()
    """The motion law of the steps: a name such as `"cycloidal"`, or a table with its options.

    The default is two tangent arcs. A smooth law governs the follower's travel, and needs `motion_angle`
    unless the track has `segments`.
    """
    motion_angle: Sweep | None = None
    """The part of the turn that each smooth move takes. The follower dwells for the rest of the step.

    Without it, a segment's move takes the whole segment. With `lifts`, two arcs and `start_radius = "auto"`,
    it is the angle of the first move, from which the radius is worked out.
    """
    step_laws: Annotated[list[StepLaw], Field(max_length=MAX_STEPS)] = Field(default=[])
    """Other laws or motion angles for single steps.

    An example is `[{ step = 13, law = "3-4-5", motion_angle = 8 }]`. A track with a `table` takes none.
    """
    allow_corners: bool = False
    """Accepts jumps in the follower's velocity, as on a heart cam. Each jump is a corner of the pitch curve.

    Only a knife edge can pass a corner where the velocity drops, and a groove can have no corner.
    """


class LoadKeys(TrackKeys):
    """Holds the keys that load a track's follower."""

    mass: Mass | None = None
    """The mass of all moving parts, as one equivalent mass at the roller. It needs `dynamics.speed`."""
    spring: Spring = Spring()
    """The spring that presses the follower towards the cam's axis. It needs `mass`."""
    force: Annotated[float, *between(-1e6, 1e6, " N")] = 0.0
    """A steady working load that presses the follower towards the cam's axis. It needs `mass`."""


class MotionSpec(LoadKeys, LawKeys, StepKeys):
    """Describes a follower's motion over one turn, and its loads. A cam's schema adds the geometry."""

    @property
    def source(self) -> str:
        """Returns the key that gives the steps, or "pattern" if they come from a stitch pattern."""
        if self.table:
            return "table"
        if self.lifts:
            return "lifts"
        return "segments" if self.segments else "pattern"

    @property
    def source_path(self) -> KeyPath:
        """Returns the path, inside the track, of the key that gives the steps. A pattern has none."""
        return () if self.source == "pattern" else (self.source,)

    @property
    def rows(self) -> inline_tables.Curve:
        """Returns the rows of a table that is written in the design, as degrees and mm."""
        return () if isinstance(self.table, TableFile) else self.table

    @property
    def positions(self) -> list[float]:
        """Returns the follower's position at the start of each step, if the design lists those, in mm."""
        return [position for _, position in self.rows]

    @property
    def smoothed(self) -> bool:
        """Tells whether the table is fitted within its noise, and not followed exactly."""
        return isinstance(self.table, TableFile) or bool(self.noise)

    @property
    def swing_arm(self) -> float:
        """Returns the length of the arm on which the follower swings, in mm. It is 0 if it slides."""
        return 0.0

    @property
    def cloth_axis(self) -> str | None:
        """Returns the direction in which this track moves the cloth, if it does."""
        return self.axis or (self.name.lower() if "ratio" in self.model_fields_set else None)

    def check_two_arc(self) -> None:
        """Raises `KeyProblem` unless the cam can make a two-arc step. Two arcs are a disk's geometry."""
        raise KeyProblem("law", 'this cam needs a smooth law; set one, such as "cycloidal"')

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        self.check_keys()
        return self

    def check_keys(self) -> None:
        """Raises `KeyProblem` for the first key that does not suit the others. A cam adds its own checks."""
        self.check_noise()
        self.check_one_source(("table", "lifts", "segments"))
        if self.source == "pattern" and self.axis is None:
            raise KeyProblem("lifts", "is missing; give lifts, segments or table, or axis for a pattern")
        self.check_axis()
        self.check_swings()
        self.check_laws()

    def check_noise(self) -> None:
        if "noise" in self.model_fields_set and not self.table:
            raise KeyProblem("noise", "is for a track with a table; remove it")

    def check_one_source(self, sources: Sequence[str]) -> None:
        """Allows only one of the keys that can give the steps."""
        given = [key for key in sources if key in self.model_fields_set]
        if len(given) > 1:
            raise KeyProblem(given[1], f"cannot stand beside {given[0]}; keep one of them")

    def check_axis(self) -> None:
        if self.cloth_axis not in (None, "x", "y"):
            raise KeyProblem("axis", 'is missing; with a ratio, say which way the cloth moves: "x" or "y"')

    def check_swings(self) -> None:
        for index, segment in enumerate(self.segments):
            if segment.swing is not None and (not self.swing_arm or segment.lift):
                raise KeyProblem(
                    ("segments", index, "swing"), "needs a rocker follower, and no lift beside it"
                )

    def check_laws(self) -> None:
        if self.table and (("law" in self.model_fields_set and self.law.kind != "spline") or self.step_laws):
            raise KeyProblem("table", 'takes law = "spline" and no step_laws')
        if not self.table and any(law.kind == "spline" for law in self.laws_by_path().values()):
            raise KeyProblem(
                "law", '"spline" is the law of a whole track given as table = [[angle, radius], ...]'
            )
        if len({entry.step for entry in self.step_laws}) < len(self.step_laws):
            raise KeyProblem("step_laws", "names one step twice; keep one entry for each")

    def laws_by_path(self) -> dict[KeyPath, LawSpec]:
        """Returns every law that the track names, by its path inside the track."""
        laws: dict[KeyPath, LawSpec] = {("law",): self.law}
        laws |= {("segments", k, "law"): part.law for k, part in enumerate(self.segments) if part.law}
        laws |= {("step_laws", k, "law"): part.law for k, part in enumerate(self.step_laws) if part.law}
        return laws
