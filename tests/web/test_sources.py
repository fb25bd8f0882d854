"""What the web edition is made from. These need no browser and no build."""

import re
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

import chapters
import formulas
import frames
import paper_index
import stored
from histolib.cli.ledger import NUMBERED


def test_the_stored_index_is_current_and_complete():
    page = paper_index.PAGE.read_text("utf-8")
    assert page == paper_index.markdown(), "run make book"
    links = {
        label: rest for label, *rest in re.findall(r"^\| \[(.*?)\]\((.*?)#(.*?)\)", page, re.M)
    }
    assert {*NUMBERED, "Figure 1", "Figure 4", "Finding 20"} < set(links)
    for label, (path, heading) in links.items():
        text = "\n".join(c.source for c in stored.read(paper_index.PAGE.parent / path).cells)
        sections = {s.partition("\n")[0].replace(" ", "-"): s for s in re.split(r"\n#{2,} ", text)}
        assert label in sections[unquote(heading)]


@pytest.mark.parametrize(
    "notebook, name, values, stray",
    [
        ("03_diagonal_gram", "jacobi_gram", {"alpha": -0.5, "beta": -0.5, "fill": 1}, False),
        ("03_diagonal_gram", "jacobi_gram", {"alpha": 0.5, "beta": 0.5, "fill": 1}, True),
        ("04_diagonalization_criterion", "correction", {"shift": 0.25, "m": 3}, False),
        ("04_diagonalization_criterion", "correction", {"shift": 0.2, "m": 3}, True),
    ],
)
def test_the_grids_hold_the_telling_values(root, notebook, name, values, stray, monkeypatch):
    from histolib.companion import plots

    slider, drawn = frames.Frames(root / f"notebooks/{notebook}.ipynb", f"sliders.{name}"), []
    monkeypatch.setattr(plots, "gram", lambda axes, matrices: drawn.extend(matrices.values()))
    slider.draw(tuple(slider.controls[key]["values"].index(values[key]) for key in slider.controls))
    assert ((abs(drawn[0]) > 1e-10).sum() == len(drawn[0])) != stray


def test_a_formula_is_cut_only_at_its_top_level():
    tex = r"-a_{i+1}=-\left|b-c\right|+(d+e)\begin{cases}1+2\end{cases}-f^+>-1"
    assert formulas.split(tex, *"=+-") == [
        "-a_{i+1}",
        r"=-\left|b-c\right|",
        r"+(d+e)\begin{cases}1+2\end{cases}",
        "-f^+>-1",
    ]


def test_plain_text_survives_in_a_table():
    text = r"|a_k| < b_k <i> *x* `y` [z](w) $1$ &lt; \| ~~n~~"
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
    new, path = nbformat.v4, tmp_path / "one.ipynb"
    folded = new.new_code_cell(f"{comment}\npass", metadata={"jupyter": {"source_hidden": True}})
    cells = [new.new_markdown_cell("# One"), folded, new.new_code_cell(folded.source)]
    nbformat.write(new.new_notebook(cells=cells), path)
    _, folded, plain = nbformat.reads(chapters.chapter(path, tmp_path), 4).cells
    assert folded.metadata.tags == ["hide-input"] and not plain.metadata
    assert folded.metadata.mystnb.code_prompt_show == f"Show the {what}"
