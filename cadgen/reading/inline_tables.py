"""Validates and interpolates a table of angles and values over one turn, as a design file writes it."""

from collections.abc import Callable
from typing import Any

from cadgen.reading.field_types import MAX_SIZE, MAX_STEPS, InInches, KeyProblem, angle, checked, number

Curve = tuple[tuple[float, float], ...]
"""A curve is a list of rows. Each has an angle in degrees, from 0 to under 360, and a value in mm."""
_MIN_ROWS = 3
"""A curve needs at least this many rows."""
_MIN_SPACING = 0.001
"""Rows that are closer than this, in degrees, are at the same angle."""


def signed(value: object) -> float:
    """Validates a length that may be negative, and returns it in mm."""
    return number(value, -MAX_SIZE, MAX_SIZE, " mm")


def _rows_in_inches(rows: Any, inches: Callable[[float], float]) -> Any:
    """Converts each row's value to inches. Anything else, such as a table's `columns`, stays as it is."""
    if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) for row in rows):
        return rows
    return [[angle, inches(value)] for angle, value in rows]


def curve(value: Callable[[object], float]) -> tuple[Any, ...]:
    """Returns the annotations of a field of [angle, value] rows over one turn. `value` checks each value."""

    def check(rows: object) -> Curve:
        if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == 2 for row in rows):
            hint = "; a track's table may also be { file = ... }" if isinstance(rows, str) else ""
            raise ValueError(f"must be a list of [angle, length] pairs{hint}")
        if not _MIN_ROWS <= len(rows) <= MAX_STEPS:
            raise ValueError(f"needs at least {_MIN_ROWS} rows, and the limit is {MAX_STEPS:,}")
        table: list[tuple[float, float]] = []
        for index, row in enumerate(rows):
            try:
                table.append((angle(row[0], 0, 360), value(row[1])))
            except ValueError as problem:
                raise KeyProblem((index,), str(problem)) from None
            is_in_order = table[-1][0] >= table[-2][0] + _MIN_SPACING if index else table[0][0] == 0
            if not is_in_order:
                raise KeyProblem((index,), "the angles must start at 0 and grow from row to row")
        if table[-1][0] > 360 - _MIN_SPACING:
            _, closing_value = table.pop()
            if closing_value != table[0][1]:
                raise KeyProblem((len(table),), "the row at 360° must repeat the one at 0°, or be left out")
        return tuple(table)

    return *checked(check, {"type": "array", "items": {"type": "array"}}), InInches(_rows_in_inches)


def without_overshoot(table: Curve) -> Callable[[Any], Any]:
    """Returns a periodic function of degrees that passes through the rows and never overshoots them.

    It is a monotone piecewise cubic Hermite interpolant (PCHIP), so equal rows give a dwell.
    """
    from scipy.interpolate import PchipInterpolator

    rows = [(angle + lap, value) for lap in (-360, 0, 360) for angle, value in table]
    curve = PchipInterpolator(*zip(*rows, strict=True))
    return lambda angle: curve(angle % 360)
