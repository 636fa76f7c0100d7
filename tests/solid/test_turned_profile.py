"""A blank with a counterbore and a cone needs nothing but another turned profile."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from cadgen.cam.checks.wall_thickness import check_metal
from cadgen.drawing.cam.section import section_view
from cadgen.drawing.cam.section_geometry import cut_faces
from cadgen.drawing.language import Words
from cadgen.drawing.marks import Hatch
from cadgen.geometry.arcs import Contour
from cadgen.geometry.polygons import difference, sides
from cadgen.geometry.shapes import link
from cadgen.geometry.turned_profile import ProfilePoint
from cadgen.solid.checked_solid import make
from tests import oracle
from tests.support import reference, solved

pytestmark = pytest.mark.usefixtures("millimetres")

# From the front: a counterbore of Ø34 × 5, the bore of Ø20 for 7 mm, and a cone out to Ø26 over 8 mm.
BORE = tuple(ProfilePoint(*point) for point in [(17, 20), (17, 15), (10, 15), (10, 8), (13, 0)])
GROOVE_RADIUS, GROOVE_WIDTH, GROOVE_DEPTH = 71, 12, 6.5


def stepped_disk(folder, **keys):
    disk = solved(folder, reference({"radii": [GROOVE_RADIUS], "depth": GROOVE_DEPTH}, keys)).cam
    return replace(disk, body=replace(disk.body, profile=replace(disk.body.profile, bore=BORE)))


def test_the_volume_is_the_closed_form_and_the_kernel_agrees(tmp_path):
    body = stepped_disk(tmp_path).body
    frustum = 8 * (10**2 + 10 * 13 + 13**2) / 3
    groove = 2 * GROOVE_RADIUS * GROOVE_WIDTH * GROOVE_DEPTH
    expected = math.pi * (90**2 * 20 - 17**2 * 5 - 10**2 * 7 - frustum - groove)
    solid = make(body)
    assert body.volume == pytest.approx(expected, rel=1e-12)
    assert solid.Volume() == pytest.approx(expected, rel=1e-9)
    assert [face.geomType() for face in solid.Faces()].count("CONE") == 1


def test_a_keyway_takes_only_the_metal_that_the_cone_and_the_counterbore_leave(tmp_path):
    """Its floor is at 12.8, so the cone passes through the floor, and the counterbore swallows it."""
    plain, keyed = stepped_disk(tmp_path).body, stepped_disk(tmp_path, keyway={"angle": 25}).body
    by_kernel = make(plain).Volume(1e-10) - make(keyed).Volume(1e-10)
    assert plain.volume - keyed.volume == pytest.approx(by_kernel, abs=1e-3) and by_kernel > 100


def test_the_section_hatches_the_true_shape(tmp_path):
    view = section_view(stepped_disk(tmp_path), "front", 2.0, Words("en"))
    halves = [[corner / 2 for corner in mark.corners] for mark in view.marks if isinstance(mark, Hatch)]
    half = 90 * 20 - 17 * 5 - 10 * 7 - (10 + 13) / 2 * 8 - GROOVE_WIDTH * GROOVE_DEPTH
    assert [shapely.Polygon(oracle.xy(polygon)).area for polygon in halves] == pytest.approx([half, half])
    edges = [edge for polygon in halves for edge in sides(polygon)]
    slanted = {frozenset((a, b)) for a, b in edges if a.real != b.real and a.imag != b.imag}
    assert slanted == {frozenset((13j, 8 + 10j)), frozenset((-13j, 8 - 10j))}


def test_a_keyway_in_the_section_ends_on_the_cone(tmp_path):
    body = stepped_disk(tmp_path, keyway=True).body
    corners = [corner for polygon in cut_faces(body, 0.0) for corner in polygon]
    assert min(abs(corner - complex(8 * 0.2 / 3, 12.8)) for corner in corners) < 1e-6


def test_walls_are_measured_to_the_counterbore(tmp_path):
    disk = stepped_disk(tmp_path, pins=[{"diameter": 3, "radius": 19.2}])
    (finding,) = check_metal(disk.body, disk.tracks, 2.0)
    assert finding.code == "thin-wall" and "wall of 0.7 mm to the bore" in finding.message


@pytest.mark.parametrize("seed", range(12))
def test_the_volume_within_an_outline_is_what_shapely_finds_slice_by_slice(tmp_path, seed):
    rng, profile = np.random.default_rng(seed), stepped_disk(tmp_path).body.profile
    a, b = (cmath.rect(rng.uniform(0, 22), rng.uniform(0, math.tau)) for _ in range(2))
    outline = link(a, 3.1, b, 3.1) if seed % 2 else Contour.circle(rng.uniform(4, 14), a)
    shape = shapely.Polygon(oracle.xy(outline.sample(1e-5)))
    heights = np.arange(1.025, 18, 0.05)
    radii = np.select([heights < 8, heights < 15], [13 - 3 * heights / 8, 10], 17)
    areas = shapely.area(shapely.difference(shape, shapely.buffer(shapely.Point(0, 0), radii, quad_segs=300)))
    assert profile.volume_within(outline, 1, 18) == pytest.approx(0.05 * areas.sum(), abs=0.05)


@pytest.mark.parametrize("seed", range(20))
def test_the_difference_of_polygons_is_shapelys(seed):
    """Corners on a coarse grid make many edges that touch, overlap or cross in one point."""
    rng = np.random.default_rng(seed)
    triangles = [[complex(*point) for point in rng.integers(0, 7, (3, 2))] for _ in range(6)]
    triangles = [corners for corners in triangles if shapely.Polygon(oracle.xy(corners)).area]
    kept, removed = triangles[:3], triangles[3:]
    union = [
        shapely.union_all([shapely.Polygon(oracle.xy(corners)) for corners in group])
        for group in (kept, removed)
    ]
    signed_area = sum(
        (a.conjugate() * b).imag / 2 for loop in difference(kept, removed) for a, b in sides(loop)
    )
    assert signed_area == pytest.approx(union[0].difference(union[1]).area, abs=1e-9)
