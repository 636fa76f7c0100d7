"""Lists and copies the templates, for `cadgen new`."""

from pathlib import Path

from cadgen.core.errors import InputError, suggest
from cadgen.core.notation import quoted
from cadgen.core.resources import templates
from cadgen.package.publish import replace_files
from cadgen.reading.toml_file import Source


def list_templates() -> dict[str, str]:
    """Returns each template's name and its first line."""
    files = sorted(templates().glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in files}


def copy_files(files: dict[str, bytes], folder: Path) -> list[Path]:
    """Writes `files`, but never over one that differs."""
    try:
        for name, data in files.items():
            if (path := folder / name).is_file() and path.read_bytes() != data:
                raise InputError(
                    f"{path}: this file exists, and was left as it is. Rename it, or give another folder."
                )
        replace_files(folder, files)
    except OSError as problem:
        raise InputError(f"{folder}: cannot write here ({problem.strerror}). Give another folder.") from None
    return [folder / name for name in files]


def copy_template(name: str, folder: Path) -> list[Path]:
    """Copies a template, and returns the paths: the design first, and then the files that it names."""
    if name not in (known := list_templates()):
        raise InputError(f"{quoted(name)} is not a template. {suggest(name, known)}")
    source = Source.read(templates() / f"{name}.toml")
    return copy_files({path.name: path.read_bytes() for path in (source.path, *source.references())}, folder)


def copy_layout(folder: Path) -> list[Path]:
    """Copies the default sheet layout, for a user to change."""
    return copy_files({"sheet-layout.toml": (templates() / "sheets" / "iso.toml").read_bytes()}, folder)
