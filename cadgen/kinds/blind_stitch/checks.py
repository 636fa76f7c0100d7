"""Whether each tool moves the right way and far enough, and the dog grips and lets go."""

import math
from collections.abc import Iterator

from cadgen.core.findings import Edit, Finding, FindingType, Remedy, error, note, offer, warning
from cadgen.core.notation import format_bare_length, format_length, format_number, round_down, round_up
from cadgen.kinds.blind_stitch.model import BlindStitch, ToolStroke
from cadgen.kinds.blind_stitch.motion import harmonic_edit
from cadgen.sewing.codes import NEEDLE_TIMING

DOG_DEPTH = FindingType(
    "dog-depth",
    "error",
    meaning="A blind-stitch tool cannot do its work with the motion given.",
    action="",
)
WRONG_WAY = FindingType(
    "wrong-way",
    "warning",
    meaning="A blind-stitch tool moves against its work or not far enough, or the dog takes the cloth back.",
    action="",
)
SHORT_TRAVEL = FindingType(
    "short-travel",
    "warning",
    meaning="A blind-stitch tool moves against its work or not far enough, or the dog takes the cloth back.",
    action="",
)
DOG_NEVER_LIFTS = FindingType(
    "dog-never-lifts",
    "warning",
    meaning="A blind-stitch tool moves against its work or not far enough, or the dog takes the cloth back.",
    action="",
)
REAL_FEED = FindingType(
    "real-feed",
    "note",
    meaning="That a blind-stitch dog feeds more than the stitch, and which stroke would not.",
    action="",
)


_HOLDING = "from seizing the loop until the needle enters it"
_WORK = {
    "former": "stand above its lowest position for as long as the needle is in the cloth",
    "spreader_across": f"cross the ridge, to a greater position, {_HOLDING}",
    "spreader_along": f"draw back, to a smaller position, {_HOLDING}",
    "spreader_lift": f"drop {_HOLDING}",
    "feed": "advance from the start of the feed to its end",
}
_MAX_K = 2
"""A tool that needs so many times the reference's stroke works on the wrong part of its motion."""


def _in_phase(stroke: ToolStroke) -> Edit:
    return harmonic_edit(stroke.tool, stroke.reference, stroke.best_peak)


def _check_tools(solved: BlindStitch) -> Iterator[Finding]:
    sizes = solved.design.sizes
    for stroke in solved.strokes[1:]:
        at, travel = f"reference.{stroke.tool} must {_WORK[stroke.tool]}", stroke.k * stroke.forward
        phased, about = offer(_in_phase(stroke)), (stroke.tool,)
        if stroke.forward < 0.01 * stroke.reference:
            does = (
                f"moves {format_length(-stroke.forward)} the other way"
                if stroke.forward < -0.01
                else "does not"
            )
            yield warning(
                WRONG_WAY,
                f"{at}, but it {does}.",
                phased,
                identity=about,
                advice="Change the timing of that motion.",
            )
        elif travel < stroke.needed - min(sizes.seizure_gap, sizes.entry_gap) - 0.05 * stroke.needed:
            message = (
                f"{at} by {format_length(stroke.needed)}, but at its least stroke it moves "
                f"{format_length(travel)}."
            )
            yield warning(
                SHORT_TRAVEL, message, phased, identity=about, advice="Change the timing of that motion."
            )
        elif stroke.k > _MAX_K:
            message = (
                f"{at} by {format_length(stroke.needed)}, but it moves only {format_length(stroke.forward)} "
                f"there, so it needs a stroke of {format_length(stroke.minimum)}."
            )
            longer = harmonic_edit(stroke.tool, stroke.minimum, solved.motions[stroke.tool].peak)
            yield warning(
                SHORT_TRAVEL,
                message,
                offer(_in_phase(stroke)),
                identity=about,
                last_resort=[longer],
                advice="Change the timing of that motion.",
            )


def _deepest_lift(solved: BlindStitch) -> Remedy:
    """The harmonic lift that leaves the cloth soonest, and still keeps the dog within its depths."""
    feed = solved.design.feed
    stroke = round_down(
        (feed.greatest_depth - feed.least_depth) / math.sin(math.radians(feed.angle / 4)) ** 2
    )
    lift = harmonic_edit("feed_lift", stroke, float(solved.feed_angles.mean()))
    return [lift, Edit(("feed", "depth"), feed.greatest_depth)]


def _dwell_table(solved: BlindStitch, tool: str) -> Edit:
    """A table that makes the dog's advance within the feed, or holds it deep just through the feed."""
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
        )
    elif (grip := solved.grip) is None:
        yield warning(
            DOG_NEVER_LIFTS,
            f"The dog is never less than {format_length(feed.depth - solved.motions['feed_lift'].stroke)} "
            "deep in the cloth, so it takes the cloth back with it, and nothing feeds.",
            offer(_dwell_table(solved, "feed_lift"), _deepest_lift(solved)),
            advice="Give reference.feed_lift a stroke larger than feed.depth.",
        )
    elif (dragged := max(grip.before, grip.after)) > feed.cloth_movement:
        yield warning(
            NEEDLE_TIMING,
            f"The dog is in the cloth from {format_number(grip.enters, 1)}° to "
            f"{format_number(grip.leaves, 1)}°. It moves it {format_length(grip.before, 2)} before the "
            f"needle is out and {format_length(grip.after, 2)} after it is in, over feed.cloth_movement = "
            f"{format_bare_length(feed.cloth_movement)}, and feeds {format_length(grip.feed, 2)} in all.",
            offer(_dwell_table(solved, "feed"), _dwell_table(solved, "feed_lift")),
            last_resort=[Edit(("feed", "cloth_movement"), round_up(dragged))],
            advice="Let the dog advance only while the needle is out.",
        )
    elif abs(grip.feed / (stitch := solved.design.sizes.stitch) - 1) > 0.01 and grip.feed > 0:
        yield note(
            REAL_FEED,
            "The dog grips for longer than the feed, so its least stroke feeds "
            f"{format_length(grip.feed, 2)}. A stroke of "
            f"{format_length(solved.stroke('feed').minimum * stitch / grip.feed, 2)} feeds the stitch of "
            f"{format_bare_length(stitch)}.",
        )


def check(solved: BlindStitch) -> list[Finding]:
    return [*_check_tools(solved), *_check_dog(solved)]
