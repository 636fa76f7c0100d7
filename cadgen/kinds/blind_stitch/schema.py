"""The schema of a design of the kind "blind-stitch". The paper's symbol stands beside each size."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from cadgen.design.schema import Design
from cadgen.reading import curves
from cadgen.reading.fields import Angle, Gap, KeyProblem, SchemaModel, Size, degrees


class Sizes(SchemaModel):
    cloth: Size  # m
    """Its thickness."""
    stitch: Size  # t
    """The longest."""
    loop_rise: Size  # S1
    """The needle's return that opens the loop."""
    needle_point: Size  # Δl
    """From its tip to the top of its eye."""
    needle_diameter: Size  # d
    """Of its blade."""
    spreader_above_eye: Gap  # a
    """As it seizes the loop."""
    spreader_width: Size  # b
    """Across its noses."""
    spreader_thickness: Size  # n
    """Of its noses."""
    spreader_nose: Size  # ΔY
    """From its longer nose to its centre."""
    spreader_drop: Size  # Δh
    """Of its centre, from seizing the loop to the needle entering it."""
    seizure_gap: Gap  # f1
    """Spreader to ridge, as it seizes the loop."""
    entry_gap: Gap  # f2
    """Spreader to ridge, as the needle enters the loop."""
    ridge_gap: Gap  # f3
    """Under the spreader, as it passes over the ridge."""
    former_thickness: Size  # c
    """Of the ridge former."""
    former_radius: Size  # R
    """Of the ridge former."""
    needle_height: Size  # h
    """From its underside to that of the needle plate."""
    needle_radius: Size | None = None  # Rг
    """From its rocker's axis to its tip."""


class Curve(SchemaModel):
    """A harmonic motion that is greatest at the angle `peak`, or a table of [angle, position]."""

    stroke: Size = 0.0
    """Of a harmonic motion."""
    peak: Angle = 0.0
    """The turn at which it is greatest."""
    table: Annotated[curves.Curve, *curves.curve(curves.signed)] = ()
    """In place of those: [[angle, position], ...] from 0°."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.model_fields_set not in ({"stroke", "peak"}, {"table"}):
            raise ValueError("needs either stroke and peak, or table")
        if self.table and len({position for _, position in self.table}) == 1:
            raise KeyProblem("table", "never moves; give the tool's positions over a turn")
        return self


class Reference(SchemaModel):
    needle: Curve
    """The needle's motion."""
    former: Curve
    """The ridge former's motion."""
    spreader_across: Curve
    """The spreader's motion across the seam."""
    spreader_along: Curve
    """The spreader's motion along the seam."""
    spreader_lift: Curve
    """The spreader's lift."""
    feed: Curve
    """The dog's advance."""
    feed_lift: Curve
    """The dog's lift."""


class FeedDog(SchemaModel):
    angle: Annotated[float, *degrees(1, 300)] = 90.0
    """The turn that the feed lasts."""
    depth: Size
    """Of the dog in the cloth, at its deepest."""
    least_depth: Gap = 0.5
    """The least that grips the cloth."""
    greatest_depth: Size = 1.2
    """The most that the cloth bears."""
    cloth_movement: Gap = 1.0
    """How far the cloth may move with the needle in it."""

    @model_validator(mode="after")
    def _a_range(self) -> Self:
        if self.least_depth >= self.greatest_depth:
            raise KeyProblem("least_depth", "must be less than greatest_depth")
        return self


class BlindStitchDesign(Design):
    kind: Literal["blind-stitch"]
    """The kind of design."""
    sizes: Sizes
    """Of the cloth, the needle, the spreader and the former."""
    feed: FeedDog
    """The feed of the cloth."""
    reference: Reference
    """A known machine, whose motions are scaled."""
