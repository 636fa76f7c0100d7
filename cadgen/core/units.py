"""Holds the unit in which a design is read and shown. Every length inside cadgen is in mm."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

INCH = 25.4
_POUND, _POUND_FORCE = 0.45359237, 4.4482216152605
_PSI = _POUND_FORCE / INCH**2

SPELLINGS: dict[str, dict[str, float]] = {
    "mm": {"мм": 1, "cm": 10, "m": 1000} | dict.fromkeys(("in", "inch", "inches", '"', "″", "”"), INCH),
    "mm/min": {"in/min": INCH, "ipm": INCH},
    "µm": {"um": 1, "μm": 1, "µin": 0.0254, "uin": 0.0254, "μin": 0.0254},
    "kg": {"g": 0.001, "lb": _POUND, "oz": _POUND / 16},
    "g/cm³": {"g/cm3": 1, "lb/in3": _POUND * 1e6 / INCH**3, "lb/in³": _POUND * 1e6 / INCH**3},
    "N": {"kN": 1000, "lbf": _POUND_FORCE, "lb": _POUND_FORCE},
    "N/mm": {"N/m": 0.001, "lbf/in": _POUND_FORCE / INCH, "lb/in": _POUND_FORCE / INCH},
    "MPa": {"GPa": 1000, "psi": _PSI, "ksi": 1000 * _PSI},
}
"""This maps each of our units to the others that a user may write, and to their size in ours."""

_CURRENT: ContextVar[str | None] = ContextVar("unit", default=None)
_READING: ContextVar[bool] = ContextVar("reading", default=False)


@contextmanager
def display_units(name: object) -> Iterator[None]:
    """Shows lengths in inches within this block if `name` is "in", and otherwise in mm."""
    token = _CURRENT.set("in" if name == "in" else "mm")
    try:
        yield
    finally:
        _CURRENT.reset(token)


@contextmanager
def input_units(name: object) -> Iterator[None]:
    """Reads and shows bare lengths in the named unit. Tables that solvers validate elsewhere stay in mm."""
    token = _READING.set(True)
    try:
        with display_units(name):
            yield
    finally:
        _READING.reset(token)


def reading_inches() -> bool:
    """Tells whether a design in inches is being validated."""
    return _READING.get() and unit_name() == "in"


def unit_name() -> str:
    """Returns the display unit: "mm" or "in".

    There is no default, since a forgotten `display_units` would show a design in inches in mm.
    """
    if (name := _CURRENT.get()) is None:
        raise RuntimeError("a length was shown outside display_units")
    return name


def unit_size() -> float:
    """Returns the size of the display unit, in mm."""
    return INCH if unit_name() == "in" else 1.0


def decimals(places: int) -> int:
    """Returns how many decimals of the display unit are about as fine as `places` of a millimetre."""
    if unit_name() == "mm":
        return places
    return max(places + 1, 3) if places <= 3 else places + 2
