"""The schema of a design of the kind "carriage-drive"."""

from typing import Annotated, Literal

from pydantic import Field

from cadgen.cam.schema.design import ContactWidth, Elastic, MaterialName
from cadgen.kinds.cam_schema import CamKindDesign
from cadgen.reading.fields import (
    Angle,
    Face,
    Mass,
    SchemaModel,
    Shift,
    Size,
    SizeOrAuto,
    Sweep,
    between,
    degrees,
)

Speed = Annotated[float, *between(1, 10_000, " rpm")]
Stroke = Annotated[float, *between(0.1, 2000, " mm")]
Factor = Annotated[float, *between(0.1, 10)]
Preload = Annotated[float, *between(0, 0.95)]


class CarriageSpec(SchemaModel):
    mass: Mass
    strokes: Annotated[list[Stroke], Field(min_length=3, max_length=3)]
    first_lift_angle: Sweep
    dwells: Annotated[list[Annotated[float, *degrees(0, 360)]], Field(min_length=2, max_length=2)]
    present_angles: Annotated[list[Sweep], Field(min_length=3, max_length=3)] | None = None
    speed: Speed = 100.0
    speeds: Annotated[list[Speed], Field(min_length=1, max_length=30)] = Field(
        default=[70.0, 80.0, 90.0, 100.0, 110.0, 120.0]
    )


class LeverSpec(SchemaModel):
    lever: Size
    rod: Size
    offset: Shift
    cam_angle: Angle = 0.0


class SpringsSpec(SchemaModel):
    lower_preload: Preload = 0.3
    upper_preload: Preload = 0.3
    run_up_factor: Factor = 1.0
    run_out_factor: Factor = 1.0


class CarriageCam(SchemaModel):
    roller: Annotated[float, *between(1, 400, " mm")]
    depth: Size
    clearance: Annotated[float, *between(0, 100, " mm")] = 0.0
    face: Face = "front"
    base_radius: SizeOrAuto = "auto"
    pivot: Size
    arm: Size
    side: Literal["ccw", "cw"] = "ccw"
    pair: bool = False
    cam_material: MaterialName | Elastic | None = None
    roller_material: MaterialName | Elastic = "steel"
    contact_width: ContactWidth | None = None


class CarriageDesign(CamKindDesign):
    kind: Literal["carriage-drive"]
    carriage: CarriageSpec
    linkage: LeverSpec
    springs: SpringsSpec = SpringsSpec()
    cam: CarriageCam
