"""How a lift table's rows are put on one turn: crank degrees, direction, overlap, drift and gaps."""

import numpy as np
import pytest

import cadgen
from tests.cam.gauges import cycloid
from tests.cam.test_lift_tables import TURN, cam, cured, from_file, miss, text, true_lift
from tests.support import ROOT, check, codes, cure, message

DEGREES, LOBE = np.arange(360.0), np.arange(48.0, 215)


def is_clean(model):
    return model.ok and not codes(model, "warning")


@pytest.mark.parametrize(
    ("header", "angles"),
    [
        ("deg ATDC,lift", 2 * LOBE),
        ("°ABDC,lift", 2 * LOBE),
        ("ATDC,lift,velocity", 2 * LOBE),
        ("deg BTDC,lift", -2 * LOBE),
        ("crank angle BBDC,lift", -2 * LOBE),
        ("crank deg (-BTDC/+ATDC),lift", 2 * LOBE),
        ("crank deg (negative is BTDC),lift", 2 * LOBE),
        ("cam deg ATDC,lift", LOBE),
        ("crank angle,lift", 2 * LOBE % 360),
    ],
)
def test_headers_that_name_the_crank(tmp_path, header, angles):
    more = [LOBE] if "velocity" in header else []
    model = from_file(tmp_path, text(header, angles, true_lift(LOBE), *more))
    assert is_clean(model) and miss(model) < 0.003


def test_a_whole_turn_from_a_dead_centre_is_asked_about(tmp_path):
    model = from_file(tmp_path, text("angle from TDC,lift", DEGREES, true_lift(DEGREES)))
    assert "may be the crank's" in message(model, "table-in-doubt") and miss(model) < 0.003


def test_a_dead_centre_in_a_header_that_spaces_split(tmp_path):
    assert miss(from_file(tmp_path, text("deg ATDC lift", 2 * LOBE, true_lift(LOBE), delimiter=" "))) < 0.003


@pytest.mark.parametrize("header", ["", "angle,lift", "Crank degrees\nangle,lift"])
def test_a_lobe_that_may_be_in_crank_degrees_is_asked_about(tmp_path, header):
    content = text(header, 2 * LOBE, true_lift(LOBE))
    model = from_file(tmp_path, content)
    assert "from 96 to 428" in message(model, "table-in-doubt")
    assert miss(cured(tmp_path, model, "table-in-doubt")) < 0.003
    assert is_clean(from_file(tmp_path, content, {"per_turn": 360}))


@pytest.mark.parametrize(("header", "keys"), [("crank angle,lift", {}), ("", {}), ("", {"per_turn": 720})])
def test_crank_degrees_across_720(tmp_path, header, keys):
    model = from_file(tmp_path, text(header, (2 * LOBE - 250) % 720, true_lift(LOBE)), keys)
    assert is_clean(model)
    assert model.motion("c", TURN).travel == pytest.approx(true_lift(TURN + 125), abs=0.003)


@pytest.mark.parametrize(
    ("header", "rotation", "asked"),
    [
        ("angle (clockwise)", "cw", True),
        ("angle CW", "cw", True),
        ("angle CW", "ccw", False),
        ("angle (counter-clockwise)", "cw", False),
        ("angle ccw", "ccw", True),
        ("rotation angle cw", "cw", False),
        ("Turned anticlockwise\nangle", "cw", True),
    ],
)
def test_a_header_that_names_a_direction(tmp_path, header, rotation, asked):
    (tmp_path / "lobe.csv").write_text(text(f"{header},lift", DEGREES, true_lift(DEGREES)))
    design = cam({"file": "lobe.csv"})
    design["disk"]["rotation"] = rotation
    model = check(tmp_path, design)
    assert ("table-in-doubt" in codes(model)) == asked and miss(model) < 0.003
    if asked:
        mirrored = cured(tmp_path, model, "table-in-doubt")
        assert mirrored.motion("c", TURN).travel == pytest.approx(true_lift(-TURN), abs=0.003)


@pytest.mark.parametrize(
    ("header", "angles"),
    [
        ("angle,lift", np.arange(0, 387.0)),
        ("", np.arange(0, 470.0)),
        ("angle,lift", np.arange(100, 490, 0.7)),
        ("angle,lift", np.arange(385.0, -1, -1)),
        ("angle,lift", np.arange(0, 390.0) % 360),
    ],
    ids=range(5),
)
def test_an_overlap_checks_the_closure(tmp_path, header, angles):
    model = from_file(tmp_path, text(header, angles, true_lift(angles).round(2)))
    assert is_clean(model) and miss(model) < 0.006 and "repeat its first" in message(model, "table-fit")


