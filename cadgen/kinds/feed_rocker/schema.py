"""Defines the keys of a design of the kind "feed-rocker"."""

from typing import Annotated, Literal

from cadgen.design.schema import Design, PartSpec
from cadgen.reading.field_types import Acute, SchemaModel, Size, between
from cadgen.standards import fits

Length = Annotated[float, *between(0.5, 2000, " mm")]


class Feed(SchemaModel):
    """Holds the stitch, the feed roll and the needle bar's travel."""

    stitch: Length
    """The length of the stitch (l in the paper)."""
    roll_radius: Length
    """The radius of the feed roll (r in the paper).

    It must not be larger than `limits.roll_radius`.
    """
    distance: Length
    """The distance from the roll's axis to the start of the profile (t in the paper)."""
    needle_in_cloth: Length
    """How far the needle bar rises from its lowest point until the needle is out of the cloth (Sm in the
    paper).
    """


class RockerSpec(PartSpec):
    """Holds the profile and the sizes of the rocker that is made."""

    profile: Literal["auto", "line", "square", "cubic", "sine"] = "auto"
    """The curve along which the roller's centre moves on the rocker. "auto" takes the best one.

    The curves are a line, y = Cx², y = Cx³, and dy/dx = C sin(φ - φ0). Admissible profiles rank first, then
    those that start without a jump of velocity, and then those with the smallest peak acceleration.
    """
    roller: Length = 10.0
    """The diameter of the roller on the needle bar."""
    bore: Annotated[float, *between(1, fits.LARGEST, " mm")] = 16.0
    """The diameter of the hole for the shaft."""
    boss: Length = 32.0
    """The outer diameter of the boss round the bore.

    It must be at least 4 mm larger than both `bore` and `roller`, and must stay 1 mm clear of the roller.
    """
    width: Length = 10.0
    """The width of the arm, from its straight working edge to its heel."""
    thickness: Length = 8.0
    """The thickness of the rocker along the shaft."""


class FeedLimits(SchemaModel):
    """Holds the limits within which a profile is admissible."""

    pressure_angle: Acute = 45.0
    """The maximum pressure angle. It sets the steepest slope of each profile."""
    stroke: Size = 20.0
    """The maximum working stroke of the roller (a in the paper)."""
    roll_radius: Size = 80.0
    """The maximum radius of the feed roll."""


class FeedRockerDesign(Design):
    """Describes a feed rocker and the roll that it turns."""

    kind: Literal["feed-rocker"]
    """The kind of design."""
    feed: Feed
    """The stitch, the feed roll and the needle bar's travel in the cloth."""
    rocker: RockerSpec = RockerSpec()
    """The profile, the sizes and the material of the rocker."""
    limits: FeedLimits = FeedLimits()
    """The limits within which a profile is admissible. A design outside them gets an error."""
