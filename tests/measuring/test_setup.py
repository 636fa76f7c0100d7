"""Tests that a copy finds how its cam was set up and where it is worn, and its ± holds the truth."""

import json
import math
import re
import tomllib

import ezdxf
import numpy as np
import pytest

import cadgen
from cadgen.design.edits import value_at
from tests import oracle
from tests.measuring import calibration, trials
from tests.measuring.simulator import saved
from tests.measuring.test_verdicts import DISK, PLATE, RADII, wall
from tests.support import codes, message, reference, run, write

SEGMENTS = PLATE["track"][0]["segments"]


def polar(path, points, header="angle,radius", sign=1):
    rows = sorted(zip(sign * np.angle(points, deg=True) % 360, np.abs(points), strict=True))
    path.write_text(f"{header}\n" + "".join(f"{angle:.4f},{radius:.4f}\n" for angle, radius in rows))
    return path


def copied(folder, points, design=DISK, like=None, **options):
    file = points if hasattr(points, "suffix") else saved(folder / "m.csv", points)
    like = write(folder, like or calibration.other_program(design))
    result = cadgen.copy(file, like, folder / "new.toml", **{"wall": "inner"} | options)
    return result, tomllib.loads((folder / "new.toml").read_text("utf-8"))["track"][0]


def radii(folder):
    """Returns the copied radii, starting at the true step 1."""
    (track,) = cadgen.check(folder / "new.toml").data()["tracks"]
    first = round(track["phase"] * len(RADII) / 360)
    return np.roll([step["from"] for step in track["steps"]], first)


def margin(result, key):
    return max(each["uncertainty"] for each in result.values if key in each["path"])


def numbers(result, code):
    return [float(each) for each in re.findall(r"-?\d+\.?\d*", message(result, code))]


@pytest.mark.parametrize("seed", range(12))
def test_random_faulty_measurements(seed):
    outcome = calibration.outcome(seed)
    assert outcome.result in (
        ("covered", "warned") if outcome.fair else ("covered", "warned", "too-few-points")
    )


@pytest.mark.parametrize("face", ["front", "back"])
def test_a_disk_that_was_set_up_off_centre(tmp_path, face):
    design = DISK | {"track": [DISK["track"][0] | {"face": face}]}
    points = wall(noise=0.002)[0]
    result, _ = copied(tmp_path, (points.conj() if face == "back" else points) + 0.17 - 0.08j, design)
    assert radii(tmp_path) == pytest.approx(RADII, abs=0.002) and not codes(result, "warning")
    assert numbers(result, "off-centre") == pytest.approx([0.188, 0.17, -0.08], abs=0.003)
    assert margin(result, "radii") < 0.02


def test_a_plate_that_was_set_up_off_centre(tmp_path):
    result, track = copied(tmp_path, wall(PLATE, noise=0.002)[0] - 0.12 + 0.23j, PLATE, probe=0)
    assert (track["segments"], track["base_radius"]) == (SEGMENTS, 37) and not codes(result, "warning")
    assert numbers(result, "off-centre")[1:] == pytest.approx([-0.12, 0.23], abs=0.003)
    assert margin(result, "base_radius") < 0.005


def test_an_eccentric_is_not_taken_for_a_round_cam_off_centre(tmp_path):
    points = 1.3 + 38 * np.exp(1j * np.radians(np.arange(0, 360, 0.5)))
    result, _ = copied(tmp_path, points, PLATE, probe=0, centre=(0, 0))
    assert cadgen.check(tmp_path / "new.toml").data()["tracks"][0]["stroke"] == pytest.approx(2.6, abs=0.005)
    assert "off-centre" not in codes(result)


@pytest.mark.parametrize("design", [DISK, PLATE], ids=["disk", "plate"])
@pytest.mark.parametrize(("ball", "stated"), [(2.5, None), (4, 2), (1, 3)])
def test_another_ball_is_named(tmp_path, design, ball, stated):
    result, _ = copied(tmp_path, wall(design, ball=ball, noise=0.0007)[0], design, probe=stated)
    assert f"centres of a {ball} mm ball" in message(result, "probe-in-doubt")
    smallest = min(each["value"] for each in result.values if each["path"][2] in ("radii", "base_radius"))
    assert abs(smallest - (61 if design is DISK else 37)) <= margin(
        result, "radii" if design is DISK else "base_radius"
    )


