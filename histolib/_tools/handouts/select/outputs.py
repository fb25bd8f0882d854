"""Give students only stored outputs, and only those that no solution can have touched.

No reading of code can tell which those are, since a library call or a file hides any change. One of
two things must show it. Either the execution counts show that the output was made before any
solution ran. Or a run of the students' cells alone, in a new kernel and an empty folder, gives the
same output. That run is only a witness: its own outputs are never printed.
"""

import copy
import re
import tempfile
from pathlib import Path

from ....companion._pictures import outputs_look_the_same
from ...notebook import messages, queries, widgets
from ...notebook.queries import Cell, Notebook, Output
from ...notebook.runner import Run, as_displayed, execute

_REDRAWS = re.compile(r"display_id|DisplayHandle")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")  # as in "<Line2D at 0x7f3a>", which differs each run


def clear(cell: Cell) -> None:
    """Leave a code cell as if it had never run."""
    cell.outputs = []
    cell.execution_count = None


def withhold(public: dict[int, Cell], notebook: Notebook, path: Path) -> dict[int, str]:
    """Clear the outputs that a solution may have touched, and say why for each cell."""
    solutions = [
        index
        for index, cell in enumerate(notebook.cells)
        if queries.has_code(cell) and (index not in public or public[index].source != cell.source)
    ]
    if not solutions:
        return {}
    code = "\n".join(queries.code(notebook.cells))
    counts = [cell.execution_count for cell in notebook.cells if cell.get("execution_count")]
    is_in_order = counts == list(range(1, len(counts) + 1))
    uses_display_id = bool(_REDRAWS.search(code))

    def remedies(index: int) -> list[str]:
        """List what the lecturer must do before the order can vouch for a cell."""
        found = []
        if index > solutions[0]:
            found.append("put the solutions last")
        if not is_in_order or not public[index].execution_count:
            found.append("restart the kernel and run all cells")
        return found

    def can_be_redrawn(cell: Cell) -> bool:
        return uses_display_id or widgets.has_shown_one(cell)

    with_outputs = [index for index, cell in public.items() if cell.get("outputs")]
    doubted = [index for index in with_outputs if remedies(index) or can_be_redrawn(public[index])]
    # A notebook that an earlier histolib has rerun does not say which outputs came from widgets.
    to_run = with_outputs if "ipywidgets" in code else doubted
    if not to_run:
        return {}
    witness, failures = _run_alone(public, notebook, path, to_run)

    reasons = {}
    for index in to_run:
        stored, seen = public[index], witness.cells[index]
        if index not in doubted and not can_be_redrawn(seen):
            continue
        if _are_the_same(stored.outputs, seen.outputs):
            for output in stored.outputs:
                if output.output_type == "error":  # its frames may quote a solution's code
                    output.traceback = [f"{output.ename}: {output.evalue}"]
            continue
        remedy = "pass --stored-outputs, which trusts the file"
        if not can_be_redrawn(stored) and not can_be_redrawn(seen):
            remedy = f"{', then '.join(remedies(index))}, or {remedy}"
        earlier = [failure for place, failure in sorted(failures.items()) if place <= index]
        cause = earlier[0] if earlier else "the students' cells alone give another output"
        reasons[index] = f"output that a solution may have touched ({cause}); {remedy}"
        clear(stored)
    return reasons


def _run_alone(
    public: dict[int, Cell], notebook: Notebook, path: Path, wanted: list[int]
) -> tuple[Notebook, dict[int, str]]:
    """Run the students' cells up to the last that is wanted, and word each cell's failure."""
    alone = copy.deepcopy(notebook)
    for index, cell in enumerate(alone.cells):  # all keep their places, for the messages
        cell.source = public[index].source if index in public and index <= max(wanted) else ""
        if cell.cell_type == "code":
            clear(cell)
    if not queries.is_in_python(notebook):
        return alone, {0: "only Python can be run to confirm it"}

    print(f"{messages.places(path.name, wanted)}: to confirm these, the students' cells are run")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        run = Run(alone, Path(empty, path.name), on_error="go on")
        stopped = execute([run]).get(run.path)
    failures = {run.current_cell or 0: stopped} if stopped else {}
    for index, error in run.errors.items():
        if not queries.tagged(alone.cells[index], "raises-exception"):
            failures[index] = f"{messages.place(path.name, index, alone.cells[index])}: {error}"
    setting = "with the students' cells alone, in an empty folder"
    return alone, {index: f"{setting}: {failure}" for index, failure in failures.items()}


def _are_the_same(stored: list[Output], seen: list[Output]) -> bool:
    """Whether two runs show the same text, and pictures that look the same."""
    stored, seen = queries.joined(stored), queries.joined(seen)
    if len(stored) != len(seen):
        return False
    for first, second in zip(map(_forms, stored), map(_forms, seen)):
        for kind, content in first.items():
            if kind not in second:
                return False
            if kind == "image/png":
                if not outputs_look_the_same(content, second[kind]):
                    return False
            elif _ADDRESS.sub("", content) != _ADDRESS.sub("", second[kind]):
                return False
    return True


def _forms(output: Output) -> dict[str, str]:
    """Return all that an output shows, under its MIME type or the name of its stream."""
    if output.output_type == "stream":
        return {output.name: as_displayed(output.text)}
    if output.output_type == "error":
        return {"error": f"{output.ename}: {output.evalue}"}
    if "check" in queries.record_of(output):  # its HTML only sets this line, as each release likes
        return {"text/plain": output.data.get("text/plain", "")}
    return {kind: str(data) for kind, data in output.data.items() if kind != widgets.WIDGET}
