"""Finds what a disk sews, by rolling each roller along the finished walls of its track."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.cam.checks.tolerance_effects import groove_play
from cadgen.cam.contact import freedom
from cadgen.cam.schema.design import CamDrawingSpec
from cadgen.cam.track import Track
from cadgen.core.findings import Finding, FindingType, Place, error
from cadgen.core.notation import format_length
from cadgen.geometry.arcs import Array, Contour

SEW_OUT_MISMATCH = FindingType(
    "sew-out-mismatch",
    "error",
    meaning="cadgen rolled each roller along the finished walls, and a needle drop came out more than "
    "0.001 mm from the pattern, beyond any `fit_error`. This is a fault in cadgen, so nothing is "
    "written.",
    action="Report the design to cadgen's maintainers, with its pattern file.",
)


TOLERANCE = 0.001
"""A needle drop may miss the pattern by this many mm, which is far less than a machine can sew."""


@dataclass(frozen=True)
class Lever:
    """Takes a follower's travel to the cloth, whose positions are x + iy."""

    track: Track
    axis: complex
    """This is 1 for a lever that moves the cloth along x, and 1j for y."""
    origin: float
    """This is the cloth's coordinate when the roller is at its minimum radius, in mm."""

    def cloth(self, travel: Array) -> Array:
        """Returns the cloth's position for each travel of the follower, in mm."""
        spec, follower = self.track.spec, self.track.follower
        moved = spec.ratio * (travel - follower.travel(self.track.min_waypoint_radius))
        return self.axis * (self.origin + (-moved if spec.reverse else moved))

    @property
    def gains(self) -> Array:
        """Returns how far the cloth moves at each drop, for each mm by which a wall is out of place."""
        return self.track.spec.ratio / np.cos([step.trace.pressure_angle[0] for step in self.track.steps])


def levers(tracks: Sequence[Track], wanted: Sequence[complex]) -> list[Lever]:
    """Returns a lever for each track that moves the cloth. `wanted` are the pattern's drops."""
    chain = []
    for track in tracks:
        if track.spec.cloth_axis:
            axis = 1 + 0j if track.spec.cloth_axis == "x" else 1j
            values = [(drop / axis).real for drop in wanted] if track.spec.source == "pattern" else [0.0]
            chain.append(Lever(track, axis, max(values) if track.spec.reverse else min(values)))
    return chain


@dataclass(frozen=True)
class ToleranceEffects:
    """Holds the worst that a disk within its drawing's tolerances does at the cloth, as x + iy in mm."""

    tightest: complex
    """This is the play at the tight end of the groove's fit."""
    loosest: complex
    """This is the play at the loose end."""
    stitch: complex
    """This is the error of the move from one drop to the next, with the roller at either wall."""
    shift: complex
    """The tolerance on R1 shifts the whole pattern this far. A machine's own adjustment takes that out."""


def _tolerance_effects(chain: Sequence[Lever], play: Array, drawing: CamDrawingSpec) -> ToleranceEffects:
    """Adds up the worst cases of the drawing's tolerances. `play` is that of the nominal walls."""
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
    """Holds the needle drops that a disk's walls give. Positions are x + iy, in mm."""

    levers: Sequence[Lever]
    drops: Array
    """The needle meets the cloth here, with each roller in the middle of its play."""
    play: Array
    """The cloth can shift this far at each drop, along x and along y."""
    wanted: Sequence[complex]
    """These are the pattern's drops. There are none if the design has no pattern."""
    misses: Array
    """Each drop is this far from the wanted one."""
    tolerance_effects: ToleranceEffects

    @property
    def worst(self) -> float:
        """Returns the largest distance of a drop from the pattern."""
        return float(self.misses.max())

    def data(self) -> dict[str, Any]:
        """Returns the sew-out for the JSON output."""
        return {
            "worst_error": self.worst if self.wanted else None,
            "play": {"x": float(self.play.real.max()), "y": float(self.play.imag.max())},
            "play_tightest": _xy(self.tolerance_effects.tightest),
            "play_loosest": _xy(self.tolerance_effects.loosest),
            "stitch_tolerance": _xy(self.tolerance_effects.stitch),
            "shift_tolerance": _xy(self.tolerance_effects.shift),
            "drops": [[drop.real, drop.imag] for drop in self.drops.tolist()],
        }

    def findings(self) -> list[Finding]:
        """Returns an error if any drop misses the pattern."""
        # A smooth move that fills its step leaves the roller on fitted arcs when the needle drops.
        fitted = sum(2 * lever.track.spec.ratio * lever.track.fit_error for lever in self.levers)
        is_good = self.misses <= TOLERANCE + fitted
        if is_good.all():
            return []
        message = (
            f"The disk's finished walls put stitch {self.misses.argmax() + 1} at a distance of "
            f"{format_length(self.worst, 4)} from its place in the pattern, so nothing was written. Please "
            "report this design."
        )
        stitches = tuple((np.flatnonzero(~is_good) + 1).tolist())
        return [error(SEW_OUT_MISMATCH, message, place=Place(("pattern",), steps=stitches))]


def sew_out(
    chain: Sequence[Lever],
    wanted: Sequence[complex],
    walls: Mapping[str, tuple[Contour, ...]],
    drawing: CamDrawingSpec,
) -> SewOut:
    """Returns the drops that `walls` give, which are listed by the name of their track.

    Each drop is tried at the start, the middle and the end of its dwell, so that a shifted groove shows.
    """
    count = len(chain[0].track.steps)
    drops, play, misses = np.zeros(count, complex), np.zeros(count, complex), np.zeros(count, complex)
    for lever in chain:
        track = lever.track
        ends = np.array([step.move.turn for step in track.steps])
        dwells = np.roll([max(step.dwell, 0) for step in track.steps], 1)
        # The three rows are the start, the middle and the end of each dwell.
        turns = (ends - dwells * np.array([[1], [0.5], [0]])).ravel()
        stops = [
            (lever.cloth(travel) / lever.axis).real.reshape(3, count)
            for travel in freedom(track, walls[track.name], turns)
        ]
        low, high = np.min(stops, axis=0), np.max(stops, axis=0)
        middle = (low[1] + high[1]) / 2
        drops += lever.axis * middle
        play += lever.axis * (high[1] - low[1])
        if track.spec.source == "pattern":
            goal = (np.array(wanted) / lever.axis).real
            # Beside a corner that clearance has trimmed, the play is lopsided; the drop must still lie
            # within it.
            trimmed = track.spec.two_arc_radius < track.half_width
            off_middle = np.zeros(count) if trimmed else np.abs(middle - goal)
            misses += lever.axis * np.max([*(low - goal), *(goal - high), off_middle], axis=0)
    return SewOut(chain, drops, play, wanted, np.abs(misses), _tolerance_effects(chain, play, drawing))
