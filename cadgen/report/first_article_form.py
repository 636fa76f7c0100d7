"""Writes the first-article inspection form: a workbook with one row for each toleranced size."""

import io
import zipfile
from collections.abc import Iterable
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Border, Font, PatternFill, Side
from openpyxl.writer.excel import ExcelWriter

from cadgen.cam.toleranced_sizes import Characteristic
from cadgen.core.units import decimals, unit_name, unit_size

_COLUMNS = {"Balloon": 9, "Characteristic": 36, "Nominal": 11, "Minimum": 11, "Maximum": 11, "Unit": 7}
_COLUMNS |= {"Measured": 12, "Result": 10, "Gauge": 18}
"""Each column has this heading and this width, in characters."""


def _without_clock(book: Workbook) -> bytes:
    """Saves a workbook with fixed dates, so that the same form always has the same bytes."""
    book.properties.created = book.properties.modified = datetime(2000, 1, 1)
    written, fixed = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(written, "w")).save()
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(fixed, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return fixed.getvalue()


def form_bytes(title: str, number: str, sizes: Iterable[Characteristic]) -> bytes:
    """Returns the form as an XLSX file.

    A formula in each row says if the measured size is within its limits.
    """
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = "First article", "A6", "5:5"
    for label, text in (("Part", title), ("Drawing", number), ("By, date", "")):
        sheet.append([label, ILLEGAL_CHARACTERS_RE.sub(" ", text)])
        sheet.cell(sheet.max_row, 2).data_type = "s"  # A title that starts with = stays text.
    sheet.append([])
    sheet.append(list(_COLUMNS))
    for row, size in enumerate(sizes, 6):
        scale, places = (1.0, 3) if size.is_angle else (unit_size(), decimals(4))
        limits = (round((size.nominal + off) / scale, places) for off in (0, size.lower, size.upper))
        result = f'=IF(G{row}="","",IF(AND(G{row}>=D{row},G{row}<=E{row}),"within","OUT"))'
        name = f"{size.feature} {size.fit}".strip()
        sheet.append([size.number, name, *limits, "°" if size.is_angle else unit_name(), None, result, None])
        sheet.cell(row, 7).fill = PatternFill("solid", fgColor="FFF9DB")
        for cell in sheet[row]:
            cell.border = Border(bottom=Side("hair"))
    for cell, width in zip(sheet[5], _COLUMNS.values(), strict=True):
        cell.font, sheet.column_dimensions[cell.column_letter].width = Font(bold=True), width
    sheet.page_setup.orientation = "landscape"
    return _without_clock(book)
