"""Design files as people save them, and as they mistype them."""

import codecs
import math

import pytest

import cadgen
from tests.support import TEMPLATES, check, reference, toml_text

TEXT = (TEMPLATES / "stepping-cam.toml").read_text("utf-8")


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-32"),
        ("# Кулачок\n" + TEXT).encode("cp1251"),
        ("# Maße\n" + TEXT).encode("cp1252"),
    ],
    ids=range(9),
)
def test_other_encodings_give_the_same_disk(tmp_path, data):
    (tmp_path / "d.toml").write_bytes(data)
    assert cadgen.check(tmp_path / "d.toml").data() == cadgen.check(TEMPLATES / "stepping-cam.toml").data()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"format = 1\n\n[disk\n", "line 3: not valid TOML"),
        (b"[disk]\nbore = 12,5\n", "line 2.*decimals with a point"),
        ("name = “a”".encode(), "straight quotes"),
        (b"radii = [1,\n2,\n", "line 2"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0" + bytes(range(1, 200)), "not a text file"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"a" + b".a" * 400_000 + b"=1", "dotted"),
        (b"#" * 1_000_001, "limit for a design file is 1 MB"),
        (b"format = 2\nnew_key = 1", "line 1: format: is 2, but this cadgen reads format 1"),
        (b'kind = "disc"', 'Did you mean "disk"'),
        (
            TEXT.replace("Stepping", "Кроковий").encode("cp1251"),
            "drawing.title.*unknown code page. Save the file as UTF-8",
        ),
        (
            TEXT.replace("roller = 12", "roler = 12").encode(),
            r'line 19: track\[1\].roler: unknown key. Did you mean "roller"',
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(tmp_path, data, words):
    (tmp_path / "d.toml").write_bytes(data)
    with pytest.raises(cadgen.InputError, match=rf"d\.toml.*{words}"):
        cadgen.check(tmp_path / "d.toml")


@pytest.mark.parametrize(
    "value", [-1, 0, math.nan, math.inf, True, "12", 1e300, 10**400, [1]], ids=lambda v: str(v)[:9]
)
def test_bad_sizes(tmp_path, value):
    for design, key in (
        (reference({"roller": value}), r"track\[1\].roller"),
        (reference(disk={"thickness": value}), "disk.thickness"),
        (reference({"radii": [71, value]}), r"radii\[2\]"),
    ):
        with pytest.raises(cadgen.InputError, match=rf"line \d+: .*{key}: must be"):
            check(tmp_path, design)


@pytest.mark.parametrize("name", ["../x", "/tmp/x", "a\\b", "C:x", "..", "", "a\nb", "a\0", "nul", "x" * 150])
def test_names_that_would_leave_the_folder(tmp_path, name):
    for design in (reference() | {"name": name}, reference({"name": name})):
        with pytest.raises(cadgen.InputError, match="name: "):
            check(tmp_path, design)


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (reference({"radii": [71] * 2001}), "2,000 steps"),
        (reference({"radii": [{"repeat": 10**12, "of": [71]}]}), "2,000 steps"),
        (reference({"radii": [{"repeat": 2000, "of": [{"repeat": 2000, "of": [71]}]}]}), "2,000 steps"),
        (reference({"radii": []}), "at least one step"),
        (reference({"radii": [{"form": 77, "to": 71, "steps": 3}]}), 'Did you mean "from"'),
        (reference({"radii": [{"dwell": 3, "at": 71}, 74]}), "put 71 after the run"),
        (reference({"radii": [{"dwell": 3}]}), "dwell, at"),
        (reference({"lifts": [0]}), "cannot stand beside radii"),
        (reference({"start_radius": 70}), "no meaning beside radii"),
        (reference({"radii": None, "lifts": [1, -1]}), "start_radius: is missing"),
        (reference({"radii": None, "lifts": [1, -1], "start_radius": "auto"}), "motion_angle"),
        (reference({"face": "frnt"}), 'Did you mean "front"'),
        (reference({"depth": None}), "depth: is missing"),
        (reference({"follower": {"kind": "rocker", "pivot": 110, "arms": 80}}), 'Did you mean "arm"'),
        (reference(disk={"diameter": None}), "diameter: is missing"),
        (reference(disk={"keyway": {"angel": 9}}), 'Did you mean "angle"'),
        (reference(disk={"bore": 4, "keyway": True}), "give both width and depth"),
        (reference(disk={"set_screw": "M6"}), "add hub"),
        (reference(drawing={"bore_fit": "h7"}), "not a known hole fit"),
        (reference(drawnig={}), 'Did you mean "drawing"'),
        (reference() | {"track": reference()["track"] * 2}, r"track\[2\].name"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_are_named(tmp_path, design, words):
    with pytest.raises(cadgen.InputError, match=words):
        check(tmp_path, design)


def test_the_limit_of_steps_itself_is_allowed(tmp_path):
    model = check(tmp_path, reference({"radii": [{"repeat": 1000, "of": [71, 71.001]}]}))
    assert model.ok and len(model.data()["tracks"][0]["steps"]) == 2000


def test_the_name_defaults_to_the_files(tmp_path):
    (tmp_path / "my cam.toml").write_text(toml_text(reference() | {"name": None}))
    assert cadgen.check(tmp_path / "my cam.toml").name == "my cam"


@pytest.mark.parametrize(
    ("design", "hint"),
    [
        (reference({"keyway": True}), "It belongs under [disk]."),
        (reference(disk={"cutter": 8}), "It belongs under [machining]."),
        (reference(disk={"format": 1}) | {"format": None}, "It belongs above the first table."),
        (reference({"bore": 9}), None),
        (reference({"window": 110}), None),
        (reference({"speed": 110}), None),
        (reference(disk={"bolts": {"count": 3, "diameter": 5, "circle": 50, "depth": 5}}), None),
        (reference(disk={"hub": {"diameter": 40, "length": 9, "keyway": True}}), None),
    ],
    ids=range(8),
)
def test_a_key_is_sent_elsewhere_only_if_it_would_mean_the_same_there(tmp_path, design, hint):
    with pytest.raises(cadgen.InputError, match="unknown key") as refusal:
        check(tmp_path, design)
    assert (hint in str(refusal.value)) if hint else ("belongs" not in str(refusal.value))


@pytest.mark.parametrize(
    ("name", "better"),
    [('a*b?"c"', "a_b__c_"), ("<x|y>", "_x_y_"), ("COM¹", "cam-COM¹"), ("con .v2", "cam-con .v2")],
)
def test_a_name_that_windows_cannot_take(tmp_path, monkeypatch, name, better):
    (finding,) = check(tmp_path, reference() | {"name": name}).findings
    assert (finding.code, finding.severity, finding.cures[0].set[0].value) == (
        "name-not-portable",
        "warning",
        better,
    )
    monkeypatch.setattr("cadgen.design.file_names.ON_WINDOWS", True)
    assert not check(tmp_path, reference() | {"name": name}).ok


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        ('kind = "plate"\ntable = { file = "l.csv", noise = 0.1 }', "a line of its own under"),
        ('kind = "plate"\ntable = "l.csv"', "may also be { file"),
        ("radii = [40, 42]", 'For a plate cam, write kind = "plate"'),
        ("depth = 1/2", 'as text with its unit: "1/2 in"'),
    ],
)
def test_a_beginner_s_mistake_is_told_what_to_write(tmp_path, lines, advice):
    head = '[disk]\ndiameter = 120\nthickness = 14\nbore = 20\n[[track]]\nname = "x"\nroller = 12\n'
    (tmp_path / "d.toml").write_text(head + lines)
    with pytest.raises(cadgen.InputError) as refusal:
        cadgen.check(tmp_path / "d.toml")
    assert advice in str(refusal.value)
