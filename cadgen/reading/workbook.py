"""An XLSX workbook as rows of cells."""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import openpyxl

from cadgen.core.errors import InputError, suggest
from cadgen.core.findings import Finding, FindingType, note
from cadgen.core.notation import numbered, quoted
from cadgen.reading.cells import AS_A_PERCENTAGE, Grid, Row, TextNote, filled
from cadgen.reading.files import MEGABYTE
from cadgen.reading.questions import Question
from cadgen.reading.table_spec import Purpose, TableSpec

SHEET_READ = FindingType(
    "sheet-read",
    "note",
    meaning="What was kept or left out of a pattern, and from which sheet.",
    action="",
)


_EXCEL_ROWS = 1_048_576
_FORMAT_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].|([%;°º″”µ]|\'+)')
"""A number format has quoted text, escaped signs, a currency, codes, padding, and unquoted signs."""


def _text(saved: Any, typed: Any) -> str:
    """A formula whose value was never saved reads as "=", so that it is not taken for an empty cell."""
    if saved.value is None:
        return "=" if typed.data_type == "f" and saved.data_type != "str" else ""
    return str(saved.value)


@lru_cache(maxsize=256)
def _shown_text(number_format: str) -> str:
    """Give the text that a format shows beside a positive number, such as the "in" of `0.000" in"`."""
    text = ""
    for *literals, sign in _FORMAT_PARTS.findall(number_format):
        if sign == "%":
            return AS_A_PERCENTAGE
        if sign == ";":
            break
        text += "".join(literals) + sign
    return text.strip(" +-()\xa0")


def _row(line: int, saved: Any, typed: Any) -> Row:
    shown = {
        k: _shown_text(cell.number_format or "") for k, cell in enumerate(saved) if cell.value is not None
    }
    return Row.of(line, list(map(_text, saved, typed)), {k: text for k, text in shown.items() if text})


def _comments(archive: zipfile.ZipFile, sheet_path: str) -> tuple[TextNote, ...]:
    """Read the comments on a sheet's cells, which openpyxl does not give when it only reads."""
    folder, name = posixpath.split(sheet_path)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return ()
    parts = (
        posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
        if link.get("Type", "").endswith("/comments")
    )
    return tuple(
        TextNote(f"the comment on cell {quoted(each.get('ref', ''))}", "".join(each.itertext())[:200])
        for part in parts
        if part in archive.namelist()
        for each in ElementTree.fromstring(archive.read(part)).iterfind(".//{*}comment")
    )


def _rows(saved: Any, typed: Any) -> Iterator[Row]:
    saved.reset_dimensions()
    typed.reset_dimensions()
    pairs = islice(zip(saved.iter_rows(), typed.iter_rows(), strict=True), _EXCEL_ROWS)
    yield from (_row(k, a[:1000], b) for k, (a, b) in enumerate(pairs, 1) if a)


class _Sheet(NamedTuple):
    rows: list[Row]
    hidden: bool
    hidden_rows: set[int]
    hidden_columns: set[int]
    """Counted from 0."""
    comments: tuple[TextNote, ...] = ()

    @property
    def has_numbers(self) -> bool:
        return any(len(row.numbers) >= 2 for row in self.rows)

    @property
    def unsaved(self) -> Row | None:
        """The first row with a formula that has no value."""
        return next((row for row in self.rows if "=" in row.cells), None)


def _hidden(xml: bytes) -> tuple[set[int], set[int]]:
    """A sheet's hidden rows and columns, which openpyxl does not give when it only reads."""
    rows, columns, number = set(), set(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        size = element.get("ht") or element.get("width") or 1
        hidden = element.get("hidden") in ("1", "true") or (tag in ("row", "col") and float(size) == 0)
        if tag == "row":
            number = int(element.get("r", number + 1))
            rows |= {number} if hidden else set()
        elif tag == "col" and hidden:
            columns |= set(range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), 1000)))
    return rows, columns


