"""A file of measurements is known by its content, and nothing else is read as a table."""

import gzip
import io
import zipfile

import openpyxl
import pytest
from ezdxf.addons import r12writer
from PIL import Image

from cadgen import InputError
from cadgen.reading.files import reading_from_memory
from tests.measuring.outlines import Dxf, cam, error, keyed_bore, read, warnings
from tests.measuring.test_svg_outlines import WHOLE, saved, svg
from tests.oracle import xy


def written(save):
    out = io.BytesIO()
    save(out)
    return out.getvalue()


def picture(form):
    return written(lambda out: Image.new("RGB", (9, 9)).save(out, form))


def three_mf(out):
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("3D/3dmodel.model", "")


REFUSED = {
    "DWG": b"AC1032\0\0\0\0\0",
    "PDF": "%PDF-1.7\n1 0 obj\n",
    "STEP": "ISO-10303-21;\nHEADER;\n",
    "IGES": f"{'cam':72}S      1\n",
    "an STL": "solid cam\n facet normal 0 0 1\n",
    "STL mesh": b"solid".ljust(80) + b"\2\0\0\0" + bytes(100),
    "OBJ": "# cam\nv 1 2 3\nv 4 5 6\n",
    "3MF": written(three_mf),
    "G-code": "%\n(cam)\nG21 G90\nN20 G1X31.5Y0\nX31.4 Y1\n",
    "HTML": "<!DOCTYPE html>\n<html><body><svg/></body></html>",
    "XML but not SVG": '<?xml version="1.0"?><points><p x="1" y="2"/></points>',
    "HPGL": "IN;SP1;PU1260,0;PD1259,22;",
    "EPS": "%!PS-Adobe-3.0 EPSF-3.0\n",
    "GIF": picture("GIF"),
    "WebP": picture("WEBP"),
    "HEIC": b"\0\0\0\x18ftypheic\0\0\0\0",
    "gzip archive": gzip.compress(b"1,2\n"),
    "not a complete SVG file": WHOLE[:-40],
    "shows no path": svg('<image width="9" height="9" href="a.png"/>'),
    "not a readable PNG": picture("PNG")[:40],
    "cut short at line 6": "0\nSECTION\n2\nENTITIES\n0\nLINE\n",
    'line 8: .* "1,5" is not a number': "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n1,5\n0\nENDSEC\n0\nEOF\n",
    "holds only 1 TEXT": "0\nSECTION\n2\nENTITIES\n0\nTEXT\n1\ncam\n0\nENDSEC\n0\nEOF\n",
}


@pytest.mark.parametrize("words", REFUSED)
def test_other_formats_are_refused_by_name(tmp_path, words):
    with pytest.raises(InputError, match=rf"m\.csv.*{words}"):
        read(saved(tmp_path, REFUSED[words], "m.csv"))


TABLES = [
    "x,y\n31.5,0\n",
    "BMW cam, 0\n0\n31.5\n",
    "<Idle|MPos:0.000,0.000,0.000>\n[PRB:1.000,2.000,3.000:1]\nok\n",
    "G21\nok\nG38.2 X5 F100\n[PRB:1.000,2.000,3.000:1]\n",
    "G1 31.5\nG2 33.1\n",
    "X31.5 Y0\nX31.4 Y1\n",
    "кут;радіус\n0;31,5\n".encode("utf-16"),
    written(openpyxl.Workbook().save),
]


@pytest.mark.parametrize("data", TABLES, ids=range(len(TABLES)))
def test_tables_and_logs_are_passed_on_unless_they_are_named_as_drawings(tmp_path, data):
    assert read(saved(tmp_path, data, "m.log")) is None
    for name in ("m.DXF", "m.svg", "m.jpg"):
        with pytest.raises(InputError, match="not a readable"):
            read(saved(tmp_path, data, name))


def test_a_dxf_however_it_is_saved(tmp_path):
    text = Dxf().part().save(tmp_path).read_text("utf-8")
    with r12writer(tmp_path / "bare.dxf") as bare:  # It has no header, and so no unit.
        for loop in (cam(), keyed_bore()):
            bare.add_polyline_2d(xy(loop).tolist(), closed=True)
    forms = [
        Dxf().part().save(tmp_path, fmt="bin").read_bytes(),
        (tmp_path / "bare.dxf").read_bytes(),
        f"999\nby hand\n{text}\n\n".replace("\n", "\r\n").encode("utf-8-sig"),
        text.encode("utf-16"),
        text.replace("\n", " \r").encode(),
    ]
    for data in forms:
        with reading_from_memory({tmp_path / "held.dat": data}):
            measured = read(tmp_path / "held.dat")
        assert error(measured.values) < 0.002 and not warnings(measured)


def test_the_limits(tmp_path):
    start = "0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n"
    looped = Dxf()
    looped.doc.blocks.new("A").add_blockref("A", (0, 0))
    looped.space.add_blockref("A", (0, 0)).grid((3000, 3000), (1, 1))
    for data, words in (
        (start + "10\n1\n20\n2\n" * 202_000, "200,000 points"),
        (looped.save(tmp_path).read_bytes(), "200,000 points"),
        (svg(f'<polygon points="{"1,2 " * 202_000}"/>'), "200,000 points"),
        (start + " " * 20_000_000, "20 MB"),
        (gzip.compress(svg(" " * 20_000_000).encode()), "20 MB"),
    ):
        with pytest.raises(InputError, match=words):
            read(saved(tmp_path, data, "m.txt"))
