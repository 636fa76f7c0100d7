"""Defines the findings that several modules report, of sewing/ or of the layers above it."""

from cadgen.core.findings import FindingType

NEEDLE_TIMING = FindingType(
    "needle-timing",
    "warning",
    meaning="Past a value in [`[limits]`](design-file.md#limits).",
    action="",
)
PATTERN_UNPROVED = FindingType(
    "pattern-unproved",
    "warning",
    meaning="An embroidery format is not proved, or the file's header disagrees with its stitches.",
    action="",
)
PATTERN_HEADER = FindingType(
    "pattern-header",
    "warning",
    meaning="An embroidery format is not proved, or the file's header disagrees with its stitches.",
    action="",
)
PATTERN_LEFT_OUT = FindingType(
    "pattern-left-out",
    "warning",
    meaning="An SVG has shapes with no nodes, a layer of guides, a background, dots or a dash-dot line, "
    "or stitches that only Ink/Stitch computes.",
    action="",
)
EMBROIDERY_READ = FindingType(
    "embroidery-read",
    "note",
    meaning="What was kept or left out of a pattern, and from which sheet.",
    action="",
)
