"""Cams from smooth laws: their walls, checks, sizing and loads."""

import json
import math
import re

import numpy as np
import pytest

import cadgen
from tests import oracle
from tests.support import TEMPLATES, check, codes, cure, message, reference, write

ROCKER = {"kind": "rocker", "pivot": 90, "arm": 75}
TURN = np.linspace(0, math.tau, 40_001)


def plate(lift=16, angles=(120, 30, 90, 120), law="cycloidal", rotation="cw", tables=None, **track):
    segments = [
        {"angle": angle, "lift": part * lift}
        for angle, part in zip(angles, (1, 0, -1, 0), strict=True)
        if angle
    ]
    cam = {
        "name": "cam",
        "kind": "plate",
        "roller": 16,
        "base_radius": 45,
        "law": law,
        "segments": segments,
    } | track
    return {"name": "p", "disk": {"thickness": 10, "bore": 12, "rotation": rotation}, "track": [cam]} | (
        tables or {}
    )


def flat(**keys):
    return plate(**{"follower": "flat", "roller": None} | keys)


def cycloidal_travel():
    def rise(start, length):
        u = np.clip((np.degrees(TURN) - start) / length, 0, 1)
        return 16 * (u - np.sin(math.tau * u) / math.tau)

    return rise(0, 120) - rise(150, 90)


def pitch_curve(follower, rotation):
    travel, home = cycloidal_travel(), 53
    if follower == ROCKER or follower == ROCKER | {"side": "cw"}:
        swing = math.acos((90**2 + 75**2 - home**2) / (2 * 90 * 75)) + travel / 75
        radius = np.sqrt(90**2 + 75**2 - 2 * 90 * 75 * np.cos(swing))
    else:
        offset = (follower or {}).get("offset", 0)
        radius = np.hypot(math.sqrt(home**2 - offset**2) + travel, offset)
    return radius * np.exp(
        1j * (TURN * (1 if rotation == "cw" else -1) + oracle.swing(follower, home)(radius))
    )


def built_walls(folder, design, z):
    cadgen.build(write(folder, design), folder, only=["step", "json"])
    return oracle.floor_walls(oracle.read_solid(folder / "p.step"), z, 15)


@pytest.mark.parametrize(
    "follower", [None, {"kind": "offset", "offset": 9}, ROCKER, ROCKER | {"side": "cw"}], ids=str
)
@pytest.mark.parametrize(
    ("kind", "rotation", "error"), [("plate", "cw", None), ("groove", "ccw", None), ("groove", "cw", 0.0002)]
)
def test_walls_in_the_step_file_are_the_rollers_envelope(tmp_path, follower, kind, rotation, error):
    design = plate(
        follower=follower,
        rotation=rotation,
        kind=kind,
        depth=4 if kind == "groove" else None,
        fit_error=error,
    )
    design["disk"]["diameter"] = 170
    walls = built_walls(tmp_path, design, 6 if kind == "groove" else 10)[: 1 + (kind == "groove")]
    assert np.abs(oracle.distances(np.concatenate(walls), pitch_curve(follower, rotation)) - 8).max() < (
        error or 0.001
    )
    assert json.loads((tmp_path / "p.json").read_text())["tracks"][0]["centre_arcs"] < (110 if error else 70)


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
def test_a_flat_follower_rests_where_the_law_says(tmp_path, rotation):
    cadgen.build(write(tmp_path, flat(rotation=rotation)), tmp_path, only=["step"])
    surface = oracle.floor_walls(oracle.read_solid(tmp_path / "p.step"), 10, 300)[0]
    height = np.outer(np.exp(1j * TURN[::100] * (-1 if rotation == "cw" else 1)), surface).real.max(axis=1)
    assert np.abs(height - 45 - cycloidal_travel()[::100]).max() < 0.001


def test_a_harmonic_under_a_flat_follower_is_an_eccentric_circle(tmp_path):
    surface = built_walls(tmp_path, flat(angles=(180, 0, 180, 0), law="harmonic"), 10)[0]
    assert np.abs(np.abs(surface + 8) - 53).max() < 1e-6
    track = json.loads((tmp_path / "p.json").read_text())["tracks"][0]
    assert (track["face_width"], track["least_curvature_radius"]) == pytest.approx((16, 53))


def test_a_spline_passes_through_its_table(tmp_path):
    table = [[0, 50], [70, 55], ["130°30'", 62], [200, 58], [300, 51], [360, 50]]
    model = check(tmp_path, plate(segments=None, base_radius=None, law="spline", table=table))
    wanted = [
        radius * np.exp(1j * math.radians(130.5 if isinstance(angle, str) else angle))
        for angle, radius in table
    ]
    assert oracle.distances(wanted, oracle.profile_layers(model.profile(), 0.002)["CENTRE"]).max() < 0.001


