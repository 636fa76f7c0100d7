"""Prints findings and failures, on any console."""

import codecs
import io
import os
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cadgen.core.errors import CadgenError, DesignError
from cadgen.core.findings import Finding

_PLAIN = {
    "°": "d",
    "±": "+/-",
    "³": "3",
    "²": "2",
    "µ": "u",
    "·": " ",
    "×": "x",
    "φ": "phi",
    "δ": "delta",
    "θ": "theta",
    "λ": "lambda",
    "ε": "eps",
}
"""These spellings stand for the signs that a console's code page may lack."""


def _spell(problem: UnicodeError) -> tuple[str, int]:
    assert isinstance(problem, UnicodeEncodeError)
    chars = problem.object[problem.start : problem.end]
    return "".join(_PLAIN.get(char, char) for char in chars).encode(
        "ascii", "backslashreplace"
    ).decode(), problem.end


def prepare() -> None:
    """Makes the console spell out what its code page lacks, and show each line at once."""
    codecs.register_error("cadgen", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="cadgen", line_buffering=True)


def count_findings(findings: Sequence[Finding]) -> str:
    """Writes a count such as "no errors, 1 warning"."""
    counts = Counter(finding.severity for finding in findings)
    return ", ".join(
        f"{counts[kind] or 'no'} {kind}{'' if counts[kind] == 1 else 's'}" for kind in ("error", "warning")
    )


def report_failure(problem: Exception, design: Path | None = None) -> int:
    """Prints why something failed, and gives the exit status.

    CADGEN_TRACEBACK=1 shows our own faults in full.
    """
    if isinstance(problem, BrokenPipeError) or (
        os.environ.get("CADGEN_TRACEBACK") and not isinstance(problem, CadgenError)
    ):
        raise problem
    where = f"{design}: " if design else ""
    if isinstance(problem, DesignError):
        lines = [f"{where}{finding}" for finding in problem.findings]
    elif isinstance(problem, CadgenError):
        lines = [f"error: {line}" for line in str(problem).splitlines()]
    elif isinstance(problem, OSError | MemoryError):
        lines = [f"error: {where}{str(problem) or 'out of memory'}. Nothing was written."]
    else:
        lines = [
            f"error: {where}a fault in cadgen ({type(problem).__name__}: {problem}). Nothing was written. "
            "Please report it."
        ]
    print(*lines, sep="\n", file=sys.stderr)
    return 1 if isinstance(problem, DesignError) else 2
