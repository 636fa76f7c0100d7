"""Gives the outputs of the kind "feed-rocker"."""

from collections.abc import Mapping

from cadgen.drawing.sheets import DrawingContents
from cadgen.geometry.arcs import Contour
from cadgen.kinds.feed_rocker.page import page
from cadgen.kinds.feed_rocker.sheet import drawing_contents
from cadgen.kinds.feed_rocker.solver import FeedRocker
from cadgen.kinds.outputs import Outputs
from cadgen.report.page import Page
from cadgen.solid.spec import Shape


class FeedRockerOutputs(Outputs):
    """Gives the rocker as a solid, a contour, a drawing and a report."""

    def __init__(self, solved: FeedRocker) -> None:
        self.solved = solved

    def shapes(self) -> Mapping[str, Shape]:
        return {"": [self.solved.rocker.slab]}

    def contours(self) -> Mapping[str, Mapping[str, Contour]]:
        slab = self.solved.rocker.slab
        return {"rocker": {"OUTLINE": slab.outline, "BORE": slab.holes[0], "SPRING_ANCHOR": slab.holes[1]}}

    def drawing_contents(self) -> DrawingContents:
        return drawing_contents(self.solved)

    def page(self) -> Page:
        return page(self.solved)


OUTPUTS = FeedRockerOutputs
