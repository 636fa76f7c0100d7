"""Collects what the source says beside its definitions: each key's help, and each finding's explanation.

A key's help is the docstring under its field. It is read here, and not while cadgen runs, since reading
source files would slow every command down.
"""

import ast
import importlib
import inspect
import pkgutil
import textwrap
from functools import cache
from itertools import pairwise

import cadgen
from cadgen.core.findings import FindingType


@cache
def _field_docstrings(model):
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(model))).body
    return {
        field.target.id: inspect.cleandoc(following.value.value)
        for field, following in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign)
        and isinstance(following, ast.Expr)
        and isinstance(following.value, ast.Constant)
    }


def key_help(model, key):
    """Returns the paragraphs of a key's help, from the model or the nearest base that defines the key."""
    owner = next(base for base in model.__mro__ if key in inspect.get_annotations(base))
    if key not in (docstrings := _field_docstrings(owner)):
        raise SystemExit(
            f"{inspect.getfile(owner)}: {owner.__name__}.{key} has no help. Put a docstring under the field."
        )
    return [" ".join(paragraph.split()) for paragraph in docstrings[key].split("\n\n")]


@cache
def finding_types():
    """Returns every finding's definition, in the order of the codes."""
    found = set()
    for module in pkgutil.walk_packages(cadgen.__path__, "cadgen."):
        if module.name != "cadgen.__main__":
            values = vars(importlib.import_module(module.name)).values()
            found |= {value for value in values if isinstance(value, FindingType)}
    return sorted(found, key=lambda each: each.code)
