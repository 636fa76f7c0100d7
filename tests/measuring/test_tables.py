"""Tables of measurements: their unit, their meaning, their axis and their height are never guessed."""

import numpy as np
import pytest

import cadgen
from tests import oracle
from tests.measuring import trials
from tests.measuring.test_setup import SEGMENTS, copied
from tests.measuring.test_verdicts import PLATE, wall
from tests.support import codes, message

RIM = wall(PLATE, 400, noise=0)[0]
ANGLE, RADIUS = np.angle(RIM, deg=True), np.abs(RIM)
TURN = np.arange(0, 360, 1.5)
LIFT = (
    np.interp(
        np.radians(TURN), *oracle.smooth_motion(PLATE["track"][0], trials.start_radii(PLATE["track"][0]))
    )
    - 46
)


def table(folder, header, *columns, cell="{:.8g}"):
    rows = (",".join(map(cell.format, row)) for row in zip(*columns, strict=True))
    (folder / "m.csv").write_text("\n".join([*filter(None, [header]), *rows]), "utf-8")
    return folder / "m.csv"


def assert_right(folder, file, **options):
    result, track = copied(folder, file, PLATE, PLATE, **options)
    assert (track["segments"], track["base_radius"]) == (SEGMENTS, 37) and not codes(result, "warning")


@pytest.mark.parametrize(
    ("name", "size"), [("m", 1000), ("cm", 10), ("µm", 0.001), ("thou", 0.0254), ("in", 25.4)]
)
def test_a_stated_unit_is_obeyed(tmp_path, name, size):
    assert_right(tmp_path, table(tmp_path, f"x [{name}],y [{name}]", RIM.real / size, RIM.imag / size))
    assert_right(tmp_path, table(tmp_path, f"angle,radius ({name})", ANGLE, RADIUS / size))


def test_a_unit_in_the_cells(tmp_path):
    assert_right(tmp_path, table(tmp_path, "x,y", RIM.real / 10, RIM.imag / 10, cell="{:.5f} cm"))


@pytest.mark.parametrize(("name", "size"), [("thou", 0.0254), ("cm", 10), ("m", 1000)])
def test_an_unusual_unit_is_asked_for(tmp_path, name, size):
    file = table(tmp_path, "angle,radius", ANGLE, RADIUS / size)
    with pytest.raises(cadgen.InputError, match=f"does not state its unit.*--units {name} if it is 4"):
        copied(tmp_path, file, PLATE, PLATE)
    assert_right(tmp_path, file, units=name)


def test_a_stated_unit_that_cannot_be_is_refused(tmp_path):
    with pytest.raises(cadgen.InputError, match="between its bore and its rim"):
        copied(tmp_path, table(tmp_path, "angle,radius (mm)", ANGLE, RADIUS / 25.4), PLATE)


def test_lifts_in_inches_are_asked_about(tmp_path):
    file = table(tmp_path, "angle,lift", TURN, LIFT / 25.4)
    result, _ = copied(tmp_path, file, PLATE, PLATE)
    assert "--units in if it is 13 mm" in message(result, "measurements-in-doubt")
    assert_right(tmp_path, file, units="in")


def test_a_dial_that_was_not_zeroed(tmp_path):
    result, track = copied(tmp_path, table(tmp_path, "angle,reading", TURN, LIFT + 2.7), PLATE, PLATE)
    assert track["segments"] == SEGMENTS and "--reading lift if" in message(result, "measurements-in-doubt")
    file = table(tmp_path, "angle,reading", TURN, LIFT + 11.4)
    with pytest.raises(cadgen.InputError, match=r"--reading radius if.*--reading lift if"):
        copied(tmp_path, file, PLATE, PLATE)
    assert_right(tmp_path, file, reading="lift")
    with pytest.raises(cadgen.InputError, match="Leave out --probe"):
        copied(tmp_path, file, PLATE, PLATE, reading="lift", probe=3)


def test_readings_from_the_bores_edge(tmp_path):
    assert_right(tmp_path, table(tmp_path, "angle,bore edge to wall", ANGLE, RADIUS - 8))
    file = table(tmp_path, "angle,reading", ANGLE, RADIUS - 8)
    with pytest.raises(cadgen.InputError, match="--reading bore-edge"):
        copied(tmp_path, file, PLATE, PLATE)
    assert_right(tmp_path, file, reading="bore-edge")


