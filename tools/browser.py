"""Chromium through Playwright, kept off the network. Shared by tests, benchmarks and previews."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, Route, sync_playwright

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 740}
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]

_FAULTS = """() => {
  const all = selector => [...document.querySelectorAll("article " + selector)];
  const faults = [];
  for (const math of all(".math")) {
    const bad = math.querySelector("mjx-merror, mjx-mtext[style*=red]");
    if (bad || !math.querySelector("mjx-container")) faults.push("bad TeX: " + math.textContent);
  }
  const prose = document.querySelector("article").cloneNode(true);
  prose.querySelectorAll("pre, code, script, .math").forEach(node => node.remove());
  const markup = /.{0,30}(\\$|\\*\\*|```|\\]\\(|\\\\[a-z]{3}|:::|\\|---).{0,30}/;
  const raw = prose.textContent.match(markup);
  if (raw) faults.push("raw markup: " + raw[0]);
  for (const picture of all("img")) {
    if (!picture.naturalWidth) faults.push("broken picture: " + picture.alt);
    if (!picture.alt || picture.alt.includes("_images")) faults.push("picture without alt text");
  }
  const extra = document.documentElement.scrollWidth - document.documentElement.clientWidth;
  if (extra > 1) faults.push(`the page is ${extra} px wider than the screen`);
  return faults;
}"""


def find_chromium() -> str | None:
    """The path of an installed Chromium or Chrome."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """A headless browser. Its sandbox is off only for root, for whom it cannot start otherwise."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=find_chromium(), args=_FLAGS, chromium_sandbox=not is_root
        )


@contextmanager
def tab(
    browser: Browser, size: dict = DESKTOP, theme: str = "light"
) -> Iterator[tuple[Page, list]]:
    """A page, and a list that collects its script errors and its requests to the network."""
    faults: list[str] = []

    def refuse(route: Route) -> None:
        faults.append(f"asked the network for {route.request.url}")
        route.abort()

    with browser.new_context(viewport=size, color_scheme=theme) as context:
        context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), refuse)
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        yield page, faults


def open_page(page: Page, path: Path) -> None:
    """Load a page of the site from its file, and wait for the maths."""
    page.goto(path.as_uri())
    page.evaluate("() => window.MathJax?.startup?.promise?.then(() => document.fonts.ready)")


def page_faults(page: Page) -> list[str]:
    """Bad TeX, raw markup, broken pictures and overflow on an open page."""
    return page.evaluate(_FAULTS)


def page_weight(page: Path) -> int:
    """The bytes of a built page and of its own pictures."""
    pictures = set(re.findall(r'src="([./]*_images/[^"]+)"', page.read_text(encoding="utf-8")))
    return sum(path.stat().st_size for path in [page, *map(page.parent.joinpath, pictures)])
