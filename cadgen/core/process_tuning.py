"""Tunes a process that runs nothing but cadgen. The API leaves its caller's process as it is."""

import gc
import os


def tune() -> None:
    """Makes the imports faster. Call it before numpy is imported."""
    # Our arrays are small: numpy's thread pool would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At its usual rate, the garbage collector takes a fifth of the time that the imports do.
    gc.set_threshold(200_000)
