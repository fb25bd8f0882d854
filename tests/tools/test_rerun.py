"""A rerun changes only what changed, hides no failure, and loses nothing."""

import base64
import io
import os
import re
import sys
import tracemalloc
from xml.etree import ElementTree

import nbformat
import pypdf
import pytest
from PIL import Image

from histolib._tools.notebook import client, runner, widgets
from histolib.cli import main
from histolib.companion import _pictures, _rendering, plots

SETUP = "import ipywidgets as w\nfrom histolib.companion import check, plots"
DRAW = "fig, ax = plots.figure(height=1); ax.set(title='{1}'); plots.show(fig, 'A plot', '{0}')"


def in_other_bytes(png):
    Image.open(io.BytesIO(png)).save(buffer := io.BytesIO(), "png", compress_level=1)
    assert buffer.getvalue() != png
    return buffer.getvalue()


def texts(path):
    """The text of each output, cell by cell."""
    cells = nbformat.read(path, 4).cells
    return [[o.get("text") or o.data["text/plain"] for o in cell.outputs] for cell in cells]


@pytest.mark.slow
def test_only_what_changed_is_written_and_it_is_named(project, add_notebook, capsys):
    names = ["same", "changed", "lost", "cut", "flipped", "swapped"]
    path = add_notebook("a", SETUP, *(DRAW.format(name, name) for name in names))
    command = ["reproduce", str(project), "--only", "a", "--format=svg"]
    folder = project / "figures"
    assert main(command) == 0
    first = {file.name: file.read_bytes() for file in folder.iterdir()}
    capsys.readouterr()

    # As if another version of matplotlib had written the first figure.
    notebook = nbformat.read(path, 4)
    other_png = in_other_bytes(first["same.png"])
    other_pdf = _pictures.sealed(b"%PDF of another version\nstartxref\n", "pdf", other_png)
    notebook.cells[1].outputs[0].data["image/png"] = base64.b64encode(other_png).decode()
    notebook.cells[2].source = DRAW.format("changed", "chanqed")
    nbformat.write(notebook, path)
    (folder / "same.png").write_bytes(other_png)
    (folder / "same.pdf").write_bytes(other_pdf)
    (folder / "lost.pdf").unlink()
    (folder / "cut.png").write_bytes(first["cut.png"][:-20])
    (folder / "flipped.pdf").write_bytes(first["flipped.pdf"].replace(b"/Page ", b"/Pagf ", 1))
    (folder / "swapped.svg").write_bytes(first["same.svg"])

    assert main(command) == 0
    assert re.findall(r"wrote .*figures.(.*)", capsys.readouterr().out) == [
        "changed.pdf, .png, .svg",
        "cut.png",
        "flipped.pdf",
        "lost.pdf",
        "swapped.svg",
    ]
    second = {file.name: file.read_bytes() for file in folder.iterdir()}
    assert {name.partition(".")[0] for name in first if first[name] != second[name]} == {
        "same",
        "changed",
    }
    assert (second["same.png"], second["same.pdf"]) == (other_png, other_pdf)
    cells = nbformat.read(path, 4).cells
    assert cells[1].outputs == notebook.cells[1].outputs
    assert base64.b64decode(cells[2].outputs[0].data["image/png"]) == second["changed.png"]


def test_sealed_files_open_and_no_file_has_type_3_fonts(tmp_path):
    fig, ax = plots.figure(height=1)
    ax.set_title("Title")
    png = plots.png(fig, 50)
    pdf, svg, eps = (
        _pictures.sealed(_rendering.vector(fig, suffix), suffix, png)
        for suffix in ("pdf", "svg", "eps")
    )
    assert "Title" in pypdf.PdfReader(io.BytesIO(pdf), strict=True).pages[0].extract_text()
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    fig.savefig(tmp_path / "own.eps")
    for content in eps, (tmp_path / "own.eps").read_bytes():
        assert b"/FontType 42" in content and b"/FontType 3 " not in content


