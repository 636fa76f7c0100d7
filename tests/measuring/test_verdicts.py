"""The three verdicts: no bad part conforms, and an undecided one says what to measure again."""

import json
import math

import numpy as np
import pytest

import cadgen
from tests import oracle
from tests.measuring import trials, verdicts
from tests.measuring.simulator import saved, touched
from tests.support import codes, message, reference, run, write

RADII = [61, 63.5, 62.25, 64, 64, 64, 62.75, 61.5, 63, 61, 61, 61, 62.5, 61.75]
DISK = reference(
    {"radii": RADII, "roller": 10}, {"diameter": 160, "keyway": {"angle": 40}}, machining={"cutter": 6}
)
PLATE = {"name": "plate"}
PLATE["disk"] = {"thickness": 11, "bore": 16, "keyway": {"angle": 90}}
PLATE["track"] = [
    {
        "name": "c",
        "kind": "plate",
        "roller": 18,
        "base_radius": 37,
        "segments": [
            {"angle": 95, "lift": 13, "law": "3-4-5"},
            {"angle": 35},
            {"angle": 150, "lift": -13, "law": "cycloidal"},
            {"angle": 80},
        ],
    }
]


def wall(design=DISK, count=900, side=-1, ball=0, noise=0.001):
    track = design["track"][0]
    points, normals = touched(trials.pitch_curve(design), side * (track["roller"] - ball) / 2, count)
    return points + normals * np.random.default_rng(7).normal(0, noise, count), normals


def judged(folder, points, design=DISK, **options):
    return cadgen.inspect(design, saved(folder / "m.csv", points), **{"wall": "inner", "out": None} | options)


def size(result, name):
    return next(each for each in result.data()["characteristics"] if each["name"] == name)


def at(points, degrees):
    return np.abs(np.angle(points * np.exp(-1j * math.radians(degrees)))).argmin()


@pytest.mark.parametrize("seed", range(22))
def test_random_good_and_bad_parts(seed):
    _, good, bad = verdicts.outcome(seed)
    assert good == "conforms" and bad != "conforms"


@pytest.mark.parametrize("side", [-1, 1])
def test_excess_metal_may_be_dust_and_missing_metal_is_not(tmp_path, side):
    points, normals = wall(count=200, side=side)
    k, options = at(points, 117), {"wall": "inner" if side < 0 else "outer"}
    spoiled = np.arange(len(points)) == k
    raised = judged(tmp_path, points - side * 0.37 * normals * spoiled, **options)
    place = f"of extra metal at {np.angle(points[k], deg=True):.1f}°".replace(".0°", "°")
    assert raised.verdict == "undecided" and place in message(raised, "measure-again")
    assert float(message(raised, "measure-again").split(": ")[1].split()[0]) == pytest.approx(0.37, abs=0.004)
    low = judged(tmp_path, points + side * 0.07 * normals * spoiled, **options)
    assert low.verdict == "does-not-conform" and low.data()["worst_places"][0]["angle"] == pytest.approx(
        117, abs=1
    )


def test_dust_does_not_hide_a_fault_elsewhere(tmp_path):
    points, normals = wall()
    off = 0.3 * (np.arange(900) == 40) - 0.08 * trials.hump(np.angle(points, deg=True), 100, 8)
    assert judged(tmp_path, points + normals * off).verdict == "does-not-conform"


@pytest.mark.parametrize("wavelength", [1.7, 3.1, 5.5, 14])
def test_the_filter_hides_no_waves(tmp_path, wavelength):
    points, normals = wall(PLATE, 1000, ball=2, noise=0.003)
    along = np.abs(np.diff(points, prepend=points[0])).cumsum()
    for height, verdict in ((0.066, "does-not-conform"), (0.016, "conforms")):
        result = judged(
            tmp_path, points + normals * height / 2 * np.sin(math.tau * along / wavelength), PLATE, probe=2
        )
        assert result.verdict == verdict
        assert height - 0.002 < size(result, "profile of c")["measured"] < height + 0.03
    used = result.data()["filter"]
    assert used["points"] == 7 and used["length"] == pytest.approx(7 * np.median(np.diff(along)), rel=0.02)
    assert "The filter is a mean of 7 points" in str(result) and result.data()["noise"] == pytest.approx(
        0.003, rel=0.4
    )


