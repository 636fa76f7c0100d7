"""Each number that a copy reports or writes, against a simulated cam whose shape and faults are known."""

import csv
import math
import tomllib

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import cadgen
from tests import oracle
from tests.measuring import known_parts as parts
from tests.measuring.known_parts import BALL, BASE, LIFT, RADII, RATIO, ROLLER, SEGMENTS, groove, groove_wall
from tests.measuring.simulator import saved, touched
from tests.reported import assert_states, messages, numbers, rows, states

INNER, NORMALS = groove_wall(count=720)
LIKE = groove({"radii": [59, 60, 61, 60]})
OTHER_PLATE = parts.plate([{"angle": 180, "lift": lift, "law": "harmonic"} for lift in (9, -9)], base=37)


def copy(folder, points, like=LIKE, **options):
    file = points if hasattr(points, "suffix") else saved(folder / "m.csv", points)
    return cadgen.copy(file, like, folder / "new.toml", **{"wall": "inner", "probe": BALL} | options)


def noisy(points=INNER, normals=NORMALS, sigma=0.002):
    return points + normals * parts.noise(sigma, len(points))


def shuffled(points):
    """Points that are in no order cannot hide a drift, so none is allowed for."""
    return np.random.default_rng(2).permutation(points)


def values(result, key, field="value"):
    return [value[field] for value in result.values if key in value["path"][2:]]


def assert_just_above(uncertainties, minimum, factor=1.08):
    assert uncertainties and all(minimum <= value < factor * minimum for value in uncertainties)


def design_lines(folder):
    return (folder / "new.toml").read_text("utf-8").splitlines()


def assert_written_everywhere(folder, result):
    """Each value stands on the page with its ±, and in the design beside a ± that is no smaller."""
    page, lines = rows(folder / "new-copy.html"), [line.partition("#") for line in design_lines(folder)]
    for value in result.values:
        assert_states(page, value["value"], value["uncertainty"], within=1e-9)
        remarks = [remark for code, _, remark in lines if value["value"] in numbers(code) and "±" in remark]
        assert any(max(numbers(remark.partition("±")[2])) >= value["uncertainty"] for remark in remarks), (
            value
        )


def polar(folder, points, error=0.0):
    """Writes a gauge's radii in the order of their angles. `error` is a function of the angle."""
    points = points[np.argsort(parts.degrees(points))]
    angle = parts.degrees(points)
    return parts.table(folder / "m.csv", "angle,radius", angle, abs(points) + error(angle))


def test_steps_their_uncertainties_and_their_stitches(tmp_path):
    """The set-up is vouched for, so that the noise is all that is uncertain."""
    points = shuffled(parts.turned(noisy(sigma=0.008), 7.43))
    result = copy(tmp_path, points, centre=(0, 0), uncertainty=0)
    assert values(result, "radii") == approx(RADII, abs=0.003)
    assert values(result, "phase") == approx([7.43], abs=0.006)
    assert_states(messages(result, "copied"), 9, values(result, "phase")[0], 0.008, within=0.0011)
    assert_written_everywhere(tmp_path, result)

    # All 12 values are to hold at once, with a risk of 1 %. No ± can be less than the noise alone gives.
    coverage = norm.isf(0.01 / 2 / 12)
    per_level = np.array([parts.between(INNER, 40 * k - 40, 40 * k).sum() for k in range(9)])
    ratios = values(result, "radii", "uncertainty") / (coverage * 0.008 / np.sqrt(per_level))
    assert ratios.min() > 1 and ratios.max() < 2.5
    lever = np.linalg.norm((INNER.conj() * NORMALS).imag)
    assert 1 < values(result, "phase", "uncertainty")[0] / math.degrees(coverage * 0.008 / lever) < 3

    with (tmp_path / "new-stitches.csv").open(encoding="utf-8-sig") as file:
        stitches = np.array(list(csv.reader(file))[1:], float)
    truth = [[k, 0, RATIO * (radius - min(RADII))] for k, radius in enumerate(RADII, 1)]
    assert stitches == approx(np.array(truth), abs=0.012)


