"""A table of angles and values over one turn, as a design file writes it."""

from collections.abc import Callable
from typing import Any

from cadgen.reading.fields import MAX_SIZE, MAX_STEPS, InInches, KeyProblem, angle, checked, number

Curve = tuple[tuple[float, float], ...]


def signed(value: object) -> float:
    return number(value, -MAX_SIZE, MAX_SIZE, " mm")


def _rows_in_inches(rows: Any, inches: Callable[[float], float]) -> Any:
    """Leave alone what is no table of rows, such as the `columns` of a table's file."""
    if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) for row in rows):
        return rows
    return [[angle, inches(value)] for angle, value in rows]


def curve(value: Callable[[object], float]) -> tuple[Any, ...]:
    """Checks a table of [angle, value] over one turn."""

    def check(rows: object) -> Curve:
        if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == 2 for row in rows):
            raise ValueError("must be a list of [angle, length] pairs")
        if not 3 <= len(rows) <= MAX_STEPS:
            raise ValueError(f"needs at least 3 rows, and the limit is {MAX_STEPS:,}")
        table: list[tuple[float, float]] = []
        for index, row in enumerate(rows):
            try:
                table.append((angle(row[0], 0, 360), value(row[1])))
            except ValueError as problem:
                raise KeyProblem((index,), str(problem)) from None
            if table[-1][0] < table[-2][0] + 0.001 if index else table[0][0] != 0:
                raise KeyProblem((index,), "the angles must start at 0 and grow from row to row")
        if table[-1][0] > 359.999 and table.pop()[1] != table[0][1]:
            raise KeyProblem((len(table),), "the row at 360° must repeat the one at 0°, or be left out")
        return tuple(table)

    return *checked(check, {"type": "array", "items": {"type": "array"}}), InInches(_rows_in_inches)


def without_overshoot(table: Curve) -> Callable[[Any], Any]:
    """A smooth curve through the rows, turn after turn, that never passes them: equal rows are a dwell."""
    from scipy.interpolate import PchipInterpolator

    rows = [(angle + lap, value) for lap in (-360, 0, 360) for angle, value in table]
    curve = PchipInterpolator(*zip(*rows, strict=True))
    return lambda angle: curve(angle % 360)
