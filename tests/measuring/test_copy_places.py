"""Tests that the findings of a copy carry their place as data."""

import numpy as np
import pytest

import cadgen
from cadgen.core.findings import Place
from tests.measuring import test_caliper as caliper
from tests.measuring import trials
from tests.measuring.simulator import saved
from tests.measuring.test_setup import copied
from tests.measuring.test_verdicts import DISK, PLATE, wall
from tests.support import TEMPLATES

TRACK = ("track", 0)


def places(result, code):
    return [finding.place for finding in result.findings if finding.code == code]


def test_damage_is_placed_at_its_segment_and_angle(tmp_path):
    points, normals = wall(PLATE, noise=0.002)
    angle = np.angle(points, deg=True)
    excess = 0.2 * trials.hump(angle, 305, 4) - 0.45 * trials.hump(angle, 52, 12)
    result, _ = copied(tmp_path, points + normals * excess, PLATE, probe=0)
    dent, burr = places(result, "damage")
    assert dent == Place(TRACK, "c", (1,), pytest.approx(46.5, abs=1))
    assert burr == Place(TRACK, "c", (4,), pytest.approx(303.5, abs=1))
    assert places(result, "copied") == [Place(TRACK, "c")]


def test_outliers_are_placed_at_the_first_one(tmp_path):
    points, normals = wall(noise=0.002)
    spoiled = [130, 610]
    points[spoiled] += 0.25 * normals[spoiled]
    result, _ = copied(tmp_path, points, probe=0)
    first = (np.angle(points[spoiled], deg=True) % 360).min()
    assert places(result, "points-set-aside") == [Place(TRACK, "x", (), pytest.approx(first, abs=0.001))]


def test_a_missing_sector_is_placed_where_it_starts(tmp_path):
    points = wall()[0]
    angle = np.angle(points, deg=True) % 360
    with pytest.raises(cadgen.DesignError) as refusal:
        copied(tmp_path, points[(angle < 117) | (angle > 163)])
    last = pytest.approx(angle[angle < 117].max(), abs=0.001)
    assert places(refusal.value, "missing-sector") == [Place(TRACK, "x", (), last)]


def test_a_place_holds_all_steps_even_if_the_message_cuts_them_short(tmp_path):
    result, _ = copied(tmp_path, wall()[0], like=DISK, uncertainty=0.07)
    (finding,) = (finding for finding in result.findings if finding.code == "copy-uncertain")
    assert "and 2 more" in finding.message
    assert finding.place == Place((*TRACK, "radii"), "x", tuple(range(1, 15)))


def test_caliper_readings_are_placed_at_their_steps_and_keys(tmp_path):
    table = caliper.filled(tmp_path, changes=[(7, 2, 0.5), (3, 2, None)], width=11.3, diameter=163)
    result, _ = caliper.copied(tmp_path, table)
    assert places(result, "readings-disagree") == [Place(("disk", "diameter"), "x"), Place(TRACK, "x", (7,))]
    assert places(result, "roller-in-doubt") == [Place((*TRACK, "roller"), "x")]
    assert Place(TRACK, "x", (3,)) in places(result, "copy-uncertain")


def test_a_measured_bore_is_placed_at_its_key(tmp_path):
    bore = 8.005 * np.exp(1j * np.radians(np.linspace(130, 410, 12)))
    result, _ = copied(tmp_path, np.concatenate([bore, wall(PLATE)[0]]), PLATE)
    assert places(result, "bore-measured") == [Place(("disk", "bore"))]


def test_a_carriage_drives_track_is_placed_in_its_cam_table(tmp_path):
    design = TEMPLATES / "carriage-drive.toml"
    (track,) = cadgen.check(design).data()["tracks"]
    few = track["steps"][0]["from"] * np.exp(1j * np.radians(np.arange(0, 360, 20)))
    with pytest.raises(cadgen.DesignError) as refusal:
        cadgen.inspect(design, saved(tmp_path / "m.csv", few, "x (mm),y (mm)"), wall="centre", out=None)
    assert [place.key for place in places(refusal.value, "too-few-points")] == [("cam",)]
