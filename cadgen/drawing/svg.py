"""Writes the sheets as SVG for a screen. The page that shows them must have the drawing's font."""

import cmath
import math
from collections.abc import Iterator
from html import escape

from cadgen.drawing import lettering
from cadgen.drawing.marks import LAYERS, LINE_TYPES, Fill, Stroke, Text, plain
from cadgen.drawing.sheets import Drawing, Sheet
from cadgen.geometry.svg_path import path, polyline

_BETWEEN = 10
"""The sheets are this far apart, in mm."""


def _elements(sheet: Sheet) -> Iterator[str]:
    """Yields one path for each layer of a sheet, then its filled triangles and its texts."""
    marks = list(plain([*sheet.border, *sheet.content]))
    for layer, pen in LAYERS.items():
        data = path(*(mark.arcs for mark in marks if isinstance(mark, Stroke) and mark.layer == layer))
        dashes = " ".join(map(str, LINE_TYPES[pen.line_type])) or "none"
        yield f'<path style="stroke-width:{pen.weight};stroke-dasharray:{dashes}" d="{data}"/>'
    yield f'<path class="fill" d="{"".join(polyline(m.corners) for m in marks if isinstance(m, Fill))}"/>'
    for text in (mark for mark in marks if isinstance(mark, Text)):
        x, y, turn = text.origin.real, -text.origin.imag, -math.degrees(cmath.phase(text.along))
        size, words = text.height / lettering.CAP_HEIGHT, escape(lettering.printable(text.text))
        place = f"translate({x:.2f} {y:.2f})rotate({turn:.2f})"
        yield f'<text transform="{place}" font-size="{size:.3f}">{words}</text>'


def svg_text(drawing: Drawing) -> str:
    """Returns the sheets one under another, with the first in view."""
    width, height = drawing.paper.real, drawing.paper.imag
    sheets = (
        f'<g transform="translate(0 {height + k * (height + _BETWEEN):g})">'
        f'<rect y="{-height:g}" width="{width:g}" height="{height:g}"/>{"".join(_elements(sheet))}</g>'
        for k, sheet in enumerate(drawing.sheets)
    )
    return f'<svg class="sheets" viewBox="0 0 {width:g} {height:g}" role="img">{"".join(sheets)}</svg>'
