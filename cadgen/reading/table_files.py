"""Opens a table's file as a grid of cells, whether it is text or a workbook."""

from pathlib import Path

from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.reading.cells import Grid
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.table_spec import TableSpec
from cadgen.reading.text_tables import text_grid

_OLE = b"\xd0\xcf\x11\xe0"
"""An XLS file starts with this, and so does an XLSX file that has a password."""
_ZIP = b"PK\x03\x04"
"""An XLSX file is a ZIP archive, which starts with this."""


def as_workbook(data: bytes, path: Path, spec: TableSpec) -> tuple[Grid, list[Finding]] | None:
    """Returns a workbook's grid and the findings on it, or None if the file is no workbook."""
    if data.startswith(_OLE):
        raise InputError(
            f"{path}: this is an old or a locked Excel file. Save it as XLSX or CSV, with no password."
        )
    if not data.startswith(_ZIP):
        return None
    from cadgen.reading.workbook import workbook_grid

    return workbook_grid(data, path, spec)


def read_grid(path: Path, spec: TableSpec) -> tuple[Grid, list[Finding]]:
    """Returns a file's grid, and the findings on how it was read."""
    data = read_bytes(path, spec.purpose.megabytes, f"{spec.purpose.file}'s file")
    if workbook := as_workbook(data, path, spec):
        return workbook
    text, _ = decode(data, path, spec.encoding)
    return text_grid(text, path, spec), []
