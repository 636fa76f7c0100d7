"""What was measured, whichever way it was saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cadgen.core.findings import Finding
from cadgen.geometry.arcs import Array

MAX_POINTS = 200_000
MAX_MEGABYTES = 20
MAX_SCAN_MEGABYTES = 400


@dataclass(frozen=True)
class Outlines:
    """Which curves of a drawing or a scan were taken. Each is an array of points, placed as the values."""

    walls: Sequence[Array]
    bore: Array | None
    left_out: Sequence[Array]


@dataclass(frozen=True)
class Measured:
    """`values` are, by `kind`: points x + iy about the bore's axis, seen from the track's face; the
    follower's travel at each `turn`, in degrees; or one reading for each dwell. Points and
    travels are in the order in which they were taken.

    Lengths are mm. An uncertainty is a ± that the truth lies within, however many points there are.
    """

    kind: Literal["points", "travel", "dwells"]
    values: Array
    findings: Sequence[Finding] = ()
    turn: Array = None
    resolution: float = 0.0
    """A standard deviation of the edge's place, which averaging does not lessen: part of a scan's pixel."""
    from_a_probe: bool = False
    centre_uncertainty: float | None = None
    """Of the axis, if the bore was measured and gave it. Otherwise the set-up may be off centre."""
    scale_uncertainty: float = 0.0
    """As a part of each radius."""
    angle_uncertainty: float = 0.0
    """Of the direction of 0°, in degrees, if a measured keyway gave it."""
    outlines: Outlines | None = None
    rounding: float = 0.0
    """The step to which the readings are rounded."""
    filled_in: int = 0
    """How many travels at the end were not measured: a lobe's table may leave out its base circle."""
    direction: Literal["stated", "usual", "unknown"] = "usual"
    """Whether the user said which way the angles run; or x and y, or a turn, imply it; or nothing does."""
    reading_stated: bool = False
    """Whether the user said with `--reading` what the gauge read."""
    is_polar: bool = False
    """Whether the points come from angles and radii, as a gauge reads them."""
    drift_stated: bool = False
    taper: float = 0.0
    """How far the wall's sections at other heights differ, if it has any."""
    reported_range: float = 0.0
    """Of the deviations that a measuring machine's report gives beside its points."""
    reading: Literal["radius", "lift", "worksheet"] = "radius"
    """What each reading of a dwell is."""
    worksheet: Mapping[str, Array] = field(default_factory=dict)
    """A caliper's readings by their kind. Each array has a row for each step, and NaN for an empty cell."""
