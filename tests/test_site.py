"""Open every page of the built site, at desktop and phone width."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

import smq_nb as smq

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("nbs/*.ipynb")) + sorted(ROOT.glob("nbs/[0-9]*/*.ipynb"))
PAGES = [path.relative_to(ROOT / "nbs").with_suffix(".html").as_posix() for path in NOTEBOOKS]


@pytest.fixture(scope="module")
def site():
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT / "_docs")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize("name", [*PAGES, "reference.html", "machinery.html"])
def test_page_is_whole(page, site, outside, name):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    assert page.goto(f"{site}/{name}").ok
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    assert not page.locator("[data-mml-node=merror]").count()
    assert not re.search(r"(?m)^#\||\{py:obj\}|VBox\(children=", page.inner_text("article"))
    assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
    for width in (1400, 390):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not outside and not errors


def test_search_finds_a_lemma(page, site):
    page.goto(f"{site}/search.html?q=knapsack")
    expect(page.locator("#search-results")).to_contain_text("The knapsack step")


def test_reference_has_each_name_once(page, site):
    page.goto(f"{site}/7_guides/01_quick_start.html")
    page.get_by_role("link", name="solve", exact=True).first.click()
    expect(page).to_have_url(f"{site}/reference.html#smq_nb.solve")
    for name in {*smq.__all__, "Search.tell", "plots.tree"} - {"examples"}:
        expect(page.locator(f'dt[id="smq_nb.{name}"]')).to_have_count(1)
