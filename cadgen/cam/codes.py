"""Defines the findings that several modules report, of cam/ or of the layers above it."""

from cadgen.core.findings import FindingType

LIFT_TOO_LARGE = FindingType(
    "lift-too-large",
    "error",
    meaning="The lift of a two-arc step is at least twice `arc_radius`, so the profile would overhang.",
    action="Use a larger `arc_radius`, smaller lifts, or a smooth `law`. For `cadgen solve`, use a larger "
    "roller or arc radius, or a smaller lift.",
)
UNREACHABLE_RADIUS = FindingType(
    "unreachable-radius",
    "error",
    meaning="The track needs a radius that the follower cannot reach from where it is mounted.",
    action="Change the follower's `pivot`, `arm` or `offset`, change the size of the track, or use smaller "
    "lifts.",
)
UNDERCUT = FindingType(
    "undercut",
    "error",
    meaning="The pitch curve is curved more sharply than the roller or the flat face can follow, or it has a "
    "corner that they cannot pass. A cam cut to it would give another motion.",
    action="Use a larger cam, a smaller `roller`, a longer move or a smaller lift. At a corner, blend the "
    "moves. For a measured table, check the rows that are named, or raise `noise`.",
)
FEATURE_MEETS_GROOVE = FindingType(
    "feature-meets-groove",
    "error",
    meaning="A keyway, hub, hole or index mark cuts into a groove or into the profile of a plate cam.",
    action="Move the feature or make it smaller, or move the track outwards. Leave at least `limits.wall` "
    "of metal between them.",
)
FEATURES_MEET = FindingType(
    "features-meet",
    "error",
    meaning="Two features of a part cut into each other, or one breaks through the rim or a face. Features "
    "are the bore, keyway, hub, set screw, holes, index mark and spacer, and the pins of a two-crank needle "
    "drive.",
    action="Move one of the two features that are named, make it smaller, or make the part larger.",
)
PRESSURE_ANGLE = FindingType(
    "pressure-angle",
    "warning",
    meaning="The pressure angle of a cam or a rod is over `limits.pressure_angle`. The side load is then "
    "high, and the mechanism may wear or jam.",
    action="Use a larger cam, longer moves or smaller lifts. In a linkage, use a longer rod. If the guide "
    "can take the side load, raise `limits.pressure_angle`.",
)
