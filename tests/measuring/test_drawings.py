"""A DXF gives the cam's wall about its bore, whatever else is drawn; or else a question."""

import math
import re
import tomllib
from itertools import pairwise

import numpy as np
import pytest
import shapely

import cadgen
from cadgen import InputError
from tests.measuring import outlines
from tests.measuring.outlines import (
    BASE,
    BORE,
    ROLLER,
    Dxf,
    cam,
    design,
    error,
    keyed_bore,
    offset,
    read,
    warnings,
)
from tests.oracle import xy
from tests.support import write

PLAIN, GROOVE = {"keyed": False}, {"kind": "groove"}
FRAME = np.array([-140 - 95j, 160 - 95j, 160 + 110j, -140 + 110j])
SQUARE = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


def assert_right(measured, within=0.002, codes=()):
    assert error(measured.values) < within and set(warnings(measured)) == set(codes)


def on_layer(drawing, name, change):
    change(drawing.doc.layers.add(name))
    drawing.loop(offset(2.7), layer=name)


def dimensioned(drawing):
    drawing.space.add_linear_dim((0, 70), *drawing.at(cam()[[0, 360]])).render()
    drawing.space.add_hatch().paths.add_polyline_path(drawing.at(offset(6)))


def frozen_block(drawing):
    drawing.doc.layers.add("OLD").freeze()
    drawing.doc.blocks.new("B").add_lwpolyline(drawing.at(offset(2)), close=True, dxfattribs={"layer": "X"})
    drawing.space.add_blockref("B", (0, 0), dxfattribs={"layer": "OLD"})


CLUTTER = {
    "frame": lambda d: d.loop(FRAME).loop(FRAME / 5 + 120 - 70j),
    "frame of lines": lambda d: d.lines(FRAME[[0, 1, 2, 3, 0]]).lines(FRAME[[1, 2]] - 45),
    "sheet with round corners": lambda d: d.loop(
        np.array(shapely.box(-60, -55, 65, 58).buffer(6).exterior.coords) @ [1, 1j]
    ),
    "stock circle": lambda d: d.circle(97),
    "base circle and hub": lambda d: d.circle(2 * BASE).circle(25),
    "pitch curve": lambda d: d.loop(offset(ROLLER / 2)),
    "layer off": lambda d: on_layer(d, "A", lambda layer: layer.off()),
    "layer frozen": lambda d: on_layer(d, "A", lambda layer: layer.freeze()),
    "layer not plotted": lambda d: on_layer(d, "A", lambda layer: layer.dxf.set("plot", 0)),
    "layer dashed": lambda d: on_layer(d, "A", lambda layer: layer.dxf.set("linetype", "DIVIDE")),
    "layer named": lambda d: d.loop(offset(2.7), layer="Construction 2"),
    "centre linetype": lambda d: d.loop(offset(-2.7), linetype="CENTER"),
    "invisible": lambda d: d.loop(offset(2.7), invisible=1),
    "frozen block": frozen_block,
    "dimension and hatch": dimensioned,
    "drawn twice": lambda d: d.loop(cam()[::-1]).loop(cam(500), layer="COPY").loop(keyed_bore()),
    "pin of the bore's size": lambda d: d.circle(BORE, 22j),
    "slot and holes": lambda d: d.loop(SQUARE * 3 - 20).circle(5, -19j).circle(8, -19j),
    "a letter": lambda d: d.loop(cam() / 20 + 90).circle(1.1, 90),
    "rollers": lambda d: d.circle(ROLLER, BASE + ROLLER / 2).circle(ROLLER, -1j * (BASE + ROLLER / 2)),
}


@pytest.mark.parametrize("kind", CLUTTER)
def test_what_is_not_the_cam(tmp_path, kind):
    drawing = Dxf(turn=2.2).part()
    CLUTTER[kind](drawing)
    measured = read(drawing.save(tmp_path))
    assert_right(measured)
    assert (
        measured.centre_uncertainty == measured.scale_uncertainty == 0 and measured.angle_uncertainty < 1e-3
    )
    assert error(measured.outlines.walls[0]) < 0.005
    assert np.abs(measured.outlines.bore).min() == pytest.approx(BORE / 2, abs=0.002)


