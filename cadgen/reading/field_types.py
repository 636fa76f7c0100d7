"""Defines the kinds of value that design files hold, each with a message that says how to correct it."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeGuard

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, WithJsonSchema

from cadgen.core import units
from cadgen.core.notation import format_bare_length, format_length, one_line, parse_angle, quoted
from cadgen.reading.quantities import examples, parse_quantity
from cadgen.standards import fits

MAX_STEPS = 2000
"""A track may have this many steps or stitches. The limit bounds the time of a build."""
MAX_SIZE = 10_000
"""No length may be larger, in mm. Ten metres is more than any cam, so a larger value is a mistake."""
MAX_TEXT = 200
"""A text may have this many characters."""
MIN_SIZE = 0.001
"""No size may be smaller, in mm, since no shop cuts finer."""
_MAX_INTEGER_BITS = 64
"""TOML's integers have this many bits. A far longer one cannot even be turned into text."""
_MAX_SHOWN = 40
"""A message shows this many characters of a value that is not text."""
_MAX_CONVERTED = 1e30
"""A larger number is not converted from inches, which could overflow. It fails the test of its range."""
_MAX_NAME_BYTES = 120
"""This limits a design's name. With a part's name, it must fit in a file's name of 255 bytes."""
_MAX_PART_NAME_BYTES = 60
"""This limits a part's name, for the same reason."""


class SchemaModel(BaseModel):
    """Validates one table of a design file.

    The docstring under each field is that key's help. Its first paragraph goes into the editor and the JSON
    Schema, and all of it into the manual's list of keys.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, use_attribute_docstrings=False)


class KeyProblem(ValueError):
    """Reports a problem with one key. `path` leads to it from the table that is being validated."""

    def __init__(self, key: str | tuple[str | int, ...], message: str) -> None:
        super().__init__(message)
        self.path = (key,) if isinstance(key, str) else key


def format_value(value: object) -> str:
    """Writes a value as the user typed it, for a message."""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    if isinstance(value, int) and value.bit_length() > _MAX_INTEGER_BITS:
        return "a huge number"
    return str(value).lower()[:_MAX_SHOWN]


@dataclass(frozen=True)
class InInches:
    """Marks a field that a design in inches writes differently."""

    convert: Callable[[Any, Callable[[float], float]], Any]
    """This is given the value, and a function that takes one length from mm to inches."""


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _lengths(value: Any, inches: Callable[[float], float]) -> Any:
    """Converts a length, or nested lists of lengths, to inches."""
    if isinstance(value, list | tuple):
        return [_lengths(item, inches) for item in value]
    return inches(value) if _is_number(value) else value


LENGTHS = InInches(_lengths)
"""This marks a field that holds a length, or a list of them."""


def number(value: object, low: float, high: float, unit: str = "", *, needs_unit: bool = False) -> float:
    """Validates a number from `low` to `high`, and returns it in `unit`.

    A quantity may be text with its unit. In a design in inches, a bare length is in inches. Any other
    quantity must then be text, and so must a `needs_unit` length: one often given in mm even there, as
    a gear's module is.
    """
    base = unit.strip()
    if isinstance(value, str) and base in units.SPELLINGS:
        result = parse_quantity(value, base)
    elif not _is_number(value):
        hint = ", with a decimal point and without quotes or unit" if isinstance(value, str) else ""
        raise ValueError(f"must be a number, not {format_value(value)}; write it as 12 or 12.5{hint}")
    elif not units.reading_inches() or base not in units.SPELLINGS or not 0 < abs(value) < _MAX_CONVERTED:
        result = value
    elif base == "mm" and not needs_unit:
        result = round(value * units.INCH, 9)
    else:
        raise ValueError(
            f'needs its unit in a design in inches; write it as "{format_value(value)} {base}", with '
            f"{examples(base)}"
        )
    if not low <= result <= high:
        limits = (
            f"{format_bare_length(low, 6)} to {format_length(high, 6)}"
            if base == "mm"
            else f"{low:.10g} to {high:.10g}{unit}"
        )
        raise ValueError(f"must be from {limits}, not {format_value(value)}")
    return float(result)


def whole(value: object, low: int, high: int, unit: str = "") -> int:
    """Validates a whole number from `low` to `high`."""
    result = number(value, low, high, unit)
    if not result.is_integer():
        raise ValueError(f"must be a whole number, not {format_value(value)}")
    return int(result)


def size(value: object) -> float:
    """Validates a length above 0, and returns it in mm."""
    return number(value, MIN_SIZE, MAX_SIZE, " mm")


def angle(value: object, low: float = -360, high: float = 360) -> float:
    """Validates an angle, which may be text with minutes, and returns it in degrees."""
    return number(parse_angle(value) if isinstance(value, str) else value, low, high, " degrees")


def checked(check: Callable[[Any], Any], schema: dict[str, Any]) -> tuple[PlainValidator, WithJsonSchema]:
    """Returns the annotations that validate a field by `check`, and describe it to editors by `schema`."""
    return PlainValidator(check), WithJsonSchema(schema)


def _in(unit: str) -> dict[str, Any]:
    """Returns the part of a JSON Schema that tells editors a value's unit."""
    return {"x-unit": unit.strip()} if unit else {}


