"""Renders many designs at once, one worker process to a core.

Loading the kernel costs as much as ten small solids, so at first only half of the workers load it.
The others make the drawings and programs, and load it when none of those are left.
"""

import os
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from threading import Condition, Thread
from typing import Any

from cadgen.core.errors import CadgenError, InputError
from cadgen.package.formats import NEED_KERNEL, Selection
from cadgen.package.publish import Package
from cadgen.package.worker import Worker, load_kernel, make_solids


def cores() -> int:
    """Returns the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _without_solids(path: Path, selection: Selection) -> tuple[Package, dict[str, Any]]:
    """Runs in a worker. Returns the package without the kernel's files, and the jobs for those."""
    from cadgen.package.render import render_file

    jobs: dict[str, Any] = {}

    def put_off(wanted: Mapping[str, Any]) -> Callable[[], dict[str, bytes]]:
        jobs.update(wanted)
        return lambda: {}

    return render_file(path, selection, put_off), jobs


def name_clashes(designs: Sequence[Path]) -> dict[Path, InputError]:
    """Returns an error for each design that shares its name with another, ignoring case."""
    from cadgen.kinds.registry import design_of, read_source

    groups = defaultdict(list)
    for path in designs:
        with suppress(CadgenError):  # Its own build reports that.
            groups[design_of(read_source(path)).name.casefold()].append(path)
    return {
        path: InputError(
            f'{path}: {others[0]} has the same name, "{name}", '
            "so their files would overwrite each other. Rename one."
        )
        for name, group in groups.items()
        for path in group
        if (others := [other for other in group if other != path])
    }


class _BatchPool:
    """Runs a thread for each worker, which feeds it and replaces it if it dies."""

    def __init__(self, size: int, selection: Selection) -> None:
        self.results: SimpleQueue[tuple[Path, Package | Exception]] = SimpleQueue()
        self._selection, self._changed, self._open = selection, Condition(), True
        self._designs: deque[Path] = deque()
        self._solids: deque[tuple[Path, Package, dict[str, Any]]] = deque()
        self._loaded = [bool(selection.formats & NEED_KERNEL) and k % 2 == 0 for k in range(size)]
        self._workers = [Worker(loaded) for loaded in self._loaded]
        self._threads = [Thread(target=self._feed, args=(k,), daemon=True) for k in range(size)]
        for thread in self._threads:
            thread.start()

    def add(self, designs: Iterable[Path]) -> None:
        with self._changed:
            self._designs.extend(designs)
            self._changed.notify_all()

    def _feed(self, k: int) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._designs or self._solids or not self._open)
                if not self._open:
                    return
                if not self._workers[k].alive:
                    self._workers[k].close()
                    self._workers[k] = Worker(self._loaded[k])
                solid = self._solids.popleft() if self._solids and self._loaded[k] else None
                design = solid[0] if solid else None
                if design is None and self._designs:
                    design = self._designs.popleft()
            if design is None:
                # Only solids are left. The worker loads the kernel before it takes one, so none waits for it.
                with suppress(CadgenError):
                    self._workers[k].call(load_kernel)
                self._loaded[k] = True
                continue
            try:
                self._advance(self._workers[k], design, solid[1:] if solid else None)
            except Exception as problem:
                self.results.put((design, problem))

    def _advance(self, worker: Worker, design: Path, begun: tuple[Package, dict[str, Any]] | None) -> None:
        """Does the next stage of a design: first everything but its solids, and then those."""
        package, jobs = begun or worker.call(_without_solids, design, self._selection)
        if jobs and not begun:
            with self._changed:
                self._solids.append((design, package, jobs))
                self._changed.notify_all()
            return
        solids = worker.call(make_solids, jobs) if jobs else {}
        self.results.put((design, replace(package, files=solids | dict(package.files))))

    def close(self) -> None:
        with self._changed:
            self._open = False
            self._changed.notify_all()
        for worker in self._workers:
            worker.close()
        for thread in self._threads:
            thread.join()


def render_all(
    designs: Sequence[Path], selection: Selection, jobs: int
) -> Generator[tuple[Path, Package | Exception], None, None]:
    """Yields each design's package or failure as it finishes. Closing the iterator stops the workers."""
    with closing(_BatchPool(min(jobs, len(designs)), selection)) as pool:
        refused = name_clashes(designs)
        pool.add(path for path in designs if path not in refused)
        yield from refused.items()
        owners: dict[str, Path] = {}
        for _ in range(len(designs) - len(refused)):
            path, result = pool.results.get()
            names = [name.casefold() for name in result.files] if isinstance(result, Package) else []
            if taken := next((name for name in names if name in owners), None):
                yield path, InputError(f"{path}: {owners[taken]} also writes {taken}. Rename one.")
            else:
                owners |= dict.fromkeys(names, path)
                yield path, result
