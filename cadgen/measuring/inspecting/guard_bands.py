"""Decides whether one measured size is within its limits, with the guard bands of ISO 14253-1.

A size is "within" only if it is inside its limits by its uncertainty, and "out" only if it is outside them by
its uncertainty. In between it is "undecided".
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cadgen.cam.toleranced_sizes import Characteristic

SizeVerdict = Literal["within", "out", "undecided", "not judged"]

_LENGTH_SLACK = 0.001
"""The drawn arcs follow a smooth law to this, in mm, so a size that is this near to a limit is at it."""
_ANGLE_SLACK = _LENGTH_SLACK / 10
"""An angle that is this near to a limit, in degrees, is at it."""


class SizeEstimate(NamedTuple):
    """Holds what was measured of one size, in mm or degrees."""

    error: float
    """This is the measured size less the nominal one. Of a size with many places, it is the worst."""
    pass_band: float
    """The size must be this far inside its limits to be within."""
    fail_band: float
    """The size must be this far past a limit to be out. The worst of many noisy values needs a wider band."""
    angle: float | None = None
    """The size was measured at this angle, in degrees."""


@dataclass(frozen=True)
class JudgedSize:
    """Holds a size of the drawing with its verdict. A size that is not judged has no estimate."""

    size: Characteristic
    verdict: SizeVerdict
    estimate: SizeEstimate | None = None

    @property
    def uncertainty(self) -> float | None:
        """Returns the guard band that applies: the one for failing, if the measured value is past a limit."""
        if self.estimate is None:
            return None
        return (
            self.estimate.fail_band if past_limit(self.size, self.estimate) > 0 else self.estimate.pass_band
        )

    @property
    def measured(self) -> float | None:
        """Returns the measured size, in mm or degrees."""
        return self.size.nominal + self.estimate.error if self.estimate else None


def past_limit(size: Characteristic, estimate: SizeEstimate) -> float:
    """Returns how far a size is past its nearer limit, which is negative inside.

    A profile has no lower one.
    """
    distance = estimate.error - size.upper
    if size.kind != "profile":
        distance = max(distance, size.lower - estimate.error)
    return distance - (_ANGLE_SLACK if size.is_angle else _LENGTH_SLACK)


def not_judged(size: Characteristic) -> JudgedSize:
    return JudgedSize(size, "not judged")


def judge(size: Characteristic, estimate: SizeEstimate | None) -> JudgedSize:
    """Applies the guard bands to an estimate, if there is one."""
    if estimate is None or math.isnan(estimate.error):
        return not_judged(size)
    distance = past_limit(size, estimate)
    if distance + estimate.pass_band <= 0:
        return JudgedSize(size, "within", estimate)
    return JudgedSize(size, "out" if distance > estimate.fail_band else "undecided", estimate)
