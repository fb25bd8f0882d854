"""Open the built web edition from the disk, in Chromium. `make test-book` runs these."""

from copy import copy
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

import histolib as hl
from pages import BOOK, CHAPTERS, PAGES, opened, parsed, wait_for_mathjax
from web import mentions, paper_map, stored

pytestmark = pytest.mark.book

CUT_OFF = """() => [...document.querySelectorAll(".bd-article :is(pre, .display, span.math, img)")]
  .filter(e => e.scrollWidth > e.clientWidth + 2
      && !e.matches(innerWidth < 600 ? "span, pre" : "span")
    || !e.closest("table") && e.getBoundingClientRect().right > innerWidth)
  .map(e => e.textContent.slice(0, 60))"""
UNTYPESET = r"""() => {
  const copy = document.querySelector(".bd-article").cloneNode(true);
  copy.querySelectorAll("pre, code, mjx-container").forEach(e => e.remove());
  return copy.textContent.match(/.{0,20}(\$|\\[a-z(\[]|\*\*[A-Z]).{0,20}/g);
}"""


def test_it_is_small_and_every_link_leads_somewhere():
    assert sum(path.stat().st_size for path in BOOK.rglob("*")) < 60e6
    for name in PAGES:
        for tag in parsed(BOOK / name).select("[href], [src]"):
            address = urlsplit(tag.get("href") or tag.get("src") or "")
            if address.scheme or address.netloc:
                assert tag.name == "a", f"{name} loads {tag}"
                continue
            target = (BOOK / name).parent / unquote(address.path or Path(name).name)
            assert target.is_file() and target.resolve().is_relative_to(BOOK), f"{name}: {tag}"
            if address.fragment:
                assert parsed(target.resolve()).find(id=address.fragment), f"{name}: {tag}"
        assert all(image.get("alt") for image in parsed(BOOK / name).select("article img"))


@pytest.mark.parametrize("name", PAGES)
def test_the_maths_is_typeset_and_nothing_is_cut_off(browser, name):
    with opened(browser, name) as page:
        assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
        assert page.evaluate(UNTYPESET) is None
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        for width in 1366, 375:
            page.set_viewport_size({"width": width, "height": 800})
            page.evaluate("fit()")
            assert page.evaluate(CUT_OFF) == []
            assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("name", CHAPTERS)
def test_solutions_start_closed_and_each_control_works_by_keyboard(browser, name):
    with opened(browser, name) as page:
        text = page.inner_text("article")
        assert "Solution " in text and "Exercise " in text and "For the lecturer" in text
        for hidden in "# Solution", ": right", "Prerequisites", "import numpy", "# Draw":
            assert hidden not in text
        sections = page.locator("article h2").all_text_contents()
        assert "Appendix#" not in sections[:-1] and "Exercises#" in sections
        assert page.locator("article details[open]").count() == 0
        assert page.locator(".tag_hide-input pre:visible:not(.cell_output *)").count() == 0
        assert page.locator(".tag_hide-input .check:not(:visible)").count() == 0
        assert page.locator(".downloads a").count() == 4

        image = page.locator("[data-slider] img")
        controls = page.locator("[data-slider] :is(input, select)").all()
        assert controls
        for control in controls:
            pictures = set()
            for key in "End", "Home":
                control.press(key)
                image.evaluate("image => image.decode()")
                pictures.add((BOOK / "notebooks" / image.get_attribute("src")).read_bytes())
            assert len(pictures) == 2


def test_without_javascript_a_slider_is_its_still_picture(browser):
    with opened(browser, CHAPTERS[2], java_script_enabled=False) as page:
        assert page.locator("[data-slider] img").bounding_box()["height"] > 100
        assert page.locator("[data-slider] input").count() == 0


