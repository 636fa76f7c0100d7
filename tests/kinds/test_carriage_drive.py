"""The carriage drive, simulated from the cam's own centre profile through both loops."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import cadgen
from tests import oracle
from tests.support import check, codes, message, template, write


def drive(**tables):
    design = template("carriage-drive")
    return design | {name: design.get(name, {}) | keys for name, keys in tables.items()}


def harmonic_heights(data, turn):
    moves = [p for p in data["phases"] if p["stroke"]]
    return 60 + sum(
        p["stroke"] * (1 - np.cos(math.pi * np.clip((turn - p["start"]) / p["angle"], 0, 1))) / 2
        for p in moves
    )


@pytest.mark.parametrize(("lever", "offset", "side"), [(200, 190, "ccw"), (180, 60, "cw")])
def test_the_cam_moves_the_carriage_harmonically_through_both_loops(tmp_path, lever, offset, side):
    model = check(
        tmp_path,
        drive(linkage={"lever": lever, "offset": offset}, cam={"side": side}, disk={"diameter": 260}),
    )
    centre = oracle.profile_layers(model.profile(), 1)["CENTRE"]
    radius = np.abs(centre)
    turn = (
        np.degrees(
            np.angle(centre)
            - oracle.swing({"kind": "rocker", "pivot": 130, "arm": 100, "side": side}, radius.max())(radius)
        )
        % 360
    )
    rocker = np.arccos((130**2 + 100**2 - radius**2) / (2 * 130 * 100))
    pins = lever * np.exp(1j * (rocker - (rocker.max() + rocker.min()) / 2))
    height = np.array(
        [brentq(lambda y, pin=pin: abs(offset + 1j * y - pin) - 260, pin.imag, 900) for pin in pins]
    )
    assert height - height.min() == pytest.approx(harmonic_heights(model.data(), turn), abs=0.003)


def simulated_load(data, rpm, springs=True):
    """From heights differenced twice, and from the springs as their rates and preloads are stated."""
    turn = np.linspace(0, 360, 72_001)
    height = harmonic_heights(data, turn)
    acceleration = np.gradient(np.gradient(height / 1000, turn / 6 / rpm), turn / 6 / rpm)
    lower, upper = data["springs"]["lower"], data["springs"]["upper"]
    push = lower["preload"] + lower["rate"] * (60 - height) - upper["preload"] - upper["rate"] * height
    return turn, height, 6 * (acceleration + 9.80665) - push * springs


def test_the_angles_give_equal_peak_accelerations(tmp_path):
    moves = [p for p in check(tmp_path, drive()).data()["phases"] if p["stroke"]]
    assert [p["angle"] for p in moves] == pytest.approx(
        [48 * math.sqrt(60 / 25), 48, 48 * math.sqrt(35 / 25)]
    )
    assert [p["acceleration"] for p in moves] == pytest.approx([0.025 / 2 * (math.pi / 0.08) ** 2] * 3)


def test_the_springs_cancel_the_descent_and_a_turn_does_no_work(tmp_path):
    data = check(tmp_path, drive(springs={"upper_preload": 0.1})).data()
    turn, height, force = simulated_load(data, 100)
    descent = data["phases"][0]["angle"]
    assert np.abs(force[(turn > 0.1) & (turn < descent - 0.1)]).max() < 1e-3
    assert data["springs"]["total_rate"] == pytest.approx(6 * (math.pi / (descent / 600)) ** 2 / 1000)
    assert abs(np.trapezoid(force, height / 1000)) < 1e-4 and abs(data["work_per_turn"]) < 1e-6


def test_the_loads_across_the_speeds(tmp_path):
    data = check(tmp_path, drive()).data()
    assert [row["speed"] for row in data["loads"]] == [70, 80, 90, 100, 110, 120]
    for row in data["loads"]:
        for case, springs in (("with_springs", True), ("without_springs", False)):
            turn, height, force = simulated_load(data, row["speed"], springs)
            torque = force * np.gradient(height / 1000, np.radians(turn))
            assert (row[case]["force"], row[case]["torque"]) == pytest.approx(
                (np.abs(force).max(), np.abs(torque).max()), rel=1e-3
            )
        inertia = row["without_springs"]["descent_force"] - 6 * 9.80665
        assert row["with_springs"]["descent_force"] == pytest.approx(
            abs(row["inertia_left"]) * inertia, abs=1e-6
        )


def test_dynamic_factors_set_the_force_at_each_end(tmp_path):
    data = check(tmp_path, drive(springs={"run_up_factor": 1.2, "run_out_factor": 1.5})).data()
    lower, upper, inertia = (
        data["springs"]["lower"],
        data["springs"]["upper"],
        6 * data["phases"][0]["acceleration"],
    )
    assert lower["force"] - upper["preload"] == pytest.approx(1.5 * inertia + 6 * 9.80665)
    assert upper["force"] - lower["preload"] == pytest.approx(1.2 * inertia - 6 * 9.80665)


def test_dynamic_factors_act_on_the_loads_as_on_the_springs(tmp_path):
    data = check(tmp_path, drive(springs={"run_up_factor": 1.2, "run_out_factor": 1.5})).data()
    row, inertia = data["loads"][3], 6 * data["phases"][0]["acceleration"]
    assert row["without_springs"]["descent_force"] == pytest.approx(1.5 * inertia + 6 * 9.80665)
    # A straight spring meets both ends of a bent load, and misses its middle by half their difference.
    assert row["with_springs"]["descent_force"] == pytest.approx(0.15 * inertia)
    assert (row["inertia_left"], row["seat_shift"]) == pytest.approx((0.1, 0), abs=1e-9)


def test_the_peaks_of_each_move_and_the_present_machine(tmp_path):
    data = check(tmp_path, drive(carriage={"mass": 7.3, "speed": 110})).data()
    for phase in (p for p in data["phases"] if p["stroke"]):
        half, omega = abs(phase["stroke"]) / 2000, math.pi / (phase["angle"] / 660)
        assert (phase["velocity"], phase["power"]) == pytest.approx(
            (half * omega, 7.3 * half**2 * omega**3 / 2)
        )
        assert (phase["rocker_b"], phase["rocker_c"]) == pytest.approx(
            (math.pi / 2, math.pi**2 / 2), rel=0.06
        )
    assert data["phases"][0]["swing"] == pytest.approx(math.degrees(2 * math.asin(30 / 200)))
    slow, springs = data["loads"][0], data["springs"]
    assert slow["present"]["force"] == pytest.approx(7.3 * (9.80665 + 0.03 * (math.pi * 420 / 60) ** 2))
    gained = 7.3 * data["phases"][0]["acceleration"] * ((120 / 110) ** 2 - 1)
    assert slow["inertia_left"] == pytest.approx(1 - (110 / 70) ** 2)
    assert slow["seat_shift"] is None
    assert data["loads"][-1]["seat_shift"] == pytest.approx(gained / springs["lower"]["rate"])
    assert springs["upper"]["preload"] == pytest.approx(0.3 * springs["upper"]["force"])


def test_the_roller_carries_the_drives_torque_and_a_pair_shares_it(tmp_path):
    one, two = (check(tmp_path, drive(cam={"pair": pair})).data() for pair in (False, True))
    torque = one["loads"][3]["with_springs"]["torque"]
    loads, shared = one["tracks"][0]["dynamics"], two["tracks"][0]["dynamics"]
    assert (loads["torque"], shared["torque"]) == pytest.approx((torque, torque / 2), rel=2e-3)
    assert shared["contact_stress"] == pytest.approx(loads["contact_stress"] / math.sqrt(2))
    assert codes(check(tmp_path, drive(carriage={"mass": 600}))) == ["contact-stress"]


def test_the_other_cam_of_a_pair_is_its_mirror_image(tmp_path):
    design = drive(cam={"pair": True}, machining={"cutter": 16})
    design["disk"]["pins"] = [{"diameter": 6, "radius": 31, "angle": 200, "depth": 9}]
    files = cadgen.build(write(tmp_path, design), tmp_path, only=["step", "gcode"]).files
    assert tmp_path / "carriage-drive-mirror.ngc" in files
    left, right = (oracle.read_solid(tmp_path / f"carriage-drive{end}.step") for end in ("", "-mirror"))
    mirrored = left.mirror("XY", (0, 0, left.BoundingBox().center.z))
    assert mirrored.Center().toTuple() == pytest.approx(right.Center().toTuple(), abs=1e-6)
    assert left.Center().z != pytest.approx(right.Center().z) and left.Volume() == pytest.approx(
        right.Volume()
    )


def test_the_angle_between_the_arms_puts_the_lever_level_at_mid_swing(tmp_path):
    model = check(tmp_path, drive(linkage={"cam_angle": 17}))
    radius = np.abs(oracle.profile_layers(model.profile(), 1)["CENTRE"])
    ends = np.degrees(np.arccos((130**2 + 100**2 - np.array([radius.min(), radius.max()]) ** 2) / 26_000))
    linkage = model.data()["linkage"]
    assert (linkage["between_arms"], linkage["swing"]) == pytest.approx(
        (17 + ends.mean(), np.ptp(ends)), abs=1e-3
    )
    assert linkage["rod_angle"] == pytest.approx(math.degrees(math.asin(10 / 260)))
    cadgen.build(tmp_path / "design.toml", tmp_path, only=["dxf", "html"])
    for end in ("dxf", "html"):
        assert f"{round(linkage['between_arms'], 3)}°" in (tmp_path / f"carriage-drive.{end}").read_text(
            "utf-8"
        )


def test_present_angles_of_more_than_a_turn_are_flagged(tmp_path):
    model = check(tmp_path, drive(carriage={"present_angles": [210, 190, 200]}))
    assert codes(model, "warning") == ["angles-do-not-close"] and "600°" in model.findings[0].message


def test_the_cam_gets_a_full_package(tmp_path):
    files = cadgen.build(write(tmp_path, drive(machining={"cutter": 16})), tmp_path / "out").files
    assert {".step", "-assembly.step", ".dxf", ".pdf", "-cam.ngc", ".html"} <= {
        f.name.removeprefix("carriage-drive") for f in files
    }


@pytest.mark.parametrize(
    ("design", "code", "words"),
    [
        (drive(linkage={"lever": 30}), "cannot-assemble", "cannot give a stroke"),
        (drive(linkage={"offset": -100}), "cannot-assemble", "offset = 198.9, or linkage.rod = 425"),
        (drive(linkage={"lever": 35, "rod": 60, "offset": 70}), "cannot-assemble", "locks"),
        (drive(carriage={"strokes": [60, 25, 30]}), "lifts-do-not-close", "55"),
        (drive(carriage={"first_lift_angle": 80}), "angles-do-not-close", "first_lift_angle = 66.98"),
        (drive(carriage={"first_lift_angle": 72}), "angles-do-not-close", "dwells = [58.0, 33.1]"),
        (drive(carriage={"speed": 40}), "spring-slack", "lower_preload = 0.53"),
        (drive(disk={"diameter": 200}), "groove-breaks-rim", "diameter = 228"),
    ],
    ids=range(8),
)
def test_refusals(tmp_path, design, code, words):
    model = check(tmp_path, design)
    assert codes(model, "error") == [code] and words in message(model, code)
