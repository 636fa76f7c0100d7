"""Removes the noise from one wall's deviations, and keeps every real fault.

The filter is a moving mean. Whatever it removes that is larger than noise is put back: single points, short
runs, and waves of any length, which are found in the Fourier spectrum. So it hides neither a dent nor
chatter.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from cadgen.geometry.arcs import Array
from cadgen.measuring.statistics import coverage_factor

MIN_SPACING = 1e-3
"""Points count as at least this far apart, in mm, so that repeated points cause no division by zero."""
_TARGET_NOISE = 1 / 100
"""The filter brings the noise down to this fraction of the profile tolerance, if it can."""
_MAX_POINTS, _MAX_LENGTH = 7, 0.7
"""The mean covers at most so many points, or this length in mm if that holds more. A longer mean would
flatten small faults."""
_MIN_WINDOWS = 8
"""A wall is at least so many times as long as the mean, so that a wall of few points keeps its shape."""
_MIN_MEDIAN_POINTS = 5
"""A running median of so many points ignores two outliers side by side."""
_FALSE_POINT_RISK = 0.02
"""This is the probability that any point of pure noise is put back as a fault."""
_FALSE_WAVE_ODDS = 100
"""A wave of pure noise is put back on one wall in so many."""
_SHORT_RUN = 3
"""A fault that is too low to show in one point is looked for in the mean of so many."""


class FilteredWall(NamedTuple):
    """Holds one wall's deviations after filtering, in mm."""

    values: Array
    standard_deviation: Array
    """This is the noise that is left in each value."""
    width: int
    """The moving mean covers so many points."""


def filter_noise(values: Array, noise: float, tolerance: float, spacing: float) -> FilteredWall:
    """Filters deviations that are in their order along a wall.

    `noise` is their standard deviation, `tolerance` is the profile tolerance, and `spacing` is the distance
    between points. All are in mm.
    """
    count = len(values)
    needed_width = math.ceil((noise / (_TARGET_NOISE * tolerance)) ** 2)
    max_width = max(_MAX_POINTS, int(_MAX_LENGTH / max(spacing, MIN_SPACING)))
    width = min(needed_width, max_width, count // _MIN_WINDOWS)
    if width % 2 == 0:  # An odd window is centred on its point.
        width += 1
    if width == 1:
        return FilteredWall(values, np.full(count, noise), 1)

    noise_limit = coverage_factor(count, _FALSE_POINT_RISK) * noise
    median = median_filter(values, max(width, _MIN_MEDIAN_POINTS), mode="wrap")
    without_outliers = np.where(np.abs(values - median) > noise_limit, median, values)
    smooth = uniform_filter1d(without_outliers, width, mode="wrap")

    spectrum = np.fft.rfft(without_outliers - smooth)
    # The power of a line of white noise is exponentially distributed.
    is_wave = np.abs(spectrum) ** 2 > count * noise**2 * math.log(_FALSE_WAVE_ODDS * len(spectrum))
    smooth += np.fft.irfft(spectrum * is_wave, count)

    standard_deviation = np.full(count, noise / math.sqrt(width))
    short_means = uniform_filter1d(without_outliers, _SHORT_RUN, mode="wrap")
    for points, detail in ((_SHORT_RUN, short_means), (1, values)):
        is_fault = np.abs(detail - smooth) > noise_limit / math.sqrt(points)
        smooth[is_fault] = detail[is_fault]
        standard_deviation[is_fault] = noise / math.sqrt(points)
    return FilteredWall(smooth, standard_deviation, width)