def test_a_stated_uncertainty_is_that_of_each_radius_and_gives_the_phase_s(tmp_path):
    """The fit adds a few per cent of its own."""
    result = copy(tmp_path, shuffled(noisy(sigma=0.001)), uncertainty=0.073)
    assert_just_above(values(result, "radii", "uncertainty"), 0.073)
    assert_just_above(values(result, "phase", "uncertainty"), math.degrees(0.073 / RADII[0]))
    assert_states(messages(result, "copy-uncertain"), max(values(result, "radii", "uncertainty")))
    (remark,) = (line for line in design_lines(tmp_path) if line.startswith("radii"))
    assert_just_above(numbers(remark), 0.073)


def test_a_copy_in_inches_writes_inches(tmp_path):
    track = {"roller": "11 mm", "depth": "6.5 mm", "radii": [2.35, 2.4]}
    like = groove(track, {"diameter": "164 mm", "thickness": "19 mm", "bore": "22 mm"}, units="in")
    result = copy(
        tmp_path, saved(tmp_path / "m.csv", shuffled(noisy()), "x (mm),y (mm)"), like, uncertainty=0.073
    )
    assert values(result, "radii") == approx([radius / 25.4 for radius in RADII], abs=0.0003)
    assert_just_above(values(result, "radii", "uncertainty"), 0.073 / 25.4, 1.2)
    with (tmp_path / "new-stitches.csv").open(encoding="utf-8-sig") as file:
        along = [float(row[2]) for row in list(csv.reader(file))[1:]]
    assert along == approx(RATIO * (np.array(RADII) - min(RADII)) / 25.4, abs=0.001)


def test_ramps_and_dwells_are_written_with_their_steps(tmp_path):
    radii = [60.3, 61.05, 61.8, 62.55, 63.3, 64.05, 62.7, 62.7, 62.7, 62.7, 61.4, 59.85]
    from_bore, widths, from_rim = parts.caliper_readings(radii)
    result = copy(tmp_path, parts.worksheet(tmp_path / "m.csv", from_bore, widths, from_rim), probe=None)
    lines = design_lines(tmp_path)
    assert_states(lines, 60.3, 64.05, 5, 1, 5)
    assert_states(lines, 3, 62.7, 7, 9)
    assert_states(lines, 62.7, 61.4, 59.85, 10, 12)
    assert values(result, "radii") == approx([60.3, 64.05, 64.05, 62.7, 62.7, 61.4, 59.85])
    assert_states(rows(tmp_path / "new-copy.html"), 6, 64.05)
    assert_written_everywhere(tmp_path, result)


def test_wear_damage_and_outliers_are_named_by_depth_angle_and_step(tmp_path):
    """The cam is turned, so that the angles of the measurements are not those of the steps."""
    points = parts.turned(noisy(), 13)
    normals = parts.turned(NORMALS, 13)
    points -= normals * (0.17 * parts.between(points, 151, 158) - 0.11 * parts.between(points, 274, 279))
    points[[100, 431]] += 0.2 * normals[[100, 431]]
    result = copy(tmp_path, points, uncertainty=0)
    for depth, start, end, step in ((0.17, 151, 158, 4), (0.11, 274, 279, 7)):
        (message,) = [text for text in messages(result, "damage") if states(text, depth, within=0.011)]
        assert_states(message, start, end, step, within=0.5)
    errors, uncertainties = (
        abs(np.subtract(values(result, "radii"), RADII)),
        values(result, "radii", "uncertainty"),
    )
    assert (errors <= uncertainties).all()
    # Four fifths of each damaged dwell are whole, so its radius is hardly less certain than the others.
    assert max(uncertainties) < 2 * min(uncertainties)
    said = messages(result, "points-set-aside")
    assert_states(said, 2, 720, *parts.degrees(points[[100, 431]]), within=0.051)


def test_a_worn_flank_is_named_by_its_depth_and_its_step(tmp_path):
    slope = abs((NORMALS / INNER).imag * abs(INNER))
    flank = parts.between(INNER, 80, 100)
    result = copy(tmp_path, noisy() - NORMALS * 0.13 * flank * slope / slope[flank].max(), uncertainty=0)
    assert_states(messages(result, "wear"), 0.13, 3, within=0.011)
    assert_states(messages(result, "wear"), 80, 80 + parts.move_angle(*RADII[2:4]), within=1.2)
    assert values(result, "radii") == approx(RADII, abs=0.003)


