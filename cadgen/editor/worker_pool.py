"""Hands slow work to worker processes, and keeps the files that the page may download."""

import asyncio
import io
import zipfile
from base64 import b64encode
from collections import defaultdict
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

from cadgen.core.errors import InputError
from cadgen.editor import jobs
from cadgen.editor.findings import finding_for_page
from cadgen.editor.jobs import Answer, Upload
from cadgen.editor.snapshot import DesignSnapshot, safe_name
from cadgen.package import publish
from cadgen.package.worker import Worker

VIEWS: dict[str, tuple[str, Callable[..., Answer]]] = {
    "cures": ("cures", jobs.cures),
    "values": ("sheets", jobs.values),
    "drawing": ("sheets", jobs.drawing),
    "paths": ("sheets", jobs.paths),
    "solid": ("kernel", jobs.solid),
}
"""Each view names its worker and its job. A worker starts when it is first needed."""


def _zipped(package: publish.Package) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in package.files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


class WorkerPool:
    """Runs jobs in three worker processes: "cures", "sheets" and "kernel". Each does one job at a time."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.files: dict[str, bytes] = {}
        self.progress: Answer | None = None
        self._workers: dict[str, Worker] = {}
        self._locks: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    def close(self) -> None:
        for worker in self._workers.values():
            worker.close()

    async def _call(self, name: str, function: Callable[..., Any], *arguments: object) -> Any:
        if name in self._workers and not self._workers[name].alive:
            self._workers.pop(name).close()
        if name not in self._workers:
            self._workers[name] = Worker(preload=False)
        return await asyncio.to_thread(self._workers[name].call, function, *arguments)

    async def view(
        self, name: str, state: tuple[DesignSnapshot, int], is_old: Callable[[], bool], part: str
    ) -> Answer:
        """Makes one of `VIEWS`, unless the design has changed again while the job waited for its worker."""
        worker, job = VIEWS[name]
        async with self._locks[worker]:
            if is_old():
                return {"old": True}
            answer: Answer = await self._call(
                worker, jobs.run, job, *state, *([part] if name == "solid" else [])
            )
        return answer | {"stl": b64encode(answer["stl"]).decode()} if "stl" in answer else answer

    async def thumbnail(self, template: str) -> str:
        async with self._locks["cures"]:
            return str(await self._call("cures", jobs.thumbnail, template))

    async def build(self, snapshot: DesignSnapshot, version: int) -> Answer:
        """Builds the package into the output folder, and offers its files and a ZIP for download."""
        publish.check_folder(self.out)
        async with self._locks["kernel"]:
            try:
                for done, (words, job) in enumerate(jobs.BUILD.items()):
                    self.progress = {"words": words, "done": done + 0.5, "of": len(jobs.BUILD)}
                    answer: Answer = await self._call("kernel", jobs.run, job, snapshot, version)
                    if answer.get("refused"):
                        return answer
            finally:
                self.progress = None
            package: publish.Package = answer["package"]
            findings = [*package.findings, *publish.publish(package, self.out)]
        archive = f"{package.name}.zip"
        self.files |= {**package.files, archive: await asyncio.to_thread(_zipped, package)}
        return {
            "files": list(package.files),
            "zip": archive,
            "folder": str(self.out),
            "findings": [finding_for_page(snapshot, finding) for finding in findings],
        }

    def _copy_path(self, snapshot: DesignSnapshot) -> Path:
        """Returns a name with which no file in the folder starts, since a copy brings several."""
        taken = [path.name.casefold() for path in snapshot.path.parent.iterdir()]
        stems = (f"{snapshot.path.stem.split('-copy')[0]}-copy{k}" for k in count(1))
        stem = next(s for s in stems if not any(name.startswith(s.casefold()) for name in taken))
        return snapshot.path.with_name(f"{stem}.toml")

    async def copy(self, snapshot: DesignSnapshot, version: int, measured: Upload, options: Answer) -> Answer:
        """Copies a cam into a new design beside the open one."""
        async with self._locks["sheets"]:
            out = self._copy_path(snapshot)
            return await self._with_measurements(jobs.copy, snapshot, version, measured, out, options)

    async def inspect(
        self, snapshot: DesignSnapshot, version: int, measured: Upload, options: Answer
    ) -> Answer:
        """Inspects a made part against the open design."""
        async with self._locks["sheets"]:
            return await self._with_measurements(jobs.inspect, snapshot, version, measured, self.out, options)

    async def _with_measurements(
        self,
        job: Callable[..., Answer],
        snapshot: DesignSnapshot,
        version: int,
        measured: Upload,
        out: Path,
        options: Answer,
    ) -> Answer:
        """Runs a job that reads measurements, and offers the page that it writes for download."""
        measured = Upload(safe_name(measured.name), measured.data)
        if measured.name in snapshot.files:
            raise InputError(
                f"{measured.name}: the measurements have the name of one of the design's files. Rename them."
            )
        answer: Answer = await self._call("sheets", jobs.run, job, snapshot, version, measured, out, options)
        if page := answer.get("page"):
            self.files[page.name] = page.read_bytes()
            answer["page"] = page.name
        return answer
