"""Draws tables and notes."""

from collections.abc import Sequence
from itertools import accumulate

from cadgen.core.table import Table
from cadgen.drawing import lettering
from cadgen.drawing.language import Words
from cadgen.drawing.marks import NORMAL, SMALL, Mark, Text, frame, line, paragraph
from cadgen.drawing.view import View

ROW = 4.6
"""A row is this high, in mm."""
MIN_RUN = 12
"""A table is not started in a place that holds fewer rows than this, so that it is not cut into scraps."""
_PAD = 1.6
_TITLE_PITCH = lettering.PITCH * NORMAL


class FlowingTable:
    """Draws a table a run of rows at a time, each run with the title and the header."""

    def __init__(self, table: Table, words: Words) -> None:
        self.table = table
        self.header = [cell.split("\n") for cell in table.header]
        columns = ([*head, *(row[k] for row in table.rows)] for k, head in enumerate(self.header))
        widths = [max(lettering.width(cell, SMALL) for cell in set(column)) + 2 * _PAD for column in columns]
        self.edges = list(accumulate(widths, initial=0.0))
        self.width = self.edges[-1]
        again = f"{table.title} ({words('continued', 'продовження')})"
        self._title = lettering.wrap(table.title, NORMAL, self.width)
        self._continued_title = lettering.wrap(again, NORMAL, self.width)
        may_be_split = len(table.rows) > MIN_RUN
        self._top = len(self._continued_title if may_be_split else self._title) * _TITLE_PITCH + 1
        self.head = self._top + ROW * max(map(len, self.header)) + 1
        """The title and the header take up this height above the first row."""

    def size(self, count: int) -> complex:
        """Returns the size of a run of `count` rows, as width + height·j."""
        return complex(self.width, self.head + ROW * count)

    def marks(self, first: int, count: int) -> list[Mark]:
        """Returns a run of `count` rows from the row `first`, with its top left corner at the origin."""
        bottom = self.head + ROW * count
        marks: list[Mark] = [
            *paragraph(self._continued_title if first else self._title, -0.6j * NORMAL, NORMAL)
        ]
        marks.append(frame(-1j * bottom, self.width - 1j * self._top, "OUTLINE"))
        marks += [line(x - 1j * self._top, x - 1j * bottom, layer="TABLES") for x in self.edges[1:-1]]
        for k, lines in enumerate(self.header):
            y = (self._top + self.head - (len(lines) - 1) * lettering.PITCH * SMALL) / 2
            marks += paragraph(lines, complex(sum(self.edges[k : k + 2]) / 2, -y), SMALL, 0.5)
        for k, row in enumerate(self.table.rows[first : first + count]):
            left = -1j * (self.head + ROW * k)
            marks.append(line(left, left + self.width, layer="TABLES" if k else "OUTLINE"))
            middle = left - 0.47j * ROW - _PAD
            marks += [
                Text(cell, middle + x, SMALL, 1) for cell, x in zip(row, self.edges[1:], strict=True) if cell
            ]
        return marks


def notes_view(notes: Sequence[str], words: Words, width: float) -> View:
    """Returns the numbered notes, wrapped to `width`."""
    view, y = View(words), -6.5
    view.marks.append(Text(words("NOTES", "ТЕХНІЧНІ ВИМОГИ"), 0j, NORMAL, 0))
    for number, text in enumerate(notes, 1):
        lines = lettering.wrap(text, SMALL, width - 7)
        view.marks += [Text(f"{number}.", complex(5.5, y), SMALL, 1), *paragraph(lines, complex(7, y))]
        y -= len(lines) * lettering.PITCH * SMALL + 0.4
    return view
