"""The installed package, in a clean environment and an empty folder. Needs the package index."""

import csv
import json
import os
import shutil
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from paper_models.course import _notebooks
from tools import lab

SHEET = "06_invasion_fitness"
SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def run(*command, **options):
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    return folder


@pytest.fixture(params=["wheel", "git"])
def command(request, environment, tmp_path, monkeypatch):
    """The `paper-models` command, installed with only the dependencies that it declares."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    pip = environment / SCRIPTS / "python", "-m", "pip"
    if request.param == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path / "dist", _notebooks.CONTENT)
        (source,) = (tmp_path / "dist").glob("*.whl")
    elif shutil.which("git") and (_notebooks.CONTENT / ".git").exists():
        source = f"git+{_notebooks.CONTENT.as_uri()}"
    else:
        pytest.skip("this is not a git clone, or git is not installed")
    run(*pip, "uninstall", "--yes", "paper-models")
    run(*pip, "install", "--constraint", _notebooks.CONTENT / "requirements.txt", source)
    return environment / SCRIPTS / "paper-models"


def test_lab_book_and_mark_work_without_a_clone(command, site, tmp_path):
    empty = tmp_path / "un dossier vide é"
    empty.mkdir()

    with lab.server(empty / "mine", (command,)) as (address, token):
        url = f"{address}api/contents/book/welcome.ipynb?token={token}"
        with build_opener(ProxyHandler({})).open(url, timeout=60) as reply:
            assert json.load(reply)["type"] == "notebook"
    assert len(list(empty.rglob("*.ipynb"))) == len(_notebooks.find("book", "exercises"))

    # Lend it the checkout's outputs, but for each part's first chapter: those it must run itself.
    outputs = shutil.copytree(site.parent / "outputs", empty / "_build" / "outputs")
    for first in ("01", "03", "06", "09", "11", "reference"):
        next(outputs.glob(f"{first}*.json")).unlink()
    assert "The book is in" in run(command, "book", cwd=empty, env=os.environ | {"PYTHONUTF8": "1"})
    page = empty / "_build" / "html" / "book" / "foraging" / f"{SHEET}.html"
    assert '<div class="explorer">' in page.read_text(encoding="utf-8")

    (empty / "class").mkdir()
    for folder in ("solutions", "exercises"):
        shutil.copy(
            _notebooks.CONTENT / folder / f"{SHEET}.ipynb", empty / "class" / f"{folder}.ipynb"
        )
    run(command, "mark", "class", "--out", "marks.csv", cwd=empty)
    with (empty / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        blank, worked = csv.DictReader(file)
    assert (blank["points"], worked["points"]) == ("0", worked["max_points"])
    assert float(worked["max_points"]) > 0
