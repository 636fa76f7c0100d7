"""Runs `cadgen build` for one design, for a batch, or again on each save."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from cadgen.cli import console
from cadgen.core.findings import Finding
from cadgen.package import batch, formats, publish
from cadgen.package.formats import Selection
from cadgen.package.worker import Worker


def _designs(given: Sequence[Path]) -> list[Path]:
    """Returns each file once, with wildcards expanded, since Windows' shells leave that to the program."""
    found: list[Path] = []
    for path in given:
        matches = sorted(path.parent.glob(path.name.replace("**", "*"))) if "*" in path.name else []
        found += matches or [path]
    return list({path.absolute(): path for path in found}.values())


def _deliver(design: Path, package: publish.Package, folder: Path) -> list[Finding]:
    """Writes a package, and prints its findings."""
    findings = [*package.findings, *publish.publish(package, folder)]
    for finding in findings:
        print(f"{design}: {finding}")
    return findings


def _build_one(design: Path, selection: Selection, folder: Path, worker: Worker | None) -> int:
    """Builds one design. The worker makes the solids while this process makes the rest."""
    from cadgen.package.render import in_process, render_file

    try:
        package = render_file(design, selection, worker.start_solids if worker else in_process)
        _deliver(design, package, folder)
    except Exception as problem:
        return console.report_failure(problem, design)
    print(*(f"wrote {folder / name}" for name in package.files), sep="\n")
    return 0


def _build_batch(designs: Sequence[Path], selection: Selection, folder: Path, jobs: int) -> int:
    statuses: dict[Path, int] = {}
    warned = 0
    with closing(batch.render_all(designs, selection, jobs)) as results:
        for count, (design, result) in enumerate(results, 1):
            statuses[design] = 0
            try:
                if isinstance(result, Exception):
                    raise result
                findings = _deliver(design, result, folder)
                warned += any(finding.severity == "warning" for finding in findings)
                outcome = f"wrote {len(result.files)} files"
            except Exception as problem:
                statuses[design], outcome = console.report_failure(problem, design), "FAILED"
            print(f"[{count}/{len(designs)}] {design}: {outcome}")
    failed = [str(design) for design in designs if statuses[design]]
    summary = (
        f"Built {len(designs) - len(failed)} of {len(designs)} designs into {folder}, {warned} with warnings."
    )
    print(f"{summary} Failed: {', '.join(failed)}." if failed else summary)
    return max(statuses.values())


def _watch(designs: Sequence[Path], selection: Selection, folder: Path) -> int:
    worker = Worker()
    try:
        from cadgen.package.watch import saves

        for design in saves(designs):
            if not worker.alive:
                worker.close()
                worker = Worker()
            if clash := batch.name_clashes(designs).get(design):
                console.report_failure(clash)
            elif _build_one(design, selection, folder, worker):
                print("Not built: any earlier package is unchanged.", file=sys.stderr)
            print("Watching for changes. Ctrl-C stops.")
    except KeyboardInterrupt:
        pass
    finally:
        worker.close()
    return 0


def build(args: Namespace) -> int:
    selection, designs = formats.select(args.only, args.also), _designs(args.designs)
    publish.check_folder(args.out)
    if args.watch:
        return _watch(designs, selection, args.out)
    if len(designs) > 1:
        return _build_batch(designs, selection, args.out, args.jobs or batch.cores())
    if not selection.formats & formats.NEED_KERNEL:
        return _build_one(designs[0], selection, args.out, None)
    with Worker() as worker:
        return _build_one(designs[0], selection, args.out, worker)
