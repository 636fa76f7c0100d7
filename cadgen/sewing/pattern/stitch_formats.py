"""Reads the embroidery formats that a round trip has proved, and what their headers say.

pystitch does the reading. It has three faults, which this module works round.
"""

import io
import re
import struct
from collections.abc import Callable
from typing import Any, NamedTuple

import pystitch
from pystitch import PecReader, Vp3Reader

Reader = Callable[[bytes, Any], None]
"""A reader puts a file's bytes into a pystitch pattern. It may raise any error if the file is damaged."""
_XXX_HEADER = 0x100
"""An XXX file's stitches start at this byte."""
_XXX_RECORD_SIZES = {0x7D: 5, 0x7E: 5, 0x7F: 4}
"""A record that starts with one of these bytes has this length. Any other is a short stitch of two bytes."""
_XXX_END = b"\x7f\x7f"
"""The last record starts with this."""
_XXX_MAX_STITCH = 124
"""This is the longest move of a short stitch, in 0.1 mm."""


class HeaderClaims(NamedTuple):
    """Holds what a header says. Writers measure differently, so each size has several choices, in 0.1 mm."""

    counts_fit: bool = True
    """This is true if the header's count, `stitches`, agrees with the file."""
    widths: tuple[float, ...] = ()
    heights: tuple[float, ...] = ()
    stitches: int = 0


class EmbroideryFormat(NamedTuple):
    """Holds the two functions that read one format."""

    read: Reader
    claims: Callable[[bytes, int], HeaderClaims]
    """This reads the header. It is given the file, and the number of its needle drops."""


def library_reader(extension: str) -> Reader | None:
    """Returns pystitch's reader for an extension, or None if it has none."""
    for entry in pystitch.supported_formats():
        if entry["category"] in ("embroidery", "stitch", "quilting") and extension in entry["extensions"]:
            reader = entry["reader"]
            return lambda data, pattern: reader.read(io.BytesIO(data), pattern, None)
    return None


def _whole(extension: str, is_whole: Callable[[bytes], bool]) -> Reader:
    """Returns pystitch's reader with a test for the file's end. pystitch itself accepts a file that is cut
    short.
    """

    def read(data: bytes, pattern: Any) -> None:
        reader = library_reader(extension)
        if reader is None or not is_whole(data):
            raise EOFError
        reader(data, pattern)

    return read


