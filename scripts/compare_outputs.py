"""Shows whether a change leaves every solid, program and computed value as it was.

    python scripts/compare_outputs.py OTHER_CHECKOUT [DESIGN ...]

Each template and released design is built by this checkout and by the other one. Solids, meshes, contours
and tables must have the same bytes. Programs must be the same but for their comments, and the JSON but for
the wording and the place of its findings. Sheets and pages are for people, so they are only listed.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = """
import sys, cadgen
for design in sys.argv[2:]:
    name = design.replace("\\\\", "/").rpartition("/")[2]
    cadgen.build(design, f"{sys.argv[1]}/{name}", also=["outline", "probe", "worksheet", "stl"])
"""


def build(checkout, designs, folder):
    """Builds the designs with the cadgen in `checkout`, unless `folder` holds them already."""
    if missing := [design for design in designs if not (folder / design.name).exists()]:
        subprocess.run([sys.executable, "-c", BUILD, folder, *missing], cwd=checkout, check=True)


def computed_values(path):
    data = json.loads(path.read_text("utf-8"))
    data["findings"] = [
        (finding["code"], finding["severity"], [cure["set"] for cure in finding["cures"]])
        for finding in data["findings"]
    ]
    return data


def program_blocks(path):
    blocks = (re.sub(r"\(.*?\)", "", line).strip() for line in path.read_text("utf-8").splitlines())
    return [block for block in blocks if block]


def is_for_people(path):
    is_contour = path.name.endswith(("-profile.dxf", "-outline.dxf"))
    return path.suffix in (".pdf", ".html") or (path.suffix == ".dxf" and not is_contour)


def compare(before, after, designs):
    """Prints each difference, and returns how many of them count."""
    names = sorted(
        {
            path.relative_to(folder)
            for folder in (before, after)
            for design in designs
            for path in (folder / design.name).glob("[!.]*")
        }
    )
    different, reworded = [], []
    for name in names:
        read = {".json": computed_values, ".ngc": program_blocks, ".nc": program_blocks}.get(
            name.suffix, Path.read_bytes
        )
        if not ((before / name).exists() and (after / name).exists()):
            different.append(name)
        elif read(before / name) != read(after / name):
            (reworded if is_for_people(name) else different).append(name)
    for name in different:
        print(f"different: {name}")
    print(f"{len(designs)} designs gave {len(names)} files, and {len(different)} of them differ.")
    print(f"Of the sheets and pages, {len(reworded)} changed: {' '.join(name.name for name in reworded)}")
    return len(different)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="a checkout of the version to compare with")
    parser.add_argument(
        "designs", type=Path, nargs="*", help="by default, all templates and released designs"
    )
    parser.add_argument(
        "--keep", type=Path, help="a folder that keeps the other version's files for next time"
    )
    arguments = parser.parse_intermixed_args()
    shipped = [*ROOT.glob("templates/*.toml"), *ROOT.glob("tests/released/*.toml")]
    designs = sorted(design.resolve() for design in arguments.designs or shipped)
    with tempfile.TemporaryDirectory() as folder:
        before, after = (arguments.keep or Path(folder, "before")).resolve(), Path(folder, "after")
        build(arguments.other, designs, before)
        build(ROOT, designs, after)
        return 1 if compare(before, after, designs) else 0


if __name__ == "__main__":
    sys.exit(main())
