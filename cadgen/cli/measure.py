"""`cadgen copy` and `cadgen inspect`."""

import json
from argparse import Namespace
from typing import Any

from cadgen import api
from cadgen.core.findings import passed


def _options(args: Namespace) -> dict[str, Any]:
    columns = args.columns and [int(name) if name.isdecimal() else name for name in args.columns.split(",")]
    keys = ("track", "wall", "probe", "units", "per_turn", "sheet", "clockwise", "layer", "centre", "section")
    return {key: getattr(args, key) for key in keys} | {"columns": columns}


def copy(args: Namespace) -> int:
    result = api.copy(args.measured, args.like, args.out, **_options(args))
    print(*result.findings, *(f"wrote {path}" for path in result.files), sep="\n")
    return 0 if passed(result.findings) else 1


def inspect(args: Namespace) -> int:
    result = api.inspect(args.design, args.measured, out=args.out, any_start=args.any_start, **_options(args))
    print(json.dumps(result.data(), indent=1) if args.json else f"{result}\nwrote {result.page}")
    return 0 if result.conforms else 1
