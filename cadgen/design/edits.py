"""Applies edits to a design's data or to its validated tables, and puts them into words."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel

from cadgen.core.findings import Change, Edit, KeyPath, Remedy, format_key
from cadgen.core.notation import format_number

_Model = TypeVar("_Model", bound=BaseModel)


def _child(node: Any, key: str | int) -> Any:
    if isinstance(node, BaseModel):
        return getattr(node, str(key), None)
    if isinstance(node, Mapping):
        return node.get(key)
    return node[key] if isinstance(node, list | tuple) and isinstance(key, int) and key < len(node) else None


def _with_value(node: Any, path: KeyPath, value: Any) -> Any:
    """Returns a copy of `node` with one value set, or removed if it is None. Missing tables are made."""
    if not path:
        return value
    key, inner = path[0], _with_value(_child(node, path[0]), path[1:], value)
    if isinstance(node, BaseModel):
        default = type(node).model_fields[str(key)].get_default(call_default_factory=True)
        return node.model_copy(update={str(key): default if inner is None else inner})
    if isinstance(key, int):
        return [*node[:key], inner, *node[key + 1 :]]
    changed = dict(node or {}) | {key: inner}
    return {name: item for name, item in changed.items() if item is not None}


def varied(model: _Model, edits: Remedy) -> _Model:
    """Returns a validated table with some values changed. Nothing is checked, so use it only in searches."""
    for edit in edits:
        model = _with_value(model, edit.path, edit.value)
    return model


def applied(data: Mapping[str, Any], changes: Sequence[Change]) -> dict[str, Any]:
    """Returns a copy of a design's data with the changes made."""
    result = dict(data)
    for change in changes:
        result = _with_value(result, change.path, change.value)
    return result


def value_at(data: Any, path: KeyPath) -> Any:
    """Returns the value at a key path in plain data or in a validated table, or None."""
    for key in path:
        data = _child(data, key)
    return data


def effective(edits: Remedy, data: Mapping[str, Any]) -> Remedy:
    """Leaves out the edits whose values the design has already."""
    return [edit for edit in edits if value_at(data, edit.path) != edit.value]


def changes_of(edits: Remedy, data: Mapping[str, Any], design: BaseModel) -> tuple[Change, ...]:
    """Turns edits into changes that any program can make by following their paths.

    A path cannot lead into a table that is written as one word, nor past the end of a list. There the
    whole table or list is set.
    """
    changes: dict[KeyPath, Any] = {}
    now = dict(data)
    for path, value, _ in edits:
        for depth, key in enumerate(path):
            raw = value_at(now, path[:depth])
            if isinstance(raw, str | bool):
                table = value_at(design, path[:depth])
                raw = table.model_dump(exclude_unset=True) if table else {}
            elif not (isinstance(raw, list) and key == len(raw)):
                continue
            path, value = path[:depth], _with_value(raw, path[depth:], value)
            break
        changes.pop(path, None)
        changes[path] = value
        now = _with_value(now, path, value)
    return tuple(Change(path, value) for path, value in changes.items())


def _value_text(value: Any) -> str:
    return format_number(value, 6) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _phrase(edit: Edit) -> str:
    if edit.words is not None:
        return edit.words.replace("= <>", f"= {_value_text(edit.value)}")
    path = edit.path[2:] if edit.path[0] == "track" else edit.path
    key = format_key(path)
    return key if edit.value is None else f"{key} = {_value_text(edit.value)}"


def in_words(edits: Remedy, data: Mapping[str, Any], identity: KeyPath) -> str:
    """Returns the words that finish "Use ...".

    An edit's track is named if the design has several, and the finding is about another one.
    """
    settings: dict[str, None] = {}
    removals: dict[str, None] = {}
    for edit in edits:
        other = edit.path[0] == "track" and len(edit.path) > 2 and edit.path[:2] != identity[:2]
        name = value_at(data, (*edit.path[:2], "name")) if other and len(data["track"]) > 1 else None
        phrases = removals if edit.value is None and edit.words is None else settings
        phrases[f'{_phrase(edit)} in track "{name}"' if name else _phrase(edit)] = None
    *earlier, last = settings or ["the design"]
    words = f"{', '.join(earlier)} and {last}" if earlier else last
    return f"{words} without {' and '.join(removals)}" if removals else words
