"""Defines the findings that several modules report, of kinds/ or of the layers above it."""

from cadgen.core.findings import FindingType

CANNOT_ASSEMBLE = FindingType(
    "cannot-assemble",
    "error",
    meaning="The parts of a mechanism cannot be put together at these sizes, or they lock or hit each "
    "other as they move.",
    action="Change the size that the message names, such as `linkage.rod`, `linkage.lever`, "
    "`linkage.offset_reduction`, `rocker.boss` or `sizes.former_radius`. The message gives "
    "values that work, if there are any.",
)