def between(low: float, high: float, unit: str = "", *, needs_unit: bool = False) -> tuple[Any, ...]:
    """Returns the annotations of a field that holds a number. The arguments are those of `number`."""

    def check(value: object) -> float:
        return number(value, low, high, unit, needs_unit=needs_unit)

    if unit.strip() not in units.SPELLINGS:
        return checked(check, {"type": "number", "minimum": low, "maximum": high} | _in(unit))
    schema = {"type": ["number", "string"], "minimum": min(low, 0), "maximum": high} | _in(unit)
    as_text = InInches(lambda value, _: f"{value:.10g}{unit}" if _is_number(value) else value)
    return *checked(check, schema), LENGTHS if unit == " mm" and not needs_unit else as_text


def counting(low: int, high: int, unit: str = "") -> tuple[PlainValidator, WithJsonSchema]:
    """Returns the annotations of a field that holds a whole number from `low` to `high`."""
    return checked(
        lambda v: whole(v, low, high, unit), {"type": "integer", "minimum": low, "maximum": high} | _in(unit)
    )


def degrees(low: float, high: float) -> tuple[PlainValidator, WithJsonSchema]:
    """Returns the annotations of a field that holds an angle from `low` to `high` degrees."""
    return checked(lambda v: angle(v, low, high), {"type": ["number", "string"]} | _in("°"))


def shorthand(expand: Callable[[Any], Any]) -> BeforeValidator:
    """Lets a table be written as one value: `expand` gives the table that the value stands for."""
    return BeforeValidator(lambda value: value if isinstance(value, dict | SchemaModel) else expand(value))


def _text(value: object) -> str:
    """Validates a text, and returns it as one line. A number is taken as text too."""
    if isinstance(value, bool | list | dict) or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError(f"must be text in quotes, not {format_value(value)}")
    if isinstance(value, int) and value.bit_length() > _MAX_INTEGER_BITS:
        raise ValueError("must be text in quotes")
    if len(text := str(value)) > MAX_TEXT:
        raise ValueError(f"is {len(text)} characters long; the limit is {MAX_TEXT}")
    return unicodedata.normalize("NFC", one_line(text))


def _stem(limit: int) -> Callable[[object], str]:
    """Returns the check of a text that becomes part of a file's name, with at most `limit` bytes."""

    def check(value: object) -> str:
        text = _text(value)
        if re.search(r"[/\\:]|^[. ]|[. ]$|^$", text) or one_line(str(value)) != str(value):
            raise ValueError(
                f"{quoted(text)} is part of the output files' names, which must stay inside the output "
                "folder; use a name without / \\ : or line breaks, and with no dot or space at either end"
            )
        if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", text, re.IGNORECASE):
            raise ValueError(f"{quoted(text)} cannot name a file on Windows; choose another name")
        if len(text.encode()) > limit:
            raise ValueError(f"is too long for a file name; the limit is {limit} bytes")
        return text

    return check


def _fit(value: object) -> str:
    """Validates the name of a hole's fit, such as "H7"."""
    try:
        fits.deviations(10, fit := _text(value).strip())
    except ValueError as problem:
        raise ValueError(f"{format_value(value)} is not a known hole fit; {problem}") from None
    return fit


def _size_or_auto(value: object) -> float | str:
    if isinstance(value, str) and not re.search(r"\d|[¼-¾⅐-⅞]|^auto$", value):
        raise ValueError(f'must be a number without quotes, or "auto", not {format_value(value)}')
    return "auto" if value == "auto" else size(value)


Size = Annotated[float, *between(MIN_SIZE, MAX_SIZE, " mm")]
Gap = Annotated[float, *between(0, MAX_SIZE, " mm")]
Shift = Annotated[float, *between(-MAX_SIZE, MAX_SIZE, " mm")]
Mass = Annotated[float, *between(0.0001, 1e6, " kg")]
Angle = Annotated[float, *degrees(-360, 360)]
Sweep = Annotated[float, *degrees(0.001, 360)]
Acute = Annotated[float, *degrees(1, 89)]
Count = Annotated[int, *counting(1, MAX_STEPS)]
SizeOrAuto = Annotated[
    float | Literal["auto"], *checked(_size_or_auto, {"type": ["number", "string"]} | _in("mm")), LENGTHS
]
Text = Annotated[str, *checked(_text, {"type": ["string", "number"]})]
Name = Annotated[str, *checked(_stem(_MAX_NAME_BYTES), {"type": "string"})]
PartName = Annotated[str, *checked(_stem(_MAX_PART_NAME_BYTES), {"type": "string"})]
Fit = Annotated[str, *checked(_fit, {"type": "string"})]
Face = Literal["front", "back"]


def other_face(face: str) -> Face:
    return "back" if face == "front" else "front"
