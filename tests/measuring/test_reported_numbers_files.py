"""Each number that `copy` and `inspect` report about a file: its sizes, its places and its scale."""

import math

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw
from pytest import approx

import cadgen
from tests.measuring import known_parts as parts
from tests.measuring.known_parts import BASE, BORE, KEYWAY, LIFT
from tests.measuring.outlines import Dxf, keyed_bore
from tests.measuring.simulator import saved, touched
from tests.oracle import xy
from tests.reported import assert_states, messages

RIM, NORMALS = parts.plate_wall()
ACROSS = max(np.ptp(RIM.real), np.ptp(RIM.imag))


def inspect(file, design=None, **options):
    return cadgen.inspect(design or parts.plate(), file, out=None, **options)


def refusal(file, design=None, **options):
    with pytest.raises(cadgen.InputError) as problem:
        inspect(file, design, **options)
    return str(problem.value).replace(str(file), "")


def test_points_round_another_place_are_told_their_middle(tmp_path):
    file = saved(tmp_path / "m.csv", (RIM + 213 - 147j) / 25.4, "x (in),y (in)")
    middle = (RIM.mean() + 213 - 147j) / 25.4
    assert_states(refusal(file, centre=(-1.5, 2.5)), -1.5, 2.5, round(middle.real), round(middle.imag))


def test_radii_in_another_unit_are_told_their_size_in_each(tmp_path):
    radius = np.median(abs(RIM))
    file = parts.table(tmp_path / "m.csv", "angle,radius", parts.degrees(RIM), abs(RIM) / 10)
    assert_states(refusal(file), radius / 10, radius, within=0.006)


def test_lifts_in_another_unit_are_told_their_stroke_in_each(tmp_path):
    pitch = parts.plate_pitch_curve()[:-1:10]
    file = parts.table(
        tmp_path / "m.csv", "angle,lift", parts.degrees(pitch), (abs(pitch) - 43) / 25.4, places=6
    )
    assert_states([finding.message for finding in inspect(file).findings], LIFT / 25.4, LIFT, LIFT)


def test_readings_from_the_bore_s_edge_are_told_how_short_they_are(tmp_path):
    file = parts.table(tmp_path / "m.csv", "angle,radius", parts.degrees(RIM), abs(RIM) - 11.4)
    assert_states(messages(inspect(file, clockwise=False), "measurements-in-doubt"), 11.4)
    file = parts.table(tmp_path / "m.csv", "angle,reading", parts.degrees(RIM), abs(RIM) - 11.4)
    assert_states(refusal(file), BASE - 11.4, BASE + LIFT - 11.4)


def test_a_missing_sector_is_named_by_its_ends(tmp_path):
    kept = RIM[~parts.between(RIM, 341, 17)]
    with pytest.raises(cadgen.DesignError) as problem:
        cadgen.copy(saved(tmp_path / "m.csv", kept), parts.plate(), tmp_path / "new.toml")
    ends = parts.degrees(kept).max(), parts.degrees(kept).min()
    assert_states(messages(problem.value, "missing-sector"), *ends, within=0.051)


def test_a_drawing_s_gap_is_told_its_width_and_its_ends(tmp_path):
    """The drawing is in inches, and away from its origin."""
    drawing = Dxf(units=1, scale=1 / 25.4).loop(RIM[3:], close=False).loop(keyed_bore(BORE))
    message = refusal(drawing.save(tmp_path))
    assert_states(message, abs(RIM[3] - RIM[-1]), *np.ravel(drawing.at(RIM[[3, -1]])))


def test_a_drawing_s_bore_and_its_scale(tmp_path):
    other_bore = Dxf().loop(RIM).loop(keyed_bore(22.37)).save(tmp_path)
    assert_states(messages(inspect(other_bore), "bore-differs"), 22.37, BORE, within=0.002)
    for scale in (2.5, 1 / 2.5):
        result = inspect(Dxf(scale=scale).loop(RIM).loop(keyed_bore(BORE)).save(tmp_path))
        assert_states(messages(result, "scale-in-doubt"), scale * BORE, BORE, 2.5, 1, within=0.004)
        sizes = {size["name"]: size["measured"] for size in result.data()["characteristics"]}
        assert sizes["R1 of x"] == approx(BASE + parts.PLATE_ROLLER / 2, abs=0.003)


def test_a_drawing_in_another_unit_is_told_its_size_in_each(tmp_path):
    file = Dxf(units=1).loop(RIM).loop(keyed_bore(BORE)).save(tmp_path)
    message = refusal(file)
    assert_states(message, ACROSS, within=0.06)
    assert_states(message, 25.4 * ACROSS, within=1.5)


