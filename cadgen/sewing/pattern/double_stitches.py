"""Keeps or leaves out repeated needle drops, which may be stitches or only the way a file is written."""

from collections.abc import Sequence
from pathlib import Path

from cadgen.core.findings import Finding
from cadgen.core.notation import numbered
from cadgen.reading.questions import Question
from cadgen.sewing.schema import PatternSpec


def without_doubles(
    drops: Sequence[complex], doubles: Sequence[int], path: Path, spec: PatternSpec, cause: str
) -> tuple[list[complex], list[Finding]]:
    """Returns the drops that `double_stitches` keeps. Without that key it leaves the doubles out, and asks.

    `doubles` are the indices of the repeated drops. The words `cause` say why a file may have them.
    """
    if spec.double_stitches == "keep" or not doubles:
        return list(drops), []
    left_out = set(doubles)
    kept = [drop for k, drop in enumerate(drops) if k not in left_out]
    if spec.double_stitches == "drop":
        return kept, []
    # Each double follows a stitch that is kept, and those are numbered without the doubles.
    stitches = sorted({max(index - rank, 1) for rank, index in enumerate(doubles)})
    problem = (
        f"the needle goes down once more at {numbered('stitch', stitches)}. That may be a tie-off, "
        f"or only {cause}. It is left out."
    )
    answers = {"drop": f"for {len(kept)} stitches", "keep": f"for {len(drops)}"}
    return kept, [
        Question(path, problem, "double_stitches", answers, "pattern", steps=tuple(stitches)).warning()
    ]
