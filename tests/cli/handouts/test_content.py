"""What JupyterLab shows is printed with the same meaning, or stops that notebook."""

import base64
import io
import re
import unicodedata

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image

from histolib.cli import main
from histolib.cli.handouts.maths import Maths


@pytest.fixture
def page(project, add_notebook, printed):
    """Print cells, given as nodes or as Markdown. Italic letters read as plain ones."""

    def make(*cells):
        add_notebook("a", *(new_markdown_cell(c) if isinstance(c, str) else c for c in cells))
        assert main(["handouts", str(project)]) == 0
        result = printed("a")
        result.text = unicodedata.normalize("NFKC", result.text)
        return result

    return make


def shows(data):
    return new_code_cell("it", execution_count=1, outputs=[new_output("display_data", data)])


def picture(kind, width=30):
    Image.new("RGB", (width, 20), "red").save(buffer := io.BytesIO(), kind)
    return buffer.getvalue()


def test_html_and_markdown_keep_their_meaning(page):
    result = page(
        "ten<sup>up</sup> H<sub>down</sub> a@b #1 \\$5 and \\$6 <!-- unseen -->",
        "Text above\n| left | right |\n|---|---|\n| $\\|p\\|$ | east |",
        "3) third\n4) fourth\n\n---\n<ol type=a><li>alpha<li>beta</ol>",
        '<div class="alert">boxed $q_1$</div>\n\n<pre>a  *  b</pre>',
    )
    (_, base, size), (_, up, small), (_, down, _) = map(result.places.get, ("ten", "up", "down"))
    assert down < base < up and small < size
    for text in "a@b#1$5and$6", "east", "3.third4.fourth", "a.alphab.beta", "boxed", "a*b":
        assert text in result.text
    assert list(result.formulas) == [r"\|p\|", "q_1"]
    assert "unseen" not in result.text and "|" not in result.text


def glyphs(work, *formulas):
    """Return the characters that each displayed formula draws, with its rows' numbers."""
    maths, texts = Maths(formulas, work), []
    for formula in formulas:
        names = re.findall(r'tex\("(.*?)"', maths.formula(formula, True))
        codes = re.findall(r'data-c="(\w+)"', "".join((work / name).read_text() for name in names))
        texts.append(unicodedata.normalize("NFKC", "".join(chr(int(c, 16)) for c in codes)))
    return texts


def test_macros_and_numbers_last_across_formulas(tmp_path):
    cases = {
        r"\newcommand{\pair}[2][u]{(#1;#2)} \DeclareMathOperator{\tr}{tr}": "",
        r"\pair{v} \pair[w]{z} {\rm d}x {\color{red} K} \bm{B}": "(u;v)(w;z)dxKB",
        r"\eqref{later} \text{by~\ref{last}} {p \over q} \tag{A}": "(1)by 2pq(A)",
        r"\begin{align} a &= b \label{later} \\ c &= d \tag*{star} \end{align}": "a=b(1)c=dstar",
        r"\begin{equation}\label{last}\begin{split}e\\f\end{split}\end{equation}": "ef(2)",
        r"\renewcommand{\pair}[1]{#1\label{#1}} \def\see#1{\eqref{#1}}": "",
        r"\pair{v}": "v(3)",
        r"\see{v} % a comment \\ & more": "(3)",
        r"\begin{align} g &= h \nonumber \\ &= i \notag \end{align}": "g=h=i",
        r"\llap{j}": "j",
    }
    assert glyphs(tmp_path, *cases) == list(cases.values())


def test_maths_is_drawn_as_mathjax_draws_it(tmp_path):
    draw = Maths([], tmp_path).draw
    assert draw("ab", False).width - draw(r"a\!b", False).width == pytest.approx(1 / 6, abs=0.002)
    assert draw("{2^2}^3", True).width > draw("2^{2^3}", True).width
    assert draw(r"\LaTeX", False).width > 2


def test_formulas_stand_on_the_baseline_and_keep_the_lines_even(page):
    result = page(
        "one<br>two $y_j^2$<br>three<br>four",
        r"\begin{align} a+a &= b & u &= v \\ &= c \\ d &= e \end{align}",
        new_markdown_cell(r"$\def\R{r} \nonsense$", metadata={"tags": ["notebook-only"]}),
        r"$\R$",
    )
    heights = [result.places[word][1] for word in ("one", "two", "three", "four")]
    assert np.ptp(np.diff(heights)) < 0.05 and r"\R" in result.formulas
    assert result.formulas["y_j^2"][1:] == pytest.approx((heights[1], 10), abs=0.05)
    assert np.ptp([result.formulas["{}= " + side][0] for side in "bce"]) < 0.05


def test_outputs(page):
    frame = pd.DataFrame({"n_sub": [2, 4], "$h$": [0.5, 0.25]})
    long = sp.legendre(20, sp.Symbol("x"))
    result = page(
        shows({"text/latex": np.polynomial.Chebyshev([7, 0, 3], domain=(0, 2))._repr_latex_()}),
        shows({"text/latex": long._repr_latex_(), "text/plain": "plain"}),
        shows({"text/html": frame._repr_html_(), "text/plain": "plain"}),
        shows({"text/html": frame.style.format("{:.1e}").hide(axis=0).to_html()}),
        shows({"text/markdown": "**strong** $m$"}),
    )
    for text in "n_sub", "020.50", "4.0e+002.5e01", "strong":
        assert text in result.text
    assert all(tex in "".join(result.formulas) for tex in ("{T}_{2}", "34461632205", "h", "m"))
    assert "plain" not in result.text


