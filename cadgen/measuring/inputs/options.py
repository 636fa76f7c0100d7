"""The options of `copy` and `inspect` that settle how a file of measurements is read."""

from typing import Annotated, ClassVar, Literal

from cadgen.measuring.inputs.measured import MAX_MEGABYTES, MAX_POINTS
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.fields import MAX_SIZE, Text, checked, number
from cadgen.reading.questions import OPTIONS
from cadgen.reading.table_spec import Purpose, names_an_axis

POINTS = Purpose(
    OPTIONS,
    "point",
    "x and y, or the angle and the reading",
    MAX_POINTS,
    "measurement",
    names_an_axis,
    any_two=True,
    megabytes=MAX_MEGABYTES,
)
_LARGEST_COORDINATE = 1000 * MAX_SIZE
"""A file may be in micrometres."""


def _coordinate(value: object) -> float:
    return number(value, -_LARGEST_COORDINATE, _LARGEST_COORDINATE)


def _point(value: object) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be two numbers, x and y, such as 40,25.5")
    return _coordinate(value[0]), _coordinate(value[1])


class Options(TableFile):
    """`centre` and `section` are in the file's own coordinates and unit."""

    purpose: ClassVar = POINTS

    clockwise: bool | None = None
    """Whether the file's angles run clockwise on the cam, or its picture is a mirror image."""
    reading: Literal["radius", "tip", "bore-edge", "lift", "drop"] | None = None
    """What a gauge read. A "tip" is a ball that was set to read the wall's own radius in a dwell, and a
    "drop" is a lift that counts downwards."""
    layer: Text | None = None
    centre: Annotated[tuple[float, float], *checked(_point, {"type": "array"})] | None = None
    section: Annotated[float, *checked(_coordinate, {"type": "number"})] | None = None
