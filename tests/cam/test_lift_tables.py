"""Lift tables from files, and their smoothing, against the closed forms that the rows were made from."""

import math
import tomllib

import numpy as np
import openpyxl
import pytest

import cadgen
from cadgen.design.edits import applied
from tests import oracle
from tests.random_shafts import lobe
from tests.support import check, codes, message, write

TURN = np.arange(0, 360, 0.25)
EACH = np.arange(0, 360, 2.0)


def true_lift(angle):
    return lobe(np.asarray(angle, float), 7.3, 81, 131)


def cam(table, **track):
    keys = {"name": "c", "kind": "plate", "roller": 14, "base_radius": 33, "table": table} | track
    return {"disk": {"thickness": 12, "bore": 13}, "track": [keys]}


def text(header, *columns, delimiter=","):
    rows = (delimiter.join(f"{value:.6g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([*filter(None, [header]), *rows]) + "\n"


def from_file(folder, content, keys=None, **track):
    (folder / "lobe.csv").write_text(content, "utf-8")
    return check(folder, cam({"file": "lobe.csv"} | (keys or {}), **track))


def finding(model, code):
    return next(each for each in model.findings if each.code == code)


def cured(folder, model, code, which=0):
    """The folder's design with one of a finding's cures."""
    design = tomllib.loads((folder / "design.toml").read_text("utf-8"))
    return cadgen.check(write(folder, applied(design, finding(model, code).cures[which].set), "cured.toml"))


def miss(model):
    return np.abs(model.motion("c", TURN).travel - true_lift(TURN)).max()


LIFT, CLOSED, LOBE = true_lift(EACH), np.arange(0, 361, 2.0), np.arange(50, 213, 2.0)
SAVED = {
    "plain": text("angle,lift", EACH, LIFT),
    "no header": text("", EACH, LIFT, delimiter="\t"),
    "closing row": text("deg,s", CLOSED, true_lift(CLOSED)),
    "from -180": text("Cam angle (°),Lift (mm)", CLOSED - 180, true_lift(CLOSED - 180)),
    "from 77, through 0": text("angle,lift", (EACH + 77) % 360, true_lift(EACH + 77)),
    "backwards": text("angle,lift", EACH[::-1], LIFT[::-1]),
    "lobe alone": text("angle,lift", LOBE, true_lift(LOBE)),
    "crank": text("angle,lift", 2 * CLOSED, true_lift(CLOSED)),
    "crank, lobe alone": text("Crank angle,Tappet lift", 2 * LOBE, true_lift(LOBE)),
    "radians": text("theta (rad),lift", np.radians(EACH), LIFT),
    "inches": text("angle in degrees,lift (in)", EACH, LIFT / 25.4),
    "microns": text("angle;lift\ndeg;µm", EACH, LIFT * 1000, delimiter=";"),
    "decimal commas": text("кут;підйом, мм", EACH, LIFT, delimiter=";").replace(".", ","),
    "extra columns": text("Bench 4\nno,time (s),lift,angle,velocity", EACH / 2, EACH / 9, LIFT, EACH, -LIFT),
    "unknown names": text("A,B", EACH, LIFT),
    "degree signs": text("", EACH, LIFT, delimiter="°;"),
}


@pytest.mark.parametrize("how", SAVED)
def test_tables_as_people_save_them(tmp_path, how):
    model = from_file(tmp_path, SAVED[how])
    assert codes(model) == ["table-fit"] and miss(model) < 0.003
    assert model.data()["tracks"][0]["base_radius"] == pytest.approx(33, abs=0.001)


def test_radii_a_workbook_and_the_designs_unit(tmp_path):
    radii = from_file(tmp_path, text("angle,radius", EACH, 40 + LIFT), base_radius=None)
    assert miss(radii) < 0.003 and radii.data()["tracks"][0]["least_radius"] == pytest.approx(40, abs=0.001)
    book = openpyxl.Workbook()
    for row in [("angle", "lift"), *zip(EACH, LIFT / 25.4, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "lobe.xlsx")
    design = cam({"file": "lobe.xlsx"}, roller=0.5, base_radius=1.3)
    model = check(tmp_path, design | {"units": "in", "disk": {"thickness": 0.4, "bore": 0.6}})
    assert miss(model) < 0.003 and "lifts in inches" in message(model, "table-fit")


STEPS = np.arange(600)


@pytest.mark.parametrize(
    ("content", "words", "keys"),
    [
        (text("step,lift", STEPS, true_lift(0.6 * STEPS)), "per_turn = 600", {"per_turn": 600}),
        (text("", STEPS, true_lift(0.6 * STEPS)), "per_turn = 600", {"per_turn": 600}),
        (text("", STEPS[:200], true_lift(1.8 * STEPS[:200])), "per_turn = 200", {"per_turn": 200}),
        (text("angle,lift", 2 * EACH, true_lift(2 * EACH)), "comes twice", {"per_turn": 360}),
        (text("angle,inlet lift,exhaust lift", EACH, LIFT, LIFT / 2), "columns = ", {"columns": [1, 2]}),
        (text("In inches\nangle,lift", EACH, LIFT / 25.4), 'units = "in"', {"units": "in"}),
        (text("", EACH, LIFT, LIFT / 2), "columns = ", {"columns": [1, 2]}),
    ],
    ids=range(7),
)
def test_what_is_in_doubt_is_refused_with_the_key_that_settles_it(tmp_path, content, words, keys):
    with pytest.raises(cadgen.InputError, match=f"lobe.csv.*{words}"):
        from_file(tmp_path, content)
    assert miss(from_file(tmp_path, content, keys)) < 0.004


@pytest.mark.parametrize(
    ("content", "track", "words"),
    [
        (SAVED["plain"], {"base_radius": None}, "these are lifts"),
        (text("angle,radius", EACH, 40 + LIFT), {}, "surface with cadgen copy.*centre, remove base_radius"),
        (text("angle,lift", EACH[:70], LIFT[:70]), {}, "no rows from 138° to 0°"),
        (text("angle,lift", CLOSED, true_lift(CLOSED) + CLOSED / 360), {}, "lines 2 and 182 are at the same"),
        (text("angle,lift", np.r_[EACH[:9], 3, EACH[10:]], LIFT), {}, "line 11: the angles turn back"),
        (text("x,y", np.cos(EACH), np.sin(EACH)), {}, "points x and y"),
        (text("angle,lift (0.002 mm)", EACH, np.round(500 * LIFT)), {}, "parts of a unit"),
        ("angle,lift\n0,1\n90,n/a\n180,2\n270,1\n", {}, "line 3.*not a number"),
        (text("", np.arange(21_000), np.zeros(21_000)), {}, "more than 20,000 readings"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_refused(tmp_path, content, track, words):
    with pytest.raises(cadgen.InputError, match=words):
        from_file(tmp_path, content, **track)


def test_a_gauge_that_was_not_zeroed_is_flagged(tmp_path):
    model = from_file(tmp_path, text("angle,lift", EACH, LIFT + 4.2))
    assert model.data()["tracks"][0]["base_radius"] == pytest.approx(37.2, abs=0.001)
    (change,) = next(f for f in model.findings if f.code == "table-in-doubt").cures[0].set
    zeroed = check(tmp_path, cam({"file": "lobe.csv", "zero": change.value}))
    assert codes(zeroed) == ["table-fit"] and zeroed.data()["tracks"][0]["base_radius"] == pytest.approx(33)


def rounded(values, angle=None, places=2):
    angle = np.arange(360.0) if angle is None else angle
    return np.column_stack([angle, values(angle).round(places)]).tolist()


def eccentric(angle):
    return 20 - 5 * np.cos(np.radians(angle))


def test_rounding_is_blamed_and_noise_cures_it(tmp_path):
    design = cam(rounded(eccentric), roller=None, base_radius=None, follower="flat")
    finding = check(tmp_path, design).findings[0]
    assert finding.code == "undercut" and finding.message.endswith(
        "Use noise = 0.005: the spline follows the table's rounding to 0.01 mm."
    )
    model = check(tmp_path, applied(design, finding.cures[0].set))
    assert model.motion("c", TURN).curvature_radius == pytest.approx(20, abs=0.05)
    assert "The largest residual is 0.005 mm" in message(model, "table-fit")


def test_the_loads_of_a_rounded_table(tmp_path):
    design = cam(
        rounded(lambda a: 40 + eccentric(a)), base_radius=None, mass=0.5, spring={"rate": 3, "preload": 40}
    )
    assert "table-rounded" in codes(check(tmp_path, design | {"dynamics": {"speed": 30}}))
    design["track"][0]["noise"] = "auto"
    loads = check(tmp_path, design | {"dynamics": {"speed": 300}}).data()["tracks"][0]["dynamics"]
    expected = 0.005 * (10 * math.pi) ** 2, math.sqrt(70 / 0.5 / 0.005) * 30 / math.pi
    assert (loads["acceleration"], loads["separation_speed"]) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("lift", "width", "middle"), [(8.3, 65, 180.3), (4.1, 120, 17), (11, 90, 301.6)])
def test_a_rounded_lobe_keeps_its_accelerations_and_its_dwell(tmp_path, lift, width, middle):
    def true(angle):
        return lobe(angle, lift, width, middle)

    motion = check(tmp_path, cam(rounded(true), noise="auto", base_radius=50)).motion("c", TURN)
    bend = (true(TURN + 0.01) - 2 * true(TURN) + true(TURN - 0.01)) / 1e-4
    assert (motion.acceleration.max(), motion.acceleration.min()) == pytest.approx(
        (bend.max(), bend.min()), rel=0.05
    )
    resting = np.abs((TURN - middle + 180) % 360 - 180) > width + 4
    assert np.ptp(motion.travel[resting]) == 0 and motion.travel[resting].max() < 1e-4


def three_arcs(angle):
    """A base circle of 15, a nose of 5 that reaches 21 at 65°, and flanks tangent to both."""
    nose = 16 * np.exp(1j * math.radians(65))
    reach = (16**2 - 10**2) / (2 * (10 - nose.real))
    half = np.radians(65 - np.abs((angle - 65 + 180) % 360 - 180))
    on_flank = half < np.angle(nose + reach)
    return np.where(
        half < 0,
        15,
        np.where(on_flank, 15 + reach * (1 - np.cos(half)), 5 + (nose * np.exp(-1j * half)).real),
    )


def test_the_curve_without_an_undercut_is_the_one(tmp_path):
    design = cam(
        rounded(three_arcs, np.arange(0, 360, 5.0), 6), roller=None, base_radius=None, follower="flat"
    )
    assert codes(check(tmp_path, design), "error") == ["undercut"]
    design["track"][0]["noise"] = 0.001
    for limit in (1, 4):
        model = check(tmp_path, design | {"limits": {"curvature_radius": limit}})
        assert model.motion("c", TURN).curvature_radius.min() > limit and not codes(model, "warning")
        rows = np.arange(0, 360, 5.0)
        assert 15 + model.motion("c", rows).travel == pytest.approx(three_arcs(rows), abs=0.00101)


@pytest.mark.parametrize("seed", range(4))
def test_gauge_noise_is_estimated_and_outliers_are_named(tmp_path, seed):
    angle = np.arange(720) / 2
    readings = true_lift(angle) + np.random.default_rng(seed).normal(0, 0.008, 720)
    readings[[201, 640]] += (0.3, -0.2)
    model = from_file(tmp_path, text("angle,lift", angle, readings.round(3)))
    table = model.data()["tracks"][0]["table"]
    assert table["set_aside"] == [100.5, 320] and "lines 203, 642" in message(model, "rows-set-aside")
    assert table["rms_residual"] == pytest.approx(0.008, rel=0.15) and miss(model) < 0.02


def test_a_noise_that_no_curve_keeps_to_is_flagged(tmp_path):
    angle = np.arange(1800) / 5
    readings = true_lift(angle) + np.random.default_rng(1).normal(0, 0.004, 1800)
    model = from_file(tmp_path, text("angle,lift", angle, readings), noise=0.002)
    assert 'noise = "auto"' in message(model, "table-misfit")


def test_a_long_table_is_a_short_one_on_the_sheet_and_the_report_plots_the_residuals(tmp_path):
    angle = np.arange(2000) * 0.18
    rows = rounded(true_lift, angle, 9)
    for design in (cam(rows), cam(rows, noise=0.001)):
        files = cadgen.build(write(tmp_path, design), tmp_path, only=["html", "profile"]).files
        texts = [each.dxf.text for each in check(tmp_path, design).drawing().modelspace().query("TEXT")]
        assert len(texts) < 800 and f"{true_lift(130):.3f}" in texts
        wall = oracle.profile_layers(files[0])["CENTRE"]
        assert np.abs(wall) == pytest.approx(40 + true_lift(np.angle(wall, deg=True)), abs=0.003)
    assert "Residuals of track" in files[1].read_text("utf-8")


def test_rows_that_may_only_be_rounded_are_told_their_noise(tmp_path):
    """With a row every 5°, the rounding of so few rows on the flanks looks like scatter."""
    time = np.clip((np.arange(0, 360, 5) - 40) / 90, 0, 1), np.clip((np.arange(0, 360, 5) - 130) / 110, 0, 1)
    rise, fall = (part - np.sin(math.tau * part) / math.tau for part in time)
    rows = "".join(f"{5 * k},{8 / 25.4 * lift:.3f}\n" for k, lift in enumerate(rise - fall))
    (tmp_path / "t.csv").write_text(f"angle,lift\n{rows}")
    track = {"name": "c", "kind": "plate", "roller": 0.625, "base_radius": 1.25}
    track["table"] = {"file": str(tmp_path / "t.csv")}
    model = cadgen.check({"units": "in", "disk": {"thickness": 0.5, "bore": 0.75}, "track": [track]})
    assert "set noise = 0.0005." in message(model, "table-fit")
