"""The schema of a track's `table`: its rows, or the file that holds them."""

import re
from typing import Annotated, ClassVar, Literal

from pydantic import Discriminator, Tag

from cadgen.reading import curves
from cadgen.reading.fields import LENGTHS, MAX_SIZE, Shift, between, checked, number
from cadgen.reading.table_spec import Purpose, TableSpec
from cadgen.reading.vocabulary import TIME

_ANGLE = (
    r"angle|deg|degrees?|crank\w*|theta|phi|θ|φ|steps?|counts?|encoder|pulses?|ticks?|\w*winkel|кут|угол|крок"
    r"|[ab][tb]dc"
)
_VALUE = r"lift|radius|r|s|displacement|travel|stroke|height|reading|gauge|dial|hub|підйом|радіус|переміщення"
_OTHER = r"pressure|velocity|vel|speed|acceleration|accel|acc|jerk|curvature|error|rate|тиску"


def _names(words: list[str], column: int) -> bool:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    # "s" is a travel, but in "time (s)" it is seconds.
    value = has(_VALUE) and not has(TIME.pattern)
    return not has(_OTHER) and (value and not has(_ANGLE) if column else has(_ANGLE) and not value)


class TableFile(TableSpec):
    purpose: ClassVar = Purpose("table", "reading", "angle and value", 20_000, "lift table", _names, True)

    per_turn: Annotated[float, *between(0.001, 1e9)] | None = None
    """An encoder's steps in one turn."""
    zero: Shift | None = None
    """What the gauge read on the base circle."""
    drift: Shift | None = None
    """How far the gauge's zero rose in one turn; it is removed evenly."""
    clockwise: bool | None = None
    """Whether the angles run clockwise on the cam, seen from the front."""
    downwards: bool | None = None
    """Whether the values fall as the follower moves away from the axis."""
    values: Literal["lift", "pitch-radius", "pitch-diameter"] | None = None
    """What the second column holds, where its header leaves doubt."""
    gaps: Literal["curve", "dwell"] | None = None
    """Where rows are missing in a move: a smooth curve, or a dwell between equal rows."""
    outliers: Literal["keep", "drop"] | None = None
    """Keep every outlier, or also drop wider runs of them."""


def _noise(value: object) -> float | str:
    return "auto" if value == "auto" else number(value, 0, MAX_SIZE, " mm")


LiftTable = Annotated[
    Annotated[curves.Curve, *curves.curve(curves.signed), Tag("<rows>")]
    | Annotated[TableFile, Tag("<file>")],
    Discriminator(lambda value: "<file>" if isinstance(value, dict | TableFile) else "<rows>"),
]
NoiseOrAuto = Annotated[float | Literal["auto"], *checked(_noise, {"type": ["number", "string"]}), LENGTHS]
