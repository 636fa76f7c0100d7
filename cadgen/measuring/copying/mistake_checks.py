"""Warns of mistakes in making a copy: another track's file, an earlier copy, or a gauge's set-up."""

import cmath
import math
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from cadgen.cam.model import Disk
from cadgen.cam.sampling import trace_at
from cadgen.cam.track import Track
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, Place, note, warning
from cadgen.core.notation import format_length, format_number, numbered
from cadgen.measuring.codes import COPY_UNCERTAIN
from cadgen.measuring.copying.design_text import PROGRAM_KEYS
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.request import track_in_file_name
from cadgen.reading.toml_file import Source

OTHER_TRACK_REPLACED = FindingType(
    "other-track-replaced",
    "warning",
    meaning="The file that `copy` wrote held another track that differed from the one in `--like`, perhaps "
    "an earlier copy. The new file has the track of `--like`, and the old file is kept under a new name.",
    action="To copy a second track, give the first track's copy as `--like`.",
)
MARKS_OFF_THE_DWELLS = FindingType(
    "marks-off-the-dwells",
    "warning",
    meaning="The angles in a caliper's worksheet do not lie in the dwells of the copy. The worksheet was "
    "printed for shorter moves, or for another `rotation` or `phase`.",
    action="Print the worksheet again from the copy, and measure again. If you did not follow the angles, "
    "and measured in the cam's true dwells, do nothing.",
)
GAUGE_ON_A_LEVER = FindingType(
    "gauge-on-a-lever",
    "note",
    meaning="The lifts of a rocker are lengths along the roller's arc, but a dial gauge reads a straight "
    "line. On this lever the difference is too large to ignore.",
    action="Measure the cam's wall instead. Do nothing if you worked out the lifts from the lever's angle.",
)

_MIN_CHORD_ERROR = 0.5
"""A straight gauge on a lever does no harm if it errs by less than this fraction of a lift's tolerance."""
_MIN_ZERO_ERROR = 0.25
"""A 0° line that is off by less than this fraction of the tolerance on angles does no harm."""


def check_file_name(measured_track: MeasuredTrack) -> Iterator[Finding]:
    """Warns if the file is named for another track than the one that it is copied into."""
    track, path = measured_track.track, measured_track.path
    named = track_in_file_name(path, measured_track.solved.design.track_names)
    if named not in (None, track.name):
        yield warning(
            COPY_UNCERTAIN,
            f'{path.name} is named for track "{named}", but it was copied into track "{track.name}". Check '
            "--track, or rename the file.",
            place=track.place(),
        )


def _programs(design: Source) -> dict[str, list[Any]]:
    """Returns the values that give each track's program, by the track's name."""
    tracks = design.data.get("track")
    return {
        str(track.get("name")): [track.get(key) for key in PROGRAM_KEYS]
        for track in (tracks if isinstance(tracks, list) else ())
        if isinstance(track, dict)
    }


def keep_earlier_copy(measured_track: MeasuredTrack, out: Path) -> tuple[dict[str, bytes], list[Finding]]:
    """Returns a backup of `out` and a warning, if writing it would undo the copy of another track."""
    like = measured_track.solved.source
    try:
        earlier = _programs(Source.read(out))
    except InputError:  # There is no such file, or it is no design.
        return {}, []
    lost = [
        name
        for name, program in _programs(like).items()
        if name != measured_track.track.name and earlier.get(name, program) != program
    ]
    if not lost:
        return {}, []
    names = (f"{out.stem}-old{number}.toml" for number in count(1))
    backup = next(name for name in names if not out.with_name(name).exists())
    message = (
        f'{out.name} held another program for track "{lost[0]}", and now has that of {like.path.name}. The '
        f"old file is kept as {backup}. If it holds a copy that you need, run this command again with --like "
        f"{backup}."
    )
    return {backup: out.read_bytes()}, [warning(OTHER_TRACK_REPLACED, message, place=Place(track=lost[0]))]


def check_lever(measured_track: MeasuredTrack) -> Iterator[Finding]:
    """Notes how far a straight gauge on a rocker may have misread the arc that the roller travels."""
    measured, arm = measured_track.measured, measured_track.track.spec.swing_arm
    if measured.kind != "travel" or not arm:
        return
    stroke = float(np.ptp(measured.values))
    short = stroke - arm * math.sin(stroke / arm)
    if short > _MIN_CHORD_ERROR * measured_track.disk.design.drawing.lift_tolerance:
        yield note(
            GAUGE_ON_A_LEVER,
            "The lifts are taken as lengths along the roller's arc. A dial gauge moves in a straight line, "
            f"so on this lever it reads {format_length(short, 2)} or more wrong at full lift, if it is "
            "square to the arm at the start. The ± values do not include this. If you used such a gauge, "
            "measure the cam's wall instead.",
            place=measured_track.track.place("follower"),
        )


def check_marks(measured_track: MeasuredTrack, copy: Disk) -> Iterator[Finding]:
    """Warns if a worksheet's angles do not lie in the dwells of the copy that its readings gave.

    A worksheet is printed from a guess, whose moves may be shorter than the cam's, or may run the other way.
    """
    marks, track = measured_track.measured.marked_angles, _copied_track(measured_track, copy)
    step_count = len(track.steps)
    if not marks or step_count != len(measured_track.track.steps) or max(marks) >= step_count:
        return  # The user has added or removed rows, so the printed angles no longer belong to them.
    curve = track.seen_point(track.trace.point)
    at_the_marks = np.interp(
        np.radians(list(marks.values())), np.angle(curve), np.abs(curve), period=math.tau
    )
    errors = np.abs(at_the_marks - [track.steps[index].move.radii[0] for index in marks])
    is_off = errors > copy.design.drawing.profile_tolerance
    if steps := sorted(index + 1 for index, off in zip(marks, is_off, strict=True) if off):
        yield warning(
            MARKS_OFF_THE_DWELLS,
            f"In the copy, the worksheet's angle for {numbered('row', steps)} is not in that row's dwell. "
            f"The radius there differs by up to {format_length(errors.max(), 2)}. If you measured at those "
            "angles, the copy is wrong. Check rotation, phase and the law of the moves, print the worksheet "
            "from the copy, and measure again. If you measured in the true dwells, the copy is right.",
            place=track.place(steps=steps),
        )


def _copied_track(measured_track: MeasuredTrack, copy: Disk) -> Track:
    return next(track for track in copy.tracks if track.name == measured_track.track.name)


def check_start(measured_track: MeasuredTrack, copy: Disk) -> Iterator[Finding]:
    """Warns if a gauge on the follower started inside a move, where the follower is beside the 0° line.

    A rocker or an offset follower lies on that line only where step 1 starts.
    """
    track = _copied_track(measured_track, copy)
    if measured_track.measured.kind != "travel" or not copy.timing_feature:
        return
    travel = trace_at(track, np.zeros(1)).travel[0]
    beside = math.degrees(cmath.phase(track.follower.position(travel)))
    if abs(beside) > _MIN_ZERO_ERROR * copy.design.drawing.angle_tolerance:
        yield warning(
            COPY_UNCERTAIN,
            f"The readings start inside a move. There the follower touches {format_number(abs(beside), 2)}° "
            f"{'counter-clockwise' if beside > 0 else 'clockwise'} from the design's 0°, seen from the "
            "front. If you measured the angles of the keyway and the pins from that place, add "
            f"{format_number(beside, 2)}° to each. Or measure again, and start in a dwell.",
            place=track.place(angle=0.0),
        )
