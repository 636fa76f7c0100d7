"""The findings of an inspection and of a drawing carry their place as data."""

import numpy as np
import pytest

import cadgen
from cadgen.core.findings import Place
from tests.measuring import outlines
from tests.measuring.test_verdicts import DISK, PLATE, RADII, at, judged, wall

TRACK = ("track", 0)


def place_of(result, code):
    (place,) = (finding.place for finding in result.findings if finding.code == code)
    return place


def test_outliers_give_the_angle_of_the_largest(tmp_path):
    points, normals = wall(count=200)
    small, large = at(points, 243), at(points, 117)
    points[small] += 0.21 * normals[small]
    points[large] += 0.37 * normals[large]
    place = place_of(judged(tmp_path, points), "measure-again")
    assert (place.key, place.track, place.steps) == (TRACK, "x", ())
    assert place.angle == pytest.approx(np.angle(points[large], deg=True), abs=0.001)


def test_a_gap_gives_the_angle_at_which_it_starts(tmp_path):
    points = wall()[0]
    angles = np.angle(points, deg=True) % 360
    place = place_of(judged(tmp_path, points[(angles < 203) | (angles > 251)]), "measure-again")
    assert place.track == "x" and place.angle == pytest.approx(angles[angles < 203].max(), abs=0.001)


def test_undecided_lifts_give_all_their_steps_even_if_the_message_lists_fewer(tmp_path):
    (tmp_path / "m.txt").write_text("".join(f"{radius - 5:.3f}\n" for radius in RADII))
    result = cadgen.inspect(DISK, tmp_path / "m.txt", wall="inner", uncertainty=0.03, out=None)
    assert place_of(result, "measure-again") == Place(TRACK, "x", tuple(range(1, 15)))
    assert "step 13 of x" not in result.findings[-1].message


def test_corrections_point_to_the_cutter_or_the_track(tmp_path):
    points, normals = wall(ball=2)
    result = judged(tmp_path, (points + 0.03 * normals) * np.exp(0.004j) + 0.07j, probe=2)
    assert place_of(result, "cutter-size") == Place(("machining", "cutter"), "x")
    assert place_of(result, "off-centre") == place_of(result, "timing-error") == Place(TRACK, "x")


def test_a_burr_in_the_bore_gives_the_bore_and_its_angle(tmp_path):
    bore = 16.009 / 2 * np.exp(1j * np.radians(np.arange(15, 360, 30)))
    bore[3] *= 1 - 0.07 / 8
    place = place_of(
        judged(tmp_path, np.concatenate([bore, wall(PLATE)[0]]), PLATE, probe=0), "measure-again"
    )
    assert place.key == ("disk", "bore") and place.angle == pytest.approx(105, abs=0.1)


def test_a_question_about_the_wall_names_the_track(tmp_path):
    assert place_of(judged(tmp_path, wall(side=1)[0]), "measurements-in-doubt") == Place(TRACK, "x")


@pytest.mark.parametrize(("bore", "code"), [(14.2, "bore-differs"), (15.3, "scale-in-doubt")])
def test_a_drawing_points_to_the_bore_and_the_keyway(tmp_path, bore, code):
    measured = outlines.read(outlines.Dxf().loop(outlines.cam()).circle(bore).save(tmp_path))
    assert place_of(measured, code) == Place(("disk", "bore"))
    assert place_of(measured, "keyway-not-found") == Place(("disk", "keyway"))
