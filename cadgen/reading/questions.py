"""Asks the user a question where two readings of a file would give different parts.

A reader that can go on with the likelier reading gives the question as a warning. One that cannot gives it as
a refusal. In both cases the answers are values of one key: a key of the design file, or a command's flag.
"""

import json
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cadgen.core.errors import InputError
from cadgen.core.findings import Edit, Finding, Place, offer, warning
from cadgen.core.notation import format_number, one_line
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT, PATTERN_IN_DOUBT, TABLE_IN_DOUBT

OPTIONS = "options"
"""This is the `home` of the keys that `copy` and `inspect` take as flags."""


def _argument(value: object) -> str:
    """Writes a value as the argument of a flag."""
    if isinstance(value, tuple | list):
        return ",".join(map(_argument, value))
    return format_number(value, 6) if isinstance(value, float) else one_line(str(value))


def setting(home: str, key: str, value: object) -> str:
    """Writes an answer as the user types it: `table.units = "in"` in a design, `--units in` in a command."""
    if home != OPTIONS:
        spelled = (
            format_number(value, 6) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
        )
        return f"{home}.{key} = {spelled}"
    name = key.replace("_", "-")
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    argument = shlex.quote(_argument(value))
    return f"--{name}{'=' if argument.startswith('-') else ' '}{argument}"


@dataclass(frozen=True)
class Question:
    """Holds a question about an ambiguous file, which a value of one key settles.

    Attributes:
        path: The file.
        problem: One or more sentences, which follow the file's name in the message.
        key: The key that settles the question.
        answers: Maps each value of the key to the words that follow it, such as "if its numbers are inches".
        home: The design's table that holds the key, "pattern" or "table", or else `OPTIONS`.
        steps: The numbers of the stitches that the question is about, counted from 1.
        angle: The angle on the cam that `problem` names as its place, in degrees.
    """

    path: Path
    problem: str
    key: str
    answers: Mapping[Any, str]
    home: str
    steps: tuple[int, ...] = ()
    angle: float | None = None

    @property
    def _choices(self) -> str:
        """Returns the sentence that lists the answers."""
        choices = (
            f"{setting(self.home, self.key, value)} {condition}" for value, condition in self.answers.items()
        )
        return f"Use {', or '.join(choice.rstrip() for choice in choices)}."

    def warning(self) -> Finding:
        """Returns the question as a warning, for a reader that has gone on with one reading.

        In a design, the answers become its cures, and the key is its place. The paths of a lift table start
        inside its track. A flag is no key of a design, so it gives the place no key.
        """
        message, identity = f"{self.path.name}: {self.problem}", (self.key,)
        key_path = () if self.home == OPTIONS else (self.home, self.key)
        place = Place(key_path, steps=self.steps, angle=self.angle)
        if self.home == OPTIONS:
            return warning(
                MEASUREMENTS_IN_DOUBT, f"{message} {self._choices}", identity=identity, place=place
            )
        edits = (
            Edit(
                key_path,
                list(value) if isinstance(value, tuple) else value,
                f"{self.home}.{self.key} = <> {condition}",
            )
            for value, condition in self.answers.items()
        )
        remedies = offer(*edits)
        if self.home == "pattern":
            return warning(PATTERN_IN_DOUBT, message, remedies, identity=identity, place=place)
        return warning(
            TABLE_IN_DOUBT, message, remedies, identity=identity, place=place, advice=self._choices
        )

    def refusal(self) -> InputError:
        """Returns the question as an error, for a reader that cannot go on without the answer."""
        return InputError(f"{self.path}: {self.problem} {self._choices}")
