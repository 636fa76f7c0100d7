"""What a kind of design can show of its solution. A kind overrides what it has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cadgen.cam.characteristics import Characteristic
    from cadgen.core.findings import Finding
    from cadgen.drawing.sheets import DrawingContents
    from cadgen.geometry.arcs import Contour
    from cadgen.machining.program import CncProgram
    from cadgen.report.page import Page, Section
    from cadgen.solid.spec import AssemblyPart, Shape


class Views(ABC):
    """Keys name a part or a track, and go into the file's name: NAME-KEY.step. The main part's key is ""."""

    def shapes(self) -> Mapping[str, Shape]:
        return {}

    def parts(self, turn: float | None = None) -> Sequence[AssemblyPart]:
        """The assembly, at a turn in degrees."""
        return ()

    def contours(self) -> Mapping[str, Mapping[str, Contour]]:
        """For each profile DXF, its contour on each layer."""
        return {}

    @property
    def programs(self) -> Mapping[str, CncProgram]:
        return {}

    def program_findings(self) -> Sequence[Finding]:
        return ()

    def setup(self) -> list[Section]:
        """The report's set-up sheets, if there are programs."""
        return []

    def outlines(self) -> Mapping[str, Mapping[str, Contour]]:
        """For each outline DXF, the contours that go through the part."""
        return {}

    @property
    def is_flat(self) -> bool:
        """Whether it can be cut from sheet, so that its outline is a default output."""
        return False

    def probe_programs(self) -> Mapping[str, str]:
        return {}

    def worksheets(self, design_file: str) -> Mapping[str, bytes]:
        """Gives the caliper worksheets by their files' whole names."""
        return {}

    def characteristics(self) -> Sequence[Characteristic]:
        """The toleranced sizes that an inspector signs for."""
        return ()

    def spreadsheets(self) -> Mapping[str, Sequence[Sequence[str | float | None]]]:
        return {}

    @abstractmethod
    def subject(self) -> DrawingContents:
        """What goes on the drawing."""

    @abstractmethod
    def page(self) -> Page:
        """What goes in the report."""
