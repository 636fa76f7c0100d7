"""Lists the kinds of design, and reads and solves a design of any of them."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadgen.core.errors import DesignError, suggest
from cadgen.core.findings import Finding, finding_data, passed
from cadgen.core.table import Table
from cadgen.core.units import display_units
from cadgen.core.version import __version__
from cadgen.design.cures import CureValidator
from cadgen.design.file_names import unportable_names
from cadgen.design.schema import Design
from cadgen.design.solution import Solution
from cadgen.drawing.layout_schema import Layout, read_layout
from cadgen.kinds.cam_solution import CamSolution
from cadgen.kinds.outputs import Outputs
from cadgen.reading.field_types import KeyProblem, format_value
from cadgen.reading.toml_file import Source

if TYPE_CHECKING:
    from cadgen.cam.model import Disk
    from cadgen.sewing.model import Sewing

KINDS = {
    "disk": "cadgen.kinds.disk",
    "feed-rocker": "cadgen.kinds.feed_rocker",
    "carriage-drive": "cadgen.kinds.carriage_drive",
    "blind-stitch": "cadgen.kinds.blind_stitch",
    "two-crank-needle": "cadgen.kinds.two_crank_needle",
}
"""This maps each kind to its folder, which is imported on first use.

The folder's `solver` has SCHEMA and `solve(design, source)`, and its `outputs` has OUTPUTS.
"""


@dataclass(frozen=True, kw_only=True)
class NoSolution(Solution):
    """Stands for a design that could not be solved at all. It has only findings."""

    def data(self) -> dict[str, Any]:
        return {}

    def tables(self) -> list[Table]:
        return []


@dataclass(frozen=True)
class SolvedDesign:
    """Holds a design that is read, solved and checked. Its findings may include errors."""

    source: Source
    solution: Solution
    layout: Layout | None
    """This is the user's own sheet layout, if the design names one."""

    @property
    def path(self) -> Path:
        return self.source.path

    @property
    def inputs(self) -> list[Path]:
        """Returns the design file, and every file that it names."""
        return [self.path, *self.source.references()]

    @property
    def design(self) -> Design:
        return self.solution.design

    @property
    def cam(self) -> "Disk | None":
        """Returns the design's cam, if its kind has one and it could be solved at all."""
        return self.solution.cam if isinstance(self.solution, CamSolution) else None

    @property
    def sewing(self) -> "Sewing | None":
        """Returns what the cam sews, if it moves the cloth."""
        return self.solution.sewing if isinstance(self.solution, CamSolution) else None

    @cached_property
    def findings(self) -> list[Finding]:
        """Returns the solution's findings with their cures, which takes trials."""
        return self.finished(self.solution.findings, lambda other: other.solution.findings)

    def finished(
        self, drafts: Sequence[Finding], judge: Callable[["SolvedDesign"], Sequence[Finding]]
    ) -> list[Finding]:
        """Returns `drafts` with their cures. `judge` must find such drafts for a changed design."""
        prover = CureValidator(
            self.design,
            self.source.data,
            [*self.solution.findings, *drafts],
            lambda data: judge(solve_source(replace(self.source, data=data))),
        )
        with display_units(self.design.units):
            return list(map(prover.finished, drafts))

    @cached_property
    def outputs(self) -> Outputs:
        """Returns the object that makes the outputs of this kind of design."""
        outputs: Outputs = import_module(f"{KINDS[self.design.kind]}.outputs").OUTPUTS(self.solution)
        return outputs

    @cached_property
    def _values(self) -> Any:
        with display_units(self.design.units):
            return rounded(self.solution.data())

    def data(self, findings: Sequence[Finding]) -> dict[str, Any]:
        """Returns the contents of NAME.json."""
        head = {"name": self.design.name, "kind": self.design.kind, "cadgen": __version__}
        return (
            head | {"findings": [rounded(finding_data(finding)) for finding in findings]} | dict(self._values)
        )

    @property
    def fingerprint(self) -> str:
        """Returns a digest that is the same for two builds only if their files belong together."""
        return hashlib.sha256(
            f"{self.design!r}{self.layout!r}{json.dumps(self.data(()))}".encode()
        ).hexdigest()


def rounded(value: Any) -> Any:
    """Rounds every float in nested data to 9 decimals for JSON. An infinite value becomes None."""
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    if isinstance(value, float):
        return round(float(value), 9) + 0.0 if abs(value) < float("inf") else None
    return value


def schema_of(kind: str) -> type[Design]:
    """Returns the model that validates a kind of design."""
    schema: type[Design] = import_module(f"{KINDS[kind]}.solver").SCHEMA
    return schema


def read_source(design: Path | Mapping[str, Any]) -> Source:
    """Parses a design file, or takes its data from a mapping. Nothing is validated yet."""
    source = Source.of(design) if isinstance(design, Mapping) else Source.read(design)
    source.data.setdefault("name", source.path.stem)
    return source


def design_of(source: Source) -> Design:
    """Validates a design against the schema of its kind. Raises `InputError` for any mistake."""
    kind = source.data.get("kind", "disk")
    if not isinstance(kind, str) or kind not in KINDS:
        raise source.problem(
            ["kind"], f"{format_value(kind)} is not a kind of design. {suggest(format_value(kind), KINDS)}"
        )
    if "format" in source.data:
        # A later format's new keys must not be reported as mistakes.
        replace(source, data={"format": source.data["format"]}).validate(Design)
    return source.validate(schema_of(kind))


def solve_source(source: Source) -> SolvedDesign:
    """Validates and solves a design."""
    return solve_design(design_of(source), source)


def solve_design(design: Design, source: Source) -> SolvedDesign:
    """Solves and checks a design that `design_of` has validated. A failed check gives a finding."""
    layout = read_layout(source.beside(design.drawing.layout)) if design.drawing.layout else None
    try:
        with display_units(design.units):
            solution = import_module(f"{KINDS[design.kind]}.solver").solve(design, source)
    except KeyProblem as problem:
        raise source.problem(problem.path, str(problem)) from None
    except DesignError as refusal:
        return SolvedDesign(source, NoSolution(design=design, findings=refusal.findings), layout)
    names = unportable_names(design) if passed(solution.findings) else ()
    return SolvedDesign(source, replace(solution, findings=[*solution.findings, *names]), layout)


def open_design(design: Path | Mapping[str, Any]) -> SolvedDesign:
    """Reads, validates and solves a design."""
    return solve_source(read_source(design))
