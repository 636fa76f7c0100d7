"""Reads one sheet of an XLSX workbook as a grid of cells."""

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
from cadgen.reading.cells import AS_A_PERCENTAGE, MAX_NOTE_LENGTH, Grid, Row, TextNote, filled
from cadgen.reading.files import MEGABYTE
from cadgen.reading.questions import Question
from cadgen.reading.table_spec import MAX_COLUMNS, Purpose, TableSpec

SHEET_READ = FindingType(
    "sheet-read",
    "note",
    meaning="A pattern, a lift table or measurements came from a workbook. The message names the sheet "
    "that was read.",
    action="Nothing, if that is the right sheet. Otherwise name another with `pattern.sheet`, "
    "`table.sheet` or `--sheet`.",
)


_EXCEL_ROWS = 1_048_576
"""A sheet of Excel has at most this many rows."""
_FORMAT_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].|([%;°º″”µ]|\'+)')
"""A number format has quoted text, escaped signs, a currency, codes, padding, and unquoted signs."""


def _text(saved: Any, typed: Any) -> str:
    """Returns a cell's text. `saved` is the cell with its value, and `typed` the same with its formula.

    A formula whose value was never saved reads as "=", so that it is not taken for an empty cell.
    """
    if saved.value is None:
        return "=" if typed.data_type == "f" and saved.data_type != "str" else ""
    return str(saved.value)


@lru_cache(maxsize=256)
def _shown_text(number_format: str) -> str:
    """Returns the text that a format shows beside a positive number, such as the "in" of `0.000" in"`."""
    text = ""
    for *literals, sign in _FORMAT_PARTS.findall(number_format):
        if sign == "%":
            return AS_A_PERCENTAGE
        if sign == ";":
            break
        text += "".join(literals) + sign
    return text.strip(" +-()\xa0")


def _row(line: int, saved: Any, typed: Any) -> Row:
    """Makes a row from a sheet's cells, with the text that their number formats show."""
    shown = {
        k: _shown_text(cell.number_format or "") for k, cell in enumerate(saved) if cell.value is not None
    }
    return Row.of(line, list(map(_text, saved, typed)), {k: text for k, text in shown.items() if text})


def _comments(archive: zipfile.ZipFile, sheet_path: str) -> tuple[TextNote, ...]:
    """Reads the comments on a sheet's cells, which openpyxl does not give in its read-only mode."""
    folder, name = posixpath.split(sheet_path)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return ()
    parts = (
        posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
        if link.get("Type", "").endswith("/comments")
    )
    return tuple(
        TextNote(
            f"the comment on cell {quoted(comment.get('ref', ''))}",
            "".join(comment.itertext())[:MAX_NOTE_LENGTH],
        )
        for part in parts
        if part in archive.namelist()
        for comment in ElementTree.fromstring(archive.read(part)).iterfind(".//{*}comment")
    )


def _rows(saved: Any, typed: Any) -> Iterator[Row]:
    """Yields a sheet's rows. It ignores the size that the file states, which may be wrong."""
    saved.reset_dimensions()
    typed.reset_dimensions()
    pairs = islice(zip(saved.iter_rows(), typed.iter_rows(), strict=True), _EXCEL_ROWS)
    yield from (
        _row(line, values[:MAX_COLUMNS], formulas)
        for line, (values, formulas) in enumerate(pairs, 1)
        if values
    )


class _Sheet(NamedTuple):
    """Holds one sheet of a workbook."""

    rows: list[Row]
    hidden: bool
    hidden_rows: set[int]
    """These count from 1."""
    hidden_columns: set[int]
    """These count from 0."""
    comments: tuple[TextNote, ...] = ()

    @property
    def has_numbers(self) -> bool:
        return any(len(row.numbers) >= 2 for row in self.rows)

    @property
    def unsaved(self) -> Row | None:
        """Returns the first row with a formula that has no saved value."""
        return next((row for row in self.rows if "=" in row.cells), None)


def _hidden(xml: bytes) -> tuple[set[int], set[int]]:
    """Returns a sheet's hidden rows and columns, which openpyxl does not give in its read-only mode."""
    rows, columns, number = set(), set(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        size = element.get("ht") or element.get("width") or 1
        hidden = element.get("hidden") in ("1", "true") or (tag in ("row", "col") and float(size) == 0)
        if tag == "row":
            number = int(element.get("r", number + 1))
            if hidden:
                rows.add(number)
        elif tag == "col" and hidden:
            columns |= set(
                range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), MAX_COLUMNS))
            )
    return rows, columns


def _sheets(data: bytes, path: Path, wanted: str | None, purpose: Purpose) -> dict[str, _Sheet]:
    """Returns all sheets by name. Only the `wanted` one, or else each visible one, is given its rows."""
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
    """Returns the name of the sheet to read, or refuses the workbook if that is unclear."""
    if wanted is not None and wanted not in sheets:
        raise InputError(f"{path}: there is no sheet {quoted(wanted)}. {suggest(wanted, sheets)}")
    tables = [name for name, sheet in sheets.items() if sheet.has_numbers]
    if len(tables) > 1:
        problem = f"the sheets {', '.join(map(quoted, tables))} all hold numbers."
        raise Question(path, problem, "sheet", dict.fromkeys(tables, ""), purpose.key).refusal()
    if tables:
        return tables[0]
    for name, sheet in sheets.items():
        if row := sheet.unsaved:
            raise InputError(
                f"{path}, sheet {quoted(name)}, row {row.line}: its formulas have no saved values. "
                "Open the file in a spreadsheet and save it."
            )
    if wanted is None and (hidden := [name for name, sheet in sheets.items() if sheet.hidden]):
        problem = "no visible sheet holds a table, and a hidden one is only read if it is named."
        raise Question(path, problem, "sheet", dict.fromkeys(hidden, ""), purpose.key).refusal()
    return wanted or next(iter(sheets), "")


def _notes(sheets: dict[str, _Sheet], name: str) -> tuple[TextNote, ...]:
    """Returns the texts outside the rows of a sheet: its name, its comments, and the other sheets."""
    on_other_sheets = (
        TextNote(f"row {row.line} of the sheet {quoted(title)}", " ".join(row.cells)[:MAX_NOTE_LENGTH])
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
    """Returns the grid of the chosen sheet, and the findings on sheets and hidden rows."""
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
    message = f"{path.name}: it is read from the sheet {quoted(name)}."
    findings: list[Finding] = [note(SHEET_READ, message, place=spec.purpose.file_place())]
    if others := [title for title, other in sheets.items() if title != name and other.unsaved]:
        message = f"the sheet {quoted(others[0])} was not read, because its formulas have no saved values."
        findings.append(
            Question(path, message, "sheet", {name: "if that is right"}, spec.purpose.key).warning()
        )
    rows = sheet.rows
    if spec.hidden_rows == "drop":
        rows = [row for row in rows if row.line not in sheet.hidden_rows]
    elif not spec.hidden_rows and (
        hidden_lines := [row.line for row in rows if row.line in sheet.hidden_rows and row.numbers]
    ):
        message = (
            f"cadgen also read the hidden or filtered {numbered('row', hidden_lines)} of the sheet "
            f"{quoted(name)}."
        )
        choices = {"keep": "if that is right", "drop": "for the visible rows alone"}
        findings.append(Question(path, message, "hidden_rows", choices, spec.purpose.key).warning())
    hidden_columns = frozenset(sheet.hidden_columns)
    return Grid(path, spec.purpose, rows, hidden_columns=hidden_columns, notes=_notes(sheets, name)), findings
