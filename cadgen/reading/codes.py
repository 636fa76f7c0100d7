"""Defines the findings that several modules report, of reading/ or of the layers above it."""

from cadgen.core.findings import FindingType

PATTERN_IN_DOUBT = FindingType(
    "pattern-in-doubt",
    "warning",
    meaning="A [pattern file](patterns.md#what-a-file-leaves-in-doubt) can be read in two ways; a key or "
    "a change to the file settles it.",
    action="",
)
MEASUREMENTS_IN_DOUBT = FindingType(
    "measurements-in-doubt",
    "warning",
    meaning="The same for [measurements](copying.md#what-a-file-leaves-in-doubt); a flag or a change to "
    "the drawing settles it.",
    action="",
)
TABLE_IN_DOUBT = FindingType(
    "table-in-doubt",
    "warning",
    meaning="The same for a [lift table](lift-tables.md): its unit, degrees, column, meaning, scale, "
    "direction, drift, zero, a gap or a run of rows.",
    action="",
)
UNITS_TAKEN = FindingType(
    "units-taken",
    "note",
    meaning="What a copy found, and how measurements or a table's angles were read.",
    action="",
)
