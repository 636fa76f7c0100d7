"""Works out what the page shows at once after a change. It needs no kernel, drawing or cure."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cadgen.cam.model import Disk
from cadgen.core.errors import CadgenError, InputError
from cadgen.core.findings import passed
from cadgen.core.units import display_units
from cadgen.editor import diagram
from cadgen.editor.findings import finding_for_page, internal_error_message, refusal_for_page
from cadgen.editor.snapshot import DesignSnapshot
from cadgen.editor.stitches import drops_of
from cadgen.kinds.disk.schema import DiskDesign
from cadgen.kinds.registry import SolvedDesign, design_of, read_source, solve_design
from cadgen.reading.field_types import KeyProblem
from cadgen.reading.toml_file import Source
from cadgen.report.page import Section, sections_html
from cadgen.report.player import player


@dataclass
class LiveView:
    """Holds the result. What cannot be worked out is left out of `shown`, and the page keeps what it had."""

    shown: dict[str, Any]
    cam: Disk | None = None
    drops: list[complex] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)


def picture(solved: SolvedDesign) -> list[Section]:
    """Returns the moving picture of a cam, or else the mechanism's report."""
    if solved.cam is None:
        return list(solved.outputs.page().sections)
    return [Section("", [player(solved.cam, solved.sewing.sew_out if solved.sewing else None)])]


def _motion(live: LiveView, solved: SolvedDesign, with_plots: bool) -> dict[str, Any]:
    """Returns the displacement diagrams, the steps whose moves are too long, and the plots if wanted."""
    tracks = live.cam.tracks if live.cam else ()
    fitting = {track.name: track for track in tracks if all(step.fits for step in track.steps)}
    specs = solved.design.track if isinstance(solved.design, DiskDesign) else []
    diagrams = [
        diagram.diagram(k, spec, fitting.get(spec.name))
        for k, spec in enumerate(specs)
        if spec.source in diagram.DRAGGED
    ]
    shown: dict[str, Any] = {"diagrams": diagrams}
    shown["long"] = sorted({step.number for track in tracks for step in track.steps if not step.fits})
    if with_plots and live.cam and tracks and len(fitting) == len(tracks):
        charts = list(diagram.plots(live.cam, len(diagrams) < len(tracks)))
        shown["plots"] = sections_html([Section("", charts)])
    return shown


def _solve(live: LiveView, snapshot: DesignSnapshot, source: Source, with_plots: bool) -> None:
    design = design_of(source)
    if not isinstance(design, DiskDesign) or design.pattern is None:
        live.shown["pattern"] = None
    else:
        with suppress(InputError, KeyProblem), display_units(design.units):  # Solving reports these.
            live.drops = drops_of(source, design.pattern)
            live.shown["pattern"] = [[round(drop.real, 6), round(drop.imag, 6)] for drop in live.drops]
    solved = solve_design(design, source)
    findings, live.cam = solved.solution.findings, solved.cam
    live.shown |= {
        "findings": [finding_for_page(snapshot, finding) for finding in findings],
        "ok": passed(findings),
    }
    with display_units(design.units):
        live.shown |= _motion(live, solved, with_plots)
        if passed(findings):
            live.shown["picture"] = sections_html(picture(solved))


def live_view(snapshot: DesignSnapshot, with_plots: bool) -> LiveView:
    """Reads and solves a snapshot. It never raises: every failure becomes a finding."""
    live = LiveView({"ok": False, "findings": []})
    try:
        with snapshot.reading():
            source = read_source(snapshot.path)
            with suppress(ValueError):  # Infinities have no JSON, and are refused below.
                live.shown["data"] = json.loads(json.dumps(source.data, default=str, allow_nan=False))
            live.inputs = source.references()
            _solve(live, snapshot, source, with_plots)
    except CadgenError as problem:
        live.shown["findings"] = refusal_for_page(snapshot, problem)
    except Exception as fault:  # The page must still show the text, so that the change can be taken back.
        live.shown |= {
            "ok": False,
            "findings": refusal_for_page(snapshot, InputError(internal_error_message(fault))),
        }
    return live
