"""Makes first guesses at the count, the phase and the levels of equal steps."""

import math
from dataclasses import replace

import numpy as np

from cadgen.measuring.copying.follower_geometry import TravelSamples
from cadgen.measuring.copying.observations import Observations
from cadgen.measuring.copying.step_model import STEP_KEYS, STEP_LAWS, StepModel
from cadgen.reading.field_types import MAX_STEPS

_MIN_SAMPLES_PER_STEP = 4
"""With fewer points for each step, other counts of steps fit as well."""
_FFT_SIZE = 16_384
"""The travel is resampled at this many even turns for its spectrum."""
_MAX_SLOPE_INTERVALS = 3000
"""A slope is taken over one interval between points, but at least 1/this of a revolution, against noise."""
_LOWEST_PEAK = 3
"""Lower harmonics than this come from the cam's eccentricity and its overall shape."""
_PEAK_EMPHASIS = 0.25
"""Harmonics are weighted by their number to this power, since the overall shape favours the low ones."""
_PEAKS, _DIVIDED_PEAKS, _DOUBLED_PEAKS = 5, 3, 2
"""This many peaks are tried. The strongest also give a half and a third, and twice their count.

A peak may be an overtone of the steps, or may come from a pattern that moves in every second step.
"""
_PHASE_TRIALS = 20
"""This many phases are tried within one step."""
_LEVEL_READINGS = np.array([[0.0], [0.06], [0.12]])
"""A level is the median of the travel at these fractions of a step before its start, which is in a dwell."""
_DEFAULT_MOTION_FRACTION = 0.6
"""If the design has no motion angle, a move is first guessed to take this fraction of its step."""
_MAX_ERROR_RATIO = 2.5
"""A guess is dropped if its mean error exceeds this multiple of the best. Wear may hide a smaller lead."""


def _mean_error(model: StepModel, samples: TravelSamples) -> float:
    return float(np.abs(model.travel_at(samples.turn) - samples.travel).mean())


def _candidate_counts(samples: TravelSamples, design_count: int) -> list[int]:
    """Returns likely counts of steps: the design's own, and those from the spectrum of the slope.

    A move comes once in each step, so the size of the slope has a spectral line at the count. Its square
    root is used, so that small moves count nearly as much as large ones.
    """
    order = np.argsort(samples.turn)
    grid = np.arange(_FFT_SIZE) * math.tau / _FFT_SIZE
    travel = np.interp(grid, samples.turn[order], samples.travel[order], period=math.tau)
    max_count = min(MAX_STEPS, len(order) // _MIN_SAMPLES_PER_STEP)
    shift = max(1, _FFT_SIZE // 2 // min(len(order), _MAX_SLOPE_INTERVALS))
    activity = np.sqrt(np.abs(np.roll(travel, shift) - np.roll(travel, -shift)))
    spectrum = np.abs(np.fft.rfft(activity))[: max_count + 1] * np.arange(max_count + 1) ** _PEAK_EMPHASIS
    peaks = (_LOWEST_PEAK + np.argsort(-spectrum[_LOWEST_PEAK:])[:_PEAKS]).tolist()
    divided = [
        peak // divisor for peak in peaks[:_DIVIDED_PEAKS] for divisor in (2, 3) if peak % divisor == 0
    ]
    doubled = [2 * peak for peak in peaks[:_DOUBLED_PEAKS]]
    counts = dict.fromkeys([design_count, *peaks, *divided, *doubled])
    return [count for count in counts if 2 <= count <= max_count]


def guess_steps(template: StepModel, count: int, samples: TravelSamples) -> StepModel:
    """Returns `count` steps with the law of `template`, at the best phase of a grid search."""
    order = np.argsort(samples.turn)
    samples = TravelSamples(samples.turn[order], samples.travel[order])
    step_angle = math.tau / count
    motion_angle = min(template.motion_angle or _DEFAULT_MOTION_FRACTION * step_angle, step_angle)
    # Three revolutions let the interpolation pass 0° in both directions.
    turn = np.concatenate([samples.turn - math.tau, samples.turn, samples.turn + math.tau])
    travel = np.tile(samples.travel, 3)

    def at_phase(phase: float) -> StepModel:
        before_start = phase + step_angle * (np.arange(count) - _LEVEL_READINGS)
        levels = np.median(np.interp(before_start, turn, travel), axis=0)
        return replace(template, phase=phase, levels=levels, motion_angle=motion_angle)

    guesses = map(at_phase, np.arange(_PHASE_TRIALS) * step_angle / _PHASE_TRIALS)
    return min(guesses, key=lambda guess: _mean_error(guess, samples))


def _shows_steps(guess: StepModel, samples: TravelSamples) -> bool:
    """Tells whether the steps fit better than a polyline through their levels.

    Enough steps come near to any smooth cam, but only real steps pass this test.
    """
    polyline = np.interp(samples.turn, guess.starts, guess.levels, period=math.tau)
    return bool(_mean_error(guess, samples) < np.abs(polyline - samples.travel).mean())


def step_guesses(observations: Observations) -> list[StepModel]:
    """Returns a guess for each promising count: the design's own count first, and then the smallest."""
    track, samples = observations.measured_track.track, observations.samples()
    move = next((step.move for step in track.steps if step.move.kind in STEP_LAWS), None)
    default_law = "two-arc" if track.spec.two_arc_radius else "cycloidal"
    template = StepModel(
        geometry=observations.geometry,
        arc_radius=track.spec.two_arc_radius,
        law=move.kind if move else default_law,
        motion_angle=move.motion if move else 0.0,
        phase=0.0,
        levels=np.zeros(1),
    )
    design_count = len(track.steps)
    guesses = [guess_steps(template, count, samples) for count in _candidate_counts(samples, design_count)]
    errors = [_mean_error(guess, samples) for guess in guesses]
    promising = [
        guess for guess, error in zip(guesses, errors, strict=True) if error <= _MAX_ERROR_RATIO * min(errors)
    ]
    if track.spec.source not in STEP_KEYS:
        promising = [guess for guess in promising if _shows_steps(guess, samples)]
    return sorted(promising, key=lambda guess: (len(guess.levels) != design_count, len(guess.levels)))
