"""`run.py` on a stand-in checkout, whose package only prints its arguments."""

import os
import runpy
import shutil
import subprocess
import sys

import pytest

from paper_models.course._notebooks import CONTENT

ECHO = "import os, sys; print(ascii([os.path.basename(os.getcwd()), *sys.argv[1:]])); sys.exit(7)"


def test_it_sets_up_once_recovers_and_hands_over(tmp_path):
    root = tmp_path / "mon livre é"
    (root / "paper_models").mkdir(parents=True)
    (root / "paper_models" / "__main__.py").write_text(ECHO, encoding="utf-8")
    (root / "paper_models" / "__init__.py").touch()
    shutil.copy(CONTENT / "run.py", root)

    def run(requirements):
        (root / "requirements.txt").write_text(requirements, encoding="utf-8")
        command = [sys.executable, str(root / "run.py"), "mark", "à rendre"]
        environment = os.environ | {"PIP_NO_INDEX": "1", "PYTHONPATH": ""}
        options = {"cwd": tmp_path, "env": environment, "encoding": "utf-8", "errors": "replace"}
        return subprocess.run(command, capture_output=True, **options)

    failed = run("./no-such-package")
    assert failed.returncode == 1 and "run the same command again" in failed.stderr
    (root / ".venv" / "half-installed").touch()

    recovered, again = run("pip"), run("pip")
    assert "Setting up" in recovered.stdout and not (root / ".venv" / "half-installed").exists()
    assert (again.returncode, again.stdout.strip()) == (
        7,
        ascii([tmp_path.name, "mark", "à rendre"]),
    )

    (root / ".venv" / "users-own").touch()
    assert "Installing" in run("pip>=1").stdout and (root / ".venv" / "users-own").exists()


def test_an_old_python_gets_a_plain_message(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 0))
    with pytest.raises(SystemExit, match="needs Python 3.11 or newer"):
        runpy.run_path(str(CONTENT / "run.py"))


def test_requirements_are_pinned_and_name_no_address():
    for path in CONTENT.glob("requirements*.txt"):
        for line in path.read_text(encoding="utf-8").splitlines():
            assert "://" not in line and (
                "==" in line or line.startswith(("#", "-")) or not line
            ), line
