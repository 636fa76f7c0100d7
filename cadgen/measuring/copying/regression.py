"""Solves a sparse Bayesian linear regression, in which few of many candidate causes are real.

The model is `target = jacobian @ parameters + cause_matrix @ causes + noise`. The parameters are always
fitted. Each cause has a normal prior with mean 0. A `prior` in this module is the array of their standard
deviations, and a cause whose entry is 0 is left out.

The evidence is the logarithm of the marginal likelihood. See M. E. Tipping and A. C. Faul, "Fast marginal
likelihood maximisation for sparse Bayesian models" (2003).
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from cadgen.geometry.arcs import Array


class Estimate(NamedTuple):
    """Holds the posterior distribution of a regression, for one prior."""

    parameters: Array
    """These are the posterior means of the parameters."""
    covariance: Array
    """This is the covariance matrix of the parameters."""
    causes: Array
    """These are the posterior means of the causes."""
    cause_sigmas: Array
    """These are the standard deviations of the causes."""


class Regression:
    """Holds the normal equations, so that many priors can be tried quickly.

    The parameters are eliminated once, by the Schur complement. Each prior then needs only a Cholesky
    factorisation as large as its number of active causes.

    Args:
        jacobian: A sparse matrix with a row for each target value, and a column for each parameter.
        cause_matrix: A sparse matrix with the same rows, and a column for each cause.
        target: The values to explain.
        weight: The inverse variance of each target value.
    """

    def __init__(self, jacobian: Any, cause_matrix: Any, target: Array, weight: Array) -> None:
        weighted_jacobian = jacobian.multiply(weight[:, None]).tocsr()
        weighted_causes = cause_matrix.multiply(weight[:, None]).tocsr()
        # A slight ridge holds a parameter that no point determines in its place, with a large uncertainty.
        ridge = np.eye(jacobian.shape[1])
        self._covariance_without_causes = linalg.inv((jacobian.T @ weighted_jacobian).toarray() + ridge)
        self._parameters_without_causes = self._covariance_without_causes @ (weighted_jacobian.T @ target)
        coupling = (weighted_jacobian.T @ cause_matrix).toarray()
        # Each column holds the change of the parameters that best imitates one cause.
        self._alias_matrix = self._covariance_without_causes @ coupling
        self._gram = (cause_matrix.T @ weighted_causes).toarray() - coupling.T @ self._alias_matrix
        self._right_side = weighted_causes.T @ target - coupling.T @ self._parameters_without_causes

    def _factorise(self, prior: Array) -> tuple[Array, Array]:
        """Returns the indices of the active causes, and the lower Cholesky factor of their precision."""
        active = np.flatnonzero(prior)
        precision = self._gram[np.ix_(active, active)] + np.diag(prior[active] ** -2)
        return active, linalg.cholesky(precision, lower=True, check_finite=False)

    def evidence(self, prior: Array) -> float:
        """Returns the log marginal likelihood, relative to that of a model with no causes."""
        active, lower = self._factorise(prior)
        whitened = linalg.solve_triangular(lower, self._right_side[active], lower=True, check_finite=False)
        return float(whitened @ whitened / 2 - np.log(np.diag(lower) * prior[active]).sum())

    def gains(self, prior: Array, candidate_prior: Array) -> tuple[Array, Array]:
        """Returns the gain in evidence, and the value, of each cause if it alone is added to `prior`.

        A cause is added with its standard deviation in `candidate_prior`.
        """
        active, lower = self._factorise(prior)
        stacked = np.column_stack([self._gram[active], self._right_side[active]])
        whitened = linalg.solve_triangular(lower, stacked, lower=True, check_finite=False)
        whitened_gram, whitened_right_side = whitened[:, :-1], whitened[:, -1]
        # Tipping and Faul call these the sparsity factor and the quality factor.
        sparsity = (np.diag(self._gram) - (whitened_gram**2).sum(axis=0)).clip(0)
        quality = self._right_side - whitened_right_side @ whitened_gram
        value = quality / (sparsity + candidate_prior**-2)
        return (quality * value - np.log1p(candidate_prior**2 * sparsity)) / 2, value

    def causes(self, prior: Array) -> Array:
        """Returns only the posterior means of the causes, which is quicker than `solve`."""
        active, lower = self._factorise(prior)
        values = np.zeros(len(prior))
        values[active] = linalg.cho_solve((lower, True), self._right_side[active], check_finite=False)
        return values

    def solve(self, prior: Array) -> Estimate:
        """Returns the posterior of the parameters and the causes."""
        active, lower = self._factorise(prior)
        cause_covariance = linalg.cho_solve((lower, True), np.eye(len(active)), check_finite=False)
        causes, sigmas = np.zeros(len(prior)), np.zeros(len(prior))
        causes[active] = cause_covariance @ self._right_side[active]
        sigmas[active] = np.sqrt(np.diag(cause_covariance))
        alias = self._alias_matrix[:, active]
        return Estimate(
            parameters=self._parameters_without_causes - alias @ causes[active],
            covariance=self._covariance_without_causes + alias @ cause_covariance @ alias.T,
            causes=causes,
            cause_sigmas=sigmas,
        )