@pytest.mark.parametrize(("width", "code"), [(11.137, "groove-width"), (11.9, "probe-in-doubt")])
def test_both_walls_give_the_width(tmp_path, width, code):
    walls = [noisy(*groove_wall(side, 480, ball=BALL + ROLLER - width)) for side in (-1, 1)]
    result = copy(tmp_path, np.concatenate(walls), wall="both")
    assert_states(messages(result, code), width, within=0.0011)
    if code == "groove-width":
        # If one wall alone is worn, the middle has moved by half of the excess.
        assert values(result, "radii", "uncertainty") == approx([0.137 / 2] * 9, abs=0.004)
        assert_written_everywhere(tmp_path, result)
    else:
        assert_states(messages(result, code), ROLLER, BALL + ROLLER - width, within=0.011)


def test_another_ball_and_the_roller_that_would_look_the_same(tmp_path):
    result = copy(tmp_path, noisy(*groove_wall(count=720, ball=4.5)))
    assert_states(messages(result, "probe-in-doubt"), 4.5, 4.5, ROLLER - 1.5)
    assert values(result, "radii") == approx(np.array(RADII) + 0.75, abs=0.003)
    assert values(result, "radii", "uncertainty") == approx([0.76] * 9, abs=0.015)


def test_a_ball_that_nothing_checks_is_in_each_radius_s_uncertainty(tmp_path):
    result = copy(tmp_path, shuffled(noisy(sigma=0.008)))
    (message,) = messages(result, "ball-unchecked")
    radius = min(numbers(message))
    assert_states(message, 2 * radius, within=0.011)
    for line in design_lines(tmp_path):
        if line.startswith(" ") and "±" in line:
            with_ball, without = numbers(line.partition("±")[2])
            assert with_ball - without == approx(radius, abs=0.0061)
    assert_just_above(values(result, "radii", "uncertainty"), radius, 1.6)
    # A larger ball lifts its centres off a flank by the growth of its radius times 1 - cos(slope).
    slope = np.angle(NORMALS / INNER)
    assert 3 < radius / (0.008 / np.linalg.norm(1 - np.cos(slope))) < 9


def test_a_wrong_scale_is_named_by_the_arcs_and_in_per_cent(tmp_path):
    result = copy(tmp_path, noisy(groove_wall(count=720, ball=ROLLER)[0] * 1.023), wall="centre", probe=0)
    assert_states(messages(result, "roller-in-doubt"), 5.5 * 1.023, 5.5, within=0.011)
    assert_states(messages(result, "roller-in-doubt"), 2.3, within=0.11)


def test_a_track_off_its_bore(tmp_path):
    result = copy(tmp_path, np.concatenate([noisy() + 0.137 - 0.052j, parts.bore_points(22.036)]) + 0.8j)
    assert_states(messages(result, "off-centre"), 0.137, -0.052, within=0.0011)
    # The ball is as uncertain as the bore is off the middle of its zone, and as that zone is wide.
    ball = (0.036 - parts.BORE_ZONE / 2 + parts.BORE_ZONE / 2) / 2
    assert values(result, "radii", "uncertainty") == approx([ball + 0.004] * 9, abs=0.002)


def test_a_gauge_s_drift_is_named_and_goes_into_each_uncertainty(tmp_path):
    file = polar(tmp_path, noisy(), lambda angle: -0.087 * angle / 360)
    result = copy(tmp_path, file, reading="radius", clockwise=False, uncertainty=0)
    assert_states(messages(result, "gauge-drift"), -0.087, within=0.002)
    assert values(result, "radii") == approx(RADII, abs=0.003)
    assert values(result, "radii", "uncertainty") == approx([1.2 * 0.087] * 9, abs=0.004)


def test_a_second_track_is_told_how_far_it_is_out_of_time(tmp_path):
    like = groove({"phase": 4.2, "axis": "x"})
    like["track"].append(LIKE["track"][0] | {"name": "y"})
    like["track"][0] |= {"face": "back"}
    like["track"][1] |= {"radii": [59, 60, 61] * 3}
    result = copy(tmp_path, parts.turned(noisy(), 6.9), like, track="y", uncertainty=0)
    assert_states(messages(result, "out-of-time"), 2.7, within=0.011)
    like["track"][1] |= {"phase": 6.9}
    expected = copy(tmp_path, parts.turned(noisy(), 6.9), like, track="y", uncertainty=0)
    assert "out-of-time" not in [finding.code for finding in expected.findings]


