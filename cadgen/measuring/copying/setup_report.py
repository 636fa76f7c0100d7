"""Collects what a fit shows about the measuring set-up, and the uncertainty that the set-up leaves."""

from dataclasses import dataclass

from cadgen.core.findings import Finding
from cadgen.measuring.copying.ball_check import BallCheck, check_ball
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.goodness_of_fit import has_dwells
from cadgen.measuring.copying.program_model import ModelT
from cadgen.measuring.copying.setup_findings import centre_finding, closure_error, drift_finding, lag_finding

_CLOSURE_FACTOR = 1.2
"""A knock can make a radius wrong by the whole closure error. This factor adds room for that error's own."""


@dataclass(frozen=True)
class SetupReport:
    """Holds the findings about the set-up, and its part of each value's uncertainty."""

    findings: list[Finding]
    ball: BallCheck
    uncertainty: float
    """Each radius may be wrong by this, in mm, because the true form of a drift or an offset is unknown."""


def setup_report(fit: FinalFit[ModelT]) -> SetupReport:
    """Returns the report on a fit's set-up.

    Raises:
        DesignError: If the points are on another wall, or the arcs are those of another roller.
    """
    ball = check_ball(fit)
    findings = [centre_finding(fit), drift_finding(fit), lag_finding(fit), ball.finding]
    # Without a dwell, the fitted offset may really be part of the cam.
    offset = 0 if has_dwells(fit) else abs(fit.setup.centre)
    return SetupReport(
        findings=[finding for finding in findings if finding],
        ball=ball,
        uncertainty=_CLOSURE_FACTOR * abs(closure_error(fit)) + fit.lag + offset,
    )
