"""Serves the editor on the loopback address, behind a token, and to its own page only."""

import asyncio
import mimetypes
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler

from cadgen import report
from cadgen.core.errors import CadgenError, InputError
from cadgen.core.resources import templates
from cadgen.editor.findings import internal_error_message
from cadgen.editor.jobs import Upload
from cadgen.editor.session import Session
from cadgen.editor.worker_pool import VIEWS, WorkerPool
from cadgen.measuring.inputs.measurements import MAX_MEGABYTES, MAX_SCAN_MEGABYTES
from cadgen.package.templates import list_templates
from cadgen.reading.files import MEGABYTE, too_large
from cadgen.reading.table_spec import STITCHES

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".json": "application/json"}
"""These types are fixed here, since Windows takes them from its registry, where they are often wrong."""


def _assets() -> dict[str, Path]:
    from cadgen.drawing.lettering import font_file

    own = Path(__file__).with_name("assets").iterdir()
    shared = (Path(report.__file__).with_name("assets") / name for name in ("report.css", "player.js"))
    return {path.name: path for path in (*own, *shared, templates() / "design.schema.json", font_file())}


def _file(name: str, data: bytes) -> web.Response:
    kind = _TYPES.get(Path(name).suffix) or mimetypes.guess_type(name)[0] or "application/octet-stream"
    return web.Response(body=data, content_type=kind)


async def _upload(request: web.Request, megabytes: int, what: str) -> bytes:
    if request.content_length is None or request.content_length > megabytes * MEGABYTE:
        raise too_large(request.query["name"], megabytes, what)
    return await request.content.readexactly(request.content_length)


