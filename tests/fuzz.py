"""Fuzzes our readers under caps on memory and time: python -m tests.fuzz TARGET COUNT [FIRST]."""

import io
import json
import math
import random
import resource
import sys
import tempfile
import traceback
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import cadgen
from cadgen.core.notation import parse_angle
from cadgen.core.units import display_units
from cadgen.sewing.pattern.read import read_pattern
from cadgen.sewing.pattern.stitch_formats import PROVED
from cadgen.sewing.schema import PatternSpec
from tests.support import TEMPLATES, template, write

NUMBERS = [
    0,
    -1,
    1,
    2,
    0.001,
    0.01,
    0.5,
    1e-9,
    89,
    179.9,
    180,
    359,
    360,
    499,
    2000,
    9999,
    1e6,
    1e308,
    10**30,
    math.nan,
    -math.inf,
]
OTHERS = [
    None,
    True,
    "",
    "auto",
    "6°18'",
    "flat",
    "plate",
    "spline",
    "two-arc",
    "../x",
    "\0",
    [],
    [[]],
    [1, 2],
    {},
    {"kind": "rocker"},
]
BYTES = [
    b"\0",
    b"\xff\xfe",
    b'"',
    b",",
    b";",
    b"\t",
    b"\n",
    b"\r",
    b"-",
    b".",
    b"e9",
    b"[",
    b"{",
    b"=",
    b"\\",
    "°′х−".encode(),
    b"9" * 5000,
    b" " * 5000,
]


def places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from places(value)


def damaged(rng, data):
    for _ in range(rng.randint(1, 5)):
        at, piece = (
            rng.randrange(len(data) + 1),
            rng.choice([*BYTES, rng.randbytes(3), b"", data[rng.randrange(len(data) + 1) :][:40]]),
        )
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, len(piece), 30]) :]
    return data


def values(rng, folder):
    design = template(rng.choice(list(cadgen.templates())))
    for _ in range(rng.randint(1, 3)):
        node, key = rng.choice(list(places(design)))
        scaled = (
            [node[key] * factor for factor in (0.01, 0.1, 0.5, 0.9, 1.1, 2, 10, -1)]
            if isinstance(node[key], int | float)
            else []
        )
        node[key] = rng.choice(
            [*scaled, *scaled, *NUMBERS] if scaled and rng.random() < 0.85 else OTHERS + NUMBERS[:3]
        )
    model = cadgen.check(write(folder, design))
    json.dumps(model.data(), allow_nan=False)
    with display_units(model._solved.design.units):
        model._solved.solution.tables()
    if model.ok and rng.random() < 0.3:
        with suppress(cadgen.DesignError):
            cadgen.build(folder / "design.toml", folder / "out", only=["html", "pdf"])


def text(rng, folder):
    (folder / "d.toml").write_bytes(
        damaged(rng, (TEMPLATES / f"{rng.choice(list(cadgen.templates()))}.toml").read_bytes())
    )
    return cadgen.check(folder / "d.toml")


def angles(rng, folder):
    try:
        assert math.isfinite(parse_angle(damaged(rng, "-8°34'17.5\"".encode()).decode(errors="replace")))
    except ValueError as problem:
        assert "is not an angle" in str(problem)


def patterns(rng, folder):
    from tests.sewing import test_svg_files
    from tests.sewing.test_embroidery_files import random_blocks, written
    from tests.sewing.test_pattern_files import SAME

    kind = rng.choice(["csv"] * 8 + ["xlsx", "svg", "svg", "json", "txt", *PROVED])
    if kind == "xlsx":
        source, data = zipfile.ZipFile(io.BytesIO(SAME["xlsx"])), io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name in source.namelist():
                archive.writestr(
                    name, damaged(rng, source.read(name)) if "sheet3" in name else source.read(name)
                )
        data = data.getvalue()
    elif kind in ("csv", "svg"):
        data = rng.choice(list((SAME if kind == "csv" else test_svg_files.SAME).values()))
        data = damaged(rng, data.encode() if isinstance(data, str) else data)
    else:
        data = damaged(rng, written(folder, kind, random_blocks(rng)))
    (folder / f"p.{kind}").write_bytes(data)
    keys = (
        rng.choice([{}, {}, {}, {"columns": [1, 3]}, {"columns": ["x", "y"]}, {"delimiter": "space"}])
        if kind == "csv"
        else {}
    )
    with display_units("mm"):
        drops, _ = read_pattern(folder / f"p.{kind}", PatternSpec(file="p", **keys))
    assert drops and all(abs(drop) < 2e4 for drop in drops)


def main(target, count, first="0"):
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    warnings.simplefilter("error", RuntimeWarning)
    faults = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for table in TEMPLATES.glob("*.csv"):
            (folder / table.name).write_bytes(table.read_bytes())
        for seed in range(int(first), int(first) + int(count)):
            # The cap is on processor time, so a busy machine does not trip it.
            used = resource.getrusage(resource.RUSAGE_SELF)
            resource.setrlimit(
                resource.RLIMIT_CPU, (int(used.ru_utime + used.ru_stime) + 20, resource.RLIM_INFINITY)
            )
            try:
                {"values": values, "text": text, "angles": angles, "patterns": patterns}[target](
                    random.Random(seed), folder
                )
            except cadgen.InputError as problem:
                assert name in str(problem) and len(str(problem)) < 4000, problem
            except Exception:
                faults += 1
                print(f"seed {seed}:\n{traceback.format_exc(-2)}", flush=True)
    print(f"{count} cases, {faults} faults")


if __name__ == "__main__":
    main(*sys.argv[1:])
