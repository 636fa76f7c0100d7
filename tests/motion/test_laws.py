"""Motion laws, and the motion that two arcs give."""

import math
from itertools import pairwise

import numpy as np
import pytest

from cadgen.motion import laws
from tests.random_designs import SMOOTH
from tests.support import reference, solved

NAMED = SMOOTH[:-1]


@pytest.mark.parametrize(
    ("name", "peaks"),
    [
        ("constant-acceleration", (2, 4)),
        ("harmonic", (1.5708, 4.9348)),
        ("cycloidal", (2, 6.2832, 39.48)),
        ("modified-trapezoid", (2, 4.8881, 61.43)),
        ("modified-sine", (1.7596, 5.5280, 69.47)),
        ("3-4-5", (1.875, 5.7735, 60)),
        ("4-5-6-7", (2.1875, 7.5132, 52.5)),
        ("modified-constant-velocity", (1.2753, 8.0127, 201.38)),
        ("constant-velocity", (1 / 0.9, 1 / 0.09)),
        ("double-harmonic", (3 * math.sqrt(3) * math.pi / 8, math.pi**2)),
    ],
)
def test_peak_factors(name, peaks):
    assert np.abs(laws.named(name).table[1][1 : 1 + len(peaks)]).max(axis=1) == pytest.approx(peaks, rel=1e-4)


ALL = {
    **{name: laws.named(name) for name in NAMED},
    **{f"{name}, shifted": laws.named(name, 0.3) for name in NAMED},
    "fall": laws.named("double-harmonic").backwards,
    "polynomial": laws.through([0, 0.5, -2], [1, 1.5]),
    "spline": laws.periodic_spline([0, 1, 2.5, 4], [0, 1, 3, 0])[0],
}


@pytest.mark.parametrize("name", ALL)
def test_derivatives_agree_with_differences(name):
    law, time, h = ALL[name], np.random.default_rng(3).uniform(0.001, 0.999, 200), 1e-6
    assert (law(time + h) - law(time - h))[:3] / (2 * h) == pytest.approx(law(time)[1:], abs=1e-4)
    dense = law(np.linspace(0, 1, 20_001))
    assert dense[0, [0, -1]] == pytest.approx([0, 1], abs=1e-12) and np.abs(np.diff(dense[:2])).max() < 2e-3


@pytest.mark.parametrize("name", [name for name in NAMED if name != "double-harmonic"])
def test_a_shifted_inflection_is_at_lambda_lambda(name):
    travel, velocity, _, _ = laws.named(name, 0.3)(np.array([0.3]))
    assert (travel[0], velocity[0]) == pytest.approx((0.3, laws.named(name).table[1][1].max()))


def test_a_polynomial_meets_its_end_conditions():
    assert laws.through([0, 0, 0], [1, 0, 0]).pieces[0].powers == pytest.approx([0, 0, 0, 10, -15, 6])
    assert ALL["polynomial"](np.array([0.0, 1.0])).T.ravel()[[1, 2, 5]] == pytest.approx([0.5, -2, 1.5])


def test_a_spline_is_smooth_across_its_ends():
    spans, pieces = [1, 1.5, 1.5], laws.periodic_spline([0, 1, 2.5, 4], [0, 1, 3, 0])
    for k in range(3):
        end, start = pieces[k - 1](np.array([1.0]))[1:3, 0], pieces[k](np.array([0.0]))[1:3, 0]
        assert end / spans[k - 1] ** np.array([1, 2]) == pytest.approx(start / spans[k] ** np.array([1, 2]))


@pytest.mark.parametrize(
    "follower", [None, {"kind": "rocker", "pivot": 110, "arm": 70}, {"kind": "offset", "offset": 12}], ids=str
)
@pytest.mark.parametrize("rotation", ["cw", "ccw"])
def test_the_derivatives_of_two_arcs_agree_with_differences(tmp_path, follower, rotation):
    trace = (
        solved(tmp_path, reference({"radii": [71, 74] * 4, "follower": follower}, {"rotation": rotation}))
        .cam.tracks[0]
        .steps[1]
        .moving
    )
    rows = [trace.travel, trace.velocity, trace.acceleration, trace.jerk]
    for arc in (np.s_[:65], np.s_[65:]):
        for value, rate in pairwise(rows):
            assert np.gradient(value[arc], trace.turn[arc], edge_order=2) == pytest.approx(
                rate[arc], abs=4e-3 * np.abs(rate).max()
            )
