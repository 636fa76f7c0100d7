"""Puts a package into its folder: all of it, or none.

A hidden record, .NAME.cadgen, lists the files that were written and the design they came from. It
is how a rebuild tells its own outdated files, which must go, from the user's, which must stay.
"""

import hashlib
import json
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding, FindingType, note, warning

FILE_SET_ASIDE = FindingType(
    "file-set-aside",
    "warning",
    meaning="A file already had an output's name, but you changed it or cadgen did not write it. "
    "cadgen renamed it, and did not overwrite it.",
    action="Look at the renamed file, whose name ends like `.old1`. Delete it if you do not need it.",
)
OUTDATED_REMOVED = FindingType(
    "outdated-removed",
    "note",
    meaning="cadgen removed outputs of an earlier version of this design, so that nobody uses them.",
    action="Nothing. If you need such an output for the new design, name it with `--also`.",
)


@dataclass(frozen=True)
class Package:
    """Holds a design's finished files in memory. `inputs` are the user's, and are never overwritten."""

    name: str
    fingerprint: str
    files: Mapping[str, bytes]
    findings: Sequence[Finding]
    inputs: Sequence[Path]


def _unusable(folder: Path, problem: OSError | ValueError) -> InputError:
    cause = getattr(problem, "strerror", None) or problem
    return InputError(
        f"{folder}: cannot write here ({cause}). Nothing was changed. "
        "Close its files, free some space, or choose another folder."
    )


def _new_staging_folder(folder: Path) -> Path:
    """Makes a hidden folder that takes its rights from `folder`.

    On Windows, `tempfile` makes one whose files only their owner can read, even once they are moved out,
    and where it may not write it tries for hours.
    """
    stage = folder / f".cadgen-{secrets.token_hex(6)}"
    stage.mkdir()
    return stage


def check_folder(folder: Path) -> None:
    """Refuses at once a folder that cannot be made or written to."""
    try:
        existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
        with _signals_deferred():
            _new_staging_folder(existing).rmdir()
    except (OSError, ValueError) as problem:
        raise _unusable(folder, problem) from None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _read_record(path: Path, name: str) -> tuple[str, dict[str, str]]:
    """Returns the earlier design's fingerprint, and the digest of each file that it wrote."""
    try:
        record = json.loads(path.read_bytes())
        files = {
            file: digest
            for file, digest in record["files"].items()
            if file.startswith(name) and Path(file).name == file
        }
        return record["design"], files
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return "", {}


def publish(package: Package, folder: Path) -> list[Finding]:
    """Writes the files, and says what was done about outdated ones."""
    record = f".{package.name}.cadgen"
    try:
        fingerprint, earlier = _read_record(folder / record, package.name)
        kept = earlier if fingerprint == package.fingerprint else {}
        listed = dict(sorted((kept | {name: _digest(data) for name, data in package.files.items()}).items()))
        gone, aside, findings = _outdated(package, folder, earlier, listed)
        text = json.dumps({"design": package.fingerprint, "files": listed}, indent=1)
        replace_files(folder, {**package.files, record: text.encode()}, gone, aside, package.inputs)
    except OSError as problem:
        raise _unusable(folder, problem) from None
    return findings


def _outdated(
    package: Package, folder: Path, earlier: Mapping[str, str], listed: Mapping[str, str]
) -> tuple[list[str], dict[str, str], list[Finding]]:
    """Returns the files to delete, those to rename because they hold somebody's work, and the findings."""
    gone, aside = [], {}
    findings: list[Finding] = []
    for name in sorted({*earlier, *package.files}):
        path = folder / name
        if not path.is_file() or (name in listed and name not in package.files):
            continue
        digest = _digest(path.read_bytes())
        if digest in (earlier.get(name), listed.get(name)):
            if name not in listed:
                gone.append(name)
        else:
            aside[name] = next(new for k in count(1) if not (folder / (new := f"{name}.old{k}")).exists())
            cause = "was changed after it was built" if name in earlier else "was not written by cadgen"
            findings.append(warning(FILE_SET_ASIDE, f"{name} {cause}, so it is kept as {aside[name]}."))
    if gone:
        findings.append(
            note(
                OUTDATED_REMOVED,
                f"These files came from an earlier design, and were removed: {', '.join(gone)}.",
            )
        )
    return gone, aside, findings


def write_files(folder: Path, files: Mapping[str, bytes], protected: Sequence[Path]) -> None:
    """Writes all the files or none, and never over one of `protected`."""
    try:
        replace_files(folder, files, protected=protected)
    except (OSError, ValueError) as problem:
        raise _unusable(folder, problem) from None


def replace_files(
    folder: Path,
    files: Mapping[str, bytes],
    gone: Sequence[str] = (),
    aside: Mapping[str, str] | None = None,
    protected: Sequence[Path] = (),
) -> None:
    """Writes everything into a hidden folder first; then only renames are left, and those can be undone."""
    for name in files:
        target = folder / name
        if target.is_dir() or (
            target.exists() and any(path.exists() and target.samefile(path) for path in protected)
        ):
            what = "a folder" if target.is_dir() else "one of the design's own files"
            raise InputError(
                f"{target}: this is {what}, and an output has its name. Rename it, or choose another folder."
            )
    folder.mkdir(parents=True, exist_ok=True)
    with _signals_deferred():
        stage = _new_staging_folder(folder)
        done: list[tuple[Path, Path]] = []
        try:
            for index, data in enumerate(files.values()):
                with (stage / f"new{index}").open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
            moves = [(folder / name, folder / new) for name, new in (aside or {}).items()]
            moves += [(folder / name, stage / f"old{index}") for index, name in enumerate([*gone, *files])]
            moves += [(stage / f"new{index}", folder / name) for index, name in enumerate(files)]
            for source, target in moves:
                if source.is_symlink() or source.exists():
                    source.replace(target)
                    done.append((source, target))
        except OSError:
            for source, target in reversed(done):
                target.replace(source)
            shutil.rmtree(stage, ignore_errors=True)
            raise
        shutil.rmtree(stage, ignore_errors=True)


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Puts off Ctrl-C and a polite kill until the folder is whole again."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda got, _: caught.append(got)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            with suppress(TypeError):  # None, if Python did not install it.
                signal.signal(number, handler)
        for got in caught[:1]:
            signal.raise_signal(got)
