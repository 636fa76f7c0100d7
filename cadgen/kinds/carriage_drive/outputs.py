"""Gives the outputs of the kind "carriage-drive"."""

from cadgen.drawing.sheets import DrawingContents
from cadgen.kinds.cam_outputs import CamOutputs
from cadgen.kinds.carriage_drive.model import Carriage
from cadgen.kinds.carriage_drive.page import page
from cadgen.kinds.carriage_drive.sheet import drawing_contents
from cadgen.report.page import Page


class CarriageOutputs(CamOutputs):
    """Gives the outputs of any cam, with the drive's linkage, springs and loads added."""

    def __init__(self, solved: Carriage) -> None:
        super().__init__(solved.design, solved.cam, {"mirror": solved.mirror} if solved.mirror else None)
        self.solved = solved

    def drawing_contents(self) -> DrawingContents:
        return drawing_contents(self.solved)

    def page(self) -> Page:
        return page(self.solved, self.setup())


OUTPUTS = CarriageOutputs
