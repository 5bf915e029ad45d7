"""Finding what students handed in, and reading it however it was saved."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from paper_models.course._marking._job import NOTEBOOK_MB

_LITTER = {"__MACOSX", "__pycache__"}
_ARCHIVES = {".zip", ".7z", ".rar", ".tar", ".gz", ".tgz"}
_EXPORTS = {".pdf", ".html", ".htm", ".py", ".doc", ".docx", ".odt"}


class Unmarkable(Exception):
    """A file cannot be marked. The message is the reason, for the teacher."""


@dataclass(frozen=True)
class Cell:
    """A cell of a submission. ``label`` is its nbgrader id, if it still has one."""

    kind: str
    source: str
    label: str


@dataclass(frozen=True)
class Submission:
    """A notebook's cells, what it says of its sheet and format, and remarks on reading it."""

    cells: list[Cell]
    stamp: dict[str, Any]
    notes: list[str] = field(default_factory=list)


def find(folder: Path, ignore: str) -> tuple[list[Path], list[Path]]:
    """The files that were meant as submissions, and the others.

    Hidden folders, such as Jupyter's checkpoints, and those that hold ``ignore`` are left out.
    """
    submissions: list[Path] = []
    others: list[Path] = []
    walk = os.walk(folder, onerror=lambda error: submissions.append(Path(error.filename)))
    for parent, folders, names in walk:
        folders[:] = [f for f in folders if not f.startswith(".") and f not in _LITTER]
        others += [path for f in folders if (path := Path(parent, f)).is_symlink()]
        for name in names if ignore not in names else ():
            path = Path(parent, name)
            if not name.startswith(".") or (name.endswith(".ipynb") and not name.startswith("._")):
                (submissions if _is_meant(path) else others).append(path)
    return sorted(submissions), sorted(others)


def _is_meant(path: Path) -> bool:
    if ".ipynb" in path.name.lower() or path.suffix.lower() in _ARCHIVES | _EXPORTS:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError:
        return True  # its row will say why it cannot be read
    text = start.decode(json.detect_encoding(start), errors="replace")
    return bool(re.match(r'\s*\{.*"(cells|nbformat)"\s*:', text, re.DOTALL))


def read(path: Path) -> Submission:
    """The notebook in a file. Only what marking needs has to be well formed."""
    text, notes = _text(path)
    try:
        notebook = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise Unmarkable(_why_not(path, text, error)) from None
    cells = _entry(notebook, "cells", list)
    if not cells:
        raise Unmarkable("not a Jupyter notebook with cells in it (format 4)")
    stamp = _entry(_entry(notebook, "metadata", dict), "paper_models", dict)
    return Submission([_cell(cell) for cell in cells], stamp, notes)


def _text(path: Path) -> tuple[str, list[str]]:
    try:
        if not path.is_file():
            raise Unmarkable("cannot be read: it is a broken link, a closed folder or a device")
        if (size := path.stat().st_size) > NOTEBOOK_MB * 1e6:
            raise Unmarkable(
                f"the file is {size / 1e6:.1f} MB, over the limit of {NOTEBOOK_MB} MB: "
                "clear its outputs and save it again"
            )
        data = path.read_bytes()
    except OSError as error:
        raise Unmarkable(f"cannot be read: {error.strerror}") from None
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff"), []
    except UnicodeDecodeError:
        note = "not saved as valid Unicode, so some characters were lost: check by eye"
        return data.decode(encoding, errors="replace"), [note]


def _why_not(path: Path, text: str, error: Exception) -> str:
    if not text.strip():
        return "the file is empty"
    if path.suffix.lower() in _ARCHIVES:
        return "an archive: unpack it and mark again"
    if not text.lstrip().startswith("{"):
        return "not a notebook: ask for the .ipynb file that Jupyter saved"
    return f"a damaged notebook: {error}"


def _entry(parent: Any, key: str, kind: type) -> Any:
    """``parent[key]`` if it is of this kind, or else an empty one."""
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else kind()


def _cell(cell: Any) -> Cell:
    source = _entry(cell, "source", str) or "".join(map(str, _entry(cell, "source", list)))
    label = _entry(_entry(_entry(cell, "metadata", dict), "nbgrader", dict), "grade_id", str)
    return Cell(_entry(cell, "cell_type", str), re.sub(r"\r\n?", "\n", source), label)