def test_smooth_steps_have_their_motion_angle(tmp_path):
    track = {"law": "cycloidal", "motion_angle": 13.7}
    turn, radius = oracle.smooth_motion(track, [*RADII, *np.add(RADII, 0.35)], 0.05)
    wall = touched(radius * np.exp(1j * turn), -4, 720)
    like = groove({"radii": [59, 60] * 9, "law": "harmonic", "motion_angle": 12})
    result = copy(tmp_path, parts.turned(noisy(*wall), 3.1), like, uncertainty=0)
    for key, truth in (("motion_angle", 13.7), ("phase", 3.1)):
        (value,), (uncertainty,) = values(result, key), values(result, key, "uncertainty")
        assert abs(value - truth) <= uncertainty < 0.06
    assert_written_everywhere(tmp_path, result)


def segment_covariance(sigma, points, normals):
    """Returns the least squares covariance of the base radius, the lift and the four joints' angles.

    Each column is how the wall moves if one of them changes, by finite differences of the true motion.
    """
    turn = parts.degrees(points + parts.PLATE_ROLLER / 2 * normals)
    leaning = (normals / np.exp(1j * np.radians(turn))).real

    def radius(base, lift, a, b, c, d):
        angle = (turn + 20) % 360 - 20
        rise, fall = np.clip((angle - a) / (b - a), 0, 1), np.clip((angle - c) / (d - c), 0, 1)
        return base + lift * (
            rise - np.sin(math.tau * rise) / math.tau - fall**3 * (10 - 15 * fall + 6 * fall**2)
        )

    truth = np.array([BASE, LIFT, 0, 104, 151, 279])
    effects = np.column_stack(
        [(radius(*(truth + 1e-4 * e)) - radius(*truth)) * 1e4 * leaning for e in np.eye(6)]
    )
    return sigma**2 * np.linalg.inv(effects.T @ effects)


def test_segments_and_their_uncertainties(tmp_path):
    points, normals = parts.plate_wall()
    measured = parts.turned(noisy(points, normals, 0.004), 9.3)
    result = copy(tmp_path, measured, OTHER_PLATE, probe=0, centre=(0, 0))
    track = tomllib.loads("\n".join(design_lines(tmp_path)))["track"][0]
    assert (track["segments"], track["base_radius"]) == (SEGMENTS, BASE)
    assert track["phase"] == approx(9.3, abs=0.02)
    assert_states(messages(result, "copied"), 4, 0.004, within=0.0003)
    assert_written_everywhere(tmp_path, result)
    covariance, coverage = segment_covariance(0.004, points, normals), norm.isf(0.01 / 2 / 7)
    joints = np.eye(6)[2:]
    sums = {"base_radius": np.eye(6)[:1], "lift": np.eye(6)[[1, 1]], "phase": joints[:1]}
    sums["angle"] = np.roll(joints, -1, axis=0) - joints
    for key, factors in sums.items():
        minimum = coverage * np.sqrt(np.diag(factors @ covariance @ factors.T))
        stated = np.array(values(result, key, "uncertainty"))
        assert (minimum < stated).all() and (stated < 2.5 * minimum + 0.001).all(), key


def test_a_stated_uncertainty_goes_into_each_value_of_the_segments(tmp_path):
    points = shuffled(noisy(*parts.plate_wall(), 0.001))
    result = copy(tmp_path, points, OTHER_PLATE, probe=0, centre=(0, 0), uncertainty=0.073)
    assert_just_above(values(result, "base_radius", "uncertainty"), 0.073)
    assert_just_above(values(result, "lift", "uncertainty"), math.sqrt(2) * 0.073)
    assert_states(messages(result, "copy-uncertain"), max(values(result, "lift", "uncertainty")))
    # The steepest move rises by the uncertainty in this many degrees.
    angle = 0.073 / (2 * LIFT / 104)
    assert_just_above(values(result, "angle", "uncertainty"), angle, 1.6)
    assert_just_above(values(result, "phase", "uncertainty"), angle, 1.2)


def plate_travel(folder, error):
    pitch, angle = parts.plate_pitch_curve()[:-1], np.arange(0, 360, 0.5)
    travel = np.interp(angle, parts.degrees(pitch), abs(pitch), period=360) - 43
    return parts.table(folder / "m.csv", "angle,lift", angle, travel + error(angle) + parts.noise(0.001, 720))