def test_part_of_a_wall_can_fail_but_cannot_conform(tmp_path):
    points, normals = wall()
    angle = np.angle(points, deg=True) % 360
    for first, last in ((80, 130), (16, 360)):
        seen = (angle > first) & (angle < last)
        part = judged(tmp_path, points[seen])
        assert part.verdict == "undecided" and "There are no points from" in message(part, "measure-again")
        dented = points - normals * 0.1 * trials.hump(angle, 104, 6)
        assert judged(tmp_path, dented[seen]).verdict == "does-not-conform"
    both = np.concatenate([wall(ball=2 - 0.018)[0], wall(side=1, ball=2 - 0.018)[0][:700]])
    assert "on the outer wall" in message(judged(tmp_path, both, wall="both", probe=2), "measure-again")


def test_a_size_near_its_limit_is_undecided_by_the_stated_uncertainty(tmp_path):
    def result(larger, **options):
        points, normals = wall(ball=2, noise=0.0004)
        return judged(tmp_path, points + normals * larger, probe=2, **options)

    found = [size(result(larger, uncertainty=0.012), "R1 of x") for larger in (0.185, 0.193, 0.208, 0.216)]
    assert [each["verdict"] for each in found] == ["within", "undecided", "undecided", "out"]
    assert {each["uncertainty"] for each in found} == {0.012}
    assert result(0.193).verdict == "conforms" and result(0.208).verdict == "does-not-conform"
    assert "R1 of x (61.193 ± 0.012)" in message(result(0.193, uncertainty="0.012 mm"), "measure-again")
    assert result(0, uncertainty=0.03).verdict == "undecided"


def test_the_uncertainty_of_a_lift_is_two_standard_deviations(tmp_path):
    points = wall(count=1800, noise=0.003)[0]
    steps = cadgen.check(DISK).data()["tracks"][0]["steps"]
    counts = [1800 * steps[k]["dwell"] / 360 for k in (0, 1)]
    expected = 2 * 0.003 * math.sqrt(1 / counts[0] + 1 / counts[1])
    assert size(judged(tmp_path, points), "lift of step 2 of x")["uncertainty"] == pytest.approx(
        expected, rel=0.1
    )


def test_a_gauge_that_is_too_coarse_decides_nothing(tmp_path):
    result = judged(tmp_path, wall(count=3000, noise=0.009)[0])
    assert result.verdict == "undecided" and "gauge-too-coarse" in codes(result)


def dwells(folder, changes):
    (folder / "m.txt").write_text(
        "".join(f"{radius - 5 + off:.3f}\n" for radius, off in zip(RADII, changes, strict=True))
    )
    return cadgen.inspect(DISK, folder / "m.txt", wall="inner", out=None)


def test_every_reading_of_a_dwell_is_judged(tmp_path):
    assert dwells(tmp_path, np.full(14, 0.113)).verdict == "conforms"
    for height in (2.4, 0.031):
        result = dwells(tmp_path, height * (np.arange(14) == 10))
        assert result.verdict == "does-not-conform"
        assert size(result, "lift of step 11 of x")["measured"] == pytest.approx(-height)
    drifting = dwells(tmp_path, 0.013 * np.minimum(np.arange(14), 14 - np.arange(14)))
    assert [each["name"] for each in drifting.data()["characteristics"] if each["verdict"] == "out"] == [
        "profile of x"
    ]
    assert size(drifting, "profile of x")["measured"] == pytest.approx(0.091)


def test_a_correction_is_given_only_if_it_explains_the_part(tmp_path):
    points, normals = wall(ball=2)
    shifted = points + normals * 0.03 + 0.07j
    assert {"cutter-size", "off-centre"} <= set(codes(judged(tmp_path, shifted, probe=2)))
    oval = judged(tmp_path, shifted + normals * 0.05 * np.cos(2 * np.angle(points)), probe=2)
    assert oval.verdict == "does-not-conform" and codes(oval) == [] and not oval.data()["causes"]["explained"]


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (wall()[0].conj(), "--clockwise if"),
        (wall(side=1)[0], "--wall outer if"),
        (wall(ball=2.5)[0], "--probe 2.5 if"),
    ],
    ids=["mirrored", "other wall", "forgotten ball"],
)
def test_a_good_part_is_not_rejected_for_a_forgotten_flag(tmp_path, points, words):
    result = judged(tmp_path, points)
    assert result.verdict == "undecided" and words in result.findings[-1].message
    flag, *value = words.removesuffix(" if").split()
    assert judged(tmp_path, points, **{flag[2:]: value[0] if value else True}).verdict == "conforms"


def test_a_mirrored_part_is_rejected_once_the_direction_is_stated(tmp_path):
    assert judged(tmp_path, wall()[0].conj(), clockwise=False).verdict == "does-not-conform"


