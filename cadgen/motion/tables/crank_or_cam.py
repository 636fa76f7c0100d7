"""Tells from a header's words whether its angles are the cam's or the crank's."""

import re

from cadgen.reading.unit_names import MAX_LABEL_LENGTH

_CRANK = r"crank\w*|ca|kw|kurbel\w*|пкв|колін\w*"
_ANY_CRANK = rf"{_CRANK}|колен\w*|кривошип\w*"
_CAM = r"cam|camshaft|nw|nocken\w*|кулач\w*|розподіл\w*|распред\w*"
CRANK, CAM = re.compile(_CRANK), re.compile(_CAM)
ANY_CRANK = re.compile(_ANY_CRANK)
"""This also has the words that only raise the question, and do not decide it."""

_DENIED = re.compile(rf"\b(?:not|non|no|nicht|kein\w*|не)\W+(?:\w+\W+)?(?:{_ANY_CRANK}|{_CAM})\b")
_SHAFT = re.compile(rf"\b(?:(?P<crank>{_ANY_CRANK})|{_CAM})\b")
_HALVED = r"[/÷] ?2\b|\b0[.,]5\b|½|\bhal[fvb]|\bhälfte|\bполовин"
_CONVERSION = re.compile(rf"{_HALVED}|[x×*х] ?2\b|\b2 ?[x×*х]|\d ?: ?\d|twice|double|doppel|вдвічі|вдвое")
_CRANK_DEGREES = re.compile(
    r"\bcrank\w*[ -]?(?:deg|angle|rotation|°)|kurbel\w*winkel|(?:°|\bgrad |\bdeg\w* )(?:ca|kw|пкв)\b|° ?kw\b"
    r"|(?:\b(?:deg|angle|grad|кут|угол|угл|град)\w*|°)\W+(?:\w+ ){0,3}(?:crank|kurbel|колін|колен)"
    r"|\b(?:deg\w*|angles?) (?:are |in )*[ab][tb]dc"
)


def own_words(label: str) -> str:
    """Leaves out a shaft that a header only compares with, as in "cam (not crank)" or "cam (= crank / 2)"."""
    text = _DENIED.sub(" ", label[:MAX_LABEL_LENGTH].lower().replace("_", " "))
    shafts = list(_SHAFT.finditer(text))
    other = next((shaft for shaft in shafts if bool(shaft["crank"]) != bool(shafts[0]["crank"])), None)
    if other is None or not _CONVERSION.search(text):
        return text
    aside = re.search(r"[(\[=,;]", text[shafts[0].end() : other.start()])
    return text[: shafts[0].end() + aside.start()] if aside else text


def says_crank_degrees(note: str) -> bool:
    """Tells whether free text speaks of the crank's angles. A "TDC" beside one row does not."""
    return bool(_CRANK_DEGREES.search(own_words(note)))


def says_halved(text: str) -> bool:
    """Tells whether a text speaks of halving, as "crank / 2" does."""
    return bool(re.search(_HALVED, text))
