"""The schema of a design of the kind "blind-stitch". The paper's symbol stands beside each size."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from cadgen.design.schema import Design
from cadgen.reading import curves
from cadgen.reading.fields import Angle, Gap, KeyProblem, SchemaModel, Size, degrees


class Sizes(SchemaModel):
    cloth: Size  # m
    stitch: Size  # t
    loop_rise: Size  # S1
    needle_point: Size  # Δl
    needle_diameter: Size  # d
    spreader_above_eye: Gap  # a
    spreader_width: Size  # b
    spreader_thickness: Size  # n
    spreader_nose: Size  # ΔY
    spreader_drop: Size  # Δh
    seizure_gap: Gap  # f1
    entry_gap: Gap  # f2
    ridge_gap: Gap  # f3
    former_thickness: Size  # c
    former_radius: Size  # R
    needle_height: Size  # h
    needle_radius: Size | None = None  # Rг


class Curve(SchemaModel):
    """A harmonic motion that is greatest at the angle `peak`, or a table of [angle, position]."""

    stroke: Size = 0.0
    peak: Angle = 0.0
    table: Annotated[curves.Curve, *curves.curve(curves.signed)] = ()

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.model_fields_set not in ({"stroke", "peak"}, {"table"}):
            raise ValueError("needs either stroke and peak, or table")
        if self.table and len({position for _, position in self.table}) == 1:
            raise KeyProblem("table", "never moves; give the tool's positions over a turn")
        return self


class Reference(SchemaModel):
    needle: Curve
    former: Curve
    spreader_across: Curve
    spreader_along: Curve
    spreader_lift: Curve
    feed: Curve
    feed_lift: Curve


class FeedDog(SchemaModel):
    angle: Annotated[float, *degrees(1, 300)] = 90.0
    depth: Size
    least_depth: Gap = 0.5
    greatest_depth: Size = 1.2
    cloth_movement: Gap = 1.0

    @model_validator(mode="after")
    def _a_range(self) -> Self:
        if self.least_depth >= self.greatest_depth:
            raise KeyProblem("least_depth", "must be less than greatest_depth")
        return self


class BlindStitchDesign(Design):
    kind: Literal["blind-stitch"]
    sizes: Sizes
    feed: FeedDog
    reference: Reference
