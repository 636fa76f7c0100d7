"""Lift tables as gauges give them, made from closed forms."""

import numpy as np

from tests.random_shafts import lobe


def cycloid(part):
    part = np.clip(part, 0, 1)
    return part - np.sin(2 * np.pi * part) / (2 * np.pi)


def harmonic(part):
    return (1 - np.cos(np.pi * np.clip(part, 0, 1))) / 2


def straight(part):
    return np.clip(part, 0, 1)


def sticking(values, rng, chance):
    """Each reading repeats the one before it with some chance. It also gives which ones do."""
    readings, repeats = values.copy(), rng.random(len(values)) < chance
    repeats[0] = False
    for k in np.flatnonzero(repeats):
        readings[k] = readings[k - 1]
    return readings, repeats


def real_motion(kind, rng):
    """A motion with features that a screening could take for faults, as a function of degrees."""
    lift, law = rng.uniform(3, 11), (cycloid, harmonic, straight)[rng.integers(3)]
    start = rng.choice([0, rng.uniform(0, 360)])
    rise, rest, steps, width = (
        rng.uniform(50, 90),
        rng.uniform(1, 9),
        rng.integers(12, 43),
        rng.uniform(5, 16),
    )
    levels, place = rng.uniform(0, 1, steps), rng.uniform(20, 340)

    def stepped(a, heights):
        step, part = np.divmod(a * steps / 360, 1)
        before, after = heights[step.astype(int)], heights[(step.astype(int) + 1) % steps]
        return before + (after - before) * law(part * 80 / rise * 1.5)

    def bump(a):
        return (1 - harmonic(np.abs(a - place) / (width / 2))) * lift / 40

    shapes = {
        "lobe": lambda a: lobe(a, lift, rise + 20, 180),
        "eccentric": lambda a: lift / 2 * (1 - np.cos(np.radians(a))),
        "dwells": lambda a: lift * (law(a / rise) - law((a - 170) / rise)),
        "short dwell": lambda a: lift * (law(a / 40) + law((a - 40 - rest) / 40) - 2 * law((a - 200) / rise)),
        "slow ramp": lambda a: lift / 12 * (straight(a / 280) - law((a - 280) / 80)),
        "steps": lambda a: stepped(a, levels),
        "stairs": lambda a: stepped(a, 0.2 * np.abs(np.arange(steps) - steps / 2)),
        "bump": lambda a: lobe(a, lift, rise + 20, 180) + bump(a),
    }
    return lambda angle: shapes[kind]((angle - start) % 360)


KINDS = ("lobe", "eccentric", "dwells", "short dwell", "slow ramp", "steps", "stairs", "bump")


def sound_table(kind, seed):
    """The angles and readings of a real motion, which are exact, rounded or scattered."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    angle = np.arange(0, 360, rng.choice([0.5, 1, 1, 2, 5]))
    scatter, step = [(0, 1e-6), (0, 0.01), (0, 0.0254), (0.004, 0.001), (0.01, 0.01)][rng.integers(5)]
    values = real_motion(kind, rng)(angle) + rng.normal(0, scatter, len(angle))
    return angle, (values / step).round() * step
