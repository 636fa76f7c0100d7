"""Words the result of an inspection as tables and sentences, for the terminal and for the page."""

from collections import Counter
from collections.abc import Sequence

from cadgen.core.notation import format_fixed, format_fixed_length, format_length, format_number, round_up
from cadgen.core.table import Table
from cadgen.measuring.inspecting.guard_bands import JudgedSize
from cadgen.measuring.inspecting.part_verdict import Verdict
from cadgen.measuring.inspecting.worst_errors import StitchError, WorstPlace

_ROW_ORDER = ("out", "undecided", "within")
_VERDICT_WORDS = {
    "conforms": "conforms in all sizes that were measured",
    "does-not-conform": "does not conform",
    "undecided": "is undecided, for the reasons in the warnings",
}
TIMING_FROM_THE_SET_UP = (
    "The keyway or pin itself is not measured. cadgen assumes that you set it at the drawing's angle from "
    "the measurements' 0°."
)
GAUGE_TAKEN_AS_EXACT = (
    "The gauge is taken to have no error. A caliper may be wrong by 0.03 mm. To allow for that, use "
    "--uncertainty."
)


def summary(track: str, verdict: Verdict, sizes: Sequence[JudgedSize]) -> str:
    """Returns the verdict on a track, with the number of sizes that have each verdict."""
    counts = Counter(judged.verdict for judged in sizes)
    return (
        f'Track "{track}" {_VERDICT_WORDS[verdict]}: {counts["within"]} within tolerance, '
        f"{counts['out']} out of tolerance, {counts['undecided']} undecided, {counts['not judged']} not "
        "judged."
    )


def _size_row(judged: JudgedSize) -> list[str]:
    size = judged.size
    assert judged.measured is not None

    def shown(value: float) -> str:
        return f"{format_fixed(value)}°" if size.is_angle else format_fixed_length(value)

    return [
        f"{size.number} {size.feature}" if size.number else size.feature,
        shown(size.nominal),
        shown(size.nominal + size.lower),
        shown(size.nominal + size.upper),
        shown(judged.measured),
        shown(round_up(judged.uncertainty or 0, 3)),
        judged.verdict if judged.verdict == "within" else judged.verdict.upper(),
    ]


def sizes_table(sizes: Sequence[JudgedSize]) -> Table:
    """Returns the table of the measured sizes, with those that are out first."""
    measured = [judged for judged in sizes if judged.estimate]
    measured.sort(key=lambda judged: _ROW_ORDER.index(judged.verdict))
    header = ["", "nominal", "minimum", "maximum", "measured", "±", ""]
    return Table("Sizes", header, [_size_row(judged) for judged in measured])


def places_table(places: Sequence[WorstPlace]) -> Table:
    """Returns the table of the places with the largest deviations."""
    rows = [
        [f"{place.angle:.1f}°", str(place.step), place.wall, format_fixed_length(place.outward)]
        for place in places
    ]
    header = ["measured at", "step", "wall", "outwards"]
    return Table("Largest deviations, from the median of each wall", header, rows)


def fit_remark(turn: float, rms: float) -> str:
    """Says how well the points fit. `turn` is in degrees, and `rms` is in mm."""
    return (
        f"The measurements fit the drawing best when their 0° is moved by {format_number(turn)}°. Their RMS "
        f"deviation is then {format_length(rms)}."
    )


def filter_remark(noise: float, points: int, length: float) -> str:
    """Says how the points scatter, and how many the filter averages over which `length`.

    Lengths are in mm.
    """
    scatter = f"The points scatter by {format_length(noise, 4)}"
    if points == 1:
        return f"{scatter}, and are not filtered."
    return (
        f"{scatter}. The filter is a mean of {points} points, over {format_length(length, 1)}. It does not "
        "reduce single points or waves that are larger than the scatter."
    )


def stitch_remark(error: StitchError) -> str:
    """Says which stitch the part would sew worst."""
    return (
        f"The largest error that this part would sew is {format_length(error.worst)} along {error.axis}, at "
        f"stitch {error.stitch}."
    )


def not_judged_remark(track: str, sizes: Sequence[JudgedSize]) -> str:
    """Lists the sizes that were not judged. Those of another track are listed as that track."""
    names = [
        judged.size.feature if judged.size.track in (None, track) else f"track {judged.size.track}"
        for judged in sizes
        if judged.estimate is None
    ]
    return f"Not judged: {', '.join(dict.fromkeys(names))}."
