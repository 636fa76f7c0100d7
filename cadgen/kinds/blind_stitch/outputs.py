"""Gives the outputs of the kind "blind-stitch"."""

from collections.abc import Mapping, Sequence

import numpy as np

from cadgen.core.units import decimals, unit_size
from cadgen.drawing.sheets import DrawingContents
from cadgen.kinds.blind_stitch.model import ANGLES, BlindStitch
from cadgen.kinds.blind_stitch.page import page
from cadgen.kinds.blind_stitch.sheet import drawing_contents
from cadgen.kinds.outputs import Outputs
from cadgen.report.page import Page


class BlindStitchOutputs(Outputs):
    """Gives the timing chart as a drawing, a report and a CSV file. This kind has no solid."""

    def __init__(self, solved: BlindStitch) -> None:
        self.solved = solved

    def spreadsheets(self) -> Mapping[str, Sequence[Sequence[str | float | None]]]:
        curves = self.solved.curves(ANGLES) | {"dog_depth": self.solved.dog_depth(ANGLES)}
        lengths = [curve / unit_size() for curve in curves.values()]
        return {
            "timing": [
                ["angle", *curves],
                *(np.column_stack([ANGLES, *lengths]).round(decimals(4)) + 0.0).tolist(),
            ]
        }

    def drawing_contents(self) -> DrawingContents:
        return drawing_contents(self.solved)

    def page(self) -> Page:
        return page(self.solved)


OUTPUTS = BlindStitchOutputs
