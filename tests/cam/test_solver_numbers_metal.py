"""Each thickness and each cure in a finding about the metal, the fit or a follower, worked out by hand.

The groove's walls run from a radius of 55.8 to one of 69.4, in a disk of 164 × 17 with a bore of 19.
"""

import math

import numpy as np
import pytest
from pytest import approx

import cadgen
from tests.reported import assert_states, cures, messages

INNER, OUTER, WALL = 55.8, 69.4, 2.3
"""`WALL` is the limit that each design sets."""


def groove(track=None, second=None, drawing=None, **disk):
    keys = {"name": "x", "roller": 11, "depth": 6.3, "radii": [61.3, 63.9, 62.2]} | (track or {})
    tracks = [keys, keys | {"name": "y"} | second] if second else [keys]
    blank = {"diameter": 164, "thickness": 17, "bore": 19} | disk
    return {"disk": blank, "track": tracks, "limits": {"wall": WALL}, "drawing": drawing or {}}


def plates(*tracks, **disk):
    segments = [{"angle": 150, "lift": 5.2}, {"angle": 130, "lift": -5.2}, {"angle": 80}]
    keys = {"kind": "plate", "roller": 14, "base_radius": 37.6, "law": "harmonic", "segments": segments}
    tracks = [keys | {"name": name} | track for name, track in zip("xyz", tracks, strict=False)]
    return {"disk": {"thickness": 17, "bore": 19} | disk, "track": tracks, "limits": {"wall": WALL}}


def pin(radius, angle=200, diameter=5.4, **keys):
    return {"diameter": diameter, "radius": radius, "angle": angle} | keys


def hub(diameter, length=13.4, face="front"):
    return {"diameter": diameter, "length": length, "face": face}


KEY_CORNER = math.hypot(9.5 + 2.8, 3)
"""This is the radius of the keyway's corners: DIN 6885 gives a bore of 19 a width of 6 and a depth of 2.8."""
STACK = {"thickness": 6.1}, {"thickness": 8.3}
SCREW = {"hub": hub(47), "set_screw": {"size": "M5", "angle": 40}}

# Each case has a design, the thickness of its thin wall, and for some keys the value that just cures it.
THIN = {
    "rim": (groove(diameter=143, chamfer=0.6), 1.5, {"diameter": 144.6, "radii": 60.5}),
    "bore": (groove(bore=107, chamfer=0.6), 1.7, {"bore": 105.8, "radii": 61.9}),
    "floor": (groove({"depth": 15.6}), 1.4, {"thickness": 17.9, "depth": 14.7}),
    "keyway": (
        groove({"radii": [20.1]}, keyway=True),
        14.6 - KEY_CORNER,
        {"radii": 5.5 + KEY_CORNER + WALL},
    ),
    "grooves side by side": (groove({"radii": [61.3]}, {"radii": [50.1], "roller": 8}), 1.7, {"radii": 61.9}),
    "grooves back to back": (
        groove(second={"face": "back", "depth": 9.1}),
        1.6,
        {"thickness": 17.7, "depth": 8.4},
    ),
    "grooves corner to corner": (
        groove({"radii": [61.3]}, {"radii": [50.6], "roller": 8, "face": "back", "depth": 9.8}),
        math.hypot(1.2, 0.9),
        {"thickness": 18.4},
    ),
    "bore to hub's edge": (groove(hub=hub(24.6), chamfer=0.6), 1.6, {"diameter": 26, "bore": 17.6}),
    "screw to hub's end": (groove(hub=hub(47, 9.6), set_screw="M5", chamfer=0.6), 1.7, {"length": 10.8}),
    "mark to other face": (
        groove(index_mark={"radius": 30, "depth": 15.6}),
        1.4,
        {"depth": 14.7, "thickness": 17.9},
    ),
    "blind pin to other face": (groove(pins=[pin(30, depth=15.6)]), 1.4, {"depth": 14.7}),
    "pin to groove": (groove({"radii": [61.3]}, pins=[pin(51.7)]), 1.4, {"radius": 50.8, "radii": 62.2}),
    "pin under groove": (groove({"radii": [61.3]}, pins=[pin(60, depth=9.3)]), 1.4, {"radius": 50.8}),
    "pin to rim": (groove(pins=[pin(77.3)], chamfer=0.6), 1.4, {"radius": 76.4, "diameter": 165.8}),
    "pin to bore": (groove(pins=[pin(14.2)], chamfer=0.6), 1.4, {"radius": 15.1}),
    "pin to hub's edge": (
        groove(pins=[pin(18.8)], hub=hub(47), chamfer=0.6),
        1.4,
        {"radius": 17.9, "diameter": 48.8},
    ),
    "pin to screw": (
        groove(pins=[pin(16, 65)], **SCREW),
        16 * math.sin(math.radians(25)) - 5.2,
        {"angle": 220},
    ),
    "pin to pin": (
        groove(pins=[pin(30, 200), pin(36.1, 200, 4)]),
        1.4,
        {"angle": 20, "radius": 29.1, "diameter": 3.6},
    ),
    "pin to pin inside it": (groove(pins=[pin(36.1, 200, 4), pin(30, 200)]), 1.4, {"radius": 37}),
    "blind pin over spacer": (
        plates(*STACK, spacer=33, pins=[pin(27, depth=6.9)]),
        1.4,
        {"radius": 14.5, "spacer": 39},
    ),
    "bore to rim": (groove(diameter=22.2), 1.6, {"diameter": 23.6}),
    "bolt to bolt": (
        groove(bolts={"count": 14, "diameter": 9.2, "circle": 48}),
        48 * math.sin(math.pi / 14) - 9.2,
        {"circle": (9.2 + WALL) / math.sin(math.pi / 14)},
    ),
    "pin to plate's rim": (plates({}, pins=[pin(33.5, 320)]), 1.4, {"radius": 32.6, "base_radius": 38.5}),
    "bore to spacer": (plates(*STACK, spacer=21.8), 1.4, {"spacer": 23.6, "bore": 17.2}),
    "pin to spacer": (plates(*STACK, spacer=53, pins=[pin(22.4)]), 1.4, {"spacer": 54.8, "radius": 21.5}),
    "groove to plate's rim": (
        plates({})
        | {"track": [*plates({})["track"], {"name": "g", "roller": 8, "depth": 4, "radii": [32.2]}]},
        1.4,
        {"base_radius": 38.5, "radii": 31.3},
    ),
}


