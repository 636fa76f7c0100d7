"""What may make measurements differ from the cam as it was made, and the choice of those that did.

Besides the set-up, there is wear of all flanks, of each flank, and in patches: raised-cosine bumps of
several widths all round each wall. Causes are taken one by one, for as long as one adds to the evidence.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.observations import Comparison, Observations, ProgramModel
from cadgen.measuring.copying.regression import Regression

X, Y, BALL, DRIFT, ARCS, FLANKS, BLUNT, ONE_WAY, *LAG = range(10)
"""The first columns. `ARCS` is the radius of two-arc moves. All flanks may wear in proportion to their slope,
`FLANKS`; or to its square root, `BLUNT`; and the rises by more than the falls, `ONE_WAY`. A gauge's plunger
may `LAG` as it comes out, which adds metal to all rises or to all falls."""
NAMED = 10
CENTRE = [X, Y]

_LIKELY = (0.3, 0.3, 1.0, 0.05, 0.5, 0.2, 0.2, 0.2, 0.03, 0.03)
_LIKELY_WEAR = 0.2
"""The prior standard deviations of causes that are real, in mm."""
_ODDS = (0, 0, 2, 3, 12, 2, 2, math.inf, 4, 4)
_WEAR_ODDS, _EXCESS_ODDS, _SUSPECT_ODDS, _UNEVEN_ODDS = 6, 14, 1.5, 3
"""The logarithms of the prior odds against each cause. There are hundreds of places that may be worn."""
_UNEVENNESS = 0.002 * 2.0 ** np.arange(7)
"""The standard deviations, in mm, that are tried for the wear from one flank to the next."""
_WIDTHS = 360 / 2.0 ** np.arange(2, 8)
"""Of the patches, in degrees."""
_WIDEST_BURR = 6
"""In degrees."""
_MOST_FLANKS, _MOST_CHOICES = 120, 48
_UNCERTAIN_PART = 0.2
"""Wear has no known shape. Beside a patch that was found, others may be there with this part of its depth."""


@dataclass(frozen=True)
class Causes:
    """`columns` give the residual for one mm of each cause. Wear is positive where metal is missing."""

    columns: Any
    flanks: slice
    """Two columns for each flank: wear that grows with the slope, and with its square."""
    middle: Array
    width: Array
    wall: Array
    """Of each patch, which are the last columns. Angles are degrees."""
    one_way: bool
    shallowest: float
    """Wear that is shallower than this is the measurement's own fault."""

    @property
    def count(self) -> int:
        return int(self.columns.shape[1])

    @property
    def patches(self) -> slice:
        return slice(self.flanks.stop, self.count)

    @property
    def may_be_burr(self) -> Array:
        return np.concatenate([np.zeros(self.flanks.stop, bool), self.width < _WIDEST_BURR])

    def odds(self, of_wear: float) -> Array:
        return np.concatenate([_ODDS, np.full(self.count - NAMED, of_wear)])

    @property
    def likely(self) -> Array:
        return np.concatenate([_LIKELY, np.full(self.count - NAMED, _LIKELY_WEAR)])


@dataclass(frozen=True)
class CauseSelection:
    chosen: Array
    """Whether each cause is taken."""
    unevenness: float

    def prior(self, causes: Causes) -> Array:
        prior = causes.likely * self.chosen
        prior[causes.flanks] = prior[causes.flanks].clip(self.unevenness)
        return prior

    def with_only(self, cause: int | list[int], chosen: bool) -> "CauseSelection":
        changed = self.chosen.copy()
        changed[cause] = chosen
        return CauseSelection(changed, self.unevenness)


def _patches(seen: Observations, widest: float) -> tuple[Any, Array]:
    """Gives the bumps, a quarter of their width apart, and the middle, width and wall of each."""
    angle = np.angle(seen.points, deg=True) % 360
    blocks, described = [], []
    for wall, own in enumerate(seen.walls):
        widths = [each for each in _WIDTHS if min(6 * 360 / len(own), widest) <= each <= widest]
        for width in widths:
            count = round(4 * 360 / width)
            place = angle[own, None] * count / 360
            index = np.floor(place) + np.arange(-1, 3)
            depth = -seen.metal[own, None] * np.cos((place - index) * math.pi / 4) ** 2
            entries = depth.ravel(), (np.repeat(own, 4), index.astype(int).ravel() % count)
            blocks.append(sparse.csr_array(entries, (len(angle), count)))
            described += [(k * 360 / count, width, wall) for k in range(count)]
    return sparse.hstack(blocks), np.array(described)