def test_angles_that_are_not_degrees(tmp_path):
    points = RIM[np.argsort(ANGLE % 360)]
    file = table(tmp_path, "angle,radius", np.angle(points) % (2 * np.pi), np.abs(points))
    with pytest.raises(cadgen.InputError, match=r"--per-turn 6\.28"):
        copied(tmp_path, file, PLATE, PLATE)
    assert_right(tmp_path, file, per_turn=2 * np.pi)


def test_points_in_the_machines_own_coordinates(tmp_path):
    file = table(tmp_path, "", RIM.real + 212.5, RIM.imag - 87.25)
    with pytest.raises(cadgen.InputError, match="--centre X,Y"):
        copied(tmp_path, file, PLATE, PLATE)
    assert_right(tmp_path, file, centre=(212.5, -87.25))


def test_points_at_several_heights(tmp_path):
    points = np.concatenate([RIM, 21 * RIM / RADIUS])
    file = table(tmp_path, "X,Y,Z", points.real, points.imag, np.repeat([-4.5, 3], 400))
    with pytest.raises(cadgen.InputError, match=r"--section=-4.5 for its 400 points, or --section 3 for"):
        copied(tmp_path, file, PLATE, PLATE)
    assert_right(tmp_path, file, section=-4.5)
    assert_right(
        tmp_path, table(tmp_path, "X,Y,Z", *np.tile([RIM.real, RIM.imag], 2), np.repeat([-4.5, -7], 400))
    )


@pytest.mark.parametrize(
    "text", ["Cam 17\n42\n", "[disk]\nbore = 20\nthickness = 12\n", "<p>12</p>\n<p>14</p>\n"]
)
def test_what_is_no_table_is_no_round_disk(tmp_path, text):
    (tmp_path / "m.txt").write_text(text)
    with pytest.raises(cadgen.CadgenError):
        copied(tmp_path, tmp_path / "m.txt", PLATE)


def test_a_gauge_that_counts_downwards(tmp_path):
    with pytest.raises(cadgen.InputError, match="--reading drop if it reads less"):
        copied(tmp_path, table(tmp_path, "angle,drop", TURN, 13 - LIFT), PLATE)
    for values in (-LIFT, 13 - LIFT):
        file = table(tmp_path, "angle,lift", TURN, values)
        assert "--reading drop if" in message(
            copied(tmp_path, file, PLATE, PLATE)[0], "measurements-in-doubt"
        )
        judged = cadgen.inspect(PLATE, file, out=None)
        assert judged.verdict == "undecided" and "--reading drop if" in message(
            judged, "measurements-in-doubt"
        )
        assert_right(tmp_path, file, reading="drop")


def test_a_ball_tip_that_was_set_to_read_the_walls_own_radius(tmp_path):
    centres = wall(PLATE, 400, ball=3, noise=0)[0]
    file = table(tmp_path, "angle,radius", np.angle(centres, deg=True), np.abs(centres) - 1.5)
    result, track = copied(tmp_path, file, PLATE, PLATE)
    assert track["base_radius"] == pytest.approx(37, abs=0.01) and "--reading tip" in message(
        result, "probe-in-doubt"
    )
    assert_right(tmp_path, file, reading="tip", probe=3)


def test_a_few_points_of_the_wall_and_some_of_the_bore(tmp_path):
    points = np.concatenate([8.005 * np.exp(1j * np.radians(np.linspace(130, 410, 12))), RIM[::8]])
    assert cadgen.inspect(PLATE, table(tmp_path, "x,y", points.real, points.imag), out=None).conforms


def test_a_tapered_wall_is_named(tmp_path):
    points = np.concatenate([RIM, RIM * (1 + 0.06 / RADIUS)])
    result = cadgen.inspect(
        PLATE, table(tmp_path, "x,y,z", points.real, points.imag, np.repeat([-2, -9], 400)), out=None
    )
    assert not result.conforms and "radii differ by 0.06 mm" in message(result, "measurements-in-doubt")
