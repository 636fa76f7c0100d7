"""Reads needle drops from embroidery files, and checks them against the file's header."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pystitch

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import format_bare_length, format_length
from cadgen.reading.cells import too_many
from cadgen.reading.field_types import MAX_SIZE, MAX_STEPS
from cadgen.reading.table_spec import STITCHES
from cadgen.sewing.codes import EMBROIDERY_READ, PATTERN_HEADER, PATTERN_UNPROVED
from cadgen.sewing.pattern.double_stitches import without_doubles
from cadgen.sewing.pattern.stitch_formats import PROVED, HeaderClaims, library_reader
from cadgen.sewing.schema import PatternSpec

_MAX_COMMANDS = 25 * MAX_STEPS
"""A file may have this many commands, which leaves ample room for jumps beside the limit of stitches."""
_PEC_FAMILY = ("pes", "pec", "phb", "phc")
_TOOL_PATHS = ("gcode", "g-code", "ngc", "nc", "plt", "qcc")
_SAVE = "Save it as DST, or as a table of x and y."

Command = tuple[complex, int]
"""A command is a place in mm with Y upwards, and pystitch's code for what happens there."""
_SIZE_TOLERANCE = 0.21
"""A header's size may be off by this many mm, since each of its two ends is rounded to 0.1 mm."""


def is_embroidery(path: Path) -> bool:
    """Tells whether pystitch has a reader for the file's extension."""
    return bool(path.suffix) and library_reader(path.suffix[1:].lower()) is not None


class _Capped(list[Any]):
    """Stops a reader as soon as it is past the limit."""

    def append(self, item: Any) -> None:
        if len(self) > _MAX_COMMANDS:
            raise OverflowError
        super().append(item)


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path}: this is not a complete {path.suffix[1:].upper()} file with stitches in it. Export it "
        "again, or save it as a table of x and y."
    )


def _commands(data: bytes, path: Path, kind: str) -> list[Command]:
    """Reads all commands of a file whose extension is `kind`."""
    if kind == "hus" and int.from_bytes(data[4:8], "little") > _MAX_COMMANDS:
        raise too_many(path)
    pattern, read = pystitch.EmbPattern(), PROVED[kind].read if kind in PROVED else library_reader(kind)
    pattern.stitches = _Capped()
    assert read is not None
    try:
        read(data, pattern)
    except OverflowError:
        raise too_many(path) from None
    except Exception:  # A damaged file fails in any of a dozen ways.
        raise _damaged(path) from None
    # The files count in 0.1 mm, and pystitch turns Y downwards.
    return [(complex(x, 0 - y) / 10, command & pystitch.COMMAND_MASK) for x, y, command in pattern.stitches]


def _padding(commands: Sequence[Command]) -> list[int]:
    """Returns the indices of the drops that a PEC writer may have added, each a stitch of no length.

    Some writers put one after every jump: before the first slanting stitch or, if none comes, before the
    change of colour. If any jump lacks it, this is no such writer, and every drop is real.
    """
    padding, index, expects_padding = [], -1, False
    last: complex | None = None
    for point, command in commands:
        if command != pystitch.STITCH:
            expects_padding, last = command == pystitch.JUMP, None
            continue
        index += 1
        if expects_padding and point == last:
            padding.append(index)
            expects_padding = False
        elif expects_padding and last is not None and point.real != last.real and point.imag != last.imag:
            return []
        last = point
    return padding


def _header_faults(
    claims: HeaderClaims, commands: Sequence[Command], drops: Sequence[complex]
) -> Iterator[str]:
    """Yields words for each way in which the header disagrees with the stitches. They follow "its header"."""
    if not claims.counts_fit:
        yield f"counts {claims.stitches} stitches, where the file holds {len(drops)}"
    # Writers measure the drops, or every move, with or without the origin.
    moves = [point for point, command in commands if command in (pystitch.STITCH, pystitch.JUMP)]
    for adjective, claimed, axis in (("wide", claims.widths, 1), ("high", claims.heights, 1j)):
        along = [[(point / axis).real for point in points] for points in (drops, [0j, *moves])]
        minimum, maximum = (max(values) - min(values) for values in along)
        fits = (minimum - _SIZE_TOLERANCE <= size / 10 <= maximum + _SIZE_TOLERANCE for size in claimed)
        if claimed and not any(fits):
            yield (
                f"makes it {format_length(claimed[0] / 10)} {adjective}, where the stitches span "
                f"{format_bare_length(minimum)}"
            )


def embroidery_drops(data: bytes, path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """Returns an embroidery file's needle drops as x + iy in mm, with Y upwards, and the findings on them."""
    kind = path.suffix[1:].lower()
    if kind in _TOOL_PATHS:
        raise InputError(
            f"{path}: a tool path does not say which of its moves are needle drops, "
            f"nor which way its axes run. {_SAVE}"
        )
    commands = _commands(data, path, kind)
    drops = [point for point, command in commands if command == pystitch.STITCH]
    if not drops or not all(abs(drop) <= MAX_SIZE for drop in drops):
        raise _damaged(path)
    findings: list[Finding] = []
    place = STITCHES.file_place()
    if kind not in PROVED:
        message = (
            f"{path.name}: cadgen cannot prove that it reads {kind.upper()} files correctly. Compare the "
            f"report's picture with the pattern. {_SAVE}"
        )
        findings.append(warning(PATTERN_UNPROVED, message, place=place))
    else:
        try:
            faults = list(_header_faults(PROVED[kind].claims(data, len(drops)), commands, drops))
        except struct.error:
            raise _damaged(path) from None
        if faults:
            message = f"{path.name}: its header {' and '.join(faults)}, so it may be damaged or misread."
            message += " Export it again, or save it as a table of x and y."
            findings.append(warning(PATTERN_HEADER, message, place=place))
    doubles = _padding(commands) if kind in _PEC_FAMILY else []
    drops, on_doubles = without_doubles(
        drops, doubles, path, spec, "the padding that some programs put after a jump"
    )
    others = sum(command in (pystitch.JUMP, pystitch.TRIM, pystitch.COLOR_CHANGE) for _, command in commands)
    message = (
        f"{path.name}: it has {len(drops)} needle drops. Its {others} jumps, trims and colour changes are "
        "left out."
    )
    return drops, [note(EMBROIDERY_READ, message, place=place), *findings, *on_doubles]
