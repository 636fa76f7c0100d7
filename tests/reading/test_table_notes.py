"""What a table's file says outside its numbers: notes, names, number formats, odd units and layouts."""

import numpy as np
import openpyxl
import pytest
from openpyxl.comments import Comment

import cadgen
from cadgen.motion.tables.rows import read_rows
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.header import find_header
from cadgen.reading.table import table_drops
from cadgen.reading.table_files import read_grid
from cadgen.reading.table_spec import TableSpec
from tests.reading.test_table_units import ANGLE, LIFT, Flags, read, table

pytestmark = pytest.mark.usefixtures("millimetres")

SKEWED = LIFT * (1 + 0.3 * np.sin(np.radians(ANGLE)))


def questions(findings):
    return " ".join(each.message for each in findings if each.code.endswith("-in-doubt"))


def assert_right(rows):
    assert rows.angle == pytest.approx(ANGLE, abs=1e-4) and rows.value == pytest.approx(LIFT, abs=1e-6)
    assert not questions(rows.findings)


def placed(content, text, place):
    lines = content.splitlines()
    if place == "side":
        lines = [line + (f";;{text}" if k == 5 else ";;") for k, line in enumerate(lines)]
    else:
        lines.insert(*{"title": (0, text), "comment": (9, f"# {text}"), "footer": (len(lines), text)}[place])
    return "\n".join(lines) + "\n"


def noted(text, place, size=1.0, lift=LIFT):
    return placed(table("angle;lift", size, "{};{}", lift=lift), text, place)


def workbook(
    folder, header=("angle", "lift"), formats=("General", "General"), sizes=(1, 1), edit=None, **keys
):
    book = openpyxl.Workbook()
    book.active.append(header)
    for line, pair in enumerate(zip(ANGLE / sizes[0], LIFT / sizes[1], strict=True), 2):
        for column, value in enumerate(pair):
            book.active.cell(line, column + 1, value).number_format = formats[column]
    if edit:
        edit(book)
    book.save(folder / "t.xlsx")
    return read_rows(folder / "t.xlsx", TableFile(file="t.xlsx", **keys), True)


PLACES = pytest.mark.parametrize("place", ["footer", "comment", "side"])


@PLACES
@pytest.mark.parametrize("text", ["All values are in inches", "Units: in", "Lift in ins.", "Lift (”)"])
def test_a_declared_unit_is_asked_for(tmp_path, place, text):
    content = noted(text, place, 25.4)
    try:
        asked = questions(read(tmp_path, content).findings)
    except cadgen.InputError as refusal:
        asked = str(refusal)
    assert "may mean that the table is in inches" in asked
    assert_right(read(tmp_path, content, units="in"))


@PLACES
@pytest.mark.parametrize(
    ("text", "size", "said", "keys"),
    [
        ("Base circle 1.3 inches", 1, "in inches", {"units": "mm"}),
        ("Readings in 0.01 mm", 0.01, "in 0.01mm", {"units": "0.01mm"}),
        ("Readings in volts", 1, "a sensor's signal", {"units": "mm"}),
        ("Angles are crank degrees", 1, "may be the crank's", {"per_turn": 360}),
        ("Angles in gon", 1, "gives gon", {"per_turn": 360}),
        ("Measured at the valve", 1, "a valve's lift", {"columns": [1, 2]}),
    ],
)
def test_a_note_is_a_warning_that_a_key_settles(tmp_path, place, text, size, said, keys):
    content = noted(text, place, size)
    assert said in questions(read(tmp_path, content).findings)
    assert_right(read(tmp_path, content, **keys))


@PLACES
def test_a_noted_direction(tmp_path, place):
    assert "says clockwise" in questions(read(tmp_path, noted("Read clockwise", place, lift=SKEWED)).findings)