def test_a_spline_that_swings_past_its_table_is_a_warning(tmp_path):
    table = [[0, 50], [90, 50], [120, 55], [240, 55], [270, 50]]
    assert "48.333 to 60 mm" in message(
        check(tmp_path, plate(segments=None, base_radius=None, law="spline", table=table)),
        "spline-overshoots",
    )


def test_auto_takes_a_plate_round_its_holes_and_grooves(tmp_path):
    design = plate(base_radius="auto")
    design["disk"]["bolts"] = {"count": 3, "diameter": 8, "circle": 60}
    assert "= 36, the minimum that leaves" in message(check(tmp_path, design), "auto-size")
    design["track"].append({"name": "groove", "roller": 8, "depth": 4, "radii": [50, 51]})
    model = check(tmp_path, design)
    assert codes(model) == ["auto-size"] and model.data()["tracks"][0]["base_radius"] == pytest.approx(57)


def test_one_step_can_have_its_own_law(tmp_path):
    steps = check(
        tmp_path, reference({"step_laws": [{"step": 13, "law": "3-4-5", "motion_angle": 8}]})
    ).data()["tracks"][0]["steps"]
    assert [(s["law"], round(s["motion_angle"], 2)) for s in steps[11:14]] == [
        ("two-arc", 6.04),
        ("3-4-5", 8),
        ("two-arc", 1.76),
    ]


def test_polynomials_join_at_speed_and_a_jump_is_an_error(tmp_path):
    def design(speed):
        ends = [([0, 0], [0.2, 0], 4), ([speed], [0.2], 8), ([0.2, 0], [0, 0], 4)]
        rise = [
            {"angle": 40, "lift": lift, "law": {"kind": "polynomial", "start": a, "end": b}}
            for a, b, lift in ends
        ]
        return plate(segments=[*rise, {"angle": 240, "lift": -16}], tables={"dynamics": {"speed": 1000 / 6}})

    assert check(tmp_path, design(0.2)).data()["tracks"][0]["dynamics"]["velocity"] == pytest.approx(0.2)
    assert codes(check(tmp_path, design(0.3))) == ["velocity-jump"]


def test_a_rockers_lift_can_be_a_swing(tmp_path):
    swings = [{"angle": 180, "swing": 10}, {"angle": 180, "swing": -10}]
    step = check(tmp_path, plate(segments=swings, follower=ROCKER)).data()["tracks"][0]["steps"][0]
    angles = [math.acos((90**2 + 75**2 - step[key] ** 2) / (2 * 90 * 75)) for key in ("from", "to")]
    assert math.degrees(angles[1] - angles[0]) == pytest.approx(10)


@pytest.mark.parametrize("make", [plate, flat])
def test_an_undercut_is_refused_with_its_angle_and_its_cure(tmp_path, make):
    sharp = {
        "angles": (120, 30, 30, 180) if make is plate else (120, 30, 60, 150),
        "base_radius": 20,
        "law": "harmonic",
    }
    sharp |= {"roller": 30} if make is plate else {}
    model = check(tmp_path, make(**sharp))
    assert codes(model, "error") == ["undercut"] and "at 150° of the turn" in message(model, "undercut")
    base = cure(model, "undercut", "base_radius")
    # At the top of a harmonic, s'' = -(h/2)(π/β)². The wall must keep a radius of 1 mm.
    if make is flat:
        assert base == pytest.approx(8 * 9 - 16 + 1, abs=0.011)
    else:
        top = base + 15 + 16
        assert top**2 / (top + 8 * 36) == pytest.approx(15 + 1, abs=0.01)
    assert check(tmp_path, make(**sharp | {"base_radius": base})).ok


def test_auto_is_the_least_base_radius_for_the_pressure_angle(tmp_path):
    model = check(tmp_path, plate(base_radius="auto", tables={"limits": {"pressure_angle": 25}}))
    travel = cycloidal_travel()
    pitch = (np.abs(np.gradient(travel, TURN)) / math.tan(math.radians(25)) - travel).max()
    assert model.data()["tracks"][0]["base_radius"] == pytest.approx(pitch - 8 + 0.005, abs=0.006) and codes(
        model
    ) == ["auto-size"]