def test_the_overlap_is_measured(tmp_path):
    angles = np.arange(0, 387.0)
    model = from_file(tmp_path, text("angle,lift", angles, true_lift(angles) + 0.003 * (angles == 371)))
    assert "its last 26° repeat its first within 0.003 mm" in message(model, "table-fit")


@pytest.mark.parametrize(
    ("header", "turn", "keys", "words"),
    [
        ("angle,lift", 400, {}, "the lifts do not repeat.*per_turn = 470"),
        ("angle,lift", 400, {"per_turn": 360}, "are at the same angle|a turn past the first"),
        ("", 1000, {}, "more than a turn"),
    ],
)
def test_an_overlap_that_proves_nothing_is_refused(tmp_path, header, turn, keys, words):
    steps = np.arange(470.0)
    with pytest.raises(cadgen.InputError, match=words):
        from_file(tmp_path, text(header, steps, true_lift(steps * 360 / turn)), keys)


@pytest.mark.parametrize(
    ("angles", "drift"),
    [
        (DEGREES, 0.07),
        (DEGREES[::-1], -0.04),
        (np.arange(90, 450, 0.5), 0.11),
        (np.arange(0, 361, 10.0), 0.09),
        (np.arange(0, 395.0), 0.3),
        (np.arange(20, 245.0), -0.13),
    ],
    ids=["one turn", "backwards", "from a flank", "closing row", "overlap", "lobe alone"],
)
def test_drift_is_measured_and_removed(tmp_path, angles, drift):
    content = text(
        "angle,lift", angles, (true_lift(angles) + drift * np.abs(angles - angles[0]) / 360).round(2)
    )
    model = from_file(tmp_path, content)
    (change,) = next(each for each in model.findings if "do not close" in each.message).cures[0].set
    assert change.path[-1] == "drift" and change.value == pytest.approx(drift, abs=0.008)
    removed = from_file(tmp_path, content, {"drift": change.value})
    assert is_clean(removed) and miss(removed) < 0.02
    true = np.abs(np.diff(true_lift(TURN), 2)).max() / 0.25**2
    assert np.abs(removed.motion("c", TURN).acceleration).max() == pytest.approx(true, rel=0.1)
    assert "table-in-doubt" not in codes(from_file(tmp_path, content, {"drift": 0}))


def test_drift_in_inches(tmp_path):
    lifts = (true_lift(DEGREES) / 25.4 + 0.003 * DEGREES / 360).round(4)
    (tmp_path / "lobe.csv").write_text(text("angle,lift", DEGREES, lifts))
    design = cam({"file": "lobe.csv"}, roller=0.5, base_radius=1.3)
    model = check(tmp_path, design | {"units": "in", "disk": {"thickness": 0.4, "bore": 0.6}})
    assert cure(model, "table-in-doubt", "Use table.drift") == pytest.approx(0.003, abs=0.0001)


def test_one_bad_closing_row_is_no_drift(tmp_path):
    angles = np.arange(361.0)
    with pytest.raises(cadgen.InputError, match="lines 2 and 362 are at the same angle"):
        from_file(tmp_path, text("angle,lift", angles, true_lift(angles) + 0.4 * (angles == 360)))


@pytest.mark.parametrize(("start", "end"), [(115, 150), (70, 95), (112, 150)], ids=["nose", "flank", "equal"])
def test_a_gap_in_a_move_is_named(tmp_path, start, end):
    angles = DEGREES[(start >= DEGREES) | (end <= DEGREES)]
    content = text("angle,lift", angles, true_lift(angles))
    assert f"no rows from {start}° to {end}°" in message(from_file(tmp_path, content), "table-in-doubt")
    bridged = from_file(tmp_path, content, {"gaps": "curve"})
    assert is_clean(bridged) and miss(bridged) < 0.1


def test_rows_that_were_left_out_on_purpose_are_no_gap(tmp_path):
    def lift(angle):
        return 6.2 * (cycloid(angle / 70) - cycloid((angle - 150) / 80))

    moves = np.r_[0:71:2, 150:231:2].astype(float)
    model = from_file(tmp_path, text("cam angle,lift", moves, lift(moves)))
    assert is_clean(model) and model.motion("c", TURN).travel == pytest.approx(lift(TURN), abs=0.003)
    uneven = np.r_[0:60:1, 60:360:12].astype(float)
    assert is_clean(from_file(tmp_path, text("angle,lift", uneven, 3 - 3 * np.cos(np.radians(uneven)))))


def test_the_released_table_keys():
    """The table holds a lobe of 5.6 mm, at 100° clockwise, in metres, with a drift and a gap."""
    model = cadgen.check(ROOT / "tests" / "released" / "format-1-table-keys.toml")
    assert is_clean(model)
    expected = 2.8 * (1 + np.cos(np.radians(TURN + 100)))
    assert model.motion("lobe", TURN).travel == pytest.approx(expected, abs=0.004)
