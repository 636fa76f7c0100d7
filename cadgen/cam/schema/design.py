"""The tables of any design that makes a cam."""

from typing import Annotated, Literal

from cadgen.cam.schema.blank import Blank
from cadgen.design.schema import Design, DrawingSpec
from cadgen.reading.fields import (
    Acute,
    Fit,
    Gap,
    SchemaModel,
    Size,
    between,
    degrees,
)


class Limits(SchemaModel):
    pressure_angle: Acute = 45.0
    wall: Gap = 2.0
    curvature_radius: Gap = 1.0
    cloth_movement: Gap = 1.0
    contact_stress: Annotated[float, *between(0.0001, 1e6, " MPa")] | None = None


class Elastic(SchemaModel):
    modulus: Annotated[float, *between(100, 1e6, " MPa")]
    poisson: Annotated[float, *between(0, 0.5)]


ContactWidth = Annotated[float, *between(0.0001, 1e6, " mm")]
MaterialName = Literal["steel", "cast-iron", "bronze", "brass", "aluminium", "acetal"]


class DynamicsSpec(SchemaModel):
    speed: Annotated[float, *between(0.01, 100_000, " rpm")]
    cam_material: MaterialName | Elastic | None = None
    roller_material: MaterialName | Elastic = "steel"
    contact_width: ContactWidth | None = None


class CamDrawingSpec(DrawingSpec):
    radius_tolerance: Size = 0.2
    lift_tolerance: Size = 0.02
    angle_tolerance: Annotated[float, *degrees(0.01, 5)] = 1 / 6
    runout: Size = 0.05
    groove_fit: Fit = "H9"


class CamDesign(Design):
    disk: Blank
    limits: Limits = Limits()
    drawing: CamDrawingSpec = CamDrawingSpec()