async def _measurements(request: web.Request) -> Upload:
    name = request.query["name"]
    if Path(name).suffix.lower() in (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp"):
        return Upload(name, await _upload(request, MAX_SCAN_MEGABYTES, "scan"))
    return Upload(name, await _upload(request, MAX_MEGABYTES, "file of measurements"))


def _measuring_options(form: Mapping[str, str]) -> dict[str, Any]:
    """Turns the fields of the page's Measure tab into the arguments that `copy` and `inspect` share."""
    texts = ("track", "wall", "probe", "uncertainty", "units", "sheet", "reading", "layer", "gaps")
    options: dict[str, Any] = {key: form.get(key) or None for key in texts}
    options |= {key: float(form[key]) if form.get(key) else None for key in ("per_turn", "section", "drift")}
    columns = [name.strip() for name in form.get("columns", "").split(",") if name.strip()]
    options["columns"] = [int(name) if name.isdecimal() else name for name in columns] or None
    options["clockwise"] = {"cw": True, "ccw": False}.get(form.get("direction", ""))
    centre = [form.get(key) for key in ("centre_x", "centre_y")]
    options["centre"] = [float(coordinate or 0) for coordinate in centre] if any(centre) else None
    return options


class EditorServer:
    """Answers the page's requests. Each public handler is served at api/ under its own name."""

    def __init__(self, session: Session, workers: WorkerPool, port: int) -> None:
        self.session, self.workers, self.token = session, workers, secrets.token_urlsafe(24)
        self.hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
        self._thread, self._assets = ThreadPoolExecutor(1), _assets()

    async def _on_session_thread(self, function: Callable[..., Any], *arguments: object) -> Any:
        return await asyncio.get_running_loop().run_in_executor(self._thread, function, *arguments)

    @web.middleware
    async def guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Refuses a request with a wrong token, with another Host (DNS rebinding) or with another Origin."""
        host, token = request.headers.get("Host"), request.raw_path.split("/")[1:2] or [""]
        own = host in self.hosts and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        if not own or not secrets.compare_digest(token[0].encode(errors="replace"), self.token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that cadgen edit printed.")
        try:
            response = await handler(request)
        except web.HTTPException:
            raise
        except CadgenError as problem:
            response = web.json_response({"error": str(problem)}, status=400)
        except Exception as fault:
            response = web.json_response({"error": internal_error_message(fault)}, status=500)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    async def asset(self, request: web.Request) -> web.Response:
        if (name := request.match_info["name"] or "index.html") not in self._assets:
            raise web.HTTPNotFound
        return _file(name, self._assets[name].read_bytes())

    async def output(self, request: web.Request) -> web.Response:
        if (name := request.match_info["name"]) not in self.workers.files:
            raise web.HTTPNotFound
        response = _file(name, self.workers.files[name])
        if name.endswith(".html"):
            response.headers["Content-Security-Policy"] = "sandbox allow-scripts allow-downloads"
        return response

    async def act(self, request: web.Request) -> web.Response:
        asked = await request.json()
        answer = await self._on_session_thread(
            self.session.act, asked["actions"], asked["version"], asked["plots"]
        )
        return web.json_response(answer | {"progress": self.workers.progress})

    async def gallery(self, request: web.Request) -> web.Response:
        return web.json_response(await self._on_session_thread(self.session.gallery))

    async def thumbnail(self, request: web.Request) -> web.Response:
        if (name := request.query["name"]) not in list_templates():
            raise web.HTTPNotFound
        return web.json_response({"html": await self.workers.thumbnail(name)})

    async def reach(self, request: web.Request) -> web.Response:
        return web.json_response(
            await self._on_session_thread(self.session.allowed_ranges, int(request.query["stitch"]))
        )

    async def view(self, request: web.Request) -> web.Response:
        if (name := request.query["name"]) not in VIEWS:
            raise web.HTTPNotFound
        state = await self._on_session_thread(self.session.current)
        part = request.query.get("part", "")
        answer = await self.workers.view(name, state, lambda: self.session.version != state[1], part)
        return web.json_response(answer | {"version": state[1]})

    async def pattern(self, request: web.Request) -> web.Response:
        data = await _upload(request, STITCHES.megabytes, "pattern file")
        action = {"do": "pattern file", "name": request.query["name"], "data": data}
        answer = await self._on_session_thread(self.session.act, [action], -1, False)
        return web.json_response({"error": answer["refused"]} if answer["refused"] else {})

    async def copy(self, request: web.Request) -> web.Response:
        measured, options = await _measurements(request), _measuring_options(request.query)
        snapshot, version = await self._on_session_thread(self.session.current)
        options["as_is"] = "as_is" in request.query
        return web.json_response(await self.workers.copy(snapshot, version, measured, options))

    async def inspect(self, request: web.Request) -> web.Response:
        measured, options = await _measurements(request), _measuring_options(request.query)
        snapshot, version = await self._on_session_thread(self.session.current)
        options["any_start"] = "any_start" in request.query
        return web.json_response(await self.workers.inspect(snapshot, version, measured, options))

    async def build(self, request: web.Request) -> web.Response:
        saved = await self._on_session_thread(self.session.act, [{"do": "save"}], -1, False)
        if saved["refused"]:
            raise InputError(saved["refused"])
        return web.json_response(
            await self.workers.build(*await self._on_session_thread(self.session.current))
        )

    def application(self) -> web.Application:
        application = web.Application(middlewares=[self.guard], client_max_size=8 * MEGABYTE)
        for handler in (self.gallery, self.thumbnail, self.reach, self.view):
            application.router.add_get(f"/{self.token}/api/{handler.__name__}", handler)
        for handler in (self.act, self.pattern, self.copy, self.inspect, self.build):
            application.router.add_post(f"/{self.token}/api/{handler.__name__}", handler)
        application.router.add_get(f"/{self.token}/out/{{name:.+}}", self.output)
        application.router.add_get(f"/{self.token}/{{name:[^/]*}}", self.asset)
        return application


def serve(design: Path | None, out: Path | None, port: int, browser: bool) -> None:
    """Runs the editor until Ctrl-C."""
    folder = (design.absolute().parent if design else Path.cwd()).resolve()
    if design and design.is_symlink():
        design = design.resolve()
        folder = design.parent
    session = Session(design and folder / design.name, folder)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as problem:
        raise InputError(f"Cannot listen on port {port} ({problem.strerror}). Leave out --port.") from None
    workers, port = WorkerPool((out or folder / "out").absolute()), listener.getsockname()[1]
    editor = EditorServer(session, workers, port)
    address = f"http://127.0.0.1:{port}/{editor.token}/"
    print(f"{address}\nThe editor is at that address. Ctrl-C stops it.", flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    try:
        with suppress(KeyboardInterrupt):
            web.run_app(
                editor.application(), sock=listener, print=None, access_log=None, shutdown_timeout=0.5
            )
    finally:
        workers.close()
