"""The keys that say how a table of numbers is to be read, where the file itself leaves doubt."""

import re
from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import AfterValidator

from cadgen.core.findings import FindingType
from cadgen.core.units import unit_name
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT, PATTERN_IN_DOUBT, TABLE_IN_DOUBT
from cadgen.reading.fields import MAX_STEPS, SchemaModel, Text, checked, whole
from cadgen.reading.questions import OPTIONS
from cadgen.reading.unit_names import LENGTH_UNITS


def _columns(value: object) -> tuple[int | str, ...]:
    if (
        not isinstance(value, list)
        or len(value) != 2
        or value[0] == value[1]
        or isinstance(value[0], str) != isinstance(value[1], str)
    ):
        raise ValueError('must name two different columns, in order: [2, 3] or ["X", "Y"]')
    return tuple(column if isinstance(column, str) else whole(column, 1, 1000) for column in value)


class Purpose(NamedTuple):
    """What a table is for: the words in which to speak of it, its limits, and how its header reads."""

    key: str
    """Of the design's table that names the file."""
    row: str
    pair: str
    max_rows: int
    file: str
    names: Callable[[list[str], int], bool]
    """Whether a header's words name the first or the second column."""
    any_two: bool = False
    """Whether a table of just two columns is read whatever they are called."""
    megabytes: int = 5

    @property
    def home(self) -> str:
        return {"pattern": "[pattern]", "options": "the options"}.get(self.key, self.key)

    @property
    def ambiguity(self) -> FindingType:
        """Returns the finding for a table of this kind that can be read in two ways."""
        return {OPTIONS: MEASUREMENTS_IN_DOUBT, "pattern": PATTERN_IN_DOUBT, "table": TABLE_IN_DOUBT}[
            self.key
        ]

    def option(self, key: str) -> str:
        """Name a key as its user knows it: `--per-turn` in a command, or `table.per_turn` in a design."""
        return f"--{key.replace('_', '-')}" if self.key == OPTIONS else f"{self.key}.{key}"

    @property
    def choose(self) -> str:
        if self.key == OPTIONS:
            return f"Say which columns hold {self.pair} with --columns 1,2 or the like."
        return (
            f"Say which columns hold {self.pair} with columns = [1, 2] or the like in {self.home}, "
            f"and set units if they are not {unit_name()}."
        )


_AXES = ("x", "х"), ("y", "у")
_FILLER = re.compile(
    "coord|coordinate|pos|position|axis|abs|meas|measured|act|actual|ist|needle|stitch|drop"
    "|координата|вісь|ось|факт"
)


def names_an_axis(words: list[str], column: int) -> bool:
    rest = [word for word in words if not _FILLER.fullmatch(word)]
    return len(rest) == 1 and rest[0] in _AXES[column]


STITCHES = Purpose("pattern", "stitch", "x and y", MAX_STEPS, "pattern", names_an_axis)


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
    purpose: ClassVar[Purpose] = STITCHES

    file: Text
    """A file in the design's folder."""
    columns: Annotated[tuple[int | str, ...], *checked(_columns, {"type": "array"})] = ()
    """The two columns to read, by number or name: [2, 3]."""
    delimiter: Literal[",", ";", "tab", "space", "|"] | None = None
    """What stands between the columns."""
    encoding: Text | None = None
    """Of a file that is not Unicode, such as cp866."""
    sheet: Text | None = None
    """The workbook's sheet."""
    hidden_rows: Literal["keep", "drop"] | None = None
    """What to do with a workbook's hidden rows."""
    units: Units | None = None
    """Of the file's numbers."""
