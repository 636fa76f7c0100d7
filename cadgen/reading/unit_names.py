"""Lists the units that a table may state, and finds them as people write them in headers and cells."""

import re
from typing import NamedTuple

from cadgen.core.units import INCH

MILLIMETRES = {
    "mm": 1.0,
    "cm": 10.0,
    "dm": 100.0,
    "m": 1000.0,
    "um": 0.001,
    "0.1mm": 0.1,
    "0.01mm": 0.01,
    "in": INCH,
    "0.01in": 0.254,
    "0.0001in": 0.00254,
    "ft": 304.8,
    "thou": 0.0254,
    "uin": 0.0000254,
    "px": INCH / 96,
    "px90": INCH / 90,
    "pt": INCH / 72,
}
"""This gives the size of each unit of length, in mm."""
_SPELLINGS = {
    "mm": "mm мм millimetre millimetres millimeter millimeters",
    "cm": "cm см centimetre centimetres centimeter centimeters",
    "dm": "dm дм decimetre decimetres decimeter decimeters",
    "m": "m м metre metres meter meters метри метрах",
    "um": "um µm μm мкм micron microns micrometres",
    "in": "in ins inch inches \" ″ ” '' дюйм дюйми дюймах",
    "ft": "ft foot feet",
    "thou": "thou thous thousandths mil mils",
    "uin": "uin µin μin microinch microinches",
}
LENGTH_UNITS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
"""This maps each spelling, in lower case, to the unit's name in `MILLIMETRES`."""
ANGLE_UNITS = {
    **dict.fromkeys(("°", "º", "deg", "degs", "degree", "degrees"), "deg"),
    **dict.fromkeys(("rad", "radian", "radians"), "rad"),
}
"""This maps each spelling of a unit of angle to "deg" or "rad"."""
ALSO_WORDS = frozenset(("in", "ins", "m", "м", "dm", "дм", "ft", "foot", "feet", "metre", "meter"))
"""These spellings are also words or initials, as in "lift in cylinder 1" or "presser foot"."""
INCH_MARK = re.compile(r"[”“ʺ˝＂]|['’‘′´`]{2}")
"""People and their word processors write these for the inch sign."""
MAX_LABEL_LENGTH = 200
"""Only this many characters of a label or a note are searched, so that a huge cell cannot slow a search."""


class StatedUnit(NamedTuple):
    """Holds a unit of length that a file states, by its name in `MILLIMETRES`."""

    name: str
    certain: bool = True
    """This is false for a word that may be no unit, such as the "m" of "lift_m"."""


def words_of(cell: str) -> list[str]:
    """Splits a cell into words in lower case. An inch sign is a word too."""
    return re.findall(r'[^\W_]+|["″]', cell[:MAX_LABEL_LENGTH].lower())


def has_word(label: str, pattern: re.Pattern[str]) -> bool:
    """Tells whether `pattern` matches one whole word of a label."""
    return any(map(pattern.fullmatch, words_of(label)))


def with_inches_spelled(label: str) -> str:
    """Spells out an inch mark that stands alone. One that closes a quotation or follows a size is left."""
    if len(marks := list(INCH_MARK.finditer(label))) != 1 or re.search(r"„|\d ?$", label[: marks[0].start()]):
        return label
    return INCH_MARK.sub(" ins ", label)


def is_set_apart(before: str, after: str) -> bool:
    """Tells whether a word stands as only a unit does: "(m)", "lift, m", "lift in m" or "units: m"."""
    opens = re.search(r"(?:[(\[{,/]|\b(?:in|units?|[ву])[\s:=_])[\s:=]*$", before, re.IGNORECASE)
    return bool(opens and re.match(r"\.?\s*(?:$|[)\]},;])", after))


def _as_a_unit(text: str, match: re.Match[str]) -> StatedUnit | None:
    """Returns the unit that one word of `text` states, judged by the words round it."""
    before, word, after = text[: match.start()], match[0], text[match.end() :]
    name = LENGTH_UNITS.get(word.lower())
    if name is None:
        return None
    if word.lower() not in ALSO_WORDS:
        return StatedUnit(name)
    # "Lift IN" may be the intake's lift, and "lift (M)" a measured one.
    is_initials = word in ("M", "М") or (word == "IN" and not text.isupper())
    if is_set_apart(before, after):
        return StatedUnit(name, certain=not is_initials)
    is_last = not words_of(after)
    if word.lower() == "in":
        if is_last:
            return StatedUnit(name, certain=not is_initials)
        is_preposition = re.match(r"\s+\w", after) or not words_of(before)
        return None if is_preposition else StatedUnit(name, certain=False)
    return StatedUnit(name, certain=False) if is_last else None


def unit_of_label(label: str) -> StatedUnit | None:
    """Finds the unit of length that a header's cell states. In "X in mm", it is the last one."""
    text = re.sub(
        r"(?i)(?:micro|[µμ])[- ]?in(?:ch(?:es)?)?\b", "uin", with_inches_spelled(label[:MAX_LABEL_LENGTH])
    )
    text = re.sub(r"(?i)\b(thou\w*|mils?)\W+(?:of an )?in(?:ch(?:es)?)?\b", r"\1", text)
    candidates = [_as_a_unit(text, match) for match in re.finditer(r'[^\W_]+|["″]', text)]
    units = [unit for unit in reversed(candidates) if unit]
    unambiguous = [LENGTH_UNITS[word] for word in words_of(text) if word in LENGTH_UNITS.keys() - ALSO_WORDS]
    if unambiguous:  # In "lift (mm), IN", the millimetres count.
        return StatedUnit(unambiguous[-1])
    return max(units, key=lambda unit: unit.certain, default=None)
