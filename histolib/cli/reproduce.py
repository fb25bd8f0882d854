"""`histolib reproduce`: rerun the notebooks, write the figures, print the ledger."""

import os
import sys
import tempfile
from collections import defaultdict
from collections.abc import Container
from pathlib import Path
from urllib.parse import quote

from . import files, project
from .files import Notebook, Problem
from .ledger import PAPER, Ledger
from .runner import Run, execute, is_skipped


def reproduce(folder: Path | None, only: list[str], formats: list[str]) -> int:
    """Run the command on a project folder and return its exit status."""
    root, everything = project.locate(folder)
    paths = project.choose(everything, only) if only else everything
    owed = _owed(paths)
    ledger = Ledger(owed if only or not owed else PAPER)
    problems, originals, runs = {}, {}, []
    with tempfile.TemporaryDirectory() as staging:
        for path in paths:
            try:
                originals[path] = path.read_bytes()
                notebook = files.parse(originals[path], path.name)
                runs.append(Run(notebook, path, Path(tempfile.mkdtemp(dir=staging)), *formats))
            except (Problem, OSError) as error:
                problems[path] = files.describe(error, path)
        problems |= execute(runs)
        # Nothing is written until all have run, since two of them may claim one figure.
        clashes = _clashes(project.stored(everything) | {r.path: r.notebook for r in runs}, paths)
        for run in runs:
            ledger.add_failure(run.path.stem, problems.get(run.path, ""))
            # A skipped cell keeps its stored output, which is no check that ran.
            ran = [c for c in run.notebook.cells if c.cell_type != "code" or not is_skipped(c)]
            ledger.read(run.path.stem, ran)
            try:
                if run.path not in problems:
                    _store(run, originals[run.path], root / "figures", clashes)
            except (Problem, OSError) as error:
                problems[run.path] = files.describe(error, run.path)
    _write_index(everything, root / "figures", clashes)
    print(ledger)
    absent = [path for path in project.packaged() if path.name not in {p.name for p in paths}]
    if only:
        print(f"Only {', '.join(p.name for p in paths)} ran; the ledger speaks of nothing else.")
    elif not owed:
        print("None of the paper's notebooks is here; the ledger speaks only of those that ran.")
    elif absent and "NO CHECK" in map(ledger.verdict, PAPER):
        print(
            f"\nThese notebooks are not in {paths[0].parent}, so their statements have no check:\n"
            f"  {', '.join(path.name for path in absent)}\nCopy them from {absent[0].parent}, "
            "or choose what to run with --only."
        )
    for path, message in sorted(problems.items()):
        same = path.is_file() and path in originals and path.read_bytes() == originals[path]
        note = "\nThat notebook's file is as it was." * same
        print(f"\nFAILED {message}{note}", file=sys.stderr)
    for name, owners in sorted(clashes.items()):
        clash = f"{' and '.join(owners)} draw a figure with the same name, {name}"
        print(f"\nFAILED {clash}; rename one. Its files were not written.", file=sys.stderr)
    return int(bool(problems or clashes) or not ledger.holds())


def _owed(paths: list[Path]) -> set[str]:
    """Return the paper's statements that these notebooks make, or that their originals do."""
    originals = [path for path in project.packaged() if path.name in {p.name for p in paths}]
    notebooks = project.stored(paths + originals).values()
    return {label for notebook in notebooks for label in files.stated(notebook.cells)} & {*PAPER}


def _clashes(notebooks: dict[Path, Notebook], ran: list[Path]) -> dict[str, list[str]]:
    """Return the figure names that a notebook that ran shares. Some disks ignore their case."""
    owners = defaultdict(set)
    for path, notebook in notebooks.items():
        for record in files.records(notebook.cells, "figure"):
            owners[record["figure"].lower()].add(path)
    shared = {name: found for name, found in owners.items() if len(found) > 1 and found & {*ran}}
    return {name: sorted(path.name for path in found) for name, found in shared.items()}


def _store(run: Run, original: bytes, figures: Path, clashes: Container[str]) -> None:
    if run.path.read_bytes() != original:
        raise Problem(f"{run.path.name} was edited during the run; run the command again")
    for drawn in sorted(run.figures.iterdir()) if run.figures else []:
        if drawn.stem.lower() not in clashes:
            files.write(figures / drawn.name, drawn.read_bytes())
    if files.is_read_only(run.path):
        print(f"kept     {run.path.name}: it is read-only, so its new outputs were not stored")
    else:
        files.write(run.path, files.serialize(run.notebook))


def _write_index(paths: list[Path], figures: Path, clashes: Container[str]) -> None:
    """List the figures of the notebooks as stored, so that one that failed keeps its rows."""
    rows = []
    for path, notebook in project.stored(paths).items():
        source = quote(Path(os.path.relpath(path, figures)).as_posix())
        for record in files.records(notebook.cells, "figure"):
            name, caption = record["figure"], record["caption"].replace("|", r"\|")
            if (figures / f"{name}.pdf").exists() and name.lower() not in clashes:
                links = f"`{name}` ([PDF]({name}.pdf), [PNG]({name}.png))"
                rows.append(f"| {links} | {caption} | [{path.stem}]({source}) |")
    head = "# Figures\n\n`histolib reproduce` writes these files and this index.\n"
    table = ["| Figure | Shows | Drawn by |", "|---|---|---|", *rows, ""]
    if rows:
        files.write(figures / "README.md", "\n".join([head, *table]).encode())
