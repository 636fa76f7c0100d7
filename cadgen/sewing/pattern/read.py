"""Reads the pattern that a design names, and fits it to the machine."""

import cmath
import math
from dataclasses import replace
from pathlib import Path

from cadgen.core.findings import Edit, Finding, FindingType, Place, note, offer
from cadgen.motion.step_lists import without_small_moves
from cadgen.reading import cells
from cadgen.reading.field_types import MAX_STEPS, KeyProblem
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.table import table_drops
from cadgen.reading.table_files import as_workbook
from cadgen.reading.text_tables import text_grid
from cadgen.sewing.pattern import stitch_lists
from cadgen.sewing.pattern.file_types import is_svg
from cadgen.sewing.pattern.shapes import shape_drops
from cadgen.sewing.pattern.table_warnings import pattern_header, table_warnings
from cadgen.sewing.schema import PatternSpec

LAST_REPEATS_FIRST = FindingType(
    "last-repeats-first",
    "note",
    meaning="The last stitch of the pattern's file is in the same place as the first. It is kept, so the "
    "needle goes down there twice.",
    action="Nothing, if you want that stitch. If it only closes the outline, set "
    "`pattern.drop_repeated_last = true`.",
)


_TABLE_KEYS = ("columns", "delimiter", "encoding", "sheet", "hidden_rows")
_SAME_DROP = 1e-9
"""Drops that are closer than this, in mm, differ only by floating-point error."""


def _refuse_keys(spec: PatternSpec, what: str, keys: tuple[str, ...]) -> None:
    """Refuses any of `keys` that the design sets. `what` names the kind of file that has no use for them."""
    for key in keys:
        if key in spec.model_fields_set:
            raise KeyProblem(("pattern", key), f"is for tables, and this is {what}; remove it")


def _from_grid(grid: cells.Grid, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """Reads a grid of cells as an embroidery program's list, or else as a table of x and y."""
    if listed := stitch_lists.from_grid(grid, spec):
        return listed
    header = pattern_header(grid, spec)
    drops, findings = table_drops(grid, spec, header)
    return drops, [*findings, *table_warnings(grid, spec, header, len(drops))]


def read_drops(path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """Returns a file's needle drops as x + iy in mm, with Y upwards, and the findings on them."""
    data, suffix = read_bytes(path, spec.purpose.megabytes, "pattern file"), path.suffix.lower()
    is_embroidery = False
    if suffix not in (".csv", ".txt", ".tsv", ".svg") and not (suffix == ".dat" and data.isascii()):
        from cadgen.sewing.pattern import embroidery

        is_embroidery = embroidery.is_embroidery(path)
    is_drawing = is_svg(data, path, is_embroidery)
    if workbook := as_workbook(data, path, spec):
        grid, on_the_workbook = workbook
        drops, findings = _from_grid(grid, spec)
        return drops, [*on_the_workbook, *findings]
    if is_drawing:
        from cadgen.sewing.pattern.svg import svg_drops

        _refuse_keys(spec, "a drawing", _TABLE_KEYS)
        return svg_drops(data, path, spec)
    if is_embroidery:
        _refuse_keys(spec, "an embroidery file", (*_TABLE_KEYS, "units"))
        return embroidery.embroidery_drops(data, path, spec)
    text, _ = decode(data, path, spec.encoding)
    return stitch_lists.from_text(text, path, spec) or _from_grid(text_grid(text, path, spec), spec)


def _repeated_last_note(path: Path, stitch: int) -> Finding:
    """Returns the note that the last `stitch` is in the place of the first."""
    key = ("pattern", "drop_repeated_last")
    message = f"{path.name}: the last stitch repeats the first, and is kept as stitch {stitch}."
    edit = Edit(key, True, "pattern.drop_repeated_last = true if it only closes the outline")
    return note(LAST_REPEATS_FIRST, message, offer(edit), place=Place(key, steps=(stitch,)))


def _transformed(drops: list[complex], spec: PatternSpec) -> list[complex]:
    """Scales, mirrors and rotates the drops, and then removes the moves up to `least_move`."""
    x_scale, y_scale = spec.scale
    if spec.mirror == "x":
        x_scale = -x_scale
    elif spec.mirror == "y":
        y_scale = -y_scale
    rotation = cmath.rect(1, math.radians(spec.rotate))
    drops = [complex(drop.real * x_scale, drop.imag * y_scale) * rotation for drop in drops]
    xs = without_small_moves([drop.real for drop in drops], spec.least_move)
    ys = without_small_moves([drop.imag for drop in drops], spec.least_move)
    return list(map(complex, xs, ys))


def _numbered_on_the_disk(finding: Finding, first_stitch: int, count: int) -> Finding:
    """Renumbers the stitches in a finding's place, for a disk that starts at `first_stitch` of `count`."""
    steps = sorted({(stitch - first_stitch) % count + 1 for stitch in finding.place.steps})
    return replace(finding, place=replace(finding.place, steps=tuple(steps)))


def read_pattern(path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """Returns the needle drops of one turn of the disk, as x + iy in mm, and the findings on them.

    It leaves out a repeated last stitch if asked to, transforms the drops, starts at `first_stitch`, and adds
    dwells up to `stitches`, in that order. A message numbers the stitches as they stand in the file, and its
    place as they are on the disk.
    """
    drops, findings = (shape_drops(spec), []) if spec.shape else read_drops(path, spec)
    if not spec.shape and len(drops) > 1 and abs(drops[-1] - drops[0]) < _SAME_DROP:
        if spec.drop_repeated_last:
            drops.pop()
        else:
            findings.append(_repeated_last_note(path, len(drops)))
    if len(drops) > MAX_STEPS:
        raise cells.too_many(path)
    if spec.first_stitch > len(drops):
        raise KeyProblem(
            ("pattern", "first_stitch"), f"must be at most {len(drops)}, the pattern's last stitch"
        )
    if (count := spec.stitches or len(drops)) < len(drops):
        raise KeyProblem(
            ("pattern", "stitches"),
            f"is {count}, but the pattern has {len(drops)}; raise it, or shorten the pattern",
        )
    drops = _transformed(drops, spec)
    drops = drops[spec.first_stitch - 1 :] + drops[: spec.first_stitch - 1]
    findings = [_numbered_on_the_disk(finding, spec.first_stitch, len(drops)) for finding in findings]
    return drops + [drops[-1]] * (count - len(drops)), findings
