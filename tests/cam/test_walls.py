"""Each wall point lies half a width from the centre profile."""

import math

import ezdxf
import numpy as np
import pytest
import shapely

from cadgen.geometry.arcs import Arc, Contour
from cadgen.geometry.nearest import Region
from cadgen.geometry.offset import OffsetError, offset
from tests import oracle, random_designs
from tests.support import REFERENCE_RADII, check, reference


def assert_walls(model, design):
    for track in design["track"]:
        r, half = (
            track.get("arc_radius", track["roller"] / 2),
            (track["roller"] + track.get("clearance", 0)) / 2,
        )
        centre = oracle.two_arc_centre(
            track["radii"], r, track.get("follower"), design["disk"].get("rotation", "cw")
        )
        centre = centre.conj() if track["face"] == "back" else centre
        layers = oracle.profile_layers(model.profile(track["name"]), 0.4)
        assert oracle.distances(layers["CENTRE"], centre).max() < 0.0051
        for wall in ("WALL_INNER", "WALL_OUTER"):
            assert np.abs(oracle.distances(layers[wall], centre) - half).max() < 1e-4
            assert np.ptp(np.unwrap(np.angle(layers[wall]))) == pytest.approx(math.tau)
        assert (
            np.abs(layers["WALL_INNER"]).mean() < np.abs(centre).mean() < np.abs(layers["WALL_OUTER"]).mean()
        )


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"face": "back"},
        {"clearance": 0.001},
        {"clearance": 2.5},
        {"arc_radius": 1.8},
        {"arc_radius": 6.000001},
        {"arc_radius": 5.999999},
        {"arc_radius": 9},
        {"radii": [71, 71.001, 71, 71.002, 74, 73.999], "clearance": 0.05},
        {"radii": [71, 71.000002, 71]},
        {"radii": [71] * 5},
        {"radii": [71]},
        {"radii": [60, 71, 60, 71], "clearance": 0.3},
        {"radii": [71, 71.01, 71.2, 71.19] * 100, "arc_radius": 1, "clearance": 1},
    ],
    ids=str,
)
def test_walls_of_the_reference_and_its_hard_variants(tmp_path, change):
    design = reference(change)
    assert_walls(check(tmp_path, design), design)


@pytest.mark.parametrize("seed", range(25))
def test_walls_of_random_disks(tmp_path, seed):
    design = random_designs.disk(seed, followers=seed % 2)
    design["disk"] = {key: design["disk"][key] for key in ("diameter", "thickness", "bore", "rotation")}
    assert_walls(check(tmp_path, design), design)


def test_the_groove_is_shapelys_buffer(tmp_path):
    layers = oracle.profile_layers(check(tmp_path, reference({"clearance": 0.4})).profile())
    groove = shapely.Polygon(
        oracle.xy(layers["WALL_OUTER"]).round(8), [oracle.xy(layers["WALL_INNER"]).round(8)]
    )
    swept = shapely.LinearRing(oracle.xy(oracle.two_arc_centre(REFERENCE_RADII, 6, spacing=0.3))).buffer(
        6.2, quad_segs=64
    )
    assert groove.is_valid and groove.symmetric_difference(swept).area < 1e-3 * groove.area


def test_the_reference_has_its_published_arcs_and_no_empty_edge(reference_package):
    polylines = {e.dxf.layer: e for e in ezdxf.readfile(reference_package / "ref-x-profile.dxf").modelspace()}
    assert {layer: len(e) for layer, e in polylines.items()} == {
        "CENTRE": 118,
        "WALL_INNER": 80,
        "WALL_OUTER": 80,
    }
    arcs = list(polylines["CENTRE"].virtual_entities())
    length = sum(math.radians((a.dxf.end_angle - a.dxf.start_angle) % 360) * a.dxf.radius for a in arcs)
    assert length == pytest.approx(470.156, abs=5e-4)
    assert sum(a.dxf.radius == pytest.approx(12) for a in polylines["WALL_OUTER"].virtual_entities()) == 38


@pytest.mark.parametrize("start", [0, 1, 2, 50, 117])
@pytest.mark.parametrize("backwards", [False, True])
def test_an_offset_does_not_depend_on_start_or_direction(tmp_path, start, backwards):
    centre = check(tmp_path, reference())._solved.solution.cam.tracks[0].pitch_curve
    arcs = list(centre)[start:] + list(centre)[:start]
    moved = Contour.closed([arc.reversed() for arc in reversed(arcs)] if backwards else arcs)
    for distance in (-9, 9):
        assert offset(moved, distance).area == pytest.approx(offset(centre, distance).area, rel=1e-12)


def test_an_offset_that_vanishes_is_refused():
    with pytest.raises(OffsetError):
        offset(Contour.circle(5), -6)


def test_signed_distances_agree_with_shapely():
    contour = Contour.closed(
        [
            Arc(0j, 10 + 0j),
            Arc(10 + 0j, 10 + 8j, 2.0),
            Arc(10 + 8j, 5 + 2j),
            Arc(5 + 2j, 8j, -0.7),
            Arc(8j, 0j),
        ]
    )
    points = np.random.default_rng(1).uniform(-5, 18, (2000, 2))
    polygon = shapely.Polygon(oracle.xy(contour.sample(1e-6)))
    expected = shapely.distance(polygon.exterior, shapely.points(points)) * np.where(
        shapely.contains_xy(polygon, points), -1, 1
    )
    assert Region(contour).outside_by(points @ [1, 1j]) == pytest.approx(expected, abs=1e-5)
    assert contour.area == pytest.approx(polygon.area, abs=1e-4)
