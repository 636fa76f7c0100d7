"""Changes a design's text, and leaves its comments, its order and its line ends alone."""

import codecs
import json
import re
import textwrap
import tomllib
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from cadgen.core.errors import InputError
from cadgen.core.findings import Change, KeyPath
from cadgen.reading.files import marked_encoding

_MARKS = (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF8)
_LINE_WIDTH = 100
"""A long list of numbers is wrapped at this column."""
_LONGEST_LIST = _LINE_WIDTH - 10
"""A list of up to this many characters stays on one line, where it leaves room for its key."""


def typed_value(text: str, is_text: bool) -> Any:
    """Returns the value that a user means by typing `text` into a field. An empty field gives None."""
    text = text.strip()
    if is_text or not text:
        return text or None
    if re.fullmatch(r"-?\d*[.,]\d+|-?\d+[.,]", text):
        return float(text.replace(",", "."))
    try:
        (value,) = tomllib.loads(f"value = {text}").values()
        json.dumps(value, allow_nan=False)
    except (ValueError, TypeError, RecursionError):
        return text
    return value


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else json.dumps(key, ensure_ascii=False)


def _inline(pairs: dict[str, str]) -> str:
    return "{ " + ", ".join(f"{_key(key)} = {text}" for key, text in pairs.items()) + " }" if pairs else "{}"


def _toml_text(value: Any) -> str:
    if isinstance(value, dict):
        return _inline({key: _toml_text(item) for key, item in value.items()})
    if not isinstance(value, list | tuple):
        return str(
            tomlkit.item(int(value) if isinstance(value, float) and value.is_integer() else value).as_string()
        )
    row = ", ".join(map(_toml_text, value))
    if len(row) > _LONGEST_LIST and all(isinstance(item, int | float) for item in value):
        return "[\n" + textwrap.fill(row, _LINE_WIDTH, initial_indent="  ", subsequent_indent="  ") + ",\n]"
    return f"[{row}]"


def _table(values: dict[str, Any]) -> Any:
    table = tomlkit.table()
    for key, value in values.items():
        table[key] = tomlkit.value(_toml_text(value))
    return table


def _entries(table: InlineTable) -> list[tuple[str, Any]]:
    return [(name.key, item) for name, item in table.value.body if name is not None]


def _nested(path: KeyPath, value: Any) -> Any:
    for key in reversed(path):
        value = [value] if isinstance(key, int) else {key: value}
    return value


def _has(node: Any, key: str | int) -> bool:
    return key in node if isinstance(node, dict) else isinstance(key, int) and key < len(node)


def _put(node: Any, path: KeyPath, value: Any, *, top: bool, plain: bool) -> Any:
    """Returns `node` with the change made, or a new node to take its place. `plain` data has no layout."""
    key, *rest = path
    if rest and _has(node, key) and isinstance(inner := node[key], dict | list):
        if (value := _put(inner, tuple(rest), value, top=False, plain=plain)) is inner:
            return node
        node[key] = value
        return node
    if value is None and (rest or not _has(node, key)):
        return node
    value = _nested(tuple(rest), value)
    if isinstance(node, InlineTable) and (value is None or key not in node):
        pairs = {name: item.as_string() for name, item in _entries(node) if name != key}
        return tomlkit.value(_inline(pairs if value is None else pairs | {str(key): _toml_text(value)}))
    if value is None:
        del node[key]
        return node
    if not plain:
        is_table = isinstance(value, dict) and (top or isinstance(node, AoT))
        value = _table(value) if is_table else tomlkit.value(_toml_text(value))
    if isinstance(node, list) and key == len(node):
        node.append(value)
    else:
        node[key] = value
    return node


def edited(text: str, changes: Sequence[Change]) -> str:
    """Returns the text with the changes made, after reading it back. `None` removes a key or an entry."""
    lacking = "" if text.endswith("\n") else "\n"
    try:
        document, wanted = tomlkit.parse(text + lacking), tomllib.loads(text)
        for change in changes:
            _put(document, change.path, change.value, top=True, plain=False)
            _put(wanted, change.path, json.loads(json.dumps(change.value)), top=True, plain=True)
        if tomllib.loads(result := tomlkit.dumps(document).removesuffix(lacking)) == wanted:
            return result
    except (TOMLKitError, ValueError, TypeError, LookupError, RecursionError):
        pass
    raise InputError("This change cannot be made from here. Make it under Text, or correct the text first.")


def encoded_like(original: bytes, text: str) -> bytes:
    """Encodes `text` as the original is encoded. Each line keeps its own ending."""
    mark = next(filter(original.startswith, _MARKS), b"")
    encoding = marked_encoding(original) or "utf-8"
    if mark and encoding != "utf-8":
        encoding += "-le" if mark[0] == 0xFF else "-be"
    try:
        before = original[len(mark) :].decode(encoding)
    except ValueError:
        before, encoding = original.decode("cp1251", "replace"), "cp1251"
    old = re.findall(r"([^\r\n]*)(\r\n|\r|\n)", before)
    *lines, last = text.split("\n")
    ends = [end for _, end in old]
    new_ends = [max(sorted(set(ends)), key=ends.count, default="\n")] * len(lines)
    if len(set(ends)) > 1:
        for _, a, a_end, b, b_end in SequenceMatcher(None, [line for line, _ in old], lines).get_opcodes():
            size = min(a_end - a, b_end - b)
            new_ends[b : b + size] = ends[a : a + size]
    result = "".join(map(str.__add__, lines, new_ends)) + last
    if encoding != "cp1251":
        return mark + result.encode(encoding, "replace")
    # A code page is only certain for comments, so any new letter outside ASCII makes the file Unicode.
    if not "".join(Counter(result) - Counter(before)).isascii():
        return result.encode(errors="replace")
    # Windows-1251 has no letter for the byte 0x98, so that byte was read as U+FFFD, and is now put back.
    return b"\x98".join(part.encode(encoding) for part in result.split("\ufffd"))
