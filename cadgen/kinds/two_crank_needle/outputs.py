"""Gives the outputs of the kind "two-crank-needle"."""

from collections.abc import Mapping, Sequence

from cadgen.drawing.sheets import DrawingContents
from cadgen.geometry.arcs import Contour
from cadgen.kinds.outputs import Outputs
from cadgen.kinds.two_crank_needle.assembly import members
from cadgen.kinds.two_crank_needle.page import page
from cadgen.kinds.two_crank_needle.sheet import drawing_contents
from cadgen.kinds.two_crank_needle.solver import TwoCrank
from cadgen.report.page import Page
from cadgen.solid.spec import AssemblyPart, Shape

_DARK = (0.35, 0.37, 0.4)
_COLOURS = {"crank": (0.7, 0.72, 0.75), "rod": (0.15, 0.4, 0.7), "spacer": (0.85, 0.65, 0.2)}


class TwoCrankOutputs(Outputs):
    """Gives the rods and the crank as solids and contours, and the chosen scheme as an assembly."""

    def __init__(self, solved: TwoCrank) -> None:
        self.solved = solved

    def shapes(self) -> Mapping[str, Shape]:
        return {name: [part.slab] for name, part in self.solved.parts.items()}

    def parts(self, turn: float | None = None) -> Sequence[AssemblyPart]:
        design = self.solved.design
        posed = members(design, self.solved.chosen, design.assembly.turn if turn is None else turn)
        return [
            AssemblyPart(member.name, [member.slab()], _COLOURS.get(member.kind, _DARK)) for member in posed
        ]

    def contours(self) -> Mapping[str, Mapping[str, Contour]]:
        slabs = {name: part.slab for name, part in self.solved.parts.items()}
        return {
            name: {"OUTLINE": slab.outline, "HOLE_1": slab.holes[0], "HOLE_2": slab.holes[1]}
            for name, slab in slabs.items()
        }

    def drawing_contents(self) -> DrawingContents:
        return drawing_contents(self.solved)

    def page(self) -> Page:
        return page(self.solved)


OUTPUTS = TwoCrankOutputs
