"""Tells from a file's content whether it is a drawing or a scan, and refuses what is known to be neither."""

import re
import zlib
from pathlib import Path
from typing import Literal, cast

from cadgen.core.errors import InputError
from cadgen.measuring.inputs.measurements import MAX_MEGABYTES
from cadgen.reading.file_formats import GZIP, format_of, head_of
from cadgen.reading.files import MEGABYTE, too_large

FileType = Literal["dxf", "svg", "scan"]
_ADVICE = {
    "dwg": "Save it as DXF.",
    "pdf": "Save a drawing as DXF or SVG, and a scan as PNG or TIFF.",
    "drawing": "Save it as DXF or SVG.",
    "model": "Export the cam's face as DXF.",
    "picture": "If it is a flatbed scan, save it as PNG or TIFF. A photograph is not true to scale.",
    "document": "Save a drawing as DXF or SVG, and a table as CSV.",
}
"""This says what to do with each family of formats that cannot be read."""
_G_CODE = re.compile(r"^ *(N\d+ *)?G\d{1,2}(\.\d)? *([A-Z] ?[-+.\d#\[]|[(;]|$)", re.MULTILINE | re.IGNORECASE)
_SUFFIXES = {
    **dict.fromkeys((".dxf", ".dwg"), "DXF"),
    **dict.fromkeys((".svg", ".svgz"), "SVG"),
    **dict.fromkeys(
        (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".heic"), "PNG, JPEG, TIFF or BMP"
    ),
}


def _unreadable_format(path: Path, name: str, advice: str) -> InputError:
    return InputError(f"{path}: this is {name}, which cadgen cannot read as measurements. {advice}")


def _unzipped(data: bytes, path: Path) -> bytes:
    """Unpacks gzip data up to one byte past the size limit, so that a file which is too large shows as
    such."""
    try:
        return zlib.decompressobj(wbits=31).decompress(data, MAX_MEGABYTES * MEGABYTE + 1)
    except zlib.error:
        raise InputError(f"{path}: this compressed file is damaged. Save it again, uncompressed.") from None


def _type_of(data: bytes, path: Path) -> FileType | None:
    """Returns the type that the content shows, or None. It refuses G-code and other known formats."""
    if file_format := format_of(data):
        if file_format.family in _ADVICE:
            raise _unreadable_format(path, file_format.name, _ADVICE[file_format.family])
        return cast(FileType, file_format.family)
    # A console's log may echo the program between its answers.
    head = head_of(data)
    if len(_G_CODE.findall(head)) > 1 and b"PRB:" not in data and "PRB:" not in head:
        raise _unreadable_format(
            path, "a G-code program", "Give the log of the probing run, or a DXF of the outline."
        )
    return None


def identify(data: bytes, path: Path) -> tuple[FileType | None, bytes]:
    """Returns the file's type, or None if it may be a table or a log, and its uncompressed content."""
    compressed = data.startswith(GZIP)
    data = _unzipped(data, path) if compressed else data
    file_type = _type_of(data, path)
    if compressed and file_type not in ("dxf", "svg"):
        raise _unreadable_format(path, "a gzip archive", "Unpack it.")
    if file_type is None and (expected := _SUFFIXES.get(path.suffix.lower())):
        raise InputError(
            f"{path}: this is not a readable {expected}, though its name ends in {path.suffix}. Save it "
            "again, or change the ending to .csv if it is a table."
        )
    if file_type in ("dxf", "svg") and len(data) > MAX_MEGABYTES * MEGABYTE:
        raise too_large(path, MAX_MEGABYTES, "drawing")
    return file_type, data
