"""The two ways in which cadgen refuses."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from cadgen.core.findings import Finding, FindingType, Remedies, error


class CadgenError(Exception):
    """Base of every refusal."""


class InputError(CadgenError):
    """The input, the output folder or the installation is unusable. The command exits with 2."""


class DesignError(CadgenError):
    """The design fails a check; `findings` says which. The command exits with 1."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings if finding.severity == "error")


def refusal(kind: FindingType, message: str, remedies: Remedies = tuple, **more: Any) -> DesignError:
    """Makes the exception for one error that ends the work. The arguments are those of `error`."""
    return DesignError([error(kind, message, remedies, **more)])


def suggest(word: str, choices: Iterable[str]) -> str:
    """The cure for a word that is not among `choices`: the nearest one, and the whole list."""
    known = list(choices)
    near = get_close_matches(word[:80].lower(), known, n=1, cutoff=0.55)
    return (f'Did you mean "{near[0]}"? ' if near else "") + f"Valid here: {', '.join(known)}."
