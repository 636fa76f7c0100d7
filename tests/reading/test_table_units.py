"""The units that tables state, rows in brackets, and the names by which messages call the options."""

import numpy as np
import openpyxl
import pytest

import cadgen
from cadgen.motion.tables.rows import read_rows
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.questions import OPTIONS

pytestmark = pytest.mark.usefixtures("millimetres")

ANGLE = np.arange(0, 360, 3.0)
LIFT = 3.7 * (1 - np.cos(np.radians(ANGLE)))


class Flags(TableFile):
    purpose = TableFile.purpose._replace(key=OPTIONS)


def table(header, size=1.0, row="{},{}", angle=ANGLE, lift=LIFT):
    rows = (row.format(f"{a:.9g}", f"{s / size:.9g}") for a, s in zip(angle, lift, strict=True))
    return "\n".join([header, *rows]) + "\n"


def read(folder, content, spec=TableFile, **keys):
    (folder / "t.csv").write_text(content, "utf-8")
    return read_rows(folder / "t.csv", spec(file="t.csv", **keys), True)


def assert_read(rows):
    assert rows.angle == pytest.approx(ANGLE, abs=1e-5) and rows.value == pytest.approx(LIFT, abs=1e-6)
    assert not rows.findings


@pytest.mark.parametrize(
    ("label", "size"),
    [
        *((label, 1000) for label in ("lift [m]", "lift (m)", "lift in m", "lift, m", "lift/m", "lift_m")),
        *((label, 1000) for label in ("LIFT (M)", "lift (metres)", "підйом, м")),
        *((label, 25.4) for label in ("lift (in)", "lift in", "lift_in", "LIFT IN", "Lift IN", "lift, in.")),
        *((label, 0.0254) for label in ("lift (mil)", "lift thou", "lift (thousandths of an inch)")),
        *((label, 0.0000254) for label in ("lift [µin]", "lift (micro-inches)")),
        ("lift [cm]", 10),
        ("lift [dm]", 100),
        ("lift (ft)", 304.8),
        ("lift [µm]", 0.001),
        *((label, 1) for label in ("lift in cylinder 1", "IN lift", "lift M", "lift_m", "M lift")),
        *((label, 1) for label in ("lift in mm", "lift (mm) IN", "presser foot lift", "lift of foot")),
    ],
)
@pytest.mark.parametrize("delimiter", ";,")
def test_a_unit_in_the_header(tmp_path, label, size, delimiter):
    assert_read(read(tmp_path, table(f"angle{delimiter}{label}", size, "{}" + delimiter + "{}")))


SAVED = {
    "a row of units": table("angle,lift\ndeg,m", 1000),
    "spaces": table("angle lift in m", 1000, "{} {}"),
    "a column named m": table("m,angle,lift,in", 1, "7,{},{},2"),
    "a name with M": table("Class 220-M, by M. Smith, in May\nangle,lift"),
    "inches in cells": table("angle,lift", 25.4, "{},{} in"),
    "inch marks in cells": table("", 25.4, "{}°\t{}″"),
    "both in cells": table("", 1000, "{} deg;{} m"),
    "cells that spaces split": table("angle lift", 25.4, "{} deg {} in"),
    "a column of units": table("", 0.001, "{},deg,{},µm"),
    "radians in cells": table("", 1, "{} rad,{}mm", np.radians(ANGLE)),
    "radians twice": table("angle (rad),lift", 1, "{} rad,{}", np.radians(ANGLE)),
    "round brackets": table("", 1, "({} {})"),
    "brackets and a header": table("(angle lift)", 1, "( {} {} )"),
    "a counted list": table("120\n(", 1, "  ({} {})") + ");\n",
    "an array": table("[", 1, "  [{}, {}],") + "]\n",
    "braces": table("angle [deg];lift [cm]", 10, "{{{};{}}}"),
}


@pytest.mark.parametrize("how", SAVED)
def test_units_and_brackets_in_the_rows(tmp_path, how):
    assert_read(read(tmp_path, SAVED[how]))


@pytest.mark.parametrize(
    ("units", "size"),
    [
        ("m", 1000),
        ("dm", 100),
        ("µm", 0.001),
        ("mil", 0.0254),
        ("inch", 25.4),
        ("ft", 304.8),
        ("µin", 2.54e-5),
    ],
)
def test_the_units_key(tmp_path, units, size):
    assert_read(read(tmp_path, table("angle,lift", size), units=units))
    assert_read(read(tmp_path, table(f"angle,lift ({units})", size), units=units))


@pytest.mark.parametrize(
    ("content", "units"),
    [
        (table("angle,Lift IN"), "mm"),
        (table("All lengths in m\nangle,lift", 1000), "m"),
        (table("Units: in\nangle,lift", 25.4), "in"),
        (table("angle,lift", 25.4).replace("\n6,", " in\n6,"), "in"),
    ],
    ids=range(4),
)
def test_a_unit_in_doubt_is_asked_for(tmp_path, content, units):
    with pytest.raises(cadgen.InputError, match=f'table.units = "{units}"'):
        read(tmp_path, content)
    assert_read(read(tmp_path, content, units=units))


@pytest.mark.parametrize(
    ("content", "keys", "flag"),
    [
        (table("angle,lift (m)", 1000), {"units": "mm"}, "--units m "),
        (table("In inches\nangle,lift"), {}, "--units in "),
        (table("angle,lift", 1e-5), {}, "--units"),
        (table("angle,lift (mm)", 1, "{},{} in"), {}, "--columns"),
        (table("angle,lift,lift", 1, "{0},{1},{1}"), {}, "--columns"),
        (table("angle,lift") + "1,2,3,4\n", {}, "--delimiter"),
        ("angle lift\n", {}, "--delimiter"),
        (table("step,lift", angle=ANGLE / 3), {}, "--per-turn 120"),
        (table("angle,lift", angle=ANGLE[:50], lift=LIFT[:50]), {}, "--per-turn"),
        (table("angle,lift") + "5,1\n", {}, "--per-turn|--columns"),
        (table("angle,lift") + "360,2\n", {}, "--drift 2"),
    ],
    ids=range(11),
)
def test_a_command_is_told_its_flags(tmp_path, content, keys, flag):
    with pytest.raises(cadgen.InputError, match=flag) as refusal:
        read(tmp_path, content, Flags, **keys)
    assert not any(words in str(refusal.value) for words in (" = ", "table.", "in table", "options"))


def test_a_command_is_asked_with_flags(tmp_path):
    (drift,) = read(tmp_path, table("angle,lift", lift=LIFT + 0.09 * ANGLE / 360), Flags).findings
    assert drift.code == "measurements-in-doubt" and "--drift 0 if" in drift.message
    assert float(drift.message.split("--drift ")[1].split()[0]) == pytest.approx(0.09, abs=0.001)
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Second run")):
        sheet.append([1, 2])
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(cadgen.InputError, match="--sheet Sheet, or --sheet 'Second run'"):
        read_rows(tmp_path / "t.xlsx", Flags(file="t.xlsx"), True)
