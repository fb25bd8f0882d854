"""Students get only stored outputs, for which the order or a run of their cells vouches."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from histolib._tools.handouts.select.outputs import _are_the_same
from histolib._tools.notebook import runner
from histolib.cli import main
from leaks import LEAKS
from selecting import select


def code(source, prints="STORED", count=1, tags=()):
    outputs = [new_output("stream", text=prints)] if prints else []
    metadata = {"tags": list(tags)}
    return new_code_cell(source, outputs=outputs, execution_count=count, metadata=metadata)


def solution(source, count=1):
    return code(source, "SECRET", count, tags=["solution"])


@pytest.fixture
def issue(project, add_notebook):
    """Print some cells, and return the text of the students' outputs."""

    def outputs(*cells, options=()):
        path = add_notebook("a", *cells)
        before = path.read_bytes()
        assert main(["handouts", str(project), *options]) == 0
        assert path.read_bytes() == before
        notebook = nbformat.read(project / "handouts" / "a-student.ipynb", 4)
        found = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
        return ["".join(o.get("text") or o.data["text/plain"] for o in own) for own in found]

    return outputs


@pytest.mark.slow
def test_no_known_leak_reaches_the_students(issue, printed):
    cells = []
    for before, solved, *later in LEAKS:
        cells += [code("%reset -f\n" + before, prints=""), solution(solved)]
        cells += [code(source.replace("timeit", "timeit -n 1 -r 1"), "SECRET") for source in later]
    with_outputs = sum(len(case) - 2 for case in LEAKS)
    assert "".join(issue(*cells, options=["--stored-outputs"])).count("SECRET") == with_outputs
    assert "SECRET" not in "".join(issue(*cells)) + printed("a").text


def in_order(*cells):
    """Number the cells as Restart and Run All does."""
    for count, cell in enumerate(cells, start=1):
        cell.execution_count = count
    return cells


def withheld(capsys):
    return [line for line in capsys.readouterr().out.splitlines() if line.startswith("withheld")]


def test_a_later_output_goes_out_only_if_the_witness_gives_it_too(issue, project, printed, capsys):
    (project / "notebooks" / "answer.txt").write_text("SECRET")
    cells = in_order(
        code("x = [1]"),
        solution("x.append(2)"),
        code("print(x)", "SECRET"),
        code("print(x[0], object())", "1 <object object at 0x7f00>\n"),
        code("print(open('answer.txt').read())", "SECRET"),
    )
    assert issue(*cells) == ["STORED", "", "1 <object object at 0x7f00>\n", ""]
    assert "open('answer.txt')" in printed("a").text and "SECRET" not in printed("a").text
    assert printed("a", "teacher").text.count("SECRET") == 3
    differs, fails = withheld(capsys)
    assert "cell 3" in differs and "another output" in differs
    assert "cell 5" in fails and "FileNotFoundError" in fails
    assert "put the solutions last, or pass --stored-outputs" in fails and "restart" not in fails

    assert issue(*cells, options=["--stored-outputs"]).count("SECRET") == 2
    assert "running" not in capsys.readouterr().out


def test_the_witness_never_prints_its_own_outputs(issue, capsys):
    cells = in_order(
        code("import random; rain = []; draw = random.random(); print(draw)", "0.25\n"),
        code("rain += open('rain.csv')", prints=""),
        solution("x = 1"),
        code("print('total:', len(rain))", "total: 18\n"),
        code("print(draw)", "0.25\n"),
    )
    assert issue(*cells) == ["0.25\n", "", "", ""]
    (line,) = withheld(capsys)
    assert "cells 4–5" in line and 'cell 2 ("rain += open' in line and "FileNotFoundError" in line


def test_with_the_solutions_last_nothing_is_run(issue, capsys):
    assert issue(code("1 / 0"), solution("x = 1", count=2)) == ["STORED"]
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["wrote"]


@pytest.mark.parametrize("counts", [(1, 4, 3), (4, 5, 6), (1, 3, 4)])
def test_counts_out_of_order_vouch_for_nothing(issue, counts, capsys):
    first, second, third = counts
    cells = code("print(0); c = 0", "0\n", first), code("print(c)", "SECRET", second)
    assert issue(*cells, solution("c = 1", third)) == ["0\n", ""]
    (line,) = withheld(capsys)
    assert "restart the kernel" in line and "solutions last" not in line


def test_the_order_says_nothing_of_an_output_that_can_be_redrawn(issue, capsys):
    shown = code("handle = display('waiting', display_id=True)", "SECRET")
    assert issue(shown, solution("handle.update('SECRET')", count=2)) == [""]
    assert withheld(capsys)[0].endswith("); pass --stored-outputs, which trusts the file")