def test_the_builds_own_profile_conforms(tmp_path):
    for design, options in ((DISK, {"wall": "both"}), (PLATE, {})):
        (file,) = cadgen.build(design, tmp_path, only=["profile"]).files
        result = cadgen.inspect(design, file, out=tmp_path, **options)
        assert result.verdict == "conforms" and "taken for the wall" in result.page.read_text("utf-8")


def test_a_lobe_without_its_base_circle_cannot_conform(tmp_path):
    turn, radius = oracle.smooth_motion(PLATE["track"][0], trials.start_radii(PLATE["track"][0]))
    for last, verdict in ((360, "conforms"), (285, "undecided")):
        angle = np.arange(0, last, 1.0)
        rows = zip(angle, np.interp(np.radians(angle), turn, radius) - 46, strict=True)
        (tmp_path / "m.csv").write_text("cam angle,lift\n" + "".join(f"{a},{s:.3f}\n" for a, s in rows))
        assert cadgen.inspect(PLATE, tmp_path / "m.csv", out=None).verdict == verdict


def test_only_a_part_that_conforms_has_exit_status_0(tmp_path):
    points, normals = wall()
    spike = normals * 0.2 * (np.arange(900) == 333)
    for taken, verdict, status in (
        (points, "conforms", 0),
        (points + spike, "undecided", 1),
        (points - spike, "does-not-conform", 1),
    ):
        result = run(
            "inspect",
            write(tmp_path, DISK),
            saved(tmp_path / "m.csv", taken),
            "--wall",
            "inner",
            "--json",
            "-o",
            tmp_path,
        )
        data = json.loads(result.stdout)
        assert (data["verdict"], data["conforms"], result.returncode) == (verdict, status == 0, status)


def test_a_deep_chip_is_not_dust(tmp_path):
    points, normals = wall(PLATE)
    chip = 4.2 * (np.abs(np.angle(points, deg=True) - 100) < 2)
    assert judged(tmp_path, points - normals * chip, PLATE).verdict == "does-not-conform"


def lifts_of(folder, design, change, **options):
    turn, radius = oracle.smooth_motion(design["track"][0], trials.start_radii(design["track"][0]))
    lifts = change(np.interp(np.radians(np.arange(360)), turn, radius) - 46)
    (folder / "m.csv").write_text("angle,lift\n" + "".join(f"{k},{s:.3f}\n" for k, s in enumerate(lifts)))
    return cadgen.inspect(design, folder / "m.csv", out=None, **options)


@pytest.mark.parametrize("scatter", [0, 0.001])
def test_a_gauge_that_sticks_does_not_reject_a_part(tmp_path, scatter):
    noise = np.random.default_rng(3).normal(0, scatter, 360)
    result = lifts_of(tmp_path, PLATE, lambda lifts: np.r_[lifts[:47], [lifts[46]] * 3, lifts[50:]] + noise)
    assert result.verdict == "undecided" and "at 49°" in message(result, "measure-again")


@pytest.mark.parametrize(("wall", "verdict"), [("inner", "undecided"), ("outer", "does-not-conform")])
def test_a_lift_that_is_too_high_is_dust_only_on_the_inner_wall(tmp_path, wall, verdict):
    groove = reference(PLATE["track"][0] | {"kind": None, "radii": None})
    assert (
        lifts_of(tmp_path, groove, lambda lifts: lifts + 0.2 * (np.arange(360) == 310), wall=wall).verdict
        == verdict
    )


def test_one_point_in_each_dwell_can_conform(tmp_path):
    points = (np.array(RADII) - 5) * np.exp(1j * np.radians(np.arange(14) * 360 / 14 - 3))
    twice = np.concatenate([points, points * np.exp(-0.02j)])
    assert (
        judged(tmp_path, twice).conforms
        and not judged(tmp_path, twice * (1 + 0.001 * (np.arange(28) % 14 == 5))).conforms
    )


def test_a_few_points_on_the_other_wall_give_its_width(tmp_path):
    points = np.concatenate([wall(ball=2)[0], wall(side=1, ball=2.09, count=6)[0]])
    assert size(judged(tmp_path, points, probe=2), "width of x")["measured"] == pytest.approx(
        9.955, abs=0.005
    )


def test_a_short_lift_is_not_blamed_on_the_set_up(tmp_path):
    segments = [
        each | ({"lift": math.copysign(12.968, each["lift"])} if "lift" in each else {})
        for each in PLATE["track"][0]["segments"]
    ]
    result = judged(tmp_path, wall(PLATE | {"track": [PLATE["track"][0] | {"segments": segments}]})[0], PLATE)
    assert result.verdict == "does-not-conform" and codes(result) == []
