"""Builds a disk's report: the sections of any cam, and the pattern that it sews."""

from collections.abc import Iterator, Sequence

import numpy as np

from cadgen.cam.model import Disk
from cadgen.core.notation import format_fixed_length
from cadgen.core.table import Table
from cadgen.kinds.disk.solver import SolvedDisk
from cadgen.report.cam import cam_sections, summary
from cadgen.report.chart import TURN, Chart, LengthAxis, Series, level
from cadgen.report.motion_charts import TURN_LABEL, travels
from cadgen.report.page import Block, Page, Section
from cadgen.report.player import player
from cadgen.sewing.model import Sewing
from cadgen.sewing.timing import Timing


def _cyclogram(disk: Disk, timing: Timing, limit: float) -> Iterator[Block]:
    """Yields the charts of the followers' timing against the needle.

    `limit` is the allowed cloth movement.
    """
    series = travels(disk)
    count, label = len(timing.movement), "needle out of the cloth"
    opens = np.arange(-1, count + 1) * 360 + timing.phase
    yield Chart(
        "Follower travel",
        TURN_LABEL,
        LengthAxis("travel, {unit}"),
        series,
        TURN,
        [(a / count, (a + timing.window) / count) for a in opens],
        label,
        "wide",
    )
    worst = int(timing.movement.argmax())
    shaft = np.linspace(-360, 360, 361)
    near = [Series(s.label, shaft, np.interp((360 * worst + shaft) / count % 360, s.x, s.y)) for s in series]
    windows = [(timing.phase + lap, timing.phase + lap + timing.window) for lap in (-720, -360, 0, 360)]
    yield Chart(
        f"Around stitch {worst + 1}, the worst",
        "turn of the main shaft, °",
        LengthAxis("travel, {unit}"),
        near,
        range(-360, 361, 180),
        windows,
        label,
    )
    moved = Series("", np.arange(1, count + 1), timing.movement, "bars")
    yield Chart(
        "Cloth movement with the needle in",
        "stitch",
        LengthAxis(),
        [moved, level("limit", limit, 0, count + 1)],
    )


def _stitches(sewing: Sewing) -> Table:
    """Returns the table of each needle drop, with its play and its cloth movement."""
    sewn = sewing.sew_out
    columns = {"x": sewn.drops.real, "y": sewn.drops.imag, "play x": sewn.play.real, "play y": sewn.play.imag}
    columns |= {"off the pattern": sewn.misses} if sewn.wanted else {}
    if timing := sewing.timing:
        columns |= {"moves as needle enters": timing.entering, "as it leaves": timing.leaving}
    rows = [
        [str(k), *map(format_fixed_length, values)]
        for k, values in enumerate(zip(*columns.values(), strict=True), 1)
    ]
    return Table("Stitches, from the rollers' contact with the walls", ["stitch", *columns], rows)


def disk_page(solved: SolvedDisk, setup: Sequence[Section]) -> Page:
    """Returns the report of a disk. `setup` holds the set-up sheets of its programs."""
    disk, sewing = solved.cam, solved.sewing
    if sewing is None:
        return Page(summary(disk), cam_sections(disk, before_tables=setup))
    moving: list[Block] = [player(disk, sewing.sew_out), sewing.table()]
    cyclogram = list(_cyclogram(disk, sewing.timing, sewing.limit)) if sewing.timing else []
    return Page(summary(disk), cam_sections(disk, moving, cyclogram, setup, [_stitches(sewing)]))
