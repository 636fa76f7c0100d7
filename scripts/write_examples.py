"""Runs the manual's examples, and writes what they print into the pages.

Each page runs from top to bottom in an empty folder. A link to a file in `examples/` copies that file into
the folder. The words after a fenced block's language say what is done with the block:

    ```toml disk.toml           The block is saved as that file.
    ```toml append=disk.toml    The block is added to the end of that file.
    ```sh                       Each `cadgen` command is run, and must end with the exit status 0.
    ```sh status=1              The last command must end with that exit status.
    ```sh not-run               The commands are only shown, since they would wait for the user.
    ```python                   The code is run.
    ```text output              The block is rewritten with what the last `sh` or `python` block printed.
    ```toml output file=a.toml  The block is rewritten with the contents of that file.

In an output block, `head=N` and `tail=N` keep only the first and the last N lines.
"""

import contextlib
import io
import re
import shlex
import shutil
import sys
import tempfile
import textwrap
from pathlib import Path

from cadgen.cli.main import main as run_cadgen

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(?P<language>\w+)(?P<words>[^\n]*)\n(?P<text>.*?)^```", re.M | re.S)
SHIPPED_FILE = re.compile(r"\]\((examples/[^)]+)\)")
MAX_LINE = 120
"""A longer line is wrapped, as a terminal would wrap it. cadgen's tables are narrower than this."""
CUT = "[...]"
"""This line stands where lines of an output are left out."""


class ExampleError(Exception):
    """An example does not run as its page says."""


def block_options(block: re.Match[str]) -> dict[str, str]:
    """Returns the words after a block's language. A word with no `=` has an empty value."""
    pairs = (word.partition("=") for word in block["words"].split())
    return {name: value for name, _, value in pairs}


def run_commands(text: str, last_status: int) -> None:
    """Runs the `cadgen` commands of a shell block. A `make` command must name a target of the Makefile."""
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        program, *arguments = shlex.split(line, comments=True)
        if program == "cadgen":
            expected = last_status if number == len(lines) else 0
            if (status := run_cadgen(arguments)) != expected:
                raise ExampleError(f"`{line}` ended with the status {status}, and not {expected}.")
        elif program != "make" or f"\n{arguments[0]}:" not in (ROOT / "Makefile").read_text("utf-8"):
            raise ExampleError(f"`{line}` is neither a cadgen command nor a make target.")


def printed_by(language: str, text: str, options: dict[str, str]) -> str:
    """Runs a `sh` or `python` block, and returns all that it prints."""
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            if language == "python":
                exec(text, {})
            else:
                run_commands(text, int(options.get("status", 0)))
    except ExampleError as problem:
        raise ExampleError(f"{problem} The block printed:\n{printed.getvalue()}") from None
    return printed.getvalue()


def excerpt(output: str, head: int = 0, tail: int = 0) -> str:
    """Returns the first `head` and the last `tail` lines of an output, or all of it if both are 0."""
    lines = [line.rstrip() for line in output.splitlines()]
    if 0 < head + tail < len(lines):
        lines = [*lines[:head], CUT, *lines[len(lines) - tail :]]
    wrapped = (
        textwrap.fill(line, MAX_LINE, subsequent_indent="    ", break_on_hyphens=False) for line in lines
    )
    return "".join(f"{line}\n" for line in wrapped)


def refreshed(page: Path, folder: Path) -> str:
    """Runs a page's examples in the empty `folder`, and returns the page's text with their present output."""
    text, printed = page.read_text("utf-8"), ""
    for link in SHIPPED_FILE.findall(text):
        shutil.copy(page.parent / link, folder)

    def run_block(block: re.Match[str]) -> str:
        nonlocal printed
        language, options = block["language"], block_options(block)
        if "output" in options:
            output = Path(options["file"]).read_text("utf-8") if "file" in options else printed
            if not output or str(folder) in output:
                raise ExampleError(f"{page.name}: an output is empty, or holds a path of this machine.")
            shown = excerpt(output, int(options.get("head", 0)), int(options.get("tail", 0)))
            return f"```{language}{block['words']}\n{shown}```"
        if language in ("sh", "python"):
            printed = "" if "not-run" in options else printed_by(language, block["text"], options)
        elif "append" in options:
            file = Path(options["append"])
            file.write_text(f"{file.read_text('utf-8')}\n{block['text']}", "utf-8")
        elif options:
            (name,) = options
            Path(name).write_text(block["text"], "utf-8")
        return block[0]

    with contextlib.chdir(folder):
        return BLOCK.sub(run_block, text)


def main() -> None:
    """Refreshes the pages that the command line names, or else all of them."""
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        with tempfile.TemporaryDirectory() as folder:
            page.write_text(refreshed(page, Path(folder)), "utf-8")


if __name__ == "__main__":
    main()
