"""A cam's CNC programs: planned, printed, read back and checked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import refusal
from cadgen.core.notation import format_bare_length
from cadgen.core.units import display_units
from cadgen.geometry.offset import OffsetError
from cadgen.machining import header, holes, paths
from cadgen.machining.codes import PROGRAM_UNSAFE
from cadgen.machining.job import MillingJob, aimed_width, first_face, stock_radius
from cadgen.machining.parser import ParsedProgram, Unsafe, read_program
from cadgen.machining.plate_access import hidden_by
from cadgen.machining.printer import print_program
from cadgen.machining.schema import MachiningSpec
from cadgen.machining.settings import Cutting
from cadgen.machining.verify import verify


@dataclass(frozen=True)
class CncProgram:
    """`name` goes into its file's. A program makes a track, the rim or holes, or finishes a track again."""

    name: str
    face: str
    cutting: Cutting
    text: str
    motion: ParsedProgram
    job: MillingJob | None = None
    track: Track | None = None
    operations: Sequence[holes.Operation] = ()
    gouge: float = 0.0
    left: float = 0.0
    finishing: bool = False

    @property
    def width(self) -> float | None:
        """Of a groove as it is cut."""
        return 2 * self.job.half_width if self.job and self.job.blank is None else None

    def data(self) -> dict[str, Any]:
        return {
            "width": self.width,
            "minutes": self.motion.minutes,
            "lines": self.text.count("\n"),
            "bytes": len(self.text),
            "gouge": self.gouge,
            "metal_left": self.left,
        }


@contextmanager
def _checked(what: str) -> Iterator[None]:
    try:
        yield
    except (Unsafe, OffsetError) as problem:
        raise refusal(
            PROGRAM_UNSAFE,
            f"{what}: the CNC program failed its check ({str(problem) or 'a pass folds over itself'}), so "
            "nothing was written. Try another cutter or a smaller step_over, and report this design.",
        ) from None


def _printed(
    disk: Disk, sections: Sequence[tuple[paths.ToolPath, Cutting]], lines: Sequence[str], number: int
) -> str:
    text = print_program(sections, disk.design.title, lines, number)
    return text.replace(header.SIZE.upper(), f"SIZE {len(text):8} BYTES")


def _contour(
    disk: Disk, track: Track | None, spec: MachiningSpec, number: int, finishing: bool = False
) -> CncProgram:
    """A track's or, with None, the rim's."""
    cutting, name = Cutting.of(spec, disk.design.disk), track.name if track else "rim"
    face = track.spec.face if track else first_face(disk)
    with _checked(f'Track "{name}"' if track else "The rim"):
        if track:
            job = MillingJob.of(track, disk.body, aimed_width(track, disk.design, spec))
        else:
            job = MillingJob.of_the_rim(disk.body, face, stock_radius(disk.body, spec))
        path = (paths.groove_path if job.blank is None else paths.plate_path)(job, cutting, finishing)
        with display_units(spec.units):
            lines = header.track_header(disk, track, face, job, cutting)
            only = ["Finishing only. The track must have been cut already"] if finishing else []
            text = _printed(disk, [(path, cutting)], [*lines[:2], *only, *lines[2:]], number)
        motion = read_program(text)
        gouge, left = verify(motion, job, cutting.radius, whole_floor=not finishing)
    return CncProgram(
        f"{name}-finish" if finishing else name,
        face,
        cutting,
        text,
        motion,
        job,
        track,
        (),
        gouge,
        left,
        finishing,
    )


def _holes(disk: Disk, spec: MachiningSpec, number: int) -> Iterator[CncProgram]:
    """grbl changes no tools, so it gets a file for each."""
    face = first_face(disk)
    every, hub = holes.operations(disk, face, spec), disk.body.hub_length(face)
    for done in [[each] for each in every] if spec.dialect == "grbl" else [every]:
        with _checked("The holes"), display_units(spec.units):
            tools = [
                f"Tool {each.cutting.spec.tool}, {each.tool_name}, flutes and reach at least "
                f"{format_bare_length(each.tool_reach)}"
                for each in done
            ]
            lines = [f"Part {disk.design.title}", "Bore and holes. Leave room under the part for the tools"]
            lines += [*header.set_up(disk, face, done[0].cutting), *tools, *header.closing(done[0].cutting)]
            sections = [(holes.path_of(each, hub + spec.safe_height), each.cutting) for each in done]
            text = _printed(disk, sections, lines, number)
            motion = read_program(text)
            holes.verify_holes(motion, done, every[every.index(done[-1]) + 1 :], hub)
        name = f"holes-T{done[0].cutting.spec.tool}" if spec.dialect == "grbl" else "holes"
        yield CncProgram(name, face, done[0].cutting, text, motion, operations=done)


def make_programs(disk: Disk, spec: MachiningSpec, first: int) -> list[CncProgram]:
    """In the order in which they are run. The tracks' numbers count from `first`, and the others follow."""
    numbers = iter(range(first + len(disk.tracks), first + 99))
    reached = [(first + k, track) for k, track in enumerate(disk.tracks) if not hidden_by(disk.body, track)]
    programs = list(_holes(disk, spec, next(numbers))) if spec.whole_part else []
    for number, track in reached:
        programs.append(_contour(disk, track, spec, number))
        if spec.wear_compensation:
            programs.append(_contour(disk, track, spec, next(numbers), finishing=True))
    if spec.whole_part and not disk.body.layers:
        programs.append(
            _contour(
                disk,
                None,
                spec.model_copy(update={"wear_compensation": False, "spring_passes": 0}),
                next(numbers),
            )
        )
    taken = {track.name.casefold() for track in disk.tracks}
    named = [
        replace(p, name=f"{p.name}-2") if p.name.casefold() in taken and (p.finishing or not p.track) else p
        for p in programs
    ]
    return sorted(
        named, key=lambda p: (p.face != first_face(disk), p.job.depth if p.job and p.job.blank else 0)
    )