@pytest.mark.parametrize(
    ("design", "code"),
    [
        (plate(angles=(120, 30, 90, 110)), "angles-do-not-close"),
        (plate(motion_angle=100), "move-too-long"),
        (flat(follower={"kind": "flat", "face_width": 40}), "face-too-narrow"),
        (plate() | {"disk": {"thickness": 10, "bore": 12, "diameter": 100}}, "blank-too-small"),
        (plate() | {"disk": {"thickness": 10, "bore": 95}}, "groove-breaks-bore"),
        (
            plate(angles=(20, 30, 90, 220), base_radius=150, tables={"machining": {"cutter": 120}}),
            "cutter-too-wide",
        ),
        (plate(follower=ROCKER, base_radius="auto", tables={"limits": {"pressure_angle": 2}}), "no-size"),
        (reference({"law": "cycloidal", "motion_angle": 6}), "undercut"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors(tmp_path, design, code):
    assert codes(check(tmp_path, design), "error") == [code]


def loads(folder, design):
    return check(folder, design).data()["tracks"][0]["dynamics"]


@pytest.mark.parametrize(
    ("angles", "peaks"), [((120, 30, 60, 150), (0.7854, 24.674)), ((120, 30, 120, 90), (0.3927, 6.169))]
)
def test_the_textbook_case(tmp_path, angles, peaks):
    found = loads(tmp_path, plate(50, angles, "harmonic", tables={"dynamics": {"speed": 100}}))
    assert (found["velocity"], found["acceleration"]) == pytest.approx(peaks, rel=1e-4) and found[
        "jerk"
    ] is None


def eccentric(speed, preload=50):
    spring = {"rate": 2, "preload": preload}
    return flat(
        angles=(180, 0, 180, 0),
        law="harmonic",
        mass=1.5,
        spring=spring,
        tables={"dynamics": {"speed": speed}},
    )


def test_an_eccentrics_loads_have_closed_forms(tmp_path):
    found, omega, e = loads(tmp_path, eccentric(300)), 10 * math.pi, 0.008
    force = 50 + 2000 * e * (1 - np.cos(TURN)) + 1.5 * e * omega**2 * np.cos(TURN)
    assert (found["contact_force"], found["jerk"]) == pytest.approx((force.max(), e * omega**3))
    assert found["torque"] == pytest.approx((force * e * np.sin(TURN)).max(), rel=1e-4)
    assert found["contact_stress"] == pytest.approx(
        0.418 * math.sqrt(force.max() * 210_000 / (10 * 53)), rel=1e-3
    )
    assert found["separation_speed"] == pytest.approx(math.sqrt((50 + 4000 * e) / (1.5 * e)) * 30 / math.pi)


def test_loss_of_contact_names_a_speed_and_a_preload_that_hold(tmp_path):
    model = check(tmp_path, eccentric(900))
    assert "180° of the turn" in message(model, "loses-contact")
    for design in (
        eccentric(cure(model, "loses-contact", "speed")),
        eccentric(900, cure(model, "loses-contact", "preload")),
    ):
        assert codes(check(tmp_path, design), "warning") == []


def test_a_roller_on_a_ring_has_hertzs_stress(tmp_path):
    for force, curvature in ((300, 1 / 6 + 1 / 65), (-300, 1 / 6 - 1 / 77)):
        found = loads(tmp_path, reference({"radii": [71], "mass": 1, "force": force}, dynamics={"speed": 10}))
        assert found["contact_stress"] == pytest.approx(
            0.418 * math.sqrt(300 * 210_000 * curvature / 7), rel=1e-3
        )


def test_a_sharp_corner_has_no_stress_and_names_its_cure(tmp_path):
    def design(r=None):
        return reference({"mass": 1, "force": 150, "arc_radius": r}, dynamics={"speed": 30})

    model = check(tmp_path, design())
    assert codes(model) == ["sharp-corner"] and loads(tmp_path, design())["contact_stress"] is None
    r = cure(model, "sharp-corner", "arc_radius")
    assert codes(check(tmp_path, design(r))) == [] and loads(tmp_path, design(r))["contact_stress"] < 1200
    assert codes(check(tmp_path, design(6.05))) == ["contact-stress"]


def test_the_drawing_has_the_table_and_the_diagram_and_the_report_compares_laws(tmp_path):
    import pypdf

    cadgen.build(write(tmp_path, plate()), tmp_path, only=["pdf", "html"])
    text = "\n".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "p.pdf").pages)
    assert "DISPLACEMENT" in text and "1 60°00.0' 8.000 60°00.0' 61.000 30.500 52.828" in text
    row = re.search(
        r"<tr><td>harmonic</td><td>(.*?)</td><td>(.*?)</td><td>(.*?)</td>", (tmp_path / "p.html").read_text()
    )
    assert row.groups() == ("16", "32", "unbounded")


def test_the_smooth_bartack_still_sews_its_pattern():
    data = cadgen.check(TEMPLATES / "smooth-bartack.toml").data()
    assert data["sew_out"]["worst_error"] < 1e-6 and data["tracks"][0]["dynamics"]["jerk"] > 0
