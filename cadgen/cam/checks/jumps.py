"""Checks that a disk's follower can pass the corners that jumps of its velocity make."""

from collections.abc import Iterator, Sequence

from cadgen.cam.codes import UNDERCUT
from cadgen.cam.corners import Corner, corners_of
from cadgen.cam.move_curve import Step
from cadgen.cam.track_program import TrackProgram
from cadgen.core.findings import DraftFinding, Edit, Place, Remedy, error
from cadgen.motion.checks.jumps import check_velocity_jumps, smoothing_remedies
from cadgen.motion.corners import format_turns, steps_with


def _undercut(corners: Sequence[Corner], steps: Sequence[Step], program: TrackProgram) -> DraftFinding:
    """Makes the error for corners that the follower cannot pass."""
    spec = program.spec
    where = f"{'corners' if len(corners) > 1 else 'corner'} at {format_turns(corners)}"
    if spec.kind == "groove":
        cause = f"the pitch curve's {where} would undercut one wall, and the roller would be loose there"
    elif spec.follower.is_flat:
        cause = f"the velocity drops at once at {format_turns(corners)}, and a flat face cannot follow that"
    else:
        cause = f"a roller of any size rounds off the pitch curve's convex {where}"

    def remedies() -> Iterator[Remedy]:
        yield from smoothing_remedies(steps, program.motion)
        if spec.kind == "plate" and spec.roller and not spec.conjugate:
            yield [Edit(("roller",), 0, "roller = 0 for a knife edge")]

    return error(
        UNDERCUT,
        f'Track "{spec.name}": the cam is undercut, because {cause}.',
        remedies,
        identity=("corners",),
        place=Place(spec.source_path, spec.name, steps_with(corners), corners[0].turn),
        advice="Blend the moves there, or use a knife edge on a plate cam.",
    )


def check_jumps(steps: Sequence[Step], program: TrackProgram) -> Iterator[DraftFinding]:
    """Reports a jump of the velocity that the track does not allow, or that its follower cannot pass."""
    impassable = [corner for corner in corners_of(steps) if corner.undercuts(program.spec)]
    yield from check_velocity_jumps(steps, program.motion, can_pass_corners=not impassable)
    if impassable and program.spec.allow_corners:
        yield _undercut(impassable, steps, program)
