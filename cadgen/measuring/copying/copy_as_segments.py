"""Turns fits of standard laws into the segments of a design, with the uncertainty of each value."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cadgen.core.findings import Finding, warning
from cadgen.core.notation import format_bare_length, format_length, round_up
from cadgen.geometry.arcs import Array
from cadgen.measuring.codes import COPY_UNCERTAIN
from cadgen.measuring.copying.copied_program import CopiedProgram, CopiedValue
from cadgen.measuring.copying.deviation_causes import FLANKS
from cadgen.measuring.copying.final_fit import FinalFit
from cadgen.measuring.copying.nominal_values import round_length, rounded
from cadgen.measuring.copying.segment_model import SegmentModel
from cadgen.measuring.copying.segment_search import cost_of
from cadgen.measuring.copying.setup_report import SetupReport, instrument_uncertainty, setup_report
from cadgen.measuring.copying.wear_report import unexplained, wear_findings
from cadgen.measuring.measured_track import MeasuredTrack
from cadgen.measuring.statistics import spread

_AS_GOOD = 14
"""A fit whose chi-square is within this of the best one's is not ruled out."""
_HARMLESS = 0.004
"""Rounding the angles may move the profile by this much, in mm, or by the noise."""


class _Node(NamedTuple):
    """Where a segment starts: which of a fit's parameters are its level and its turn; and its law."""

    level: int
    turn: int
    law: str | None


def _nodes(shape: SegmentModel) -> list[_Node]:
    count, nodes = len(shape.laws), list[_Node]()
    for move, law in enumerate(shape.laws):
        nodes.append(_Node(move, count + move, law))
        if not shape.tied[move]:
            nodes.append(_Node((move + 1) % count, 2 * count + move, None))
    return nodes


def _parameters(shape: SegmentModel) -> Array:
    return np.concatenate([shape.levels, shape.starts, shape.ends])


def unmeasured_base(subject: MeasuredTrack) -> str:
    """Gives the line for the design's own base radius, which a follower's travel does not show."""
    track = subject.track
    radius = track.size if track.spec.anchor == "base_radius" else track.radii[0] - track.spec.roller / 2
    return f"base_radius = {format_bare_length(radius, 4)}  # not measured"


