"""How every reader asks the user, where two readings of a file would give different parts.

A reader that can go on with the likelier reading gives the question as a warning. One that cannot gives it
as a refusal. Either way the answers are values of one key: a key of the design file, or a command's flag.
"""

import json
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cadgen.core.errors import InputError
from cadgen.core.findings import Edit, Finding, offer, warning
from cadgen.core.notation import format_number, one_line
from cadgen.reading.codes import MEASUREMENTS_IN_DOUBT, PATTERN_IN_DOUBT, TABLE_IN_DOUBT

OPTIONS = "options"
"""The home of the keys that `copy` and `inspect` take as flags."""


def _argument(value: object) -> str:
    if isinstance(value, tuple | list):
        return ",".join(map(_argument, value))
    return format_number(value, 6) if isinstance(value, float) else one_line(str(value))


def setting(home: str, key: str, value: object) -> str:
    """An answer as the user types it: `table.units = "in"` in a design, or `--units in` in a command."""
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
    """A doubt about the file at `path`, which a value of `key` settles.

    `doubt` is one or more sentences that follow the file's name. `answers` maps each value of the key to the
    words that follow it, such as "if its numbers are inches". `home` is the design's table that holds the
    key, "pattern" or "table", or else `OPTIONS`.
    """

    path: Path
    problem: str
    key: str
    answers: Mapping[Any, str]
    home: str

    @property
    def _choices(self) -> str:
        choices = (f"{setting(self.home, self.key, value)} {means}" for value, means in self.answers.items())
        return f"Use {', or '.join(choice.rstrip() for choice in choices)}."

    def warning(self) -> Finding:
        """For a reader that has gone on with one reading. In a design, the answers become its cures."""
        message = f"{self.path.name}: {self.problem}"
        if self.home == OPTIONS:
            return warning(MEASUREMENTS_IN_DOUBT, f"{message} {self._choices}", identity=(self.key,))
        edits = (
            Edit(
                (self.home, self.key),
                list(value) if isinstance(value, tuple) else value,
                f"{self.home}.{self.key} = <> {means}",
            )
            for value, means in self.answers.items()
        )
        if self.home == "pattern":
            return warning(PATTERN_IN_DOUBT, message, offer(*edits), identity=(self.key,))
        return warning(TABLE_IN_DOUBT, message, offer(*edits), identity=(self.key,), advice=self._choices)

    def refusal(self) -> InputError:
        """For a reader that cannot go on without the answer."""
        return InputError(f"{self.path}: {self.problem} {self._choices}")
