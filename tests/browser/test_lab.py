"""A chapter in real JupyterLab, started by the `lab` command."""

import nbformat
import pytest

from paper_models.course import _notebooks
from tools import lab

browser = pytest.importorskip("tools.browser", reason="Playwright is missing")

COUNTING = """
from pathlib import Path
from paper_models.course import Slider, explore

def draw(ax, k):
    ax.set_title(k)
    with Path("drawn.txt").open("a") as record:
        print(k, file=record)

explore(draw, k=Slider(range(50)), alt="A number.")
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mes cahiers é")


@pytest.fixture(scope="module")
def server(chromium, folder):
    with lab.server(folder) as address_and_token:
        yield address_and_token


def test_lab_opens_on_the_contents_page_and_its_links_work(chromium, server):
    with browser.tab(chromium) as (page, faults):
        page.goto("{}?token={}".format(*server))
        page.locator(".jp-RenderedMarkdown a", has_text="Invasion fitness").first.click()
        page.locator(".jp-RenderedMarkdown h1", has_text="6. Invasion fitness").wait_for()
        assert page.get_by_text("Jupyter news").count() == 0
        assert [fault for fault in faults if "network" in fault] == []


def test_a_reader_moves_a_pip(chromium, server):
    with browser.tab(chromium) as (page, faults):
        lab.run_notebook(page, *server, "book/foraging/06_invasion_fitness.ipynb")
        pip = lab.explorers(page).nth(1)
        lab.step(page, pip)
        assert pip.locator(".widget-readout").inner_text() == "0.22"
        assert (
            pip.locator("img").evaluate("img => img.decode().then(() => img.naturalWidth)") == 700
        )
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
        assert [fault for fault in faults if "network" in fault] == []


def test_a_drag_costs_one_redraw(chromium, server, folder):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(COUNTING)], metadata=kernel
    )
    _notebooks.write(notebook, folder / "drag.ipynb")
    with browser.tab(chromium) as (page, _):
        lab.run_notebook(page, *server, "drag.ipynb")
        explorer = lab.explorers(page).first
        before = explorer.locator("img").get_attribute("src")
        explorer.locator(".noUi-handle").hover()
        track = explorer.locator(".noUi-base").bounding_box()
        page.mouse.down()
        page.mouse.move(track["x"] + track["width"] + 30, track["y"], steps=40)
        page.mouse.up()
        explorer.locator(f"img:not([src='{before}'])").wait_for()
    assert set((folder / "drawn.txt").read_text(encoding="utf-8").split()) == {"0", "49"}
