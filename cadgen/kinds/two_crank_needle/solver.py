"""Solves a needle bar that two mirrored cranks on equal gears drive, in the schemes M1 and M2."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cadgen.core.errors import DesignError
from cadgen.core.findings import FindingType, note, passed
from cadgen.core.notation import format_fixed, format_fixed_length, format_length
from cadgen.core.table import Table
from cadgen.core.units import unit_name
from cadgen.design.solution import Solution
from cadgen.geometry.slider_crank import SliderCrank
from cadgen.kinds.two_crank_needle.assembly import members
from cadgen.kinds.two_crank_needle.checks import (
    check_clearances,
    check_gears,
    check_scheme,
    min_centre_distance,
)
from cadgen.kinds.two_crank_needle.linkage import Link, Scheme, crank_of, rod_of
from cadgen.kinds.two_crank_needle.schema import TwoCrankDesign
from cadgen.reading.toml_file import Source

OTHER_SCHEME = FindingType(
    "other-scheme",
    "note",
    meaning="The scheme of a two-crank needle drive that is not chosen has a problem. If it cannot "
    "run, it is left out of the outputs.",
    action="Nothing, if you build the chosen scheme. To see how to correct the other one, choose it "
    "with `linkage.scheme` and check again.",
)


SCHEMA = TwoCrankDesign


@dataclass(frozen=True, kw_only=True)
class TwoCrank(Solution):
    """Holds the schemes that can run, and the rods and the crank by the names of their files."""

    design: TwoCrankDesign
    schemes: Sequence[Scheme]
    parts: Mapping[str, Link]

    @property
    def centre_distance(self) -> float:
        return self.design.centre_distance

    @property
    def chosen(self) -> Scheme:
        return next(scheme for scheme in self.schemes if scheme.name == self.design.linkage.scheme)

    def joints(self, scheme: Scheme) -> list[complex]:
        """Returns the left half's joints at the maximum pressure angle.

        They are the gear's axis, the crank pin, the wrist pin, and the top of the needle bar.
        """
        axis, half = complex(-self.centre_distance / 2), scheme.slider_crank
        bar = -1j * float(half.slider(math.pi)[0])
        return [axis, axis - half.crank, axis + half.offset + bar, bar]

    def data(self) -> dict[str, Any]:
        turn = np.arange(0.0, 360, 5)
        motions = (
            {"angle": turn.tolist()} | {k: v.tolist() for k, v in s.motion(turn).items()}
            for s in self.schemes
        )
        return {
            "centre_distance": self.centre_distance,
            "least_centre_distance": min_centre_distance(self.design),
            "scheme": self.chosen.name,
            "window": self.chosen.window,
            "planes": {m.name: [m.low, m.high] for m in members(self.design, self.chosen, 0)},
            "volumes": {name: part.slab.volume for name, part in self.parts.items()},
            "schemes": [
                scheme.values() | {"motion": motion}
                for scheme, motion in zip(self.schemes, motions, strict=True)
            ],
        }

    def tables(self) -> list[Table]:
        labels = {
            "offset": ("offset e", 3),
            "rod": ("rod L", 3),
            "lambda": ("λ = r/L", 4),
            "stroke": ("stroke", 3),
            "pressure_angle": ("largest pressure angle, °", 2),
            "peak_velocity": (f"peak velocity, {unit_name()}/rad", 2),
            "peak_acceleration": (f"peak acceleration, {unit_name()}/rad²", 2),
            "window": ("needle out of the cloth, °", 2),
        }
        ratios = ("lambda", "pressure_angle", "window")
        values = [scheme.values() for scheme in self.schemes]
        rows = [
            [
                label,
                *(
                    (format_fixed if key in ratios else format_fixed_length)(each[key], places)
                    for each in values
                ),
            ]
            for key, (label, places) in labels.items()
        ]
        return [
            Table(
                f"Gears {format_length(self.centre_distance)} apart",
                ["", *(s.name for s in self.schemes)],
                rows,
            )
        ]


def _schemes(design: TwoCrankDesign) -> list[Scheme]:
    """Returns M1 and M2, each with its given rod or else the shortest that keeps to the pressure angle."""
    spec, half = design.linkage, design.centre_distance / 2
    sine = math.sin(math.radians(spec.pressure_angle))
    rods = {"M1": (half, spec.rod_m1), "M2": (half - spec.offset_reduction, spec.rod_m2)}
    return [
        Scheme(name, SliderCrank(spec.crank, rod or (e + spec.crank) / sine, e), spec.needle_in_cloth)
        for name, (e, rod) in rods.items()
    ]


def solve(design: TwoCrankDesign, source: Source) -> TwoCrank:
    """Solves both schemes.

    Only the chosen one can refuse the design. If the other cannot run, it is left out.
    """
    findings, schemes = list(check_gears(design)), []
    for scheme in _schemes(design):
        faults = list(check_scheme(design, scheme))
        if scheme.name == design.linkage.scheme:
            findings += faults
        else:
            left_out = "" if passed(faults) else " It is not the chosen scheme, and is left out."
            findings += [note(OTHER_SCHEME, fault.message + left_out, place=fault.place) for fault in faults]
        if passed(faults):
            schemes.append(scheme)
    if not passed(findings):
        raise DesignError(findings)
    parts = {scheme.rod_name: rod_of(design, scheme) for scheme in schemes}
    solved = TwoCrank(design=design, findings=(), schemes=schemes, parts=parts | {"crank": crank_of(design)})
    return replace(solved, findings=[*findings, *check_clearances(design, solved.chosen)])