def _flanks(seen: Observations, shape: ProgramModel, found: Comparison) -> tuple[Any, Array]:
    """Gives the columns of each flank, and those of all flanks. Of very many, neighbours share theirs."""
    move, lift = shape.moves_at(found.turn)
    count = len(shape.levels)
    if count > _MOST_FLANKS:
        move, count = move * _MOST_FLANKS // 2 // count * 2 + (lift > 0), _MOST_FLANKS
    move = move + count * (seen.side != seen.side[0])
    steepness = found.slope / max(found.slope.max(), 0.05) * shape.moves_are_timed_alike
    size, rows = (len(move), count * len(seen.walls)), np.arange(len(move))
    each = [sparse.csr_array((-seen.metal * steepness**power, (rows, move)), size) for power in (1, 2)]
    shared = np.column_stack([steepness, np.sqrt(steepness), steepness * np.sign(lift)])
    gauged = (seen.is_travel or seen.subject.measured.is_polar) * (found.slope > 1e-5)
    lags = [gauged * (way * lift > 0) for way in (1, -1)]
    return sparse.hstack(each), seen.metal[:, None] * np.column_stack([-shared, *lags])


def causes_of(
    seen: Observations, shape: ProgramModel, found: Comparison, setup: Array, arcs: Array
) -> Causes:
    """`setup` holds the columns of the centre and the ball, and `arcs` that of the arcs' radius."""
    drift = seen.time * (1 if seen.is_travel else np.cos(found.lean))
    flanks, all_flanks = _flanks(seen, shape, found)
    patches, described = _patches(seen, _WIDTHS[0 if shape.moves_are_timed_alike else 1])
    named = sparse.csr_array(np.column_stack([setup, drift, arcs, all_flanks]))
    return Causes(
        sparse.hstack([named, flanks, patches], format="csr"),
        slice(NAMED, NAMED + flanks.shape[1]),
        middle=described[:, 0],
        width=described[:, 1],
        wall=described[:, 2],
        one_way=seen.wears_one_way,
        shallowest=max(
            0.004, 3 * seen.subject.measured.resolution, seen.subject.measured.rounding, seen.stated / 2
        ),
    )


def _best_cause(
    regression: Regression, causes: Causes, choice: CauseSelection, wear_odds: float, barred: Array
) -> tuple[float, int]:
    gains, values = regression.gains(choice.prior(causes), causes.likely)
    wears = np.arange(causes.count) >= FLANKS
    # Wear adds no metal. A short burr does, and is taken if nothing else explains the points.
    excess = wears & (values < 0) & causes.one_way
    gains = np.where(excess, gains / 2 - _EXCESS_ODDS, gains) - causes.odds(wear_odds)
    gains[
        barred
        | choice.chosen
        | (excess & ~causes.may_be_burr)
        | (wears & (np.abs(values) < causes.shallowest))
    ] = -math.inf
    return float(gains.max()), int(gains.argmax())


def _best_unevenness(regression: Regression, causes: Causes, choice: CauseSelection) -> tuple[float, float]:
    def evidence(unevenness: float) -> float:
        return regression.evidence(
            CauseSelection(choice.chosen, unevenness).prior(causes)
        ) - _UNEVEN_ODDS * bool(unevenness)

    now = choice.unevenness
    tried = [0.0, *([now / 2, min(now * 2, _UNEVENNESS[-1])] if now else _UNEVENNESS)]
    gain, best = max((evidence(each), each) for each in tried if each == 0 or each >= causes.shallowest / 2)
    return gain - evidence(now), best


