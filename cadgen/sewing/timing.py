"""Works out how far the cloth moves while the needle is in it.

The main shaft turns once for each step of the disk. `window` is the part of that turn for which the
needle is out of the cloth, and `phase` the shaft's turn from the start of a step until it comes out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.cam.track import Track
from cadgen.core.findings import Edit, Finding, Place, Remedy, accept, warning
from cadgen.core.notation import format_length, format_number, numbered, round_down, round_up
from cadgen.geometry.arcs import Array
from cadgen.motion.remedies import LARGEST_RATIO
from cadgen.sewing.codes import NEEDLE_TIMING
from cadgen.sewing.movement_limit import MovementLimit
from cadgen.sewing.sewout import Lever

_PHASE_SEARCH = ((180, 1.0), (1, 0.1))
"""Each pass of the search for the best phase has a half range and a step, in degrees of the main shaft."""
_SPEED_UPS = (1.05, 1.1, 1.2, 1.35, 1.5, 1.75, 2)
"""A remedy tries to make the moves quicker by these factors, with the smallest change first."""
_SAME_MOVEMENT = 1e-9
"""Movements that differ by fewer mm than this differ only by floating-point error."""
_MIN_GAIN = 1e-6
"""Bringing two tracks into phase is proposed only if it saves more mm than this."""
_SAME_PHASE = 1e-9
"""Phases that differ by fewer degrees than this are equal."""


@dataclass(frozen=True)
class Timing:
    """Holds how far the cloth moves with the needle in it, at each stitch.

    Angles are degrees of the main shaft, and lengths are mm along the cloth's path.
    """

    window: float
    phase: float
    best_phase: float
    best: float
    """This is the worst stitch's movement at the best phase."""
    entering: Array
    """This is the end of the move before each stitch, after the needle has gone in."""
    leaving: Array
    """This is the start of the next move, before the needle is out."""

    @property
    def movement(self) -> Array:
        """Returns each stitch's whole movement with the needle in the cloth."""
        return self.entering + self.leaving

    def data(self) -> dict[str, Any]:
        """Returns the timing for the JSON output."""
        parts = enumerate(zip(self.entering.tolist(), self.leaving.tolist(), strict=True), 1)
        return {
            "window": self.window,
            "phase": self.phase,
            "best_phase": self.best_phase,
            "worst_movement": float(self.movement.max()),
            "worst_at_best_phase": self.best,
            "stitches": [
                {"stitch": stitch, "entering": entering, "leaving": leaving, "movement": entering + leaving}
                for stitch, (entering, leaving) in parts
            ],
        }


def cloth_path(levers: Sequence[Lever], together: Track | None = None) -> tuple[Array, Array]:
    """Returns turns of the disk from 0 to 2π, and where the cloth is at each, as x + iy in mm.

    With `together`, every track is taken to have the phase of that one.
    """
    traces = [lever.track.trace for lever in levers]
    shifts = [
        together.steps[0].move.turn - lever.track.steps[0].move.turn if together else 0.0 for lever in levers
    ]
    own = [(trace.turn + shift) % math.tau for trace, shift in zip(traces, shifts, strict=True)]
    turns = np.unique(np.concatenate([*own, [0, math.tau]]))
    return turns, sum(
        lever.cloth(np.interp((turns - shift) % math.tau, trace.turn, trace.travel))
        for lever, trace, shift in zip(levers, traces, shifts, strict=True)
    )


