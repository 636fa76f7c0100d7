"""The file is the truth: what editing, saving and outside changes do to it."""

import codecs
import difflib
import random
import tomllib

import openpyxl
import pytest

import cadgen
from cadgen.core.findings import Change
from cadgen.design.edits import applied
from cadgen.editor.session import Session
from cadgen.editor.toml_text import edited, encoded_like, typed_value
from cadgen.kinds.registry import schema_of
from cadgen.reading.toml_file import Source
from tests.support import TEMPLATES, template, write


def opened(folder, name="bartack-42"):
    path = cadgen.new(name, folder)
    return path, Session(path, folder)


def do(session, action, **more):
    answer = session.act([{"do": action, **more}], -1, True)
    assert not answer["refused"]
    return answer


def put(session, *path, **more):
    return do(session, "set", changes=[{"path": path[:-1], "value": path[-1]}], **more)


def changed_lines(before, after):
    return [line for line in difflib.ndiff(before.splitlines(), after.splitlines()) if line[0] in "+-"]


def numbers(node, path=()):
    if isinstance(node, dict | list):
        for key, item in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers(item, (*path, key))
    elif type(node) in (int, float):
        yield path, node


@pytest.mark.parametrize("name", cadgen.templates())
def test_a_change_touches_one_line_and_keeps_its_comment(name):
    text = (TEMPLATES / f"{name}.toml").read_text("utf-8")
    for path, value in random.Random(name).choices(list(numbers(tomllib.loads(text))), k=8):
        old, new = changed_lines(text, after := edited(text, [Change(path, value + 1.25)]))
        assert old.partition("#")[2] == new.partition("#")[2]
        assert dict(numbers(tomllib.loads(after)))[path] == value + 1.25


@pytest.mark.parametrize(
    ("path", "value", "lines"),
    [
        (("disk", "chamfer"), 0.5, ["+ chamfer = 0.5"]),
        (("disk", "hub", "length"), 9, ["+ hub = { length = 9 }"]),
        (
            ("disk", "keyway", "fit"),
            "P9",
            ["- keyway = { angle = 90 }", '+ keyway = { angle = 90, fit = "P9" }'],
        ),
        (("disk", "keyway"), None, ["- keyway = { angle = 90 }"]),
        (("disk", "pins", 0), {"radius": 3}, ["+ pins = [{ radius = 3 }]"]),
        (("track", 0, "segments", 1), None, ["-   { angle = 40 },"]),
        (("track", 0, "segments", 4), {"angle": 7}, ["+   { angle = 7 },"]),
        (("mesh", "chord_error"), 0.1, ["+ ", "+ [mesh]", "+ chord_error = 0.1"]),
        (("drawing", "owner"), 'a "b"\n[c]', ['+ owner = "a \\"b\\"\\n[c]"']),
    ],
)
def test_keys_come_and_go_in_their_place(path, value, lines):
    text = (TEMPLATES / "plate-roller.toml").read_text("utf-8")
    assert changed_lines(text, edited(text, [Change(path, value)])) == lines


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("12", 12),
        ("1,5", 1.5),
        (".5", 0.5),
        ("1/2 in", "1/2 in"),
        ("[1, 2]", [1, 2]),
        ("nan", "nan"),
        (" ", None),
    ],
)
def test_what_is_typed_is_understood(typed, value):
    assert typed_value(typed, False) == value


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "cp1251")],
)
def test_the_encoding_and_each_line_end_stay(mark, encoding):
    before = mark + "# диск\r\na = 1\r\nb = 2\nc = 3".encode(encoding)
    after = encoded_like(before, "# диск\na = 1\nb = 5\nc = 3")
    assert after == mark + "# диск\r\na = 1\r\nb = 5\nc = 3".encode(encoding)


def test_undo_covers_the_table_also_after_saving(tmp_path):
    _, session = opened(tmp_path)
    table = tmp_path / "bartack-42.csv"
    table.write_bytes(before := table.read_bytes().replace(b"\n", b"\r\n"))
    points = do(session, "look")["live"]["pattern"]
    for y in (1.1, 1.2, 1.3):
        do(session, "stitches", points=[*points[:2], [14, y], *points[3:]], gesture="one drag")
    do(session, "save")
    assert table.read_bytes() == before.replace(b"\n14,1\r", b"\n14,1.3\r", 1)
    assert not do(session, "undo")["undo"] and not do(session, "save")["unsaved"]
    assert table.read_bytes() == before and do(session, "redo")["live"]["pattern"][2] == [14, 1.3]


