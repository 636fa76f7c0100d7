"""Whether the cutter suits each track. Quick, and made before any path is planned."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from cadgen.cam.model import Disk
from cadgen.cam.overhang import overhang
from cadgen.cam.track import Track
from cadgen.core.findings import Edit, Finding, FindingType, Remedy, error, note, offer, passed, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, round_down, round_up
from cadgen.machining.job import aimed_width, width_limits
from cadgen.machining.notches import check_notches
from cadgen.machining.paths import COMPENSATION_ROOM
from cadgen.machining.plate_access import hidden_by, plate_depth
from cadgen.machining.schema import MachiningSpec
from cadgen.machining.settings import Cutting
from cadgen.reading.fields import KeyProblem

if TYPE_CHECKING:
    from cadgen.machining.program import CncProgram

CUTTER_TOO_WIDE = FindingType(
    "cutter-too-wide",
    "error",
    meaning="The cutter does not fit the groove, or a plate cam's hollows.",
    action="",
)
PROGRAM_TOO_LONG = FindingType(
    "program-too-long",
    "error",
    meaning="A CNC program would have over 500,000 moves.",
    action="",
)
CANNOT_REACH = FindingType(
    "cannot-reach",
    "warning",
    meaning="Another plate overhangs a plate, which gets no program. For a spacer this is a note.",
    action="",
)
CUT_TOO_HEAVY = FindingType(
    "cut-too-heavy",
    "warning",
    meaning="One pass is over 1.5 cutter diameters deep, or takes six times the default chip.",
    action="",
)
TOOL_TOO_LONG = FindingType(
    "tool-too-long",
    "warning",
    meaning="The reach is over 4 cutter diameters, or 5 for carbide.",
    action="",
)
NO_FINISHING_PASS = FindingType(
    "no-finishing-pass",
    "warning",
    meaning="The cutter slots the groove in one width, which holds neither its fit nor its finish.",
    action="",
)
PROGRAM_TOO_LARGE = FindingType(
    "program-too-large",
    "warning",
    meaning="A program is over `most_bytes`.",
    action="",
)
PROGRAM_SIZE = FindingType(
    "program-size",
    "note",
    meaning="The size of a Fanuc's programs.",
    action="",
)


MAX_MOVES = 500_000
_MAX_PASS_DEPTH, _MAX_CHIP_LOAD = 1.5, 6
"""A slot's depth in cutter diameters, and its chip as a multiple of the default's."""
_MAX_REACH = {"hss": 4, "carbide": 5}
"""The reach in cutter diameters."""
_MIN_FINISHING_CUT = 0.04
_FANUC_BYTES = 256_000


def with_cutter_checks(disk: Disk, spec: MachiningSpec | None) -> Disk:
    return replace(disk, findings=[*disk.findings, *_check(disk, spec)])


def _with_cutter(spec: MachiningSpec, cutter: float) -> Remedy:
    """Another cutter, without the settings that it could not take."""
    outgrown = {
        "step_over": (spec.step_over or 0) > 0.75 * cutter,
        "allowance": (spec.allowance or 0) > cutter / 4,
    }
    return [
        Edit(("machining", "cutter"), cutter),
        *(Edit(("machining", key), None) for key in outgrown if outgrown[key]),
    ]


def _check_access(disk: Disk) -> Iterator[Finding]:
    body, names = disk.body, {track.z_range: track.name for track in disk.tracks if track.is_plate}
    for track in disk.tracks:
        if layer := hidden_by(body, track):
            face, other = track.spec.face, "back" if track.spec.face == "front" else "front"
            placed = [each.edit("z", each.z_range[0]) for each in disk.tracks if each.is_plate]
            yield warning(
                CANNOT_REACH,
                f'Track "{track.name}" gets no program: from the {face} face, track '
                f'"{names[layer.low, layer.high]}" overhangs it, and a three-axis mill cannot cut under '
                "that.",
                offer([track.edit("face", other), *placed], track.shifted(overhang(layer, track) + 0.01)),
                identity=track.key_path,
                advice="Grind it, cut it on a fourth axis, or make it a part of its own.",
            )
    if between := [layer for layer in body.layers if (layer.low, layer.high) not in names]:
        where = " and ".join(
            f"from z = {format_bare_length(layer.low)} to {format_bare_length(layer.high)}"
            for layer in between
        )
        yield note(
            CANNOT_REACH,
            f"No program cuts the spacer: turn the blank to Ø{format_length(2 * body.spacer)} {where}.",
        )


def _check(disk: Disk, spec: MachiningSpec | None) -> Iterator[Finding]:
    if spec is None or not passed(disk.findings):
        return
    cutting = Cutting.of(spec, disk.design.disk)
    yield from _check_access(disk)
    if spec.stock and (disk.body.layers or spec.stock <= 2 * disk.body.radius):
        raise KeyProblem(
            ("machining", "stock"), "must be larger than disk.diameter, which is a plate cam's own blank"
        )
    for track in disk.tracks:
        if hidden_by(disk.body, track):
            continue
        at, widest, what = f'Track "{track.name}"', track.spec.width, "its groove"
        depth, across = track.spec.depth, track.spec.width - spec.cutter
        if track.is_plate:
            widest, what = (
                2 / max(-float(track.walls[0].curvatures.min()), 1e-9),
                "the hollows of its profile",
            )
            depth, across = plate_depth(disk.body, track), disk.body.radius - track.wall_radii[0]
        elif (most := width_limits(track, disk.design)[1]) < widest:
            widest, what = most, f"its groove with the fit {disk.design.drawing.groove_fit}"
        if spec.wall_stock:
            widest, what = widest - 2 * spec.wall_stock, f"{what} with its wall_stock"
        if spec.cutter > widest + 1e-6:
            yield error(
                CUTTER_TOO_WIDE,
                f"{at}: a cutter of {format_length(spec.cutter)} is wider than {what}.",
                offer(_with_cutter(spec, round_down(widest, 3)), Edit(("machining", "wall_stock"), None)),
                identity=track.key_path,
                advice="Use a smaller cutter.",
            )
        elif (
            moves := (depth / cutting.step_down + 1)
            * (across / cutting.step_over + 2)
            * len(track.pitch_curve)
        ) > MAX_MOVES:
            yield error(
                PROGRAM_TOO_LONG,
                f"{at}: the program would have about {moves:,.0f} moves, and the limit is {MAX_MOVES:,}.",
                offer(
                    Edit(("machining", "step_down"), round_up(cutting.step_down * 1.2 * moves / MAX_MOVES))
                    if cutting.step_down * moves / MAX_MOVES <= spec.cutter
                    else None,
                    [
                        Edit(("machining", key), None)
                        for key in ("step_down", "step_over")
                        if getattr(spec, key)
                    ],
                    _with_cutter(spec, round_down(min(0.7 * widest, 12), 1)),
                ),
                identity=track.key_path,
                advice="Use a larger cutter, step_down or step_over.",
            )
        else:
            yield from _check_tool_load(track, cutting, depth, widest)
            yield from _check_finishing(disk, track, spec)
            yield from check_notches(disk, track, spec.cutter, partial(_with_cutter, spec))


def _check_tool_load(track: Track, cutting: Cutting, depth: float, widest: float) -> Iterator[Finding]:
    spec, at = cutting.spec, f'Track "{track.name}"'
    one_pass = min(cutting.step_down, depth)
    if (
        one_pass > _MAX_PASS_DEPTH * spec.cutter
        or replace(cutting, step_down=one_pass).chip_load > _MAX_CHIP_LOAD
    ):
        lighter = [
            Edit(("machining", key), None) for key in ("step_down", "feed", "speed") if getattr(spec, key)
        ]
        yield warning(
            CUT_TOO_HEAVY,
            f"{at}: a cutter of {format_length(spec.cutter)} takes {format_length(one_pass)} deep in one "
            f"pass, at {format_length(cutting.feed / cutting.speed)} a turn. That may break it.",
            offer(*lighter[:2], lighter),
            identity=track.key_path,
            advice="Lower step_down or the feed.",
        )
    if depth > (most := _MAX_REACH[spec.cutter_material]) * spec.cutter:
        stiffer = round_up(depth / most, 0)
        yield warning(
            TOOL_TOO_LONG,
            f"{at}: a cutter of {format_length(spec.cutter)} needs a reach of {format_length(depth)}, "
            f"{format_number(depth / spec.cutter, 1)} "
            "times its diameter. It will bend, and may break.",
            offer(
                _with_cutter(spec, stiffer) if stiffer < widest else None,
                Edit(("machining", "cutter_material"), "carbide"),
                None if track.is_plate else track.edit("depth", round_down(most * spec.cutter)),
            ),
            identity=track.key_path,
            advice="Grind it or cut it by wire, or make it less deep.",
        )


def _check_finishing(disk: Disk, track: Track, spec: MachiningSpec) -> Iterator[Finding]:
    drawing, left = disk.design.drawing, (aimed_width(track, disk.design, spec) - spec.cutter) / 2
    if track.is_plate:
        return
    smaller = offer(_with_cutter(spec, round_down(0.7 * track.spec.width, 0 if track.spec.width > 3 else 1)))
    if spec.wear_compensation and left < COMPENSATION_ROOM:
        message = f'Track "{track.name}": the cutter has no room in its groove to take up wear compensation.'
        yield error(
            CUTTER_TOO_WIDE,
            message,
            smaller,
            identity=track.key_path,
            advice="Use a smaller cutter, or no wear_compensation.",
        )
    elif left < _MIN_FINISHING_CUT and not spec.wall_stock:
        yield warning(
            NO_FINISHING_PASS,
            f'Track "{track.name}": a cutter of {format_length(spec.cutter)} slots the groove in one width, '
            "with "
            "nothing "
            f"left to finish. That will not hold {drawing.groove_fit} and Ra "
            f"{format_number(drawing.roughness)}.",
            smaller,
            identity=track.key_path,
            advice="Use a smaller cutter.",
        )


def check_sizes(programs: Iterable["CncProgram"], spec: MachiningSpec) -> Iterator[Finding]:
    """Only the printed programs can tell."""
    sizes = {program.name: len(program.text) for program in programs}
    most = spec.most_bytes or (_FANUC_BYTES if spec.dialect == "fanuc" else math.inf)
    said = ", ".join(f'"{name}" has {size / 1000:.0f} kB' for name, size in sizes.items())
    if (largest := max(sizes.values(), default=0)) > most:
        step_down = spec.step_down or spec.cutter / 4
        yield warning(
            PROGRAM_TOO_LARGE,
            f"Of the programs, {said}. The control is taken to hold {most / 1000:.0f} kB.",
            offer(_with_cutter(spec, 2 * spec.cutter), Edit(("machining", "step_down"), 2 * step_down)),
            last_resort=[
                Edit(("machining", "most_bytes"), largest, "machining.most_bytes = <> if it holds that")
            ],
            advice="Use a larger cutter or step_down, or feed the control from a computer.",
        )
    elif sizes and spec.dialect == "fanuc":
        yield note(PROGRAM_SIZE, f"Of the programs, {said}.")