def _tajima_claims(start: int) -> Callable[[bytes, int], HeaderClaims]:
    """Returns the reader of a Tajima header, which is text whose distances have no signs.

    Records of three bytes follow it, from the byte `start`.
    """

    def claims(data: bytes, drops: int) -> HeaderClaims:
        fields = {key: int(value) for key, value in re.findall(rb"(ST|[-+][XY]): *-?(\d+)", data[:512])}
        count = fields.get(b"ST", 0)
        ends = [(fields.get(b"+" + axis, 0), fields.get(b"-" + axis, 0)) for axis in (b"X", b"Y")]
        widths, heights = ((a + b, abs(a - b)) if any(map(any, ends)) else () for a, b in ends)
        return HeaderClaims(not count or drops <= count <= (len(data) - start) // 3, widths, heights, count)

    return claims


def _jef_claims(data: bytes, drops: int) -> HeaderClaims:
    """Reads the header of a Janome JEF file."""
    start, count, left, top, right, bottom = struct.unpack_from("<I24xI4x4i", data)
    # The count is of pairs of bytes, and the end takes one pair or two.
    return HeaderClaims(abs(count - (len(data) - start) // 2) <= 1, (left + right,), (top + bottom,), count)


def _u01_claims(data: bytes, drops: int) -> HeaderClaims:
    """Reads the header of a Barudan U01 file."""
    left, bottom, right, top, count = struct.unpack_from("<4h4xI", data, 0x80)
    return HeaderClaims(
        drops <= count <= (len(data) - 0x100) // 3 + 2, (right - left,), (top - bottom,), count
    )


def _pec_block(data: bytes) -> int:
    """Returns the byte at which the block of stitches starts, in a Brother PES or PEC file."""
    return (int.from_bytes(data[8:12], "little") if data.startswith(b"#PES") else 8) + 512


def _read_pec(data: bytes, pattern: Any) -> None:
    """Reads a PES or PEC file. pystitch would skip four bytes, which are a jump only in its own files."""
    block = _pec_block(data)
    end = block + int.from_bytes(data[block + 2 : block + 5], "little")
    if not data.startswith(b"#PE") or not block + 16 < end <= len(data):
        raise EOFError
    PecReader.read_pec_stitches(io.BytesIO(data[block + 16 : end]), pattern)
    # That jump leads from the corner of the pattern's box to its origin, and moves no cloth.
    (x, y, command), *rest = pattern.stitches
    if command == pystitch.JUMP and min(s[0] for s in rest) == 0 == min(s[1] for s in rest):
        for stitch in pattern.stitches:
            stitch[:2] = stitch[0] - x, stitch[1] - y


def _pec_claims(data: bytes, drops: int) -> HeaderClaims:
    """Reads the size from a PES or PEC file, which has no count."""
    width, height = struct.unpack_from("<2H", data, _pec_block(data) + 8)
    return HeaderClaims(True, (width,), (height,))


def _read_xxx(data: bytes, pattern: Any) -> None:
    """Reads a Singer XXX file.

    pystitch writes a stitch of 12.4 mm in the long form of a jump, and reads it back as one. So such records
    are first rewritten in the short form.
    """
    at, corrected = _XXX_HEADER, bytearray(data[:_XXX_HEADER])
    while True:
        record = data[at : at + _XXX_RECORD_SIZES.get(data[at], 2)]
        if record.startswith(_XXX_END):
            break
        at += len(record)
        if len(record) == 5:
            move = struct.unpack("<x2h", record)
            if max(map(abs, move)) <= _XXX_MAX_STITCH:
                record = struct.pack("2b", *move)
        corrected += record
    _whole("xxx", bool)(bytes(corrected) + data[at:], pattern)


def _xxx_claims(data: bytes, drops: int) -> HeaderClaims:
    """Reads the header of a Singer XXX file."""
    count, width, height = struct.unpack_from("<I18x2H", data, 0x17)
    end = int.from_bytes(data[_XXX_HEADER - 4 : _XXX_HEADER], "little")
    counts_fit = drops <= count <= (end - _XXX_HEADER) // 2
    if b"XXX" in data[:_XXX_HEADER]:  # The older header has the last position in place of the size.
        return HeaderClaims(counts_fit, stitches=count)
    return HeaderClaims(counts_fit, (width,), (height,), count)


def _vp3_header(data: bytes) -> tuple[io.BytesIO, tuple[int, ...]]:
    """Returns the file at its first colour, and the header's box, count, centre and number of colours.

    The box and the centre are in µm.
    """
    file = io.BytesIO(data)
    file.seek(6)
    values: tuple[int, ...] = ()
    for layout in (">7x", ">4iI12x2i27x", ">24x", ">H"):
        Vp3Reader.skip_vp3_string(file)
        values += struct.unpack(layout, file.read(struct.calcsize(layout)))
    return file, values


def _read_vp3(data: bytes, pattern: Any) -> None:
    """Reads a VP3 file. pystitch loses the start of a colour on an axis, so each is read far from both."""
    file, (*_, x, y, colours) = _vp3_header(data)
    away, last = 1e6, (0.0, 0.0)
    for _ in range(colours):
        block = pystitch.EmbPattern()
        block.stitches = type(pattern.stitches)()
        length = int.from_bytes(data[file.tell() + 3 : file.tell() + 7], "big")
        if not data.startswith(b"%vsm%") or file.tell() + 7 + length > len(data):
            raise EOFError
        Vp3Reader.vp3_read_colorblock(file, block, away + x / 100, away - y / 100)
        start = block.stitches[0][0] - away, block.stitches[0][1] - away
        # Writers round a colour's start twice, so one that goes on from the last may be a unit off.
        slip = [a - b for a, b in zip(start, last, strict=True)]
        dx, dy = slip if max(map(abs, slip)) <= 1 else (0, 0)
        for sx, sy, command in block.stitches:
            last = sx - away - dx, sy - away - dy
            pattern.stitches.append([*last, command])


def _vp3_claims(data: bytes, drops: int) -> HeaderClaims:
    """Reads the header of a VP3 file."""
    right, top, left, bottom, count, *_ = _vp3_header(data)[1]
    return HeaderClaims(drops <= count, (abs(right - left) / 100,), (abs(top - bottom) / 100,), count)


PROVED = {
    "dst": EmbroideryFormat(
        _whole("dst", lambda data: data.startswith(b"LA:") and any(b & 0xF3 == 0xF3 for b in data[514::3])),
        _tajima_claims(512),
    ),
    "exp": EmbroideryFormat(
        _whole("exp", lambda data: len(data) % 2 == 0), lambda data, drops: HeaderClaims()
    ),
    "jef": EmbroideryFormat(
        _whole("jef", lambda data: b"\x80\x10" in data[int.from_bytes(data[:4], "little") :]), _jef_claims
    ),
    "pec": EmbroideryFormat(_read_pec, _pec_claims),
    "pes": EmbroideryFormat(_read_pec, _pec_claims),
    "tbf": EmbroideryFormat(_whole("tbf", lambda data: 0x8F in data[0x602::3]), _tajima_claims(0x600)),
    "u01": EmbroideryFormat(
        _whole("u01", lambda data: any(b & 0x1F == 0x18 for b in data[0x100::3])), _u01_claims
    ),
    "vp3": EmbroideryFormat(_read_vp3, _vp3_claims),
    "xxx": EmbroideryFormat(_read_xxx, _xxx_claims),
}
"""These formats give their own drops back from files that pystitch and pyembroidery have written."""
