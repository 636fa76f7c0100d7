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
    """The largest allowed pressure angle."""
    wall: Gap = 2.0
    """The least metal between a groove or a feature and any other."""
    curvature_radius: Gap = 1.0
    """A smooth cam's least convex radius."""
    cloth_movement: Gap = 1.0
    """How far the cloth may move with the needle in it."""
    contact_stress: Annotated[float, *between(0.0001, 1e6, " MPa")] | None = None
    """The Hertz stress. By default the material's."""


class Elastic(SchemaModel):
    modulus: Annotated[float, *between(100, 1e6, " MPa")]
    """Young's modulus."""
    poisson: Annotated[float, *between(0, 0.5)]
    """Poisson's ratio."""


ContactWidth = Annotated[float, *between(0.0001, 1e6, " mm")]
MaterialName = Literal["steel", "cast-iron", "bronze", "brass", "aluminium", "acetal"]


class DynamicsSpec(SchemaModel):
    speed: Annotated[float, *between(0.01, 100_000, " rpm")]
    """Of the disk."""
    cam_material: MaterialName | Elastic | None = None
    """For the contact stress. By default the disk's."""
    roller_material: MaterialName | Elastic = "steel"
    """For the contact stress. By default steel."""
    contact_width: ContactWidth | None = None
    """The length of the line of contact."""


class CamDrawingSpec(DrawingSpec):
    radius_tolerance: Size = 0.2
    """± on R1, which locates a whole track."""
    lift_tolerance: Size = 0.02
    """± on each lift."""
    angle_tolerance: Annotated[float, *degrees(0.01, 5)] = 1 / 6
    """± on the angle of the keyway and of each pin."""
    runout: Size = 0.05
    """Of the front face to the bore."""
    groove_fit: Fit = "H9"
    """An ISO 286 fit, such as H9."""


class CamDesign(Design):
    disk: Blank
    """The blank and its features."""
    limits: Limits = Limits()
    """Past these, the design gets a warning."""
    drawing: CamDrawingSpec = CamDrawingSpec()
    """The title block, the sheet and the tolerances."""
