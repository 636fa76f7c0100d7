"""Defines the schema of a track's `follower`."""

from typing import Any, Literal, NamedTuple, Self

from pydantic import model_validator

from cadgen.reading.field_types import KeyProblem, SchemaModel, Shift, Size


class _KindKeys(NamedTuple):
    """Lists the keys that one kind of follower needs, and those that it may have."""

    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_KEYS = {
    "radial": _KindKeys(),
    "offset": _KindKeys(needed=("offset",)),
    "rocker": _KindKeys(needed=("pivot", "arm"), optional=("side",)),
    "flat": _KindKeys(optional=("face_width",)),
    "flat-rocker": _KindKeys(needed=("pivot",), optional=("arm", "side", "offset", "face_width")),
}


class FollowerSpec(SchemaModel):
    """Says how a track's follower is guided."""

    kind: Literal["radial", "offset", "rocker", "flat", "flat-rocker"] = "radial"
    """How the roller or the flat face is guided.

    A `"radial"` roller slides along +X. An `"offset"` one slides along a line beside the axis, and needs
    `offset`. A `"rocker"` swings on an arm, and needs `pivot` and `arm`. A `"flat"` face is square to +X. A
    `"flat-rocker"` is a flat face that swings, and needs `pivot`. The two flat kinds need a plate cam and
    have no roller, and the track's radii are the distance from the axis to the face.
    """
    offset: Shift = 0.0
    """The distance from the cam's axis to the follower's line, positive on the +Y side.

    For `"flat-rocker"` it is the distance from the pivot to the face, positive on the cam's side. The default
    is then 0.
    """
    pivot: Size = 0.0
    """For a rocker: the distance from the cam's axis to the pivot."""
    arm: Size = 0.0
    """For a rocker: the distance from the pivot to the roller's centre.

    For `"flat-rocker"`, lifts count as the length of the arc at this distance. The default is then `pivot`.
    """
    side: Literal["ccw", "cw"] = "ccw"
    """For a rocker: the side on which the pivot lies. `"ccw"` is the +Y side, and `"cw"` is the -Y side."""
    face_width: Size | None = None
    """For a flat follower: the width of its face. The contact must stay on it.

    Without it, a note gives the width that is needed.
    """

    @property
    def is_flat(self) -> bool:
        return self.kind in ("flat", "flat-rocker")

    @property
    def swings(self) -> bool:
        return self.kind in ("rocker", "flat-rocker")

    @model_validator(mode="before")
    @classmethod
    def _default_arm(cls, given: Any) -> Any:
        """Lets a flat rocker's lifts count at the pivot's distance, since no roller ends its arm."""
        if isinstance(given, dict) and given.get("kind") == "flat-rocker" and "pivot" in given:
            return {"arm": given["pivot"]} | given
        return given

    @model_validator(mode="after")
    def _keys_belong(self) -> Self:
        needed, optional = _KEYS[self.kind]
        if foreign := sorted(self.model_fields_set - {"kind", *needed, *optional}):
            key = foreign[0]
            owner = next(kind for kind, keys in _KEYS.items() if key in (*keys.needed, *keys.optional))
            raise KeyProblem(key, f'belongs to a follower with kind = "{owner}"; set that, or remove it')
        for key in needed:
            if key not in self.model_fields_set:
                raise KeyProblem(key, f'is missing; a follower of kind "{self.kind}" needs it')
        return self
