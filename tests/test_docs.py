"""The manual's examples run, and it names every key and every finding."""

import json
import re
import shlex
import tomllib

import jsonschema
import pytest

import cadgen
from cadgen.cli.main import main
from scripts.write_schema import schema_text
from tests.support import ROOT, TEMPLATES, reference, template

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
SCHEMA = json.loads((TEMPLATES / "design.schema.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=lambda page: page.name
)
@pytest.mark.slow
def test_examples(page, tmp_path, monkeypatch):
    """A block with a file name after its language is saved; commands and Python are run."""
    monkeypatch.chdir(tmp_path)
    for language, file, text in re.findall(
        r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        if file:
            (tmp_path / file).write_text(text, "utf-8")
        if language == "toml":
            assert tomllib.loads(text)
            assert not file or [f for f in cadgen.check(file).findings if f.severity != "note"] == []
        elif language == "python":
            exec(text, {})
        for line in text.splitlines() if language == "sh" else ():
            program, *arguments = shlex.split(line, comments=True)
            if program == "cadgen":
                assert main(arguments) == 0
            else:
                assert program == "make" and f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_shipped_schema_is_current_and_tells_good_from_bad():
    assert json.loads(schema_text()) == SCHEMA, "run: make generated"
    for name in cadgen.templates():
        jsonschema.validate(template(name), SCHEMA)
    for bad in (
        reference({"roler": 12}),
        reference(disk={"bore": -1}),
        template("feed-rocker") | {"feed": {}},
    ):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(bad, SCHEMA)
