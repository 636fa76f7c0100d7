"""Solves the cam that moves the carriage harmonically, the load on its roller, and its opposite hand.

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
from cadgen.cam.contact_loads import Dynamics
from cadgen.cam.model import Disk
from cadgen.cam.schema.follower import FollowerSpec
from cadgen.cam.schema.track import TrackSpec
from cadgen.cam.solve import solve_cam
from cadgen.cam.track_program import TrackProgram
from cadgen.core.findings import (
    DraftFinding,
    Edit,
    Finding,
    FindingType,
    KeyPath,
    Place,
    offer,
    passed,
    warning,
)
from cadgen.core.notation import quoted
from cadgen.core.units import unit_name
from cadgen.design.edits import varied
from cadgen.geometry.arcs import Array
from cadgen.kinds.carriage_drive.linkage import CarriageLever
from cadgen.kinds.carriage_drive.loads import Balance, Phase, drive_load
from cadgen.kinds.carriage_drive.schema import CarriageDesign, own_key
from cadgen.machining.checks import with_cutter_checks
from cadgen.motion import laws
from cadgen.motion.contact_stress import DynamicsSpec
from cadgen.motion.law_schema import LawSpec, Segment
from cadgen.motion.moves import MoveShape
from cadgen.motion.program import MotionProgram
from cadgen.reading.field_types import KeyProblem, other_face
from cadgen.standards import materials

MATERIAL_UNKNOWN = FindingType(
    "material-unknown",
    "warning",
    meaning="cadgen does not recognise the material of a carriage drive's cam, so it works out the contact "
    "stress as for steel.",
    action="Set `cam.cam_material` to the nearest material, or to its `modulus` and `poisson`.",
)

_KNOTS = 25
"""The roller's law is interpolated by quintics through this many points of each move."""


def _program(spec: TrackSpec, sense: int, lever: CarriageLever, phases: Sequence[Phase]) -> TrackProgram:
    """Returns the track's program, in which each move has the law that is harmonic at the carriage."""
    shapes = {}
    for index, phase in enumerate(phases):
        if phase.stroke:
            knots = lever.motion(phase, np.linspace(0, 1, _KNOTS)) * (phase.angle ** np.arange(3))[:, None]
            knots[0] -= knots[0, 0]
            law = laws.interpolated(knots / knots[0, -1])
            shapes[index] = MoveShape("harmonic at carriage", motion=None, law=law, gain=None)
    return TrackProgram(spec, sense, motion=replace(MotionProgram.of(spec), shapes=shapes))


@dataclass(frozen=True)
class _RollerLoads(Dynamics):
    """Takes the roller's push from the linkage, and not from a mass and a spring of its own."""

    through_linkage: Array

    @cached_property
    def push(self) -> Array:
        return self.through_linkage

    def data(self) -> dict[str, Any]:
        return {key: value for key, value in super().data().items() if key != "separation_speed"}


def _loaded(
    disk: Disk, design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase], springs: Balance
) -> Disk:
    """Adds the roller's loads at the design's speed, and checks them. A pair of cams shares the load."""
    cam, (track,), rpm, pushes = design.cam, disk.tracks, design.carriage.speed, []
    findings: list[Finding] = []
    for phase, step in zip(phases, track.steps, strict=True):
        time = (step.trace.turn - step.move.turn) / step.move.span
        # By virtual work: the carriage rises this far for each mm of the roller's travel.
        gain = lever.loop.slider(lever.motion(phase, time)[0])[1] / cam.arm
        pushes.append(gain * drive_load(phase, design, rpm, springs, time)[0] / (2 if cam.pair else 1))
    material = cam.cam_material
    if not material and design.disk.material and not materials.recognise(design.disk.material):
        material = "steel"
        findings.append(
            warning(
                MATERIAL_UNKNOWN,
                f"{quoted(design.disk.material)} is taken for steel in the contact stress.",
                offer(Edit(("cam", "cam_material"), material)),
                place=Place(("disk", "material")),
                advice="Set cam.cam_material.",
            )
        )
    spec = DynamicsSpec.model_construct(
        speed=rpm, cam_material=material, roller_material=cam.roller_material, contact_width=cam.contact_width
    )
    findings += check_hardness(design, spec)
    plain = Dynamics.of(design, spec, track)
    loads = _RollerLoads(
        track, track.trace, rpm, plain.stress_limit, plain.hertz_factor, np.concatenate(pushes)
    )
    return replace(
        disk, dynamics=[loads], findings=[*disk.findings, *findings, *check_loads(loads, design, spec)]
    )


def _geometry(design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase], name: str) -> Disk:
    """Solves the cam as a disk with one groove, for a rocker."""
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
        roller=cam.roller,
        depth=cam.depth,
        clearance=cam.clearance,
        face=cam.face,
        base_radius=cam.base_radius,
    )
    return solve_cam(design, [track], lambda spec, sense: _program(spec, sense, lever, phases))


def cam_of(design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase], springs: Balance) -> Disk:
    """Solves and checks the drive's cam, with its loads."""
    disk = _geometry(design, lever, phases, "cam")
    if passed(disk.findings):
        disk = with_cutter_checks(_loaded(disk, design, lever, phases, springs), design.machining)
    return replace(disk, findings=[_with_own_paths(design, finding) for finding in disk.findings])


def opposite_hand(design: CarriageDesign, lever: CarriageLever, phases: Sequence[Phase]) -> Disk:
    """Solves the other cam of a pair. From the same side it has the same shape, with its faces exchanged."""
    blank = design.disk
    faces: dict[KeyPath, str | None] = {
        ("cam", "face"): design.cam.face,
        ("disk", "hub", "face"): blank.hub.face if blank.hub else None,
        ("disk", "index_mark", "face"): blank.index_mark.face if blank.index_mark else None,
        **{("disk", "pins", index, "face"): pin.face for index, pin in enumerate(blank.pins) if pin.depth},
    }
    edits = [Edit(path, other_face(face)) for path, face in faces.items() if face]
    return _geometry(varied(design, edits), lever, phases, "mirror")


def _with_own_paths(design: CarriageDesign, finding: Finding) -> Finding:
    """Points a finding's key and remedies at this design, which has `[cam]` in place of a track."""
    finding = replace(finding, place=design.own_place(finding.place))
    return finding.moved(own_key) if isinstance(finding, DraftFinding) else finding
