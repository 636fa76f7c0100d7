"""Findings and refusals, with the key, the line and the steps that each one names."""

import re
from dataclasses import asdict
from typing import Any

from cadgen.core.errors import CadgenError, DesignError
from cadgen.core.findings import DraftFinding, Finding
from cadgen.editor.snapshot import DesignSnapshot
from cadgen.reading.source import format_key

PageFinding = dict[str, Any]


def finding_for_page(snapshot: DesignSnapshot, finding: Finding, cured: Finding | None = None) -> PageFinding:
    """`cured` is the same finding with its cures, once they have been tried."""
    cures, message = (cured or finding).cures, finding.message
    if cured and not cures:
        message = cured.message
    place = finding.identity if isinstance(finding, DraftFinding) else ()
    steps = re.search(r"\b(?:steps?|stitch(?:es)?) (\d+(?:, \d+)*)", finding.message)
    return {
        "severity": finding.severity,
        "message": snapshot.without_folder(message),
        "cures": [asdict(cure) for cure in cures],
        "key": format_key(cures[0].set[0].path if cures and cures[0].set else place),
        "track": place[1] if len(place) > 1 and place[0] == "track" else None,
        "steps": [int(number) for number in steps[1].split(", ")] if steps else [],
    }


def refusal_for_page(snapshot: DesignSnapshot, problem: CadgenError) -> list[PageFinding]:
    if isinstance(problem, DesignError):
        return [finding_for_page(snapshot, finding) for finding in problem.findings]
    found = []
    for message in snapshot.without_folder(str(problem)).splitlines():
        where = re.match(rf"{re.escape(snapshot.path.name)}(?:, line (\d+))?: (?:([\w.\[\]]+): )?", message)
        line, key = where.groups() if where else (None, None)
        found.append(
            finding_for_page(snapshot, Finding("", "error", message))
            | {"key": key or "", "line": line and int(line)}
        )
    return found


def internal_error_message(fault: Exception) -> str:
    return f"A fault in cadgen ({type(fault).__name__}: {fault}). Your work is kept. Please report it."