def test_a_cam_that_ran_out_is_told_the_total_reading(tmp_path):
    file = plate_travel(tmp_path, lambda angle: 0.043 * np.cos(np.radians(angle - 100)))
    result = copy(tmp_path, file, OTHER_PLATE, probe=None)
    assert_states(messages(result, "off-centre"), 0.086, within=0.004)
    assert_states([line for line in design_lines(tmp_path) if line.startswith("base_radius")], 37)


def test_a_lagging_plunger_is_told_its_lag(tmp_path):
    file = plate_travel(tmp_path, lambda angle: 0.037 * ((angle > 153) & (angle < 278)))
    assert_states(messages(copy(tmp_path, file, OTHER_PLATE, probe=None), "gauge-lag"), 0.037, within=0.004)


def test_a_table_has_the_cam_s_lifts_its_base_radius_and_its_noise(tmp_path):
    result = copy(tmp_path, noisy(*parts.plate_wall(count=360), 0.003), OTHER_PLATE, probe=0, as_is=True)
    with (tmp_path / "new-x-lifts.csv").open(encoding="utf-8-sig") as file:
        angle, lift = np.array(list(csv.reader(file))[1:], float).T
    pitch = parts.plate_pitch_curve()[:-1]
    assert lift == approx(np.interp(angle, parts.degrees(pitch), abs(pitch), period=360) - 43, abs=0.02)
    assert values(result, "base_radius") == approx([BASE], abs=0.006)
    assert_states(messages(result, "copied"), len(angle), LIFT, within=0.012)
    assert_states(messages(result, "copied"), 0.003, within=0.0006)
    # A set-up is taken to be centred within 0.3 mm, and two rows may each be off by some standard deviations.
    assert 0.3 + 2 * 0.003 < values(result, "base_radius", "uncertainty")[0] < 0.3 + 12 * 0.003


def test_a_table_suggests_the_centre_of_its_longest_dwell(tmp_path):
    points = noisy(*parts.plate_wall(count=360), 0.001) + 0.27 - 0.36j
    result = copy(tmp_path, points, OTHER_PLATE, probe=0, as_is=True)
    assert_states(messages(result, "copy-uncertain"), 0.27, -0.36, within=0.01)
    assert values(result, "base_radius", "uncertainty") == approx([1.5 * 0.45], abs=0.03)


def test_a_caliper_s_uncertainty_has_its_scatter_its_slips_and_the_wear(tmp_path):
    from_bore, widths, from_rim = parts.caliper_readings()
    apart = np.array([0, 0.01, -0.01, 0.01, -0.01, 0.01, -0.01, 0.19, -0.01])
    widths[3] += 0.26
    from_bore[3] -= 0.26
    file = parts.worksheet(tmp_path / "m.csv", from_bore + apart, widths, from_rim + apart)
    result = copy(tmp_path, file, probe=None)
    sigma = math.sqrt(np.mean((2 * np.delete(apart, 7)) ** 2) / 2)
    # The caliper is good to 0.03 mm and reads to 0.01 mm, and the bore is taken to be good to 0.01 mm.
    usual = math.hypot(norm.isf(0.01 / 2 / 9) * sigma / math.sqrt(2), 0.03, 0.005, 0.01)
    expected = usual + np.array([0, 0, 0, 0.28 / 2, 0, 0, 0, 0.38, 0])
    assert values(result, "radii", "uncertainty") == approx(expected + 0.0005, abs=0.0006)
    assert values(result, "radii")[3] == approx(RADII[3] - 0.13)
    assert_states(messages(result, "readings-disagree"), 8, 0.38)
    assert_states(messages(result, "copy-uncertain"), 4, expected[3], within=0.0051)


def test_a_caliper_s_readings_of_another_disk(tmp_path):
    from_bore, widths, from_rim = parts.caliper_readings(width=11.62)
    result = copy(
        tmp_path, parts.worksheet(tmp_path / "m.csv", from_bore, widths, from_rim + 0.37), probe=None
    )
    assert_states(messages(result, "readings-disagree"), 164.74, 164)
    assert_states(messages(result, "roller-in-doubt"), 11.62, ROLLER)
    from_bore, widths, _ = parts.caliper_readings(np.array(RADII) - 13)
    header = "step,bore edge to inner wall (mm),width (mm)"
    result = copy(
        tmp_path, parts.table(tmp_path / "m.csv", header, range(1, 10), from_bore, widths), probe=None
    )
    assert_states(messages(result, "copy-uncertain"), 49, 60, parts.BORE)


