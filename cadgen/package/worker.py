"""Runs a second process, which loads the CAD kernel while this one does the rest.

It is a fresh interpreter on every system, so nothing depends on fork. It only computes: it
writes nothing into the output folder, and it ends when its parent's pipe closes.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Self, TypeVar

from cadgen.core.errors import CadgenError, InputError
from cadgen.core.process_tuning import tune
from cadgen.solid import kernel

Result = TypeVar("Result")

_START = "import sys; sys.path[:] = sys.argv[1:]; from cadgen.package.worker import serve; serve({})"


class Worker:
    """Starts and calls one worker process. With `preload`, the worker loads the kernel at once."""

    def __init__(self, preload: bool = True) -> None:
        self._thread = ThreadPoolExecutor(1)
        # Its temporary files go here, so that none is left when it is stopped.
        self._scratch = tempfile.TemporaryDirectory(prefix="cadgen-", ignore_cleanup_errors=True)
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START.format(preload), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"TMPDIR": self._scratch.name},
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Runs a module-level function in the worker, and returns its result or raises its exception."""
        process = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump(pickle.dumps((function, arguments)), process.stdin)
            process.stdin.flush()
            result: Result
            result, problem = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            process.kill()
            raise InputError(
                f"The worker process was stopped (status {process.wait()}), perhaps for lack of memory. "
                "Nothing was written. Build again, with fewer --jobs if there were several."
            ) from None
        if problem:
            raise problem
        return result

    def start_solids(self, jobs: object) -> Callable[[], dict[str, bytes]]:
        """Starts the kernel's jobs, and returns a function that waits for their files."""
        return self._thread.submit(self.call, make_solids, jobs).result

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._thread.shutdown()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()
        self._scratch.cleanup()


def load_kernel() -> None:
    kernel.load()


def make_solids(jobs: object) -> dict[str, bytes]:
    return dict(kernel.load().run(jobs))


def serve(preload: bool) -> None:
    """Runs in the worker: answers calls until the parent's pipe closes."""
    tune()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # The kernel prints.
    with suppress(CadgenError):  # The first job that needs it reports this.
        if preload:
            load_kernel()
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while request := pickle.load(sys.stdin.buffer):
            answer: tuple[Any, Exception | None]
            try:
                function, arguments = pickle.loads(request)
                answer = function(*arguments), None
            except CadgenError as refusal:
                answer = None, refusal
            except Exception as fault:
                answer = None, RuntimeError(f"{type(fault).__name__}: {fault}")
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)
