"""The process in which one submission runs: an IPython shell, without Jupyter's sockets.

On Linux it is forked from a worker that has already imported the libraries, which is what makes
marking quick. No student's code ever runs in the worker, so each kernel starts clean.
"""

import ast
import json
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from multiprocessing.connection import Connection
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from paper_models.course._marking import _processes
from paper_models.course._marking._job import RAISED, RAN, Job, Result, Step, out_of_time
from paper_models.course.checks import _record
from paper_models.course.checks._judge import WRONG, checks_of

_LONGEST_DETAIL = 1500


class _Shell(InteractiveShell):
    """A shell that nobody watches."""

    def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
        return None, "agg"

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """Formatting a traceback is slow, and only its last line is reported."""


@cache
def _shell() -> InteractiveShell:
    config = Config({"HistoryManager": {"enabled": False}})
    with tempfile.TemporaryDirectory() as profile:
        return _Shell.instance(config=config, ipython_dir=profile)


def preload(job: Job) -> None:
    """Import what the book's own cell and checks import, for later kernels to inherit."""
    shell = _shell()
    for node in ast.parse(shell.transform_cell(job["setup"])).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            exec(ast.unparse(node), {})
    for step in job["steps"]:
        if "key" in step:
            checks_of(step["key"].partition(".")[0])


def run(steps: list[Step], seconds: float, folder: str, results: Connection) -> None:
    """Run the steps in the folder and send each result. Then wait to be killed."""
    _processes.detach()
    _processes.silence(0, 1, 2)
    shell, me = _shell(), os.getpid()
    os.chdir(folder)
    tempfile.tempdir = os.environ["TMPDIR"] = folder
    sys.path.insert(0, folder)
    results.send_bytes(b"ready")
    for step in steps:
        results.recv_bytes()  # the worker has weighed what the last step left
        result = out_of_time(seconds)
        with _alarm(seconds) as rung:
            result = _check(shell, step["key"]) if "key" in step else _cell(shell, step["code"])
        if os.getpid() != me:  # the cell forked, and this is the copy
            os._exit(0)
        result["detail"] = result["detail"][:_LONGEST_DETAIL]
        results.send_bytes(json.dumps(out_of_time(seconds) if rung else result).encode())
    results.recv_bytes()  # while this process lives, its children can be found


@contextmanager
def _alarm(seconds: float) -> Iterator[list[bool]]:
    """Interrupt a long step as the stop button would. On Windows the worker kills it instead."""
    rung: list[bool] = []

    def ring(*_: object) -> None:
        rung.append(True)
        raise KeyboardInterrupt

    if sys.platform == "win32":
        yield rung
        return
    signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    with suppress(KeyboardInterrupt):
        yield rung
    signal.setitimer(signal.ITIMER_REAL, 0)


def _cell(shell: InteractiveShell, code: str) -> Result:
    outcome = shell.run_cell(code)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")  # as a notebook does after each cell
    error = outcome.error_before_exec or outcome.error_in_exec
    return Result(status=RAN, detail="") if error is None else _raised(error)


def _check(shell: InteractiveShell, key: str) -> Result:
    name = key.partition(".")[2]
    if name not in shell.user_ns:
        detail = f"There is no function {name}: its cell is missing, or stopped with an error."
        return Result(status=WRONG, detail=detail)
    try:
        verdict = _record(key, shell.user_ns[name])
    except BaseException as error:
        return _raised(error)
    return Result(status=verdict.status, detail=verdict.advice)


def _raised(error: BaseException) -> Result:
    return Result(status=RAISED, detail=f"{type(error).__name__}: {error}")
