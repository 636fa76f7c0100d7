"""A mistake in the handling of a copy is named, and loses nothing."""

import math
import tomllib

import numpy as np
import pytest

import cadgen
from tests.reported import assert_states, messages
from tests.support import codes, reference, write

X, Y = [61, 63.5, 62, 64], [45, 44, 47.5, 46]


@pytest.fixture
def blank(tmp_path):
    """A disk with two guessed grooves, and beside it the caliper's readings of the true ones."""
    design = reference({"radii": [60, 61] * 2})
    design["track"].append(design["track"][0] | {"name": "y", "face": "back", "radii": [45, 46] * 2})
    for name, radii in (("x", X), ("y", Y)):
        rows = "".join(f"{k},{r - 16:.2f},12.00,{84 - r:.2f}\n" for k, r in enumerate(radii, 1))
        (tmp_path / f"ref-{name}-readings.csv").write_text(f"step,A,B,C\n{rows}")
    return write(tmp_path, design)


def radii(path):
    return [track["radii"] for track in tomllib.loads(path.read_text("utf-8"))["track"]]


def test_a_second_copy_from_the_blank_keeps_the_first(tmp_path, blank):
    out, old = tmp_path / "mine.toml", tmp_path / "mine-old1.toml"
    for _ in range(2):
        assert codes(cadgen.copy(tmp_path / "ref-x-readings.csv", blank, out), "warning") == []
    second = cadgen.copy(tmp_path / "ref-y-readings.csv", blank, out)
    assert codes(second, "warning") == ["other-track-replaced"] and radii(old)[0] == X
    assert f"--like {old.name}" in second.findings[-1].message
    cadgen.copy(tmp_path / "ref-y-readings.csv", old, out)
    assert radii(out) == [X, Y]
    assert codes(cadgen.copy(tmp_path / "ref-y-readings.csv", out, out), "warning") == []


def test_another_track_s_file_is_named(tmp_path, blank):
    result = cadgen.copy(tmp_path / "ref-y-readings.csv", blank, tmp_path / "mine.toml", track="x")
    assert any('named for track "y"' in message for message in messages(result, "copy-uncertain"))


def test_a_caliper_s_readings_have_no_direction(tmp_path, blank):
    with pytest.raises(cadgen.InputError, match="leave out --clockwise"):
        cadgen.copy(tmp_path / "ref-x-readings.csv", blank, tmp_path / "mine.toml", clockwise=True)


def lift(degrees):
    """A cycloidal rise of 12 mm in 100°, a dwell of 40°, and a cycloidal fall in 150°."""
    degrees = np.asarray(degrees) % 360
    rise, fall = np.clip(degrees / 100, 0, 1), np.clip((degrees - 140) / 150, 0, 1)
    return 12 * (rise - fall - (np.sin(math.tau * rise) - np.sin(math.tau * fall)) / math.tau)


def gauged(folder, lifts, disk=None, track=None, **options):
    rows = "".join(f"{angle},{value:.3f}\n" for angle, value in zip(range(0, 360, 2), lifts, strict=True))
    (folder / "m.csv").write_text(f"angle,lift (mm)\n{rows}")
    guess = {"name": "c", "kind": "plate", "roller": 16, "base_radius": 32, "law": "cycloidal"}
    guess["segments"] = [{"angle": 120, "lift": 10}, {"angle": 120, "lift": -10}, {"angle": 120}]
    like = {"disk": {"thickness": 11, "bore": 20} | (disk or {}), "track": [guess | (track or {})]}
    return cadgen.copy(folder / "m.csv", like, folder / "new.toml", **options)


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
@pytest.mark.parametrize("turned", ["cw", "ccw"])
def test_clockwise_means_the_angles_on_the_cam_for_lifts_too(tmp_path, rotation, turned):
    angles = np.arange(0, 360, 2) * (1 if turned == rotation else -1)
    result = gauged(tmp_path, lift(angles), {"rotation": rotation}, clockwise=turned == "ccw")
    motion = cadgen.check(tmp_path / "new.toml").motion(None, [30, 70, 200])
    assert motion.travel == pytest.approx(lift([30, 70, 200]), abs=0.02)
    assert ("against its working direction" in result.findings[0].message) == (turned != rotation)


