"""Defines the findings that several modules report, of machining/ or of the layers above it."""

from cadgen.core.findings import FindingType

PROGRAM_UNSAFE = FindingType(
    "program-unsafe",
    "error",
    meaning="A milling or probing program was read back from its text and failed its check: for example, it "
    "cuts a wall, leaves metal or makes a rapid move into the part. Nothing is written.",
    action="Try another `machining.cutter`, a smaller `machining.step_over` or a smaller `probing.stylus`. "
    "Please report the design.",
)
