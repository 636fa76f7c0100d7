"""Carries out the page's actions on the open design. Only one thread calls this."""

import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from cadgen.core.errors import InputError
from cadgen.core.findings import Change
from cadgen.core.resources import templates
from cadgen.core.units import display_units
from cadgen.editor import diagram, stitches
from cadgen.editor.document import Document, Files
from cadgen.editor.live import LiveView, live_view
from cadgen.editor.snapshot import DesignSnapshot, free_name, safe_name, write_atomically
from cadgen.editor.toml_text import edited, typed_value
from cadgen.kinds.registry import design_of, read_source
from cadgen.package.templates import list_templates
from cadgen.reading.files import MEGABYTE, allowed_path, read_bytes, restricted_to, too_large
from cadgen.reading.toml_file import Source

Action = Mapping[str, Any]


def _change(given: Action) -> Change:
    value = typed_value(given["typed"], given.get("text", False)) if "typed" in given else given["value"]
    return Change(tuple(given["path"]), value)


class Session:
    """Holds the open design, and what was last worked out from it."""

    def __init__(self, design: Path | None, folder: Path) -> None:
        self.folder, self.document = folder, Document(design) if design else None
        self.version = 0
        """This counts the states of the design and of the files that it names."""
        self._live = LiveView({})
        self._solved: object = None
        self._with_plots = False

    @property
    def open(self) -> Document:
        if self.document is None:
            raise InputError("No design is open. Choose one in the gallery.")
        return self.document

    def current(self) -> tuple[DesignSnapshot, int]:
        """Returns a snapshot of the open design, and its version."""
        return DesignSnapshot(self.open.path, dict(self.open.files)), self.version

    def gallery(self) -> dict[str, Any]:
        """Lists the templates, and the designs in the folder."""
        own = []
        for path in sorted(self.folder.glob("*.toml"))[:200]:
            with suppress(InputError), restricted_to(self.folder):
                if {"disk", "kind"} & set(Source.read(allowed_path(path)).data):
                    own.append(path.name)
        return {"templates": list_templates(), "designs": own, "folder": str(self.folder)}

    def _start(self, template: str) -> str:
        """Copies a template under names that are free, so that it shares no file with another design."""
        if template not in list_templates():
            raise InputError("There is no such template.")
        source = Source.read(templates() / f"{template}.toml")
        name, text = free_name(self.folder, template, ".toml"), source.text
        for path in source.references():
            own = free_name(self.folder, Path(name).stem, path.suffix)
            write_atomically(self.folder / own, read_bytes(path, 5, "template"))
            text = text.replace(f'"{path.name}"', f'"{own}"')
        if "name" in tomllib.loads(text):
            text = edited(text, [Change(("name",), Path(name).stem)])
        write_atomically(self.folder / name, text.encode())
        return name

    def _edited(self, action: Action) -> Files:
        """Returns the files that an editing action changes."""
        document = self.open
        match action["do"]:
            case "text":
                if len(action["text"].encode(errors="replace")) > MEGABYTE:
                    raise too_large(document.path.name, 1, "design file")
                if action["reloads"] != document.reloads:
                    document.missed_the_reload()
                return document.with_text(action["text"])
            case "set":
                return document.with_changes([_change(each) for each in action["changes"]])
            case "stitches":
                return stitches.with_drops(document, action["points"])
            case "shape":
                return stitches.with_shape(document, action["shape"])
            case "pattern file":
                return stitches.with_file(document, action["name"], action["data"])
            case "ends":
                design = design_of(source := read_source(document.path))
                with display_units(design.units):
                    moved = diagram.moved_ends(
                        design, source.data, action["track"], action["angles"], action["levels"]
                    )
                return document.with_changes(moved)
        raise LookupError(action["do"])

    def _do(self, action: Action) -> str:
        """Does one action, and returns what the user should be told, if anything."""
        match action["do"]:
            case "look":
                pass
            case "open" if self.document and action["name"] == self.document.path.name:
                pass
            case "new" | "open":
                name = self._start(action["name"]) if action["do"] == "new" else safe_name(action["name"])
                if self.document:
                    self.document.autosave()
                with restricted_to(self.folder):
                    self.document = Document(allowed_path(self.folder / name))
            case "undo":
                self.open.undo()
            case "redo":
                self.open.redo()
            case "save":
                self.open.save()
            case "offer":
                self.open.recover(action["take"])
            case "settle":
                return "".join(
                    f"The other version is kept as {name}. "
                    for name in self.open.resolve_conflict(action["ours"])
                )
            case _:
                return self._edit(action)
        return ""

    def _edit(self, action: Action) -> str:
        document, gesture = self.open, action.get("gesture", "")
        before = document.files
        document.begin(gesture)
        try:
            with document.snapshot.reading():
                document.put(self._edited(action), gesture)
        except Exception:
            document.put(before, gesture)
            raise
        new = [name for name in document.files if name not in before and document.on_disk[name] is None]
        return "".join(f"The stitches now come from the table {name}. " for name in new)

    def _state(self, document: Document) -> object:
        """Returns a value that differs whenever the design must be solved again."""
        stamps: list[object] = []
        for path in self._live.inputs:
            with suppress(OSError):
                stamps.append((path, path.stat().st_mtime_ns, path.stat().st_size))
        return document, dict(document.files), stamps

    def act(self, actions: Sequence[Action], known: int, with_plots: bool) -> dict[str, Any]:
        """Does all the actions and solves once. The picture is left out if the page knows this version."""
        told, refused = [], []
        for action in actions:
            try:
                told.append(self._do(action))
            except InputError as problem:
                refused.append(DesignSnapshot(self.folder / "-", {}).without_folder(str(problem)))
        answer: dict[str, Any] = {"told": "".join(told), "refused": " ".join(refused), "file": None}
        if (document := self.document) is None:
            return answer
        document.reload_external_changes()
        if any(action["do"] != "look" for action in actions):
            document.autosave()
        if self._state(document) != self._solved or (with_plots and not self._with_plots):
            self._live, self._with_plots = live_view(document.snapshot, with_plots), with_plots
            self._solved, self.version = self._state(document), self.version + 1
        answer |= {
            "file": document.path.name,
            "version": self.version,
            "unsaved": bool(document.changed),
            "undo": bool(document.undo_history),
            "redo": bool(document.redo_history),
            "reloads": document.reloads,
            "conflict": document.differences() if document.conflict else None,
            "offer": list(document.recoverable),
        }
        return (
            answer if known == self.version else answer | {"live": self._live.shown | {"text": document.text}}
        )

    def allowed_ranges(self, index: int) -> dict[str, list[float] | None]:
        cam, drops = self._live.cam, self._live.drops
        return stitches.allowed_ranges(cam, drops, index) if cam and 0 <= index < len(drops) else {}
