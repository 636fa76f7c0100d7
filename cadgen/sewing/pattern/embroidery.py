"""Needle drops from embroidery files."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pystitch

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import format_bare_length, format_length
from cadgen.reading.cells import too_many
from cadgen.reading.fields import MAX_SIZE, MAX_STEPS
from cadgen.sewing.codes import EMBROIDERY_READ, PATTERN_HEADER, PATTERN_UNPROVED
from cadgen.sewing.pattern.double_stitches import without_doubles
from cadgen.sewing.pattern.stitch_formats import PROVED, HeaderClaims, library_reader
from cadgen.sewing.schema import PatternSpec

_MAX_COMMANDS = 25 * MAX_STEPS
_PEC_FAMILY = ("pes", "pec", "phb", "phc")
_TOOL_PATHS = ("gcode", "g-code", "ngc", "nc", "plt", "qcc")
_SAVE = "Save it as DST, or as a table of x and y."

Command = tuple[complex, int]
"""A place in mm with Y upwards, and what pystitch says happens there."""


def is_embroidery(path: Path) -> bool:
    return bool(path.suffix) and library_reader(path.suffix[1:].lower()) is not None


class _Capped(list[Any]):
    """Stops a reader as soon as it is past the limit."""

    def append(self, item: Any) -> None:
        if len(self) > _MAX_COMMANDS:
            raise OverflowError
        super().append(item)


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path}: this is not a whole {path.suffix[1:].upper()} file with stitches in it. Export it again, "
        "or as a table of x and y."
    )


def _commands(data: bytes, path: Path, kind: str) -> list[Command]:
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
    """The indices of the drops that a PEC writer may have added, each a stitch of no length.

    Some writers put one after every jump: before the first slanting stitch or, if none comes, before the
    change of colour. If any jump lacks it, this is no such writer, and every drop is real.
    """
    found, index, owed = [], -1, False
    last: complex | None = None
    for point, command in commands:
        if command != pystitch.STITCH:
            owed, last = command == pystitch.JUMP, None
            continue
        index += 1
        if owed and point == last:
            found.append(index)
            owed = False
        elif owed and last is not None and point.real != last.real and point.imag != last.imag:
            return []
        last = point
    return found


def _header_faults(
    claims: HeaderClaims, commands: Sequence[Command], drops: Sequence[complex]
) -> Iterator[str]:
    if not claims.counts_fit:
        yield f"counts {claims.stitches} stitches, where the file holds {len(drops)}"
    # Writers measure the drops, or every move, with or without the origin.
    moves = [point for point, command in commands if command in (pystitch.STITCH, pystitch.JUMP)]
    for what, claimed, turn in (("wide", claims.widths, 1), ("high", claims.heights, 1j)):
        along = [[(point / turn).real for point in points] for points in (drops, [0j, *moves])]
        least, most = (max(values) - min(values) for values in along)
        if claimed and not any(least - 0.21 <= size / 10 <= most + 0.21 for size in claimed):
            yield (
                f"makes it {format_length(claimed[0] / 10)} {what}, where the stitches span "
                f"{format_bare_length(least)}"
            )


def embroidery_drops(data: bytes, path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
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
    if kind not in PROVED:
        message = (
            f"{path.name}: cadgen cannot prove that it reads {kind.upper()} files right. Compare the report's"
        )
        findings.append(warning(PATTERN_UNPROVED, f"{message} picture with the pattern. {_SAVE}"))
    else:
        try:
            faults = list(_header_faults(PROVED[kind].claims(data, len(drops)), commands, drops))
        except struct.error:
            raise _damaged(path) from None
        if faults:
            message = f"{path.name}: its header {' and '.join(faults)}, so it may be damaged or misread."
            findings.append(warning(PATTERN_HEADER, f"{message} Export it again, or as a table of x and y."))
    doubles = _padding(commands) if kind in _PEC_FAMILY else []
    drops, doubts = without_doubles(
        drops, doubles, path, spec, "the padding that some programs put after a jump"
    )
    others = sum(command in (pystitch.JUMP, pystitch.TRIM, pystitch.COLOR_CHANGE) for _, command in commands)
    message = f"{path.name}: {len(drops)} needle drops. Left out: {others} jumps, trims and colour changes."
    return drops, [note(EMBROIDERY_READ, message), *findings, *doubts]
