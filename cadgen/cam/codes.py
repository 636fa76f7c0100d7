"""Defines the findings that several modules report, of cam/ or of the layers above it."""

from cadgen.core.findings import FindingType

LIFT_TOO_LARGE = FindingType(
    "lift-too-large",
    "error",
    meaning="A lift is twice `arc_radius` or more, so the profile would overhang.",
    action="",
)
UNREACHABLE_RADIUS = FindingType(
    "unreachable-radius",
    "error",
    meaning="The follower cannot reach a radius.",
    action="",
)
UNDERCUT = FindingType(
    "undercut",
    "error",
    meaning="The follower's path bends more sharply than its roller or face can follow, or has a corner "
    "that they cannot pass.",
    action="",
)
FEATURE_MEETS_GROOVE = FindingType(
    "feature-meets-groove",
    "error",
    meaning="The same for a keyway, hub, screw, hole, mark or chamfer.",
    action="",
)
FEATURES_MEET = FindingType(
    "features-meet",
    "error",
    meaning="The same for a keyway, hub, screw, hole, mark or chamfer.",
    action="",
)
PRESSURE_ANGLE = FindingType(
    "pressure-angle",
    "warning",
    meaning="Past a value in [`[limits]`](design-file.md#limits).",
    action="",
)
IMPACT = FindingType(
    "impact",
    "warning",
    meaning="A feed rocker's straight profile starts with a blow, or a follower with a mass meets a corner.",
    action="",
)
