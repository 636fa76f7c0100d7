"""The drawing checks itself."""

import re
from collections.abc import Iterator

import numpy as np

from cadgen.core.findings import Edit, Finding, FindingType, error, note, offer, warning
from cadgen.core.notation import format_number, parse_angle, quoted
from cadgen.core.units import decimals, unit_size
from cadgen.drawing import lettering
from cadgen.drawing.clashes import Ink, touches
from cadgen.drawing.marks import Dimension, Text, outline_points
from cadgen.drawing.sheets import Drawing, Sheet
from cadgen.standards.paper import SCALES

DRAWING_WRONG_DIMENSION = FindingType(
    "drawing-wrong-dimension",
    "error",
    meaning="Each dimension shows what it measures, and each feature has one.",
    action="",
)
DRAWING_UNDIMENSIONED = FindingType(
    "drawing-undimensioned",
    "error",
    meaning="Each dimension shows what it measures, and each feature has one.",
    action="",
)
DRAWING_TEXT_OVERLAP = FindingType(
    "drawing-text-overlap",
    "warning",
    meaning="A fault of layout.",
    action="",
)
DRAWING_LINE_OVERLAP = FindingType(
    "drawing-line-overlap",
    "warning",
    meaning="A fault of layout.",
    action="",
)
DRAWING_OUTSIDE_FRAME = FindingType(
    "drawing-outside-frame",
    "warning",
    meaning="A fault of layout.",
    action="",
)
DRAWING_MISSING_GLYPH = FindingType(
    "drawing-missing-glyph",
    "warning",
    meaning="A text cannot be shown, or had to be set too small.",
    action="",
)
DRAWING_SMALL_TEXT = FindingType(
    "drawing-small-text",
    "warning",
    meaning="A text cannot be shown, or had to be set too small.",
    action="",
)
LAYOUT_SCATTERED = FindingType(
    "layout-scattered",
    "note",
    meaning="That some sizes are not on sheet 1; that the drawing uses under 30 % of its paper.",
    action="",
)
LAYOUT_SPARSE = FindingType(
    "layout-sparse",
    "note",
    meaning="That some sizes are not on sheet 1; that the drawing uses under 30 % of its paper.",
    action="",
)


_MIN_TEXT_HEIGHT = 1.5
_MIN_FILL = 0.3
_OF_THE_FOLLOWER = ("pivot of", "arm of", "offset of", "pairing of")


def _layout_warning(drawing: Drawing, code: FindingType, message: str) -> Finding:
    """A fault of layout, which another scale or sheet may mend."""
    larger = [name for name, scale in SCALES.items() if scale > drawing.scale][-1:]
    edits = [Edit(("drawing", "scale"), name) for name in larger]
    edits += [Edit(("drawing", key), "auto") for key in ("sheet", "scale")]
    return warning(
        code, message, offer(*edits), advice="Try a larger sheet or scale in [drawing], or shorter text."
    )


def lint(drawing: Drawing) -> list[Finding]:
    findings: list[Finding] = []
    dimensioned = set()
    for number, sheet in enumerate(drawing.sheets, 1):
        where, ink = f"Drawing sheet {number}:", Ink([*sheet.border, *sheet.content])
        dimensions = [mark for mark in sheet.content if isinstance(mark, Dimension)]
        dimensioned |= {dimension.feature for dimension in dimensions}
        findings += [
            *_overlaps(drawing, ink, where),
            *_outside(drawing, sheet, where),
            *_lettering(ink.texts),
        ]
        findings += filter(None, (_mismatch(dimension, where) for dimension in dimensions))
    findings += [
        error(
            DRAWING_UNDIMENSIONED,
            f"The drawing has no dimension for: {feature}. Please report this design.",
        )
        for feature in drawing.features
        if feature not in dimensioned
    ]
    return list(dict.fromkeys([*findings, *_composition(drawing)]))


def fill(drawing: Drawing) -> float:
    """The part of all the sheets' space that views, notes, tables and title blocks take up."""
    space = drawing.space[1] - drawing.space[0]
    taken = sum((r.right - r.left) * (r.top - r.bottom) for sheet in drawing.sheets for r in sheet.rooms)
    return taken / (space.real * space.imag * len(drawing.sheets))


