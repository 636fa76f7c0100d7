"""Stitch tables and workbooks, as people save them."""

import io
import zipfile

import openpyxl
import pytest

from cadgen import InputError
from cadgen.core.units import display_units
from cadgen.reading.field_types import KeyProblem
from cadgen.sewing.pattern.read import read_pattern
from cadgen.sewing.schema import PatternSpec

pytestmark = pytest.mark.usefixtures("millimetres")

DROPS = [0 + 1.25j, 8 + 1.25j, 15.385 - 2.5j, -3 + 0j]


def read(folder, data, name="p.csv", **keys):
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    with display_units("mm"):
        return read_pattern(folder / name, PatternSpec(file=name, **keys))


def table(row="{x},{y}", head="x,y\n", end="\n", decimal=".", scale=1):
    def text(value):
        return f"{value / scale:.12g}".replace(".", decimal)

    return head + "".join(
        row.format(k=k, x=text(d.real), y=text(d.imag)) + end for k, d in enumerate(DROPS, 1)
    )


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


ROWS = [
    ["Закріпка"],
    [],
    [None, "№", "X, мм", "Y, мм"],
    *([None, k, d.real, d.imag] for k, d in enumerate(DROPS, 1)),
]
UKRAINIAN = table("{k};{x};{y}", "Закріпка велика;;\r\n;;\r\n№;Х, мм;У, мм\r\n", "\r\n", ",")
SAME = {
    "plain": table(),
    "bom": table().encode("utf-8-sig"),
    "excel-uk": UKRAINIAN.encode("cp1251"),
    "cp1252": table("{x};{y};grün", "Maße\nX [mm];Y [mm];Farbe\n", decimal=",").encode("cp1252"),
    "unicode-text": table("{y}\t{x}", "Y (mm)\tX (mm)\r\n", "\r\n").encode("utf-16"),
    "utf-16-unmarked": table().encode("utf-16-be"),
    "old-mac": table(head="x,y\r", end="\r"),
    "no-header": table(head=""),
    "title-only": table(head="My bartack pattern 2\n\n"),
    "numbered": table("{k},{x},{y}", ""),
    "spaces": table("  {x}   {y} ", "X (mm)  Y (mm)\n"),
    "spaces-and-decimal-commas": table("{x} {y}", "", decimal=","),
    "comma-and-space": table("{x}, {y}", "X, mm, Y, mm\n"),
    "quoted-decimal-commas": table('"{x}","{y}"', decimal=","),
    "separator-line": table("{x};{y}", "sep=;\nx;y\n"),
    "empty-rows": table(end="\n,\n\n"),
    "extra-columns": table("{k},{x},9.5,{y},tie", "no,x,tension,y,note\n"),
    "units-row": table("{k},{x},{y}", "no,x,y\n-,cm,cm\n", scale=10),
    "inches": table(head="X (in),Y (in)\n", scale=25.4),
    "typeset-minus": table().replace("-", "−"),
    "comment": table(head="# x y\n", row="{x} {y}"),
    "footer": table("{k};{x};{y}", "n;x;y\n") + "Total;20.385;0\nDrawn in 2019\n",
    "units-in-cells": table("{x}mm,{y} mm", ""),
    "inch-marks": table(head='x",y"\n', scale=25.4),
    "xlsx": workbook(Notes=[["none"]], Data=ROWS),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_drops(tmp_path, form):
    assert read(tmp_path, SAME[form])[0] == pytest.approx(DROPS, abs=1e-9)


@pytest.mark.parametrize(
    ("data", "words", "keys"),
    [
        (table("7,{x},{y}", ""), "line 1: there is no header.*columns", {"columns": [2, 3]}),
        (table(head="length,width\n"), "does not name x and y.*columns", {"columns": ["length", "width"]}),
        (table(head="dx,dy\n"), "must be absolute", {"columns": [1, 2]}),
        (table(head="x (px),y (px)\n", scale=0.1), "units", {"columns": [1, 2], "units": "0.1mm"}),
        (table("{x},{y},0", "x,y,X\n"), "several columns", {"columns": [1, 2]}),
        (table("{x};{y}", "Х;У\n").encode("cp866"), "does not name", {"encoding": "cp866"}),
        (table(head="a (in),b (in)\n", scale=25.4), "does not name", {"columns": [1, 2]}),
        (table(head="Розміри в см\nx,y\n", scale=10), 'line 1.*units = "cm"', {"units": "cm"}),
        (workbook(A=[[1, 2], [3, 4]], B=ROWS), '"A", "B" all hold numbers.*sheet', {"sheet": "B"}),
    ],
    ids=range(9),
)
def test_an_ambiguous_file_names_the_key_that_settles_it(tmp_path, data, words, keys):
    with pytest.raises(InputError, match=words):
        read(tmp_path, data)
    assert read(tmp_path, data, **keys)[0] == pytest.approx(DROPS)


def bomb():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 5_000_001)
    return out.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (table(decimal=","), "line 2: has 3 cells, not 2.*decimal"),
        (table(head="", decimal=","), "line 1.*unclear"),
        (table().replace("8,", "8o,"), 'line 3: in column 1, "8o" is not a number'),
        (table(head="O,1\n"), 'line 1: in column 1, "O" is not'),
        (table() + "5,\n", "line 6: in column 2, the cell is empty"),
        (table() + "n/a,n/a\n1,2\n", "line 6"),
        (table() + "nan,1\n", "not a number"),
        (table() + "1e9,1\n", "at most 10000 mm"),
        (table("{x};{y}", "x;y\n") + "1,250;0\n", "thousands"),
        (table("{k} {x} {y}", "Stitch no x y\n"), "has 3 cells, not 4"),
        (table('{x},{y},"5', "x,y,note\n"), "quotation marks"),
        ("1,2\n" + table(), "numbers above the header"),
        (table() + "#REF!,#REF!\n", "line 6"),
        (table(head="") + "l,O\n", "line 5"),
        ("x,y,note\n0,0,\n1,5,2,\n2,1,\n", "line 3: has 4 cells"),
        ('x,y,note\n0,0,"start\n1,2,\n3,0,end"\n1,1,\n', "line 2.*runs on over rows"),
        (workbook(A=[["x", "y"], [0, 0], ["=A2+1", "=B2"], [3, 0]]), "row 3: the formula"),
        ("x,y\n", "no row holds two numbers"),
        ("1,2\n" * 2001 + "3,4\n", "more than 2,000"),
        (b"1" * 5_000_001, "5 MB"),
        (bomb(), "unpacked.*5 MB"),
        (b"PK\x03\x04 broken", "not a readable XLSX"),
        (b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
    ],
    ids=range(23),
)
def test_bad_tables_name_the_place_and_the_cause(tmp_path, data, words):
    with pytest.raises(InputError, match=rf"p\.csv.*{words}"):
        read(tmp_path, data)


