"""Defines the findings that several modules report, of reading/ or of the layers above it."""

from cadgen.core.findings import FindingType

PATTERN_IN_DOUBT = FindingType(
    "pattern-in-doubt",
    "warning",
    meaning="A pattern file can be read in two ways that give different stitches. The message says which "
    "reading cadgen took.",
    action="Compare the pattern in the report with the one that you want. Then set the key of "
    "`[pattern]` that the message names, such as `units`, `scale` or `double_stitches`, or "
    "correct the file.",
)
MEASUREMENTS_IN_DOUBT = FindingType(
    "measurements-in-doubt",
    "warning",
    meaning="A file of measurements, a drawing or a scan can be read in two ways that give different "
    "cams. The message says which reading cadgen took.",
    action="Run the command again with the flag that the message names, such as `--units`, `--columns` "
    "or `--layer`. If it names no flag, correct the file as it says.",
)
TABLE_IN_DOUBT = FindingType(
    "table-in-doubt",
    "warning",
    meaning="A lift table can be read in two ways that give different cams. The question may be about its "
    "unit, its degrees, its columns, what its values are, their scale or direction, a drift, its "
    "zero, a gap or a run of rows.",
    action="Set the key of the track's `table` that the message names, such as `units`, `per_turn` or "
    "`clockwise`, or correct the file. Setting the key also confirms a reading that is right.",
)
UNITS_TAKEN = FindingType(
    "units-taken",
    "note",
    meaning="cadgen chose a unit for a file's numbers. It is a unit of angle that the table states, such "
    "as gon, or the only unit of length in which the measurements fit the design.",
    action="Nothing, if the unit is right. Otherwise set `table.per_turn` in a design, or use "
    "`--per-turn` or `--units` in a command.",
)
