"""Only the stitches of a drawing are sewn without a word, and a pattern file is known by its content."""

import gzip

import pytest

from cadgen import InputError
from tests.measuring.test_file_types import picture
from tests.sewing.test_pattern_files import read
from tests.sewing.test_svg_files import svg

POINTS = [(3, 2), (7, 2.5), (9, 6.5), (4, 8), (5, 4)]
DROPS = [complex(x, -y) for x, y in POINTS]
PEN = 'fill="none" stroke="red"'


def line(points, style=PEN):
    return f'<polyline {style} points="{" ".join(f"{x},{y}" for x, y in points)}"/>'


def drawn(tmp_path, body):
    drops, findings = read(tmp_path, svg(body), "p.svg", double_stitches="drop")
    return drops, {each.code: each.message for each in findings if each.severity == "warning"}


@pytest.mark.parametrize(
    "style",
    [
        f'{PEN} stroke-opacity="0"',
        f'{PEN} style="stroke-opacity:0%"',
        'fill="none" stroke="rgba(9,9,9,0)"',
        'fill="blue" fill-opacity="0"',
        'stroke="red" stroke-opacity="0"',
    ],
)
def test_an_invisible_line_is_left_out(tmp_path, style):
    assert drawn(tmp_path, line(POINTS) + line([(1, 1), (2, 9)], style)) == (pytest.approx(DROPS), {})


DECORATION = {
    "1 background": '<path fill="#fff" d="M0,0H20V10H0z"/>',
    "1 dash-dot line": line([(1, 5), (12, 5)], f'{PEN} stroke-dasharray="2 .3 .1 .3"'),
    "5 dots": "".join(f'<path d="M{x + 0.2},{y}a.2,.2 0 1 0 -.4,0a.2,.2 0 1 0 .4,0z"/>' for x, y in POINTS),
}


@pytest.mark.parametrize("words", DECORATION)
def test_decoration_is_left_out_with_a_warning(tmp_path, words):
    drops, warnings = drawn(tmp_path, DECORATION[words] + line(POINTS))
    assert drops == pytest.approx(DROPS) and list(warnings) == ["pattern-left-out"]
    assert words in warnings["pattern-left-out"]


STITCHES = [POINTS[k : k + 2] for k in range(4)]
UNCLEAR = {
    "frame": (f'<path {PEN} d="M1,1H11V9H1z"/>' + line(POINTS), 9, "Line 1 may be a frame"),
    "apart": (
        line(POINTS[:2]) + line(POINTS[2:]),
        5,
        "2 nodes from (0, 6) to (4, 5.5), then 3 nodes from (6, 1.5) to (2, 4)",
    ),
    "lone node": (f'<path {PEN} d="M1,1"/>' + line(POINTS), 6, "a lone node at (0, 7)"),
    "reversed": ("".join(map(line, STITCHES[::-1])), 8, "form one chain"),
    "shuffled": ("".join(line(STITCHES[k]) for k in (2, 0, 3, 1)), 8, "form one chain"),
    "twice": (line(POINTS) * 2, 10, "Line 2 lies exactly on line 1"),
    "loop twice": (line([*POINTS, POINTS[0]]) * 2, 11, "Line 2 lies exactly on line 1"),
    "styles": (line(POINTS[:3]) + line(POINTS[2:], 'fill="none" stroke="blue"'), 5, "differ in colour"),
}


@pytest.mark.parametrize("kind", UNCLEAR)
def test_separate_lines_are_sewn_in_the_files_order_with_a_warning(tmp_path, kind):
    body, count, words = UNCLEAR[kind]
    drops, warnings = drawn(tmp_path, body)
    assert len(drops) == count and words in warnings["pattern-order"]


@pytest.mark.parametrize(
    "body", ["".join(map(line, STITCHES)), line(POINTS, f'{PEN} stroke-dasharray="3 1 1 1"')]
)
def test_one_run_of_lines_gets_no_warning(tmp_path, body):
    assert drawn(tmp_path, body) == (pytest.approx(DROPS), {})


@pytest.mark.parametrize("name", ["p", "p.xml", "p.txt", "p.dst", "p.svgz"])
def test_an_svg_is_read_whatever_its_name(tmp_path, name):
    assert read(tmp_path, svg(line(POINTS)), name)[0] == pytest.approx(DROPS)


FOREIGN = {
    "DXF": "  0\r\nSECTION\r\n  2\r\nENTITIES\r\n",
    "a DXF": b"AutoCAD Binary DXF\r\n\x1a\0",
    "DWG": b"AC1027\0\0\0\0\0",
    "PDF": "%PDF-1.4\n",
    "PNG": picture("PNG"),
    "JPEG": picture("JPEG"),
}


@pytest.mark.parametrize("name", ["p.dxf", "p.csv", "p.svg", "p.exp"])
@pytest.mark.parametrize("words", FOREIGN)
def test_other_formats_are_refused_by_name(tmp_path, words, name):
    with pytest.raises(InputError, match=f"this is .*{words}.* as SVG.* CSV"):
        read(tmp_path, FOREIGN[words], name)


def test_an_archive_and_a_program_are_refused_by_name(tmp_path):
    for content, words in ((gzip.compress(b"1,2\n"), "gzip archive"), ("G0 X1 Y2\nG1 X3 Y5\n", "G-code")):
        with pytest.raises(InputError, match=words):
            read(tmp_path, content, "p.txt")


def test_stitches_that_spell_a_signature_are_still_stitches(tmp_path):
    drops, _ = read(tmp_path, b"\xff\xd8\xff\x07\x0b\x11", "p.exp")
    assert drops == pytest.approx([-0.1 - 4j, -0.2 - 3.3j, 0.9 - 1.6j])
