"""Reads and validates a TOML file. A mistake gets a message that names the file, the place and the cure."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path, PurePath
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from cadgen.core.errors import FileProblem, InputError, TomlFileError, suggest
from cadgen.core.notation import quoted
from cadgen.core.units import input_units
from cadgen.reading.field_types import MAX_STEPS, KeyProblem, format_value
from cadgen.reading.files import allowed_path, decode, read_bytes

Model = TypeVar("Model", bound=BaseModel)
KeySequence = Sequence[str | int]

_REFERENCES = (("pattern", "file"), ("needle", "mechanism"), ("drawing", "layout"))
_ONE_MEANING = re.findall(
    r"\w+",
    """format bore rotation keyway hub set_screw bolts index_mark roller arc_radius radii lifts segments
    start_radius base_radius min_radius step_laws follower language title revision author approved_by hardness
    radius_tolerance lift_tolerance profile_tolerance general_tolerance bore_fit groove_fit cutter dialect
    step_down step_over plunge_feed finish_feed safe_height coolant work_offset cam_material roller_material
    contact_width first_stitch drop_repeated_last chord_error projection""",
)
"""These keys mean the same wherever a user writes them. `units`, `phase` and `depth` do not."""
_LONGEST_LIST = 100_000
"""A longer list from Python is refused before it is copied. No key takes nearly so many entries."""
_MAX_DEPTH = 24
"""No valid design nests its tables and lists so deeply, so a deeper one probably holds itself."""
_MAX_PROBLEMS = 5
"""Only so many mistakes are reported at once, since later ones often follow from the first."""
_EXPECTED = {
    "bool_type": "true or false",
    "list_type": "a list in square brackets (or tables headed by [[double brackets]])",
    "model_type": "a table: { key = value, ... }",
    "string_type": "text in quotes",
}


@dataclass(frozen=True)
class Source:
    """Holds a TOML file that is parsed, but not yet validated."""

    path: Path
    text: str
    data: dict[str, Any]

    @classmethod
    def read(cls, path: Path, what: str = "design file") -> "Source":
        text, certain = decode(read_bytes(path, 1, what), path)
        source = cls(path, text, _parse(path, text))
        if not source.data:
            raise InputError(f"{path}: the {what} is empty. `cadgen new` lists templates to start from.")
        for place, value in () if certain else _strings(source.data, ()):
            if not value.replace("°", "").isascii():
                raise source.problem(
                    place,
                    "this text cannot be read for certain, since the file is in an unknown code page. "
                    "Save the file as UTF-8",
                )
        return source

    @classmethod
    def of(cls, design: Mapping[str, Any]) -> "Source":
        """Takes a design that is given in Python. Files that it names are found from the working folder."""
        source = cls(Path("design"), "", {})
        return replace(source, data=source._plain(design, ()))

    def _plain(self, value: Any, place: tuple[str | int, ...]) -> Any:
        """Converts a Python value to what TOML would give. A key set to None is left out."""
        if len(place) > _MAX_DEPTH:
            raise self.problem(place[:3], "is nested too deeply, or holds itself")
        if isinstance(value, Mapping):
            items = ((str(key), item) for key, item in value.items() if item is not None)
            return {key: self._plain(item, (*place, key)) for key, item in items}
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, list | tuple | range):
            if len(value) > _LONGEST_LIST:
                raise self.problem(place, f"has {len(value):,} entries; the limit is {MAX_STEPS:,}")
            return [self._plain(item, (*place, k)) for k, item in enumerate(value)]
        if isinstance(value, Fraction | Decimal):
            return float(value)
        return str(value) if isinstance(value, PurePath) else value

    def validate(self, model: type[Model]) -> Model:
        """Returns the file's data as `model`, with lengths in mm. Raises `InputError` for any mistake."""
        try:
            with input_units(self.data.get("units")):
                return model.model_validate(self.data)
        except ValidationError as failure:
            problems = failure.errors(include_url=False)
        # A mistyped key is also reported as a missing one: the unknown key is the better message.
        unknown = [problem for problem in problems if problem["type"] == "extra_forbidden"]
        explained = (_explain(model, problem, self.data) for problem in (unknown or problems)[:_MAX_PROBLEMS])
        raise TomlFileError(dict.fromkeys(self._located(place, cause) for place, cause in explained))

    def problem(self, place: KeySequence, message: str) -> InputError:
        """Returns the error for the key at `place`, which names the file and the line."""
        return TomlFileError([self._located(place, message)])

    def _located(self, place: KeySequence, cause: str) -> FileProblem:
        return FileProblem(self.path, self._line(place), tuple(place), f"{cause.rstrip('. ')}.")

    def beside(self, name: str) -> Path:
        """Returns the path of a file that this one names. Windows' backslashes work everywhere."""
        return allowed_path(self.path.parent / name.replace("\\", "/"))

    def references(self) -> list[Path]:
        """Returns the other files that a design names, whether or not the rest of it is valid."""
        tables = [(self.data.get(table), key) for table, key in _REFERENCES]
        tracks = self.data.get("track")
        for track in tracks if isinstance(tracks, list) else ():
            tables += [(track.get("table"), "file")] if isinstance(track, dict) else []
        names = (table.get(key) for table, key in tables if isinstance(table, dict))
        return [self.beside(name) for name in names if isinstance(name, str)]

    def _line(self, place: KeySequence) -> int | None:
        """Returns the line of the key or table header that comes nearest to `place`."""
        best, found = 0, None
        table: list[str | int] = []
        seen: dict[str, int] = {}
        for number, line in enumerate(self.text.split("\n"), 1):
            if header := re.match(r"\s{0,99}(\[\[?) ?([A-Za-z][\w.-]*) ?\]", line):
                first, *rest = header[2].split(".")
                if header[1] == "[[" and not rest:
                    seen[first] = seen.get(first, -1) + 1
                path = table = [first, *([seen[first]] if first in seen else []), *rest]
            elif key := re.match(r"\s{0,99}([\w-]+)\s{0,99}=", line):
                path = [*table, key[1]]
            else:
                continue
            if len(path) > best and path == list(place[: len(path)]):
                best, found = len(path), number
        return found


