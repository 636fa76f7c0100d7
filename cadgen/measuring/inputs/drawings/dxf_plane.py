"""Refuses a DXF that is not drawn parallel to the XY plane, since it is read as seen from +Z."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cadgen.core.errors import InputError
from cadgen.core.notation import format_number
from cadgen.geometry.arcs import Array

_MAX_TILT = math.radians(0.5)
"""A drawing may be tilted by this much, which shortens 100 mm by 0.004 mm."""
_MIN_LEVEL = 0.1
"""If this fraction of a drawing's length is level, the rest is taken for the edges of a solid."""
_FLAT = 1e-4
"""The curves do not run in a direction that has less than this fraction of the maximum variance."""
_LEVEL_SLOPE = 1e-6
"""A step with no more slope than this is level, apart from round-off."""


def check_plane(curves: Sequence[Array], path: Path) -> None:
    """Refuses curves that lie in one tilted plane, which it finds by principal component analysis.

    Each curve is an array of steps, with rows of dx, dy and dz.
    """
    if not curves:
        return
    steps = np.concatenate(curves)
    lengths = np.linalg.norm(steps, axis=1)
    is_level = np.abs(steps[:, 2]) <= _LEVEL_SLOPE * lengths
    if not np.isfinite(lengths).all() or lengths[is_level].sum() == lengths.sum():
        return
    # A tilted curve has level steps too, so whole curves are judged.
    owners = np.repeat(np.arange(len(curves)), [len(curve) for curve in curves])
    is_tilted = np.isin(owners, owners[~is_level]) & (lengths > 0)
    if lengths[~is_tilted].sum() > _MIN_LEVEL * lengths.sum():
        return
    variances, axes = np.linalg.eigh((steps[is_tilted].T / lengths[is_tilted]) @ steps[is_tilted])
    normal = np.abs(axes[:, 0])
    tilt = math.acos(min(normal[2], 1))
    if not variances[0] < _FLAT * variances[2] < variances[1] or tilt < _MAX_TILT:
        return
    if normal[:2].max() > math.cos(_MAX_TILT):
        plane = f"the {'YZ' if normal[0] > normal[1] else 'XZ'} plane"
    else:
        plane = f"a plane that is tilted by {format_number(math.degrees(tilt), 1)}°"
    raise InputError(
        f"{path}: it is drawn in {plane}, but a DXF is read in the XY plane. Turn it into that plane with "
        "the track's face towards +Z, or export the face itself as DXF."
    )
