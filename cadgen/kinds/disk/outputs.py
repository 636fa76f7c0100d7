"""Gives the outputs of the kind "disk"."""

from cadgen.drawing.sheets import DrawingContents
from cadgen.kinds.cam_outputs import CamOutputs
from cadgen.kinds.disk.page import disk_page
from cadgen.kinds.disk.sheet import drawing_contents
from cadgen.kinds.disk.solver import SolvedDisk
from cadgen.report.page import Page


class DiskOutputs(CamOutputs):
    """Gives the outputs of any cam, with the sewn pattern added to the drawing and the report."""

    def __init__(self, solved: SolvedDisk) -> None:
        super().__init__(solved.design, solved.cam)
        self.solved = solved

    def drawing_contents(self) -> DrawingContents:
        return drawing_contents(self.solved)

    def page(self) -> Page:
        return disk_page(self.solved, self.setup())


OUTPUTS = DiskOutputs
