"""Checks that each tool moves far enough in the right direction, and that the dog grips and lets go."""

import math
from collections.abc import Iterator

from cadgen.core.findings import Edit, Finding, FindingType, Place, Remedy, error, note, offer, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, round_down, round_up
from cadgen.kinds.blind_stitch.model import NEGLIGIBLE_TRAVEL, BlindStitch, ToolStroke
from cadgen.kinds.blind_stitch.motion import harmonic_edit
from cadgen.sewing.codes import NEEDLE_TIMING

DOG_DEPTH = FindingType(
    "dog-depth",
    "error",
    meaning="During the feed, a blind-stitch machine's feed dog is less deep in the cloth than "
    "`feed.least_depth`, or deeper than `feed.greatest_depth`.",
    action="Change `feed.depth`. If the depth varies too much for that, make `reference.feed_lift` "
    "flatter during the feed.",
)
WRONG_WAY = FindingType(
    "wrong-way",
    "warning",
    meaning="A blind-stitch tool stands still, or moves in the wrong direction, during the part of "
    "the turn in which it must work.",
    action="Change the timing of that tool in `[reference]`: move its `peak`, or shift its `table`. "
    "Check also that its positions grow in the direction that its key describes.",
)
SHORT_TRAVEL = FindingType(
    "short-travel",
    "warning",
    meaning="A blind-stitch tool makes too little of its stroke while it must work. It falls short of "
    "the travel that it needs, or it needs more than twice the reference's stroke.",
    action="Change the timing of that tool in `[reference]`: move its `peak`, or shift its `table`.",
)
DOG_NEVER_LIFTS = FindingType(
    "dog-never-lifts",
    "warning",
    meaning="A blind-stitch machine's feed dog never leaves the cloth. It takes the cloth back on its "
    "return, so nothing is fed.",
    action="Give `reference.feed_lift` a stroke that is larger than `feed.depth`.",
)
REAL_FEED = FindingType(
    "real-feed",
    "note",
    meaning="A blind-stitch machine's feed dog also moves the cloth before or after the feed, so the "
    "real feed differs from `sizes.stitch` by more than 1 %.",
    action="To feed exactly one stitch, use the stroke that the message gives. Or let "
    "`reference.feed` dwell while the dog enters and leaves the cloth.",
)


_HOLDING = "from seizing the loop until the needle enters it"
_WORK = {
    "former": "stand above its lowest position for as long as the needle is in the cloth",
    "spreader_across": f"cross the ridge, to a greater position, {_HOLDING}",
    "spreader_along": f"draw back, to a smaller position, {_HOLDING}",
    "spreader_lift": f"drop {_HOLDING}",
    "feed": "advance from the start of the feed to its end",
}
"""Each text completes "The tool must ..." in a message."""
_MAX_K = 2
"""A tool that needs more than this multiple of the reference's stroke works on the wrong part of its
motion.
"""
_STANDSTILL = 0.01
"""A backward travel of less than this, in mm, is reported as no movement."""
_TRAVEL_TOLERANCE = 0.05
"""A tool may fall short by this fraction of its travel, besides the smaller of the spreader's two gaps.

The value is empirical. The spreader's stroke across the seam is scaled as a whole, so it always makes a
little less than that stroke between its events. Too large a value would pass a spreader that misses the loop.
"""
_FEED_TOLERANCE = 0.01
"""A real feed within this fraction of the stitch is too close to it to need a note."""


def _in_phase(stroke: ToolStroke) -> Edit:
    """Returns the edit that gives a tool the harmonic motion with the best timing."""
    return harmonic_edit(stroke.tool, stroke.reference, stroke.best_peak)


def _check_tools(solved: BlindStitch) -> Iterator[Finding]:
    """Checks the travel of every tool but the needle, whose own motion sets the events."""
    sizes = solved.design.sizes
    for stroke in solved.strokes:
        if stroke.tool == "needle":
            continue
        task = f"reference.{stroke.tool} must {_WORK[stroke.tool]}"
        travel = stroke.k * stroke.forward
        enough = stroke.needed - min(sizes.seizure_gap, sizes.entry_gap) - _TRAVEL_TOLERANCE * stroke.needed
        last_resort = []
        if stroke.forward < NEGLIGIBLE_TRAVEL * stroke.reference:
            kind, message = WRONG_WAY, f"{task}, but it does not."
            if stroke.forward < -_STANDSTILL:
                message = f"{task}, but it moves {format_length(-stroke.forward)} the other way."
        elif travel < enough:
            kind = SHORT_TRAVEL
            message = (
                f"{task}. It must move by {format_length(stroke.needed)}, but at its minimum stroke it moves "
                f"{format_length(travel)}."
            )
        elif stroke.k > _MAX_K:
            kind = SHORT_TRAVEL
            message = (
                f"{task}. It must move by {format_length(stroke.needed)}, but it moves only "
                f"{format_length(stroke.forward)} in that time, so it needs a stroke of "
                f"{format_length(stroke.minimum)}."
            )
            last_resort = [harmonic_edit(stroke.tool, stroke.minimum, solved.motions[stroke.tool].peak)]
        else:
            continue
        yield warning(
            kind,
            message,
            offer(_in_phase(stroke)),
            identity=(stroke.tool,),
            last_resort=last_resort,
            advice="Change the timing of that motion.",
            place=Place(("reference", stroke.tool)),
        )