@pytest.mark.slow
def test_an_error_inside_a_widget_fails_the_run(project, add_notebook, capsys):
    true = "check.equal('Lemma 1', 'true', 1, 1)"
    false = "@w.interact(n=(1, 5))\ndef f(n=3):\n    check.equal('Lemma 1', 'false', n * n, n)"
    cleared = "out = w.Output()\nwith out:\n    1 / 0\nout.clear_output()"
    expected = nbformat.v4.new_code_cell(cleared, metadata={"tags": ["raises-exception"]})
    add_notebook("a", SETUP, true, false)
    add_notebook("b", "import ipywidgets as w", expected, cleared)
    assert main(["reproduce", str(project)]) == 1
    out, err = capsys.readouterr()
    assert re.search(r"Lemma 1 +FAILED", out)
    assert re.search("a.ipynb, cell 3.*Lemma 1: false", err)
    assert re.search("b.ipynb, cell 3.*ZeroDivisionError", err)


@pytest.mark.slow
def test_no_output_is_lost(project, add_notebook):
    many = "@w.interact(n=(1, 5))\ndef f(n=3):\n    for i in range(2500):\n        display(i)"
    windows = r"print('left\r\r\n0,1\r\n10%\r20%\r\r\n', end='')"
    caught = "out = w.Output()\ndisplay(out)\nwith out:\n    print('a')"
    added = "out.append_stdout('b')\nwith out:\n    print('c')"
    path = add_notebook("a", "import ipywidgets as w", many, windows, caught, added)
    assert main(["reproduce", str(project)]) == 0
    assert texts(path)[1:4] == [
        ["n = 3", *map(str, range(2500))],
        ["left\r\r\n0,1\r\n20%\r\r\n"],
        ["a\nbc\n"],
    ]


def test_outputs_that_never_come_fail_the_run(project, add_notebook, monkeypatch, capsys):
    monkeypatch.setattr(runner, "_OUTPUT_SECONDS", 1)
    silence = "get_ipython().kernel.iopub_thread.send_multipart = lambda *a, **k: None\nprint(1)"
    path = add_notebook("a", silence)
    before = path.read_bytes()
    assert main(["reproduce", str(project)]) == 1
    assert "outputs never came" in capsys.readouterr().err and path.read_bytes() == before


def test_a_widget_is_stored_as_what_it_shows(project, add_notebook):
    setup = "from datetime import date\nimport ipywidgets as w\n"
    setup += "seen, unseen = w.Label('seen'), w.Label('UNSEEN')"
    cells = {
        "w.Stack([unseen, seen], selected_index=1, titles=['UNSEEN'])": ["seen"],
        "w.Tab([seen, unseen], titles=['A', 'B'])": ["[A]", "seen", "[B]"],
        "w.Accordion([unseen], titles=['Hint'])": ["[Hint]"],
        "w.Stack([unseen])": [],
        "w.VBox([w.HBox([unseen], layout={'display': 'none'}), seen])": ["seen"],
        "w.Label('UNSEEN', layout={'visibility': 'hidden'})": [],
        "w.HBox([w.Password('UNSEEN'), w.Button(description='Go')])": ["[Go]"],
        "w.FloatSlider(1 / 3, description='t:')": ["t = 0.33"],
        "w.SelectMultiple(options=['a', 'b', 'c'], index=[0, 2])": ["a, c"],
        "w.DatePicker(description='Due', value=date(2024, 3, 5))": ["Due <DatePicker widget>"],
        "w.Image.from_url('picture.png')": ["<Image widget>"],
        "gone = w.Label('UNSEEN')\ndisplay(w.HBox([gone, seen]), gone)\ngone.close()": ["seen"],
        "a, b = w.IntText(4), w.IntText(7)\nw.HBox([a, b])": ["4", "<IntText widget>"],
        "link = w.jslink((a, 'value'), (b, 'value'))": [],
        "o = w.Output()\nwith o.hold_sync(): o.clear_output(); o.append_stdout('x')\no": ["x"],
    }
    path = add_notebook("a", setup, *cells)
    assert main(["reproduce", str(project)]) == 0
    assert texts(path)[1:] == list(cells.values())


@pytest.mark.slow
def test_one_name_twice_in_a_notebook_and_a_persons_readme(project, add_notebook, capsys):
    draws = DRAW.format("twice", 1), DRAW.format("Twice", 2), DRAW.format("once", 3)
    add_notebook("a", SETUP, *draws)
    readme = project / "figures" / "README.md"
    assert main(["reproduce", str(project)]) == 1
    assert "a.ipynb draws two figures with the same name, twice" in capsys.readouterr().err
    assert {file.stem for file in readme.parent.iterdir()} == {"once", "README"}

    mine = readme.read_text() + "\nMy own note.\n"
    readme.write_text(mine)
    add_notebook("a", SETUP, DRAW.format("once", 3))
    assert main(["reproduce", str(project)]) == 0
    assert readme.read_text() == mine and "histolib did not write" in capsys.readouterr().out