def test_a_coarse_polygon_is_told_how_much_its_chords_cut_off(tmp_path):
    result = inspect(Dxf().loop(RIM[::12]).loop(keyed_bore(BORE)).save(tmp_path))
    cut_off = shapely.distance(shapely.LinearRing(xy(RIM[::12])), shapely.points(xy(RIM))).max()
    assert_states(messages(result, "outline-read"), cut_off, within=0.003)


def test_walls_that_are_too_far_apart_are_told_their_distance(tmp_path):
    drawing = Dxf(units=1, scale=1 / 25.4).loop(keyed_bore(BORE))
    for side in (-1, 1):
        drawing.loop(touched(parts.plate_pitch_curve(base=52), side * 7.35, 360)[0])
    assert_states(refusal(drawing.save(tmp_path), parts.groove(), wall="both"), 14.7, 11, within=0.011)


def scan(folder, dpi, stated):
    """Saves the cam as a sharp picture, whose file states the resolution `stated`."""
    size = round(110 * dpi / 25.4)
    image = Image.new("L", (3 * size, 3 * size), 235)
    for loop, shade in ((RIM, 35), (keyed_bore(BORE), 235)):
        pixels = (loop.conj() + 55 + 55j) * 3 * dpi / 25.4
        ImageDraw.Draw(image).polygon([(round(p.real), round(p.imag)) for p in pixels], shade)
    image.reduce(3).save(folder / "m.png", dpi=(stated, stated))
    return folder / "m.png"


def test_a_scan_s_pixel_goes_into_each_uncertainty(tmp_path):
    """An edge may be off by half a pixel, and the bore, which checks the scale, by 0.015 mm in its radius."""
    pixel = 25.4 / 170
    result = inspect(scan(tmp_path, 170, 170))
    sizes = {size["name"]: size for size in result.data()["characteristics"]}
    scale = (pixel / 2 + 0.015) / (BORE / 2)
    assert_states(messages(result, "outline-read"), pixel, within=0.0001)
    # What the bore measures under its size adds to that.
    assert_states(messages(result, "outline-read"), BORE - 0.03, (scale + 0.002) * (BASE + LIFT), within=0.1)
    assert_states(messages(result, "gauge-too-coarse"), pixel / 4, within=0.002)
    lift = sizes["lift of step 1 of x"]
    assert abs(lift["measured"] - LIFT) < lift["uncertainty"]
    fixed = 2 * math.sqrt(2) * pixel / 4 + scale * LIFT
    assert fixed < lift["uncertainty"] < 1.3 * fixed
    timing, from_the_keyway = sizes["angle of keyway"], math.degrees(pixel / 2 / (BORE / 2))
    assert abs(timing["measured"] - KEYWAY) < timing["uncertainty"]
    assert from_the_keyway + math.degrees(pixel / 2 / 54.5) < timing["uncertainty"] < 1.5 * from_the_keyway


def test_a_scan_at_another_resolution_is_told_what_its_bore_measures(tmp_path):
    result = inspect(scan(tmp_path, 170, 160))
    assert_states(messages(result, "scale-in-doubt"), BORE * 170 / 160, BORE, within=0.08)
    assert_states(messages(result, "outline-read"), 25.4 / 170, within=0.0006)


def test_a_hexagonal_hole_is_told_its_width_across_the_flats(tmp_path):
    corners = 19.4 / math.sqrt(3) * np.exp(1j * np.radians(np.arange(10, 370, 60)))
    result = inspect(Dxf().loop(RIM).loop(corners).save(tmp_path))
    assert_states(messages(result, "bore-differs") + messages(result, "scale-in-doubt"), 19.4, BORE)


def test_a_roller_that_is_drawn_on_the_outline_is_noticed_by_its_size(tmp_path):
    def questions(diameter):
        drawing = Dxf(units=1, scale=1 / 25.4).loop(RIM).loop(keyed_bore(BORE)).circle(diameter, RIM[100])
        return " ".join(messages(inspect(drawing.save(tmp_path)), "measurements-in-doubt"))

    assert "--wall centre" in questions(parts.PLATE_ROLLER)
    assert "--wall centre" not in questions(0.7 * parts.PLATE_ROLLER)


def test_a_ball_that_is_too_large_is_told_the_largest_for_this_cam(tmp_path):
    file = saved(tmp_path / "m.csv", RIM + 9.5 * NORMALS)
    assert inspect(file, probe=19).conforms
    assert_states(refusal(file, probe=41.5), BASE, 41.5)
    assert_states(refusal(file, parts.groove(), probe=12.5), parts.ROLLER, 12.5)