def cured_values(model, code, key):
    """For a list of radii, this gives the first."""
    return [np.ravel(value)[0] for value in cures(model, code, key)]


@pytest.mark.parametrize(("design", "thickness", "cured"), THIN.values(), ids=THIN)
def test_a_thin_wall_is_told_its_thickness_and_the_least_change_that_cures_it(design, thickness, cured):
    model = cadgen.check(design)
    assert_states(messages(model, "thin-wall"), thickness, WALL, within=0.0011)
    for key, value in cured.items():
        assert approx(value, abs=0.021) in cured_values(model, "thin-wall", key), key


def test_the_metal_between_two_grooves_corners_is_their_distance():
    model = cadgen.check(
        groove({"radii": [61.3]}, {"radii": [50.9], "roller": 8, "face": "back", "depth": 9.5})
    )
    assert_states(messages(model, "thin-wall"), math.hypot(0.9, 1.2))


BROKEN = {
    "rim": (groove(diameter=135), "groove-breaks-rim", OUTER - 67.5, {"diameter": 2 * (OUTER + WALL)}),
    "hub": (groove(hub=hub(114)), "feature-meets-groove", 57 - INNER, {"diameter": 2 * (INNER - WALL)}),
    "pin and hub": (
        groove(hub=hub(47), pins=[pin(25)]),
        "features-meet",
        1.2,
        {"radius": 28.5, "diameter": 40},
    ),
    "hub and spacer": (
        plates({"thickness": 6.1, "z": 0}, spacer=41, hub=hub(43.6)),
        "features-meet",
        1.3,
        {"diameter": 36.4, "spacer": 48.2},
    ),
}


@pytest.mark.parametrize(("design", "code", "overlap", "cured"), BROKEN.values(), ids=BROKEN)
def test_a_broken_wall_is_told_the_overlap_and_the_least_change_that_cures_it(design, code, overlap, cured):
    model = cadgen.check(design)
    assert_states(messages(model, code), overlap)
    for key, value in cured.items():
        assert approx(value, abs=0.021) in cured_values(model, code, key), key


@pytest.mark.parametrize(
    ("design", "code", "key", "value"),
    [
        (groove(keyway=True, chamfer=3.1), "feature-too-large", "chamfer", 2.8 - 0.1),
        (groove(hub=hub(163.4, face="back"), chamfer=0.6), "feature-too-large", "diameter", 164 - 1.2 - 0.1),
        (plates({}, diameter=80), "blank-too-small", "diameter", 2 * (37.6 + 5.2)),
        (plates(*STACK, spacer=80), "feature-too-large", "spacer", 2 * 37.6 - 0.1),
        (groove(hub=hub(47, 24), set_screw={"size": "M16"}), "feature-too-large", "size", "M12"),
    ],
    ids=["chamfer", "hub", "blank", "spacer", "screw"],
)
def test_a_feature_that_is_too_large_is_told_the_size_that_fits(design, code, key, value):
    assert cures(cadgen.check(design), code, key)[0] == approx(value, abs=0.011)


def test_a_set_screw_beside_the_key_is_told_the_angle_that_it_needs():
    model = cadgen.check(groove(keyway={"angle": 23}, **SCREW))
    touching = math.degrees(math.asin(2.5 / 9.5) + math.asin(3 / 9.5))
    assert_states(messages(model, "features-meet"), touching + 1.5, within=0.6)
    assert cures(model, "features-meet", "angle") == [23]