class _SegmentValues:
    """Works out the values of the best fit. Their uncertainty also covers each rival fit that is as good."""

    def __init__(
        self, fit: FinalFit[SegmentModel], rivals: Sequence[FinalFit[SegmentModel]], report: SetupReport
    ) -> None:
        self.fit, self.report, self.seen, self.subject = fit, report, fit.seen, fit.seen.subject
        # Wear has no known shape, so the more of it a fit needs, the less its cost says.
        as_good = _AS_GOOD * (fit.inflation**2 + fit.choice.chosen[FLANKS:].sum())
        self.rivals = [each for each in rivals if cost_of(each) < cost_of(fit) + as_good]
        self.shape = fit.shape
        self.values, self.unit = _parameters(self.shape), np.eye(3 * len(self.shape.laws))
        nodes = _nodes(self.shape)
        # A design mounts its follower on +X where segment 1 starts.
        phases = [self._phase_at(node) - self.subject.track.spec.phase for node in nodes]
        first = int(np.abs((np.array(phases) + 180) % 360 - 180).argmin())
        self.nodes = nodes[first:] + nodes[:first]
        nearest = (fit.shape.moves_at(fit.found.turn)[0] + 1) % len(self.shape.laws)
        self.damage = unexplained(
            fit, np.where(fit.found.level, nearest, len(self.shape.laws)), len(self.shape.laws) + 1
        )

    def _instrument(self, length: float) -> float:
        return float(instrument_uncertainty(self.subject, length)) + self.report.setup_uncertainty

    def _swing(self, travel: float) -> float:
        return 0.0 if self.seen.is_travel else math.degrees(self.seen.gauge.swing(travel))

    def _phase_at(self, node: _Node) -> float:
        return math.degrees(self.values[node.turn]) + self._swing(self.values[node.level])

    def _uncertainty(self, row: Array) -> float:
        own = float(self.fit.uncertainty(row, any_ball=self.report.any_ball))
        for rival in self.rivals:
            apart = abs(row @ (_parameters(rival.shape) - _parameters(self.fit.shape)))
            own = max(own, math.hypot(apart, float(rival.uncertainty(row, any_ball=self.report.any_ball))))
        return own

    def _angle_uncertainty(self, row: Array) -> float:
        """An error of the instrument shifts a move by as much as it takes to rise by that error."""
        steepest = np.abs(self.shape.curve().velocity).max()
        return math.degrees(math.hypot(self._uncertainty(row), self._instrument(0) / steepest))

    def turns(self) -> tuple[float, Array]:
        """Gives the phase and where each segment starts after it: round numbers, if those fit as well."""
        rows = self.unit[[node.turn for node in self.nodes]]
        exact = np.degrees(rows @ self.values - self.values[self.nodes[0].turn]) % 360
        slack = (3 * np.degrees(self.fit.deviation(rows)) * self.fit.inflation).clip(0.02, 1.5)
        grid, phase = self.shape.curve(), self._phase_at(self.nodes[0])
        for grains in ((5, 1, 0.1, 0.01), (0.1, 0.01), (0.01,)):
            turns = np.array(
                [
                    rounded(turn, math.hypot(own, slack[0]), grains)
                    for turn, own in zip(exact, slack, strict=True)
                ]
            )
            # The phase takes up what rounding the angles has left over.
            written = phase + float(np.average(exact - turns, weights=slack**-2))
            written = rounded(written, float((slack**-2).sum() ** -0.5), grains)
            moved = self.shape.moved(np.radians(turns - exact + written - phase) @ rows)
            harmless = np.abs(moved.at(grid.turn) - grid.travel).max() < max(
                _HARMLESS, np.median(self.fit.noise)
            )
            if harmless and np.diff(turns, append=360).min() > 0:
                break
        return written, turns.round(3)

    def phase(self, written: float) -> CopiedValue:
        node = self.nodes[0]
        level = float(self.values[node.level])
        mounting = self._swing(
            self.seen.gauge.raised(level, self.report.ball_uncertainty + 0.02)
        ) - self._swing(level)
        uncertainty = (
            self._angle_uncertainty(self.unit[node.turn])
            + abs(mounting)
            + abs(written - self._phase_at(node))
        )
        return CopiedValue(
            ("phase",), "phase, °", written % 360, uncertainty + self.subject.measured.angle_uncertainty, True
        )

    def base(self) -> CopiedValue:
        lowest = int(self.shape.levels.argmin())
        radius = (
            float(self.seen.gauge.follower.radius(self.shape.levels[lowest]))
            - self.subject.track.spec.roller / 2
        )
        deviation = math.hypot(self.fit.deviation(self.unit[lowest]), self.subject.measured.resolution)
        written = round_length(radius, deviation)
        parts = (
            self._uncertainty(self.unit[lowest]),
            self.damage[lowest],
            self._instrument(radius),
        )
        own = math.hypot(*parts) + abs(written - radius)
        return CopiedValue(
            ("base_radius",), "base radius", written, own + self.report.ball_uncertainty, with_known_ball=own
        )

    def _height(self, level: int) -> float:
        row = self.unit[level] - self.unit[self.shape.levels.argmin()]
        deviation = math.hypot(self.fit.deviation(row), self.subject.measured.resolution)
        return round(
            round_length(float(row @ self.values), deviation),
            4 if self.subject.solved.design.units == "mm" else 9,
        )

    def lift(self, index: int, start: _Node, end: _Node) -> CopiedValue:
        row, written = (
            self.unit[end.level] - self.unit[start.level],
            self._height(end.level) - self._height(start.level),
        )
        # Under a follower that does not move along a ray, another ball gives another travel.
        raised = self.seen.gauge.raised(self.shape.levels, self.report.ball_uncertainty) - self.shape.levels
        parts = (
            self._uncertainty(row),
            *self.damage[[start.level, end.level]],
            raised[end.level] - raised[start.level],
        )
        uncertainty = math.hypot(*parts, math.sqrt(2) * self._instrument(written))
        return CopiedValue(
            ("segments", index, "lift"),
            f"segment {index + 1}: lift",
            written,
            uncertainty + abs(written - row @ self.values),
        )

    def angle(self, index: int, start: _Node, end: _Node, written: float) -> CopiedValue:
        row = self.unit[end.turn] - self.unit[start.turn]
        uncertainty = self._angle_uncertainty(row) + abs(
            math.remainder(written - math.degrees(row @ self.values), 360)
        )
        label = f"segment {index + 1}, {start.law or 'dwell'}: angle, °"
        return CopiedValue(("segments", index, "angle"), label, written, uncertainty, is_angle=True)

    def segment_at(self, turn: Array) -> Array:
        starts = self.values[[node.turn for node in self.nodes]]
        return ((turn - starts[:, None]) % math.tau).argmin(axis=0) + 1

    def doubts(self, lifts: Sequence[CopiedValue]) -> Iterator[Finding]:
        if others := {
            law
            for each in self.rivals
            for law, own in zip(each.shape.laws, self.shape.laws, strict=True)
            if law != own
        }:
            message = (
                f"The law {', '.join(sorted(others))} fits a move as well as the one that is written for it. "
                "Either gives the measured shape, within the noise, and each ± covers both."
            )
            yield warning(COPY_UNCERTAIN, message)
        if (
            worst := max(each.uncertainty for each in lifts)
        ) > self.subject.disk.design.drawing.profile_tolerance:
            cure = "Measure more points, or with a finer gauge."
            if self.subject.measured.centre_uncertainty is None and not self.seen.is_travel:
                cure += (
                    " Points in the bore would settle the centre, and so would --centre 0,0 if you are sure "
                    "of it."
                )
            yield warning(
                COPY_UNCERTAIN, f"A lift may be off by up to {format_length(round_up(worst, 3))}. {cure}"
            )


