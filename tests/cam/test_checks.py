"""Each finding fires, and the value that it names does cure it."""

import pytest

import cadgen
from tests.support import REFERENCE_RADII, check, codes, cure, message, reference

LIFTS = {"radii": None, "lifts": [3, -3, {"dwell": 40}]}
HUB = {"diameter": 40, "length": 14}


def two_tracks(second):
    design = reference()
    design["track"].append(design["track"][0] | {"name": "y"} | second)
    return design


@pytest.mark.parametrize(
    ("design", "code", "words"),
    [
        (reference({"radii": [71, 71, 80, *[71] * 39]}), "move-too-long", "steps 2, 3"),
        (reference({"radii": [60, 72, 66]}), "lift-too-large", "step 1"),
        (reference({"radii": [60, 61], "arc_radius": 70}), "arcs-too-large", "at most 60"),
        (
            reference({"radii": None, "lifts": [3, -2, 0], "start_radius": 71}),
            "lifts-do-not-close",
            "-3 mm in step 2",
        ),
        (reference(disk={"diameter": 165}), "groove-breaks-rim", "diameter = 170"),
        (reference(disk={"bore": 131}), "groove-breaks-bore", "bore = 126"),
        (reference({"radii": [5]}), "groove-breaks-bore", "bore"),
        (reference({"depth": 20}), "groove-breaks-floor", "thickness = 22"),
        (two_tracks({"radii": [60]}), "grooves-meet", 'track "y"'),
        (two_tracks({}), "grooves-meet", 'track "y"'),
        (two_tracks({"face": "back", "depth": 13}), "grooves-meet", "thickness = 22"),
        (
            reference(disk={"hub": {"diameter": 131, "length": 9, "face": "front"}}),
            "feature-meets-groove",
            "The hub",
        ),
        (reference(disk={"bore": 120, "keyway": True}), "feature-meets-groove", "The keyway"),
        (
            reference(disk={"bolts": {"count": 3, "diameter": 8, "circle": 125}}),
            "feature-meets-groove",
            "bolts.circle = 118",
        ),
        (reference(disk={"pins": [{"diameter": 4, "radius": 72}]}), "feature-meets-groove", "Pin hole 1"),
        (reference(disk={"index_mark": {"radius": 77}}), "feature-meets-groove", "index mark"),
        (reference(disk={"chamfer": 7.5}), "groove-breaks-rim", "rim"),
        (reference(disk={"pins": [{"diameter": 4, "radius": 200}]}), "features-meet", "rim"),
        (
            reference(disk={"keyway": True, "pins": [{"diameter": 3, "radius": 14}]}),
            "features-meet",
            "keyway",
        ),
        (reference(disk={"hub": HUB, "pins": [{"diameter": 4, "radius": 21}]}), "features-meet", "hub"),
        (
            reference(disk={"hub": HUB, "set_screw": {"angle": 0}, "pins": [{"diameter": 3, "radius": 15}]}),
            "features-meet",
            "screw",
        ),
        (
            reference(disk={"hub": HUB, "keyway": True, "set_screw": {"angle": 20}}),
            "features-meet",
            "keyway's side",
        ),
        (reference(disk={"hub": HUB | {"length": 5}, "set_screw": True}), "features-meet", "hub.length = 10"),
        (
            reference(disk={"bolts": {"count": 30, "diameter": 9, "circle": 80}}),
            "features-meet",
            "bolt hole 2",
        ),
        (reference(disk={"keyway": True, "chamfer": 3}), "feature-too-large", "chamfer"),
        (reference(disk={"hub": {"diameter": 200, "length": 9}}), "feature-too-large", "hub"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors(tmp_path, design, code, words):
    model = check(tmp_path, design)
    assert not model.ok and code in codes(model, "error") and words in message(model, code)


@pytest.mark.parametrize(
    ("design", "code"),
    [
        (reference({"radii": [71, 75] * 5}), "pressure-angle"),
        (reference(limits={"pressure_angle": "41°"}), "pressure-angle"),
        (reference({"arc_radius": 5.5}), "arc-radius-small"),
        (reference(disk={"diameter": 168}), "thin-wall"),
        (reference(limits={"wall": 8}), "thin-wall"),
        (two_tracks({"face": "back", "depth": 12}), "thin-wall"),
        (reference({"motion_angle": 6}), "unused-key"),
        (reference(drawing={"lift_tolerance": 0.2}), "tolerance-swallows-lift"),
        (reference({"radii": [71, 71.001]}), "tolerance-swallows-lift"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_warnings(tmp_path, design, code):
    model = check(tmp_path, design)
    assert model.ok and codes(model) == [code]


@pytest.mark.parametrize(
    "design",
    [
        two_tracks({"face": "back", "depth": 15, "radii": [40]}),
        two_tracks({"radii": [radius - 20 for radius in REFERENCE_RADII], "roller": 10, "arc_radius": 5})
        | {"limits": {"pressure_angle": 50}},
        reference(disk={"hub": {"diameter": 150, "length": 9, "face": "back"}}),
    ],
)
def test_things_that_overlap_only_in_one_view_pass(tmp_path, design):
    assert codes(check(tmp_path, design)) == []


def test_the_least_start_radius_is_the_least(tmp_path):
    least = cure(check(tmp_path, reference(LIFTS | {"start_radius": 40})), "move-too-long", "start_radius")
    assert check(tmp_path, reference(LIFTS | {"start_radius": least})).ok
    assert not check(tmp_path, reference(LIFTS | {"start_radius": least - 0.01})).ok


def test_the_cures_of_a_steep_step_work(tmp_path):
    model = check(tmp_path, reference({"radii": [71, 75] * 5}))
    lift, r = cure(model, "pressure-angle", "at most"), cure(model, "pressure-angle", "arc_radius")
    assert codes(check(tmp_path, reference({"radii": [71, 71 + lift] * 5}))) == []
    assert codes(check(tmp_path, reference({"radii": [71, 75] * 5, "arc_radius": r}))) == []
    assert lift == pytest.approx(3.5, abs=0.05)


def test_a_ring_of_bolts_gets_one_finding_with_a_circle_that_works(tmp_path):
    bolts = {"count": 4, "diameter": 9, "circle": 140}
    model = check(tmp_path, reference(disk={"bolts": bolts}))
    bolts["circle"] = cure(model, "feature-meets-groove", "bolts.circle")
    assert len(model.findings) == 1 and codes(check(tmp_path, reference(disk={"bolts": bolts}))) == []


@pytest.mark.parametrize(("arm", "code"), [(5, "unreachable-radius"), (150.9, "follower-jams")])
def test_the_rocker_that_is_named_works(tmp_path, arm, code):
    model = check(
        tmp_path, reference({"radii": [71, 74], "follower": {"kind": "rocker", "pivot": 80, "arm": arm}})
    )
    follower = {"kind": "rocker"} | {key: cure(model, code, key) for key in ("pivot", "arm")}
    assert codes(check(tmp_path, reference({"radii": [71, 74], "follower": follower}))) == []


def test_the_diameter_named_leaves_a_full_wall(tmp_path):
    diameter = cure(check(tmp_path, reference(disk={"diameter": 150})), "groove-breaks-rim", "diameter")
    assert codes(check(tmp_path, reference(disk={"diameter": diameter}))) == []


PINS = [{"diameter": 4, "radius": 40}, {"diameter": 5, "radius": 72, "angle": 90}]


@pytest.mark.parametrize(
    ("design", "code", "key", "track"),
    [
        (reference(disk={"pins": PINS}), "feature-meets-groove", ("disk", "pins", 1), "x"),
        (
            reference(disk={"bolts": {"count": 30, "diameter": 9, "circle": 80}}),
            "features-meet",
            ("disk", "bolts"),
            None,
        ),
        (reference(disk={"bore": 120, "keyway": True}), "feature-meets-groove", ("disk", "keyway"), "x"),
        (reference(disk={"keyway": True, "chamfer": 3}), "feature-too-large", ("disk", "chamfer"), None),
        (
            reference(disk={"hub": HUB | {"length": 5}, "set_screw": True}),
            "features-meet",
            ("disk", "set_screw"),
            None,
        ),
        (reference(disk={"diameter": 168}), "thin-wall", ("track", 0), "x"),
        (two_tracks({"radii": [20], "depth": 20, "roller": 8}), "groove-breaks-floor", ("track", 1), "y"),
        (reference(disk={"material": "unobtainium"}), "density-unknown", ("disk", "material"), None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_finding_names_its_place(tmp_path, design, code, key, track):
    place = next(finding.place for finding in check(tmp_path, design).findings if finding.code == code)
    assert (place.key, place.track) == (key, track)


def test_a_collision_has_the_turn_that_its_message_names(tmp_path):
    track = {"radii": [71, 72, 73, 72], "follower": {"kind": "rocker", "pivot": 100, "arm": 112}}
    model = check(tmp_path, reference(track, {"hub": {"diameter": 116, "length": 9, "face": "front"}}))
    finding = next(finding for finding in model.findings if finding.code == "follower-hits")
    assert (finding.place.key, finding.place.track) == (("track", 0, "follower"), "x")
    assert f"at {round(finding.place.angle, 1):g}° of the turn" in finding.message


@pytest.mark.parametrize(("depth", "expected"), [(4, []), (9.3, ["thin-wall"]), (11, ["features-meet"])])
def test_blind_holes_from_opposite_faces_have_the_metal_between_their_bottoms(depth, expected):
    pins = [{"diameter": 4, "radius": 30, "depth": depth, "face": face} for face in ("front", "back")]
    model = cadgen.check(reference(disk={"pins": pins}))
    assert [finding.code for finding in model.findings] == expected
    assert depth != 9.3 or "wall of 1.4 mm" in model.findings[0].message
