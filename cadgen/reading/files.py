"""Opens and decodes users' files. No other module does."""

import codecs
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from cadgen.core.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
MEGABYTE = 1_000_000
_IN_MEMORY: ContextVar[Mapping[Path, bytes] | None] = ContextVar("held", default=None)
_ALLOWED_FOLDER: ContextVar[Path | None] = ContextVar("fence", default=None)
_UTF16_ZEROS = 1 / 8
"""A file is UTF-16 if more than this part of its bytes are zeros at even places, or at odd ones. Digits and
Latin letters in UTF-16 give one half, and other encodings give none.
"""


@contextmanager
def reading_from_memory(files: Mapping[Path, bytes]) -> Iterator[None]:
    """Reads `files` from memory within this context, as if they had been written already."""
    token = _IN_MEMORY.set({**(_IN_MEMORY.get() or {}), **files})
    try:
        yield
    finally:
        _IN_MEMORY.reset(token)


@contextmanager
def restricted_to(folder: Path) -> Iterator[None]:
    """Lets a design name only files in or under `folder`, within this context."""
    token = _ALLOWED_FOLDER.set(folder.resolve())
    try:
        yield
    finally:
        _ALLOWED_FOLDER.reset(token)


def allowed_path(path: Path) -> Path:
    """Returns `path`, and refuses it if it lies outside the folder that `restricted_to` allows."""
    if (folder := _ALLOWED_FOLDER.get()) is None:
        return path
    with suppress(OSError, ValueError, RuntimeError):  # A name that cannot be, or a loop of links.
        # The first test asks nothing of the system, so a network path is refused before it is looked up.
        if Path(os.path.normpath(path)).is_relative_to(folder) and path.resolve().is_relative_to(folder):
            return path
    raise InputError(
        f"{path}: the editor reads only the design's folder. Copy the file there, and use the name of the "
        "copy."
    )


def too_large(name: object, megabytes: int, what: str) -> InputError:
    """Returns the error for a file that is over its limit. `what` names the kind of file."""
    return InputError(f"{name}: the limit for a {what} is {megabytes} MB, and this one is larger.")


def read_bytes(path: Path, megabytes: int, what: str) -> bytes:
    """Returns the whole of a regular file of at most `megabytes`. `what` names its kind in messages."""
    data = (_IN_MEMORY.get() or {}).get(path)
    if data is None:
        data = _from_disk(path, megabytes, what)
    if len(data) > megabytes * MEGABYTE:
        raise too_large(path, megabytes, what)
    return data


def _from_disk(path: Path, megabytes: int, what: str) -> bytes:
    """Reads at most one byte more than the limit, which is enough to show that a file is too large."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: this is not a file. Name the {what} itself.")
        with path.open("rb") as file:
            return file.read(megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such {what}. Check the name and the folder.") from None
    except (OSError, ValueError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        raise InputError(
            f"{path}: cannot read the {what}: {cause}. Check its name and permissions."
        ) from None


def marked_encoding(data: bytes) -> str | None:
    """Returns the encoding that a byte order mark or the zeros of UTF-16 show, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > _UTF16_ZEROS * len(data):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """Returns the text with plain line ends, and whether its encoding is certain.

    A file that is not Unicode is read as Windows-1251. Digits, Latin letters and the degree sign are the same
    in all Windows code pages, so a caller that needs no more can trust them.
    """
    stated = marked_encoding(data) or encoding
    try:
        text, certain = data.decode(stated or "utf-8"), True
    except LookupError:
        raise InputError(
            f'{path}: the encoding "{stated}" is unknown. Use a name such as "cp1251".'
        ) from None
    except ValueError:
        if stated:
            raise InputError(f"{path}: this is not valid {stated} text. Save it again as UTF-8.") from None
        text, certain = data.decode("cp1251", "replace"), False
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as plain text in UTF-8.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"), certain
