"""The blind-stitch strokes, against closed forms for harmonic motions and a simulation of the result."""

import csv
import math

import numpy as np
import pytest

import cadgen
from tests.support import check, codes, cure, message, template, write

HARMONIC_FEED = {"feed": {"stroke": 11, "peak": 270}}


def machine(**tables):
    design = template("blind-stitch")
    return design | {name: design[name] | keys for name, keys in tables.items()}


def strokes(model):
    return {stroke["symbol"]: stroke["least"] for stroke in model.data()["strokes"]}


def sampled(stroke, peak, second=0.0):
    angles = range(0, 360, 10)
    return {
        "table": [
            [a, stroke / 2 * math.cos(math.radians(a - peak)) + second * math.sin(math.radians(2 * a))]
            for a in angles
        ]
    }


def test_harmonic_motions_have_closed_forms(tmp_path):
    """No two sizes are equal, and the feed does not take a right angle."""
    sizes = {"cloth": 1.7, "stitch": 6.4, "loop_rise": 3.9, "needle_point": 5.2, "spreader_above_eye": 2.1}
    sizes |= {"spreader_width": 5.8, "spreader_thickness": 1.9, "spreader_nose": 7.7, "spreader_drop": 2.3}
    sizes |= {"seizure_gap": 2.6, "entry_gap": 1.4, "ridge_gap": 0.7, "former_thickness": 4.3}
    design = machine(sizes=sizes, feed={"angle": 96}, reference=HARMONIC_FEED)
    share, in_cloth = (1 + math.cos(math.radians(48))) / 2, 3.9 + 5.2 + 2.1 + 5.8 + 2.6 + 2 * 1.7 + 4.3
    needle = in_cloth / share
    seizure, entry = math.acos(1 - 2 * 3.9 / needle), -math.acos(1 - 2 * (in_cloth + 1.4 + 1.9) / needle)
    expected = {
        "S": needle,
        "V": 12 * (math.acos(11.9 / 12) + math.asin(0.8 / 24)) / (1 - share),
        "L": (5.8 + 1.9) / 2 + 2.6 + 2 * 1.7 + 4.3 + 1.4,
        "Y": 2 * 7.7 / (math.cos(seizure - math.pi / 4) - math.cos(entry - math.pi / 4)),
        "T": 6.4 / math.sin(math.radians(48)),
        "Z": 1.7 + 0.7 + 2.3,
    }
    model = check(tmp_path, design)
    data = model.data()
    assert strokes(model) == pytest.approx(expected)
    assert [s["k"] * s["reference"] for s in data["strokes"]] == pytest.approx(list(expected.values()))
    assert [s["reference"] for s in data["strokes"]] == pytest.approx([37.5, 15, 18, 11.2, 11, 6.1])
    assert data["swings"] == pytest.approx(
        {"needle": math.degrees(needle / 41), "former": math.degrees(expected["V"] / 12)}
    )
    assert data["events"] == pytest.approx(
        {
            "loop_seizure": math.degrees(seizure),
            "feed_start": 132,
            "loop_entry": 360 + math.degrees(entry),
            "feed_end": 228,
        }
    )
    least = 1.1 - 3.5 * math.sin(math.radians(24)) ** 2
    assert data["dog_depth"] == pytest.approx({"least": least, "greatest": 1.1})
    design["sizes"]["spreader_drop"] = 5
    assert strokes(check(tmp_path, design))["Z"] == pytest.approx(10 / (math.sin(seizure) - math.sin(entry)))


def test_a_harmonic_dog_feeds_while_the_needle_is_in(tmp_path):
    model = check(tmp_path, machine(reference=HARMONIC_FEED))
    half = math.acos(1 - 2 * 1.1 / 3.5)
    feed = 7 * math.sqrt(2) * math.sin(half)
    grip = {"enters": 180 - math.degrees(half), "leaves": 180 + math.degrees(half), "feed": feed}
    dragged = {"before": (feed - 7) / 2, "after": (feed - 7) / 2}
    assert model.data()["dog_in_cloth"] == pytest.approx(grip | dragged, abs=0.01)
    assert model.data()["real_feed"] == pytest.approx(9.19, abs=0.005)
    assert codes(model) == ["needle-timing"] and "from 111.8° to 248.2°" in message(model, "needle-timing")
    allowed = check(tmp_path, machine(reference=HARMONIC_FEED, feed={"cloth_movement": 1.2}))
    assert "feeds 9.19 mm. A stroke of 7.54 mm feeds the stitch of 7" in message(allowed, "real-feed")


def test_the_template_feeds_its_stitch_and_only_while_the_needle_is_out(tmp_path):
    model = check(tmp_path, machine())
    grip = model.data()["dog_in_cloth"]
    assert not model.findings and [grip[k] for k in ("before", "feed", "after")] == pytest.approx([0, 7, 0])


def test_tables_give_what_the_curves_they_sample_give(tmp_path):
    harmonic = machine(reference=HARMONIC_FEED)
    tables = {tool: sampled(**curve) for tool, curve in harmonic["reference"].items()}
    assert strokes(check(tmp_path, machine(reference=tables))) == pytest.approx(
        strokes(check(tmp_path, harmonic)), rel=5e-3
    )


