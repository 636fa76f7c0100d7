"""Findings: what a check reports about a design or a measurement, apart from how it is printed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, NamedTuple

from cadgen.core.notation import one_line

KeyPath = tuple[str | int, ...]
"""A key path leads to a value in a design file. It holds keys, and list indices that count from 0."""

Severity = Literal["error", "warning", "note"]


def format_key(path: Sequence[str | int]) -> str:
    """Writes a key path as messages do, with lists counted from 1: track[1].roller."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{one_line(part[:60])}" for part in path)
    return "".join(parts).lstrip(".")


@dataclass(frozen=True)
class FindingType:
    """Defines a finding's code, together with its explanation.

    Define one as a constant of the module that reports it, or in the layer's `codes.py` if several modules
    do. `make generated` collects them all for the manual and the editor.
    """

    code: str
    """The code never changes after a release."""
    severity: Severity
    """The manual lists the finding under this severity. `meaning` says when it has another one."""
    meaning: str
    """One or two sentences say what is wrong, or what a note tells."""
    action: str
    """One or two sentences say what the user should do."""


@dataclass(frozen=True)
class Place:
    """Says where a finding is. Each part is empty where it does not apply.

    Attributes:
        key: The path of the key or table in the design file, such as `("track", 0, "roller")`.
        track: The name of the track.
        steps: The numbers of the steps or stitches on the disk, which count from 1.
        angle: The angle of the turn, in degrees. For a measurement, it is the angle as measured.
    """

    key: KeyPath = ()
    track: str | None = None
    steps: tuple[int, ...] = ()
    angle: float | None = None


def with_angle(finding: "Finding", convert: Callable[[float], float]) -> "Finding":
    """Converts the angle of a finding's place, if it has one, and brings it within 0° to 360°."""
    if finding.place.angle is None:
        return finding
    return replace(finding, place=replace(finding.place, angle=convert(finding.place.angle) % 360))


NOWHERE = Place()
"""This is the place of a finding about the whole design, or about another file."""


@dataclass(frozen=True)
class Change:
    """Sets one key of the design file, in the design's own units. A value of `None` removes the key."""

    path: KeyPath
    value: Any


@dataclass(frozen=True)
class Cure:
    """Holds changes that together remove a finding, and bring no new error."""

    text: str
    set: tuple[Change, ...]


@dataclass(frozen=True)
class Finding:
    """Reports one result of a check.

    Attributes:
        code: Names the kind of finding, such as "undercut". It never changes; the message may.
        severity: An "error" stops a build. A "warning" or a "note" does not.
        message: Says where the problem is, what causes it, and what to do.
        cures: Alternative changes of the design, with the best first. Each has a `text`, and a list `set`
            of changes with a `path` and a `value` in the design's own units.
        place: Says where the problem is, as data: `key`, `track`, `steps`, and `angle` in degrees.

    Example:
        >>> import cadgen
        >>> track = {"name": "x", "roller": 12, "depth": 7, "radii": [40, 53]}
        >>> disk = {"diameter": 180, "thickness": 20, "bore": 16}
        >>> finding = cadgen.check({"disk": disk, "track": [track]}).findings[0]
        >>> finding.code, finding.place.track, finding.place.steps
        ('lift-too-large', 'x', (1, 2))
    """

    code: str
    severity: Severity
    message: str
    cures: tuple[Cure, ...] = field(default=(), hash=False)
    place: Place = NOWHERE

    def __str__(self) -> str:
        return f"{self.severity} [{self.code}] {self.message}"


def finding_data(finding: Finding) -> dict[str, Any]:
    """Returns a finding as every JSON output holds it."""
    place = finding.place
    return {
        "code": finding.code,
        "severity": finding.severity,
        "message": finding.message,
        "cures": tuple(asdict(cure) for cure in finding.cures),
        "place": {
            "key": list(place.key),
            "track": place.track,
            "steps": [int(step) for step in place.steps],
            "angle": None if place.angle is None else round(float(place.angle), 6),
        },
    }


class Edit(NamedTuple):
    """Proposes a new value for one key. Lengths are in mm.

    `words` finish "Use ..." where "key = value" would not read well. In them, "<>" stands for the value.
    """

    path: KeyPath
    value: Any
    words: str | None = None


Remedy = Sequence[Edit]
"""A remedy is a check's proposal. It becomes a `Cure` once a trial on the design has shown that it works."""
Remedies = Callable[[], Iterable[Remedy]]


@dataclass(frozen=True)
class DraftFinding(Finding):
    """Holds a finding as its check makes it: the message has no cure yet, and the remedies are untried.

    Remedies can take long searches, so they are only worked out when somebody reads the finding.
    """

    remedies: Remedies = field(default=tuple, compare=False)
    identity: KeyPath = ()
    """With the code, this tells the finding from others, even after a remedy has moved its place."""
    first_resort: Remedy = field(default=(), compare=False)
    """This is offered alone if it works, since it removes the cause where the others would hide it."""
    last_resort: Remedy = field(default=(), compare=False)
    """This is offered only if no other remedy works."""
    advice: str = ""
    """This ends the message if there is no cure at all."""

    def moved(self, move: Callable[[KeyPath], KeyPath | None]) -> "DraftFinding":
        """Changes each edit's path by `move`. A remedy is dropped if that gives None."""

        def relocated(remedy: Remedy) -> Remedy:
            paths = [move(edit.path) for edit in remedy]
            if None in paths:
                return []
            return [edit._replace(path=path or ()) for edit, path in zip(remedy, paths, strict=True)]

        return replace(
            self,
            remedies=lambda: filter(None, map(relocated, self.remedies())),
            first_resort=relocated(self.first_resort),
            last_resort=relocated(self.last_resort),
        )


def identity_of(finding: Finding) -> KeyPath:
    """Returns what tells a draft from others with its code. A finished finding has nothing of the kind."""
    return finding.identity if isinstance(finding, DraftFinding) else ()


def offer(*remedies: Edit | Remedy | None) -> Remedies:
    """Collects remedies that need no search. Each is an edit, or several, or None if it does not apply."""
    return lambda: [[each] if isinstance(each, Edit) else each for each in remedies if each]


def accept(key: str, value: float) -> Remedy:
    """Returns the remedy that moves one of `[limits]`."""
    return [Edit(("limits", key), value, f"limits.{key} = <> to accept it")]


def error(kind: FindingType, message: str, remedies: Remedies = tuple, **more: Any) -> DraftFinding:
    """Makes an error. `more` holds other fields of `DraftFinding`, such as `place` and `advice`."""
    return DraftFinding(kind.code, "error", message, remedies=remedies, **more)


def warning(kind: FindingType, message: str, remedies: Remedies = tuple, **more: Any) -> DraftFinding:
    """Makes a warning, from the same arguments as `error`."""
    return DraftFinding(kind.code, "warning", message, remedies=remedies, **more)


def note(kind: FindingType, message: str, remedies: Remedies = tuple, **more: Any) -> DraftFinding:
    """Makes a note, from the same arguments as `error`."""
    return DraftFinding(kind.code, "note", message, remedies=remedies, **more)


def without_remedies(findings: Iterable[Finding]) -> list[Finding]:
    """Finishes findings that no change of the design cures. A draft's advice ends its message."""
    finished = []
    for each in findings:
        advice = each.advice if isinstance(each, DraftFinding) else ""
        message = f"{each.message} {advice}".rstrip()
        finished.append(Finding(each.code, each.severity, message, each.cures, each.place))
    return finished


def passed(findings: Iterable[Finding]) -> bool:
    """Tells whether no finding is an error."""
    return all(finding.severity != "error" for finding in findings)
