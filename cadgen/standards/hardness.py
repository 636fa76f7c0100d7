"""Reads the hardness of a steel from a drawing's text, as a Brinell number."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

SOFT_STEEL = 180.0
"""A steel has about this Brinell hardness as it is bought."""


class HardnessScale(NamedTuple):
    """Describes a hardness scale.

    `names` is a regular expression, and `plausible` is the range of the scale's values. `readings` are its
    values at the Brinell numbers `brinell`.
    """

    names: str
    plausible: tuple[float, float]
    readings: tuple[float, ...]
    brinell: tuple[float, ...]
    has_load: bool = False
    """This is true if the test's load may follow the name, as in HV10 and HBW 10/3000."""


_HARD = (226, 286, 371, 481, 654)
"""These are the Brinell numbers at 20, 30, 40, 50 and 60 HRC."""
_SAME = (0, 1500)
"""A scale with these points converts to the same number."""
# The conversions are the usual ones for non-austenitic steel. Vickers is taken as Brinell: below the
# hardness at which the stress limit stops growing, they differ by about 5 %.
_SCALES = (
    HardnessScale(r"hr ?c[эe]?|r[ /]?c|rockwell[ -]?c", (18, 72), (20, 30, 40, 50, 60), _HARD),
    HardnessScale(
        r"hr ?bw?|r[ /]?b|rockwell[ -]?b", (55, 110), (60, 70, 80, 90, 100), (107, 125, 150, 185, 240)
    ),
    HardnessScale(r"hra|rockwell[ -]?a", (60, 87), (60.5, 65.3, 70.4, 75.9, 81.2), _HARD),
    HardnessScale(r"hr ?15 ?n", (69, 94), (69.4, 75, 80.4, 85.5, 90.2), _HARD),
    HardnessScale(r"hr ?30 ?n", (41, 86), (41.5, 50.4, 59.5, 68.5, 77.5), _HARD),
    HardnessScale(r"hv|vhn|vpn|dph|vickers", (80, 1500), _SAME, _SAME, has_load=True),
    HardnessScale(r"hb[wsn]?|bhn|brinell", (80, 750), _SAME, _SAME, has_load=True),
)
_LOOKALIKES = str.maketrans("нвсар", "hbcap")
"""These Cyrillic letters are often typed for the Latin ones, as in НВ and HRС."""
_NUMBER = r"\d+(?:[.,]\d+)?"
_VALUES = (
    rf"(?<![\w.,])(?P<low>{_NUMBER})(?: ?(?:[-‐‑–—−…÷~/]|\.\.+|to|bis|до) ?(?P<high>{_NUMBER}))?"
    rf"(?: ?(?:±|\+/?-) ?{_NUMBER}| ?\+ ?(?P<plus>{_NUMBER})(?: ?/ ?-?0)?)?"
)
"""This matches a value or a range, with any tolerance: "45", "45-50", "45 ± 2" or "45 +5/0"."""
_BEFORE = re.compile(rf"{_VALUES}\)? ?$")
_LINK = r"[ :=(≥≤<>]*(?:(?:min|max)\w*\.? ?|не \w+ |від |от )?"
_AFTER = re.compile(rf"{_LINK}{_VALUES}(?![.,]?\d| ?(?:mm|мм|°|%))")
_LOAD = re.compile(
    r" ?(?:(?:10|5|2[.,]5|1)/\d+(?:[.,]\d+)?|0[.,]\d+|100|[1235]0|[1235])(?:/\d+)?"
    r"(?![.,]?\d)(?! ?(?:[-–—…±+]|\.\.))"
)
"""This matches a test's load after the name of its scale."""
_CORE = re.compile(r"\bcore\b|\bkern|серцевин|сердцевин")
_AT_MOST = re.compile(r"\bmax|[≤<]|не більше|не более")
_SOFT = re.compile(
    r"\b(?:none|n/a|soft|annealed|normali[sz]ed|untreated|unhardened|not? harden\w*|no heat treatment"
    r"|as[ -](?:supplied|delivered|rolled|bought)|без терм\w*|відпал\w*|отжиг\w*|нормал[иі]з\w*)|^[- –—]*$"
)
_HARDENED = re.compile(r"harden|quench|nitrid|carburi[sz]|heat.treat|гарт|закал|кален|цемент|азот|твч")


def _value(match: re.Match[str] | None, scale: HardnessScale) -> float | None:
    """Gives the middle of the range that was matched, if the scale has such values."""
    if match is None:
        return None
    low, high, plus = (float((match[key] or "0").replace(",", ".")) for key in ("low", "high", "plus"))
    ends = low, (high or low) + plus
    return sum(ends) / 2 if all(scale.plausible[0] <= end <= scale.plausible[1] for end in ends) else None


def _reading(before: str, after: str, scale: HardnessScale) -> float | None:
    """Finds the value on either side of a scale's name. In "steel 45 HRC 28-32", the 45 is a grade."""
    if scale.has_load and (load := _LOAD.match(after)):
        loaded = _value(_AFTER.match(after[load.end() :]), scale) or _value(_BEFORE.search(before), scale)
        if loaded:
            return loaded
    return _value(_AFTER.match(after), scale) or _value(_BEFORE.search(before), scale)


def _mentions(text: str) -> Iterator[float | None]:
    """Gives a Brinell number for each name of a scale, or None where it has no value. Cores are left out."""
    for clause in re.split(r";|,(?!\d)|(?<!\d),", text):
        core = _CORE.search(clause)
        latin = clause.translate(_LOOKALIKES)
        names = [
            (match, scale)
            for scale in _SCALES
            for match in re.finditer(rf"(?<![^\W\d])(?:{scale.names})(?![^\W\d])", latin)
        ]
        for match, scale in sorted(names, key=lambda pair: pair[0].start()):
            if core and (len(names) == 1 or core.start() < match.start()):
                continue
            reading = _reading(clause[: match.start()], clause[match.end() :], scale)
            if reading is None:
                yield None
                continue
            value = float(np.interp(reading, scale.readings, scale.brinell))
            # An upper bound alone promises no more than soft steel.
            only_a_bound = _AT_MOST.search(clause) and not re.search(r"\bmin|\d ?[-–…] ?\d", clause)
            yield min(value, SOFT_STEEL) if only_a_bound and len(names) == 1 else value


def brinell(hardness: str, material: str = "") -> float | None:
    """Gives the surface hardness that a drawing asks for, or None if its words are not understood.

    The first hardness in `hardness` counts, or else the first in the material's name. A steel of which
    neither says anything is soft.
    """
    hardness, material = (" ".join(text.lower().split()) for text in (hardness, material))
    for text in (hardness, material):
        if mentions := list(_mentions(text)):
            return next(filter(None, mentions), None)
    if not _SOFT.search(hardness) or _HARDENED.search(_SOFT.sub("", f"{hardness}; {material}")):
        return None
    return SOFT_STEEL
