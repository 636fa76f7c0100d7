"""Finds the largest scale at which a pattern fits its machine, and offers it as a remedy."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from cadgen.core.findings import DraftFinding, Edit, Finding, Remedy, passed
from cadgen.core.notation import format_number
from cadgen.design.edits import varied
from cadgen.kinds.disk.schema import DiskDesign
from cadgen.reading.field_types import KeyProblem

_TOO_LARGE = (
    "move-too-long",
    "lift-too-large",
    "follower-jams",
    "undercut",
    "unreachable-radius",
    "groove-breaks-rim",
    "pressure-angle",
    "small-curvature",
)
"""A smaller pattern may remove the findings with these codes."""
_MIN_PER_CENT = 20
"""No scale below this percentage of the present size is offered. So small a pattern is another design."""
_REMEDIES_BEFORE = 3
"""At most this many remedies go before the scale, since a finding shows only four cures."""


def with_scale_offered(
    findings: Sequence[Finding], design: DiskDesign, judge: Callable[[DiskDesign], Sequence[Finding]]
) -> list[Finding]:
    """Adds a smaller `pattern.scale` to the remedies of each finding that it may remove.

    `judge` returns the findings of a changed design.
    """
    if design.pattern is None:
        return list(findings)
    x, y = design.pattern.scale

    def scaled(per_cent: int) -> tuple[float, float]:
        return round(x * per_cent / 100, 6), round(y * per_cent / 100, 6)

    @cache
    def found_at(per_cent: int) -> Sequence[Finding] | None:
        """Returns the findings at a scale, or None if that is invalid, as when a button's holes meet."""
        try:
            return judge(varied(design, [Edit(("pattern", "scale"), scaled(per_cent))]))
        except KeyProblem:
            return None

    def largest(code: str) -> Iterator[Remedy]:
        """Bisects for the largest whole percentage that gives no error and no finding with `code`."""

        def fits(per_cent: int) -> bool:
            trial = found_at(per_cent)
            return trial is None or (passed(trial) and all(other.code != code for other in trial))

        good, bad = _MIN_PER_CENT, 100
        if not fits(good):
            return
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if fits(middle) else (good, middle)
        if found_at(good) is None:
            return
        value = scaled(good)[0] if x == y else list(scaled(good))
        yield [Edit(("pattern", "scale"), value, f"pattern.scale = <> ({format_number(good)} % of its size)")]

    def remedies(finding: DraftFinding) -> Iterator[Remedy]:
        """Yields the remedies that keep the pattern's size first, but leaves room for the scale."""
        own = iter(finding.remedies())
        yield from islice(own, _REMEDIES_BEFORE)
        yield from largest(finding.code)
        yield from own

    return [
        replace(other, remedies=partial(remedies, other))
        if isinstance(other, DraftFinding) and other.code in _TOO_LARGE
        else other
        for other in findings
    ]