def _selected(
    regression: Regression, causes: Causes, start: CauseSelection, kept: Array, uneven: bool = True
) -> CauseSelection:
    """Forward selection, after which any cause that later ones have made needless is dropped."""
    choice, barred = start, np.zeros(causes.count, bool)
    wears = (np.arange(causes.count) >= FLANKS) & causes.one_way & ~causes.may_be_burr
    for _ in range(_MOST_CHOICES):
        gain, cause = _best_cause(regression, causes, choice, _WEAR_ODDS, barred)
        uneven_gain, unevenness = _best_unevenness(regression, causes, choice) if uneven else (0.0, 0.0)
        if max(gain, uneven_gain) <= 1e-6:
            break
        choice = (
            choice.with_only(cause, True) if gain > uneven_gain else CauseSelection(choice.chosen, unevenness)
        )
        # As in non-negative least squares, wear that the new cause has turned into excess metal is dropped.
        while (excess := regression.causes(choice.prior(causes)) * (wears & choice.chosen)).min() < 0:
            choice, barred[excess.argmin()] = choice.with_only(int(excess.argmin()), False), True
    for cause in np.flatnonzero(choice.chosen & ~kept).tolist():
        without = choice.with_only(cause, False)
        gain = regression.evidence(choice.prior(causes)) - regression.evidence(without.prior(causes))
        if gain < (_ODDS[cause] if cause < NAMED else _WEAR_ODDS / 2):
            choice = without
    return choice


def choose(regression: Regression, causes: Causes, start: CauseSelection) -> CauseSelection:
    """Selects causes besides those of `start`.

    Another roller changes both the arcs and the wall's distance from them. Neither change alone explains the
    flanks better than wear does, so the two are also tried together.
    """

    def posterior(choice: CauseSelection) -> float:
        odds = np.where(choice.chosen, causes.odds(_WEAR_ODDS), 0).sum() + _UNEVEN_ODDS * bool(
            choice.unevenness
        )
        return regression.evidence(choice.prior(causes)) - float(odds)

    plain = _selected(regression, causes, start, start.chosen)
    if plain.unevenness and not plain.chosen[[BALL, FLANKS, BLUNT]].any():
        # Wear that varies from flank to flank, with none on average, is more likely to be local.
        local = _selected(regression, causes, start, start.chosen, uneven=False)
        plain = local if posterior(local) + 2 * _EXCESS_ODDS > posterior(plain) else plain
    if not causes.columns[:, [ARCS]].count_nonzero() or not (plain.unevenness or plain.chosen[ARCS:].any()):
        return plain
    return max(
        plain, _selected(regression, causes, start.with_only([BALL, ARCS], True), start.chosen), key=posterior
    )


def suspect(regression: Regression, causes: Causes, choice: CauseSelection) -> CauseSelection:
    """Adds the causes that the points suggest but do not prove. They count in the uncertainty alone."""
    for _ in range(8):
        gain, cause = _best_cause(regression, causes, choice, _SUSPECT_ODDS, choice.chosen)
        if gain <= 0:
            break
        choice = choice.with_only(cause, True)
    return choice


def widened(prior: Array, causes: Causes, choice: CauseSelection, values: Array) -> Array:
    """Gives a prior that leaves room for wear of other shapes, wherever some was found."""
    prior, depths = prior.copy(), np.abs(values) * choice.chosen
    room = prior[causes.patches]
    for k in np.flatnonzero(depths[causes.patches]):
        apart = np.abs((causes.middle - causes.middle[k] + 180) % 360 - 180)
        alike = np.abs(np.log2(causes.width / causes.width[k])) < 1.5
        near = alike & (apart < 0.45 * causes.width[k]) & (causes.wall == causes.wall[k])
        size = (
            _UNCERTAIN_PART
            * depths[causes.patches][k]
            * np.minimum(causes.width / causes.width[k], causes.width[k] / causes.width)
        )
        room[near] = np.maximum(room, size)[near]
    flanks = prior[causes.flanks].reshape(2, -1)
    flanks[:] = np.maximum(flanks, depths[causes.flanks].reshape(2, -1).max(axis=0) / 2)
    # Wear of the rises alone looks just like a shift of the phase.
    general = depths[FLANKS] + depths[BLUNT]
    prior[ONE_WAY] = max(general / 3, choice.unevenness / 2)
    prior[[FLANKS, BLUNT]] = prior[[FLANKS, BLUNT]].clip(general / 2)
    return prior
