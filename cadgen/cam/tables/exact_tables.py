"""Lists the findings of a disk that the rounding of an exact table can cause, and offers `noise` for them."""

from collections.abc import Iterator, Sequence

from cadgen.cam.checks.loads import SHARP_CORNER
from cadgen.cam.checks.step_geometry import FOLLOWER_JAMS, SMALL_CURVATURE
from cadgen.cam.codes import PRESSURE_ANGLE, UNDERCUT
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.sizing import NO_SIZE
from cadgen.cam.track import Track
from cadgen.core.findings import Finding
from cadgen.motion.checks.loads import CONTACT_STRESS, LOSES_CONTACT
from cadgen.motion.tables.exact_tables import offer_noise

_FROM_ROUNDING = (
    UNDERCUT.code,
    SMALL_CURVATURE.code,
    FOLLOWER_JAMS.code,
    PRESSURE_ANGLE.code,
    LOSES_CONTACT.code,
    CONTACT_STRESS.code,
    SHARP_CORNER.code,
    NO_SIZE.code,
    "cutter-too-wide",  # machining/ defines this one, and lies above this layer.
)


def with_noise_offered(
    findings: Sequence[Finding], specs: Sequence[TrackSpec], tracks: Sequence[Track]
) -> Iterator[Finding]:
    """Yields a disk's findings. Where `noise` cures one of them, it is the only cure."""
    return offer_noise(findings, specs, tracks, _FROM_ROUNDING)
