"""Drops that may be stitches, or only the way in which a file is written."""

from collections.abc import Sequence
from pathlib import Path

from cadgen.core.findings import Finding
from cadgen.core.notation import numbered
from cadgen.reading.questions import Question
from cadgen.sewing.schema import PatternSpec


def without_doubles(
    drops: Sequence[complex], doubles: Sequence[int], path: Path, spec: PatternSpec, cause: str
) -> tuple[list[complex], list[Finding]]:
    """`doubles` are the indices of drops that may be stitches, or may only be there for `cause`."""
    if spec.double_stitches == "keep" or not doubles:
        return list(drops), []
    left_out = set(doubles)
    kept = [drop for k, drop in enumerate(drops) if k not in left_out]
    if spec.double_stitches == "drop":
        return kept, []
    after = sorted({max(index - rank, 1) for rank, index in enumerate(doubles)})
    message = (
        f"the needle goes down once more at {numbered('stitch', after)}. That may be a tie-off, "
        f"or only {cause}. It is left out."
    )
    choices = {"drop": f"for {len(kept)} stitches", "keep": f"for {len(drops)}"}
    return kept, [Question(path, message, "double_stitches", choices, "pattern").warning()]
