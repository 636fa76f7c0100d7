"""Reads the pattern that a design names, and fits it to the machine."""

import cmath
import math
from pathlib import Path

from cadgen.cam.schema.program import without_small_moves
from cadgen.core.findings import Edit, Finding, FindingType, note, offer
from cadgen.reading import cells
from cadgen.reading.fields import MAX_STEPS, KeyProblem
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.grids import as_workbook
from cadgen.reading.table import table_drops
from cadgen.sewing.pattern import stitch_lists
from cadgen.sewing.pattern.file_types import is_svg
from cadgen.sewing.pattern.shapes import shape_drops
from cadgen.sewing.pattern.table_warnings import pattern_header, table_warnings
from cadgen.sewing.schema import PatternSpec

LAST_REPEATS_FIRST = FindingType(
    "last-repeats-first",
    "note",
    meaning="What was kept or left out of a pattern, and from which sheet.",
    action="",
)


_TABLE_KEYS = ("columns", "delimiter", "encoding", "sheet", "hidden_rows")


def _refuse_keys(spec: PatternSpec, what: str, keys: tuple[str, ...]) -> None:
    for key in keys:
        if key in spec.model_fields_set:
            raise KeyProblem(("pattern", key), f"is for tables, and this is {what}; remove it")


def _from_grid(grid: cells.Grid, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    if listed := stitch_lists.from_grid(grid, spec):
        return listed
    header = pattern_header(grid, spec)
    drops, findings = table_drops(grid, spec, header)
    return drops, [*findings, *table_warnings(grid, spec, header)]


def read_drops(path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """The needle drops in mm, with Y upwards, and findings on how they were read."""
    data, suffix = read_bytes(path, spec.purpose.megabytes, "pattern file"), path.suffix.lower()
    is_embroidery = False
    if suffix not in (".csv", ".txt", ".tsv", ".svg") and not (suffix == ".dat" and data.isascii()):
        from cadgen.sewing.pattern import embroidery

        is_embroidery = embroidery.is_embroidery(path)
    is_drawing = is_svg(data, path, is_embroidery)
    if workbook := as_workbook(data, path, spec):
        drops, findings = _from_grid(workbook[0], spec)
        return drops, [*workbook[1], *findings]
    if is_drawing:
        from cadgen.sewing.pattern.svg import svg_drops

        _refuse_keys(spec, "a drawing", _TABLE_KEYS)
        return svg_drops(data, path, spec)
    if is_embroidery:
        _refuse_keys(spec, "an embroidery file", (*_TABLE_KEYS, "units"))
        return embroidery.embroidery_drops(data, path, spec)
    text, _ = decode(data, path, spec.encoding)
    return stitch_lists.from_text(text, path, spec) or _from_grid(cells.text_grid(text, path, spec), spec)


def read_pattern(path: Path, spec: PatternSpec) -> tuple[list[complex], list[Finding]]:
    """Drops the repeat, scales, mirrors, rotates, evens, chooses the first stitch and pads, in that order."""
    drops, findings = (shape_drops(spec), []) if spec.shape else read_drops(path, spec)
    if not spec.shape and len(drops) > 1 and abs(drops[-1] - drops[0]) < 1e-9:
        if spec.drop_repeated_last:
            drops.pop()
        else:
            message = f"{path.name}: the last stitch repeats the first, and is kept as stitch {len(drops)}."
            words = "pattern.drop_repeated_last = true if it only closes the outline"
            findings.append(
                note(LAST_REPEATS_FIRST, message, offer(Edit(("pattern", "drop_repeated_last"), True, words)))
            )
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
    x, y = (scale * (-1 if spec.mirror == axis else 1) for scale, axis in zip(spec.scale, "xy", strict=True))
    turn = cmath.rect(1, math.radians(spec.rotate))
    drops = [complex(drop.real * x, drop.imag * y) * turn for drop in drops]
    xs, ys = (
        without_small_moves(along, spec.least_move)
        for along in zip(*((d.real, d.imag) for d in drops), strict=True)
    )
    drops = list(map(complex, xs, ys))
    drops = drops[spec.first_stitch - 1 :] + drops[: spec.first_stitch - 1]
    return drops + drops[-1:] * (count - len(drops)), findings