def _summary(fit: FinalFit[SegmentModel], rivals: Sequence[FinalFit[SegmentModel]], count: int) -> str:
    laws = dict.fromkeys(fit.shape.laws)
    summary = (
        f"{count} segments by the law {', '.join(laws)}, within {format_length(spread(fit.left), 4)} RMS"
    )
    for rival in rivals:
        if others := sorted(set(rival.shape.laws) - set(laws)):
            return (
                f"{summary}. The runner-up is {', '.join(others)}, with "
                f"{format_bare_length(spread(rival.found.residual), 4)}"
            )
    return summary


def copy_as_segments(fits: Sequence[FinalFit[SegmentModel]]) -> CopiedProgram:
    """`fits` are the best one and its rivals."""
    fit, *rivals = fits
    report = setup_report(fit)
    writer = _SegmentValues(fit, rivals, report)
    written, turns = writer.turns()
    phase, base = writer.phase(written), writer.base()
    values, lifts = [phase] if fit.seen.is_travel else [base, phase], list[CopiedValue]()
    lines = [
        unmeasured_base(writer.subject)
        if fit.seen.is_travel
        else f"base_radius = {base.text}  # {base.remark}",
        f"phase = {phase.text}  # ± {phase.margin}: the turn from the measurements' 0° to segment 1",
        "segments = [",
    ]
    for index, (start, span) in enumerate(zip(writer.nodes, np.diff(turns, append=360), strict=True)):
        end = writer.nodes[(index + 1) % len(turns)]
        values.append(angle := writer.angle(index, start, end, float(span)))
        if start.law is None:
            lines.append(f"  {{ angle = {angle.text} }},  # ± {angle.margin}°")
            continue
        lifts.append(lift := writer.lift(index, start, end))
        values.append(lift)
        lines.append(
            f'  {{ angle = {angle.text}, lift = {lift.text}, law = "{start.law}" }},'
            f"  # ± {angle.margin}°, ± {lift.margin}"
        )
    findings = [
        *report.findings,
        *wear_findings(fit, report.ball, "segment", writer.segment_at),
        *writer.doubts(lifts),
    ]
    return CopiedProgram(
        [*lines, "]"],
        _summary(fit, rivals, len(turns)),
        findings,
        values=values,
        centre=fit.setup.centre,
        ball=report.ball * (not fit.seen.ball_shift),
    )
