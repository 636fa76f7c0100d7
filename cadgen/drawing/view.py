"""Holds one view of a part, and finds a free place for each annotation on it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from cadgen.drawing import lettering
from cadgen.drawing.clashes import Ink
from cadgen.drawing.language import Words
from cadgen.drawing.marks import (
    NORMAL,
    SMALL,
    Box,
    Dimension,
    Mark,
    Stroke,
    Text,
    bounds,
    circle,
    line,
    paragraph,
)
from cadgen.geometry.arcs import Arc
from cadgen.standards.paper import scale_name

_ATTEMPTS = 8
"""The annotations are placed in up to this many orders. Each attempt takes as long as the first."""
_NEW_TEXT_MARGIN, _OLD_TEXT_MARGIN, _LAST_MARGIN = 0.6, 0.4, 0.2
"""These gaps, in mm, are kept round an annotation's own text, round the texts that are already placed, and
round those when no place is free. Larger gaps leave fewer free places, and smaller ones close up in print.
"""
Role = Literal["projection", "sizes", "detail", "picture"]
"""Projections stand level in a row, in their order. They and the views with sizes belong on sheet 1."""


class Option(NamedTuple):
    """Holds one way to place an annotation: its marks, and the space that nothing else may enter."""

    marks: Sequence[Mark]
    reserved: Sequence[Box] = ()


Request = Callable[[], Iterable[Option]]
"""A request yields an annotation's options, with the best first. It may look at the marks placed so far."""


def _balloon(number: str, beside: Text) -> Iterator[Option]:
    """Yields the places for a numbered balloon beside a text, with the nearest first."""
    middle, along, half = beside.box
    radius = max(3.2, lettering.width(number, SMALL) / 2 + 1.4)
    for gap in (1.5, 5, 10, 16, 24, 34):
        for end in (
            half.real,
            -half.real,
            1j * half.imag,
            -1j * half.imag,
            half,
            -half,
            half.conjugate(),
            -half.conjugate(),
        ):
            direction = along * complex(np.sign(end.real), np.sign(end.imag))
            edge, direction = middle + along * end, direction / abs(direction)
            centre = edge + direction * (gap + radius)
            leader = [line(edge + direction, centre - direction * radius, layer="SYMBOLS")] if gap > 2 else []
            yield Option(
                [circle(centre, radius, "BALLOONS"), Text(number, centre, layer="BALLOONS"), *leader]
            )


class View:
    """Holds marks in mm on paper, with the part's origin at 0.

    `scale` is mm on paper for each mm of the part. Geometry is added at once. Annotations are requested, and
    get their places in `finish`.
    """

    def __init__(self, words: Words, scale: float = 1.0, role: Role = "sizes") -> None:
        self.words, self.scale, self.role = words, scale, role
        self.marks: list[Mark] = []
        self._reserved: list[Box] = []
        self._requests: list[Request] = []
        self._optional: set[Request] = set()

    def add(self, *marks: Mark) -> None:
        self.marks += marks

    def reserve(self, box: Box) -> None:
        """Keeps annotations out of a box."""
        self._reserved.append(box)

    def draw(self, arcs: Iterable[Arc], layer: str = "OUTLINE") -> None:
        """Adds a chain of arcs given in the part's own mm."""
        self.add(Stroke(tuple(arc.placed(self.scale) for arc in arcs), layer))

    def cross(self, centre: complex, half_length: float, along: complex = 1) -> None:
        """Adds two centre lines."""
        self.add(
            *(
                line(centre - direction * half_length, centre + direction * half_length, layer="CENTRE")
                for direction in (along, 1j * along)
            )
        )

    def place(self, request: Request, *, optional: bool = False) -> None:
        """Requests an annotation. An optional one is left out if it finds no free place."""
        self._requests.append(request)
        if optional:
            self._optional.add(request)

    def _attempt(self, order: Sequence[Request]) -> tuple[int, list[Request]]:
        """Gives each request its first free option.

        It returns the number of clashes that remain, and the requests that found no free option.
        """
        taken, clashes, failed = Ink(self.marks, self._reserved), 0, []
        for request in order:
            tried: list[Option] = []
            legible: list[Option] = []
            for option in request():
                tried.append(option)
                ink = Ink(*option)
                if not (ink.crosses_itself() or ink.comes_near(taken, _NEW_TEXT_MARGIN)):
                    legible.append(option)
                    if not taken.comes_near(ink, _OLD_TEXT_MARGIN):
                        break
            else:
                if request in self._optional:
                    continue
                failed.append(request)
                # As a draughtsman would, keep the text clear and break the lines where they meet other text.
                interrupted = (
                    Option(
                        [piece for mark in candidate.marks for piece in taken.with_gaps(mark)],
                        candidate.reserved,
                    )
                    for candidate in legible
                )
                option = next(
                    (
                        candidate
                        for candidate in interrupted
                        if not taken.comes_near(Ink(*candidate), _LAST_MARGIN)
                    ),
                    tried[0],
                )
                if option is tried[0]:
                    clashes += 1
            self.marks += option.marks
            taken.absorb(Ink(*option))
        return clashes, failed

    def _settle(self) -> None:
        """Places the annotations greedily in several orders, and keeps the best result.

        Those that found no free place go first in the next attempt. The lint reports any clash that remains.
        """
        geometry, order, attempts = self.marks, self._requests, []
        for _ in range(_ATTEMPTS):
            self.marks = list(geometry)
            clashes, failed = self._attempt(order)
            attempts.append(((clashes, len(failed)), self.marks))
            if not failed:
                break
            order = [*reversed(failed), *(request for request in order if request not in failed)]
        self.marks = min(attempts, key=lambda attempt: attempt[0])[1]

    def _number(self) -> None:
        """Puts a balloon beside each feature that is to have one."""
        texts = {mark.feature: mark.text for mark in self.marks if isinstance(mark, Dimension)}
        texts |= {mark.feature: mark for mark in self.marks if isinstance(mark, Text) and mark.feature}
        numbers = self.words.balloons
        self._requests = [
            partial(_balloon, str(numbers[key]), text) for key, text in texts.items() if key in numbers
        ]
        if self._requests:
            self._settle()

    def finish(self, title: str, sheet_scale: float | None = None, x: float | None = None) -> None:
        """Places the annotations, then the title, with the view's scale if it is not the sheet's."""
        self._settle()
        self._number()
        if sheet_scale not in (None, self.scale):
            title += f" ({scale_name(self.scale)})"
        low, high = bounds(self.marks)
        lines = lettering.wrap(title, NORMAL, max(high.real - low.real, 90))
        top = high.imag + 6 + (len(lines) - 1) * lettering.PITCH * NORMAL
        self.add(*paragraph(lines, complex((low + high).real / 2 if x is None else x, top), NORMAL, 0.5))