@pytest.mark.slow
def test_a_widget_needs_the_witness_and_its_import_does_not(project, add_notebook):
    (project / "notebooks" / "rain.csv").write_text("KEEP")
    path = add_notebook(
        "a",
        "import ipywidgets",
        "print(open('rain.csv').read())",
        "open('rain.csv'); label = ipywidgets.Label('waiting'); label",
        solution("label.value = 'terces'[::-1].upper()"),
    )
    assert main(["reproduce", str(project)]) == 0 and "SECRET" in path.read_text()
    assert main(["handouts", str(project)]) == 0
    text = (project / "handouts" / "a-student.ipynb").read_text()
    assert "KEEP" in text and "SECRET" not in text


@pytest.mark.slow
def test_a_picture_goes_out_if_it_looks_the_same(project, add_notebook):
    draws = "fig, ax = plots.figure(); ax.plot([0, {}]); plots.show(fig, 'A line')"
    setup = "from histolib.companion import plots; c = 1"
    add_notebook("a", setup, solution("c = 2"), draws.format(1), draws.format("c"))
    assert main(["handouts", str(project)]) == 0
    cells = nbformat.read(project / "handouts" / "a-student.ipynb", 4).cells
    assert [len(cell.outputs) for cell in cells[-2:]] == [2, 0]


@pytest.mark.parametrize(("seen", "is_confirmed"), [("A", False), ("", False), ("SECRET", True)])
def test_a_damaged_picture_is_confirmed_only_by_itself(seen, is_confirmed):
    stored = new_output("display_data", {"image/png": "SECRET"})  # its padding is missing
    witness = new_output("display_data", {"image/png": seen})
    assert _are_the_same([stored], [witness]) == is_confirmed


@pytest.mark.parametrize(
    "hidden",
    [
        new_code_cell("c = 1", metadata={"jupyter": {"source_hidden": True}}),
        new_code_cell("from math import e as c  # SOLUTION NO PROMPT"),
    ],
)
def test_any_code_that_students_do_not_get_counts_as_a_solution(hidden):
    first, later = in_order(code("c = 0"), code("print(c)"))
    selection = select(first, "### Exercise 1", hidden, "## More", later)
    assert selection.cells[0].outputs and not selection.cells[4].outputs


def test_tags_that_were_typed_beside_the_metadata_count(project):
    cells = [{"cell_type": "markdown", "source": "SECRET", "metadata": {}, "tags": ["solution"]}]
    kernel = {"kernelspec": {"display_name": None}, "language_info": {"name": None}}
    notebook = {"nbformat": None, "metadata": kernel, "cells": cells}
    (project / "notebooks" / "a.ipynb").write_text(json.dumps(notebook))
    assert main(["handouts", str(project)]) == 0
    assert "SECRET" not in (project / "handouts" / "a-student.ipynb").read_text()


def test_in_another_language_the_later_cells_get_no_output(project, printed, capsys):
    kernel = {"name": "ir", "display_name": "R", "language": "R"}
    cells = in_order(code("print(1)"), solution("x <- 1"), code("print(x)", "SECRET"))
    notebook = new_notebook(cells=list(cells), metadata={"kernelspec": kernel})
    nbformat.write(notebook, project / "notebooks" / "a.ipynb")
    assert main(["handouts", str(project)]) == 0
    assert "print(1)STOREDprint(x)" in printed("a").text and "SECRET" not in printed("a").text
    said = capsys.readouterr().out
    assert "withheld a.ipynb, cell 3" in said and "--stored-outputs" in said


@pytest.mark.slow
def test_the_time_limit_costs_only_the_later_outputs(issue, monkeypatch, capsys):
    monkeypatch.setattr(runner, "_CELL_SECONDS", 2)
    cells = code("print(1)", "1\n"), code("while True: pass"), code("print(2)", "2\n")
    assert issue(*in_order(solution("x = 1"), *cells)) == ["1\n", "", ""]
    (line,) = withheld(capsys)
    assert "cells 3–4" in line and "no answer in 2 s" in line


@pytest.mark.slow
def test_ctrl_c_ends_the_run_and_its_kernel(project, add_notebook, tmp_path):
    sign = tmp_path / "pid"
    waits = f"import os, time\nopen({str(sign)!r}, 'w').write(str(os.getpid()))\ntime.sleep(100)"
    add_notebook("a", new_markdown_cell("### Exercise 1"), solution("x = 1"), code(waits))
    command = [sys.executable, "-m", "histolib", "handouts", project]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (sign.exists() and sign.read_text()):
            time.sleep(0.1)
        os.kill(process.pid, signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=30)[1] and process.returncode == 130
    with suppress(psutil.NoSuchProcess):
        assert psutil.Process(int(sign.read_text())).status() == psutil.STATUS_ZOMBIE
    assert not list(project.glob("handouts/*"))
