"""The schema of a design of the kind "feed-rocker"."""

from typing import Annotated, Literal

from cadgen.design.schema import Design, PartSpec
from cadgen.reading.fields import Acute, SchemaModel, Size, between
from cadgen.standards import fits

Length = Annotated[float, *between(0.5, 2000, " mm")]


class Feed(SchemaModel):
    stitch: Length
    roll_radius: Length
    distance: Length
    needle_in_cloth: Length


class RockerSpec(PartSpec):
    profile: Literal["auto", "line", "square", "cubic", "sine"] = "auto"
    roller: Length = 10.0
    bore: Annotated[float, *between(1, fits.LARGEST, " mm")] = 16.0
    boss: Length = 32.0
    width: Length = 10.0
    thickness: Length = 8.0


class FeedLimits(SchemaModel):
    pressure_angle: Acute = 45.0
    stroke: Size = 20.0
    roll_radius: Size = 80.0


class FeedRockerDesign(Design):
    kind: Literal["feed-rocker"]
    feed: Feed
    rocker: RockerSpec = RockerSpec()
    limits: FeedLimits = FeedLimits()
