"""Turns the remedies that checks propose into cures, by trying each on the design."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from cadgen.core.errors import InputError
from cadgen.core.findings import Cure, DraftFinding, Finding, KeyPath, Remedy, identity_of
from cadgen.design.edits import applied, changes_of, effective, in_words
from cadgen.design.inch_edits import in_own_units
from cadgen.design.schema import Design

FindingsOf = Callable[[dict[str, Any]], Sequence[Finding]]
"""This returns the findings of a design's data, and raises `InputError` if that is no valid design."""

_MAX_TRIALS = 10
"""At most so many designs are solved for one remedy and the further edits it needs, to bound the wait."""
_MAX_CURES = 4
"""A finding gets at most so many cures, so that its message stays readable."""


def _key(finding: Finding) -> tuple[str, KeyPath]:
    """Returns what stays the same in a finding when the design changes."""
    return finding.code, identity_of(finding)


def _merged(first: Remedy, second: Remedy) -> Remedy:
    """Joins two remedies. Where both set a key, the second wins."""
    return list({edit.path: edit for edit in (*first, *second)}.values())


@dataclass(frozen=True)
class _WorkingRemedy:
    """Holds a remedy that removed its finding, and the count of warnings that it brought."""

    remedy: Remedy
    new_warnings: int


class CureValidator:
    """Tries remedies on one design, and keeps those that remove their finding and bring no new error."""

    def __init__(
        self, design: Design, data: Mapping[str, Any], findings: Sequence[Finding], findings_of: FindingsOf
    ) -> None:
        self._design, self._data, self._findings_of = design, data, findings_of
        self._known = set(map(_key, findings))
        self._tried: dict[str, Sequence[Finding] | None] = {}

    def finished(self, finding: Finding) -> Finding:
        """Returns the finding with the cures that work, and with its message written from them."""
        if not isinstance(finding, DraftFinding):
            return finding
        remedies = (
            self._working(finding, [finding.first_resort])
            or self._working(finding, finding.remedies())
            or self._working(finding, [finding.last_resort])
        )
        cures = tuple(
            Cure(in_words(remedy, self._data, finding.identity), changes_of(remedy, self._data, self._design))
            for remedy in remedies
        )
        joint = "; or " if any(" and " in cure.text for cure in cures) else ", or "
        ending = f"Use {joint.join(cure.text for cure in cures)}." if cures else self._advice(finding)
        return Finding(
            finding.code,
            finding.severity,
            f"{finding.message} {ending}".rstrip(),
            cures,
            self._design.own_place(finding.place),
        )

    def _advice(self, finding: DraftFinding) -> str:
        """Gives the check's own advice, or else its first remedy, marked as not enough by itself."""
        if finding.advice or finding.severity == "note":
            return finding.advice
        proposed = in_own_units(self._design, chain(finding.remedies(), [finding.last_resort]))
        if remedy := next(filter(None, (effective(each, self._data) for each in proposed)), None):
            words = in_words(remedy, self._data, finding.identity)
            return f"Start with {words}, and check again. That change alone is not enough."
        return ""

    def _working(self, finding: DraftFinding, remedies: Iterable[Remedy]) -> list[Remedy]:
        """Returns the remedies that work, with the fewest new warnings first.

        Of those that differ only in their numbers, one is kept.
        """
        best: dict[frozenset[KeyPath], _WorkingRemedy] = {}
        for remedy in in_own_units(self._design, remedies):
            keys = frozenset(
                (*edit.path, edit.value if isinstance(edit.value, str) else 0) for edit in remedy
            )
            if not remedy or (keys in best and not best[keys].new_warnings):
                continue
            working = next(filter(None, islice(self._trials(finding, remedy), _MAX_TRIALS)), None)
            if working and (keys not in best or working.new_warnings < best[keys].new_warnings):
                best[keys] = working
            if len(best) == _MAX_CURES:
                break
        kept: list[Remedy] = []
        for working in sorted(best.values(), key=lambda working: working.new_warnings):
            # A remedy that only adds edits to one that works is left out.
            if not any(all(edit in working.remedy for edit in other) for other in kept):
                kept.append(working.remedy)
        return kept

    def _trials(self, finding: DraftFinding, remedy: Remedy) -> Iterator[_WorkingRemedy | None]:
        """Tries a remedy. If it falls short, tries it together with the remedies of what is left.

        So a larger track that would break the rim also gets its larger disk. Each trial yields once, and
        None if it failed, so that the caller can limit their number.
        """
        remedy = effective(remedy, self._data)
        after = self._findings_with(remedy)
        if after is None:
            yield None
            return
        new = [each for each in after if _key(each) not in self._known]
        left = [each for each in after if _key(each) == _key(finding)]
        # A warning that has become a note is cured. One that has only moved is not.
        serious = [each for each in new if each.severity != "note" or finding.severity == "note"]
        left += [each for each in serious if each.severity == "error" or each.code == finding.code]
        if not left:
            yield _WorkingRemedy(remedy, sum(each.severity == "warning" for each in new))
            return
        yield None
        for more in in_own_units(
            self._design, left[0].remedies() if isinstance(left[0], DraftFinding) else ()
        ):
            if (longer := effective(_merged(remedy, more), self._data)) != remedy:
                yield from self._trials(finding, longer)

    def _findings_with(self, remedy: Remedy) -> Sequence[Finding] | None:
        """Solves the design with the remedy. Returns None if that changes nothing, or is no valid design."""
        changes = changes_of(remedy, self._data, self._design)
        if (key := repr(changes)) not in self._tried:
            try:
                self._tried[key] = self._findings_of(applied(self._data, changes)) if changes else None
            except InputError:
                self._tried[key] = None
        return self._tried[key]
