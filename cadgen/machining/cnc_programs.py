"""Plans and prints a cam's CNC programs, and then reads them back and checks them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from cadgen.cam.model import Disk
from cadgen.cam.track import Track
from cadgen.core.errors import refusal
from cadgen.core.findings import Place
from cadgen.core.notation import format_bare_length
from cadgen.core.units import display_units
from cadgen.geometry.offset import OffsetError
from cadgen.machining import header, holes, paths
from cadgen.machining.codes import PROGRAM_UNSAFE
from cadgen.machining.gcode_writer import print_program
from cadgen.machining.milling_job import MillingJob, aimed_width, first_face, stock_radius
from cadgen.machining.parser import ParsedProgram, UnsafeProgram, read_program
from cadgen.machining.plate_access import hidden_by
from cadgen.machining.schema import MachiningSpec
from cadgen.machining.settings import Cutting
from cadgen.machining.verify import verify
from cadgen.machining.verify_holes import verify_holes

_MAX_PROGRAMS = 99
"""A cam's programs take their numbers from a block of so many."""


@dataclass(frozen=True)
class CncProgram:
    """Holds a checked program. It makes a track, the rim or holes, or finishes a track again."""

    name: str
    """This goes into the name of its file."""
    face: str
    cutting: Cutting
    text: str
    motion: ParsedProgram
    job: MillingJob | None = None
    track: Track | None = None
    operations: Sequence[holes.Operation] = ()
    gouge: float = 0.0
    """This is the deepest cut into a wall, in mm, as read back from the text."""
    left: float = 0.0
    """This is the thickest metal that is left, in mm, as read back from the text."""
    finishing: bool = False

    @property
    def width(self) -> float | None:
        """Returns the width of a groove as it is cut."""
        return 2 * self.job.half_width if self.job and self.job.blank_radius is None else None

    def data(self) -> dict[str, Any]:
        """Returns the program's values for the JSON file."""
        return {
            "width": self.width,
            "minutes": self.motion.minutes,
            "lines": self.text.count("\n"),
            "bytes": len(self.text),
            "gouge": self.gouge,
            "metal_left": self.left,
        }


@contextmanager
def _checked(what: str, track: Track | None = None) -> Iterator[None]:
    """Turns a failed check into a refusal."""
    try:
        yield
    except (UnsafeProgram, OffsetError) as problem:
        raise refusal(
            PROGRAM_UNSAFE,
            f"{what}: the CNC program failed its check ({str(problem) or 'a tool path crosses itself'}), so "
            "nothing was written. Try another cutter or a smaller step_over, and report this design.",
            place=Place(("machining",), track.name if track else None),
        ) from None


def _printed(
    disk: Disk, sections: Sequence[tuple[paths.ToolPath, Cutting]], lines: Sequence[str], number: int
) -> str:
    """Returns the program's text, with its size filled in."""
    text = print_program(sections, disk.design.title, lines, number)
    return text.replace(header.SIZE.upper(), f"SIZE {len(text):8} BYTES")


def _contour(
    disk: Disk, track: Track | None, spec: MachiningSpec, number: int, finishing: bool = False
) -> CncProgram:
    """Returns the program for a track or, if `track` is None, for the rim."""
    cutting, name = Cutting.of(spec, disk.design.disk), track.name if track else "rim"
    face = track.spec.face if track else first_face(disk)
    with _checked(f'Track "{name}"' if track else "The rim", track):
        if track:
            job = MillingJob.of(track, disk.body, aimed_width(track, disk.design, spec))
        else:
            job = MillingJob.of_the_rim(disk.body, face, stock_radius(disk.body, spec))
        path = (paths.groove_path if job.blank_radius is None else paths.plate_path)(job, cutting, finishing)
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
        job=job,
        track=track,
        gouge=gouge,
        left=left,
        finishing=finishing,
    )


def _holes(disk: Disk, spec: MachiningSpec, number: int) -> Iterator[CncProgram]:
    """Yields the program for the bore and the holes. grbl changes no tools, so it gets a file for each."""
    face = first_face(disk)
    planned, hub = holes.operations(disk, face, spec), disk.body.hub_length(face)
    for done in [[operation] for operation in planned] if spec.dialect == "grbl" else [planned]:
        with _checked("The holes"), display_units(spec.units):
            tools = [
                f"Tool {operation.cutting.spec.tool}, {operation.tool_name}, flutes and reach at least "
                f"{format_bare_length(operation.tool_reach)}"
                for operation in done
            ]
            lines = [f"Part {disk.design.title}", "Bore and holes. Leave room under the part for the tools"]
            lines += [*header.set_up(disk, face, done[0].cutting), *tools, *header.closing(done[0].cutting)]
            sections = [
                (holes.path_of(operation, hub + spec.safe_height), operation.cutting) for operation in done
            ]
            text = _printed(disk, sections, lines, number)
            motion = read_program(text)
            verify_holes(motion, done, planned[planned.index(done[-1]) + 1 :], hub)
        name = f"holes-T{done[0].cutting.spec.tool}" if spec.dialect == "grbl" else "holes"
        yield CncProgram(name, face, done[0].cutting, text, motion, operations=done)


def make_programs(disk: Disk, spec: MachiningSpec, first: int) -> list[CncProgram]:
    """Returns the programs in the order in which they are run.

    The tracks' program numbers count from `first`, and the others follow.
    """
    numbers = iter(range(first + len(disk.tracks), first + _MAX_PROGRAMS))
    reached = [(first + k, track) for k, track in enumerate(disk.tracks) if not hidden_by(disk.body, track)]
    programs = list(_holes(disk, spec, next(numbers))) if spec.whole_part else []
    for number, track in reached:
        programs.append(_contour(disk, track, spec, number))
        if spec.wear_compensation:
            programs.append(_contour(disk, track, spec, next(numbers), finishing=True))
    if spec.whole_part and not disk.body.layers:
        rim_spec = spec.model_copy(update={"wear_compensation": False, "spring_passes": 0})
        programs.append(_contour(disk, None, rim_spec, next(numbers)))
    track_names = {track.name.casefold() for track in disk.tracks}

    def renamed(program: CncProgram) -> CncProgram:
        """Keeps a name such as "rim" from clashing with a track that has it."""
        is_a_tracks_own = program.track is not None and not program.finishing
        clashes = program.name.casefold() in track_names and not is_a_tracks_own
        return replace(program, name=f"{program.name}-2") if clashes else program

    def turn_to_run(program: CncProgram) -> tuple[bool, float]:
        """Puts the first face first, and on each face the outlines last, from the shallowest down."""
        job = program.job
        return program.face != first_face(disk), job.depth if job and job.blank_radius else 0

    return sorted(map(renamed, programs), key=turn_to_run)
