"""The two-crank needle drive, against its computed case and a numerically closed linkage."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import brentq

import cadgen
from tests import oracle
from tests.support import TEMPLATES, check, codes, message, reference, solved, template, write


def slack(y, offset, pin, rod):
    return abs(offset + 1j * y - pin) - rod


def drive(gears=None, **linkage):
    design = template("two-crank-needle")
    return design | {"linkage": design["linkage"] | linkage, "gears": design["gears"] | (gears or {})}


def test_the_template_gives_the_computed_case(tmp_path):
    found = [
        [s[key] for key in ("offset", "rod", "lambda", "stroke")]
        for s in check(tmp_path, drive()).data()["schemes"]
    ]
    assert np.ravel(found) == pytest.approx([30, 92, 0.1739, 33.921, 12, 56, 0.2857, 32.835], abs=5e-4)


@pytest.mark.parametrize(
    "linkage",
    [{"pressure_angle": 26}, {"crank": 12.5, "rod_m2": 70, "offset_reduction": 30, "needle_in_cloth": 9}],
    ids=str,
)
def test_the_closed_forms_agree_with_a_simulation(tmp_path, linkage):
    design = drive(**linkage)
    r, cloth = design["linkage"]["crank"], design["linkage"]["needle_in_cloth"]
    for scheme in check(tmp_path, design).data()["schemes"]:
        e, rod, step = scheme["offset"], scheme["rod"], math.tau / 7200
        pins = r * np.exp(1j * step * np.arange(7200))
        bar = np.array([brentq(slack, pin.imag, 500, (e, pin, rod)) for pin in pins])
        height = np.roll(bar.max() - bar, -bar.argmax())
        out = np.flatnonzero(height > cloth) / 20
        assert scheme["stroke"] == pytest.approx(np.ptp(bar), abs=1e-4)
        assert [scheme[key] for key in ("window", "leaves_cloth", "enters_cloth")] == pytest.approx(
            [len(out) / 20, out[0], out[-1]], abs=0.1
        )
        assert scheme["pressure_angle"] == pytest.approx(
            np.degrees(np.abs(np.angle((e + 1j * bar - pins) / 1j))).max(), abs=1e-4
        )
        assert scheme["motion"]["height"] == pytest.approx(height[::100], abs=0.01)
        assert scheme["motion"]["velocity"][1:] == pytest.approx(
            np.gradient(height, step)[100::100], abs=0.02
        )
        bend = (np.roll(height, 1) - 2 * height + np.roll(height, -1)) / step**2
        assert scheme["motion"]["acceleration"] == pytest.approx(bend[::100], abs=0.02)
        assert scheme["peak_velocity"] == pytest.approx(np.abs(np.diff(bar)).max() / step, rel=1e-4)
        assert scheme["peak_acceleration"] == pytest.approx(np.abs(np.diff(bar, 2)).max() / step**2, rel=1e-3)


def test_rods_and_crank_read_back_with_their_holes_at_length(tmp_path):
    cadgen.build(TEMPLATES / "two-crank-needle.toml", tmp_path, only=["step"])
    for part, length, holes, top in (
        ("rod-m1", 92, (8, 6), 5),
        ("rod-m2", 56, (8, 6), 5),
        ("crank", 16, (10, 8), 8),
    ):
        _, *rings = oracle.floor_walls(oracle.read_solid(tmp_path / f"two-crank-needle-{part}.step"), top)
        for ring, centre, diameter in zip(rings, (0, length), holes, strict=True):
            assert np.abs(ring - centre) == pytest.approx(diameter / 2)


def test_each_rod_is_the_shortest_that_keeps_to_the_pressure_angle(tmp_path):
    data = check(tmp_path, drive({"teeth": 43}, pressure_angle=26, crank=15, gap=2.5)).data()
    assert [scheme["pressure_angle"] for scheme in data["schemes"]] == pytest.approx([26, 26])
    assert (data["centre_distance"], data["least_centre_distance"]) == (64.5, 2 * 15 + 20 + 2.5)


def shared_volumes(folder, design):
    """Between every two solids of the written assembly."""
    import cadquery as cq

    (path,) = cadgen.build(write(folder, design), folder, only=["assembly"]).files
    solids = zip(oracle.step_names(path)[1:], cq.importers.importStep(str(path)).solids().vals(), strict=True)
    return {(a, b): oracle.overlap(p, q) for (a, p), (b, q) in combinations(solids, 2)}


@pytest.mark.parametrize(("scheme", "turn"), [("M1", 0), ("M1", 283), ("M2", 97), ("M2", 280)])
def test_no_two_parts_of_the_assembly_overlap(tmp_path, scheme, turn):
    shared = shared_volumes(tmp_path, drive(scheme=scheme) | {"assembly": {"turn": turn}})
    assert ("rod-left", "rod-right") in shared and max(shared.values()) < 1e-6


def test_rods_on_one_pin_lie_either_side_of_the_carrier(tmp_path):
    design = drive(scheme="M1") | {"parts": {"rod_thickness": 4.5, "crank_thickness": 7}}
    planes = check(tmp_path, design).data()["planes"]
    names = ("crank-left", "rod-left", "carrier", "rod-right", "spacer-right", "wrist-pin")
    assert [planes[name] for name in names] == [[0, 7], [8, 12.5], [13.5, 18], [19, 23.5], [7, 19], [8, 23.5]]


def test_cranks_that_collide_are_flagged_and_do_collide(tmp_path):
    design = drive({"teeth": 36}) | {"parts": {"crank_pin": 12}, "assembly": {"turn": 278}}
    model = check(tmp_path, design)
    assert "overlap by 3 mm at 278° of the turn. The gears must be 59 mm apart, but are 54 mm" in message(
        model, "parts-collide"
    )
    shared = shared_volumes(tmp_path, design)
    assert [pair for pair, volume in shared.items() if volume > 1] == [("crank-left", "crank-right")]


def test_only_the_chosen_scheme_can_refuse_a_design(tmp_path):
    model = check(tmp_path, drive(scheme="M1", needle_in_cloth=33))
    assert codes(model) == ["other-scheme"] and [s["name"] for s in model.data()["schemes"]] == ["M1"]
    assert cadgen.build(tmp_path / "design.toml", tmp_path / "out").files


@pytest.mark.parametrize(
    ("design", "code", "words"),
    [
        (drive({"teeth": 35}), "heads-collide", "teeth = 36"),
        (drive(rod_m1=45, scheme="M1"), "cannot-assemble", "rod_m1 = 92"),
        (drive(offset_reduction=31), "cannot-assemble", "offset_reduction = 30"),
        (drive(needle_in_cloth=33), "needle-never-out", "crank = 24.8"),
        (drive(head=10), "features-meet", "head = 11"),
        (drive({"teeth": 60}, crank=10) | {"parts": {"shaft": 14}}, "features-meet", "crank = 12.5"),
        (drive({"teeth": 60}, crank=14) | {"parts": {"shaft": 21}}, "features-meet", "crank = 16"),
        (drive(rod_m2=40), "pressure-angle", "rod_m2 = 56"),
    ],
    ids=range(8),
)
def test_findings(tmp_path, design, code, words):
    model = check(tmp_path, design)
    assert codes(model) == [code] and words in message(model, code) and model.ok == (code == "pressure-angle")


def test_a_disk_takes_its_window_from_the_mechanism(tmp_path):
    disk = reference({"ratio": 2.7}, needle={"mechanism": "needle.toml"})
    window = cadgen.check(write(tmp_path, drive(scheme="M1"), "needle.toml")).data()["schemes"][0]["window"]
    assert check(tmp_path, disk).data()["needle_timing"]["window"] == window
    write(tmp_path, drive(rod_m2=25), "needle.toml")
    assert "In needle.toml" in message(check(tmp_path, disk), "cannot-assemble")
    write(tmp_path, disk, "needle.toml")
    with pytest.raises(cadgen.InputError, match="two-crank-needle"):
        check(tmp_path, disk)


def test_the_scheme_is_drawn_with_its_own_lengths(tmp_path):
    solution = solved(tmp_path, drive(crank=15, offset_reduction=17, rod_m2=61))
    axis, pin, wrist, bar = solution.joints(solution.chosen)
    assert [axis, abs(pin - axis), abs(wrist - pin), bar - wrist] == pytest.approx([-30, 15, 61, 17])
