"""Finds a place on a sheet for each view, and flows tables through the space that is left.

It packs by the maximal rectangles method. Lengths are in mm on paper, and a size is width + height·j.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cadgen.drawing.tables import MIN_RUN, ROW, FlowingTable

GAP = 4.0
"""This much is kept free round everything, so two things stand twice as far apart."""
_MIN_ROOM = 5 + 5j
"""Nothing fits in a free rectangle smaller than this, so it is forgotten."""


class Room(NamedTuple):
    """Describes an upright rectangle on a sheet."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def of(cls, low: complex, high: complex) -> "Room":
        return cls(low.real, low.imag, high.real, high.imag)

    def moved(self, shift: complex) -> "Room":
        return Room.of(complex(self.left, self.bottom) + shift, complex(self.right, self.top) + shift)

    def transposed(self) -> "Room":
        """Returns the rectangle with its x and y exchanged."""
        return Room(self.bottom, self.left, self.top, self.right)

    def fits(self, size: complex) -> bool:
        """Tells whether something of `size` fits inside, with its gap all round."""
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
        """Returns the maximal rectangles that are left when `used` is taken away."""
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
        return [side for side in sides if side.fits(_MIN_ROOM)]


class Spot(NamedTuple):
    """Says where something is placed. Sheets count from 0."""

    sheet: int
    top_left: complex


class DoesNotFit(Exception):
    """Means that something does not fit on the sheet where it must stand."""


class Packer:
    """Keeps each sheet's free space as its maximal rectangles."""

    def __init__(self, space: Room, title_block: Room) -> None:
        self._blank = space.without(title_block)
        self._title_block = title_block
        self.sheets: list[list[Room]] = []

    def _rooms(self, size: complex, start: int = 0) -> tuple[int, list[Room]]:
        """Returns the first sheet from `start` on that has room for `size`, and those rooms."""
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
        """Removes a place for `size` from a sheet's free space."""
        used = Room(left, top - size.imag - 2 * GAP, left + size.real + 2 * GAP, top)
        rooms = list(dict.fromkeys(part for room in self.sheets[sheet] for part in room.without(used)))
        self.sheets[sheet] = [r for r in rooms if not any(r != other and r.within(other) for other in rooms)]
        return Spot(sheet, complex(left + GAP, top - GAP))

    def place(self, size: complex) -> Spot:
        """Places something as high as it can go, and then as far left, on the first sheet that has room."""
        sheet, rooms = self._rooms(size)
        room = min(rooms, key=lambda room: (-room.top, room.left))
        return self._take(sheet, room.left, room.top, size)

    def place_notes(self, size: complex) -> Spot:
        """Places the notes as near to the title block as they can go."""
        sheet, rooms = self._rooms(size)
        block = self._title_block
        room = min(rooms, key=lambda room: abs(complex(block.right - room.right, block.top - room.bottom)))
        return self._take(sheet, room.right - size.real - 2 * GAP, room.bottom + size.imag + 2 * GAP, size)

    def flow(
        self, tables: Sequence[FlowingTable], sheet: int
    ) -> Iterator[tuple[FlowingTable, int, int, Spot]]:
        """Places the tables from `sheet` on, and yields each run's table, first row, row count and place.

        A table's runs read from left to right, sheet by sheet. A table is not split if it fits whole on a
        sheet that already exists.
        """
        for table in tables:
            done, total, left = 0, len(table.table.rows), 0.0
            while done < total:
                rest = complex(table.width, table.head + ROW * (total - done))
                whole = not done and any(room.fits(rest) for rooms in self.sheets[sheet:] for room in rooms)
                min_size = (
                    rest if whole else complex(table.width, table.head + ROW * min(total - done, MIN_RUN))
                )
                next_sheet, rooms = self._rooms(min_size, sheet)
                rooms = [room for room in rooms if next_sheet > sheet or room.left >= left]
                sheet, left = (next_sheet, left) if rooms else (next_sheet + 1, 0.0)
                if rooms:
                    room = min(rooms, key=lambda room: (room.left, room.bottom - room.top))
                    count = min(
                        total - done, int((room.top - room.bottom - 2 * GAP - table.head) / ROW + 1e-6)
                    )
                    size = complex(table.width, table.head + ROW * count)
                    yield table, done, count, self._take(sheet, room.left, room.top, size)
                    done, left = done + count, room.left