@pytest.mark.parametrize("last", ["4,3,3", ",3,3"])
def test_a_break_in_the_stitch_numbers_is_a_warning(tmp_path, last):
    drops, (finding,) = read(tmp_path, f"n,x,y\n1,0,0\n2,1,2\n{last}\n")
    assert len(drops) == 3 and finding.code == "stitch-numbers" and "line 4" in finding.message


def test_no_row_is_dropped_silently(tmp_path):
    closed = table() + "0,1.25\n"
    drops, (kept,) = read(tmp_path, closed)
    assert len(drops) == 5 and kept.severity == "note" and kept.code == "last-repeats-first"
    assert read(tmp_path, closed, drop_repeated_last=True) == (DROPS, [])
    assert "lines 6, 7" in read(tmp_path, SAME["footer"])[1][0].message


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"scale": 2}, [2 * d for d in DROPS]),
        ({"scale": [1, 2]}, [d + 1j * d.imag for d in DROPS]),
        ({"rotate": 90}, [1j * d for d in DROPS]),
        ({"mirror": "x"}, [-d.conjugate() for d in DROPS]),
        ({"mirror": "y", "rotate": 90}, [1j * d.conjugate() for d in DROPS]),
        ({"least_move": 3.1}, [1.25j, 8 + 1.25j, 15.385 - 2.5j, -2.5j]),
        ({"first_stitch": 3, "stitches": 6}, [*DROPS[2:], *DROPS[:2], DROPS[1], DROPS[1]]),
    ],
    ids=str,
)
def test_fitting(tmp_path, keys, expected):
    assert read(tmp_path, table(), **keys)[0] == pytest.approx(expected)


@pytest.mark.parametrize("keys", [{"stitches": 3}, {"first_stitch": 5}])
def test_a_fit_that_would_lose_stitches_is_refused(tmp_path, keys):
    with pytest.raises(KeyProblem, match="4"):
        read(tmp_path, table(), **keys)


def edited(data, change):
    book, out = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(book)
    book.save(out)
    return out.getvalue()


def hiding(title, state="hidden"):
    return lambda book: setattr(book[title], "sheet_state", state)


OLD = [["x", "y"], [0, 0], [9, 9]]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_only_read_by_name(tmp_path, state):
    data = edited(workbook(old=OLD, new=ROWS), hiding("old", state))
    drops, (note,) = read(tmp_path, data)
    assert drops == pytest.approx(DROPS) and 'from the sheet "new"' in note.message
    assert read(tmp_path, data, sheet="old")[0] == [0, 9 + 9j]
    with pytest.raises(InputError, match=r'no visible sheet.*"old"'):
        read(tmp_path, edited(workbook(old=OLD), hiding("old", state)))


def test_formulas_with_no_values_are_never_passed_over_in_silence(tmp_path):
    data = workbook(old=OLD, new=[["x", "y"], ["=1+1", "=2"], ["=A2", "=B2"]])
    with pytest.raises(InputError, match='sheet "new", row 2: its formulas have no saved values'):
        read(tmp_path, edited(data, hiding("old")))
    assert [f.code for f in read(tmp_path, data)[1]] == ["sheet-read", "pattern-in-doubt"]
    assert [f.code for f in read(tmp_path, data, sheet="old")[1]] == ["sheet-read"]


def test_hidden_rows_get_a_warning_and_a_key(tmp_path):
    data = edited(workbook(A=ROWS), lambda book: setattr(book["A"].row_dimensions[5], "hidden", True))
    drops, (_, question) = read(tmp_path, data)
    assert drops == pytest.approx(DROPS) and question.severity == "warning" and "row 5" in question.message
    assert len(read(tmp_path, data, hidden_rows="keep")[1]) == 1
    assert read(tmp_path, data, hidden_rows="drop")[0] == pytest.approx([DROPS[0], *DROPS[2:]])


def test_a_hidden_column_gets_a_warning(tmp_path):
    data = edited(workbook(A=ROWS), lambda book: setattr(book["A"].column_dimensions["D"], "hidden", True))
    assert "columns 3, 4, of which one is hidden" in read(tmp_path, data)[1][-1].message
    assert len(read(tmp_path, data, columns=[3, 4])[1]) == 1
