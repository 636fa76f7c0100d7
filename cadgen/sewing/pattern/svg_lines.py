"""Splits an SVG's shapes into separate lines, and leaves out those that only decorate the stitches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import svgelements

from cadgen.core.findings import Finding, warning
from cadgen.reading.svg import dashes_of, shows_paint
from cadgen.reading.table_spec import STITCHES
from cadgen.sewing.codes import PATTERN_LEFT_OUT

SAME_PLACE = 1e-3
"""Nodes nearer than this, in mm, differ only by the rounding of the file's numbers."""
_DOT_SIZE = 0.25
"""A dot that marks a drop is smaller than this part of the pattern."""
_DOT_OFFSET = 0.25
"""The drop is within this part of the dot's size from its middle."""


class LineStyle(NamedTuple):
    """Says how a line is painted. A paint that it lacks is empty, and its width is in mm."""

    stroke: str
    width: float
    dashes: tuple[float, ...]
    fill: str


@dataclass(frozen=True, eq=False)
class SvgLine:
    """Holds a line that is drawn without lifting the pen. Its nodes are x + iy in mm, with Y upwards."""

    nodes: list[complex]
    style: LineStyle
    is_closed: bool
    is_curved: bool

    @property
    def end(self) -> complex:
        """Returns the place where the pen is lifted."""
        return self.nodes[0 if self.is_closed else -1]

    @cached_property
    def box(self) -> tuple[complex, complex]:
        """Returns the lower left and the upper right corner of the box round the nodes."""
        xs, ys = [node.real for node in self.nodes], [node.imag for node in self.nodes]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    @property
    def size(self) -> float:
        """Returns the diagonal of that box."""
        return abs(self.box[1] - self.box[0])

    @property
    def is_loop(self) -> bool:
        """Tells whether the line ends where it starts, and is more than a point."""
        return abs(self.end - self.nodes[0]) < SAME_PLACE < self.size

    def surrounds(self, others: Sequence["SvgLine"]) -> bool:
        """Tells whether this is an upright rectangle with all the other lines within it."""
        if not self.is_loop or self.is_curved or len(self.nodes) not in (4, 5):
            return False
        low, high = self.box
        corners = (low, high, complex(low.real, high.imag), complex(high.real, low.imag))
        if not all(any(abs(node - corner) < SAME_PLACE for node in self.nodes) for corner in corners):
            return False
        margins = (margin for line in others for margin in (line.box[0] - low, high - line.box[1]))
        return all(min(margin.real, margin.imag) > -SAME_PLACE for margin in margins)


def lines_of(shape: Any, unit: float) -> Iterator[SvgLine]:
    """Yields the subpaths of a shape. `unit` is the mm of the library's pixel."""
    stroke = str(shape.stroke) if shows_paint(shape, "stroke") else ""
    fill = str(shape.fill) if shows_paint(shape, "fill") else ""
    width = round(shape.implicit_stroke_width * unit, 3) if stroke else 0.0
    style = LineStyle(stroke, width, tuple(dashes_of(shape)), fill)
    for part in abs(svgelements.Path(shape)).as_subpaths():
        ends = [segment.end for segment in part if not isinstance(segment, svgelements.Close)]
        is_curved = any(isinstance(segment, svgelements.Curve) for segment in part)
        if ends:
            nodes = [complex(end.x, 0 - end.y) * unit for end in ends]
            yield SvgLine(nodes, style, is_closed=len(ends) < len(part), is_curved=is_curved)


def _backgrounds(lines: Sequence[SvgLine]) -> list[SvgLine]:
    """Finds filled rectangles with no stroke that lie round all the lines that have one."""
    stroked = [line for line in lines if line.style.stroke]
    filled = (line for line in lines if line.style.fill and not line.style.stroke)
    return [line for line in filled if stroked and line.surrounds(stroked)]


def _centre_lines(lines: Sequence[SvgLine]) -> list[SvgLine]:
    """Finds dash-dot lines. Even dashes do not count, since they are a usual way to draw stitches."""
    return [line for line in lines if len(set(line.style.dashes[::2])) > 1]


def _dots(lines: Sequence[SvgLine]) -> list[SvgLine]:
    """Finds small round loops that are centred on nodes of the other lines."""
    largest = max(line.size for line in lines)
    small = {line for line in lines if line.is_loop and line.is_curved and line.size < _DOT_SIZE * largest}
    nodes = np.array([node for line in lines if line not in small for node in line.nodes])
    return [line for line in small if np.abs(nodes - sum(line.box) / 2).min() < _DOT_OFFSET * line.size]


_DECORATION = {"background": _backgrounds, "dash-dot line": _centre_lines, "dot": _dots}


def without_decoration(lines: list[SvgLine], path: Path) -> tuple[list[SvgLine], list[Finding]]:
    """Leaves out what is surely no line of stitches, unless there is nothing else."""
    counts = Counter[str]()
    for name, find in _DECORATION.items():
        if 0 < len(decoration := set(find(lines))) < len(lines):
            lines, counts[name] = [line for line in lines if line not in decoration], len(decoration)
    if not counts:
        return lines, []
    listed = ", ".join(f"{count} {name}{'s' if count > 1 else ''}" for name, count in counts.items())
    message = (
        f"{path.name}: these are not taken for stitches, and are not sewn: {listed}. Hide them, or draw "
        "them as part of the stitches' path if they are to be sewn."
    )
    return lines, [warning(PATTERN_LEFT_OUT, message, place=STITCHES.file_place())]
