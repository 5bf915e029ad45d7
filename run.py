"""Set up the book's own Python environment, then run a command in it.

python run.py lab      open the chapters and sheets in JupyterLab
python run.py book     build the web site
python run.py --help   list every command

This file uses only the standard library, in a syntax that an old Python can read far enough to
say that it is too old.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "This book needs Python 3.11 or newer, and this is Python "
        + sys.version.split()[0]
        + ".\nInstall Python 3.11, 3.12 or 3.13 from python.org, and run this command with it."
    )

import os
import shutil
import signal
import subprocess
from pathlib import Path


def main(arguments):
    # type: (list[str]) -> int
    """Hand over to the package's command line, in the caller's current folder."""
    tools = ["requirements-dev.txt"] if arguments[:1] == ["test"] else []
    python = prepare(Path(__file__).resolve().parent, ["requirements.txt"] + tools)
    command = [python, "-P", "-m", "paper_models"] + (arguments or ["--help"])
    if os.name != "nt":
        os.execv(python, command)
    with subprocess.Popen(command) as child:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command deals with Ctrl+C itself
        return child.wait()


def prepare(root, requirements):
    # type: (Path, list[str]) -> str
    """Bring `.venv` up to date, and return its Python."""
    venv = root / ".venv"
    python = str(venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    unfinished = venv / "unfinished"  # an interrupted pip can leave a package half installed
    if unfinished.exists() or not succeeds([python, "-c", ""]):
        say("Setting up the book's environment in .venv. This takes a few minutes, once.")
        shutil.rmtree(venv, ignore_errors=True)
        venv.mkdir(exist_ok=True)
        unfinished.touch()
        step([getattr(sys, "_base_executable", sys.executable), "-m", "venv", str(venv)], NO_VENV)
    for name in requirements:
        wanted, installed = (root / name).read_bytes(), venv / ("installed-" + name)
        if not installed.exists() or installed.read_bytes() != wanted:
            say("Installing " + name + " ...")
            unfinished.touch()
            pip = [python, "-m", "pip", "--disable-pip-version-check"]
            step(pip + ["install", "--no-deps", "-r", str(root / name)], NO_INSTALL)
            step([python, "-c", LINK_PACKAGE, str(root)], NO_VENV)
            installed.write_bytes(wanted)
    unfinished.unlink(missing_ok=True)
    return python


def succeeds(command):
    # type: (list[str]) -> bool
    try:
        return subprocess.call(command) == 0
    except OSError:
        return False


def step(command, advice):
    # type: (list[str], str) -> None
    if not succeeds(command):
        sys.exit(advice)


def say(text):
    # type: (str) -> None
    print(text)
    sys.stdout.flush()


# Puts the checkout on the environment's path. The link is relative, and so plain ASCII: on Windows,
# Python 3.11 would misread an accented folder name in it.
LINK_PACKAGE = """
import os, sys, sysconfig
packages = sysconfig.get_path("purelib")
with open(os.path.join(packages, "paper_models.pth"), "w", encoding="utf-8") as link:
    link.write(os.path.relpath(os.path.realpath(sys.argv[1]), os.path.realpath(packages)) + "\\n")
"""
NO_VENV = "Python could not make .venv. On Debian or Ubuntu, install the package python3-venv."
NO_INSTALL = (
    "The installation failed: see the messages above. Check your connection, and that this is "
    "Python 3.11, 3.12 or 3.13. Then run the same command again."
)

if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to carry on.")
