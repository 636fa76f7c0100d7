"""Each number that an inspection reports, against a simulated part whose faults are known."""

import math
import re
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import cadgen
from tests.measuring import known_parts as parts
from tests.measuring.known_parts import BALL, BORE, KEYWAY, RADII, RATIO, ROLLER, groove, groove_wall
from tests.measuring.simulator import saved
from tests.reported import assert_states, messages, numbers, paragraphs, rows

INNER, INNER_NORMALS = groove_wall(-1)
OUTER, OUTER_NORMALS = groove_wall(1)
MID_ZONE = parts.WIDTH_ZONE / 2


def inspect(folder, points, design=None, **options):
    file = points if hasattr(points, "suffix") else saved(folder / "m.csv", points)
    return cadgen.inspect(design or groove(), file, **{"wall": "inner", "probe": BALL, "out": None} | options)


def both_walls(wider=MID_ZONE, outward=0.0):
    inner, outer = INNER_NORMALS * (outward - wider / 2), OUTER_NORMALS * (outward + wider / 2)
    return np.concatenate([INNER + inner, OUTER + outer])


def noisy(sigma):
    return INNER + INNER_NORMALS * parts.noise(sigma, len(INNER))


def sizes(result):
    return {size["name"]: size for size in result.data()["characteristics"]}


def lines(result):
    return str(result).splitlines()


def test_each_size_is_measured_in_the_json_the_text_and_the_page(tmp_path):
    errors = np.array([0.071, 0.083, 0.052, 0.064, 0.078, 0.059, 0.068, 0.047, 0.075])
    made = groove({"radii": list(RADII + errors)})
    points = np.concatenate([parts.turned(groove_wall(design=made)[0], 0.11), parts.bore_points(22.013)])
    result = inspect(tmp_path, points + 0.4 - 0.7j, out=tmp_path)
    lifts, lift_errors = np.roll(RADII, -1) - RADII, np.roll(errors, -1) - errors
    truths = {"bore": (22, 22, 22.021, 22.013), "R1 of x": (61.3, 61.1, 61.5, 61.371)}
    for step, (lift, error) in enumerate(zip(lifts, lift_errors, strict=True), 1):
        truths[f"lift of step {step} of x"] = (lift, lift - 0.02, lift + 0.02, lift + error)
    for name, truth in truths.items():
        size = sizes(result)[name]
        limits = size["nominal"] + size["lower"], size["nominal"] + size["upper"]
        assert (size["nominal"], *limits, size["measured"]) == approx(truth, abs=0.001)
        for texts in (lines(result), rows(result.page)):
            assert_states(texts, size["number"], *truth, size["uncertainty"], within=0.0011)
    assert_states(messages(result, "bore-measured"), 0.4, -0.7, BALL, 22.013)
    verdicts = [size["verdict"] for size in sizes(result).values()]
    counts = [verdicts.count(verdict) for verdict in ("within", "out", "undecided", "not judged")]
    assert_states(lines(result)[-1], *counts)


@pytest.mark.parametrize(("face", "rotation"), [("front", "cw"), ("front", "ccw"), ("back", "cw")])
def test_a_turned_track_gives_the_timing_and_its_correction(tmp_path, face, rotation):
    design = groove({"face": face}, {"rotation": rotation})
    from_the_front = parts.turned(groove_wall(design=design)[0], 0.37)
    result = inspect(tmp_path, from_the_front.conj() if face == "back" else from_the_front, design)
    turn = 0.37 if rotation == "cw" else -0.37
    assert sizes(result)["angle of keyway"]["measured"] == approx(KEYWAY - 0.37, abs=0.001)
    assert result.data()["turn"] == approx(turn, abs=0.001)
    assert result.data()["causes"]["turned"] == approx(-0.37 if face == "back" else 0.37, abs=0.001)
    assert_states(messages(result, "timing-error"), 0.37)
    assert_states(lines(result), KEYWAY, KEYWAY - 1 / 6, KEYWAY + 1 / 6, KEYWAY - 0.37)


