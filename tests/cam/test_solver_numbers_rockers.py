"""The numbers of flat rockers, corners and cures, against constructions of our own."""

import math

import numpy as np
import pytest
from pytest import approx

import cadgen
from tests.reported import assert_states, messages

PIVOT, ARM, OFFSET, BASE, LIFT = 95, 70, 6, 41, 9.5


def plate(track, rotation="cw", **tables):
    keys = {"name": "x", "kind": "plate", "law": "cycloidal"} | track
    return {"disk": {"thickness": 11, "bore": 18, "rotation": rotation}, "track": [keys]} | tables


def flat_rocker(side="ccw", offset=OFFSET, **track):
    follower = {"kind": "flat-rocker", "pivot": PIVOT, "arm": ARM, "offset": offset, "side": side}
    return {"follower": follower, "base_radius": BASE} | track


@pytest.mark.parametrize("rotation", ["cw", "ccw"])
@pytest.mark.parametrize("side", ["cw", "ccw"])
def test_a_flat_rocker_s_curvature_is_that_of_its_support_function(rotation, side):
    """A curve whose tangent at the angle θ has the distance h has the radius of curvature h + h''."""
    segments = [{"angle": 130, "lift": LIFT}, {"angle": 150, "lift": -LIFT}, {"angle": 80}]
    model = cadgen.check(plate(flat_rocker(side, segments=segments), rotation))
    time = np.linspace(0, 1, 2001)
    swing = math.asin((BASE + OFFSET) / PIVOT) + LIFT / ARM * (time - np.sin(math.tau * time) / math.tau)
    distance = PIVOT * np.sin(swing) - OFFSET
    normal = math.radians(130) * time * (1 if rotation == "cw" else -1) + swing * (1 if side == "ccw" else -1)
    radius = distance + np.gradient(np.gradient(distance, normal), normal)
    assert model.motion(None, 130 * time[100:-1:100]).curvature_radius == approx(
        radius[100:-1:100], abs=0.005
    )


@pytest.mark.parametrize("side", ["cw", "ccw"])
def test_a_flat_rocker_that_rests_on_its_plate_sews_the_pattern(tmp_path, side):
    (tmp_path / "p.csv").write_text("x,y\n0,0\n3.1,0\n1.2,0\n")
    track = flat_rocker(side, axis="x", ratio=1.7, motion_angle=100)
    model = cadgen.check(plate(track, pattern={"file": str(tmp_path / "p.csv")}))
    assert model.ok
    drops = model._solved.sewing.sew_out.drops
    assert (drops - drops[0]).real == approx([0, 3.1, 1.2], abs=0.002)


def test_a_flat_rocker_with_its_face_behind_the_pivot_reaches_down_to_the_axis():
    segments = [{"angle": 180, "lift": 2}, {"angle": 180, "lift": -2}]
    design = plate(flat_rocker(offset=-120, segments=segments, base_radius=20))
    assert_states(messages(cadgen.check(design), "unreachable-radius"), 120 - PIVOT, 120 + PIVOT, 20)


def test_a_start_radius_from_which_the_rocker_cannot_rise_names_the_step_and_the_excess():
    follower = {"kind": "rocker", "pivot": 60, "arm": 25}
    segments = [{"angle": 180, "lift": 31}, {"angle": 180, "lift": -31}]
    model = cadgen.check(plate({"follower": follower, "roller": 8, "start_radius": 80, "segments": segments}))
    left = 25 * (math.pi - math.acos((60**2 + 25**2 - 80**2) / (2 * 60 * 25)))
    assert_states(messages(model, "unreachable-radius"), 2, 31 - left)


def test_a_symmetric_heart_has_a_corner_at_each_end_of_its_stroke():
    track = {"roller": 0, "base_radius": 33, "allow_corners": True}
    track["law"] = {"kind": "constant-velocity", "blend": 0}
    track["segments"] = [{"angle": 180, "lift": 14}, {"angle": 180, "lift": -14}]
    assert len(cadgen.check(plate(track)).data()["tracks"][0]["corners"]) == 2


def test_steep_moves_are_offered_angle_from_the_dwells():
    segments = [{"angle": 31, "lift": 17}, {"angle": 140}, {"angle": 29, "lift": -17}, {"angle": 160}]
    model = cadgen.check(plate({"roller": 4, "base_radius": 43, "segments": segments}))
    (finding,) = (each for each in model.findings if each.code == "pressure-angle")
    (cure,) = (cure for cure in finding.cures if all(change.path[-1] == "angle" for change in cure.set))
    rise, _, fall, _ = angles = [change.value for change in cure.set]
    assert sum(angles) == approx(360) and rise / fall == approx(31 / 29, abs=0.01)
    # Near the middle of a cycloidal move, tan(pressure angle) is 2 lift / (angle x radius).
    assert math.radians(fall) == approx(2 * 17 / (45 + 17 / 2), rel=0.05)
