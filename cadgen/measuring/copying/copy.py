"""Runs `cadgen copy`: it writes the copied design, its stitch table and its HTML report."""

import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cadgen.core.errors import DesignError, InputError
from cadgen.core.findings import Finding, FindingType, identity_of, note, passed, without_remedies
from cadgen.core.notation import one_line
from cadgen.core.table import to_csv
from cadgen.core.units import decimals, unit_name, unit_size
from cadgen.geometry.arcs import Array
from cadgen.kinds.disk.solver import SolvedDisk
from cadgen.kinds.registry import solve_source
from cadgen.measuring.copying.choose_program import copy_program
from cadgen.measuring.copying.copied_program import CopiedProgram
from cadgen.measuring.copying.design_text import replace_program
from cadgen.measuring.copying.mistake_checks import (
    check_file_name,
    check_lever,
    check_marks,
    check_start,
    keep_earlier_copy,
)
from cadgen.measuring.copying.setup_findings import GAUGE_DRIFT
from cadgen.measuring.html_reports import copy_page
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.package.publish import write_files
from cadgen.reading.files import reading_from_memory
from cadgen.reading.toml_file import Source
from cadgen.report.page import html_bytes

COPIED = FindingType(
    "copied",
    "note",
    meaning="This note says what program a copy has found: equal steps, segments or a table.",
    action="Nothing, if it matches your cam. Compare the number of steps or segments with the real part.",
)


class Copied(NamedTuple):
    """Holds the fields of the public `CopyResult`."""

    files: tuple[Path, ...]
    findings: tuple[Finding, ...]
    values: tuple[dict[str, Any], ...]


def _stitch_table(drops: Array) -> bytes:
    """Returns a CSV file of the needle's drops, given as x + iy in mm, in the design's unit."""
    drops = drops / unit_size()
    # Adding 0 turns -0.0 into 0.0.
    rows = (np.column_stack([drops.real, drops.imag]).round(decimals(3)) + 0).tolist()
    header = ["stitch", f"x ({unit_name()})", f"y ({unit_name()})"]
    return to_csv([header, *([number, *row] for number, row in enumerate(rows, 1))])


def _reading_findings(measured_track: MeasuredTrack, program: CopiedProgram) -> list[Finding]:
    """Returns the findings from reading the file, without a question of drift that the fit has answered."""
    findings = measured_track.measured.findings
    if any(finding.code == GAUGE_DRIFT.code for finding in program.findings):
        return [finding for finding in findings if identity_of(finding) != ("drift",)]
    return list(findings)


def _direction_taken(measured_track: MeasuredTrack) -> str:
    """Returns the sentence that says which way a cam was taken to turn under a gauge on its follower."""
    measured = measured_track.measured
    if measured.kind != "travel":
        return ""
    direction = "against" if measured.is_backwards else "in"
    return f" This assumes that you turned the cam {direction} its working direction."


def copy_into(measured_track: MeasuredTrack, out: Path, as_is: bool) -> Copied:
    """Writes the design `out`, and the files that go beside it.

    Args:
        measured_track: The measurements, with the design that the copy is based on. That may be `out`.
        out: The path of the new design file.
        as_is: If True, the measured shape is copied as a table, with its wear.

    Raises:
        InputError: If the track cannot take a copy, or `out` is not a TOML file.
        DesignError: If the measurements do not give a reliable copy. Nothing is written then.
    """
    source, track = measured_track.solved.source, measured_track.track
    if measured_track.solved.design.kind != "disk" or track.spec.conjugate:
        raise InputError(
            f"{source.path}: this track's program is computed from other keys, so a copy cannot replace it."
        )
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: the copy is a design file. Give it a name that ends in .toml.")
    try:
        program = copy_program(measured_track, out.stem, as_is)
    except DesignError as problem:
        raise DesignError(without_remedies([*measured_track.measured.findings, *problem.findings])) from None
    heading = f"# Copied from {one_line(measured_track.path.name)}"
    text = replace_program(source, int(track.key_path[1]), heading, program, out.parent)
    files = {out.name: text.encode(), **{out.stem + end: data for end, data in program.files.items()}}
    # The new design is solved from memory, so that all files can be written together or not at all.
    with reading_from_memory({out.parent / name: data for name, data in files.items()}):
        solved = solve_source(Source(out, text, {"name": out.stem} | tomllib.loads(text)))
        design_findings = solved.findings
    set_up_warnings: list[Finding] = []
    if solved.cam and passed(design_findings):
        set_up_warnings = [*check_marks(measured_track, solved.cam), *check_start(measured_track, solved.cam)]
    backup, backup_warnings = keep_earlier_copy(measured_track, out)
    findings = [
        note(
            COPIED,
            f'Track "{track.name}": {program.summary}.{_direction_taken(measured_track)}',
            place=track.place(),
        ),
        *_reading_findings(measured_track, program),
        *program.findings,
        *check_file_name(measured_track),
        *check_lever(measured_track),
        *set_up_warnings,
        *backup_warnings,
        *design_findings,
    ]
    if isinstance(disk := solved.solution, SolvedDisk):
        stitches = f"{out.stem}-stitches.csv"
        # A stitch table that the design reads may have been edited by the user, so it is not replaced.
        if disk.sewing is not None and out.with_name(stitches) not in source.references():
            files[stitches] = _stitch_table(disk.sewing.sew_out.drops)
        if passed(design_findings):
            page, title = copy_page(measured_track, disk, program), f"Copy of {measured_track.path.name}"
            files[f"{out.stem}-copy.html"] = html_bytes(page, title, findings, list(files))
    files |= backup
    write_files(out.parent, files, [measured_track.path])
    values = tuple(value.data(track.key_path) for value in program.values)
    return Copied(tuple(out.parent / name for name in files), tuple(without_remedies(findings)), values)