def test_a_ball_that_the_shape_cannot_show_is_in_the_uncertainty_until_it_is_vouched_for(tmp_path):
    gentle = reference({"radii": [60 + 0.15 * min(k, 24 - k) for k in range(24)], "roller": 10})
    points = wall(gentle, 600, ball=2.4, noise=0.005)[0]
    result, _ = copied(tmp_path, points, gentle, probe=2)
    assert 0.2 < margin(result, "radii") < 1 and "ball-unchecked" in codes(result, "note")
    assert "if the ball is as stated" in (tmp_path / "new.toml").read_text("utf-8")
    assert 0.01 < margin(copied(tmp_path, points, gentle, probe=2.4, uncertainty=0.01)[0], "radii") < 0.03


@pytest.mark.parametrize("scale", [1.025, 0.97])
def test_another_scale_or_other_arcs_are_named(tmp_path, scale):
    result, _ = copied(tmp_path, wall(count=1500)[0] * scale, probe=0)
    assert numbers(result, "roller-in-doubt")[::2] == pytest.approx([5 * scale, 100 * (scale - 1)], rel=0.15)


def test_a_gauge_that_drifts(tmp_path):
    points = wall()[0]
    points = points[np.argsort(np.angle(points) % math.tau)]
    result, _ = copied(
        tmp_path, polar(tmp_path / "m.csv", points * (1 + 0.06 * np.arange(900) / 900 / np.abs(points)))
    )
    assert radii(tmp_path) == pytest.approx(RADII, abs=0.002) and 0.07 < margin(result, "radii") < 0.09
    assert numbers(result, "gauge-drift") == pytest.approx([0.06], abs=0.002)


def test_one_worn_flank_is_named_and_left_out(tmp_path):
    points, normals = wall()
    angle, slope = np.angle(points, deg=True) % 360, np.abs(np.angle(normals / points))
    lost = 0.13 * slope / slope[np.abs(angle - 209) < 6].max() * (np.abs(angle - 209) < 6)
    result, _ = copied(tmp_path, points - normals * lost, like=DISK)
    assert radii(tmp_path) == pytest.approx(RADII, abs=0.002) and not codes(result, "warning")
    depth, start, end, step = numbers(result, "wear")
    worn = angle[lost > 0.01]
    assert (depth, step) == pytest.approx((0.125, 9), abs=0.011)
    assert (start, end) == pytest.approx((worn.min(), worn.max()), abs=1)


def test_a_dent_and_a_burr_are_named_and_left_out(tmp_path):
    points, normals = wall(PLATE, noise=0.002)
    angle = np.angle(points, deg=True)
    off = 0.2 * trials.hump(angle, 305, 4) - 0.45 * trials.hump(angle, 52, 12)
    result, track = copied(tmp_path, points + normals * off, PLATE, probe=0)
    assert (track["segments"], track["base_radius"]) == (SEGMENTS, 37)
    dent, burr = (each.message for each in result.findings if each.code == "damage")
    assert re.search(r"by 0.4[45] mm from 4[67]° to 5[78]° \(segment 1\)", dent)
    assert re.search(r"excess metal of 0.(19|18|2) mm from 30[34]° to 30[67]° \(segment 4\)", burr)


def test_a_dwell_that_is_worn_all_over_has_a_wide_uncertainty(tmp_path):
    points, normals = wall()
    lost = 0.12 * trials.hump(np.angle(points, deg=True), 194.5, 34, 0.6)
    result, _ = copied(tmp_path, points - normals * lost, like=DISK)
    assert np.abs(radii(tmp_path) - RADII).max() <= margin(result, "radii") and codes(result, "warning")


@pytest.mark.parametrize("count", [30, 45])
def test_too_few_points_give_no_other_steps(tmp_path, count):
    with pytest.raises(cadgen.DesignError, match="too-few-points"):
        copied(tmp_path, wall(count=count)[0])


@pytest.mark.parametrize("given", [None, "inner", "outer", "both"])
def test_both_walls_are_used_whatever_the_ball_was(tmp_path, given):
    points = np.concatenate(
        [wall(side=side, ball=2.93, count=count)[0] for side, count in ((-1, 500), (1, 830))]
    )
    result, _ = copied(tmp_path, points, wall=given, probe=3)
    assert radii(tmp_path) == pytest.approx(RADII, abs=0.002) and 0.035 < margin(result, "radii") < 0.04
    assert numbers(result, "groove-width") == pytest.approx([10.07], abs=0.001)


