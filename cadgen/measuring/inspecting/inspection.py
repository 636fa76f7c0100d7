"""`cadgen inspect`: the verdict, the worst places, their likely causes, and what the part would sew."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from cadgen.core.findings import Finding, finding_data, without_remedies
from cadgen.core.notation import format_fixed, format_fixed_length, format_length, format_number, round_up
from cadgen.core.table import Table
from cadgen.kinds.registry import rounded
from cadgen.measuring.dwell_readings import disagreement
from cadgen.measuring.inspecting import undecided_reasons
from cadgen.measuring.inspecting.comparison import (
    DwellComparison,
    PointComparison,
    compare_dwells,
    compare_points,
)
from cadgen.measuring.inspecting.corrections import corrections, likely_causes
from cadgen.measuring.inspecting.misread_file_checks import another_track, misreadings
from cadgen.measuring.inspecting.size_verdicts import JudgedSize, judge_sizes
from cadgen.measuring.measured_track import WALLS, MeasuredTrack
from cadgen.sewing.sewout import levers

Verdict = Literal["conforms", "does-not-conform", "undecided"]

_BAR_A_PASS = {
    "measure-again",
    "gauge-too-coarse",
    "probe-in-doubt",
    "probe-missed",
    "readings-disagree",
    "scale-in-doubt",
}
"""With one of these warnings no part conforms. A match with the drawing settles how a file is to be read."""
_WHICH_DATA = {("columns",), ("sheet",), ("hidden_rows",), ("layer",), ("section",)}
"""It does not settle which of a file's data are the part, since the others may be the nominal ones."""
_BAR_A_FAIL = {"measurements-in-doubt", "table-in-doubt", "probe-in-doubt", "scale-in-doubt"}
"""With one of these the file may be misread, so no part is rejected."""
_ORDER = ("out", "undecided", "within")
_APART = math.radians(10)


