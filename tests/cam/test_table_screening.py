"""Stale readings, outliers, and the curve between a table's rows, against the closed forms behind them."""

import re

import numpy as np
import pytest

from cadgen.motion.tables.closure import measured_drift
from cadgen.motion.tables.screening import screen
from tests.cam.gauges import KINDS, harmonic, sound_table, sticking, straight
from tests.cam.test_lift_tables import TURN, cured, finding, from_file, miss, text, true_lift
from tests.support import codes, cure, message

DEGREES = np.arange(360.0)
FLAT = {"roller": None, "follower": "flat", "base_radius": 19}


def gauged(values, angle=DEGREES):
    return text("angle,lift", angle, values.round(2))


def table_of(model):
    return model.data()["tracks"][0]["table"]


@pytest.mark.parametrize(
    ("seed", "chance", "way"), [(0, 0.05, 1), (1, 0.15, -1), (2, 0.25, 1), (3, 0.35, -1)]
)
def test_a_gauge_that_sticks(tmp_path, seed, chance, way):
    rng, angle = np.random.default_rng(seed), np.arange(0, 360, 0.75)[::way]
    true = true_lift(angle + rng.normal(0, 0.04, len(angle)))
    readings, repeats = sticking(true, rng, chance)
    model = from_file(tmp_path, gauged(readings, angle), **FLAT)
    assert model.ok and not codes(model, "warning") and miss(model) < 0.02
    named = np.isin(angle, table_of(model)["stale"])
    assert named[np.abs(readings - true) > 0.07].all() and (named & ~repeats).sum() <= 2
    said = message(model, "stale-readings")
    assert f"in lines {np.flatnonzero(named)[0] + 2}, " in said
    lag = float(re.search(r"lags by ([\d.]+)", said)[1])
    assert lag == pytest.approx(np.abs(readings - true).max(), abs=0.025)


def test_a_gauge_that_is_read_twice_as_often_as_it_changes():
    angle = np.arange(720) / 2
    readings = true_lift(angle[::2]).round(3).repeat(2)
    stale = screen(angle, readings).stale
    assert stale[np.abs(readings - true_lift(angle)) > 0.02].all() and not stale[::2].any()


def test_a_gauge_that_sticks_for_several_degrees():
    readings = true_lift(DEGREES).round(2)
    readings[88:94] = readings[87]
    assert np.flatnonzero(screen(DEGREES, readings).stale).tolist() == [*range(88, 94)]


@pytest.mark.parametrize(
    "errors",
    [
        {97: 0.23, 98: 0.23},
        {160: 0.04, 161: 0.04},
        {130: -0.3, 131: 0.1},
        {280: 0.11, 281: 0.13, 282: 0.1},
        {75: 0.2, 77: 0.15},
        {359: 0.3, 0: 0.3},
        {100: 0.2, 101: 0.2, 104: -0.1},
    ],
    ids=str,
)
def test_outliers_close_together(tmp_path, errors):
    readings = true_lift(DEGREES)
    readings[list(errors)] += list(errors.values())
    model = from_file(tmp_path, gauged(readings))
    assert table_of(model)["set_aside"] == sorted(errors) and not codes(model, "warning")
    assert miss(model) < 0.006


def test_a_wide_run_is_asked_about(tmp_path):
    readings = true_lift(DEGREES) + 0.06 * ((DEGREES >= 150) & (DEGREES < 156))
    model = from_file(tmp_path, gauged(readings), roller=0)
    assert "lines 152, 153, 154, 155, 156, 157 stand" in message(model, "table-in-doubt")
    dropped, kept = (cured(tmp_path, model, "table-in-doubt", k) for k in (0, 1))
    assert miss(dropped) < 0.006 and miss(kept) == pytest.approx(0.06, abs=0.015)


def test_an_outlier_among_sparse_rows_is_asked_about(tmp_path):
    angle = np.arange(0, 360, 5.0)
    model = from_file(tmp_path, gauged(true_lift(angle) + 0.3 * (angle == 275), angle))
    assert "does not follow line 57" in message(model, "table-in-doubt") and miss(model) < 0.01
    assert miss(cured(tmp_path, model, "table-in-doubt", 1)) == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_real_features_are_no_faults(kind):
    for seed in range(12):
        angle, values = sound_table(kind, seed)
        found = screen(angle, values)
        assert not found.stale.any() and not measured_drift(angle, values), seed
        # Where rows are 5° apart, a corner or a bump may be one row, of which the user is asked.
        assert not found.outliers.any() or angle[1] == 5, seed


def test_an_undercut_from_the_readings_is_cured_in_the_readings(tmp_path):
    bump = 0.3 * (1 - harmonic(np.abs(DEGREES - 152) / 4))
    model = from_file(tmp_path, gauged(true_lift(DEGREES) + bump), roller=18)
    undercut = finding(model, "undercut")
    assert re.search(r"at lines [\d, ]*154, 155[\d, ]* of lobe.csv, near its 152°", undercut.message)
    assert [change.path[-1] for each in undercut.cures for change in each.set] == ["noise"]
    assert cure(model, "undercut", "noise") < 0.12 and cured(tmp_path, model, "undercut").ok


@pytest.mark.parametrize("scatter", [0, 0.006])
def test_a_cam_that_is_too_small_is_not_smoothed_into_shape(tmp_path, scatter):
    readings = true_lift(DEGREES) + np.random.default_rng(5).normal(0, scatter, 360)
    model = from_file(tmp_path, text("angle,lift", DEGREES, readings), **FLAT | {"base_radius": 11.5})
    if scatter:
        assert "check those readings" in message(model, "undercut")
    else:
        assert cure(model, "undercut", "base_radius") > 11.5


def test_a_curve_that_swings_at_a_corner(tmp_path):
    ramps = 9.6 * (straight((DEGREES - 70) / 60) - straight((DEGREES - 190) / 48))
    model = from_file(tmp_path, text("angle,lift", DEGREES, ramps), roller=0, base_radius=47)
    swing = float(re.search(r"swings ([\d.]+) mm", message(model, "table-overshoots"))[1])
    assert np.ptp(model.motion("c", TURN).travel) - 9.6 == pytest.approx(2 * swing, rel=0.25)
    rounded = cured(tmp_path, model, "table-overshoots")
    assert rounded.data()["tracks"][0]["stroke"] == pytest.approx(9.6, abs=0.001)


def test_corners_that_look_like_noise_are_named(tmp_path):
    angle = np.arange(0, 360, 5.0)
    ramps = 11.3 * (straight((angle - 70) / 60) - straight((angle - 190) / 50))
    model = from_file(tmp_path, text("angle,lift", angle, ramps), roller=0, base_radius=67)
    travel = model.motion("c", angle).travel + model.data()["tracks"][0]["base_radius"] - 67
    missed = float(re.search(r"by up to ([\d.]+) mm", message(model, "table-misfit"))[1])
    assert missed == pytest.approx(np.abs(travel - ramps).max(), abs=0.002) and missed > 0.05


def test_a_peak_between_two_rows_is_no_overshoot(tmp_path):
    angle = np.arange(0, 360, 20.0)
    model = from_file(tmp_path, text("angle,lift", angle, 3.1 * (1 - np.cos(np.radians(angle - 9)))))
    assert codes(model) == ["table-fit"] and model.data()["tracks"][0]["stroke"] == pytest.approx(
        6.2, abs=0.005
    )
