"""Writes the machinist's set-up sheet."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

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
from cadgen.machining.cnc_programs import CncProgram
from cadgen.machining.gcode_writer import PRINT_ROUNDING
from cadgen.machining.header import cutting_data, timing, tool_lengths
from cadgen.machining.holes import pocket_requests
from cadgen.machining.milling_job import MillingJob, first_face, stock_radius
from cadgen.machining.schema import MachiningSpec
from cadgen.report.figure import Figure, Layer
from cadgen.report.page import Block, Section, StepList

_CLAMP_CLEARANCE = 1.0
"""Whatever clamps the part through its bore stays this far inside every track, in mm."""


class _ToolUse(NamedTuple):
    """Holds a tool's number and name, and the minimum lengths that one use of it needs, in mm."""

    number: int
    name: str
    flute_length: float
    tool_reach: float


def _stock(disk: Disk, spec: MachiningSpec) -> Iterator[str]:
    """Yields the instructions on what to start from, and on what the programs leave."""
    body = disk.body
    hub = "".join(
        f", with a hub of Ø{format_bare_length(hub.diameter)} × {format_bare_length(hub.length)} on the "
        f"{hub.face}"
        for hub in body.hubs
    )
    if spec.whole_part:
        size = 2 * (body.radius if body.layers else stock_radius(body, spec))
        yield (
            f"Stock: start from a round of Ø{format_bare_length(size)}, faced to "
            f"{format_length(body.thickness)}{hub}."
        )
    else:
        yield (
            f"Stock: start from a blank that is turned to Ø{format_bare_length(2 * body.radius)} × "
            f"{format_bare_length(body.thickness)}{hub}. Its bore Ø{format_bare_length(body.bore)} and "
            "any keyway and holes must be finished. The programs cut only the tracks."
        )
    if body.spacer:
        yield (
            f"Turn the spacer to Ø{format_bare_length(2 * body.spacer)} in the blank too, as the drawing "
            "shows."
        )
    if spec.wall_stock:
        yield (
            f"The programs leave {format_length(spec.wall_stock)} on each wall. Finish the walls after "
            "any hardening."
        )
    elif wanted := hardness(disk.design.disk, disk.design.drawing):
        yield (
            f"The drawing asks for {wanted}, and the programs cut to final size. Hardening may then "
            "move the walls out of tolerance. To finish them after hardening, set wall_stock in [machining] "
            "and build again."
        )


def _zero(disk: Disk, face: str, spec: MachiningSpec, turn_over: bool) -> str:
    """Returns the instruction that sets the disk's angle on the machine."""
    if spec.whole_part and not turn_over:
        return "Scribe a line along +X, across the face and down the edge. This line is 0° from now on."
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
        return "Set the same scribed line on +X again. Any error in this turns one face against the other."
    return (
        "Scribe a 0° line across the rim, and set it on +X. A keyway or a pin would give a more exact angle."
    )