@pytest.mark.skipif(sys.platform != "linux", reason="needs a disk that takes any name")
@pytest.mark.slow
def test_odd_file_names_are_run(project, add_notebook, capsys):
    folder = project / "notebooks"
    latin = add_notebook("a", SETUP, DRAW.format("one", 1))
    latin = latin.rename(folder / os.fsdecode(b"caf\xe9.ipynb"))
    capitals = add_notebook("b", "1 + 1").rename(folder / "b.IPYNB")
    assert main(["reproduce", str(project)]) == 0
    assert texts(capitals) == [["2"]] and texts(latin)[1]
    assert "caf%E9.ipynb" in (project / "figures" / "README.md").read_text("utf-8")
    assert main(["handouts", str(project)]) == 0
    assert len(list(project.glob("handouts/*-*"))) == 6

    add_notebook("b")
    assert main(["reproduce", str(project)]) == 1
    assert "b.IPYNB and b.ipynb have the same name" in capsys.readouterr().err


def test_the_tabs_of_ipywidgets_7_keep_their_titles():
    tab = {"_model_name": "TabModel", "_model_module": "@jupyter-widgets/controls"}
    tab |= {"children": ["x", "y"], "_titles": {"1": "B"}, "selected_index": 0}
    view = nbformat.v4.new_output("display_data", {widgets.WIDGET: {"model_id": "tab"}})
    (title,) = widgets.still([view], widgets.Recorded({"tab": tab}, {}))
    assert title.data["text/plain"] == "[B]"


@pytest.mark.slow
def test_a_second_run_of_ordinary_code_changes_no_byte(project, add_notebook):
    setup = "import inspect, warnings\nimport matplotlib.pyplot as plt\n" + SETUP
    warns = "def f():\n    warnings.warn('careful')\nf()"
    see_through = "fig, ax = plt.subplots()\nax.plot([1, 2], alpha=0.5)\nplots.show(fig, 'A', 'a')"
    slider = """from histolib.companion import sliders
sliders.show(sliders.slider("B", n=("n", 1, (1, 3, 1)))(lambda n: plt.subplots()[0]))"""
    source = "print(inspect.getsource(f))"
    path = add_notebook("a", setup, warns, see_through, slider, "len?", source)
    command = ["reproduce", str(project), "--format", "eps"]
    assert main(command) == 0
    first = path.read_bytes()
    assert main(command) == 0 and path.read_bytes() == first

    _, (warning,), drawn, slid, (help_text,), (code,) = texts(path)
    assert "careful" in warning and "number of items" in help_text and code.startswith("def f")
    assert drawn == ["<A>", "A."] and slid[2:] == ["<B>", "B."]


@pytest.mark.slow
def test_memory_grows_in_proportion_to_the_output(project, add_notebook):
    def peak(count):
        path = add_notebook("a", f"for i in range({count}):\n    print(f'{{i:99}}', flush=True)")
        tracemalloc.start()
        try:
            assert main(["reproduce", str(project)]) == 0
            size = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert texts(path)[0][0].split() == list(map(str, range(count)))
        return size

    peak(1)  # which loads what a run needs
    assert peak(3000) < 4 * peak(1000)


def test_a_crash_in_nbclient_names_its_cell(project, add_notebook, monkeypatch, capsys):
    monkeypatch.setattr(client.Client, "output", lambda *_: {}["missing"])
    add_notebook("a", "pass", "print(1)")
    assert main(["reproduce", str(project)]) == 1
    assert 'a.ipynb, cell 2 ("print(1)"): KeyError' in capsys.readouterr().err


@pytest.mark.slow
def test_an_edited_caption_in_the_index_is_quoted_as_it_goes(project, add_notebook, capsys):
    add_notebook("a", SETUP, DRAW.format("one", 1))
    assert main(["reproduce", str(project)]) == 0
    readme = project / "figures" / "README.md"
    ours = readme.read_text()
    assert "plots.show" in ours
    first_release = "# Figures\n\n`histolib reproduce` writes these files and this index.\n\n"
    readme.write_text(first_release + ours[ours.index("| Figure") :].replace("A plot", "Mine"))
    assert main(["reproduce", str(project)]) == 0
    assert readme.read_text() == ours and 'replaces "Mine"' in capsys.readouterr().out
