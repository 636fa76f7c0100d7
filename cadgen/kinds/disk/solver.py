"""Reads the files that a disk design refers to, and solves its cam, its sewing and its loads."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadgen.cam.model import Disk
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.solve import solve_cam, with_loads
from cadgen.cam.tables.exact_tables import with_noise_offered
from cadgen.cam.tables.fit_report import fit_of
from cadgen.cam.tables.undercuts import with_remedies_in_the_rows
from cadgen.cam.track_program import TrackProgram
from cadgen.core.errors import DesignError, InputError
from cadgen.core.findings import DraftFinding, Finding, KeyPath, Place
from cadgen.core.table import Table
from cadgen.kinds.cam_solution import CamSolution
from cadgen.kinds.disk.pattern_scale import with_scale_offered
from cadgen.kinds.disk.schema import DiskDesign
from cadgen.machining.checks import with_cutter_checks
from cadgen.motion.tables.fit_report import TableFit
from cadgen.motion.tables.schema import TableFile
from cadgen.reading.toml_file import Source
from cadgen.sewing.model import sew

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.cam.tables.fitted import FittedProgram

SCHEMA = DiskDesign


@dataclass(frozen=True, kw_only=True)
class SolvedDisk(CamSolution):
    """Holds a solved disk."""

    design: DiskDesign

    def data(self) -> dict[str, Any]:
        return self.cam.data() | (self.sewing.data() if self.sewing else {})

    def tables(self) -> list[Table]:
        return [*self.cam.tables(), *([self.sewing.table()] if self.sewing else [])]


def _needle_window(path: Path) -> float:
    """Solves a two-crank needle design, and returns the angle in degrees for which its needle is out."""
    from cadgen.kinds.two_crank_needle import solver

    source = Source.read(path, "needle mechanism's design file")
    if source.data.get("kind") != "two-crank-needle":
        raise InputError(f'{path}: needle.mechanism must name a design with kind = "two-crank-needle".')
    try:
        return solver.solve(source.validate(solver.SCHEMA), source).chosen.window
    except DesignError as refusal:
        # Cures and places would refer to the other file, so these findings point at the key that names it.
        raise DesignError(
            Finding(
                f.code,
                f.severity,
                f"In {path.name}: {f.message} Run cadgen check on that file to see what to change.",
                place=Place(("needle", "mechanism")),
            )
            for f in refusal.findings
        ) from None


def _with_table_remedies(cam: Disk, from_files: Mapping[KeyPath, "FittedProgram"]) -> list[Finding]:
    """Returns the cam's findings, with each undercut of a lift table from a file traced to its rows."""
    tracks = {track.key_path: track for track in cam.tracks}
    return [
        with_remedies_in_the_rows(finding, from_files[finding.identity[:2]], tracks[finding.identity[:2]])
        if isinstance(finding, DraftFinding)
        and finding.code == "undercut"
        and finding.identity[:2] in from_files
        else finding
        for finding in cam.findings
    ]


def _solved(design: DiskDesign, source: Source) -> SolvedDisk:
    """Solves the cam, its sewing, its loads and its cutter checks, at the pattern's given scale."""
    drops: list[complex] = []
    notes: list[Finding] = []
    if design.pattern:
        from cadgen.sewing.pattern.read import read_pattern

        drops, notes = read_pattern(source.beside(design.pattern.file), design.pattern)
    mechanism = design.needle and design.needle.mechanism
    window = _needle_window(source.beside(mechanism)) if mechanism else None
    fits: list[TableFit] = []
    from_files: dict[KeyPath, FittedProgram] = {}

    def program_of(spec: TrackSpec, sense: int) -> TrackProgram:
        if not spec.smoothed:
            return TrackProgram(spec, sense, drops)
        from cadgen.cam.tables.fitted import table_program

        key_path = ("track", [track.name for track in design.track].index(spec.name))
        program = table_program(spec, sense, source.beside, design.limits.curvature_radius)
        fit, findings = fit_of(program, key_path)
        fits.append(fit)
        notes.extend(findings)
        if isinstance(spec.table, TableFile):
            from_files[key_path] = program
        return program

    cam = solve_cam(design, design.track, program_of)
    sewing, sewing_findings = sew(cam, drops, design.pattern, design.needle, window)
    cam = replace(cam, findings=[*notes, *_with_table_remedies(cam, from_files), *sewing_findings], fits=fits)
    cam = with_cutter_checks(with_loads(cam, design.dynamics), design.machining)
    cam = replace(cam, findings=list(with_noise_offered(cam.findings, design.track, cam.tracks)))
    return SolvedDisk(design=design, findings=cam.findings, cam=cam, sewing=sewing)


def solve(design: DiskDesign, source: Source) -> SolvedDisk:
    """Solves a disk, and offers a smaller pattern wherever that would remove a finding."""
    solved = _solved(design, source)
    findings = with_scale_offered(solved.findings, design, lambda other: _solved(other, source).findings)
    return replace(solved, findings=findings)
