"""Finds a unit in a header that is no length and no degree, or that cadgen does not know."""

import re

from cadgen.reading.unit_names import ANGLE_UNITS, MAX_LABEL_LENGTH, words_of

_SPELLINGS = {
    "per cent": r"%|per ?cent(?:age)?|pct|prozent|відсотк\w+|процент\w*",
    "turns": r"revs?|revolutions?|turns?|cycles?|fraction|umdr\w*|об|оберт\w*|оборот\w*",
    "gon": r"gons?|grads|gradians?|neugrad",
    "milliradians": r"mrad|milliradians?",
    "minutes of arc": r"arc ?min\w*|moa",
    "seconds of arc": r"arc ?sec\w*",
    "time": r"[mµμu]?s|m?secs?|(?:milli)?seconds?|time|zeit|sek\w*|м?с|сек\w*|час|время",
    "counts": r"counts?|cts|steps?|pulses?|ticks?|samples?|bits?|lsb|adc|div|divs|divisions?"
    r"|крок\w*|імпульс\w*",
    "a sensor's signal": r"m?v|vdc|(?:milli)?volts?|voltage|ma|ohms?|hz|мв|в|вольт\w*",
    "degrees": r"°|º|degs?|degrees?|grad|град\w*|angle",
    "radians": r"rad|radians?",
}
_PATTERNS = {
    name: re.compile(rf"(?:{words})\.?(?: ?(?:of|von|vom|від|от|max|full|fs)\b.*)?")
    for name, words in _SPELLINGS.items()
}
_SET_APART = re.compile(r"[(\[{]([^()\[\]{}]+)[)\]}]|(?:[,/]|\bin |\bunits?\b[ :=]*)([^()\[\]{},/]+)$")
_REMARK = re.compile(
    r"cams?|lobe|tappet|lifter|follower|roller|valve|retainer|rocker|needle|feed|fabric|bight|stitch|dial"
    r"|gauge|indicator|probe|int|intake|inlet|ex|exh|exhaust|cyl\w*|left|right|front|back|rear|top|bottom"
    r"|inner|outer|up\w*|down\w*|across|along|lateral|horiz\w*|vert\w*|radial|axial|meas\w*|actual|nominal"
    r"|design\w*|calc\w*|comput\w*|theor\w*|raw|smooth\w*|corrected|avg|average|mean|abs\w*|rel\w*|net|gross"
    r"|total|new|old|worn|stock|orig\w*|cold|hot|pitch|cent(?:re|er)|surface|wall|profile|base|bore|edge"
    r"|lift|rise|drop|depth|radius|travel|height|[xyzrsh]|c?cw|\w*clockwise|ist|soll|einlass|auslass"
    r"|впуск\w*|випуск\w*|выпуск\w*|кулач\w*|голк\w*|штовхач\w*"
)
"""A word of these says what was measured, or how, and is no unit."""
_LONGEST_UNIT = 2
"""A unit has at most this many words. More words are a remark."""
_RATE = re.compile(
    r"\b(?:[mcµμu]?m|in|inch|thou|ft|м?м) ?/ ?(?:°|(?:deg|grad|rad|s|sec|sek|ms|min|с|рад|град)(?![^\W\d²³]))"
)


def _plain(label: str) -> str:
    """Returns a label in lower case, with single spaces between its words."""
    return " ".join(label[:MAX_LABEL_LENGTH].lower().replace("_", " ").split())


def _set_apart(text: str) -> list[str]:
    """Returns the parts of a text that stand where a unit does: in brackets, or after a comma or "in"."""
    return [(match[1] or match[2]).strip() for match in _SET_APART.finditer(text)]


def unit_named(text: str) -> str | None:
    """Returns the unit that the whole of `text` spells, as "% of max" does."""
    text = _plain(text).strip("()[] ")
    return next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None)


def non_length_unit(label: str) -> str | None:
    """Returns the unit of a header such as "Lift (V)", "Cycle %" or "swing_deg", if it is no length."""
    text = _plain(label)
    if name := next(filter(None, map(unit_named, _set_apart(text))), None):
        return name
    if re.search(r"(?<![\d ]) ?%|^%", text):
        return "per cent"
    *before, last = re.findall(r"[^\W_]+|[°º]", re.sub(r"[(\[].*", "", text)) or [""]
    # "Lift s" and "Lift V" name a symbol, and "lift per degree" or "lift at 5°" a place.
    is_a_symbol = len(last) == 1 and last.isalpha()
    is_a_place = any(re.fullmatch(r"\d.*|per|vs|versus|at|by|over|each|every|for", word) for word in before)
    return None if is_a_symbol or is_a_place else unit_named(last)


def unit_in_a_note(text: str, subject: str) -> str | None:
    """Returns the unit in a sentence such as "Angles are in gon", if it starts with a word of `subject`."""
    match = re.search(rf"\b(?:{subject})(?: [a-z]+){{0,2}}?(?: in| as|:) ([^,;.()]+)", _plain(text))
    return unit_named(match[1]) if match else None


def says_degrees(label: str) -> bool:
    """Tells whether a label has a degree sign, or a word for degrees."""
    return "°" in label or "º" in label or any(ANGLE_UNITS.get(word) == "deg" for word in words_of(label))


def unknown_unit(label: str) -> str | None:
    """Returns what stands in the place of a unit, in a header that states no unit of length."""
    for text in _set_apart(_plain(label)):
        words = words_of(text)
        is_a_remark = len(words) > _LONGEST_UNIT or any(map(_REMARK.fullmatch, words))
        if text.strip("-–—?* ") and not is_a_remark and not re.search(r"(?<![^\W\d_])\d|\d$", text):
            return text
    return None


def is_a_rate(label: str) -> bool:
    """Tells whether a label has a unit such as mm/s or in/deg."""
    return bool(_RATE.search(_plain(label)))
