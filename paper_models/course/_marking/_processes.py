"""Keeping track of every process that a submission starts, and ending them all."""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.process import BaseProcess

import psutil

_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36  # Linux's prctl(2)


def adopt_orphans() -> None:
    """On Linux, make even a daemon that a submission starts remain this process's descendant."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def detach() -> None:
    """Lead a new process group, and on Linux die with the parent."""
    if sys.platform != "win32":
        os.setsid()
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL), 0, 0, 0)


def silence(*descriptors: int) -> None:
    """Connect standard streams to nothing, so that output is dropped and input ends at once."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in descriptors:
        os.dup2(nothing, descriptor)
    os.close(nothing)


class Family:
    """A running kernel and its descendants. ``adopted``: this process has no other children."""

    def __init__(self, kernel: BaseProcess, adopted: bool):
        self._kernel = kernel
        self._root = psutil.Process(None if adopted else kernel.pid)
        self._members = set() if adopted else {self._root}

    def _living(self) -> set[psutil.Process]:
        with suppress(psutil.Error):
            self._members.update(self._root.children(recursive=True))
        self._members = {member for member in self._members if member.is_running()}
        return self._members

    def megabytes(self) -> float:
        """The memory that they hold together."""
        total = 0
        for member in self._living():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total / 1e6

    def end(self) -> None:
        """Kill them all, and wait until they have gone."""
        self._living()
        if sys.platform != "win32" and self._kernel.pid:
            with suppress(OSError):
                os.killpg(self._kernel.pid, signal.SIGKILL)
        self._kernel.kill()
        for _ in range(10):  # again, in case one was forking as it died
            members = self._living()
            for member in members:
                with suppress(psutil.Error):
                    member.kill()
            self._kernel.join()
            if not members:
                return
            psutil.wait_procs(members, timeout=0.5)
