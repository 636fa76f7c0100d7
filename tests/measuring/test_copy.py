"""Tests copies from simulated measurements, in every form that is read."""

import csv
import math
import tomllib

import ezdxf
import numpy as np
import pytest
from PIL import Image, ImageDraw

import cadgen
from tests import oracle
from tests.measuring.simulator import centre_of, saved, touched, worn
from tests.random_shafts import lobe
from tests.support import REFERENCE_RADII, TEMPLATES, bartack, codes, reference, run, write

CENTRE = centre_of(reference())
LIKE = reference({"radii": [70, 71, 72, 71]})


def probed(side=-1, count=1100, turn=23.7, centre=CENTRE, seed=3):
    rng = np.random.default_rng(seed)
    points = worn(*touched(centre, side * 4.5, count), side, rng, 0.1, 0.005, 6)
    return points * np.exp(1j * math.radians(turn))


def copied(folder, measured, like=LIKE, **options):
    result = cadgen.copy(measured, write(folder, like), folder / "new.toml", **{"wall": "inner"} | options)
    return result, tomllib.loads((folder / "new.toml").read_text("utf-8"))["track"][0]


def radii(folder, index=0):
    return [step["from"] for step in cadgen.check(folder / "new.toml").data()["tracks"][index]["steps"]]


def logs(points):
    x, y = points.real, points.imag
    grbl = "".join(f"[PRB:{a - 310.5:.3f},{b - 122:.3f},-40.000:1]\nok\n" for a, b in zip(x, y, strict=True))
    offsets = "[G54:-310.500,-122.000,-9.000]\n[TLO:0.000]\n[PRB:0.000,0.000,0.000:1]\n"
    rows = {
        "linuxcnc": ("", "{:.6f} {:.6f} -3.500000" + " 0.000000" * 6, x, y),
        "machine": ("Report 17\nNo;X meas;Y meas;Z\n", "{};{:.4f};{:.4f};-3", range(len(x)), x, y),
        "inches": ("", "{:.5f}\t{:.5f}", x / 25.4, y / 25.4),
        "rotary table": (
            "angle,radius (in)\n",
            "{:.3f},{:.5f}",
            np.angle(points, deg=True),
            abs(points) / 25.4,
        ),
        "bare polar": ("", "{:.3f} {:.3f}", np.angle(points, deg=True) % 360, abs(points)),
    }
    texts = {
        key: head + "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))
        for key, (head, form, *columns) in rows.items()
    }
    return texts | {"grbl": f"{offsets}{grbl}"}


@pytest.mark.parametrize("form", ["linuxcnc", "machine", "inches", "rotary table", "bare polar", "grbl"])
def test_a_worn_disk_is_copied_as_it_was_made(tmp_path, form):
    (tmp_path / "m.log").write_text(logs(probed())[form])
    reading = "radius" if form in ("rotary table", "bare polar") else None
    result, track = copied(tmp_path, tmp_path / "m.log", probe=3, reading=reading)
    assert radii(tmp_path) == pytest.approx(REFERENCE_RADII, abs=0.005) and not codes(result, "warning")
    assert track["phase"] == pytest.approx(23.7, abs=0.05)
    assert track["radii"][-2:] == [{"from": 77, "to": 71, "steps": 26}, {"dwell": 4, "at": 71}]


@pytest.mark.parametrize(
    ("points", "options", "code"),
    [
        (probed(1), {}, "wrong-wall"),
        (probed(), {"wall": "centre"}, "wrong-wall"),
        (probed()[:1000], {}, "missing-sector"),
        (probed()[::60], {}, "too-few-points"),
        (probed()[::9], {"like": reference()}, "too-few-points"),
        (probed() + 4.5, {}, "poor-fit"),
        (probed(), {"like": reference({"roller": 20, "radii": [70, 71]})}, "poor-fit|wrong-wall"),
    ],
    ids=range(7),
)
def test_what_cannot_be_trusted_is_not_written(tmp_path, points, options, code):
    with pytest.raises(cadgen.DesignError, match=code):
        copied(tmp_path, saved(tmp_path / "m.csv", points), **{"probe": 3} | options)
    assert not (tmp_path / "new.toml").exists()


def test_a_probes_log_needs_its_ball(tmp_path):
    (tmp_path / "m.log").write_text(logs(probed())["linuxcnc"])
    result = run(
        "copy",
        tmp_path / "m.log",
        "--like",
        write(tmp_path, LIKE),
        "--wall",
        "inner",
        "-o",
        tmp_path / "n.toml",
    )
    assert "probe-in-doubt" in result.stdout + result.stderr


