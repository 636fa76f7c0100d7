"""Builds the report of the kind "blind-stitch"."""

import numpy as np

from cadgen.core.notation import format_length
from cadgen.kinds.blind_stitch.model import ANGLES, SYMBOLS, BlindStitch
from cadgen.report.chart import TURN, Chart, LengthAxis, Series, level
from cadgen.report.page import Page, Section


def page(solved: BlindStitch) -> Page:
    """Returns the report, with the stroke tables and a timing chart of each tool."""
    feed, shaft = solved.design.feed, "main shaft, °"
    bands = [
        (solved.events["feed_start"] + lap, solved.events["feed_start"] + lap + feed.angle)
        for lap in (-360, 0)
    ]
    moments = {
        key.replace("_", " "): np.array([solved.events[key]]) for key in ("loop_seizure", "loop_entry")
    }
    series = [
        Series(f"{tool.replace('_', ' ')} {SYMBOLS[tool]}", ANGLES, curve)
        for tool, curve in solved.curves(ANGLES).items()
    ]
    tool_charts = [
        Chart(
            f"{tool.replace('_', ' ').capitalize()} {SYMBOLS[tool]}",
            shaft,
            LengthAxis(),
            [
                Series("minimum", line.x, line.y),
                Series("reference", ANGLES, solved.motions[tool](ANGLES), "dashed"),
                *(Series(label, at, solved.curves(at)[tool], "dots") for label, at in moments.items()),
            ],
            TURN,
            bands,
            "feed",
        )
        for tool, line in zip(SYMBOLS, series, strict=True)
    ]
    limits = [level("min", feed.least_depth, 0, 360), level("max", feed.greatest_depth, 0, 360)]
    depth = Chart(
        "The dog's depth in the cloth",
        shaft,
        LengthAxis(),
        [Series("", ANGLES, solved.dog_depth(ANGLES)), *limits],
        TURN,
        bands,
        "feed",
    )
    sizes = solved.design.sizes
    return Page(
        f"A blind-stitch machine for cloth of {format_length(sizes.cloth)} and stitches of up to "
        f"{format_length(sizes.stitch)}.",
        [
            Section("Strokes", solved.tables()),
            Section(
                "Timing chart",
                [
                    Chart(
                        "All tools at their minimum strokes",
                        shaft,
                        LengthAxis(),
                        series,
                        TURN,
                        bands,
                        "feed",
                        "wide",
                    ),
                    *tool_charts,
                    depth,
                ],
            ),
        ],
    )
