"""Defines the findings that several modules report, of sewing/ or of the layers above it."""

from cadgen.core.findings import FindingType

NEEDLE_TIMING = FindingType(
    "needle-timing",
    "warning",
    meaning="The cloth or the button moves too far while the needle is in it. The limit is "
    "`limits.cloth_movement`, the needle's clearance in a button's hole, or `feed.cloth_movement` "
    "in a blind-stitch design.",
    action="Change `needle.phase`, give both tracks the same `phase`, or make the moves quicker with a "
    "larger radius, a larger `ratio` or a smaller `motion_angle`. In a blind-stitch design, let "
    "the feed dog advance only while the needle is out. Raise the limit only if the work can take "
    "that movement.",
)
PATTERN_UNPROVED = FindingType(
    "pattern-unproved",
    "warning",
    meaning="The pattern is in an embroidery format, such as HUS or SEW, for which cadgen's reading has "
    "not been proved by a test. Stitches may be missing or misplaced.",
    action="Save the pattern as DST, or as a table of x and y. Otherwise compare the picture in the "
    "report with the pattern before you cut the disk.",
)
PATTERN_HEADER = FindingType(
    "pattern-header",
    "warning",
    meaning="The header of an embroidery file gives another count of stitches, or another size, than its "
    "stitches have. The file may be damaged or misread.",
    action="Export the pattern again from its program, or save it as a table of x and y.",
)
PATTERN_LEFT_OUT = FindingType(
    "pattern-left-out",
    "warning",
    meaning="Part of an SVG pattern is not sewn: shapes with no nodes, a layer of guides, a background, "
    "dots, a dash-dot line, or stitches that only Ink/Stitch computes.",
    action="Hide those parts if they are not stitches. If they are, draw them as part of the stitches' "
    "path, or export the pattern from Ink/Stitch as DST.",
)
EMBROIDERY_READ = FindingType(
    "embroidery-read",
    "note",
    meaning="The pattern came from an embroidery file or a list of stitch commands. The message counts "
    "its needle drops, and the jumps, trims and other commands that were left out.",
    action="Nothing. Check that the count of needle drops is the one that you expect.",
)
