"""Writes STEP files that have our names in them, and no clock time or counter."""

import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Message import Message, Message_Gravity

from cadgen.core.errors import InputError
from cadgen.core.version import __version__

_SHAPE = r"ADVANCED_BREP_SHAPE_REPRESENTATION\('',\(#\d+,#(\d+)\),#(\d+)\)"
"""This matches a solid. Its groups are the solid's number, and that of its context of units."""
_STYLE = (
    "COLOUR_RGB('',{rgb})",
    "FILL_AREA_STYLE_COLOUR('',{last})",
    "FILL_AREA_STYLE('',({last}))",
    "SURFACE_STYLE_FILL_AREA({last})",
    "SURFACE_SIDE_STYLE('',({last}))",
    "SURFACE_STYLE_USAGE(.BOTH.,{last})",
    "PRESENTATION_STYLE_ASSIGNMENT(({last}))",
    "STYLED_ITEM('color',({last}),#{solid})",
    "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({last}),#{context})",
)
"""These entities give one solid its colour. Each refers to the one before it."""


def step_string(text: str) -> str:
    """Returns `text` as an ISO 10303-21 string, in which nothing can end it early."""

    def encoded(run: re.Match[str]) -> str:
        size = 4 if max(run[0]) > "\uffff" else 2
        return f"\\X{size}\\{run[0].encode(f'utf-{8 * size}-be').hex().upper()}\\X0\\"

    return "'" + re.sub(r"[^ -&(-\[\]-~]+", encoded, text) + "'"


def _written(write: Callable[[str], bool]) -> str:
    """Returns what `write` puts into a file, without the line breaks that depend on its counters."""
    printers = list(Message.DefaultMessenger_s().Printers())
    levels = [printer.GetTraceLevel() for printer in printers]
    try:
        for printer in printers:
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        with tempfile.TemporaryDirectory(prefix="cadgen-") as folder:
            path = Path(folder) / "part.step"
            text = path.read_text("ascii") if write(str(path)) else ""
    except OSError:
        text = ""
    finally:
        for printer, level in zip(printers, levels, strict=True):
            printer.SetTraceLevel(level)
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise InputError(
            "Cannot write a STEP file in the temporary folder. Free some space there, or set TMPDIR."
        )
    return re.sub(r"\n +", "", text)


def _named(text: str, names: Mapping[str, str]) -> bytes:
    """Puts names in place of placeholders, stops the clock and restarts the kernel's counters."""
    start = text.index("\nDATA;")
    header = (
        f"FILE_NAME({step_string(names['PART0'])},'2000-01-01T00:00:00',(''),(''),'Open CASCADE','cadgen "
        f"{__version__}','');"
    )
    head = re.sub(r"FILE_NAME\(.*?\);", lambda _: header, text[:start], count=1, flags=re.DOTALL)
    body = text[start:]
    numbers = count(1)
    body = re.sub(r"(NEXT_ASSEMBLY_USAGE_OCCURRENCE\(')\d+", lambda match: f"{match[1]}{next(numbers)}", body)
    body = re.sub(r"'Open CASCADE STEP translator[^']*'", "'PART0'", body)
    body = re.sub(r"'(PART\d+)(?:_part)?'", lambda match: step_string(names[match[1]]), body)
    return (head + body).encode("ascii")


def part_text(solid: cq.Solid) -> str:
    """Returns a solid's STEP file as the kernel writes it, still without our name."""
    done = IFSelect_ReturnStatus.IFSelect_RetDone
    return _written(lambda path: solid.exportStep(path, write_pcurves=False) == done)


def part_bytes(text: str, name: str) -> bytes:
    """Returns the finished file for the result of `part_text`."""
    return _named(text, {"PART0": name})


def reads_back(text: str) -> bool:
    """Tells whether a CAD program will find one valid solid in the result of `part_text`."""
    with tempfile.TemporaryDirectory(prefix="cadgen-") as folder:
        path = Path(folder) / "part.step"
        path.write_bytes(part_bytes(text, "part"))
        solids = cq.importers.importStep(str(path)).solids().vals()
    return len(solids) == 1 and bool(solids[0].isValid())


def _coloured(text: str, colours: Sequence[Sequence[float]]) -> str:
    """Gives each solid its colour. The kernel would write these in the order of their addresses in memory."""
    ids, lines = count(int(text[text.rindex("\n#") + 2 :].split()[0]) + 1), []
    for (solid, context), colour in zip(re.findall(_SHAPE, text), colours, strict=True):
        last = ""
        for entity in _STYLE:
            filled = entity.format(
                last=last, solid=solid, context=context, rgb=",".join(f"{c:.3f}" for c in colour)
            )
            lines.append(f"{(last := f'#{next(ids)}')} = {filled};\n")
    head, end, tail = text.rpartition("ENDSEC;")
    return head + "".join(lines) + end + tail


def assembly_bytes(assembly: cq.Assembly) -> bytes:
    """Returns an assembly's STEP file, with the names and colours of its parts."""
    names, anonymous = {"PART0": assembly.name}, cq.Assembly(name="PART0")
    for k, child in enumerate(assembly.children, 1):
        names[f"PART{k}"] = child.name
        anonymous.add(child.obj, name=f"PART{k}", loc=child.loc)
    export = cq.occ_impl.exporters.assembly.exportAssembly
    text = _written(lambda path: export(anonymous, path, write_pcurves=False))
    return _named(_coloured(text, [child.color.toTuple()[:3] for child in assembly.children]), names)
