"""A finding's place, as data, agrees with the place that its message names."""

import math
import re

import pytest

import cadgen
from cadgen.kinds.registry import schema_of
from scripts.write_reference import inner_table
from tests.faulty_designs import faulty
from tests.random_shafts import spoiled
from tests.support import check, reference


def is_a_key(model, path):
    """Tells whether the schema has a key or a table at `path`."""
    for part in path:
        if isinstance(part, str):
            if model is None or part not in model.model_fields:
                return False
            model = inner_table(model.model_fields[part].annotation)[0]
    return True


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_places_agree_with_messages(first, tmp_path):
    checked = 0
    for seed in range(first, first + 20):
        design = spoiled(seed, tmp_path) if seed % 8 == 5 else faulty(seed, tmp_path)
        try:
            findings = check(tmp_path, design)._solved.solution.findings
        except cadgen.InputError:
            continue
        for finding in findings:
            place, checked = finding.place, checked + 1
            assert is_a_key(schema_of(design.get("kind", "disk")), place.key), finding
            assert place.key or finding.severity == "note", finding
            if tracks := re.findall(r'[Tt]rack "(.*?)"', finding.message):
                assert place.track in tracks, finding
            if steps := re.search(r"\b(?:steps?|stitch(?:es)?) (\d+(?:, \d+)*)\b", finding.message):
                assert {int(number) for number in steps[1].split(", ")} <= set(place.steps), finding
            if place.track and place.key[:1] == ("track",):
                assert design["track"][place.key[1]]["name"] == place.track, finding
    assert checked > 15


def test_the_json_has_every_step_although_the_message_is_cut_short(tmp_path):
    design = reference({"radii": [71, 71] + [71, 79] * 20, "depth": 5})
    second = design["track"][0] | {"name": "second", "face": "back"}
    design["track"] = [design["track"][0] | {"radii": [50, 51]}, second]
    (finding,) = (
        each for each in check(tmp_path, design).data()["findings"] if each["code"] == "move-too-long"
    )
    assert " more" in finding["message"]
    assert finding["place"]["key"][:2] == ["track", 1] and finding["place"]["track"] == "second"
    assert finding["place"]["steps"] == list(range(3, 43))


def place_of(design, code):
    return next(finding.place for finding in cadgen.check(design).findings if finding.code == code)


@pytest.mark.parametrize("phase", [0, 250])
def test_a_loss_of_contact_names_every_step_that_has_it(phase):
    """At 900 rpm, 2 kg need 440 N in step 1 and 1,145 N in step 3, but only 71 N in step 4."""
    segments = [
        {"angle": 100, "lift": 12},
        {"angle": 30},
        {"angle": 40, "lift": -5},
        {"angle": 190, "lift": -7},
    ]
    track = {
        "name": "c",
        "kind": "plate",
        "roller": 16,
        "base_radius": 70,
        "law": "cycloidal",
        "phase": phase,
    }
    track |= {"segments": segments, "mass": 2, "spring": {"preload": 300}}
    design = {"disk": {"thickness": 14, "bore": 20}, "dynamics": {"speed": 900}, "track": [track]}
    assert place_of(design, "loses-contact").steps == (1, 3)


def test_every_lift_within_the_play_is_in_the_place():
    design = reference({"radii": [71, 71.2, 74, 74.1, 74.6], "clearance": 0.3})
    assert place_of(design, "clearance-swallows-lift").steps == (1, 3)


def test_a_stitch_is_placed_by_its_number_on_the_disk(tmp_path):
    (tmp_path / "p.csv").write_text("x,y\n0,0\n1,0.5\n2.5,0\n3,1\n1.5,1.2\n0,0\n")
    design = reference({"radii": None, "axis": "x", "min_radius": 60})
    design["pattern"] = {"file": str(tmp_path / "p.csv"), "first_stitch": 4}
    assert place_of(design, "last-repeats-first").steps == (3,)


@pytest.mark.parametrize(("clockwise", "outlier", "gap"), [(False, 140, 208), (True, 60, 352)])
def test_a_table_s_row_is_placed_at_its_angle_of_the_turn(tmp_path, clockwise, outlier, gap):
    angles = [angle for angle in range(0, 360, 2) if not 108 < angle < 150]
    lifts = [4 * (1 - math.cos(math.radians(angle))) + (angle == 40) for angle in angles]
    rows = "".join(f"{angle},{lift:.3f}\n" for angle, lift in zip(angles, lifts, strict=True))
    (tmp_path / "t.csv").write_text(f"angle,lift\n{rows}")
    track = {"name": "c", "kind": "plate", "roller": 16, "base_radius": 40, "phase": 100}
    track["table"] = {"file": str(tmp_path / "t.csv"), "clockwise": clockwise}
    design = {"disk": {"thickness": 14, "bore": 20}, "track": [track]}
    assert place_of(design, "rows-set-aside").angle == pytest.approx(outlier)
    assert place_of(design, "table-in-doubt").angle == pytest.approx(gap)
