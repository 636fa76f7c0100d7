"""Headers that could mean another cam: whose degrees, which column, which curve, which way and what unit."""

import numpy as np
import pytest

import cadgen
from tests.cam.test_lift_tables import EACH, LIFT, TURN, cam, cured, finding, from_file, miss, text, true_lift
from tests.cam.test_table_angles import is_clean
from tests.support import ROOT, check, codes, message

DOUBT = "table-in-doubt"


def assert_right(model, within=0.004):
    assert is_clean(model) and miss(model) < within


@pytest.mark.parametrize(
    "label",
    [
        "Cam deg (= crank deg / 2)",
        "cam_angle (not crank)",
        "Angle (not the crank's)",
        "Cam angle (1:1 with crank)",
        "Nockenwinkel (= KW/2)",
        "Winkel (nicht Kurbelwinkel)",
        "Кут кулачка (половина кута колінвала)",
        "Угол распредвала (не коленвала)",
    ],
)
def test_a_crank_that_is_only_mentioned_halves_nothing(tmp_path, label):
    assert_right(from_file(tmp_path, text(f"{label},lift", EACH, LIFT)))


def test_a_cam_that_is_only_mentioned_leaves_crank_degrees(tmp_path):
    lobe = EACH[24:108]
    assert_right(from_file(tmp_path, text("Crank deg (= cam deg x 2),lift", 2 * lobe, true_lift(lobe))))


@pytest.mark.parametrize("label", ["Crank angle", "°KW", "Кут колінвала", "Cam angle (crank deg)"])
@pytest.mark.parametrize("angles", [EACH, EACH - 180, EACH[20:120]], ids=["turn", "centred", "lobe"])
def test_crank_degrees_within_a_turn_are_asked_about(tmp_path, label, angles):
    content = text(f"{label},lift", angles, true_lift(angles))
    try:
        model = from_file(tmp_path, content)
    except cadgen.InputError as refusal:  # Halved, the rows would end in the middle of a move.
        assert angles[0] < 0 and "table.per_turn = 360" in str(refusal)
    else:
        assert_right(cured(tmp_path, model, DOUBT))
        assert DOUBT not in codes(from_file(tmp_path, content, {"per_turn": 720}))
    assert_right(from_file(tmp_path, content, {"per_turn": 360}))


def test_a_russian_crank_is_asked_about(tmp_path):
    model = from_file(tmp_path, text("Угол коленвала,Подъем", EACH, LIFT))
    assert "may be the crank's" in message(model, DOUBT) and miss(model) < 0.004


@pytest.mark.parametrize("other", ["Cam rise", "Tappet", "Nockenhub", "Штовхач", "Толкатель"])
def test_another_lift_is_asked_about(tmp_path, other):
    model = from_file(tmp_path, text(f"Cam angle,Valve lift,{other}", EACH, 1.45 * LIFT, LIFT))
    assert other in message(model, DOUBT)
    assert_right(cured(tmp_path, model, DOUBT))
    assert "table.columns = [1, 2] confirms" in message(model, DOUBT)


def test_columns_are_offered_in_an_inch_design(tmp_path):
    (tmp_path / "lobe.csv").write_text(text("angle,lift,Tappet", EACH, LIFT / 17, LIFT / 25.4))
    design = cam({"file": "lobe.csv"}, roller=0.5, base_radius=1.3)
    model = check(tmp_path, design | {"units": "in", "disk": {"thickness": 0.4, "bore": 0.6}})
    assert_right(cured(tmp_path, model, DOUBT))


@pytest.mark.parametrize(
    ("label", "column"),
    [
        ("Geschwindigkeit", np.gradient(LIFT)),
        ("Скорость", np.gradient(LIFT)),
        ("Spring force", 40 + 3 * LIFT),
        ("Sample", EACH / 2),
        ("Bench", 0 * EACH + 3),
        ("Ripple", np.random.default_rng(4).normal(size=len(EACH))),
        ("Imperial", np.round(LIFT / 25.4, 4)),
        ("From axis", LIFT + 33),
    ],
    ids=range(8),
)
def test_columns_that_are_no_other_lift(tmp_path, label, column):
    assert_right(from_file(tmp_path, text(f"angle,lift (mm),{label}", EACH, LIFT, column)))


