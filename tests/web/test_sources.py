"""What the web edition is made from. These need no browser and no build."""

import re
from urllib.parse import unquote

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from histolib._tools.reproduce.ledger import NUMBERED
from web import chapters, formulas, frames, paper_index, stored


def test_the_stored_index_is_current_and_complete():
    page = paper_index.PAGE.read_text("utf-8")
    assert page == paper_index.markdown(), "run make book"
    link = re.compile(r"^\| \[(?P<label>.*?)\]\((?P<path>.*?)#(?P<heading>.*?)\)", re.MULTILINE)
    links = {label: (path, heading) for label, path, heading in link.findall(page)}
    assert {*NUMBERED, "Figure 1", "Figure 4", "Finding 6.14"} < set(links)
    for label, (path, heading) in links.items():
        if label.startswith("("):  # an equation
            continue
        text = "\n".join(c.source for c in stored.read(paper_index.PAGE.parent / path).cells)
        sections = {s.partition("\n")[0].replace(" ", "-"): s for s in re.split(r"\n#{2,} ", text)}
        assert label in sections[unquote(heading)]
        if not label.startswith("Figure"):
            evidence = f"Evidence-for-{label.replace(' ', '-')}"
            assert f"]({path}#{evidence})" in page and evidence in sections


def test_each_number_beside_a_display_is_the_papers_and_stands_once():
    tags, shown = [], []
    for notebook in stored.notebooks().values():
        for cell in notebook.cells:
            tags += formulas.TAG.findall(cell.source)
        for equation, cell in stored.equations(notebook):
            assert equation.heading
            if equation.role == "shown":
                shown.append(str(equation.number))
                assert str(equation.number) in cell.metadata.histolib.equations
    assert sorted(tags) == sorted(shown) and "42" in shown


def test_an_equation_that_is_missing_or_stands_twice_stops_the_index():
    notebooks = stored.notebooks()
    assert paper_index.equation_table(notebooks).count("\n| [(") == 77
    cells = {e.number: cell for n in notebooks.values() for e, cell in stored.equations(n)}
    words = cells[42].metadata.histolib.equations.pop("42")
    cells[42].metadata.histolib.equations["17"] = words
    cells[42].source += " As in (17)."
    with pytest.raises(ValueError, match=r"records: \[42\]; recorded twice.*: \[17\]"):
        paper_index.equation_table(notebooks)


@pytest.mark.parametrize(
    "notebook, name, values, diagonal",
    [
        (
            "03_diagonal_gram",
            "sliders.jacobi_gram",
            {"alpha": -0.5, "beta": -0.5, "fill": 1},
            True,
        ),
        ("03_diagonal_gram", "sliders.jacobi_gram", {"alpha": 0.5, "beta": 0.5, "fill": 1}, False),
        ("04_diagonalization_criterion", "three_cells", {"numerator": 18}, True),
        ("04_diagonalization_criterion", "three_cells", {"numerator": 17}, False),
    ],
)
def test_the_grids_hold_the_telling_values(root, notebook, name, values, diagonal, monkeypatch):
    from histolib.companion import plots

    slider = frames.Frames(root / f"notebooks/{notebook}.ipynb", name)
    drawn = []
    monkeypatch.setattr(plots, "gram", lambda axes, matrices: drawn.extend(matrices.values()))
    position = [control["values"].index(values[key]) for key, control in slider.controls.items()]
    slider.draw(tuple(position))
    gram = drawn[0]
    is_diagonal = np.count_nonzero(abs(gram) > 1e-10) == len(gram)
    assert is_diagonal == diagonal


def test_a_formula_is_cut_only_at_its_top_level():
    tex = r"-a_{i+1}=-\left|b-c\right|+(d+e)\begin{cases}1+2\end{cases}-f^+>-1"
    assert formulas.split(tex, *"=+-") == [
        "-a_{i+1}",
        r"=-\left|b-c\right|",
        r"+(d+e)\begin{cases}1+2\end{cases}",
        "-f^+>-1",
    ]


