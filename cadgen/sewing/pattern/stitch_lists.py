"""Reads the lists of commands that embroidery programs save as CSV, JSON or text. Most count Y downwards."""

import json
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import quoted
from cadgen.reading.cells import Grid, number_in
from cadgen.reading.field_types import MAX_SIZE, KeyProblem
from cadgen.sewing.codes import EMBROIDERY_READ, PATTERN_HEADER, PATTERN_UNPROVED
from cadgen.sewing.schema import PatternSpec

DropsAndFindings = tuple[list[complex], list[Finding]]
"""These are the needle drops as x + iy in mm, with Y upwards, and the findings on them."""

_TEXT_LINE = re.compile(
    r"^(?P<x>\S{1,40}),(?P<y>\S{1,40}) color:-?\d+ (?:command:(?P<command>\w+) )?flags:(?P<flags>\d+)",
    re.MULTILINE,
)
_NO_DROP = re.compile(
    r"JUMP|TRIM|STOP|END|COLOR(_CHANGE|_BREAK)?|NEEDLE_SET|SLOW|FAST|SEQUENCE_BREAK|STITCH_BREAK"
)


class _Entry(NamedTuple):
    """Holds one command of a list, with its coordinates as the file has them."""

    where: str
    command: str
    x: object
    y: object


def _drops(
    entries: Iterable[_Entry], path: Path, spec: PatternSpec, unit: str = "0.1mm", y_is_down: bool = True
) -> DropsAndFindings:
    """Returns the needle drops among a list's commands. `unit` is "0.1mm" or "mm"."""
    if spec.units not in (None, unit):
        raise KeyProblem(("pattern", "units"), f'this list of stitches is in "{unit}"; remove the key')
    drops, others = [], 0
    for where, command, x, y in entries:
        name = command.partition(" ")[0]
        if _NO_DROP.fullmatch(name):
            others += 1
            continue
        if name not in ("STITCH", "NEEDLE_AT"):
            raise InputError(
                f"{path}, {where}: {quoted(command)} is no plain stitch or jump. Save the pattern as DST."
            )
        values = [number_in(str(value)) for value in (x, y)]
        across, up = (
            math.inf if value is None else value / (10 if unit == "0.1mm" else 1) for value in values
        )
        if max(abs(across), abs(up)) > MAX_SIZE:
            raise InputError(
                f"{path}, {where}: x and y must be numbers, up to {MAX_SIZE} mm. Export it again."
            )
        drops.append(complex(across, (-up if y_is_down else up) + 0))  # The sum turns -0.0 into 0.0.
    if not drops:
        raise InputError(f"{path}: this list has no stitch. Export it again.")
    direction = " The list counts Y downwards, and cadgen reverses that." if y_is_down else ""
    message = (
        f"{path.name}: it has {len(drops)} needle drops, from an embroidery program's list in {unit}."
        f"{direction} Its {others} other commands are left out."
    )
    return drops, [note(EMBROIDERY_READ, message, place=spec.purpose.file_place())]


def from_grid(grid: Grid, spec: PatternSpec) -> DropsAndFindings | None:
    """Reads a list in CSV. Returns None unless the table has the column [STITCH_TYPE]."""
    header = next((row for row in grid.rows if "[STITCH_TYPE]" in row.cells), None)
    if header is None:
        return None
    if not {"[X]", "[Y]"} <= set(header.cells):
        raise grid.refuse(header, "there are no columns [X] and [Y]. Save the pattern as DST.")
    kind, x, y = map(header.cells.index, ("[STITCH_TYPE]", "[X]", "[Y]"))
    rows = [row for row in grid.rows if row.line > header.line and row.cells[0] != "#"]
    entries = [_Entry(f"{grid.noun} {row.line}", row.cell(kind), row.cell(x), row.cell(y)) for row in rows]
    # Embroidermodder's lists have no index, and are in mm with Y upwards.
    has_index = "[STITCH_INDEX]" in header.cells
    drops, findings = _drops(entries, grid.path, spec, "0.1mm" if has_index else "mm", y_is_down=has_index)
    stated = {row.cell(1).rstrip(":"): number_in(row.cell(2)) for row in grid.rows if row.cells[0] == ">"}
    place = spec.purpose.file_place()
    if not has_index:
        message = f"{grid.path.name}: cadgen cannot prove that it reads Embroidermodder's lists correctly."
        message += " Save it as DST, or as a table of x and y."
        findings.append(warning(PATTERN_UNPROVED, message, place=place))
    elif (count := stated.get("STITCH_COUNT")) not in (None, len(rows)):
        message = (
            f"{grid.path.name}: its header counts {count:.0f} commands, where the file holds {len(rows)}."
        )
        message += " Export it again, or save it as a table of x and y."
        findings.append(warning(PATTERN_HEADER, message, place=place))
    return drops, findings


def from_text(text: str, path: Path, spec: PatternSpec) -> DropsAndFindings | None:
    """Reads one of pystitch's lists in JSON or in lines. Returns None for any other text."""
    if text.lstrip().startswith("{"):
        try:
            stitches = json.loads(text)["stitches"]
            entries = [_Entry(f"stitch {k}", str(name), x, y) for k, (x, y, name) in enumerate(stitches, 1)]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(
                f"{path}: this is not a complete list of stitches in JSON. "
                "Save it as DST, or as a table of x and y."
            ) from None
        return _drops(entries, path, spec)
    if not (first := _TEXT_LINE.match(text)):
        return None
    entries = []
    for number, line in enumerate(text.rstrip().split("\n"), 1):
        if not (match := _TEXT_LINE.match(line)):
            raise InputError(
                f"{path}, line {number}: {quoted(line)} is not a command. Export the pattern again."
            )
        command = match["command"] or ("JUMP" if int(match["flags"]) else "STITCH")
        entries.append(_Entry(f"line {number}", command, match["x"], match["y"]))
    return _drops(entries, path, spec, "0.1mm" if first["command"] else "mm")