@pytest.mark.parametrize("form", ["{1:.2f}", "{0},{1:.2f}", "comma", "travel"])
def test_one_reading_for_each_dwell(tmp_path, form):
    less = 71 if form == "travel" else 6
    text = "".join(
        (form if "{" in form else "{1:.2f}").format(k, r - less) + "\n"
        for k, r in enumerate(REFERENCE_RADII, 1)
    )
    (tmp_path / "m.txt").write_text(text.replace(".", ",") if form == "comma" else text)
    copied(tmp_path, tmp_path / "m.txt", reference({"radii": [71, 72]}))
    assert radii(tmp_path) == pytest.approx(REFERENCE_RADII, abs=0.003)


def test_the_followers_own_travel(tmp_path):
    turn = np.arange(0, 360, 0.4)
    travel = np.interp(turn - 3, np.angle(CENTRE, deg=True), np.abs(CENTRE), period=360) - 70.3
    (tmp_path / "m.csv").write_text(
        "turn angle,travel\n" + "".join(f"{a:.1f},{s:.2f}\n" for a, s in zip(turn, travel, strict=True))
    )
    _, track = copied(tmp_path, tmp_path / "m.csv", reference({"radii": [71, 72]}))
    assert radii(tmp_path) == pytest.approx(REFERENCE_RADII, abs=0.01) and track["phase"] == pytest.approx(
        3, abs=0.02
    )


def test_both_grooves_give_the_pattern_and_stay_in_time(tmp_path):
    model = cadgen.check(TEMPLATES / "bartack-42.toml")
    like = tmp_path / "like" / "like.toml"
    like.parent.mkdir()
    like.write_text("# Mine.\n" + write(like.parent, bartack(like.parent)).read_text())
    for name, way in (("x", 1), ("y", -1)):
        centre = oracle.profile_layers(model.profile(name))["CENTRE"]
        points = saved(tmp_path / f"{name}.csv", probed(turn=way * 101.2, centre=centre))
        result = cadgen.copy(
            points, like, like := tmp_path / "new.toml", wall="inner", track=name, probe="3 mm"
        )
    text = like.read_text("utf-8")
    first, second = tomllib.loads(text)["track"]
    assert text.startswith("# Mine.") and "[pattern]" not in text and first["phase"] == second["phase"]
    with (tmp_path / "new-stitches.csv").open() as file:
        sewn = np.array(list(csv.reader(file))[1:], float)[:, 1:]
    wanted = np.array(model.data()["sew_out"]["drops"])
    assert sewn - sewn[0] == pytest.approx(wanted - wanted[0], abs=0.03) and not codes(result, "warning")
    assert "What it sews" in (tmp_path / "new-copy.html").read_text("utf-8")


def plate(**track):
    segments = [{"angle": 180, "lift": 1}, {"angle": 180, "lift": -1}]
    keys = {
        "name": "c",
        "kind": "plate",
        "roller": 14,
        "base_radius": 30,
        "law": "harmonic",
        "segments": segments,
    }
    return {
        "name": "p",
        "disk": {"thickness": 9, "bore": 16, "keyway": {"angle": 90}},
        "track": [keys | track],
    }


MOVES = [(104, 11.5, "modified-sine"), (47, 0, None), (128, -11.5, "3-4-5"), (81, 0, None)]
SEGMENTS = [{"angle": a, "lift": s, "law": law} if law else {"angle": a} for a, s, law in MOVES]


def rim(roller=14, follower=None, segments=SEGMENTS, count=900):
    """Returns the points and normals of a plate cam's rim, on a base radius of 36."""
    track = {"segments": [each | {"law": each.get("law")} for each in segments], "follower": follower}
    low = 36 + roller / 2
    turn, radius = oracle.smooth_motion(track, [low, low + 11.5, low + 11.5, low][: len(segments)], 0.05)
    return touched(radius * np.exp(1j * (turn + oracle.swing(follower, low)(radius))), -roller / 2, count)


def test_a_smooth_cam_gets_its_segments_and_its_laws(tmp_path):
    points = worn(*rim(), -1, np.random.default_rng(0), 0, 0.002, 4) * np.exp(0.2j)
    result, track = copied(tmp_path, saved(tmp_path / "m.csv", points), plate())
    assert (
        track["segments"] == SEGMENTS
        and track["base_radius"] == 36
        and "next best law" in result.findings[0].message
    )
    assert track["phase"] == pytest.approx(math.degrees(0.2), abs=0.03)


