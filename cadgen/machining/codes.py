"""Defines the findings that several modules report, of machining/ or of the layers above it."""

from cadgen.core.findings import FindingType

PROGRAM_UNSAFE = FindingType(
    "program-unsafe",
    "error",
    meaning="[The printed program](machining.md#what-is-checked) cuts the walls and nothing else.",
    action="",
)