def _deepest_lift(solved: BlindStitch) -> Remedy:
    """Returns the harmonic lift that leaves the cloth soonest and keeps the dog within its depths."""
    feed = solved.design.feed
    stroke = round_down(
        (feed.greatest_depth - feed.least_depth) / math.sin(math.radians(feed.angle / 4)) ** 2
    )
    lift = harmonic_edit("feed_lift", stroke, float(solved.feed_angles.mean()))
    return [lift, Edit(("feed", "depth"), feed.greatest_depth)]


def _dwell_table(solved: BlindStitch, tool: str) -> Edit:
    """Returns an edit that gives the dog a table with dwells.

    For "feed", the dog advances only during the feed. For "feed_lift", it is deep only during the feed.
    """
    (start, end), stroke = solved.feed_angles[[0, -1]], round(solved.motions[tool].stroke, 3)
    rest = 360 - (end - start)
    if tool == "feed":
        rows = [(start - rest / 3, 0), (start, 0), (end, stroke), (end + rest / 3, stroke)]
        words = "a reference.feed that dwells while the dog goes in and out"
    else:
        stroke = max(stroke, round(3 * solved.design.feed.depth, 3))
        rows = [(start - rest / 12, 0), (start, stroke), (end, stroke), (end + rest / 12, 0)]
        words = "a reference.feed_lift that is deep only through the feed"
    table = sorted([round(float(angle) % 360, 1), position] for angle, position in rows)
    if table[0][0]:
        (a, first), (b, last) = table[0], table[-1]
        table.insert(0, [0, round(last + (first - last) * (360 - b) / (360 - b + a), 3)])
    return Edit(("reference", tool), {"table": table}, words)


def _check_dog(solved: BlindStitch) -> Iterator[Finding]:
    """Checks the dog's depth during the feed, and how it moves the cloth outside the feed."""
    feed, depths = solved.design.feed, solved.dog_depth(solved.feed_angles)
    low, high = float(depths.min()), float(depths.max())
    if low < feed.least_depth - 1e-9 or high > feed.greatest_depth + 1e-9:
        centred = Edit(
            ("feed", "depth"),
            round(feed.depth + (feed.least_depth + feed.greatest_depth - low - high) / 2, 3),
        )
        yield error(
            DOG_DEPTH,
            f"During the feed the dog is {format_bare_length(low)} to {format_length(high)} deep in the "
            f"cloth; it must stay within {format_bare_length(feed.least_depth)} to "
            f"{format_bare_length(feed.greatest_depth)}.",
            offer(centred if high - low <= feed.greatest_depth - feed.least_depth else _deepest_lift(solved)),
            advice="Change feed.depth, or make reference.feed_lift flatter during the feed.",
            place=Place(("feed", "depth")),
        )
    elif (grip := solved.grip) is None:
        yield warning(
            DOG_NEVER_LIFTS,
            f"The dog is never less than {format_length(feed.depth - solved.motions['feed_lift'].stroke)} "
            "deep in the cloth, so it takes the cloth back with it, and nothing is fed.",
            offer(_dwell_table(solved, "feed_lift"), _deepest_lift(solved)),
            advice="Give reference.feed_lift a stroke larger than feed.depth.",
            place=Place(("reference", "feed_lift")),
        )
    elif (dragged := max(grip.before, grip.after)) > feed.cloth_movement:
        yield warning(
            NEEDLE_TIMING,
            f"The dog is in the cloth from {format_number(grip.enters, 1)}° to "
            f"{format_number(grip.leaves, 1)}°. It moves the cloth {format_length(grip.before, 2)} before "
            f"the needle is out, and {format_length(grip.after, 2)} after the needle is in again. The limit "
            f"is feed.cloth_movement = {format_bare_length(feed.cloth_movement)}. The whole feed is "
            f"{format_length(grip.feed, 2)}.",
            offer(_dwell_table(solved, "feed"), _dwell_table(solved, "feed_lift")),
            last_resort=[Edit(("feed", "cloth_movement"), round_up(dragged))],
            advice="Let the dog advance only while the needle is out.",
            place=Place(("reference", "feed"), angle=grip.enters),
        )
    elif abs(grip.feed / (stitch := solved.design.sizes.stitch) - 1) > _FEED_TOLERANCE and grip.feed > 0:
        yield note(
            REAL_FEED,
            "The dog grips for longer than the feed, so its minimum stroke feeds "
            f"{format_length(grip.feed, 2)}. A stroke of "
            f"{format_length(solved.stroke('feed').minimum * stitch / grip.feed, 2)} feeds the stitch of "
            f"{format_bare_length(stitch)}.",
            place=Place(("reference", "feed")),
        )


def check(solved: BlindStitch) -> list[Finding]:
    """Returns the findings about the tools and the feed dog."""
    return [*_check_tools(solved), *_check_dog(solved)]
