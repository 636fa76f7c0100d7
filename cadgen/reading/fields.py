"""The kinds of value that design files hold, each with a message that says how to mend it."""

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
MAX_SIZE = 10_000
MAX_TEXT = 200


class SchemaModel(BaseModel):
    """Validates one table of a design file.

    The docstring under each field is that key's help. Its first paragraph goes into the editor and the JSON
    Schema, and all of it into the manual's list of keys.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, use_attribute_docstrings=False)


class KeyProblem(ValueError):
    """A problem with one key of the table being validated."""

    def __init__(self, key: str | tuple[str | int, ...], message: str) -> None:
        super().__init__(message)
        self.path = (key,) if isinstance(key, str) else key


def format_value(value: object) -> str:
    """A value as the user typed it."""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    if isinstance(value, int) and value.bit_length() > 64:
        return "a huge number"
    return str(value).lower()[:40]


@dataclass(frozen=True)
class InInches:
    """Marks a field that a design in inches writes otherwise. `convert` is given the value, and a function
    that takes one length from mm to inches."""

    convert: Callable[[Any, Callable[[float], float]], Any]


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _lengths(value: Any, inches: Callable[[float], float]) -> Any:
    if isinstance(value, list | tuple):
        return [_lengths(item, inches) for item in value]
    return inches(value) if _is_number(value) else value


LENGTHS = InInches(_lengths)
"""For a length, or a list of them."""


def number(value: object, low: float, high: float, unit: str = "", *, doubtful: bool = False) -> float:
    """A quantity may be text with its unit. In a design in inches a bare length is in inches, and any
    other quantity, or a `doubtful` length, must be text."""
    base = unit.strip()
    if isinstance(value, str) and base in units.SPELLINGS:
        result = parse_quantity(value, base)
    elif not _is_number(value):
        cure = ", with a decimal point and without quotes or unit" if isinstance(value, str) else ""
        raise ValueError(f"must be a number, not {format_value(value)}; write it as 12 or 12.5{cure}")
    elif not units.reading_inches() or base not in units.SPELLINGS or not 0 < abs(value) < 1e30:
        result = value
    elif base == "mm" and not doubtful:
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
    result = number(value, low, high, unit)
    if not result.is_integer():
        raise ValueError(f"must be a whole number, not {format_value(value)}")
    return int(result)


def size(value: object) -> float:
    return number(value, 0.001, MAX_SIZE, " mm")


def angle(value: object, low: float = -360, high: float = 360) -> float:
    return number(parse_angle(value) if isinstance(value, str) else value, low, high, " degrees")


def checked(check: Callable[[Any], Any], schema: dict[str, Any]) -> tuple[PlainValidator, WithJsonSchema]:
    """Our own check of a value, and what editors are told of it."""
    return PlainValidator(check), WithJsonSchema(schema)


def _in(unit: str) -> dict[str, Any]:
    """Tells editors a value's unit."""
    return {"x-unit": unit.strip()} if unit else {}


def between(low: float, high: float, unit: str = "", *, doubtful: bool = False) -> tuple[Any, ...]:
    def check(value: object) -> float:
        return number(value, low, high, unit, doubtful=doubtful)

    if unit.strip() not in units.SPELLINGS:
        return checked(check, {"type": "number", "minimum": low, "maximum": high} | _in(unit))
    schema = {"type": ["number", "string"], "minimum": min(low, 0), "maximum": high} | _in(unit)
    as_text = InInches(lambda value, _: f"{value:.10g}{unit}" if _is_number(value) else value)
    return *checked(check, schema), LENGTHS if unit == " mm" and not doubtful else as_text


def counting(low: int, high: int, unit: str = "") -> tuple[PlainValidator, WithJsonSchema]:
    return checked(
        lambda v: whole(v, low, high, unit), {"type": "integer", "minimum": low, "maximum": high} | _in(unit)
    )


def degrees(low: float, high: float) -> tuple[PlainValidator, WithJsonSchema]:
    return checked(lambda v: angle(v, low, high), {"type": ["number", "string"]} | _in("°"))


def shorthand(expand: Callable[[Any], Any]) -> BeforeValidator:
    """Lets a table be written as one value: `expand` gives the table that the value stands for."""
    return BeforeValidator(lambda value: value if isinstance(value, dict | SchemaModel) else expand(value))


def _text(value: object) -> str:
    if isinstance(value, bool | list | dict) or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError(f"must be text in quotes, not {format_value(value)}")
    if isinstance(value, int) and value.bit_length() > 64:
        raise ValueError("must be text in quotes")
    if len(text := str(value)) > MAX_TEXT:
        raise ValueError(f"is {len(text)} characters long; the limit is {MAX_TEXT}")
    return unicodedata.normalize("NFC", one_line(text))


def _stem(limit: int) -> Callable[[object], str]:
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
    try:
        fits.deviations(10, fit := _text(value).strip())
    except ValueError as problem:
        raise ValueError(f"{format_value(value)} is not a known hole fit; {problem}") from None
    return fit


def _size_or_auto(value: object) -> float | str:
    if isinstance(value, str) and not re.search(r"\d|[¼-¾⅐-⅞]|^auto$", value):
        raise ValueError(f'must be a number without quotes, or "auto", not {format_value(value)}')
    return "auto" if value == "auto" else size(value)


Size = Annotated[float, *between(0.001, MAX_SIZE, " mm")]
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
Name = Annotated[str, *checked(_stem(120), {"type": "string"})]
PartName = Annotated[str, *checked(_stem(60), {"type": "string"})]
Fit = Annotated[str, *checked(_fit, {"type": "string"})]
Face = Literal["front", "back"]
