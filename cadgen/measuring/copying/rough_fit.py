"""Fits a model and its set-up quickly and robustly, so that candidate models can be compared.

The method is Gauss-Newton iteration with Cauchy weights (iteratively reweighted least squares). The scale of
the weights starts large and shrinks with the residuals.
"""

from dataclasses import dataclass
from typing import Any, Generic, NamedTuple

import numpy as np
from scipy import sparse

from cadgen.geometry.arcs import Array
from cadgen.measuring.copying.observations import Comparison, Observations, Setup
from cadgen.measuring.copying.program_model import ModelT, ProgramModel
from cadgen.measuring.statistics import robust_sigma

POLISH_ITERATIONS = 3
"""This many iterations are enough for a model that was already fitted, perhaps to fewer points."""
LAW_ITERATIONS = 6
"""This many iterations are enough after a change of law, which leaves the levels nearly right."""
_PRIOR_SIGMAS = (0.5, 0.5, 1.5, 1.5, 0.1)
"""These are the prior standard deviations, in mm, of the centre's x and y, the ball, the arcs and wear."""
_FIRST_SCALE, _SCALE_DIVISOR = 0.1, 2.5
"""The weights' scale is at least this many mm at first, and that floor is divided by this each iteration.

A first guess may be far off, and a small scale would then treat good points as outliers.
"""
_SYMMETRIC_ITERATIONS = 2
"""For this many iterations missing metal counts in full, since it is still more likely the guess's error."""
_MISSING_DAMPING, _EXCESS_DAMPING = 0.5, 0.2
"""A weight is 1 / (sigma² + damping × residual²). Missing metal may be wear, so it is damped more."""
_MISSING_LOSS_SCALE, _EXCESS_LOSS_SCALE = 3.0, 8.0
"""The Cauchy loss flattens beyond these squared standard deviations, so sooner for missing metal."""
_MAX_SETUP_STEP = 2.0
"""One iteration changes each part of the set-up by at most this, in mm, so that it cannot diverge."""
_MAX_WEAR = 1
"""The fitted wear is limited to this, in mm. More would let wear stand in for a wrong model."""
_FINITE_DIFFERENCE = 0.01
"""Derivatives by the ball and by the arcs use this step, in mm."""


@dataclass(frozen=True)
class RoughFit(Generic[ModelT]):
    """Holds the result of `rough_fit`."""

    model: ModelT
    setup: Setup
    comparison: Comparison
    excess: Array
    """This is the residual after the fitted wear, in mm. It is positive for excess metal."""

    def losses(self, noise: Array) -> Array:
        """Returns each point's Cauchy loss: its term of a chi-square in which outliers count for little."""
        scale = np.where(self.excess < 0, _MISSING_LOSS_SCALE, _EXCESS_LOSS_SCALE)
        return scale * np.log1p((self.excess / noise) ** 2 / scale)


class Linearisation(NamedTuple):
    """Holds the derivatives of the predicted observations. Each has a row for each observation."""

    by_parameters: Any
    """This sparse matrix has a column for each parameter of the model."""
    by_x: Array
    by_y: Array
    """These two are the derivatives by the position of the cam's axis."""
    by_ball: Array
    by_arcs: Array
    """These two are the derivatives by the ball's radius and by the radius of two-arc moves."""


def linearise(
    observations: Observations, model: ProgramModel, setup: Setup, comparison: Comparison
) -> Linearisation:
    """Returns the derivatives of the prediction at `model` and `setup`, whose comparison is given."""
    if setup.arc_error:
        model = model.with_larger_arcs(setup.arc_error)
    turn, gain = comparison.turn, comparison.gain
    travel, zeros = model.travel_at(turn), np.zeros(len(turn))

    def derivative(changed: ProgramModel) -> Array:
        return (changed.travel_at(turn) - travel) * gain / _FINITE_DIFFERENCE

    by_ball = zeros
    if not observations.is_travel:
        raised = model.with_levels(observations.geometry.raised(model.levels, _FINITE_DIFFERENCE))
        by_ball = observations.metal_sign + observations.radius_per_ball_error * derivative(raised)
    return Linearisation(
        by_parameters=sparse.csr_array(model.jacobian(turn).multiply(gain[:, None])),
        by_x=zeros if observations.centred else comparison.normal.real,
        by_y=zeros if observations.centred else comparison.normal.imag,
        by_ball=by_ball,
        by_arcs=derivative(model.with_larger_arcs(_FINITE_DIFFERENCE)),
    )


