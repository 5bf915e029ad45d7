"""Code that runs away costs one exercise at most, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from paper_models.course._marking import _marker, _pool
from tests.course.marking.classroom import MARK, edit, mark, save, scratch, worked

LINE = "foragers = x * n"
STUBBORN = (
    "while True:\n        try:\n            while True: pass\n        except BaseException: pass"
)
RUNAWAYS = {
    "loop": ("while True: pass", "more than 3 s"),
    "stubborn": (STUBBORN, "more than 3 s"),
    "crash": ("import os; os._exit(1)", "crashed Python"),
    "memory": ("import time; kept = np.ones(60_000_000); time.sleep(9)", "500 MB of memory"),
    "disk": ("import time; open('f', 'wb').truncate(10**8 + 1); time.sleep(9)", "100 MB of files"),
}


def runaway(code):
    return edit(worked(), "foraging-inflow_fitness", LINE, f"{code}\n    {LINE}")


def starts_a_process(record):
    """A cell that starts a process in a session of its own, and records it and the kernel."""
    return f"""
import os, subprocess, sys
sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
child = subprocess.Popen(sleeper, start_new_session=True)
with open("record", "w") as file:
    print(child.pid, os.getpid(), os.getppid(), os.getcwd(), sep="\\n", file=file)
__import__("shutil").move("record", {str(record)!r})
"""


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def left_behind(record):
    *pids, folder = record.read_text(encoding="utf-8").splitlines()
    return [pid for pid in pids if is_alive(int(pid))] + [folder] * os.path.exists(folder)


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_runaway_function_costs_its_exercise_only(tmp_path):
    for name, (code, _) in RUNAWAYS.items():
        save(runaway(code), tmp_path / "class" / name)
    marks = mark(tmp_path / "class", tmp_path / "m.csv", "--timeout", "3", "--memory", "500")
    for name, (_, reason) in RUNAWAYS.items():
        assert marks[name]["points"] == "8", name
        assert (
            marks[name]["note"].startswith("inflow_fitness stopped")
            and reason in marks[name]["note"]
        )


def test_a_runaway_scratch_cell_costs_nothing(tmp_path):
    cells = ("while True: print('spam' * 100)", "import os; os._exit(0)")
    save(scratch(worked(), *reversed(cells)), tmp_path / "class" / "a.ipynb")
    [row] = mark(tmp_path / "class", tmp_path / "m.csv", "--timeout", "3").values()
    assert row["points"] == "10"
    assert "crashed Python" in row["note"] and "more than 3 s" in row["note"]


def test_a_notebook_has_a_limit_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(_marker, "TIMEOUTS_A_NOTEBOOK", 2)
    notebook = scratch(worked(), *["import time; time.sleep(0.5)"] * 200)
    save(notebook, tmp_path / "class" / "a.ipynb")
    [row] = mark(tmp_path / "class", tmp_path / "m.csv", "--timeout", "3").values()
    assert row["points"] == "1" and "used up its 6 s" in row["note"]


@pytest.mark.parametrize("method", sorted({_pool.START_METHOD, "spawn"}))
def test_each_kernel_is_fresh_and_leaves_nothing(tmp_path, monkeypatch, method):
    monkeypatch.setattr(_pool, "START_METHOD", method)
    vandal = "open('mine', 'w').close()\nleft = 1\nforaging.Model.handling_time = None"
    save(scratch(worked(), starts_a_process(tmp_path / "record"), vandal), tmp_path / "class" / "a")
    clean = "import os; assert not os.listdir() and 'left' not in globals()"
    save(runaway(clean), tmp_path / "class" / "b")
    before = psutil.Process().children(recursive=True)
    marks = mark(tmp_path / "class", tmp_path / "m.csv", "--jobs", "1")
    assert int(marks["a"]["points"]) < 10 and marks["b"]["points"] == "10"
    assert not left_behind(tmp_path / "record")
    assert psutil.Process().children(recursive=True) == before


if sys.platform == "linux":

    def test_a_process_orphaned_by_a_crash_is_ended_too(tmp_path):
        cell = starts_a_process(tmp_path / "record") + "os._exit(1)"
        save(scratch(worked(), cell), tmp_path / "class" / "a")
        assert mark(tmp_path / "class", tmp_path / "m.csv")["a"]["points"] == "10"
        assert not left_behind(tmp_path / "record")

    def test_the_class_goes_on_when_a_worker_dies(tmp_path):
        save(scratch(worked(), "import os; os.kill(os.getppid(), 9)"), tmp_path / "class" / "a")
        save(worked(), tmp_path / "class" / "b")
        marks = mark(tmp_path / "class", tmp_path / "m.csv", "--jobs", "1")
        assert "died" in marks["a"]["note"] and marks["b"]["points"] == "10"


@pytest.mark.parametrize("how", ["kill"] + ["interrupt"] * (os.name == "posix"))
def test_nothing_outlives_a_marker_that_is_stopped(tmp_path, how):
    record = tmp_path / "record"
    save(scratch(worked(), starts_a_process(record), "while True: pass"), tmp_path / "class" / "a")
    # A test run started in the background ignores Ctrl+C, and its children would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    marker = subprocess.Popen([*MARK, "class", "--timeout", "600"], cwd=tmp_path)
    signal.signal(signal.SIGINT, inherited)
    with marker:
        wait_until(record.exists)
        marker.kill() if how == "kill" else marker.send_signal(signal.SIGINT)
    if how == "interrupt":
        assert marker.returncode == 130 and not left_behind(record)
    wait_until(lambda: not left_behind(record))
    assert not (tmp_path / "marks.csv").exists()
