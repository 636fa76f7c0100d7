"""Gives a place to the findings that are made inside one track, which does not know its own key path."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cadgen.core.errors import DesignError, refusal
from cadgen.core.findings import DraftFinding, FindingType, KeyPath, Place, Remedies
from cadgen.core.notation import numbered
from cadgen.motion.schema import MotionSpec
from cadgen.motion.steps import StepMotion


def steps_named(spec: MotionSpec, steps: Sequence[StepMotion]) -> str:
    """Returns the words that begin a finding about some steps of a track."""
    return f'Track "{spec.name}", {numbered("step", [step.move.number for step in steps])}'


def place_of_steps(
    spec: MotionSpec, steps: Iterable[StepMotion], key: KeyPath | None = None, angle: float | None = None
) -> Place:
    """Returns the place of some steps. `key` starts inside the track, and is by default the steps' own."""
    numbers = tuple(dict.fromkeys(step.move.number for step in steps))
    return Place(spec.source_path if key is None else key, spec.name, numbers, angle)


def track_refusal(
    spec: MotionSpec,
    kind: FindingType,
    message: str,
    remedies: Remedies,
    advice: str,
    key: KeyPath,
    steps: Iterable[int] = (),
) -> DesignError:
    """Makes the exception for an error that ends the work on one track. `key` starts inside the track."""
    place = Place(key, spec.name, tuple(steps))
    return refusal(kind, f'Track "{spec.name}": {message}', remedies, advice=advice, place=place)


def placed(finding: DraftFinding, key_path: KeyPath, track: str | None = None) -> DraftFinding:
    """Puts the track's `key_path` before the finding's key, identity and edits, but for those of `[limits]`.

    `track` is the track's name, for a finding that does not have it yet.
    """

    def in_design(path: KeyPath) -> KeyPath:
        return path if path[:1] == ("limits",) else (*key_path, *path)

    place = replace(finding.place, key=in_design(finding.place.key), track=finding.place.track or track)
    return replace(finding.moved(in_design), identity=(*key_path, *finding.identity), place=place)