def test_a_workbook_is_left_alone_and_its_fitting_is_kept(tmp_path):
    book = openpyxl.Workbook()
    for row in (["x", "y"], [0, 0], [2, 1], [1, 0]):
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    before = (tmp_path / "mine.xlsx").read_bytes()
    path = write(
        tmp_path, template("bartack") | {"pattern": {"file": "mine.xlsx", "scale": 2, "stitches": 20}}
    )
    (tmp_path / "design-stitches.csv").write_text("another's")
    session = Session(path, tmp_path)
    assert do(session, "look")["live"]["pattern"] == [[0, 0], [4, 2], [2, 0]]
    do(session, "stitches", points=[[0, 0], [4, 2], [2, 0.5]])
    do(session, "save")
    assert tomllib.loads(path.read_text())["pattern"] == {"file": "design-stitches-2.csv", "stitches": 20}
    assert (tmp_path / "design-stitches-2.csv").read_text() == "x (mm),y (mm)\n0,0\n4,2\n2,0.5\n"
    assert (tmp_path / "mine.xlsx").read_bytes() == before and cadgen.check(path).ok


@pytest.mark.parametrize("name", ["bartack-42", "smooth-bartack"])
def test_a_stitch_reaches_as_far_as_its_region_and_no_further(tmp_path, name):
    _, session = opened(tmp_path, name)
    put(session, "disk", "diameter", 260)
    put(session, "track", 0, "min_radius", 78)
    points = do(session, "look")["live"]["pattern"]
    for axis, span in enumerate(session.allowed_ranges(20).values()):
        for edge, way in zip(span, (-1, 1), strict=True):
            for past, sound in ((-0.02, True), (0.02, False)):
                moved = [list(point) for point in points]
                moved[20][axis] = edge + way * past
                assert do(session, "stitches", points=moved)["live"]["ok"] == sound


@pytest.mark.parametrize(
    "name", ["class-220m", "class-59a", "plate-roller", "constant-velocity-feed", "conjugate-pair"]
)
def test_a_dragged_end_lands_where_it_was_put(tmp_path, name):
    _, session = opened(tmp_path, name)
    given = do(session, "look")["live"]["diagrams"][0]
    angles, levels = list(given["angles"]), list(given["levels"])
    assert not do(session, "ends", track=0, angles=angles, levels=levels)["unsaved"]
    angles[1] += 2 * (given["source"] == "segments")
    levels[1] += 0.015
    moved = do(session, "ends", track=0, angles=angles, levels=levels)["live"]["diagrams"][0]
    assert moved["angles"] + moved["levels"] == pytest.approx(angles + levels, abs=1e-6)
    assert max(moved["curve"][1]) >= levels[1] - levels[0] - 1e-4


@pytest.mark.parametrize("name", cadgen.templates())
def test_every_template_opens_with_a_picture(tmp_path, name):
    session = Session(None, tmp_path)
    first, second = (do(session, "new", name=name) for _ in range(2))
    assert (first["file"], second["file"]) == (f"{name}.toml", f"{name}-2.toml")
    assert "<svg" in second["live"]["picture"] and cadgen.check(tmp_path / second["file"]).name == f"{name}-2"


@pytest.mark.parametrize("shape", ["two-hole", "four-hole", "box", "eyelet"])
def test_each_shape_starts_sound(tmp_path, shape):
    assert do(opened(tmp_path)[1], "shape", shape=shape)["live"]["ok"]


@pytest.mark.parametrize("ours", [True, False])
def test_neither_side_of_a_conflict_is_lost(tmp_path, ours):
    path, session = opened(tmp_path)
    put(session, "disk", "bore", 22)
    path.write_text(path.read_text().replace("bore = 20", "bore = 25"))
    answer = session.act([{"do": "save"}], -1, False)
    assert "Not saved" in answer["refused"] and "-bore = 22\n+bore = 25" in answer["conflict"]
    do(session, "settle", ours=ours)
    do(session, "save")
    bores = [
        tomllib.loads(file.read_text())["disk"]["bore"] for file in (path, *tmp_path.glob("*-42-*.toml"))
    ]
    assert bores == ([22, 25] if ours else [25, 22])


