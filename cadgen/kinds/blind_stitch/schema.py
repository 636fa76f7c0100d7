"""Defines the keys of a design of the kind "blind-stitch"."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from cadgen.design.schema import Design
from cadgen.reading import inline_tables
from cadgen.reading.field_types import Angle, Gap, KeyProblem, SchemaModel, Size, degrees


class Sizes(SchemaModel):
    """Holds the sizes and clearances from which each tool's travel follows."""

    cloth: Size
    """The thickness of the cloth (m in the paper)."""
    stitch: Size
    """The length of the longest stitch (t in the paper)."""
    loop_rise: Size
    """How far the needle draws back to open the loop (S1 in the paper)."""
    needle_point: Size
    """The distance from the needle's tip to the top of its eye (Δl in the paper)."""
    needle_diameter: Size
    """The diameter of the needle's blade (d in the paper)."""
    spreader_above_eye: Gap
    """How far the spreader is above the needle's eye when it seizes the loop (a in the paper)."""
    spreader_width: Size
    """The width of the spreader across its noses (b in the paper)."""
    spreader_thickness: Size
    """The thickness of the spreader's noses (n in the paper)."""
    spreader_nose: Size
    """The distance from the spreader's longer nose to its centre (ΔY in the paper)."""
    spreader_drop: Size
    """How far the spreader's centre drops, from seizing the loop until the needle enters it (Δh in the
    paper).
    """
    seizure_gap: Gap
    """The gap between the spreader and the ridge of cloth when the loop is seized (f1 in the paper)."""
    entry_gap: Gap
    """The gap between the spreader and the ridge when the needle enters the loop (f2 in the paper)."""
    ridge_gap: Gap
    """The gap under the spreader as it passes over the ridge (f3 in the paper)."""
    former_thickness: Size
    """The thickness of the ridge former (c in the paper)."""
    former_radius: Size
    """The radius of the ridge former (R in the paper).

    It must be larger than `needle_height` and `needle_diameter`.
    """
    needle_height: Size
    """The distance from the needle's underside to the needle plate's underside (h in the paper)."""
    needle_radius: Size | None = None
    """The distance from the axis of the needle's rocker to the needle's tip. Give it to get the needle's
    total angle.
    """


class Curve(SchemaModel):
    """Describes a tool's motion, either as a harmonic motion or as a table."""

    stroke: Size = 0.0
    """The stroke of a harmonic motion. Give it together with `peak`, or give `table` instead."""
    peak: Angle = 0.0
    """The angle of the main shaft at which a harmonic motion reaches its maximum position. It needs `stroke`.
    """
    table: Annotated[inline_tables.Curve, *inline_tables.curve(inline_tables.signed)] = ()
    """The motion as rows of `[angle, position]` from 0°, in place of `stroke` and `peak`.

    The curve through the rows never overshoots, so a dwell stays a dwell.
    """

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.model_fields_set not in ({"stroke", "peak"}, {"table"}):
            raise ValueError("needs either stroke and peak, or table")
        if self.table and len({position for _, position in self.table}) == 1:
            raise KeyProblem("table", "never moves; give the tool's positions over a turn")
        return self


class Reference(SchemaModel):
    """Holds the motions of a known machine."""

    needle: Curve
    """The needle's motion. Its position grows as it goes through the cloth.

    It must go forward once and back once in a turn.
    """
    former: Curve
    """The ridge former's motion. Its position grows as it rises into the cloth."""
    spreader_across: Curve
    """The spreader's motion across the seam. Its position grows as it crosses the ridge."""
    spreader_along: Curve
    """The spreader's motion along the seam. Its position grows as it advances."""
    spreader_lift: Curve
    """The spreader's vertical motion. Its position grows as it rises."""
    feed: Curve
    """The feed dog's advance. Its position grows as it feeds the cloth."""
    feed_lift: Curve
    """The feed dog's lift. Its position grows as it rises into the cloth."""


class FeedDog(SchemaModel):
    """Holds the timing of the feed, and the dog's depths in the cloth."""

    angle: Annotated[float, *degrees(1, 300)] = 90.0
    """The angle through which the main shaft turns during the feed."""
    depth: Size
    """The dog's depth in the cloth at its deepest point."""
    least_depth: Gap = 0.5
    """The minimum depth at which the dog grips the cloth.

    It must be less than `greatest_depth`. The dog must stay between the two during the whole feed.
    """
    greatest_depth: Size = 1.2
    """The maximum depth of the dog that does not damage the cloth."""
    cloth_movement: Gap = 1.0
    """How far the dog may move the cloth while the needle is in it.

    The limit applies once before the feed, and again after it.
    """

    @model_validator(mode="after")
    def _a_range(self) -> Self:
        if self.least_depth >= self.greatest_depth:
            raise KeyProblem("least_depth", "must be less than greatest_depth")
        return self


class BlindStitchDesign(Design):
    """Describes a blind-stitch machine whose minimum strokes are wanted."""

    kind: Literal["blind-stitch"]
    """The kind of design."""
    sizes: Sizes
    """The sizes of the cloth, the needle, the spreader and the ridge former."""
    feed: FeedDog
    """The timing of the feed, and the feed dog's depth in the cloth."""
    reference: Reference
    """The motions of a known machine, which are scaled to the minimum strokes.

    Each is harmonic, as in `{ stroke = 11, peak = 270 }`, or a table, as in `{ table = [[0, 0], [90, 14.2],
    ...] }`.
    """
