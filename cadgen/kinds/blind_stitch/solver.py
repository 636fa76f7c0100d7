"""The least strokes of a blind-stitch machine's tools, by scaling a reference machine's motions.

Angles are degrees of the main shaft. The needle is greatest where it is farthest through the cloth.
"""

import cmath
import math
from dataclasses import replace

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, FindingType, offer
from cadgen.core.notation import format_length, format_number, round_down, round_up
from cadgen.core.search import find_root
from cadgen.kinds.blind_stitch.checks import check
from cadgen.kinds.blind_stitch.model import BlindStitch, Stroke
from cadgen.kinds.blind_stitch.motion import ToolMotion, harmonic_edit
from cadgen.kinds.blind_stitch.schema import BlindStitchDesign
from cadgen.kinds.codes import CANNOT_ASSEMBLE
from cadgen.reading.source import Source

LOOP_MISSED = FindingType(
    "loop-missed",
    "error",
    meaning="A blind-stitch tool cannot do its work with the motion given.",
    action="",
)
NO_TRAVEL = FindingType(
    "no-travel",
    "error",
    meaning="A blind-stitch tool cannot do its work with the motion given.",
    action="",
)
NEEDLE_CURVE = FindingType(
    "needle-curve",
    "error",
    meaning="A blind-stitch tool cannot do its work with the motion given.",
    action="",
)


SCHEMA = BlindStitchDesign


def _feed_start(needle: ToolMotion, lasts: float) -> float:
    """The feed lies where the needle is equally far back at its start and at its end."""
    forth, back = needle.over(needle.trough, needle.peak + 360), needle.over(needle.peak, needle.trough)
    if (
        max(np.ptp(forth - np.maximum.accumulate(forth)), np.ptp(back - np.minimum.accumulate(back)))
        > 0.01 * needle.stroke
    ):
        raise refusal(
            NEEDLE_CURVE,
            "The needle's table must go forth once and back once in a turn.",
            offer(harmonic_edit("needle", needle.stroke, needle.peak)),
            advice="Check it, or add rows where it swings.",
        )
    low, high = max(needle.peak, needle.trough - lasts), min(needle.trough, needle.peak + 360 - lasts)
    return find_root(lambda start: needle(start) - needle(start + lasts), low, high)


def solve(design: BlindStitchDesign, source: Source) -> BlindStitch:
    s, lasts = design.sizes, design.feed.angle
    motions = {name: ToolMotion(curve) for name, curve in design.reference}
    needle, former = motions["needle"], motions["former"]
    start = _feed_start(needle, lasts)
    ridge = s.seizure_gap + 2 * s.cloth + s.former_thickness
    in_cloth = s.loop_rise + s.needle_point + s.spreader_above_eye + s.spreader_width + ridge
    through = needle.stroke - float(needle(start))
    first = Stroke("needle", in_cloth, through, needle.stroke, through, needle.peak)
    entry = in_cloth + s.entry_gap + s.spreader_thickness
    if entry >= first.least:
        raise refusal(
            LOOP_MISSED,
            f"The needle must draw back {format_length(entry)} to enter the last loop, but its least stroke "
            f"is {format_length(first.least)}.",
            offer(
                Edit(("sizes", "entry_gap"), round_down(first.least - in_cloth - s.spreader_thickness - 0.1)),
                *(Edit(("feed", "angle"), lasts + more) for more in (10, 20, 40, 80)),
            ),
        )
    if s.needle_height >= s.former_radius or s.needle_diameter >= s.former_radius:
        raise refusal(
            CANNOT_ASSEMBLE,
            "The former is too small for the needle.",
            offer(Edit(("sizes", "former_radius"), round_up(2 * max(s.needle_height, s.needle_diameter)))),
        )

    def drawn_back(by: float, low: float, high: float) -> float:
        return find_root(lambda angle: first.k * (needle.stroke - needle(angle)) - by, low, high)

    seizure, enters = (
        drawn_back(s.loop_rise, needle.peak, needle.trough),
        drawn_back(entry, needle.trough, needle.peak + 360),
    )

    def between(tool: str, needed: float, low: float, high: float, floor: float = 0.0) -> Stroke:
        """The tool must be at a greater position at the angle `high` than at `low`."""
        motion = motions[tool]
        forward = float(motion(high) - motion(low))
        best = math.degrees(cmath.phase(cmath.rect(1, math.radians(high)) - cmath.rect(1, math.radians(low))))
        return Stroke(tool, needed, abs(forward), motion.stroke, forward, best, floor)

    clearing = math.acos(1 - s.needle_height / s.former_radius) + math.asin(
        s.needle_diameter / 2 / s.former_radius
    )
    # The former must be clear of its lowest position all the time that the needle is in the cloth.
    working = former.over(start + lasts, start + 360)
    raised = float(working.min())
    # If it is not, it gets a finding, and the stroke that it would need the right way round.
    path = float(np.abs(np.diff(working)).sum())
    scaled_by = raised if raised >= 0.01 * former.stroke else former.stroke - path / 2
    across = between(
        "spreader_across",
        (s.spreader_width + s.spreader_thickness) / 2 + ridge + s.entry_gap,
        seizure,
        enters,
    )
    strokes = [
        first,
        Stroke(
            "former", s.former_radius * clearing, scaled_by, former.stroke, raised, start + lasts / 2 + 180
        ),
        replace(across, has=across.reference),
        between("spreader_along", s.spreader_nose, enters, seizure),
        between("feed", s.stitch, start, start + lasts),
        between("spreader_lift", s.spreader_drop, enters, seizure, s.cloth + s.ridge_gap + s.spreader_drop),
    ]
    for stroke in strokes:
        if stroke.has < 0.01 * stroke.reference:
            raise refusal(
                NO_TRAVEL,
                f"reference.{stroke.tool} has no travel between its two events, so no stroke is enough. "
                f"The loop is seized at {format_number(seizure % 360, 1)}° and entered at "
                f"{format_number(enters % 360, 1)}°; the feed starts at {format_number(start % 360, 1)}°.",
                offer(harmonic_edit(stroke.tool, stroke.reference, stroke.best_peak)),
                identity=(stroke.tool,),
            )
    events = {"loop_seizure": seizure, "feed_start": start, "loop_entry": enters, "feed_end": start + lasts}
    solved = BlindStitch(
        design=design,
        findings=(),
        motions=motions,
        events={k: v % 360 for k, v in events.items()},
        strokes=strokes,
    )
    return replace(solved, findings=check(solved))
