"""Takes the noise, and only the noise, out of one wall's deviations; and finds what may be dust.

The filter is a moving mean. Whatever it removes that stands out from noise is put back: single points, short
runs, and waves of any length, which are found in the spectrum. So it hides neither a dent nor chatter.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from cadgen.geometry.arcs import Array
from cadgen.measuring.statistics import coverage_factor, runs

_WANTED = 1 / 100
"""The filter brings the noise down to this part of the profile tolerance, if it can."""
_WIDEST = 7
"""In points. Where points are closer than `_SHORT` allows for, it may be that long instead."""
_SHORT = 0.7
_LONGEST_SPECK = 5.0
"""A ball rides over a chip for no longer than this, in mm."""
_MOST_SPECKS = 0.02
"""More proud places than this part of the points are the wall's own roughness."""


class Filtered(NamedTuple):
    values: Array
    deviation: Array
    """The standard deviation that each has left."""
    width: int
    """Of the moving mean, in points."""


def filtered(values: Array, noise: float, zone: float, pitch: float) -> Filtered:
    """`values` are in their order along the wall, `pitch` mm apart."""
    widest = max(_WIDEST, int(_SHORT / max(pitch, 1e-3)))
    width = min(math.ceil((noise / (_WANTED * zone)) ** 2), widest, len(values) // 8) | 1
    if width == 1:
        return Filtered(values, np.full(len(values), noise), 1)
    clear = coverage_factor(len(values), 0.02) * noise
    around = median_filter(values, max(width, 5), mode="wrap")
    rest = np.where(np.abs(values - around) > clear, around, values)
    smooth = uniform_filter1d(rest, width, mode="wrap")
    spectrum = np.fft.rfft(rest - smooth)
    # The power of a line of white noise is exponentially distributed.
    waves = np.abs(spectrum) ** 2 > len(values) * noise**2 * math.log(100 * len(spectrum))
    smooth += np.fft.irfft(spectrum * waves, len(values))
    deviation = np.full(len(values), noise / math.sqrt(width))
    for points, narrow in ((3, uniform_filter1d(rest, 3, mode="wrap")), (1, values)):
        own = np.abs(narrow - smooth) > clear / math.sqrt(points)
        smooth[own], deviation[own] = narrow[own], noise / math.sqrt(points)
    return Filtered(smooth, deviation, width)


def short_peaks(excess: Array, noise: float, zone: float, pitch: float) -> Array:
    """Tells which points may have been taken on dust: a few short runs that stand proud of the wall."""
    reach = min(max(3, math.ceil(1.5 * _LONGEST_SPECK / max(pitch, 1e-3))), len(excess) // 4)
    stride = max(1, reach // 25)
    sparse = median_filter(excess[::stride], 2 * (reach // stride) + 1, mode="wrap")
    proud = excess - np.repeat(sparse, stride)[: len(excess)]
    found = [
        run
        for run in runs(proud > max(2 * noise, zone / 20))
        if proud[run].max() > max(5 * noise, zone / 4)
        and (len(run) <= 2 or (len(run) - 1) * pitch <= _LONGEST_SPECK)
    ]
    chosen = np.zeros(len(excess), bool)
    if len(found) <= max(4, _MOST_SPECKS * len(excess) * min(1, pitch / 0.3)):
        for run in found:
            chosen[run] = True
    return chosen
