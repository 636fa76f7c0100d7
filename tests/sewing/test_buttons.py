"""A button's limit of movement, and the cures for a track that is out of phase."""

import numpy as np
import pytest

import cadgen
from tests.cure_trials import try_cures
from tests.support import ROOT, check, codes, message


def sewer(shape="four-hole", x=None, y=None, length=3.7, **tables):
    """Its button moves by more than 0.2 mm with the needle in, and by less than 1 mm."""
    groove = {"roller": 11, "depth": 6, "min_radius": 64}
    return {
        "disk": {"diameter": 170, "thickness": 19, "bore": 18},
        "pattern": {"shape": shape, "length": length, "stitches": 40},
        "track": [
            groove | {"name": "x", "axis": "x", "ratio": 1.4} | (x or {}),
            groove | {"name": "y", "axis": "y", "ratio": 2.3, "face": "back"} | (y or {}),
        ],
    } | tables


def timing(model):
    return model.data()["needle_timing"]


@pytest.mark.parametrize("shape", ["two-hole", "four-hole"])
def test_a_button_has_a_tighter_limit_than_cloth(tmp_path, shape):
    model = check(tmp_path, sewer(shape))
    assert 0.2 < timing(model)["worst_movement"] < 1 and timing(model)["limit"] == pytest.approx(0.2)
    assert codes(model) == ["needle-timing"]
    assert "The button moves" in message(model, "needle-timing")
    assert "over the 0.2 mm between the needle and the edge" in message(model, "needle-timing")
    assert "cloth_movement" not in message(model, "needle-timing")
    assert try_cures(tmp_path, sewer(shape))["needle-timing"]


@pytest.mark.parametrize(
    ("tables", "limit"),
    [
        ({"needle": {"hole_diameter": 2.9, "diameter": 0.8}}, 1.05),
        ({"needle": {"diameter": 1.3}}, 0.1),
        ({"needle": {"hole_diameter": "1/16 in"}}, 0.24375),
        ({"needle": {"diameter": 1.3}, "limits": {"cloth_movement": 1}}, 1),
        ({"limits": {"wall": 3}}, 0.2),
        ({"pattern": {"shape": "box", "length": 9, "width": 4, "stitches": 40}}, 1),
        ({"pattern": {"file": "p.csv", "stitches": 40}, "needle": {"hole_diameter": 1.4}}, 0.15),
    ],
)
def test_the_limit_follows_the_hole_and_the_needle(tmp_path, tables, limit):
    (tmp_path / "p.csv").write_text("x,y\n0,0\n3.7,0\n0,3.1\n3.7,3.1\n")
    model = check(tmp_path, sewer(**tables))
    assert timing(model)["limit"] == pytest.approx(limit)
    assert ("needle-timing" in codes(model)) == (timing(model)["worst_movement"] > limit)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"needle": {"diameter": 110}}, "needle of 110 mm cannot enter a hole of 1.5 mm"),
        ({"needle": {"hole_diameter": 1}}, "hole_diameter: a needle of 1.1 mm"),
        ({"needle": {"hole_diameter": 11}}, "give the diameter of one hole"),
        (
            {"needle": {"diameter": 1}, "pattern": {"shape": "box", "length": 9, "width": 4, "stitches": 40}},
            "only counts when a button",
        ),
    ],
)
def test_sizes_that_no_button_has_are_refused(tmp_path, tables, words):
    with pytest.raises(cadgen.InputError, match=words):
        check(tmp_path, sewer(**tables))


@pytest.mark.parametrize(("late", "phase"), [("x", 3.5), ("y", 3.5), ("y", -3), ("x", 357)])
def test_a_track_out_of_phase_is_cured_by_its_phase(tmp_path, late, phase):
    in_phase = check(tmp_path, sewer(x={"ratio": 2.6}, length=3.1))
    model = check(
        tmp_path,
        sewer(
            **{"x": {"ratio": 2.6}, "length": 3.1}
            | {late: {"ratio": 2.6 if late == "x" else 2.3, "phase": phase}}
        ),
    )
    assert codes(in_phase) == [] and codes(model) == ["needle-timing"]
    (cure,) = model.findings[0].cures
    assert [(change.path, change.value) for change in cure.set] == [(("track", "xy".index(late), "phase"), 0)]
    words = message(model, "needle-timing")
    assert f"moves {40 * min(phase % 360, -phase % 360):g}° of the main shaft" in words
    promised = float(words.split("it would move ")[1].split()[0])
    assert promised == pytest.approx(timing(in_phase)["worst_movement"], abs=0.001)


@pytest.mark.parametrize("needle", [{"window": 180}, {"window": 60}])
def test_where_the_phase_is_not_enough_every_cure_still_sets_it(tmp_path, needle):
    design = sewer(y={"phase": 3}, needle=needle)
    (finding,) = check(tmp_path, design).findings
    assert all('phase = 0 in track "y"' in cure.text and len(cure.set) > 1 for cure in finding.cures)
    assert try_cures(tmp_path, design)["needle-timing"]


def test_a_phase_that_both_tracks_share_changes_no_cure(tmp_path):
    plain, shifted = (check(tmp_path, sewer(x=keys, y=keys)).findings[0] for keys in ({}, {"phase": 6.5}))
    assert plain.cures == shifted.cures and plain.cures


def test_the_released_button():
    data = cadgen.check(ROOT / "tests" / "released" / "format-1-button.toml").data()
    assert [step["from"] for step in data["tracks"][0]["steps"]] == pytest.approx(np.tile([55, 56.8], 4))
    assert data["needle_timing"]["limit"] == pytest.approx(0.35)
