"""Recognises what a designer would have written: equal radii, runs of equal lifts, and round numbers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.units import unit_name, unit_size
from cadgen.geometry.arcs import Array

_FURTHEST = 0.012
"""No fitted radius is moved further than this, in mm, however uncertain it is."""


class Ramp(NamedTuple):
    """Steps that start at `first` and have equal lifts."""

    first: int
    steps: int


def rounded(value: float, doubt: float, grains: Sequence[float]) -> float:
    """To the coarsest grain that is within the doubt."""
    nearest = (round(value / grain) * grain for grain in grains)
    return round(next((each for each in nearest if abs(each - value) <= doubt), value), 9)


def round_length(value: float, sigma: float) -> float:
    grains = (0.125, 0.01, 0.001, 0.0001, 0.00001) if unit_name() == "in" else (0.5, 0.1, 0.01, 0.001)
    doubt = min(max(2.5 * sigma, 0.0006), _FURTHEST / 2)
    return rounded(value, doubt, [grain * unit_size() for grain in grains])


def _line(values: Array, sigma: Array) -> Array:
    index = np.arange(len(values))
    return np.polyval(np.polyfit(index, values, 1, w=1 / sigma), index)


def _ramps(values: Array, sigma: Array, furthest: float) -> Iterator[Ramp]:
    """`values` end with the first one again."""
    first = 0
    while first < len(values) - 4:
        last = first + 1
        while last + 1 < len(values):
            part = slice(first, last + 2)
            if (
                np.abs(_line(values[part], sigma[part]) - values[part])
                > (3.5 * sigma[part]).clip(0, furthest)
            ).any():
                break
            last += 1
        if last - first >= 4 and abs(values[last] - values[first]) > (last - first) * furthest:
            yield Ramp(first, last - first)
            first = last
        else:
            first += max(1, last - first - 1)


def nominal_radii(radii: Array, sigma: Array, furthest: float = _FURTHEST) -> tuple[Array, list[Ramp]]:
    """The radii as they were most likely drawn, and their ramps."""
    count, sigma = len(radii), sigma.clip(0.0004)
    closed, doubts = np.append(radii, radii[0]), np.append(sigma, sigma[0])
    ramps, inside, values = list(_ramps(closed, doubts, furthest)), np.zeros(count, bool), radii.copy()
    for first, steps in ramps:
        inside[first + 1 : first + steps] = True
        ends = _line(closed[first : first + steps + 1], doubts[first : first + steps + 1])[[0, -1]]
        values[[first, (first + steps) % count]] = ends
    groups: list[list[int]] = []
    for k in (int(k) for k in np.argsort(values) if not inside[k]):
        joined = [*groups[-1], k] if groups else []
        mean = np.average(values[joined], weights=sigma[joined] ** -2) if joined else np.inf
        if joined and (np.abs(values[joined] - mean) <= (4 * sigma[joined]).clip(0, furthest)).all():
            groups[-1].append(k)
        else:
            groups.append([k])
    for group in groups:
        weights = sigma[group] ** -2
        values[group] = round_length(float(np.average(values[group], weights=weights)), weights.sum() ** -0.5)
    for first, steps in ramps:
        values[first : first + steps] = np.linspace(
            values[first], values[(first + steps) % count], steps, False
        )
    return values, ramps