def _sheets(data: bytes, path: Path, wanted: str | None, purpose: Purpose) -> dict[str, _Sheet]:
    """Only the wanted sheet or, with none, the visible ones are given their rows."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
        if sum(member.file_size for member in archive.infolist()) > purpose.megabytes * MEGABYTE:
            raise InputError(
                f"{path}: unpacked, this workbook is over the limit of {purpose.megabytes} MB. "
                f"Save the {purpose.file}'s sheet alone."
            )
        books = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            for values in (True, False)
        )
        sheets = {}
        for saved, typed in zip(*(book.worksheets for book in books), strict=True):
            hidden = saved.sheet_state != "visible"
            if wanted == saved.title or (wanted is None and not hidden):
                rows = filled(_rows(saved, typed), path, purpose)
                part = saved._worksheet_path
                sheets[saved.title] = _Sheet(
                    rows, hidden, *_hidden(archive.read(part)), _comments(archive, part)
                )
            else:
                sheets[saved.title] = _Sheet([], hidden, set(), set())
        return sheets


def _chosen(sheets: dict[str, _Sheet], path: Path, wanted: str | None, purpose: Purpose) -> str:
    if wanted is not None and wanted not in sheets:
        raise InputError(f"{path}: there is no sheet {quoted(wanted)}. {suggest(wanted, sheets)}")
    tables = [name for name, sheet in sheets.items() if sheet.has_numbers]
    if len(tables) > 1:
        doubt = f"the sheets {', '.join(map(quoted, tables))} all hold numbers."
        raise Question(path, doubt, "sheet", dict.fromkeys(tables, ""), purpose.key).refusal()
    if tables:
        return tables[0]
    for name, sheet in sheets.items():
        if row := sheet.unsaved:
            raise InputError(
                f"{path}, sheet {quoted(name)}, row {row.line}: its formulas have no saved values. "
                "Open the file in a spreadsheet and save it."
            )
    if wanted is None and (hidden := [name for name, sheet in sheets.items() if sheet.hidden]):
        doubt = "no visible sheet holds a table, and a hidden one is only read if it is named."
        raise Question(path, doubt, "sheet", dict.fromkeys(hidden, ""), purpose.key).refusal()
    return wanted or next(iter(sheets), "")


def _notes(sheets: dict[str, _Sheet], name: str) -> tuple[TextNote, ...]:
    on_other_sheets = (
        TextNote(f"row {row.line} of the sheet {quoted(title)}", " ".join(row.cells)[:200])
        for title, sheet in sheets.items()
        if title != name
        for row in sheet.rows
    )
    return (
        TextNote(f"the sheet's name {quoted(name)}", name, is_a_name=True),
        *sheets[name].comments,
        *on_other_sheets,
    )


def workbook_grid(data: bytes, path: Path, spec: TableSpec) -> tuple[Grid, list[Finding]]:
    try:
        sheets = _sheets(data, path, spec.sheet, spec.purpose)
        name = _chosen(sheets, path, spec.sheet, spec.purpose)
        sheet = sheets[name]
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in any of a dozen ways.
        raise InputError(
            f"{path}: this is not a readable XLSX workbook. Save it again as XLSX or CSV."
        ) from None
    findings: list[Finding] = [note(SHEET_READ, f"{path.name}: read from the sheet {quoted(name)}.")]
    if others := [title for title, other in sheets.items() if title != name and other.unsaved]:
        message = f"the sheet {quoted(others[0])} was passed over, as its formulas have no saved values."
        findings.append(
            Question(path, message, "sheet", {name: "if that is right"}, spec.purpose.key).warning()
        )
    rows = sheet.rows
    if spec.hidden_rows == "drop":
        rows = [row for row in rows if row.line not in sheet.hidden_rows]
    elif not spec.hidden_rows and (
        unseen := [r.line for r in rows if r.line in sheet.hidden_rows and r.numbers]
    ):
        message = f"the hidden or filtered {numbered('row', unseen)} of the sheet {quoted(name)} counted too."
        choices = {"keep": "if that is right", "drop": "for the visible rows alone"}
        findings.append(Question(path, message, "hidden_rows", choices, spec.purpose.key).warning())
    return Grid(
        path, spec.purpose, rows, hidden_columns=frozenset(sheet.hidden_columns), notes=_notes(sheets, name)
    ), findings