def _cauchy_weights(
    observations: Observations, comparison: Comparison, residual: Array, iteration: int
) -> Array:
    """Returns each point's weight. Its scale grows with the slope, as an error of timing does."""
    flat, slope = comparison.is_flat, comparison.slope
    sigma = np.hypot(
        max(robust_sigma(residual[flat]), observations.noise_floor, _FIRST_SCALE / _SCALE_DIVISOR**iteration),
        slope * robust_sigma(residual[~flat] / slope[~flat]),
    )
    damping: Array = _EXCESS_DAMPING
    if observations.wear_is_one_sided and iteration >= _SYMMETRIC_ITERATIONS:
        damping = np.where(residual * observations.metal_sign < 0, _MISSING_DAMPING, _EXCESS_DAMPING)
    return 1 / (sigma**2 + damping * residual**2)


def _normal_equations(
    jacobian: Any, nuisance_jacobian: Array, nuisance: Array, residual: Array, weight: Array
) -> tuple[Array, Array]:
    """Returns the matrix and the right side for a step of the model's parameters and the nuisance ones.

    The nuisance parameters are those of `_PRIOR_SIGMAS`, and `nuisance` holds their present values.
    """
    prior_precision = np.array(_PRIOR_SIGMAS) ** -2
    ridge = np.eye(jacobian.shape[1])
    model_block = (jacobian.T @ jacobian.multiply(weight[:, None])).toarray() + ridge
    coupling = jacobian.T @ (nuisance_jacobian * weight[:, None])
    nuisance_block = nuisance_jacobian.T @ (nuisance_jacobian * weight[:, None]) + np.diag(prior_precision)
    right_side = np.concatenate(
        [
            jacobian.T @ (weight * residual),
            nuisance_jacobian.T @ (weight * residual) - prior_precision * nuisance,
        ]
    )
    return np.block([[model_block, coupling], [coupling.T, nuisance_block]]), right_side


def rough_fit(
    observations: Observations, model: ModelT, setup: Setup, iterations: int, *, fit_arcs: bool = False
) -> RoughFit[ModelT]:
    """Improves `model` and `setup` by a fixed number of iterations.

    If the model's moves are timed alike, wear of all flanks in proportion to their slope is fitted too.
    With `fit_arcs`, the radius of two-arc moves is fitted instead, since the two look alike.
    """
    fits_wear = model.moves_are_timed_alike and not fit_arcs
    zeros = np.zeros(len(observations.points))
    wear, setup = 0.0, setup._replace(drift=0.0)
    min_wear = 0 if observations.wear_is_one_sided else -_MAX_WEAR
    for iteration in range(iterations + 1):
        comparison = observations.compare(model, setup)
        by_wear = -observations.metal_sign * comparison.slope if fits_wear else zeros
        residual = comparison.residual - wear * by_wear
        if iteration == iterations:
            break
        linear = linearise(observations, model, setup, comparison)
        by_arcs, arc_error = (linear.by_arcs, setup.arc_error) if fit_arcs else (zeros, 0.0)
        matrix, right_side = _normal_equations(
            linear.by_parameters,
            np.column_stack([linear.by_x, linear.by_y, linear.by_ball, by_arcs, by_wear]),
            np.array([setup.centre.real, setup.centre.imag, setup.ball_error, arc_error, wear]),
            residual,
            _cauchy_weights(observations, comparison, residual, iteration),
        )
        step = np.linalg.solve(matrix, right_side)
        if wear <= 0 and step[-1] < 0 and observations.wear_is_one_sided:
            # Wear adds no metal, so the step is solved again with the wear, its last unknown, fixed at 0.
            step = np.append(np.linalg.solve(matrix[:-1, :-1], right_side[:-1]), 0)
        model_step, nuisance_step = np.split(step, [linear.by_parameters.shape[1]])
        x_step, y_step, ball_step, arc_step, wear_step = nuisance_step.clip(-_MAX_SETUP_STEP, _MAX_SETUP_STEP)
        model = model.updated(model_step)
        wear = float(np.clip(wear + wear_step, min_wear, _MAX_WEAR))
        setup = Setup(
            centre=setup.centre + complex(x_step, y_step),
            ball_error=setup.ball_error + ball_step,
            arc_error=setup.arc_error + arc_step,
        )
    return RoughFit(model, setup, comparison, residual * observations.metal_sign)
