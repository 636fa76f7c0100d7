"""Notices when a design, or a file that it names, is saved."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from cadgen.core.errors import CadgenError
from cadgen.reading.toml_file import Source

_POLL = 0.15
"""This is in seconds. Polling works on every system, on network drives, and when editors save by renaming."""

Stamps = dict[Path, tuple[int, ...]]


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_size, status.st_ino


def _stamps(design: Path) -> Stamps:
    stamps = {design: _stamp(design)}
    with suppress(CadgenError):
        stamps |= {path: _stamp(path) for path in Source.read(design).references()}
    return stamps


def saves(designs: Sequence[Path]) -> Iterator[Path]:
    """Yields every design once, and again whenever its files have changed and come to rest. It never ends."""
    seen: dict[Path, Stamps] = {}
    while True:
        for design in designs:
            if design in seen and all(_stamp(path) == stamp for path, stamp in seen[design].items()):
                continue
            while seen.get(design) != (now := _stamps(design)):
                seen[design] = now
                time.sleep(_POLL)
            yield design
        time.sleep(_POLL)
