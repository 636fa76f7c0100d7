"""Bayesian linear regression with many candidate causes, of which few are real.

Some columns are always free: a shape's parameters. Each of the others has a normal prior about 0, and one
whose prior is 0 is left out. The evidence is the logarithm of the marginal likelihood, as in Tipping and
Faul's "Fast marginal likelihood maximisation for sparse Bayesian models" (2003).
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from cadgen.geometry.arcs import Array


class Estimate(NamedTuple):
    free: Array
    covariance: Array
    """Of the free parameters."""
    causes: Array
    deviations: Array
    """The standard deviation of each cause."""


class Regression:
    """`free` and `causes` are sparse matrices with a row for each value of `target`."""

    def __init__(self, free: Any, causes: Any, target: Array, weight: Array) -> None:
        weighted, weighted_causes = (each.multiply(weight[:, None]).tocsr() for each in (free, causes))
        # A slight ridge keeps a parameter that no point shows where it is, with a large uncertainty.
        self._inverse = linalg.inv((free.T @ weighted).toarray() + np.eye(free.shape[1]))
        across = (weighted.T @ causes).toarray()
        self._alone, self._taken = self._inverse @ (weighted.T @ target), self._inverse @ across
        self._gram = (causes.T @ weighted_causes).toarray() - across.T @ self._taken
        self._pull = weighted_causes.T @ target - across.T @ self._alone

    def _factor(self, prior: Array) -> tuple[Array, Array]:
        active = np.flatnonzero(prior)
        matrix = self._gram[np.ix_(active, active)] + np.diag(prior[active] ** -2)
        return active, linalg.cholesky(matrix, lower=True, check_finite=False)

    def evidence(self, prior: Array) -> float:
        active, lower = self._factor(prior)
        explained = linalg.solve_triangular(lower, self._pull[active], lower=True, check_finite=False)
        return float(explained @ explained / 2 - np.log(np.diag(lower) * prior[active]).sum())

    def gains(self, prior: Array, likely: Array) -> tuple[Array, Array]:
        """Gives, for each cause that is added alone with the prior `likely`, its evidence and its value."""
        active, lower = self._factor(prior)
        both = np.column_stack([self._gram[active], self._pull[active]])
        both = linalg.solve_triangular(lower, both, lower=True, check_finite=False)
        known, explained = both[:, :-1], both[:, -1]
        precision = (np.diag(self._gram) - (known**2).sum(axis=0)).clip(0)
        pull = self._pull - explained @ known
        value = pull / (precision + likely**-2)
        return (pull * value - np.log1p(likely**2 * precision)) / 2, value

    def causes(self, prior: Array) -> Array:
        active, lower = self._factor(prior)
        values = np.zeros(len(prior))
        values[active] = linalg.cho_solve((lower, True), self._pull[active], check_finite=False)
        return values

    def solve(self, prior: Array) -> Estimate:
        active, lower = self._factor(prior)
        inverse = linalg.cho_solve((lower, True), np.eye(len(active)), check_finite=False)
        causes, deviations = np.zeros((2, len(prior)))
        causes[active], deviations[active] = inverse @ self._pull[active], np.sqrt(np.diag(inverse))
        taken = self._taken[:, active]
        covariance = self._inverse + taken @ inverse @ taken.T
        return Estimate(self._alone - taken @ causes[active], covariance, causes, deviations)
