"""A wall of metal between two things cut into the disk, and the finding if it is too thin."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from cadgen.core.findings import DraftFinding, Edit, FindingType, KeyPath, Remedy, accept, error, warning
from cadgen.core.notation import format_bare_length, format_length, round_down, round_up

THIN_WALL = FindingType(
    "thin-wall",
    "warning",
    meaning="Past a value in [`[limits]`](design-file.md#limits).",
    action="",
)


NONE = 0.01
"""A wall thinner than this, in mm, counts as broken through."""

Thicken = Callable[[float, float], Iterable[Remedy]]
"""Gives remedies, for the wall that is wanted and for how much of it is lacking."""


@dataclass(frozen=True)
class Wall:
    """The metal between `first` and `second`. `code` is the error if there is none."""

    code: FindingType
    first: str
    second: str
    thickness: float
    ways: Sequence[Thicken]

    @property
    def identity(self) -> KeyPath:
        """A ring of bolt holes fails alike all round, so they count as one."""
        return tuple(
            "bolt holes" if name.startswith("bolt hole") else name for name in (self.first, self.second)
        )

    def finding(self, least: float) -> DraftFinding | None:
        if self.thickness >= max(least, NONE) - 1e-9:
            return None
        wanted = max(least, 2 * NONE)

        def remedies() -> Iterator[Remedy]:
            for way in self.ways:
                yield from way(wanted, wanted - self.thickness)

        first = self.first[0].upper() + self.first[1:]
        advice = f"Move them {format_length(round_up(wanted - self.thickness))} further apart."
        if self.thickness < NONE:
            how = (
                f"breaks into {self.second} by {format_length(-self.thickness)}"
                if self.thickness < -NONE
                else f"touches {self.second}"
            )
            return error(self.code, f"{first} {how}.", remedies, identity=self.identity, advice=advice)
        return warning(
            THIN_WALL,
            f"{first} leaves a wall of {format_length(self.thickness)} to {self.second}, "
            f"under limits.wall = {format_bare_length(least)}.",
            remedies,
            identity=self.identity,
            last_resort=accept("wall", round_down(self.thickness)),
            advice=advice,
        )


def change(place: KeyPath | str, value: float, rate: float = 1.0) -> Thicken:
    """A key that thickens a wall, its value now, and by how much it must change for each mm.

    Text is a key of `[disk]`. No size is taken below a third of what it is.
    """
    path = ("disk", *place.split(".")) if isinstance(place, str) else place

    def thicken(wanted: float, lacking: float) -> Iterator[Remedy]:
        if value / 3 < (new := value + rate * lacking) < math.inf:
            yield [Edit(path, round_up(new) if rate > 0 else round_down(new))]

    return thicken
