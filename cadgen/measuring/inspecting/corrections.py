"""Why a part is off, and what to change for the next cut. A cause is named only if it explains the part."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length, format_number
from cadgen.machining.job import width_limits
from cadgen.measuring.ball import probe_flag
from cadgen.measuring.codes import OFF_CENTRE
from cadgen.measuring.deviations import causes
from cadgen.measuring.inspecting.comparison import PointComparison, profile_tolerance
from cadgen.measuring.inspecting.noise_filter import filtered
from cadgen.measuring.inspecting.size_verdicts import gaps

CUTTER_SIZE = FindingType(
    "cutter-size",
    "note",
    meaning="Why a measured part is off, and the correction. These, and `gauge-drift`, are warnings where"
    " the measuring may be the cause, or the amount is large.",
    action="",
)
TIMING_ERROR = FindingType(
    "timing-error",
    "note",
    meaning="Why a measured part is off, and the correction. These, and `gauge-drift`, are warnings where"
    " the measuring may be the cause, or the amount is large.",
    action="",
)


_WORTH_MENDING = 0.005
_MOST_CUTTER_ERROR = 0.45
"""A cutter is no further from its size than this, in mm, unless it is another cutter."""
_CLEAR = 8
"""A cause is named only if it is so many times as large as the RMS of what it leaves."""
_SLIPPED = 3.0
"""A blank is not set further out of time than this, in degrees."""


def likely_causes(survey: PointComparison, timed: bool) -> dict[str, Any]:
    """Gives the causes as the mill sees them, with the track's face up.

    They are `explained` if the whole wall was measured, and would be within its zone without them.
    """
    subject, found, track = survey.subject, survey.cleaned.about_own_axis, survey.subject.track
    if subject.measured.kind != "points":
        return {}
    (_, x, y, *walls), left = causes(found)
    shift, zone = track.seen_point(survey.shift + complex(x, y)), profile_tolerance(subject)
    rest = [
        filtered(left[wall], survey.noise, zone, survey.cleaned.pitch(wall)).values for wall in found.walls
    ]
    data: dict[str, Any] = {"off_centre": [shift.real, shift.imag]}
    if timed and subject.disk.timing_feature:
        data["turned"] = math.degrees(survey.spin) * (-1 if track.spec.face == "back" else 1)
    if subject.wall != "centre":
        # The programs aim at the middle of a groove's zone.
        aimed = (
            0.0
            if track.is_plate
            else (sum(width_limits(track, subject.disk.design)) - 2 * track.spec.width) / 4
        )
        data["cutter_undersize"] = 2 * (aimed - float(np.mean(np.unique(found.side) * walls)))
    explained = max(map(np.ptp, rest)) <= zone and not any(gaps(survey))
    return data | {"explained": bool(explained), "unexplained_rms": float(np.concatenate(rest).std())}


def _machining(survey: PointComparison) -> Any:
    return getattr(survey.subject.solved.design, "machining", None)


def _set_up_advice(survey: PointComparison, advice: str) -> str:
    """A new set-up moves nothing against the bore or the timing feature, if it makes those too."""
    if (machining := _machining(survey)) and machining.whole_part:
        return (
            "the next cut, clamp the blank better and keep one zero, since one set-up makes the whole part."
        )
    return f"the next cut, {advice}."


def _cutter(survey: PointComparison, undersize: float) -> Iterator[Finding]:
    subject, machining = survey.subject, _machining(survey)
    if machining and (stock := machining.wall_stock):
        if undersize < stock:  # The walls have been ground, so they show nothing of the cutter.
            return
        yield note(
            CUTTER_SIZE,
            f"The programs leave {format_length(stock)} on each wall, and the part is not ground yet. It is "
            "judged as a finished one.",
        )
        undersize -= 2 * stock
    looks = (
        f"The walls are as a cutter {format_length(abs(undersize))} {'under' if undersize > 0 else 'over'} "
        "size leaves them."
    )
    if abs(undersize) > _MOST_CUTTER_ERROR:
        ball = subject.probe + undersize
        probed = (
            f" A ball of {format_length(ball, 1)} would look the same: if that was it, use "
            f"{probe_flag(round(ball, 1))}."
        )
        yield warning(
            CUTTER_SIZE,
            f"{looks} Check which cutter it was.{probed if ball > -0.05 and not subject.bore else ''}",
        )
    elif abs(undersize) > 2 * _WORTH_MENDING and not survey.is_exact:
        cure = (
            f"cutter = {format_bare_length(machining.cutter - undersize)}"
            if machining
            else "its measured diameter"
        )
        unsure = "" if subject.wall == "both" else " With one wall measured, a wrong R1 looks the same."
        advice = f"For the next cut, aimed at the middle of the tolerance, build with {cure}."
        if (
            machining
            and not subject.track.is_plate
            and machining.cutter - undersize > subject.track.spec.width
        ):
            advice = "That is too wide for this groove: use a smaller one."
        yield note(CUTTER_SIZE, f"{looks} {advice}{unsure}")


def _centre(survey: PointComparison, x: float, y: float) -> Iterator[Finding]:
    subject = survey.subject
    known = subject.measured.centre_uncertainty
    if math.hypot(x, y) <= max(_WORTH_MENDING, known or 0):
        return
    cure = _set_up_advice(survey, f"move the work offset by X{format_bare_length(-x)} Y{format_length(-y)}")
    if known is not None:
        yield note(
            OFF_CENTRE,
            f"The track is off the bore's axis by X{format_bare_length(x)} Y{format_bare_length(y)}. For "
            f"{cure}",
        )
        return
    message = (
        f"The track is off the measurements' 0, 0 by X{format_bare_length(x)} Y{format_bare_length(y)}. The "
        f"bore was not measured, so check first that the part was centred on it. If it was: for {cure}"
    )
    yield (
        warning(OFF_CENTRE, message)
        if 2 * math.hypot(x, y) > profile_tolerance(subject) / 2
        else note(OFF_CENTRE, message)
    )


def _timing(survey: PointComparison, turned: float) -> Iterator[Finding]:
    disk = survey.subject.disk
    way = "counter-clockwise" if turned > 0 else "clockwise"
    found = f"The track is turned {format_number(abs(turned))}° {way} from the {disk.timing_feature}."
    if abs(turned) >= _SLIPPED:
        yield warning(
            TIMING_ERROR,
            f"{found} If the measurements did not start from the drawing's 0°, use --any-start.",
        )
    elif abs(turned) > disk.design.drawing.angle_tolerance / 4:
        cure = _set_up_advice(survey, f"set the blank that much further {way}")
        yield note(TIMING_ERROR, f"{found} For {cure}")


def corrections(survey: PointComparison, found: dict[str, Any]) -> Iterator[Finding]:
    """`found` are the likely causes."""
    if found.get("explained"):
        # A cause that is small beside what it leaves is only a part of some other fault.
        clear = _CLEAR * found["unexplained_rms"]
        if abs(undersize := found.get("cutter_undersize", 0)) / 2 > clear:
            yield from _cutter(survey, undersize)
        if math.hypot(*found["off_centre"]) > clear:
            yield from _centre(survey, *found["off_centre"])
    if found.get("explained") or abs(found.get("turned", 0)) >= _SLIPPED:
        yield from _timing(survey, found.get("turned", 0))
