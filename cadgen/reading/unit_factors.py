"""Finds a factor that a header puts on its unit, as in "0.01 mm", "1/1000 in" or "in x 1000"."""

import math
import re
from typing import NamedTuple

from cadgen.reading.unit_names import LENGTH_UNITS, MAX_LABEL_LENGTH, MILLIMETRES, unit_of_label

_IN_WORDS = {
    r"tenths|zehntel|десят(?:[иы]х|ые|і)": " 0.1 ",
    r"hundredths|hundertstel|сот(?:[иы]х|ые|і|ки|ках)": " 0.01 ",
    r"tausendstel|тисячн\w+|тысячн\w+": " 0.001 ",
    r"ten[- ]thousandths": " 0.0001 ",
    r"thousandths(?= of a m| mm)": " 0.001 ",
}
_FILLER = r"\b(?:of(?: an?)?|дол[яіие]\w*|част\w+)\b"
_UNIT = rf"(?P<unit>{'|'.join(sorted(LENGTH_UNITS, key=len, reverse=True))})(?![^\W\d_])"
_SMALL = r"(?<![\d.])(?:0?\.\d{1,9}|1 ?/ ?[1-9]\d{0,6}|(?:10\^?|1e)-\d)(?![\d.])"
_LARGE = r"10\^\d|1e\d|10{1,6}(?![\d.])"
_TIMES = r"(?:[×*·]|(?<![^\W\d_])[xх])"
_FORMS = tuple(
    map(
        re.compile,
        (
            rf"(?P<number>{_SMALL})[ ,(\[]*{_UNIT}",
            r"(?<![\d.])(?P<number>100?) ?(?P<unit>[uµμ]m|мкм)\b(?P<is_the_unit>)",
            rf"(?<![^\W\d_]){_UNIT}[ ,()\[\]]*(?:[xх×*·/] ?)(?P<number>{_SMALL}|{_LARGE})",
            rf"(?<=.){_TIMES} ?(?P<number>{_LARGE})[ ,()\[\]]*{_UNIT}",
            rf"(?<=.)(?:{_TIMES} ?|[(\[] ?(?!{_LARGE}))(?P<number>{_SMALL}|{_LARGE}) ?(?:$|[)\]])(?P<unit>)",
        ),
    )
)
"""These match, in order: "0.01 mm", "10 µm", "mm x 100", "x 1000 in", and a factor alone, as "(0.01)"."""
_OF_A_TOLERANCE = re.compile(r"(?:±|\+/?-|@|\b(?:at|to|res\w*|tol\w*|lash|bei|при|точн\w+))[ .:=]*$")
"""A length after one of these says how or where the column was measured, and is not its unit."""
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")


class Factor(NamedTuple):
    """Holds the factor that a header puts on its unit."""

    part: float
    """This is the part of `unit` that the column counts in."""
    unit: str | None
    """This is None if the header gives the factor alone."""
    either_way: bool = False
    """This is true for "mm x 10", where the unit and the numbers could each be the multiplied one."""

    def name(self, unit: str, power: int = 1) -> str | None:
        """Returns the name in `MILLIMETRES` of this part of `unit`, if it has one. A `power` of -1 inverts
        it.
        """
        size = MILLIMETRES[unit] * self.part**power
        return next((name for name, known in MILLIMETRES.items() if math.isclose(known, size)), None)


def _plain(label: str) -> str:
    """Writes a label's factors with digits, decimal points and "^"."""
    text = re.sub("10(?=[⁻²³⁴⁵⁶])", "10^", label[:MAX_LABEL_LENGTH].lower()).translate(_SUPERSCRIPTS)
    for words, digits in _IN_WORDS.items():
        text = re.sub(rf"\b(?:{words})\b", digits, text)
    text = re.sub(r"\bдюйма\b", "дюйм", re.sub(_FILLER, " ", text))
    return " ".join(re.sub(r"\b0,(?=\d)", "0.", text).split())


def _value(number: str) -> float:
    """Reads a factor such as "0.01", "1/100" or "10^-3"."""
    if "/" in number:
        return 1 / int(number.partition("/")[2])
    return float(re.sub(r"^10(?:\^|(?=-))", "1e", number))


def factor_of_label(label: str) -> Factor | None:
    """Finds the factor on a label's unit. In "lift (mm), gauge 0.01 mm" there is none."""
    text = _plain(label)
    for match in filter(None, (form.search(text) for form in _FORMS)):
        before, value = text[: match.start()], _value(match["number"])
        unit, other = LENGTH_UNITS.get(match["unit"]), unit_of_label(f"{before} {text[match.end() :]}")
        if not value or _OF_A_TOLERANCE.search(before):
            return None
        # The "in" of "lift in 0.01 mm" is no unit.
        if unit and other and other.certain and not before.endswith(" in "):
            return None
        unit = unit or (other.name if other else None)
        if "is_the_unit" in match.groupdict():
            return Factor(value, unit, either_way=bool(re.search(f"{_TIMES} ?$", before)))
        # No cam is measured in hundreds of millimetres, so "mm x 100" says that the numbers were multiplied.
        is_small_unit = unit in ("um", "thou", "uin")
        return Factor(min(value, 1 / value), unit, either_way=value > 1 and (value == 10 or is_small_unit))
    return None
