"""Findings on a pattern and its sewing say where they are as data: the key, and every stitch."""

import pytest

from cadgen.core.findings import Place
from cadgen.sewing.sewout import sew_out
from tests.sewing.test_pattern_files import read, workbook
from tests.support import bartack, check, reference, solved

pytestmark = pytest.mark.usefixtures("millimetres")

FILE = ("pattern", "file")


def place_of(findings, code):
    (finding,) = (finding for finding in findings if finding.code == code)
    return finding.place


def listing(label, cells):
    """The title, the header and a comment make each stitch's line differ from its number."""
    rows = [f"{cell},{k / 4},{k % 3}" for k, cell in enumerate(cells)]
    return "\n".join(["Bartack", f"{label},x,y", rows[0], "# the zigzag", *rows[1:]])


def svg(*lines):
    body = "".join(f'<polyline points="{points}" stroke="black" fill="none"/>' for points in lines)
    return f'<svg width="30mm" height="20mm" viewBox="0 0 30 20">{body}</svg>'


def test_a_break_in_the_count_names_stitches_and_not_lines(tmp_path):
    _, findings = read(tmp_path, listing("No", [1, 2, 3, 5, 6, 8, 9]))
    assert place_of(findings, "stitch-numbers") == Place(FILE, steps=(4, 6))
    assert place_of(findings, "rows-skipped") == Place(FILE)


@pytest.mark.parametrize(("label", "plain", "mark"), [("jump", 0, 1), ("repeats", 1, 3)])
def test_all_marked_stitches_are_in_the_place_though_the_message_is_cut_short(tmp_path, label, plain, mark):
    _, findings = read(tmp_path, listing(label, [plain, mark] * 15))
    assert place_of(findings, "pattern-in-doubt") == Place(FILE, steps=tuple(range(2, 31, 2)))
    assert any("and 3 more" in finding.message for finding in findings)


def test_a_total_is_no_stitch(tmp_path):
    drops, findings = read(tmp_path, "name,x,y,repeats\na,0,0,1\nb,1,2,4\nc,3,5,1\nTotal,4,7,6")
    assert len(drops) == 3 and place_of(findings, "pattern-in-doubt").steps == (2,)


def test_double_stitches_are_numbered_as_they_are_kept(tmp_path):
    drops, findings = read(tmp_path, svg("1,1 4,2 6,7", "6,7 9,3", "9,3 13,8 17,5"), "p.svg")
    assert len(drops) == 6
    assert place_of(findings, "pattern-in-doubt") == Place(("pattern", "double_stitches"), steps=(3, 4))


def test_findings_on_a_whole_drawing_are_at_its_file(tmp_path):
    _, findings = read(tmp_path, svg("1,1 4,2 6,7", "11,3 13,8"), "p.svg")
    assert place_of(findings, "svg-read") == place_of(findings, "pattern-order") == Place(FILE)


def test_a_workbooks_note_is_at_its_file(tmp_path):
    _, findings = read(tmp_path, workbook(Drops=[["x", "y"], [0, 1], [3, 5]]), "p.xlsx")
    assert place_of(findings, "sheet-read") == Place(FILE)


def test_a_repeated_last_stitch(tmp_path):
    _, findings = read(tmp_path, "x,y\n1,2\n3,5\n7,4\n1,2")
    assert place_of(findings, "last-repeats-first") == Place(("pattern", "drop_repeated_last"), steps=(4,))


def test_the_timing_names_every_stitch_over_the_limit(tmp_path):
    model = check(tmp_path, reference({"ratio": 2.7}, limits={"cloth_movement": 0.2}))
    stitches = model.data()["needle_timing"]["stitches"]
    over = tuple(stitch["stitch"] for stitch in stitches if stitch["movement"] > 0.2)
    assert 12 < len(over) < len(stitches)
    assert place_of(model.findings, "needle-timing") == Place(("needle",), steps=over)


def test_a_track_out_of_phase(tmp_path):
    model = check(tmp_path, bartack(tmp_path, y={"phase": 20}))
    assert place_of(model.findings, "steps-differ") == Place(("track", 1, "phase"), "y")


def test_a_missing_track(tmp_path):
    design = bartack(tmp_path)
    model = check(tmp_path, design | {"track": design["track"][:1]})
    assert place_of(model.findings, "axis-not-driven") == Place(("track",))


def test_the_sew_out_names_every_stitch_that_it_misses(tmp_path):
    solution = solved(tmp_path, bartack(tmp_path))
    disk, sewn = solution.cam, solution.sewing.sew_out
    wanted = list(sewn.wanted)
    wanted[4] += 0.3
    wanted[16] -= 0.1j
    walls = {track.name: track.walls for track in disk.tracks}
    findings = sew_out(sewn.levers, wanted, walls, disk.design.drawing).findings()
    assert place_of(findings, "sew-out-mismatch") == Place(("pattern",), steps=(5, 17))
