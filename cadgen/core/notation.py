"""Numbers, angles and users' text as people read and write them."""

import math
import re
import unicodedata
from collections.abc import Sequence

from cadgen.core.units import decimals, unit_name, unit_size

_NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{1,20})?"
_ANGLE = re.compile(
    rf"(?P<sign>[-+−]?) ?(?:(?P<d>{_NUMBER}) ?(?:[°º˚]|deg|d|$) ?)?"
    rf"(?:(?P<m>{_NUMBER}) ?['′’´m] ?)?(?:(?P<s>{_NUMBER}) ?(?:[\"″”s]|''|′′|’’))?"
)


def format_fixed(value: float, places: int = 3) -> str:
    """`value` to a fixed number of places, never as "-0"."""
    return f"{value:z.{places}f}"


def format_number(value: float, places: int = 3) -> str:
    """`value` with at most `places` decimals and no trailing zeros."""
    text = format_fixed(value, places)
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_bare_length(length: float, places: int = 3) -> str:
    """A length in the design's unit. `places` are those that it would have in mm."""
    return format_number(length / unit_size(), decimals(places))


def format_length(length: float, places: int = 3) -> str:
    """The same with the unit's name."""
    return f"{format_bare_length(length, places)} {unit_name()}"


def format_fixed_length(length: float, places: int = 3) -> str:
    """The same with all its decimals, for a table."""
    return format_fixed(length / unit_size(), decimals(places))


def round_up(value: float, places: int = 2) -> float:
    """A lower bound to suggest, rounded up so that typing it in works."""
    return round(math.ceil(value * 10.0**places - 1e-7) / 10.0**places, places)


def round_down(value: float, places: int = 2) -> float:
    """An upper bound to suggest, rounded down so that typing it in works."""
    return round(math.floor(value * 10.0**places + 1e-7) / 10.0**places, places)


def degrees_minutes(angle: float, places: int = 1) -> str:
    """An angle in radians as 6°17.3'. Rounds first, so 30° never prints as 29°60'."""
    minutes = round(abs(math.degrees(angle)) * 60, places)
    whole, rest = divmod(minutes, 60)
    width = 3 + places if places else 2
    return f"{'-' if angle < 0 and minutes else ''}{whole:.0f}°{rest:0{width}.{places}f}'"


def short_angle(angle: float) -> str:
    """As `degrees_minutes`, without minutes that are zero."""
    return degrees_minutes(angle).replace(".0'", "'").replace("°00'", "°")


def parse_angle(text: str) -> float:
    """Degrees from text such as 6.3, 6°18' or 8°34'17"."""
    match = _ANGLE.fullmatch(" ".join(text[:200].split()))
    if match is None or not any(match.group("d", "m", "s")):
        raise ValueError(f'{quoted(text)} is not an angle; write degrees as 6.3 or as "6°18\'"')
    d, m, s = (float(part.replace(",", ".")) if part else 0.0 for part in match.group("d", "m", "s"))
    if (match["d"] and m >= 60) or ((match["d"] or match["m"]) and s >= 60):
        raise ValueError(f"{quoted(text)} is not an angle; minutes and seconds must be below 60")
    return (d + m / 60 + s / 3600) * (-1 if match["sign"] in ("-", "−") else 1)


def one_line(text: str) -> str:
    """`text` with line breaks and other control characters turned into spaces."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)


def quoted(text: str) -> str:
    """A user's text, made short and safe to put in a message."""
    return f'"{one_line(text[:60])}{"..." if len(text) > 60 else ""}"'


def numbered(noun: str, numbers: Sequence[int]) -> str:
    """ "step 3", or "steps 3, 4, 9", cut short when there are many."""
    plural = "es" if noun.endswith("ch") else "s"
    more = f" and {len(numbers) - 12} more" if len(numbers) > 12 else ""
    return f"{noun}{plural if len(numbers) > 1 else ''} {', '.join(map(str, numbers[:12]))}{more}"
