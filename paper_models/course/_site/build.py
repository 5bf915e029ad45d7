"""`book`: run the chapters, lay them out under `source/`, and let Jupyter Book make the pages."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import yaml
from nbformat import NotebookNode

from paper_models.course import _notebooks
from paper_models.course._site.outputs import with_outputs


def build(folder: Path, solutions: bool = False, content: Path = _notebooks.CONTENT) -> Path:
    """Build the site in `folder/html`, where the folder is named `_build`. Returns its index."""
    worked = ["solutions"] if solutions else []
    pages = with_outputs(_notebooks.find("book", *worked, content=content), folder / "outputs")
    pages |= {p: _notebooks.read(p) for p in _notebooks.find("exercises", content=content)}
    pages = {path.relative_to(content): notebook for path, notebook in pages.items()}
    _discard_if_stale(folder, set(pages))
    for path, notebook in pages.items():
        _notebooks.write(_for_site(notebook), folder / "source" / path)
    config = (content / "_config.yml").read_text(encoding="utf-8")
    _notebooks.write_text(config, folder / "source" / "_config.yml")
    _notebooks.write_text(_contents(content, solutions), folder / "source" / "_toc.yml")
    _make_pages(folder)
    for path in pages:  # what the download button offers: small, and ready to run
        clean = _notebooks.cleared(_notebooks.read(content / path))
        _notebooks.write(clean, folder / "html" / "_sources" / path)
    return folder / "html" / "index.html"


def _discard_if_stale(folder: Path, pages: set[Path]) -> None:
    """Start afresh after a failure or a change of pages.

    Sphinx would not repeat a warning about a page that it has read, and it leaves removed pages,
    such as solutions, in the site and its search index.
    """
    source = folder / "source"
    before = {path.relative_to(source) for path in source.rglob("*.ipynb")}
    if before != pages or not (folder / "complete").exists():
        for name in ("source", "html", ".doctrees", "jupyter_execute"):
            if (folder / name).exists():
                shutil.rmtree(folder / name)
    (folder / "complete").unlink(missing_ok=True)


def _for_site(notebook: NotebookNode) -> NotebookNode:
    """Put each figure's alt text where MyST looks for it, and name the folded code."""
    for cell in _notebooks.code_cells(notebook):
        for output in cell.outputs:
            if picture := output.get("metadata", {}).pop("image/png", None):
                image = {"alt": picture.get("alt", ""), "width": f"{picture['width']}px"}
                cell.metadata["mystnb"] = {"image": image}
    return notebook


def _contents(content: Path, solutions: bool) -> str:
    contents = yaml.safe_load((content / "_toc.yml").read_text(encoding="utf-8"))
    if solutions:
        worked = {"caption": "Solutions", "chapters": [{"glob": "solutions/*"}]}
        contents.setdefault("parts", []).append(worked)
    return str(yaml.safe_dump(contents, allow_unicode=True))


def _make_pages(folder: Path) -> None:
    print("Making the pages ...", flush=True)
    command = [
        *(sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()", "build"),
        *(str(folder / "source"), "--path-output", str(folder.parent)),
        *("--warningiserror", "--nitpick", "--keep-going", "--quiet"),
    ]
    environment = {**os.environ, "PYTHONUTF8": "1", "NO_COLOR": "1"}
    run = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    if run.returncode:
        complaints = run.stderr.split("Traceback")[0].strip() or run.stderr
        raise ValueError(f"The site did not build:\n{complaints}")
    (folder / "complete").touch()
