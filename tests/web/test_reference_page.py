"""Build the reference alone, with the web edition's settings, and look for garbled entries."""

import re
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def page(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    settings = {
        "extensions": "myst_nb,sphinx.ext.autodoc,web.docstrings",
        "root_doc": "docs/web/reference",
        "include_patterns": "docs/web/reference.md",
        "suppress_warnings": "myst.xref_missing",  # the links to other pages
    }
    options = [f"--define={name}={value}" for name, value in settings.items()]
    command = [sys.executable, "-m", "sphinx", "-W", "-c", root / "docs/web", *options]
    subprocess.run([*command, root, folder], check=True)
    html = (folder / "docs/web/reference.html").read_text("utf-8")
    return BeautifulSoup(html, "html.parser").select_one("article")


@pytest.mark.parametrize(
    "garble",
    [
        "Alias for field number",
        r"\\\|",  # an escaped bar
        "`",
        r":[a-z][a-z ]*:",  # a field or a role that was not read
        "---",  # the line under a section's title
        "doctest:",
        "text/plain",
    ],
)
def test_no_markup_or_machinery_shows(page, garble):
    assert re.findall(f".*{garble}.*", page.get_text()) == []


def test_only_the_usual_fields_occur(page):
    """A colon in a property's first line makes a field "Type" of the words before it."""
    titles = {title.get_text().rstrip(":") for title in page.select(".field-list > dt")}
    assert titles == {"Parameters", "Attributes", "Returns", "Raises", "Warns"}


def test_names_that_share_a_text_stand_together(page):
    def first_field(name):
        return page.find(id=name).find_next("strong").get_text()

    assert first_field("histolib.JacobiWeight") == "alpha, beta"
    assert first_field("histolib.companion.exact.Arc") == "centre, half"


@pytest.mark.parametrize(
    "anchor, heading",
    [
        ("histolib.moment_matrix", "hl.moment_matrix("),
        ("histolib.families.star", "hl.families.star("),
        ("histolib.companion.exact.moment_matrix", "exact.moment_matrix("),
        ("histolib.companion.reference.moment_matrix", "reference.moment_matrix("),
        ("histolib.Cells", "class hl.Cells("),
        ("histolib.Cells.from_edges", "static from_edges("),
    ],
)
def test_an_entry_is_headed_as_a_user_writes_it(page, anchor, heading):
    assert page.find(id=anchor).get_text().strip().startswith(heading)


def test_a_type_links_to_its_class(page):
    entry = page.find(id="histolib.histopolate").find_next_sibling("dd")
    targets = {link["href"] for link in entry.select("em a")}
    assert {"#histolib.Cells", "#histolib.JacobiWeight", "#histolib.ProductChebyshev"} <= targets
