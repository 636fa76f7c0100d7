"""The schema of a design of the kind "feed-rocker"."""

from typing import Annotated, Literal

from cadgen.design.schema import Design, PartSpec
from cadgen.reading.fields import Acute, SchemaModel, Size, between
from cadgen.standards import fits

Length = Annotated[float, *between(0.5, 2000, " mm")]


class Feed(SchemaModel):
    stitch: Length
    """The stitch's length."""
    roll_radius: Length
    """The radius of the feed roll."""
    distance: Length
    """From the roll's axis to the profile's start."""
    needle_in_cloth: Length
    """The needle bar's rise from its lowest point until the needle is out."""


class RockerSpec(PartSpec):
    profile: Literal["auto", "line", "square", "cubic", "sine"] = "auto"
    """The curve of the working edge."""
    roller: Length = 10.0
    """The roller's diameter."""
    bore: Annotated[float, *between(1, fits.LARGEST, " mm")] = 16.0
    """The diameter of the shaft's hole."""
    boss: Length = 32.0
    """The diameter round the bore."""
    width: Length = 10.0
    """Of the arm."""
    thickness: Length = 8.0
    """Along the axis."""


class FeedLimits(SchemaModel):
    pressure_angle: Acute = 45.0
    """The largest allowed pressure angle."""
    stroke: Size = 20.0
    """The longest working stroke."""
    roll_radius: Size = 80.0
    """The largest feed roll."""


class FeedRockerDesign(Design):
    kind: Literal["feed-rocker"]
    """The kind of design."""
    feed: Feed
    """The feed of the cloth."""
    rocker: RockerSpec = RockerSpec()
    """The part that is made."""
    limits: FeedLimits = FeedLimits()
    """Past these, the design gets a warning."""
