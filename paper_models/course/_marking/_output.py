"""The spreadsheet and the feedback folder. Nothing is put in place until marking has finished."""

import csv
import re
import shutil
import tempfile
import unicodedata
from pathlib import Path
from typing import Self

from paper_models.course._marking import _pages
from paper_models.course._marking._marks import Marks

MANIFEST = ".paper-models-feedback"  # lists the pages, which alone --overwrite may remove
_COLUMNS = ("submission", "sheet", "points", "max_points", "note")
_INDEX = "index.html"


class Output:
    """Collects marks in a draft folder beside the spreadsheet."""

    def __init__(self, out: Path, overwrite: bool):
        if out.suffix.lower() != ".csv" or out.is_dir():
            raise ValueError(f"--out = {out}: it must be the name of a file that ends in .csv")
        self._out, self._overwrite = out, overwrite
        self._feedback = out.with_name(f"{out.stem}-feedback")
        self._refuse_to_overwrite()
        self._marks: dict[int, tuple[Marks, str]] = {}
        self._keep_draft = False
        try:
            out.parent.mkdir(parents=True, exist_ok=True)
            self._draft = Path(tempfile.mkdtemp(prefix=f".{out.stem}-", dir=out.parent))
        except OSError as error:
            raise ValueError(f"--out = {out}: cannot write there ({error.strerror})") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._keep_draft:
            shutil.rmtree(self._draft, ignore_errors=True)

    def _refuse_to_overwrite(self) -> None:
        if self._feedback.exists() and not (self._feedback / MANIFEST).is_file():
            raise ValueError(f"{self._feedback} is not feedback from `mark`: choose another --out")
        for path in (self._out, self._feedback):
            if path.exists() and not self._overwrite:
                raise ValueError(f"{path} exists: choose another --out, or add --overwrite")

    def add(self, number: int, marks: Marks) -> None:
        """Write the feedback page of the submission that has this place in the spreadsheet."""
        words = re.findall(r"\w+", _plain(marks.submission).removesuffix(".ipynb"))
        page = f"{number:03}-{'-'.join(words)[:60]}.html"
        self._write(page, _pages.feedback(marks))
        self._marks[number] = marks, page

    def _write(self, name: str, text: str) -> None:
        (self._draft / name).write_text(text, encoding="utf-8", errors="replace")

    def publish(self) -> str:
        """Put the spreadsheet and the pages in place, and say where they are."""
        everyone = [self._marks[number] for number in sorted(self._marks)]
        pages = [page for _, page in everyone] + [_INDEX]
        self._write(_INDEX, _pages.index(everyone))
        self._write(MANIFEST, "\n".join(pages))
        _write_csv([marks for marks, _ in everyone], self._draft / self._out.name)
        try:
            self._refuse_to_overwrite()
            (self._draft / self._out.name).replace(self._out)
            self._replace_pages([MANIFEST, *pages])
        except (OSError, ValueError) as error:  # Excel locks the file that it has open, say
            self._keep_draft = True
            raise ValueError(f"{error}\nThe new marks and feedback are in {self._draft}") from None
        marked = sum(bool(marks.sheet) for marks, _ in everyone)
        rest = "; the notes say why not the rest" if marked < len(everyone) else ""
        return (
            f"Marked {marked} of {len(everyone)} files{rest}.\nMarks: {self._out}\n"
            f"Feedback and written answers: {self._feedback / _INDEX}"
        )

    def _replace_pages(self, names: list[str]) -> None:
        self._feedback.mkdir(exist_ok=True)
        if (manifest := self._feedback / MANIFEST).exists():
            earlier = set(manifest.read_text(encoding="utf-8").split("\n"))
            for path in list(self._feedback.iterdir()):
                if unicodedata.normalize("NFC", path.name) in earlier:
                    path.unlink()
        for name in names:
            (self._draft / name).replace(self._feedback / name)


def _write_csv(everyone: list[Marks], path: Path) -> None:
    # Without a byte-order mark, Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for marks in everyone:
            name, note = _inert(marks.submission), _inert(marks.note)
            writer.writerow([name, marks.sheet, marks.points, marks.max_points, note])


def _plain(text: str) -> str:
    """On one line, and with accents composed: macOS names files with the two apart."""
    return re.sub(r"[\x00-\x1f\x7f]", " ", unicodedata.normalize("NFC", text))


def _inert(text: str) -> str:
    """Text that no spreadsheet takes for a formula, even one that splits it at semicolons."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", _plain(text))
