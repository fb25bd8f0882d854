"""What differs on Windows, simulated: its default event loop, and files that a viewer holds."""

import asyncio
import gc
import os
from pathlib import Path

import psutil
import pytest
from nbformat.v4 import new_markdown_cell

from histolib._tools.notebook.runner import Run
from histolib.cli import main


@pytest.fixture
def hold_open(monkeypatch):
    """Make a file refuse to be replaced, as Windows does."""
    replace = Path.replace

    def hold(name):
        def refusing(self, target):
            if target.name == name:
                raise PermissionError(13, "Access is denied", str(self))
            return replace(self, target)

        monkeypatch.setattr(Path, "replace", refusing)

    return hold


def test_a_run_takes_a_selector_loop_of_its_own_and_closes_it(project, add_notebook, monkeypatch):
    loops = []

    class Proactor(asyncio.SelectorEventLoop):
        """Stands for the default loop of Windows, which ZeroMQ cannot use."""

    def note_the_loop(run, cell, cell_index):
        loops.append(asyncio.get_running_loop())

    monkeypatch.setattr(asyncio, "new_event_loop", Proactor)
    monkeypatch.setattr(asyncio.events, "new_event_loop", Proactor)
    monkeypatch.setattr(Run, "_on_cell_start", note_the_loop)
    for name in "ab":
        add_notebook(name, "1 + 1")
    assert main(["reproduce", str(project)]) == 0
    assert len(set(loops)) == 2
    assert all(loop.is_closed() and not isinstance(loop, Proactor) for loop in loops)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no file descriptors to count")
@pytest.mark.slow
def test_runs_leave_no_file_descriptor_open(project, add_notebook):
    add_notebook("a", "1 + 1")
    counts = []
    for _ in range(3):
        assert main(["reproduce", str(project)]) == 0
        gc.collect()
        counts.append(psutil.Process().num_fds())
    assert counts[2] <= counts[0]


@pytest.mark.parametrize("name", ["a-teacher.pdf", "a-student.pdf", "a-exercises.pdf"])
def test_a_handout_that_is_open_is_named(project, add_notebook, hold_open, name, capsys):
    add_notebook("a", new_markdown_cell("### Exercise 1\nOld"))
    assert main(["handouts", str(project), "--exercises"]) == 0
    before = {path: path.read_bytes() for path in project.glob("handouts/*")}
    add_notebook("a", new_markdown_cell("### Exercise 1\nNew"))
    hold_open(name)
    assert main(["handouts", str(project)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert name in line and "close it" in line and ".tmp" not in line
    assert set(project.glob("handouts/*")) == set(before)
    assert [path.name for path in before if path.read_bytes() == before[path]] == [name]


@pytest.mark.slow
def test_a_figure_that_is_open_is_named(project, add_notebook, hold_open, capsys):
    code = "from histolib.companion import plots; plots.show(plots.figure()[0], 'A', 'a')"
    path = add_notebook("a", code)
    hold_open("a.pdf")
    assert main(["reproduce", str(project)]) == 1
    assert "a.pdf is out of date" in capsys.readouterr().err
    assert (project / "figures" / "a.png").exists() and "image/png" in path.read_text()
