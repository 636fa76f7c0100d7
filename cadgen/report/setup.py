"""The machinist's set-up sheet."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cadgen.cam.model import Disk
from cadgen.core.notation import (
    format_bare_length,
    format_fixed_length,
    format_length,
    round_down,
)
from cadgen.core.table import Table
from cadgen.design.schema import hardness
from cadgen.geometry.arcs import Contour
from cadgen.geometry.svg_path import dots, path, polyline
from cadgen.machining.header import cutting_data, timing, tool_lengths
from cadgen.machining.holes import pocket_requests
from cadgen.machining.job import MillingJob, first_face, stock_radius
from cadgen.machining.program import CncProgram
from cadgen.machining.schema import MachiningSpec
from cadgen.report.figure import Figure, Layer
from cadgen.report.page import Block, Section, StepList


def _stock(disk: Disk, spec: MachiningSpec) -> Iterator[str]:
    body = disk.body
    hub = "".join(
        f", with a hub of Ø{format_bare_length(hub.diameter)} × {format_bare_length(hub.length)} on the "
        f"{hub.face}"
        for hub in body.hubs
    )
    if spec.whole_part:
        size = 2 * (body.radius if body.layers else stock_radius(body, spec))
        yield f"Stock: a round of Ø{format_bare_length(size)}, faced to {format_length(body.thickness)}{hub}."
    else:
        yield (
            f"Stock: a blank turned to Ø{format_bare_length(2 * body.radius)} × "
            f"{format_bare_length(body.thickness)}{hub}, with its bore Ø{format_bare_length(body.bore)} and "
            "any keyway and holes finished. The programs cut only the tracks."
        )
    if body.spacer:
        yield (
            f"Turn the spacer to Ø{format_bare_length(2 * body.spacer)} in the blank too, as the drawing "
            "shows."
        )
    if spec.wall_stock:
        yield (
            f"The programs leave {format_length(spec.wall_stock)} on each wall, to be finished after any "
            "hardening."
        )
    elif wanted := hardness(disk.design.disk, disk.design.drawing):
        yield (
            f"The drawing asks for {wanted}, and the programs cut to final size. Hardening afterwards may "
            "move "
            "the walls out of tolerance: to finish them after it, build with wall_stock in [machining]."
        )


def _zero(disk: Disk, face: str, spec: MachiningSpec, turn_over: bool) -> str:
    if spec.whole_part and not turn_over:
        return "Scribe +X across the face and down the edge: it is 0° from now on."
    drilled = [request for request in pocket_requests(disk.body) if request.method == "drill"]
    if spec.whole_part and drilled:
        centre = drilled[0].centre.conjugate() if face == "back" else drilled[0].centre
        return (
            f"With an indicator, set {drilled[0].label} at X{format_bare_length(centre.real)} "
            f"Y{format_bare_length(centre.imag)}."
        )
    if where := timing(disk, face):
        return f"With an indicator, set the {where}."
    if turn_over:
        return "Set the same scribed line on +X again: the faces' timing is only as good as this setting."
    return "Scribe 0° right across the rim, and set it on +X. A keyway or a pin would time the disk better."


def _face(disk: Disk, programs: Sequence[CncProgram], turn_over: bool) -> Iterator[str]:
    """The instructions for the programs of one face."""
    face, spec = programs[0].face, programs[0].cutting.spec
    hub = disk.body.hub_length(face)

    def files(chosen: Sequence[CncProgram]) -> str:
        return ", ".join(f"{disk.design.name}-{program.name}.{spec.extension}" for program in chosen)

    turn = "Turn the disk over about the X axis, so that 0° stays on +X, and clamp" if turn_over else "Clamp"
    yield (
        f"{turn} it with the {face} face up. Keep clamps clear of the paths shown. Nothing, not even a nut "
        f"on the bore, may stand {format_length(hub + spec.safe_height)} above Z0: raise safe_height if it "
        "does."
    )
    yield (
        f"Origin ({spec.work_offset}): X0 Y0 on the bore's axis, Z0 on the {face} face. "
        f"{_zero(disk, face, spec, turn_over)}"
    )
    if hub:
        yield (
            f"The hub stands {format_length(hub)} above Z0. Rapids clear it; check that the tool holder does."
        )
    if holes := [program for program in programs if program.operations]:
        yield (
            "With the stock held by its edge, and room beneath it, prove in air and then run: "
            f"{files(holes)}."
        )
    if outer := [program.job for program in programs if program.job and program.job.blank]:
        widest = round_down(2 * min(track.wall_radii[0] for track in disk.tracks) - 2, 0)
        past = max(job.depth for job in outer) - disk.body.thickness
        below = f" The cutter goes {format_length(past)} below the part." if past > 0 else ""
        then = " Tighten that before you release its edge, so that nothing moves." if holes else ""
        yield (
            "Hold it through the bore, with spacer, washer and nut at most "
            f"Ø{format_bare_length(widest)}.{below}{then}"
        )
    yield f"Prove in air, then run: {files([each for each in programs if each.job and not each.finishing])}."
    if again := [program for program in programs if program.finishing]:
        yield (
            f"Measure. To take more off, lower the diameter in offset D{spec.wear_offset or spec.tool} by "
            "what the "
            f"groove is too narrow, or by twice what a cam is too large, and run: {files(again)}."
        )


def _by_other_means(disk: Disk) -> Iterator[str]:
    """Yields the instructions for what the mill cannot make in the first set-up."""
    body, face = disk.body, first_face(disk)
    steps = [step for feature in body.features for step in feature.manual_steps(body, face)]
    yield from (step.text for step in steps if not step.comes_last)
    if labels := [request.label for request in pocket_requests(body) if request.face not in ("", face)]:
        yield f"From the other face, mill {' and '.join(labels)} as the drawing shows."
    yield from (step.text for step in steps if step.comes_last)


def _instructions(disk: Disk, programs: Sequence[CncProgram]) -> Iterator[str]:
    spec = programs[0].cutting.spec
    yield from _stock(disk, spec)
    for rank, face in enumerate(dict.fromkeys(program.face for program in programs)):
        yield from _face(disk, [program for program in programs if program.face == face], rank > 0)
        yield from _by_other_means(disk) if spec.whole_part and not rank else ()


def _plot(disk: Disk, program: CncProgram, job: MillingJob) -> Figure:
    motion, reach = program.motion, job.blank or disk.body.radius
    arcs, _ = motion.arcs(motion.top < -job.depth + 0.002)
    opening = disk.body.opening.mirrored() if program.face == "back" else disk.body.opening
    layers = [
        Layer(path(Contour.circle(reach), opening), "metal"),
        Layer(path(*job.walls), "c5 thin", "walls"),
        Layer(path(arcs), "c0 thin", "cutter's centre"),
        Layer(dots(motion.start[:1]), "dots c2", "entry"),
        Layer(polyline([0j, reach]), "c1", "+X"),
    ]
    extent = np.concatenate([[reach * (1 + 1j), -reach * (1 + 1j)], motion.start])
    what = f'track "{program.name}"' if program.track else "the rim"
    return Figure(f"Paths of {what}, {program.face} face up", layers, extent)


def _tools(programs: Sequence[CncProgram]) -> Table:
    rows: dict[int, tuple[str, float, float]] = {}
    for program in programs:
        uses = [
            (each.cutting, each.tool_name, each.tool_reach, each.tool_reach) for each in program.operations
        ]
        if program.job:
            uses.append(
                (
                    program.cutting,
                    f"flat end mill, diameter {format_bare_length(program.cutting.spec.cutter)}",
                    *tool_lengths(program.job),
                )
            )
        for cutting, tool, flutes, reach in uses:
            _, *before = rows.get(cutting.spec.tool, ("", 0.0, 0.0))
            rows[cutting.spec.tool] = tool, max(flutes, before[0]), max(reach, before[1])
    listed = [
        [f"T{number}, {tool}", format_bare_length(flutes), format_bare_length(reach)]
        for number, (tool, flutes, reach) in sorted(rows.items())
    ]
    return Table("Tools", ["", "least flute length", "least reach"], listed)


def setup_sheet(disk: Disk, programs: Sequence[CncProgram]) -> Section:
    cutting = next(program.cutting for program in programs if program.track)
    control = (
        "control",
        f"{cutting.spec.dialect}, in {'inches' if cutting.spec.units == 'in' else 'millimetres'}",
    )
    rows = [
        [
            p.name,
            p.face,
            format_bare_length(p.width, 4) if p.width else "",
            format_bare_length(p.job.depth) if p.job else "",
            f"{math.ceil(p.motion.minutes)} min",
            f"{math.ceil(len(p.text) / 1000)} kB",
            *(format_fixed_length(value, 4) if p.job else "" for value in (p.gouge, p.left)),
        ]
        for p in programs
    ]
    header = ["program", "face", "width as cut", "depth", "estimated time", "size", "gouge", "metal left"]
    blocks: list[Block] = [
        StepList(list(_instructions(disk, programs))),
        Table("Programs, as read back from their text", header, rows),
        *(_plot(disk, each, each.job) for each in programs if each.job and not each.finishing),
        _tools(programs),
        Table("Cutting data for the tracks", ["", "value"], [control, *cutting_data(cutting)]),
    ]
    return Section(f"Set-up sheet: {disk.design.title}", blocks, own_page=True)
