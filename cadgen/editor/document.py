"""Holds the open design: its undo history, its saving, and changes that other programs make to it."""

import difflib
import json
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.core.findings import Change
from cadgen.editor.snapshot import DesignSnapshot, free_name, write_atomically
from cadgen.editor.toml_text import edited, encoded_like
from cadgen.reading.files import allowed_path, decode, read_bytes, restricted_to

Files = dict[str, bytes]
_MAX_UNDO_STEPS = 500
"""Each step keeps whole files, so this bounds the memory that the history takes."""


def _text(data: bytes) -> str:
    try:
        return decode(data, Path())[0]
    except InputError:
        return data.decode("utf-8", "replace")


class Document:
    """Holds the design and the stitch tables that were edited here, as `files`. It saves no other file."""

    def __init__(self, path: Path) -> None:
        self.path, self.folder = path, path.parent
        self.files: Files = {path.name: read_bytes(path, 1, "design file")}
        self.on_disk: dict[str, bytes | None] = dict(self.files)
        """This holds each file as it was last read or saved."""
        self.conflict: Files = {}
        """This holds what is on the disk, for each file that was changed both here and there."""
        self.reloads = 0
        self.redo_history: list[Files] = []
        self.undo_history: list[Files] = []
        self._before_reload = dict(self.on_disk)
        self._gesture = ""
        self._unsaved = self.folder / f".{path.name}.unsaved"
        self.recoverable = self._left_unsaved()

    @property
    def snapshot(self) -> DesignSnapshot:
        return DesignSnapshot(self.path, self.files)

    @property
    def text(self) -> str:
        return _text(self.files[self.path.name])

    @property
    def changed(self) -> list[str]:
        """Names the unsaved files. Tables come first, so that a saved design never names a missing table."""
        names = [name for name, data in self.files.items() if data != self.on_disk[name]]
        return sorted(names, key=lambda name: name == self.path.name)

    def _path_of(self, name: str) -> Path:
        with restricted_to(self.folder):
            return allowed_path(self.folder / name).resolve()

    def _read(self, name: str) -> bytes | None:
        try:
            return read_bytes(self._path_of(name), 5, "file")
        except InputError:
            return None

    def begin(self, gesture: str) -> None:
        """Starts a change. One drag, or one visit to a field, is one gesture and so one step to undo."""
        if gesture and gesture == self._gesture:
            self.files = self.undo_history.pop()
        self._gesture = ""

    def put(self, files: Mapping[str, bytes], gesture: str = "") -> None:
        """Replaces some files, as a new step of the history."""
        self._gesture = ""
        if (new := {**self.files, **files}) != self.files:
            self.undo_history = [*self.undo_history[-_MAX_UNDO_STEPS:], self.files]
            self.files, self.redo_history, self._gesture = new, [], gesture

    def with_text(self, text: str) -> Files:
        """Returns the design file with a new text, in the file's own encoding."""
        name = self.path.name
        return {name: encoded_like(self.on_disk[name] or self.files[name], text)}

    def with_changes(self, changes: Sequence[Change]) -> Files:
        """Returns the design file with some keys changed."""
        return self.with_text(edited(self.text, changes)) if changes else {}

    def add_to_history(self, name: str) -> None:
        """Takes a table into the history, as it is on the disk."""
        if name not in self.files:
            self.on_disk[name] = data = self._read(name)
            for files in (*self.undo_history, self.files, *self.redo_history) if data is not None else ():
                files.setdefault(name, data or b"")

    def undo(self) -> None:
        self._step(self.undo_history, self.redo_history)

    def redo(self) -> None:
        self._step(self.redo_history, self.undo_history)

    def _step(self, source: list[Files], target: list[Files]) -> None:
        if source:
            target.append(self.files)
            self.files, self._gesture = source.pop(), ""

    def reload_external_changes(self) -> None:
        """Reloads each file that only another program has changed, and notes any conflict."""
        before, taken, self.conflict = dict(self.on_disk), {}, {}
        for name, ours in self.files.items():
            theirs = self._read(name)
            if theirs is None or theirs in (ours, before[name]):
                self.on_disk[name] = theirs
            elif ours == before[name]:
                self.on_disk[name] = taken[name] = theirs
            else:
                self.conflict[name] = theirs
        if taken:
            self.put(taken)
            self.reloads, self._before_reload = self.reloads + 1, before

    def missed_the_reload(self) -> None:
        """Makes a conflict, since the page typed over a text that had just been reloaded."""
        self.on_disk |= self._before_reload

    def differences(self) -> str:
        """Returns the conflict as a unified diff."""
        lines: list[str] = []
        for name, theirs in self.conflict.items():
            here, there = (_text(data).splitlines() for data in (self.files[name], theirs))
            lines += difflib.unified_diff(
                here, there, f"{name}, here", f"{name}, on the disk", n=1, lineterm=""
            )
        return "\n".join(lines[:400])

    def resolve_conflict(self, keep_ours: bool) -> list[str]:
        """Ends a conflict. The side that loses is kept in new files, whose names are returned."""
        self.reload_external_changes()
        kept = []
        for name, theirs in self.conflict.items():
            stem = f"{Path(name).stem}-{'outside' if keep_ours else 'editor'}"
            kept.append(free_name(self.folder, stem, Path(name).suffix))
            write_atomically(self.folder / kept[-1], theirs if keep_ours else self.files[name])
        self.on_disk |= self.conflict
        self.put({} if keep_ours else self.conflict)
        self.conflict = {}
        return kept

    def save(self) -> None:
        self.reload_external_changes()
        if self.conflict:
            raise InputError("Not saved: the file has changed outside. Choose a side first.")
        for name in self.changed:
            write_atomically(self._path_of(name), self.files[name])
            self.on_disk[name] = self.files[name]
        self._gesture = ""

    def autosave(self) -> None:
        """Keeps unsaved work in a hidden file beside the design, unless earlier work is waiting there."""
        if self.recoverable:
            return
        with suppress(InputError, OSError):  # In a folder that is read-only, saving will say so.
            if names := self.changed:
                pairs = {name: (self.files[name], self.on_disk[name] or b"") for name in names}
                record = {name: [b64encode(data).decode() for data in pair] for name, pair in pairs.items()}
                write_atomically(self._unsaved, json.dumps(record).encode(), durable=False)
            else:
                self._unsaved.unlink(missing_ok=True)

    def _left_unsaved(self) -> dict[str, tuple[bytes, bytes]]:
        """Reads the hidden file. For each name it returns the unsaved work, and what that was a change of."""
        try:
            record = json.loads(read_bytes(self._path_of(self._unsaved.name), 30, "file"))
            pairs = {name: (b64decode(ours), b64decode(base)) for name, (ours, base) in record.items()}
        except (InputError, ValueError, TypeError, AttributeError):
            return {}
        return {
            name: pair
            for name, pair in pairs.items()
            if (name == self.path.name or name.lower().endswith(".csv")) and pair[0] != self._read(name)
        }

    def recover(self, take: bool) -> None:
        """Restores or discards the unsaved work of an earlier run."""
        offer, self.recoverable = self.recoverable, {}
        if take:
            for name, (_, base) in offer.items():
                self.add_to_history(name)
                self.on_disk[name] = base or None
            self.put({name: ours for name, (ours, _) in offer.items()})
            self.reload_external_changes()