def _face(disk: Disk, programs: Sequence[CncProgram], turn_over: bool) -> Iterator[str]:
    """Yields the instructions for the programs of one face."""
    face, spec = programs[0].face, programs[0].cutting.spec
    hub = disk.body.hub_length(face)

    def files(chosen: Sequence[CncProgram]) -> str:
        return ", ".join(f"{disk.design.name}-{program.name}.{spec.extension}" for program in chosen)

    turn = "Turn the disk over about the X axis, so that 0° stays on +X, and clamp" if turn_over else "Clamp"
    yield (
        f"{turn} it with the {face} face up. Keep clamps clear of the paths shown. All clamps, and any nut "
        f"on the bore, must be lower than {format_length(hub + spec.safe_height)} above Z0. If they are not, "
        "increase safe_height and build again."
    )
    yield (
        f"Set the origin ({spec.work_offset}): X0 Y0 on the bore's axis, and Z0 on the {face} face. "
        f"{_zero(disk, face, spec, turn_over)}"
    )
    if hub:
        yield (
            f"The hub stands {format_length(hub)} above Z0. Rapid moves pass above it. Check that the tool "
            "holder clears it."
        )
    if holes := [program for program in programs if program.operations]:
        yield (
            f"Hold the stock by its edge, with room under it. Make a dry run, and then run: {files(holes)}."
        )
    if outer := [program.job for program in programs if program.job and program.job.blank_radius]:
        widest = round_down(2 * min(track.wall_radii[0] for track in disk.tracks) - 2 * _CLAMP_CLEARANCE, 0)
        past = max(job.depth for job in outer) - disk.body.thickness
        below = f" The cutter goes {format_length(past)} below the part." if past > 0 else ""
        then = " Tighten the nut before you release the edge, so that nothing moves." if holes else ""
        yield (
            "Clamp the part through its bore. The support ring, the washer and the nut may be at most "
            f"Ø{format_bare_length(widest)}.{below}{then}"
        )
    yield (
        "Make a dry run, and then run: "
        f"{files([program for program in programs if program.job and not program.finishing])}."
    )
    if again := [program for program in programs if program.finishing]:
        yield (
            "Measure the track. To remove more metal, reduce the diameter in offset "
            f"D{spec.wear_offset or spec.tool}. For a groove, reduce it by the width that is missing. For a "
            f"plate cam, reduce it by twice the excess on the radius. Then run: {files(again)}."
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
        if spec.whole_part and rank == 0:
            yield from _by_other_means(disk)


def _plot(disk: Disk, program: CncProgram, job: MillingJob) -> Figure:
    """Returns the figure of a program's paths at full depth."""
    motion, radius = program.motion, job.blank_radius or disk.body.radius
    arcs, _ = motion.arcs(motion.top < -job.depth + PRINT_ROUNDING)
    opening = disk.body.opening.mirrored() if program.face == "back" else disk.body.opening
    layers = [
        Layer(path(Contour.circle(radius), opening), "metal"),
        Layer(path(*job.walls), "c5 thin", "walls"),
        Layer(path(arcs), "c0 thin", "cutter's centre"),
        Layer(dots(motion.start[:1]), "dots c2", "entry"),
        Layer(polyline([0j, radius]), "c1", "+X"),
    ]
    extent = np.concatenate([[radius * (1 + 1j), -radius * (1 + 1j)], motion.start])
    what = f'track "{program.name}"' if program.track else "the rim"
    return Figure(f"Paths of {what}, {program.face} face up", layers, extent)


def _tool_uses(program: CncProgram) -> Iterator[_ToolUse]:
    for operation in program.operations:
        length = operation.tool_reach
        yield _ToolUse(operation.cutting.spec.tool, operation.tool_name, length, length)
    if program.job:
        spec = program.cutting.spec
        name = f"flat end mill, diameter {format_bare_length(spec.cutter)}"
        yield _ToolUse(spec.tool, name, *tool_lengths(program.job))


def _tools(programs: Sequence[CncProgram]) -> Table:
    """Returns the table of tools, each with the lengths that its deepest use needs."""
    uses = [use for program in programs for use in _tool_uses(program)]
    listed = []
    for number in sorted({use.number for use in uses}):
        own = [use for use in uses if use.number == number]
        lengths = max(use.flute_length for use in own), max(use.tool_reach for use in own)
        listed.append([f"T{number}, {own[-1].name}", *map(format_bare_length, lengths)])
    return Table("Tools", ["", "minimum flute length", "minimum reach"], listed)


def setup_sheet(disk: Disk, programs: Sequence[CncProgram]) -> Section:
    """Returns the set-up sheet for one cam's programs, as a section of the report."""
    cutting = next(program.cutting for program in programs if program.track)
    control = (
        "control",
        f"{cutting.spec.dialect}, in {'inches' if cutting.spec.units == 'in' else 'millimetres'}",
    )
    rows = [
        [
            program.name,
            program.face,
            format_bare_length(program.width, 4) if program.width else "",
            format_bare_length(program.job.depth) if program.job else "",
            f"{math.ceil(program.motion.minutes)} min",
            f"{math.ceil(len(program.text) / 1000)} kB",
            *(
                format_fixed_length(value, 4) if program.job else ""
                for value in (program.gouge, program.left)
            ),
        ]
        for program in programs
    ]
    header = ["program", "face", "width as cut", "depth", "estimated time", "size", "gouge", "metal left"]
    blocks: list[Block] = [
        StepList(list(_instructions(disk, programs))),
        Table("Programs, as read back from their text", header, rows),
        *(_plot(disk, program, program.job) for program in programs if program.job and not program.finishing),
        _tools(programs),
        Table("Cutting data for the tracks", ["", "value"], [control, *cutting_data(cutting)]),
    ]
    return Section(f"Set-up sheet: {disk.design.title}", blocks, own_page=True)
