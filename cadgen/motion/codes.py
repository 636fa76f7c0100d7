"""Defines the findings that several modules report, of motion/ or of the layers above it."""

from cadgen.core.findings import FindingType

LIFTS_DO_NOT_CLOSE = FindingType(
    "lifts-do-not-close",
    "error",
    meaning="The lifts do not add up to 0, or the angles to 360°. For `present_angles` this is a warning.",
    action="",
)
ANGLES_DO_NOT_CLOSE = FindingType(
    "angles-do-not-close",
    "error",
    meaning="The lifts do not add up to 0, or the angles to 360°. For `present_angles` this is a warning.",
    action="",
)
STALE_READINGS = FindingType(
    "stale-readings",
    "note",
    meaning="How a lift table was read and smoothed, which rows were outliers, and which repeated the "
    "reading before.",
    action="",
)
