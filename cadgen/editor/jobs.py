"""The slower work, which runs in worker processes so that the page never waits for it."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from cadgen import api
from cadgen.core.errors import CadgenError, InputError
from cadgen.core.findings import passed
from cadgen.core.resources import templates
from cadgen.core.units import display_units
from cadgen.editor.findings import refusals, remark
from cadgen.editor.live import picture
from cadgen.editor.snapshot import DesignSnapshot
from cadgen.kinds.registry import SolvedDesign, open_design
from cadgen.reading.files import holding
from cadgen.report.chart import Chart
from cadgen.report.figure import Figure
from cadgen.report.page import Block, Player, Section, sections_html
from cadgen.solid import kernel
from cadgen.solid.spec import AssemblyPart, KernelJob

Answer = dict[str, Any]


@lru_cache(1)
def _opened(path: Path, version: int) -> SolvedDesign:
    """Kept, so that the stages of a build share their work."""
    return open_design(path)


def run(job: Callable[..., Answer], held: DesignSnapshot, version: int, *arguments: object) -> Answer:
    try:
        with held.reading():
            solved = _opened(held.path, version)
            with display_units(solved.design.units):
                return job(held, solved, *arguments)
    except CadgenError as problem:
        return {"refused": True, "findings": refusals(held, problem)}


def _sound(solved: SolvedDesign) -> SolvedDesign:
    if not passed(solved.solution.findings):
        raise InputError("The design has errors. Mend those first.")
    return solved


def cures(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    pairs = zip(solved.solution.findings, solved.findings, strict=True)
    return {"findings": [remark(held, *pair) for pair in pairs]}


def values(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    return {"html": sections_html([Section("", solved.solution.tables())])}


def drawing(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    from cadgen.drawing.svg import svg_text
    from cadgen.package.render import checked_drawing

    sheets, findings = checked_drawing(_sound(solved))
    return {"html": svg_text(sheets), "findings": [remark(held, finding) for finding in findings]}


def paths(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    if not _sound(solved).views.programs:
        raise InputError("There are no programs. For a cam, add Machining in the form and give the cutter.")
    blocks: list[Block] = [block for section in solved.views.setup() for block in section.blocks]
    return {"html": sections_html([Section("", sorted(blocks, key=lambda b: not isinstance(b, Figure)))])}


def solid(held: DesignSnapshot, solved: SolvedDesign, part: str) -> Answer:
    if not (shapes := _sound(solved).views.shapes()):
        raise InputError("This design has no solid.")
    job = KernelJob(
        "stl", "part", [AssemblyPart("part", shapes.get(part) or next(iter(shapes.values())))], 0.05
    )
    return {"parts": list(shapes), "stl": kernel.load().run({"stl": job})["stl"]}


def _check(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    from cadgen.package.render import require

    require(solved.findings)
    return {}


def _load(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    if solved.views.shapes():
        kernel.load()
    return {}


def _render(held: DesignSnapshot, solved: SolvedDesign) -> Answer:
    from cadgen.package import formats, render

    return {"package": render.render(solved, formats.select(None, ()))}


BUILD = {
    "Checking the design": _check,
    "Loading the CAD kernel": _load,
    "Making and checking the solids, the drawing and the programs": _render,
}
"""Each stage of a build. The last one gives the package."""


def measure(
    held: DesignSnapshot, solved: SolvedDesign, name: str, data: bytes, out: Path | None, options: Answer
) -> Answer:
    """Copies into the design file `out`, or else inspects. The measurements stay in memory."""
    measured = held.path.parent / name
    folder = options.pop("folder")
    with holding({measured: data}):
        if out:
            copied = api.copy(measured, held.path, out, **options)
            findings = [replace(each, cures=()) for each in copied.findings]
            page = next((file for file in copied.files if file.suffix == ".html"), None)
            answer: Answer = {"design": out.name, "page": page}
        else:
            judged = api.inspect(held.path, measured, out=folder, **options)
            findings = []
            answer = {"verdict": judged.verdict, "text": held.short(str(judged)), "page": judged.page}
    return answer | {"findings": [remark(held, finding) for finding in findings]}


def thumbnail(name: str) -> str:
    """A template's disk and what it sews, or else its first figure or chart."""
    solved = open_design(templates() / f"{name}.toml")
    with display_units(solved.design.units):
        blocks = [block for section in picture(solved) for block in section.blocks]
        first = next(block for block in blocks if isinstance(block, Player | Figure | Chart))
        shown: list[Block] = (
            [*filter(None, (first.disk, first.cloth))] if isinstance(first, Player) else [first]
        )
        return sections_html([Section("", shown)])