def _composition(drawing: Drawing) -> Iterator[Finding]:
    first = {mark.feature for mark in drawing.sheets[0].content if isinstance(mark, Dimension)}
    later = [name for name in drawing.features if name not in first and not name.startswith(_OF_THE_FOLLOWER)]
    if later and len(drawing.sheets) > 1:
        yield note(LAYOUT_SCATTERED, f"Sheet 1 has no room for these sizes: {', '.join(later)}.")
    if (used := fill(drawing)) < _MIN_FILL and (len(drawing.sheets) > 1 or drawing.size not in ("A4", "A3")):
        yield note(
            LAYOUT_SPARSE,
            f"The drawing fills {100 * used:.0f} % of its paper. Try a smaller scale or sheet.",
        )


def _overlaps(drawing: Drawing, ink: Ink, where: str) -> Iterator[Finding]:
    edges = ink.edges()
    start, end = np.hstack([ink.lines, edges.reshape(2, -1)])
    owner = np.concatenate([np.full(ink.lines.shape[1], -1), np.tile(np.arange(len(ink.texts)), 4)])
    left, right = np.minimum(start.real, end.real), np.maximum(start.real, end.real)
    bottom, top = np.minimum(start.imag, end.imag), np.maximum(start.imag, end.imag)
    xs, ys = edges[0].real, edges[0].imag
    for index, (x0, x1, y0, y1) in enumerate(zip(xs.min(0), xs.max(0), ys.min(0), ys.max(0), strict=True)):
        near = np.flatnonzero((left < x1) & (right > x0) & (bottom < y1) & (top > y0) & (owner != index))
        middle, along, half = ink.boxes[:, index]
        if len(near) and len(hits := owner[near[touches(middle, along, half, start[near], end[near])]]):
            text = quoted(ink.texts[index].text)
            if hits.max() >= 0:
                other = quoted(ink.texts[hits.max()].text)
                yield _layout_warning(
                    drawing, DRAWING_TEXT_OVERLAP, f"{where} {' and '.join(sorted([text, other]))} overlap."
                )
            if hits.min() < 0:
                yield _layout_warning(drawing, DRAWING_LINE_OVERLAP, f"{where} a line runs through {text}.")


def _outside(drawing: Drawing, sheet: Sheet, where: str) -> Iterator[Finding]:
    for marks, (low, high) in ((sheet.content, drawing.space), (sheet.border, (0j, drawing.paper))):
        points = outline_points(marks)
        beyond = max(
            (low - points).real.max(),
            (low - points).imag.max(),
            (points - high).real.max(),
            (points - high).imag.max(),
        )
        if beyond > 1e-6:
            yield _layout_warning(
                drawing,
                DRAWING_OUTSIDE_FRAME,
                f"{where} something lies {format_number(beyond, 1)} mm outside the frame.",
            )


def _lettering(texts: list[Text]) -> Iterator[Finding]:
    if missing := lettering.missing("".join({char for text in texts for char in text.text})):
        yield warning(
            DRAWING_MISSING_GLYPH,
            f"The drawing's font has no {quoted(''.join(sorted(missing)))}, so the PDF shows boxes. "
            "Write the text in Latin, Greek or Cyrillic letters.",
        )
    if small := [text for text in texts if text.height < _MIN_TEXT_HEIGHT]:
        yield warning(
            DRAWING_SMALL_TEXT, f"{quoted(small[0].text)} had to be set too small to read. Shorten it."
        )


def _mismatch(dimension: Dimension, where: str) -> Finding | None:
    """Reads the value back from the text, as the machinist will."""
    rest = dimension.text.text.removeprefix(dimension.template.partition("<>")[0])
    angle = dimension.kind == "angle"
    match = re.match(r"\d+°(\d+([.,]\d+)?')?" if angle else r"\d+([.,]\d+)?", rest)
    shown = match and (parse_angle(match[0]) if angle else float(match[0].replace(",", ".")))
    size = 1.0 if angle or dimension.metric else unit_size()
    rounding = 0.051 / 60 if angle else 0.51 * 10.0 ** -decimals(3)
    if shown is not None and abs(shown - dimension.measured / size) <= rounding:
        return None
    return error(
        DRAWING_WRONG_DIMENSION,
        f"{where} {quoted(dimension.text.text)} measures {format_number(dimension.measured / size, 5)}. "
        "Please report this design.",
    )