def _parse(path: Path, text: str) -> dict[str, Any]:
    # The parser's time grows with the square of a dotted key's length.
    if re.search(r"(?:\.[ \t]{0,9}[\w\"'-]{1,99}[ \t]{0,9}){40}", text):
        raise InputError(f"{path}: a key has more than 40 dotted parts. Use the keys in the manual.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as problem:
        cause, _, position = str(problem).partition(" (at ")
        lines = text.rstrip("\n").split("\n")
        match = re.match(r"line (\d+)", position)
        number = min(int(match[1]), len(lines)) if match else len(lines)
        line = lines[number - 1].strip()
        cure = "Check the quotes, brackets and commas here and just before."
        if re.search(r"=\s?-?\d+,\d+\s?(#.*)?$", line[:200]):
            cure = "Write decimals with a point: 12.5."
        elif re.search(r"=\s?(\d+ )?\d+/\d+\s?(#.*)?$", line[:200]):
            cure = 'Write a fraction as text with its unit: "1/2 in".'
        elif re.search(r"[-+=,\[ ]\.\d", line):
            cure = "Put a 0 before the point: 0.5."
        elif path.suffix.lower() in (".csv", ".txt", ".tsv"):
            cure = 'If this is a stitch table, name it in a design: see "cadgen new bartack-42".'
        elif re.search("[“”„«»]", line):
            cure = 'Use straight quotes: ".'
        elif "\\" in line:
            cure = "Put text that holds a backslash in 'single quotes'."
        elif "\xa0" in line:
            cure = "Replace its no-break spaces with plain ones."
        message = f"not valid TOML ({cause[:80]}) in {quoted(line)}. {cure}"
        raise TomlFileError([FileProblem(path, number, (), message)]) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is nested too deeply or is far too long. Simplify it.") from None


def _strings(value: object, place: tuple[str | int, ...]) -> Iterator[tuple[KeySequence, str]]:
    if isinstance(value, str):
        yield place, value
    elif isinstance(value, dict | list) and len(place) < _MAX_DEPTH:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _strings(item, (*place, key))


def _inner_model(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next((model for arg in get_args(annotation) if (model := _inner_model(arg))), None)


def _home(root: type[BaseModel], key: str, place: KeySequence, data: Mapping[str, Any]) -> str:
    """Says where a key under the wrong header belongs, if it would do there what the user meant."""
    if key == "noise" and place[-1:] == ["table"]:
        return "It belongs on a line of its own under [[track]]. "
    under_a_header = len(place) <= 1 or (len(place) == 2 and isinstance(place[1], int))
    if key not in _ONE_MEANING or not under_a_header:
        return ""
    if key in root.model_fields:
        return "" if key in data else "It belongs above the first table. "
    tables = ((name, _inner_model(field.annotation)) for name, field in root.model_fields.items())
    homes = [name for name, table in tables if table and key in table.model_fields]
    # If its home has the key already, this one is meant for something else.
    if len(homes) != 1 or (isinstance(home := data.get(homes[0]), dict) and key in home):
        return ""
    return "It belongs under [[track]]. " if homes == ["track"] else f"It belongs under [{homes[0]}]. "


def _explain(
    root: type[BaseModel], problem: Mapping[str, Any], data: Mapping[str, Any]
) -> tuple[KeySequence, str]:
    """Turns one of pydantic's errors into the key's path and a cause in the user's terms."""
    place: list[str | int] = []
    keys: list[str] = []
    model: type[BaseModel] | None = root
    for part in problem["loc"]:
        if isinstance(part, int):
            place.append(part)
        elif model and part in model.model_fields:
            place.append(part)
            model = _inner_model(model.model_fields[part].annotation)
        elif model:
            keys = list(model.model_fields)
    kind, context, value = problem["type"], problem.get("ctx", {}), problem["input"]
    if kind == "extra_forbidden":
        key = str(problem["loc"][-1])
        return [*place, key], f"unknown key. {_home(root, key, place, data) or suggest(key, keys)}"
    if kind == "value_error":
        cause = context["error"]
        return [*place, *(cause.path if isinstance(cause, KeyProblem) else ())], str(cause)
    if kind == "literal_error":
        place = place[:-1] if len(place) > 1 and place[-1] == "kind" and isinstance(place[-2], str) else place
        choices = re.findall(r"'([^']*)'", context["expected"])
        return (
            place,
            f"{format_value(value)} is not allowed. {suggest(format_value(value).strip(chr(34)), choices)}",
        )
    if kind == "missing":
        return place, "is missing; add it"
    if kind in ("too_long", "too_short"):
        limit = (
            f"the limit is {context['max_length']:,}"
            if kind == "too_long"
            else f"it needs {context['min_length']}"
        )
        return place, f"has {len(value):,} entries; {limit}"
    return place, f"must be {_EXPECTED[kind]}, not {format_value(value)}" if kind in _EXPECTED else problem[
        "msg"
    ]
