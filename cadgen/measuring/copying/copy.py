"""`cadgen copy`: from measurements to a design, its stitch table and its page."""

import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cadgen.core.errors import DesignError, InputError
from cadgen.core.findings import Finding, FindingType, note, passed, without_remedies
from cadgen.core.notation import one_line
from cadgen.core.table import to_csv
from cadgen.core.units import decimals, unit_name, unit_size
from cadgen.kinds.registry import SolvedDesign, solve_source
from cadgen.measuring.copying.choose_program import copy_program
from cadgen.measuring.copying.copied_program import CopiedProgram
from cadgen.measuring.copying.design_text import rewritten
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.pages import copy_page
from cadgen.package.publish import write_files
from cadgen.reading.files import holding
from cadgen.reading.source import Source
from cadgen.report.page import html_bytes

COPIED = FindingType(
    "copied",
    "note",
    meaning="What a copy found, and how measurements or a table's angles were read.",
    action="",
)


class Copied(NamedTuple):
    files: tuple[Path, ...]
    findings: tuple[Finding, ...]
    values: tuple[dict[str, Any], ...]


def _stitches(opened: SolvedDesign) -> bytes | None:
    if (sewing := getattr(opened.solution, "sewing", None)) is None:
        return None
    drops = sewing.sew_out.drops / unit_size()
    rows = (np.column_stack([drops.real, drops.imag]).round(decimals(3)) + 0).tolist()
    return to_csv(
        [
            ["stitch", f"x ({unit_name()})", f"y ({unit_name()})"],
            *([k, *row] for k, row in enumerate(rows, 1)),
        ]
    )


def _still_open(subject: MeasuredTrack, found: CopiedProgram) -> list[Finding]:
    """Gives what was found in reading the file, but for a question of drift that the fit has answered."""
    answered = any(each.code == "gauge-drift" for each in found.findings)
    return [
        each
        for each in subject.measured.findings
        if not (answered and getattr(each, "identity", ()) == ("drift",))
    ]


def copy_into(subject: MeasuredTrack, out: Path, as_is: bool) -> Copied:
    """Writes `out` and the files that go beside it. The design that it is like may be `out` itself."""
    source, track = subject.solved.source, subject.track
    if subject.solved.design.kind != "disk" or track.spec.conjugate:
        raise InputError(
            f"{source.path}: this track's program follows from other keys, so it cannot be copied into."
        )
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: the copy is a design file. Give it a name that ends in .toml.")
    try:
        found = copy_program(subject, out.stem, as_is)
    except DesignError as problem:
        raise DesignError(without_remedies([*subject.measured.findings, *problem.findings])) from None
    lines = [f"# Copied from {one_line(subject.path.name)}", *found.lines]
    text = rewritten(source, int(track.key_path[1]), lines, out.parent)
    files = {out.name: text.encode(), **{out.stem + end: data for end, data in found.files.items()}}
    held = {out.parent / name: data for name, data in files.items()}
    with holding(held):
        opened = solve_source(Source(out, text, {"name": out.stem} | tomllib.loads(text)))
        own = opened.findings
    findings = [
        note(COPIED, f'Track "{track.name}": {found.summary}.'),
        *_still_open(subject, found),
        *found.findings,
        *own,
    ]
    # A stitch table that the design reads is the user's own by now.
    if (stitches := _stitches(opened)) and out.with_name(
        f"{out.stem}-stitches.csv"
    ) not in source.references():
        files[f"{out.stem}-stitches.csv"] = stitches
    if passed(own):
        page = copy_page(subject, opened, found)
        files[f"{out.stem}-copy.html"] = html_bytes(
            page, f"Copy of {subject.path.name}", findings, list(files)
        )
    write_files(out.parent, files, [subject.path])
    values = tuple(each.data(track.key_path) for each in found.values)
    return Copied(tuple(out.parent / name for name in files), tuple(without_remedies(findings)), values)
