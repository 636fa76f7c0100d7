"""Holds the entry point, and the commands that write no package."""

import gc
import json
import math
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict

from cadgen.cam.two_arc_calculator import solve
from cadgen.cli import console, measure
from cadgen.cli.arguments import parser
from cadgen.core.findings import passed
from cadgen.core.notation import degrees_minutes, format_fixed
from cadgen.core.process_tuning import tune
from cadgen.core.units import display_units

_LAYOUT = "sheet-layout"
_INTERRUPTED, _BROKEN_PIPE = 130, 141
"""Shells give these exit statuses, 128 plus the signal's number, for SIGINT and SIGPIPE."""


def _new(args: Namespace) -> int:
    from cadgen.package import templates

    if args.template is None:
        listed = templates.list_templates() | {
            _LAYOUT: "Not a design: the frame and title block, to make your own."
        }
        print(
            *(f"{name:18} {what}" for name, what in listed.items()),
            "\nCopy one with: cadgen new TEMPLATE [DIR]",
            sep="\n",
        )
    elif args.template == _LAYOUT:
        print(
            f"wrote {templates.copy_layout(args.folder)[0]}\nName it in a design: "
            f'layout = "{_LAYOUT}.toml" under [drawing].'
        )
    else:
        paths = templates.copy_template(args.template, args.folder)
        design = f'"{paths[0]}"' if " " in str(paths[0]) else paths[0]
        print(*(f"wrote {path}" for path in paths), f"Edit it, then: cadgen build {design}", sep="\n")
    return 0


def _check(args: Namespace) -> int:
    from cadgen.kinds.registry import open_design

    solved = open_design(args.design)
    findings = solved.findings
    if args.json:
        print(json.dumps(solved.data(findings), indent=1))
    else:
        with display_units(solved.design.units):
            print("".join(f"{table}\n\n" for table in solved.solution.tables()), end="")
        print(*findings, f"{args.design}: {console.count_findings(findings)}", sep="\n")
    return 0 if passed(findings) else 1


def _solve(args: Namespace) -> int:
    given = ("roller", "lift", "start_radius", "motion_angle", "pressure_angle", "arc_radius")
    values = asdict(step := solve(**{name: getattr(args, name) for name in given}))
    if args.json:
        print(json.dumps(values, indent=1))
        return 0
    lengths = {
        "start_radius": "start radius",
        "end_radius": "end radius",
        "lift": "lift δ",
        "arc_radius": "arc radius r",
        "oa": "OA",
        "ob": "OB",
        "oc": "OC",
    }
    angles = {
        "motion_angle": "motion angle φ",
        "phi1": "  on lower arc φ1",
        "phi2": "  on upper arc φ2",
        "angle_oab": "angle OAB",
        "pressure_angle": "pressure angle θ",
    }
    for key, label in (lengths | angles).items():
        if (value := values[key]) is not None:
            shown = (
                f"{format_fixed(value):>9} mm"
                if key in lengths
                else f"{degrees_minutes(math.radians(value), 2):>10}  ({format_fixed(value, 4)}°)"
            )
            print(f"{label:18} {shown}")
    if not step.exact:
        print("From δ = 2r(1 - cos θ), a close estimate. Add --start-radius for the exact lift.")
    return 0


def _schema(_: Namespace) -> int:
    from cadgen.core.resources import templates

    print((templates() / "design.schema.json").read_text("utf-8"), end="")
    return 0


def _build(args: Namespace) -> int:
    from cadgen.cli.build import build

    return build(args)


def _edit(args: Namespace) -> int:
    from cadgen.editor.server import serve

    serve(args.design, args.out, args.port, browser=not args.no_browser)
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs one command and gives its exit status."""
    args = (top := parser()).parse_args(arguments)
    if args.command is None:
        top.print_help()
        return 0
    try:
        commands = {"new": _new, "check": _check, "build": _build, "solve": _solve, "schema": _schema}
        commands |= {"copy": measure.copy, "inspect": measure.inspect, "edit": _edit}
        return commands[args.command](args)
    except Exception as problem:
        return console.report_failure(problem)


def run() -> None:
    """Runs the `cadgen` command as a process of its own, and exits."""
    tune()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    console.prepare()
    try:
        status = main()
    except KeyboardInterrupt:
        print("Stopped. Nothing is half-written.", file=sys.stderr)
        status = _INTERRUPTED
        # An interrupt that passed through an `exec`, as imports often run, makes `python -m` end by the
        # signal although it was caught. The next `exec` clears that.
        exec("")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _BROKEN_PIPE
    gc.freeze()  # Spares a slow last collection, which would free nothing that matters.
    sys.exit(status)
