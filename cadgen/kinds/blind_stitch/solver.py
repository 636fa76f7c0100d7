"""Finds the minimum strokes of a blind-stitch machine's tools, by scaling a reference machine's motions.

Angles are degrees of the main shaft. The needle's position is at its maximum where the needle is farthest
through the cloth. The method is from Horobets, Manoilenko and Dvorzhak; see docs/blind-stitch.md.
"""

import cmath
import math
from dataclasses import replace

import numpy as np

from cadgen.core.errors import refusal
from cadgen.core.findings import Edit, FindingType, Place, offer
from cadgen.core.notation import format_length, format_number, round_down, round_up
from cadgen.core.search import find_root
from cadgen.kinds.blind_stitch.checks import check
from cadgen.kinds.blind_stitch.model import NEGLIGIBLE_TRAVEL, BlindStitch, ToolStroke
from cadgen.kinds.blind_stitch.motion import ToolMotion, harmonic_edit
from cadgen.kinds.blind_stitch.schema import BlindStitchDesign
from cadgen.kinds.codes import CANNOT_ASSEMBLE
from cadgen.reading.toml_file import Source

LOOP_MISSED = FindingType(
    "loop-missed",
    "error",
    meaning="At its minimum stroke, a blind-stitch needle does not draw back far enough to enter the "
    "loop that the spreader holds.",
    action="Make `sizes.entry_gap` smaller, or make `feed.angle` larger, which lengthens the "
    "needle's stroke.",
)
NO_TRAVEL = FindingType(
    "no-travel",
    "error",
    meaning="A blind-stitch tool has almost no travel during the part of the turn in which it must "
    "work, so no stroke is long enough.",
    action="Change the timing of that tool in `[reference]`, so that it moves between the angles "
    "that the message gives.",
)
NEEDLE_CURVE = FindingType(
    "needle-curve",
    "error",
    meaning="The table of a blind-stitch needle changes direction more than twice in a turn.",
    action="Look for a wrong row in `reference.needle`. If the rows are right, give a harmonic "
    "motion with `stroke` and `peak` instead.",
)


SCHEMA = BlindStitchDesign

_MAX_REVERSAL = 0.01
"""The needle may reverse by this fraction of its stroke on its way, which allows for a measured table's
noise. After a larger reversal, one position would belong to several angles.
"""


def _feed_start(needle: ToolMotion, feed_angle: float) -> float:
    """Returns the angle at which the feed starts.

    The feed is placed so that the needle is equally far back at its start and at its end.
    """
    forth, back = needle.over(needle.trough, needle.peak + 360), needle.over(needle.peak, needle.trough)
    if (
        max(np.ptp(forth - np.maximum.accumulate(forth)), np.ptp(back - np.minimum.accumulate(back)))
        > _MAX_REVERSAL * needle.stroke
    ):
        raise refusal(
            NEEDLE_CURVE,
            "The needle's table must go forward once and back once in a turn.",
            offer(harmonic_edit("needle", needle.stroke, needle.peak)),
            advice="Check the table, or add rows where the needle changes direction.",
            place=Place(("reference", "needle")),
        )
    low, high = (
        max(needle.peak, needle.trough - feed_angle),
        min(needle.trough, needle.peak + 360 - feed_angle),
    )
    return find_root(lambda start: needle(start) - needle(start + feed_angle), low, high)


