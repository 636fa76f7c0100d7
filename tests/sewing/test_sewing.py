"""From a pattern to grooves, and back to the cloth."""

import cmath
import math

import numpy as np
import pytest

import cadgen
from cadgen.sewing.sewout import sew_out
from tests import oracle
from tests.support import TEMPLATES, bartack, check, codes, cure, message, reference, solved, write

pytestmark = pytest.mark.usefixtures("millimetres")

TABLE = np.loadtxt(TEMPLATES / "bartack-42.csv", delimiter=",", skiprows=1)
TABLE = np.vstack([TABLE, [TABLE[-1]] * (42 - len(TABLE))])


def rocker_radii(coordinates, track):
    pivot, arm = track["follower"]["pivot"], track["follower"]["arm"]
    least = math.acos((pivot**2 + arm**2 - track["min_radius"] ** 2) / (2 * pivot * arm))
    swings = least + (coordinates - coordinates.min()) / track["ratio"] / arm
    return np.sqrt(pivot**2 + arm**2 - 2 * pivot * arm * np.cos(swings)).tolist()


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
def test_both_faces_of_the_step_file_are_the_independent_construction(tmp_path, rotation):
    design = bartack(tmp_path)
    design["disk"]["rotation"] = rotation
    cadgen.build(write(tmp_path, design), tmp_path, only=["step"])
    solid = oracle.read_solid(tmp_path / "bartack-42.step")
    for track, column, floor in zip(design["track"], TABLE.T, (13, 7), strict=True):
        centre = oracle.two_arc_centre(rocker_radii(column, track), 6, track["follower"], rotation)
        assert (
            np.abs(oracle.distances(np.concatenate(oracle.floor_walls(solid, floor)), centre) - 6).max()
            < 1e-4
        )


@pytest.mark.parametrize(
    "change",
    [{}, {"follower": None}, {"follower": {"kind": "offset", "offset": -9}}, {"reverse": True}],
    ids=str,
)
def test_the_sew_out_is_the_table(tmp_path, change):
    sewn = check(tmp_path, bartack(tmp_path, x=change)).data()["sew_out"]
    assert np.abs(sewn["drops"] - TABLE).max() < 1e-6 and sewn["worst_error"] < 1e-6
    assert sewn["play"] == pytest.approx({"x": 0, "y": 0}, abs=1e-6)


def test_clearance_gives_play_through_the_lever(tmp_path):
    model = check(tmp_path, bartack(tmp_path, x={"clearance": 0.05, "follower": None}))
    assert model.ok and model.data()["sew_out"]["play"] == pytest.approx({"x": 0.05 * 2.7, "y": 0}, abs=1e-4)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda wall: wall.mirrored(),
        lambda wall: wall.placed(cmath.rect(1, math.radians(0.3))),
        lambda wall: wall.placed(cmath.rect(1, math.radians(-0.3))),
        lambda wall: wall.placed(cmath.rect(1, math.tau / 42)),
        lambda wall: wall.placed(1, 0.01),
    ],
    ids=["mirrored", "late", "early", "a step on", "off centre"],
)
def test_a_spoiled_groove_fails_the_sew_out(tmp_path, spoil):
    solution = solved(tmp_path, bartack(tmp_path))
    disk, sewn = solution.cam, solution.sewing.sew_out
    walls = {"x": disk.tracks[0].walls, "y": tuple(map(spoil, disk.tracks[1].walls))}
    (finding,) = sew_out(sewn.levers, sewn.wanted, walls, disk.design.drawing).findings()
    assert (finding.code, finding.severity) == ("sew-out-mismatch", "error")


def test_an_old_disk_shows_what_it_sews(tmp_path):
    sewn = check(tmp_path, reference({"ratio": 2.7})).data()["sew_out"]
    assert [x for x, _ in sewn["drops"][:5]] == pytest.approx([0, 8.1, 16.2, 12.15, 4.05], abs=1e-6)


