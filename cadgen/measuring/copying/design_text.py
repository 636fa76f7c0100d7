"""A design file written again with one track's program replaced. Its comments and its order stay."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from cadgen.measuring.copying.copied_program import CopiedValue
from cadgen.reading.source import Source

_PROGRAM = (
    "radii",
    "lifts",
    "segments",
    "table",
    "noise",
    "start_radius",
    "base_radius",
    "min_radius",
    "phase",
    "law",
    "motion_angle",
    "step_laws",
)
_MARK = "recovered_program"


def _refer_from(folder: Path, source: Source, table: Any, key: str) -> None:
    if isinstance(table, dict) and isinstance(table.get(key), str) and not Path(table[key]).is_absolute():
        target = source.beside(table[key]).resolve()
        try:
            name = Path(os.path.relpath(target, folder.resolve())).as_posix()
        except ValueError:  # On another drive.
            name = target.as_posix()
        if name != table[key]:
            table[key] = name


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    return (
        f"[{', '.join(map(_inline, value))}]" if isinstance(value, list) else tomlkit.item(value).as_string()
    )


def with_lifts(source: Source, index: int, lifts: Mapping[int, CopiedValue]) -> list[str]:
    """Gives the segments and the laws of the track at `index` as lines of TOML, with other lifts."""
    track = source.data["track"][index]
    lines = [f"{key} = {_inline(track[key])}" for key in ("law", "motion_angle", "step_laws") if key in track]
    lines.append("segments = [  # only the lifts were measured")
    for k, segment in enumerate(track["segments"]):
        if lift := lifts.get(k):
            kept = {key: value for key, value in segment.items() if key != "swing"}
            lines.append(f"  {_inline(kept | {'lift': float(lift.text)})},  # ± {lift.margin}")
        else:
            lines.append(f"  {_inline(segment)},")
    return [*lines, "]"]


def rewritten(source: Source, index: int, lines: Sequence[str], folder: Path) -> str:
    """`lines` are TOML for the track at `index`, in a file that is to lie in `folder`."""
    doc: Any = tomlkit.parse(source.text or tomlkit.dumps(source.data))
    if not isinstance(doc["track"], tomlkit.items.AoT):  # An inline list has no room for comments.
        tracks = tomlkit.aot()
        tracks.extend(tomlkit.item(dict(each)) for each in doc.pop("track").unwrap())
        doc["track"] = tracks
    track = doc["track"][index]
    two_arcs = not any(line.startswith(("law", "segments", "table")) for line in lines)
    for key in _PROGRAM if two_arcs else (*_PROGRAM, "arc_radius"):
        track.pop(key, None)
    programs = {*_PROGRAM[:4], "conjugate"}
    if all(programs & set(other) for k, other in enumerate(doc["track"]) if k != index):
        doc.pop("pattern", None)
    files = [(doc.get("pattern"), "file"), (doc.get("needle"), "mechanism"), (doc.get("drawing"), "layout")]
    for table, key in [*files, *((each.get("table"), "file") for each in doc["track"])]:
        _refer_from(folder, source, table, key)
    track[_MARK] = 0
    return str(tomlkit.dumps(doc)).replace(f"{_MARK} = 0", "\n".join(lines), 1)
