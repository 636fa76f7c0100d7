"""Defines the exceptions with which cadgen refuses an input or a design."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from cadgen.core.findings import Finding, FindingType, KeyPath, Remedies, error, format_key

_MIN_SIMILARITY = 0.55
"""A word is suggested from this difflib ratio. A lower one would suggest unrelated words."""


class CadgenError(Exception):
    """Is the base of every exception that cadgen raises on purpose."""


class InputError(CadgenError):
    """Says that an input, the output folder or the installation cannot be used. The command exits with 2."""


@dataclass(frozen=True)
class FileProblem:
    """Describes one mistake in a TOML file. `line` counts from 1, and is None if it is not known."""

    path: Path
    line: int | None
    key: KeyPath
    cause: str

    def __str__(self) -> str:
        file = f"{self.path}, line {self.line}" if self.line else str(self.path)
        return f"{file}: {format_key(self.key)}: {self.cause}" if self.key else f"{file}: {self.cause}"


class TomlFileError(InputError):
    """Reports mistakes in a TOML file, and keeps their places as data for the editor."""

    def __init__(self, problems: Iterable[FileProblem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[type["TomlFileError"], tuple[Iterable[FileProblem]]]:
        return TomlFileError, (self.problems,)


class DesignError(CadgenError):
    """Says that a design or a measurement fails a check. The command exits with 1.

    Attributes:
        findings: The findings so far, of which at least one is an error.
    """

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings if finding.severity == "error")


def refusal(kind: FindingType, message: str, remedies: Remedies = tuple, **more: Any) -> DesignError:
    """Makes the exception for one error that ends the work. The arguments are those of `error`."""
    return DesignError([error(kind, message, remedies, **more)])


def suggest(word: str, choices: Iterable[str]) -> str:
    """Returns the advice for a word that is not among `choices`: the nearest one, and the whole list."""
    known = list(choices)
    nearest = get_close_matches(word[:80].lower(), known, n=1, cutoff=_MIN_SIMILARITY)
    return (f'Did you mean "{nearest[0]}"? ' if nearest else "") + f"Valid here: {', '.join(known)}."
