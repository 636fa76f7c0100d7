"""Warns where the lines of an SVG do not show in which order, or whether, they are to be sewn."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_bare_length
from cadgen.sewing.pattern.svg_lines import SAME_PLACE, SvgLine

PATTERN_ORDER = FindingType(
    "pattern-order",
    "warning",
    meaning="An SVG has [separate lines](patterns.md#svg) that do not join end to start, repeat each "
    "other or differ in style.",
    action="",
)


_MAX_LISTED = 4
"""A message describes only so many lines."""


def _rounded(node: complex) -> tuple[int, int]:
    return round(node.real / SAME_PLACE), round(node.imag / SAME_PLACE)


def _repeat(strokes: Sequence[SvgLine], joined: bool) -> str:
    """Names the first line that lies on an earlier one. Single stitches that join may go to and fro."""
    first: dict[tuple[tuple[int, int], ...], int] = {}
    for number, stroke in enumerate(strokes, 1):
        nodes = tuple(map(_rounded, stroke.nodes))
        earlier = first.setdefault(min(nodes, nodes[::-1]), number)
        if earlier != number and not (joined and len(nodes) <= 2):
            return f"Line {number} lies exactly on line {earlier}, so those stitches are sewn twice."
    return ""


def _is_one_chain(strokes: Sequence[SvgLine]) -> bool:
    """Says whether the lines would join end to end, with no branch, in another order or direction."""
    pairs = [{_rounded(stroke.nodes[0]), _rounded(stroke.end)} for stroke in strokes]
    if any(len(pair) < 2 for pair in pairs) or max(Counter(e for p in pairs for e in p).values()) > 2:
        return False
    reached = pairs.pop()
    while touching := next((pair for pair in pairs if pair & reached), None):
        reached ^= touching
        pairs.remove(touching)
    return not pairs


def _listed(strokes: Sequence[SvgLine]) -> str:
    """Describes the lines by their places in the pattern, whose lower left corner is the origin."""
    corner = complex(min(each.box[0].real for each in strokes), min(each.box[0].imag for each in strokes))

    def place(node: complex) -> str:
        return f"({format_bare_length((node - corner).real)}, {format_bare_length((node - corner).imag)})"

    def describe(stroke: SvgLine) -> str:
        if len(stroke.nodes) == 1:
            return f"a lone node at {place(stroke.nodes[0])}"
        return f"{len(stroke.nodes)} nodes from {place(stroke.nodes[0])} to {place(stroke.nodes[-1])}"

    more = [f"{len(strokes) - _MAX_LISTED} more"] if len(strokes) > _MAX_LISTED else []
    return ", then ".join([*map(describe, strokes[:_MAX_LISTED]), *more])


def order_warnings(strokes: Sequence[SvgLine], path: Path) -> list[Finding]:
    """Gives a warning unless the lines are alike, and each starts where the one before it ends."""
    joined = all(
        min(abs(after.nodes[0] - end) for end in (before.end, before.nodes[-1])) < SAME_PLACE
        for before, after in pairwise(strokes)
    )
    causes = [_repeat(strokes, joined)]
    if not joined and not causes[0] and _is_one_chain(strokes):
        causes.append("They form one chain, but the file stores them in another order or direction.")
    elif not joined:
        causes.append("They do not join end to start.")
        largest = max(strokes, key=lambda each: each.size)
        if largest.surrounds(strokes):
            causes.append(f"Line {strokes.index(largest) + 1} may be a frame.")
    if len({each.style for each in strokes}) > 1:
        causes.append("They differ in colour, width, dashes or fill.")
    if not any(causes):
        return []
    message = (
        f"{path.name}: it has {len(strokes)} separate lines. {' '.join(filter(None, causes))} All are sewn, "
        f"in the file's order: {_listed(strokes)}, measured from the pattern's lower left corner. Hide those "
        "that are not stitches, and join the others into one path."
    )
    return [warning(PATTERN_ORDER, message)]
