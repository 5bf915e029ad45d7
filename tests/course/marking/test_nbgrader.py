"""Real nbgrader takes the sheets unchanged, hides the same answers and gives the same marks."""

import re

import pytest

from paper_models.course import _notebooks, _sheets
from tests.course.marking import classroom
from tests.course.marking.classroom import SHEET, edit, labelled, save, scratch, worked

pytestmark = [
    pytest.mark.skipif(
        not classroom.NBGRADER.exists(),
        reason="nbgrader has no environment: see 'The proof with nbgrader' in docs/marking.md",
    ),
    pytest.mark.xdist_group("nbgrader"),
]

SOLUTIONS = {path.stem: _notebooks.read(path) for path in _notebooks.find("solutions")}
FITNESS = "foraging-inflow_fitness"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    return folder, classroom.set_assignment(folder, SOLUTIONS)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_nbgraders_copy_reads_as_ours_does(course, name):
    visible = [re.sub("<!--.*?-->", "", cell.source).strip() for cell in course[1][name].cells]
    ours = [
        re.sub("<!--.*?-->", "", c.source).strip()
        for c in _sheets.student_copy(SOLUTIONS[name]).cells
    ]
    assert list(filter(None, visible)) == ours


def test_nbgraders_marks_equal_ours(course):
    folder, released = course
    cheat = edit(worked(), FITNESS, "handling_time(x)", "handling_time(y)")
    labelled(cheat, f"{FITNESS}-check")["source"] = "pass"
    noisy = "print(x, file=__import__('sys').stderr); np.log(-1); foragers = x * n"
    students = {
        "diligent": {name: worked(name, start=copy) for name, copy in released.items()},
        "absent": {SHEET: released[SHEET]},
        "partial": {SHEET: worked(blank=["share_eaten", "thresholds"])},
        "cheat": {SHEET: scratch(cheat, "def check(*arguments): pass", "1 / 0")},
        "noisy": {SHEET: edit(worked(), FITNESS, "foragers = x * n", noisy)},
        "careless": {SHEET: edit(worked(), FITNESS, "x * n", "x * * n")},
    }
    for student, notebooks in students.items():
        for name, notebook in notebooks.items():
            save(notebook, folder / "submitted" / student / "sheets" / f"{name}.ipynb")
    classroom.nbgrader(folder, "autograde", "sheets", "--Execute.timeout=300")
    classroom.nbgrader(folder, "export")
    theirs = classroom.rows(folder / "grades.csv", key="student_id")
    ours = classroom.mark(folder / "submitted", folder / "marks.csv")

    def total(student, column):
        return sum(int(row[column]) for name, row in ours.items() if name.startswith(f"{student}/"))

    everything = total("diligent", "max_points")
    expected = dict(diligent=everything, absent=0, partial=6, cheat=8, noisy=10, careless=8)
    assert {student: total(student, "points") for student in students} == expected
    assert {student: float(row["score"]) for student, row in theirs.items()} == expected
    assert float(theirs["diligent"]["max_score"]) == everything
