"""The pages of a copy and of an inspection."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cadgen.cam.track import Track
from cadgen.core.table import Table
from cadgen.geometry.arcs import Array
from cadgen.geometry.svg_path import dots, path, polyline
from cadgen.kinds.registry import SolvedDesign
from cadgen.measuring.copying.copied_program import CopiedProgram
from cadgen.measuring.deviations import Deviations, deviations
from cadgen.measuring.inspecting.inspection import Inspected
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.package.publish import write_files
from cadgen.report.chart import TURN, Chart, Series, level
from cadgen.report.figure import Figure, Layer
from cadgen.report.page import Block, Page, Section, html_bytes
from cadgen.report.player import player

_SHOWN = 3000


def _thinned(off: Array) -> Array:
    """Gives the indices of the deviations to show. Of very many, each run gives its largest."""
    size = math.ceil(len(off) / _SHOWN)
    runs = np.pad(np.abs(off - np.median(off)), (0, -len(off) % size), constant_values=-1).reshape(-1, size)
    return size * np.arange(len(runs)) + runs.argmax(axis=1)


def _on_the_wall(track: Track, found: Deviations, off: Array) -> Array:
    """Seen from the track's face."""
    return track.seen_point(found.foot + found.normal * (found.side * track.half_width + off))


def _figure(subject: MeasuredTrack, track: Track, title: str, *layers: Layer) -> Figure:
    body, reach = subject.disk.body, 1.12 * track.wall_radii[1] + track.half_width
    drawn = [
        Layer(path(track.seen(body.opening)), "metal"),
        Layer(path(*map(track.seen, track.walls)), "c0 thin", "walls"),
        Layer(polyline([body.core, reach]), "guide dashed", "0°"),
    ]
    return Figure(
        f"{title}, from the {track.spec.face}", [*drawn, *layers], [reach * (1 + 1j), -reach * (1 + 1j)]
    )


def _magnified(subject: MeasuredTrack, track: Track, found: Deviations, off: Array, title: str) -> Figure:
    """Red where metal is missing, and green where it stands proud."""
    most = max(float(np.quantile(np.abs(off), 0.99)), 1e-3)
    gain = max(
        step
        for step in (1, 2, 5, 10, 20, 50, 100, 200, 500)
        if step == 1 or step * most <= 0.1 * track.wall_radii[1]
    )
    feet, tips = (
        _on_the_wall(track, found, 0),
        _on_the_wall(
            track, found, (gain * off).clip(-0.12 * track.wall_radii[1], 0.12 * track.wall_radii[1])
        ),
    )
    missing = off * np.where(found.side > 0, 1, -1) > 0
    shown = _thinned(off)
    layers = [
        Layer(
            "".join(map(polyline, zip(feet[shown[which[shown]]], tips[shown[which[shown]]], strict=True))),
            f"{colour} thin",
            label,
        )
        for which, colour, label in ((missing, "c1", "metal missing"), (~missing, "c2", "metal proud"))
    ]
    return _figure(subject, track, f"{title}, magnified {gain} times", *layers)


def _over_the_turn(found: Deviations, off: Array, title: str, *more: Series) -> Chart:
    shown, names = _thinned(off), ("inner wall", "follower", "outer wall")
    series = [
        Series(names[side + 1], found.angle[own], off[own], "dots fine")
        for side in np.unique(found.side)
        if len(own := shown[found.side[shown] == side])
    ]
    return Chart(title, "angle as measured, °", "outwards, mm", [*series, *more], TURN, shape="wide")


def _curves_taken(subject: MeasuredTrack) -> list[Section]:
    """Shows which curves of a drawing or a scan were taken for the wall and for the bore."""
    if (outlines := subject.measured.outlines) is None:
        return []

    def drawn(loops: Sequence[Array]) -> str:
        return "".join(
            polyline(subject.track.seen_point(loop[:: math.ceil(len(loop) / 720)])) for loop in loops
        )

    layers = [
        Layer(drawn(outlines.left_out), "guide", "left out" if outlines.left_out else ""),
        Layer(drawn(outlines.walls), "c1", "taken for the wall"),
        Layer(polyline([-1.5, 1.5]) + polyline([-1.5j, 1.5j]), "c5 thin", "axis"),
    ]
    if outlines.bore is not None:
        layers.append(Layer(drawn([outlines.bore]), "c0", "taken for the bore"))
    reach = 1.5 * max(np.abs(loop).max() for loop in outlines.walls) * (1 + 1j)
    return [Section("What was read", [Figure(f"The curves of {subject.path.name}", layers, [reach, -reach])])]


def _against_the_copy(subject: MeasuredTrack, track: Track) -> Iterator[Block]:
    found = deviations(subject, track, 0.0)
    points = _on_the_wall(track, found, found.outward)[:: math.ceil(len(found.turn) / _SHOWN)]
    yield _figure(
        subject, track, "The points over the recovered walls", Layer(dots(points), "dots c1 fine", "measured")
    )
    yield _magnified(subject, track, found, found.outward, "Wear")
    yield _over_the_turn(found, found.outward, "The points less the recovered profile")


def _as_set_up(subject: MeasuredTrack, found: CopiedProgram) -> MeasuredTrack:
    """Gives the measurements about the axis, and with the ball, that the copy has found."""
    measured = subject.measured
    if measured.kind == "points":
        measured = replace(measured, values=measured.values - found.centre)
    stride = math.ceil(len(measured.values) / (4 * _SHOWN)) if measured.kind == "points" else 1
    measured = replace(measured, values=measured.values[::stride])
    return replace(subject, measured=measured, probe=subject.probe + 2 * found.ball)


def copy_page(subject: MeasuredTrack, solved: SolvedDesign, found: CopiedProgram) -> Page:
    disk, sewing = (getattr(solved.solution, name) for name in ("cam", "sewing"))
    track = next(each for each in disk.tracks if each.name == subject.track.name)
    seen = replace(_as_set_up(subject, found), disk=disk, track=track)
    values = [[each.label, each.text, each.margin] for each in found.values]
    sections = [
        *_curves_taken(subject),
        Section(
            "The measurements",
            [] if subject.measured.kind == "dwells" else list(_against_the_copy(seen, track)),
        ),
        Section("In motion", [player(disk, sewing.sew_out if sewing else None)]),
        Section("Recovered values", [Table("As written", ["", "value", "±"], values)] if values else []),
    ]
    return Page(
        f'Track "{track.name}": {found.summary}.', [section for section in sections if section.blocks]
    )


def inspection_page(inspected: Inspected) -> Page:
    subject, blocks = inspected.subject, list[Block]()
    if survey := inspected.points:
        zone = subject.disk.design.drawing.profile_tolerance
        limits = [level("limit", side * zone / 2, 0, 360) for side in (1, -1)]
        blocks.append(_magnified(subject, subject.track, survey.found, survey.smooth, "Deviations"))
        blocks.append(_over_the_turn(survey.found, survey.form, "The profile within its zone", *limits))
    sections = [
        Section("What it means", list(inspected.remarks())),
        *_curves_taken(subject),
        Section("Deviations", blocks),
        Section("Sizes", inspected.tables()),
    ]
    return Page(inspected.summary, [section for section in sections if section.blocks])


def write_inspection(inspected: Inspected, folder: Path) -> Path:
    subject = inspected.subject
    design = subject.solved.design
    name = f"{design.name}-{subject.track.name}-inspection.html"
    page = html_bytes(inspection_page(inspected), f"Inspection of {design.title}", inspected.findings, ())
    write_files(folder, {name: page}, [subject.path, *subject.solved.inputs])
    return folder / name
