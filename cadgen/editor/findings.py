"""Turns findings and refusals into the data that the editor's page shows."""

from dataclasses import asdict
from typing import Any

from cadgen.core.errors import CadgenError, DesignError, FileProblem, TomlFileError
from cadgen.core.findings import Finding, format_key
from cadgen.editor.snapshot import DesignSnapshot

PageFinding = dict[str, Any]
"""The page shows its `message` in the list of findings, and its `cause` under the form's field `key`.

It marks the `steps` of the track with the index `track`, and the `line` of the design's text.
"""


def finding_for_page(snapshot: DesignSnapshot, finding: Finding, cured: Finding | None = None) -> PageFinding:
    """Returns a finding as the page needs it. `cured` is the same finding after its cures were tried."""
    cures = (cured or finding).cures
    # The page shows cures as buttons, so it takes the finished message only for its advice.
    message = snapshot.without_folder(cured.message if cured and not cures else finding.message)
    key = finding.place.key
    return {
        "code": finding.code,
        "severity": finding.severity,
        "message": message,
        "cause": message,
        "cures": [asdict(cure) for cure in cures],
        "key": format_key(cures[0].set[0].path if cures and cures[0].set else key),
        "track": key[1] if len(key) > 1 and key[0] == "track" else None,
        "steps": [int(step) for step in finding.place.steps],
        "line": None,
    }


def _plain_error(snapshot: DesignSnapshot, message: str) -> PageFinding:
    return finding_for_page(snapshot, Finding("", "error", message))


def _problem_for_page(snapshot: DesignSnapshot, problem: FileProblem) -> PageFinding:
    shown = _plain_error(snapshot, str(problem))
    if problem.path != snapshot.path:
        return shown
    cause = snapshot.without_folder(problem.cause)
    return shown | {"key": format_key(problem.key), "line": problem.line, "cause": cause}


def refusal_for_page(snapshot: DesignSnapshot, refusal: CadgenError) -> list[PageFinding]:
    """Returns an exception as findings for the page."""
    if isinstance(refusal, DesignError):
        return [finding_for_page(snapshot, finding) for finding in refusal.findings]
    if isinstance(refusal, TomlFileError):
        return [_problem_for_page(snapshot, problem) for problem in refusal.problems]
    return [_plain_error(snapshot, message) for message in str(refusal).splitlines()]


def internal_error_message(fault: Exception) -> str:
    """Returns what the page says of an exception that cadgen did not expect."""
    return f"A fault in cadgen ({type(fault).__name__}: {fault}). Your work is kept. Please report it."