def test_typing_over_a_text_that_was_just_reloaded_is_a_conflict(tmp_path):
    path, session = opened(tmp_path)
    text = path.read_text()
    path.write_text(text + "# theirs\n")
    assert do(session, "look")["live"]["text"].endswith("# theirs\n")
    assert "theirs" in do(session, "text", text=text + "# ours\n", reloads=0)["conflict"]


def test_a_table_that_changes_outside_shows(tmp_path):
    _, session = opened(tmp_path)
    do(session, "look")
    (tmp_path / "bartack-42.csv").write_text("x;y\n0;0\n1,5;1\n")
    assert do(session, "look")["live"]["pattern"] == [[0, 0], [1.5, 1]]


def test_unsaved_work_on_an_older_file_comes_back_as_a_conflict(tmp_path):
    path, session = opened(tmp_path)
    put(session, "disk", "bore", 22)
    path.write_text(path.read_text() + "# later\n")
    assert "later" in do(Session(path, tmp_path), "offer", take=True)["conflict"]


def test_a_failed_save_leaves_the_file_and_the_work(tmp_path, monkeypatch):
    path, session = opened(tmp_path)
    before = path.read_bytes()
    put(session, "disk", "bore", 22)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    answer = session.act([{"do": "save"}], -1, False)
    assert "No space" in answer["refused"] and answer["unsaved"]
    assert path.read_bytes() == before and not list(tmp_path.glob(".cadgen-*"))


def test_a_fault_of_ours_leaves_the_text_to_be_mended(tmp_path, monkeypatch):
    monkeypatch.setattr("cadgen.editor.live.solve_design", lambda design, source: 1 / 0)
    live = do(opened(tmp_path)[1], "look")["live"]
    assert "A fault in cadgen" in live["findings"][0]["message"] and "[disk]" in live["text"]


def test_a_code_page_stays_until_it_cannot():
    assert encoded_like(b"a = 1 # \x98\xe4\n", "a = 2 # \ufffdд\n") == b"a = 2 # \x98\xe4\n"
    assert encoded_like(b"a = 1 # \xe4\n", 'a = "д" # д\n') == 'a = "д" # д\n'.encode()


LAYOUTS = {
    "dotted": 'disk.bore = 20\ndisk.keyway.angle = 9\ntrack = [{ name = "a", segments = [{ angle = 1 }] }]\n',
    "headers": '[disk]\nbore = 20\n[[track]]\nname = "a"\n[[track.segments]]\nangle = 1\n'
    "[disk.keyway]\nangle = 9\n",
    "inline": "disk = {bore=20,keyway={angle=9}}\n[[track]]\nname='a'\nsegments=[{angle=1}]",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("disk", "bore"), 2.5),
        (("disk", "hub", "length"), 3),
        (("disk", "keyway", "fit"), "P9"),
        (("disk", "keyway"), None),
        (("track", 0, "segments", 0, "lift"), 4),
        (("track", 0, "segments", 1), {"angle": 5}),
        (("track", 0, "segments"), [{"angle": 5}]),
        (("track", 1), {"name": "b"}),
        (("limits", "wall"), 1),
        (("name",), "n"),
    ],
)
def test_any_way_of_writing_tables_can_be_edited(layout, path, value):
    changes = [Change(path, value)]
    assert tomllib.loads(edited(LAYOUTS[layout], changes)) == applied(tomllib.loads(LAYOUTS[layout]), changes)


def test_a_mistake_comes_with_its_key_and_line_as_data(tmp_path):
    """The file's name looks like a place, so that nothing could be read from the message."""
    path = tmp_path / "a, line 3 track.toml"
    path.write_text('[disk]\ndiameter = 90\nthickness = 9\nbore = "wide"\n\n[[track]]\nname = "x"\n', "utf-8")
    bore, *_ = do(Session(path, tmp_path), "look")["live"]["findings"]
    assert (bore["key"], bore["line"]) == ("disk.bore", 4)
    assert bore["message"] == f"{path.name}, line 4: disk.bore: {bore['cause']}"


def test_a_change_is_validated_once(tmp_path, monkeypatch):
    session, validated, validate = Session(cadgen.new("class-220m", tmp_path), tmp_path), [], Source.validate
    monkeypatch.setattr(
        Source, "validate", lambda self, model: validated.append(model) or validate(self, model)
    )
    assert put(session, "disk", "bore", 22)["live"]["ok"]
    assert validated.count(schema_of("disk")) == 1
