"""Defines the schema of a track's `table`: its rows, or the file that holds them."""

import re
from typing import Annotated, ClassVar, Literal

from pydantic import Discriminator, Tag

from cadgen.reading import inline_tables
from cadgen.reading.field_types import LENGTHS, MAX_SIZE, Shift, between, checked, number
from cadgen.reading.table_spec import Purpose, TableSpec
from cadgen.reading.vocabulary import TIME

_ANGLE = (
    r"angle|deg|degrees?|crank\w*|theta|phi|θ|φ|steps?|counts?|encoder|pulses?|ticks?|\w*winkel|кут|угол|крок"
    r"|[ab][tb]dc"
)
_VALUE = r"lift|radius|r|s|displacement|travel|stroke|height|reading|gauge|dial|hub|підйом|радіус|переміщення"
_OTHER = r"pressure|velocity|vel|speed|acceleration|accel|acc|jerk|curvature|error|rate|тиску"
_MAX_ROWS = 20_000
"""A table may have this many rows. The limit bounds the time of the fit."""


def _names(words: list[str], column: int) -> bool:
    """Tells whether a header's words name the angle, if `column` is 0, or the value, if it is 1."""

    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    # "s" is a travel, but in "time (s)" it is seconds.
    is_value, is_angle = has(_VALUE) and not has(TIME.pattern), has(_ANGLE)
    if has(_OTHER) or is_value == is_angle:
        return False
    return is_value if column == 1 else is_angle


class TableFile(TableSpec):
    """Names the file of a lift table, and says how to read it."""

    purpose: ClassVar = Purpose(
        key="table",
        row="reading",
        pair="angle and value",
        max_rows=_MAX_ROWS,
        file="lift table",
        names=_names,
        any_two=True,
    )

    per_turn: Annotated[float, *between(0.001, 1e9)] | None = None
    """How much of the first column makes one turn of the cam: 360 for cam degrees, 720 for an engine's crank
    degrees, or an encoder's steps.

    By default the header and the range of the angles decide. A span of 720°, or "crank", ATDC, ABDC, BTDC or
    BBDC in the header, means crank degrees. Radians are converted. So are per cent, turns, gon, mrad, and
    minutes or seconds of arc, if the rows make one turn. For steps or times, cadgen asks for this key.
    """
    zero: Shift | None = None
    """What the gauge read on the base circle. It is subtracted from every value.

    Without this key, a minimum lift that is not near 0 gets a warning. With `downwards = true`, the default
    is the largest value, or 0 if that is near 0.
    """
    drift: Shift | None = None
    """How far the gauge's zero rose in one turn. It is removed evenly, in the order of the rows.

    Without this key, readings that fail to close by up to 10 % of the stroke get a warning. Use 0 to keep the
    step. With `downwards = true`, it is the drift of the lifts.
    """
    clockwise: bool | None = None
    """True if the angles run clockwise on the cam, seen from the front. By default they run as the track's
    steps do.

    The wrong direction gives the cam's mirror image. Without this key, cadgen warns if the file's text names
    the other direction, or a view from the back.
    """
    downwards: bool | None = None
    """True if the values fall as the follower moves away from the axis, as depths do. Each lift is then
    `zero` less the value.

    It needs the track's `base_radius`. Without this key, cadgen warns of lifts that are headed drop, depth or
    fall, are titled as depths, or never rise above 0.
    """
    values: Literal["lift", "pitch-radius", "pitch-diameter"] | None = None
    """What the second column holds. By default it holds lifts if the track has `base_radius`, and otherwise
    radii of the pitch curve.

    `"lift"` needs `base_radius`, and the other two cannot have it. Diameters are halved. The key also
    confirms that the values are the follower's own, where the file speaks of a scale or a lever's ratio.
    Radii of the cam's surface are for `cadgen copy`.
    """
    gaps: Literal["curve", "dwell"] | None = None
    """What to do where rows are missing in a move: bridge the gap with a smooth curve, or put a dwell between
    equal rows.

    A gap is wider than 10° and 2.5 row spacings. By default a gap between equal rows is a dwell, and there is
    a warning if the follower is moving at a gap. A gap of over 45° in a move is refused.
    """
    outliers: Literal["keep", "drop"] | None = None
    """`"keep"` takes no row for an outlier, and `"drop"` also sets wider runs of them aside.

    By default single outliers and runs of about 4° are set aside. A wider run that starts and ends abruptly,
    of up to 6 rows or 12 in a dense table, is kept with a warning. Rows over 7.5° apart are not screened.
    """


def _noise(value: object) -> float | str:
    """Validates the key `noise`: a length in mm, or "auto"."""
    return "auto" if value == "auto" else number(value, 0, MAX_SIZE, " mm")


LiftTable = Annotated[
    Annotated[inline_tables.Curve, *inline_tables.curve(inline_tables.signed), Tag("<rows>")]
    | Annotated[TableFile, Tag("<file>")],
    Discriminator(lambda value: "<file>" if isinstance(value, dict | TableFile) else "<rows>"),
]
NoiseOrAuto = Annotated[float | Literal["auto"], *checked(_noise, {"type": ["number", "string"]}), LENGTHS]
