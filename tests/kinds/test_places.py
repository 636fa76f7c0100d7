"""Each finding of a mechanism points at the key to look at, and at the angle that its message names."""

import pytest

import cadgen
from cadgen.core.findings import Place
from tests.support import check, reference, template, write

HARMONIC_FEED = {"feed": {"stroke": 11, "peak": 270}}


def changed(name, **tables):
    design = template(name)
    return design | {table: design.get(table, {}) | keys for table, keys in tables.items()}


def place_of(folder, design, code):
    return next(finding.place for finding in check(folder, design).findings if finding.code == code)


def harmonic(tool, stroke, peak):
    return {"reference": {tool: {"stroke": stroke, "peak": peak}}}


@pytest.mark.parametrize(
    ("kind", "tables", "code", "key"),
    [
        ("blind-stitch", harmonic("former", 15, 180), "wrong-way", "reference.former"),
        ("blind-stitch", harmonic("spreader_along", 11.2, 110), "short-travel", "reference.spreader_along"),
        ("blind-stitch", harmonic("feed_lift", 0.5, 180), "dog-never-lifts", "reference.feed_lift"),
        ("blind-stitch", harmonic("feed", 11, 180), "no-travel", "reference.feed"),
        ("blind-stitch", {"feed": {"depth": 2}}, "dog-depth", "feed.depth"),
        ("blind-stitch", {"sizes": {"entry_gap": 4}}, "loop-missed", "sizes.entry_gap"),
        ("blind-stitch", {"sizes": {"needle_height": 13}}, "cannot-assemble", "sizes.former_radius"),
        ("carriage-drive", {"linkage": {"lever": 30}}, "cannot-assemble", "linkage.lever"),
        ("carriage-drive", {"carriage": {"strokes": [60, 25, 30]}}, "lifts-do-not-close", "carriage.strokes"),
        ("carriage-drive", {"carriage": {"speed": 40}}, "spring-slack", "springs.lower_preload"),
        ("feed-rocker", {}, "exact-stroke", "feed.stitch"),
        ("feed-rocker", {"feed": {"roll_radius": 81}}, "not-admissible", "feed.roll_radius"),
        ("feed-rocker", {"feed": {"roll_radius": 30}}, "impact", "rocker.profile"),
        ("feed-rocker", {"rocker": {"boss": 17}}, "cannot-assemble", "rocker.boss"),
        ("two-crank-needle", {"gears": {"teeth": 35}}, "heads-collide", "gears.teeth"),
        ("two-crank-needle", {"linkage": {"rod_m2": 40}}, "pressure-angle", "linkage.rod_m2"),
        ("two-crank-needle", {"linkage": {"rod_m1": 45}}, "other-scheme", "linkage.rod_m1"),
        ("two-crank-needle", {"linkage": {"head": 10}}, "features-meet", "linkage.head"),
    ],
)
def test_a_finding_points_at_its_key(tmp_path, kind, tables, code, key):
    assert place_of(tmp_path, changed(kind, **tables), code).key == tuple(key.split("."))


def test_the_angle_is_the_one_in_the_message(tmp_path):
    cranks = changed("two-crank-needle", gears={"teeth": 36}, parts={"crank_pin": 12})
    assert place_of(tmp_path, cranks, "parts-collide").angle == pytest.approx(278, abs=0.5)
    dog = changed("blind-stitch", reference=HARMONIC_FEED)
    assert place_of(tmp_path, dog, "needle-timing").angle == pytest.approx(111.8, abs=0.05)


def test_a_finding_from_another_file_points_at_the_key_that_names_that_file(tmp_path):
    write(tmp_path, changed("two-crank-needle", linkage={"rod_m2": 25}), "needle.toml")
    disk = reference({"ratio": 2.7}, needle={"mechanism": "needle.toml"})
    assert place_of(tmp_path, disk, "cannot-assemble") == Place(("needle", "mechanism"))


@pytest.mark.parametrize(
    ("track", "machining", "code", "key"),
    [
        ({}, {"cutter": 13}, "cutter-too-wide", "cutter"),
        ({}, {"cutter": 12}, "no-finishing-pass", "cutter"),
        ({"depth": 17}, {"cutter": 3}, "tool-too-long", "cutter"),
        ({}, {"cutter": 4, "step_down": 7}, "cut-too-heavy", "step_down"),
        ({}, {"cutter": 8, "feed": 2000}, "cut-too-heavy", "feed"),
    ],
)
def test_a_cutter_finding_names_its_key_and_its_track(tmp_path, track, machining, code, key):
    assert place_of(tmp_path, reference(track, machining=machining), code) == Place(("machining", key), "x")


def test_a_finding_of_the_drawing_points_at_its_table(tmp_path):
    design = write(tmp_path, reference(drawing={"sheet": "A4", "scale": "2:1"}))
    with pytest.raises(cadgen.DesignError) as refused:
        cadgen.build(design, tmp_path, only=["pdf"])
    assert {f.code: f.place.key for f in refused.value.findings}["sheet-too-small"] == ("drawing", "sheet")
