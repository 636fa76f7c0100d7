"""Gives the ISO 286 limits for holes and slots of up to 500 mm."""

import re
from bisect import bisect_left

_UP_TO = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
"""Each range of sizes ends at one of these, in mm. The tables below have a value for each range."""
_GRADES = {
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400),
    12: (100, 120, 150, 180, 210, 250, 300, 350, 400, 460, 520, 570, 630),
}
"""These are the standard tolerances IT5 to IT12, in µm."""
_LOWER = {
    "D": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230),
    "E": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135),
    "F": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68),
    "G": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20),
    "H": (0,) * 13,
}
"""These are the lower deviations, in µm, of the positions that have the same one in every grade."""
_UPPER = {
    "K7": (0, 3, 5, 6, 6, 7, 9, 10, 12, 13, 16, 17, 18),
    "M7": (-2, *(0,) * 12),
    "N7": (-4, -4, -4, -5, -7, -8, -9, -10, -12, -14, -14, -16, -17),
    "P7": (-6, -8, -9, -11, -14, -17, -21, -24, -28, -33, -36, -41, -45),
    "N9": (-4, *(0,) * 12),
    "P9": (-6, -12, -15, -18, -22, -26, -32, -37, -43, -50, -56, -62, -68),
}
"""These are the upper deviations of the other classes, in µm."""
LARGEST = _UP_TO[-1]
"""The tables end at this size, in mm."""


def deviations(size: float, fit: str) -> tuple[float, float]:
    """Returns the upper and the lower deviation in mm.

    It raises `ValueError` for a fit that is not listed.
    """
    match = re.fullmatch(r"(D|E|F|G|H|JS)(5|6|7|8|9|10|11|12)", fit)
    if match is None and fit not in _UPPER:
        raise ValueError(f"use D, E, F, G, H or JS with a grade from 5 to 12, or one of {', '.join(_UPPER)}")
    row = bisect_left(_UP_TO, size)
    if match is None:
        return _UPPER[fit][row] / 1000, (_UPPER[fit][row] - _GRADES[int(fit[1:])][row]) / 1000
    width = _GRADES[int(match[2])][row]
    lower = -width / 2 if match[1] == "JS" else _LOWER[match[1]][row]
    return (lower + width) / 1000, lower / 1000
