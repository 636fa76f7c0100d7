"""Loads the CAD kernel, or says in one line what the machine lacks."""

import re
from types import ModuleType

from cadgen.core.errors import InputError

_PACKAGES = {"libGL": "libgl1", "libX11": "libx11-6", "libexpat": "libexpat1", "libXrender": "libxrender1"}
"""These Debian packages hold the system libraries that the kernel needs."""


def installation_advice(problem: str) -> str:
    """Returns the message for the kernel's import error `problem`, with the command that cures it."""
    if (library := re.search(r"(lib\w+)\.so[.\d]*", problem)) is None:
        return (
            f"The CAD kernel cannot be loaded ({problem}). Install it again: "
            "pip install --force-reinstall cadquery"
        )
    package = _PACKAGES.get(library[1], " ".join(_PACKAGES.values()))
    return (
        f"The CAD kernel needs the system library {library[0]}. On Debian or Ubuntu: "
        f"sudo apt-get install {package}"
    )


def load() -> ModuleType:
    """Returns the module `cadgen.solid.files`, which loads the kernel, or raises `InputError`."""
    try:
        from cadgen.solid import files
    except ImportError as problem:
        raise InputError(installation_advice(str(problem))) from None
    return files
