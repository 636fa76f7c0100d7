"""Tells from a file's content whether it is a drawing or a scan, and refuses what is known to be neither."""

import re
import zlib
from pathlib import Path
from typing import Literal

from cadgen.core.errors import InputError
from cadgen.measuring.inputs.measured import MAX_MEGABYTES
from cadgen.reading.files import MEGABYTE, marked_encoding, too_large

FileType = Literal["dxf", "svg", "scan"]
BINARY_DXF = b"AutoCAD Binary DXF\r\n\x1a\0"
_HEAD = 65_536
"""Bytes that are looked at: enough for the longest comments that programs put first."""

_AS_DRAWING = "Save it as DXF or SVG."
_AS_FACE = "Export the cam's face as DXF."
_AS_PICTURE = "If it is a flatbed scan, save it as PNG or TIFF. A photograph is not true to scale."
_AS_EITHER = "Save a drawing as DXF or SVG, and a table as CSV."

_SCAN = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0", re.S
)
_SIGNATURES = (
    (rb"AC(10\d\d|[12]\.\d\d?)\0", "a DWG drawing", "Save it as DXF."),
    (rb"\s*%PDF-", "a PDF", "Save a drawing as DXF or SVG, and a scan as PNG or TIFF."),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "PostScript (EPS)", _AS_DRAWING),
    (rb"\x01\0\0\0.{36} EMF|\xd7\xcd\xc6\x9a", "a Windows metafile", _AS_DRAWING),
    (rb"RIFF.{4}CDR", "a CorelDRAW drawing", _AS_DRAWING),
    (rb"GIF8[79]a", "a GIF picture", _AS_PICTURE),
    (rb"RIFF.{4}WEBP", "a WebP picture", _AS_PICTURE),
    (rb"\0.{3}ftyp", "a HEIC or AVIF picture, or a video", _AS_PICTURE),
    (rb"8BPS\0", "a Photoshop picture", _AS_PICTURE),
    (rb"\0\0\0\x0cjP  ", "a JPEG 2000 picture", _AS_PICTURE),
    (rb"P[1-6]\r?\n(#[^\n]*\n)*\d+ \d+\r?\n", "a PNM picture", _AS_PICTURE),
    (rb"ply\r?\nformat ", "a PLY mesh", _AS_FACE),
    (rb"PK\x03\x04.*3D/[^/]{1,60}\.model", "a 3MF mesh", _AS_FACE),
    (rb"PK\x03\x04.{26}Document\.xml", "a FreeCAD model", _AS_FACE),
)
_TEXTS = (
    (r"\A\s*ISO-10303-21\s*;", "a STEP model", _AS_FACE),
    (r"\A.{72}S[ 0]{6}1\s", "an IGES model", _AS_FACE),
    (r"\A\s*solid\b.*\s+facet\s+normal", "an STL mesh", _AS_FACE),
    (r"^v( +\S+){3}\s+(v|vn|vt|f) ", "an OBJ mesh", _AS_FACE),
    (r"^%FS[LT][AI]X\d\dY\d\d\*%", "a Gerber plot", _AS_DRAWING),
    (r"(\A|;)\s*P[UDA] ?(-?\d[-\d., ]*)?;\s*(P[UDA]|SP)", "an HPGL plot", _AS_DRAWING),
    (r"\A\{\\rtf", "an RTF document", _AS_EITHER),
)
_G_CODE = re.compile(r"^ *(N\d+ *)?G\d{1,2}(\.\d)? *([A-Z] ?[-+.\d#\[]|[(;]|$)", re.MULTILINE | re.IGNORECASE)
_DXF = re.compile(r"\s*(999 *\n.*\n *)*0 *\n *SECTION\b")
_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+", re.S | re.IGNORECASE)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]")
_SUFFIXES = {
    **dict.fromkeys((".dxf", ".dwg"), "DXF"),
    **dict.fromkeys((".svg", ".svgz"), "SVG"),
    **dict.fromkeys(
        (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".heic"), "PNG, JPEG, TIFF or BMP"
    ),
}


def _foreign(path: Path, name: str, cure: str) -> InputError:
    return InputError(f"{path}: this is {name}, which cadgen cannot read as measurements. {cure}")


def _unzipped(data: bytes, path: Path) -> bytes:
    try:
        return zlib.decompressobj(wbits=31).decompress(data, MAX_MEGABYTES * MEGABYTE + 1)
    except zlib.error:
        raise InputError(f"{path}: this compressed file is damaged. Save it again, uncompressed.") from None


def _is_binary_stl(data: bytes) -> bool:
    """It has no signature, but its length follows from its count of triangles."""
    return len(data) > 84 and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")


def _type_of_text(data: bytes, path: Path) -> FileType | None:
    head = data[:_HEAD].decode(marked_encoding(data[:_HEAD]) or "latin-1", "replace")
    head = re.sub(r"\r*\n|\r", "\n", head.lstrip("\ufeff"))
    if _DXF.match(head):
        return "dxf"
    prolog = next(_PROLOG.finditer(head))
    root = _ROOT.match(head, prolog.end())
    if root and root[1] == "svg":
        return "svg"
    if root and root[1].lower() == "html":
        raise _foreign(path, "a web page (HTML)", _AS_EITHER)
    # grbl's console may start with a status such as <Idle>, which is never closed.
    if prolog[0].strip() or (root and ("</" in head or "/>" in head)):
        raise _foreign(path, "XML but not SVG", _AS_EITHER)
    for pattern, name, cure in _TEXTS:
        if re.search(pattern, head, re.MULTILINE):
            raise _foreign(path, name, cure)
    # A console's log may echo the program between its answers.
    if len(_G_CODE.findall(head)) > 1 and b"PRB:" not in data and "PRB:" not in head:
        raise _foreign(path, "a G-code program", "Name the log that probing wrote, or a DXF of the outline.")
    return None


def _type_of(data: bytes, path: Path) -> FileType | None:
    if data.startswith(BINARY_DXF):
        return "dxf"
    if _SCAN.match(data):
        return "scan"
    for pattern, name, cure in _SIGNATURES:
        if re.match(pattern, data, re.S):
            raise _foreign(path, name, cure)
    if _is_binary_stl(data):
        raise _foreign(path, "an STL mesh", _AS_FACE)
    return _type_of_text(data, path)


def identify(data: bytes, path: Path) -> tuple[FileType | None, bytes]:
    """Gives the file's type, or None if it may be a table or a log; and its content, uncompressed."""
    compressed = data.startswith(b"\x1f\x8b")
    data = _unzipped(data, path) if compressed else data
    file_type = _type_of(data, path)
    if compressed and file_type not in ("dxf", "svg"):
        raise _foreign(path, "a gzip archive", "Unpack it.")
    if file_type is None and (expected := _SUFFIXES.get(path.suffix.lower())):
        raise InputError(
            f"{path}: this is not a readable {expected}, though its name ends in {path.suffix}. Save it "
            "again, or name it .csv if it is a table."
        )
    if file_type in ("dxf", "svg") and len(data) > MAX_MEGABYTES * MEGABYTE:
        raise too_large(path, MAX_MEGABYTES, "drawing")
    return file_type, data
