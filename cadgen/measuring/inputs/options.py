"""Defines the options of `copy` and `inspect` that say how a file of measurements is read."""

from typing import Annotated, ClassVar, Literal

from cadgen.measuring.inputs.measurements import MAX_MEGABYTES, MAX_POINTS
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.field_types import MAX_SIZE, Text, checked, number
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
"""This tells the shared table reader which columns to find, and which limits and words to use."""
_LARGEST_COORDINATE = 1000 * MAX_SIZE
"""A coordinate may be 1000 times the maximum size in mm, since a file may be in micrometres."""


def _coordinate(value: object) -> float:
    return number(value, -_LARGEST_COORDINATE, _LARGEST_COORDINATE)


def _point(value: object) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be two numbers, x and y, such as 40,25.5")
    return _coordinate(value[0]), _coordinate(value[1])


class Options(TableFile):
    """Holds the options for a file of measurements, which include those of any table's file."""

    purpose: ClassVar = POINTS

    clockwise: bool | None = None
    """Set this if the file's angles run clockwise on the cam, or if its picture shows the other face.

    A rotary table that turns counter-clockwise under a fixed gauge gives clockwise angles.
    """
    reading: Literal["radius", "tip", "bore-edge", "lift", "drop"] | None = None
    """What the gauge read. By default it is found from the header and the size of the readings.

    A "radius" runs from the axis, and "bore-edge" from the edge of the bore. A "tip" is a radius from a gauge
    with a ball, which was set to read the wall's own radius in a dwell; it needs `--probe`. A "lift" is the
    follower's travel, and a "drop" is a lift that counts downwards.
    """
    layer: Text | None = None
    """The layer of a DXF or an SVG that holds the wall. It is read even if it is switched off.

    An SVG's layers are Inkscape's, or else the ids of its outermost groups or of its shapes.
    """
    centre: Annotated[tuple[float, float], *checked(_point, {"type": "array"})] | None = None
    """The bore's axis, as x and y in the file's own coordinates and unit.

    In an SVG those are the coordinates of its `viewBox`, and in a scan the pixels from its top left corner.
    The axis is then taken as exact, so `--centre 0,0` says that the set-up was centred.
    """
    section: Annotated[float, *checked(_coordinate, {"type": "number"})] | None = None
    """The height z of the points to use, in the file's own unit, if the file has points at several
    heights."""
