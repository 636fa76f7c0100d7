"""What a disk sews, found by rolling each roller through its walls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.cam.checks.fit import groove_play
from cadgen.cam.contact import freedom
from cadgen.cam.schema.design import CamDrawingSpec
from cadgen.cam.track import Track
from cadgen.core.findings import Finding, FindingType, error
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array, Contour

SEW_OUT_MISMATCH = FindingType(
    "sew-out-mismatch",
    "error",
    meaning="Rollers rolled through the walls sew the pattern.",
    action="",
)


TOLERANCE = 0.001


@dataclass(frozen=True)
class Lever:
    """Takes a follower's travel to the cloth, whose positions are x + iy."""

    track: Track
    axis: complex
    origin: float
    """The cloth's coordinate when the roller is at its least radius."""

    def cloth(self, travel: Array) -> Array:
        spec, follower = self.track.spec, self.track.follower
        moved = spec.ratio * (travel - follower.travel(self.track.min_waypoint_radius))
        return self.axis * (self.origin + (-moved if spec.reverse else moved))

    @property
    def gains(self) -> Array:
        """At each drop, how far the cloth moves for each mm by which a wall is out of place."""
        return self.track.spec.ratio / np.cos([step.trace.pressure_angle[0] for step in self.track.steps])


def levers(tracks: Sequence[Track], wanted: Sequence[complex]) -> list[Lever]:
    found = []
    for track in tracks:
        if track.spec.cloth_axis:
            axis = 1 + 0j if track.spec.cloth_axis == "x" else 1j
            values = [(drop / axis).real for drop in wanted] if track.spec.source == "pattern" else [0.0]
            found.append(Lever(track, axis, max(values) if track.spec.reverse else min(values)))
    return found


@dataclass(frozen=True)
class ToleranceEffects:
    """The worst that a disk within its drawing's tolerances does at the cloth, as x + iy."""

    tightest: complex
    loosest: complex
    """The play at the two ends of the groove's fit."""
    stitch: complex
    """The error of the move from one drop to the next, with the roller at either wall."""
    shift: complex
    """Of the whole pattern, by the tolerance on R1. A machine's own adjustment takes it out."""


def _tolerance_effects(chain: Sequence[Lever], play: Array, drawing: CamDrawingSpec) -> ToleranceEffects:
    worst = np.zeros(4, complex)
    for lever in chain:
        track, gains, drawn = lever.track, lever.gains, (play / lever.axis).real
        tight, loose = (
            np.maximum(drawn + gains * (end - track.spec.clearance), 0) for end in groove_play(track, drawing)
        )
        following = np.roll(gains, -1)
        lift = min(drawing.lift_tolerance, drawing.profile_tolerance) * np.maximum(gains, following)
        # Where the gain differs from drop to drop, a shift of the whole groove changes the stitch too.
        stitch = (
            lift + (loose + np.roll(loose, -1)) / 2 + drawing.radius_tolerance * np.abs(gains - following)
        )
        worst += lever.axis * np.max([tight, loose, stitch, drawing.radius_tolerance * gains], axis=1)
    return ToleranceEffects(*worst.tolist())


def _xy(value: complex) -> dict[str, float]:
    return {"x": value.real, "y": value.imag}


@dataclass(frozen=True)
class SewOut:
    levers: Sequence[Lever]
    drops: Array
    """Where the needle meets the cloth, with each roller in the middle of its play."""
    play: Array
    """How far the cloth can shift at each drop, along x and along y."""
    wanted: Sequence[complex]
    misses: Array
    """How far each drop is from the wanted one."""
    allowed: ToleranceEffects

    @property
    def worst(self) -> float:
        return float(self.misses.max())

    def data(self) -> dict[str, Any]:
        return {
            "worst_error": self.worst if self.wanted else None,
            "play": {"x": float(self.play.real.max()), "y": float(self.play.imag.max())},
            "play_tightest": _xy(self.allowed.tightest),
            "play_loosest": _xy(self.allowed.loosest),
            "stitch_tolerance": _xy(self.allowed.stitch),
            "shift_tolerance": _xy(self.allowed.shift),
            "drops": [[drop.real, drop.imag] for drop in self.drops.tolist()],
        }

    def findings(self) -> list[Finding]:
        # A smooth move that fills its step leaves the roller on fitted arcs when the needle drops.
        fitted = sum(2 * lever.track.spec.ratio * lever.track.fit_error for lever in self.levers)
        if self.worst <= TOLERANCE + fitted:
            return []
        return [
            error(
                SEW_OUT_MISMATCH,
                "Rolled through its walls, "
                f"the disk puts stitch {self.misses.argmax() + 1} {format_length(self.worst, 4)} "
                "from where the pattern has it, so nothing was written. Please report this design.",
            )
        ]


def sew_out(
    chain: Sequence[Lever],
    wanted: Sequence[complex],
    walls: Mapping[str, tuple[Contour, ...]],
    drawing: CamDrawingSpec,
) -> SewOut:
    """Each drop is tried at the start, middle and end of its dwell, so a shifted groove shows."""
    count = len(chain[0].track.steps)
    drops, play, misses = np.zeros(count, complex), np.zeros(count, complex), np.zeros(count, complex)
    for lever in chain:
        track = lever.track
        ends = np.array([step.move.turn for step in track.steps])
        dwells = np.roll([max(step.dwell, 0) for step in track.steps], 1)
        turns = (ends - dwells * np.array([[1], [0.5], [0]])).ravel()
        stops = [
            (lever.cloth(travel) / lever.axis).real.reshape(3, count)
            for travel in freedom(track, walls[track.name], turns)
        ]
        low, high = np.min(stops, axis=0), np.max(stops, axis=0)
        drops += lever.axis * (low[1] + high[1]) / 2
        play += lever.axis * (high[1] - low[1])
        if track.spec.source == "pattern":
            goal = (np.array(wanted) / lever.axis).real
            # Beside a corner that clearance has trimmed, the play is lopsided; the drop must still lie
            # within it.
            trimmed = track.spec.r < track.half_width
            off_middle = np.abs((low[1] + high[1]) / 2 - goal) * (not trimmed)
            misses += lever.axis * np.max([*(low - goal), *(goal - high), off_middle], axis=0)
    return SewOut(chain, drops, play, wanted, np.abs(misses), _tolerance_effects(chain, play, drawing))
