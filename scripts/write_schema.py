"""Writes the design file's JSON Schema from the models that validate it.

The editor builds its form from this file, and takes from it what to do about each finding.
"""

import json
from pathlib import Path

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from cadgen.kinds.registry import KINDS, schema_of
from scripts.definitions import finding_types, key_help

TARGET = Path(__file__).resolve().parent.parent / "templates" / "design.schema.json"


class ForEditors(GenerateJsonSchema):
    def field_title_should_be_set(self, schema):
        return False

    def model_schema(self, schema):
        """Gives each key the first paragraph of its help."""
        result = super().model_schema(schema)
        result.pop("description", None)
        for key, field in result["properties"].items():
            field["description"] = key_help(schema["cls"], key)[0].replace("`", "")
        return result

    def function_before_schema(self, schema):
        """Round a whole table, each of these lets it be written as one word, or as true."""
        if schema["schema"]["type"] == "model-fields":
            return self.generate_inner(schema["schema"])
        return {"anyOf": [self.generate_inner(schema["schema"]), {"type": ["string", "boolean"]}]}

    def default_schema(self, schema):
        """TOML has no null, and a table's defaults are those of its keys."""
        result = super().default_schema(schema)
        if not result.get("default") or isinstance(result["default"], dict):
            result.pop("default", None)
        return result


def schema_text():
    models = [(schema_of(kind), "validation") for kind in KINDS]
    references, schema = models_json_schema(
        models, title="cadgen design file, format 1", schema_generator=ForEditors
    )
    branches = [
        {
            "if": {"properties": {"kind": {"const": kind}}, "required": [] if kind == "disk" else ["kind"]},
            "then": references[model],
        }
        for kind, model in zip(KINDS, models, strict=True)
    ]
    head = {
        "$schema": ForEditors.schema_dialect,
        "type": "object",
        "properties": {"kind": {"enum": list(KINDS)}},
        "allOf": branches,
    }
    findings = {each.code: {"meaning": each.meaning, "action": each.action} for each in finding_types()}
    return json.dumps(head | schema | {"x-findings": findings}, indent=1) + "\n"


if __name__ == "__main__":
    TARGET.write_text(schema_text(), "utf-8")