def test_a_fit_that_binds_and_a_groove_that_is_too_shallow():
    """The fit 11 P9 runs from -0.061 to -0.018 mm."""
    model = cadgen.check(groove({"clearance": 0.024, "depth": 2.1}, drawing={"groove_fit": "P9"}))
    assert_states(messages(model, "roller-binds"), 0.061 - 0.024)
    assert cures(model, "roller-binds", "clearance") == approx([0.061])
    assert_states(messages(model, "groove-too-shallow"), 2.1, 11, 11 / 4)
    assert cures(model, "groove-too-shallow", "depth") == approx([11 / 4])


def test_a_lift_that_the_play_or_the_tolerance_swallows():
    model = cadgen.check(groove({"radii": [61.3, 63.9, 63.77], "clearance": 0.11}))
    assert_states(messages(model, "clearance-swallows-lift"), 2, 0.13, 0.11 + 0.043)
    assert cures(model, "clearance-swallows-lift", "clearance") == approx([0.13 / 2 - 0.043], abs=0.0011)
    drawing = {"lift_tolerance": 0.08, "profile_tolerance": 0.14}
    model = cadgen.check(groove({"radii": [61.3, 63.9, 63.77]}, drawing=drawing))
    assert_states(messages(model, "tolerance-swallows-lift"), 2, 0.13)
    assert cures(model, "tolerance-swallows-lift", "lift_tolerance") == approx([0.13 / 4], abs=0.00011)
    assert cures(model, "tolerance-swallows-lift", "profile_tolerance") == approx([0.13 / 2], abs=0.00011)


def test_arcs_that_are_too_small_or_too_large():
    model = cadgen.check(groove({"arc_radius": 4.7}))
    assert cures(model, "arc-radius-small", "arc_radius") == [5.5]
    assert cures(model, "arc-radius-small", "roller") == [9.4]
    assert_states(messages(cadgen.check(groove({"arc_radius": 70})), "arcs-too-large"), 70, 61.3)


def test_a_buried_plate_is_told_its_slot_and_what_its_follower_needs():
    tracks = (
        {"thickness": 5.2, "base_radius": 47.3},
        {"thickness": 4.4},
        {"thickness": 6.1, "base_radius": 44.9},
    )
    model = cadgen.check(plates(*tracks, spacer=40))
    slot, needed = 17 - 5.2 - 6.1, 2 * 14 / 4 + 2 * 0.5
    assert_states(messages(model, "plate-buried"), 44.9 - 37.6, slot, 14, needed, within=0.011)
    assert cures(model, "plate-buried", "disk", "thickness") == approx([17 + needed - slot])
    assert cures(model, "plate-buried", 1, "thickness") == approx([4.4 + needed - slot])
    assert cures(model, "plate-buried", "base_radius") == approx([44.9], abs=0.021)


def test_a_pivot_within_the_rim_is_told_both_radii():
    model = cadgen.check(groove({"follower": {"kind": "rocker", "pivot": 79, "arm": 51}}))
    assert_states(messages(model, "pivot-overhung"), 79, 82)


@pytest.mark.parametrize("obstacle", ["shaft", "hub"])
def test_an_arm_that_hits_is_told_how_near_to_the_axis_it_comes(obstacle):
    """The arm is 4.4 mm wide to each side at the roller, and 7.15 mm at the pivot."""
    track = {"radii": [63.9, 61.3, 62.2], "follower": {"kind": "rocker", "pivot": 97, "arm": 123}}
    model = cadgen.check(groove(track, **({"bore": 88} if obstacle == "shaft" else {"hub": hub(88)})))
    along = (97**2 + 123**2 - 61.3**2) / (2 * 123)
    edge = math.sqrt(97**2 - along**2) - np.interp(along, [0, 123], [7.15, 4.4])
    assert_states(messages(model, "follower-hits"), edge, 44, within=0.08)


@pytest.mark.parametrize(("room", "hits"), [(0.47, True), (0.53, False)])
def test_an_arm_must_clear_another_follower_s_pin_by_half_a_millimetre_and_their_play(room, hits):
    """The arm runs from the outer roller past the inner one, whose pin has a radius of 1.6 mm."""
    at_roller, taper = math.acos((61.3**2 + 150**2 - 97**2) / (2 * 61.3 * 150)), math.asin(2.75 / 150)
    inner = 61.3 - (4.4 + 1.6 + (0.14 + 0.22) / 2 + room) / math.sin(at_roller - taper)
    outer = {"radii": [61.3], "clearance": 0.14, "follower": {"kind": "rocker", "pivot": 97, "arm": 150}}
    second = {"radii": [inner], "roller": 8, "clearance": 0.22, "follower": "radial"}
    assert bool(messages(cadgen.check(groove(outer, second)), "follower-hits")) == hits


@pytest.mark.parametrize(("arm", "hits"), [(130, True), (84, False)])
def test_an_arm_between_plates_hits_its_own_plate_if_it_cuts_across_it(arm, hits):
    """The long arm passes the axis at about 26 mm, and the short one lies along the plate's tangent."""
    middle = {"thickness": 9.4, "follower": {"kind": "rocker", "pivot": 97, "arm": arm}}
    model = cadgen.check(plates({"thickness": 3.2}, middle, {"thickness": 4.4}))
    assert bool(messages(model, "follower-hits")) == hits
