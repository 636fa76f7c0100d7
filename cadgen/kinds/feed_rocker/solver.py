"""Compares the four profiles of a feed rocker, and makes the chosen one into a part."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadgen.core.findings import passed
from cadgen.core.notation import format_fixed, format_fixed_length, format_length
from cadgen.core.table import Table
from cadgen.design.solution import Solution
from cadgen.kinds.feed_rocker.checks import check
from cadgen.kinds.feed_rocker.part import RockerPart
from cadgen.kinds.feed_rocker.profile_evaluation import Candidate, max_slope, roll_radius
from cadgen.kinds.feed_rocker.profiles import POWERS, profile_for
from cadgen.kinds.feed_rocker.schema import FeedRockerDesign
from cadgen.reading.toml_file import Source

SCHEMA = FeedRockerDesign

_MAX_SWING = 1.5
"""The roll's swing is capped at this many radians, just under 90°, so that its tangent stays positive."""


@dataclass(frozen=True, kw_only=True)
class FeedRocker(Solution):
    """Holds the profiles, with the best first, and the part. `part` is None if the design has an error."""

    design: FeedRockerDesign
    ranking: Sequence[Candidate]
    part: RockerPart | None

    @property
    def rocker(self) -> RockerPart:
        """Returns the part of a design that has passed its checks."""
        assert self.part
        return self.part

    @property
    def chosen(self) -> Candidate | None:
        return self.part.chosen if self.part else None

    @property
    def needle_bar(self) -> dict[str, float]:
        """Returns the needle bar's strokes and crank, in mm, that feed the whole stitch on the real part."""
        working = self.rocker.chosen.full_stroke
        stroke = working + self.design.feed.needle_in_cloth
        return {"working_stroke": working, "stroke": stroke, "crank": stroke / 2}

    @property
    def region(self) -> dict[str, float]:
        """Returns the limits of the roll radius and the stroke for any profile.

        No profile rises by more than its stroke times the maximum slope.
        """
        limits, feed, tan = self.design.limits, self.design.feed, max_slope(self.design)
        turn = math.tan(min(feed.stitch / limits.roll_radius, _MAX_SWING))
        return {
            "least_roll_radius": float(roll_radius(self.design, limits.stroke, limits.stroke * tan)),
            "largest_roll_radius": limits.roll_radius,
            "least_stroke": turn * feed.distance / (tan - turn) if tan > turn else math.inf,
            "largest_stroke": limits.stroke,
        }

    def data(self) -> dict[str, Any]:
        ranks = {
            candidate.profile.name: candidate.values() | {"rank": k}
            for k, candidate in enumerate(self.ranking, 1)
        }
        data = {
            "profiles": [ranks[name] for name in POWERS if name in ranks],
            "ranking": list(ranks),
            "admissible": self.region,
        }
        return data | {
            "chosen": self.chosen and self.chosen.profile.name,
            "volume": self.part and self.part.slab.volume,
            "needle_bar": self.part and self.needle_bar,
        }

    def tables(self) -> list[Table]:
        columns: dict[str, tuple[str, Callable[[float, int], str], int]] = {
            "a": ("a", format_fixed_length, 3),
            "e": ("e", format_fixed_length, 3),
            "start_angle": ("φ0, °", format_fixed, 2),
            "velocity_jump": ("jump of y'", format_fixed_length, 2),
            "acceleration_jump": ("jump of y''", format_fixed_length, 2),
            "end_acceleration": ("ε at the end", format_fixed, 3),
            "largest_acceleration": ("largest ε", format_fixed, 3),
            "least_roll_radius": ("minimum roll radius", format_fixed_length, 2),
        }
        rows = []
        for candidate in self.ranking:
            values = candidate.values()
            verdict = "admissible" if values["admissible"] else "not admissible"
            if candidate is self.chosen:
                verdict = "chosen"
            rows.append(
                [
                    candidate.profile.name,
                    *(shown(values[key], places) for key, (_, shown, places) in columns.items()),
                    verdict,
                ]
            )
        tables = [
            Table("Profiles, best first", ["profile", *(label for label, *_ in columns.values()), ""], rows)
        ]
        if self.part:
            bar = [[key.replace("_", " "), format_length(value)] for key, value in self.needle_bar.items()]
            tables.append(Table("The needle bar that feeds the whole stitch", ["", "value"], bar))
        return tables


def solve(design: FeedRockerDesign, source: Source) -> FeedRocker:
    """Ranks the profiles, checks the chosen one, and shapes its rocker."""
    feed = design.feed
    turn = feed.stitch / feed.roll_radius
    profiles = [
        profile_for(name, turn, feed.distance, feed.needle_in_cloth, max_slope(design)) for name in POWERS
    ]
    # Admissible profiles rank first, then those that the roller follows to their end, then those that start
    # without an impact. The peak acceleration decides the rest.
    ranking = sorted(
        (Candidate(design, profile) for profile in profiles if profile),
        key=lambda candidate: (
            bool(candidate.fault),
            candidate.has_inflection,
            candidate.profile.name == "line",
            np.abs(candidate.epsilon).max(),
        ),
    )
    chosen = next(
        (candidate for candidate in ranking if design.rocker.profile in ("auto", candidate.profile.name)),
        None,
    )
    findings = check(design, chosen)
    part = RockerPart(chosen) if chosen and passed(findings) else None
    return FeedRocker(design=design, findings=findings, ranking=ranking, part=part)
