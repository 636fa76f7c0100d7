"""Lists of radii and lifts with their short spellings."""

from collections.abc import Callable, Sequence
from typing import Any

from cadgen.core.errors import suggest
from cadgen.core.notation import format_bare_length
from cadgen.reading.curves import signed
from cadgen.reading.fields import MAX_STEPS, KeyProblem, format_value, size, whole

Run = tuple[list[float], float | None]
"""The values that an entry stands for, and the radius at which it promises to end, if any."""

Spellings = dict[tuple[str, ...], Callable[[dict[str, Any]], Run]]

_TOO_MANY = f"has more than {MAX_STEPS:,} steps, which is the limit for a track"


def _count(value: object) -> int:
    if isinstance(value, int | float) and value > MAX_STEPS:
        raise ValueError(_TOO_MANY)
    return whole(value, 1, MAX_STEPS)


def _ramp(entry: dict[str, Any]) -> Run:
    first, last, steps = size(entry["from"]), size(entry["to"]), _count(entry["steps"])
    return [first + (last - first) * k / steps for k in range(steps)], last


_RADII: Spellings = {
    ("from", "to", "steps"): _ramp,
    ("dwell", "at"): lambda entry: ([size(entry["at"])] * _count(entry["dwell"]), size(entry["at"])),
}
_LIFTS: Spellings = {
    ("total", "steps"): lambda entry: ([signed(entry["total"]) / (n := _count(entry["steps"]))] * n, None),
    ("dwell",): lambda entry: ([0.0] * _count(entry["dwell"]), None),
}


def _meet(promised: float | None, actual: float) -> None:
    if promised is not None and abs(promised - actual) > 1e-6:
        raise ValueError(
            f"a run ends at {format_bare_length(promised)}, but the next step starts at "
            f"{format_bare_length(actual)}; put {format_bare_length(promised)} after the run, which is the "
            f"step from there to {format_bare_length(actual)}"
        )


def _expand(entries: object, plain: Callable[[object], float], spellings: Spellings, depth: int = 0) -> Run:
    if not isinstance(entries, list) or not entries:
        raise ValueError(
            f"must be a list in square brackets with at least one step, not {format_value(entries)}"
        )
    if depth > 8:
        raise ValueError("repeats are nested more than 8 deep")
    values: list[float] = []
    promised = None
    for index, entry in enumerate(entries):
        try:
            run, end = _entry(entry, plain, spellings, depth)
            _meet(promised, run[0])
        except ValueError as problem:
            inner = problem.path if isinstance(problem, KeyProblem) else ()
            raise KeyProblem((index, *inner), str(problem)) from None
        values += run
        promised = end
        if len(values) > MAX_STEPS:
            raise ValueError(_TOO_MANY)
    return values, promised


def _entry(entry: object, plain: Callable[[object], float], spellings: Spellings, depth: int) -> Run:
    if not isinstance(entry, dict):
        return [plain(entry)], None
    if set(entry) == {"repeat", "of"}:
        block, end = _expand(entry["of"], plain, spellings, depth + 1)
        if (times := _count(entry["repeat"])) * len(block) > MAX_STEPS:
            raise ValueError(_TOO_MANY)
        _meet(end if times > 1 else None, block[0])
        return block * times, end
    for keys, spell in spellings.items():
        if set(entry) == set(keys):
            return spell(entry)
    forms = [*spellings, ("repeat", "of")]
    known = dict.fromkeys(key for form in forms for key in form)
    for key in entry:
        if key not in known:
            raise ValueError(f"unknown key {format_value(key)}. {suggest(key, known)}")
    raise ValueError("a run needs the keys " + " or ".join("{ " + ", ".join(form) + " }" for form in forms))


def radii(entries: object) -> tuple[float, ...]:
    values, end = _expand(entries, size, _RADII)
    _meet(end, values[0])
    return tuple(values)


def lifts(entries: object) -> tuple[float, ...]:
    return tuple(_expand(entries, signed, _LIFTS)[0])


def without_small_moves(values: Sequence[float], most: float) -> list[float]:
    """A closed round of positions in which every move up to `most` is a dwell. The next move takes it up."""
    kept = list(values)
    for k in range(1, len(kept)):
        if abs(kept[k] - kept[k - 1]) <= most:
            kept[k] = kept[k - 1]
    for k in range(len(kept) - 1, 0, -1):
        if abs(kept[k] - kept[0]) > most:
            break
        kept[k] = kept[0]
    return kept