def spline_fit(drawing):
    line = drawing.space.add_polyline2d([], close=True)
    line.dxf.flags |= 4
    line.append_vertices(drawing.at(1.2 * cam(12)), dxfattribs={"flags": 16})
    line.append_vertices(drawing.at(cam()), dxfattribs={"flags": 8})


def flanks_and_arcs(drawing, normal=1):
    drawing.loop(cam(300, 0, 110), close=False).loop(cam(300, 145, 240), close=False, layer="FALL")
    x, y = drawing.at(0j)[0]
    for size, start, end in ((outlines.radius(120), 110, 145), (BASE, 240, 360)):
        angles = (start, end) if normal > 0 else (180 - end, 180 - start)
        drawing.space.add_arc((normal * x, y), size, *angles, dxfattribs={"extrusion": (0, 0, normal)})


def with_spokes(drawing):
    drawing.lines(cam()[[*range(720), 0]])
    for point in cam()[[0, 220, 290, 480]]:
        drawing.lines(np.array([0, point, 1.4 * point]))


def with_the_rest_of_the_base_circle(drawing):
    drawing.loop(cam(500, 0, 240), close=False)
    for angles in ((0, 240), (240, 360)):
        drawing.space.add_arc(drawing.at(0j)[0], BASE, *angles)


def mirrored_block(drawing):
    inner, outer = drawing.doc.blocks.new("INNER", base_point=(3, 4)), drawing.doc.blocks.new("OUTER")
    inner.add_lwpolyline(xy(-cam().conj() / 2.5 / 1j + 3 + 4j), close=True)
    outer.add_blockref("INNER", (0, 0), dxfattribs={"rotation": 90})
    drawing.space.add_blockref("OUTER", drawing.at(0j)[0], dxfattribs={"xscale": -2.5, "yscale": 2.5})


