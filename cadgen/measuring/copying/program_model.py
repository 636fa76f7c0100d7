"""Defines the interface between the fits and the models of a track's program."""

from typing import Any, ClassVar, Protocol, Self, TypeVar

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.follower_geometry import TravelCurve


class ProgramModel(Protocol):
    """Describes a program by a vector of parameters, which starts with its `levels`.

    Turns are in radians, and travels in mm. A model is frozen: its methods return new ones.
    """

    moves_are_timed_alike: ClassVar[bool]
    """This is True if all moves share their timing, as equal steps do.

    If each move has its own timing, wear of a whole flank cannot be told from a shift of that move.
    """

    @property
    def levels(self) -> Array:
        """Returns the travel at which each move starts."""

    def with_levels(self, levels: Array) -> Self:
        """Returns the same model with other levels."""

    def updated(self, change: Array) -> Self:
        """Adds `change` to the parameters, but limits it so that the model stays valid."""

    def with_larger_arcs(self, by: float) -> Self:
        """Adds `by` mm to the radius of two-arc moves. Other laws stay as they are."""

    def curve(self) -> TravelCurve:
        """Returns the travel over one revolution, sampled densely enough to interpolate."""

    def travel_at(self, turn: Array) -> Array:
        """Returns the travel at each turn."""

    def jacobian(self, turn: Array) -> Any:
        """Returns the travel's derivatives by the parameters, as a sparse matrix with a row for each turn."""

    def moves_at(self, turn: Array) -> tuple[Array, Array]:
        """Returns the index of the move that each turn is in or follows, and that move's lift."""


ModelT = TypeVar("ModelT", bound=ProgramModel)
