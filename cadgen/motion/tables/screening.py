"""Finds the rows of a table that show a fault of the gauge, and not the shape of the cam."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cadgen.geometry.arcs import Array
from cadgen.motion.tables import noise as noises
from cadgen.motion.tables.noise import Noise
from cadgen.motion.tables.outliers import outlier_runs, single_outliers
from cadgen.motion.tables.stale_readings import stale_rows


@dataclass(frozen=True)
class Screening:
    """Sorts a table's rows. Each array tells whether a row is of that kind, and no row is of two kinds."""

    stale: Array
    outliers: Array
    suspect: Array
    """These rows may be outliers or a short feature of the cam, and only the user knows which."""
    noise: Noise
    """This is the noise of the rows that are kept."""

    @property
    def kept(self) -> Array:
        """Tells whether each row is used for the curve. Suspect rows are."""
        return ~(self.stale | self.outliers)


def screen(
    angle: Array,
    value: Array,
    bound: float | None = None,
    readings: Array | None = None,
    outliers: Literal["keep", "drop"] | None = None,
) -> Screening:
    """Finds the stale readings and the outliers among rows in mm, at degrees that rise through one turn.

    `bound` is how far a row may be off, if the user has said so. `readings` are the values before any
    correction for drift, which hides their rounding and their repeats. `outliers` is the user's answer:
    "keep" takes no row for one, and "drop" sets the suspect rows aside too.
    """
    shown = value if readings is None else readings

    def noise_of(rows: Array) -> Noise:
        return noises.estimate(angle[rows], shown[rows]) if bound is None else noises.stated(bound, shown)

    stale = stale_rows(angle, shown)
    is_outlier, suspect = np.zeros((2, len(angle)), bool)
    if outliers != "keep":
        fresh = ~stale
        noise = noise_of(fresh)
        is_outlier[fresh], suspect[fresh] = outlier_runs(angle[fresh], value[fresh], noise)
        is_outlier[fresh] |= single_outliers(angle[fresh], value[fresh], noise)
        if outliers == "drop":
            is_outlier |= suspect
    return Screening(stale, is_outlier, suspect & ~is_outlier, noise_of(~(stale | is_outlier)))