def solve(design: BlindStitchDesign, source: Source) -> BlindStitch:
    """Finds the four events from the needle's motion, and scales each tool to its minimum stroke."""
    sizes, feed_angle = design.sizes, design.feed.angle
    motions = {name: ToolMotion(curve) for name, curve in design.reference}
    needle, former = motions["needle"], motions["former"]
    start = _feed_start(needle, feed_angle)
    ridge = sizes.seizure_gap + 2 * sizes.cloth + sizes.former_thickness
    in_cloth = sizes.loop_rise + sizes.needle_point + sizes.spreader_above_eye + sizes.spreader_width + ridge
    through = needle.stroke - float(needle(start))
    needle_stroke = ToolStroke("needle", in_cloth, through, needle.stroke, through, needle.peak)
    entry = in_cloth + sizes.entry_gap + sizes.spreader_thickness
    if entry >= needle_stroke.minimum:
        raise refusal(
            LOOP_MISSED,
            f"The needle must draw back {format_length(entry)} to enter the last loop, but its minimum "
            f"stroke is {format_length(needle_stroke.minimum)}.",
            offer(
                Edit(
                    ("sizes", "entry_gap"),
                    round_down(needle_stroke.minimum - in_cloth - sizes.spreader_thickness - 0.1),
                ),
                *(Edit(("feed", "angle"), feed_angle + more) for more in (10, 20, 40, 80)),
            ),
            place=Place(("sizes", "entry_gap")),
        )
    if sizes.needle_height >= sizes.former_radius or sizes.needle_diameter >= sizes.former_radius:
        raise refusal(
            CANNOT_ASSEMBLE,
            "The ridge former is too small for the needle. Its radius must be larger than "
            "sizes.needle_height and sizes.needle_diameter.",
            offer(
                Edit(
                    ("sizes", "former_radius"), round_up(2 * max(sizes.needle_height, sizes.needle_diameter))
                )
            ),
            place=Place(("sizes", "former_radius")),
        )

    def drawn_back(by: float, low: float, high: float) -> float:
        """Returns the angle, from `low` to `high`, at which the scaled needle is `by` mm from its end."""
        return find_root(lambda angle: needle_stroke.k * (needle.stroke - needle(angle)) - by, low, high)

    seizure, enters = (
        drawn_back(sizes.loop_rise, needle.peak, needle.trough),
        drawn_back(entry, needle.trough, needle.peak + 360),
    )

    def between(tool: str, needed: float, low: float, high: float, lower_bound: float = 0.0) -> ToolStroke:
        """Scales a tool that must be `needed` mm farther on at the angle `high` than at `low`."""
        motion = motions[tool]
        forward = float(motion(high) - motion(low))
        best = math.degrees(cmath.phase(cmath.rect(1, math.radians(high)) - cmath.rect(1, math.radians(low))))
        return ToolStroke(tool, needed, abs(forward), motion.stroke, forward, best, lower_bound)

    clearing = math.acos(1 - sizes.needle_height / sizes.former_radius) + math.asin(
        sizes.needle_diameter / 2 / sizes.former_radius
    )
    # The former must be clear of its lowest position all the time that the needle is in the cloth.
    working = former.over(start + feed_angle, start + 360)
    raised = float(working.min())
    # If it is not, it gets a finding, and the stroke that it would need the right way round.
    path = float(np.abs(np.diff(working)).sum())
    scaled_by = raised if raised >= NEGLIGIBLE_TRAVEL * former.stroke else former.stroke - path / 2
    across = between(
        "spreader_across",
        (sizes.spreader_width + sizes.spreader_thickness) / 2 + ridge + sizes.entry_gap,
        seizure,
        enters,
    )
    strokes = [
        needle_stroke,
        ToolStroke(
            "former",
            sizes.former_radius * clearing,
            scaled_by,
            former.stroke,
            raised,
            start + feed_angle / 2 + 180,
        ),
        replace(across, available=across.reference),
        between("spreader_along", sizes.spreader_nose, enters, seizure),
        between("feed", sizes.stitch, start, start + feed_angle),
        between(
            "spreader_lift",
            sizes.spreader_drop,
            enters,
            seizure,
            sizes.cloth + sizes.ridge_gap + sizes.spreader_drop,
        ),
    ]
    for stroke in strokes:
        if stroke.available < NEGLIGIBLE_TRAVEL * stroke.reference:
            raise refusal(
                NO_TRAVEL,
                f"reference.{stroke.tool} has no travel between its two events, so no stroke is enough. "
                f"The loop is seized at {format_number(seizure % 360, 1)}° and entered at "
                f"{format_number(enters % 360, 1)}°; the feed starts at {format_number(start % 360, 1)}°.",
                offer(harmonic_edit(stroke.tool, stroke.reference, stroke.best_peak)),
                identity=(stroke.tool,),
                place=Place(("reference", stroke.tool), angle=seizure % 360),
            )
    events = {
        "loop_seizure": seizure,
        "feed_start": start,
        "loop_entry": enters,
        "feed_end": start + feed_angle,
    }
    solved = BlindStitch(
        design=design,
        findings=(),
        motions=motions,
        events={k: v % 360 for k, v in events.items()},
        strokes=strokes,
    )
    return replace(solved, findings=check(solved))
