"""No curve that may be a part of the wall is dropped without a word, and construction raises no alarm."""

import math
import re

import numpy as np
import pytest
from ezdxf.math import Matrix44

from cadgen import InputError
from tests.measuring.outlines import BASE, ROLLER, Dxf, cam, error, keyed_bore, offset, radius, read, warnings


def at(degrees, height=0.0):
    return (radius(degrees) + height) * np.exp(1j * np.radians(degrees))


def lobe(start=262, end=331, height=1.7):
    return at(np.linspace(start, end, 139), height * np.sin(np.linspace(0, math.pi, 139)) ** 2)


def arc(centre, size, start, end):
    return centre + size * np.exp(1j * np.radians(np.linspace(start, end, 90)))


def places(message):
    return [complex(float(x), float(y)) for x, y in re.findall(r"\((-?[\d.]+), (-?[\d.]+)\)", message)]


@pytest.mark.parametrize("seed", range(6))
def test_a_branch_on_another_layer_is_asked_about_and_both_answers_work(tmp_path, seed):
    rng = np.random.default_rng(seed)
    start, span, height = rng.uniform(0, 360), rng.uniform(40, 140), rng.choice([-1.3, 1.7])
    branch = lobe(start, start + span, height)[:: rng.choice([1, -1])]
    drawing = Dxf().loop(keyed_bore()).loop(cam()[:: rng.choice([1, -1])], layer="A")
    file = drawing.loop(branch, close=False, layer="B").save(tmp_path)
    message = warnings(read(file))["measurements-in-doubt"]
    assert "--layer A for the wall without" in message and "--layer B for the wall with" in message
    assert places(message) == pytest.approx(branch[[0, -1]] + 57 - 23j, abs=0.002)
    old, new = read(file, layer="A"), read(file, layer="B")
    assert error(old.values) < 0.002 and not warnings(old) and not warnings(new)
    part = ((np.angle(new.values, deg=True) - start) % 360 / span).clip(0, 1)
    wanted = radius(np.angle(new.values, deg=True)) + height * np.sin(math.pi * part) ** 2
    assert np.abs(new.values) == pytest.approx(wanted, abs=0.005)


def test_a_branch_that_goes_most_of_the_way_round_is_no_gap(tmp_path):
    drawing = Dxf().loop(keyed_bore()).loop(cam(), layer="A").loop(lobe(20, 290), close=False, layer="B")
    with pytest.raises(InputError, match=r"Use --layer B for .* --layer A for"):
        read(file := drawing.save(tmp_path))
    assert error(read(file, layer="A").values) < 0.002
    assert error(read(file, layer="B").values) == pytest.approx(1.7, abs=0.002)


STRAYS = {
    "is up to 1.7 mm from it": lambda d: d.loop(lobe(), close=False, layer="B"),
    "an open curve meets": lambda d: d.loop(lobe() * 1.01, close=False),
    "is up to 2.6 mm": lambda d: d.loop(arc(-1j * BASE, 2.6, -30, 210), close=False),
    "a line meets": lambda d: d.lines(at(np.array([270, 310]))),
    "a circle 6.4 mm across crosses": lambda d: d.circle(6.4, at(290, -1)),
    "a circle 9 mm across crosses": lambda d: d.circle(ROLLER, at(290)),
    "a closed shape 5 mm across crosses": lambda d: d.loop(at(270) + np.array([-2j, 3 - 2j, 3 + 3j, 3j])),
    "shares an edge": lambda d: d.loop(np.append(lobe(), cam(99, 262, 331)[-2:0:-1]), layer="B"),
}


@pytest.mark.parametrize("words", STRAYS)
@pytest.mark.parametrize(("units", "scale"), [(4, 1), (1, 1 / 25.4)])
def test_what_may_be_wall_gets_a_warning_with_its_place(tmp_path, words, units, scale):
    measured = read(STRAYS[words](Dxf(units, scale, shift=0).part()).save(tmp_path))
    message = warnings(measured)["measurements-in-doubt"]
    assert words in message and error(measured.values) < 0.002
    assert error(np.array(places(message)) / scale) < 0.4


def hatch(drawing):
    for degrees in (12, 17, 22, 27, 32):
        drawing.lines(at(np.array([300 - degrees, 300 + degrees])))
    return drawing


CONSTRUCTION = {
    "centre lines": lambda d: d.lines(np.array([-50, 50])).lines(np.array([-50j, 50j])),
    "a hole's centre line": lambda d: d.circle(3, -22j).lines(np.array([-45 - 22j, 45 - 22j])),
    "rollers": lambda d: [d.circle(ROLLER, centre) for centre in offset(ROLLER / 2)[::40]],
    "a flat follower": lambda d: d.loop(-1j * BASE + np.array([-9, 9, 9 - 4j, -9 - 4j])),
    "base and prime circles": lambda d: d.circle(2 * BASE).circle(2 * BASE + ROLLER),
    "an angle's arc": lambda d: d.loop(arc(0, 36, 10, 250), close=False),
    "a leader": lambda d: d.lines(np.array([at(300), at(305, 9), at(305, 9) + 8])),
    "a dashed revision": lambda d: d.loop(lobe(), close=False, layer="B", linetype="DASHED"),
    "a flank drawn twice": lambda d: d.loop(cam(77, 20, 90), close=False, layer="B"),
    "hatching": hatch,
}


@pytest.mark.parametrize("kind", CONSTRUCTION)
def test_construction_gets_no_warning(tmp_path, kind):
    CONSTRUCTION[kind](drawing := Dxf().part())
    measured = read(drawing.save(tmp_path))
    assert not warnings(measured) and error(measured.values) < 0.002


@pytest.mark.parametrize("curve", [cam(480, 0, 240), lobe()], ids=["long", "short"])
def test_a_lobe_on_a_whole_circle_is_to_be_trimmed(tmp_path, curve):
    file = Dxf().loop(keyed_bore()).circle(2 * BASE).loop(curve, close=False).save(tmp_path)
    with pytest.raises(InputError, match=r"a whole circle 63 mm across\. Trim the circle"):
        read(file)


@pytest.mark.parametrize("in_block", [False, True])
@pytest.mark.parametrize(
    ("turn", "words"),
    [
        (Matrix44.x_rotate(math.pi / 2), "the XZ plane"),
        (Matrix44.y_rotate(math.pi / 2), "the YZ plane"),
        (Matrix44.axis_rotate((1, 2, 0), math.radians(7)), "tilted by 7°"),
    ],
)
def test_another_plane_is_named(tmp_path, turn, words, in_block):
    drawing = Dxf()
    if in_block:
        drawing.space.add_blockref("CAM", (0, 0))
        drawing.space = drawing.doc.blocks.new("CAM")
    drawing.loop(keyed_bore()).lines(np.append(cam(), cam()[0]))
    for entity in drawing.doc.modelspace():
        entity.transform(turn)
    with pytest.raises(InputError, match=words):
        read(drawing.save(tmp_path))


def test_the_edges_of_a_solid_do_not_tilt_its_face(tmp_path):
    drawing = Dxf().part()
    for x, y in drawing.at(cam()):
        drawing.space.add_line((x, y, 0), (x, y, 11))
    assert error(read(drawing.save(tmp_path)).values) < 0.002
