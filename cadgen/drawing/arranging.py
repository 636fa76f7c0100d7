"""Puts a drawing's views, notes and tables on sheets of one size, and spreads them evenly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cadgen.drawing.marks import Dimension, Mark, bounds
from cadgen.drawing.packing import GAP, DoesNotFit, Packer, Room, Spot
from cadgen.drawing.tables import FlowingTable
from cadgen.drawing.view import Role, View

_SPREADING_ROUNDS = 12
"""The groups are centred this many times. Each round moves them less, and too few leave uneven gaps."""


class Item(NamedTuple):
    """Holds a view, or several that keep their places relative to each other. Each part has its own shift."""

    role: Role
    parts: Sequence[tuple[Sequence[Mark], complex]]
    top_left: complex
    size: complex

    @classmethod
    def of(cls, view: View) -> "Item":
        low, high = bounds(view.marks)
        return cls(view.role, [(view.marks, 0j)], complex(low.real, high.imag), high - low)

    @property
    def area(self) -> float:
        return self.size.real * self.size.imag


def in_a_row(items: Sequence[Item]) -> Item:
    """Joins items side by side with their origins level, as projections stand."""
    parts, x = [], 0.0
    for item in items:
        parts += [(marks, shift + x - item.top_left.real) for marks, shift in item.parts]
        x += item.size.real + GAP
    top = max(item.top_left.imag for item in items)
    bottom = min(item.top_left.imag - item.size.imag for item in items)
    return Item("projection", parts, complex(0, top), complex(x - GAP, top - bottom))


class TableRun(NamedTuple):
    """Holds the rows of a table that stand together in one place."""

    table: FlowingTable
    first: int
    row_count: int


@dataclass
class Group:
    """Holds what moves as one on a sheet: a view, or the runs of a table. A fixed group is never moved."""

    sheet: int
    rooms: list[Room] = field(default_factory=list)
    content: list[tuple[Item | TableRun, complex]] = field(default_factory=list)
    fixed: bool = False
    shift: complex = 0j

    def add(self, what: Item | TableRun, corner: complex, size: complex) -> "Group":
        """Adds content with its top left at `corner`, and returns the group."""
        self.rooms.append(Room(corner.real, corner.imag - size.imag, corner.real + size.real, corner.imag))
        self.content.append((what, corner))
        return self

    def detail_features(self) -> Iterator[str]:
        """Yields the features that the group dimensions in a detail view."""
        for what, _ in self.content:
            if isinstance(what, Item) and what.role == "detail":
                for marks, _ in what.parts:
                    yield from (mark.feature for mark in marks if isinstance(mark, Dimension))

    def marks(self) -> Iterator[Mark]:
        """Yields the group's marks at their places on the sheet."""
        for what, corner in self.content:
            if isinstance(what, Item):
                parts = [(marks, shift - what.top_left) for marks, shift in what.parts]
            else:
                parts = [(what.table.marks(what.first, what.row_count), 0j)]
            yield from (mark.moved(corner + shift + self.shift) for marks, shift in parts for mark in marks)


def _packed(
    packer: Packer,
    main: Sequence[Item],
    notes: Item,
    rest: Sequence[Item],
    tables: Sequence[FlowingTable],
    strict: bool,
) -> list[Group]:
    """Places the first main view, the notes, the other views and the tables, and returns them in that order.

    If `strict`, it raises `DoesNotFit` unless the main views and the notes are all on sheet 1.
    """

    def put(item: Item, spot: Spot, first_sheet: bool = False) -> Group:
        if first_sheet and strict and spot.sheet:
            raise DoesNotFit
        return Group(spot.sheet, fixed=item is notes).add(item, spot.top_left, item.size)

    groups = [
        put(main[0], packer.place(main[0].size), True),
        put(notes, packer.place_notes(notes.size), True),
    ]
    groups += [put(item, packer.place(item.size), True) for item in main[1:]]
    groups += [put(item, packer.place(item.size)) for item in rest]
    runs: dict[tuple[int, int], Group] = {}
    # Tables come last: none stands on a sheet before the last that has a view.
    for table, first, count, spot in packer.flow(tables, max(group.sheet for group in groups)):
        group = runs.setdefault((id(table), spot.sheet), Group(spot.sheet))
        group.add(TableRun(table, first, count), spot.top_left, table.size(count))
    return [*groups, *runs.values()]


def arranged(
    space: Room,
    block: Room,
    items: Sequence[Item],
    notes: Sequence[Item],
    tables: Sequence[FlowingTable],
    strict: bool,
) -> list[Group]:
    """Tries several orders of the items, and returns the arrangement with the fewest sheets.

    `notes` holds the same notes at several widths. If `strict`, the projections stand in one row on sheet 1,
    with the notes and every view that has sizes. It raises `DoesNotFit` if no order works.
    """
    projections = [item for item in items if item.role == "projection"]
    sizes = [item for item in items if item.role == "sizes"]
    rest = [item for item in items if item.role in ("detail", "picture")]
    rows = [[in_a_row(projections)]] if projections else [[]]
    if projections and not strict:
        rows += [[in_a_row(projections[:2]), *projections[2:]], projections]
    layouts: list[list[Group]] = []
    for row in rows:
        for text in notes:
            for key in (lambda item: 0, lambda item: -item.area, lambda item: -item.size.imag):
                main = [*row, *sorted(sizes, key=key)]
                try:
                    layouts.append(
                        _packed(Packer(space, block), main, text, sorted(rest, key=key), tables, strict)
                    )
                except DoesNotFit:
                    continue
                if sheet_count(layouts[-1]) == 1 and all(len(group.rooms) == 1 for group in layouts[-1]):
                    return layouts[-1]
        if layouts:
            return min(layouts, key=_cost)
    raise DoesNotFit


def _cost(groups: Sequence[Group]) -> tuple[int, int, int]:
    """Ranks a result of `_packed` by its sheets, then by the sheet of its notes, then by its pieces."""
    notes = groups[1]
    return sheet_count(groups), notes.sheet, sum(len(group.rooms) for group in groups)


def sheet_count(groups: Sequence[Group]) -> int:
    return 1 + max(group.sheet for group in groups)


def _slack(own: Room, others: Sequence[Room], space: Room, upright: bool) -> tuple[float, float]:
    """Returns how far a room can move left and right or, if `upright`, down and up."""
    if upright:
        own, space, others = own.transposed(), space.transposed(), [room.transposed() for room in others]
    beside = [
        room
        for room in others
        if room.bottom < own.top + 2 * GAP - 1e-6 and room.top > own.bottom - 2 * GAP + 1e-6
    ]
    left = max(
        [space.left + GAP, *(room.right + 2 * GAP for room in beside if room.right <= own.left + 1e-6)]
    )
    right = min(
        [space.right - GAP, *(room.left - 2 * GAP for room in beside if room.left >= own.right - 1e-6)]
    )
    return max(own.left - left, 0), max(right - own.right, 0)


def spread(groups: Sequence[Group], space: Room, block: Room) -> None:
    """Moves each of one sheet's groups to the middle of its free space, again and again."""
    for _ in range(_SPREADING_ROUNDS):
        for upright in (False, True):
            for group in (group for group in reversed(groups) if not group.fixed):
                others = [block, *(room for other in groups if other is not group for room in other.rooms)]
                slacks = [_slack(room, others, space, upright) for room in group.rooms]
                back, forth = (min(distances) for distances in zip(*slacks, strict=True))
                step = round((forth - back) / 2, 3) * (1j if upright else 1 + 0j)
                group.shift += step
                group.rooms = [room.moved(step) for room in group.rooms]
