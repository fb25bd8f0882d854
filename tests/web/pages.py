"""The built web edition, as the tests in tests/web open it."""

from contextlib import contextmanager
from functools import cache

from bs4 import BeautifulSoup

from web import stored

BOOK = stored.ROOT / "book"
ON_DISK = BOOK.as_uri()
CHAPTERS = [f"notebooks/{path.stem}.html" for path in sorted(stored.ROOT.glob("notebooks/*.ipynb"))]
DOCS = [f"docs/{path.stem}.html" for path in sorted(stored.ROOT.glob("docs/*.md"))]
PAGES = ["index.html", *CHAPTERS, *DOCS, "figures/README.html", "docs/web/reference.html"]
PATIENCE = 120_000  # milliseconds to load or typeset a long chapter on a busy machine


def wait_for_mathjax(page):
    page.wait_for_selector("html[data-typeset]", state="attached", timeout=PATIENCE)


@contextmanager
def opened(browser, name, site=ON_DISK, **options):
    """Open a page. It may ask for nothing outside the book, and raise no error."""
    page = browser.new_page(offline=site == ON_DISK, **options)
    faults = []

    def note_if_outside(request):
        if not request.url.startswith((site, "data:")):
            faults.append(request.url)

    def note_if_missing(request):
        if "NOT_FOUND" in request.failure:
            faults.append(request.url)

    page.on("request", note_if_outside)
    page.on("requestfailed", note_if_missing)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.goto(f"{site}/{name}", timeout=PATIENCE)
    if options.get("java_script_enabled", True):
        wait_for_mathjax(page)
    yield page
    page.close()
    assert faults == []


@cache
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")