@pytest.mark.parametrize(("offset", "stitch"), [(0, 4), (23, 4), (0, 9)])
def test_the_stitch_error_is_that_of_the_move_between_two_drops(tmp_path, offset, stitch):
    """The whole groove is too large, which moves the pattern but spoils no stitch."""
    track = {"follower": {"kind": "offset", "offset": offset}} if offset else {}
    made = np.array(RADII) + 0.11
    made[[stitch - 1, stitch % 9]] += 0.047, -0.029
    wall = groove_wall(design=groove(track | {"radii": list(made)}))[0]
    result = inspect(tmp_path, wall, groove(track), out=tmp_path)
    drops = RATIO * (np.sqrt(made**2 - offset**2) - np.sqrt(np.square(RADII) - offset**2))
    worst = abs(drops[stitch % 9] - drops[stitch - 1])
    assert result.data()["stitch_error"] == {"axis": "y", "worst": approx(worst, abs=0.002), "stitch": stitch}
    for texts in (lines(result), paragraphs(result.page)):
        assert_states(texts, stitch, worst, within=0.002)


def timing_deviation(sigma, points=INNER, normals=INNER_NORMALS):
    """Returns the least squares deviation of the turn in degrees, if a shift and a size are unknown too."""
    effects = np.column_stack([(points.conj() * normals).imag, normals.real, normals.imag, abs(normals)])
    return math.degrees(sigma * math.sqrt(np.linalg.inv(effects.T @ effects)[0, 0]))


def test_the_scatter_of_the_points_gives_the_noise_the_filter_and_each_uncertainty(tmp_path):
    result = inspect(tmp_path, noisy(0.004), out=tmp_path)
    data, pitch = result.data(), np.median(np.abs(np.diff(INNER)))
    uncertainty = {name: size["uncertainty"] for name, size in sizes(result).items()}
    assert data["noise"] == approx(0.004, rel=0.06)
    assert data["filter"] == {"points": 7, "length": approx(7 * pitch, rel=0.01)}
    assert data["rms"] == approx(0.004 / math.sqrt(7), rel=0.2)
    assert uncertainty["angle of keyway"] == approx(2 * timing_deviation(0.004), rel=0.08)
    counts = [parts.between(INNER, *parts.dwell_before(step)).sum() for step in range(1, 11)]
    assert uncertainty["R1 of x"] == approx(2 * data["noise"] / math.sqrt(counts[0]), rel=0.02)
    for step in range(1, 10):
        deviation = data["noise"] * math.sqrt(1 / counts[step - 1] + 1 / counts[step])
        assert uncertainty[f"lift of step {step} of x"] == approx(2 * deviation, rel=0.02)
    # The profile is the difference of two means of 7 points.
    assert uncertainty["profile of x"] == approx(2 * data["noise"] * math.sqrt(2 / 7), rel=0.01)
    for texts in (lines(result), paragraphs(result.page)):
        assert_states(texts, data["noise"], within=0.00006)
        assert_states(texts, 7, 7 * pitch, within=0.06)
        assert_states(texts, data["turn"], data["rms"])


def test_the_timing_of_a_single_lobe_is_within_its_uncertainty(tmp_path):
    """Two standard deviations hold 95 % of the results, so it is very unlikely that 4 of 8 are outside."""
    segments = [{"angle": 180, "lift": lift, "law": "harmonic"} for lift in (6, -6)]
    points, normals = parts.plate_wall(segments, count=360)
    outside = 0
    for seed in range(8):
        measured = points + normals * parts.noise(0.003, 360, seed)
        result = inspect(tmp_path, measured, parts.plate(segments), probe=0)
        timing = sizes(result)["angle of keyway"]
        assert timing["uncertainty"] == approx(0.26, abs=0.04) and result.verdict == "undecided"
        is_corrected = "timing-error" in [finding.code for finding in result.findings]
        assert is_corrected == (abs(timing["measured"] - KEYWAY) > 2 * timing["uncertainty"])
        outside += abs(timing["measured"] - KEYWAY) > timing["uncertainty"]
    assert outside < 4


