"""The lists of commands that embroidery programs save as CSV, JSON or text. They count Y downwards."""

import json
import math
import re
from collections.abc import Iterable
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, note, warning
from cadgen.core.notation import quoted
from cadgen.reading.cells import Grid, number_in
from cadgen.reading.fields import MAX_SIZE, KeyProblem
from cadgen.sewing.codes import EMBROIDERY_READ, PATTERN_HEADER, PATTERN_UNPROVED
from cadgen.sewing.schema import PatternSpec

Entry = tuple[str, str, object, object]
"""Where it stands in the file, its command, x and y."""
Read = tuple[list[complex], list[Finding]]

_TEXT_LINE = re.compile(r"^(\S{1,40}),(\S{1,40}) color:-?\d+ (?:command:(\w+) )?flags:(\d+)", re.MULTILINE)
_NO_DROP = re.compile(
    r"JUMP|TRIM|STOP|END|COLOR(_CHANGE|_BREAK)?|NEEDLE_SET|SLOW|FAST|SEQUENCE_BREAK|STITCH_BREAK"
)


def _drops(
    entries: Iterable[Entry], path: Path, spec: PatternSpec, unit: str = "0.1mm", y_way: int = -1
) -> Read:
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
        drops.append(complex(across, y_way * up + 0))
    if not drops:
        raise InputError(f"{path}: this list has no stitch. Export it again.")
    message = (
        f"{path.name}: {len(drops)} needle drops, from an embroidery program's list in {unit}"
        f"{' with Y downwards, which is turned up' if y_way < 0 else ''}. Left out: {others} other commands."
    )
    return drops, [note(EMBROIDERY_READ, message)]


def from_grid(grid: Grid, spec: PatternSpec) -> Read | None:
    """None unless the table has the column [STITCH_TYPE]."""
    header = next((row for row in grid.rows if "[STITCH_TYPE]" in row.cells), None)
    if header is None:
        return None
    if not {"[X]", "[Y]"} <= set(header.cells):
        raise grid.refuse(header, "there are no columns [X] and [Y]. Save the pattern as DST.")
    kind, x, y = map(header.cells.index, ("[STITCH_TYPE]", "[X]", "[Y]"))
    rows = [row for row in grid.rows if row.line > header.line and row.cells[0] != "#"]
    entries = [(f"{grid.noun} {row.line}", row.cell(kind), row.cell(x), row.cell(y)) for row in rows]
    # Embroidermodder's lists have no index, and are in mm with Y upwards.
    own = ("0.1mm", -1) if "[STITCH_INDEX]" in header.cells else ("mm", 1)
    drops, findings = _drops(entries, grid.path, spec, *own)
    stated = {row.cell(1).rstrip(":"): number_in(row.cell(2)) for row in grid.rows if row.cells[0] == ">"}
    if own[1] > 0:
        message = f"{grid.path.name}: cadgen cannot prove that it reads Embroidermodder's lists right."
        findings.append(warning(PATTERN_UNPROVED, f"{message} Save it as DST, or as a table of x and y."))
    elif (count := stated.get("STITCH_COUNT")) not in (None, len(rows)):
        message = (
            f"{grid.path.name}: its header counts {count:.0f} commands, where the file holds {len(rows)}."
        )
        findings.append(warning(PATTERN_HEADER, f"{message} Export it again, or as a table of x and y."))
    return drops, findings


def from_text(text: str, path: Path, spec: PatternSpec) -> Read | None:
    """None unless the text is one of pystitch's lists in JSON or in lines."""
    if text.lstrip().startswith("{"):
        try:
            stitches = json.loads(text)["stitches"]
            entries = [(f"stitch {k}", str(name), x, y) for k, (x, y, name) in enumerate(stitches, 1)]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(
                f"{path}: this is not a whole list of stitches in JSON. "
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
        entries.append(
            (f"line {number}", match[3] or ("JUMP" if int(match[4]) else "STITCH"), match[1], match[2])
        )
    return _drops(entries, path, spec, "0.1mm" if first[3] else "mm")
