"""Tells from a pattern file's content whether it is an SVG, and refuses what is known to be no pattern."""

import re
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.reading.file_formats import GZIP, FileFormat, format_of, head_of

_AS_DRAWING = "Save it as SVG, with a node at each drop, or list the drops' x and y in a CSV."
_AS_PICTURE = "Trace it as a path with a node at each drop and save that as SVG, or list the drops in a CSV."
_MOVE = re.compile(r"^ *(N\d+ *)?G0?[01] *[XY] ?[-+.\d]", re.MULTILINE | re.IGNORECASE)
_UNMISTAKABLE = re.compile(
    rb"\x89PNG\r\n|\xff\xd8\xff.{3}(JFIF|Exif)|%PDF-|AC10\d\d\0|GIF8[79]a|RIFF.{4}(WEBP|CDR)", re.S
)
"""Some embroidery formats have no header, so their first stitches may spell any shorter signature."""


def _format(data: bytes, named_as_embroidery: bool) -> FileFormat | None:
    """Returns a file's format. Under an embroidery file's name, only a sure signature counts."""
    file_format = format_of(data)
    if named_as_embroidery:
        return (
            file_format
            if file_format and (file_format.family in ("svg", "dxf") or _UNMISTAKABLE.match(data))
            else None
        )
    if not file_format and len(_MOVE.findall(head_of(data))) > 1:
        return FileFormat("a G-code program", "drawing")
    return file_format


def is_svg(data: bytes, path: Path, named_as_embroidery: bool) -> bool:
    """Tells whether a file is for the SVG reader, which also explains what is wrong with a damaged one."""
    named_as_svg = path.suffix.lower() in (".svg", ".svgz")
    if data.startswith(GZIP) and not named_as_embroidery:
        if named_as_svg:
            raise InputError(f"{path}: this SVG is compressed. Save it as plain SVG.")
        raise InputError(f"{path}: this is a gzip archive. Unpack it, or save it as plain SVG or CSV.")
    file_format = _format(data, named_as_embroidery)
    if file_format is None:
        return named_as_svg
    if file_format.family == "svg" or (named_as_svg and file_format.family == "document"):
        return True
    advice = _AS_PICTURE if file_format.family in ("scan", "picture") else _AS_DRAWING
    raise InputError(
        f"{path}: this is {file_format.name}, which cadgen cannot read as a stitch pattern. {advice}"
    )
