"""The cam that moves the carriage harmonically, the load on its roller, and its opposite hand.

The springs cancel the inertia only if the carriage itself moves harmonically. So that motion is
taken back through the rocker-slider, and the cam is cut to what results.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cadgen.cam.checks.loads import check_hardness, check_loads
from cadgen.cam.dynamics import Dynamics
from cadgen.cam.model import Disk
from cadgen.cam.plan import TrackProgram
from cadgen.cam.schema.design import DynamicsSpec
from cadgen.cam.schema.track import FollowerSpec, LawSpec, Segment, TrackSpec
from cadgen.cam.solve import solve_cam
from cadgen.core.findings import DraftFinding, Edit, Finding, FindingType, KeyPath, offer, passed, warning
from cadgen.core.notation import quoted
from cadgen.core.units import unit_name
from cadgen.design.edits import varied
from cadgen.geometry.arcs import Array
from cadgen.kinds.carriage_drive.linkage import CarriageLever
from cadgen.kinds.carriage_drive.loads import Balance, Phase, drive_load
from cadgen.kinds.carriage_drive.schema import CarriageCam, CarriageDesign
from cadgen.machining.checks import with_cutter_checks
from cadgen.motion import laws
from cadgen.reading.fields import KeyProblem
from cadgen.standards import materials

MATERIAL_UNKNOWN = FindingType(
    "material-unknown",
    "warning",
    meaning="A carriage cam's material is taken for steel.",
    action="",
)


class _CamProgram(TrackProgram):
    def __init__(self, spec: TrackSpec, sense: int, lever: CarriageLever, phases: Sequence[Phase]) -> None:
        super().__init__(spec, sense)
        self._laws: dict[int, laws.Law] = {}
        for index, phase in enumerate(phases):
            if phase.stroke:
                knots = lever.motion(phase, np.linspace(0, 1, 25)) * (phase.angle ** np.arange(3))[:, None]
                knots[0] -= knots[0, 0]
                self._laws[index] = laws.interpolated(knots / knots[0, -1])

    def shape_of(self, index: int, lift: float) -> tuple[str, float, laws.Law | None, float]:
        if index not in self._laws:
            return super().shape_of(index, lift)
        return "harmonic at carriage", self.turns[index + 1] - self.turns[index], self._laws[index], lift


@dataclass(frozen=True)
class _RollerLoads(Dynamics):
    """The roller's load comes through the linkage, not from a mass and a spring of its own."""

    through_linkage: Array

    @cached_property
    def push(self) -> Array:
        return self.through_linkage

    def data(self) -> dict[str, Any]:
        return {key: value for key, value in super().data().items() if key != "separation_speed"}


def _loaded(
    disk: Disk, design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase], springs: Balance
) -> Disk:
    """At the design speed. A pair of cams shares the load."""
    cam, (track,), rpm, pushes = design.cam, disk.tracks, design.carriage.speed, []
    findings: list[Finding] = []
    for phase, step in zip(phases, track.steps, strict=True):
        time = (step.trace.turn - step.move.turn) / step.move.span
        # By virtual work: the carriage rises this far for each mm of the roller's travel.
        gain = lever.loop.slider(lever.motion(phase, time)[0])[1] / cam.arm
        pushes.append(gain * drive_load(phase, design, rpm, springs, time)[0] / (2 if cam.pair else 1))
    material = cam.cam_material
    if not material and design.disk.material and not materials.recognise(design.disk.material):
        material, message = (
            "steel",
            f"{quoted(design.disk.material)} is taken for steel in the contact stress.",
        )
        findings.append(
            warning(
                MATERIAL_UNKNOWN,
                message,
                offer(Edit(("cam", "cam_material"), material)),
                advice="Set cam.cam_material.",
            )
        )
    spec = DynamicsSpec.model_construct(
        speed=rpm, cam_material=material, roller_material=cam.roller_material, contact_width=cam.contact_width
    )
    findings += check_hardness(design, spec)
    plain = Dynamics.of(design, spec, track)
    loads = _RollerLoads(
        track, track.trace, rpm, plain.hertz_factor, plain.stress_limit, np.concatenate(pushes)
    )
    return replace(
        disk, dynamics=[loads], findings=[*disk.findings, *findings, *check_loads(loads, design, spec)]
    )


def _geometry(design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase], name: str) -> Disk:
    cam = design.cam
    if design.disk.diameter is None:
        raise KeyProblem(("disk", "diameter"), f"is missing; give it in {unit_name()}")
    swings = [
        np.diff(lever.motion(phase, np.array([0.0, 1.0]))[0])[0] if phase.stroke else 0 for phase in phases
    ]
    track = TrackSpec.model_construct(
        name=name,
        mass=design.carriage.mass,
        law=LawSpec(kind="harmonic"),
        segments=[
            Segment.model_construct(angle=math.degrees(p.angle), swing=math.degrees(s))
            for p, s in zip(phases, swings, strict=True)
        ],
        follower=FollowerSpec(kind="rocker", pivot=cam.pivot, arm=cam.arm, side=cam.side),
        **{key: getattr(cam, key) for key in ("roller", "depth", "clearance", "face", "base_radius")},
    )
    return solve_cam(design, [track], lambda spec, sense: _CamProgram(spec, sense, lever, phases))


def cam_of(design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase], springs: Balance) -> Disk:
    disk = _geometry(design, lever, phases, "cam")
    if passed(disk.findings):
        disk = with_cutter_checks(_loaded(disk, design, lever, phases, springs), design.machining)
    return replace(
        disk, findings=[f.moved(_in_this_design) if isinstance(f, DraftFinding) else f for f in disk.findings]
    )


def opposite_hand(design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase]) -> Disk:
    """The other cam of a pair: seen from the same side it has the same shape, with its faces exchanged."""
    blank = design.disk
    faces = {
        ("cam", "face"): design.cam.face,
        ("disk", "hub", "face"): blank.hub and blank.hub.face,
        ("disk", "index_mark", "face"): blank.index_mark and blank.index_mark.face,
    }
    edits = [Edit(path, "back" if face == "front" else "front") for path, face in faces.items() if face]
    return _geometry(varied(design, edits), lever, phases, "mirror")


def _in_this_design(path: KeyPath) -> KeyPath | None:
    """The cam is solved as a disk's one track, whose keys are here those of `[cam]`."""
    if path[0] not in ("track", "dynamics"):
        return path
    return ("cam", path[-1]) if path[-1] in CarriageCam.model_fields else None
