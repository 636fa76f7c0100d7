"""Makes cam disks from a short design file.

The names below are the public API, and every submodule is private. Start with `check` and `build`.
"""

from cadgen.api import BuildResult, CopyResult, Inspection, Model, build, check, copy, inspect, new, templates
from cadgen.cam.two_arc_calculator import StepSolution, solve
from cadgen.core.errors import CadgenError, DesignError, InputError
from cadgen.core.findings import Finding
from cadgen.core.version import __version__

__all__ = [
    "BuildResult",
    "CadgenError",
    "CopyResult",
    "DesignError",
    "Finding",
    "InputError",
    "Inspection",
    "Model",
    "StepSolution",
    "__version__",
    "build",
    "check",
    "copy",
    "inspect",
    "new",
    "solve",
    "templates",
]
