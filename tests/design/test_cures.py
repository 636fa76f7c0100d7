"""Cures are data, and each one cures."""

import json
import math
import pickle
from collections import Counter

import pytest

import cadgen
from tests import cure_trials
from tests.cam.test_smooth_cams import flat, plate
from tests.cure_trials import try_cures, with_cure
from tests.support import bartack, check, codes, reference, run, template, write


def cures(model, code):
    return next(finding["cures"] for finding in model.data()["findings"] if finding["code"] == code)


def keys(cure):
    return {change["path"][-1]: change["value"] for change in cure["set"]}


@pytest.mark.parametrize("first", range(0, 96, 24))
@pytest.mark.slow
def test_every_cure_of_random_faulty_designs_cures(first):
    tried = sum(map(cure_trials.attempt, range(first, first + 24)), Counter())
    assert tried.total() > 40 and len(tried) > 10


def test_the_json_of_a_cure(tmp_path):
    design = write(tmp_path, reference(disk={"diameter": 165}))
    (finding,) = json.loads(run("check", "--json", design).stdout)["findings"]
    assert finding["cures"][0] == {
        "text": "disk.diameter = 170",
        "set": [{"path": ["disk", "diameter"], "value": 170}],
    }
    assert finding["message"].endswith(
        "by 0.5 mm. Use disk.diameter = 170, or radii that are all 2.5 mm smaller."
    )


def test_findings_are_plain_values(tmp_path):
    (finding,) = check(tmp_path, reference({"motion_angle": 6})).findings
    assert type(finding) is cadgen.Finding and {finding} == {pickle.loads(pickle.dumps(finding))}
    assert [(change.path, change.value) for change in finding.cures[0].set] == [
        (("track", 0, "motion_angle"), None)
    ]
    assert cadgen.Finding("a", "note", "b").cures == ()


def test_a_larger_track_gets_its_larger_disk(tmp_path):
    design = reference(
        {"radii": None, "lifts": [3, -3, {"dwell": 40}], "start_radius": 40}, {"diameter": 104}
    )
    larger = next(
        keys(cure) for cure in cures(check(tmp_path, design), "move-too-long") if "start_radius" in keys(cure)
    )
    assert larger["diameter"] == pytest.approx(2 * (larger["start_radius"] + 3 + 6 + 2), abs=0.011)


def test_a_table_written_as_one_word_is_set_whole(tmp_path):
    design = reference(disk={"bore": 10, "hub": {"diameter": 40, "length": 20}, "set_screw": "M12"})
    (cure,) = cures(check(tmp_path, design), "feature-too-large")
    assert cure["set"] == [{"path": ["disk", "set_screw"], "value": {"size": "M8"}}]


def test_a_cure_is_never_what_the_design_has(tmp_path):
    design = plate(
        30,
        (60, 120, 60, 120),
        base_radius=20,
        roller=20,
        follower={"kind": "rocker", "pivot": 100, "arm": 89.3},
    )
    found = cures(check(tmp_path, design), "pressure-angle")
    assert len(found) > 1 and all(codes(check(tmp_path, with_cure(design, cure))) == [] for cure in found)


def test_larger_arcs_are_large_enough_not_to_jam(tmp_path):
    design = reference({"radii": [50, 63] * 3})
    arcs = cures(check(tmp_path, design), "lift-too-large")[0]
    assert keys(arcs)["arc_radius"] == pytest.approx(13 / (2 - 2 * math.cos(math.pi / 4)), rel=0.1)
    assert codes(check(tmp_path, with_cure(design, arcs))) == []


def test_a_rocker_that_is_steep_in_its_dwells_is_moved(tmp_path):
    rocker = {"min_radius": 45, "ratio": 5, "follower": {"kind": "rocker", "pivot": 115, "arm": 82}}
    found = cures(check(tmp_path, bartack(tmp_path, x=rocker)), "pressure-angle")
    assert found and all("arm" in keys(cure) and keys(cure).get("ratio", 5) <= 10 for cure in found)


