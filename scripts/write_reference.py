"""Writes the manual's two reference pages from the source: the list of keys, and the list of findings."""

import json
from pathlib import Path
from typing import get_args, get_origin

from pydantic import BaseModel, TypeAdapter

from cadgen.kinds.registry import KINDS, schema_of
from scripts.definitions import finding_types, key_help

DOCS = Path(__file__).resolve().parent.parent / "docs"
MARK = "<!-- `make generated` writes the rest of this page from the source. -->"
"""Each page is written by hand down to this line."""
HEADINGS = {"error": "Errors", "warning": "Warnings", "note": "Notes"}


def table(header, rows):
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def findings_text():
    parts = []
    for severity, heading in HEADINGS.items():
        rows = [
            [f"`{each.code}`", each.meaning, each.action]
            for each in finding_types()
            if each.severity == severity
        ]
        parts += [f"## {heading}", table(["code", "what it means", "what to do"], rows)]
    return "\n\n".join(parts)


def inner_table(annotation):
    """Returns the model inside a field's type, or None, and whether the field is a list of such tables."""
    if isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, BaseModel):
        return annotation, False
    for argument in get_args(annotation):
        model, is_list = inner_table(argument)
        if model:
            return model, is_list or get_origin(annotation) is list
    return None, False


def tables_of(model, name=""):
    """Yields the model with its name in a design file, and then each table inside it."""
    yield name, model
    for key, field in model.model_fields.items():
        if inner := inner_table(field.annotation)[0]:
            yield from tables_of(inner, f"{name}.{key}".lstrip("."))


def literal(value):
    shown = f"{value:.4g}" if isinstance(value, float) and not value.is_integer() else None
    return f"`{shown or json.dumps(int(value) if isinstance(value, float) else value, ensure_ascii=False)}`"


def values_of(schema):
    """Names the values that a JSON Schema allows: its choices, or its unit, or else its type."""
    if "anyOf" in schema:
        return ", or ".join(dict.fromkeys(filter(None, map(values_of, schema["anyOf"]))))
    if "enum" in schema or "const" in schema:
        return ", ".join(map(literal, schema.get("enum") or [schema["const"]]))
    if "x-unit" in schema:
        return {"mm": "length", "°": "angle"}.get(schema["x-unit"], schema["x-unit"])
    if "maximum" in schema:
        return f"{schema['minimum']:,.10g} to {schema['maximum']:,.10g}"
    types = schema.get("type", "null")
    names = {"array": "list", "boolean": "`true`, `false`", "number": "number", "string": "text"}
    return names.get(types[0] if isinstance(types, list) else types, "")


def anchor(heading):
    return "".join(letter for letter in heading.lower() if letter.isalnum() or letter in " -_").replace(
        " ", "-"
    )


def key_row(model, key, headings):
    field = model.model_fields[key]
    inner, is_list = inner_table(field.annotation)
    if inner:
        values = f"[{'list of tables' if is_list else 'table'}](keys.md#{anchor(headings[inner])})"
    else:
        values = values_of(TypeAdapter(field.rebuild_annotation()).json_schema())
    if field.is_required():
        default = "required"
    else:
        default = literal(field.default) if field.default and not inner else ""
    return [f"`{key}`", values, default, " ".join(key_help(model, key))]


def keys_text():
    """Lists each table once, under the first kind of design that has it."""
    headings, parts = {}, []
    for kind in KINDS:
        top, *inner = tables_of(schema_of(kind))
        new = {top[1]: f'`kind = "{kind}"`'}
        for name, model in inner:
            if model not in headings and model not in new:
                new[model] = f"`{name}`" + (
                    f" of a {kind} design" if f"`{name}`" in headings.values() else ""
                )
        earlier, headings = list(headings), headings | new
        for model, heading in new.items():
            rows = [key_row(model, key, headings) for key in model.model_fields]
            # A table may share keys with an earlier one, as every kind shares `name` and `units`.
            shared = max(earlier, key=lambda other: len(shared_keys(model, other)), default=None)
            parts.append(f"{'##' if model is top[1] else '###'} {heading}")
            if shared and (same := shared_keys(model, shared)):
                link = f"[{headings[shared]}](keys.md#{anchor(headings[shared])})"
                parts.append(f"These keys are as in {link}: {', '.join(f'`{key}`' for key in same)}.")
                rows = [row for key, row in zip(model.model_fields, rows, strict=True) if key not in same]
            if rows:
                parts.append(table(["key", "value", "default", "meaning"], rows))
    return "\n\n".join(parts)


def shared_keys(model, other):
    """Returns the keys that two models inherit from the same definition."""

    def owner(of, key):
        return next((base for base in of.__mro__ if key in vars(base).get("__annotations__", ())), None)

    return [key for key in model.model_fields if owner(model, key) is owner(other, key)]


def pages():
    """Returns the text that each reference page should have."""
    texts = {DOCS / "keys.md": keys_text(), DOCS / "findings.md": findings_text()}
    return {
        page: f"{page.read_text('utf-8').partition(MARK)[0]}{MARK}\n\n{text}\n"
        for page, text in texts.items()
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, "utf-8")