def needle_timing(
    levers: Sequence[Lever],
    window: float,
    phase: float | None,
    speed_up: float = 1.0,
    together: Track | None = None,
) -> Timing:
    """Returns the timing at `phase`, or at the best phase if that is None. The steps must be equal.

    A grid search finds the phase that gives the worst stitch its minimum movement. With `speed_up`, every
    move is taken to be that many times as quick. `together` is as in `cloth_path`.
    """
    count = len(levers[0].track.steps)
    turns, cloth = cloth_path(levers, together)
    shaft, path = np.degrees(turns) * count, np.concatenate([[0], np.abs(np.diff(cloth)).cumsum()])
    first = math.degrees((together or levers[0].track).steps[0].move.turn) * count
    # Whole steps of a track's phase only number the stitches; the rest of it counts against the needle.
    starts = 360.0 * (np.arange(count) + round(first / 360))
    if speed_up != 1:
        shaft = shaft - (shaft - first + 1e-6) % 360 * (1 - 1 / speed_up)

    def covered(angles: Array) -> Array:
        """Returns the length of the cloth's path up to each angle of the main shaft."""
        laps, rest = np.divmod(angles - shaft[0], 360 * count)
        return laps * path[-1] + np.interp(rest + shaft[0], shaft, path)

    def worst(phases: Array) -> Array:
        """Returns the worst stitch's movement at each phase."""
        out = starts + phases[:, None]
        return (covered(out) - covered(out - 360 + window)).max(axis=1)

    best = 0.0
    for half_range, step in _PHASE_SEARCH:
        phases = best + np.arange(-half_range, half_range + step / 2, step)
        values = worst(phases)
        # Where many phases do equally well, the middle of them is the safest.
        equal = phases[values <= values.min() + _SAME_MOVEMENT]
        best = round(float(equal[len(equal) // 2]), 1) + 0.0  # The sum turns -0.0 into 0.0.
    used = best if phase is None else math.remainder(phase, 360)
    goes_in, comes_out = starts + used - 360 + window, starts + used
    split = covered(np.clip(starts, goes_in, comes_out))
    return Timing(
        window,
        phase=used,
        best_phase=best,
        best=float(values.min()),
        entering=split - covered(goes_in),
        leaving=covered(comes_out) - split,
    )


def _quicker(levers: Sequence[Lever], timing: Timing, phase: float | None, limit: float) -> Iterator[Remedy]:
    """Yields remedies that shorten every move enough to meet `limit`.

    A two-arc move is shortened by a larger radius or a smaller lift, and a smooth law by its angle.
    """
    for speed_up in _SPEED_UPS:
        if needle_timing(levers, timing.window, phase, speed_up).movement.max() <= limit:
            larger: list[Edit] = []
            geared: list[Edit] = []
            for track in (lever.track for lever in levers):
                if any(step.two_arc for step in track.steps):
                    larger += track.shifted((speed_up - 1) * track.min_waypoint_radius)
                    # The angle of two arcs goes with the square root of their lift.
                    ratio = round_up(track.spec.ratio * speed_up**2)
                    if track.spec.source == "pattern" and ratio <= LARGEST_RATIO:
                        geared.append(track.edit("ratio", ratio))
                elif track.spec.motion_angle:
                    larger.append(track.edit("motion_angle", round_down(track.spec.motion_angle / speed_up)))
            yield from (larger, geared)
            return


def _delayed(levers: Sequence[Lever]) -> tuple[Track, Track] | None:
    """Finds two tracks whose steps do not start together. The second has the phase that is nearer to 0."""
    on_time, *others = sorted(
        (lever.track for lever in levers), key=lambda track: abs(math.remainder(track.spec.phase, 360))
    )
    if others and abs(math.remainder(others[0].spec.phase - on_time.spec.phase, 360)) > _SAME_PHASE:
        return others[0], on_time
    return None


def check_timing(
    levers: Sequence[Lever], timing: Timing, phase: float | None, limit: MovementLimit
) -> Iterator[Finding]:
    """Warns if a stitch moves the work past its limit. `phase` is the needle's, if the design gives one."""
    if not (over := (np.flatnonzero(timing.movement > limit.length + _SAME_MOVEMENT) + 1).tolist()):
        return
    worst = float(timing.movement.max())
    message = (
        f"The {limit.work} moves up to {format_length(worst)} with the needle in it "
        f"({numbered('stitch', over)}), over {limit.description}."
    )
    in_phase: Remedy = []
    accepted = accept("cloth_movement", round_up(worst))
    if pair := _delayed(levers):
        late, on_time = pair
        together = float(needle_timing(levers, timing.window, phase, together=on_time).movement.max())
        if together < worst - _MIN_GAIN:
            lag = abs(math.remainder(late.spec.phase - on_time.spec.phase, 360)) * len(late.steps)
            message += (
                f' The phase of track "{late.name}" puts its moves {format_number(lag, 1)}° of the main '
                "shaft from "
                f'those of track "{on_time.name}". In phase, it would move {format_length(together)}.'
            )
            in_phase = [late.edit("phase", on_time.spec.phase)]
            accepted = [*in_phase, *accept("cloth_movement", round_up(together + 1e-6))]

    def remedies() -> Iterator[Remedy]:
        yield in_phase
        if timing.best <= limit.length:
            words = (
                f"needle.phase = {format_number(timing.best_phase, 1)}, which leaves "
                f"{format_length(timing.best)}"
            )
            yield [Edit(("needle", "phase"), timing.best_phase, words)]
        elif not in_phase:
            yield from _quicker(levers, timing, phase, limit.length)

    yield warning(
        NEEDLE_TIMING,
        message,
        remedies,
        last_resort=accepted,
        advice="Make the moves quicker, or keep the needle out for longer.",
        place=Place(("needle",), steps=tuple(over)),
    )