def test_a_follower_that_is_off_the_cam_at_rest_needs_preload(tmp_path):
    design = plate(mass=1, force=-50, spring={"rate": 1, "preload": 10}, tables={"dynamics": {"speed": 10}})
    (cure,) = cures(check(tmp_path, design), "loses-contact")
    assert keys(cure) == {"preload": 50.1}


def two_programs():
    design = reference({"ratio": 2})
    design["track"].append(design["track"][0] | {"name": "y", "face": "back", "radii": [71, 72]})
    return design


def mechanism(name, table, **changes):
    design = template(name)
    return design | {table: design[table] | changes}


RARE = [
    ("arcs-too-large", reference({"radii": [60, 61], "arc_radius": 70})),
    ("move-too-long", reference({"radii": [71, 71, 80, *[71] * 39]})),
    ("move-too-long", plate(motion_angle=100)),
    ("lifts-do-not-close", reference({"radii": None, "lifts": [3, 2, 0, 0], "start_radius": 71})),
    ("angles-do-not-close", plate(angles=(120, 130, 190, 120))),
    (
        "no-size",
        plate(follower={"kind": "rocker", "pivot": 90, "arm": 75}, base_radius="auto")
        | {"limits": {"pressure_angle": 2}},
    ),
    ("face-too-narrow", flat(follower={"kind": "flat", "face_width": 40}) | {"limits": {"wall": 3}}),
    ("blank-too-small", plate() | {"disk": {"thickness": 10, "bore": 12, "diameter": 100}}),
    ("small-curvature", plate() | {"limits": {"curvature_radius": 40}}),
    ("features-meet", reference(disk={"bolts": {"count": 30, "diameter": 9, "circle": 80}})),
    (
        "features-meet",
        reference(disk={"pins": [{"diameter": 6, "radius": 30}, {"diameter": 4, "radius": 31}]}),
    ),
    ("needle-timing", reference({"ratio": 2.7}, needle={"phase": 0})),
    ("needle-timing", reference({"ratio": 2.7}, limits={"cloth_movement": 0.5})),
    ("steps-differ", two_programs()),
    ("steps-differ", plate(axis="x", tables={"needle": {"window": 170}})),
    ("spring-slack", mechanism("carriage-drive", "carriage", speed=40)),
    ("cannot-assemble", mechanism("carriage-drive", "linkage", lever=30)),
    ("pressure-angle", mechanism("carriage-drive", "cam", base_radius=25)),
    ("angles-do-not-close", mechanism("carriage-drive", "carriage", dwells=[200, 170])),
    ("cannot-assemble", mechanism("feed-rocker", "rocker", boss=120)),
]


@pytest.mark.parametrize(("code", "design"), RARE, ids=[code for code, _ in RARE])
def test_findings_that_random_designs_seldom_have(tmp_path, code, design):
    assert try_cures(tmp_path, design)[code]


def test_a_missing_track_is_added(tmp_path):
    design = bartack(tmp_path)
    assert try_cures(tmp_path, design | {"track": design["track"][:1]}) == {"axis-not-driven": 1}


def test_a_doubt_about_a_pattern_offers_every_answer(tmp_path):
    (tmp_path / "p.svg").write_text('<svg><polyline points="0,0 2,1 1,2"/></svg>')
    assert try_cures(tmp_path, bartack(tmp_path, pattern={"file": "p.svg"}))["pattern-in-doubt"] == 4


def test_a_drawing_that_does_not_fit_has_cures_too(tmp_path):
    design = reference(drawing={"sheet": "A4", "scale": "1:1"})
    with pytest.raises(cadgen.DesignError, match="sheet-too-small") as refusal:
        cadgen.build(write(tmp_path, design), tmp_path, only=["pdf"])
    (finding,) = refusal.value.findings
    for (change,) in (cure.set for cure in finding.cures):
        design = reference(drawing={"sheet": "A4", "scale": "1:1"} | {change.path[-1]: change.value})
        assert cadgen.build(write(tmp_path, design), tmp_path, only=["pdf"]).files
    assert len(finding.cures) == 2
