"""What a check has to say about a design, apart from how it is printed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

KeyPath = tuple[str | int, ...]
"""The way to a value in a design file: keys, and places in lists counted from 0."""


@dataclass(frozen=True)
class Change:
    """Sets one key of the design file, in the design's own units. `None` removes the key."""

    path: KeyPath
    value: Any


@dataclass(frozen=True)
class Cure:
    """Changes that together remove a finding, and bring no new error."""

    text: str
    set: tuple[Change, ...]


@dataclass(frozen=True)
class Finding:
    """One result of a check. `code` is stable; `message` names the place, the cause and the cures."""

    code: str
    severity: Literal["error", "warning", "note"]
    message: str
    cures: tuple[Cure, ...] = field(default=(), hash=False)
    """Alternatives, the best first."""

    def __str__(self) -> str:
        return f"{self.severity} [{self.code}] {self.message}"


class Edit(NamedTuple):
    """A change that a check proposes. Lengths are in mm.

    `words` finish "Use ..." where "key = value" would not read well; in them, "<>" stands for the value.
    """

    path: KeyPath
    value: Any
    words: str | None = None


Remedy = Sequence[Edit]
Remedies = Callable[[], Iterable[Remedy]]


@dataclass(frozen=True)
class DraftFinding(Finding):
    """A finding as its check makes it: the message has no cure yet, and the remedies are untried.

    Remedies can take long searches, so they are only worked out when somebody reads the finding.
    """

    remedies: Remedies = field(default=tuple, compare=False)
    identity: KeyPath = ()
    """With the code, this tells the finding from others, also after the design has changed."""
    first_resort: Remedy = field(default=(), compare=False)
    """Offered alone if it holds: it removes the cause, where the others would hide it."""
    last_resort: Remedy = field(default=(), compare=False)
    """Offered only if no remedy holds."""
    advice: str = ""
    """Ends the message if there is no cure at all."""

    def moved(self, move: Callable[[KeyPath], KeyPath | None]) -> "DraftFinding":
        """With each edit's path changed by `move`. A remedy is dropped if that gives None."""

        def relocated(remedy: Remedy) -> Remedy:
            paths = [move(edit.path) for edit in remedy]
            return (
                []
                if None in paths
                else [e._replace(path=p or ()) for e, p in zip(remedy, paths, strict=True)]
            )

        return replace(
            self,
            remedies=lambda: filter(None, map(relocated, self.remedies())),
            first_resort=relocated(self.first_resort),
            last_resort=relocated(self.last_resort),
        )


def offer(*remedies: Edit | Remedy | None) -> Remedies:
    """Remedies that need no search: each an edit, or several, or None if it does not apply."""
    return lambda: [[each] if isinstance(each, Edit) else each for each in remedies if each]


def accept(key: str, value: float) -> Remedy:
    """The remedy that moves one of `[limits]`."""
    return [Edit(("limits", key), value, f"limits.{key} = <> to accept it")]


def error(code: str, message: str, remedies: Remedies = tuple, **more: Any) -> DraftFinding:
    return DraftFinding(code, "error", message, remedies=remedies, **more)


def warning(code: str, message: str, remedies: Remedies = tuple, **more: Any) -> DraftFinding:
    return DraftFinding(code, "warning", message, remedies=remedies, **more)


def note(code: str, message: str, remedies: Remedies = tuple, **more: Any) -> DraftFinding:
    return DraftFinding(code, "note", message, remedies=remedies, **more)


def without_remedies(findings: Iterable[Finding]) -> list[Finding]:
    """For findings that no change of the design cures: drafts lose their remedies, and keep their advice."""
    return [
        Finding(
            each.code, each.severity, f"{each.message} {getattr(each, 'advice', '')}".rstrip(), each.cures
        )
        for each in findings
    ]


def passed(findings: Iterable[Finding]) -> bool:
    return all(finding.severity != "error" for finding in findings)