def test_lemma_5_is_one_click_from_the_index(browser):
    with opened(browser, "docs/paper-index.html") as page:
        page.click("article td:first-child >> text='Lemma 5'")
        page.wait_for_url("**/05_*#lemma-5")
        wait_for_mathjax(page)
        assert page.inner_text("#lemma-5").startswith("Lemma 5.")
        assert 0 <= page.locator("#lemma-5").bounding_box()["y"] < 300


@pytest.mark.parametrize("width", [1366, 375])
def test_equation_17_is_one_click_from_the_index(browser, width):
    with opened(browser, "docs/paper-index.html", viewport={"width": width, "height": 800}) as page:
        page.click("article td:first-child >> text='(17)'")
        page.wait_for_url("**/03_*#equation-17")
        wait_for_mathjax(page)
        formula = page.locator("#equation-17 .display").bounding_box()
        number = page.locator("#equation-17 .number")
        assert number.inner_text() == "(17)" and 0 <= formula["y"] < 300
        assert number.bounding_box()["x"] >= formula["x"] + formula["width"]


def test_the_index_links_each_statement_to_its_place_and_to_its_evidence():
    def target(link):
        address = urlsplit(link["href"])
        return parsed((BOOK / "docs" / address.path).resolve()).find(id=address.fragment)

    labels = []
    for row in parsed(BOOK / "docs/paper-index.html").select("article tbody tr"):
        name, _, evidence = row.select("td")
        label = name.text
        if label.startswith(("Figure", "(")):
            continue
        labels.append(label)

        statement = target(name.a).css.closest("p")
        assert label in statement.text and not statement.find_parent(id="appendix"), label
        section = target(evidence.a)
        assert section.h3.text.removesuffix("#") == f"Evidence for {label}"
        assert any(label in check.text for check in section.select(".check")), label
    assert {*paper_map.STATEMENTS, "Finding 6.1", "Finding 7.1"} < set(labels)


@pytest.mark.parametrize("width", [1366, 375])
def test_the_map_can_be_read_and_leads_to_the_statements(browser, width):
    with opened(browser, "docs/paper-index.html", viewport={"width": width, "height": 800}) as page:
        labels = page.locator(".paper-map svg:visible a text")
        assert sorted(labels.all_text_contents()) == sorted(paper_map.STATEMENTS)
        for label in labels.all():
            text = label.bounding_box()
            box = label.locator("..").locator("rect").bounding_box()
            assert text["height"] >= 12 and text["width"] < box["width"]
            assert 0 <= box["x"] <= width - box["width"]
        labels.filter(has_text="Theorem 6").click()
        page.wait_for_url("**/05_*#theorem-6")
        wait_for_mathjax(page)


def test_each_mention_in_prose_is_a_link_to_its_statement():
    not_prose = "a, pre, code, svg, .math, .check, .cell_output, h1, h2, h3, h4, [id] > strong"
    for name in PAGES:
        article = copy(parsed(BOOK / name).article)
        for link in article.select("a.mention"):
            number = link.text.split()[-1].replace(".", "-")
            assert link["href"].endswith(f"-{number}"), f"{name}: {link}"
            assert not link.parent.css.closest("a, pre, code, .math, h1, h2, h3, h4")
        for tag in article.select(not_prose):
            tag.replace_with("…")
        assert [mention.label for mention in mentions.find(article.text)] == [], name
    assert parsed(BOOK / CHAPTERS[4]).select("a.mention[href^='03_'][href$='#lemma-1']")
    assert not parsed(BOOK / CHAPTERS[2]).select("#lemma-1 > strong a")


def test_the_reference_and_the_gallery_are_complete():
    reference = parsed(BOOK / "docs/web/reference.html")
    for module in hl, hl.families, hl.spectra, hl.criterion, hl.generalized:
        for name in (n for n in module.__all__ if callable(getattr(module, n))):
            assert reference.find(id=f"{module.__name__}.{name}"), name
    offered = {Path(a["href"]).name for a in parsed(BOOK / "figures/README.html").select("a[href]")}
    assert {path.name for path in stored.ROOT.glob("figures/*.pdf")} < offered
