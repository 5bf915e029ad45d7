"""Which sheet a submission is, where its checks belong, and what it answers in words."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from nbformat import NotebookNode

from paper_models.course import _notebooks, _sheets
from paper_models.course._marking._job import Step
from paper_models.course._marking._reading import Cell, Submission, Unmarkable
from paper_models.course._sheets import Exercise, Question


@dataclass(frozen=True)
class Sheet:
    """One of the book's worked sheets."""

    name: str
    solution: NotebookNode
    exercises: list[Exercise]
    questions: list[Question]


def book_sheets() -> list[Sheet]:
    """Every sheet in solutions/."""
    solutions = {path.stem: _notebooks.read(path) for path in _notebooks.find("solutions")}
    return [Sheet(n, s, _sheets.exercises(s), _sheets.questions(s)) for n, s in solutions.items()]


def recognise(submission: Submission, sheets: list[Sheet]) -> tuple[Sheet, list[str]]:
    """The sheet of which most exercises are present, and remarks for the teacher."""
    version = submission.stamp.get("format", _sheets.FORMAT)
    if isinstance(version, int | float) and version > _sheets.FORMAT:
        raise Unmarkable(
            f"the sheet has format {version}, and this release reads up to format "
            f"{_sheets.FORMAT}: upgrade paper-models"
        )
    found = {
        sheet.name: sum(_is_present(item, sheet, submission.cells) for item in sheet.exercises)
        for sheet in sheets
    }
    stamped = submission.stamp.get("sheet")
    best = max(sheets, key=lambda sheet: (found[sheet.name], sheet.name == stamped))
    if not found[best.name] and best.name != stamped:
        raise Unmarkable("a notebook, but not one of this book's exercise sheets")
    others = [name for name, count in found.items() if count and name != best.name]
    return best, [f"also holds exercises of {name}, which were not marked" for name in others]


def _is_present(item: Exercise, sheet: Sheet, cells: list[Cell]) -> bool:
    """By a cell's label, a call of the check, or the function with the docstring it was given."""
    given = re.search(r'"""(.+)', sheet.solution.cells[item.answer].source)
    return any(
        cell.label in (item.answer_id, item.check_id)
        or _calls_check(cell, item)
        or (given and given[1] in cell.source and _defines(cell, item))
        for cell in cells
    )


def _calls_check(cell: Cell, item: Exercise) -> bool:
    if cell.kind != "code" or item.key not in cell.source:
        return False
    return any(call[1] == item.key for call in _sheets.CHECK_CALL.finditer(cell.source))


def _defines(cell: Cell, item: Exercise) -> bool:
    if cell.kind != "code" or item.name not in cell.source:
        return False
    return bool(re.search(rf"^(def +{item.name}\b|{item.name} *= *lambda)", cell.source, re.M))


def plan(submission: Submission, sheet: Sheet) -> tuple[list[Step], list[str]]:
    """The student's code from top to bottom with the book's checks in place, and remarks."""
    cells = _with_answers_as_code(submission.cells, sheet)
    checks: dict[int, list[Step]] = defaultdict(list)
    replaced, notes = set(), []
    for item in sheet.exercises:
        place = _place_of_check(item, sheet, cells)
        checks[place].append(Step(key=item.key))
        cell = cells[place]
        untouched = cell.source.strip() == sheet.solution.cells[item.check].source.strip()
        if untouched or (cell.label == item.check_id and not _defines(cell, item)):
            replaced.add(place)
        if any(_defines(later, item) for later in cells[place + 1 :]):
            notes.append(f"{item.name} is defined again below its check, which does not see that")
    setup = _sheets.setup(sheet.solution)
    steps = (
        []
        if any(c.source == setup and c.kind == "code" for c in cells)
        else [Step(code=setup, cell=0)]
    )
    for place, cell in enumerate(cells[: max(checks) + 1]):
        if place in replaced:  # later cells may rely on the import in it
            steps.append(Step(code=_sheets.CHECK_IMPORT, cell=place + 1))
        elif cell.kind == "code":
            steps.append(Step(code=cell.source, cell=place + 1))
        steps += checks[place]
    return steps, notes


def _with_answers_as_code(cells: list[Cell], sheet: Sheet) -> list[Cell]:
    """Undo the slip of a key that turns the only copy of an answer into Markdown."""
    lost = {item.answer_id for item in sheet.exercises}
    lost -= {cell.label for cell in cells if cell.kind == "code"}
    return [replace(cell, kind="code") if cell.label in lost else cell for cell in cells]


def _place_of_check(item: Exercise, sheet: Sheet, cells: list[Cell]) -> int:
    """Its own cell; if that was deleted, the last cell before the next exercise's answer."""
    labelled = [i for i, cell in enumerate(cells) if cell.label == item.check_id]
    calling = [i for i, cell in enumerate(cells) if _calls_check(cell, item)]
    if labelled or calling:
        return (labelled or calling)[-1]
    answer = max((i for i, cell in enumerate(cells) if _defines(cell, item)), default=len(cells))
    for place in range(answer + 1, len(cells)):
        if any(_defines(cells[place], other) for other in sheet.exercises):
            return place - 1
    return len(cells) - 1


def written(submission: Submission, sheet: Sheet) -> dict[str, str]:
    """By each question's title, the answer: its cell, and text cells added beside it."""
    given = {cell.source.strip() for cell in sheet.solution.cells if "SOLUTION" not in cell.source}
    cells, answers = submission.cells, {}
    for question in sheet.questions:
        starts = [i + 1 for i, cell in enumerate(cells) if f"## {question.title}" in cell.source]
        starts += [i for i, cell in enumerate(cells) if cell.label == question.answer_id]
        parts = []
        for cell in cells[min(starts, default=len(cells)) :]:
            if cell.label != question.answer_id and _sheets.HEADING.search(cell.source):
                break
            if cell.label == question.answer_id or (
                cell.kind != "code" and cell.source.strip() not in given
            ):
                parts.append(cell.source.replace(_sheets.TEXT_STUB, "").strip())
        answers[question.title] = "\n\n".join(filter(None, parts))
    return answers