def test_one_wall_of_a_groove_must_be_named(tmp_path):
    with pytest.raises(cadgen.InputError, match=r"--wall inner if.*--wall outer if"):
        copied(tmp_path, wall()[0], wall=None)


def test_angles_with_no_direction_are_asked_about(tmp_path):
    points = wall(PLATE)[0]
    clockwise = polar(tmp_path / "m.csv", points, sign=-1)
    for like, words in ((None, "does not say which way"), (PLATE, "mirror image is more like")):
        result, _ = copied(tmp_path, clockwise, PLATE, like)
        assert re.search(
            f"{words}.*--no-clockwise if.*--clockwise if", message(result, "measurements-in-doubt")
        )
    settled = [
        (clockwise, {"clockwise": True}),
        (polar(tmp_path / "cw.csv", points, "angle (cw),radius", -1), {}),
    ]
    settled += [
        (polar(tmp_path / "ccw.csv", points), options) for options in ({"clockwise": False}, {"like": PLATE})
    ]
    for file, options in settled:
        result, track = copied(tmp_path, file, PLATE, **options)
        assert track["segments"] == SEGMENTS and not codes(result, "warning")


def test_two_arc_steps_show_their_own_direction(tmp_path):
    assert not codes(copied(tmp_path, polar(tmp_path / "m.csv", wall()[0]))[0], "warning")
    with pytest.raises(cadgen.DesignError, match=r"run the other way.*--clockwise"):
        copied(tmp_path, polar(tmp_path / "m.csv", wall()[0], sign=-1))


def test_a_table_cannot_vouch_for_its_set_up(tmp_path):
    angle = np.radians(np.arange(0, 360, 0.5))
    lobe = trials.hump(np.degrees(angle), 70, 150) ** 1.5 * (6 + np.sin(5 * angle))
    points = (41 + lobe) * np.exp(1j * angle) + 0.14 - 0.06j
    result, _ = copied(tmp_path, points, PLATE)
    assert "--centre=0.14,-0.06" in message(result, "copy-uncertain") and margin(result, "base_radius") > 1.5
    result, track = copied(tmp_path, points, PLATE, centre=(0.14, -0.06), probe=0)
    assert codes(result, "warning") == ["no-law-fits"]
    assert not codes(copied(tmp_path, points, PLATE, centre=(0.14, -0.06), probe=0, as_is=True)[0], "warning")
    assert abs(track["base_radius"] - 41) <= margin(result, "base_radius") < 0.01


@pytest.mark.parametrize("inches", [False, True])
def test_json_gives_each_written_value_with_its_uncertainty(tmp_path, inches):
    like = {"units": "in", "disk": {"thickness": 0.5, "bore": 0.625}}
    like["track"] = [
        PLATE["track"][0]
        | {
            "roller": "18 mm",
            "base_radius": 1.5,
            "segments": [{"angle": 180, "lift": s, "law": "harmonic"} for s in (0.2, -0.2)],
        }
    ]
    design, points = (like, wall(PLATE)[0]) if inches else (DISK, wall()[0])
    file = saved(tmp_path / "m.csv", points, "x (mm),y (mm)")
    flags = "--like", write(tmp_path, design), "--wall", "inner", "-o", tmp_path / "n.toml", "--json"
    data = json.loads(run("copy", file, *flags, "--uncertainty", "0.04mm").stdout)
    written = tomllib.loads((tmp_path / "n.toml").read_text("utf-8"))
    assert len(data["values"]) >= 8 and data["findings"][0]["code"] == "copied"
    assert all(value_at(written, each["path"]) == each["value"] for each in data["values"])
    size = next(each for each in data["values"] if each["path"][2] in ("radii", "base_radius"))
    assert size["uncertainty"] * (25.4 if inches else 1) == pytest.approx(0.042, abs=0.003)
    refused = run("copy", saved(file, points[:400], "x (mm),y (mm)"), *flags)
    assert refused.returncode == 1 and json.loads(refused.stdout)["findings"][-1]["code"] == "missing-sector"