@pytest.mark.parametrize("label", ["Valve lift", "Ventilhub", "Підйом клапана", "Ход клапана"])
def test_a_lone_valve_lift_is_asked_about(tmp_path, label):
    model = from_file(tmp_path, text(f"angle,{label}", EACH, LIFT))
    assert "rocker" in message(model, DOUBT)
    assert_right(cured(tmp_path, model, DOUBT))


@pytest.mark.parametrize(
    ("label", "factor"),
    [
        ("Cam surface radius", 1),
        ("Wall", 1),
        ("Konturradius", 1),
        ("Радіус профілю", 1),
        ("Diameter", 2),
        ("Durchmesser", 2),
        ("Диаметр", 2),
    ],
)
def test_radii_that_may_not_be_the_pitch_curves(tmp_path, label, factor):
    model = from_file(tmp_path, text(f"angle,{label}", EACH, factor * (41 + LIFT)), base_radius=None)
    assert "cadgen copy" in message(model, DOUBT)
    answered = cured(tmp_path, model, DOUBT)
    assert_right(answered)
    assert answered.data()["tracks"][0]["least_radius"] == pytest.approx(41, abs=0.002)


@pytest.mark.parametrize(("label", "roller"), [("Pitch profile radius", 14), ("Surface radius", 0)])
def test_radii_that_are_the_pitch_curves(tmp_path, label, roller):
    model = from_file(tmp_path, text(f"angle,{label}", EACH, 41 + LIFT), base_radius=None, roller=roller)
    assert DOUBT not in codes(model) and miss(model) < 0.004


def test_radii_of_the_surface_beside_a_base_radius(tmp_path):
    content = text("angle,Contour", EACH, 33 + LIFT)
    assert "cadgen copy" in finding(from_file(tmp_path, content, {"zero": 33}), DOUBT).message
    assert_right(from_file(tmp_path, content, {"zero": 33, "values": "lift"}))
    with pytest.raises(cadgen.InputError, match="contradicts base_radius"):
        from_file(tmp_path, content, {"values": "pitch-radius"})


@pytest.mark.parametrize(
    ("label", "base"), [("Drop", 7.3), ("Depth (mm)", 19), ("Tiefe", 9), ("Глибина", 8), ("lift", 0)]
)
def test_a_column_that_may_count_downwards(tmp_path, label, base):
    content = text(f"angle,{label}", EACH, base - LIFT)
    answered = cured(tmp_path, from_file(tmp_path, content), DOUBT)
    assert_right(answered)
    assert answered.data()["tracks"][0]["base_radius"] == pytest.approx(33, abs=0.002)
    upwards = from_file(tmp_path, content, {"downwards": False, "zero": base - 7.3})
    assert DOUBT not in codes(upwards)
    assert upwards.motion("c", TURN).travel == pytest.approx(7.3 - true_lift(TURN), abs=0.004)


def test_an_outlier_is_not_the_base_circle_of_a_downward_column(tmp_path):
    depths = 19 - LIFT + 2.1 * (EACH == 300)
    model = from_file(tmp_path, text("angle,depth", EACH, depths), {"downwards": True})
    assert finding(model, DOUBT).cures[0].set[0].value == pytest.approx(19)


def test_the_stored_downward_design():
    model = cadgen.check(ROOT / "tests/released/format-1-table-downwards.toml")
    assert is_clean(model)
    assert model.motion("lobe", TURN).travel == pytest.approx(2.6 * (1 - np.cos(np.radians(TURN))), abs=0.01)


