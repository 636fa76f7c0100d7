"""Finds a place on a sheet for each view, and flows tables through what is left."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cadgen.drawing.tables import MIN_RUN, ROW, FlowingTable

GAP = 4.0
"""Kept free round everything, so that two things stand twice as far apart."""


class Room(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def of(cls, low: complex, high: complex) -> "Room":
        return cls(low.real, low.imag, high.real, high.imag)

    def fits(self, size: complex) -> bool:
        return (
            size.real + 2 * GAP <= self.right - self.left + 1e-6
            and size.imag + 2 * GAP <= self.top - self.bottom + 1e-6
        )

    def within(self, other: "Room") -> bool:
        return (
            other.left <= self.left
            and other.bottom <= self.bottom
            and other.right >= self.right
            and other.top >= self.top
        )

    def without(self, used: "Room") -> list["Room"]:
        """The largest rectangles that are left."""
        if (
            used.left >= self.right
            or used.right <= self.left
            or used.bottom >= self.top
            or used.top <= self.bottom
        ):
            return [self]
        sides = (
            self._replace(right=used.left),
            self._replace(left=used.right),
            self._replace(top=used.bottom),
            self._replace(bottom=used.top),
        )
        return [side for side in sides if side.fits(5 + 5j)]


class Spot(NamedTuple):
    sheet: int
    top_left: complex


class DoesNotFit(Exception):
    """Something is larger than an empty sheet."""


class Packer:
    """Keeps each sheet's free space as its maximal rectangles."""

    def __init__(self, space: Room, title_block: Room) -> None:
        self._blank = space.without(title_block)
        self._title_block = title_block
        self.sheets: list[list[Room]] = []

    def _rooms(self, size: complex, start: int = 0) -> tuple[int, list[Room]]:
        """The first sheet that has room for `size`, and those rooms."""
        if not any(room.fits(size) for room in self._blank):
            raise DoesNotFit
        sheet = start
        while True:
            if sheet == len(self.sheets):
                self.sheets.append(list(self._blank))
            if rooms := [room for room in self.sheets[sheet] if room.fits(size)]:
                return sheet, rooms
            sheet += 1

    def _take(self, sheet: int, left: float, top: float, size: complex) -> Spot:
        used = Room(left, top - size.imag - 2 * GAP, left + size.real + 2 * GAP, top)
        rooms = list(dict.fromkeys(part for room in self.sheets[sheet] for part in room.without(used)))
        self.sheets[sheet] = [r for r in rooms if not any(r != other and r.within(other) for other in rooms)]
        return Spot(sheet, complex(left + GAP, top - GAP))

    def place(self, size: complex) -> Spot:
        sheet, rooms = self._rooms(size)
        room = min(rooms, key=lambda room: (-room.top, room.left))
        return self._take(sheet, room.left, room.top, size)

    def place_notes(self, size: complex) -> Spot:
        """As near to the title block as they go."""
        sheet, rooms = self._rooms(size)
        block = self._title_block
        room = min(rooms, key=lambda room: abs(complex(block.right - room.right, block.top - room.bottom)))
        return self._take(sheet, room.right - size.real - 2 * GAP, room.bottom + size.imag + 2 * GAP, size)

    def flow(
        self, tables: Sequence[FlowingTable], sheet: int
    ) -> Iterator[tuple[FlowingTable, int, int, Spot]]:
        """Each run of rows: its table, first row, count and place, from `sheet` on.

        A table's runs read left to right, sheet by sheet. One that can be whole on a later sheet that
        exists already is not split.
        """
        for table in tables:
            done, total, left = 0, len(table.table.rows), 0.0
            while done < total:
                rest = complex(table.width, table.head + ROW * (total - done))
                whole = not done and any(room.fits(rest) for rooms in self.sheets[sheet:] for room in rooms)
                least = rest if whole else complex(table.width, table.head + ROW * min(total - done, MIN_RUN))
                found, rooms = self._rooms(least, sheet)
                rooms = [room for room in rooms if found > sheet or room.left >= left]
                sheet, left = (found, left) if rooms else (found + 1, 0.0)
                if rooms:
                    room = min(rooms, key=lambda room: (room.left, room.bottom - room.top))
                    count = min(
                        total - done, int((room.top - room.bottom - 2 * GAP - table.head) / ROW + 1e-6)
                    )
                    size = complex(table.width, table.head + ROW * count)
                    yield table, done, count, self._take(sheet, room.left, room.top, size)
                    done, left = done + count, room.left
