"""The public API. Heavy modules load only when a call needs them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from cadgen.core.errors import DesignError, InputError, suggest
from cadgen.core.findings import Finding, finding_data, passed
from cadgen.core.notation import quoted
from cadgen.core.units import display_units
from cadgen.solid import kernel

if TYPE_CHECKING:
    import cadquery
    from ezdxf.document import Drawing
    from numpy.typing import ArrayLike

    from cadgen.cam.sampling import Motion
    from cadgen.kinds.registry import SolvedDesign
    from cadgen.kinds.views import Views
    from cadgen.measuring.inspecting.inspection import Inspected
    from cadgen.measuring.measured_track import MeasuredTrack

_Item = TypeVar("_Item")


class Model:
    """A design, solved and checked. Get one from `check`.

    The methods that give geometry raise `DesignError` unless the design is `ok`.
    """

    def __init__(self, solved: SolvedDesign) -> None:
        self._solved = solved

    @property
    def name(self) -> str:
        return self._solved.design.name

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(self._solved.findings)

    @property
    def ok(self) -> bool:
        """Whether no finding is an error."""
        return passed(self._solved.solution.findings)

    def data(self) -> dict[str, Any]:
        """All computed values, as `cadgen check --json` prints them."""
        return deepcopy(self._solved.data(self.findings))

    def motion(self, track: str | None, turn: ArrayLike) -> Motion:
        """A track's exact motion at any turns, in degrees. `track` may be None if there is only one.

        It is also given for a design that is not `ok`, as long as that track's moves fit their steps.
        """
        from cadgen.cam.sampling import motion_at

        cam = getattr(self._solved.solution, "cam", None)
        tracks = {each.name: each for each in (cam.tracks if cam else ()) if all(s.fits for s in each.steps)}
        if not self.ok and track not in tracks and not (track is None and tracks):
            raise DesignError(self.findings)
        return motion_at(_pick(tracks, track, "track"), turn)

    def solid(self, part: str | None = None) -> cadquery.Solid:
        """The exact solid. Name the part if the design has several."""
        shape = _pick(self._views().shapes(), part, "solid")
        return kernel.load().make(shape)

    def assembly(self, turn: float | None = None) -> cadquery.Assembly:
        """The disk on its shaft with its followers, after `turn` degrees (default: the design's)."""
        if turn is not None and not math.isfinite(turn):
            raise InputError(f"The turn must be a number of degrees, not {turn}.")
        if not (parts := self._views().parts(turn)):
            raise InputError("This design has no assembly.")
        return kernel.load().assemble(f"{self.name}-assembly", parts)

    def gcode(self, track: str | None = None) -> str:
        """A track's checked CNC program. The design needs a [machining] table."""
        programs = self._views().programs
        own = {name: each for name, each in programs.items() if each.track and not each.finishing}
        return _pick(own if track is None else programs, track, "CNC program").text

    def drawing(self) -> Drawing:
        """The working drawing, as an ezdxf document."""
        from cadgen.drawing.dxf import sheet_document
        from cadgen.package.render import checked_drawing

        self._views()
        with display_units(self._solved.design.units):
            return sheet_document(checked_drawing(self._solved)[0])

    def profile(self, track: str | None = None) -> Drawing:
        """A track's contours at 1:1, as an ezdxf document. Name the track if there are several."""
        from cadgen.drawing.dxf_file import contour_document

        with display_units(self._solved.design.units):
            return contour_document(_pick(self._views().contours(), track, "profile"))

    def _views(self) -> Views:
        if not self.ok:
            raise DesignError(self.findings)
        return self._solved.views


def _pick(items: Mapping[str, _Item], name: str | None, what: str) -> _Item:
    if not items:
        raise InputError(f"This design has no {what}.")
    if name is None and (len(items) == 1 or "" in items):
        return next(iter(items.values()))
    if name is None or name not in items:
        problem = f"Name the {what}" if name is None else f"There is no {what} {quoted(name)}"
        raise InputError(f"{problem}. {suggest(name or '', items)}")
    return items[name]


@dataclass(frozen=True)
class BuildResult:
    """The files that `build` wrote, and the warnings and notes."""

    files: tuple[Path, ...]
    findings: tuple[Finding, ...]


def check(design: str | PathLike[str] | Mapping[str, Any]) -> Model:
    """Reads, solves and checks a design, without the CAD kernel. May raise `InputError`.

    `design` is a file's path, or a mapping with a design file's keys.
    """
    from cadgen.kinds.registry import open_design

    return Model(open_design(design if isinstance(design, Mapping) else Path(design)))


def build(
    design: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] = "out",
    *,
    only: Iterable[str] | None = None,
    also: Iterable[str] = (),
) -> BuildResult:
    """Writes a design's package into the folder `out`: all of it, or nothing.

    `only` and `also` name outputs as on the command line. Raises `InputError` or `DesignError`.
    """
    from cadgen.package import formats, publish, render

    selection, folder = formats.select(only, also), Path(out)
    publish.check_folder(folder)
    package = render.render(check(design)._solved, selection)
    findings = (*package.findings, *publish.publish(package, folder))
    return BuildResult(tuple(folder / name for name in package.files), findings)