def test_a_gauge_that_sticks_on_a_cam_with_laws(tmp_path):
    turn, radius = oracle.smooth_motion(PLATE["track"][0], trials.start_radii(PLATE["track"][0]))
    lifts = (np.interp(np.radians(np.arange(600) * 0.6), turn, radius) - 46).round(2)
    for k in np.flatnonzero(np.random.default_rng(3).random(600) < 0.12):
        lifts[k] = lifts[k - 1]
    (tmp_path / "m.csv").write_text(
        "angle,lift\n" + "".join(f"{0.6 * k:.1f},{s:.2f}\n" for k, s in enumerate(lifts))
    )
    result, track = copied(tmp_path, tmp_path / "m.csv", PLATE)
    assert (
        track["segments"] == SEGMENTS and "stale-readings" in codes(result) and not codes(result, "warning")
    )


def test_a_gauge_that_was_knocked_once(tmp_path):
    points = wall()[0]
    knocked = points * (1 + 0.05 * (np.angle(points, deg=True) % 360 > 261) / np.abs(points))
    result, _ = copied(tmp_path, polar(tmp_path / "m.csv", knocked), probe=0)
    assert np.abs(radii(tmp_path) - RADII).max() <= min(each["uncertainty"] for each in result.values[1:])


@pytest.mark.parametrize("roller", [14, 22])
def test_a_ball_that_the_bore_confirms_is_kept_and_the_roller_is_named(tmp_path, roller):
    points = np.concatenate(
        [6.505 * np.exp(1j * np.radians(np.linspace(130, 410, 12))), wall(PLATE, ball=3, noise=0.0007)[0]]
    )
    like = PLATE | {"track": [PLATE["track"][0] | {"roller": roller}]}
    result, track = copied(tmp_path, points, like=like, probe=3)
    assert track["base_radius"] == pytest.approx(37, abs=0.005)
    assert numbers(result, "roller-in-doubt")[0] == pytest.approx(18, abs=0.2)


def test_unequal_lobes_with_no_dwell_keep_their_shape(tmp_path):
    knife = PLATE | {"track": [PLATE["track"][0] | {"roller": 0}]}
    angle = np.radians(np.arange(0, 360, 0.5))
    radius = 40 + 2.5 * np.cos(3 * angle) + 0.4 * np.sin(angle)
    result, _ = copied(tmp_path, radius * np.exp(1j * angle), knife, probe=0)
    assert "With no dwell" in message(result, "off-centre") and margin(result, "base_radius") > 0.25
    copied(tmp_path, radius * np.exp(1j * angle), knife, probe=0, centre=(0, 0))
    rim = oracle.profile_layers(cadgen.check(tmp_path / "new.toml").profile(), 0.5)["WALL_INNER"]
    assert np.abs(rim) == pytest.approx(np.interp(np.angle(rim), angle, radius, period=math.tau), abs=0.02)


def drawn(path, points):
    doc = ezdxf.new(units=4)
    doc.modelspace().add_lwpolyline(oracle.xy(points), close=True)
    doc.modelspace().add_circle((0, 0), 8)
    doc.saveas(path)
    return path


def test_a_drawing_has_no_wear(tmp_path):
    points, normals = wall(PLATE, 3600, noise=0)
    points = points - normals * 0.025 * trials.hump(np.angle(points, deg=True), 320, 24)
    _, track = copied(tmp_path, drawn(tmp_path / "m.dxf", points), PLATE)
    rim = oracle.profile_layers(cadgen.check(tmp_path / "new.toml").profile(), 0.02)["WALL_INNER"]
    assert "table" in track and np.abs(rim).min() == pytest.approx(36.975, abs=0.005)


def test_a_coarse_polyline(tmp_path):
    result, track = copied(tmp_path, drawn(tmp_path / "m.dxf", wall(PLATE, 36, noise=0)[0]), PLATE)
    assert abs(track["base_radius"] - 37) <= margin(result, "base_radius")


def test_a_refusal_says_where_the_steps_do_not_fit(tmp_path):
    points = wall()[0]
    angle = np.angle(points, deg=True) % 360
    with pytest.raises(cadgen.DesignError, match=r"not its points between (\d+)° and (\d+)°") as refusal:
        copied(tmp_path, points * (1 - 2.5 * ((angle > 38) & (angle < 57)) / np.abs(points)), like=DISK)
    first, last = map(int, re.findall(r"(\d+)°", str(refusal.value)))
    assert 20 < first < last < 65
