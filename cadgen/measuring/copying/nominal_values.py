"""Finds the nominal values behind fitted ones: round numbers, equal radii, and runs of equal lifts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.units import unit_name, unit_size
from cadgen.geometry.arcs import Array

_MAX_ADJUSTMENT = 0.012
"""A fitted radius moves by at most this, in mm, to join a ramp or a group, however uncertain it is."""
_MM_STEPS, _INCH_STEPS = (0.5, 0.1, 0.01, 0.001), (0.125, 0.01, 0.001, 0.0001, 0.00001)
"""A designer is likely to have rounded a length to one of these steps."""
_ROUNDING_SIGMAS, _MIN_ROUNDING, _MAX_ROUNDING = 2.5, 0.0006, _MAX_ADJUSTMENT / 2
"""A length is rounded by up to this many standard deviations, kept between these limits in mm.

The minimum is just over half of the finest step in mm, so that this step always applies.
"""
_MIN_SIGMA = 0.0004
"""A radius counts as having at least this standard deviation, in mm, so that exact ones can be grouped."""
_RAMP_SIGMAS, _GROUP_SIGMAS = 3.5, 4
"""A radius belongs to a ramp, or to a group of equal radii, within this many standard deviations."""
_MIN_RAMP_STEPS = 4
"""A ramp has at least this many steps. Fewer equal lifts may be chance."""


class Ramp(NamedTuple):
    """Describes a run of steps with equal lifts, which starts at the index `first`."""

    first: int
    steps: int


def round_within(value: float, tolerance: float, rounding_steps: Sequence[float]) -> float:
    """Rounds to the first of `rounding_steps` that changes the value by at most `tolerance`, if any does."""
    candidates = (round(value / step) * step for step in rounding_steps)
    nominal = next((candidate for candidate in candidates if abs(candidate - value) <= tolerance), value)
    return round(nominal, 9)  # This removes the floating-point error of the product.


def round_length(length: float, sigma: float) -> float:
    """Rounds a length in mm to a round number of the design's unit, as far as its `sigma` allows."""
    steps = _INCH_STEPS if unit_name() == "in" else _MM_STEPS
    tolerance = min(max(_ROUNDING_SIGMAS * sigma, _MIN_ROUNDING), _MAX_ROUNDING)
    return round_within(length, tolerance, [step * unit_size() for step in steps])


def _fit_line(values: Array, sigma: Array) -> Array:
    """Returns the values on the weighted least-squares line through evenly spaced `values`."""
    index = np.arange(len(values))
    return np.polyval(np.polyfit(index, values, 1, w=1 / sigma), index)


def _find_ramps(radii: Array, sigma: Array, max_adjustment: float) -> Iterator[Ramp]:
    """Grows each ramp for as long as a line fits it. `radii` and `sigma` end with their first entry again."""
    tolerance = (_RAMP_SIGMAS * sigma).clip(0, max_adjustment)
    first = 0
    while first < len(radii) - _MIN_RAMP_STEPS:
        last = first + 1
        while last + 1 < len(radii):
            longer = slice(first, last + 2)
            if (np.abs(_fit_line(radii[longer], sigma[longer]) - radii[longer]) > tolerance[longer]).any():
                break
            last += 1
        steps = last - first
        # A line that hardly rises is a dwell.
        if steps >= _MIN_RAMP_STEPS and abs(radii[last] - radii[first]) > steps * max_adjustment:
            yield Ramp(first, steps)
            first = last
        else:
            first += max(1, steps - 1)


def _group_equal(radii: Array, sigma: Array, indices: list[int], max_adjustment: float) -> list[list[int]]:
    """Splits indices, which are sorted by radius, into groups that agree with their weighted mean."""
    tolerance = (_GROUP_SIGMAS * sigma).clip(0, max_adjustment)
    groups: list[list[int]] = []
    for index in indices:
        if groups:
            larger = [*groups[-1], index]
            mean = np.average(radii[larger], weights=sigma[larger] ** -2)
            if (np.abs(radii[larger] - mean) <= tolerance[larger]).all():
                groups[-1] = larger
                continue
        groups.append([index])
    return groups


def nominal_radii(
    radii: Array, sigma: Array, max_adjustment: float = _MAX_ADJUSTMENT
) -> tuple[Array, list[Ramp]]:
    """Returns the radii as they were most likely drawn, and their ramps.

    Args:
        radii: The measured radius at the start of each step, in mm.
        sigma: The standard deviation of each radius, in mm.
        max_adjustment: How far a radius may be moved to join a ramp or a group, in mm.
    """
    count, sigma = len(radii), sigma.clip(_MIN_SIGMA)
    closed_radii, closed_sigma = np.append(radii, radii[0]), np.append(sigma, sigma[0])
    ramps = list(_find_ramps(closed_radii, closed_sigma, max_adjustment))
    nominal, inside_ramp = radii.copy(), np.zeros(count, bool)
    for first, steps in ramps:
        inside_ramp[first + 1 : first + steps] = True
        line = _fit_line(closed_radii[first : first + steps + 1], closed_sigma[first : first + steps + 1])
        nominal[first], nominal[(first + steps) % count] = line[0], line[-1]
    by_radius = [int(index) for index in np.argsort(nominal) if not inside_ramp[index]]
    for group in _group_equal(nominal, sigma, by_radius, max_adjustment):
        weights = sigma[group] ** -2
        nominal[group] = round_length(
            float(np.average(nominal[group], weights=weights)), weights.sum() ** -0.5
        )
    for first, steps in ramps:
        end = nominal[(first + steps) % count]
        nominal[first : first + steps] = np.linspace(nominal[first], end, steps, endpoint=False)
    return nominal, ramps
