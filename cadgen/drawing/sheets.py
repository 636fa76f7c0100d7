"""Chooses sheet size and scale, and lays a drawing's contents out on its sheets."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, FindingType, Place, offer
from cadgen.core.table import Table
from cadgen.design.schema import Design
from cadgen.drawing import border
from cadgen.drawing.arranging import Group, Item, arranged, sheet_count, spread
from cadgen.drawing.language import Words
from cadgen.drawing.layout_schema import Layout
from cadgen.drawing.marks import Mark
from cadgen.drawing.packing import DoesNotFit, Room
from cadgen.drawing.tables import FlowingTable, notes_view
from cadgen.drawing.view import View
from cadgen.standards.paper import SCALES, SHEETS, scale_name

SHEET_TOO_SMALL = FindingType(
    "sheet-too-small",
    "error",
    meaning="A view, a table or the notes do not fit on the sheet at the scale that the design sets.",
    action='Choose a larger `drawing.sheet` or a smaller `drawing.scale`, or set both to "auto".',
)


_NOTE_WIDTHS = (170, 200, 120, 76)
"""The notes are tried at these widths, in mm. The first suits the ISO title block, which is 180 mm wide."""
_A4_AREAS = {"A4": 1, "A3": 2, "A2": 4, "A1": 8, "A0": 16}
_SEVERAL_SHEETS = 1.05
"""The area of several sheets is multiplied by this, so that one sheet wins over two of half its size."""


@dataclass(frozen=True)
class DrawingContents:
    """Holds what is to be drawn. `views` returns the views at a scale, and `mass` is in kg."""

    views: Callable[[float], Sequence[View]]
    scale: float
    """This scale suits the part, and is used if the sheet allows it."""
    tables: Sequence[Table]
    notes: Sequence[str]
    features: Sequence[str]
    """Each of these must have a dimension. With none, the drawing is a chart, and has no scale."""
    material: str = ""
    mass: float | None = None
    ballooned: Callable[[], "DrawingContents"] | None = None
    """This returns the same contents, with a numbered balloon at each toleranced size."""


@dataclass(frozen=True)
class Sheet:
    """Holds the marks of one sheet."""

    border: Sequence[Mark]
    content: Sequence[Mark]
    rooms: Sequence[Room] = ()
    """The title block, each view and each run of a table take up these rectangles."""


@dataclass(frozen=True)
class Drawing:
    """Holds a drawing that is laid out on its sheets, ready to be written."""

    title: str
    language: str
    size: str
    scale: float
    space: tuple[complex, complex]
    """These are the frame's lower left and upper right corners."""
    sheets: Sequence[Sheet]
    features: Sequence[str]
    detail_features: frozenset[str] = frozenset()
    """These are dimensioned in detail views, such as the follower's, so they need not be on sheet 1."""

    @property
    def paper(self) -> complex:
        """Returns the size of a sheet in mm, as width + height·j."""
        return complex(*SHEETS[self.size])


class _Arrangement(NamedTuple):
    """Holds the contents as they are placed at one scale, on sheets of one size."""

    scale: float
    size: str
    groups: list[Group]

    @property
    def paper(self) -> float:
        """Returns how much paper the arrangement uses, in sheets of A4."""
        count = sheet_count(self.groups)
        return count * _A4_AREAS[self.size] * (_SEVERAL_SHEETS if count > 1 else 1)


def _rooms(layout: Layout, size: str) -> tuple[Room, Room]:
    """Returns the rectangles of the frame and of the title block."""
    corner = border.block_corner(layout, size)
    return Room.of(*border.drawing_space(layout, size)), Room.of(corner, corner + layout.block)


def _best_arrangement(contents: DrawingContents, design: Design, layout: Layout) -> _Arrangement:
    """Chooses the largest scale that suits, and the minimum paper on which sheet 1 holds every size."""
    spec, words = design.drawing, Words(design.drawing.language)
    scales = (
        [s for s in SCALES.values() if s <= contents.scale] if spec.scale == "auto" else [SCALES[spec.scale]]
    )
    sizes = ["A3", "A2", "A1", "A0"] if spec.sheet == "auto" else [spec.sheet]
    tables = [FlowingTable(table, words) for table in contents.tables]
    texts = [*contents.notes, *filter(str.strip, spec.notes)]
    notes = [Item.of(notes_view(texts, words, width)) for width in _NOTE_WIDTHS]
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
                # The larger size is only taken if everything fits on one sheet of it.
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
        place=Place(("drawing", "sheet")),
    )


def compose(contents: DrawingContents, design: Design, layout: Layout) -> Drawing:
    """Lays the contents out on sheets. It raises `DesignError` if they do not fit."""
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
    return Drawing(
        title=design.title,
        language=design.drawing.language,
        size=size,
        scale=scale,
        space=corners,
        sheets=sheets,
        features=contents.features,
        detail_features=frozenset(name for group in groups for name in group.detail_features()),
    )


def _fields(contents: DrawingContents, design: Design, words: Words) -> dict[str, str]:
    """Returns the text of each field of the title block that is the same on every sheet."""
    spec = design.drawing
    return {
        "revision": spec.revision,
        "author": spec.author,
        "approved_by": spec.approved_by,
        "owner": spec.owner,
        "date": spec.date,
        "language": spec.language,
        "projection": spec.projection,
        "title": design.title,
        "number": spec.number or design.name,
        "material": contents.material,
        "mass": "" if contents.mass is None else words.number(contents.mass, 2 if contents.mass >= 1 else 3),
        "general_tolerance": f"ISO 2768-{spec.general_tolerance}",
    }
