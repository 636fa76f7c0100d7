"""The cure for a pattern that does not fit its machine: the largest scale that does."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from cadgen.core.findings import DraftFinding, Edit, Finding, Remedy, passed
from cadgen.core.notation import format_number
from cadgen.design.edits import varied
from cadgen.kinds.disk.schema import DiskDesign
from cadgen.reading.fields import KeyProblem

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
_MIN_PER_CENT = 20
"""In per cent of the present size. A smaller pattern is another one, and no cure."""


def with_scale_offered(
    findings: Sequence[Finding], design: DiskDesign, judge: Callable[[DiskDesign], Sequence[Finding]]
) -> list[Finding]:
    """`judge` gives the findings of a changed design."""
    if design.pattern is None:
        return list(findings)
    x, y = design.pattern.scale

    def scaled(per_cent: int) -> tuple[float, float]:
        return round(x * per_cent / 100, 6), round(y * per_cent / 100, 6)

    @cache
    def found_at(per_cent: int) -> Sequence[Finding] | None:
        """Gives None if so small a pattern is no valid design, as when a button's holes would meet."""
        try:
            return judge(varied(design, [Edit(("pattern", "scale"), scaled(per_cent))]))
        except KeyProblem:
            return None

    def largest(code: str) -> Iterator[Remedy]:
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
        """Cures that keep the pattern come first, but they may not crowd this one out."""
        own = iter(finding.remedies())
        yield from islice(own, 3)
        yield from largest(finding.code)
        yield from own

    return [
        replace(other, remedies=partial(remedies, other))
        if isinstance(other, DraftFinding) and other.code in _TOO_LARGE
        else other
        for other in findings
    ]
