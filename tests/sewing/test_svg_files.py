"""A drawing's nodes are the drops. SVG counts Y downwards."""

import pytest

from cadgen import InputError
from tests.sewing.test_pattern_files import read

NODES = [1 - 2j, 5 - 2j, 8 - 6.5j]
PATH = '<path d="M1,2 L5,2 8,6.5"/>'
PAGE = 'width="20mm" height="10mm" viewBox="0 0 20 10"'


def svg(body, page=PAGE):
    names = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {names} {page}>{body}</svg>"


SAME = {
    "path": svg(PATH),
    "relative": svg('<path d="m1 2h4l3 4.5z"/>'),
    "curves": svg('<path d="M1,2 C0,0 9,9 5,2 A9,9 0 0 1 8,6.5"/>'),
    "polyline": svg('<polyline points="1,2 5,2 8,6.5"/>'),
    "polygon": svg('<polygon points="1,2 5,2 8,6.5"/>'),
    "cm": svg(PATH, 'width="2cm" height="1cm" viewBox="0 0 20 10"'),
    "inches": svg(PATH, 'width="1in" height="72pt" viewBox="0 0 25.4 25.4"'),
    "width alone": svg('<path d="M.5,1 2.5,1 4,3.25"/>', 'width="20mm" viewBox="0 0 10 5"'),
    "shifted box": svg('<path d="M11,-2 15,-2 18,2.5"/>', 'width="20mm" height="10mm" viewBox="10 -4 20 10"'),
    "transforms": svg(
        '<g transform="translate(1,2)"><path transform="rotate(90) scale(2)" d="M0,0 0,-2 2.25,-3.5"/></g>'
    ),
    "use": svg('<defs><path id="a" d="M0,0 4,0 7,4.5"/></defs><use xlink:href="#a" x="1" y="2"/>'),
    "unseen": svg(
        f'<marker><path d="M9,9 3,3"/></marker><g style="display:none"><path d="M0,0 1,1"/></g>{PATH}'
        '<path visibility="hidden" d="M4,4 5,5"/><symbol><path d="M7,7 2,2"/></symbol>'
    ),
    "shift-jis": ('<?xml version="1.0" encoding="Shift_JIS"?>' + svg(f"<title>閂止め</title>{PATH}")).encode(
        "sjis"
    ),
    "utf-16": ('<?xml version="1.0" encoding="UTF-16"?>' + svg(f"<title>Закріпка</title>{PATH}")).encode(
        "utf-16"
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_drops(tmp_path, form):
    drops, findings = read(tmp_path, SAME[form], "p.svg")
    assert drops == pytest.approx(NODES, abs=1e-6) and [finding.code for finding in findings] == ["svg-read"]


@pytest.mark.parametrize(
    "page", ["", 'viewBox="0 0 20 10"', 'width="20" height="10px"', 'width="9mm" height="9mm"']
)
def test_a_size_in_pixels_is_in_doubt(tmp_path, page):
    drops, (_, question) = read(tmp_path, svg(PATH, page), "p.svg")
    assert drops == pytest.approx([node * 25.4 / 96 for node in NODES], abs=1e-6)
    assert question.code == "pattern-in-doubt" and "1.852 x 1.191 mm" in question.message
    for units, wanted in (("px", drops), ("mm", NODES), ("pt", [node * 25.4 / 72 for node in NODES])):
        settled, (_,) = read(tmp_path, svg(PATH, page), "p.svg", units=units)
        assert settled == pytest.approx(wanted, abs=1e-6)


def test_lines_that_join_are_in_doubt(tmp_path):
    drops, (_, question) = read(tmp_path, svg('<path d="M1,2 5,2"/><path d="M5,2 8,6.5"/>'), "p.svg")
    assert drops == pytest.approx(NODES) and "at stitch 2" in question.message


def test_shapes_with_no_nodes_get_a_warning(tmp_path):
    _, (_, finding) = read(tmp_path, svg(f'<rect width="4" height="3"/>{PATH}<circle r="2"/>'), "p.svg")
    assert finding.code == "pattern-left-out" and "1 rect, 1 circle" in finding.message


BOMB = "".join(f'<g id="g{k}">' + f'<use href="#g{k - 1}"/>' * 9 + "</g>" for k in range(1, 12))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (svg(PATH)[:-9], r"not a complete SVG file.*line 1"),
        (svg('<circle r="2"/>'), "no path or polyline"),
        (svg('<path d="M1,2 L5"/>'), "cannot be read"),
        (svg('<path d="M1,2 5,2 x 8,6"/>'), "cannot be read"),
        (svg('<polyline points="1,2 5,2 8"/>'), "cannot be read"),
        (svg('<path d="M1,2 1e9,2"/>'), "over 10000 mm"),
        (svg('<path style="transform-origin: center" d="M1,2 5,2"/>'), "transform-origin"),
        (svg(f'<polyline points="{"1,2 3,4 " * 1001}"/>'), "more than 2,000"),
        (svg(f'<g id="g0">{PATH}</g>{BOMB}'), "more than 2,000"),
        (svg('<g id="a"><use href="#a"/></g>'), "more than 2,000"),
    ],
    ids=range(10),
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(InputError, match=rf"p\.svg.*{words}"):
        read(tmp_path, text, "p.svg")


INKSCAPE = (
    f'{PAGE} xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
    'xmlns:inkstitch="http://inkstitch.org/namespace"'
)
OTHER = '<path id="other" d="M3,3 9,4 7,7"/>'


def command(name, target=None):
    """An Ink/Stitch command: its symbol, a use of that, and a connector to the object that it is for."""
    symbol = f'<defs><symbol id="inkstitch_{name}"><circle r="1"/><path d="M0,1 1,0"/></symbol></defs>'
    connector = f'<path inkscape:connection-start="#u" inkscape:connection-end="#{target}" d="M9,9 5,2"/>'
    return f'{symbol}<g>{connector if target else ""}<use id="u" xlink:href="#inkstitch_{name}" x="9"/></g>'


def layer(name, body):
    return f'<g inkscape:groupmode="layer" inkscape:label="{name}">{body}</g>'


NOT_STITCHES = {
    "trim": command("trim", "sewn"),
    "origin": command("origin"),
    "ignored object": OTHER + command("ignore_object", "other"),
    "ignored layer": layer("Sketch", f"<g>{OTHER}</g>{command('ignore_layer')}"),
    "guide line": '<path style="marker-start:url(#inkstitch-guide-line-marker)" d="M3,3 9,4"/>',
    "transparent": f'<g style="opacity:0"><g opacity="1">{OTHER}</g></g>',
    "unpainted": '<path fill="none" d="M0,0 H20 V10 H0 z"/>',
    "hidden by a class": '<style>.off{display:none}</style><path class="off" d="M3,3 9,4"/>',
}


@pytest.mark.parametrize("kind", NOT_STITCHES)
def test_annotations_are_not_stitches(tmp_path, kind):
    body = '<path id="sewn" style="fill-opacity:0;opacity:0.5" d="M1,2 L5,2 8,6.5"/>' + NOT_STITCHES[kind]
    drops, findings = read(tmp_path, svg(body, INKSCAPE), "p.svg")
    assert drops == pytest.approx(NODES) and [finding.code for finding in findings] == ["svg-read"]


@pytest.mark.parametrize("name", ["Guides", "Stitch Plan"])
def test_a_helper_layer_is_left_out_unless_it_is_the_only_one(tmp_path, name):
    drops, (_, finding) = read(tmp_path, svg(layer(name, OTHER) + PATH, INKSCAPE), "p.svg")
    assert drops == pytest.approx(NODES) and finding.code == "pattern-left-out" and name in finding.message
    drops, (_,) = read(tmp_path, svg(layer(name, PATH), INKSCAPE), "p.svg")
    assert drops == pytest.approx(NODES)


@pytest.mark.parametrize(
    ("setting", "warned"),
    [
        ('satin_column="True"', True),
        ('running_stitch_length_mm="2"', True),
        ('stroke_method="manual_stitch"', False),
    ],
)
def test_stitches_that_inkstitch_would_compute_get_a_warning(tmp_path, setting, warned):
    _, findings = read(tmp_path, svg(f'<path inkstitch:{setting} d="M1,2 5,2"/>', INKSCAPE), "p.svg")
    assert any("Export it as DST" in finding.message for finding in findings) == warned