@pytest.mark.parametrize("key", ["min_radius", "ratio"])
def test_a_stitch_too_long_names_the_least_value_that_works(tmp_path, key):
    tight = {"min_radius": 45, "follower": None}
    model = check(tmp_path, bartack(tmp_path, x=tight))
    assert "from stitch 6 to the next" in message(model, "move-too-long")
    least = cure(model, "move-too-long", key)
    assert check(tmp_path, bartack(tmp_path, x=tight | {key: least})).ok
    assert "move-too-long" in codes(check(tmp_path, bartack(tmp_path, x=tight | {key: least - 0.01})))


@pytest.mark.parametrize(("pivot", "arm"), [(110, 30), (30, 40), (40, 31.01)])
def test_an_unreachable_radius_is_an_error(tmp_path, pivot, arm):
    follower = {"follower": {"kind": "rocker", "pivot": pivot, "arm": arm}}
    for design in (bartack(tmp_path, x=follower), reference(follower)):
        assert codes(check(tmp_path, design), "error") == ["unreachable-radius"]


@pytest.mark.parametrize("side", ["ccw", "cw"])
@pytest.mark.parametrize("rotation", ["cw", "ccw"])
def test_a_rockers_pressure_angle_and_start_angle(tmp_path, side, rotation):
    radii, follower = [71, 74] * 6, {"kind": "rocker", "pivot": 110, "arm": 70, "side": side}
    steps = check(tmp_path, reference({"radii": radii, "follower": follower}, {"rotation": rotation})).data()[
        "tracks"
    ][0]["steps"]
    g, sense = oracle.swing(follower, 71), 1 if rotation == "cw" else -1
    assert steps[1]["start_angle"] == pytest.approx(30 + sense * math.degrees(g(74)))
    curve = oracle.two_arc_centre(radii, 6, follower, rotation, 0.0005)
    points, tangents = (curve[1:] + curve[:-1]) / 2, np.diff(curve)
    points, tangents = points[abs(tangents) > 1e-6], tangents[abs(tangents) > 1e-6]
    spin = np.exp(1j * (np.angle(points) - g(abs(points))))
    pivot = cmath.rect(
        110, (1 if side == "ccw" else -1) * math.acos((71**2 + 110**2 - 70**2) / (2 * 71 * 110))
    )
    # The roller moves square to its arm, and is pushed square to the curve.
    pressure = np.degrees(np.abs(np.arctan(np.tan(np.angle(tangents / (points - pivot * spin))))))
    turn = np.degrees(sense * np.angle(spin)) % 360
    for step in steps[:2]:
        assert step["pressure_angle"] == pytest.approx(
            pressure[abs(turn - step["turn"] - 15) < 15].max(), abs=0.01
        )


def timing(tmp_path, ratio=1, limit=1, **needle):
    return check(tmp_path, reference({"ratio": ratio}, needle=needle, limits={"cloth_movement": limit}))


def test_the_factory_disks_movement_with_the_move_centred_on_the_window(tmp_path):
    stitches = timing(tmp_path, window=180, phase=((6 + 17.28 / 60) * 42 - 180) / 2).data()["needle_timing"][
        "stitches"
    ]
    assert (stitches[0]["leaving"], stitches[1]["entering"]) == pytest.approx((0.141, 0.129), abs=6e-4)


def test_no_phase_beats_the_best(tmp_path):
    best = timing(tmp_path).data()["needle_timing"]
    others = [
        timing(tmp_path, phase=best["best_phase"] + d).data()["needle_timing"]["worst_movement"]
        for d in (-90, -5, -0.3, 0.3, 5, 90)
    ]
    assert min(others) > best["worst_movement"] == pytest.approx(best["worst_at_best_phase"])


def test_timing_is_a_warning_with_a_limit(tmp_path):
    assert codes(timing(tmp_path, 2.7)) == []
    assert timing(tmp_path, window=300).data()["needle_timing"]["worst_movement"] == 0
    assert codes(timing(tmp_path, 2.7, 0.5), "warning") == ["needle-timing"]
    assert (
        codes(timing(tmp_path, 2.7, phase=cure(timing(tmp_path, 2.7, phase=0), "needle-timing", "phase")))
        == []
    )


def test_a_direction_with_no_track_is_a_warning(tmp_path):
    design = bartack(tmp_path)
    assert codes(check(tmp_path, design | {"track": design["track"][:1]})) == ["axis-not-driven"]
