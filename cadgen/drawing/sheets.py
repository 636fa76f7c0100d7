"""Chooses sheet size and scale, and lays a drawing's contents out on its sheets."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, FindingType, offer
from cadgen.core.table import Table
from cadgen.design.schema import Design
from cadgen.drawing import border
from cadgen.drawing.arranging import Group, Item, arranged, sheet_count, spread
from cadgen.drawing.layout import Layout
from cadgen.drawing.marks import Mark
from cadgen.drawing.packing import DoesNotFit, Room
from cadgen.drawing.tables import FlowingTable, notes_view
from cadgen.drawing.view import View
from cadgen.drawing.words import Words
from cadgen.standards.paper import SCALES, SHEETS, scale_name

SHEET_TOO_SMALL = FindingType(
    "sheet-too-small",
    "error",
    meaning="The drawing does not fit the sheet and scale that the design sets.",
    action="",
)


@dataclass(frozen=True)
class DrawingContents:
    """What is to be drawn. `views` gives them at a scale."""

    views: Callable[[float], Sequence[View]]
    scale: float
    """The scale that suits the part, if the sheet allows."""
    tables: Sequence[Table]
    notes: Sequence[str]
    features: Sequence[str]
    """What must have a dimension. With none, the drawing is a chart, and has no scale."""
    material: str = ""
    mass: float | None = None
    ballooned: Callable[[], "DrawingContents"] | None = None
    """Gives the same with its toleranced sizes numbered."""


@dataclass(frozen=True)
class Sheet:
    border: Sequence[Mark]
    content: Sequence[Mark]
    rooms: Sequence[Room] = ()
    """What the title block, each view and each run of a table take up."""


@dataclass(frozen=True)
class Drawing:
    title: str
    language: str
    size: str
    scale: float
    space: tuple[complex, complex]
    """The frame's corners."""
    sheets: Sequence[Sheet]
    features: Sequence[str]

    @property
    def paper(self) -> complex:
        return complex(*SHEETS[self.size])


class _Arrangement(NamedTuple):
    scale: float
    size: str
    groups: list[Group]

    @property
    def paper(self) -> float:
        """In sheets of A4, and a little more for each further sheet."""
        count = sheet_count(self.groups)
        return count * (16 >> int(self.size[1])) * (1.05 if count > 1 else 1)


def _rooms(layout: Layout, size: str) -> tuple[Room, Room]:
    corner = border.block_corner(layout, size)
    return Room.of(*border.drawing_space(layout, size)), Room.of(corner, corner + layout.block)


def _best_arrangement(contents: DrawingContents, design: Design, layout: Layout) -> _Arrangement:
    """The largest scale that suits, and the least paper on which sheet 1 holds every size."""
    spec, words = design.drawing, Words(design.drawing.language)
    scales = (
        [s for s in SCALES.values() if s <= contents.scale] if spec.scale == "auto" else [SCALES[spec.scale]]
    )
    sizes = ["A3", "A2", "A1", "A0"] if spec.sheet == "auto" else [spec.sheet]
    tables = [FlowingTable(table, words) for table in contents.tables]
    texts = [*contents.notes, *filter(str.strip, spec.notes)]
    notes = [Item.of(notes_view(texts, words, width)) for width in (170, 200, 120, 76)]
    for scale in scales:
        items = list(map(Item.of, contents.views(scale)))
        for strict in (True, False):
            candidates: list[_Arrangement] = []
            for size in sizes:
                with suppress(DoesNotFit):
                    candidates.append(
                        _Arrangement(
                            scale, size, arranged(*_rooms(layout, size), items, notes, tables, strict)
                        )
                    )
                if len(candidates) == 2 or (candidates and sheet_count(candidates[0].groups) == 1):
                    break
            if candidates:
                # A larger sheet is only taken if one of it does.
                return min(
                    (
                        candidate
                        for candidate in candidates
                        if candidate is candidates[0] or sheet_count(candidate.groups) == 1
                    ),
                    key=lambda candidate: candidate.paper,
                )
    raise refusal(
        SHEET_TOO_SMALL,
        f"The drawing does not fit on {sizes[-1]} at {scale_name(scales[-1])}.",
        offer(*(Edit(("drawing", key), "auto") for key in ("sheet", "scale"))),
    )


def compose(contents: DrawingContents, design: Design, layout: Layout) -> Drawing:
    scale, size, groups = _best_arrangement(contents, design, layout)
    words, count, (space, block) = Words(design.drawing.language), sheet_count(groups), _rooms(layout, size)
    fields = _fields(contents, design, words) | {
        "scale": scale_name(scale) if contents.features else "-",
        "size": size,
    }
    sheets = []
    for k in range(count):
        spread(own := [group for group in groups if group.sheet == k], space, block)
        frame = border.border(layout, size, fields | {"sheet": f"{k + 1} {words('of', 'з')} {count}"}, words)
        rooms = [block, *(room for group in own for room in group.rooms)]
        sheets.append(Sheet(frame, [mark for group in own for mark in group.marks()], rooms))
    corners = border.drawing_space(layout, size)
    return Drawing(design.title, design.drawing.language, size, scale, corners, sheets, contents.features)


def _fields(contents: DrawingContents, design: Design, words: Words) -> dict[str, str]:
    spec = design.drawing
    copied = ("revision", "author", "approved_by", "owner", "date", "language", "projection")
    return {key: getattr(spec, key) for key in copied} | {
        "title": design.title,
        "number": spec.number or design.name,
        "material": contents.material,
        "mass": "" if contents.mass is None else words.num(contents.mass, 2 if contents.mass >= 1 else 3),
        "general_tolerance": f"ISO 2768-{spec.general_tolerance}",
    }