@PLACES
@pytest.mark.parametrize(
    "text",
    [
        "TDC",
        "valve opens",
        "Measured in May by M. Smith",
        "Cam “B” ca. half worn",
        "Gauge 0.01 mm",
        "needle in",
        "um 90° gedreht",
    ],
)
def test_an_ordinary_note_is_no_alarm(tmp_path, place, text):
    assert_right(read(tmp_path, noted(text, place)))


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("lift_inches", "in inches"),
        ("lobe-crank-deg", "the crank's"),
        ("valve_lift", "a valve's lift"),
        ("lobe cw", "says clockwise"),
        *((name, "") for name in ("lift_in", "2_inch_base", "two-crank", "exhaust_valve", "lobe_mm")),
    ],
)
def test_the_name_of_the_file(tmp_path, name, said):
    (path := tmp_path / f"{name}.csv").write_text(table("angle,lift", lift=SKEWED))
    found = questions(read_rows(path, TableFile(file=path.name), True).findings)
    assert said in found and bool(found) == bool(said)


@pytest.mark.parametrize(
    ("formats", "sizes"),
    [
        (("General", '0.000" in"'), (1, 25.4)),
        (('0"°"', '0.000\\";-0.000\\"'), (1, 25.4)),
        (("0°", "0.0\\ \\c\\m"), (1, 10)),
        (("0.0%", "#,##0.00_);[Red](#,##0.00)"), (360, 1)),
        (('0.0"%"', "0.00E+00"), (3.6, 1)),
        (('0.00" rad"', '0.00 "mm"'), (180 / np.pi, 1)),
    ],
)
def test_a_number_format_is_obeyed(tmp_path, formats, sizes):
    assert_right(workbook(tmp_path, formats=formats, sizes=sizes))


def test_the_header_counts_for_more_than_a_format(tmp_path):
    stale = {"header": ("angle", "lift (mm)"), "formats": ("0", '0.00" in"')}
    rows = workbook(tmp_path, **stale)
    assert "shows inches" in questions(rows.findings) and rows.value == pytest.approx(LIFT)
    assert_right(workbook(tmp_path, **stale, units="mm"))


@pytest.mark.parametrize(
    ("shown", "said"), [("0%", "per cent"), ('0.0"°"', "degrees"), ('0.0" V"', "signal")]
)
def test_a_format_that_is_no_length(tmp_path, shown, said):
    with pytest.raises(cadgen.InputError, match=f"number format of column 2 gives .*{said}"):
        workbook(tmp_path, formats=("0", shown))


@pytest.mark.parametrize(
    "edit",
    [
        lambda book: setattr(book.active, "title", "Lobe (inches)"),
        lambda book: setattr(book.active["B1"], "comment", Comment("The dial shows inches", "A")),
        lambda book: book.create_sheet("About").append(["The dial shows inches"]),
        lambda book: setattr(book.active["B9"], "number_format", '0.0" in"'),
    ],
)
def test_the_other_text_of_a_workbook(tmp_path, edit):
    assert "inches" in questions(workbook(tmp_path, edit=edit).findings)


@pytest.mark.parametrize("label", ["lift (”)", "lift ['']", "lift, ins.", "lift ins", "lift ”", "lift (’’)"])
@pytest.mark.parametrize("delimiter", ";, ")
def test_spellings_of_the_inch(tmp_path, label, delimiter):
    assert_right(read(tmp_path, table(f"angle{delimiter}{label}", 25.4, "{}" + delimiter + "{}")))


def test_inch_marks_in_cells_and_factors(tmp_path):
    assert_right(read(tmp_path, table("angle;lift", 25.4, "{};{}”")))
    whole = (LIFT / 0.0254).round() * 0.0254
    values = read(tmp_path, table("angle;lift (1/1000'')", 0.0254, "{};{}", lift=whole)).value
    assert values == pytest.approx(whole)


@pytest.mark.parametrize(
    "label", ["lift (pouces)", "lift [Zoll]", "lift, yd", "lift in lines", "lift (mm/deg)"]
)
def test_an_unknown_unit_is_asked_about(tmp_path, label):
    content = table(f"angle;{label}", 1, "{};{}")
    assert label in questions(read(tmp_path, content).findings)
    assert_right(read(tmp_path, content, units="mm"))


