"""Recognises the formats of drawings, pictures, models and documents by a file's content."""

import re
from typing import Literal, NamedTuple

from cadgen.reading.files import marked_encoding

Family = Literal["dxf", "svg", "scan", "dwg", "pdf", "drawing", "picture", "model", "document"]
"""Formats of one family have the same reader, or get the same advice."""
BINARY_DXF = b"AutoCAD Binary DXF\r\n\x1a\0"
GZIP = b"\x1f\x8b"
_HEAD = 65_536
"""This many bytes are looked at, which is enough for the longest comments that programs put first."""

_SIGNATURES: tuple[tuple[bytes, str, Family], ...] = (
    (re.escape(BINARY_DXF), "a DXF drawing", "dxf"),
    (rb"\x89PNG", "a PNG picture", "scan"),
    (rb"\xff\xd8\xff", "a JPEG picture", "scan"),
    (rb"II[*+]\0|MM\0[*+]", "a TIFF picture", "scan"),
    (rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0", "a BMP picture", "scan"),
    (rb"AC(10\d\d|[12]\.\d\d?)\0", "a DWG drawing", "dwg"),
    (rb"\s*%PDF-", "a PDF", "pdf"),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "PostScript (EPS)", "drawing"),
    (rb"\x01\0\0\0.{36} EMF|\xd7\xcd\xc6\x9a", "a Windows metafile", "drawing"),
    (rb"RIFF.{4}CDR", "a CorelDRAW drawing", "drawing"),
    (rb"GIF8[79]a", "a GIF picture", "picture"),
    (rb"RIFF.{4}WEBP", "a WebP picture", "picture"),
    (rb"\0.{3}ftyp", "a HEIC or AVIF picture, or a video", "picture"),
    (rb"8BPS\0", "a Photoshop picture", "picture"),
    (rb"\0\0\0\x0cjP  ", "a JPEG 2000 picture", "picture"),
    (rb"P[1-6]\r?\n(#[^\n]*\n)*\d+ \d+\r?\n", "a PNM picture", "picture"),
    (rb"ply\r?\nformat ", "a PLY mesh", "model"),
    (rb"PK\x03\x04.*3D/[^/]{1,60}\.model", "a 3MF mesh", "model"),
    (rb"PK\x03\x04.{26}Document\.xml", "a FreeCAD model", "model"),
)
_TEXTS: tuple[tuple[str, str, Family], ...] = (
    (r"\A\s*ISO-10303-21\s*;", "a STEP model", "model"),
    (r"\A.{72}S[ 0]{6}1\s", "an IGES model", "model"),
    (r"\A\s*solid\b.*\s+facet\s+normal", "an STL mesh", "model"),
    (r"^v( +\S+){3}\s+(v|vn|vt|f) ", "an OBJ mesh", "model"),
    (r"^%FS[LT][AI]X\d\dY\d\d\*%", "a Gerber plot", "drawing"),
    (r"(\A|;)\s*P[UDA] ?(-?\d[-\d., ]*)?;\s*(P[UDA]|SP)", "an HPGL plot", "drawing"),
    (r"\A\{\\rtf", "an RTF document", "document"),
)
_DXF = re.compile(r"\s*(999 *\n.*\n *)*0 *\n *SECTION\b")
_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+", re.S | re.IGNORECASE)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]")
_STL_TITLE = 80
"""A binary STL starts with a title of this many bytes."""
_STL_HEADER = 84
"""The count of its triangles follows, and ends its header at this byte."""
_STL_TRIANGLE = 50
"""Each triangle then takes this many bytes."""


class FileFormat(NamedTuple):
    """Names a file's format. In a message, the name follows the words "this is"."""

    name: str
    family: Family


def head_of(data: bytes) -> str:
    """Returns the start of a file as text, with plain line ends."""
    head = data[:_HEAD].decode(marked_encoding(data[:_HEAD]) or "latin-1", "replace")
    return re.sub(r"\r*\n|\r", "\n", head.lstrip("\ufeff"))


def _is_binary_stl(data: bytes) -> bool:
    """Tells a binary STL, which has no signature, by a length that agrees with its count of triangles."""
    triangles = int.from_bytes(data[_STL_TITLE:_STL_HEADER], "little")
    return len(data) > _STL_HEADER and len(data) == _STL_HEADER + _STL_TRIANGLE * triangles


def _format_of_text(head: str) -> FileFormat | None:
    """Recognises a format that is saved as text, from the start of the file."""
    if _DXF.match(head):
        return FileFormat("a DXF drawing", "dxf")
    prolog = next(_PROLOG.finditer(head))
    root = _ROOT.match(head, prolog.end())
    if root and root[1] == "svg":
        return FileFormat("an SVG drawing", "svg")
    if root and root[1].lower() == "html":
        return FileFormat("a web page (HTML)", "document")
    # grbl's console may start with a status such as <Idle>, which is never closed.
    if prolog[0].strip() or (root and ("</" in head or "/>" in head)):
        return FileFormat("XML but not SVG", "document")
    for pattern, name, family in _TEXTS:
        if re.search(pattern, head, re.MULTILINE):
            return FileFormat(name, family)
    return None


def format_of(data: bytes) -> FileFormat | None:
    """Returns a file's format, or None if it may be a table, a log or an embroidery file."""
    for pattern, name, family in _SIGNATURES:
        if re.match(pattern, data, re.S):
            return FileFormat(name, family)
    return FileFormat("an STL mesh", "model") if _is_binary_stl(data) else _format_of_text(head_of(data))
