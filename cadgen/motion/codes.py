"""Defines the findings that several modules report, of motion/ or of the layers above it."""

from cadgen.core.findings import FindingType

LIFTS_DO_NOT_CLOSE = FindingType(
    "lifts-do-not-close",
    "error",
    meaning="A track's lifts do not add up to 0, so the follower does not return to its start. In a carriage "
    "drive, the two lifts do not add up to the descent.",
    action="Correct `lifts`, the `lift` of a segment, or `carriage.strokes`. Write equal lifts as "
    "`{ total = -6, steps = 26 }`, so that no rounding adds up.",
)
ANGLES_DO_NOT_CLOSE = FindingType(
    "angles-do-not-close",
    "error",
    meaning="The angles of a track's segments, or of a carriage's moves and dwells, do not add up to 360°. "
    "It is a warning if a carriage's `present_angles` add up to more than 360°.",
    action="Change the angles so that they make one full turn. Usually the longest dwell can take the "
    "difference.",
)
STALE_READINGS = FindingType(
    "stale-readings",
    "note",
    meaning="The gauge repeated its last reading while the follower moved. Those readings were not used.",
    action="Nothing, if there are only a few. If there are many, check that the gauge does not stick, and "
    "measure again with a slower turn.",
)
IMPACT = FindingType(
    "impact",
    "warning",
    meaning="The velocity jumps, so the moving parts get a blow. This happens where a follower with a `mass` "
    "meets a corner, and at the start of a feed rocker's straight profile.",
    action="Use a smooth law or profile there. If the corner must stay, run the machine slowly.",
)