def test_a_dwell_in_a_table_stays_a_dwell(tmp_path):
    former = [[0, 15], [100, 15], [135, 2], [150, 0], [210, 0], [225, 2], [260, 15]]
    lift = [[0, 0], [100, 0], [130, 3], [230, 3], [260, 0]]
    model = check(tmp_path, machine(reference={"former": {"table": former}, "feed_lift": {"table": lift}}))
    assert strokes(model)["V"] == pytest.approx(1.950 * 15 / 2, abs=0.005) and not model.findings
    assert model.data()["dog_depth"] == pytest.approx({"least": 1.1, "greatest": 1.1})


@pytest.mark.parametrize(
    ("reference", "code", "words"),
    [
        ({"former": {"stroke": 15, "peak": 180}}, "wrong-way", "stroke = 15 and peak = 0"),
        ({"spreader_lift": {"stroke": 6.1, "peak": 270}}, "wrong-way", "moves 3.175 mm the other way"),
        ({"spreader_along": {"stroke": 11.2, "peak": 225}}, "wrong-way", "must draw back"),
        ({"spreader_across": {"stroke": 18, "peak": 32}}, "wrong-way", "must cross the ridge"),
        ({"feed": {"stroke": 11, "peak": 90}}, "wrong-way", "7.778 mm the other way"),
        ({"spreader_across": {"stroke": 18, "peak": 270}}, "short-travel", "by 16 mm, but"),
        ({"spreader_along": {"stroke": 11.2, "peak": 110}}, "short-travel", "needs a stroke of 39."),
        ({"feed_lift": {"stroke": 0.5, "peak": 180}}, "dog-never-lifts", "never less than 0.6 mm"),
    ],
    ids=range(8),
)
def test_a_tool_that_cannot_do_its_work_is_flagged(tmp_path, reference, code, words):
    model = check(tmp_path, machine(reference=reference))
    assert codes(model, "warning")[0] == code and words in message(model, code)
    assert model.findings[0].cures and model.ok


def test_the_scaled_tools_have_just_the_travel_that_they_need(tmp_path):
    design = machine(
        reference={
            "needle": sampled(37.5, 0, 0.8),
            "feed": sampled(11, 265, 0.4),
            "feed_lift": {"stroke": 2, "peak": 180},
        }
    )
    cadgen.build(write(tmp_path, design), tmp_path, only=["csv"])
    with (tmp_path / "blind-stitch-timing.csv").open() as file:
        rows = list(csv.DictReader(file))
    curves = {tool: np.array([float(row[tool]) for row in rows]) for tool in rows[0]}
    angle = np.linspace(0, 360, 36_001)
    at = {tool: np.interp(angle, curves["angle"], curve) for tool, curve in curves.items()}
    back = at["needle"].max() - at["needle"]
    out, seized, entered = (
        np.flatnonzero(back > 27.5),
        np.flatnonzero(back > 4)[0],
        np.flatnonzero(back > 31)[-1],
    )
    assert np.ptp(angle[out]) == pytest.approx(90, abs=0.05)
    assert at["feed"][out[-1]] - at["feed"][out[0]] == pytest.approx(7, abs=0.01)
    assert at["spreader_along"][seized] - at["spreader_along"][entered] == pytest.approx(8, abs=0.01)
    assert at["dog_depth"][out].min() >= 0.5 and at["dog_depth"][out].max() <= 1.2


@pytest.mark.parametrize(
    ("design", "code", "words"),
    [
        (machine(reference={"feed_lift": {"stroke": 6, "peak": 180}}), "dog-depth", "stroke = 4.77"),
        (machine(reference={"feed": {"stroke": 11, "peak": 180}}), "no-travel", "reference.feed"),
        (machine(reference={"needle": sampled(10, 0, 9)}), "needle-curve", "forward once"),
        (machine(sizes={"entry_gap": 4}), "loop-missed", "entry_gap = 2.61"),
        (machine(sizes={"needle_height": 13}), "cannot-assemble", "former_radius = 26"),
    ],
    ids=range(5),
)
def test_refusals(tmp_path, design, code, words):
    model = check(tmp_path, design)
    assert codes(model, "error") == [code] and words in message(model, code)


def test_the_depth_that_is_named_works(tmp_path):
    depth = cure(check(tmp_path, machine(feed={"depth": 2})), "dog-depth", "depth")
    assert check(tmp_path, machine(feed={"depth": depth})).ok


def test_turning_every_curve_turns_the_events_and_keeps_the_strokes(tmp_path):
    plain = machine(reference=HARMONIC_FEED)
    turned = {
        tool: curve | {"peak": (curve["peak"] + 37) % 360} for tool, curve in plain["reference"].items()
    }
    before, after = check(tmp_path, plain), check(tmp_path, machine(reference=turned))
    assert strokes(after) == pytest.approx(strokes(before))
    assert after.data()["events"] == pytest.approx({k: v + 37 for k, v in before.data()["events"].items()})


def test_the_cures_of_the_dog_and_of_a_missed_loop(tmp_path):
    dragging = check(tmp_path, machine(reference=HARMONIC_FEED)).findings[0]
    assert [cure.set[0].value["table"] for cure in dragging.cures] == [
        [[0, 5.5], [45, 0], [135, 0], [225, 11], [315, 11]],
        [[0, 0], [112.5, 0], [135, 3.5], [225, 3.5], [247.5, 0]],
    ]
    assert "feed.angle = 100" in message(check(tmp_path, machine(sizes={"entry_gap": 3})), "loop-missed")