@pytest.mark.parametrize(
    "label", ["lift (intake)", "lift (cyl 2)", "lift “A”", "lift per degree", "lift (s)"]
)
def test_a_remark_is_no_unit(tmp_path, label):
    assert_right(read(tmp_path, table(f"angle;{label}", 1, "{};{}")))


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("angle;swing (deg)", "swing × arm × π / 180"),
        ("angle;Rocker angle", "swing × arm × π / 180"),
        ("angle;lift [mV]", "sensor's signal"),
        ("angle;lift\ndeg;V", "sensor's signal"),
        ("angle;lift %", "per cent"),
        ("angle;lift_counts", "counts"),
    ],
)
def test_a_column_that_holds_no_lengths(tmp_path, header, said):
    with pytest.raises(cadgen.InputError, match=said):
        read(tmp_path, table(header, 1, "{};{}"))


def test_a_valves_lift_in_a_title_or_at_the_retainer(tmp_path):
    for header in ("Valve lift of lobe 3\nangle,lift", "angle,retainer travel"):
        assert "a valve's lift" in questions(read(tmp_path, table(header)).findings)
    for header in ("Valve lift is 1.6 times this\nangle,tappet lift", "Not valve lift\nangle,lift"):
        assert_right(read(tmp_path, table(header)))


@pytest.mark.parametrize(
    ("label", "whole"),
    [("% of cycle", 100), ("angle (rev)", 1), ("angle [gon]", 400), ("angle_mrad", 2000 * np.pi)],
)
def test_other_units_of_angle(tmp_path, label, whole):
    content = table(f"{label},lift", angle=ANGLE * whole / 360)
    assert_right(read(tmp_path, content))
    assert_right(read(tmp_path, content, per_turn=whole))


@pytest.mark.parametrize("label", ["Time (ms)", "t [s]", "Angle (counts)", "Angle, steps"])
def test_times_and_counts_need_per_turn(tmp_path, label):
    content = table(f"{label};lift", 1, "{};{}", angle=ANGLE * 240 / 360)
    with pytest.raises(cadgen.InputError, match="--per-turn 240 if"):
        read(tmp_path, content, Flags)
    assert_right(read(tmp_path, content, per_turn=240))


@pytest.mark.parametrize("keys", [{}, {"columns": [1, 2]}, {"columns": [3, 4]}])
@pytest.mark.parametrize("header", ["Deg,Lift (mm),Deg,Lift (mm)", "deg,lift,deg,lift"])
def test_blocks_side_by_side(tmp_path, header, keys):
    rows = (f"{ANGLE[k]},{LIFT[k]},{ANGLE[k + 60]},{LIFT[k + 60]}" for k in range(60))
    with pytest.raises(cadgen.InputError, match="blocks under one another"):
        read(tmp_path, "\n".join([header, *rows]), **keys)


def test_columns_headed_deg_after_other_columns(tmp_path):
    assert_right(read(tmp_path, table("Cyl,Deg,Lift (mm)", 1, "4,{},{}")))
    two_cams = table("Deg,Lift (in),Deg,Lift (mm)", 1, "{0},0.1,{0},{1}")
    assert_right(read(tmp_path, two_cams, columns=[3, 4]))


@pytest.mark.parametrize("names", [("Angle,", "Lift (mm),"), ("", "")])
def test_a_table_across_the_page(tmp_path, names):
    lines = (name + ",".join(map(str, row)) for name, row in zip(names, (ANGLE, LIFT), strict=True))
    with pytest.raises(cadgen.InputError, match="Transpose it"):
        read(tmp_path, "\n".join(lines))


def test_stitch_patterns_gain_the_same(tmp_path):
    def drops(content):
        (tmp_path / "p.csv").write_text(content, "utf-8")
        spec = TableSpec(file="p.csv")
        grid = read_grid(tmp_path / "p.csv", spec)[0]
        return table_drops(grid, spec, find_header(grid, spec))

    assert drops("X (”),Y (ins)\n0,0.1\n0.2,0.3\n")[0] == pytest.approx([2.54j, 5.08 + 7.62j])
    assert "in inches" in questions(drops("X,Y\n0,1\n2,3\n# drawn in inches\n")[1])
    with pytest.raises(cadgen.InputError, match="Transpose it"):
        drops("X,0,1,2,3\nY,4,5,7,6\n")
