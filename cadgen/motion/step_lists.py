"""Reads a design's list of steps, in which a short spelling such as `{ dwell = 4 }` stands for a run."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cadgen.core.errors import suggest
from cadgen.core.notation import format_bare_length
from cadgen.reading.field_types import MAX_STEPS, KeyProblem, format_value, whole
from cadgen.reading.inline_tables import signed

LIST_SCHEMA = {"type": "array", "items": {"type": ["number", "string", "object"]}}
"""This is the JSON Schema of such a list."""

_TOO_MANY = f"has more than {MAX_STEPS:,} steps, which is the limit for a track"
_MAX_NESTING = 8
"""Repeats may lie this deep inside each other. The limit keeps a file from exhausting the stack."""
_SAME_POSITION = 1e-6
"""Two positions that differ by no more than this, in mm, differ only by rounding."""


class StepRun(NamedTuple):
    """Holds the values that one entry stands for, and the position at which it says that it ends, if any."""

    values: list[float]
    end: float | None = None


Spellings = dict[tuple[str, ...], Callable[[dict[str, Any]], StepRun]]
"""This maps the keys of each short spelling to the function that expands it."""


def step_count(value: object) -> int:
    """Validates the number of steps in a run."""
    if isinstance(value, int | float) and value > MAX_STEPS:
        raise ValueError(_TOO_MANY)
    return whole(value, 1, MAX_STEPS)


def check_runs_meet(end: float | None, start: float) -> None:
    """Raises `ValueError` if a run names its end, and the next step starts somewhere else."""
    if end is not None and abs(end - start) > _SAME_POSITION:
        raise ValueError(
            f"a run ends at {format_bare_length(end)}, but the next step starts at "
            f"{format_bare_length(start)}; put {format_bare_length(end)} after the run, which is the "
            f"step from there to {format_bare_length(start)}"
        )


def expand(
    entries: object, plain: Callable[[object], float], spellings: Spellings, depth: int = 0
) -> StepRun:
    """Expands a list to one value for each step. `plain` validates an entry that is a single value."""
    if not isinstance(entries, list) or not entries:
        raise ValueError(
            f"must be a list in square brackets with at least one step, not {format_value(entries)}"
        )
    if depth > _MAX_NESTING:
        raise ValueError(f"repeats are nested more than {_MAX_NESTING} deep")
    values: list[float] = []
    end = None
    for index, entry in enumerate(entries):
        try:
            run = _expand_entry(entry, plain, spellings, depth)
            check_runs_meet(end, run.values[0])
        except ValueError as problem:
            inner = problem.path if isinstance(problem, KeyProblem) else ()
            raise KeyProblem((index, *inner), str(problem)) from None
        values += run.values
        end = run.end
        if len(values) > MAX_STEPS:
            raise ValueError(_TOO_MANY)
    return StepRun(values, end)


def _expand_entry(
    entry: object, plain: Callable[[object], float], spellings: Spellings, depth: int
) -> StepRun:
    """Expands one entry: a single value, a repeated block, or another short spelling."""
    if not isinstance(entry, dict):
        return StepRun([plain(entry)])
    if set(entry) == {"repeat", "of"}:
        block, end = expand(entry["of"], plain, spellings, depth + 1)
        if (times := step_count(entry["repeat"])) * len(block) > MAX_STEPS:
            raise ValueError(_TOO_MANY)
        if times > 1:
            check_runs_meet(end, block[0])
        return StepRun(block * times, end)
    for keys, spell in spellings.items():
        if set(entry) == set(keys):
            return spell(entry)
    forms = [*spellings, ("repeat", "of")]
    known = dict.fromkeys(key for form in forms for key in form)
    for key in entry:
        if key not in known:
            raise ValueError(f"unknown key {format_value(key)}. {suggest(key, known)}")
    raise ValueError("a run needs the keys " + " or ".join("{ " + ", ".join(form) + " }" for form in forms))


def _equal_lifts(entry: dict[str, Any]) -> StepRun:
    total, steps = signed(entry["total"]), step_count(entry["steps"])
    return StepRun([total / steps] * steps)


def _dwells(entry: dict[str, Any]) -> StepRun:
    return StepRun([0.0] * step_count(entry["dwell"]))


def read_lifts(entries: object) -> tuple[float, ...]:
    """Validates the key `lifts`, and returns each step's lift in mm."""
    return tuple(expand(entries, signed, {("total", "steps"): _equal_lifts, ("dwell",): _dwells}).values)


def without_small_moves(values: Sequence[float], most: float) -> list[float]:
    """Turns every move up to `most` into a dwell, in a closed round of positions.

    The next move takes up the difference.
    """
    kept = list(values)
    for k in range(1, len(kept)):
        if abs(kept[k] - kept[k - 1]) <= most:
            kept[k] = kept[k - 1]
    for k in range(len(kept) - 1, 0, -1):
        if abs(kept[k] - kept[0]) > most:
            break
        kept[k] = kept[0]
    return kept
