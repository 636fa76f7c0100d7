"""Warns where the lines of an SVG do not show in which order, or whether, they are to be sewn."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from cadgen.core.findings import Finding, FindingType, warning
from cadgen.core.notation import format_bare_length
from cadgen.reading.table_spec import STITCHES
from cadgen.sewing.pattern.svg_lines import SAME_PLACE, SvgLine

PATTERN_ORDER = FindingType(
    "pattern-order",
    "warning",
    meaning="An SVG pattern has separate lines that do not join end to start, repeat each other, or "
    "differ in style. All of them are sewn, in the file's order and direction.",
    action="Hide the lines that are not stitches, and join the others into one path.",
)


_MAX_LISTED = 4
"""A message describes only so many lines."""


def _rounded(node: complex) -> tuple[int, int]:
    """Returns a node in units of `SAME_PLACE`, so that nodes can be compared exactly."""
    return round(node.real / SAME_PLACE), round(node.imag / SAME_PLACE)


def _repeat(lines: Sequence[SvgLine], joined: bool) -> str:
    """Names the first line that lies on an earlier one. Single stitches that join may go back and forth."""
    first: dict[tuple[tuple[int, int], ...], int] = {}
    for number, line in enumerate(lines, 1):
        nodes = tuple(map(_rounded, line.nodes))
        earlier = first.setdefault(min(nodes, nodes[::-1]), number)
        if earlier != number and not (joined and len(nodes) <= 2):
            return f"Line {number} lies exactly on line {earlier}, so those stitches are sewn twice."
    return ""


def _is_one_chain(lines: Sequence[SvgLine]) -> bool:
    """Tells whether the lines would join end to end, with no branch, in another order or direction."""
    pairs = [{_rounded(line.nodes[0]), _rounded(line.end)} for line in lines]
    if (
        any(len(pair) < 2 for pair in pairs)
        or max(Counter(end for ends in pairs for end in ends).values()) > 2
    ):
        return False
    reached = pairs.pop()  # These are the two free ends of the chain so far.
    while touching := next((pair for pair in pairs if pair & reached), None):
        reached ^= touching
        pairs.remove(touching)
    return not pairs


def _listed(lines: Sequence[SvgLine]) -> str:
    """Describes the lines by their places in the pattern, whose lower left corner is the origin."""
    corner = complex(min(line.box[0].real for line in lines), min(line.box[0].imag for line in lines))

    def place(node: complex) -> str:
        return f"({format_bare_length((node - corner).real)}, {format_bare_length((node - corner).imag)})"

    def describe(line: SvgLine) -> str:
        if len(line.nodes) == 1:
            return f"a lone node at {place(line.nodes[0])}"
        return f"{len(line.nodes)} nodes from {place(line.nodes[0])} to {place(line.nodes[-1])}"

    more = [f"{len(lines) - _MAX_LISTED} more"] if len(lines) > _MAX_LISTED else []
    return ", then ".join([*map(describe, lines[:_MAX_LISTED]), *more])


def order_warnings(lines: Sequence[SvgLine], path: Path) -> list[Finding]:
    """Warns unless the lines are alike, and each starts where the one before it ends."""
    joined = all(
        min(abs(after.nodes[0] - end) for end in (before.end, before.nodes[-1])) < SAME_PLACE
        for before, after in pairwise(lines)
    )
    repeat = _repeat(lines, joined)
    causes = [repeat] if repeat else []
    if not joined and not repeat and _is_one_chain(lines):
        causes.append("They form one chain, but the file stores them in another order or direction.")
    elif not joined:
        causes.append("They do not join end to start.")
        largest = max(lines, key=lambda line: line.size)
        if largest.surrounds(lines):
            causes.append(f"Line {lines.index(largest) + 1} may be a frame.")
    if len({line.style for line in lines}) > 1:
        causes.append("They differ in colour, width, dashes or fill.")
    if not causes:
        return []
    message = (
        f"{path.name}: it has {len(lines)} separate lines. {' '.join(causes)} All are sewn, "
        f"in the file's order: {_listed(lines)}, measured from the pattern's lower left corner. Hide those "
        "that are not stitches, and join the others into one path."
    )
    return [warning(PATTERN_ORDER, message, place=STITCHES.file_place())]