FORMS = {
    "spline-fit polyline": spline_fit,
    "closed spline": lambda d: setattr(d.space.add_spline(d.at(cam(120))), "closed", True),
    "arcs": flanks_and_arcs,
    "arcs with a -Z normal": lambda d: flanks_and_arcs(d, -1),
    "lines twice": lambda d: d.lines(cam()[[*range(720), 0]]).lines(cam()[[0, *range(719, -1, -1)]]),
    "very short lines": lambda d: d.lines(cam(400, 0, 10)).loop(cam(700, 10, 360), close=False),
    "ends that nearly meet": lambda d: d.loop(cam(400, 0, 250), close=False).loop(
        cam(200, 250.05, 360), False
    ),
    "twice round": lambda d: d.loop(np.tile(cam(), 2)),
    "spokes": with_spokes,
    "a tangent branch": with_the_rest_of_the_base_circle,
    "mirrored blocks": mirrored_block,
    "3D polyline": lambda d: d.space.add_polyline3d([(x, y, 5) for x, y in d.at(cam())], close=True),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_an_outline(tmp_path, form):
    drawing = Dxf().loop(keyed_bore())
    FORMS[form](drawing)
    measured = read(drawing.save(tmp_path))
    assert_right(measured)
    assert np.diff(np.sort(np.angle(measured.values, deg=True))).max() < 1


@pytest.mark.parametrize("form", ["rectangle", "lines", "branch"])
def test_a_keyway_that_is_drawn_apart(tmp_path, form):
    drawing, corners = Dxf(turn=-1.1).loop(cam()), outlines.keyway()
    if form == "branch":
        drawing.loop(keyed_bore()[:300], close=False).lines(corners[[0, 1, 2, 3, 0]])
    elif form == "lines":
        drawing.circle(BORE).lines(corners)
    else:
        drawing.circle(BORE).loop(np.array([*corners[1:3], *(2 * corners[[3, 0]] - corners[[2, 1]])]))
    assert_right(read(drawing.save(tmp_path)))


@pytest.mark.parametrize("face", ["front", "back"])
@pytest.mark.parametrize("clockwise", [False, True])
def test_the_keyway_is_in_time_after_the_mirrorings(tmp_path, face, clockwise):
    seen = np.conj if (face == "back") != clockwise else np.asarray
    path = Dxf(turn=0.9).loop(seen(cam())).loop(seen(keyed_bore())).save(tmp_path)
    assert error(seen(read(path, like={"face": face}, clockwise=clockwise).values)) < 0.002


def test_a_bore_that_is_not_the_designs(tmp_path):
    assert_right(read(Dxf().loop(cam()).circle(BORE).save(tmp_path)), codes=["keyway-not-found"])
    measured = read(Dxf().loop(cam()).circle(14.2).circle(BORE, 21j).save(tmp_path), like=PLAIN)
    assert error(measured.values) < 0.002 and "is 14.2 mm" in warnings(measured)["bore-differs"]
    measured = read(Dxf().loop(cam()).loop(keyed_bore(17)).save(tmp_path))
    assert error(measured.values) < 0.002 and "drawn 17 mm" in warnings(measured)["scale-in-doubt"]


@pytest.mark.parametrize("sides", [3, 4, 6, 8])
def test_the_centre_of_a_polygon_is_the_axis(tmp_path, sides):
    corners = 6.5 / math.cos(math.pi / sides) * np.exp(1j * (0.3 + np.arange(sides) * math.tau / sides))
    measured = read(Dxf().loop(cam()).loop(corners).save(tmp_path), like=PLAIN)
    assert error(measured.values) < 0.002 and "not round (13 mm across)" in warnings(measured)["bore-differs"]


def test_an_eccentric_circle_is_a_cam(tmp_path):
    measured = read(Dxf().circle(58, 4.3j).circle(BORE).circle(81).save(tmp_path), like=PLAIN)
    assert np.abs(measured.values - 4.3j) == pytest.approx(29, abs=0.001) and not warnings(measured)
    assert_right(read(Dxf().part().circle(90, 4j).save(tmp_path)), codes=["measurements-in-doubt"])
    with pytest.raises(InputError, match="2 holes could be the bore"):
        read(Dxf().circle(70, 9).circle(BORE).circle(13, 20).save(tmp_path), like=PLAIN)


def test_two_outlines_are_asked_about(tmp_path):
    path = Dxf().part().loop(offset(1.5), layer="Rough cut").save(tmp_path)
    with pytest.raises(
        InputError, match=r"--layer 0 for the one 71\.2 mm.*--layer 'Rough cut' for the one 74"
    ):
        read(path)
    assert_right(read(path, layer="0"))
    assert np.abs(read(path, layer="rough CUT").values).min() == pytest.approx(BASE + 1.5, abs=0.002)
    with pytest.raises(InputError, match=r'no.*layer "Ruff cut".*Rough cut'):
        read(path, layer="Ruff cut")
    with pytest.raises(InputError, match="Delete all but the cam's"):
        read(Dxf().part().loop(offset(1.5)).save(tmp_path))


def test_a_layer_that_is_off_is_read_only_by_name(tmp_path):
    drawing = Dxf().loop(keyed_bore()).loop(FRAME).loop(cam(), layer="V2")
    drawing.doc.layers.add("V2").off()
    with pytest.raises(InputError, match=r"off or frozen. Use --layer V2"):
        read(drawing.save(tmp_path))
    assert_right(read(drawing.save(tmp_path), layer="V2"))


def test_two_cams_are_asked_about_and_each_answer_works(tmp_path):
    path = Dxf(1, 1 / 25.4).part().loop(offset(2) + 127).circle(BORE, 127).loop(FRAME + 20).save(tmp_path)
    with pytest.raises(InputError) as refusal:
        read(path)
    first, second = (
        tuple(map(float, each)) for each in re.findall(r"--centre (\S+),(\S+)", str(refusal.value))
    )
    assert first == pytest.approx((57 / 25.4, -23 / 25.4), abs=1e-5)
    assert_right(read(path, centre=first))
    assert np.abs(read(path, centre=second).values).min() == pytest.approx(BASE + 2, abs=0.002)
    with pytest.raises(InputError, match=r"goes round --centre \(57, -23\)"):
        read(path, centre=(57, -23))


def test_with_no_bore_the_axis_gets_a_question(tmp_path):
    for shift, words in ((0, "the origin is taken"), (6 + 2j, "--centre 6,2 for the centre of its base")):
        path = Dxf(shift=shift).loop(cam()).circle(2 * BASE).save(tmp_path)
        measured = read(path, like=PLAIN)
        assert error(measured.values) < 0.002 and measured.centre_uncertainty is None
        assert words in warnings(measured)["measurements-in-doubt"]
    measured = read(path, like=PLAIN, centre=(6, 2))
    assert_right(measured)
    assert measured.centre_uncertainty == 0
    with pytest.raises(InputError, match=r"may not be the bore.*--centre 57,-23 for the base circle"):
        read(Dxf().loop(cam()).circle(BORE, 19j).save(tmp_path), like=PLAIN)
    angles = np.radians(np.arange(720) / 2)
    with pytest.raises(InputError, match=r"no bore.*--centre X,Y"):
        read(Dxf().loop((33 + 4 * np.cos(angles)) * np.exp(1j * angles)).save(tmp_path), like=PLAIN)


@pytest.mark.parametrize("beside", ["nothing", "stock circle", "pitch curve"])
def test_a_gap_is_named(tmp_path, beside):
    drawing = Dxf(shift=0).loop(keyed_bore()).loop(cam(500, 0, 270), close=False)
    drawing.loop(cam(200, 271, 360), close=False)
    CLUTTER.get(beside, id)(drawing)
    with pytest.raises(InputError, match=r"gap of 0\.55 mm between .*\(0, -31\.5\)"):
        read(drawing.save(tmp_path))


def test_an_overlap_is_named(tmp_path):
    drawing = Dxf().loop(keyed_bore()).loop(cam(500, 0, 270), close=False)
    with pytest.raises(InputError, match=r"overlap of 1\.1 mm"):  # The chord of 2° on the base circle.
        read(drawing.loop(cam(200, 268, 360), close=False).save(tmp_path))


def test_a_pitch_curve_round_an_unfinished_outline_gets_a_warning(tmp_path):
    drawing = Dxf().loop(keyed_bore()).loop(offset(ROLLER / 2)).circle(2 * BASE)
    measured = read(drawing.loop(cam(200, 0, 110), close=False).save(tmp_path))
    assert "may be the pitch curve" in warnings(measured)["measurements-in-doubt"]


@pytest.mark.parametrize("seed", range(12))
def test_pieces_in_any_order_and_direction_among_any_clutter(tmp_path, seed):
    rng = np.random.default_rng(seed)
    code = int(rng.choice([1, 5, 6, 9]))
    drawing = Dxf(code, 1 / UNITS[code], complex(*rng.uniform(-900, 900, 2)), rng.uniform(0, math.tau))
    pieces = []
    for loop in (cam(), keyed_bore()):
        loop = np.roll(loop, rng.integers(300))
        cuts = [0, *np.sort(rng.choice(np.arange(1, 300), 9, replace=False)), len(loop)]
        pieces += [np.append(loop, loop[0])[start : end + 1] for start, end in pairwise(cuts)]
    for k in rng.permutation(len(pieces)):
        drawing.loop(pieces[k][:: rng.choice([1, -1])], close=False, layer=f"L{rng.integers(2)}")
    for kind in rng.choice(
        [kind for kind in CLUTTER if kind[:5] != "layer" and "twice" not in kind], 5, False
    ):
        CLUTTER[kind](drawing)
    assert_right(read(drawing.save(tmp_path)))


def test_a_flank_in_two_versions_is_refused(tmp_path):
    flank = cam(200, 0, 110)
    drawing = Dxf().loop(keyed_bore()).loop(cam(500, 110, 360), close=False).loop(flank, close=False)
    drawing.loop(flank + 0.7 * flank / np.abs(flank) * np.sin(np.linspace(0, math.pi, 200)), close=False)
    with pytest.raises(InputError, match=r"two curves run from .* up to 0\.6\d mm apart"):
        read(drawing.save(tmp_path))


def test_a_groove_is_told_by_its_width(tmp_path):
    drawing = Dxf(turn=0.4).part().loop(offset(ROLLER)).circle(120).circle(30).circle(BORE, 53)
    with pytest.raises(InputError, match="no pitch curve"):
        read(drawing.save(tmp_path), "centre", GROOVE)
    path = drawing.loop(offset(ROLLER / 2)).save(tmp_path)
    inner, centre, outer, both = (read(path, wall, GROOVE) for wall in ("inner", "centre", "outer", "both"))
    assert_right(inner)
    assert [np.abs(each.values).min() - BASE for each in (centre, outer)] == pytest.approx(
        [4.5, 9], abs=0.002
    )
    assert len(both.values) == len(inner.values) + len(outer.values) and len(both.outlines.walls) == 2
    assert sorted(round(np.abs(each).max()) for each in both.outlines.left_out) == [15, 44, 60, 60]
    with pytest.raises(InputError, match=r"must be 9 mm apart, but its outlines are 12.5 mm apart"):
        read(Dxf().part().loop(offset(12.5)).save(tmp_path), "both", GROOVE)


@pytest.mark.parametrize("lift", [0.8, 3])
def test_a_nearly_round_wall_is_no_bore(tmp_path, lift):
    angles = np.radians(np.arange(1440) / 4)
    inner = (36 + lift * np.clip(1.5 * np.cos(3 * angles) - 0.3, 0, 1)) * np.exp(1j * angles)
    outer = np.array(shapely.Polygon(xy(inner)).buffer(ROLLER, 64).exterior.coords) @ [1, 1j]
    measured = read(Dxf().loop(inner).loop(outer).save(tmp_path), like=GROOVE | PLAIN, centre=(57, -23))
    assert np.abs(measured.values).max() == pytest.approx(36 + lift, abs=0.002) and not warnings(measured)


UNITS = {1: 25.4, 2: 304.8, 3: 1609344, 5: 10, 6: 1e3, 7: 1e6, 8: 25.4e-6, 9: 0.0254, 10: 914.4, 11: 1e-7}
UNITS |= {12: 1e-6, 13: 1e-3, 14: 100, 15: 1e4, 16: 1e5, 21: 304.80061, 22: 25.40005}


@pytest.mark.parametrize("code", UNITS)
def test_a_declared_unit_is_obeyed(tmp_path, code):
    assert_right(read(Dxf(code, 1 / UNITS[code]).part().save(tmp_path)))


@pytest.mark.parametrize(
    ("code", "scale", "words"),
    [
        (6, 1, r"declares metres, so the cam would be 71 m across\. Use --units mm"),
        (1, 1, "declares inches.*--units mm"),
        (4, 1 / 25.4, "declares mm.*--units in"),
    ],
)
def test_a_declared_unit_that_cannot_be_is_asked_about(tmp_path, code, scale, words):
    path = Dxf(code, scale).part().loop(FRAME).save(tmp_path)
    with pytest.raises(InputError, match=words):
        read(path)
    assert_right(read(path, units=words[-2:]))


@pytest.mark.parametrize("scale", [1, 1 / 25.4])
def test_with_no_unit_the_bore_decides_or_the_user_is_asked(tmp_path, scale):
    assert_right(read(Dxf(0, scale).part().save(tmp_path)))
    measured = read(Dxf(0, scale, 0).loop(cam()).save(tmp_path), like=PLAIN, centre=(0, 0))
    assert error(measured.values) < 0.002 and "states no unit" in warnings(measured)["measurements-in-doubt"]


@pytest.mark.parametrize(("scale", "words"), [(2, "2:1"), (0.4, "1:2.5"), (10, "10:1")])
def test_a_view_that_is_not_at_full_size(tmp_path, scale, words):
    measured = read(Dxf(scale=scale).part().save(tmp_path))
    assert error(measured.values) < 0.002 and f"at {words}." in warnings(measured)["scale-in-doubt"]


def test_coarse_chords_and_rounding_are_accounted_for(tmp_path):
    assert_right(read(Dxf().loop(cam(72)).loop(keyed_bore()).save(tmp_path)), within=1e-4)
    measured = read(Dxf().loop(cam(30)).loop(keyed_bore()).save(tmp_path))
    assert 0.15 < error(measured.values) < 1.2 * measured.resolution < 0.5
    measured = read(Dxf().loop(cam(360).round(1)).loop(keyed_bore()).save(tmp_path))
    assert measured.resolution == pytest.approx(0.1 / math.sqrt(12)) and error(measured.values) < 0.08


def test_straight_flanks_are_exact(tmp_path):
    hull = shapely.union(
        shapely.Point(0, 0).buffer(28, 512), shapely.Point(25, 0).buffer(13, 512)
    ).convex_hull
    drawing, touch = Dxf().circle(BORE).circle(9, 25), np.exp(1j * math.acos(15 / 25))
    corners = drawing.at(np.array([25 + 13 / touch, 25 + 13 * touch, 28 * touch, 28 / touch]))
    bulges = [math.tan(np.angle(touch) / 2), 0, math.tan((math.pi - np.angle(touch)) / 2), 0]
    drawing.space.add_lwpolyline(np.column_stack([corners, bulges]), "xyb", close=True)
    measured = read(drawing.save(tmp_path), like=PLAIN)
    assert shapely.distance(shapely.points(xy(measured.values)), hull.exterior).max() < 0.001
    assert measured.resolution == 0.001 and not warnings(measured)


@pytest.mark.parametrize("face", ["front", "back"])
@pytest.mark.parametrize("kind", ["plate", "groove"])
def test_the_builds_own_drawings(tmp_path, kind, face):
    like = {"kind": kind, "face": face}
    files = cadgen.build(design(**like), tmp_path, only=["dxf", "profile", "outline"]).files
    wall = cadgen.check(design(**like))._solved.solution.cam.tracks[0].walls[0].sample(1e-4)
    ring = shapely.LinearRing(xy(wall.conj() if face == "back" else wall))
    for path in files:
        if kind == "groove" and "outline" in path.name:
            with pytest.raises(InputError, match=r"has no groove. Use the profile DXF"):
                read(path, like=like)
            continue
        measured = read(path, like=like)
        assert shapely.distance(shapely.points(xy(measured.values[::20])), ring).max() < 0.001, path.name
        assert not warnings(measured) and measured.centre_uncertainty == 0


def test_a_framed_drawing_is_copied_and_conforms(tmp_path):
    knife = design()
    knife["track"][0]["roller"] = 0
    path = Dxf(turn=1).part().loop(FRAME).circle(97).save(tmp_path)
    cadgen.copy(path, write(tmp_path, knife), tmp_path / "new.toml", wall="inner")
    (track,) = tomllib.loads((tmp_path / "new.toml").read_text("utf-8"))["track"]
    assert track["base_radius"] == pytest.approx(BASE, abs=0.003)
    assert max(each.get("lift", 0) for each in track["segments"]) == pytest.approx(outlines.STROKE, abs=0.003)
    assert cadgen.inspect(tmp_path / "new.toml", path, wall="inner", out=tmp_path).conforms
