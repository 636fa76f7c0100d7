"""Replaces one track's program in the text of a design file, and keeps the file's comments and order."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue
from cadgen.reading.toml_file import Source

PROGRAM_KEYS = ("radii", "lifts", "segments", "table")
"""Each of these keys gives a track its own program."""
_LAW_KEYS = ("law", "motion_angle", "step_laws")
_REPLACED_KEYS = (*PROGRAM_KEYS, *_LAW_KEYS, "noise", "start_radius", "base_radius", "min_radius", "phase")
_PLACEHOLDER = "copied_program_goes_here"
"""This key marks the place for the new lines, which are inserted as text to keep their comments."""


def _rebase_path(folder: Path, source: Source, table: Any, key: str) -> None:
    """Changes a relative file name in `table[key]`, so that it finds the same file from `folder`."""
    if not (isinstance(table, dict) and isinstance(table.get(key), str)) or Path(table[key]).is_absolute():
        return
    target = source.beside(table[key]).resolve()
    try:
        name = Path(os.path.relpath(target, folder.resolve())).as_posix()
    except ValueError:  # On Windows, the file may be on another drive.
        name = target.as_posix()
    if name != table[key]:
        table[key] = name


def _inline(value: Any) -> str:
    """Returns a value as TOML on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return str(tomlkit.item(value).as_string())


def segment_lines(source: Source, track_index: int, lifts: Mapping[int, CopiedValue]) -> list[str]:
    """Returns a track's own laws and segments as TOML, with new `lifts` for the segments at their indices."""
    track = source.data["track"][track_index]
    lines = [f"{key} = {_inline(track[key])}" for key in _LAW_KEYS if key in track]
    lines.append("segments = [  # only the lifts were measured")
    for index, segment in enumerate(track["segments"]):
        if lift := lifts.get(index):
            kept = {key: value for key, value in segment.items() if key != "swing"}
            lines.append(f"  {_inline(kept | {'lift': float(lift.text)})},  # ± {lift.uncertainty_text}")
        else:
            lines.append(f"  {_inline(segment)},")
    return [*lines, "]"]


def replace_program(
    source: Source, track_index: int, heading: str, program: CopiedProgram, folder: Path
) -> str:
    """Returns the design's text with `program` in one track, under the comment `heading`.

    File names in the design are changed to suit a new file in `folder`.
    """
    document: Any = tomlkit.parse(source.text or tomlkit.dumps(source.data))
    if not isinstance(document["track"], tomlkit.items.AoT):  # An inline list has no room for comments.
        tables = tomlkit.aot()
        tables.extend(tomlkit.item(dict(track)) for track in document.pop("track").unwrap())
        document["track"] = tables
    tracks = document["track"]
    for key in _REPLACED_KEYS:
        tracks[track_index].pop(key, None)
    if not program.keeps_arc_radius:
        tracks[track_index].pop("arc_radius", None)
    pattern_is_used = any(
        index != track_index and not {*PROGRAM_KEYS, "conjugate"} & set(track)
        for index, track in enumerate(tracks)
    )
    if not pattern_is_used:
        document.pop("pattern", None)
    for name, key in (("pattern", "file"), ("needle", "mechanism"), ("drawing", "layout")):
        _rebase_path(folder, source, document.get(name), key)
    for track in tracks:
        _rebase_path(folder, source, track.get("table"), "file")
    tracks[track_index][_PLACEHOLDER] = 0
    return str(tomlkit.dumps(document)).replace(
        f"{_PLACEHOLDER} = 0", "\n".join([heading, *program.lines]), 1
    )
