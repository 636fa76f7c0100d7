"""Runs `cadgen copy` and `cadgen inspect`."""

import json
from argparse import Namespace
from typing import Any

from cadgen import api
from cadgen.core.errors import DesignError
from cadgen.core.findings import passed

_OPTIONS = "track wall probe uncertainty units per_turn sheet clockwise reading layer centre section"
_OF_TABLES = "delimiter encoding hidden_rows zero drift gaps"


def _options(args: Namespace) -> dict[str, Any]:
    columns = args.columns and [int(name) if name.isdecimal() else name for name in args.columns.split(",")]
    return {key: getattr(args, key) for key in f"{_OPTIONS} {_OF_TABLES}".split()} | {"columns": columns}


def copy(args: Namespace) -> int:
    try:
        result = api.copy(args.measured, args.like, args.out, as_is=args.as_is, **_options(args))
    except DesignError as refusal:
        if not args.json:
            raise
        result = api.CopyResult((), refusal.findings)
    if args.json:
        print(json.dumps(result.data(), indent=1))
    else:
        print(*result.findings, *(f"wrote {path}" for path in result.files), sep="\n")
    return 0 if passed(result.findings) else 1


def inspect(args: Namespace) -> int:
    result = api.inspect(args.design, args.measured, out=args.out, any_start=args.any_start, **_options(args))
    print(json.dumps(result.data(), indent=1) if args.json else f"{result}\nwrote {result.page}")
    return 0 if result.conforms else 1