def _measured_track(design: str | PathLike[str] | Mapping[str, Any], *inquiry: Any) -> MeasuredTrack:
    """`inquiry` holds the fields of an `Inquiry`."""
    from cadgen.measuring.measured_track import MeasuringRequest, read_measured_track

    solved = check(design)._solved
    with display_units(solved.design.units):
        return read_measured_track(solved, MeasuringRequest(*inquiry))


@dataclass(frozen=True)
class CopyResult(BuildResult):
    """What `copy` wrote. Each of `values` has a `path` in the new design, a `value` and an `uncertainty`."""

    values: tuple[dict[str, Any], ...] = field(default=(), hash=False)

    def data(self) -> dict[str, Any]:
        """Gives what `cadgen copy --json` prints."""
        findings = [finding_data(finding) for finding in self.findings]
        return {
            "files": list(map(str, self.files)),
            "findings": findings,
            "values": deepcopy(list(self.values)),
        }


def copy(
    measured: str | PathLike[str],
    like: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str],
    *,
    wall: str | None = None,
    track: str | None = None,
    probe: float | str | None = None,
    uncertainty: float | str | None = None,
    as_is: bool = False,
    **reading: Any,
) -> CopyResult:
    """Writes the design `like` again as the file `out`, with one track's program recovered from `measured`.

    `wall` is "inner", "outer", "centre" or "both"; only one wall of a groove needs it. `probe` is a ball's
    diameter, and `uncertainty` that of the measurements: each in mm, or as text with its unit. `reading`
    holds the command's other flags, such as `units="in"`, `clockwise=True` or `centre=(40, 25)`. With
    `as_is`, the shape is copied as a table, with its wear and whatever else it has.

    Raises `InputError` if the file cannot be read for certain, and `DesignError` if it cannot be trusted.
    """
    from cadgen.measuring.copying.copy import copy_into

    subject = _measured_track(like, Path(measured), track, wall, probe, uncertainty, reading)
    with display_units(subject.solved.design.units):
        return CopyResult(*copy_into(subject, Path(out), as_is))


class Inspection:
    """A made part, judged against its drawing. Get one from `inspect`.

    `verdict` is "conforms", "does-not-conform" or "undecided". Only the first has `conforms` true.
    """

    def __init__(self, inspected: Inspected, page: Path | None) -> None:
        self.verdict, self.conforms, self.page = inspected.verdict, inspected.conforms, page
        self.findings = tuple(inspected.findings)
        self._data, self._text = inspected.data(), inspected.text()

    def data(self) -> dict[str, Any]:
        """As `cadgen inspect --json` prints it."""
        return deepcopy(self._data)

    def __str__(self) -> str:
        return self._text


def inspect(
    design: str | PathLike[str] | Mapping[str, Any],
    measured: str | PathLike[str],
    *,
    wall: str | None = None,
    track: str | None = None,
    probe: float | str | None = None,
    uncertainty: float | str | None = None,
    any_start: bool = False,
    out: str | PathLike[str] | None = "out",
    **reading: Any,
) -> Inspection:
    """Judges one track of a made part, and writes a page into the folder `out` unless that is None.

    With `any_start`, the measurements' 0° is not the drawing's, so the timing is not judged. The other
    arguments are those of `copy`.
    """
    from cadgen.measuring.inspecting.inspection import inspection_of
    from cadgen.measuring.pages import write_inspection

    subject = _measured_track(design, Path(measured), track, wall, probe, uncertainty, reading)
    if not passed(subject.solved.solution.findings):
        raise DesignError(subject.solved.findings)
    with display_units(subject.solved.design.units):
        inspected = inspection_of(subject, not any_start)
        return Inspection(inspected, None if out is None else write_inspection(inspected, Path(out)))


def templates() -> dict[str, str]:
    """The name and a one-line description of each starter design."""
    from cadgen.package.templates import list_templates

    return list_templates()


def new(template: str, folder: str | PathLike[str] = ".") -> Path:
    """Copies a starter design, with any file that it refers to, and gives the design's path."""
    from cadgen.package.templates import copy_template

    return copy_template(template, Path(folder))[0]
