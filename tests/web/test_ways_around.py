"""Back, search, copying and the links of the built web edition, in Chromium."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import pytest

from pages import BOOK, CHAPTERS, PATIENCE, opened, parsed, wait_for_mathjax

pytestmark = pytest.mark.book
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}


@pytest.fixture(params=["disk", "http"])
def site(request):
    """The address of the book."""
    if request.param == "disk":
        yield BOOK.as_uri()
        return
    handler = partial(SimpleHTTPRequestHandler, directory=BOOK)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def is_in_view(place):
    return 0 <= place.bounding_box()["y"] < place.page.viewport_size["height"] - 20


def test_back_keeps_the_picture_and_the_place(browser, site):
    with opened(browser, f"{CHAPTERS[1]}#theorem-1", site) as page:
        figure = page.locator("[data-slider]")
        image = figure.locator("img")

        def view():
            controls = [control.input_value() for control in figure.locator("input, select").all()]
            return controls, image.get_attribute("src"), round(image.bounding_box()["y"])

        page.locator("article details summary").nth(2).click()  # which moves all below it
        figure.locator("select").select_option(label="star")
        figure.locator("input").press("Home")
        image.evaluate("image => image.scrollIntoView({behavior: 'instant', block: 'center'})")
        before = view()

        for close in page.go_back, lambda: page.keyboard.press("Escape"):
            image.click()
            enlarged = page.locator("dialog.enlarged")
            assert enlarged.locator("img").bounding_box()["width"] > image.bounding_box()["width"]
            assert enlarged.locator("img").get_attribute("src").endswith(before[1][2:])
            assert "family = star, j = 1" in enlarged.inner_text()
            close()
            enlarged.wait_for(state="detached")
            page.wait_for_function("!history.state?.enlarged")
            page.evaluate("new Promise(done => setTimeout(done, 500))")  # for any smooth scroll
            assert view() == before

        page.goto(f"{site}/docs/names.html", timeout=PATIENCE)
        page.go_back(timeout=PATIENCE)
        wait_for_mathjax(page)
        assert view() == before


def test_a_tap_enlarges_a_figure_of_the_gallery(browser):
    with opened(browser, "figures/README.html", **PHONE) as page:
        page.locator("#gallery-fig2-star img").tap()
        enlarged = page.locator("dialog.enlarged")
        assert enlarged.locator("img").bounding_box()["width"] > 2 * 375
        assert "The star" in enlarged.inner_text() and is_in_view(enlarged.locator("p"))
        enlarged.locator("button").tap()
        enlarged.wait_for(state="detached")


@pytest.mark.parametrize(
    "query, place",
    [
        ("Theorem 5", "#theorem-5"),
        ("theorem 1", "#theorem-1"),
        ("Finding 6.1", "#finding-6-1"),
        ("Figure 2", "#fig2-star"),
        ("(42)", "#equation-42"),
        ("Exercise 3.4", "#exercise-3-4"),
        ("hl.histopolate", "[id='histolib.histopolate']"),
        ("check.equal", "[id='histolib.companion.check.equal']"),
        ("Kirchhoff", ".highlighted"),
    ],
)
def test_the_first_hit_leads_straight_to_what_was_asked_for(browser, query, place):
    with opened(browser, f"search.html?q={quote(query)}") as page:
        page.locator("#search-results a").first.click()
        page.wait_for_url("**/*?mark=*")
        wait_for_mathjax(page)
        assert is_in_view(page.locator(place).first)
        marked = {text.lower() for text in page.locator("article .highlighted").all_text_contents()}
        assert marked and all(text in query.lower() for text in marked)
        assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0


@pytest.mark.parametrize("name", CHAPTERS)
def test_links_join_statements_evidence_exercises_and_solutions(name):
    chapter = parsed(BOOK / name)
    for link in chapter.select("section:has(> .downloads) > :not(section) td:first-child a"):
        if link.text[-1].isdigit():
            number = next(word for word in link.text.split() if word[0].isdigit())
            assert link["href"].endswith("-" + number.replace(".", "-"))
    for section in chapter.select("section[id^=evidence-for]:not([id^=evidence-for-the-])"):
        statement = section["id"].removeprefix("evidence-for-")
        back = section.select_one(".jump a")["href"]
        assert back.replace("-", "") == "#" + statement.replace("-", "")
    solutions = chapter.select("details[id^=solution]")
    assert len(solutions) >= 4
    for solution in solutions:
        inside = solution.select_one(".jump")["id"]
        exercise = chapter.find(id=solution.select_one(".jump a")["href"][1:])
        assert exercise.css.closest("section").select_one(".jump a")["href"][1:] == inside


def test_an_equation_leads_to_the_sentence_that_names_it():
    anchors = [a for name in CHAPTERS for a in parsed(BOOK / name).select("span[id^=equation-]")]
    assert len(anchors) >= 30
    for anchor in anchors:
        following = "".join(sibling.text for sibling in anchor.next_siblings)
        first, last = re.match(r"\((\d+)\)(?: to \((\d+)\))?", following).groups()
        assert int(first) <= int(anchor["id"].removeprefix("equation-")) <= int(last or first)


def test_a_solution_opens_each_time(browser):
    with opened(browser, CHAPTERS[0]) as page:
        fold = page.locator("#solution-1-1")
        for _ in range(2):
            page.get_by_text("To the solution").first.click()
            page.wait_for_selector("#solution-1-1[open]")
            fold.locator("summary").click()
            assert fold.get_attribute("open") is None


def test_turning_a_phone_keeps_the_place_of_an_enlarged_picture(browser):
    with opened(browser, CHAPTERS[1], **PHONE) as page:
        figure = page.locator("figure.picture").nth(8)
        figure.evaluate("figure => figure.scrollIntoView({behavior: 'instant', block: 'center'})")
        figure.locator("img").tap()
        sign = "p => getComputedStyle(p, '::before').content"
        assert "Swipe" in page.locator("dialog.enlarged p").evaluate(sign)
        page.set_viewport_size({"width": 700, "height": 375})
        assert page.locator("dialog.enlarged img").bounding_box()["width"] <= 700
        page.locator("dialog.enlarged button").tap()
        page.wait_for_function("!history.state?.enlarged")
        page.wait_for_timeout(500)
        assert is_in_view(figure)


def test_a_caption_waits_for_its_picture(browser):
    with opened(browser, CHAPTERS[0]) as page:
        moved = """figure => {
            const before = figure.querySelector("figcaption").textContent;
            const input = figure.querySelector("input");
            input.value = 0;
            input.dispatchEvent(new Event("input", { bubbles: true }));
            return [figure.ariaBusy, figure.querySelector("figcaption").textContent === before];
        }"""
        assert page.locator("[data-slider]").evaluate(moved) == ["true", True]
        page.locator("[data-slider][aria-busy=false]", has_text="The picture for N = 3").wait_for()


def test_previous_and_next_fit_a_phone(browser):
    with opened(browser, CHAPTERS[2], **PHONE) as page:
        for title in page.locator(".prev-next-title").all():
            box = title.bounding_box()
            assert box["x"] >= 0 and box["x"] + box["width"] <= 375
            assert title.evaluate("title => title.scrollWidth <= title.clientWidth")


@pytest.mark.parametrize("query, name", [("install", "README"), ("binned data", "own-data")])
def test_a_task_finds_the_page_that_answers_it(browser, query, name):
    with opened(browser, f"search.html?q={quote(query)}") as page:
        assert name in page.locator("#search-results a").first.get_attribute("href")


def test_each_name_leads_to_its_entry():
    names = parsed(BOOK / "docs/names.html").select("article td:first-child code")
    assert len(names) > 60
    for name in names:
        link = name.find_parent("a")
        assert link and "reference.html#" in link["href"], name.text
    (link,) = [name.parent for name in names if name.text == ".zigzag"]
    assert link["href"].endswith("#histolib.families.zigzag")


def test_on_a_phone_the_drawer_closes_and_the_tables_can_be_read(browser):
    with opened(browser, CHAPTERS[6], **PHONE) as page:
        sizes = "all('table span.math').map(e => parseFloat(getComputedStyle(e).fontSize))"
        assert min(page.evaluate(sizes)) >= 12
        page.locator("button.secondary-toggle:visible").tap()
        page.locator("dialog[open] a", has_text="Summary").tap()
        page.wait_for_url("**/*#summary")
        assert page.locator("dialog[open]").count() == 0
        page.wait_for_function("Math.abs(summary.getBoundingClientRect().top) < 200")


def test_code_is_copied_whole_and_scrolls_on_a_phone(browser):
    with opened(browser, "docs/own-data.html", **PHONE) as page:
        block = page.locator(".highlight-python", has_text="def rebin")
        code = block.locator("pre")
        assert code.evaluate("pre => pre.scrollWidth > pre.clientWidth")
        page.evaluate("document.addEventListener('copy', e => window.copied = e.target.value)")
        block.locator("button.copybtn").tap()
        assert page.evaluate("copied").strip() == code.text_content().strip()


def test_no_raw_subscript_is_left():
    for name in "docs/paper-index.html", "docs/names.html", *CHAPTERS:
        lines = parsed(BOOK / name).select("article .check, #index-of-the-paper td, #names td + td")
        for line in lines:
            prose = "".join(text for text in line.strings if not text.find_parent(class_="math"))
            assert not re.search(r"\b[^\W_]_|\^|\*\*", prose), prose


def test_the_front_page_has_the_chapters_own_titles():
    front = parsed(BOOK / "index.html")
    titles = [parsed(BOOK / name).article.h1.text.removesuffix("#") for name in CHAPTERS]
    assert [link.text for link in front.select("#the-notebooks td:first-child a")] == titles
