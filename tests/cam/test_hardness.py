"""Hardness as drawings write it, and what the contact stress makes of it."""

import pytest

from cadgen.standards.hardness import brinell
from tests.cam.test_workable import pressed
from tests.cure_trials import with_cure
from tests.support import check, codes, message, template

SPELLINGS = {
    371: [
        *("38-42 HRC", "38 - 42 Rc", "RC 38-42", "38/42 R/C", "HRc38..42", "40HRC", "40 ± 2 Rockwell C"),
        *("Rockwell C 38 to 42", "38+4 HRC", "(38 +4/0) HRC", "HRC: 40", "HRC ≥ 40", "min. 40 HRC"),
        *("38…42 HRCэ", "38÷42 HRС", "НRС 38–42", "h 0,8...1,2; 38...42 HRC", "h0.8...1.2 HRC 38...42"),
        *("40 +/- 2 HRC", "Steel 45 HRC 38-42", "40 HRC 20 mm from the edge", "38\u00a0–\u00a042\u00a0HRC"),
        *(
            "core 25-30 HRC, case 38-42 HRC",
            "case 40 HRC core 25 HRC",
            "70,4 HRA",
            "80.4 HR15N",
            "HR30N 59.5",
        ),
        *("HRC 38-42.", "від 38 до 42 HRC", "40 HRC min, 0.5 deep"),
    ],
    640: [
        *("640 HV", "HV640", "HV10 640", "640 HV10", "640 HV 100", "HV 30 620-660", "640 HV0,5", "HV1: 640"),
        *(
            "640 HV 10/20",
            "600+80 HV30",
            "Vickers 640",
            "640 VPN",
            "nitrided, 640 HV1, 0.3 deep",
            "640 HV 100.",
        ),
    ],
    255: [
        *("255 HB", "HBW 240-270", "255 HBW 10/3000", "HBW 2.5/187.5 255", "HB30 255", "255 BHN"),
        *("НВ 240...270", "Сталь 45 НВ255", "255 HBW 5/750", "Brinell 255", "HB 255"),
    ],
    100: ["HB 100", "HV100", "HB 90-110"],
    185: ["90 HRB", "HRBW 88-92", "90 Rb", "Rockwell B 90"],
    180: [
        "",
        "none",
        "annealed",
        "as supplied",
        "not hardened",
        "max 229 HB",
        "HB ≤ 241",
        "без термообробки",
    ],
    None: [
        *("58-62", "case hardened", "file hard", "HRC", "580 HRC", "HV10", "75 Shore", "гартувати", "60 HB"),
        *("core 30 HRC", "soft core, hardened skin", "Ra 70"),
    ],
}


@pytest.mark.parametrize(("text", "value"), [(t, value) for value, texts in SPELLINGS.items() for t in texts])
def test_each_spelling_gives_its_brinell_number(text, value):
    assert brinell(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("hardness", "material", "value"),
    [
        ("", "Steel 42CrMo4", 180),
        ("", "Сталь 40Х", 180),
        ("", "steel 4140, 30 Rc", 286),
        ("50 HRC", "steel, 200 HB", 481),
        ("", "hardened steel", None),
        ("hardened", "steel, 50 HRC", 481),
    ],
)
def test_the_material_may_state_the_hardness(hardness, material, value):
    assert brinell(hardness, material) == value


def test_a_hardness_that_is_not_understood_is_named_and_not_taken_for_soft(tmp_path):
    design = pressed(900, {"material": "tool steel"}, {"hardness": "glass hard"})
    model = check(tmp_path, design)
    assert 600 < model.data()["tracks"][0]["dynamics"]["contact_stress"] < 1200
    assert codes(model) == ["hardness-unknown"] and not model.findings[0].cures
    assert 'drawing.hardness = "glass hard"' in message(model, "hardness-unknown")
    assert codes(check(tmp_path, design | {"limits": {"contact_stress": 1000}})) == []
    assert codes(check(tmp_path, design | {"drawing": {"hardness": "57-61 Rc"}})) == []


def test_a_carriage_cam_has_the_same_warning(tmp_path):
    design = template("carriage-drive")
    design["drawing"] = {"hardness": "glass hard"}
    design.get("limits", {}).pop("contact_stress", None)
    assert "hardness-unknown" in codes(check(tmp_path, design))


@pytest.mark.parametrize("dynamics", [{}, {"roller_material": "bronze"}, {"cam_material": "brass"}])
@pytest.mark.parametrize(
    ("material", "hardness"),
    [
        ("tool steel", "57-61 Rc"),
        ("tool steel", "glass hard"),
        ("steel, 61 HRC", None),
        ("cast iron", "55 HRC"),
    ],
)
@pytest.mark.parametrize("force", [900, 3500])
def test_no_cure_softens_a_hardened_cam(tmp_path, dynamics, material, hardness, force):
    design = pressed(force, {"material": material}, {"hardness": hardness}, **dynamics)
    for cure in (cure for each in check(tmp_path, design).data()["findings"] for cure in each["cures"]):
        cured = with_cure(design, cure)
        assert cured["drawing"].get("hardness") == hardness
        assert cured["disk"].get("material") == material or material == "cast iron"


def test_a_soft_cam_is_still_cured_by_hardening(tmp_path):
    model = check(tmp_path, pressed(900, {"material": "tool steel"}, {"hardness": "92 HRB"}))
    assert 'drawing.hardness = "45-50 HRC"' in message(model, "contact-stress")
