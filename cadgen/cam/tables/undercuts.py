"""Traces a disk's undercut to the rows of its table's file."""

from typing import TYPE_CHECKING

from cadgen.cam.sizing import wall_radius
from cadgen.cam.track import Track
from cadgen.core.findings import DraftFinding
from cadgen.motion.tables.undercuts import traced_to_rows

if TYPE_CHECKING:  # It loads scipy.
    from cadgen.cam.tables.fitted import FittedProgram


def with_remedies_in_the_rows(finding: DraftFinding, program: "FittedProgram", track: Track) -> DraftFinding:
    """Names the rows at which the wall is most sharply curved, and offers remedies in the table."""
    return traced_to_rows(finding, program.table, track, min(map(wall_radius, track.steps)).turn)
