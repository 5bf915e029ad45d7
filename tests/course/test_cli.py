import subprocess
import sys

import pytest

from paper_models.course import _lab, _notebooks, cli


def test_lab_copies_chapters_and_sheets_without_outputs_or_solutions(tmp_path):
    folder = tmp_path / "mes cahiers é"
    assert _lab.copy_missing(folder) == len(_notebooks.find("book", "exercises"))
    assert {path.name for path in folder.iterdir()} == {"book", "exercises"}
    assert (folder / _lab.CONTENTS_PAGE).exists()
    for path in folder.rglob("*.ipynb"):
        assert not any(cell.outputs for cell in _notebooks.code_cells(_notebooks.read(path)))


def test_lab_restores_what_is_missing_and_overwrites_nothing(tmp_path):
    _lab.copy_missing(tmp_path)
    worked, deleted = sorted(tmp_path.rglob("*.ipynb"))[:2]
    worked.write_text("my work", encoding="utf-8")
    deleted.unlink()
    assert _lab.copy_missing(tmp_path) == 1
    assert deleted.exists() and worked.read_text(encoding="utf-8") == "my work"


@pytest.mark.parametrize(
    ("command", "message"), [("lab", "must be a folder"), ("refresh", "must be a notebook under")]
)
def test_a_wrong_path_gets_a_plain_message(command, message, capsys):
    assert cli.main([command, __file__]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("command", ["test", "refresh"])
def test_maintainers_commands_need_a_clone(command, capsys, monkeypatch):
    monkeypatch.setattr(_notebooks, "IS_CHECKOUT", False)
    assert cli.main([command]) == 1
    assert "needs a clone" in capsys.readouterr().err


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, paper_models.course.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert not {"matplotlib", "ipywidgets", "scipy", "numba"} & set(loaded)
