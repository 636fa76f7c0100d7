"""Measurements in text or in a workbook: points, a follower's travel, or a reading for each dwell."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from cadgen.cam.schema.table import TableFile
from cadgen.cam.tables.rows import on_a_turn
from cadgen.core.errors import InputError
from cadgen.core.findings import Finding
from cadgen.core.units import INCH
from cadgen.geometry.arcs import Array
from cadgen.measuring.inputs.measured import MAX_MEGABYTES, MAX_POINTS, Measured
from cadgen.measuring.inputs.options import POINTS, Options
from cadgen.reading.cells import Grid, Row, filled, number_in, text_grid, too_many
from cadgen.reading.files import decode, read_bytes
from cadgen.reading.grids import as_workbook
from cadgen.reading.header import MILLIMETRES, Header, find_header, length_unit, named_header, words_of
from cadgen.reading.table import read_columns
from cadgen.reading.table_spec import names_an_axis

_POLAR = POINTS._replace(names=TableFile.purpose.names)
_NUMBER = r"(-?\d{1,9}\.?\d{0,9})"
_PROBED = re.compile(rf"\[PRB:{_NUMBER},{_NUMBER},[-\d.,]{{1,99}}:([01])\]")


def _from_grbl(text: str, path: Path, spec: Options) -> Measured:
    """grbl reports in the machine's own coordinates. `$#` gives the work offsets."""
    text = re.sub(r"\[TLO:[^\]]*\]\s*\[PRB:[^\]]*\]", "", text)  # That list ends by repeating the last hit.
    hits = [complex(float(x), float(y)) for x, y, touched in _PROBED.findall(text) if touched == "1"]
    if len(hits) > MAX_POINTS:
        raise too_many(path, POINTS)
    chosen = re.findall(r"(?<![\[\w])(G5[4-9])\b", text)
    offset = re.search(rf"(?:\[{chosen[-1] if chosen else 'G54'}|WCO):{_NUMBER},{_NUMBER}", text)
    points = np.array(hits, complex) - (complex(float(offset[1]), float(offset[2])) if offset else 0)
    if not offset and len(hits) and abs(points.mean()) > np.abs(points - points.mean()).mean() / 3:
        raise InputError(
            f"{path}: grbl gives its hits in machine coordinates, and the log has no work offset. "
            "Send $# and save its answer in the log too."
        )
    return Measured("points", points * MILLIMETRES[spec.units or "mm"], from_a_probe=True)


def _one_column(grid: Grid, spec: Options) -> Measured:
    first = next(k for k, row in enumerate(grid.rows) if row.numbers)
    labels = grid.rows[first - 1].cells if first else []
    header = Header(first, grid.rows[first].numbers, labels)
    _, (values,), findings = read_columns(
        grid, header, [length_unit(grid, spec, header, header.columns)[1]], True
    )
    return Measured("dwells", np.array(values), findings)


def _rings_the_axis(points: Array) -> bool:
    quarters = np.unique(np.floor(np.angle(points) / (np.pi / 2)))
    return len(quarters) >= 3 and bool(np.abs(points).min() > 0.2 * np.abs(points).max())


def _unnamed(grid: Grid, spec: Options) -> Header:
    """Measuring machines and probe logs start with x and y, or with a count before them."""
    rows = [row for row in grid.rows if len(row.numbers) >= 2]
    sample = [row for row in rows[:: max(1, len(rows) // 200)] if row.numbers == rows[len(rows) // 2].numbers]
    for k in range(min(2, len(sample[0].numbers) - 1) if sample and not spec.columns else 0):
        columns = sample[0].numbers[k : k + 2]
        if _rings_the_axis(
            np.array([complex(*(number_in(row.cell(c)) or 0 for c in columns)) for row in sample])
        ):
            return find_header(grid, spec.model_copy(update={"columns": tuple(c + 1 for c in columns)}))
    return find_header(replace(grid, purpose=_POLAR), spec)


def _from_grid(grid: Grid, spec: Options, bore: float) -> Measured:
    if any(row.numbers for row in grid.rows) and all(len(row.numbers) < 2 for row in grid.rows):
        return _one_column(grid, spec)
    header = (
        named_header(grid, spec) or named_header(replace(grid, purpose=_POLAR), spec) or _unnamed(grid, spec)
    )
    name, size = length_unit(grid, spec, header, header.columns[::-1][:1])
    rows, columns, findings = read_columns(
        grid, header, [None, size], len(header.labels) == 0 or bool(spec.columns)
    )
    first, second = np.array(columns)
    said = [words_of(header.label(which)) for which in (0, 1)]
    points = first * size + 1j * second
    if names_an_axis(said[0][:1], 0) or (not _POLAR.names(said[0], 0) and _rings_the_axis(points)):
        return Measured("points", points, findings, from_a_probe=len(rows[0].numbers) == 9)
    counts = np.array_equal(first, first[0] + np.arange(len(first))) and first[0] in (0, 1)
    if counts and not spec.per_turn and len(first) < 355 and not {"angle", "deg", "degrees"} & set(said[0]):
        return Measured("dwells", second, findings)
    travels = {"lift", "travel", "displacement", "stroke", "s", "підйом", "переміщення"} & set(said[1])
    if travels or (
        second.min() < bore / 2 / (INCH if name == "mm" else 1) and not {"radius", "r"} & set(said[1])
    ):
        lines = np.array([row.line for row in rows])
        table = on_a_turn(grid, spec, header.label(0), first, second, lines, True)
        return Measured("travel", table.value, findings, table.angle)
    whole = spec.per_turn or (2 * np.pi if {"rad", "radians"} & set(said[0]) else 360)
    return Measured("points", second * np.exp(2j * np.pi * first / whole), findings)


def read_table(path: Path, spec: Options, bore: float) -> Measured:
    data = read_bytes(path, MAX_MEGABYTES, "file of measurements")
    notes: list[Finding] = []
    if workbook := as_workbook(data, path, spec):
        grid, notes = workbook
    else:
        text = decode(data, path, spec.encoding)[0]
        if "[PRB:" in text:
            return _from_grbl(text, path, spec)
        if len(re.findall(r"^[^\n\d]*+\d", text, re.MULTILINE)) > MAX_POINTS + 200:
            raise too_many(path, POINTS)
        lines = [line for line in text.split("\n") if re.match(r"\s*[-+]?\d", line)]
        singles = [number_in(line.strip()) for line in lines[:200]]
        # "71,05" is one reading with a decimal comma, unless the numbers before the commas count up.
        if (
            singles
            and None not in singles
            and [int(each or 0) for each in singles[:4]] not in ([0, 1, 2, 3], [1, 2, 3, 4])
        ):
            rows = (Row.of(k, [line]) for k, line in enumerate(text.split("\n"), 1))
            grid = Grid(path, POINTS, filled(rows, path, POINTS), "\t")
        else:
            grid = text_grid(text, path, spec)
    measured = _from_grid(grid, spec, bore)
    if len(measured.values) > MAX_POINTS:
        raise too_many(path, POINTS)
    return replace(measured, findings=[*notes, *measured.findings])
