"""Defines the tables that choose a motion law: `law`, an entry of `segments`, and one of `step_laws`."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from cadgen.reading.field_types import Angle, Count, KeyProblem, SchemaModel, Shift, Sweep, between, shorthand

SmoothLaw = Literal[
    "constant-velocity",
    "constant-acceleration",
    "harmonic",
    "double-harmonic",
    "cycloidal",
    "modified-trapezoid",
    "modified-sine",
    "modified-constant-velocity",
    "3-4-5",
    "4-5-6-7",
]
"""These are the standard laws, which go from rest to rest."""
EndRates = Annotated[list[Shift], Field(max_length=3)]

DEFAULT_BLEND = 0.1
"""Each blend of a constant-velocity move takes this part of the move, unless the design gives another."""
_MIN_BLEND = 0.01
"""A shorter blend has over 100 times the unit acceleration, and is a corner in all but name."""


class LawSpec(SchemaModel):
    """Names a motion law, with its options."""

    kind: Literal["two-arc", SmoothLaw, "half-harmonic", "half-cycloidal", "join", "polynomial", "spline"] = (
        "two-arc"
    )
    """The name of the motion law.

    `"two-arc"` cuts the step as two tangent arcs of `arc_radius`. A half law goes from rest to full speed, or
    from full speed to rest. `"join"` is the quintic that has its neighbours' velocity and acceleration at
    both ends. `"polynomial"` takes `start` and `end`. `"spline"` is only for a track with a `table`.
    """
    inflection: Annotated[float, *between(0.05, 0.95)] = 0.5
    """The part of the move at which the velocity has its peak.

    As in VDI 2143, the two halves of the law are scaled to meet there. Every standard law but
    `"double-harmonic"` takes it.
    """
    blend: Annotated[float, *between(0, 0.5)] = DEFAULT_BLEND
    """For `"constant-velocity"`: the part of the move that the parabolic blend at each end takes.

    It is 0, or from 0.01 to 0.5. With 0 the velocity is constant over the whole move. The neighbouring moves
    must then have the same velocity, unless the track has `allow_corners`.
    """
    half: Literal["first", "second"] | None = None
    """For a half law: `"first"` starts from rest, and `"second"` ends at rest.

    By default it is the first half, unless the move before it ends at speed in the same direction.
    """
    start: EndRates = Field(default=[0.0, 0.0])
    """For `"polynomial"`: the velocity, acceleration and jerk at the start, per degree and its powers.

    Give up to three values, in the design's unit of length. The law is the polynomial of the lowest degree
    that meets `start` and `end`.
    """
    end: EndRates = Field(default=[0.0, 0.0])
    """For `"polynomial"`: the velocity, acceleration and jerk at the end, per degree and its powers.

    Give up to three values, in the design's unit of length.
    """

    @property
    def is_half(self) -> bool:
        return self.kind in ("half-harmonic", "half-cycloidal")

    @model_validator(mode="after")
    def _options_belong(self) -> Self:
        allowed = {
            "inflection": self.kind in get_args(SmoothLaw) and self.kind != "double-harmonic",
            "half": self.is_half,
            "blend": self.kind == "constant-velocity",
            "start": self.kind == "polynomial",
            "end": self.kind == "polynomial",
        }
        for key, belongs in allowed.items():
            if key in self.model_fields_set and not belongs:
                raise KeyProblem(key, f'has no meaning for the law "{self.kind}"; remove it')
        if 0 < self.blend < _MIN_BLEND:
            raise KeyProblem("blend", f"must be 0, or from {_MIN_BLEND} to 0.5")
        return self


LawOrName = Annotated[LawSpec, shorthand(lambda kind: {"kind": kind})]


class Segment(SchemaModel):
    """Describes one step that has an angle of its own."""

    angle: Sweep
    """The segment's part of the turn. The angles of all segments must add up to 360°."""
    lift: Shift = 0.0
    """The follower's travel in this segment. A fall is negative. Without a lift, the segment is a dwell.

    For a rocker it is measured along the arc of the roller. The lifts of all segments must add up to 0.
    """
    swing: Angle | None = None
    """For a rocker: the angle through which its arm swings. Give it in place of `lift`."""
    law: LawOrName | None = None
    """The motion law of this segment. By default it is the track's."""
    motion_angle: Sweep | None = None
    """The part of the turn that this segment's smooth move takes. The follower dwells for the rest.

    By default it is the track's. If the track has none, the move takes the whole segment.
    """


class StepLaw(SchemaModel):
    """Gives one step another law or motion angle than the track has."""

    step: Count
    """The number of the step, counted from 1. A step may have only one entry."""
    law: LawOrName | None = None
    """The motion law of this step. By default it is the segment's or the track's."""
    motion_angle: Sweep | None = None
    """The part of the turn that this step's smooth move takes.

    By default it is the segment's or the track's.
    """
