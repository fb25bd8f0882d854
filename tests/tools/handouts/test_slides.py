"""Which cells go on which slide, and whether a slide can be read from the back of a room."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell
from pypdf import PdfWriter

from histolib._tools.notebook.queries import tagged
from histolib.cli import main


def marked(kind, source, *tags):
    metadata = {"slideshow": {"slide_type": kind}, "tags": list(tags)}
    return new_markdown_cell(source, metadata=metadata)


def pages(printed, stem="a"):
    return printed(stem, "slides").story.split("\f")[:-1]


def split_after_the_summary(path):
    cells = nbformat.read(path, 4).cells
    later = "## Appendix", "## Exercises"
    end = next(i for i, cell in enumerate(cells) if cell.source.startswith(later))
    return cells[:end], cells[end:]


def test_jupyters_marks_choose_the_cells(page, printed):
    cells = [
        marked("slide", "# T"),
        marked("skip", "## 2. S $x$\n\nProse"),
        marked("slide", "A"),
        "B",
        marked("notes", "Note"),
        marked("fragment", "C"),
        marked("subslide", "## U\n\nD"),
        marked("-", "SECRET", "solution"),
        marked("slide", "SECRET", "teacher"),
        marked("slide", "Screen", "notebook-only"),
    ]
    page(*cells, options=["--slides"])
    assert pages(printed) == ["1T", "2.S2AB", "2.S3ABC", "U4D"]
    box = printed("a", "slides").pages[0].mediabox
    assert box.width / box.height == pytest.approx(16 / 9)


def test_a_notebook_with_no_marks_gets_a_note(page, project, capsys):
    page("# T", options=["--slides"])
    assert "note     there is no a-slides.pdf" in capsys.readouterr().out
    assert not list(project.glob("handouts/*slides*"))


def test_a_full_slide_goes_on_under_the_same_title(page, printed):
    page(marked("slide", "## S\n\n" + "line\n\n" * 15), options=["--slides"])
    first, second = pages(printed)
    assert second.startswith("S2") and (first + second).count("line") == 15


def test_slides_are_renewed_kept_and_withdrawn(page, printed, project, add_notebook, capsys):
    path = project / "handouts" / "a-slides.pdf"
    page(marked("slide", "One"), options=["--slides"])
    page(marked("slide", "Two"))
    assert pages(printed) == ["1Two"]

    add_notebook("a", marked("slide", "![](gone.png)"))
    assert main(["handouts", str(project)]) == 1 and not path.exists()

    page(marked("slide", "One"), options=["--slides"])
    PdfWriter(clone_from=path).write(path)
    annotated = path.read_bytes()
    page(marked("slide", "Two"))
    assert path.read_bytes() == annotated and "--slides replaces it" in capsys.readouterr().out


def test_every_cell_of_ours_is_marked_and_no_proof_is_on_a_slide(shipped):
    argument, rest = split_after_the_summary(shipped)
    assert all(cell.metadata.slideshow.slide_type == "skip" for cell in rest)
    for cell in argument:
        if cell.metadata.slideshow.slide_type != "skip":
            assert "**Why.**" not in cell.source and "*Proof" not in cell.source
            assert cell.cell_type != "code" or cell.metadata.tags[0].endswith("-only")


def test_every_printed_figure_of_the_argument_is_on_a_slide(shipped):
    argument, _ = split_after_the_summary(shipped)
    figures = [cell for cell in argument if tagged(cell, "picture-only")]
    assert figures
    assert [cell.id for cell in figures if cell.metadata.slideshow.slide_type == "skip"] == []


@pytest.mark.slow
def test_our_slides_fit_and_can_be_read(shipped, project, printed):
    shutil.copy(shipped, project / "notebooks")
    assert main(["handouts", str(project), "--slides"]) == 0
    kinds = [cell.metadata.slideshow.slide_type for cell in nbformat.read(shipped, 4).cells]
    deck = printed(shipped.stem, "slides")
    assert len(deck.pages) == kinds.count("slide")
    least = float(deck.pages[0].mediabox.height) / 25
    assert min(size for text, (_, _, size) in deck.places.items() if text) >= least
    for tex, (_, _, size) in deck.formulas.items():
        # The size is that of the first glyph. An inline numerator has 0.707 of the text's 12 pt.
        is_numerator = tex.startswith(r"\frac") and size == pytest.approx(12 * 0.707, abs=0.01)
        assert size >= least or is_numerator, tex
    if shipped.stem.startswith("03"):  # the class is to find the pattern of H₃
        (shown,) = [i for i, text in enumerate(pages(printed, shipped.stem)) if "[H_3=" in text]
        before, after = pages(printed, shipped.stem)[shown : shown + 2]
        assert "pattern" not in before and "pattern" in after
