"""The words of a lift table that choose its columns, or put its values in doubt."""

import numpy as np
import pytest

from cadgen import InputError
from cadgen.motion.tables.rows import read_rows
from cadgen.motion.tables.schema import TableFile
from tests.reading.test_table_notes import SKEWED, assert_right, noted, questions
from tests.reading.test_table_units import ANGLE, LIFT, read, table

pytestmark = pytest.mark.usefixtures("millimetres")


def radii(folder, head, **keys):
    (folder / "t.csv").write_text(table(head, lift=LIFT + 41), "utf-8")
    return read_rows(folder / "t.csv", TableFile(file="t.csv", **keys), False)


@pytest.mark.parametrize(
    "head",
    [
        "Winkel;Geschw. [m/s];Weg [mm]",
        "Angle [deg];v [mm/s];s [mm]",
        "Angle;a [mm/s²];Position [mm]",
        "Angle;Temp (°F);Lift",
        "Winkel;Zeit [s];Weg [mm]",
        "Ángulo;Velocidad (mm/s);Alzada",
    ],
)
def test_the_only_length_is_the_lift(tmp_path, head):
    rows = (f"{a};{9 * np.sin(np.radians(a)):.4f};{s:.9f}" for a, s in zip(ANGLE, LIFT, strict=True))
    assert_right(read(tmp_path, "\n".join([head, *rows])))


def test_two_lengths_are_still_asked_about(tmp_path):
    with pytest.raises(InputError, match="Say which columns"):
        read(tmp_path, table("Winkel;Soll [mm];Ist [mm]", row="{0};{1};{1}"))


@pytest.mark.parametrize(
    "head",
    [
        "Radien der Kontur\nangle,r",
        "Values are diameters\nangle,value",
        "angle,rayon extérieur",
        "angle,outside radius",
    ],
)
def test_radii_of_the_surface_are_asked_about(tmp_path, head):
    assert "pitch curve" in questions(radii(tmp_path, head).findings)
    assert not questions(radii(tmp_path, head, values="pitch-radius").findings)


@pytest.mark.parametrize(
    "title", ["Cam profile", "Outer radius 48.4", "Roller diameter 14", "Radii of the roller's centre"]
)
def test_other_titles_leave_radii_alone(tmp_path, title):
    assert not questions(radii(tmp_path, f"{title}\nangle,radius").findings)


@pytest.mark.parametrize("place", ["title", "footer"])
@pytest.mark.parametrize(
    ("text", "words", "answer"),
    [
        ("The values are depths", "downwards", {"downwards": False}),
        ("Valori di profondità", "downwards", {"downwards": False}),
        ("Vue de l'arrière", "from the back", {"clockwise": False}),
        ("Angles counter-clockwise from the rear", "seen from the back", {"clockwise": False}),
        ("Углы по часовой стрелке", "says clockwise", {"clockwise": False}),
        ("Rotazione in senso antiorario", "says counter-clockwise", {"clockwise": False}),
        ("Nocken linksdrehend", "says counter-clockwise", {"clockwise": False}),
        ("Maßstab 5:1", "multiple", {"values": "lift"}),
        ("Lever ratio = 1.6", "multiple", {"values": "lift"}),
        ("Leva medida en pulgadas", "inches", {"units": "mm"}),
    ],
)
def test_a_telling_note_is_asked_about(tmp_path, place, text, words, answer):
    content = noted(text, place, lift=SKEWED)
    assert words in questions(read(tmp_path, content).findings)
    assert not questions(read(tmp_path, content, **answer).findings)


@pytest.mark.parametrize(
    "text",
    [
        "Groove depth",
        "Depth 7 mm",
        "See the table below",
        "Scale 1:1",
        "Dial scale 0.01 mm",
        "Angles sens anti-horaire",
        "Drehrichtung: rechts",
        "Angles clockwise, seen from the back",
    ],
)
def test_a_harmless_title_is_not(tmp_path, text):
    assert not questions(read(tmp_path, noted(text, "title", lift=SKEWED)).findings)


@pytest.mark.parametrize(
    ("label", "size", "words", "answer"),
    [
        ("Ausschlag", 1, "swing", {"units": "mm"}),
        ("Hub normiert", 3, "normalised", {"units": "mm"}),
        ("follower", 7.4, "0 to exactly 1", {"units": "mm"}),
        ("lift ×3 (mm)", 1, "multiple", {"values": "lift"}),
        ("Hub Zoll", 25.4, "inches", {"units": "in"}),
    ],
)
def test_a_header_that_may_give_no_plain_lift(tmp_path, label, size, words, answer):
    content = table(f"angle,{label}", size)
    assert words in questions(read(tmp_path, content).findings)
    assert not questions(read(tmp_path, content, **answer).findings)


@pytest.mark.parametrize(
    ("label", "size"), [("swing (mm)", 1), ("lift (mm)", 7.4), ("lift (mm x 100)", 0.01)]
)
def test_a_stated_length_is_not_asked_about(tmp_path, label, size):
    assert not questions(read(tmp_path, table(f"angle,{label}", size)).findings)


@pytest.mark.parametrize("sign", ".,")
@pytest.mark.parametrize("label", ["Hub [µm]", "Hub"])
def test_thousands_separators_are_named(tmp_path, sign, label):
    rows = (f"{a:g};{1000 * s:,.0f}".replace(",", sign) for a, s in zip(ANGLE, LIFT, strict=True))
    with pytest.raises(InputError, match="thousands separator"):
        read(tmp_path, "\n".join([f"Winkel;{label}", *rows]))


def test_a_footer_of_statistics_is_left_out(tmp_path):
    assert_right(read(tmp_path, table("angle,lift") + "Max.,7.4\nMinimum,0\nMittelwert,3.7\n"))


def test_increments_are_not_taken_for_lifts_in_silence(tmp_path):
    rows = read(tmp_path, table("angle,lift increment (mm)", lift=np.gradient(LIFT)))
    assert any("replace it by its running sum" in each.message for each in rows.findings)
