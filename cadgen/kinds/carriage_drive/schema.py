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
    """All that moves."""
    strokes: Annotated[list[Stroke], Field(min_length=3, max_length=3)]
    """S1, S2 and S3, as a list."""
    first_lift_angle: Sweep
    """The turn that the first lift takes."""
    dwells: Annotated[list[Annotated[float, *degrees(0, 360)]], Field(min_length=2, max_length=2)]
    """After the descent and between the lifts, as a list."""
    present_angles: Annotated[list[Sweep], Field(min_length=3, max_length=3)] | None = None
    """The angles of an existing cam, to compare with."""
    speed: Speed = 100.0
    """The design speed."""
    speeds: Annotated[list[Speed], Field(min_length=1, max_length=30)] = Field(
        default=[70.0, 80.0, 90.0, 100.0, 110.0, 120.0]
    )
    """The speeds to compare, as a list."""


class LeverSpec(SchemaModel):
    lever: Size
    """The rocker's second arm."""
    rod: Size
    """From the lever to the carriage."""
    offset: Shift
    """From the pivot to the carriage's line."""
    cam_angle: Angle = 0.0
    """From the level lever to the cam's axis."""


class SpringsSpec(SchemaModel):
    lower_preload: Preload = 0.3
    """The lower spring's least force, as a part of its greatest."""
    upper_preload: Preload = 0.3
    """The same for the upper spring."""
    run_up_factor: Factor = 1.0
    """The dynamic factor while a move gathers speed."""
    run_out_factor: Factor = 1.0
    """The dynamic factor while it slows."""


class CarriageCam(SchemaModel):
    roller: Annotated[float, *between(1, 400, " mm")]
    """The roller's diameter."""
    depth: Size
    """The groove's depth."""
    clearance: Annotated[float, *between(0, 100, " mm")] = 0.0
    """The groove is this much wider than the roller."""
    face: Face = "front"
    """The face that it is on."""
    base_radius: SizeOrAuto = "auto"
    """The least radius of the inner wall, or "auto"."""
    pivot: Size
    """From the cam's axis to the rocker's."""
    arm: Size
    """From the rocker's pivot to the roller."""
    side: Literal["ccw", "cw"] = "ccw"
    """The side on which the pivot lies: ccw is +Y."""
    pair: bool = False
    """A left and a right cam share the load."""
    cam_material: MaterialName | Elastic | None = None
    """For the contact stress. By default the disk's."""
    roller_material: MaterialName | Elastic = "steel"
    """For the contact stress. By default steel."""
    contact_width: ContactWidth | None = None
    """The length of the line of contact."""


class CarriageDesign(CamKindDesign):
    kind: Literal["carriage-drive"]
    """The kind of design."""
    carriage: CarriageSpec
    """Its mass, strokes and timing."""
    linkage: LeverSpec
    """The sizes of the links."""
    springs: SpringsSpec = SpringsSpec()
    """The springs that relieve the cam."""
    cam: CarriageCam
    """The groove and its rocker."""
