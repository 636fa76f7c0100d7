"""Reads a track's list of radii, with its short spellings."""

from typing import Any

from cadgen.motion.step_lists import StepRun, check_runs_meet, expand, step_count
from cadgen.reading.field_types import size


def _ramp(entry: dict[str, Any]) -> StepRun:
    first, last, steps = size(entry["from"]), size(entry["to"]), step_count(entry["steps"])
    return StepRun([first + (last - first) * k / steps for k in range(steps)], last)


def _dwells(entry: dict[str, Any]) -> StepRun:
    radius = size(entry["at"])
    return StepRun([radius] * step_count(entry["dwell"]), radius)


def read_radii(entries: object) -> tuple[float, ...]:
    """Validates the key `radii`, and returns the radius at the start of each step in mm."""
    radii, end = expand(entries, size, {("from", "to", "steps"): _ramp, ("dwell", "at"): _dwells})
    check_runs_meet(end, radii[0])
    return tuple(radii)