def test_a_stated_uncertainty_is_that_of_each_length_and_gives_the_timing_s(tmp_path):
    result = inspect(tmp_path, both_walls(0.037), wall="both", uncertainty=0.013)
    measured = {name: size["uncertainty"] for name, size in sizes(result).items() if size["uncertainty"]}
    assert math.degrees(0.013 / max(RADII)) < measured.pop("angle of keyway") < 0.1
    assert list(measured.values()) == approx([0.013] * 12)
    assert_states(messages(result, "measure-again"), 11.037, 0.013)
    assert_states(lines(result), 11, 11, 11.043, 11.037, 0.013)


def test_the_uncertainty_of_a_probed_axis_goes_into_each_size(tmp_path):
    """The bore's 12 points are 0.003 mm off their circle, inside and outside it in turn."""
    bore = parts.bore_points()
    bore += 0.003 * (-1) ** np.arange(12) * bore / abs(bore)
    result = inspect(tmp_path, np.concatenate([INNER, bore]))
    uncertainty = {name: size["uncertainty"] for name, size in sizes(result).items()}
    # Three degrees of freedom go into the circle, and are made up with a probe's usual 0.003 mm.
    axis = 0.003 * math.sqrt(15 / 12) * math.sqrt(2 / 12)
    assert uncertainty["angle of keyway"] == approx(math.degrees(2 * axis / max(RADII)), rel=0.01)
    assert uncertainty["profile of x"] == approx(2 * 2 * axis, rel=0.01)
    assert uncertainty["bore"] == approx(2 * 2 * axis / math.sqrt(2), rel=0.01)
    for step in range(1, 10):
        before, after = (np.radians(np.mean(parts.dwell_before(k))) for k in (step, step + 1))
        chord = abs(np.exp(1j * after) - np.exp(1j * before))
        assert uncertainty[f"lift of step {step} of x"] == approx(2 * axis * chord, rel=0.005)


def test_a_gauge_s_rounding_is_not_averaged_away(tmp_path):
    file = parts.table(tmp_path / "m.csv", "angle,radius", parts.degrees(INNER), abs(INNER).round(2))
    result = inspect(tmp_path, file, reading="radius", clockwise=False)
    uncertainty = {name: size["uncertainty"] for name, size in sizes(result).items()}
    deviation = 0.01 / math.sqrt(12)
    assert uncertainty["R1 of x"] == approx(2 * deviation, rel=0.02)
    assert uncertainty["lift of step 3 of x"] == approx(2 * deviation * math.sqrt(2), rel=0.02)
    timing = math.hypot(timing_deviation(deviation), math.degrees(deviation / max(RADII)))
    assert uncertainty["angle of keyway"] == approx(2 * timing, rel=0.05)


def test_a_size_that_is_past_its_limit_shows_the_wider_margin_of_the_worst_of_many(tmp_path):
    raised = parts.between(INNER, *parts.dwell_before(5))
    result = inspect(tmp_path, noisy(0.002) + INNER_NORMALS * -0.05 * raised)
    counts = np.array([parts.between(INNER, *parts.dwell_before(step)).sum() for step in (4, 5)])
    deviation = result.data()["noise"] * math.sqrt((1 / counts).sum())
    # The risk of 2 % is shared by 9 lifts with two limits each.
    margin = norm.isf(0.02 / 18) * deviation
    assert sizes(result)["lift of step 4 of x"]["uncertainty"] == approx(margin, rel=0.02)


