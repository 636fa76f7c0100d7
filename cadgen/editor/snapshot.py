"""Holds a design's files in memory for the editor, and writes files safely."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.reading.files import reading_from_memory, restricted_to


@dataclass(frozen=True)
class DesignSnapshot:
    """Holds one state of a design. `files` are named from its folder, and other files are read from there."""

    path: Path
    files: Mapping[str, bytes]

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Makes all readers see these files, and nothing outside the design's folder."""
        folder = self.path.parent
        with (
            restricted_to(folder),
            reading_from_memory({folder / name: data for name, data in self.files.items()}),
        ):
            yield

    def without_folder(self, message: str) -> str:
        """Removes the design's folder from each file name in a message."""
        return message.replace(f"{self.path.parent}{os.sep}", "")


def safe_name(name: str) -> str:
    """Turns a name from the page into that of a visible file in the folder itself."""
    last = re.split(r"[/\\]", name)[-1]
    return re.sub(r'[\x00-\x1f<>:"|?*]', "_", last)[-60:].strip(". ") or "file"


def free_name(folder: Path, stem: str, suffix: str) -> str:
    """Returns a file name that is not taken in the folder."""
    names = (f"{stem}{f'-{k}' if k > 1 else ''}{suffix}" for k in count(1))
    return next(name for name in names if not os.path.lexists(folder / name))


def write_atomically(path: Path, data: bytes, durable: bool = True) -> None:
    """Replaces a file in one step, so it is never half-written. `durable` also survives a power cut."""
    stage = path.with_name(f".cadgen-{secrets.token_hex(6)}")
    try:
        with stage.open("xb") as file:
            file.write(data)
            file.flush()
            if durable:
                os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, stage)
        stage.replace(path)
    except OSError as problem:
        with suppress(OSError):
            stage.unlink()
        raise InputError(
            f"{path}: cannot write this file ({problem.strerror}), so it is as it was. "
            "Close it elsewhere, free some space, or check its permissions."
        ) from None