@pytest.mark.parametrize(
    "follower",
    ["flat", {"kind": "rocker", "pivot": 90, "arm": 75}, {"kind": "flat-rocker", "pivot": 110}],
    ids=str,
)
@pytest.mark.parametrize("lawful", [True, False])
def test_any_smooth_cam_comes_back_within_the_noise(tmp_path, follower, lawful):
    keys = {"follower": follower, "roller": 14 if "arm" in follower else None, "base_radius": 37}
    angle = np.arange(360)
    rows = np.column_stack([angle, lobe(angle, 5, 110, 140) + lobe(angle, 1.1, 70, 175)]).tolist()
    program = (
        {"segments": [SEGMENTS[0], SEGMENTS[2] | {"angle": 160}, {"angle": 96}]}
        if lawful
        else {"segments": None, "law": None, "table": rows}
    )
    wall = oracle.profile_layers(cadgen.check(plate(**keys | program)).profile(), 0.01)["WALL_INNER"]
    points = worn(*touched(wall[::5], 1, 800), -1, np.random.default_rng(1), 0, 0.002, 0)
    result, track = copied(tmp_path, saved(tmp_path / "m.csv", points), plate(**keys), probe=2)
    assert ("segments" in track) == lawful == ("no-law-fits" not in codes(result))
    again = oracle.profile_layers(cadgen.check(tmp_path / "new.toml").profile(), 0.5)["WALL_INNER"]
    assert oracle.distances(again, wall).max() < 0.008


def keyed_bore():
    arc = 8 * np.exp(1j * np.linspace(math.asin(2.5 / 8), math.tau - math.asin(2.5 / 8), 200))
    return 1j * np.concatenate([arc, [10.3 - 2.5j, 10.3 + 2.5j]])


@pytest.mark.parametrize("form", ["spline", "lines", "arcs"])
def test_an_outline(tmp_path, form):
    doc, place = ezdxf.new(units=1), (lambda points: oracle.xy((points * np.exp(0.7j) + 130 - 40j) / 25.4))
    space, edge = doc.modelspace(), place(rim()[0])
    if form == "spline":
        space.add_spline([*edge[::3], edge[0]])
    elif form == "lines":
        for k in np.random.default_rng(0).permutation(len(edge)):
            space.add_line(*(edge[k - 1], edge[k])[:: 1 if k % 2 else -1])
    else:
        (line,) = (
            cadgen.check(plate(segments=SEGMENTS, base_radius=36)).profile().query("*[layer=='WALL_INNER']")
        )
        corners = np.array(line.get_points("xyb"))
        space.add_lwpolyline(
            np.column_stack([place(corners[:, :2] @ [1, 1j]), corners[:, 2]]), "xyb", close=True
        )
    space.add_lwpolyline(place(keyed_bore()), close=True)
    space.add_circle(place(np.array([22j]))[0], 0.1)
    doc.saveas(tmp_path / "m.dxf")
    _, track = copied(tmp_path, tmp_path / "m.dxf", plate())
    assert track["segments"] == SEGMENTS and math.remainder(track["phase"], 360) == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize(
    ("file", "dpi", "shades"),
    [("m.png", 300, (245, 60)), ("m.jpg", None, (20, 190)), ("m.tif", 300, (255, 0))],
)
def test_a_scan(tmp_path, file, dpi, shades):
    image = Image.new("L", (5200, 5200), shades[0])
    for loop, shade in ((rim()[0], shades[1]), (keyed_bore(), shades[0])):
        pixels = (loop * np.exp(2.1j)).conj() * 1200 / 25.4 + 2600 + 2550j
        ImageDraw.Draw(image).polygon([(round(p.real), round(p.imag)) for p in pixels], shade)
    image.reduce(4).save(tmp_path / file, **({"dpi": (dpi, dpi)} if dpi else {"quality": 90}))
    result, _ = copied(tmp_path, tmp_path / file, plate())
    again = oracle.profile_layers(cadgen.check(tmp_path / "new.toml").profile(), 0.5)["WALL_INNER"]
    assert (
        oracle.distances(again, rim(count=30_000)[0]).max() < (0.05 if dpi else 0.08)
        and "seen from below" in result.findings[1].message
    )


def test_the_limits_and_what_is_no_measurement(tmp_path):
    Image.new("1", (10_001, 10_000)).save(tmp_path / "large.png")
    Image.new("L", (300, 200), 128).save(tmp_path / "blank.png")
    files = {
        "many.csv": "1,2\n" * 200_300,
        "long.csv": "x" * 20_000_001,
        "m.dxf": "no drawing",
        "m.png": "no picture",
    }
    for name, text in (files | {"grbl.log": logs(probed())["grbl"].partition("\n")[2]}).items():
        (tmp_path / name).write_text(text)
    expected = {
        "large.png": "100 megapixels",
        "blank.png": "no cam",
        "many.csv": "200,000 points",
        "long.csv": "20 MB",
    }
    expected |= {"m.dxf": "DXF|outline", "m.png": "not a readable", "grbl.log": "machine coordinates"}
    for name, words in expected.items():
        with pytest.raises(cadgen.InputError, match=f"{name}.*({words})"):
            copied(tmp_path, tmp_path / name, plate())
