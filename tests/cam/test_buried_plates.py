"""A thin plate between larger ones leaves its follower no room."""

import pytest

from tests.cam.test_smooth_cams import plate
from tests.cure_trials import try_cures
from tests.random_shafts import in_inches
from tests.support import check, codes, message


def stack(*plates, thickness=None):
    """Each plate is its base radius, its thickness and any more keys. A roller of 14 needs a slot of 8."""
    tracks = [
        plate(7, name="abcd"[k], base_radius=radius, thickness=thick, **{"roller": 14} | dict(*more))[
            "track"
        ][0]
        for k, (radius, thick, *more) in enumerate(plates)
    ]
    return {"disk": {"thickness": thickness or sum(each[1] for each in plates), "bore": 15}, "track": tracks}


BURIED = {
    "thin": stack((55, 10), (24, 3), (48, 11)),
    "just too thin": stack((55, 10), (24, 7.9), (48, 11)),
    "by its phase": stack((50, 10), (50, 3, {"phase": 140}), (50, 11)),
    "knife edge": stack((55, 10), (24, 2.5, {"roller": 0}), (48, 11)),
    "flat face": stack((55, 10), (34, 2.5, {"roller": None, "follower": "flat"}), (48, 11)),
    "placed": stack((55, 10, {"z": 0}), (24, 3, {"z": 11}), (48, 11, {"z": 15}), thickness=26),
    "two together": stack((55, 10), (24, 3), (27, 4), (48, 11)),
    "in inches": in_inches(stack((55, 10), (24, 3), (48, 11))),
}


@pytest.mark.parametrize("design", BURIED.values(), ids=BURIED)
def test_a_narrow_slot_is_a_warning_whose_cures_hold(tmp_path, design):
    assert "plate-buried" in codes(check(tmp_path, design), "warning")
    assert "plate-buried" in codes(check(tmp_path, design | {"machining": {"cutter": "12 mm"}}), "warning")
    assert try_cures(tmp_path, design)["plate-buried"]


def test_the_warning_gives_the_slot(tmp_path):
    words = message(check(tmp_path, BURIED["placed"]), "plate-buried")
    assert "by 24 mm or more" in words and "slot 5 mm wide" in words and "at least 8 mm" in words


@pytest.mark.parametrize(
    "design",
    [
        stack((55, 10), (24, 8), (48, 11)),
        stack((55, 10), (24, 3), (48, 11), thickness=29),
        stack((55, 10), (40, 3), (30, 11)),
        stack((24, 3), (55, 10), (48, 11)),
    ],
    ids=["wide enough", "with gaps", "open on one side", "at the end"],
)
def test_a_plate_that_can_be_reached_is_no_warning(tmp_path, design):
    assert codes(check(tmp_path, design)) == []


def test_the_finding_is_placed_on_the_buried_plate(tmp_path):
    (place,) = (
        finding.place
        for finding in check(tmp_path, BURIED["thin"]).findings
        if finding.code == "plate-buried"
    )
    assert (place.key, place.track) == (("track", 1), "b")
