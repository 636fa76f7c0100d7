"""Defines what every reader of measurements returns, and the limits for their files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cadgen.core.findings import Finding, Place
from cadgen.geometry.arcs import Array

MAX_POINTS = 200_000
"""A file may hold at most so many points, which bounds the time and the memory that it takes."""
MAX_MEGABYTES = 20
"""This is the maximum size of a table, a log or a drawing."""
MAX_SCAN_MEGABYTES = 400
"""This is the maximum size of a scan. It holds 100 megapixels of 4 bytes, uncompressed."""
BORE_PLACE = Place(("disk", "bore"))
"""This is the place of a finding about the measured bore."""


@dataclass(frozen=True)
class Outlines:
    """Holds the curves of a drawing or a scan, by what they were taken for, so that a page can show them.

    Each is an array of points x + iy, in the same frame as `Measured.values`.
    """

    walls: Sequence[Array]
    bore: Array | None
    left_out: Sequence[Array]


@dataclass(frozen=True)
class Measurements:
    """Holds the measurements of one track, whatever the file's format.

    By `kind`, the `values` are: points x + iy about the bore's axis, seen from the track's face; the
    follower's travel at each `turn`; or one reading for each dwell. Points and travels are in the order in
    which they were taken.

    Lengths are in mm. An uncertainty is a ± that the truth lies within, however many points there are.
    """

    kind: Literal["points", "travel", "dwells"]
    values: Array
    findings: Sequence[Finding] = ()
    turn: Array = None
    """This is the angle of each travel, in degrees. Other kinds have None."""
    resolution: float = 0.0
    """This is the standard deviation of an edge's place that averaging does not reduce, as from a scan's
    pixels."""
    from_a_probe: bool = False
    """It is true if the file is a touch probe's log, whose points are the centres of a ball."""
    centre_uncertainty: float | None = None
    """This is the uncertainty of the axis. It is None if nothing gave the axis, so the set-up may be off
    centre."""
    scale_uncertainty: float = 0.0
    """This is the uncertainty of the scale, as a fraction of each radius."""
    angle_uncertainty: float = 0.0
    """This is the uncertainty of the direction of 0°, in degrees, if a measured keyway gave it."""
    outlines: Outlines | None = None
    """Only a drawing or a scan has outlines."""
    rounding_step: float = 0.0
    """The readings are rounded to this step."""
    filled_in: int = 0
    """So many travels at the end were not measured, since a lobe's table may leave out its base circle."""
    is_backwards: bool = False
    """This is true for a travel that was read while the cam turned against its working direction."""
    direction: Literal["stated", "usual", "unknown"] = "usual"
    """The angles' direction is "stated" by the user or the file, "usual" if x and y or a turn imply it, and
    otherwise "unknown"."""
    reading_stated: bool = False
    """It is true if the user said with `--reading` what the gauge read."""
    is_polar: bool = False
    """It is true if the points come from angles and radii, as a gauge reads them."""
    drift_stated: bool = False
    """It is true if the user gave `--drift`."""
    taper: float = 0.0
    """The wall's sections at other heights differ by this much, if it has any."""
    reported_range: float = 0.0
    """This is the range of the deviations that a measuring machine's report gives beside its points."""
    reading: Literal["radius", "lift", "worksheet"] = "radius"
    """This says what each reading of a dwell is."""
    worksheet: Mapping[str, Array] = field(default_factory=dict)
    """This holds a caliper's readings by their kind. Each array has a row for each step, and NaN for an empty
    cell."""
    marked_angles: Mapping[int, float] = field(default_factory=dict)
    """This holds a worksheet's angle by the step's index, in degrees counter-clockwise on its face."""
