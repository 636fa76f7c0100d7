"""Edits a design's stitch pattern for the page. Lengths are in mm."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cadgen.cam.model import Disk
from cadgen.cam.move_curve import Step
from cadgen.cam.sizing import Sizer, workable
from cadgen.cam.track import Track
from cadgen.cam.track_program import TrackProgram
from cadgen.core.errors import DesignError, InputError
from cadgen.core.findings import Change
from cadgen.core.notation import format_number
from cadgen.editor.document import Document, Files
from cadgen.editor.snapshot import free_name, safe_name, write_atomically
from cadgen.editor.toml_text import encoded_like
from cadgen.kinds.registry import design_of, read_source
from cadgen.reading.field_types import MAX_SIZE, MAX_STEPS
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.toml_file import Source
from cadgen.sewing.pattern.read import read_pattern
from cadgen.sewing.schema import FILE_KEYS, SHAPE_KEYS, PatternSpec

_PLAIN_ROW = re.compile(r"(-?\d+(?:\.\d+)?),(-?\d+(?:\.\d+)?)")
_HEADER = "x (mm),y (mm)"
_FIRST_SIZES: dict[str, dict[str, float]] = {
    "bartack": {"length": 14, "width": 2},
    "two-hole": {"length": 3},
    "four-hole": {"length": 3},
    "box": {"length": 10, "width": 6},
    "eyelet": {"diameter": 3, "width": 1.5},
}
"""A shape gets these sizes when it is first chosen."""


def drops_of(source: Source, spec: PatternSpec) -> list[complex]:
    """Returns the needle drops as sewn, without the dwells that fill up the machine's stitch count."""
    unfilled = spec if spec.shape else spec.model_copy(update={"stitches": None})
    return read_pattern(source.beside(spec.file), unfilled)[0]


def _pattern(document: Document) -> tuple[Source, dict[str, Any]]:
    source = read_source(document.path)
    if not isinstance(table := source.data.get("pattern"), dict):
        raise InputError("This design has no [pattern]. Start from a template that sews one.")
    return source, table


def _plain_lines(source: Source, table: dict[str, Any]) -> list[str]:
    """Returns the table's lines if rewriting them can lose nothing: a header, and x,y in mm as sewn."""
    name = table.get("file", "")
    if set(table) - {"file", "stitches"} or not name.lower().endswith(".csv"):
        return []
    data = read_bytes(source.beside(name), 5, "pattern file")
    if not data.removeprefix(b"\xef\xbb\xbf").isascii():
        return []
    header, *rows = decode(data, source.path)[0].removesuffix("\n").split("\n")
    in_mm = header == _HEADER or (header.lower() == "x,y" and design_of(source).units == "mm")
    return [header, *rows] if in_mm and all(map(_PLAIN_ROW.fullmatch, rows)) else []


def with_drops(document: Document, points: Sequence[Sequence[float]]) -> Files:
    """Sets the stitches. A plain table is edited in place. Any other pattern gets a new table beside it."""
    if not 0 < len(points) <= MAX_STEPS or not all(abs(v) <= MAX_SIZE for point in points for v in point):
        raise InputError(f"A pattern has 1 to {MAX_STEPS:,} stitches, within {MAX_SIZE:,} mm of its origin.")
    source, table = _pattern(document)
    header, *rows = (lines := _plain_lines(source, table)) or [_HEADER]
    spelled = {tuple(map(float, row.split(","))): row for row in rows}
    text = (
        "\n".join(
            [
                header,
                *(spelled.get((x, y)) or f"{format_number(x, 6)},{format_number(y, 6)}" for x, y in points),
            ]
        )
        + "\n"
    )
    name = table["file"].replace("\\", "/") if lines else ""
    name = name or free_name(document.folder, f"{document.path.stem}-stitches", ".csv")
    document.add_to_history(name)
    if lines:
        return {name: encoded_like(document.files[name], text)}
    changes = [Change(("pattern", key), None) for key in table if key not in ("file", "stitches")]
    return {name: text.encode(), **document.with_changes([Change(("pattern", "file"), name), *changes])}


def _replacing(document: Document, keys: dict[str, Any]) -> Files:
    """Replaces the keys that give the pattern's file or shape."""
    table = _pattern(document)[1]
    gone = {key: None for key in (*FILE_KEYS, *SHAPE_KEYS, "first_stitch") if key in table}
    return document.with_changes([Change(("pattern", key), value) for key, value in (gone | keys).items()])


def with_shape(document: Document, shape: str) -> Files:
    """Changes the pattern to a generated shape."""
    source, table = _pattern(document)
    inches = source.data.get("units") == "in"
    sizes = {key: f"{size} mm" if inches else size for key, size in _FIRST_SIZES[shape].items()}
    return _replacing(document, {"shape": shape, **sizes, "stitches": table.get("stitches", 42)})


def with_file(document: Document, name: str, data: bytes) -> Files:
    """Takes the pattern from a dropped file, which is stored beside the design and never over another."""
    path = document.folder / safe_name(name)
    if (
        path.is_symlink()
        or not path.is_file()
        or path.stat().st_size != len(data)
        or path.read_bytes() != data
    ):
        path = document.folder / free_name(document.folder, path.stem, Path(path).suffix)
    files = _replacing(document, {"file": path.name})
    if not path.exists():
        write_atomically(path, data)
    return files


def _last_workable(works: Callable[[float], bool], good: float, way: int) -> float:
    """Finds by bisection, to 0.01 mm, the last value that works in one direction from one that does."""
    stride = 2.0
    while stride < 500 and works(good + way * stride):
        good, stride = good + way * stride, 2 * stride
    while (stride := stride / 2) > 0.005:
        if works(good + way * stride):
            good += way * stride
    return good


def _allowed_range(disk: Disk, track: Track, drops: list[complex], index: int) -> list[float] | None:
    """Returns the range along one track's axis, or None if not even the middle of the neighbours works."""
    count, along = len(track.steps), 1 if track.spec.axis == "x" else 1j
    leaving = index if index < len(drops) - 1 else count - 1

    def works(value: float) -> bool:
        moved = [*drops[:index], value * along, *drops[index + 1 :]]
        program = TrackProgram(track.spec, track.sense, moved + moved[-1:] * (count - len(moved)))
        try:
            plan = program.plan(Sizer(program, disk.design.limits).stated() or track.min_waypoint_radius)
        except DesignError:
            return False
        return all(workable(Step(plan, plan.moves[k])) for k in (index - 1, leaving))

    middle = ((drops[index - 1] + drops[(index + 1) % len(drops)]) / 2 / along).real
    return [_last_workable(works, middle, way) for way in (-1, 1)] if works(middle) else None


def allowed_ranges(disk: Disk, drops: list[complex], index: int) -> dict[str, list[float] | None]:
    """Returns, for each axis, where one stitch may lie so that the moves to it and from it can be made."""
    # A track whose size is "auto" grows to suit, so it sets no bound.
    readers = (t for t in disk.tracks if t.spec.source == "pattern" and t.spec.stated_size != "auto")
    return {str(track.spec.axis): _allowed_range(disk, track, drops, index) for track in readers}
