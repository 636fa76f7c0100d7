"""Defines the findings that several modules report, of kinds/ or of the layers above it."""

from cadgen.core.findings import FindingType

CANNOT_ASSEMBLE = FindingType(
    "cannot-assemble",
    "error",
    meaning="A mechanism's parts cannot be put together, or lock.",
    action="",
)
