"""An SVG gives the cam's wall as it is seen on the page, where Y runs downwards."""

import gzip
import math

import numpy as np
import pytest

from cadgen import InputError
from tests.measuring.outlines import BORE, cam, error, keyed_bore, offset, read, warnings

PAGE = 'width="210mm" height="297mm" viewBox="0 0 210 297"'
PLAIN = {"keyed": False}


def path(points, more="", places=4, scale=1):
    nodes = (np.conj(points) + 83 + 61j) * scale
    return f'<path {more} d="M{" L".join(f"{p.real:.{places}f},{p.imag:.{places}f}" for p in nodes)}z"/>'


def svg(body, page=PAGE):
    names = 'xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    return f"<svg {names} {page}>{body}</svg>"


def saved(folder, data, name="m.svg"):
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder / name


def layer(name, body):
    return f'<g inkscape:groupmode="layer" inkscape:label="{name}">{body}</g>'


def beziers():
    """Hermite cubics, through the cam's points and along its tangents."""
    nodes, step = cam(72), (cam(72, 0.001, 360.001) - cam(72, -0.001, 359.999)) / 0.002 * 5 / 3
    rows = np.column_stack([nodes + step, np.roll(nodes - step, -1), np.roll(nodes, -1)]).conj() + 83 + 61j
    text = " ".join(f"{p.real:.5f},{p.imag:.5f}" for p in rows.ravel())
    return f'<path d="M{rows[-1, 2].real},{rows[-1, 2].imag} C{text}"/>'


PART = path(cam()) + path(keyed_bore())
WHOLE = svg(PART)
SAME = {
    "plain": WHOLE,
    "one path": svg(PART.replace('"/><path  d="', " ")),
    "curves": svg(beziers() + path(keyed_bore())),
    "turned": svg(f'<g transform="translate(9,200) rotate(-73)">{PART}</g>'),
    "inches": svg(
        path(cam(), scale=1 / 2.54) + path(keyed_bore(), scale=1 / 2.54), 'width="8in" viewBox="-3 5 80 90"'
    ),
    "pixels": svg(path(cam(), scale=96 / 25.4) + path(keyed_bore(), scale=96 / 25.4), 'width="800"'),
    "no unit": svg(PART, 'viewBox="0 0 210 297"'),
    "cluttered": svg(
        f'<rect width="210" height="297" fill="white"/><circle cx="83" cy="61" r="49"/><text>Cam</text>{PART}'
        + path(offset(2), 'style="display:none"')
        + path(offset(3), 'stroke="red" stroke-dasharray="2 1"')
        + layer("Guides", path(offset(1)))
    ),
    "marked": WHOLE.encode("utf-8-sig"),
    "utf-16": f'<?xml version="1.0" encoding="UTF-16"?>{WHOLE}'.encode("utf-16"),
    "prolog": f'\n<?xml version="1.0"?>\n<!-- <a> -->\n<!DOCTYPE svg [ <!ENTITY a "b"> ]>\n{WHOLE}',
    "gzip": gzip.compress(WHOLE.encode()),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_wall(tmp_path, form):
    measured = read(saved(tmp_path, SAME[form], "m.txt"))
    assert error(measured.values) < 0.002 and not warnings(measured) and measured.centre_uncertainty < 0.002


def test_a_bare_outline_is_read_with_questions_whose_answers_work(tmp_path):
    file = saved(tmp_path, svg(path(cam(360), places=3), 'viewBox="10 5 140 120"'))
    measured = read(file, like=PLAIN)
    assert error(measured.values) < 0.003 and measured.centre_uncertainty is None
    said = " ".join(each.message for each in measured.findings if each.severity == "warning")
    assert "Use --units mm" in said and "Use --centre 83,61 " in said
    measured = read(file, like=PLAIN, units="mm", centre=(83, 61))
    assert error(measured.values) < 0.002 and not warnings(measured)


def test_a_page_corner_is_no_axis(tmp_path):
    with pytest.raises(InputError, match=r"no bore.*--centre X,Y"):
        read(saved(tmp_path, svg('<ellipse cx="3" cy="2" rx="37" ry="29"/>')), like=PLAIN)


def test_arcs_under_a_skew_are_exact(tmp_path):
    body = f'<circle cx="4" r="30" transform="skewX(20)"/><circle r="{BORE / 2}"/>'
    points = read(saved(tmp_path, svg(body)), like=PLAIN).values.conj()
    assert np.abs(points - points.imag * math.tan(math.radians(20)) - 4) == pytest.approx(30, abs=0.001)


def test_layers_are_asked_about(tmp_path):
    file = saved(tmp_path, svg(layer("New", PART) + layer("Old", path(offset(-1.2)))))
    with pytest.raises(InputError, match=r"--layer Old .* --layer New"):
        read(file)
    assert error(read(file, layer="New").values) < 0.002


def test_few_decimals_are_not_exact(tmp_path):
    measured = read(saved(tmp_path, svg(path(cam(240), places=1) + path(keyed_bore()[::-1], places=1))))
    assert measured.resolution == pytest.approx(0.1 / math.sqrt(12))
    assert 0 < measured.centre_uncertainty < 0.05 and 0 < measured.angle_uncertainty < 1
    assert error(measured.values) < 0.1
