import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from histolib._tools.reproduce import figures
from histolib._tools.reproduce.ledger import NUMBERED, Ledger
from histolib.cli import main

SETUP = "from histolib.companion import check, plots, sliders"
COVER = """
from histolib._tools.reproduce.ledger import NUMBERED, UNNUMBERED
for label in NUMBERED + UNNUMBERED:
    check.equal(label, "holds", 1, 1)
    check.differs(label, "fails", 1, 2)
"""
DRAW = "fig, ax = plots.figure(); ax.set(title='$x^2$'); plots.show(fig, 'A plot', '{}')"


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_second_run_gives_the_same_bytes_and_keeps_the_text(project, add_notebook, capsys):
    note = nbformat.v4.new_markdown_cell("Ma remarque, déjà écrite.", metadata={"mine": 1})
    path = add_notebook("a", SETUP, note, COVER, DRAW.format("one"), "sliders.show(sliders.paths)")
    assert main(["reproduce", str(project)]) == 0
    assert "38 of 38 numbered statements" in capsys.readouterr().out
    first = snapshot(project)
    assert {p.name for p in first} == {"a.ipynb", "one.pdf", "one.png", "README.md"}
    assert nbformat.read(path, 4).cells[1] == note and b"widget-view" not in first[path]
    assert main(["reproduce", str(project)]) == 0
    assert snapshot(project) == first


@pytest.mark.slow
def test_a_failure_is_named_and_spares_the_others(project, add_notebook, capsys):
    bad = add_notebook("a", SETUP, DRAW.format("lost"), "check.close('Lemma 4', 'c', 1, 2)")
    good, damaged = add_notebook("b", SETUP, COVER, DRAW.format("kept")), add_notebook("c")
    dead = add_notebook("d", "import os; os._exit(1)")
    damaged.write_text("{ not JSON")
    before = snapshot(project)
    assert main(["reproduce", str(project)]) == 1
    out, err = capsys.readouterr()
    assert "a.ipynb, cell 3" in err and "Lemma 4: c" in err and "c.ipynb is not a readable" in err
    assert "d.ipynb, cell 1" in err and "37 of 38" in out
    assert all(path.read_bytes() == before[path] for path in (bad, damaged, dead))
    assert good.read_bytes() != before[good]
    assert {p.stem for p in (project / "figures").iterdir()} == {"kept", "README"}


@pytest.mark.slow
def test_a_stored_output_is_no_check(project, add_notebook, capsys):
    path = add_notebook("02_unisolvence", SETUP, COVER)
    assert main(["reproduce", str(project)]) == 0
    notebook = nbformat.read(path, 4)
    notebook.cells[1].metadata["tags"] = ["skip-execution"]
    nbformat.write(notebook, path)
    assert main(["reproduce", str(project)]) == 1
    assert capsys.readouterr().out.count("NO CHECK") == 40
    assert nbformat.read(path, 4).cells[1] == notebook.cells[1]


@pytest.mark.slow
def test_a_read_only_notebook_and_a_figure_clash(project, add_notebook, capsys):
    locked = add_notebook("a", SETUP, DRAW.format("same"), DRAW.format("own"))
    add_notebook("03_diagonal_gram", SETUP, DRAW.format("Same"))
    locked.chmod(0o444)
    before = locked.read_bytes()
    assert main(["reproduce", str(project)]) == 1
    out, err = capsys.readouterr()
    assert "a.ipynb: it is read-only" in out and locked.read_bytes() == before
    assert "03_diagonal_gram.ipynb and a.ipynb draw a figure with the same name" in err
    assert {p.stem for p in (project / "figures").iterdir()} == {"own"}
    assert "are not in" in out and "01_introduction.ipynb, 02_unisolvence.ipynb" in out


@pytest.mark.slow
def test_interact_leaves_its_picture_and_personal_settings_change_nothing(
    project, add_notebook, tmp_path, monkeypatch
):
    code = "import matplotlib.pyplot as plt\nfrom ipywidgets import interact\n"
    code += "@interact(n=(1, 9))\ndef draw(n=3):\n    plt.plot([0, n])\n    plt.show()"
    path = add_notebook("a", code)
    unrun = path.read_bytes()
    assert main(["handouts", str(project)]) == 0
    assert b"/Image" in (project / "handouts" / "a-student.pdf").read_bytes()
    main(["reproduce", str(project)])
    control, picture = nbformat.read(path, 4).cells[0].outputs
    assert control.data["text/plain"] == "n = 3" and "image/png" in picture.data

    first = path.read_bytes()
    path.write_bytes(unrun)
    (startup := tmp_path / "profile_default" / "startup").mkdir(parents=True)
    (startup / "mine.py").write_text("import matplotlib; matplotlib.rc('lines', color='r', lw=9)")
    for folder in tmp_path, path.parent:
        (folder / "matplotlibrc").write_text("lines.linewidth: 9\naxes.grid: True")
    for name, value in ("IPYTHONDIR", tmp_path), ("MATPLOTLIBRC", tmp_path), ("MPLBACKEND", "pdf"):
        monkeypatch.setenv(name, str(value))
    main(["reproduce", str(project)])
    assert path.read_bytes() == first