@pytest.mark.parametrize(
    ("label", "size"),
    [
        ('Lift (0.001")', 0.0254),
        ("Lift (in x 1000)", 0.0254),
        ("Lift (1/1000 in)", 0.0254),
        ("Lift (x 0.001 in)", 0.0254),
        ("Lift (.0001 in)", 0.00254),
        ("Lift (0.01 mm)", 0.01),
        ("Lift in 0.01mm", 0.01),
        ("Lift (mm) x 100", 0.01),
        ("Lift (10⁻² mm)", 0.01),
        ("Lift (10 µm)", 0.01),
        ("Lift (hundredths of a mm)", 0.01),
        ("Hub (1/100 mm)", 0.01),
        ("Hub (mm/100)", 0.01),
        ("Підйом (0,01 мм)", 0.01),
        ("Подъем (сотые доли мм)", 0.01),
        ("lift\ndeg;0.01 mm", 0.01),
        ("Lift (0.15 mm lash)", 1),
        ("Lift (mm) ±0.01 mm", 1),
        ("Lift (mm), gauge 0.01 mm", 1),
    ],
)
def test_a_factor_on_the_unit(tmp_path, label, size):
    values = np.round(LIFT / size, 2 if size == 1 else 0)
    model = from_file(tmp_path, text(f"angle;{label}", EACH, values, delimiter=";"))
    assert_right(model, 0.03)


@pytest.mark.parametrize(
    ("header", "values", "units"),
    [
        ("angle,lift (0.01 mm)", np.round(LIFT, 2), "mm"),
        ("angle,lift (mm x 10)", np.round(10 * LIFT, 1), "0.1mm"),
        ("angle,lift (0.1 in)", np.round(LIFT / 25.4, 4), "in"),
        ("angle,lift x 100", np.round(100 * LIFT), "0.01mm"),
        ("Readings in 1/100 mm\nangle,lift", np.round(100 * LIFT), "0.01mm"),
    ],
    ids=range(5),
)
def test_a_factor_in_doubt(tmp_path, header, values, units):
    with pytest.raises(cadgen.InputError, match=f'table.units = "{units}"'):
        from_file(tmp_path, text(header, EACH, values))
    assert_right(from_file(tmp_path, text(header, EACH, values), {"units": units}), 0.01)


def test_counts_of_hundredths_are_never_millimetres(tmp_path):
    with pytest.raises(cadgen.InputError, match=r"says 0\.01mm, which contradicts"):
        from_file(tmp_path, text("angle,lift (0.01 mm)", EACH, np.round(100 * LIFT)), {"units": "mm"})


def in_minutes(header, row, step=2.25):
    angles = np.arange(0, 360, step)
    rows = (row.format(int(a), round(a % 1 * 60), f"{true_lift(a):.3f}") for a in angles)
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Angle (deg.min),Lift", "{}.{:02},{}"),
        ("Winkel (Grad.Min);Hub", "{},{:02};{}"),
        ("Кут (град.хв);Підйом", "{},{:02};{}"),
        ("Angle (dd.mmss),Lift", "{}.{:02}00,{}"),
        ("angle,lift", "{}°{}',{}"),
        ("angle,lift", "{}°{}′00″,{}"),
        ("angle lift", "{}° {}' {}"),
        ("deg,min,lift", "{},{},{}"),
    ],
)
def test_degrees_and_minutes(tmp_path, header, row):
    assert_right(from_file(tmp_path, in_minutes(header, row)))


def test_decimal_degrees_under_a_header_of_minutes(tmp_path):
    angles = np.arange(0, 360, 2.5)
    model = from_file(tmp_path, text("Angle (deg.min),Lift", angles, true_lift(angles)))
    assert "read as decimal degrees" in message(model, DOUBT) and miss(model) < 0.004


def test_minutes_that_nothing_names_are_too_much_noise(tmp_path):
    model = from_file(tmp_path, in_minutes("angle,lift", "{}.{:02},{}", 2.5))
    share = 100 * model.data()["tracks"][0]["table"]["noise"] / 7.3
    assert f"{share:.1f} % of the stroke" in message(model, "table-noisy")
    assert "table-noisy" not in codes(cured(tmp_path, model, "table-noisy"))
