"""Reports the faults of the measuring set-up that a fit has found: an offset, a drift or a lag."""

import numpy as np

from cadgen.core.findings import Finding, FindingType, note, warning
from cadgen.core.notation import format_bare_length, format_length
from cadgen.measuring.codes import OFF_CENTRE
from cadgen.measuring.copying.final_fit import USUAL_ECCENTRICITY, FinalFit
from cadgen.measuring.copying.goodness_of_fit import has_dwells
from cadgen.measuring.copying.program_model import ModelT

GAUGE_LAG = FindingType(
    "gauge-lag",
    "warning",
    meaning="The gauge read too much metal on all rises or on all falls, as it does if its plunger sticks. "
    "The copy removes this error, and adds it to each ±.",
    action="Clean the gauge. Then measure again with the cam turned the other way, and compare the copies.",
)
GAUGE_DRIFT = FindingType(
    "gauge-drift",
    "note",
    meaning="The last readings differ from the first at the same place, and each ± of the copy includes the "
    "difference. It is a warning if the change is sudden, as when the gauge is knocked.",
    action="Nothing, if the ± is small enough. Otherwise clamp the gauge firmly and measure again, and check "
    "that it returns to its first reading.",
)

_MIN_REPORTED = 0.003
"""An offset or a drift smaller than this, in mm, is within a good gauge's noise and is not reported."""
_LARGE_OFFSET = 1.5 * USUAL_ECCENTRICITY
"""A set-up that is off centre by more than this, in mm, gets a warning: the track may be eccentric."""
_CLOSURE_GROUP = 3
"""Readings are compared by the medians of groups of this many, so that one outlier does not count."""
_JUMP_RATIO, _MIN_CHANGE_SIGMAS = 3, 1.5
"""A jump is this many times the change between the groups beside it, taken as at least this much noise."""


def centre_finding(fit: FinalFit[ModelT]) -> Finding | None:
    """Reports where the cam's axis lay, if that is not at 0, 0."""
    measured_track, offset = fit.observations.measured_track, abs(fit.setup.centre)
    if offset < _MIN_REPORTED:
        return None
    centre = measured_track.track.seen_point(fit.setup.centre)
    position = f"X{format_bare_length(centre.real)} Y{format_bare_length(centre.imag)}"
    bore_uncertainty = measured_track.measured.centre_uncertainty
    advice = ""
    if fit.observations.is_travel:
        message = (
            f"The cam had a run-out of {format_length(2 * offset)} as it was turned. The copy removes it."
        )
        is_serious = offset > USUAL_ECCENTRICITY
    elif not has_dwells(fit):
        message = (
            f"The copy assumes that the cam's axis lies at {position}. With no dwell, such an offset looks "
            "the same as lobes of unequal height. Measure the bore too, or use --centre 0,0 if the set-up "
            "was centred."
        )
        is_serious = True
    elif bore_uncertainty is not None:
        message = (
            f"The track's own axis lies at {position} from the bore's axis. The copy's track is centred on "
            "its bore."
        )
        is_serious = offset > measured_track.disk.design.drawing.runout / 2 + bore_uncertainty
        advice = (
            " Check the measured axis, and check the bore for wear. If the track is meant to be eccentric, "
            "use --as-is."
        )
    else:
        message = (
            f"The set-up was off centre by {format_length(offset)}: the cam's axis lay at {position}. The "
            "copy corrects for that."
        )
        is_serious = offset > _LARGE_OFFSET
        advice = " The offset is large, so check that the track is meant to be centred on its bore."
    place = measured_track.track.place()
    if is_serious:
        return warning(OFF_CENTRE, message + advice, place=place)
    return note(OFF_CENTRE, message, place=place)


def closure_error(fit: FinalFit[ModelT]) -> float:
    """Returns how much higher the last reading is than the first one beside it, in mm.

    This is the fitted drift, or else the jump from a gauge that was knocked once, which no even drift fits.
    """
    observations = fit.observations
    if fit.setup.drift or not observations.time.any() or len(observations.walls) > 1:
        return fit.setup.drift
    in_time_order = fit.comparison.residual[np.argsort(observations.time)]
    ends = np.concatenate([in_time_order[-2 * _CLOSURE_GROUP :], in_time_order[: 2 * _CLOSURE_GROUP]])
    before_last, last, first, after_first = np.median(ends.reshape(4, _CLOSURE_GROUP), axis=1)
    usual_change = max(
        abs(before_last - last), abs(first - after_first), _MIN_CHANGE_SIGMAS * np.median(fit.noise)
    )
    return float(last - first) if abs(last - first) > _JUMP_RATIO * usual_change else 0.0


def drift_finding(fit: FinalFit[ModelT]) -> Finding | None:
    """Reports a gauge that drifted or was knocked."""
    closure = closure_error(fit)
    if abs(closure) < _MIN_REPORTED:
        return None
    place = fit.observations.measured_track.track.place()
    message = f"The readings drift by {format_length(closure)} from the first to the last."
    if fit.setup.drift:
        message += (
            " The copy assumes that the first reading is right, and that the drift is even. Each ± also "
            "covers a sudden change, as from a knock."
        )
        return note(GAUGE_DRIFT, message, place=place)
    message += " The change is sudden, as if the gauge was knocked. Each ± includes it."
    return warning(GAUGE_DRIFT, message, place=place)


def lag_finding(fit: FinalFit[ModelT]) -> Finding | None:
    """Reports a gauge whose plunger lagged."""
    if not fit.lag:
        return None
    message = (
        f"The readings show {format_length(fit.lag)} too much metal wherever the follower moves in one "
        "direction, as if the gauge's plunger stuck. The copy removes that. Clean the gauge, and measure in "
        "the other direction to check."
    )
    return warning(GAUGE_LAG, message, place=fit.observations.measured_track.track.place())