def test_an_edit_during_the_run_is_kept(project, add_notebook, capsys):
    path = add_notebook("a", "open('a.ipynb', 'a').write('  ')")
    before = path.read_bytes()
    assert main(["reproduce", str(project)]) == 1
    message = capsys.readouterr().err
    assert path.read_bytes() == before + b"  "
    assert "edited during" in message and "as it was" not in message


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("command", ["reproduce", "handouts"])
@pytest.mark.slow
def test_ctrl_c_leaves_the_files_and_no_process(command, project, add_notebook, tmp_path):
    marker = tmp_path / "pid"
    start = "import os, subprocess; child = subprocess.Popen(['sleep', '100'])"
    wait = f"!echo {{os.getpid()}} {{child.pid}} $$ > '{marker}'; sleep 100"
    add_notebook("a", SETUP, DRAW.format("lost"), start, wait)
    before = snapshot(project)
    process = subprocess.Popen(
        [sys.executable, "-m", "histolib", command, project],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it
    )
    while process.poll() is None and not (marker.exists() and marker.read_text()):
        time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130 and len(errors.splitlines()) == 1
    assert snapshot(project) == before
    kernel_and_children = [int(word) for word in marker.read_text().split()]
    assert len(kernel_and_children) == 3
    assert [pid for pid in kernel_and_children if not has_ended(pid)] == []


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("delay", [0, 0.05, 0.3])
@pytest.mark.slow
def test_ctrl_c_while_the_kernel_starts_gives_one_line(project, add_notebook, delay):
    add_notebook("a", "import time; time.sleep(100)")
    process = subprocess.Popen(
        [sys.executable, "-m", "histolib", "reproduce", project],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it
    )
    assert process.stdout.readline().startswith(b"running")
    time.sleep(delay)
    process.send_signal(signal.SIGINT)
    errors = process.communicate(timeout=90)[1].decode()
    assert process.returncode == 130 and len(errors.splitlines()) == 1, errors


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_that_reaches_another_thread_is_heard(project, add_notebook):
    add_notebook("a", "import time; time.sleep(100)")
    program = """
import signal, sys, threading, time
from histolib._tools.notebook.runner import Run
from histolib.cli import main

def execute(run, usual=Run.execute):
    time.sleep(0.5)  # until the main thread waits
    signal.pthread_kill(threading.get_ident(), signal.SIGINT)
    usual(run)

signal.signal(signal.SIGINT, signal.default_int_handler)
Run.execute = execute
sys.exit(main(["reproduce", sys.argv[1]]))
"""
    assert subprocess.run([sys.executable, "-c", program, project], timeout=90).returncode == 130


def has_ended(pid):
    with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
        psutil.Process(pid).wait(timeout=3)
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_the_ledger_names_the_strongest_check_and_what_it_covers():
    ledger = Ledger()
    ledger.add("03_a", "Lemma 1", "double precision", "N = 250")
    ledger.add("03_a", "Lemma 1", "symbolic")
    ledger.add("03_a", "Lemma 1", "symbolic", "every ρ, N ≤ 12")
    ledger.add("03_a", "Lemma 1", "symbolic", "one more case")
    ledger.add("03_a", "Lemma 2", "high precision")
    assert "held  03  symbolic: every ρ, N ≤ 12\n" in str(ledger)
    assert "1 were checked with no tolerance" in str(ledger)


def test_a_conjecture_never_holds_or_counts_with_the_proved():
    ledger = Ledger()
    ledger.add_text("**Finding 1 (proved).** **Finding 2 (conjectured).** **Finding 3 (checked")
    for label in ledger.findings:
        ledger.add("a", label, "exact")
    assert [ledger.verdict(label) for label in ledger.findings] == ["held", "open", "held"]
    assert "1 of 1 proved findings" in str(ledger) and "1 of 1 conjectures were not" in str(ledger)


def test_what_the_ledger_demands():
    ledger = Ledger()
    ledger.add("a", "Theorem 1", "exact")
    ledger.add("a", "Lemma 1", "counterexample")
    ledger.add_text("> **Finding 3 (conjectured).** Something.")
    assert len(NUMBERED) == 38 and ledger.findings == {"Finding 3": "conjectured"}
    verdicts = [ledger.verdict(label) for label in ("Theorem 1", "Lemma 1", "Finding 3")]
    assert verdicts == ["NO COUNTEREXAMPLE", "NO CHECK", "NO CHECK"]


@pytest.mark.slow
def test_stale_figures_are_named_and_kept(project, add_notebook, capsys):
    def stale(height, name, *options):
        drawing = f"f, ax = plots.figure(); ax.plot([0, {height}]); plots.show(f, 'A', {name!r})"
        add_notebook("a", "from histolib.companion import plots", drawing)
        assert main(["reproduce", str(project), *options]) == 0
        return [line for line in capsys.readouterr().out.splitlines() if line.startswith("stale")]

    assert stale(1, "line", "--format", "svg") == []
    (project / "figures" / "photo.png").write_bytes(b"the user's own")
    assert stale(1, "line") == []
    (line,) = stale(2, "line")
    assert "line.svg" in line and "--format svg" in line
    (line,) = stale(2, "renamed")
    for suffix in "pdf", "png", "svg":
        assert f"line.{suffix}" in line and (project / "figures" / f"line.{suffix}").exists()


def test_a_caption_is_text_in_the_index():
    caption = r"<b>a</b> *star* `c` [d](e) x<y and y>z, $1 | $2 &amp; a_b_ \\ ~~s~~"
    table = "| A |\n|---|\n| " + figures.as_markdown(caption + "\nmore") + " |"
    page = BeautifulSoup(MarkdownIt("gfm-like", {"linkify": False}).render(table), "html.parser")
    assert page.td.text == caption + " more" and not page.td.find_all()
