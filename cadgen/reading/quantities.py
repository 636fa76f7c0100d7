"""Reads numbers that are text with a unit: "12 mm", "1/2 in", '1 1/4"' or "17 lbf/in"."""

import re
import unicodedata

from cadgen.core.notation import quoted
from cadgen.core.units import SPELLINGS

_QUANTITY = re.compile(
    r"(?P<sign>[-+−]?) ?"
    r"(?:(?:(?P<whole>[0-9]{1,9})[ -])?(?P<over>[0-9]{1,9})/(?P<under>[1-9][0-9]{0,8})"
    r"|(?P<decimal>[0-9]{1,9}(?:[.,][0-9]{0,20})?|\.[0-9]{1,20}))"
    r" ?(?P<unit>[^0-9 .,/].*?)\.?"
)
_MAX_LENGTH = 80
"""Only this many characters are read, which is more than any quantity has."""


def _plain_fractions(text: str) -> str:
    """Writes a fraction such as 1¼ as 1 1/4."""
    spelled = re.sub("[¼-¾⅐-⅞]", lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    return " ".join(spelled.replace("⁄", "/").split())


def examples(base: str) -> str:
    """Returns words that list the units in which a quantity of the unit `base` may be written."""
    return f"one of these units: {', '.join([base, *filter(str.isascii, SPELLINGS[base])])}"


def parse_quantity(text: str, base: str) -> float:
    """Returns the value of a text in the unit `base`. Raises ValueError if it is no such quantity."""
    match = _QUANTITY.fullmatch(_plain_fractions(text[:_MAX_LENGTH]))
    sizes = {name.lower(): size for name, size in ({base: 1.0} | SPELLINGS[base]).items()}
    if match is None or match["unit"].lower() not in sizes:
        raise ValueError(
            f"must be a number, not {quoted(text)}; write it as 12 or 12.5 without quotes, "
            f"or in quotes with {examples(base)}"
        )
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", match["decimal"] or ""):
        raise ValueError(f"{quoted(text)} may be thousands or decimals; write a point, or no comma")
    if match["decimal"]:
        value = float(match["decimal"].replace(",", "."))
    else:
        value = int(match["whole"] or 0) + int(match["over"]) / int(match["under"])
    return round(value * sizes[match["unit"].lower()] * (-1 if match["sign"] in ("-", "−") else 1), 9)