def test_a_caliper_gives_a_plate_its_lifts_and_their_uncertainties(tmp_path):
    from_bore = np.array([36.42, 48.27, 48.27, 36.42]) - 11
    header = "step,bore edge to wall (mm),bore edge to wall again (mm)"
    file = parts.table(tmp_path / "m.csv", header, range(1, 5), from_bore, from_bore, places=2)
    result = copy(tmp_path, file, parts.plate(), probe=None, uncertainty=0.047)
    assert values(result, "base_radius") + values(result, "lift") == approx([36.42, 11.85, -11.85])
    each = math.hypot(0.047, 0.005, 0.01)
    assert values(result, "base_radius", "uncertainty") == approx([each + 0.0005], abs=0.0006)
    assert values(result, "lift", "uncertainty") == approx([math.sqrt(2) * each + 0.0005] * 2, abs=0.0006)
    assert_written_everywhere(tmp_path, result)
    worn = from_bore - np.array([0, 0.34, 0, 0])
    parts.table(file, header, range(1, 5), worn, worn, places=2)
    with pytest.raises(cadgen.DesignError) as refusal:
        copy(tmp_path, file, parts.plate(), probe=None)
    assert_states(messages(refusal.value, "poor-fit"), 0.34)


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_design_s_own_shape_shows_which_way_the_angles_run(tmp_path, mirrored):
    segments = [
        {"angle": 55, "lift": LIFT, "law": "harmonic"},
        {"angle": 190, "lift": -LIFT, "law": "harmonic"},
    ]
    segments.append({"angle": 115})
    points = parts.turned(noisy(*parts.plate_wall(segments, count=360)), 140)
    file = polar(tmp_path, points.conj() if mirrored else points, np.zeros_like)
    result = copy(tmp_path, file, parts.plate(segments), probe=0, centre=(0, 0), as_is=True)
    assert any("--clockwise" in finding.message for finding in result.findings) == mirrored


def test_step_1_is_the_design_s_own_or_else_follows_the_longest_dwell(tmp_path):
    twice = groove({"radii": RADII[:4] * 2})
    points = parts.turned(noisy(*groove_wall(count=480, design=twice)), 101.5)
    assert values(copy(tmp_path, points, twice), "phase") == approx([101.5 + 180], abs=0.01)
    resting = groove({"radii": [61.3, 63.9, 62.2, 62.2, 62.2, 62.2, 60.55, 58.95, 60.1]})
    result = copy(tmp_path, noisy(*groove_wall(count=480, design=resting)))
    assert values(result, "phase") == approx([200], abs=0.01)


def test_a_dwell_with_few_points_has_the_widest_uncertainty_and_so_have_its_lifts(tmp_path):
    sparse = parts.between(INNER, 82, 124) & (np.arange(720) % 9 > 0)
    result = copy(tmp_path, shuffled(noisy(sigma=0.008)[~sparse]), centre=(0, 0), uncertainty=0)
    uncertainties = values(result, "radii", "uncertainty")
    (remark,) = (line for line in design_lines(tmp_path) if line.startswith("radii"))
    assert np.argmax(uncertainties) == 3
    dwell = parts.between(INNER, *parts.dwell_before(4)) & ~sparse
    assert_just_above(numbers(remark), norm.isf(0.01 / 2 / 12) * 0.008 / math.sqrt(dwell.sum()), 1.4)


def pitted(points, normals, start, end):
    """Every third pair of points between two angles lies in a pit that is 0.06 mm deep."""
    pits = parts.between(points, start, end) & (np.arange(len(points)) % 6 < 2)
    return noisy(points, normals) - 0.06 * pits * normals


def test_a_pitted_dwell_keeps_its_radius(tmp_path):
    result = copy(tmp_path, pitted(INNER, NORMALS, *parts.dwell_before(6)), uncertainty=0)
    errors = abs(np.subtract(values(result, "radii"), RADII))
    assert (errors <= values(result, "radii", "uncertainty")).all() and errors.max() < 0.003
