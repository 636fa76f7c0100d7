"""Puts a drawing's views, notes and tables on sheets of one size, and spreads them evenly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cadgen.drawing.marks import Mark, bounds
from cadgen.drawing.packing import GAP, DoesNotFit, Packer, Room, Spot
from cadgen.drawing.tables import FlowingTable
from cadgen.drawing.view import Role, View


class Item(NamedTuple):
    """A view, or several that keep their places relative to each other: each part has its own shift."""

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
    """Level with each other, as projections stand."""
    parts, x = [], 0.0
    for item in items:
        parts += [(marks, shift + x - item.top_left.real) for marks, shift in item.parts]
        x += item.size.real + GAP
    top = max(item.top_left.imag for item in items)
    bottom = min(item.top_left.imag - item.size.imag for item in items)
    return Item("projection", parts, complex(0, top), complex(x - GAP, top - bottom))


@dataclass
class Group:
    """What moves as one on a sheet: a view, or the runs of a table."""

    sheet: int
    rooms: list[Room] = field(default_factory=list)
    content: list[tuple[Item | tuple[FlowingTable, int, int], complex]] = field(default_factory=list)
    fixed: bool = False
    shift: complex = 0j

    def add(self, what: Item | tuple[FlowingTable, int, int], corner: complex, size: complex) -> "Group":
        self.rooms.append(Room(corner.real, corner.imag - size.imag, corner.real + size.real, corner.imag))
        self.content.append((what, corner))
        return self

    def marks(self) -> Iterator[Mark]:
        for what, corner in self.content:
            if isinstance(what, Item):
                parts = [(marks, shift - what.top_left) for marks, shift in what.parts]
            else:
                parts = [(what[0].marks(*what[1:]), 0j)]
            yield from (mark.moved(corner + shift + self.shift) for marks, shift in parts for mark in marks)


def _packed(
    packer: Packer,
    main: Sequence[Item],
    notes: Item,
    rest: Sequence[Item],
    tables: Sequence[FlowingTable],
    strict: bool,
) -> list[Group]:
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
        group.add((table, first, count), spot.top_left, table.size(count))
    return [*groups, *runs.values()]


def arranged(
    space: Room,
    block: Room,
    items: Sequence[Item],
    notes: Sequence[Item],
    tables: Sequence[FlowingTable],
    strict: bool,
) -> list[Group]:
    """The way with the fewest sheets, of several tried. `notes` are the same at several widths.

    If `strict`, the projections stand in their row on sheet 1, with the notes and every view that has sizes.
    """
    projections = [item for item in items if item.role == "projection"]
    sizes = [item for item in items if item.role == "sizes"]
    rest = [item for item in items if item.role in ("detail", "picture")]
    rows = [[in_a_row(projections)]] if projections else [[]]
    rows += (
        [] if strict else [[in_a_row(projections[:2]), *projections[2:]], projections] if projections else []
    )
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
            return min(
                layouts,
                key=lambda groups: (
                    sheet_count(groups),
                    groups[1].sheet,
                    sum(len(group.rooms) for group in groups),
                ),
            )
    raise DoesNotFit


def sheet_count(groups: Sequence[Group]) -> int:
    return 1 + max(group.sheet for group in groups)


def _slack(own: Room, others: Sequence[Room], space: Room, upright: bool) -> tuple[float, float]:
    """How far a room can go either way along one axis."""
    a, b, c, d = (1, 3, 0, 2) if upright else (0, 2, 1, 3)
    beside = [
        room for room in others if room[c] < own[d] + 2 * GAP - 1e-6 and room[d] > own[c] - 2 * GAP + 1e-6
    ]
    before = max([space[a] + GAP, *(room[b] + 2 * GAP for room in beside if room[b] <= own[a] + 1e-6)])
    after = min([space[b] - GAP, *(room[a] - 2 * GAP for room in beside if room[a] >= own[b] - 1e-6)])
    return max(own[a] - before, 0), max(after - own[b], 0)


def spread(groups: Sequence[Group], space: Room, block: Room) -> None:
    """Moves each of one sheet's groups to the middle of its free space, again and again."""
    for _ in range(12):
        for upright in (False, True):
            for group in (group for group in reversed(groups) if not group.fixed):
                others = [block, *(room for other in groups if other is not group for room in other.rooms)]
                slacks = [_slack(room, others, space, upright) for room in group.rooms]
                back, forth = (min(distances) for distances in zip(*slacks, strict=True))
                step = round((forth - back) / 2, 3) * (1j if upright else 1 + 0j)
                group.shift += step
                group.rooms = [
                    Room.of(complex(*room[:2]) + step, complex(*room[2:]) + step) for room in group.rooms
                ]
