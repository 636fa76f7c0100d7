"""STEP files, read back."""

import cmath
import math

import cadquery as cq
import numpy as np
import pytest

import cadgen
from cadgen.cam.body import Body
from cadgen.solid import kernel
from tests import oracle, random_designs
from tests.support import REFERENCE_RADII, check, reference, write

PLAIN = 463_161.69
FEATURES = {
    "keyway": {"angle": 30},
    "hub": {"diameter": 44, "length": 16},
    "set_screw": {"size": "M6", "angle": 120},
    "bolts": {"count": 4, "diameter": 9, "circle": 80, "angle": 45},
    "pins": [{"diameter": 6, "radius": 50, "angle": 200}],
    "index_mark": {"radius": 86},
    "chamfer": 1,
}


def test_the_reference_solid(reference_package):
    solid = oracle.read_solid(reference_package / "ref.step")
    assert solid.Volume() == pytest.approx(PLAIN, abs=0.01)
    assert {face.geomType() for face in solid.Faces()} == {"PLANE", "CYLINDER"} and len(solid.Faces()) == 166
    box = solid.BoundingBox()
    assert (box.zmin, box.zmax, box.xlen) == pytest.approx((0, 20, 180), abs=1e-3)
    centre = oracle.two_arc_centre(REFERENCE_RADII, 6)
    assert np.abs(oracle.distances(np.concatenate(oracle.floor_walls(solid, 13)), centre) - 6).max() < 1e-4
    assert "SI_UNIT(.MILLI.,.METRE.)" in (reference_package / "ref.step").read_text()


def test_the_product_name_stays_text(tmp_path):
    name = "Кулачок 'A' (1);#7=😀"
    cadgen.build(write(tmp_path, reference() | {"name": name}), tmp_path, only=["step"])
    assert oracle.step_names(tmp_path / f"{name}.step") == [name]
    assert (tmp_path / f"{name}.step").read_bytes().isascii()


def test_rings_on_both_faces_have_their_closed_form_volume(tmp_path):
    design = reference({"radii": [71]})
    design["track"] += [
        design["track"][0] | {"name": n, "radii": [r] * 3, "face": f}
        for n, r, f in (("y", 40, "front"), ("z", 55, "back"))
    ]
    cadgen.build(write(tmp_path, design), tmp_path, only=["step"])
    expected = math.pi * ((90**2 - 10**2) * 20 - 2 * (71 + 40 + 55) * 12 * 7)
    assert oracle.read_solid(tmp_path / "ref.step").Volume() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("feature", "change"),
    [
        ({"keyway": True}, -20 * (6 * 12.8 - 3 * math.sqrt(91) - 100 * math.asin(0.3))),
        ({"hub": {"diameter": 40, "length": 15, "face": "front"}}, math.pi * 300 * 15),
        ({"bolts": FEATURES["bolts"]}, -math.pi * 81 * 20),
        ({"index_mark": True}, -math.pi / 2),
        ({"chamfer": 1}, -math.tau * (90 - 1 / 3 + 10 + 1 / 3)),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_each_feature_changes_the_volume_by_its_closed_form(tmp_path, feature, change):
    solid = check(tmp_path, reference(disk=feature)).solid()
    assert isinstance(solid, cq.Solid) and solid.Volume() == pytest.approx(PLAIN + change, abs=0.02)


def test_features_are_where_the_design_puts_them(tmp_path):
    cadgen.build(write(tmp_path, reference(disk=FEATURES)), tmp_path, only=["step"])
    solid = oracle.read_solid(tmp_path / "ref.step")

    def metal(radius, degrees, z):
        point = cmath.rect(radius, math.radians(degrees))
        return solid.isInside((point.real, point.imag, z))

    assert not any(
        metal(*p)
        for p in [(12.7, 30, 5), (16, 120, -8), (40, 135, 5), (50, 200, 5), (86, 0, 19.7), (89.8, 9, 0.2)]
    )
    assert all(
        metal(*p)
        for p in [(12.9, 30, 5), (12, -30, 5), (16, -120, -8), (40, 90, 5), (50, 160, 5), (86, 0, 19.4)]
    )


@pytest.mark.parametrize("seed", range(100, 108))
@pytest.mark.slow
def test_random_disks_read_back(tmp_path, seed):
    design = random_designs.disk(seed, steps=(6, 50))
    model = check(tmp_path, design)
    cadgen.build(tmp_path / "design.toml", tmp_path, only=["step"])
    assert oracle.read_solid(tmp_path / f"{model.name}.step").Volume(1e-8) == pytest.approx(
        model.data()["volume"], rel=1e-7
    )


def test_a_solid_of_the_wrong_volume_is_never_handed_out(tmp_path, monkeypatch):
    monkeypatch.setattr(Body, "volume", PLAIN + 5)
    with pytest.raises(cadgen.DesignError, match="solid-invalid"):
        cadgen.build(write(tmp_path, reference()), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_failed_step_writer_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(cq.Solid, "exportStep", lambda *_, **__: None)
    with pytest.raises(cadgen.InputError, match="Cannot write a STEP"):
        cadgen.build(write(tmp_path, reference()), tmp_path / "out", only=["step"])


def test_a_missing_system_library_has_a_one_line_cure():
    cure = kernel.installation_advice("libGL.so.1: cannot open shared object file: No such file or directory")
    assert cure.endswith("sudo apt-get install libgl1") and "\n" not in cure


@pytest.mark.parametrize("features", [{}, FEATURES | {"index_mark": True, "pins": [], "bolts": None}])
@pytest.mark.slow
def test_a_rim_with_nearly_straight_arcs(tmp_path, features):
    """Rounded rows make the spline wave, and where its curvature passes zero a radius is 700 m."""
    table = [[a, round(60 - 5 * math.cos(math.radians(a)), 2)] for a in range(360)]
    cam = {"name": "cam", "kind": "plate", "roller": 16, "law": "spline", "table": table}
    design = {"name": "p", "disk": {"thickness": 12, "bore": 13} | features, "track": [cam]}
    cadgen.build(write(tmp_path, design), tmp_path, only=["step"])
    solid = oracle.read_solid(tmp_path / "p.step")
    rim = oracle.floor_walls(solid, 12)[0]
    turn, radius = oracle.smooth_motion(cam, [radius for _, radius in table])
    assert np.abs(oracle.distances(rim, radius * np.exp(1j * turn)) - 8).max() < 0.001
    assert max(edge.radius() for edge in solid.Edges() if edge.geomType() == "CIRCLE") < 1e5
