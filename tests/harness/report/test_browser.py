"""The pages, opened from disk in Chromium."""

import os
import shutil
from urllib.parse import urldefrag

import pytest

from drawcheck.report import write_report
from drawcheck.report.stored import read

BROWSERS = ("chromium", "chromium-browser", "google-chrome")

# What is wrong with the open page, as a list of sentences.
FAULTS = """() => {
    const faults = [], root = document.documentElement;
    if (root.scrollWidth > root.clientWidth) faults.push("it scrolls sideways");
    if (document.scripts.length) faults.push("it has a script");
    for (const link of document.querySelectorAll("a[href^='#']"))
        if (!document.getElementById(link.hash.slice(1))) faults.push(`no ${link.hash}`);
    for (const svg of document.querySelectorAll("svg")) {
        const scale = svg.getBoundingClientRect().width / svg.viewBox.baseVal.width;
        if (scale * parseFloat(getComputedStyle(svg).fontSize) < 10) faults.push("tiny labels");
    }
    return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    missing = pytest.fail if os.environ.get("DRAWCHECK_REQUIRE_BROWSER") else pytest.skip
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        missing(f"there is no browser on PATH: install one of {', '.join(BROWSERS)}")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def reports(stored, awkward, tmp_path_factory):
    runs = {"usual": read(stored), "awkward": awkward[1]}
    return {name: write_report(run, tmp_path_factory.mktemp(name)) for name, run in runs.items()}


def visit(browser, index, width):
    """Follow every link from the index, and yield each page while it is open."""
    page = browser.new_page(viewport={"width": width, "height": 800})
    errors, home = [], index.parent.as_uri() + "/"
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda sent: sent.url.startswith((home, "data:")) or errors.append(sent.url))
    found = [index.as_uri()]
    for url in found:
        assert url.startswith(home)
        page.goto(url)
        if url.endswith(".html"):
            links = page.evaluate("[...document.links].map(link => link.href)")
            found += {urldefrag(link).url for link in links} - set(found)
            yield page
        assert not errors, url
    page.close()
    assert set(found) == {path.as_uri() for path in index.parent.rglob("[!.]*.*")}


@pytest.mark.parametrize("width", [375, 1280])
@pytest.mark.parametrize("name", ["usual", "awkward"])
def test_every_page_is_reached_and_fits_its_screen(browser, reports, name, width):
    for page in visit(browser, reports[name], width):
        assert page.evaluate(FAULTS) == [], page.url


def test_markup_dollars_and_chinese_show_as_text(browser, reports, awkward):
    labels = []
    for page in visit(browser, reports["awkward"], 1280):
        assert awkward[0] in page.inner_text("main"), page.url
        labels += page.locator("svg text").all_text_contents()
    assert "<b>$正$&\\x00" in labels
    assert any(label.startswith("<script>alert(1)") for label in labels)