@pytest.mark.parametrize(
    "form", [r"$\displaystyle %s$", r"\begin{split} a &= %s \\ &= 1\end{split}"]
)
def test_a_long_formula_is_broken_and_not_shrunk(page, form):
    drawn = page(form % " + ".join(rf"\text{{term{i}}}" for i in range(25))).formulas
    first, last = (drawn[rf"{{}}+ \text{{term{i}}}"] for i in (1, 24))
    assert last[1] < first[1] - 10 and last[2] == pytest.approx(10, abs=0.01)


def test_a_formula_is_not_broken_where_that_would_change_it(page):
    long = r"\bf " + "+".join("abcdefghijklmnopqrstuvwxyz")
    assert list(page(f"$${long}$$").formulas) == [long]


def test_a_long_alignment_goes_on_to_the_next_page(page):
    result = page(r"\begin{align}" + r"\\".join(f"x &= {i}" for i in range(60)) + r"\end{align}")
    assert len(result.pages) == 2 and result.formulas["{}= 59"][2] == pytest.approx(10, abs=0.01)


def test_an_output_that_sets_a_style_prints_nothing(page):
    style = shows({"text/html": "<style>a{}</style><script>var b</script>", "text/plain": "<HTML>"})
    style.metadata["tags"] = ["output-only"]
    assert page("words", style).text.startswith("wordsa·Handout")


def test_one_run_lists_all_the_troubles(project, add_notebook, capsys):
    texts = r"$\foo$ ![](gone.png)", "$$" + "x" * 600 + "$$", "Why? (Answer: 1)", "How? (Answer: 2)"
    add_notebook("a", *map(new_markdown_cell, texts))
    assert main(["handouts", str(project)]) == 1
    assert re.findall(r"a.ipynb, cell (\d)", capsys.readouterr().err) == list("11234")


def test_pictures_from_every_place(page, project):
    (project / "notebooks" / "my plot.png").write_bytes(picture("png", 5000))
    pasted = {"é a.webp": {"image/webp": base64.b64encode(picture("webp")).decode()}}
    embedded = base64.b64encode(picture("gif", 31)).decode()
    result = page(
        new_markdown_cell("![](attachment:%C3%A9%20a.webp)", attachments=pasted),
        f'<img src="my%20plot.png"> ![](data:image/gif;base64,{embedded})',
    )
    assert result.pictures == 3


def test_long_and_wide_blocks_lose_nothing(page):
    parts = "\n".join(f"{i}. part{i}end" for i in range(1, 120))
    wide = pd.DataFrame([np.arange(40) + 0.123456]).to_html()
    result = page(f"### Exercise 1\n{parts}", "> " + "word " * 2500 + "last", wide)
    assert all(f"part{i}end" in result.text for i in range(1, 120)) and "last" in result.text
    assert all(f"{i}.123456" in result.text for i in range(40))
    assert all(0 < x < 560 and y > 20 for text, (x, y, _) in result.places.items() if text)


@pytest.mark.parametrize(
    "cell, remedy",
    [
        (r"$\nonsense{x}$", r"Undefined control sequence \nonsense"),
        (r"$\frac{1}{$", "Missing close brace"),
        (r"\eqref{nowhere}", r"\label that no equation has"),
        (r"$\def\a{\a}\a$", "recursive macro"),
        (r"$$\eqalignno{a &= b & (1)}$$", r"with \tag"),
        (r"\begin{tabular} a \end{tabular}", "Unknown environment"),
        ("$$" + "x" * 600 + "$$", "too large"),
        ("![](gone.png)", "save it beside"),
        ("![](https://example.org/a.png)", "save it beside"),
        ("<video src=a.mp4></video>", "notebook-only"),
        ("<vector> types", "&lt;"),
        (shows({"application/vnd.plotly.v1+json": {}}), "still picture"),
        (shows({"text/html": "<div></div><script>draw()</script>"}), "still picture"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "output",
)
def test_what_cannot_be_printed_is_named(cell, remedy, project, add_notebook, capsys):
    fine = new_markdown_cell("# Fine")
    add_notebook("bad", fine, new_markdown_cell(cell) if isinstance(cell, str) else cell)
    add_notebook("good", fine)
    assert main(["handouts", str(project)]) == 1
    message = capsys.readouterr().err
    assert "bad.ipynb, cell 2" in message and remedy in message
    assert {p.name[:4] for p in (project / "handouts").iterdir()} == {"good"}


def test_both_copies_see_a_macro_before_its_cell_redefines_it(page, printed):
    student = page(r"$\def\a{x}$", r"$\a$ then $\def\a{xxxxxxxx}$ $\a$")
    assert student.places["then"] == printed("a", "teacher").places["then"]
