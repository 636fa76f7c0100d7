"""Whether the chosen profile is admissible, and its rocker can be made."""

from collections.abc import Iterator

from cadgen.cam.codes import IMPACT
from cadgen.core.findings import Edit, Finding, FindingType, Remedy, error, note, offer, warning
from cadgen.core.notation import format_bare_length, format_length, round_down, round_up
from cadgen.kinds.codes import CANNOT_ASSEMBLE
from cadgen.kinds.feed_rocker.candidate import Candidate, min_roll_radius
from cadgen.kinds.feed_rocker.schema import FeedRockerDesign

NOT_ADMISSIBLE = FindingType(
    "not-admissible",
    "error",
    meaning="A feed rocker's roll or stroke is outside its limits.",
    action="",
)
EXACT_STROKE = FindingType(
    "exact-stroke",
    "note",
    meaning="The needle bar's stroke and crank with which a feed rocker feeds its stitch.",
    action="",
)


def _admissible_with(design: FeedRockerDesign, name: str) -> Iterator[Remedy]:
    """The nearest roll, or else a shorter stitch, with which a profile is admissible."""
    feed, limits, min_radius = design.feed, design.limits, round_up(min_roll_radius(design, name))
    roll = ("feed", "roll_radius")
    if min_radius <= limits.roll_radius:
        yield [Edit(roll, min(max(feed.roll_radius, min_radius), limits.roll_radius))]
        return
    stitch = round_down(feed.stitch * limits.roll_radius / min_radius)
    yield [Edit(("feed", "stitch"), stitch), Edit(roll, limits.roll_radius)]


def _smoothest(design: FeedRockerDesign) -> str:
    """The profile that starts without a blow on the smallest roll."""
    return min(("square", "sine"), key=lambda name: min_roll_radius(design, name))


def _check_admissible(design: FeedRockerDesign, chosen: Candidate | None) -> Iterator[Finding]:
    wanted = design.rocker.profile
    cause = "no stroke turns the roll far enough" if chosen is None else chosen.fault
    if not cause and design.feed.roll_radius <= design.limits.roll_radius:
        return
    what = (
        "No profile is admissible; for the best"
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
    )


def _check_boss(design: FeedRockerDesign) -> Iterator[Finding]:
    spec, feed, drop = design.rocker, design.feed, design.rocker.roller / 2
    boss, free = spec.boss / 2, feed.distance - feed.needle_in_cloth - drop
    if boss < (least := max(spec.bore / 2, drop) + 2) - 1e-9:
        message = "The boss cannot hold the bore and the arm."
        yield error(
            CANNOT_ASSEMBLE,
            message,
            offer(Edit(("rocker", "boss"), round_up(2 * least))),
            identity=("boss",),
            advice="Make the boss larger, or the bore and the roller smaller.",
        )
    elif boss > free - 1 + 1e-9:
        yield error(
            CANNOT_ASSEMBLE,
            "The roller would hit the rocker's boss.",
            offer(
                Edit(("rocker", "boss"), round_down(2 * free - 2)) if free - 1 >= least else None,
                Edit(("feed", "distance"), round_up(feed.distance + boss + 1 - free)),
            ),
            advice="Make the boss smaller, or feed.distance longer.",
        )


def _crank_note(chosen: Candidate) -> Finding:
    feed, values = chosen.design.feed, chosen.values()
    bar, at_the_end = (
        stroke + feed.needle_in_cloth for stroke in (chosen.full_stroke, values["exact_stroke"])
    )
    return note(
        EXACT_STROKE,
        f"To feed {format_length(feed.stitch)}, give the needle bar a stroke of {format_length(bar)}, with a "
        f"crank of e = {format_bare_length(bar / 2)}. The method's e = {format_bare_length(values['e'])} "
        "takes the rocker's swing as small, and falls short. The roller reaches the profile's end at a "
        f"stroke of {format_bare_length(at_the_end)} (e = {format_bare_length(at_the_end / 2)}), having fed "
        f"{format_bare_length(feed.stitch * feed.roll_radius / values['exact_roll_radius'])}.",
    )


def check(design: FeedRockerDesign, chosen: Candidate | None) -> list[Finding]:
    if (errors := list(_check_admissible(design, chosen)) or list(_check_boss(design))) or chosen is None:
        return errors
    findings = [_crank_note(chosen)]
    if chosen.profile.name == "line":
        smooth = _smoothest(design)
        free = [Edit(("rocker", "profile"), "auto")] if design.rocker.profile != "auto" else []
        findings.append(
            warning(
                IMPACT,
                'The profile "line" starts with a blow.',
                lambda: [free, *([*remedy, *free] for remedy in _admissible_with(design, smooth))],
                advice='Use the profile "square" or "sine", with a larger roll or a shorter stitch.',
            )
        )
    return findings
