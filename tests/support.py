"""Writing design files, and running the command."""

import json
import os
import re
import subprocess
import sys
import tomllib
from copy import deepcopy
from pathlib import Path

import cadgen

ROOT = Path(__file__).resolve().parent.parent
TEMPLATES = ROOT / "templates"


def toml_value(value):
    if isinstance(value, dict):
        return (
            "{ "
            + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items() if item is not None)
            + " }"
        )
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return repr(float(value)) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def toml_text(design):
    def pairs(table):
        return "".join(f"{key} = {toml_value(value)}\n" for key, value in table.items() if value is not None)

    def sections(key, value):
        if isinstance(value, dict):
            return f"\n[{key}]\n{pairs(value)}"
        is_tracks = key == "track" and isinstance(value, list) and all(isinstance(t, dict) for t in value)
        return "".join(f"\n[[track]]\n{pairs(track)}" for track in value) if is_tracks else ""

    tables = {key: sections(key, value) for key, value in design.items()}
    return pairs({key: design[key] for key in design if not tables[key]}) + "".join(tables.values())


def write(folder, design, file="design.toml"):
    path = Path(folder) / file
    path.write_text(toml_text(design), "utf-8")
    return path


def template(name):
    return tomllib.loads((TEMPLATES / f"{name}.toml").read_text("utf-8"))


REFERENCE_RADII = (
    [71, 74, 77, 75.5, 72.5] * 2 + [71, 74] + [round(77 - 6 * k / 26, 6) for k in range(26)] + [71] * 4
)


def reference(track=None, disk=None, **tables):
    """The class 220-M disk, with some keys changed. A key set to None is left out."""
    groove = {"name": "x", "face": "front", "roller": 12, "depth": 7, "radii": REFERENCE_RADII} | (
        track or {}
    )
    blank = {"diameter": 180, "thickness": 20, "bore": 20} | (disk or {})
    return deepcopy({"format": 1, "name": "ref", "disk": blank, "track": [groove]} | tables)


def check(folder, design):
    return cadgen.check(write(folder, design))


def solved(folder, design):
    """The private solution behind a design that must pass."""
    model = check(folder, design)
    assert model.ok, model.findings
    return model._solved.solution


def codes(model, severity=None):
    return [finding.code for finding in model.findings if severity in (None, finding.severity)]


def message(model, code):
    return next(finding.message for finding in model.findings if finding.code == code)


def run(*arguments, env=None, **options):
    command = [sys.executable, "-m", "cadgen", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"} | (env or {})
    result = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", env=environment, **options
    )
    assert "Traceback" not in result.stderr and "a fault in cadgen" not in result.stderr, result.stderr
    return result


def snapshot(folder):
    return {
        str(path.relative_to(folder)): path.is_file() and path.read_bytes()
        for path in Path(folder).rglob("*")
    }


def bartack(folder, x=None, y=None, pattern=None, **tables):
    """The bartack template with some keys changed, and its table copied into `folder`."""
    (Path(folder) / "bartack-42.csv").write_bytes((TEMPLATES / "bartack-42.csv").read_bytes())
    design = template("bartack-42") | {"machining": None} | tables
    design["track"] = [design["track"][0] | (x or {}), design["track"][1] | (y or {})]
    design["pattern"] |= pattern or {}
    return design


def cure(model, code, key):
    """The value that a finding names for a key."""
    return float(re.search(rf"{re.escape(key)} (?:= )?(-?\d+\.?\d*)", message(model, code))[1])