def test_plain_text_survives_in_a_table():
    text = r"|an_k| < _b_ <i> *x* `y` [z](w) $1$ &lt; \| ~~n~~"
    table = MarkdownIt("js-default", {"html": True}).render(
        f"|A|\n|-|\n|{paper_index.escaped(text)}|"
    )
    assert [cell.text for cell in BeautifulSoup(table, "html.parser").select("td")] == [text]


@pytest.mark.parametrize(
    "comment, what",
    [
        ("# Draw the cells.", "drawing code"),
        ("# Check Lemma 1.", "check"),
        ("# Prove Lemma 1.", "check"),
        ("# Drawbacks", "code"),
        ("", "code"),
    ],
)
def test_a_fold_is_named_by_its_comment_and_hides_only_the_code(tmp_path, comment, what):
    new = nbformat.v4
    path = tmp_path / "one.ipynb"
    folded = new.new_code_cell(f"{comment}\npass", metadata={"jupyter": {"source_hidden": True}})
    cells = [new.new_markdown_cell("# One"), folded, new.new_code_cell(folded.source)]
    nbformat.write(new.new_notebook(cells=cells), path)
    _, folded, plain = nbformat.reads(chapters.chapter(path, tmp_path), 4).cells
    assert folded.metadata.tags == ["hide-input"] and not plain.metadata
    assert folded.metadata.mystnb.code_prompt_show == f"Show the {what}"


def shown(text, **record):
    data = {"text/plain": text}
    return nbformat.v4.new_output("display_data", data, metadata={"histolib": record})


def test_a_slider_keeps_only_its_picture_and_hints_for_jupyter_are_dropped(root, tmp_path):
    notebook = stored.read(root / "notebooks/01_introduction.ipynb")
    setup = [cell for cell in notebook.cells if "setup" in cell.metadata.get("tags", [])]
    (slider,) = [cell for cell in notebook.cells if frames.shown_by(cell)]
    (picture,) = [output for output in slider.outputs if "image/png" in output.data]
    controls = shown("HBox(children=(IntSlider(value=15),))")
    hint = shown("Run this cell to move the controls.", jupyter_only=True)
    slider.outputs = [controls, picture, hint]
    other = nbformat.v4.new_code_cell("pass", outputs=[hint, shown("42")])
    notebook.cells = [notebook.cells[0], *setup, slider, other]
    path = tmp_path / "one.ipynb"
    nbformat.write(notebook, path)

    *_, web_slider, web_other = nbformat.reads(chapters.chapter(path, tmp_path), 4).cells
    (figure,) = web_slider.outputs
    assert "data-slider=" in figure.data["text/html"]
    assert [output.data for output in web_other.outputs] == [{"text/plain": "42"}]

    slider.outputs = [controls, hint]
    nbformat.write(notebook, path)
    with pytest.raises(ValueError, match="no stored picture"):
        chapters.chapter(path, tmp_path)


def test_an_underlined_heading_counts():
    cell = nbformat.v4.new_markdown_cell("Title\n---\n\nText")
    assert next(stored.under_headings(nbformat.v4.new_notebook(cells=[cell])))[0] == "Title"


def test_a_comment_is_no_heading_and_a_caption_may_have_two_lines():
    text = "## Real\n\n```\n# comment\n```\n\n**Finding 1.**"
    cell = nbformat.v4.new_markdown_cell(text, metadata={"histolib": {"states": {"Finding 1": ""}}})
    assert next(stored.under_headings(nbformat.v4.new_notebook(cells=[cell])))[0] == "Real"
    record = {"histolib": {"figure": "a", "caption": "One\ntwo"}}
    drawn = nbformat.v4.new_output("display_data", metadata=record)
    assert next(stored.figures(nbformat.v4.new_code_cell(outputs=[drawn]))).words == "One two"
