"""Turns fits of standard laws into the segments of a design, each value with its uncertainty."""

from collections.abc import Mapping, Sequence

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_bare_length, format_length, round_up
from cadgen.measuring.codes import COPY_UNCERTAIN
from cadgen.measuring.copying.copied_program import (
    CopiedProgram,
    CopiedValue,
    phase_line,
    unmeasured_base_line,
)
from cadgen.measuring.copying.deviation_causes import FIRST_WEAR
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.segment_model import SegmentModel
from cadgen.measuring.copying.segment_search import penalised_cost
from cadgen.measuring.copying.segment_values import SegmentStart, SegmentValues
from cadgen.measuring.copying.setup_report import setup_report
from cadgen.measuring.copying.wear_report import wear_findings
from cadgen.measuring.statistics import robust_sigma

_RIVAL_COST_MARGIN = 14
"""A fit within this chi-square of the best is not ruled out. It is a likelihood ratio of about 1,000."""

_FinalSegments = FinalFit[SegmentModel]


def _rivals(fit: _FinalSegments, others: Sequence[_FinalSegments]) -> list[_FinalSegments]:
    """Returns those of the other fits that the points do not rule out."""
    # Wear has no known shape, so the more of it a fit needs, the less its cost says.
    margin = _RIVAL_COST_MARGIN * (fit.inflation**2 + fit.selection.selected[FIRST_WEAR:].sum())
    return [other for other in others if penalised_cost(other) < penalised_cost(fit) + margin]


def _check_laws(
    fit: _FinalSegments, rivals: Sequence[_FinalSegments], starts: Sequence[SegmentStart]
) -> list[Finding]:
    """Warns of the moves that another law fits as well."""
    laws, numbers = set(), set()
    for number, start in enumerate(starts, 1):
        for rival in rivals if start.law else ():
            # A move has the same index as the level at which it starts.
            if (law := rival.model.laws[start.level]) != start.law:
                laws.add(law)
                numbers.add(number)
    if not laws:
        return []
    message = (
        f"Another law ({', '.join(sorted(laws))}) fits a move as well as the one that is written. Both give "
        "the measured shape within the noise, and each ± covers both."
    )
    place = fit.observations.measured_track.track.place("segments", sorted(numbers))
    return [warning(COPY_UNCERTAIN, message, place=place)]


def _check_lifts(fit: _FinalSegments, lifts: Mapping[int, CopiedValue]) -> list[Finding]:
    """Warns if a lift's ± exceeds the profile tolerance. `lifts` maps a segment's number to its lift."""
    measured_track = fit.observations.measured_track
    tolerance = measured_track.disk.design.drawing.profile_tolerance
    numbers = [number for number, lift in lifts.items() if lift.uncertainty > tolerance]
    if not numbers:
        return []
    maximum = max(lift.uncertainty for lift in lifts.values())
    message = (
        f"A lift may be wrong by up to {format_length(round_up(maximum, 3))}. Measure more points, or use a "
        "finer gauge."
    )
    if measured_track.measured.centre_uncertainty is None and not fit.observations.is_travel:
        message += (
            " Also measure the bore, which gives the centre, or use --centre 0,0 if you are sure of it."
        )
    return [warning(COPY_UNCERTAIN, message, place=measured_track.track.place("segments", numbers))]


def _summary(fit: _FinalSegments, others: Sequence[_FinalSegments], segment_count: int) -> str:
    """Names the laws and how well they fit, and the same for the best fit that has another law."""
    laws = dict.fromkeys(fit.model.laws)
    noun = "law" if len(laws) == 1 else "laws"
    summary = (
        f"{segment_count} segments by the {noun} {', '.join(laws)}, within "
        f"{format_length(robust_sigma(fit.unexplained), 4)} RMS"
    )
    for other in others:
        if other_laws := sorted(set(other.model.laws) - set(laws)):
            rms = format_bare_length(robust_sigma(other.comparison.residual), 4)
            return f"{summary}. The next best law is {', '.join(other_laws)}, within {rms}"
    return summary


def copy_as_segments(fits: Sequence[_FinalSegments]) -> CopiedProgram:
    """Returns the `base_radius`, `phase` and `segments` of the first fit, with all findings about it.

    The other fits have other laws or dwells. Those that are about as good widen the uncertainties.

    Raises:
        DesignError: If the points are on another wall.
    """
    fit, *others = fits
    observations, report, rivals = fit.observations, setup_report(fit), _rivals(fit, others)
    segments = SegmentValues(fit, rivals, report)
    phase = segments.phase()
    if observations.is_travel:
        values, base_line = [phase], unmeasured_base_line(observations.measured_track.track)
    else:
        base = segments.base_radius()
        values, base_line = [base, phase], f"base_radius = {base.text}  # {base.comment}"
    lines, lifts = [base_line, phase_line(phase, "segment"), "segments = ["], {}
    for index, start in enumerate(segments.starts):
        angle = segments.angle(index)
        values.append(angle)
        if start.law is None:
            lines.append(f"  {{ angle = {angle.text} }},  # {angle.comment}°")
            continue
        lift = lifts[index + 1] = segments.lift(index)
        values.append(lift)
        lines.append(
            f'  {{ angle = {angle.text}, lift = {lift.text}, law = "{start.law}" }},'
            f"  # {angle.comment}°, {lift.comment}"
        )
    return CopiedProgram(
        lines=[*lines, "]"],
        summary=_summary(fit, others, len(segments.starts)),
        findings=[
            *report.findings,
            *wear_findings(fit, report.ball.error, "segment", segments.segment_numbers),
            *_check_laws(fit, rivals, segments.starts),
            *_check_lifts(fit, lifts),
        ],
        values=values,
        centre=fit.setup.centre,
        ball_error=0.0 if observations.radius_per_ball_error else report.ball.error,
    )
