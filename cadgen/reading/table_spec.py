"""Defines the keys that say how to read a table of numbers, where the file itself is ambiguous."""

import re
from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import AfterValidator

from cadgen.core.findings import FindingType, Place
from cadgen.core.units import unit_name
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT, PATTERN_IN_DOUBT, TABLE_IN_DOUBT
from cadgen.reading.field_types import MAX_STEPS, SchemaModel, Text, checked, whole
from cadgen.reading.questions import OPTIONS
from cadgen.reading.unit_names import LENGTH_UNITS

MAX_COLUMNS = 1000
"""Only this many columns of a table are read, which limits the work on a huge or damaged file."""


def _columns(value: object) -> tuple[int | str, ...]:
    """Validates the key `columns`: two different names, or two different numbers that count from 1."""
    if (
        not isinstance(value, list)
        or len(value) != 2
        or value[0] == value[1]
        or isinstance(value[0], str) != isinstance(value[1], str)
    ):
        raise ValueError('must name two different columns, in order: [2, 3] or ["X", "Y"]')
    return tuple(column if isinstance(column, str) else whole(column, 1, MAX_COLUMNS) for column in value)


class Purpose(NamedTuple):
    """Says what a table is for: the words that messages use for it, its limits, and how its header reads."""

    key: str
    """This is the design's table that names the file, "pattern" or "table", or else `OPTIONS`."""
    row: str
    """Messages call one row this, such as "stitch"."""
    pair: str
    """Messages call the two wanted columns this, such as "x and y"."""
    max_rows: int
    file: str
    """Messages call the whole file this, such as "lift table"."""
    names: Callable[[list[str], int], bool]
    """This tells whether a header's words name the first wanted column (0), or the second (1)."""
    any_two: bool = False
    """If this is true, a table of only two columns is read whatever they are called."""
    megabytes: int = 5
    """This limits the size of the file, also after a workbook is unpacked."""

    @property
    def home(self) -> str:
        """Returns the name by which messages call the table of keys."""
        return {"pattern": "[pattern]", "options": "the options"}.get(self.key, self.key)

    @property
    def ambiguity(self) -> FindingType:
        """Returns the finding for a table of this kind that can be read in two ways."""
        return {OPTIONS: MEASUREMENTS_IN_DOUBT, "pattern": PATTERN_IN_DOUBT, "table": TABLE_IN_DOUBT}[
            self.key
        ]

    def file_place(self, steps: tuple[int, ...] = ()) -> Place:
        """Returns the place of a finding that no key settles. `steps` are the stitches that it is about."""
        return Place(() if self.key == OPTIONS else (self.key, "file"), steps=steps)

    def option(self, key: str) -> str:
        """Names a key as its user knows it: `--per-turn` in a command, or `table.per_turn` in a design."""
        return f"--{key.replace('_', '-')}" if self.key == OPTIONS else f"{self.key}.{key}"

    @property
    def choose(self) -> str:
        """Returns the sentence that tells the user how to choose the columns."""
        if self.key == OPTIONS:
            return f"Say which columns hold {self.pair} with --columns, for example --columns 1,2."
        return (
            f"Say which columns hold {self.pair} in {self.home}, for example with columns = [1, 2], "
            f"and set units if they are not {unit_name()}."
        )


_AXES = ("x", "х"), ("y", "у")
"""Each axis has a Latin and a Cyrillic letter."""
_FILLER = re.compile(
    "coord|coordinate|pos|position|axis|abs|meas|measured|act|actual|ist|needle|stitch|drop"
    "|координата|вісь|ось|факт"
)
"""These words may stand beside an axis in a header, as in "X position"."""


def names_an_axis(words: list[str], column: int) -> bool:
    """Tells whether a header's words name x, if `column` is 0, or y, if it is 1."""
    rest = [word for word in words if not _FILLER.fullmatch(word)]
    return len(rest) == 1 and rest[0] in _AXES[column]


STITCHES = Purpose(
    key="pattern", row="stitch", pair="x and y", max_rows=MAX_STEPS, file="pattern", names=names_an_axis
)


Units = Annotated[
    Literal[
        "mm",
        "cm",
        "dm",
        "m",
        "um",
        "µm",
        "μm",
        "0.1mm",
        "0.01mm",
        "in",
        "inch",
        "0.01in",
        "0.0001in",
        "ft",
        "thou",
        "mil",
        "uin",
        "µin",
        "px",
        "px90",
        "pt",
    ],
    AfterValidator(lambda spelling: LENGTH_UNITS.get(spelling, spelling)),
]


class TableSpec(SchemaModel):
    """Holds the keys that every file of a table has, whether it is a stitch pattern or a lift table."""

    purpose: ClassVar[Purpose] = STITCHES

    file: Text
    """The table's file, as a path from the design's folder. It may be text, such as CSV, or XLSX.

    A lift table may have 20,000 rows and 5 MB, also after a workbook is unpacked. Rows may stand in brackets,
    as `(30 1.25)`.
    """
    columns: Annotated[tuple[int | str, ...], *checked(_columns, {"type": "array"})] = ()
    """The two columns to read, by number or by name: `[2, 3]` or `["X", "Y"]`. By default the header decides.

    Give x and then y for a pattern, and the angle and then the value for a lift table. The numbers count from
    1. The key also confirms a hidden column, or that a column holds the follower's lift and not a valve's.
    """
    delimiter: Literal[",", ";", "tab", "space", "|"] | None = None
    """The sign between the columns of a text file. By default cadgen finds it from the rows."""
    encoding: Text | None = None
    """The encoding of a text file that is not Unicode, such as `"cp866"`.

    Without this key, such a file is read as Windows-1251.
    """
    sheet: Text | None = None
    """The name of the sheet to read from an XLSX workbook. By default it is the only visible sheet that holds
    numbers.

    A hidden sheet is read only if it is named here. A note says which sheet was read.
    """
    hidden_rows: Literal["keep", "drop"] | None = None
    """Keeps or drops the hidden and filtered rows of a workbook. By default they are kept, with a warning."""
    units: Units | None = None
    """The unit of the file's lengths. By default it is the unit that the file states, or else the design's.

    A table may state its unit in the header, in the cells or in a workbook's number format. `"thou"` and
    `"mil"` are 0.001 in. For an SVG, `"px"` is 96 to the inch, `"px90"` is 90 and `"pt"` is 72. An SVG with
    no real unit on its size is read as `"px"`, with a warning. Any unit but `"px"` is that of the SVG's own
    numbers, whatever size its page states. An embroidery file has its own unit.
    """