@pytest.mark.parametrize("start", [0, 70, 120])
def test_a_rocker_s_readings_that_start_inside_a_move_are_told_the_roller_s_angle(tmp_path, start):
    rocker = {"follower": {"kind": "rocker", "pivot": 70, "arm": 60}}
    result = gauged(tmp_path, lift(np.arange(0, 360, 2) + start), {"keyway": True}, rocker, clockwise=False)
    said = [message for message in messages(result, "copy-uncertain") if "inside a move" in message]

    def from_the_pivot(travel):
        """Returns the angle at the cam's axis between the pivot and the roller, by the cosine rule."""
        swing = math.acos((70**2 + 60**2 - 40**2) / (2 * 70 * 60)) + travel / 60
        return math.degrees(math.atan2(60 * math.sin(swing), 70 - 60 * math.cos(swing)))

    assert bool(said) == (start == 70)
    if said:
        assert_states(said, from_the_pivot(12) - from_the_pivot(float(lift(70))), within=0.02)


def test_a_straight_gauge_on_a_lever_is_told_its_error(tmp_path):
    rocker = {"follower": {"kind": "rocker", "pivot": 70, "arm": 60}}
    lifts = lift(np.arange(0, 360, 2))
    assert_states(messages(gauged(tmp_path, lifts, track=rocker), "gauge-on-a-lever"), 0.08)
    assert "gauge-on-a-lever" not in codes(gauged(tmp_path, lifts))


def test_radii_that_start_at_zero_lack_the_gauge_s_setting(tmp_path):
    with pytest.raises(cadgen.InputError, match="add the radius at which you zeroed it"):
        gauged(tmp_path, lift(np.arange(0, 360, 2)), reading="radius")


def test_lifts_that_start_elsewhere_are_told_of_any_start(tmp_path):
    gauged(tmp_path, lift(np.arange(0, 360, 2)), {"keyway": True})
    design = (tmp_path / "new.toml").rename(tmp_path / "true.toml")
    gauged(tmp_path, lift(np.arange(0, 360, 2) + 11))
    (said,) = messages(cadgen.inspect(design, tmp_path / "m.csv", out=None), "timing-error")
    assert "--any-start" in said
    assert_states([said], 11, within=0.1)


@pytest.mark.parametrize(
    ("track", "disk", "rows"),
    [
        ({}, {}, ()),
        ({"law": "harmonic", "motion_angle": 80}, {}, (1, 2, 3, 4)),
        ({}, {"rotation": "ccw"}, (1, 2, 3, 4)),
    ],
)
@pytest.mark.parametrize("face", ["front", "back"])
def test_a_worksheet_that_was_printed_for_other_moves_is_named(tmp_path, face, track, disk, rows):
    guess = {"radii": [60, 61] * 2, "face": face}
    _, table = cadgen.build(write(tmp_path, reference(guess)), tmp_path, only=["worksheet"]).files
    header, *lines = table.read_text("utf-8").splitlines()
    marks = [",".join(line.split(",")[:2]) for line in lines]
    filled = [f"{mark},{r - 16:.2f},12.00,{84 - r:.2f}," for mark, r in zip(marks, X, strict=True)]
    table.write_text("\n".join([header, *filled]), "utf-8")
    result = cadgen.copy(table, write(tmp_path, reference(guess | track, disk)), tmp_path / "mine.toml")
    places = [finding.place.steps for finding in result.findings if finding.code == "marks-off-the-dwells"]
    assert places == ([rows] if rows else [])


def test_millimetres_for_a_design_in_inches_are_read_as_millimetres(tmp_path):
    rows = "".join(f"{angle},{40 + lift(angle):.3f}\n" for angle in range(0, 360, 2))
    (tmp_path / "r.csv").write_text(f"angle,radius\n{rows}")
    track = {"name": "c", "kind": "plate", "roller": 0.625, "base_radius": 1.25, "law": "cycloidal"}
    track["segments"] = [{"angle": 180, "lift": 0.5}, {"angle": 180, "lift": -0.5}]
    like = {"units": "in", "disk": {"thickness": 0.45, "bore": 0.75}, "track": [track]}
    result = cadgen.copy(tmp_path / "r.csv", like, tmp_path / "new.toml", wall="centre")
    (track,) = cadgen.check(tmp_path / "new.toml").data()["tracks"]
    assert "units-taken" in codes(result)
    assert (track["least_radius"], track["stroke"]) == pytest.approx((40, 12), abs=0.01)
