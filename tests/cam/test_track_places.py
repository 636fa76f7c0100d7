"""The findings of a track name their key, track, steps and angle as data."""

import pytest

import cadgen
from cadgen.cam.schema.track import TrackSpec
from cadgen.core.findings import Place
from tests.support import template

GROOVE = {"roller": 12, "depth": 7}
SMOOTH = GROOVE | {"base_radius": 40, "law": "cycloidal"}
PLATE = {"kind": "plate", "roller": 16, "base_radius": 70, "law": "harmonic"}
HEART = PLATE | {"law": {"kind": "constant-velocity", "blend": 0}, "phase": 25}
BACK_AND_FORTH = [{"angle": 130, "lift": 9}, {"angle": 230, "lift": -9}]


def place_of(code, track, **tables):
    """Checks the track as the second one of its disk."""
    first = {"name": "other", "face": "back", "roller": 6, "depth": 3, "radii": [30, 31]}
    disk = {"diameter": 220, "thickness": 20, "bore": 16}
    model = cadgen.check({"disk": disk, "track": [first, {"name": "y"} | track], **tables})
    return next(f.place for f in model.findings if f.code == code and f.place.track != "other")


@pytest.mark.parametrize(
    ("code", "track", "key", "steps", "angle"),
    [
        ("lift-too-large", GROOVE | {"radii": [40, 53] * 8}, ["radii"], range(1, 17), None),
        ("lifts-do-not-close", GROOVE | {"lifts": [2, -1], "start_radius": 50}, ["lifts"], [], None),
        ("unused-key", GROOVE | {"radii": [50, 52], "motion_angle": 9}, ["motion_angle"], [], None),
        ("groove-too-shallow", {"roller": 12, "depth": 2, "radii": [50, 52]}, ["depth"], [], None),
        ("tolerance-swallows-lift", GROOVE | {"radii": [50, 52, 52.01]}, ["radii"], [2], None),
        ("auto-size", PLATE | {"base_radius": "auto", "segments": BACK_AND_FORTH}, ["base_radius"], [], None),
        ("velocity-jump", HEART | {"segments": BACK_AND_FORTH}, ["segments"], [1, 2], None),
        ("undercut", HEART | {"segments": BACK_AND_FORTH, "allow_corners": True}, ["segments"], [1], 155),
        ("spline-overshoots", GROOVE | {"table": [[0, 50], [40, 58], [200, 58]]}, ["table"], [], None),
        (
            "move-too-long",
            SMOOTH
            | {"lifts": [2, 0, -2], "motion_angle": 50, "step_laws": [{"step": 3, "motion_angle": 130}]},
            ["step_laws", 0, "motion_angle"],
            [3],
            None,
        ),
        (
            "unreachable-radius",
            GROOVE | {"radii": [50, 48, 51], "follower": {"kind": "offset", "offset": 49}},
            ["radii"],
            [2],
            None,
        ),
    ],
)
def test_a_finding_in_a_track(code, track, key, steps, angle):
    assert place_of(code, track) == Place(("track", 1, *key), "y", tuple(steps), angle)


def test_the_loss_of_contact_is_where_the_rise_ends():
    track = PLATE | {"segments": BACK_AND_FORTH, "mass": 2, "phase": 40}
    place = place_of("loses-contact", track, dynamics={"speed": 300})
    assert (place.key, place.track, place.angle) == (("track", 1, "spring"), "y", pytest.approx(170))


def test_a_finding_about_another_table_keeps_its_key():
    place = place_of(
        "contact-too-wide",
        GROOVE | {"radii": [50, 52], "mass": 0.2},
        dynamics={"speed": 30, "contact_width": 9},
    )
    assert place == Place(("dynamics", "contact_width"), "y")


def test_a_smoothed_table_names_its_track():
    rows = [[angle, 50 + min(angle, 360 - angle) ** 2 / 9000] for angle in range(0, 360, 30)]
    assert place_of("table-fit", GROOVE | {"table": rows, "noise": 0.05}) == Place(("track", 1, "table"), "y")


def test_a_carriage_cam_has_the_keys_of_its_own_table():
    design = template("carriage-drive")
    design["cam"]["depth"] = 0.9
    (finding,) = (f for f in cadgen.check(design).findings if f.code == "groove-too-shallow")
    assert finding.place.key == ("cam", "depth")


def test_the_keys_of_a_track_keep_the_order_in_which_the_editor_shows_them():
    keys = """name kind face roller depth thickness z clearance arc_radius radii lifts segments table noise
    conjugate spacing start_radius base_radius min_radius axis ratio reverse phase law motion_angle step_laws
    allow_corners fit_error follower mass spring force"""
    assert list(TrackSpec.model_fields) == keys.split()


def test_a_smoothed_table_of_radii_that_its_rocker_cannot_reach():
    rows = [[angle, 50 + angle * (360 - angle) / 4000] for angle in range(0, 360, 20)]
    track = GROOVE | {"table": rows, "noise": 0.05, "follower": {"kind": "rocker", "pivot": 30, "arm": 24}}
    assert place_of("unreachable-radius", track) == Place(("track", 1, "table"), "y")
