"""The embroidery formats that a round trip has proved: how each is read, and what its header says.

pystitch does the reading, but for three faults of its own that are worked round here.
"""

import io
import re
import struct
from collections.abc import Callable
from typing import Any, NamedTuple

import pystitch
from pystitch import PecReader, Vp3Reader

Reader = Callable[[bytes, Any], None]
"""Reads a file's bytes into a pystitch pattern. Raises anything if the file is damaged."""


class HeaderClaims(NamedTuple):
    """What a header says, in 0.1 mm. Writers count differently, so each is a range or a choice."""

    counts_fit: bool = True
    widths: tuple[float, ...] = ()
    heights: tuple[float, ...] = ()
    stitches: int = 0


class EmbroideryFormat(NamedTuple):
    read: Reader
    claims: Callable[[bytes, int], HeaderClaims]
    """From the file and the number of its needle drops."""


def library_reader(extension: str) -> Reader | None:
    for entry in pystitch.supported_formats():
        if entry["category"] in ("embroidery", "stitch", "quilting") and extension in entry["extensions"]:
            reader = entry["reader"]
            return lambda data, pattern: reader.read(io.BytesIO(data), pattern, None)
    return None


def _whole(extension: str, is_whole: Callable[[bytes], bool]) -> Reader:
    """pystitch reads a file that has lost its end without a word."""

    def read(data: bytes, pattern: Any) -> None:
        reader = library_reader(extension)
        if reader is None or not is_whole(data):
            raise EOFError
        reader(data, pattern)

    return read


def _tajima_claims(start: int) -> Callable[[bytes, int], HeaderClaims]:
    """A header in text, with records of three bytes from `start`. Its distances have lost their signs."""

    def claims(data: bytes, drops: int) -> HeaderClaims:
        fields = {key: int(value) for key, value in re.findall(rb"(ST|[-+][XY]): *-?(\d+)", data[:512])}
        count = fields.get(b"ST", 0)
        ends = [(fields.get(b"+" + axis, 0), fields.get(b"-" + axis, 0)) for axis in (b"X", b"Y")]
        widths, heights = ((a + b, abs(a - b)) if any(map(any, ends)) else () for a, b in ends)
        return HeaderClaims(not count or drops <= count <= (len(data) - start) // 3, widths, heights, count)

    return claims


def _jef_claims(data: bytes, drops: int) -> HeaderClaims:
    start, count, left, top, right, bottom = struct.unpack_from("<I24xI4x4i", data)
    # The count is of pairs of bytes, and the end takes one pair or two.
    return HeaderClaims(abs(count - (len(data) - start) // 2) <= 1, (left + right,), (top + bottom,), count)


def _u01_claims(data: bytes, drops: int) -> HeaderClaims:
    left, bottom, right, top, count = struct.unpack_from("<4h4xI", data, 0x80)
    return HeaderClaims(
        drops <= count <= (len(data) - 0x100) // 3 + 2, (right - left,), (top - bottom,), count
    )


def _pec_block(data: bytes) -> int:
    return (int.from_bytes(data[8:12], "little") if data.startswith(b"#PES") else 8) + 512


def _read_pec(data: bytes, pattern: Any) -> None:
    """pystitch skips the first four bytes of the stitches, which only in its own files are a jump."""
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
    width, height = struct.unpack_from("<2H", data, _pec_block(data) + 8)
    return HeaderClaims(True, (width,), (height,))


def _read_xxx(data: bytes, pattern: Any) -> None:
    """pystitch writes a stitch of 12.4 mm in the long form of a jump, and reads it back as one."""
    at, mended = 0x100, bytearray(data[:0x100])
    while (record := data[at : at + {0x7D: 5, 0x7E: 5, 0x7F: 4}.get(data[at], 2)])[:2] != b"\x7f\x7f":
        at += len(record)
        if len(record) == 5 and max(map(abs, move := struct.unpack("<x2h", record))) <= 124:
            record = struct.pack("2b", *move)
        mended += record
    _whole("xxx", bool)(bytes(mended) + data[at:], pattern)


def _xxx_claims(data: bytes, drops: int) -> HeaderClaims:
    count, width, height = struct.unpack_from("<I18x2H", data, 0x17)
    sized = b"XXX" not in data[:0x100]  # The older header has the last position there.
    end = int.from_bytes(data[0xFC:0x100], "little")
    return HeaderClaims(drops <= count <= (end - 0x100) // 2, (width,) * sized, (height,) * sized, count)


def _vp3_header(data: bytes) -> tuple[io.BytesIO, tuple[int, ...]]:
    """The file, at its first colour; and the pattern's box, count and centre, in µm."""
    file = io.BytesIO(data)
    file.seek(6)
    values: tuple[int, ...] = ()
    for layout in (">7x", ">4iI12x2i27x", ">24x", ">H"):
        Vp3Reader.skip_vp3_string(file)
        values += struct.unpack(layout, file.read(struct.calcsize(layout)))
    return file, values


def _read_vp3(data: bytes, pattern: Any) -> None:
    """pystitch loses the start of a colour that begins on an axis, so each is read far from both."""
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
