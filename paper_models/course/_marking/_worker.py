"""A worker: reads jobs, runs each in a new kernel under the limits, and writes their results.

While it waits for a kernel it writes empty lines. If the marker has gone, that fails, and the
worker clears up and ends: so nothing outlives even a marker that was killed.
"""

import json
import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from tempfile import TemporaryDirectory

from paper_models.course._marking import _kernel, _processes
from paper_models.course._marking._job import (
    STOPPED,
    WRITTEN_MB,
    Job,
    Result,
    Step,
    out_of_time,
)

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2  # for an interrupted step to stop by itself
_START_SECONDS = 120
_CRASHED = "it crashed Python"


class _Overstep(Exception):
    """The kernel broke a limit or died. The message says which."""


def supervise(job: Job, fork: bool, pulse: Callable[[], object]) -> list[Result]:
    """One result a step. A step that takes its kernel down is left out of a new run."""
    steps = job["steps"]
    results: dict[int, Result] = {}
    pending = list(range(len(steps)))
    allowed = job["total_seconds"]
    deadline = time.monotonic() + allowed
    while any("key" in steps[i] for i in pending) and time.monotonic() < deadline:
        with closing(_run([steps[i] for i in pending], job, fork, pulse)) as outcomes:
            for index in list(pending):
                try:
                    results[index] = next(outcomes)
                except _Overstep as reason:
                    results[index] = Result(status=STOPPED, detail=str(reason))
                    pending.remove(index)
                    break
                if "key" in steps[index]:
                    pending.remove(index)
                if time.monotonic() > deadline:
                    break
    late = Result(status=STOPPED, detail=f"the notebook had used up its {allowed:g} s")
    return [results.get(index, late) for index in range(len(steps))]


def _run(
    steps: list[Step], job: Job, fork: bool, pulse: Callable[[], object]
) -> Generator[Result, None, None]:
    """The results of steps run in one kernel, in an empty folder."""
    context = multiprocessing.get_context("fork") if fork else multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    with ours, TemporaryDirectory(prefix="marking-", ignore_cleanup_errors=True) as folder:
        kernel = context.Process(target=_kernel.run, args=(steps, job["seconds"], folder, theirs))
        kernel.start()
        theirs.close()
        family = _processes.Family(kernel, adopted=fork)

        def watch() -> None:
            pulse()
            if family.megabytes() > job["megabytes"]:
                raise _Overstep(f"it used more than {job['megabytes']} MB of memory")
            _limit_files(folder)

        try:
            _receive(ours, kernel, _START_SECONDS, watch)
            for _ in steps:
                with suppress(OSError):  # a dead kernel is noticed below
                    ours.send_bytes(b"next")
                message = _receive(ours, kernel, job["seconds"], watch)
                watch()  # or a later step would be blamed for what this one left
                yield json.loads(message)
        finally:
            family.end()


def _receive(
    connection: Connection, kernel: BaseProcess, seconds: float, watch: Callable[[], None]
) -> bytes:
    deadline = time.monotonic() + seconds + _GRACE_SECONDS
    try:
        while not connection.poll(_POLL_SECONDS):
            watch()
            if not kernel.is_alive():  # a copy that it forked may still hold the pipe open
                raise _Overstep(_CRASHED)
            if time.monotonic() > deadline:
                raise _Overstep(out_of_time(seconds)["detail"])
        return connection.recv_bytes()
    except (EOFError, OSError):
        raise _Overstep(_CRASHED) from None


def _limit_files(folder: str) -> None:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                total += os.lstat(os.path.join(parent, name)).st_size
    if total > WRITTEN_MB * 1e6:
        raise _Overstep(f"it wrote more than {WRITTEN_MB} MB of files")


def main() -> None:
    """Serve jobs from standard input until it closes."""
    fork = sys.argv[1] == "fork"
    jobs, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    _processes.silence(0, 1)
    if fork and sys.platform != "win32":
        _processes.adopt_orphans()
        os.register_at_fork(
            after_in_child=lambda: _processes.silence(jobs.fileno(), replies.fileno())
        )

    def reply(line: str = "") -> None:
        try:
            replies.write(f"{line}\n".encode())
            replies.flush()
        except OSError:
            _processes.silence(replies.fileno())
            sys.exit()

    for line in jobs:
        job = json.loads(line)
        if fork:
            _kernel.preload(job)
        reply(json.dumps(supervise(job, fork, reply)))


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        main()