@dataclass(frozen=True)
class Inspected:
    survey: PointComparison | DwellComparison
    sizes: Sequence[JudgedSize]
    timed: bool

    @property
    def subject(self) -> MeasuredTrack:
        return self.survey.subject

    @property
    def points(self) -> PointComparison | None:
        """The survey, unless only the dwells were read."""
        return self.survey if isinstance(self.survey, PointComparison) else None

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(each.verdict for each in self.sizes)

    @cached_property
    def _doubts(self) -> list[Finding]:
        survey, found = self.survey, list(self.subject.measured.findings)
        if self._counts["out"] and (misread := list(another_track(survey))):
            return [*found, *misread]
        if isinstance(survey, DwellComparison):
            found += [*survey.readings.findings, *disagreement(self.subject, survey.readings)]
        elif self._counts["out"] and (misread := list(misreadings(survey))):
            return [*found, *misread]
        else:
            found += undecided_reasons.unread(survey)
        near = self.sizes
        found += [
            *undecided_reasons.bore_or_ball(self.subject, survey.noise, self.sizes),
            *undecided_reasons.bore_form(survey),
            *undecided_reasons.taper(self.subject),
        ]
        if isinstance(survey, PointComparison) and survey.suspects.any() and self._counts["undecided"]:
            found += undecided_reasons.suspect_places(survey)
            still = {
                each.size.feature
                for each in judge_sizes(survey.cleaned, self.timed)
                if each.verdict == "undecided"
            }
            near = [each for each in self.sizes if each.size.feature in still]
        found += [
            *undecided_reasons.unmeasured(survey, self.sizes),
            *undecided_reasons.near_limits(survey, near),
        ]
        return [*found, *undecided_reasons.too_coarse(survey)]

    @cached_property
    def verdict(self) -> Verdict:
        codes = {each.code for each in self._doubts if each.severity != "note"}
        if self._counts["out"]:
            # Another ball moves a whole wall alike, so it excuses no fault of its shape.
            shape = any(
                each.verdict == "out" and each.size.kind in ("profile", "lift", "timing")
                for each in self.sizes
            )
            bars = _BAR_A_FAIL - {"probe-in-doubt"} if shape else _BAR_A_FAIL
            return "undecided" if codes & bars else "does-not-conform"
        barred = codes & _BAR_A_PASS or any(
            getattr(each, "identity", ()) in _WHICH_DATA for each in self._doubts
        )
        passes = self._counts["within"] and not self._counts["undecided"] and not barred
        return "conforms" if passes else "undecided"

    @property
    def conforms(self) -> bool:
        return self.verdict == "conforms"

    @property
    def summary(self) -> str:
        what = {
            "conforms": "conforms in what was measured",
            "does-not-conform": "does not conform",
            "undecided": "is undecided, for the reasons in the warnings",
        }[self.verdict]
        counts = ", ".join(
            f"{self._counts[each]} {each}" for each in ("within", "out", "undecided", "not judged")
        )
        return f'Track "{self.subject.track.name}" {what}: {counts}.'

    @cached_property
    def worst_places(self) -> list[dict[str, Any]]:
        """Up to five, at least 10° apart."""
        if (survey := self.points) is None:
            return []
        found, places = survey.found, list[dict[str, Any]]()
        off = np.concatenate([survey.smooth[wall] - np.median(survey.smooth[wall]) for wall in found.walls])
        size, starts = np.abs(off), [step.move.turn for step in self.subject.track.steps]
        while len(places) < 5 and size.max() > 0:
            k = int(size.argmax())
            step = int(np.searchsorted(starts, (found.turn[k] - starts[0]) % math.tau + starts[0], "right"))
            place = {"turn": math.degrees(found.turn[k]), "angle": float(found.angle[k]), "step": step}
            places.append(place | {"wall": WALLS[found.side[k]], "outward": float(off[k])})
            size[np.abs((found.turn - found.turn[k] + math.pi) % math.tau - math.pi) < _APART] = 0
        return places

    @cached_property
    def causes(self) -> dict[str, Any]:
        return likely_causes(self.points, self.timed) if self.points else {}

    @cached_property
    def stitch_error(self) -> dict[str, Any] | None:
        """The worst error of the move from one drop to the next, along this track's axis of the cloth."""
        chain, levels = levers([self.subject.track], [0j]), self.survey.levels.value
        if not chain:
            return None
        drops = levels * chain[0].gains
        errors = np.abs(np.roll(drops, -1) - drops)
        if np.isnan(errors).all():
            return None
        return {
            "axis": chain[0].track.spec.cloth_axis,
            "worst": float(np.nanmax(errors)),
            "stitch": int(np.nanargmax(errors)) + 1,
        }

    @cached_property
    def findings(self) -> list[Finding]:
        misread = self.subject.measured.taper or any(
            each.code in {*_BAR_A_FAIL, "gauge-too-coarse"} for each in self._doubts
        )
        causes = corrections(self.points, self.causes) if self.points and not misread else ()
        return without_remedies([*self._doubts, *causes])

    @property
    def _turn(self) -> float:
        return math.degrees(self.subject.track.sense * self.points.spin) if self.points else 0.0

    @property
    def _filter(self) -> dict[str, Any] | None:
        if (survey := self.points) is None:
            return None
        pitch = max(survey.pitch(wall) for wall in survey.found.walls)
        return {"points": survey.filter_width, "length": survey.filter_width * pitch}

    def data(self) -> dict[str, Any]:
        sizes = [
            {
                "number": each.size.number,
                "name": each.size.feature,
                "nominal": each.size.nominal,
                "lower": each.size.lower,
                "upper": each.size.upper,
                "measured": each.measured,
                "uncertainty": each.uncertainty,
                "verdict": each.verdict,
            }
            for each in self.sizes
        ]
        data = {
            "conforms": self.conforms,
            "verdict": self.verdict,
            "track": self.subject.track.name,
            "characteristics": sizes,
            "not_judged": [each["name"] for each in sizes if each["measured"] is None],
            "turn": self._turn,
            "noise": self.survey.noise,
            "filter": self._filter,
            "rms": float(self.points.smooth.std()) if self.points else None,
            "worst_places": self.worst_places,
            "causes": self.causes,
            "stitch_error": self.stitch_error,
            "findings": list(map(finding_data, self.findings)),
        }
        return dict(rounded(data))

    def tables(self) -> list[Table]:
        def row(each: JudgedSize) -> list[str]:
            assert each.result is not None
            size, shown = (
                each.size,
                (lambda value: f"{format_fixed(value)}°") if each.size.is_angle else format_fixed_length,
            )
            values = 0, size.lower, size.upper, each.result.off
            return [
                f"{size.number or ''} {size.feature}".lstrip(),
                *(shown(size.nominal + value) for value in values),
                shown(round_up(each.uncertainty or 0, 3)),
                each.verdict if each.verdict == "within" else each.verdict.upper(),
            ]

        measured = sorted(
            (each for each in self.sizes if each.result), key=lambda each: _ORDER.index(each.verdict)
        )
        header = ["", "drawn", "minimum", "maximum", "measured", "±", ""]
        tables = [Table("Sizes", header, list(map(row, measured)))]
        if self.worst_places:
            rows = [
                [f"{p['angle']:.1f}°", str(p["step"]), p["wall"], format_fixed_length(p["outward"])]
                for p in self.worst_places
            ]
            header = ["measured at", "step", "wall", "outwards"]
            tables.append(Table("Worst places, from each wall's median", header, rows))
        return tables

    def text(self) -> str:
        tables = (f"{table}\n" for table in self.tables())
        return "\n".join([*tables, *self.remarks(), *map(str, self.findings), self.summary])

    def remarks(self) -> Iterator[str]:
        if self.points and (used := self._filter):
            yield (
                f"The measurements fit best with their start shifted by {format_number(self._turn)}°. They "
                f"then lie within {format_length(float(self.points.smooth.std()))} RMS."
            )
            noise = f"The points scatter by {format_length(self.points.noise, 4)}"
            if used["points"] == 1:
                yield f"{noise}, and are not filtered."
            else:
                yield (
                    f"{noise}. The filter is a mean of {used['points']} points, over "
                    f"{format_length(used['length'], 1)}. Single points and waves that stand out are kept "
                    "whole."
                )
        if not self.points and self.subject.uncertainty is None:
            yield "The gauge is taken as true. A caliper may be 0.03 mm off: --uncertainty allows for that."
        if error := self.stitch_error:
            yield (
                f"This part would sew stitch {error['stitch']} wrong by {format_length(error['worst'])} "
                f"along {error['axis']}, which is its worst."
            )
        name = self.subject.track.name
        left = [
            each.size.feature if each.size.track in (None, name) else f"track {each.size.track}"
            for each in self.sizes
            if each.result is None
        ]
        yield f"Not judged: {', '.join(dict.fromkeys(left))}."


def inspection_of(subject: MeasuredTrack, timed: bool) -> Inspected:
    survey = compare_dwells(subject) if subject.measured.kind == "dwells" else compare_points(subject)
    return Inspected(survey, judge_sizes(survey, timed), timed)
