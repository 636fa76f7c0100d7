"""Checks that the chosen profile is admissible, and that its rocker can be made."""

from collections.abc import Iterator

from cadgen.core.findings import Edit, Finding, FindingType, Place, Remedy, error, note, offer, warning
from cadgen.core.notation import format_bare_length, format_length, round_down, round_up
from cadgen.kinds.codes import CANNOT_ASSEMBLE
from cadgen.kinds.feed_rocker.profile_evaluation import Candidate, min_roll_radius
from cadgen.kinds.feed_rocker.schema import FeedRockerDesign
from cadgen.motion.codes import IMPACT

NOT_ADMISSIBLE = FindingType(
    "not-admissible",
    "error",
    meaning="A feed rocker cannot feed its stitch within `[limits]`. The working stroke or the roll "
    "is too large, or the roller cannot follow the profile to its end.",
    action="Use the `feed.roll_radius` that the message gives, a shorter `feed.stitch`, or another "
    "`rocker.profile`. If the machine has room, raise `limits.stroke` or "
    "`limits.roll_radius`.",
)
EXACT_STROKE = FindingType(
    "exact-stroke",
    "note",
    meaning="This note gives the needle bar's stroke and crank radius with which a feed rocker feeds "
    "its whole stitch. The paper's method gives slightly smaller values, which feed too "
    "little.",
    action="Build the needle bar's drive with the stroke and the crank that the message gives first.",
)


_BOSS_WALL = 2
"""The boss must reach this far, in mm, past the bore and past the arm's working edge."""
_BOSS_CLEARANCE = 1
"""The roller must stay this far from the boss, in mm, at the needle's lowest point."""


def _admissible_with(design: FeedRockerDesign, name: str) -> Iterator[Remedy]:
    """Yields the nearest roll radius, or else a shorter stitch, with which a profile is admissible."""
    feed, limits, min_radius = design.feed, design.limits, round_up(min_roll_radius(design, name))
    roll = ("feed", "roll_radius")
    if min_radius <= limits.roll_radius:
        yield [Edit(roll, min(max(feed.roll_radius, min_radius), limits.roll_radius))]
        return
    stitch = round_down(feed.stitch * limits.roll_radius / min_radius)
    yield [Edit(("feed", "stitch"), stitch), Edit(roll, limits.roll_radius)]


def _smoothest(design: FeedRockerDesign) -> str:
    """Returns the name of the profile that starts without an impact and needs the smallest roll."""
    return min(("square", "sine"), key=lambda name: min_roll_radius(design, name))


def _check_admissible(design: FeedRockerDesign, chosen: Candidate | None) -> Iterator[Finding]:
    """Refuses a profile that is not admissible, or a roll that is too large."""
    wanted = design.rocker.profile
    cause = "no stroke turns the roll far enough" if chosen is None else chosen.fault
    if not cause and design.feed.roll_radius <= design.limits.roll_radius:
        return
    what = (
        "No profile is admissible, not even the best one"
        if wanted == "auto"
        else f'The profile "{wanted}" is not admissible'
    )

    def remedies() -> Iterator[Remedy]:
        for name in ("line", _smoothest(design)) if wanted == "auto" else (wanted,):
            yield from _admissible_with(design, name)
        yield [Edit(("feed", "roll_radius"), design.limits.roll_radius)]
        if wanted != "auto":
            yield [Edit(("rocker", "profile"), "auto")]

    yield error(
        NOT_ADMISSIBLE,
        f"{what}: {cause or 'the roll is over limits.roll_radius'}.",
        remedies,
        advice="Use a shorter stitch, or allow a larger roll.",
        place=Place(("feed", "roll_radius")),
    )


def _check_boss(design: FeedRockerDesign) -> Iterator[Finding]:
    """Checks that the boss is large enough for the bore and the arm, and small enough for the roller."""
    spec, feed, roller_radius = design.rocker, design.feed, design.rocker.roller / 2
    radius, key = spec.boss / 2, ("rocker", "boss")
    min_radius = max(spec.bore / 2, roller_radius) + _BOSS_WALL
    to_roller = feed.distance - feed.needle_in_cloth - roller_radius
    max_radius = to_roller - _BOSS_CLEARANCE
    if radius < min_radius - 1e-9:
        yield error(
            CANNOT_ASSEMBLE,
            "The rocker's boss is too small to hold the bore and the arm.",
            offer(Edit(key, round_up(2 * min_radius))),
            identity=("boss",),
            advice="Make the boss larger, or the bore and the roller smaller.",
            place=Place(key),
        )
    elif radius > max_radius + 1e-9:
        yield error(
            CANNOT_ASSEMBLE,
            "The roller would hit the rocker's boss.",
            offer(
                Edit(key, round_down(2 * max_radius)) if max_radius >= min_radius else None,
                Edit(("feed", "distance"), round_up(feed.distance + radius + _BOSS_CLEARANCE - to_roller)),
            ),
            advice="Make the boss smaller, or feed.distance longer.",
            place=Place(key),
        )


def _crank_note(chosen: Candidate) -> Finding:
    """Returns the note that gives the needle bar's stroke and crank for the whole stitch."""
    feed, values = chosen.design.feed, chosen.values()
    bar, at_the_end = (
        stroke + feed.needle_in_cloth for stroke in (chosen.full_stroke, values["exact_stroke"])
    )
    return note(
        EXACT_STROKE,
        f"To feed {format_length(feed.stitch)}, give the needle bar a stroke of {format_length(bar)}, with a "
        f"crank of e = {format_bare_length(bar / 2)}. The method's e = {format_bare_length(values['e'])} "
        "assumes a small swing, and feeds too little. The roller reaches the profile's end at a "
        f"stroke of {format_bare_length(at_the_end)} (e = {format_bare_length(at_the_end / 2)}), having fed "
        f"{format_bare_length(feed.stitch * feed.roll_radius / values['exact_roll_radius'])}.",
        place=Place(("feed", "stitch")),
    )


def check(design: FeedRockerDesign, chosen: Candidate | None) -> list[Finding]:
    """Returns the findings of a feed rocker. `chosen` is None if no stroke turns the roll far enough."""
    if (errors := list(_check_admissible(design, chosen)) or list(_check_boss(design))) or chosen is None:
        return errors
    findings = [_crank_note(chosen)]
    if chosen.profile.name == "line":
        smooth = _smoothest(design)
        free = [Edit(("rocker", "profile"), "auto")] if design.rocker.profile != "auto" else []
        findings.append(
            warning(
                IMPACT,
                'The profile "line" starts with a jump of velocity, so the roller hits the rocker.',
                lambda: [free, *([*remedy, *free] for remedy in _admissible_with(design, smooth))],
                advice='Use the profile "square" or "sine", with a larger roll or a shorter stitch.',
                place=Place(("rocker", "profile")),
            )
        )
    return findings
