"""Defines the findings that several modules report, of measuring/ or of the layers above it."""

from cadgen.core.findings import FindingType

TOO_FEW_POINTS = FindingType(
    "too-few-points",
    "error",
    meaning="[Measurements](copying.md) cannot be trusted for a copy.",
    action="",
)
MISSING_SECTOR = FindingType(
    "missing-sector",
    "error",
    meaning="[Measurements](copying.md) cannot be trusted for a copy.",
    action="",
)
WRONG_WALL = FindingType(
    "wrong-wall",
    "error",
    meaning="[Measurements](copying.md) cannot be trusted for a copy.",
    action="",
)
POOR_FIT = FindingType(
    "poor-fit",
    "error",
    meaning="[Measurements](copying.md) cannot be trusted for a copy.",
    action="",
)
COPY_UNCERTAIN = FindingType(
    "copy-uncertain",
    "warning",
    meaning="A copied radius or lift may be off by more than the profile tolerance, two laws fit alike, "
    "or nothing checks a reading.",
    action="",
)
PROBE_IN_DOUBT = FindingType(
    "probe-in-doubt",
    "warning",
    meaning="The ball is not given or is not the one that the points show; the same for the design's roller.",
    action="",
)
ROLLER_IN_DOUBT = FindingType(
    "roller-in-doubt",
    "warning",
    meaning="The ball is not given or is not the one that the points show; the same for the design's roller.",
    action="",
)
SCALE_IN_DOUBT = FindingType(
    "scale-in-doubt",
    "warning",
    meaning="The bore in [a drawing or a scan](outlines.md) disagrees with its scale.",
    action="",
)
BORE_DIFFERS = FindingType(
    "bore-differs",
    "warning",
    meaning="That bore is not the design's, or a probed one is not round; it shows no keyway, so the "
    "timing is unknown.",
    action="",
)
OUTLINE_READ = FindingType(
    "outline-read",
    "note",
    meaning="What a copy found, and how measurements or a table's angles were read.",
    action="",
)
OFF_CENTRE = FindingType(
    "off-centre",
    "note",
    meaning="Why a measured part is off, and the correction. These, and `gauge-drift`, are warnings where"
    " the measuring may be the cause, or the amount is large.",
    action="",
)
