"""The arguments of `mark`, and its care for what is already there."""

import subprocess

import pytest

from paper_models.course._marking._marks import Marks
from paper_models.course._marking._output import Output
from tests.course.marking.classroom import MARK, mark, rows


@pytest.fixture
def folder(tmp_path):
    """A class that needs no kernel."""
    (tmp_path / "class").mkdir()
    (tmp_path / "class" / "a.ipynb").touch()
    return tmp_path / "class"


def test_the_help_warns_and_states_the_limits():
    done = subprocess.run([*MARK, "--help"], capture_output=True, encoding="utf-8", check=True)
    for words in ("NOT a sandbox", "50 MB", "default: 30", "default: 1000"):
        assert words in " ".join(done.stdout.split())


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--timeout", "0"),
        ("--timeout", "nan"),
        ("--memory", "10"),
        ("--jobs", "0"),
        ("--jobs", "999"),
    ],
)
def test_an_impossible_limit_is_named(folder, option, value):
    with pytest.raises(ValueError, match=f"{option} = {value}.*: it must be"):
        mark(folder, folder.parent / "m.csv", option, value)


def test_impossible_paths_are_named(folder, tmp_path):
    (tmp_path / "nobody").mkdir()
    for given, out, message in [
        (tmp_path / "missing", "m.csv", "must be a folder"),
        (folder / "a.ipynb", "m.csv", "must be a folder"),
        (tmp_path / "nobody", "m.csv", "no notebook in it"),
        (folder, "class/a.ipynb", "ends in .csv"),
        (folder, "class/a.ipynb/m.csv", "cannot write there"),
    ]:
        with pytest.raises(ValueError, match=message):
            mark(given, tmp_path / out, "--overwrite")


def test_marks_are_replaced_only_on_request_and_other_files_are_kept(folder, capsys):
    out, feedback = folder / "m.csv", folder / "m-feedback"
    mark(folder, out)
    (feedback / "my comments.html").touch()
    (folder / "a.ipynb").rename(folder / "b.ipynb")
    (folder / "photo.png").touch()
    with pytest.raises(ValueError, match="m.csv exists.*--overwrite"):
        mark(folder, out)
    assert list(rows(out)) == ["a.ipynb"]
    assert list(mark(folder, out, "--overwrite")) == ["b.ipynb"]
    assert {p.name for p in feedback.glob("*.html")} == {
        "001-b.html",
        "index.html",
        "my comments.html",
    }
    assert capsys.readouterr().out.endswith("Passed over, as not notebooks: 'photo.png'\n")


def test_a_folder_that_mark_did_not_make_is_never_used_for_feedback(folder):
    (folder.parent / "m-feedback").mkdir()
    with pytest.raises(ValueError, match="is not feedback from"):
        mark(folder, folder.parent / "m.csv", "--overwrite")


def test_marks_that_appear_meanwhile_are_kept_and_so_are_the_new_ones(tmp_path):
    out = tmp_path / "m.csv"
    with Output(out, overwrite=False) as output:
        output.add(1, Marks("a.ipynb"))
        out.write_text("mine", encoding="utf-8")
        with pytest.raises(ValueError, match="The new marks and feedback are in"):
            output.publish()
    [draft] = tmp_path.glob(".m-*/m.csv")
    assert out.read_text(encoding="utf-8") == "mine" and list(rows(draft)) == ["a.ipynb"]