def dent(points, angle, depth):
    return depth * np.exp(-((((parts.degrees(points) - angle + 180) % 360 - 180) / 2) ** 2))


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
def test_the_worst_places_have_their_angle_step_wall_and_depth(tmp_path, rotation):
    """The dent at 2° is too near to a deeper one to be listed."""
    inner = INNER + INNER_NORMALS * (
        dent(INNER, 354.2, -0.13) + dent(INNER, 2, -0.1) + dent(INNER, 105, -0.06)
    )
    points = np.concatenate([inner, OUTER + OUTER_NORMALS * (dent(OUTER, 217.8, 0.09) + 0.017)])
    points = points if rotation == "cw" else points.conj()
    result = inspect(tmp_path, points, groove(disk={"rotation": rotation}), wall="both", out=tmp_path)
    truths = [(354.2, "inner", -0.13), (217.8, "outer", 0.09), (105, "inner", -0.06)]
    for place, (turn, wall, depth) in zip(result.data()["worst_places"], truths, strict=False):
        angle = turn if rotation == "cw" else 360 - turn
        assert (place["angle"], place["turn"]) == approx((angle, turn), abs=0.25)
        assert (place["step"], place["wall"]) == (turn // 40 + 1, wall)
        assert place["outward"] == approx(depth, abs=0.003)
        for texts in (lines(result), rows(result.page)):
            assert_states(texts, round(place["angle"], 1), place["step"], place["outward"])
    assert len(result.data()["worst_places"]) == 5
    assert sizes(result)["profile of x"]["measured"] == approx(0.13, abs=0.003)
    assert sizes(result)["width of x"]["measured"] == approx(ROLLER + 0.147, abs=0.003)


@pytest.mark.parametrize("face", ["front", "back"])
def test_the_page_draws_a_dent_at_its_place_and_at_the_stated_magnification(tmp_path, face):
    points = INNER + INNER_NORMALS * dent(INNER, 105, -0.09)
    points = points.conj() if face == "back" else points
    page = inspect(tmp_path, points, groove({"face": face}), out=tmp_path).page.read_text("utf-8")
    ticks = re.findall(r"M(-?[\d.]+) (-?[\d.]+) (-?[\d.]+) (-?[\d.]+)(?=M)", page)
    ends = np.array(ticks, float).view(complex).conj()  # In SVG, y points down.
    depth = abs(ends[:, 0]) - abs(ends[:, 1])
    foot = ends[depth.argmax(), 0]
    wall = parts.turned(RADII[3] - ROLLER / 2, 105 if face == "front" else -105)
    assert foot == approx(wall, abs=1)
    captions = re.findall(r"<figcaption[^>]*>([^<]*)", page)
    reach = 0.12 * (max(RADII) + ROLLER / 2)  # A longer tick is cut short.
    gain = next(number for caption in captions for number in numbers(caption))
    lengths = np.sort(np.minimum(gain * dent(INNER, 105, 0.09), reach))
    assert np.sort(depth)[-20:] == approx(lengths[-20:], abs=0.05)


@pytest.mark.parametrize("face", ["front", "back"])
def test_the_corrections_for_the_next_cut(tmp_path, face):
    design = groove({"face": face}, machining={"cutter": 7})
    points = both_walls(MID_ZONE + 0.083)
    points = (points.conj() if face == "back" else points) + 0.057 - 0.094j
    result = inspect(tmp_path, points, design, wall="both")
    causes = result.data()["causes"]
    assert [causes["cutter_undersize"], *causes["off_centre"]] == approx([-0.083, 0.057, -0.094], abs=0.0003)
    assert_states(messages(result, "cutter-size"), 0.083, 7.083)
    assert_states(messages(result, "off-centre"), 0.057, -0.094, -0.057, 0.094)


def test_a_track_off_its_probed_bore_and_what_the_causes_leave(tmp_path):
    points = np.concatenate([noisy(0.0003) + 0.057 - 0.094j, parts.bore_points()])
    result = inspect(tmp_path, points + 1.3 + 0.6j)
    assert result.data()["causes"]["unexplained_rms"] == approx(0.0003, rel=0.1)
    assert_states(messages(result, "off-centre"), 0.057, -0.094, -0.057, 0.094)


def test_a_plate_that_is_too_large_shows_a_cutter_under_size_by_twice_as_much(tmp_path):
    points, normals = parts.plate_wall()
    result = inspect(
        tmp_path, points + 0.036 * normals, parts.plate() | {"machining": {"cutter": 9}}, probe=0
    )
    assert_states(messages(result, "cutter-size"), 0.072, 8.928, within=0.0011)


def test_stock_for_grinding_is_taken_off_the_cutter_s_error(tmp_path):
    design = groove(machining={"cutter": 7, "wall_stock": 0.13})
    result = inspect(tmp_path, both_walls(MID_ZONE - 0.26 - 0.047), design, wall="both")
    assert_states(messages(result, "cutter-size"), 0.13)
    assert_states(messages(result, "cutter-size"), 0.047, 6.953)


def test_walls_that_are_far_off_name_the_ball_that_would_explain_them(tmp_path):
    result = inspect(tmp_path, both_walls(MID_ZONE - 0.7), wall="both")
    assert_states(messages(result, "cutter-size"), 0.7, 3.7, 3.7)
    result = inspect(tmp_path, groove_wall(ball=2.4)[0], probe=None)
    assert_states(messages(result, "probe-in-doubt"), 1.2, 2.4)


def test_a_gap_is_named_by_its_ends(tmp_path):
    kept = INNER[~parts.between(INNER, 341, 17)]
    ends = parts.degrees(kept).max(), parts.degrees(kept).min()
    widest_allowed = 12
    assert_states(messages(inspect(tmp_path, kept), "measure-again"), *ends, widest_allowed, within=0.051)


def test_dust_is_named_by_its_height_and_its_angle(tmp_path):
    points = both_walls(outward=0.12)
    points[270] += 0.083 * INNER_NORMALS[270]
    points[[900 + 560, 900 + 561]] -= np.array([0.061, 0.032]) * OUTER_NORMALS[560]
    said = messages(inspect(tmp_path, points, wall="both"), "measure-again")
    assert_states(said, 0.083, 0.061, within=0.0011)
    assert_states(said, *parts.degrees(points[[270, 900 + 560]]), within=0.051)


def test_a_coarse_gauge_is_told_its_scatter(tmp_path):
    result = inspect(tmp_path, noisy(0.017), groove(drawing={"profile_tolerance": 0.07}))
    assert_states(messages(result, "gauge-too-coarse"), 0.017, 0.07, within=0.0011)


def test_an_oval_bore_and_a_burr_in_it(tmp_path):
    ways = np.exp(1j * np.radians(np.arange(0, 360, 15)))
    oval = ways * (22.014 + 0.019 * (ways**2).real + 0.003 * (ways**4).real - BALL) / 2
    result = inspect(tmp_path, np.concatenate([INNER, oval]))
    assert_states(messages(result, "bore-differs"), 21.998, 22.036)
    assert sizes(result)["bore"]["measured"] == approx(22.036, abs=0.0002)
    burred = ways * (22.014 - BALL) / 2
    burred[14] -= 0.087 * ways[14]
    assert_states(messages(inspect(tmp_path, np.concatenate([INNER, burred])), "measure-again"), 0.087, 210)


@pytest.mark.parametrize("larger", [0.064, 0.37])
def test_a_bore_that_is_out_names_the_ball_with_which_it_would_fit(tmp_path, larger):
    diameter = BORE + parts.BORE_ZONE / 2 + larger
    result = inspect(tmp_path, np.concatenate([INNER, parts.bore_points(diameter)]))
    assert_states(messages(result, "probe-in-doubt"), BALL - larger)
    assert sizes(result)["bore"]["measured"] == approx(diameter, abs=0.0001)


def test_a_tapered_wall_is_told_how_far_its_sections_differ(tmp_path):
    points, heights = np.concatenate([INNER, INNER + 0.057 * INNER_NORMALS]), np.repeat([-1.5, -4.5], 900)
    file = parts.table(tmp_path / "m.csv", "x,y,z", points.real, points.imag, heights)
    assert_states(messages(inspect(tmp_path, file, section=-1.5), "measure-again"), 0.057, 0.04, within=0.002)


def test_a_gauge_s_drift_is_named(tmp_path):
    points = parts.plate_wall()[0]
    points = points[np.argsort(parts.degrees(points))]
    angle, design = parts.degrees(points), parts.plate()
    file = parts.table(tmp_path / "m.csv", "angle,radius", angle, abs(points) - 0.137 * angle / 360)
    result = inspect(tmp_path, file, design, probe=0, clockwise=False, reading="radius")
    assert_states([finding.message for finding in result.findings], -0.137, -0.137, within=0.002)


@pytest.mark.parametrize("ball", [3, 6, 8])
def test_the_ball_at_a_gauge_s_tip_is_named(tmp_path, ball):
    points, normals = parts.plate_wall()
    centres = points + ball / 2 * normals
    file = parts.table(tmp_path / "m.csv", "angle,radius", parts.degrees(centres), abs(centres) - ball / 2)
    result = inspect(tmp_path, file, parts.plate(), probe=None, clockwise=False)
    assert_states(messages(result, "measurements-in-doubt"), ball, ball)


def test_a_follower_s_travel_is_judged_along_the_wall_s_normal(tmp_path):
    pitch = parts.plate_pitch_curve()
    angle = np.arange(0, 360, 0.5)
    travel = np.interp(angle, parts.degrees(pitch[:-1]), abs(pitch[:-1]), period=360) - 43
    hollow = -0.11 * np.exp(-(((angle - 52) / 1.5) ** 2))
    file = parts.table(tmp_path / "m.csv", "angle,lift", angle, travel + hollow)
    worst = inspect(tmp_path, file, parts.plate(), probe=None).data()["worst_places"][0]
    # Half-way up a cycloidal rise, the velocity is twice its mean.
    slope = math.atan(2 * parts.LIFT / math.radians(104) / (43 + parts.LIFT / 2))
    assert (worst["angle"], worst["outward"]) == approx((52, -0.11 * math.cos(slope)), abs=0.001)


def test_a_caliper_s_readings_give_each_size_and_its_uncertainty(tmp_path):
    """The two radii of each dwell are 0.02 mm apart, but for the first."""
    made = RADII + np.array([0.09, 0.03, 0.05, 0.15, 0.04, 0.06, 0.07, 0.02, 0.08])
    from_bore, widths, from_rim = parts.caliper_readings(made)
    apart = 0.01 * np.array([0, 1, -1, 1, -1, 1, -1, 1, -1])
    widths[6] += 0.06
    from_bore[6], from_rim[6] = from_bore[6] - 0.03, from_rim[6] - 0.03
    file = parts.worksheet(tmp_path / "m.csv", from_bore + apart, widths, from_rim + apart)
    result = inspect(tmp_path, file, wall=None, probe=None)
    measured = {name: size["measured"] for name, size in sizes(result).items()}
    assert (measured["R1 of x"], measured["width of x"]) == approx((made[0], 11.08))
    assert measured["profile of x"] == approx(0.15 - 0.02)
    assert [measured[f"lift of step {k} of x"] for k in range(1, 10)] == approx(np.roll(made, -1) - made)
    assert result.data()["stitch_error"] == {"axis": "y", "worst": approx(RATIO * 0.11), "stitch": 4}
    variance, rounding = np.mean((2 * apart) ** 2) / 2, 0.01**2 / 12
    assert result.data()["noise"] == approx(math.sqrt(variance - rounding), rel=1e-3)
    # A lift is the difference of two means of two readings, each with the rounding that no mean lessens.
    lift = 2 * math.sqrt(variance - rounding + 2 * rounding)
    assert sizes(result)["lift of step 5 of x"]["uncertainty"] == approx(lift, rel=1e-3)


def test_a_design_in_inches_prints_inches(tmp_path):
    track = {"roller": "11 mm", "depth": "6.5 mm", "radii": [f"{radius} mm" for radius in RADII]}
    design = groove(track, {"diameter": "164 mm", "thickness": "19 mm", "bore": "22 mm"}, units="in")
    points = (INNER + 0.127 * INNER_NORMALS) / 25.4
    result = inspect(
        tmp_path, parts.table(tmp_path / "m.csv", "x (in),y (in)", points.real, points.imag, places=6), design
    )
    assert sizes(result)["R1 of x"]["measured"] == approx(61.427, abs=0.0002)
    assert_states(lines(result), 61.3 / 25.4, 61.427 / 25.4, within=0.0001)


def test_a_width_that_varies_is_judged_where_it_is_nearest_to_a_limit(tmp_path):
    wider = 0.017 + 0.013 * np.cos(3 * np.angle(OUTER))
    result = inspect(tmp_path, np.concatenate([INNER, OUTER + wider * OUTER_NORMALS]), wall="both")
    assert sizes(result)["width of x"]["measured"] == approx(ROLLER + 0.004, abs=0.0005)


def test_undecided_sizes_are_named_with_their_place_and_the_rest_are_counted(tmp_path):
    result = inspect(tmp_path, INNER + INNER_NORMALS * dent(INNER, 217.8, -0.037), uncertainty=0.03)
    undecided = [size for size in sizes(result).values() if size["verdict"] == "undecided"]
    said = messages(result, "measure-again")
    assert len(undecided) == 10
    # Six are named, and the lift of step 4 is one of them.
    assert_states(said, 0.037, 0.03, 4, 10 - 6, within=0.0011)
    assert_states(said, 217.8, within=0.25)


def test_a_correction_needs_both_walls_to_be_explained_but_a_slipped_blank_does_not(tmp_path):
    points = np.concatenate([INNER, OUTER + OUTER_NORMALS * dent(OUTER, 217.8, 0.09)])
    slight, slipped = (inspect(tmp_path, parts.turned(points, angle), wall="both") for angle in (0.37, 5.2))
    assert not slight.data()["causes"]["explained"] and not messages(slight, "timing-error")
    assert_states(messages(slipped, "timing-error"), 5.2, within=0.002)


@pytest.mark.parametrize(("shift", "severity"), [(0.009, "note"), (0.011, "warning")])
def test_a_shift_is_a_warning_once_it_takes_half_of_the_profile_s_zone(tmp_path, shift, severity):
    findings = inspect(tmp_path, INNER + 1j * shift).findings
    assert [finding.severity for finding in findings if finding.code == "off-centre"] == [severity]


def test_an_error_within_the_stated_uncertainty_cannot_turn_the_timing_past_its_own(tmp_path):
    """A probe whose error has two or three lobes imitates a turn of a low cam. The worst nears the ±."""
    segments = [{"angle": 110, "lift": 2.3}, {"angle": 60}, {"angle": 120, "lift": -2.3}, {"angle": 70}]
    segments = [segment | ({"law": "cycloidal"} if "lift" in segment else {}) for segment in segments]
    points, normals = parts.plate_wall(segments, count=360)
    shares = []
    for lobes, phase in product((2, 3), np.arange(4) * math.pi / 4):
        measured = points + normals * 0.005 * np.cos(lobes * np.angle(points) + phase)
        result = inspect(tmp_path, measured, parts.plate(segments), probe=0, uncertainty=0.005)
        timing = sizes(result)["angle of keyway"]
        shares.append(abs(timing["measured"] - KEYWAY) / timing["uncertainty"])
    assert 0.5 < max(shares) <= 1


@pytest.mark.parametrize(
    ("turn", "any_start", "warned"), [(4.3, False, True), (4.3, True, False), (0.1, False, False)]
)
def test_a_turned_track_with_only_bolt_holes_to_time_it_is_named(tmp_path, turn, any_start, warned):
    design = parts.plate()
    design["disk"] |= {"keyway": None, "bolts": {"count": 3, "diameter": 5, "circle": 42}}
    result = inspect(
        tmp_path, parts.turned(parts.plate_wall()[0], turn), design, probe=0, any_start=any_start
    )
    said = [finding.message for finding in result.findings if finding.code == "timing-not-judged"]
    assert bool(said) == warned and "itself is not measured" not in str(result)
    if warned:
        assert_states(said, turn)
